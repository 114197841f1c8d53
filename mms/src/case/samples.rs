//! The points at which two formulas are compared.
//!
//! Evenly spread points would miss a narrow bump. But a bump such as `exp(-1e12 (x - 0.4)^2)` sits
//! where some smooth inner part of its formula is least, so those places are found and sampled too.

use super::layout::Region;
use crate::formula::{Axis, Expr, Node};

/// By the number of axes that vary: the even points, and the most features, on each of them.
const EVEN_POINTS: [usize; 4] = [1, 256, 24, 10];
const MOST_FEATURES: [usize; 4] = [0, 256, 24, 6];
/// An inner part of a formula with more nodes than this is searched through its own parts.
const MOST_NODES: usize = 40;
/// Its multiples fall in step with no period.
const GOLDEN: f64 = 0.618_033_988_749_895;

/// The x, y and z of each point.
pub(super) fn samples(formulas: [&Expr; 2], region: Region) -> [Vec<f64>; 3] {
    let varies = |axis: Axis| {
        let [low, high] = region[axis as usize];
        low < high && formulas.iter().any(|formula| formula.depends_on(axis))
    };
    let axes: Vec<Axis> = Axis::ALL.into_iter().filter(|&axis| varies(axis)).collect();
    let mut parts = Vec::new();
    for formula in formulas {
        gather_parts(formula, &mut parts);
    }

    let inside = region.map(|[low, high]| low + GOLDEN * (high - low));
    let mut coarse = inside.map(|coordinate| vec![coordinate]);
    let mut close: [Vec<f64>; 3] = Default::default();
    for &axis in &axes {
        let [low, high] = region[axis as usize];
        let mut features = vec![low, high];
        for part in parts.iter().filter(|part| part.depends_on(axis)) {
            if features.len() >= 2 + MOST_FEATURES[axes.len()] {
                break;
            }
            let least = least_along(part, axis, inside, [low, high]);
            if features.iter().all(|known| (known - least).abs() > 1e-12 * (high - low)) {
                features.push(least);
            }
        }
        // A bump may vanish at its own centre, so close in on that from both sides.
        let offsets =
            (2..22).flat_map(|k| [-1.0, 1.0].map(|side| side * (high - low) / 4_f64.powi(k)));
        close[axis as usize] = (offsets
            .flat_map(|offset| features.iter().map(move |at| at + offset)))
        .filter(|at| (low..=high).contains(at))
        .collect();
        let count = EVEN_POINTS[axes.len()];
        let even = (0..count).map(|i| (i as f64 + (i as f64 * GOLDEN).fract()) / count as f64);
        coarse[axis as usize] =
            even.map(|part| low + part * (high - low)).chain(features).collect();
    }

    let mut points: [Vec<f64>; 3] = Default::default();
    push_grid(&mut points, coarse.each_ref());
    for axis in 0..3 {
        let mut grid = coarse.each_ref();
        grid[axis] = &close[axis];
        push_grid(&mut points, grid);
    }
    points
}

fn push_grid(points: &mut [Vec<f64>; 3], [xs, ys, zs]: [&Vec<f64>; 3]) {
    for &x in xs {
        for &y in ys {
            for &z in zs {
                points.iter_mut().zip([x, y, z]).for_each(|(list, value)| list.push(value));
            }
        }
    }
}

/// Collects the small arguments, bases and divisors of `expr`, and returns its number of nodes.
fn gather_parts<'a>(expr: &'a Expr, parts: &mut Vec<&'a Expr>) -> usize {
    let first_part = match expr.node() {
        Node::Call(..) | Node::Power { .. } => 0,
        Node::Product { numerator, .. } => numerator.len(),
        _ => usize::MAX,
    };
    let mut total = 1;
    for (index, child) in expr.children().enumerate() {
        let nodes = gather_parts(child, parts);
        if index >= first_part && (2..=MOST_NODES).contains(&nodes) {
            parts.push(child);
        }
        total += nodes;
    }
    total
}

/// Where `|part|` is least on the line through `point`, by zooming in on the best of a few samples.
fn least_along(part: &Expr, axis: Axis, mut point: [f64; 3], ends: [f64; 2]) -> f64 {
    const STEPS: u32 = 16;
    let [mut low, mut high] = ends;
    let mut best = low;
    for _ in 0..15 {
        let step = (high - low) / f64::from(STEPS);
        let mut least = f64::INFINITY;
        for at in (0..=STEPS).map(|i| (low + f64::from(i) * step).min(high)) {
            point[axis as usize] = at;
            let size = part.value_at(point).abs();
            if size < least {
                (least, best) = (size, at);
            }
        }
        (low, high) = (low.max(best - step), high.min(best + step));
    }
    best
}
