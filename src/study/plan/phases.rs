//! The plan for flat interfaces, or none: families of grids on which the phases match.

use super::families::Design;
use super::given::group_by_phase;
use super::round::{Plan, Round, Span};
use crate::solver::Problem;
use crate::study::row::Member;

/// Phases that match this well leave the order alone.
const WELL_MATCHED: f64 = 0.025;
/// Coarser grids are worth trying if they leave this share of the mismatch.
const BETTER_MATCHED: f64 = 0.4;
/// In 2D and 3D, the first round costs at most this many times the work of the grids asked for.
const EXTRA_WORK: f64 = 1.95;
/// To meet that, its families start from no more than one of these shares of the finest grid.
const CEILINGS: [f64; 9] = [1.0, 0.9, 0.84, 0.78, 0.74, 0.7, 0.66, 0.62, 0.58];
/// Families of grids asked for are numbered from here, clear of the design's.
const ASKED_FAMILIES: u32 = 1000;

pub(super) struct Phases<'a> {
    problem: &'a Problem,
    span: Span<'a>,
    design: Design,
    /// How many families each round to come adds.
    rounds: std::slice::Iter<'static, usize>,
    /// The first round, if it was chosen to fit a budget.
    thrifty: Option<Round>,
}

impl<'a> Phases<'a> {
    pub fn new(problem: &'a Problem, span: Span<'a>, taken: &[usize]) -> Self {
        let rounds: &[usize] = match (problem.dimensions(), problem.interfaces.len()) {
            (_, 0) => &[2, 2],
            (1, 2..) => &[8, 8, 16, 32],
            (1 | 2, _) => &[4, 4, 8],
            _ => &[4, 4],
        };
        let mut plan = Self::in_rounds(problem, span, taken, rounds);
        if problem.dimensions() > 1 {
            plan.economise();
        }
        plan
    }

    fn in_rounds(
        problem: &'a Problem,
        span: Span<'a>,
        taken: &[usize],
        rounds: &'static [usize],
    ) -> Self {
        let taken = taken.iter().copied().collect();
        let design = Design::new(problem, span.finest, span.coarsest, taken);
        Self { problem, span, design, rounds: rounds.iter(), thrifty: None }
    }

    /// Chooses the finest first round that the budget allows. One of its families starts from the
    /// finest grid, which has usually been run already.
    fn economise(&mut self) {
        let power = self.problem.dimensions() + usize::from(self.problem.time.is_some());
        let work = |n: &usize| (*n as f64).powi(power as i32);
        let asked = self.span.asked;
        let beyond = (work(&self.span.finest) / work(&asked[asked.len() - 1])).max(1.0);
        let budget = (EXTRA_WORK * beyond + beyond - 1.0) * asked.iter().map(work).sum::<f64>();
        let (others, whole) =
            (self.rounds.next().map_or(0, |families| families - 1), self.design.clone());
        for share in CEILINGS {
            let mut design = whole.clone();
            design.ceiling = Some((share * self.span.finest as f64) as usize);
            let mut round = [design.extend_finest(others), design.extend(others)].concat();
            let families = round.iter().filter(|(_, member)| member.level == 0).count();
            if families <= others && self.thrifty.is_some() {
                break;
            }
            round.retain(|(n, _)| !asked.contains(n));
            let cost: f64 = round.iter().map(|(n, _)| work(n)).sum();
            design.ceiling = None;
            (self.design, self.thrifty) = (design, Some(round));
            if cost <= budget {
                break;
            }
        }
    }
}

impl Plan for Phases<'_> {
    /// Grids asked for that share their phases are families too.
    fn enrol(&mut self) -> Vec<Option<Member>> {
        let asked = self.span.asked;
        let phases: Vec<Vec<f64>> =
            asked.iter().map(|&n| self.problem.phases(n).collect()).collect();
        let member = |(&n, group): (&usize, usize)| {
            let starts_first = self.thrifty.is_some() && n == self.span.finest;
            let family = if starts_first { 0 } else { ASKED_FAMILIES + group as u32 };
            Some(Member::alone(family, self.design.level_of(n)?))
        };
        asked.iter().zip(group_by_phase(&phases)).map(member).collect()
    }

    fn next_round(&mut self) -> Option<Round> {
        self.thrifty.take().or_else(|| Some(self.design.extend(*self.rounds.next()?)))
    }

    /// Near a simple fraction, or beside a very thin layer, phases drift with N.
    fn drifts(&self) -> bool {
        self.design.mismatch() >= WELL_MATCHED
    }

    /// In 3D and in time, the usual grids are often too coarse for the slope to have settled.
    fn finer(&self, taken: &[usize]) -> Option<Box<dyn Plan + '_>> {
        let (problem, finest) = (self.problem, self.span.finest);
        let span = Span { finest: 2 * finest, ..self.span };
        Some(Box::new(match problem.dimensions() {
            _ if self.span.asked.last() != Some(&finest) => return None,
            // This is the last try, so it has no budget, and leaves out the level that did not settle.
            3 => {
                let span = Span { coarsest: span.coarsest.max(finest / 2), ..span };
                Self::in_rounds(problem, span, taken, &[4, 4, 8])
            }
            _ if problem.time.is_some() => Self::new(problem, span, taken),
            _ => return None,
        }))
    }

    fn coarser(&self, taken: &[usize]) -> Option<Box<dyn Plan + '_>> {
        let good_enough = WELL_MATCHED.min(BETTER_MATCHED * self.design.mismatch());
        let spans = [4, 8, 16].map(|ratio| Span { finest: self.span.finest / ratio, ..self.span });
        let plan = (spans.into_iter().filter(|span| span.finest >= 4 * span.coarsest))
            .map(|span| Self::new(self.problem, span, taken))
            .find(|plan| plan.design.mismatch() < good_enough)?;
        Some(Box::new(plan))
    }
}
