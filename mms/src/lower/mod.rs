//! Expressions → closures over slices of points.

/// Formulas, lowered.
pub struct Kernel;
