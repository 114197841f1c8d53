//! Refines the grid, and with it any steps in time: the grids asked for, then extra ones until the
//! verdict is clear.

use super::excuses::{self, Complaint};
use super::in_time::cancel;
use super::log::{Entry, Log};
use crate::solver::{Manufactured, Scheme, SolveError};
use crate::study::decide::Decision;
use crate::study::error::StudyError;
use crate::study::measure::{Batch, Grid, Keep, Measured, Meter, Runner, Subject};
use crate::study::outcome::Outcome;
use crate::study::plan::time::Held;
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
/// Points that crowd by less than this factor, over all the grids, do not follow them.
const LEAST_CROWDING: f64 = 1.1;

struct Refinement<'a, 'r> {
    study: &'a Study,
    manufactured: &'a Manufactured,
    meter: &'a Meter<'a>,
    runner: &'a mut Runner<'r>,
    log: Log,
    /// The grids asked for, from coarse to fine.
    asked: &'a [usize],
    scale: Scale,
    /// The order in time, if it is so low that its error must be cancelled.
    cancelled: Option<f64>,
    /// The fewest cells that resolve u.
    resolved_from: usize,
    /// Every grid run so far, and what the meshes among them that are not ours showed.
    taken: Vec<usize>,
    seen: Vec<Measured>,
}

