//! Symbolica's atoms → our expressions, laid out as a person would write them.

use symbolica::atom::AtomView;
use symbolica::domains::rational::Rational;

use super::algebra::{power_of_ten, rational};
use super::atoms::{Meaning, Symbols};
use super::failure::{Failure, Outcome};
use crate::derive::folding::terms_over_exp;
use crate::formula::{Expr, Function, Node};

/// A fraction with a longer numerator or denominator is written as the nearest double.
const FRACTION_LIMIT: i64 = 1_000_000;

pub(super) struct Tidy<'a> {
    pub symbols: &'a Symbols,
    /// Whether 66/5 is written 13.2.
    pub decimals: bool,
}

/// A base to a positive power.
struct Factor {
    base: Expr,
    power: Rational,
}

impl Tidy<'_> {
    pub(super) fn expr(&self, view: AtomView) -> Outcome<Expr> {
        match view {
            AtomView::Add(terms) => {
                Ok(ordered_sum(terms.iter().map(|term| self.expr(term)).collect::<Outcome<_>>()?))
            }
            AtomView::Mul(factors) => self.product(&factors.iter().collect::<Vec<_>>()),
            _ => self.product(&[view]),
        }
    }

    fn product(&self, factors: &[AtomView]) -> Outcome<Expr> {
        let mut coefficient = Rational::one();
        let (mut above, mut below) = (Vec::new(), Vec::new());
        for &factor in factors {
            if let Some(number) = rational(factor) {
                coefficient *= &number;
                continue;
            }
            let (base, power) = self.base_and_power(factor)?;
            let side = if power.is_negative() { &mut below } else { &mut above };
            side.push(Factor { base, power: power.abs() });
        }
        cancel_growth(&mut above, &mut below);

        let [top, bottom] = self.fraction(&coefficient.abs())?;
        let magnitude = ratio(self.side(top, above)?, self.side(bottom, below)?);
        Ok(if coefficient.is_negative() { Node::Negate(magnitude).into() } else { magnitude })
    }

    /// One side of a fraction bar.
    fn side(&self, number: f64, mut factors: Vec<Factor>) -> Outcome<Vec<Expr>> {
        factors.sort_by_key(|factor| rank(&factor.base));
        let number = (number != 1.0).then(|| Ok(Expr::number(number)));
        number.into_iter().chain(factors.into_iter().map(|factor| self.power(factor))).collect()
    }

    fn base_and_power(&self, factor: AtomView) -> Outcome<(Expr, Rational)> {
        let meaning = |symbol| self.symbols.meaning(symbol).ok_or(Failure::Undefined);
        let base = match factor {
            AtomView::Pow(power) => {
                let (base, exponent) = power.get_base_exp();
                match (base, rational(exponent)) {
                    (AtomView::Fun(_), Some(outer)) => {
                        let (base, inner) = self.base_and_power(base)?;
                        return Ok((base, inner * &outer));
                    }
                    (_, Some(power)) => return Ok((self.expr(base)?, power)),
                    (_, None) => {
                        Node::Power { base: self.expr(base)?, exponent: self.expr(exponent)? }
                            .into()
                    }
                }
            }
            AtomView::Var(variable) => match meaning(variable.get_symbol())? {
                Meaning::Leaf(leaf) => leaf.clone(),
                _ => return Err(Failure::Undefined),
            },
            AtomView::Fun(call) => {
                let meaning = meaning(call.get_symbol())?;
                let argument = self.expr(call.iter().next().ok_or(Failure::Undefined)?)?;
                match *meaning {
                    Meaning::Call(function) => Node::Call(function, argument).into(),
                    Meaning::Reciprocal(function) => {
                        return Ok((Node::Call(function, argument).into(), -Rational::one()));
                    }
                    Meaning::Pair(pair) => {
                        let second = self.expr(call.iter().nth(1).ok_or(Failure::Undefined)?)?;
                        Node::Pair(pair, argument, second).into()
                    }
                    Meaning::Hold => argument,
                    Meaning::Leaf(_) => return Err(Failure::Undefined),
                }
            }
            // An infinity, or a complex number.
            AtomView::Num(_) => return Err(Failure::Undefined),
            AtomView::Add(_) | AtomView::Mul(_) => self.expr(factor)?,
        };
        Ok((base, Rational::one()))
    }

    fn power(&self, Factor { base, power }: Factor) -> Outcome<Expr> {
        let exponent = match self.fraction(&power)? {
            [top, bottom] if top == bottom => return Ok(base),
            [top, bottom] if 2.0 * top == bottom => {
                return Ok(Node::Call(Function::Sqrt, base).into());
            }
            [top, 1.0] => Expr::number(top),
            [top, bottom] => ratio(vec![Expr::number(top)], vec![Expr::number(bottom)]),
        };
        Ok(Node::Power { base, exponent }.into())
    }

    /// The numerator and denominator to write for a number that is not negative.
    fn fraction(&self, number: &Rational) -> Outcome<[f64; 2]> {
        let parts = number.numerator_ref().to_i64().zip(number.denominator_ref().to_i64());
        match parts.filter(|&(top, bottom)| top.max(bottom) < FRACTION_LIMIT) {
            Some((top, bottom)) if self.decimals && 10_i64.pow(18) % bottom == 0 => {
                Ok([top as f64 / bottom as f64, 1.0])
            }
            Some((top, bottom)) => Ok([top as f64, bottom as f64]),
            None => Ok([nearest_double(number)?, 1.0]),
        }
    }
}

