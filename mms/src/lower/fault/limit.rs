//! Gives a removable 0/0 its limit.
//!
//! The formula is read along rays that close in on the place: a point, or a line or plane along the
//! axes. If all of them tend to one value, and do so all along the place, that stands in for the
//! formula next to it.

use std::array::from_fn;

use super::enclosure::Evaluator;
use super::extrapolation::{Reading, Stencil};
use super::interval::Interval;
use super::{Fault, FaultKind, Need, admitted, find_fault};
use crate::formula::{Expr, Function, Node, Pair, shape};
use crate::lower::{Graph, Id, Point, Region, centres, inner_parts, variable};

/// The most places in one formula that get a limit.
const MOST_PLACES: usize = 16;
/// A limit must be known to this share of the formula's size nearby. Few digits survive in the
/// second derivative of (1 − cos x)/x².
const TOLERANCE: f64 = 1e-4;
/// Or to this many times its rounding error there.
const ROUNDINGS: f64 = 32.0;
/// The limits along two rays may differ by their own errors, and by this share of the tolerance.
const DISAGREEMENT: f64 = 0.01;

// These are shares of the region's sides.
/// Where a ray starts.
const FARTHEST: f64 = 0.125;
/// The limit stands in as far out as rounding spoils the formula, within these bounds.
const RADII: [f64; 2] = [1e-13, 1e-3];
/// The rays vouch for the formula this close to the place, and the search for the rest.
const VOUCHED: f64 = 1e-5;
/// A ray to 0 ends here. A ray to any other place ends at the least radius, where floats run out.
const NEAREST_TO_ZERO: f64 = 1e-36;

/// What must be the same from every direction.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Agreement {
    Value,
    /// Enough for a level set, away from its zeros.
    Sign,
}

/// The formula with a limit at each removable 0/0 in the region, or else its first fault.
pub(crate) fn with_limits(
    expr: &Expr,
    region: &Region,
    need: Need,
    agreement: Agreement,
) -> Result<Expr, Fault> {
    let Some(first) = find_fault(expr, region, need) else { return Ok(expr.clone()) };
    let (mut mended, mut rest, mut fault) = (expr.clone(), region.clone(), first);
    for _ in 0..MOST_PLACES {
        if !matches!(fault.kind, FaultKind::DivisionByZero | FaultKind::LogOfZero) {
            return Err(fault);
        }
        let mut graph = Graph::folding();
        let root = graph.insert(&mended);
        let mut place = Place::around(fault.point, &graph, root, region);
        let (limit, radius) = match agreement {
            Agreement::Value => place.limit(&mended),
            Agreement::Sign => place.limit(&mended).or_else(|| place.value_of_one_sign(&mended)),
        }
        .ok_or(fault)?;
        if need != Need::Finite {
            let section = |region: Region, &axis: &usize| region.section(axis, place.point[axis]);
            let there = place.across.iter().fold(region.clone(), section);
            with_limits(&limit, &there, need, agreement)?;
        }
        rest = rest.above(&place.gap(radius.max(VOUCHED)));
        mended = Node::Limit { formula: mended, gap: place.gap(radius), limit }.into();
        match find_fault(expr, &rest, need) {
            Some(next) => fault = next,
            None => return Ok(mended),
        }
    }
    Err(first)
}

/// Where a formula cannot be evaluated.
struct Place<'a> {
    region: &'a Region,
    evaluator: Evaluator<'a>,
    root: Id,
    point: Point,
    /// The variables that have one value all over the place, and those that the limit may depend on.
    across: Vec<usize>,
    along: Vec<usize>,
}

/// How a ray comes in. One that bends does so along a parabola, on which x/√t and x² y/(x⁴ + y²)
/// tend to other values than on any straight line.
#[derive(Clone, Copy)]
struct Course {
    direction: Point,
    /// The variable whose distance is the square of the others'.
    bend: Option<usize>,
}

/// The readings on one course, from each of a few points of the place.
struct Ray {
    course: Course,
    readings: Vec<Vec<Reading>>,
}

