//! Refines the grid, and with it any steps in time: the grids asked for, then extra ones until the
//! verdict is clear.

use super::excuses::{self, Complaint};
use super::log::{Entry, Log};
use crate::solver::{Manufactured, Scheme, SolveError};
use crate::study::decide::Decision;
use crate::study::error::StudyError;
use crate::study::measure::{Grid, Measured, Meter, Runner, Subject};
use crate::study::outcome::Outcome;
use crate::study::plan::{self, Plan, Span};
use crate::study::row::{Member, Row};
use crate::study::settings::Study;
use crate::study::survey::resolution;
use crate::study::verdict::Verdict;

/// Phases that drift move the order by at most this much.
const DRIFT_IN_ORDER: f64 = 0.75;
/// Grids that are merely too coarse move it by at most this much.
const UNSETTLED_ORDER: f64 = 0.45;
/// An error whose order is below this has stalled.
const STALLED_ORDER: f64 = 0.5;

struct Refinement<'a, 'r> {
    study: &'a Study,
    manufactured: &'a Manufactured,
    meter: &'a Meter<'a>,
    runner: &'a mut Runner<'r>,
    log: Log,
    finest: usize,
    resolved_from: usize,
    /// Every grid run so far.
    taken: Vec<usize>,
}

/// The outcome, and whether it finds fault with how the errors fall.
pub(super) fn conduct(
    study: &Study,
    manufactured: &Manufactured,
    subject: Subject,
    asked: &[usize],
    meter: &Meter<'_>,
    runner: &mut Runner<'_>,
) -> Result<(Outcome, bool), StudyError> {
    let (problem, coarsest, finest) = (&manufactured.problem, asked[0], asked[asked.len() - 1]);
    let resolved_from =
        resolution::resolved_from(&manufactured.at_end(), coarsest.min(finest / 8).max(2), finest);
    let log = Log::new(study, manufactured, subject)?;
    let mut refinement = Refinement {
        study,
        manufactured,
        meter,
        runner,
        log,
        finest,
        resolved_from,
        taken: Vec::new(),
    };
    let rows = refinement.run_asked(asked, subject)?;

    let finest = finest_above_round_off(&rows, study.order_of_u()).unwrap_or(finest);
    let span = Span { asked, coarsest: coarsest.max(resolved_from), finest };
    let mut plan = match refinement.log.findings.defect {
        Some(_) => plan::given(problem, asked),
        None => plan::choose(study, problem, refinement.log.findings.situation, span),
    };
    let mut decision = refinement.follow(&mut *plan)?;
    // Round-off may leave too narrow a range for families, and still enough of the grids asked for.
    if decision.worst().order.is_none() && finest < asked[asked.len() - 1] {
        decision = refinement.follow(&mut *plan::given(problem, asked))?;
    }

    let drifts = plan.drifts() && is_near(&decision, DRIFT_IN_ORDER);
    let is_reference = subject == Subject::Ours && study.scheme == Scheme::Improved;
    // No other solver is tried on coarser grids, as a small first-order defect would pass there.
    if decision.faults_the_order && drifts && is_reference {
        decision = refinement.try_coarser(&*plan)?.unwrap_or(decision);
    }
    // Only grids that the user left to us are gone beyond, and only for an order that may yet pass.
    let unsettled =
        decision.worst().verdict != Verdict::Fail && is_near(&decision, UNSETTLED_ORDER);
    let affordable = problem.time.is_none() || (problem.dimensions() == 1 && study.steps.is_none());
    if decision.faults_the_order && unsettled && study.grids.is_none() && affordable {
        decision = refinement.try_finer(&*plan)?.unwrap_or(decision);
    }
    let Refinement { mut log, .. } = refinement;
    let mut not_checked = None;
    if decision.faults_the_order {
        let rows = &log.frame.rows(&[]).map_err(StudyError::from_polars)?;
        let stalls = decision.worst().order.is_some_and(|order| order.high < STALLED_ORDER);
        let complaint = Complaint { rows, finest, drifts, stalls, is_reference };
        match excuses::excuse(meter, manufactured, &complaint) {
            Ok(None) => {}
            Ok(doubt) => {
                log.findings.doubt = doubt;
                decision = log.decide()?;
            }
            Err(unknown) => not_checked = Some(unknown),
        }
    }
    let faults_the_order = decision.faults_the_order;
    let mut outcome = log.close(decision)?;
    outcome.not_checked.extend(not_checked.filter(|_| outcome.verdict == Verdict::Fail));
    Ok((outcome, faults_the_order))
}

/// Whether the order that decides is within `distance` of the expected one.
fn is_near(decision: &Decision, distance: f64) -> bool {
    let worst = decision.worst();
    worst.order.is_some_and(|order| (order.estimate - worst.expected_order).abs() < distance)
}

