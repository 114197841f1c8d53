//! Parsed parts of a formula, joined with a check that every constant among them is a real number.

use super::error::{Kind, Parsed, Span};
use super::scope::MAX_TERMS;
use super::{Expr, Function, Node, Pair, shape};

/// The longest exact fraction, in bits, that a power may lead to.
const MAX_EXACT_BITS: f64 = 262_144.0;
/// What a coordinate or an irrational value is taken to add to an exact fraction.
const NOMINAL_BITS: f64 = 4.0;

/// A part of a formula. It carries what the checks need, so that none of them walks a tree.
#[derive(Clone)]
pub(super) struct Piece {
    pub expr: Expr,
    pub span: Span,
    /// The value, if no coordinate occurs.
    pub value: Option<f64>,
    /// Whether it is zero but for rounding, like `sin(pi)`.
    vanishes: bool,
    /// About how long it is as an exact fraction.
    bits: f64,
    /// The leaves of its tree, with shared ones counted each time.
    terms: usize,
    /// Whether it is the polar `r`, whose even powers need no root and so are smooth at the centre.
    is_radius: bool,
    /// Whether it is a comparison, or joins some, and so is 1 or 0.
    is_condition: bool,
}

/// The length of a number's shortest decimal form as a fraction.
fn exact_bits(value: f64) -> f64 {
    let written = format!("{:e}", value.abs());
    let (digits, exponent) = written.split_once('e').unwrap_or_default();
    (digits.len() as f64 + exponent.parse().map_or(0.0, f64::abs)) * std::f64::consts::LOG2_10
}

/// Whether `value` is no more than the rounding error of a number of size `scale`.
fn is_rounding(value: f64, scale: f64) -> bool {
    scale.is_finite() && value.abs() <= f64::EPSILON * scale.abs()
}

/// Whether a sine or cosine of `angle` that came to `value` is really zero.
fn is_root(value: f64, angle: f64) -> bool {
    angle.abs() < 1e6 && is_rounding(value, angle)
}

impl Piece {
    fn new(expr: Expr, span: Span, value: Option<f64>, vanishes: bool, bits: f64) -> Self {
        Self { expr, span, value, vanishes, bits, terms: 1, is_radius: false, is_condition: false }
    }

    /// A number, a name or Euler's number.
    pub(super) fn leaf(expr: Expr, span: Span) -> Self {
        let value = expr.constant();
        let bits = value.map_or(NOMINAL_BITS, exact_bits);
        let is_radius = value.is_none() && matches!(expr.node(), Node::Call(Function::Sqrt, _));
        let terms = expr.terms_up_to(MAX_TERMS + 1);
        Self { is_radius, terms, ..Self::new(expr, span, value, value == Some(0.0), bits) }
    }

    pub(super) fn number(value: f64, span: Span) -> Self {
        Self::leaf(Expr::number(value), span)
    }

    /// The value, if this is a bare number.
    pub(super) fn literal(&self) -> Option<f64> {
        self.value.filter(|_| matches!(self.expr.node(), Node::Number(_)))
    }

    /// The same piece, with `span` taken in.
    pub(super) fn over(self, span: Span) -> Self {
        Self { span: self.span.to(span), ..self }
    }

    pub(super) fn negated(self) -> Self {
        let value = self.value.map(|value| -value);
        Self {
            expr: shape::negate(self.expr),
            value,
            is_radius: false,
            is_condition: false,
            ..self
        }
    }

    fn checked(mut self, terms: usize) -> Parsed<Self> {
        self.terms = terms;
        match self.value {
            _ if terms > MAX_TERMS => Kind::TooManyTerms.at(self.span),
            Some(value) if value.is_nan() => Kind::NotReal.at(self.span),
            Some(value) if value.is_infinite() => Kind::TooLarge.at(self.span),
            value => {
                self.vanishes |= value == Some(0.0);
                Ok(self)
            }
        }
    }

    pub(super) fn sum(terms: &[Self], span: Span) -> Parsed<Self> {
        if let [only] = terms {
            return Ok(only.clone());
        }
        let value: Option<f64> = terms.iter().map(|term| term.value).sum();
        let scale = terms.iter().filter_map(|term| term.value).map(f64::abs).fold(0.0, f64::max);
        let vanishes = value.is_some_and(|value| is_rounding(value, scale / 2.0));
        let bits = terms.iter().map(|term| term.bits).fold(0.0, f64::max) + 1.0;
        let expr = shape::sum(exprs(terms));
        Self::new(expr, span, value, vanishes, bits)
            .checked(terms.iter().map(|term| term.terms).sum())
    }

    pub(super) fn product(numerator: &[Self], denominator: &[Self], span: Span) -> Parsed<Self> {
        if let ([only], []) = (numerator, denominator) {
            return Ok(only.clone());
        }
        if let Some(zero) = denominator.iter().find(|factor| factor.vanishes) {
            return Kind::DivisionByZero.at(Span::new(span.start, zero.span.end));
        }
        let [above, below] = [numerator, denominator]
            .map(|factors| factors.iter().filter_map(|factor| factor.value).product::<f64>());
        if !above.is_finite() || !below.is_finite() || below == 0.0 {
            return Kind::TooLarge.at(span);
        }
        let factors = || numerator.iter().chain(denominator);
        let value = factors().all(|factor| factor.value.is_some()).then_some(above / below);
        let vanishes = numerator.iter().any(|factor| factor.vanishes);
        let bits = factors().map(|factor| factor.bits).sum();
        let expr = shape::product(exprs(numerator), exprs(denominator));
        Self::new(expr, span, value, vanishes, bits)
            .checked(factors().map(|factor| factor.terms).sum())
    }

