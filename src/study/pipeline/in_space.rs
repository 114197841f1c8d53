//! Refines the grid, and with it any steps in time: the grids asked for, then extra ones until the
//! verdict is clear.

use super::excuses::{self, Complaint};
use super::runs::Runs;
use crate::solver::{Manufactured, Scheme, SolveError};
use crate::study::decide::Decision;
use crate::study::error::StudyError;
use crate::study::measure::{Meter, Runner, Subject};
use crate::study::outcome::Outcome;
use crate::study::plan::time::Held;
use crate::study::plan::{self, Plan, Span};
use crate::study::row::Row;
use crate::study::settings::Study;
use crate::study::survey::resolution;
use crate::study::verdict::Verdict;

/// Phases that drift move the order by at most this much.
const DRIFT_IN_ORDER: f64 = 0.75;
/// Grids that are merely too coarse move it by at most this much.
const UNSETTLED_ORDER: f64 = 0.45;
/// An error whose order is below this has stalled.
const STALLED_ORDER: f64 = 0.5;

pub(super) struct Refined {
    pub outcome: Outcome,
    /// Whether it finds fault with how the errors fall.
    pub faults_the_order: bool,
    /// The grids for a study of time alone, if the solver ran well.
    pub held: Option<Held>,
}

pub(super) fn conduct(
    study: &Study,
    manufactured: &Manufactured,
    subject: Subject,
    asked: &[usize],
    meter: &Meter<'_>,
    runner: &mut Runner<'_>,
) -> Result<Refined, StudyError> {
    let (problem, coarsest, finest) = (&manufactured.problem, asked[0], asked[asked.len() - 1]);
    let mut runs = Runs::new(study, manufactured, subject, asked, meter, runner)?;
    let rows = runs.run_asked(subject)?;

    // Plans go by what the solver is told, which need not be its cells.
    let last = &rows[rows.len() - 1];
    let label = |cells: usize| cells as f64 * finest as f64 / last.cells(problem) as f64;
    let coarsest = coarsest.max(label(runs.resolved_from).round() as usize);
    let finest_cells = |n: usize| (n as f64 / label(1)).round() as usize;
    let finest = finest_above_round_off(&rows, study.order_of_u()).unwrap_or(finest);
    let span = Span { asked, coarsest, finest };
    let mut plan = match runs.log.findings.defect {
        Some(_) => plan::given(problem, asked),
        None => plan::choose(study, problem, runs.log.findings.situation, span),
    };
    let mut decision = runs.follow(&mut *plan)?;
    // Round-off may leave too narrow a range for families, and still enough of the grids asked for.
    if decision.worst().order.is_none() && finest < asked[asked.len() - 1] {
        decision = runs.follow(&mut *plan::given(problem, asked))?;
    }

    let drifts = plan.drifts() && is_near(&decision, DRIFT_IN_ORDER);
    let is_reference = subject == Subject::Ours && study.scheme == Scheme::Improved;
    // No other solver is tried on coarser grids, as a small first-order defect would pass there.
    if decision.faults_the_order && drifts && is_reference {
        decision = runs.try_coarser(&*plan)?.unwrap_or(decision);
    }
    // Only grids that the user left to us are gone beyond, and only for an order that may yet pass.
    let unsettled =
        decision.worst().verdict != Verdict::Fail && is_near(&decision, UNSETTLED_ORDER);
    let affordable = problem.time.is_none() || (problem.dimensions() == 1 && study.steps.is_none());
    if decision.faults_the_order && unsettled && study.grids.is_none() && affordable {
        decision = runs.try_finer(&*plan)?.unwrap_or(decision);
    }
    let Runs { mut log, .. } = runs;
    // A transient that has died by the end may have left no trace, so steps are set aside only now.
    if let (true, Some(fewest), Some(most)) = (decision.faults_the_order, rows[0].steps, last.steps)
        && let Some(haste) = resolution::haste(manufactured, fewest as usize, most as usize)
    {
        log.set_aside(&haste)?;
        decision = log.decide()?;
    }
    let mut not_checked = None;
    if decision.faults_the_order {
        let rows = &log.frame.rows(&[]).map_err(StudyError::from_polars)?;
        let stalls = decision.worst().order.is_some_and(|order| order.high < STALLED_ORDER);
        let complaint =
            Complaint { rows, finest: finest_cells(finest), drifts, stalls, is_reference };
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
    let held = Held::among(&rows).filter(|_| outcome.findings.defect.is_none());
    Ok(Refined { outcome, faults_the_order, held })
}

/// Whether the order that decides is within `distance` of the expected one.
fn is_near(decision: &Decision, distance: f64) -> bool {
    let worst = decision.worst();
    worst.order.is_some_and(|order| (order.estimate - worst.expected_order).abs() < distance)
}

impl Runs<'_, '_> {
    /// Runs a plan's rounds while they may help.
    fn follow(&mut self, plan: &mut dyn Plan) -> Result<Decision, StudyError> {
        self.log.frame.enrol(&plan.enrol()).map_err(StudyError::from_polars)?;
        let mut decided: Option<Decision> = None;
        while decided.as_ref().is_none_or(|decision| decision.open)
            && let Some(round) = plan.next_round()
        {
            self.run_extra(round)?;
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
