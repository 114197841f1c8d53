//! Whether u is a polynomial in each layer, which a scheme of high enough order reproduces.

use super::transect::{GOLDEN, Transect, largest};
use crate::solver::Manufactured;

/// Differences of a higher order than this are lost in rounding.
const HIGHEST_DEGREE: usize = 12;
/// What evaluating a polynomial may lose, as a share of its size.
const ROUNDING: f64 = 30.0 * f64::EPSILON;
/// The parts of a range that are tried. They differ, so that no symmetry hides a term.
const PARTS: [[f64; 2]; 3] = [[0.0, 1.0], [0.07, 0.71], [0.37, 0.96]];

/// Whether u's degree in each coordinate, and in time, is at most `degree`.
pub(crate) fn has_degree(manufactured: &Manufactured, degree: usize) -> bool {
    let at_end = manufactured.at_end();
    let along = |transect: &Transect| {
        let u = &at_end.exact[transect.layer];
        is_polynomial(transect.bounds, degree, |points| transect.values(u, points, 0.0))
    };
    Transect::all(&at_end.problem).iter().all(along) && has_degree_in_time(manufactured, degree)
}

pub(crate) fn has_degree_in_time(manufactured: &Manufactured, degree: usize) -> bool {
    let Some(span) = manufactured.problem.time else { return true };
    Transect::all(&manufactured.problem).iter().all(|transect| {
        let (u, point) = (&manufactured.exact[transect.layer], transect.point(1.0 - GOLDEN));
        is_polynomial(span, degree, |times| times.iter().map(|&t| u.at_time(t).at(point)).collect())
    })
}

fn is_polynomial(
    [start, end]: [f64; 2],
    degree: usize,
    values: impl Fn(&[f64]) -> Vec<f64>,
) -> bool {
    let count = degree.min(HIGHEST_DEGREE) + 2;
    PARTS.iter().all(|[from, to]| {
        let share = |index: usize| from + (to - from) * index as f64 / (count - 1) as f64;
        let points: Vec<f64> =
            (0..count).map(|index| start + (end - start) * share(index)).collect();
        last_difference_vanishes(values(&points), largest([start, end]) / (end - start))
    })
}

/// `reach` is the size of the coordinates beside their range, which magnifies their rounding.
fn last_difference_vanishes(mut values: Vec<f64>, reach: f64) -> bool {
    let mut rounding = ROUNDING * (1.0 + reach) * largest(values.iter().copied());
    while values.len() > 1 {
        values = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
        rounding *= 2.0;
    }
    values[0].abs() <= rounding
}
