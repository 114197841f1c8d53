//! An arena of simple operations that holds each distinct subexpression once.

use std::collections::HashMap;
use std::ops::Index;

use super::op::{Id, Literal, Op};
use crate::formula::{Axis, Expr, Function, Node};

/// The highest power that a folding graph computes by multiplying. Each factor costs up to half
/// an ulp.
const MOST_FACTORS: f64 = 8.0;

/// The place of t among the variables x, y, z and t.
pub(crate) const TIME: usize = 3;

/// The place of u, which only a kernel takes, after them.
pub(super) const UNKNOWN: usize = 4;

/// The values of x, y, z and t.
pub(crate) type Point = [f64; 4];

pub(crate) fn value_at(expr: &Expr, [x, y, z, t]: Point) -> f64 {
    expr.value_at_time([x, y, z], t)
}

/// x, y, z or t, by its place.
pub(crate) fn variable(place: usize) -> Expr {
    Axis::ALL.get(place).map_or(Node::Time, |&axis| Node::Coordinate(axis)).into()
}

/// Any number of expressions, with their common parts shared.
///
/// Sums and products become chains as long as their lists, so walk a graph by index, not by
/// recursion.
#[derive(Debug, Default)]
pub(crate) struct Graph {
    ops: Vec<Op>,
    /// For each operation, the variables that it depends on: bit 0 is x, and bit 3 is t.
    axes: Vec<u8>,
    ids: HashMap<Op, Id>,
    /// The parts of expressions that are in already, by address. Holding one keeps its address its own.
    inserted: HashMap<usize, (Expr, Id)>,
    parameters: Vec<(String, f64)>,
    folds: bool,
}

impl Index<Id> for Graph {
    type Output = Op;

    fn index(&self, id: Id) -> &Op {
        &self.ops[id.index()]
    }
}

impl Graph {
    /// A graph that keeps π, parameters and arithmetic on constants as they were written.
    pub(crate) fn symbolic() -> Self {
        Self::default()
    }

    /// A graph in which every constant part is one [`Op::Number`].
    pub(super) fn folding() -> Self {
        Self { folds: true, ..Self::default() }
    }

    pub(crate) fn len(&self) -> usize {
        self.ops.len()
    }

    /// Every operation, each after its operands.
    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = (Id, Op)> {
        self.ops.iter().enumerate().map(|(index, &op)| (Id(index as u32), op))
    }

    /// The names and values of the parameters, in order of first use.
    pub(crate) fn parameters(&self) -> &[(String, f64)] {
        &self.parameters
    }

    /// The variables that an operation depends on: bit 0 is x, and bit 3 is t.
    pub(crate) fn axes(&self, id: Id) -> u8 {
        self.axes[id.index()]
    }

    /// For each operation, how often `roots` and the operations that they need use it.
    pub(crate) fn uses(&self, roots: &[Id]) -> Vec<u32> {
        let mut uses = vec![0; self.len()];
        for root in roots {
            uses[root.index()] += 1;
        }
        for (id, op) in self.iter().rev() {
            if uses[id.index()] > 0 {
                op.operands().for_each(|operand| uses[operand.index()] += 1);
            }
        }
        uses
    }

    /// Adds whatever parts of `expr` are new, and returns its root.
    pub(crate) fn insert(&mut self, expr: &Expr) -> Id {
        if expr.children().next().is_none() {
            return self.lower(expr);
        }
        let address = std::ptr::from_ref(expr.node()).addr();
        if let Some(&(_, id)) = self.inserted.get(&address) {
            return id;
        }
        let id = self.lower(expr);
        self.inserted.insert(address, (expr.clone(), id));
        id
    }

    fn lower(&mut self, expr: &Expr) -> Id {
        let op = match expr.node() {
            Node::Number(value) => Op::Number(Literal(*value)),
            Node::Pi => Op::Pi,
            Node::Coordinate(axis) => Op::Coordinate(*axis),
            Node::Time => Op::Time,
            Node::Unknown => Op::Unknown,
            Node::Parameter { name, value } => self.parameter(name, *value),
            Node::Negate(inner) => Op::Negate(self.insert(inner)),
            Node::Sum(terms) => return self.sum(terms),
            Node::Product { numerator, denominator } => {
                let above = self.product(numerator);
                if denominator.is_empty() {
                    return above;
                }
                Op::Divide(above, self.product(denominator))
            }
            Node::Power { base, exponent } => return self.power(base, exponent),
            Node::Call(function, argument) => Op::Call(*function, self.insert(argument)),
            Node::Pair(pair, a, b) => Op::Pair(*pair, self.insert(a), self.insert(b)),
            Node::Limit { formula, gap, limit } => {
                let [gap, within, beyond] = [gap, limit, formula].map(|part| self.insert(part));
                Op::Choose { gap, within, beyond }
            }
        };
        self.push(op)
    }

    pub(super) fn find(&self, op: Op) -> Option<Id> {
        self.ids.get(&op).copied()
    }

    pub(super) fn number(&mut self, value: f64) -> Id {
        self.push(Op::Number(Literal(value)))
    }

    pub(super) fn constant(&self, id: Id) -> Option<f64> {
        match self[id] {
            Op::Number(Literal(value)) => Some(value),
            _ => None,
        }
    }

