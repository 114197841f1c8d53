//! Enters a solver's runs into the frame, each with what is known of its grid.

use crate::solver::Manufactured;
use crate::study::criteria::{Criteria, Norm};
use crate::study::decide::{Decision, decide};
use crate::study::error::StudyError;
use crate::study::findings::Findings;
use crate::study::frame::Frame;
use crate::study::measure::floor::Floor;
use crate::study::measure::precision::Precision;
use crate::study::measure::{Grid, Measured, Meter, Subject};
use crate::study::outcome::Outcome;
use crate::study::row::Row;
use crate::study::settings::Study;
use crate::study::survey::resolution::Haste;
use crate::study::survey::round_off::RoundOff;

/// A fit needs steps that resolve u over this factor.
const RESOLVED_SPAN: usize = 8;

pub(super) struct Log {
    pub frame: Frame,
    pub findings: Findings,
    pub floor: Floor,
    /// Fewer steps than this do not resolve u.
    least_steps: usize,
    criteria: Criteria,
    by_norm: Vec<(Norm, Criteria)>,
}

/// A grid's row as yet without errors, and what the solver gave for it, if it was run.
pub(super) type Entry = (Row, Grid, Option<Result<Measured, String>>);

impl Log {
    pub fn new(
        study: &Study,
        manufactured: &Manufactured,
        subject: Subject,
        meter: &Meter<'_>,
    ) -> Result<Self, StudyError> {
        let (problem, round_off) = (&manufactured.problem, RoundOff::new(manufactured));
        let findings = Findings {
            size_of_u: Some(round_off.size),
            volume: Some(meter.volume.unwrap_or(problem.volume())),
            order_in_time: study.order_in_time,
            negligible: study.negligible,
            existing: study.existing,
            rounding_gain: round_off.gain,
            ..Findings::default()
        };
        Ok(Self {
            frame: Frame::new(&[], &findings).map_err(StudyError::from_polars)?,
            findings,
            floor: Floor::new(round_off, subject != Subject::Ours || problem.dimensions() > 1),
            least_steps: 0,
            criteria: study.criteria,
            by_norm: study.criteria.by_norm(&study.norms)?,
        })
    }

    /// Gives the rows that it has entered.
    pub fn enter(&mut self, entries: Vec<Entry>) -> Result<Vec<Row>, StudyError> {
        let mut rows = Vec::new();
        for (mut row, grid, result) in entries {
            row.steps = grid.steps.map(|steps| steps as u64);
            row.too_coarse |= grid.steps.is_some_and(|steps| steps < self.least_steps);
            match result {
                Some(Ok(measured)) => self.fill(&mut row, grid, &measured)?,
                Some(Err(cause)) if self.findings.defect.is_none() => {
                    self.findings.defect = Some(no_result(&row, &cause));
                }
                _ if !row.asked => continue,
                _ => {}
            }
            rows.push(row);
        }
        self.frame.append(&rows, &self.findings).map_err(StudyError::from_polars)?;
        Ok(rows)
    }

    fn fill(&mut self, row: &mut Row, grid: Grid, measured: &Measured) -> Result<(), StudyError> {
        let judged = |norm: Norm| self.by_norm.iter().any(|judged| judged.0 == norm);
        let error = |norm: Norm| measured.errors[norm as usize];
        row.set_errors(
            Norm::ALL.map(|norm| error(norm).filter(|_| !norm.needs_gradient() || judged(norm))),
        );
        row.best_layer = measured.best_layer;
        [row.t_left, row.t_right] = measured.truncation;
        row.too_coarse |= row.error_max.is_none();
        let in_u = |&(norm, _): &(Norm, _)| Some(error(norm)? / self.findings.gain(norm));
        let least = self.by_norm.iter().filter_map(in_u).reduce(f64::min).unwrap_or(0.0);
        let (level, precision) = self.floor.level(grid, measured, least);
        row.round_off = level;
        if let Some(precision) = precision {
            self.findings.precision = Some(rounding_of(precision));
        }
        let missing = Norm::ALL.into_iter().find(|&norm| judged(norm) && error(norm).is_none());
        match missing.filter(|_| row.error_max.is_some()) {
            None => Ok(()),
            Some(norm) if error(Norm::H1).is_none() => Err(StudyError::Invalid(format!(
                "the norm {norm} needs the solver's gradient: add the column du_dx, and du_dy and du_dz if there are such axes"
            ))),
            Some(norm) => Err(StudyError::Invalid(format!(
                "the norm {norm} needs points within a cell of an interface, and the solver gave none at {}",
                row.label()
            ))),
        }
    }

    /// Fails the study, if a run so far has left out a part of the domain.
    pub fn check_cover(&mut self, meter: &Meter<'_>, as_labelled: bool) {
        if self.findings.defect.is_none()
            && let Some((grid, cause)) = meter.hole(as_labelled)
        {
            let row = Row { n: Some(grid.n as u64), asked: true, ..Row::default() };
            self.findings.defect = Some(no_result(&row, &cause));
        }
    }

    /// Sets aside the rows whose steps are too few for u, now and from now on.
    pub fn set_aside(&mut self, haste: &Haste) -> Result<(), StudyError> {
        self.least_steps = haste.steps.unwrap_or(usize::MAX);
        let mut rows = self.frame.rows(&[]).map_err(StudyError::from_polars)?;
        for row in &mut rows {
            row.too_coarse |= row.steps.is_some_and(|steps| steps < self.least_steps as u64);
        }
        self.frame = Frame::new(&rows, &self.findings).map_err(StudyError::from_polars)?;
        let time = format!("{:.1e}", haste.time).parse().unwrap_or(haste.time);
        self.findings.haste = Some(match haste.steps {
            Some(steps) => format!(
                "Near t = {time}, u changes too fast for fewer than about {steps} steps: try --steps {}, or a shorter run.",
                RESOLVED_SPAN * steps
            ),
            None => format!(
                "Near t = {time}, no number of steps resolves u: leave that time out of the run."
            ),
        });
        Ok(())
    }

    pub fn decide(&self) -> Result<Decision, StudyError> {
        decide(&self.frame, &self.by_norm, &self.findings)
    }

    pub fn close(self, decision: Decision) -> Result<Outcome, StudyError> {
        decision.into_outcome(&self.frame, self.criteria, self.findings)
    }
}

fn no_result(row: &Row, cause: &str) -> String {
    let hint = match row.asked {
        true => "",
        false => {
            "\nThat grid is one of the extra ones. If the solver accepts only some grids, turn them off (--no-probes)."
        }
    };
    format!("The solver gave no usable result at {}: {}{hint}", row.label(), cause.trim_end())
}

fn rounding_of(precision: Precision) -> String {
    match precision {
        Precision::Digits(digits) => {
            format!("the rounding of the solver's {digits} printed digits")
        }
        _ => "the rounding of the solver's single precision".into(),
    }
}
