//! What a formula may name, and how large it may be.

use super::Expr;

/// The most characters that a formula may have.
pub(super) const MAX_LENGTH: usize = 100_000;
/// The deepest that brackets, exponents and signs may nest.
pub(super) const MAX_DEPTH: usize = 200;
/// The most terms that a formula may spell out to. Each `cot` holds its argument twice.
pub(super) const MAX_TERMS: usize = 1_000_000;

/// What a formula may name.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Scope<'a> {
    /// The named constants, under the names that `parameter_name` gave them.
    pub parameters: &'a [(String, f64)],
    /// The parameters that stand for formulas.
    pub formulas: &'a [(String, Expr)],
    /// The unit normal along x, y and z, for a datum on an interface or a face.
    pub normal: &'a [Expr],
    /// How many of x, y and z exist. With none, the formula must be a constant.
    pub dimensions: usize,
    /// Whether `r` names x.
    pub radial: bool,
    /// How many coordinates `r` is the length of, unless it is a parameter: 0, 2 or 3. With 2,
    /// `theta` is their angle.
    pub polar: usize,
    /// Whether `t` is the time, unless it is a parameter.
    pub time: bool,
    /// Whether `u` is the solution, unless it is a parameter.
    pub unknown: bool,
    /// The index of x in a point, if the formulas of the case show it.
    pub first_index: Option<usize>,
    /// Whether hints should speak of flags or of a case file.
    pub from_flags: bool,
}

impl<'a> Scope<'a> {
    /// The name of each parameter.
    pub(super) fn names(&self) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        let formulas = self.formulas.iter().map(|(name, _)| name.as_str());
        self.parameters.iter().map(|(name, _)| name.as_str()).chain(formulas)
    }
}
