//! The textbook chain rule, on our own expressions.

use super::folding::{
    Memo, dot, exponent_of_e, is_zero, minus, number, power, product, ratio, square, sum,
    terms_over_exp,
};
use crate::formula::{Axis, Expr, Function, Node, Pair, shape};

/// A longer product is differentiated by halves, or its second derivative would grow as n³.
const MOST_FACTORS: usize = 6;

impl Expr {
    /// The derivative of a coefficient with respect to u, by the chain rule.
    pub fn derivative_by_u(&self) -> Self {
        derivative_by(self, Node::Unknown)
    }
}

pub(super) fn derivative(expr: &Expr, axis: Axis) -> Expr {
    derivative_by(expr, Node::Coordinate(axis))
}

pub(super) fn derivative_by(expr: &Expr, variable: Node) -> Expr {
    ChainRule { variable, slopes: Memo::new() }.slope(expr)
}

pub(super) fn gradient(expr: &Expr, dimensions: usize) -> Vec<Expr> {
    Axis::ALL[..dimensions].iter().map(|&axis| derivative(expr, axis)).collect()
}

/// n = ∇φ/|∇φ|.
pub(crate) fn unit_normal(level_set: &Expr, dimensions: usize) -> Vec<Expr> {
    let gradient = gradient(level_set, dimensions);
    let length = call(Function::Sqrt, &sum(gradient.iter().map(square)));
    gradient.iter().map(|part| ratio([part], [&length])).collect()
}

pub(super) fn call(function: Function, argument: &Expr) -> Expr {
    match (function, argument.node()) {
        (Function::Sqrt, Node::Number(1.0)) => argument.clone(),
        _ => Node::Call(function, argument.clone()).into(),
    }
}

struct ChainRule {
    variable: Node,
    slopes: Memo<Expr>,
}

impl ChainRule {
    fn slope(&mut self, expr: &Expr) -> Expr {
        if expr.children().next().is_none() {
            return number(f64::from(*expr.node() == self.variable));
        }
        if let Some(known) = self.slopes.get(expr) {
            return known;
        }
        let slope = match expr.node() {
            Node::Negate(inner) => minus(&self.slope(inner)),
            Node::Sum(terms) => sum(terms.iter().map(|term| self.slope(term))),
            // (a/b)′ = a′/b − (a/b) b′/b
            Node::Product { numerator, denominator } => {
                let above = ratio([&self.of_product(numerator)], denominator);
                let below = sum(denominator.iter().map(|divisor| self.relative_slope(divisor)));
                sum([above, minus(&product([expr, &below]))])
            }
            Node::Power { base, exponent } => self.of_power(expr, base, exponent),
            Node::Call(Function::Log, z) => self.relative_slope(z),
            Node::Call(function, z) => product([&self.slope(z), &outer_slope(*function, expr, z)]),
            Node::Pair(pair, a, b) => self.of_pair(*pair, a, b),
            // The result gets limits of its own.
            Node::Limit { formula, .. } => self.slope(formula),
            _ => unreachable!("every other node is a leaf"),
        };
        self.slopes.keep(expr, slope)
    }

    fn of_product(&mut self, factors: &[Expr]) -> Expr {
        if factors.len() > MOST_FACTORS {
            let (first, second) = factors.split_at(factors.len() / 2);
            let [a, b] = [first, second].map(|half| self.of_product(half));
            return sum([
                product([&a].into_iter().chain(second)),
                product(first.iter().chain([&b])),
            ]);
        }
        sum((0..factors.len()).map(|index| {
            let slope = self.slope(&factors[index]);
            product(factors[..index].iter().chain([&slope]).chain(&factors[index + 1..]))
        }))
    }

    fn of_power(&mut self, whole: &Expr, base: &Expr, exponent: &Expr) -> Expr {
        let by_exponent = product([whole, &call(Function::Log, base), &self.slope(exponent)]);
        let by_base = match (exponent.constant(), base.node()) {
            (Some(0.0), _) => number(0.0),
            // r² is smooth at the centre, though r is not.
            (Some(_), Node::Call(Function::Sqrt, square)) => {
                self.slope(&power(square, &ratio([exponent], [&number(2.0)])))
            }
            (Some(..0.0), _) => product([exponent, whole, &self.relative_slope(base)]),
            _ => {
                let lowered = power(base, &sum([exponent.clone(), number(-1.0)]));
                product([exponent, &lowered, &self.slope(base)])
            }
        };
        sum([by_base, by_exponent])
    }

