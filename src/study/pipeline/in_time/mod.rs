//! Refines time alone. The grid stays, and each solution is compared with that of twice the steps,
//! so that the error in space cancels.

pub(super) mod cancel;
mod changes;
mod doubts;
mod trend;

use super::in_space::{self, Refined};
use super::log::{Entry, Log};
use crate::solver::Manufactured;
use crate::study::criteria::Criteria;
use crate::study::error::StudyError;
use crate::study::findings::{Situation, Unearned};
use crate::study::measure::{Grid, Keep, Meter, Runner, Subject};
use crate::study::outcome::Outcome;
use crate::study::plan::time::{Doublings, Held, MOST_SOLUTIONS};
use crate::study::row::{Member, Row};
use crate::study::settings::Study;
use crate::study::survey::polynomial;
use crate::study::survey::resolution::{self, Haste};
use crate::study::verdict::Verdict;
use changes::Changes;

struct Refinement<'a> {
    study: &'a Study,
    manufactured: &'a Manufactured,
    subject: Subject,
    held: Held,
    changes: Changes<'a>,
    /// Whether u is a polynomial in t that an integrator of the expected order reproduces.
    reproducible: bool,
    /// What the control grid showed, once it has been run.
    control: Option<Option<String>>,
    /// Where u is too fast for some of the steps, once a low order has made that matter.
    haste: Option<Haste>,
}

/// As the whole of a study. The grids asked for are run once, to see that the solutions tend to u.
pub(super) fn alone(
    study: &Study,
    manufactured: &Manufactured,
    subject: Subject,
    asked: &[usize],
    runner: &mut Runner<'_>,
) -> Result<Outcome, StudyError> {
    let plan = match study.steps {
        Some(steps) => Doublings::up_to(steps)?,
        None => Doublings::beyond(asked[asked.len() - 1], !study.no_probes),
    };
    let plain = Study { no_probes: true, time_alone: false, order_in_time: None, ..study.clone() };
    let meter = Meter::new(&plain, manufactured, Keep::None);
    let Refined { outcome: joint, held, .. } =
        in_space::conduct(&plain, manufactured, subject, asked, &meter, runner)?;
    let Some(held) = held else { return Ok(joint) };
    let size = joint.findings.size_of_u.unwrap_or(0.0);
    let astray = doubts::astray(&meter, joint.rows(), size);
    Refinement::new(&study.of_time(), manufactured, subject, held).conduct(plan, astray, runner)
}

/// As a check on `joint`, a study of space and time together. The integrator may be of higher order
/// than that study expects.
pub(super) fn beside(
    study: &Study,
    manufactured: &Manufactured,
    subject: Subject,
    joint: &mut Outcome,
    held: Held,
    runner: &mut Runner<'_>,
) -> Result<(), StudyError> {
    let expected_order = study.order_in_time.unwrap_or(study.order_of_u());
    let criteria = Criteria { expected_order, at_least: true, ..study.criteria };
    let check = Study { criteria, norms: Vec::new(), time_alone: true, ..study.clone() };
    let steps = joint.rows().last().and_then(|row| row.steps).unwrap_or(0) as usize;
    let plan = Doublings::beyond(steps, !study.no_probes && joint.verdict != Verdict::Fail);
    joint.join(Refinement::new(&check, manufactured, subject, held).conduct(plan, None, runner)?);
    Ok(())
}

impl<'a> Refinement<'a> {
    fn new(study: &'a Study, manufactured: &'a Manufactured, subject: Subject, held: Held) -> Self {
        let degree = study.order_of_u().round() as usize;
        let reproducible = polynomial::has_degree_in_time(manufactured, degree);
        let changes = Changes::new(study, manufactured, held.n);
        Self {
            study,
            manufactured,
            subject,
            held,
            changes,
            reproducible,
            control: None,
            haste: None,
        }
    }

