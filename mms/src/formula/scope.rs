//! What a formula may name, and how large it may be.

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
    /// How many of x, y and z exist. With none, the formula must be a constant.
    pub dimensions: usize,
    /// Whether `r` names x.
    pub radial: bool,
    /// Whether `r` and `theta` are the polar coordinates of x and y, unless they are parameters.
    pub polar: bool,
    /// Whether `t` is the time, unless it is a parameter.
    pub time: bool,
    /// Whether `u` is the solution, unless it is a parameter.
    pub unknown: bool,
    /// Whether `x[1]` is y, because `counts_from_zero` holds for some formula of the case.
    pub counts_from_zero: bool,
    /// Whether hints should speak of flags or of a case file.
    pub from_flags: bool,
}
