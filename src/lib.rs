//! Verifies solvers for interface problems, `div(β grad u) − σu = f`, in which β, u and the flux
//! may all jump between layers.

pub mod solver;
#[cfg(feature = "study")]
pub mod study;
