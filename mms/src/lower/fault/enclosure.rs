//! Values and bounds for the operations of a graph, at a point or over a box.

use std::array::from_fn;
use std::f64::consts::{FRAC_2_SQRT_PI, PI, TAU};

use super::interval::Interval;
use crate::formula::{Expr, Function, Pair};
use crate::lower::{Graph, Id, Op, Point, TIME};

/// A box in x, y, z and t.
pub(super) type Sides = [Interval; 4];

/// Bounds on a formula over a box: `[low, high]` for its value, and for its slopes along x, y, z and t.
type Bounds = ([f64; 2], [[f64; 2]; 4]);

impl Expr {
    /// Lends `work` a function that bounds the formula over any box, given as `[low, high]` for x, y,
    /// z and t. The bounds allow for rounding, and may be infinite or NaN.
    #[doc(hidden)]
    pub fn with_enclosure<T>(
        &self,
        work: impl FnOnce(&mut dyn FnMut([[f64; 2]; 4]) -> Bounds) -> T,
    ) -> T {
        let mut graph = Graph::folding();
        let root = graph.insert(self);
        let mut evaluator = Evaluator::new(&graph, &[root]);
        let ends = |range: Interval| [range.low, range.high];
        work(&mut |sides| {
            evaluator.bound_tightly(sides.map(|[low, high]| Interval::new(low, high)));
            (ends(evaluator.range(root)), evaluator.gradient(root).map(ends))
        })
    }
}

/// Evaluates the operations that some roots need. Its tables hold the latest results.
pub(super) struct Evaluator<'a> {
    graph: &'a Graph,
    ops: Vec<(Id, Op)>,
    values: Vec<f64>,
    ranges: Vec<Interval>,
    at_centre: Vec<Interval>,
    gradients: Vec<[Interval; 4]>,
}

impl<'a> Evaluator<'a> {
    pub(super) fn new(graph: &'a Graph, roots: &[Id]) -> Self {
        let uses = graph.uses(roots);
        Self {
            graph,
            ops: graph.iter().filter(|(id, _)| uses[id.index()] > 0).collect(),
            values: vec![0.0; graph.len()],
            ranges: vec![Interval::ZERO; graph.len()],
            at_centre: Vec::new(),
            gradients: Vec::new(),
        }
    }

    /// The number of operations in one evaluation.
    pub(super) fn cost(&self) -> usize {
        self.ops.len()
    }

    pub(super) fn value(&self, id: Id) -> f64 {
        self.values[id.index()]
    }

    pub(super) fn range(&self, id: Id) -> Interval {
        self.ranges[id.index()]
    }

    /// Bounds at the centre of the region last given to `bound_tightly`.
    pub(super) fn at_centre(&self, id: Id) -> Interval {
        self.at_centre[id.index()]
    }

    /// Bounds on the derivatives over the region last given to `bound_tightly`.
    pub(super) fn gradient(&self, id: Id) -> [Interval; 4] {
        self.gradients[id.index()]
    }

    pub(super) fn evaluate(&mut self, point: Point) {
        for &(id, op) in &self.ops {
            self.values[id.index()] = self.graph.evaluate(op, point, |id| self.value(id));
        }
    }

    /// Plain interval arithmetic, whose excess is proportional to the region's width.
    pub(super) fn bound(&mut self, region: Sides) {
        for &(id, op) in &self.ops {
            self.ranges[id.index()] = self.range_of(op, region);
        }
    }

    /// As `bound`, next to the point last evaluated, with each step held where it is there. Free, the
    /// steps in a normal at a corner could make its length seem to be 0.
    pub(super) fn bound_beside(&mut self, region: Sides) {
        for &(id, op) in &self.ops {
            self.ranges[id.index()] = match op {
                Op::Call(Function::Sign, _) => Interval::point(self.value(id)),
                _ => self.range_of(op, region),
            };
        }
    }

    /// Also applies the mean value theorem to each operation, which makes the excess quadratic.
    pub(super) fn bound_tightly(&mut self, region: Sides) {
        let centre = region.map(|side| Interval::point(side.middle()));
        let offsets: Sides = from_fn(|axis| region[axis] - centre[axis]);
        self.bound(centre);
        self.at_centre.clone_from(&self.ranges);
        self.gradients.resize(self.graph.len(), [Interval::ZERO; 4]);
        for &(id, op) in &self.ops {
            let mut range = self.range_of(op, region);
            if matches!(op, Op::Pair(Pair::Atan2, ..))
                && range.high > PI
                && self.at_centre(id).high < 0.0
            {
                range = range - Interval::point(TAU);
            }
            let mut gradient = [Interval::ZERO; 4];
            match op {
                Op::Coordinate(axis) => gradient[axis as usize] = Interval::ONE,
                Op::Time => gradient[TIME] = Interval::ONE,
                _ => {}
            }
            let varying = op.operands().enumerate().filter(|&(_, id)| self.graph.axes(id) != 0);
            for (position, operand) in varying {
                // A factor that underflowed to zero may yet multiply a huge one.
                let underflow = Interval::new(-f64::MIN_POSITIVE, f64::MIN_POSITIVE);
                let Some(partial) = self.partial(op, position, range) else { continue };
                let partial = partial + underflow;
                for (sum, inner) in gradient.iter_mut().zip(self.gradient(operand)) {
                    if inner != Interval::ZERO {
                        *sum = *sum + partial * inner;
                    }
                }
            }
            let mean_value = (0..4)
                .filter(|&axis| gradient[axis] != Interval::ZERO)
                .fold(self.at_centre(id), |sum, axis| sum + gradient[axis] * offsets[axis]);
            self.ranges[id.index()] =
                if mean_value.is_finite() { range.within(mean_value) } else { range };
            self.gradients[id.index()] = gradient;
        }
    }