    /// Doubles the steps until the verdict is clear. A `defect` fails it whatever the order.
    fn conduct(
        mut self,
        mut plan: Doublings,
        defect: Option<String>,
        runner: &mut Runner<'_>,
    ) -> Result<Outcome, StudyError> {
        self.changes.add(&plan.steps, runner)?;
        loop {
            let (mut log, rows) = self.log()?;
            log.findings.defect = log.findings.defect.take().or_else(|| defect.clone());
            let mut decision = log.decide()?;
            if decision.faults_the_order && self.haste.is_none() {
                let (fewest, most) = (plan.steps[0], plan.steps[plan.steps.len() - 1]);
                self.haste = resolution::haste(self.manufactured, fewest, most);
                if self.haste.is_some() {
                    continue;
                }
            }
            if decision.faults_the_order && decision.worst().verdict == Verdict::Fail {
                log.findings.doubt = self.doubt(&rows, runner)?;
                decision = log.decide()?;
            }
            if decision.worst().verdict == Verdict::Inconclusive && log.findings.doubt.is_none() {
                log.findings.doubt = trend::note_on_the_break(&rows);
                decision = log.decide()?;
            }
            let is_open = match decision.worst().verdict {
                Verdict::Pass => !trend::is_settled(&rows, self.study.criteria.lowest()),
                verdict => verdict == Verdict::Inconclusive && decision.faults_the_order,
            };
            match (is_open && !trend::has_sunk(&rows)).then(|| plan.grow()).flatten() {
                Some(steps) => self.changes.add(&[steps], runner)?,
                None => return log.close(decision),
            }
        }
    }

    /// The changes so far, ready to be judged.
    fn log(&self) -> Result<(Log, Vec<Row>), StudyError> {
        let (all, rows) = self.log_from(0, 0)?;
        // What the start leaves fades at no steady order, and is all that such a u has to show.
        if self.reproducible && trend::has_sunk(&rows) && all.findings.precision.is_none() {
            let last_clear = rows.iter().rposition(|row| !row.at_round_off());
            return self.log_from(last_clear.map_or(0, |index| index + 1), 0);
        }
        self.log_from(0, trend::start(&rows).max((rows.len() + 1).saturating_sub(MOST_SOLUTIONS)))
    }

    /// The changes from the index `first` on, of which those from `fitted` on are in the fit.
    fn log_from(&self, first: usize, fitted: usize) -> Result<(Log, Vec<Row>), StudyError> {
        let Self { study, manufactured, subject, held, .. } = *self;
        let ([start, end], all) =
            (manufactured.problem.time.unwrap_or_default(), &self.changes.all);
        let entry = |index: usize| -> Entry {
            let ((steps, change), level) = (all[index].clone(), all.len() - 1 - index);
            let member = (index >= fitted).then(|| Member::alone(0, level as u32));
            let row =
                Row { h: (end - start) / steps as f64, asked: true, member, ..Row::default() };
            (row, Grid { n: held.n, steps: Some(steps) }, Some(change))
        };
        let mut log = Log::new(study, manufactured, subject, &self.changes.meter)?;
        self.haste.iter().try_for_each(|haste| log.set_aside(haste))?;
        (log.findings.situation, log.findings.fixed_grid) = (Situation::Time, Some(held.n as u64));
        if subject != Subject::Ours && !study.allow_exact && !self.reproducible {
            log.findings.unearned = Some(Unearned::BeyondTheOrder);
        }
        let rows = log.enter((first..all.len()).map(entry).collect())?;
        Ok((log, rows))
    }

    /// Why changes that fall too slowly need not be the integrator's fault.
    fn doubt(
        &mut self,
        rows: &[Row],
        runner: &mut Runner<'_>,
    ) -> Result<Option<String>, StudyError> {
        let Self { study, manufactured, .. } = *self;
        let finest = rows.iter().rfind(|row| !row.at_round_off());
        let (Some(change), Some((_, output))) = (finest, &self.changes.last) else {
            return Ok(None);
        };
        if let Some(doubt) = doubts::small_for_the_order(study, manufactured, change, output) {
            return Ok(Some(doubt));
        }
        if let (None, Some(n)) = (&self.control, self.held.control) {
            let control = Changes::new(study, manufactured, n);
            self.control = Some(doubts::belongs_to_the_grid(change, control, runner)?);
        }
        Ok(self.control.clone().flatten().or_else(|| trend::note_on_a_swing(rows)))
    }
}
