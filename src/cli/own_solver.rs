//! The user's own program, as the solver of a study.

use std::num::NonZeroUsize;
use std::time::Duration;

use clap::Args;

use super::Failure;
use super::options::seconds;
use crate::external::{Program, RunError};
use crate::study::{Computed, StudyError};
use crate::table;

#[derive(Args)]
#[command(next_help_heading = "Your own solver")]
pub(super) struct SolverFlags {
    /// A program to verify in place of ours. It runs once for each grid, with no shell: {n} becomes
    /// the cells on each axis, and {out} a file for it to fill with rows of coordinates and u
    #[arg(long, value_name = "'CMD {n} {out}'", conflicts_with_all = ["scheme", "explain"])]
    pub solver: Option<String>,
    /// How many runs of it may go at once
    #[arg(long, short, default_value = "1")]
    pub jobs: NonZeroUsize,
    /// The time that one run may take
    #[arg(long, alias = "solver-timeout", value_name = "SECONDS", default_value = "600", value_parser = seconds)]
    timeout: Duration,
}

pub(super) struct OwnSolver {
    program: Program,
    timeout: Duration,
}

impl SolverFlags {
    pub fn parse(&self) -> Result<Option<OwnSolver>, Failure> {
        let program = self
            .solver
            .as_deref()
            .map(Program::parse)
            .transpose()
            .map_err(|error| Failure::new(error.to_string()).within("--solver"))?;
        Ok(program.map(|program| OwnSolver { program, timeout: self.timeout }))
    }
}

impl OwnSolver {
    /// What goes wrong inside the program is its result. Only failing to start it is an error.
    pub fn run<T>(
        &self,
        n: usize,
        dimensions: usize,
        compare: impl FnOnce(Computed) -> Result<T, String>,
    ) -> Result<Result<T, String>, StudyError> {
        let accept = |rows: Vec<u8>| {
            let samples = table::samples::read(&rows, dimensions)
                .map_err(|error| format!("wrote rows that cannot be used: {error}"))?;
            compare(
                Computed::at_points(samples.coordinates, samples.values)
                    .printed_with(samples.coordinate_digits, samples.value_digits),
            )
            .map_err(|cause| cause.trim_start_matches("it ").to_owned())
        };
        match self.program.run(n, self.timeout, accept) {
            Ok(compared) => Ok(Ok(compared)),
            Err(error @ RunError::Failed { .. }) => Ok(Err(error.to_string())),
            Err(error) => Err(StudyError::Invalid(error.to_string())),
        }
    }
}
