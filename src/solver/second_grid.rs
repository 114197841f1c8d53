//! The error of a solution with no known u, estimated from a second grid.

use super::interpolate::Sites;
use super::{Problem, Solution};

/// A second grid is finer only if it has no more nodes than this.
const AFFORDABLE_NODES: f64 = 4.3e6;
/// The same for nodes times steps.
const AFFORDABLE_WORK: f64 = 2e7;
/// Fewer cells or steps than this cannot be halved and still say anything.
const FEWEST_TO_COARSEN: usize = 8;
/// To suit a datum's edges, a count may move by this part of itself.
const LEEWAY: usize = 8;

/// A place where a datum jumps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    /// 3 is time.
    pub axis: usize,
    pub at: f64,
}

/// A grid whose cells, and steps if there are any, are in one ratio to those of the first.
#[derive(Clone, Debug)]
pub(crate) struct SecondGrid {
    pub cells: Vec<usize>,
    pub steps: Option<usize>,
    ratio: f64,
    /// Whether a datum jumps, so that the first grid's error is of first order.
    has_edges: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct ErrorEstimate {
    /// The largest error at a node.
    pub max: f64,
    pub from: SecondGrid,
}

impl SecondGrid {
    /// Halving N can change the error constant twentyfold, through the interfaces' phases. So the
    /// second grid is much finer where that is cheap, and otherwise a coarser one with like phases.
    pub fn new(problem: &Problem, cells: &[usize], steps: Option<usize>) -> Self {
        let n = cells[problem.normal];
        let affordable = |&&factor: &&usize| {
            let nodes: f64 = cells.iter().map(|&count| (count * factor + 1) as f64).product();
            steps.map_or(nodes <= AFFORDABLE_NODES, |steps| {
                nodes * (steps * factor) as f64 <= AFFORDABLE_WORK
            })
        };
        let factors: &[usize] = if cells.len() == 1 { &[16, 8, 4] } else { &[4] };
        let other_n = match factors.iter().find(affordable) {
            Some(factor) => n * factor,
            None if n.min(steps.unwrap_or(n)) < FEWEST_TO_COARSEN => 2 * n,
            None if problem.is_curved() => n / 2,
            None => coarser_with_like_phases(problem, n),
        };
        let ratio = other_n as f64 / n as f64;
        let scaled = |count: usize| ((count as f64 * ratio).round() as usize).max(1);
        Self {
            cells: cells.iter().copied().map(scaled).collect(),
            steps: steps.map(scaled),
            ratio,
            has_edges: false,
        }
    }

    /// Sampling moves each edge to midway between two samples. Two grids may move it alike, and
    /// then agree on a wrong u. So this one takes counts that leave the edges where they are.
    pub fn suited_to(mut self, problem: &Problem, edges: &[Edge]) -> Self {
        let in_space = self.cells.iter_mut().zip(problem.domain.iter().copied()).enumerate();
        let in_time = self.steps.as_mut().zip(problem.time).map(|it| (3, it));
        for (axis, (count, [start, end])) in in_space.chain(in_time) {
            let own = || edges.iter().filter(|edge| edge.axis == axis);
            let moves = |&count: &usize| -> f64 {
                let index = |edge: &Edge| (edge.at - start) / (end - start) * count as f64;
                own().map(|edge| (index(edge).fract() - 0.5).abs()).sum()
            };
            let leeway = if own().next().is_some() { (*count / LEEWAY).min(512) } else { 0 };
            let near = *count - leeway..=*count + leeway;
            *count =
                near.min_by(|one, other| moves(one).total_cmp(&moves(other))).unwrap_or(*count);
        }
        Self { has_edges: !edges.is_empty(), ..self }
    }

    /// Richardson's estimate for `first`, at second order. `second` is this grid's solution.
    pub fn estimate(&self, first: &Solution, second: &Solution) -> ErrorEstimate {
        let difference = match self.ratio > 1.0 {
            true => largest_difference(first, second),
            false => largest_difference(second, first),
        };
        let share = (1.0 - self.ratio.powi(-2)).abs();
        let share = if self.has_edges { share.min(1.0) } else { share };
        ErrorEstimate { max: difference / share, from: self.clone() }
    }
}

fn coarser_with_like_phases(problem: &Problem, n: usize) -> usize {
    let own: Vec<f64> = problem.phases(n).collect();
    let mismatch =
        |&other: &usize| problem.phases(other).zip(&own).map(|(a, b)| (a - b).powi(2)).sum::<f64>();
    let candidates = (n / 4..=n * 5 / 8).rev().take(1024);
    candidates.min_by(|one, other| mismatch(one).total_cmp(&mismatch(other))).unwrap_or(n / 2)
}

/// Over the coarse nodes.
fn largest_difference(coarse: &Solution, fine: &Solution) -> f64 {
    let [own, other] = [coarse, fine].map(Sites::new);
    let difference = |((point, &layer), value): (([f64; 3], &u32), &f64)| {
        Some((value - other.stencil(point, layer)?.apply(&fine.values)).abs())
    };
    own.points().zip(&own.layers).zip(&coarse.values).filter_map(difference).fold(0.0, f64::max)
}
