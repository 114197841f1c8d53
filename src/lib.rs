//! Verifies solvers for interface problems, `div(β grad u) − σu = f`, in which β, u and the flux
//! may all jump between layers.

#[cfg(feature = "cli")]
#[allow(dead_code, unused_imports)]
mod external;
#[cfg(feature = "cli")]
#[allow(dead_code)]
mod interrupt;
pub mod solver;
#[cfg(feature = "study")]
pub mod study;
#[cfg(feature = "cli")]
#[allow(dead_code, unused_imports)]
mod table;