impl<'a> Place<'a> {
    fn around(point: Point, graph: &'a Graph, root: Id, region: &'a Region) -> Self {
        let point = from_fn(|axis| {
            if point[axis].abs() < RADII[0] * region.width(axis) { 0.0 } else { point[axis] }
        });
        let evaluator = Evaluator::new(graph, &[root]);
        let mut place = Self { region, evaluator, root, point, across: vec![], along: vec![] };
        let varies =
            |&axis: &usize| graph.axes(root) & (1 << axis) != 0 && region.width(axis) > 0.0;
        for axis in (0..4).filter(varies) {
            let mut moved = place.point;
            let step = region.width(axis) * 1e-3 * std::f64::consts::SQRT_2;
            moved[axis] += if moved[axis] + step <= region.sides[axis][1] { step } else { -step };
            if place.is_defined_around(moved) {
                place.across.push(axis);
            } else {
                place.along.push(axis);
                place.point = moved;
            }
        }
        place
    }

    fn is_defined_around(&mut self, point: Point) -> bool {
        let blur = |axis| self.region.blur(axis);
        let sides =
            from_fn(|axis| Interval::new(point[axis] - blur(axis), point[axis] + blur(axis)));
        self.evaluator.bound(sides);
        self.evaluator.range(self.root).is_finite()
    }

    /// Negative within `radius` of the place.
    fn gap(&self, radius: f64) -> Expr {
        let gaps = self.across.iter().map(|&axis| {
            let offset = match self.point[axis] {
                0.0 => variable(axis),
                at => shape::sum(vec![variable(axis), Expr::number(-at)]),
            };
            let radius =
                shortest(radius * self.region.width(axis), 0.3 * radius * self.region.width(axis));
            shape::sum(vec![Node::Call(Function::Abs, offset).into(), Expr::number(-radius)])
        });
        gaps.reduce(|a, b| Node::Pair(Pair::Max, a, b).into()).expect("a limit has a ray")
    }

    /// The distances of the readings, as shares of the sides.
    fn distances(&self) -> Vec<f64> {
        let nearest = self.across.iter().map(|&axis| match self.point[axis] {
            0.0 => NEAREST_TO_ZERO,
            at => RADII[0] * (at.abs() / self.region.width(axis)).max(1.0),
        });
        let nearest = nearest.fold(NEAREST_TO_ZERO, f64::max);
        let halved = |distance: &f64| Some(distance / 2.0).filter(|&next| next >= nearest);
        std::iter::successors(Some(FARTHEST), halved).collect()
    }

    fn on_ray(&self, start: Point, course: Course, distance: f64) -> Point {
        from_fn(|axis| {
            let distance = if course.bend == Some(axis) { distance * distance } else { distance };
            start[axis] + course.direction[axis] * distance * self.region.width(axis)
        })
    }

    /// Courses into every orthant that the box has room for, along no line of symmetry.
    fn courses(&self) -> Vec<Course> {
        const SLOPES: [Point; 3] =
            [[1.0, 0.37, 0.61, 0.23], [0.29, 1.0, 0.17, 0.71], [0.83, 0.67, 1.0, 1.0]];
        let count = self.across.len();
        let straight = SLOPES.iter().take(if count > 1 { 3 } else { count }).map(|it| (it, None));
        let bent = self.across.iter().filter(|_| count > 1).map(|&axis| (&SLOPES[2], Some(axis)));
        let orthants = |(slopes, bend): (&'static Point, _)| {
            (0..1 << count).map(move |signs| {
                let mut direction = [0.0; 4];
                for (bit, &axis) in self.across.iter().enumerate() {
                    direction[axis] =
                        if signs >> bit & 1 == 0 { slopes[bit] } else { -slopes[bit] };
                }
                Course { direction, bend }
            })
        };
        let has_room = |course: &Course| {
            let near = self.on_ray(self.point, Course { bend: None, ..*course }, VOUCHED);
            self.region.nearest(near) == near
        };
        straight.chain(bent).flat_map(orthants).filter(has_room).collect()
    }

