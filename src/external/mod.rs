//! Runs the user's own solver, once for each grid.

mod folder;
mod function;
mod input;
mod messages;
mod outputs;
mod program;
mod run;
mod stale;
#[cfg(test)]
mod tests;
mod words;

pub(crate) use folder::Archive;
pub(crate) use function::Function;
pub(crate) use input::Input;
pub(crate) use program::{CommandError, Program, Request};
pub(crate) use run::{RunError, Runner, Solver};
pub(crate) use stale::stale_export;
