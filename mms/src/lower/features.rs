//! Where a formula may have a feature too narrow for evenly spread points.
//!
//! A bump such as `exp(-1e12 (x - 0.4)^2)` sits where some smooth inner part of its formula is least.

use super::{Point, Region, value_at, variable};
use crate::formula::{Expr, Node};

/// An inner part of a formula with more nodes than this is searched through its own parts.
const MOST_NODES: usize = 40;
/// The most parts that [`centres`] follows.
const MOST_CENTRES: usize = 8;

pub(crate) fn names(expr: &Expr, axis: usize) -> bool {
    let variable = variable(axis);
    expr.holds(&|node| node == variable.node())
}

/// The small arguments, bases and divisors of the formulas, innermost first.
pub(crate) fn inner_parts<'a>(formulas: impl IntoIterator<Item = &'a Expr>) -> Vec<&'a Expr> {
    /// Returns the number of nodes.
    fn gather<'a>(expr: &'a Expr, parts: &mut Vec<&'a Expr>) -> usize {
        let first_part = match expr.node() {
            Node::Call(..) | Node::Power { .. } => 0,
            Node::Product { numerator, .. } => numerator.len(),
            _ => usize::MAX,
        };
        let mut total = 1;
        for (index, child) in expr.children().enumerate() {
            let nodes = gather(child, parts);
            if index >= first_part && (2..=MOST_NODES).contains(&nodes) {
                parts.push(child);
            }
            total += nodes;
        }
        total
    }
    let mut parts = Vec::new();
    formulas.into_iter().for_each(|formula| _ = gather(formula, &mut parts));
    parts
}

/// Where `|part|` is least on the line through `point`, by zooming in on the best of a few samples.
pub(crate) fn least_along(part: &Expr, axis: usize, mut point: Point, ends: [f64; 2]) -> f64 {
    const STEPS: u32 = 16;
    let [mut low, mut high] = ends;
    let mut best = low;
    for _ in 0..15 {
        let step = (high - low) / f64::from(STEPS);
        let mut least = f64::INFINITY;
        for at in (0..=STEPS).map(|i| (low + f64::from(i) * step).min(high)) {
            point[axis] = at;
            let size = value_at(part, point).abs();
            if size < least {
                (least, best) = (size, at);
            }
        }
        (low, high) = (low.max(best - step), high.min(best + step));
    }
    best
}

/// For each of a few distinct parts, a point of the region's box at which it is least. Each search
/// goes on from the last, so that a bump in x times a bump in y is found too.
pub(crate) fn centres(parts: &[&Expr], region: &Region, mut point: Point) -> Vec<Point> {
    let (mut followed, mut centres) = (Vec::new(), Vec::new());
    for part in parts {
        let axes = (0..4).filter(|&axis| region.width(axis) > 0.0 && names(part, axis));
        if followed.len() == MOST_CENTRES {
            break;
        } else if followed.contains(&part) || axes.clone().next().is_none() {
            continue;
        }
        followed.push(part);
        axes.for_each(|axis| point[axis] = least_along(part, axis, point, region.sides[axis]));
        if !centres.contains(&point) {
            centres.push(point);
        }
    }
    centres
}