    /// The points of the place from which rays are read: a few at large, and then its ends and the
    /// centres of narrow features, where a limit that holds elsewhere is most likely to fail.
    fn starts(&mut self, expr: &Expr, course: Course) -> Vec<Point> {
        let at_share = |share: f64| {
            let mut start = self.point;
            for &axis in &self.along {
                start[axis] = self.region.sides[axis][0] + share * self.region.width(axis);
            }
            self.region.nearest(start)
        };
        if self.along.is_empty() {
            return vec![self.point];
        }
        let mut starts = vec![self.point, at_share(0.31), at_share(0.57), at_share(0.83)];
        let beside = self.on_ray(self.point, course, VOUCHED);
        let mut section = self.region.clone();
        self.across.iter().for_each(|&axis| section.sides[axis] = [beside[axis]; 2]);
        let mut special = centres(&inner_parts([expr]), &section, beside);
        for centre in &mut special {
            self.across.iter().for_each(|&axis| centre[axis] = self.point[axis]);
        }
        special.extend([0.0, 1.0].map(at_share));
        // Those next to another 0/0 are all rounding. That one gets its own limit.
        let mut far = |start: Point| self.read(self.on_ray(start, course, FARTHEST));
        let usual = starts.iter().map(|&start| far(start).noise).fold(0.0, f64::max);
        special.retain(|&start| {
            let Reading { value, noise } = far(start);
            noise <= ROUNDINGS * (usual + ROUNDINGS * f64::EPSILON * value.abs())
        });
        starts.extend(admitted(self.region, special));
        starts
    }

    fn rays(&mut self, expr: &Expr) -> Vec<Ray> {
        let (courses, distances) = (self.courses(), self.distances());
        let starts = courses.first().map_or_else(Vec::new, |&first| self.starts(expr, first));
        let ray = |course| {
            let mut from = |start| {
                let at = |&distance| self.read(self.on_ray(start, course, distance));
                distances.iter().map(at).collect::<Vec<_>>()
            };
            let mut readings: Vec<_> = starts.iter().map(|&start| from(start)).collect();
            // A start may lie outside a curved layer, where the formula need not be real.
            readings.retain(|all| all.iter().any(|reading| reading.value.is_finite()));
            Ray { course, readings }
        };
        courses.into_iter().map(ray).collect()
    }

    fn read(&mut self, point: Point) -> Reading {
        self.evaluator.evaluate(point);
        self.evaluator.bound(point.map(Interval::point));
        Reading {
            value: self.evaluator.value(self.root),
            noise: self.evaluator.range(self.root).width(),
        }
    }

    /// The limit as a formula in the variables along the place, and the radius in which it stands in.
    fn limit(&mut self, expr: &Expr) -> Option<(Expr, f64)> {
        let (rays, distances) = (self.rays(expr), self.distances());
        let starts = rays.first()?.readings.len();
        if starts == 0 || rays.iter().any(|ray| ray.readings.len() != starts) {
            return None;
        }
        let largest = |count: usize, measure: fn(&Reading) -> f64| {
            let far =
                rays.iter().flat_map(|ray| &ray.readings).flat_map(|all| all.iter().take(count));
            far.map(measure).filter(|size| size.is_finite()).fold(0.0, f64::max)
        };
        // The f of a harmonic u is all rounding, and has no size of its own.
        let tolerance = (TOLERANCE * largest(6, |reading| reading.value.abs()))
            .max(ROUNDINGS * largest(3, |reading| reading.noise));
        let stencils: Vec<_> =
            rays.iter().map(|ray| ray.best_stencil(tolerance)).collect::<Option<_>>()?;

        let (first, stencil) = (&rays[0], stencils[0]);
        // At each distance, the most that the formula is seen to differ from its limit, and its most noise.
        let mut worst = vec![Reading { value: 0.0, noise: 0.0 }; distances.len()];
        for (ray, own) in rays.iter().zip(&stencils) {
            for (readings, reference) in ray.readings.iter().zip(&first.readings) {
                let limit = stencil.limit(reference);
                let errors = own.error(readings) + stencil.error(reference);
                if (own.limit(readings) - limit).abs() > 2.0 * errors + DISAGREEMENT * tolerance {
                    return None;
                }
                for (worst, Reading { value, noise }) in worst.iter_mut().zip(readings) {
                    worst.value = worst.value.max((value - limit).abs() - noise);
                    if ray.course.bend.is_none() {
                        worst.noise =
                            worst.noise.max(if noise.is_nan() { f64::INFINITY } else { *noise });
                    }
                }
            }
        }
        // The limit stands in only where it is the better value, and the formula has lost digits.
        let harmless = ROUNDINGS * f64::EPSILON * tolerance / TOLERANCE;
        let spoiled =
            worst.iter().rev().take_while(|worst| worst.noise > worst.value.max(harmless));
        let farthest = distances.get(distances.len() - spoiled.count());
        let radius = farthest.unwrap_or(&0.0).clamp(RADII[0], RADII[1]);
        // A spike that narrows as it grows, as the heat kernel does, tends to 0 at each point beside it.
        let (outside, inside) = worst.split_at(distances.partition_point(|&at| at > radius));
        let height = |part: &[Reading]| part.iter().map(|worst| worst.value).fold(0.0, f64::max);
        if height(inside) > tolerance + height(outside) / 2.0 {
            return None;
        }
        if self.along.is_empty() {
            let readings = &first.readings[0];
            return Some((
                Expr::number(shortest(stencil.limit(readings), stencil.error(readings))),
                radius,
            ));
        }
        let terms = stencil.weights().map(|(index, weight)| {
            let value = self.taken_at(expr, first.course, distances[index]);
            shape::product(vec![Expr::number(weight), value], Vec::new())
        });
        Some((shape::sum(terms.collect()), radius))
    }