/// Where a run's h comes from.
#[derive(Clone, Copy, PartialEq)]
enum Scale {
    /// The grids asked for were ours, so from the points only where another is not.
    Grids,
    Points,
    /// The solver reports at the same points whatever its grid, so from the grid alone.
    Labels,
}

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
    let can_cancel = subject == Subject::Theirs { takes_steps: true };
    let mut refinement = Refinement {
        study,
        manufactured,
        meter,
        runner,
        log: Log::new(study, manufactured, subject, meter)?,
        asked,
        scale: Scale::Grids,
        cancelled: study.order_in_time.filter(|&order| can_cancel && order < study.order_of_u()),
        resolved_from: 0,
        taken: Vec::new(),
        seen: Vec::new(),
    };
    let rows = refinement.run_asked(subject)?;

    // Plans go by what the solver is told, which need not be its cells.
    let last = &rows[rows.len() - 1];
    let label = |cells: usize| cells as f64 * finest as f64 / last.cells(problem) as f64;
    let coarsest = coarsest.max(label(refinement.resolved_from).round() as usize);
    let finest_cells = |n: usize| (n as f64 / label(1)).round() as usize;
    let finest = finest_above_round_off(&rows, study.order_of_u()).unwrap_or(finest);
    let span = Span { asked, coarsest, finest };
    let mut plan = match refinement.log.findings.defect {
        Some(_) => plan::given(problem, asked),
        None => plan::choose(study, problem, refinement.log.findings.situation, span),
    };
    let mut decision = refinement.follow(&mut *plan)?;
    // Round-off may leave too narrow a range for families, and still enough of the grids asked for.
    if decision.worst().order.is_none() && finest < asked[asked.len() - 1] {
        decision = refinement.follow(&mut *plan::given(problem, asked))?;
    }
    // A transient that has died by the end may have left no trace, so steps are set aside only now.
    if let (true, Some(fewest), Some(most)) = (decision.faults_the_order, rows[0].steps, last.steps)
        && let Some(haste) = resolution::haste(manufactured, fewest as usize, most as usize)
    {
        refinement.log.set_aside(&haste)?;
        decision = refinement.log.decide()?;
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

impl Refinement<'_, '_> {
    fn grid(&self, n: usize) -> Grid {
        let (coarsest, finest) = (self.asked[0] as f64, self.asked[self.asked.len() - 1] as f64);
        // What the cancelling leaves is one order higher, and must fall as fast as the error in space.
        let power =
            self.cancelled.map_or(1.0, |it| (self.study.order_of_u() / (it + 1.0)).max(1.0));
        let (steps, on) = self.study.steps.map_or((coarsest, coarsest), |it| (it as f64, finest));
        let steps = (steps * (n as f64).powf(power) / on.powf(power)).round() as usize;
        let fewest = if self.cancelled.is_some() { 2 } else { 1 };
        let has_steps = self.manufactured.problem.time.is_some() && !self.study.existing;
        Grid { n, steps: has_steps.then_some(steps.max(fewest)) }
    }

    fn run(&mut self, grids: &[usize]) -> Batch {
        self.taken.extend(grids);
        let batch: Vec<Grid> = grids.iter().map(|&n| self.grid(n)).collect();
        let Some(order) = self.cancelled else { return (self.runner)(self.meter, &batch) };
        let pairs = Meter::new(self.study, self.manufactured, Keep::All);
        cancel::run(order, &batch, self.meter, &pairs, self.runner)
    }

    /// A run as the log takes it. One with no part in a family is among those asked for.
    fn entry(
        &mut self,
        n: usize,
        member: Option<Member>,
        mut result: Option<Result<Measured, String>>,
    ) -> Entry {
        let problem = &self.manufactured.problem;
        let mut mesh = None;
        if let Some(Ok(measured)) = &mut result {
            measured.fill(self.log.findings.volume.unwrap_or(1.0), problem.dimensions());
            let is_measured =
                self.scale == Scale::Points || (self.scale == Scale::Grids && measured.h.is_some());
            mesh = measured.mesh.filter(|_| is_measured);
        }
        // A solver may have the same mesh for several grids. It then counts once.
        if let Some(Ok(measured)) = result {
            let is_same =
                |other: &Measured| other.mesh == measured.mesh && other.errors == measured.errors;
            if mesh.is_some() && member.is_some() && self.seen.iter().any(is_same) {
                result = None;
            }
            self.seen.push(measured);
        }
        let ([start, end], cells) =
            (problem.domain[problem.normal], mesh.map_or(n as f64, |it| it.cells));
        let row = Row {
            n: Some(n as u64),
            h: (end - start) / cells,
            points: mesh.map(|mesh| mesh.points as u64),
            phase: problem.phases(n).next().filter(|_| mesh.is_none()),
            fitted: !problem.interfaces.is_empty() && plan::fitted::is_fitted(problem, n),
            asked: member.is_none(),
            too_coarse: cells.round() < self.resolved_from as f64,
            member,
            ..Row::default()
        };
        (row, self.grid(n), result)
    }

    fn enter(
        &mut self,
        grids: impl Iterator<Item = (usize, Option<Member>)>,
        results: Vec<Result<Measured, String>>,
    ) -> Result<Vec<Row>, StudyError> {
        let mut results = results.into_iter();
        let entries = grids.map(|(n, member)| self.entry(n, member, results.next())).collect();
        let rows = self.log.enter(entries)?;
        self.log.check_cover(self.meter, self.scale == Scale::Labels);
        Ok(rows)
    }

    /// Runs the grids asked for, and learns from them what kind of solver this is.
    fn run_asked(&mut self, subject: Subject) -> Result<Vec<Row>, StudyError> {
        let Self { study, manufactured, asked, .. } = *self;
        let results = self.run(asked)?;
        let measured: Vec<Measured> = results.iter().flatten().copied().collect();
        let (findings, finest) = (&mut self.log.findings, measured.last());
        let unstructured = finest.is_some_and(|finest| finest.unstructured);
        findings.situation = plan::situation(study, &manufactured.problem, unstructured);
        findings.volume = finest.and_then(|finest| finest.covered).or(findings.volume);
        findings.extrapolated = self.cancelled.is_some();

        let cells: Vec<f64> = measured.iter().filter_map(|it| Some(it.mesh?.cells)).collect();
        self.scale = match cells[..] {
            [first, .., last] if last < LEAST_CROWDING * first && !study.existing => Scale::Labels,
            _ if measured.iter().any(|measured| measured.h.is_some()) => Scale::Points,
            _ => Scale::Grids,
        };
        let [coarsest, finest] = match (self.scale, &cells[..]) {
            (Scale::Points, [first, ..]) => {
                [*first, cells[cells.len() - 1]].map(|it| it.round() as usize)
            }
            _ => [asked[0], asked[asked.len() - 1]],
        };
        self.resolved_from = resolution::resolved_from(
            &manufactured.at_end(),
            coarsest.min(finest / 8).max(2),
            finest,
        );
        if subject != Subject::Ours {
            self.log.floor.calibrate(&measured);
        }
        let rows = self.enter(asked.iter().map(|&n| (n, None)), results)?;
        if subject != Subject::Ours {
            self.log.findings.unearned = excuses::unearned(study, manufactured, self.meter, &rows);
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
            let results = self.run(&round.iter().map(|&(n, _)| n).collect::<Vec<_>>())?;
            let rows = self.enter(round.into_iter().map(|(n, it)| (n, Some(it))), results)?;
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
