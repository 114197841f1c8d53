//! From text to closures: typed formulas and case files become complete interface problems.
//!
//! Data moves one way: text → [`Case`] → [`Model`] → [`Kernel`]s. This crate knows no grids.
//!
//! It derives with Symbolica, which is not open source: [`Deriver`] states its terms.

mod case;
mod derive;
mod error;
mod export;
mod formula;
mod lower;
pub mod model;

pub use case::{Case, Changes, Flags, StudySettings, decode_text};
pub use derive::Deriver;
pub use error::{Error, Place};
pub use export::{Target, Template, latex_text};
pub use formula::{Axis, Expr};
pub use lower::{JointKernel, Kernel};
pub use model::Model;
