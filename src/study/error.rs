//! Why a study has no verdict.

use polars::error::PolarsError;

use crate::solver::SolveError;

/// Why a study could not be carried out. A solver that is merely wrong gets a
/// [`Verdict`](super::Verdict) instead.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum StudyError {
    /// The study's settings make no sense.
    #[error("{0}")]
    Invalid(String),
    /// The problem cannot be solved.
    #[error(transparent)]
    Solve(#[from] SolveError),
    /// The solver says that it lacks a feature of this problem.
    #[error("the solver does not take this problem: {0}")]
    Unsupported(String),
    /// The convergence data could not be processed.
    #[error("the convergence data could not be processed: {0}")]
    Data(String),
}

impl StudyError {
    /// Not a `From`, which would put a Polars type in the public interface.
    pub(super) fn from_polars(error: PolarsError) -> Self {
        Self::Data(error.to_string())
    }

    pub(super) fn unless(holds: bool, cause: impl FnOnce() -> String) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(Self::Invalid(cause())) }
    }
}