impl Refinement<'_, '_> {
    fn grid(&self, n: usize) -> Grid {
        let in_proportion = |steps: usize| (steps as f64 * n as f64 / self.finest as f64).round();
        let steps = self.study.steps.map_or(n, |steps| (in_proportion(steps) as usize).max(1));
        Grid { n, steps: self.manufactured.problem.time.map(|_| steps) }
    }

    /// Runs grids. Those with no part in a family yet are the ones asked for.
    fn run(&mut self, grids: &[(usize, Option<Member>)]) -> Result<Vec<Entry>, StudyError> {
        let problem = &self.manufactured.problem;
        let [start, end] = problem.domain[problem.normal];
        let batch: Vec<Grid> = grids.iter().map(|&(n, _)| self.grid(n)).collect();
        let mut results = (self.runner)(self.meter, &batch)?.into_iter();
        self.taken.extend(grids.iter().map(|&(n, _)| n));
        let entry = |(&(n, member), grid): (&(usize, Option<Member>), Grid)| {
            let row = Row {
                n: Some(n as u64),
                h: (end - start) / n as f64,
                phase: problem.phases(n).next(),
                fitted: !problem.interfaces.is_empty() && plan::fitted::is_fitted(problem, n),
                asked: member.is_none(),
                too_coarse: n < self.resolved_from,
                member,
                ..Row::default()
            };
            (row, grid, results.next())
        };
        Ok(grids.iter().zip(batch).map(entry).collect())
    }

    /// Runs the grids asked for, and learns from them what kind of solver this is.
    fn run_asked(&mut self, asked: &[usize], subject: Subject) -> Result<Vec<Row>, StudyError> {
        let entries = self.run(&asked.iter().map(|&n| (n, None)).collect::<Vec<_>>())?;
        let measured: Vec<Measured> =
            entries.iter().filter_map(|entry| entry.2.clone()?.ok()).collect();
        let unstructured = measured.last().is_some_and(|finest| finest.unstructured);
        self.log.findings.situation =
            plan::situation(self.study, &self.manufactured.problem, unstructured);
        if subject != Subject::Ours {
            self.log.floor.calibrate(&measured);
        }
        let rows = self.log.enter(entries)?;
        if subject != Subject::Ours {
            self.log.findings.unearned =
                excuses::unearned(self.study, self.manufactured, self.meter, &rows);
            excuses::reconsider(&mut self.log.findings, &rows);
        }
        Ok(rows)
    }

    /// Runs a plan's rounds while they may help.
    fn follow(&mut self, plan: &mut dyn Plan) -> Result<Decision, StudyError> {
        self.log.frame.enrol(&plan.enrol()).map_err(StudyError::from_polars)?;
        let mut decided: Option<Decision> = None;
        while decided.as_ref().is_none_or(|decision| decision.open)
            && let Some(round) = plan.next_round()
        {
            let grids: Vec<_> = round.into_iter().map(|(n, member)| (n, Some(member))).collect();
            let entries = self.run(&grids)?;
            let rows = self.log.enter(entries)?;
            excuses::reconsider(&mut self.log.findings, &rows);
            decided = Some(self.log.decide()?);
        }
        decided.map_or_else(|| self.log.decide(), Ok)
    }

    /// The decision of a finer plan. If the solver cannot go that far, its grids are forgotten.
    fn try_finer(&mut self, plan: &dyn Plan) -> Result<Option<Decision>, StudyError> {
        let Some(mut finer) = plan.finer(&self.taken) else { return Ok(None) };
        let before = (self.log.frame.clone(), self.log.findings.clone());
        match self.follow(&mut *finer) {
            Ok(decision) if self.log.findings.defect.is_none() => Ok(Some(decision)),
            Ok(_) | Err(StudyError::Solve(SolveError::TooLarge { .. })) => {
                (self.log.frame, self.log.findings) = before;
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }

    /// The decision of a coarser plan, if that passes. Otherwise its grids are forgotten.
    fn try_coarser(&mut self, plan: &dyn Plan) -> Result<Option<Decision>, StudyError> {
        let Some(mut coarser) = plan.coarser(&self.taken) else { return Ok(None) };
        let before = self.log.frame.clone();
        let decision = self.follow(&mut *coarser)?;
        if decision.faults_the_order {
            self.log.frame = before;
            return Ok(None);
        }
        Ok(Some(decision))
    }
}

/// Where the error should sink into round-off, if that is short of the finest grid asked for.
fn finest_above_round_off(asked: &[Row], order: f64) -> Option<usize> {
    let last_clear = asked.iter().rposition(|row| !row.at_round_off())?;
    let (clear, next) = (&asked[last_clear], asked.get(last_clear + 1)?);
    // A solver may be faster than it is expected to be.
    let seen = (clear.error_max? / asked[0].error_max?).ln() / (clear.h / asked[0].h).ln();
    let room = clear.error_max? / (2.0 * next.round_off);
    let reach = clear.n? as f64 * room.powf(order.max(seen).recip());
    Some((reach as u64).clamp(clear.n?, next.n?) as usize)
}
