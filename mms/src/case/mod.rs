//! The case file.

/// A problem as its author stated it.
pub struct Case;
