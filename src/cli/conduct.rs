//! Runs a study from the command line: with our solver or the user's program, showing progress.

use std::sync::OnceLock;

use super::console;
use super::own_solver::CaseSolver;
use super::progress::Progress;
use super::workers;
use crate::report::plot::Picture;
use crate::report::printable;
use crate::solver::Manufactured;
use crate::study::measure::{Compared, Grid, Measured, Meter, Subject};
use crate::study::{Outcome, Study, StudyError};

/// Finer grids are announced if one costs this many times the dearest so far.
const COSTLY: u64 = 2;

pub(super) struct Conductor<'a> {
    /// The case's name, for the progress line. Without one, none is shown.
    pub name: Option<&'a str>,
    pub study: &'a Study,
    pub manufactured: &'a Manufactured,
    /// With how many runs of it may go at once.
    pub solver: Option<(&'a CaseSolver<'a>, usize)>,
    /// The grid to take a picture of.
    pub pictured: Option<usize>,
}

impl Conductor<'_> {
    pub fn run(&self) -> Result<(Outcome, Option<Picture>), StudyError> {
        let (subject, threads) = self.solver.map_or((Subject::Ours, 1), |(solver, jobs)| {
            (Subject::Theirs { takes_steps: solver.takes_steps() }, jobs)
        });
        let (picture, progress) = (OnceLock::new(), self.name.map(|name| (name, Progress::new())));
        let mut dearest: Option<Grid> = None;
        let outcome = self.study.conduct(self.manufactured, subject, &mut |meter, grids| {
            let work = |grid: Grid| {
                let counts = meter.cells(grid).into_iter().chain(grid.steps);
                counts.fold(1, |work, count| u64::saturating_mul(work, count as u64))
            };
            let next = grids.iter().copied().max_by_key(|&grid| work(grid));
            if let Some((name, progress)) = &progress {
                if let (Some(next), Some(dearest)) = (next, dearest)
                    && next.n > dearest.n
                    && work(next) / work(dearest) >= COSTLY
                {
                    let times = work(next) as f64 / work(dearest) as f64;
                    let warning = format!(
                        "{name}: the verdict is still open, so the study goes on to grids such as N = {}, \
                         which are {times:.0} times the work of N = {}. Stating --grids prevents that.",
                        next.n, dearest.n
                    );
                    progress.aside(|| console::tell(&printable(&warning)));
                }
                grids.iter().for_each(|&grid| progress.expect(work(grid)));
            }
            dearest = dearest.into_iter().chain(next).max_by_key(|&grid| work(grid));
            let step = |&grid: &Grid| {
                let measure = || self.measure(meter, grid, &picture);
                progress.as_ref().map_or_else(measure, |(name, progress)| {
                    progress.step(&format!("{name}, N = {}", grid.n), work(grid), measure)
                })
            };
            let results = workers::map(grids, threads, step, |result| !matches!(result, Ok(Ok(_))));
            results.into_iter().collect()
        })?;
        Ok((outcome, picture.into_inner()))
    }

    fn measure(
        &self,
        meter: &Meter<'_>,
        grid: Grid,
        picture: &OnceLock<Picture>,
    ) -> Result<Result<Measured, String>, StudyError> {
        let wanted = self.pictured == Some(grid.n) && picture.get().is_none();
        let take = |compared: &Compared| {
            picture.get_or_init(|| {
                Picture::of_compared(self.manufactured, &meter.cells(grid), compared)
            });
        };
        let Some((solver, _)) = self.solver else {
            wanted.then(|| meter.output_of_ours(grid)).flatten().iter().for_each(take);
            return meter.ours(grid);
        };
        solver.run(grid.n, grid.steps, |computed| {
            let compared = meter.compare(grid, computed)?;
            if wanted {
                take(&compared);
            }
            Ok(meter.record(grid, compared))
        })
    }
}
