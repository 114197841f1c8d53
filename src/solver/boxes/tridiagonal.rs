//! Solves lines across the layers exactly, several abreast, with their neighbours held fixed.

use crate::solver::memory::{CACHE_LINE, prefetch};

/// Eliminates a node that the conductance `grounding` ties to ground and `link` to the next node.
/// Gives its inverse pivot, and the grounding that it hands on. Nothing is subtracted.
#[inline(always)]
pub(super) fn eliminate(grounding: f64, link: f64) -> [f64; 2] {
    let pivot = (grounding + link).recip();
    [pivot, link * (grounding * pivot)]
}

/// Turns each node's conductance to all but its own line into its inverse pivot.
#[inline(always)]
pub(super) fn factor<const LINES: usize>(len: usize, links: &[f64], pivots: &mut [f64]) {
    let (links, pivots) = (rows::<LINES>(links, len + 1), rows_mut::<LINES>(pivots, len));
    let mut handed: [f64; LINES] = std::array::from_fn(|line| links[line][0]);
    for i in 0..len {
        for line in 0..LINES {
            [pivots[line][i], handed[line]] =
                eliminate(pivots[line][i] + handed[line], links[line][i + 1]);
        }
    }
}

/// Turns sources into values. The recurrences leave the memory idle, so the rows that are needed
/// `next` are fetched meanwhile.
#[inline(always)]
pub(super) fn solve<const LINES: usize>(
    len: usize,
    links: &[f64],
    pivots: &[f64],
    values: &mut [f64],
    next: &[&[f64]],
) {
    let (early, late) = next.split_at(next.len() / 2);
    let links = rows::<LINES>(links, len + 1);
    let (pivots, values) = (rows::<LINES>(pivots, len), rows_mut::<LINES>(values, len));
    let mut last = [0.0; LINES];
    for i in 0..len {
        if i.is_multiple_of(CACHE_LINE) {
            early.iter().for_each(|row| prefetch(row, i));
        }
        for line in 0..LINES {
            let pivot = pivots[line][i];
            last[line] = pivot * values[line][i] + pivot * links[line][i] * last[line];
            values[line][i] = last[line];
        }
    }
    last = [0.0; LINES];
    for i in (0..len).rev() {
        if i.is_multiple_of(CACHE_LINE) {
            late.iter().for_each(|row| prefetch(row, len - 1 - i));
        }
        for line in 0..LINES {
            last[line] = values[line][i] + pivots[line][i] * links[line][i + 1] * last[line];
            values[line][i] = last[line];
        }
    }
}

#[inline(always)]
fn rows<const LINES: usize>(values: &[f64], len: usize) -> [&[f64]; LINES] {
    let mut rows = [&values[..0]; LINES];
    for (line, row) in rows.iter_mut().enumerate() {
        *row = &values[line * len..][..len];
    }
    rows
}

#[inline(always)]
fn rows_mut<const LINES: usize>(mut values: &mut [f64], len: usize) -> [&mut [f64]; LINES] {
    let mut rows: [&mut [f64]; LINES] = std::array::from_fn(|_| Default::default());
    for row in &mut rows {
        (*row, values) = values.split_at_mut(len);
    }
    rows
}
