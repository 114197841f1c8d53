//! Carries out a study: survey, choose grids, measure, fit, decide, diagnose.

mod diagnosis;
mod excuses;
pub(crate) mod existing;
mod in_space;
mod in_time;
mod log;
mod runs;

use super::error::StudyError;
use super::measure::{Computed, Grid, Keep, Meter, Runner, Subject};
use super::outcome::Outcome;
use super::plan;
use super::settings::Study;
use crate::solver::{Manufactured, Problem};
use in_space::Refined;

/// Another solver's memory is its own affair, so its grids are held only to this.
const MOST_CELLS: usize = 1_000_000_000;

impl Study {
    /// Verifies our own solver.
    pub fn run(&self, manufactured: &Manufactured) -> Result<Outcome, StudyError> {
        self.conduct(manufactured, Subject::Ours, &mut |meter, grids| {
            grids.iter().map(|&grid| meter.ours(grid)).collect()
        })
    }

    /// Verifies the caller's solver, which gets the cells on each axis and returns its u.
    pub fn run_solver<Output: Into<Computed>>(
        &self,
        manufactured: &Manufactured,
        mut solver: impl FnMut(usize) -> Output,
    ) -> Result<Outcome, StudyError> {
        self.run_theirs(manufactured, false, &mut |grid| solver(grid.n).into())
    }

    /// Verifies the caller's solver for a problem in time. It gets the cells on each axis and the
    /// steps, and returns its u at the end.
    pub fn run_solver_in_time<Output: Into<Computed>>(
        &self,
        manufactured: &Manufactured,
        mut solver: impl FnMut(usize, usize) -> Output,
    ) -> Result<Outcome, StudyError> {
        self.run_theirs(manufactured, true, &mut |grid| {
            solver(grid.n, grid.steps.unwrap_or(grid.n)).into()
        })
    }

    /// Verifies results that exist already: one for each mesh, in any order. In time, each is u at
    /// the end, and the steps must have been refined with the meshes.
    pub fn run_results<Output: Into<Computed>>(
        &self,
        manufactured: &Manufactured,
        results: impl IntoIterator<Item = Output>,
    ) -> Result<Outcome, StudyError> {
        let mut existing = existing::Existing::new(self, manufactured)?;
        results.into_iter().try_for_each(|result| existing.add(None, result.into()))?;
        existing.judge()
    }

    fn run_theirs(
        &self,
        manufactured: &Manufactured,
        takes_steps: bool,
        solver: &mut dyn FnMut(Grid) -> Computed,
    ) -> Result<Outcome, StudyError> {
        self.conduct(manufactured, Subject::Theirs { takes_steps }, &mut |meter, grids| {
            let mut measure = |grid| Ok(meter.record(grid, meter.compare(grid, solver(grid))?));
            Ok(grids.iter().map(|&grid| measure(grid)).collect())
        })
    }

    pub(crate) fn conduct(
        &self,
        manufactured: &Manufactured,
        subject: Subject,
        runner: &mut Runner<'_>,
    ) -> Result<Outcome, StudyError> {
        let problem = &manufactured.problem;
        let asked = plan::asked(self, problem)?;
        let finest = asked[asked.len() - 1];
        match subject {
            Subject::Ours => self.check_our_grid(problem, finest)?,
            Subject::Theirs { .. } => StudyError::unless(finest <= MOST_CELLS, || {
                format!(
                    "the grid {finest} is too fine; a study's grids have at most {MOST_CELLS} cells a side"
                )
            })?,
        }
        let takes_steps =
            problem.time.is_some() && subject != Subject::Theirs { takes_steps: false };
        StudyError::unless(takes_steps || self.existing || self.order_in_time.is_none(), || {
            "to have an order of its own in time, the solver must take its steps: put {steps} or {dt} in its command".into()
        })?;
        if self.time_alone {
            StudyError::unless(takes_steps, || {
                "to refine time alone, the solver must take its steps: put {steps} or {dt} in its command".into()
            })?;
            return in_time::alone(self, manufactured, subject, &asked, runner);
        }

        let meter = Meter::new(
            self,
            manufactured,
            if self.no_diagnosis { Keep::None } else { Keep::Telling },
        );
        let Refined { mut outcome, faults_the_order, held } =
            in_space::conduct(self, manufactured, subject, &asked, &meter, runner)?;
        // The error in space can hide a first-order integrator on every grid that is affordable.
        if let Some(held) = held.filter(|_| takes_steps) {
            in_time::beside(self, manufactured, subject, &mut outcome, held, runner)?;
        }
        if !self.no_diagnosis {
            diagnosis::add(&mut outcome, faults_the_order, self, manufactured, subject, &meter);
        }
        Ok(outcome)
    }

    /// Refuses at once what our own solver would refuse only on reaching the finest grid.
    fn check_our_grid(&self, problem: &Problem, finest: usize) -> Result<(), StudyError> {
        let cells = problem.check_grid(&self.cells(problem, finest))?;
        StudyError::unless(!self.any_shape, || {
            "our solver fills the whole box, so --any-shape is for --solver or --results".into()
        })?;
        if problem.time.is_some() {
            let nodes = cells.iter().map(|&count| count as f64 + 1.0).product();
            problem.check_steps(self.steps.unwrap_or(finest), nodes)?;
        }
        Ok(())
    }
}
