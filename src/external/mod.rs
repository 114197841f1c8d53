//! Runs the user's own solver, once for each grid.

mod messages;
mod program;
mod run;
#[cfg(test)]
mod tests;

pub(crate) use program::Program;
pub(crate) use run::RunError;
