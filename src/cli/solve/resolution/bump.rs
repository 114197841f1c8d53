//! Tells from a datum's values whether a point is on a bump too narrow for the grid.
//!
//! A bump is narrow if the datum has done nearly all its falling, on both sides, within about one
//! cell. A smooth peak has then done a quarter of what it does in two cells, and a kink half. A step
//! falls on one side only, and no grid steps over it.

use super::Point;
use super::data::Datum;
use crate::solver::Problem;

/// The widest reach, in cells. It is in step with no period that the grid is.
const REACH: f64 = 1.27;
/// The part of the fall over two reaches that a narrow bump makes in one.
const NEARLY_ALL: f64 = 0.75;
/// At an edge of its region there is one side to go by. Over 2 and 4 reaches, the fall must then
/// be the same to within these parts, which a parabola or a fourth root is not.
const LEVEL: [f64; 2] = [0.1, 0.2];
/// As a part of the whole domain or run. What is narrower is a point, such as H(t) at t = 0.
pub(super) const FINEST: f64 = 1e-13;

#[derive(Clone, Copy)]
pub(super) struct Bump {
    pub point: Point,
    pub axis: usize,
    /// Negative for a dip.
    pub height: f64,
    /// At half its height.
    pub width: f64,
}

/// A datum on a grid.
pub(super) struct Probe<'a> {
    pub datum: &'a Datum,
    pub problem: &'a Problem,
    /// The variables that the datum varies along.
    pub axes: Vec<usize>,
    pub cell: Point,
    /// The size of the domain or the run along each variable.
    pub span: Point,
    /// A bump that is no higher is too faint to matter.
    pub slack: Point,
    /// The datum's median.
    pub usual: f64,
}

fn moved(mut point: Point, axis: usize, by: f64) -> Point {
    point[axis] += by;
    point
}

impl Probe<'_> {
    pub fn at(&self, point: Point) -> Option<f64> {
        self.datum.at(self.problem, point)
    }

    /// The bump through a point along an axis, unless it is only the tip of something wide, as a
    /// short chord of a disc is.
    pub fn bump(&self, point: Point, axis: usize) -> Option<Bump> {
        let (bump, own) = (self.along(point, axis)?, self.at(point)?);
        let mut around = Vec::new();
        for reaches in [1.0, 2.0, 4.0] {
            let mut ring = vec![point];
            for &other in self.axes.iter().filter(|&&other| other != axis) {
                let by = [0.0, -1.0, 1.0].map(|side| side * reaches * REACH * self.cell[other]);
                ring = ring.into_iter().flat_map(|at| by.map(|by| moved(at, other, by))).collect();
            }
            around.extend_from_slice(&ring[1..]);
        }
        let is_wide = |&near: &Point| {
            self.at(near).is_some_and(|value| (own - value) / bump.height < 0.5)
                && self.along(near, axis).is_none()
        };
        (!around.iter().any(is_wide)).then_some(bump)
    }

    /// Tries ever shorter reaches, since a fast wave may look flat at any one of them.
    fn along(&self, point: Point, axis: usize) -> Option<Bump> {
        let (own, mut reach, mut found) = (self.at(point)?, REACH * self.cell[axis], None);
        while reach > FINEST * self.span[axis] {
            let fall = |reaches: f64| Some(own - self.at(moved(point, axis, reaches * reach))?);
            let sides = [-1.0, 1.0].map(|side| Some([fall(side)?, fall(2.0 * side)?]));
            let height = match sides {
                [Some(before), Some(after)] => between(before, after),
                [Some(falls), None] => self.beside_edge(point, axis, -reach, falls),
                [None, Some(falls)] => self.beside_edge(point, axis, reach, falls),
                [None, None] => None,
            };
            if let Some(height) = height.filter(|height| height.abs() > self.slack[axis]) {
                found = Some((height, reach));
            }
            let is_flat =
                |side: &Option<[f64; 2]>| side.is_some_and(|it| it[0].abs() <= self.slack[axis]);
            if sides.iter().any(Option::is_some)
                && sides.iter().all(|it| it.is_none() || is_flat(it))
            {
                break;
            }
            reach *= 0.5;
        }
        let (height, reach) = found?;
        let is_on = |at| self.at(at).is_some_and(|value| (own - value) / height < 0.5);
        let [low, high] = [-reach, reach].map(|by| bisect(point, axis, by, is_on));
        let (point, width) = (moved(point, axis, 0.5 * (low + high) - point[axis]), high - low);
        (width > FINEST * self.span[axis]).then_some(Bump { point, axis, height, width })
    }

    /// The height of a bump with one side, which falls by these amounts over `reach` and twice that.
    fn beside_edge(
        &self,
        point: Point,
        axis: usize,
        reach: f64,
        [near, far]: [f64; 2],
    ) -> Option<f64> {
        let own = self.at(point)?;
        let farthest = own - self.at(moved(point, axis, 4.0 * reach))?;
        let is_level =
            [far, farthest].iter().zip(LEVEL).all(|(it, part)| (it / near - 1.0).abs() < part);
        // What is left between the edge and a wide pulse is no pulse of its own.
        let is_gap = (own - self.usual).abs() < (own - near - self.usual).abs();
        (is_level && !is_gap).then_some(near)
    }
}

/// The height of a bump that falls by these amounts over one and two reaches, on each side.
fn between(before: [f64; 2], after: [f64; 2]) -> Option<f64> {
    let lesser = |a: f64, b: f64| {
        if (a < 0.0) != (b < 0.0) {
            0.0
        } else if a.abs() < b.abs() {
            a
        } else {
            b
        }
    };
    // It may stand on a slope.
    let slope = lesser(before[1] - before[0], after[0] - after[1]);
    let sides =
        [(before, -slope), (after, slope)].map(|([near, far], by)| [near + by, far + 2.0 * by]);
    let is_narrow = sides.iter().all(|[near, far]| NEARLY_ALL * far / near < 1.0);
    is_narrow.then(|| lesser(sides[0][0], sides[1][0]))
}

/// The coordinate at which points stop passing, on the way from `point` along an axis.
pub(super) fn bisect(point: Point, axis: usize, by: f64, passes: impl Fn(Point) -> bool) -> f64 {
    let mut ends = [point, moved(point, axis, by)];
    for _ in 0..16 {
        let middle = moved(ends[0], axis, 0.5 * (ends[1][axis] - ends[0][axis]));
        ends[usize::from(!passes(middle))] = middle;
    }
    ends[0][axis]
}
