//! The plan for errors that scatter: on curves, and on irregular meshes.
//!
//! There are no phases to match, so the scatter is averaged out over clusters of grids. Coarse
//! grids are cheap and fine ones decide, so the clusters thin out towards the finest.

use std::collections::HashSet;

use super::round::{Plan, Round, Span};
use crate::solver::Problem;
use crate::study::row::Member;

/// The fit reaches down to this share of the finest grid, below which the errors seldom settle.
const RANGE: f64 = 8.0;
/// On coarser grids, an interface's fits or elements span much of the shape.
const SETTLED_FROM: usize = 16;
/// Where the fine, the middle and the coarse cluster lie, on the logarithmic way up to the finest.
const CLUSTERS: [[f64; 2]; 3] = [[0.75, 0.95], [0.35, 0.6], [0.0, 0.2]];
/// For each round, the grids of each cluster.
const ROUNDS: [[usize; 3]; 3] = [[2, 3, 4], [3, 4, 4], [6, 5, 6]];

pub(super) struct Scattered<'a> {
    problem: &'a Problem,
    span: Span<'a>,
    /// The coarsest grid that is fitted.
    floor: usize,
    taken: HashSet<usize>,
    rounds: std::slice::Iter<'static, [usize; 3]>,
}

impl<'a> Scattered<'a> {
    pub fn new(problem: &'a Problem, span: Span<'a>, taken: &[usize]) -> Self {
        let settled = span.coarsest.max(SETTLED_FROM).max((span.finest as f64 / RANGE) as usize);
        let floor = settled.min(span.finest / 4).max(2);
        Self { problem, span, floor, taken: taken.iter().copied().collect(), rounds: ROUNDS.iter() }
    }

    /// Each grid is a level of its own.
    fn member(&self, n: usize) -> Member {
        Member::alone(0, self.span.finest.saturating_sub(n) as u32)
    }

    /// Free grids, spread evenly between two places on the logarithmic way from floor to finest.
    fn cluster(&mut self, [from, to]: [f64; 2], count: usize) -> Vec<usize> {
        let (floor, finest) = (self.floor, self.span.finest);
        let pick = |index: usize| {
            let place = from + (to - from) * (index as f64 + 0.5) / count as f64;
            let wanted = (floor as f64 * (finest as f64 / floor as f64).powf(place)) as usize;
            let near = (0..=wanted / 4).flat_map(|offset| [wanted + offset, wanted - offset]);
            near.filter(|n| (floor..=finest).contains(n)).find(|&n| self.taken.insert(n))
        };
        (0..count).filter_map(pick).collect()
    }
}

impl Plan for Scattered<'_> {
    fn enrol(&mut self) -> Vec<Option<Member>> {
        let within = |n: usize| (self.floor..=self.span.finest).contains(&n);
        self.span.asked.iter().map(|&n| within(n).then(|| self.member(n))).collect()
    }

    fn next_round(&mut self) -> Option<Round> {
        let clusters = CLUSTERS.into_iter().zip(self.rounds.next()?);
        let grids: Vec<usize> =
            clusters.flat_map(|(places, &count)| self.cluster(places, count)).collect();
        Some(grids.into_iter().map(|n| (n, self.member(n))).collect())
    }

    /// A tight curve can keep the slope from settling on the usual grids.
    fn finer(&self, taken: &[usize]) -> Option<Box<dyn Plan + '_>> {
        let halves = if self.problem.dimensions() == 2 { 4 } else { 3 };
        let span = Span { finest: self.span.finest * halves / 2, ..self.span };
        (self.problem.is_curved() && self.span.asked.last() == Some(&self.span.finest))
            .then(|| Box::new(Self::new(self.problem, span, taken)) as Box<dyn Plan>)
    }
}
