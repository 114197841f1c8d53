//! The 2D and 3D solver.
//!
//! The unknowns lie on grid lines across the layers, and form a network of conductances. Both
//! linear solvers treat each such line exactly, so nothing that happens across the layers, such as
//! a contrast, a thin layer or a contact resistance, slows them.

mod assemble;
mod coarsen;
mod direct;
mod fluxes;
mod gradients;
mod grid;
mod multigrid;
mod network;
mod output;
mod shape;
#[cfg(test)]
mod tests;
mod transform;
mod tridiagonal;

pub(super) use fluxes::fluxes;

use super::mesh::Mesh;
use super::solution::Convergence;
use super::{Accuracy, PARALLEL_FROM, Problem, Solution, SolveError};
use grid::Grid;

pub(super) fn solve(
    problem: &Problem,
    mesh: Mesh,
    cells: Vec<usize>,
    accuracy: Accuracy,
) -> Result<Solution, SolveError> {
    let grid = Grid::new(problem, &mesh, &cells);
    let work = || {
        let (unknowns, convergence) = solve_unknowns(&grid, accuracy)?;
        output::nodal_values(&grid, unknowns).map(|values| (values, convergence))
    };
    // From inside the pool, each of the many parallel passes starts without a hand-over.
    let ([values, hidden], convergence) =
        if grid.shape.size() < PARALLEL_FROM { work() } else { rayon::scope(|_| work()) }?;
    let problem = problem.clone();
    Ok(Solution { problem, mesh, cells, values, hidden, inflows: Vec::new(), convergence })
}

fn solve_unknowns(
    grid: &Grid<'_>,
    accuracy: Accuracy,
) -> Result<(Vec<f64>, Convergence), SolveError> {
    if grid.shape.size() == 0 {
        return Ok(Default::default());
    }
    let system = assemble::system(grid)?;
    if direct::applies(grid.problem) {
        Ok((direct::solve(grid, &system)?, Convergence::default()))
    } else {
        gradients::solve(grid, &system, accuracy)
    }
}

/// The most memory that a solve takes.
pub(super) fn bytes_needed(problem: &Problem, cells: &[usize]) -> f64 {
    let spacing =
        |axis: usize| (problem.domain[axis][1] - problem.domain[axis][0]) / cells[axis] as f64;
    let along = || (0..cells.len()).filter(|&axis| axis != problem.normal);
    let lines: f64 = along().map(|axis| cells[axis] as f64 + 1.0).product();
    // Every inner layer may have a hidden node, and every interface has an offset on each line.
    let across = cells[problem.normal] as f64 + 1.0 + 1.125 * problem.interfaces.len() as f64;
    let dimensions = cells.len() as f64;
    let arrays = if direct::applies(problem) {
        dimensions + 5.0
    } else {
        // The coarse grids add up to the fine one, or to a third of it if both axes halve at once.
        let halved = match along().collect::<Vec<_>>()[..] {
            [a, b] => coarsen::axes_to_halve([cells[a], cells[b]], [a, b].map(spacing)),
            _ => [true, false],
        };
        dimensions + 7.0 + (dimensions + 3.0) * if halved == [true; 2] { 0.4 } else { 1.0 }
    };
    // Tables and working space grow with the sides, which counts only in a very slender grid.
    let sides: f64 = along().map(|axis| cells[axis] as f64).sum();
    8.0 * (arrays * lines * across + 24.0 * across + 2.0 * lines + 64.0 * sides)
}
