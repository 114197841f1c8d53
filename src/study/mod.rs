//! Grids → convergence data → the order and a verdict.
//!
//! ```
//! use jumpwise::solver::{Boundary, Face, Layer, Manufactured, Problem};
//! use jumpwise::study::Study;
//!
//! let problem = Problem::new(&[[0.0, 1.0]], Layer::new(1.0).source(|x: f64| -x.sin()))
//!     .boundary(Face::Right, Boundary::dirichlet(1f64.sin()));
//! let manufactured = Manufactured::new(problem, [f64::sin.into()])?;
//!
//! Study::new().run(&manufactured)?.assert_passes();
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// The stages, in the order in which `pipeline` runs them.
pub(crate) mod survey;

pub(crate) mod plan;

pub(crate) mod measure;

mod fit;

pub(crate) mod decide;

pub(crate) mod diagnose;

pub(crate) mod reference;

// What they pass on, and what the caller sees.
pub(crate) mod criteria;
mod error;
pub(crate) mod findings;
mod frame;
mod outcome;
pub(crate) mod pipeline;
mod row;
pub(crate) mod settings;
mod verdict;

#[cfg(feature = "cli")]
pub(crate) use reference::explain;
#[cfg(feature = "cli")]
pub(crate) mod series;

pub use criteria::Norm;
pub use diagnose::{BlindSpot, Diagnosis, LargestError, Source};
pub use error::StudyError;
pub use measure::Computed;
pub use outcome::{NotChecked, Outcome};
pub use row::Row;
pub use settings::Study;
pub use verdict::{NormOutcome, Order, Verdict};