    pub(super) fn power(self, exponent: Self, span: Span) -> Parsed<Self> {
        if shape::is_euler(&self.expr) {
            return exponent.call(Function::Exp, span);
        }
        if let (true, Node::Call(_, square)) = (self.is_radius, self.expr.node())
            && let Some(even) = exponent.literal().filter(|power| power % 2.0 == 0.0)
        {
            let square = Self::leaf(square.clone(), span);
            return square.power(Self::number(even / 2.0, span), span);
        }
        let value = match (self.value, exponent.value) {
            (_, Some(power)) if self.vanishes && power < 0.0 => {
                return Kind::DivisionByZero.at(span);
            }
            (Some(base), None) if base < 0.0 => return Kind::NotReal.at(span),
            (Some(base), Some(power)) => Some(libm::pow(base, power)),
            _ => None,
        };
        let growth = exponent.value.map_or(1.0, |power| power.abs().max(1.0));
        let vanishes = self.vanishes && exponent.value > Some(0.0);
        let expr = shape::power(self.expr, exponent.expr);
        let piece = Self::new(expr, span, value, vanishes, self.bits * growth)
            .checked(self.terms + exponent.terms)?;
        if growth > 1.0 && piece.bits > MAX_EXACT_BITS {
            return Kind::PowerTooHigh.at(span);
        }
        Ok(piece)
    }

    pub(super) fn call(self, function: Function, span: Span) -> Parsed<Self> {
        use Function::{Abs, Atanh, Cos, Log, Sin, Sqrt, Tan};
        let value = self.value.map(|argument| function.apply(argument));
        let mut vanishes = self.vanishes && function.apply(0.0) == 0.0;
        if let (Some(argument), Some(value)) = (self.value, value) {
            let is_pole = match function {
                Log => self.vanishes,
                Atanh => value.is_infinite(),
                Tan => is_root(libm::cos(argument), argument),
                _ => false,
            };
            if is_pole {
                return Kind::NotFinite.at(span);
            }
            vanishes |= matches!(function, Sin | Cos | Tan) && is_root(value, argument);
        }
        let bits = if matches!(function, Sqrt | Abs) { self.bits } else { NOMINAL_BITS };
        Self::new(Node::Call(function, self.expr).into(), span, value, vanishes, bits)
            .checked(self.terms)
    }

    pub(super) fn pair(pair: Pair, a: Self, b: Self, span: Span) -> Parsed<Self> {
        let is_angle = pair == Pair::Atan2;
        if is_angle && a.vanishes && b.vanishes {
            return Kind::DivisionByZero.at(span);
        }
        let value = a.value.zip(b.value).map(|(a, b)| pair.apply(a, b));
        let vanishes = is_angle && a.vanishes && b.value > Some(0.0);
        let expr = Node::Pair(pair, a.expr, b.expr).into();
        Self::new(expr, span, value, vanishes, NOMINAL_BITS).checked(a.terms + b.terms)
    }
}

/// Conditions, which are 1 where they hold and 0 elsewhere.
impl Piece {
    /// `low < high`, or `low ≤ high`.
    pub(super) fn less(low: &Self, high: &Self, is_strict: bool, span: Span) -> Parsed<Self> {
        let number = |value| Self::number(value, span);
        let holds = if let (Some(low), Some(high)) = (low.value, high.value) {
            number(f64::from(low < high || (low == high && !is_strict)))
        } else {
            let gap = Self::sum(&[high.clone(), low.clone().negated()], span)?;
            let sign = gap.call(Function::Sign, span)?;
            match is_strict {
                true => Self::pair(Pair::Max, sign, number(0.0), span)?,
                false => Self::pair(
                    Pair::Min,
                    Self::sum(&[number(1.0), sign], span)?,
                    number(1.0),
                    span,
                )?,
            }
        };
        Ok(Self { is_condition: true, ..holds })
    }

    /// Its opposite, if it is a condition.
    fn denied(&self) -> Parsed<Self> {
        if !self.is_condition {
            return Kind::NoCondition.at(self.span);
        }
        Self::sum(&[Self::number(1.0, self.span), self.clone().negated()], self.span)
    }

    /// Whether all of `conditions` hold, or any.
    pub(super) fn join(conditions: &[Self], needs_all: bool, span: Span) -> Parsed<Self> {
        let denials: Vec<_> = conditions.iter().map(Self::denied).collect::<Parsed<_>>()?;
        let all = |parts| Ok(Self { is_condition: true, ..Self::product(parts, &[], span)? });
        let joined = if needs_all { all(conditions)? } else { all(&denials)?.denied()? };
        Ok(Self { is_condition: true, ..joined })
    }

    /// `then` where this condition holds, and `otherwise` elsewhere.
    pub(super) fn choose(self, then: Self, otherwise: Self, span: Span) -> Parsed<Self> {
        let denial = self.denied()?;
        if let Some(holds) = self.value {
            return Ok(if holds == 1.0 { then } else { otherwise }.over(span));
        }
        let [then, otherwise] =
            [[self, then], [denial, otherwise]].map(|factors| Self::product(&factors, &[], span));
        Self::sum(&[then?, otherwise?], span)
    }
}

fn exprs(pieces: &[Piece]) -> Vec<Expr> {
    pieces.iter().map(|piece| piece.expr.clone()).collect()
}
