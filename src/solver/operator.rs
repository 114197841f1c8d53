//! The scheme on one grid: set up once from β, σ, K, R and h, then solved for many data.

use super::solution::Convergence;
use super::{Problem, Solution, SolveError};

/// The grid's nodes in the order of [`Solution::values`], and then the hidden ones.
#[derive(Clone, Debug, Default)]
pub(crate) struct Nodes {
    /// x, y and z of every node.
    pub points: [Vec<f64>; 3],
    pub layers: Vec<usize>,
    /// The sizes of the control volumes.
    pub volumes: Vec<f64>,
    /// Whether each is on a Dirichlet face.
    pub fixed: Vec<bool>,
}

impl Nodes {
    pub fn new(count: usize) -> Self {
        let zeros = || vec![0.0; count];
        let points = [zeros(), zeros(), zeros()];
        Self { points, layers: vec![0; count], volumes: zeros(), fixed: vec![false; count] }
    }

    pub fn set(&mut self, index: usize, point: [f64; 3], layer: usize, volume: f64, fixed: bool) {
        self.points.iter_mut().zip(point).for_each(|(all, own)| all[index] = own);
        (self.layers[index], self.volumes[index], self.fixed[index]) = (layer, volume, fixed);
    }

    /// A value for each node. `fill` gets a layer, some of its nodes' points, and their values.
    pub fn sample(
        &self,
        fill: impl Fn(usize, [&[f64]; 3], &mut [f64]) -> Result<(), SolveError>,
    ) -> Result<Vec<f64>, SolveError> {
        let (mut values, mut start) = (vec![0.0; self.layers.len()], 0);
        for stretch in self.layers.chunk_by(usize::eq) {
            let range = start..start + stretch.len();
            let points = self.points.each_ref().map(|all| &all[range.clone()]);
            start = range.end;
            fill(stretch[0], points, &mut values[range])?;
        }
        Ok(values)
    }
}

/// Every slice has an entry for each of the [`Nodes`].
///
/// `data` is a steady problem with the same shape and coefficients as the one that was set up. It
/// supplies f, J, v and the boundary values.
pub(crate) trait Operator: Send {
    /// Lists the nodes afresh.
    fn nodes(&self) -> Nodes;

    /// What `values` leave of each node's equation: `div(β grad U) − σU − f`, in the units of f, or
    /// `U − g` on a Dirichlet face. Other rows take such a node at its U, not at g.
    fn residual(&mut self, data: &Problem, values: &[f64]) -> Result<Vec<f64>, SolveError>;

    /// Finds the values whose residual is `load`, which thus adds to f, or to g on a Dirichlet face.
    /// `values` holds a guess at first.
    fn solve(
        &mut self,
        data: &Problem,
        load: &[f64],
        values: &mut [f64],
    ) -> Result<Convergence, SolveError>;

    /// Wraps the values that the last solve gave.
    fn solution(&self, data: &Problem, values: Vec<f64>) -> Solution;
}