/// Divides before it rounds, since either part alone may be beyond the range of a double.
fn nearest_double(number: &Rational) -> Outcome<f64> {
    let shift = number.denominator_ref().to_string().len() as u64 + 40;
    let digits = &(number.numerator() * power_of_ten(shift)) / number.denominator_ref();
    let value = format!("{digits}e-{shift}").parse::<f64>().ok();
    value.filter(|value| value.is_finite()).ok_or(Failure::NumberTooLarge)
}

fn ratio(mut numerator: Vec<Expr>, denominator: Vec<Expr>) -> Expr {
    if numerator.is_empty() {
        numerator.push(Expr::number(1.0));
    }
    match (&numerator[..], &denominator[..]) {
        ([only], []) => only.clone(),
        _ => Node::Product { numerator, denominator }.into(),
    }
}

/// Cancels growth across the fraction bar, where it would read ∞/∞ though the ratio is bounded:
/// exp(z)/(1 + exp(z)) becomes 1/(1 + exp(−z)), and sinh(z)/cosh(z) becomes tanh(z).
fn cancel_growth(above: &mut Vec<Factor>, below: &mut Vec<Factor>) {
    for top in above.iter_mut().filter(|top| top.power.is_integer()) {
        let Node::Call(function, z) = top.base.node().clone() else { continue };
        let mut enough = below.iter_mut().filter(|bottom| bottom.power >= top.power);
        if function == Function::Sinh {
            let cosh = Node::Call(Function::Cosh, z.clone());
            if let Some(bottom) = enough.find(|bottom| *bottom.base.node() == cosh) {
                bottom.power -= &top.power;
                top.base = Node::Call(Function::Tanh, z).into();
            }
        } else if function == Function::Exp
            && let Some((base, bottom)) = enough
                .find_map(|bottom| Some((ordered_sum(terms_over_exp(&bottom.base, &z)?), bottom)))
        {
            bottom.power -= &top.power;
            below.push(Factor { base, power: std::mem::replace(&mut top.power, Rational::zero()) });
        }
    }
    above.retain(|factor| !factor.power.is_zero());
    below.retain(|factor| !factor.power.is_zero());
}

/// Constants first, then coordinates, brackets and calls.
fn rank(factor: &Expr) -> u8 {
    match factor.node() {
        Node::Number(_) => 0,
        Node::Pi => 1,
        Node::Parameter { .. } => 2,
        Node::Coordinate(axis) => 3 + *axis as u8,
        Node::Time | Node::Unknown => 6,
        Node::Power { base, .. } => rank(base),
        Node::Negate(_) | Node::Sum(_) | Node::Product { .. } => 7,
        Node::Call(..) | Node::Pair(..) | Node::Limit { .. } => 8,
    }
}

/// Polynomial terms by rising degree, then the others, with no leading minus if it can be helped.
fn ordered_sum(mut terms: Vec<Expr>) -> Expr {
    terms.sort_by_cached_key(|term| degree(term).unwrap_or(u32::MAX));
    if let Some(first) = terms.iter().position(|term| !matches!(term.node(), Node::Negate(_))) {
        terms[..=first].rotate_right(1);
    }
    Node::Sum(terms).into()
}

fn degree(term: &Expr) -> Option<u32> {
    match term.node() {
        Node::Number(_) | Node::Pi | Node::Parameter { .. } => Some(0),
        Node::Coordinate(_) | Node::Time | Node::Unknown => Some(1),
        Node::Call(..) | Node::Pair(..) | Node::Limit { .. } => None,
        Node::Negate(_) | Node::Sum(_) => {
            term.children().try_fold(0, |most, child| Some(degree(child)?.max(most)))
        }
        Node::Product { numerator, denominator } => {
            denominator.iter().all(|divisor| degree(divisor) == Some(0)).then_some(())?;
            numerator.iter().try_fold(0_u32, |total, factor| total.checked_add(degree(factor)?))
        }
        Node::Power { base, exponent } => degree(base)?.checked_mul(exponent.constant()? as u32),
    }
}

/// Whether a number in `expr` has a fractional part.
pub(super) fn has_decimals(expr: &Expr) -> bool {
    matches!(expr.node(), Node::Number(value) if value.fract() != 0.0)
        || expr.children().any(has_decimals)
}
