//! Why a problem has no numerical solution.

/// Why [`Problem::solve`](super::Problem::solve) gave up.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The problem or the grid is malformed, or a coefficient has a value that it must not have.
    #[error("{0}")]
    Invalid(String),
    /// The problem does not have exactly one solution.
    #[error("the problem is singular: {0}")]
    Singular(String),
    /// The grid does not fit in memory.
    #[error("the grid needs about {:.3} GB of memory, and {:.3} GB is available", needed / 1e9, available / 1e9)]
    #[non_exhaustive]
    TooLarge {
        /// Bytes that the solve would take.
        needed: f64,
        /// Bytes that this process may still use.
        available: f64,
    },
    /// The iterative solver for 2D and 3D stopped short of its tolerance.
    #[error(
        "the linear solver did not converge: its relative error is about {error:.1e} after {iterations} iterations"
    )]
    #[non_exhaustive]
    NotConverged {
        /// Iterations taken.
        iterations: usize,
        /// The estimated error, relative to the size of u.
        error: f64,
    },
    /// The data are finite, but the solution is not.
    #[error("the solution overflows double precision; rescale the problem")]
    Overflow,
    /// The grid is too coarse for the shape of a curved interface. A finer one may do.
    #[error("the grid does not resolve the shape: {0}")]
    Unresolved(String),
    /// The problem is sound, but has a feature that only other solvers take.
    #[error("our solver does not take {0}; verify your own with `mms --solver` or `mms --results`")]
    Unsupported(String),
    /// No solution was found to a problem whose coefficients depend on u.
    #[error("Newton's method finds no solution: {0}")]
    Diverged(String),
}

impl SolveError {
    pub(crate) fn outrun() -> Self {
        Self::Invalid(
            "σ is negative, and u grows faster than these time steps can follow; take more steps"
                .into(),
        )
    }

    pub(crate) fn floating() -> Self {
        Self::Singular(
            "every boundary fixes only the flux and σ = 0, so any constant can be added to u; \
             make a boundary Dirichlet or Robin, or give σ > 0"
                .into(),
        )
    }
}
