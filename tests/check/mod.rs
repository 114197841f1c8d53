//! `jumpwise check`, on correct and defective solvers.