    fn of_pair(&mut self, pair: Pair, a: &Expr, b: &Expr) -> Expr {
        let slopes = [self.slope(a), self.slope(b)];
        if pair == Pair::Atan2 {
            return ratio([&dot(&slopes, &[b.clone(), minus(a)])], [&sum([a, b].map(square))]);
        }
        // Each weight is 1 where its own argument wins, and 0 where the other does.
        let lead = call(Function::Sign, &sum([a.clone(), minus(b)]));
        let lead = if pair == Pair::Max { lead } else { minus(&lead) };
        let weights = [lead.clone(), minus(&lead)].map(|lead| sum([number(1.0), lead]));
        ratio([&dot(&weights, &slopes)], [&number(2.0)])
    }

    /// b′/b, in a form that stays finite where b overflows, as it does far from a steep front.
    fn relative_slope(&mut self, b: &Expr) -> Expr {
        let slope = self.slope(b);
        match b.node() {
            _ if is_zero(&slope) => slope,
            Node::Call(Function::Exp, z) => self.slope(z),
            Node::Call(Function::Cosh, z) => product([&self.slope(z), &call(Function::Tanh, z)]),
            Node::Call(Function::Sqrt, z) => ratio([&self.relative_slope(z)], [&number(2.0)]),
            Node::Power { base, exponent } if is_zero(&self.slope(exponent)) => {
                product([exponent, &self.relative_slope(base)])
            }
            Node::Sum(terms) if terms.len() <= MOST_FACTORS && terms.iter().any(grows) => {
                sum(terms.iter().map(|term| share_of(&self.slope(term), b)))
            }
            _ => ratio([&slope], [b]),
        }
    }
}

/// The factors above the bar of a term of either sign.
fn factors(term: &Expr) -> &[Expr] {
    match term.node() {
        Node::Negate(inner) => factors(inner),
        Node::Product { numerator, .. } => numerator,
        _ => std::slice::from_ref(term),
    }
}

fn grows(term: &Expr) -> bool {
    factors(term).iter().any(|factor| exponent_of_e(factor).is_some())
}

/// `term` over the sum `whole`, with an exponential that the two share cancelled.
fn share_of(term: &Expr, whole: &Expr) -> Expr {
    let cancelled = factors(term).iter().filter_map(exponent_of_e).find_map(|z| {
        let above = terms_over_exp(&Node::Sum(vec![term.clone()]).into(), z)?;
        Some(ratio(&above, [&shape::sum(terms_over_exp(whole, z)?)]))
    });
    cancelled.unwrap_or_else(|| ratio([term], [whole]))
}

/// f′(z), where `whole` is f(z).
fn outer_slope(function: Function, whole: &Expr, z: &Expr) -> Expr {
    let of = |function| call(function, z);
    let over = |divisor: Expr| ratio([], [&divisor]);
    let root = |radicand: Expr| call(Function::Sqrt, &radicand);
    let one_plus = |term: Expr| sum([number(1.0), term]);
    let bell = |height: f64| {
        let decay = call(Function::Exp, &minus(&square(z)));
        ratio([&number(height), &decay], [&root(Node::Pi.into())])
    };
    match function {
        Function::Sin => of(Function::Cos),
        Function::Cos => minus(&of(Function::Sin)),
        Function::Tan => over(square(&of(Function::Cos))),
        Function::Asin => over(root(one_plus(minus(&square(z))))),
        Function::Acos => minus(&over(root(one_plus(minus(&square(z)))))),
        Function::Atan => over(one_plus(square(z))),
        Function::Sinh => of(Function::Cosh),
        Function::Cosh => of(Function::Sinh),
        Function::Tanh => over(square(&of(Function::Cosh))),
        Function::Asinh => over(root(one_plus(square(z)))),
        Function::Acosh => over(root(sum([square(z), number(-1.0)]))),
        Function::Atanh => over(one_plus(minus(&square(z)))),
        Function::Exp => whole.clone(),
        Function::Log => over(z.clone()),
        Function::Sqrt => over(product([&number(2.0), whole])),
        Function::Erf => bell(2.0),
        Function::Erfc => bell(-2.0),
        Function::Abs => of(Function::Sign),
        Function::Sign => number(0.0),
    }
}
