//! Runs a solver on grids, and enters each run with the h that its points show.

use super::excuses;
use super::in_time::cancel;
use super::log::{Entry, Log};
use crate::solver::Manufactured;
use crate::study::error::StudyError;
use crate::study::measure::{Batch, Grid, Keep, Measured, Meter, Runner, Subject};
use crate::study::plan::{self, Round};
use crate::study::row::{Member, Row};
use crate::study::settings::Study;
use crate::study::survey::resolution;

/// Points that crowd by less than this factor, over all the grids, do not follow them.
const LEAST_CROWDING: f64 = 1.1;

pub(super) struct Runs<'a, 'r> {
    study: &'a Study,
    manufactured: &'a Manufactured,
    meter: &'a Meter<'a>,
    runner: &'a mut Runner<'r>,
    pub log: Log,
    /// The grids asked for, from coarse to fine.
    asked: &'a [usize],
    scale: Scale,
    /// The order in time, if it is so low that its error must be cancelled.
    cancelled: Option<f64>,
    /// The fewest cells that resolve u.
    pub resolved_from: usize,
    /// Every grid run so far, and what each showed.
    pub taken: Vec<usize>,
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

impl<'a, 'r> Runs<'a, 'r> {
    pub fn new(
        study: &'a Study,
        manufactured: &'a Manufactured,
        subject: Subject,
        asked: &'a [usize],
        meter: &'a Meter<'a>,
        runner: &'a mut Runner<'r>,
    ) -> Result<Self, StudyError> {
        let can_cancel = subject == Subject::Theirs { takes_steps: true };
        Ok(Self {
            study,
            manufactured,
            meter,
            runner,
            log: Log::new(study, manufactured, subject, meter)?,
            asked,
            scale: Scale::Grids,
            cancelled: study
                .order_in_time
                .filter(|&order| can_cancel && order < study.order_of_u()),
            resolved_from: 0,
            taken: Vec::new(),
            seen: Vec::new(),
        })
    }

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
    pub fn run_asked(&mut self, subject: Subject) -> Result<Vec<Row>, StudyError> {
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
        if let (Some(order), None) = (self.cancelled, &self.log.findings.defect) {
            // Steps that do not resolve u make no steady error.
            let steps = |row: &Row| row.steps.unwrap_or(0) as usize;
            let [fewest, most] =
                [rows.len().saturating_sub(3), rows.len() - 1].map(|it| steps(&rows[it]));
            self.log.findings.defect = cancel::grows_with_the_grid(order, &rows, &measured)
                .filter(|_| resolution::haste(manufactured, fewest, most).is_none());
        }
        if subject != Subject::Ours {
            self.log.findings.unearned = excuses::unearned(study, manufactured, self.meter, &rows);
            excuses::reconsider(&mut self.log.findings, &rows);
        }
        Ok(rows)
    }

    pub fn run_extra(&mut self, round: Round) -> Result<(), StudyError> {
        let results = self.run(&round.iter().map(|&(n, _)| n).collect::<Vec<_>>())?;
        let rows = self.enter(round.into_iter().map(|(n, member)| (n, Some(member))), results)?;
        excuses::reconsider(&mut self.log.findings, &rows);
        Ok(())
    }
}
