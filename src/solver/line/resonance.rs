//! Tells whether a negative σ sits on an eigenvalue.
//!
//! The scheme's eigenvalues are off by O(h²), so its matrix is never quite singular. Instead the
//! response to a generic source grows like N², where a regular problem's settles.

use crate::solver::mesh::Mesh;
use crate::solver::{Boundary, Field, Interface, Layer, Problem, Scheme, SolveError};

/// The same operator, with no source, jump or boundary value.
pub(super) fn homogeneous(problem: &Problem) -> Problem {
    let mut problem = problem.clone();
    problem.layers = problem.layers.into_iter().map(|layer| layer.source(0.0)).collect();
    problem.interfaces = problem
        .interfaces
        .into_iter()
        .map(|interface| Interface::jump(interface, 0.0).flux_jump(0.0))
        .collect();
    problem.boundaries =
        problem.boundaries.map(|boundary| Boundary::by_layer(boundary, [0.0.into()]));
    problem
}

/// The largest value that a source with no symmetry causes on a grid.
pub(crate) fn response(problem: &Problem, cells: usize) -> Result<f64, SolveError> {
    let [start, end] = problem.domain[0];
    let source = Field::from(move |x: f64| (0.7 + (x - start) / (end - start)).recip());
    let mut probe = homogeneous(problem);
    probe.layers =
        probe.layers.into_iter().map(|layer| Layer::source(layer, source.clone())).collect();
    let (solution, _) =
        super::solve_loaded(&probe, Mesh::new(&probe, cells, Scheme::Improved), &[])?;
    Ok(solution.largest())
}

pub(super) fn refuse_if_singular(problem: &Problem) -> Result<(), SolveError> {
    let mut coarser = response(problem, 1 << 10)?;
    for cells in [1 << 14, 1 << 18] {
        // At resonance the response grows 256-fold, give or take the interfaces' phases.
        let finer = response(problem, cells)?;
        if finer < 10.0 * coarser {
            return Ok(());
        }
        coarser = finer;
    }
    Err(SolveError::Singular(
        "σ is negative and at resonance, so the problem has a solution other than 0 with no source at all; \
         change σ, the domain or a boundary"
            .into(),
    ))
}
