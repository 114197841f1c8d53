//! Closures → nodal values, by the improved harmonic average method.
//!
//! ```
//! use jumpwise::solver::{Boundary, Face, Interface, Layer, Problem};
//!
//! // Two slabs in contact, held at 0 and 1. The exact solution is 8x/7 in the first.
//! let problem = Problem::new(&[[0.0, 1.0]], Layer::new(1.0))
//!     .then(Interface::at(0.75), Layer::new(2.0))
//!     .boundary(Face::Right, Boundary::dirichlet(1.0));
//! let solution = problem.solve(&[10])?;
//! assert!((solution.values()[5] - 4.0 / 7.0).abs() < 1e-15);
//! # Ok::<(), jumpwise::solver::SolveError>(())
//! ```

mod boxes;
mod compare;
mod curved;
mod dispatch;
mod flux_law;
#[cfg(feature = "cli")]
pub(crate) mod interpolate;
pub(crate) mod line;
pub(crate) mod memory;
pub(crate) mod mesh;
mod nonlinear;
pub(crate) mod operator;
mod parallel;
pub(crate) mod sample;
mod scheme;
#[cfg(feature = "cli")]
pub(crate) mod second_grid;
mod solution;
pub(crate) mod transient;

pub use crate::problem::{
    Axis, Boundary, Face, Field, Geometry, Interface, Layer, Manufactured, Problem, SolveError,
};
pub use compare::Norms;
pub use scheme::Scheme;
pub use solution::{Fluxes, Solution, Trace};
pub use transient::Evolution;

use parallel::{PARALLEL_FROM, largest, vectorised};
pub(crate) use scheme::Accuracy;
