//! The 1D solver.
//!
//! Forming the tridiagonal matrix's diagonal loses about N² ε, so it is never formed. The line is
//! a ladder of conductances, shunts and sources. Each block of it is reduced to its two end nodes,
//! the short chain of ends is solved, and each block is filled in from its ends.

#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) mod analysis;
mod block;
pub(super) mod chain;
mod eliminate;
mod fluxes;
mod ladder;
mod operator;
pub(crate) mod resonance;
#[cfg(test)]
mod tests;

pub(super) use fluxes::fluxes;
pub(super) use operator::LineOperator;

use super::mesh::Mesh;
use super::{Problem, Solution, SolveError};
use eliminate::solve_as_stated;

pub(super) fn bytes_per_node(problem: &Problem) -> f64 {
    if problem.absorbs() { 25.0 } else { 17.0 }
}

pub(super) fn solve(problem: &Problem, mesh: Mesh) -> Result<Solution, SolveError> {
    let solved = solve_as_stated(problem, &mesh)?;
    if solved.indefinite {
        resonance::refuse_if_singular(problem)?;
    }
    Ok(solved.into_solution(problem, mesh))
}
