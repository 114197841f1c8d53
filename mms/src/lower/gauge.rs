//! How far rounding may have moved a formula's value.

use super::{Graph, Id, Op, Point};
use crate::formula::Expr;

/// The relative error that is allowed in each number and each operation: some thousands of roundings.
const ALLOWED: f64 = 1e-12;

pub(crate) struct Gauge {
    graph: Graph,
    roots: Vec<Id>,
    /// For each operation, its value and its error at the last point.
    readings: Vec<(f64, f64)>,
}

impl Gauge {
    pub(crate) fn new<'a>(formulas: impl IntoIterator<Item = &'a Expr>) -> Self {
        // Constants are not folded, since they may cancel too.
        let mut graph = Graph::symbolic();
        let roots = formulas.into_iter().map(|formula| graph.insert(formula)).collect();
        Self { graph, roots, readings: Vec::new() }
    }

    /// A bound on each formula's error. It is infinite if any part overflows or is undefined.
    pub(crate) fn errors(&mut self, point: Point) -> impl Iterator<Item = f64> {
        self.readings.clear();
        for (_, op) in self.graph.iter() {
            let reading = self.read(op, point);
            self.readings.push(reading);
        }
        self.roots.iter().map(|root| self.readings[root.index()].1)
    }

    /// Moves each operand by its error, and adds up what that does.
    fn read(&self, op: Op, point: Point) -> (f64, f64) {
        let of = |id: Id| self.readings[id.index()];
        let moved = |operand: Option<Id>, by: f64| {
            let value = |id| of(id).0 + if Some(id) == operand { by } else { 0.0 };
            match op {
                Op::IntegerPower(base, exponent) => value(base).powi(exponent),
                _ => self.graph.evaluate(op, point, value),
            }
        };
        if let Op::Choose { gap, within, beyond } = op {
            return of(if of(gap).0 <= 0.0 { within } else { beyond });
        }
        let value = moved(None, 0.0);
        if !value.is_finite() || op.operands().any(|operand| of(operand).1 == f64::INFINITY) {
            return (value, f64::INFINITY);
        }
        // One side may lie outside a function's domain, and `max` skips its NaN.
        let change = |operand: Id| {
            let sides = [-1.0, 1.0].map(|sign| moved(Some(operand), sign * of(operand).1));
            sides.iter().map(|side| (side - value).abs()).fold(0.0, f64::max)
        };
        let inherited: f64 = op.operands().map(change).sum();
        (value, inherited.max(ALLOWED * value.abs()).max(f64::MIN_POSITIVE))
    }
}
