//! Branch and bound for a datum's narrow bumps, with interval arithmetic.
//!
//! A box is cleared if the datum is nowhere steep in it, or if it is within one cell and its corners
//! show all the values that it holds. Any other box is halved, and the half that may hide more is
//! followed first. The bounds only lead the way: a bump is reported from values alone.

use std::array::from_fn;
use std::collections::BinaryHeap;

use super::bump::{Bump, FINEST, Probe, bisect};
use super::data::Datum;
use super::{Point, Sides};
use crate::solver::Problem;
use crate::solver::second_grid::Edge;

/// The boxes that one datum's search may bound. The largest go first.
const MOST_BOXES: usize = 4096;
const SAMPLES: usize = 256;
/// A datum is gentle if it takes this part of the domain or the run to cross its whole range. What
/// that slope can hide between two nodes is of second order, as the scheme's own error is.
const GENTLE: f64 = 1.0 / 30.0;
/// However coarse the grid, a change of this part of the range in one cell is steep.
const STEEP: f64 = 0.25;
/// Changes below this part of a datum's size may be rounding.
const ROUNDING: f64 = 1e-12;
/// A bump must be this many times higher than the bounds on one value's rounding.
const NOISE: f64 = 16.0;

type Bounds<'a> = &'a mut dyn FnMut(Sides) -> ([f64; 2], [[f64; 2]; 4]);

/// A box that is not cleared.
struct Open {
    sides: Sides,
    split: usize,
    /// How far its bounds reach beyond the values at its corners.
    hidden: f64,
}

struct Search<'a, 'b> {
    probe: Probe<'a>,
    bounds: Bounds<'b>,
    /// Whether a box may hold a point at which the datum applies.
    overlaps: &'b mut dyn FnMut(Sides) -> bool,
    /// The least and the greatest value seen.
    seen: [f64; 2],
    boxes: usize,
    /// The highest along each variable.
    bumps: [Option<Bump>; 4],
    edges: Vec<Edge>,
}

/// The narrow bumps and the edges of a datum, when `counts` cells and steps fill the `whole` box.
pub(super) fn run(
    datum: &Datum,
    problem: &Problem,
    whole: Sides,
    counts: [usize; 4],
) -> (Vec<Bump>, Vec<Edge>) {
    let varies = |&axis: &usize| {
        width(datum.sides, axis) > 0.0 && (datum.names(axis) || datum.is_fenced() && axis < 3)
    };
    let span = from_fn(|axis| width(whole, axis));
    let (axes, cell) =
        ((0..4).filter(varies).collect(), from_fn(|axis| span[axis] / counts[axis] as f64));
    let mut probe = Probe { datum, problem, axes, cell, span, slack: [0.0; 4], usual: 0.0 };
    let steps = [5_f64.sqrt().midpoint(1.0), 2_f64.sqrt(), 3_f64.sqrt(), 7_f64.sqrt()];
    let spread = |index: usize| {
        from_fn(|axis| {
            datum.sides[axis][0] + (index as f64 * steps[axis]).fract() * width(datum.sides, axis)
        })
    };
    let mut samples: Vec<f64> = (1..=SAMPLES).filter_map(|index| probe.at(spread(index))).collect();
    samples.sort_by(f64::total_cmp);
    probe.usual = samples.get(samples.len() / 2).copied().unwrap_or(0.0);

    let [outside, inside] = datum.fences.each_ref().map(|it| it.as_ref().unwrap_or(&datum.formula));
    datum.formula.with_enclosure(|bounds| {
        outside.with_enclosure(|outside| {
            inside.with_enclosure(|inside| {
                let overlaps = &mut |sides| {
                    !(datum.fences[0].is_some() && outside(sides).0[1] < 0.0
                        || datum.fences[1].is_some() && inside(sides).0[0] > 0.0)
                };
                let (seen, bumps, edges) = ([f64::MAX, f64::MIN], [None; 4], Vec::new());
                let mut search = Search { probe, bounds, overlaps, seen, boxes: 0, bumps, edges };
                samples.into_iter().for_each(|value| search.see(value));
                search.run();
                (search.bumps.into_iter().flatten().collect(), search.edges)
            })
        })
    })
}

fn width(sides: Sides, axis: usize) -> f64 {
    sides[axis][1] - sides[axis][0]
}

impl Search<'_, '_> {
    fn see(&mut self, value: f64) {
        let [low, high] = [self.seen[0].min(value), self.seen[1].max(value)];
        let Probe { slack, cell, span, .. } = &mut self.probe;
        let part = |axis: usize| (cell[axis] / (GENTLE * span[axis])).min(STEEP);
        *slack = from_fn(|axis| (high - low) * part(axis) + ROUNDING * high.max(-low));
        self.seen = [low, high];
    }

