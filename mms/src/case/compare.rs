//! Where two formulas differ by more than they may.

use super::samples::values_at;
use crate::formula::{Expr, Node};
use crate::lower::{Gauge, Point, value_at};

/// People type about this many digits.
const TYPED: f64 = 1e-8;

/// How far two formulas may be apart.
#[derive(Clone, Copy)]
pub(super) enum Tolerance<'a> {
    /// By their rounding. Where either overflows or reads 0/0, they are not compared.
    Rounding,
    /// Also by the digits that people type, and by the rounding of these formulas, whose terms the
    /// two may have lost by cancelling.
    Typed(&'a [&'a Expr]),
}

#[derive(Clone, Copy)]
pub(super) struct Difference {
    pub point: Point,
    pub values: [f64; 2],
}

impl Difference {
    /// It is infinite if a value is NaN.
    pub(super) fn size(&self) -> f64 {
        let size = (self.values[0] - self.values[1]).abs();
        if size.is_nan() { f64::INFINITY } else { size }
    }

    /// Both values, in as many digits as tell them apart.
    pub(super) fn shown(values: [f64; 2]) -> [String; 2] {
        let rounded = |digits| values.map(|value| rounded(value, digits));
        let digits = (5..15).find(|&digits| rounded(digits)[0] != rounded(digits)[1]);
        rounded(digits.map_or(17, |digits| digits + 2)).map(|value| match value.is_finite() {
            true => Expr::number(value).to_string(),
            false => value.to_string(),
        })
    }
}

/// The value to this many significant digits.
pub(super) fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// The largest difference at `points` that `tolerance` does not excuse. The second formula sets the scale.
pub(super) fn difference(
    pair: [&Expr; 2],
    points: &[Point],
    tolerance: Tolerance,
) -> Option<Difference> {
    if points.is_empty() || std::ptr::eq(pair[0].node(), pair[1].node()) {
        return None;
    }
    let [first, second] = values_at(pair, points);
    // Near a root, the typical size of the formula is a fairer measure than its value.
    let mut sizes: Vec<f64> = second.iter().map(|value| value.abs()).collect();
    let typical = *sizes.select_nth_unstable_by(points.len() / 2, f64::total_cmp).1;
    let excess = |found: &Difference| match tolerance {
        Tolerance::Rounding if found.size() == f64::INFINITY => 0.0,
        Tolerance::Rounding => found.size() - 8.0 * f64::EPSILON * found.values[1].abs(),
        Tolerance::Typed(_) => found.size() - TYPED * found.values[1].abs().max(typical),
    };
    let all = (first.into_iter().zip(second).zip(points))
        .map(|(values, &point)| Difference { point, values: values.into() });
    let mut suspects: Vec<_> =
        all.filter(|found| excess(found).is_nan() || excess(found) > 0.0).collect();
    if suspects.is_empty() {
        return None;
    }
    suspects.sort_by(|a, b| b.size().total_cmp(&a.size()));

    let others = if let Tolerance::Typed(others) = tolerance { others } else { &[] };
    let mut gauge = Gauge::new(pair.iter().chain(others).copied());
    suspects.into_iter().find(|found| {
        let errors = gauge.errors(found.point);
        if matches!(tolerance, Tolerance::Rounding) {
            return excess(found) > errors.sum::<f64>();
        }
        // An error without bound must not excuse everything that a user has stated.
        let rounding: f64 = errors.filter(|error| error.is_finite()).sum();
        (excess(found).is_nan() || excess(found) > rounding)
            && !pair.iter().any(|expr| is_at_limit(expr, found.point))
    })
}

/// Whether a limit stands in for the formula here, which is right only at the 0/0 itself.
fn is_at_limit(expr: &Expr, point: Point) -> bool {
    expr.holds(&|node| matches!(node, Node::Limit { gap, .. } if value_at(gap, point) <= 0.0))
}
