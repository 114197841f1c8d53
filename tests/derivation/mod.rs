//! The two derivations, and their comparison.
