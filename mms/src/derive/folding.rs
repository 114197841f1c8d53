//! Arithmetic on our own expressions that drops zeros and ones and folds numbers, and does no more.

use std::collections::HashMap;

use crate::formula::{Expr, Function, Node, shape};

/// What was worked out for each part of a formula, so that a shared part is worked on once.
pub(super) struct Memo<T>(HashMap<usize, (Expr, T)>);

impl<T: Clone> Memo<T> {
    pub(super) fn new() -> Self {
        Self(HashMap::new())
    }

    pub(super) fn get(&self, part: &Expr) -> Option<T> {
        self.0.get(&std::ptr::from_ref(part.node()).addr()).map(|(_, known)| known.clone())
    }

    /// It holds on to `part`, so that no other takes its address.
    pub(super) fn keep(&mut self, part: &Expr, result: T) -> T {
        self.0.insert(std::ptr::from_ref(part.node()).addr(), (part.clone(), result.clone()));
        result
    }
}

pub(super) fn number(value: f64) -> Expr {
    Expr::number(value)
}

/// The value of a plain number of either sign.
fn literal(expr: &Expr) -> Option<f64> {
    match expr.node() {
        Node::Number(value) => Some(*value),
        Node::Negate(inner) => literal(inner).map(|value| -value),
        _ => None,
    }
}

pub(super) fn is_zero(expr: &Expr) -> bool {
    literal(expr) == Some(0.0)
}

/// The short decimal that `value` missed by rounding, as 1.1 × 12 misses 13.2.
fn snapped(value: f64) -> f64 {
    if value.fract() == 0.0 {
        return value;
    }
    let is_close = |short: &f64| (short - value).abs() <= 2.0 * f64::EPSILON * value.abs();
    format!("{value:.12e}").parse().ok().filter(is_close).unwrap_or(value)
}

pub(super) fn minus(expr: &Expr) -> Expr {
    if is_zero(expr) { number(0.0) } else { shape::negate(expr.clone()) }
}

pub(super) fn sum(terms: impl IntoIterator<Item = Expr>) -> Expr {
    let mut kept: Vec<Expr> = Vec::new();
    for term in terms.into_iter().filter(|term| !is_zero(term)) {
        // Numbers that nearly cancel stay apart, so that their rounding can still be told.
        let folds = |&(a, b): &(f64, f64)| {
            let total = (a + b).abs();
            total.is_finite() && (a == -b || 8.0 * total >= a.abs().max(b.abs()))
        };
        match literal(&term).and_then(|b| Some((literal(kept.last()?)?, b))).filter(folds) {
            Some((a, b)) => {
                kept.pop();
                kept.extend((a != -b).then(|| number(snapped(a + b))));
            }
            None => kept.push(term),
        }
    }
    shape::sum(kept)
}

/// The factors of a fraction as they are gathered: those above the bar, then those below.
struct Fraction {
    numbers: [f64; 2],
    factors: [Vec<Expr>; 2],
}

impl Fraction {
    fn take(&mut self, factor: &Expr, side: usize) {
        match factor.node() {
            Node::Number(value) if *value == 0.0 || (self.numbers[side] * value).is_normal() => {
                self.numbers[side] = snapped(self.numbers[side] * value);
            }
            Node::Negate(inner) => {
                self.numbers[0] = -self.numbers[0];
                self.take(inner, side);
            }
            Node::Product { numerator, denominator } if side == 0 || denominator.is_empty() => {
                numerator.iter().for_each(|factor| self.take(factor, side));
                denominator.iter().for_each(|divisor| self.take(divisor, 1));
            }
            _ => self.factors[side].push(factor.clone()),
        }
    }
}

pub(super) fn ratio<'a>(
    above: impl IntoIterator<Item = &'a Expr>,
    below: impl IntoIterator<Item = &'a Expr>,
) -> Expr {
    let mut fraction = Fraction { numbers: [1.0; 2], factors: Default::default() };
    above.into_iter().for_each(|factor| fraction.take(factor, 0));
    below.into_iter().for_each(|divisor| fraction.take(divisor, 1));
    let Fraction { numbers: [top, bottom], factors: [mut above, mut below] } = fraction;
    let [top, bottom] = match (top / bottom, bottom / top) {
        _ if top == 0.0 && bottom != 0.0 => return number(0.0),
        (whole, _) if whole.is_normal() && whole.fract() == 0.0 => [whole, 1.0],
        (_, whole) if whole.is_normal() && whole.fract() == 0.0 => [1.0, whole],
        _ => [top, bottom],
    };
    above.insert(0, number(top));
    below.insert(0, number(bottom));
    shape::product(above, below)
}