    /// The value of `op` at `point`, given those of its operands.
    pub(super) fn evaluate(&self, op: Op, point: Point, value: impl Fn(Id) -> f64) -> f64 {
        match op {
            Op::Number(Literal(number)) => number,
            Op::Pi => std::f64::consts::PI,
            Op::Parameter(index) => self.parameters[index].1,
            Op::Coordinate(axis) => point[axis as usize],
            Op::Time => point[TIME],
            Op::Unknown => f64::NAN,
            Op::Negate(a) => -value(a),
            Op::Add(a, b) => value(a) + value(b),
            Op::Subtract(a, b) => value(a) - value(b),
            Op::Multiply(a, b) => value(a) * value(b),
            Op::Divide(a, b) => value(a) / value(b),
            Op::IntegerPower(a, exponent) => super::math::small_power(value(a), exponent),
            Op::Power(a, b) => super::math::any_power(value(a), value(b)),
            Op::Call(function, a) => function.apply(value(a)),
            Op::Pair(pair, a, b) => pair.apply(value(a), value(b)),
            Op::Choose { gap, within, beyond } => {
                value(if value(gap) <= 0.0 { within } else { beyond })
            }
        }
    }

    pub(super) fn push(&mut self, mut op: Op) -> Id {
        let axes = match op {
            Op::Coordinate(axis) => 1 << axis as u8,
            Op::Time => 1 << TIME,
            Op::Unknown => 1 << UNKNOWN,
            _ => op.operands().fold(0, |axes, operand| axes | self.axes(operand)),
        };
        if self.folds && axes == 0 && op.operands().all(|id| self.constant(id).is_some()) {
            let value = self.evaluate(op, [0.0; 4], |id| self.constant(id).unwrap_or(f64::NAN));
            // An undefined constant keeps its operations, so that its cause can be named.
            if value.is_finite() {
                op = Op::Number(Literal(value));
            }
        }
        let commuted = match op {
            Op::Add(a, b) => self.find(Op::Add(b, a)),
            Op::Multiply(a, b) => self.find(Op::Multiply(b, a)),
            _ => None,
        };
        commuted.unwrap_or_else(|| {
            *self.ids.entry(op).or_insert_with(|| {
                self.ops.push(op);
                self.axes.push(axes);
                Id(self.ops.len() as u32 - 1)
            })
        })
    }

    fn parameter(&mut self, name: &str, value: f64) -> Op {
        if self.folds {
            return Op::Number(Literal(value));
        }
        let known = self.parameters.iter().position(|(known, _)| known == name);
        Op::Parameter(known.unwrap_or_else(|| {
            self.parameters.push((name.to_owned(), value));
            self.parameters.len() - 1
        }))
    }

    fn sum(&mut self, terms: &[Expr]) -> Id {
        let Some((first, rest)) = terms.split_first() else { return self.number(0.0) };
        let first = self.insert(first);
        rest.iter().fold(first, |sum, term| {
            let op = match term.node() {
                Node::Negate(inner) => Op::Subtract(sum, self.insert(inner)),
                _ => Op::Add(sum, self.insert(term)),
            };
            self.push(op)
        })
    }

    fn product(&mut self, factors: &[Expr]) -> Id {
        let Some((first, rest)) = factors.split_first() else { return self.number(1.0) };
        let first = self.insert(first);
        rest.iter().fold(first, |product, factor| {
            let factor = self.insert(factor);
            self.push(Op::Multiply(product, factor))
        })
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) -> Id {
        let base = self.insert(base);
        if !self.folds
            && let Some(exponent) = written_integer(exponent)
        {
            return self.integer_power(base, exponent);
        }
        let exponent = self.insert(exponent);
        match self.constant(exponent) {
            Some(value)
                if self.folds
                    && self.constant(base).is_none()
                    && value.abs() <= MOST_FACTORS
                    && (2.0 * value).fract() == 0.0 =>
            {
                self.half_integer_power(base, value)
            }
            _ => self.push(Op::Power(base, exponent)),
        }
    }

    fn integer_power(&mut self, base: Id, exponent: i32) -> Id {
        match exponent {
            0 => self.number(1.0),
            1 => base,
            _ => self.push(Op::IntegerPower(base, exponent)),
        }
    }

    /// A power whose exponent is a multiple of 1/2, from products, a root and a reciprocal.
    fn half_integer_power(&mut self, base: Id, exponent: f64) -> Id {
        let whole = exponent.abs() as i32;
        let mut power = self.integer_power(base, whole);
        if exponent.fract() != 0.0 {
            let root = self.push(Op::Call(Function::Sqrt, base));
            power = if whole == 0 { root } else { self.push(Op::Multiply(power, root)) };
        }
        if exponent < 0.0 {
            let one = self.number(1.0);
            power = self.push(Op::Divide(one, power));
        }
        power
    }
}

fn written_integer(expr: &Expr) -> Option<i32> {
    match expr.node() {
        Node::Number(value) => (f64::from(*value as i32) == *value).then_some(*value as i32),
        Node::Negate(inner) => written_integer(inner).map(|value| -value),
        _ => None,
    }
}