    fn run(&mut self) {
        let (mut waiting, mut order) = (Vec::new(), BinaryHeap::new());
        let mut next = self.examine(self.probe.datum.sides);
        while let Some(Open { sides, split, .. }) = next {
            let (middle, mut halves) = (sides[split][0].midpoint(sides[split][1]), [sides; 2]);
            (halves[0][split][1], halves[1][split][0]) = (middle, middle);
            let mut open: Vec<Open> = halves.into_iter().flat_map(|it| self.examine(it)).collect();
            open.sort_by(|one, other| one.hidden.total_cmp(&other.hidden));
            next = open.pop();
            if let Some(other) = open.pop() {
                let size = width(other.sides, other.split) / self.probe.span[other.split];
                // One whose corners show all that it holds can still hide a pulse beside a step.
                let promise =
                    if other.hidden > self.probe.slack[other.split] { 1.0 } else { 1.0 / 16.0 };
                order.push(((size * promise).to_bits(), waiting.len()));
                waiting.push(Some(other));
            }
            if next.is_none() {
                // One that looked high may have been the foot of something else.
                let slack = self.probe.slack;
                self.bumps = self.bumps.map(|it| it.filter(|it| it.height.abs() > slack[it.axis]));
                if self.boxes < MOST_BOXES && self.bumps.iter().all(Option::is_none) {
                    next = order.pop().and_then(|(_, index)| waiting[index].take());
                }
            }
        }
    }

    /// The least and the greatest value at a box's corners, with their places.
    fn corners(&self, sides: Sides) -> Option<[(f64, Point); 2]> {
        let axes = &self.probe.axes;
        let corner = |index: usize| {
            let mut point = sides.map(|[low, _]| low);
            axes.iter()
                .enumerate()
                .for_each(|(bit, &axis)| point[axis] = sides[axis][index >> bit & 1]);
            Some((self.probe.at(point)?, point))
        };
        let mut corners: Vec<_> = (0..1 << axes.len()).filter_map(corner).collect();
        corners.sort_by(|one, other| one.0.total_cmp(&other.0));
        Some([*corners.first()?, *corners.last()?])
    }

    fn examine(&mut self, sides: Sides) -> Option<Open> {
        self.boxes += 1;
        if !(self.overlaps)(sides) {
            return None;
        }
        let (mut range, slopes) = (self.bounds)(sides);
        let mut slopes = slopes
            .map(|[low, high]| if (low + high).is_nan() { f64::INFINITY } else { high.max(-low) });
        if self.probe.datum.logarithmic {
            slopes = slopes.map(|slope| slope / range[0].max(f64::MIN_POSITIVE));
            range = range.map(f64::ln);
        }
        let corners = self.corners(sides);
        let Probe { cell, span, slack, ref axes, datum, .. } = self.probe;
        let changes = |axis: usize, over: f64| slopes[axis] * over > slack[axis];
        let steep: Vec<usize> =
            axes.iter().copied().filter(|&axis| changes(axis, cell[axis])).collect();
        let least_slack = steep.iter().map(|&axis| slack[axis]).min_by(f64::total_cmp)?;
        let cells = |axis: usize| width(sides, axis) / cell[axis];
        let matters = |&&axis: &&usize| {
            let is_wide =
                cells(axis) > 1.0 && (datum.is_fenced() || changes(axis, width(sides, axis)));
            let is_splittable = width(sides, axis) > FINEST * span[axis].max(sides[axis][0].abs());
            (is_wide || steep.contains(&axis)) && is_splittable
        };
        let split = *axes
            .iter()
            .filter(matters)
            .max_by(|&&one, &&other| cells(one).total_cmp(&cells(other)))?;
        let hidden = match corners {
            Some([low, high]) if !(range[0] + range[1]).is_nan() => {
                (low.0 - range[0]).max(range[1] - high.0)
            }
            _ => f64::INFINITY,
        };
        if cells(split) > 1.0 {
            corners.into_iter().flatten().for_each(|(value, _)| self.see(value));
            return Some(Open { sides, split, hidden });
        }
        let corners = corners?;
        for (&axis, (_, point)) in steep.iter().flat_map(|axis| corners.map(|it| (axis, it))) {
            let highest = self.bumps[axis].map_or(0.0, |old| old.height.abs());
            if let Some(bump) = self.probe.bump(point, axis)
                && bump.height.abs() > highest.max(self.noise(bump.point))
            {
                self.bumps[axis] = Some(bump);
            }
        }
        if hidden > least_slack {
            return Some(Open { sides, split, hidden });
        }
        if let [axis] = steep[..]
            && corners[1].0 - corners[0].0 > self.noise(corners[0].1).min(self.noise(corners[1].1))
        {
            self.note_edge(corners[0].1, axis, sides[axis]);
        }
        None
    }

    /// What rounding may do to the datum at a point. One whose terms cancel is all noise.
    fn noise(&mut self, point: Point) -> f64 {
        let [low, high] = (self.bounds)(point.map(|at| [at; 2])).0;
        NOISE * if self.probe.datum.logarithmic { (high / low).ln() } else { high - low }
    }

    /// Notes where the datum jumps on the line through a point, if it does so within `side`.
    fn note_edge(&mut self, mut point: Point, axis: usize, side: [f64; 2]) -> Option<()> {
        let (probe, cell) = (&self.probe, self.probe.cell[axis]);
        point[axis] = side[0];
        let value =
            |at: f64| probe.at(from_fn(|other| if other == axis { at } else { point[other] }));
        let (before, rise) = (value(side[0])?, value(side[1])? - value(side[0])?);
        let is_before = |at| probe.at(at).is_some_and(|value| (value - before) / rise < 0.5);
        let at = bisect(point, axis, side[1] - side[0], is_before);
        let over = |reach: f64| Some((value(at + reach)? - value(at - reach)?).abs());
        let jumps = over(0.25 * cell)? > probe.slack[axis].max(0.5 * over(cell)?);
        if jumps && !self.edges.iter().any(|it| it.axis == axis && (it.at - at).abs() < cell) {
            self.edges.push(Edge { axis, at });
        }
        Some(())
    }
}
