//! Verifies solvers for interface problems, `div(β grad u) − σu = f`, in which β, u and the flux
//! may all jump between layers.
//!
//! | module | job | feature |
//! | --- | --- | --- |
//! | [`solver`] | Solves a layered problem, given as closures, in 1D, 2D or 3D | always |
//! | `study` | Measures the order of our solver or of yours, and gives a verdict | `study` |
//! | `formulas` | Makes problems from typed formulas and case files | `mms` |
//!
//! The default feature, `cli`, has them all. `mms` brings in Symbolica, which without a licence key
//! is for non-commercial use only.

#[cfg(feature = "mms")]
pub mod formulas;
pub mod solver;
#[cfg(feature = "study")]
pub mod study;

#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod external;
#[cfg(feature = "cli")]
mod interrupt;
#[cfg(feature = "cli")]
mod report;
#[cfg(feature = "cli")]
mod table;

/// The `main` of the `jumpwise` command. It is not part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub fn command_line() -> std::process::ExitCode {
    cli::main()
}
