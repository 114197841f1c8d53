//! Whether a stated formula is the derived one, to within the digits that people type.

use super::data::Datum;
use super::definitions::terms;
use super::samples::{samples, values_at};
use crate::formula::{Expr, Function, Node};
use crate::lower::{Point, Region, value_at};
use crate::model::Model;

/// A difference counts if it exceeds this fraction of the formulas' values...
const OF_VALUE: f64 = 1e-8;
/// ...plus this fraction of the terms that they are made of, which may cancel.
const OF_TERMS: f64 = 1e-12;

pub(super) fn disagree(
    model: &Model,
    datum: Datum,
    [stated, derived]: [&Expr; 2],
    region: &Region,
) -> bool {
    if stated == derived {
        return false;
    }
    let points = samples([stated, derived], region);
    if points.is_empty() {
        return false;
    }
    let [ours, theirs] = values_at([derived, stated], &points);
    // Near a root, the typical size of the formula is a fairer measure than its value.
    let mut sizes: Vec<f64> = ours.iter().map(|value| value.abs()).collect();
    let typical = *sizes.select_nth_unstable_by(ours.len() / 2, f64::total_cmp).1;
    // The terms in the datum's definition, before any of them cancelled.
    let terms = terms(model, datum).unwrap_or_default();

    ours.iter().zip(&theirs).zip(points).any(|((ours, theirs), point)| {
        let excess = (ours - theirs).abs() - OF_VALUE * ours.abs().max(typical);
        let all = || terms.iter().chain([stated, derived]);
        let size = || all().map(|expr| size(expr, point)).sum::<f64>();
        (excess.is_nan() || (excess > f64::MIN_POSITIVE && excess > OF_TERMS * size()))
            && ![stated, derived].iter().any(|expr| is_at_limit(expr, point))
    })
}

/// Whether a limit stands in for the formula here, which is right only at the 0/0 itself.
fn is_at_limit(expr: &Expr, point: Point) -> bool {
    expr.holds(&|node| matches!(node, Node::Limit { gap, .. } if value_at(gap, point) <= 0.0))
}

/// How far rounding may have moved the formula's value.
pub(super) fn rounding(expr: &Expr, point: Point) -> f64 {
    OF_TERMS * size(expr, point)
}

fn size(expr: &Expr, point: Point) -> f64 {
    let size = value_and_size(expr, point).1;
    // A size without bound must not excuse every difference.
    if size.is_finite() { size } else { 0.0 }
}

/// The value, and how far it moves for each unit of relative change in the numbers that make it.
fn value_and_size(expr: &Expr, point: Point) -> (f64, f64) {
    let of = |expr: &Expr| value_and_size(expr, point);
    let product = |factors: &[Expr]| {
        let times = |(a, da): (f64, f64), (b, db): (f64, f64)| (a * b, da * b.abs() + a.abs() * db);
        factors.iter().map(of).fold((1.0, 0.0), times)
    };
    let (value, inherited) = match expr.node() {
        Node::Number(_)
        | Node::Pi
        | Node::Coordinate(_)
        | Node::Time
        | Node::Unknown
        | Node::Parameter { .. } => (value_at(expr, point), 0.0),
        Node::Limit { formula, gap, limit } => {
            of(if value_at(gap, point) <= 0.0 { limit } else { formula })
        }
        Node::Pair(pair, a, b) => {
            let (a, b) = (of(a), of(b));
            let (value, by_a) = carried(|a| pair.apply(a, b.0), a);
            (value, by_a + carried(|b| pair.apply(a.0, b), b).1)
        }
        Node::Negate(inner) => {
            let (value, size) = of(inner);
            (-value, size)
        }
        Node::Sum(terms) => terms.iter().map(of).fold((0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1)),
        Node::Product { numerator, denominator } => {
            let ((a, da), (b, db)) = (product(numerator), product(denominator));
            (a / b, (da + (a / b).abs() * db) / b.abs())
        }
        Node::Power { base, exponent } => {
            let (base, exponent) = (of(base), of(exponent).0);
            carried(|base| libm::pow(base, exponent), base)
        }
        Node::Call(function, argument) => carried(|z| Function::apply(*function, z), of(argument)),
    };
    (value, inherited.max(value.abs()))
}

/// `function` of a value, and that value's size carried through it.
fn carried(function: impl Fn(f64) -> f64, (argument, size): (f64, f64)) -> (f64, f64) {
    let value = function(argument);
    let moved = |sign: f64| (function(argument + sign * OF_TERMS * size) - value).abs() / OF_TERMS;
    // One side may lie outside the function's domain, and `max` skips its NaN.
    (value, moved(1.0).max(moved(-1.0)))
}
