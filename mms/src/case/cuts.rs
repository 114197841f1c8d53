//! Refuses a formula that jumps where one of its angles goes from π to −π.

use super::Case;
use super::samples::crossings;
use super::typed::Formula;
use crate::Error;
use crate::formula::{Expr, Node, Pair, shape};
use crate::lower::{Gauge, Point, Region, value_at};

/// A jump counts if it exceeds this share of the formula's size along the cut.
const LEAST_JUMP: f64 = 1e-8;
/// The most distinct angles in one formula whose cuts are followed.
const MOST_ANGLES: usize = 32;

impl Case {
    pub(super) fn require_no_cut(
        &self,
        name: &str,
        expr: &Expr,
        region: &Region,
        source: &Formula,
    ) -> Result<(), Error> {
        let mut angles = Vec::new();
        gather_angles(expr, &mut angles);
        let Some(point) = angles.into_iter().find_map(|angle| find_jump(expr, angle, region))
        else {
            return Ok(());
        };
        let rough = |at: f64| format!("{at:.3}").parse::<f64>().map_or(at, |rough| rough + 0.0);
        Err(source
            .error(format!("{name} jumps{}", self.describe_point(expr, point.map(rough))))
            .with_help("an angle goes from π to −π there, so use it only as in sin(n θ) or cos(n θ), with a whole n"))
    }
}

/// The y and x of each `atan2`.
fn gather_angles<'a>(expr: &'a Expr, angles: &mut Vec<[&'a Expr; 2]>) {
    if let Node::Pair(Pair::Atan2, y, x) = expr.node()
        && angles.len() < MOST_ANGLES
        && !angles.contains(&[y, x])
    {
        angles.push([y, x]);
    }
    expr.children().for_each(|child| gather_angles(child, angles));
}

fn find_jump(expr: &Expr, [y, x]: [&Expr; 2], region: &Region) -> Option<Point> {
    let is_on_cut = |sides: &[Point; 2]| {
        let is_inside = |point| region.bounds.iter().all(|bound| value_at(bound, point) <= 0.0);
        sides.iter().all(|&point| value_at(x, point) < 0.0 && is_inside(point))
    };
    let on_cut = crossings(&shape::negate(y.clone()), region).into_iter().filter(is_on_cut);
    let on_cut: Vec<_> = on_cut.take(64).collect();
    // On the cut itself a formula such as sin θ is 0, so its size is taken a little way off too.
    let aside = |point: Point| {
        std::array::from_fn(|axis| point[axis] + 1e-3 * region.width(axis) / (1 + axis) as f64)
    };
    let sizes = on_cut.iter().flat_map(|&[above, _]| [above, aside(above)]);
    let size = sizes.map(|point| value_at(expr, point).abs()).fold(0.0, f64::max);
    // A formula whose terms cancel, as in the y derivative of r cos θ, has only its rounding.
    let mut gauge = Gauge::new([expr]);
    let errors = on_cut.iter().map(|&[above, _]| gauge.errors(aside(above)).sum::<f64>());
    let noise = errors.filter(|error| error.is_finite()).fold(0.0, f64::max);
    let jumps = |&[above, below]: &[Point; 2]| {
        (value_at(expr, above) - value_at(expr, below)).abs() > LEAST_JUMP * size + noise
    };
    on_cut.into_iter().find(jumps).map(|[above, _]| above)
}
