//! Nodal values, and what follows from them.

use super::mesh::{Mesh, Ticks};
use super::{Axis, Problem};

/// The values of u on a grid. A node on an interface has the left value.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(crate) problem: Problem,
    /// With a curved interface it has no runs, since no two grid lines are alike.
    pub(crate) mesh: Mesh,
    pub(crate) cells: Vec<usize>,
    pub(crate) values: Vec<f64>,
    /// The values at the hidden nodes: those of one grid line, then those of the next.
    pub(crate) hidden: Vec<f64>,
    /// In 1D, the flux into the first node of each run.
    pub(crate) inflows: Vec<f64>,
    /// `c ∂u/∂t` at the grid's nodes and then the hidden ones. Empty in a steady problem.
    pub(crate) storing: Vec<f64>,
    pub(crate) convergence: Convergence,
}

/// What the iterative solver did. A direct solve leaves both at 0.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Convergence {
    pub iterations: usize,
    pub error: f64,
}

/// The flux across the layers, `β ∂u/∂n`, and the one-sided values at the interfaces.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fluxes {
    /// The flux at each node, in the order of [`Solution::values`]. With a curved interface, it is
    /// the part along the problem's normal axis.
    pub at_nodes: Vec<f64>,
    /// For each interface, a trace on each grid line that crosses it, lower axis fastest. A
    /// curved one has a trace at each crossing of a line along any axis.
    pub at_interfaces: Vec<Vec<Trace>>,
}

/// Both sides of an interface at one point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trace {
    /// x, y and z.
    pub point: [f64; 3],
    /// u on the left and on the right, which for a level set are its negative and positive sides.
    pub u: [f64; 2],
    /// The flux on the left and on the right.
    pub flux: [f64; 2],
}

impl Solution {
    /// The number of cells on each axis. There is one node more.
    pub fn cells(&self) -> &[usize] {
        &self.cells
    }

    /// The nodes' positions on an axis. An axis that the problem lacks has one, at 0.
    pub fn nodes(&self, axis: Axis) -> Vec<f64> {
        self.positions(axis as usize)
    }

    /// u at every node, with x varying fastest and z slowest.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The steps that the iterative solver for 2D and 3D took, or Newton's method in 1D. A direct
    /// solve takes none.
    pub fn iterations(&self) -> usize {
        self.convergence.iterations
    }

    /// An estimate of the largest error that the linear solver left in u. 0 if that is round-off.
    #[cfg_attr(not(any(test, feature = "study")), allow(dead_code))]
    pub(crate) fn algebraic_error(&self) -> f64 {
        self.convergence.error
    }

    /// The largest magnitude of u.
    pub(crate) fn largest(&self) -> f64 {
        super::largest(&self.values)
    }

    pub(crate) fn ticks(&self, axis: usize) -> Option<Ticks> {
        self.cells.get(axis).map(|&cells| Ticks::new(self.problem.domain[axis], cells))
    }

    pub(crate) fn positions(&self, axis: usize) -> Vec<f64> {
        let mut positions = self.ticks(axis).map_or(vec![0.0], |ticks| ticks.all());
        if axis == self.problem.normal {
            for run in self.mesh.runs.iter().filter(|run| !run.hidden) {
                self.mesh.positions(run, 0, &mut positions[run.grid_nodes()]);
            }
        }
        positions
    }
}
