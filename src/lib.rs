//! Verifies solvers for interface problems, `div(β grad u) − σu − c ∂u/∂t = f`, in which β, u and
//! the flux may all jump between layers. The interfaces may be flat or curved.
//!
//! | module | job | feature |
//! | --- | --- | --- |
//! | [`problem`] | States a layered problem as closures, for any solver to read | always |
//! | [`solver`] | Solves it in 1D, 2D or 3D | always |
//! | `study` | Measures the order of our solver or of yours, and gives a verdict | `study` |
//! | `formulas` | Makes problems from typed formulas and case files | `mms` |
//!
//! The default feature, `cli`, has them all.
//!
//! # Symbolica's terms
//!
//! The default feature `symbolica` brings in [Symbolica](https://symbolica.io/license/), which is
//! source-available, not open source. A build without that feature has none of these terms.
//! Symbolica states them in two places:
//!
//! - Its notice says that the keyless mode is for non-commercial use, as one instance on one core
//!   of a machine.
//! - Its `License.md` is stricter. Hobbyists and students can get a free licence, **work at a
//!   university or research institute needs a professional non-commercial licence**, and commercial
//!   work needs a commercial one.
//!
//! A key goes in the environment variable `SYMBOLICA_LICENSE`. Share a program that has the
//! feature as source, not as a binary.

#[cfg(feature = "mms")]
pub mod formulas;
pub mod problem;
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
mod richardson;
#[cfg(feature = "cli")]
mod table;

/// The `main` of the `jumpwise` command. It is not part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub fn command_line() -> std::process::ExitCode {
    cli::main()
}
