//! `jumpwise solve`: a problem with no known solution. It never starts Symbolica.

mod arguments;
mod in_time;
mod job;
mod outputs;
mod resolution;

pub(super) use arguments::{Arguments, EXAMPLES};

use super::options::Format;
use super::progress::Progress;
use super::{Failure, console};
use crate::report::files;
use crate::report::record::Status;
use crate::report::solved::Solved;
use job::Job;

pub(super) fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let (mut job, progress) = (Job::new(arguments)?, Progress::new());
    let solved = match job.problem.time {
        Some(span) => in_time::solve(&mut job, span, &progress)?,
        None => steady(&mut job, &progress)?,
    };
    progress.step("writing", 0, || job.outputs.write_last(&solved))?;
    files::put_in_place(job.outputs.finished)?;
    drop(progress);

    if let Some(error) = job.second_grid_failure {
        console::warn(&format!("there is no error estimate, as the second grid failed: {error}"));
    }
    if arguments.format.markup().is_none() {
        solved.doubts().iter().for_each(|doubt| console::tell(doubt));
    }
    match arguments.format.markup() {
        Some(markup) => console::print_trimmed(&solved.draw(markup)),
        None if arguments.format == Format::Json => {
            console::print_with(|out| solved.write_json(out))
        }
        None => console::print_with(|out| solved.write_csv(out)),
    }?;
    Ok(if solved.unresolved.is_empty() { Status::Pass } else { Status::Inconclusive })
}

fn steady(job: &mut Job, progress: &Progress) -> Result<Solved, Failure> {
    progress.expect(if job.second.is_some() { 10 } else { 8 });
    let solve = |cells: &[usize]| job.problem.solve_with(cells, job.scheme.scheme());
    let solution = progress.step("solving", 6, || solve(&job.cells))?;
    let estimate = job.second.as_ref().map(|second| {
        let other = progress.step("estimating the error", 2, || solve(&second.cells))?;
        Ok(second.estimate(&solution, &other))
    });
    let estimate = estimate.and_then(|it| it.map_err(|error| job.lose_second_grid(error)).ok());
    let solved = progress.step("finding the fluxes", 1, || job.report(solution))?;
    let mut solved = Solved { estimate, ..solved };
    job.audit(&mut solved);
    Ok(solved)
}