    /// A value from close by, if the formula has one sign all around.
    fn value_of_one_sign(&mut self, expr: &Expr) -> Option<(Expr, f64)> {
        let rays = self.rays(expr);
        let close = self.distances().partition_point(|&distance| distance > VOUCHED);
        let values = (rays.iter().flat_map(|ray| &ray.readings))
            .flat_map(|readings| &readings[close..])
            .map(|reading| reading.value)
            .filter(|value| !value.is_nan());
        if !values.clone().all(|value| value < 0.0) && !values.clone().all(|value| value > 0.0) {
            return None;
        }
        let value = self.taken_at(expr, rays.first()?.course, VOUCHED);
        match value.constant() {
            Some(value) => {
                value.is_finite().then(|| Expr::number(shortest(value, value.abs() / 10.0)))
            }
            None => Some(value),
        }
        .map(|value| (value, RADII[0]))
    }

    /// The formula at a distance along a ray.
    fn taken_at(&self, expr: &Expr, course: Course, distance: f64) -> Expr {
        let point = self.on_ray(self.point, course, distance);
        expr.rewrite(&|part| {
            let axis =
                (0..4).find(|&axis| !self.along.contains(&axis) && *part == variable(axis))?;
            Some(Expr::number(point[axis]))
        })
    }
}

impl Ray {
    /// The stencil with the least error from all starts, if any is within the tolerance.
    fn best_stencil(&self, tolerance: f64) -> Option<Stencil> {
        let error =
            |stencil: Stencil| self.readings.iter().map(|all| stencil.error(all)).sum::<f64>();
        let mut good: Vec<_> = Stencil::all(self.readings[0].len())
            .map(|stencil| (error(stencil), stencil))
            .filter(|&(error, _)| error <= tolerance)
            .collect();
        // Errors below rounding are all alike, and then the shortest formula wins.
        let rounding = tolerance / TOLERANCE * f64::EPSILON;
        good.sort_by(|a, b| a.0.max(rounding).total_cmp(&b.0.max(rounding)));
        let holds =
            |stencil: &Stencil| self.readings.iter().all(|all| stencil.holds_to_the_end(all));
        good.into_iter().map(|(_, stencil)| stencil).find(holds)
    }
}

/// The number with the fewest digits within `error` of `value`.
fn shortest(value: f64, error: f64) -> f64 {
    let rounded = (0..16).filter_map(|digits| format!("{value:.digits$e}").parse().ok());
    let is_close = |short: &f64| (short - value).abs() <= error;
    std::iter::once(0.0).chain(rounded).find(is_close).unwrap_or(value)
}
