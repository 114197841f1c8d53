//! How a problem reaches the user's solver.
