//! Takes a problem through its steps. The second grid goes alongside, and files are written on the
//! way, so that no solution has to be kept.

use super::job::Job;
use crate::cli::Failure;
use crate::cli::progress::Progress;
use crate::report::files::Draft;
use crate::report::solved::{History, Moment, Solved};
use crate::solver::second_grid::SecondGrid;
use crate::solver::{Evolution, SolveError};

/// A plot of the course at a point shows at most about this many steps.
const PLOTTED_STEPS: usize = 1024;

struct March<'a> {
    job: &'a mut Job,
    run: Evolution,
    second: Option<Evolution>,
    solved: Solved,
}

pub(super) fn solve(job: &mut Job, span: [f64; 2], progress: &Progress) -> Result<Solved, Failure> {
    let (steps, saves) = (job.steps, job.saves.clone());
    progress.expect(steps as u64);
    let mut march = progress.step("setting up", 0, || March::new(job, span))?;
    let points = march.solved.points.len();
    let mut file = march.job.outputs.history.as_deref().map(Draft::new).transpose()?;
    file.iter_mut().try_for_each(|file| file.write(|out| Moment::write_headings(points, out)))?;
    let (plots, stride) =
        (points > 0 && march.job.outputs.show_plots(), steps.div_ceil(PLOTTED_STEPS));

    progress.tell("stepping in time");
    let mut saves = saves.into_iter().enumerate().peekable();
    for step in 0..=steps {
        let (now, plotted) = (march.run.time(), plots && (step % stride == 0 || step == steps));
        if plotted || file.is_some() {
            let moment = march.look_at(now)?.moment();
            file.iter_mut().try_for_each(|file| file.write(|out| moment.write_csv(out)))?;
            if let (true, Some(history)) = (plotted, &mut march.solved.history) {
                history.plotted.push(moment);
            }
        }
        while let Some((index, t)) = saves.next_if(|&(_, t)| march.run.has_reached(t)) {
            march.save(index, t)?;
        }
        march.with_second(|_, second, _| second.step_to(now));
        progress.advance(u64::from(march.run.step()?));
    }
    march.job.outputs.finished.extend(file.map(Draft::finish).transpose()?);
    Ok(march.solved)
}

impl<'a> March<'a> {
    fn new(job: &'a mut Job, span: [f64; 2]) -> Result<Self, SolveError> {
        let Job { problem, cells, steps, scheme, .. } = &*job;
        let mut run = problem.evolve(cells, *steps, scheme.scheme())?;
        let history = History { steps: *steps, t: span[0], span, saves: vec![], plotted: vec![] };
        let mut solved =
            Solved { history: Some(history), ..job.report(run.solution_at(span[0])?)? };
        let second = (job.second.as_ref())
            .map(|grid| problem.evolve(&grid.cells, grid.steps.unwrap_or(*steps), scheme.scheme()));
        let second = second.and_then(|run| run.map_err(|error| job.lose_second_grid(error)).ok());
        job.audit(&mut solved);
        Ok(Self { job, run, second, solved })
    }

    /// Brings the report to a time within the last step.
    fn look_at(&mut self, t: f64) -> Result<&Solved, SolveError> {
        let Solved { solution, fluxes, estimate, history, .. } = &mut self.solved;
        if let Some(history) = history.as_mut().filter(|history| history.t != t) {
            *solution = self.run.solution_at(t)?;
            (*fluxes, *estimate, history.t) = (solution.fluxes()?, None, t);
        }
        Ok(&self.solved)
    }

    fn save(&mut self, index: usize, t: f64) -> Result<(), Failure> {
        self.look_at(t)?;
        // The start is given, and has no error.
        if self.job.problem.time.is_some_and(|[start, _]| t > start) {
            self.solved.estimate = self.with_second(|grid, second, solved| {
                Ok(grid.estimate(&solved.solution, &second.solution_at(t)?))
            });
        }
        self.job.audit(&mut self.solved);
        let count = self.job.saves.len();
        let is_drawn = (count - 1 - index).is_multiple_of(count.div_ceil(Solved::MOST_CURVES));
        let save = self.solved.save(is_drawn && self.job.outputs.show_plots());
        if let Some(history) = &mut self.solved.history {
            history.saves.push(save);
        }
        Ok(self.job.outputs.write_save(index, t, &self.solved)?)
    }

    /// Works with the second grid. If that fails, the run goes on without it.
    fn with_second<T>(
        &mut self,
        work: impl FnOnce(&SecondGrid, &mut Evolution, &Solved) -> Result<T, SolveError>,
    ) -> Option<T> {
        let result = work(self.job.second.as_ref()?, self.second.as_mut()?, &self.solved);
        result.map_err(|error| self.job.lose_second_grid(error)).ok()
    }
}
