//! The plan for grids on which every interface lies on a node. They are all of one family.

use super::round::{Plan, Round, Span};
use crate::solver::Problem;
use crate::study::error::StudyError;
use crate::study::row::Member;

/// For each round, how many of the finest gaps between the grids so far get an extra one.
const GAPS_FILLED: [usize; 3] = [4, 6, 10];

/// Beyond this, a node meets any interface to within rounding.
const LONGEST_PERIOD: usize = 100_000;

pub(super) struct Fitted<'a> {
    span: Span<'a>,
    period: usize,
    /// Every grid so far, from coarse to fine.
    taken: Vec<usize>,
    rounds: std::slice::Iter<'static, usize>,
}

pub(crate) fn is_fitted(problem: &Problem, n: usize) -> bool {
    !problem.is_curved() && problem.phases(n).all(|phase| phase == 0.0)
}

/// The coarsest fitted grid, whose multiples are the others. `None` if it is above `limit`.
pub(crate) fn period(problem: &Problem, limit: usize) -> Option<usize> {
    (1..=limit.min(LONGEST_PERIOD)).find(|&n| is_fitted(problem, n))
}

/// Rounds ascending grids down to fitted ones.
pub(super) fn round_down(problem: &Problem, grids: &[usize]) -> Result<Vec<usize>, StudyError> {
    let finest = grids.last().copied().unwrap_or(0);
    let period = period(problem, finest).ok_or_else(|| {
        StudyError::Invalid(if problem.is_curved() {
            "no grid has a curved interface on its lines, so --fitted does not apply".into()
        } else {
            format!(
                "no grid of up to {finest} cells has every interface on a node; put them at simple fractions of the domain, such as 1/3"
            )
        })
    })?;
    let mut fitted: Vec<usize> =
        grids.iter().map(|n| n / period * period).filter(|&n| n >= 2).collect();
    fitted.dedup();
    Ok(fitted)
}

impl<'a> Fitted<'a> {
    pub fn new(problem: &Problem, span: Span<'a>) -> Self {
        let period = period(problem, span.asked[0]).unwrap_or(span.asked[0]);
        Self { span, period, taken: span.asked.to_vec(), rounds: GAPS_FILLED.iter() }
    }

    /// Each grid is a level of its own.
    fn member(&self, n: usize) -> Member {
        Member::alone(0, (self.span.asked[self.span.asked.len() - 1] - n) as u32)
    }
}

impl Plan for Fitted<'_> {
    fn enrol(&mut self) -> Vec<Option<Member>> {
        self.span.asked.iter().map(|&n| Some(self.member(n))).collect()
    }

    fn next_round(&mut self) -> Option<Round> {
        let between = |pair: &[usize]| {
            let middle = (pair[0] as f64 * pair[1] as f64).sqrt() / self.period as f64;
            Some(middle.round() as usize * self.period).filter(|&n| pair[0] < n && n < pair[1])
        };
        let gaps = self.taken.windows(2).rev().filter_map(between);
        let extra: Vec<usize> =
            gaps.filter(|&n| n <= self.span.finest).take(*self.rounds.next()?).collect();
        self.taken.extend(&extra);
        self.taken.sort_unstable();
        Some(extra.into_iter().map(|n| (n, self.member(n))).collect())
    }
}
