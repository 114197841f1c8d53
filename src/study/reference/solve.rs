//! Solves one grid with our own solver, and measures its errors.

use super::gradient::{flux_error, h1_error};
use crate::solver::line::analysis::CutCell;
use crate::solver::{Accuracy, Manufactured, Solution, SolveError};
use crate::study::criteria::Norm;
use crate::study::measure::{Grid, Measured};
use crate::study::settings::Study;

/// An error must be this many times what an iterative solve left undone.
const CLEAR_OF_THE_ITERATION: f64 = 100.0;

pub(crate) fn solve(
    study: &Study,
    manufactured: &Manufactured,
    Grid { n, steps }: Grid,
) -> Result<(Solution, Measured), SolveError> {
    let (problem, at_end) = (&manufactured.problem, manufactured.at_end());
    let cells = study.cells(problem, n);
    let solve_to = |accuracy| -> Result<_, SolveError> {
        let solution = match steps {
            Some(steps) => problem.solve_in_steps(&cells, steps, study.scheme, accuracy),
            None => problem.solve_to(&cells, study.scheme, accuracy),
        }?;
        Ok((at_end.error(&solution)?, solution))
    };
    // What the steps change is far below the error in space, which sets the usual tolerance.
    let accuracy = if study.time_alone { Accuracy::RoundOff } else { Accuracy::ForGrid };
    let (mut norms, mut solution) = solve_to(accuracy)?;
    // The scheme is nearly exact here, so the iteration's error would be what is measured.
    if accuracy == Accuracy::ForGrid
        && norms.max < CLEAR_OF_THE_ITERATION * solution.algebraic_error()
    {
        drop(solution);
        (norms, solution) = solve_to(Accuracy::RoundOff)?;
    }
    let h1 = study.judges(Norm::H1).then(|| h1_error(&at_end, &solution)).transpose()?;
    let flux = study.judges(Norm::Flux).then(|| flux_error(&at_end, &solution)).transpose()?;
    let cut = CutCell::new(manufactured, n, solution.mesh.scheme, 0).filter(|_| steps.is_none());
    let measured = Measured {
        errors: [Some(norms.max), Some(norms.l2), h1, flux],
        truncation: cut.map_or(Ok([None; 2]), |cut| cut.truncation())?,
        algebraic_error: solution.algebraic_error(),
        points_a_side: n as f64,
        stiffness: (n as f64).powi(2),
        ..Measured::default()
    };
    Ok((solution, measured))
}
