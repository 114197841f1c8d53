//! Coefficients that depend on u, in 1D. `balance` is the scheme, and `newton` solves it.

mod balance;
mod newton;

use std::sync::Arc;

use super::mesh::Mesh;
use super::sample::Quantity;
use super::solution::Convergence;
use super::{Field, Problem, Scheme, Solution, SolveError};
pub(super) use balance::{Balance, State};
pub(super) use newton::Root;

/// Two linearisations, a chain and its sweeps, and a few copies of u.
pub(super) const BYTES_PER_NODE: f64 = 320.0;

/// Levels of u to start from, after those of the Dirichlet ends.
const LEVELS: [f64; 12] = [1.0, 300.0, 0.0, -1.0, 0.1, 10.0, 1e3, 1e-3, 1e4, 1e-6, 1e6, -100.0];
/// A steady solve tries this many first guesses before it gives up.
const GUESSES: usize = 5;

pub(super) fn mesh(problem: &Problem, cells: usize, scheme: Scheme) -> Result<Mesh, SolveError> {
    if scheme.on_flat() != Scheme::Improved {
        return Err(SolveError::Invalid(
            "only the improved scheme takes coefficients that depend on u".into(),
        ));
    }
    Ok(Mesh::new(problem, cells, Scheme::Improved))
}

/// Solves a steady problem. Each first guess is flat in each layer, and owes nothing to an exact u.
pub(super) fn solve(problem: &Problem, mesh: &Mesh) -> Result<Solution, SolveError> {
    let balance = Balance::new(problem, mesh, None)?;
    let held = (usize::from(problem.touches_axis())..2)
        .filter(|&face| problem.boundaries[face].transfer.is_none())
        .map(|face| {
            let value = Quantity::BoundaryValue { face, layer: face * problem.interfaces.len() };
            problem.sample_at(value, [problem.domain[0][face], 0.0, 0.0])
        });
    let levels: Vec<f64> = held.chain(LEVELS.map(Ok)).collect::<Result<_, _>>()?;
    let guesses = (0..GUESSES).map(|first| {
        let mut state = State::new(problem, vec![0.0; balance.nodes()]);
        for layer in 0..mesh.runs.len() {
            let allowed = levels[first..].iter().find(|&&level| balance.allows(layer, level));
            state.values[balance.nodes_of(layer)].fill(*allowed.unwrap_or(&levels[first]));
        }
        state
    });
    Ok(balance.find_root(guesses)?.into_solution(problem, mesh))
}

impl Root {
    /// The solution's problem is the linear one that it solves, from which its fluxes follow.
    pub fn into_solution(self, problem: &Problem, mesh: &Mesh) -> Solution {
        let Self { state: State { mut values, .. }, inflows, minus, storing, steps } = self;
        let problem = along(problem, mesh, &values, &minus);
        let (cells, hidden) = (vec![mesh.ticks.cells], values.split_off(mesh.ticks.cells + 1));
        let convergence = Convergence { iterations: steps, error: 0.0 };
        Solution {
            problem,
            mesh: mesh.clone(),
            cells,
            values,
            hidden,
            inflows,
            storing,
            convergence,
        }
    }
}

/// The linear problem whose coefficients take these nodal values, joined by lines within each
/// layer. K and R take `minus` where it is given, and otherwise the node before them.
pub(super) fn along(problem: &Problem, mesh: &Mesh, values: &[f64], minus: &[f64]) -> Problem {
    let joined = mesh.runs.iter().zip(mesh.starts()).map(|(run, start)| {
        let own: Arc<[f64]> = values[start..][..run.len].into();
        let (first, h, last) = (mesh.position(run, 0), mesh.ticks.h, run.len - 1);
        Field::from(move |x: f64| {
            let index = ((x - first) / h).clamp(0.0, last as f64);
            let (before, after) = (own[index as usize], own[last.min(index as usize + 1)]);
            before + index.fract() * (after - before)
        })
    });
    let mut linear = problem.clone();
    linear.follow(&joined.collect::<Vec<_>>());
    for (interface, &u) in linear.interfaces.iter_mut().zip(minus) {
        interface.k.follow(&u.into());
        interface.r.follow(&u.into());
    }
    linear.linearised()
}
