//! The problem `div(β grad u) − σu − w·∇u − c ∂u/∂t = f` as closures, apart from any solver.
//!
//! A solver under test can read it, and so need not state the data again:
//!
//! ```
//! use jumpwise::problem::{Boundary, Face, Field, Interface, Layer, Problem};
//!
//! let problem = Problem::new(&[[0.0, 1.0]], Layer::new(2.0).source(|x: f64| 3.0 * x))
//!     .then(Interface::at(0.75), Layer::new(Field::of_u(|u, _, _| 1.0 + u * u)))
//!     .boundary(Face::Right, Boundary::dirichlet(5.0));
//! let layer = |x: f64| &problem.layers()[problem.layer_of([x, 0.0, 0.0])];
//! assert_eq!(layer(0.5).f.at([0.5, 0.0, 0.0]), 1.5);
//! assert_eq!(layer(0.9).beta.at_u([0.9, 0.0, 0.0], 3.0), 10.0);
//! assert_eq!(problem.condition(Face::Right).value(1).constant(), Some(5.0));
//! ```

mod coefficients;
mod domain;
mod error;
mod field;
mod layered;
mod manufactured;
mod shape;
mod validate;

pub use coefficients::{Boundary, Interface, Layer};
pub use domain::{Axis, Domain, Face, Geometry};
pub use error::SolveError;
pub use field::Field;
pub(crate) use field::point_at;
pub use layered::Problem;
pub use manufactured::Manufactured;