pub(super) fn product<'a>(factors: impl IntoIterator<Item = &'a Expr>) -> Expr {
    ratio(factors, [])
}

/// The scalar product of two vectors.
pub(super) fn dot(a: &[Expr], b: &[Expr]) -> Expr {
    sum(a.iter().zip(b).map(|(a, b)| product([a, b])))
}

pub(super) fn power(base: &Expr, exponent: &Expr) -> Expr {
    match (literal(base), literal(exponent)) {
        (_, Some(0.0)) | (Some(1.0), _) => number(1.0),
        (Some(0.0), Some(exponent)) if exponent > 0.0 => number(0.0),
        _ => shape::power(base.clone(), exponent.clone()),
    }
}

pub(super) fn square(base: &Expr) -> Expr {
    power(base, &number(2.0))
}

/// `expr` with `value` in place of `variable`. It must be finite there, since 0 × anything is 0.
pub(crate) fn taken_at(expr: &Expr, variable: &Node, value: &Expr) -> Expr {
    fn visit(expr: &Expr, change: (&Node, &Expr), memo: &mut Memo<Expr>) -> Expr {
        if let Some(known) = memo.get(expr) {
            return known;
        }
        let parts: Vec<Expr> = expr.children().map(|part| visit(part, change, memo)).collect();
        let result = match expr.node() {
            node if node == change.0 => change.1.clone(),
            Node::Negate(_) => minus(&parts[0]),
            Node::Sum(_) => sum(parts),
            Node::Product { numerator, .. } => {
                ratio(&parts[..numerator.len()], &parts[numerator.len()..])
            }
            Node::Power { .. } => power(&parts[0], &parts[1]),
            Node::Call(function, _) => {
                // Such as sin 0 and log 1.
                let plain = literal(&parts[0]).filter(|&at| at == 0.0 || at == 1.0);
                match plain.map(|at| function.apply(at)) {
                    Some(value @ (0.0 | 1.0)) => number(value),
                    _ => Node::Call(*function, parts[0].clone()).into(),
                }
            }
            Node::Pair(pair, ..) => Node::Pair(*pair, parts[0].clone(), parts[1].clone()).into(),
            Node::Limit { .. } => {
                let [formula, gap, limit] = [0, 1, 2].map(|index| parts[index].clone());
                match gap.constant() {
                    Some(..=0.0) => limit,
                    Some(_) => formula,
                    None => Node::Limit { formula, gap, limit }.into(),
                }
            }
            _ => expr.clone(),
        };
        memo.keep(expr, result)
    }
    visit(expr, (variable, value), &mut Memo::new())
}

/// The numbers and names in the formula, when it is written out.
pub(super) fn leaves(expr: &Expr) -> usize {
    fn count(expr: &Expr, memo: &mut Memo<usize>) -> usize {
        if expr.children().next().is_none() {
            return 1;
        }
        memo.get(expr).unwrap_or_else(|| {
            let total =
                expr.children().map(|part| count(part, memo)).fold(0, usize::saturating_add);
            memo.keep(expr, total)
        })
    }
    count(expr, &mut Memo::new())
}

/// A sum divided term by term by exp(z), if that is a factor of one of its terms.
///
/// With it, exp(z)/(1 + exp(z)) is written 1/(exp(−z) + 1), which never reads ∞/∞.
pub(super) fn terms_over_exp(sum: &Expr, z: &Expr) -> Option<Vec<Expr>> {
    fn divide(term: &Expr, z: &Expr, cancelled: &mut bool) -> Expr {
        let (mut numerator, denominator) = match term.node() {
            Node::Negate(inner) => return shape::negate(divide(inner, z, cancelled)),
            Node::Product { numerator, denominator } => (numerator.clone(), denominator.clone()),
            _ => (vec![term.clone()], Vec::new()),
        };
        match numerator.iter().position(|factor| exponent_of_e(factor) == Some(z)) {
            Some(index) => {
                numerator.remove(index);
                *cancelled = true;
            }
            None => numerator.push(Node::Call(Function::Exp, shape::negate(z.clone())).into()),
        }
        shape::product(numerator, denominator)
    }
    let Node::Sum(terms) = sum.node() else { return None };
    let mut cancelled = false;
    let terms = terms.iter().map(|term| divide(term, z, &mut cancelled)).collect();
    cancelled.then_some(terms)
}

/// The z of exp(z).
pub(super) fn exponent_of_e(expr: &Expr) -> Option<&Expr> {
    if let Node::Call(Function::Exp, z) = expr.node() { Some(z) } else { None }
}
