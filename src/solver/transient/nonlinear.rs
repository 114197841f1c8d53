//! One implicit solve, where coefficients depend on u.

use super::implicit::{Implicit, Linear, dated, initial_values};
use crate::solver::mesh::Mesh;
use crate::solver::nonlinear::{self, Balance, Root, State};
use crate::solver::{Accuracy, Problem, Scheme, Solution, SolveError};

pub(super) struct Nonlinear {
    problem: Problem,
    mesh: Mesh,
    shift: f64,
    /// What the last solve found, or else the start.
    latest: State,
    root: Option<Root>,
    steps: usize,
}

impl Nonlinear {
    /// Also gives u at the nodes at the `start`.
    pub fn new(
        problem: &Problem,
        mesh: Mesh,
        start: f64,
        shift: f64,
    ) -> Result<(Self, Vec<f64>), SolveError> {
        let initial = initial_values(problem, &mesh.nodes(), start)?;
        let (latest, problem) = (State::new(problem, initial.clone()), problem.clone());
        Ok((Self { problem, mesh, shift, latest, root: None, steps: 0 }, initial))
    }
}

impl Implicit for Nonlinear {
    fn solve(&mut self, time: f64, past: &[f64], values: &mut [f64]) -> Result<(), SolveError> {
        let now = self.problem.at_time(time);
        // An extrapolated guess may be out of a coefficient's range.
        let guess = State { values: values.to_vec(), flows: self.latest.flows.clone() };
        let root = Balance::new(&now, &self.mesh, Some((self.shift, past)))
            .and_then(|balance| balance.find_root([guess, self.latest.clone()]))
            .map_err(|error| dated(error, time))?;
        values.copy_from_slice(&root.state.values);
        (self.latest, self.steps) = (root.state.clone(), self.steps + root.steps);
        self.root = Some(root);
        Ok(())
    }

    fn solution(&self, time: f64, _: &[f64], _: Vec<f64>) -> Solution {
        let mut root = self.root.clone().expect("a solve comes first");
        root.steps = self.steps;
        root.into_solution(&self.problem.at_time(time), &self.mesh)
    }

    fn solution_through(&mut self, time: f64, values: Vec<f64>) -> Result<Solution, SolveError> {
        let linear = nonlinear::along(&self.problem, &self.mesh, &values, &[]);
        let (cells, scheme) = (vec![self.mesh.ticks.cells], Scheme::Improved);
        let (mut implicit, _) =
            Linear::new(&linear, cells, scheme, Accuracy::ForGrid, time, self.shift)?;
        implicit.solution_through(time, values)
    }
}
