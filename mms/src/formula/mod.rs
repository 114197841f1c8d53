//! Typed text → expression, and back.

mod expr;

pub use expr::{Axis, Expr};
pub(crate) use expr::{Function, Node};
