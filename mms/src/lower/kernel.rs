//! Formulas, ready to be evaluated at many points.

use pulp::Arch;

use super::machine;
use super::tape::Tape;
use crate::formula::Expr;

/// A formula, ready to be evaluated at many points.
///
/// It uses the widest vector instructions that the processor has. The value at a point does not
/// depend on which other points are evaluated with it.
#[derive(Clone, Debug)]
pub struct Kernel(JointKernel<1>);

impl Kernel {
    /// Lowers a formula.
    pub fn new(expr: &Expr) -> Self {
        Self::for_arch(expr, Arch::new())
    }

    pub(super) fn for_arch(expr: &Expr, arch: Arch) -> Self {
        Self(JointKernel::for_arch([expr], arch))
    }

    /// Writes the formula's value at each point to `values`, with t = 0.
    ///
    /// `points` holds the x, y and z coordinates. Each slice is as long as `values`, or has one
    /// entry that all points share; work that depends only on shared entries is done once.
    /// Where the formula is undefined, the value is NaN or infinite.
    ///
    /// # Panics
    ///
    /// If the slice of a coordinate that the formula names has any other length.
    pub fn fill(&self, points: [&[f64]; 3], values: &mut [f64]) {
        self.fill_at_time(points, 0.0, values);
    }

    /// As [`fill`](Self::fill), at the time `t`.
    pub fn fill_at_time(&self, points: [&[f64]; 3], t: f64, values: &mut [f64]) {
        self.0.fill(points, t, [values]);
    }

    /// As [`fill_at_time`](Self::fill_at_time), for a coefficient that depends on u. Like a
    /// coordinate, `u` has an entry for each point, or one for all. The other methods take it as NaN.
    pub fn fill_with_u(&self, points: [&[f64]; 3], t: f64, u: &[f64], values: &mut [f64]) {
        self.0.fill_with_u(points, t, u, [values]);
    }
}

/// Formulas that are wanted at the same points. Each part that they share is computed once, as the
/// sine is in u = sin 5x and its f. The values are those that a [`Kernel`] gives for each.
///
/// ```
/// use jumpwise_mms::{Case, Deriver, JointKernel};
///
/// let case = Case::parse("rod", "[[layer]]\nu = 'exp(2x)'\nbeta = 3")?;
/// let layer = &case.derive(&Deriver::in_process())?.layers[0];
/// let kernel = JointKernel::new([&layer.exact.as_ref().unwrap().u, &layer.f]);
/// let (mut u, mut f) = ([0.0], [0.0]);
/// kernel.fill([&[0.0], &[0.0], &[0.0]], 0.0, [&mut u, &mut f]);
/// assert_eq!((u, f), ([1.0], [12.0]));
/// # Ok::<(), jumpwise_mms::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct JointKernel<const N: usize> {
    tape: Tape,
    arch: Arch,
}

impl<const N: usize> JointKernel<N> {
    /// Lowers the formulas together.
    pub fn new(formulas: [&Expr; N]) -> Self {
        Self::for_arch(formulas, Arch::new())
    }

    pub(super) fn for_arch(formulas: [&Expr; N], arch: Arch) -> Self {
        Self { tape: Tape::new(&formulas), arch }
    }

    /// Writes each formula's values at the time `t` to its own slice, as [`Kernel::fill`] does.
    ///
    /// # Panics
    ///
    /// As [`Kernel::fill`] does, and if the slices of `values` differ in length.
    pub fn fill(&self, [x, y, z]: [&[f64]; 3], t: f64, values: [&mut [f64]; N]) {
        self.fill_over([x, y, z, &[t]], values);
    }

    /// As [`fill`](Self::fill), with u as [`Kernel::fill_with_u`] takes it.
    pub fn fill_with_u(
        &self,
        [x, y, z]: [&[f64]; 3],
        t: f64,
        u: &[f64],
        mut values: [&mut [f64]; N],
    ) {
        machine::run(&self.tape, self.arch, [x, y, z, &[t], u], &mut values);
    }

    pub(crate) fn fill_over(&self, [x, y, z, t]: [&[f64]; 4], mut values: [&mut [f64]; N]) {
        machine::run(&self.tape, self.arch, [x, y, z, t, &[f64::NAN]], &mut values);
    }
}