    fn range_of(&self, op: Op, region: Sides) -> Interval {
        match op {
            Op::Number(_) | Op::Pi | Op::Parameter(_) | Op::Unknown => {
                Interval::point(self.graph.evaluate(op, [0.0; 4], |_| f64::NAN))
            }
            Op::Coordinate(axis) => region[axis as usize],
            Op::Time => region[TIME],
            Op::Negate(a) => -self.range(a),
            Op::Add(a, b) => self.range(a) + self.range(b),
            Op::Subtract(a, b) => self.range(a) - self.range(b),
            Op::Multiply(a, b) if a == b => self.range(a).small_power(2),
            Op::Multiply(a, b) => self.range(a) * self.range(b),
            Op::Divide(a, b) => match self.graph[b] {
                // A cotangent is finite where the tangent is not.
                Op::Call(Function::Tan, angle) if !self.range(b).is_finite() => {
                    let angle = self.range(angle);
                    self.range(a) * angle.call(Function::Cos) / angle.call(Function::Sin)
                }
                _ => self.range(a) / self.range(b),
            },
            Op::IntegerPower(a, exponent) => self.range(a).small_power(exponent),
            Op::Power(a, b) => self.range(a).power(self.range(b)),
            Op::Call(function, a) => self.range(a).call(function),
            Op::Pair(pair, a, b) => self.range(a).pair(pair, self.range(b)),
            Op::Choose { gap, within, .. } if self.range(gap).high <= 0.0 => self.range(within),
            Op::Choose { gap, beyond, .. } if self.range(gap).low > 0.0 => self.range(beyond),
            Op::Choose { within, beyond, .. } => self.range(within).hull(self.range(beyond)),
        }
    }

    /// Bounds the derivative of `op` by one of its operands, unless that has no effect here.
    /// `own` bounds `op` itself.
    fn partial(&self, op: Op, position: usize, own: Interval) -> Option<Interval> {
        let one = Interval::ONE;
        Some(match (op, position) {
            (Op::Negate(_), _) | (Op::Subtract(..), 1) => -one,
            (Op::Multiply(_, other), 0) | (Op::Multiply(other, _), _) => self.range(other),
            (Op::Divide(_, b), 0) => one / self.range(b),
            (Op::Divide(_, b), _) => -own / self.range(b),
            (Op::IntegerPower(a, n), _) => {
                Interval::point(n.into()) * self.range(a).small_power(n - 1)
            }
            (Op::Power(a, b), 0) => {
                let lowered = self.graph.constant(b).map(|n| Interval::point(n - 1.0));
                self.range(b) * self.range(a).power(lowered.unwrap_or(self.range(b) - one))
            }
            (Op::Power(a, _), _) => own * self.range(a).call(Function::Log),
            (Op::Call(function, a), _) => slope(function, self.range(a), own),
            (Op::Pair(Pair::Atan2, y, x), _) => {
                let [y, x] = [y, x].map(|id| self.range(id));
                (if position == 0 { x } else { -y }) / (x.small_power(2) + y.small_power(2))
            }
            (Op::Pair(pair, a, b), _) => {
                let lead = self.range(a) - self.range(b);
                let lead = if (pair == Pair::Max) == (position == 0) { lead } else { -lead };
                match lead {
                    _ if lead.high < 0.0 => return None,
                    _ if lead.low > 0.0 => one,
                    _ => Interval::new(0.0, 1.0),
                }
            }
            (Op::Choose { gap, .. }, _) => {
                let chosen = match self.range(gap) {
                    gap if gap.high <= 0.0 => 1,
                    gap if gap.low > 0.0 => 2,
                    _ => return Some(Interval::ALL),
                };
                return (position == chosen).then_some(one);
            }
            _ => one,
        })
    }
}

/// Bounds a function's derivative, given bounds `x` on its argument and `y` on its value.
fn slope(function: Function, x: Interval, y: Interval) -> Interval {
    let one = Interval::ONE;
    let mut square = x.small_power(2);
    // A square that overflows is large but not infinite, and one over its root is not zero.
    square.low = square.low.clamp(0.0, 1e300);
    let bell = || Interval::point(FRAC_2_SQRT_PI) * (-square).call(Function::Exp);
    match function {
        Function::Sin => x.call(Function::Cos),
        Function::Cos => -x.call(Function::Sin),
        Function::Tan => one + y.small_power(2),
        Function::Asin => one / (one - square).call(Function::Sqrt),
        Function::Acos => -one / (one - square).call(Function::Sqrt),
        Function::Atan => one / (one + square),
        Function::Sinh => x.call(Function::Cosh),
        Function::Cosh => x.call(Function::Sinh),
        Function::Tanh => one - y.small_power(2),
        Function::Asinh => one / (square + one).call(Function::Sqrt),
        Function::Acosh => one / (square - one).call(Function::Sqrt),
        Function::Atanh => one / (one - square),
        Function::Exp => y,
        Function::Log => one / x,
        Function::Sqrt => Interval::point(0.5) / y,
        Function::Erf => bell(),
        Function::Erfc => -bell(),
        Function::Abs if x.contains(0.0) => Interval::new(-1.0, 1.0),
        Function::Abs => Interval::point(x.low.signum()),
        Function::Sign if x.contains(0.0) => Interval::ALL,
        Function::Sign => Interval::ZERO,
    }
}
