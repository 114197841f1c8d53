//! Every function that can be typed, and how it is spelled with the few that a tree holds.

use super::error::{Kind, Parsed, Span};
use super::piece::Piece;
use super::{Function, Node, Pair, polar};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Builtin {
    Plain(Function),
    /// 1/f(x).
    Reciprocal(Function),
    /// f(1/x).
    OfReciprocal(Function),
    /// cos(x)/sin(x), which is finite where tan is not.
    Cot,
    /// f(πx/n), for angles in degrees or in half turns.
    Scaled(Function, f64),
    LogTo(f64),
    PowerOf(f64),
    Expm1,
    Log1p,
    Root(f64),
    NthRoot,
    Pow,
    /// C++'s `pow<3>(x)`.
    ToPower(f64),
    Hypot,
    Atan2,
    /// `r(a, b)`: the distance from a centre.
    Distance,
    /// `theta(a, b)`: the angle about a centre.
    Angle,
    Quotient,
    /// A change of number type.
    Identity,
    Stepped(Step),
    Min,
    Max,
    /// `if(condition, a, b)`.
    If,
    /// Fortran's `merge(a, b, condition)`.
    Merge,
    /// NGSolve's `IfPos(value, a, b)`.
    IfPositive,
    /// Defined by cases, so never accepted.
    Branching,
    /// Known elsewhere. The text says what to write here.
    Unsupported(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Step {
    Sign,
    Floor,
    Ceiling,
    Heaviside,
}

/// The names that a misspelling is compared with.
pub(super) const COMMON: [&str; 26] = [
    "sin", "cos", "tan", "exp", "log", "sqrt", "sinh", "cosh", "tanh", "arcsin", "arccos",
    "arctan", "asin", "acos", "atan", "asinh", "acosh", "atanh", "erf", "erfc", "log10", "sec",
    "csc", "cot", "cbrt", "pow",
];

/// The functions whose names are the same in most languages.
fn standard(name: &str) -> Option<Builtin> {
    use Builtin::*;
    use Function::*;
    Some(match name {
        "sin" => Plain(Sin),
        "cos" => Plain(Cos),
        "tan" => Plain(Tan),
        "sinh" => Plain(Sinh),
        "cosh" => Plain(Cosh),
        "tanh" => Plain(Tanh),
        "sec" => Reciprocal(Cos),
        "csc" | "cosec" => Reciprocal(Sin),
        "cot" => Cot,
        "sech" => Reciprocal(Cosh),
        "csch" | "cosech" => Reciprocal(Sinh),
        "coth" => Reciprocal(Tanh),
        "exp" => Plain(Exp),
        "log" | "ln" => Plain(Log),
        "log10" => LogTo(10.0),
        "log2" => LogTo(2.0),
        "exp2" => PowerOf(2.0),
        "exp10" => PowerOf(10.0),
        "expm1" => Expm1,
        "log1p" => Log1p,
        "sqrt" => Plain(Sqrt),
        "cbrt" => Root(3.0),
        "erf" => Plain(Erf),
        "erfc" => Plain(Erfc),
        "abs" | "fabs" => Plain(Abs),
        "pow" => Pow,
        "hypot" => Hypot,
        _ => return None,
    })
}

/// A standard function, or the inverse of one.
fn elementary(name: &str) -> Option<Builtin> {
    let inverse = |prefix| standard(name.strip_prefix(prefix)?)?.inverse();
    standard(name).or_else(|| ["arc", "ar", "a"].into_iter().find_map(inverse))
}

/// The names of one language or another. A parameter may take any of them.
fn dialect(name: &str) -> Option<Builtin> {
    use Builtin::*;
    use Function::{Cos, Log, Sin, Tan};
    Some(match name {
        "sind" => Scaled(Sin, 180.0),
        "cosd" => Scaled(Cos, 180.0),
        "tand" => Scaled(Tan, 180.0),
        "sinpi" => Scaled(Sin, 1.0),
        "cospi" => Scaled(Cos, 1.0),
        "alog" => Plain(Log),
        "alog10" => LogTo(10.0),
        "absolute" => Plain(Function::Abs),
        "square" | "sqr" | "petscsqr" => ToPower(2.0),
        "cube" | "pow3" => ToPower(3.0),
        "pow4" => ToPower(4.0),
        "pow2" => Unsupported("its definitions differ: write `x^2` or `2^x`"),
        "cuberoot" => Root(3.0),
        "nthroot" | "root" | "surd" => NthRoot,
        "power" => Pow,
        "rational" => Quotient,
        "dble" | "real" | "float" | "double" | "float64" => Identity,
        "constant"
        | "coefficientfunction"
        | "scalartype"
        | "default_scalar_type"
        | "static_cast" => Identity,
        "sign" | "sgn" | "signum" => Stepped(Step::Sign),
        "floor" => Stepped(Step::Floor),
        "ceil" | "ceiling" => Stepped(Step::Ceiling),
        "heaviside" | "heavisidetheta" | "unitstep" | "step" => Stepped(Step::Heaviside),
        "min" | "fmin" | "minimum" | "dmin1" | "min_value" => Min,
        "max" | "fmax" | "maximum" | "dmax1" | "max_value" => Max,
        "if" | "iif" | "ifelse" | "where" | "conditional" => If,
        "merge" => Merge,
        "ifpos" => IfPositive,
        "piecewise" | "mod" | "fmod" | "round" | "clip" | "clamp" | "diracdelta" => Branching,
        "atan2" | "arctan2" | "atan_2" | "datan2" | "atan2f" | "petscatan2real" => Atan2,
        "sinc" => Unsupported("its definitions differ: write `sin(x)/x` or `sin(pi*x)/(pi*x)`"),
        "lg" => Unsupported("its definitions differ: write `log10` or `log2`"),
        _ if let Some(rest) = name.strip_prefix("petsc") => {
            return elementary(rest.strip_suffix("real").or(rest.strip_suffix("scalar"))?);
        }
        // Fortran's double-precision names, and C's for float and long double.
        _ => {
            let fortran = name.strip_prefix('d').and_then(elementary);
            return fortran.or_else(|| elementary(name.strip_suffix(['f', 'l'])?));
        }
    })
}

/// The function called `name`, in any letter case.
pub(super) fn find(name: &str) -> Option<Builtin> {
    let name = name.to_ascii_lowercase();
    elementary(&name).or_else(|| dialect(&name))
}

/// Whether no parameter may have this name.
pub(super) fn is_reserved(name: &str) -> bool {
    elementary(&name.to_ascii_lowercase()).is_some()
}

impl Builtin {
    /// The inverse of a trigonometric or hyperbolic function.
    pub(super) fn inverse(self) -> Option<Self> {
        use Function::*;
        let invert = |function| {
            [(Sin, Asin), (Cos, Acos), (Tan, Atan), (Sinh, Asinh), (Cosh, Acosh), (Tanh, Atanh)]
                .into_iter()
                .find_map(|(forward, back)| (forward == function).then_some(back))
        };
        match self {
            Self::Plain(function) => invert(function).map(Self::Plain),
            Self::Reciprocal(function) => invert(function).map(Self::OfReciprocal),
            Self::Cot => Some(Self::OfReciprocal(Atan)),
            _ => None,
        }
    }

    /// How many arguments it takes: the number nearest to the one `given`.
    pub(super) fn arity(self, given: usize) -> usize {
        match self {
            Self::NthRoot | Self::Pow | Self::Quotient | Self::Atan2 | Self::Angle => 2,
            Self::Hypot | Self::Distance => given.clamp(2, 3),
            Self::If | Self::Merge | Self::IfPositive => 3,
            Self::Min | Self::Max => given,
            _ => 1,
        }
    }

    /// The call at `span`. There are as many `arguments` as [`Self::arity`] asks, and at least one.
    pub(super) fn apply(self, arguments: &[Piece], span: Span) -> Parsed<Piece> {
        let number = |value| Piece::number(value, span);
        let over = |above, below| Piece::product(&[above], &[below], span);
        let square = |base: Piece| base.power(number(2.0), span);
        let (first, last) = (arguments[0].clone(), arguments[arguments.len() - 1].clone());
        let piece = match self {
            Self::Plain(function) => first.call(function, span),
            Self::Reciprocal(function) => over(number(1.0), first.call(function, span)?),
            Self::OfReciprocal(function) => over(number(1.0), first)?.call(function, span),
            Self::Cot => over(first.call(Function::Cos, span)?, last.call(Function::Sin, span)?),
            Self::Scaled(function, half_turn) => {
                let factors = [Piece::leaf(Node::Pi.into(), span), first];
                Piece::product(&factors, &[number(half_turn)], span)?.call(function, span)
            }
            Self::LogTo(base) => logarithm(first, number(base), span),
            Self::PowerOf(base) => number(base).power(first, span),
            Self::Expm1 => Piece::sum(&[first.call(Function::Exp, span)?, number(-1.0)], span),
            Self::Log1p => Piece::sum(&[number(1.0), first], span)?.call(Function::Log, span),
            Self::ToPower(exponent) => first.power(number(exponent), span),
            Self::Root(degree) => root(first, number(degree), span),
            Self::NthRoot => root(first, last, span),
            Self::Pow => first.power(last, span),
            Self::Hypot => {
                let squares: Parsed<Vec<_>> = arguments.iter().cloned().map(square).collect();
                Piece::sum(&squares?, span)?.call(Function::Sqrt, span)
            }
            Self::Atan2 => Piece::pair(Pair::Atan2, first, last, span),
            Self::Distance | Self::Angle => {
                if let Some(moving) = arguments.iter().find(|piece| piece.value.is_none()) {
                    return Kind::MovingCentre.at(moving.span);
                }
                let centre: Vec<_> = arguments.iter().map(|piece| piece.expr.clone()).collect();
                let about = if self == Self::Angle { polar::angle } else { polar::radius };
                Ok(Piece::leaf(about(&centre), span))
            }
            Self::Quotient => over(first, last),
            Self::Identity => Ok(first),
            Self::Stepped(step) => match first.value.and_then(|value| step.apply(value)) {
                Some(value) => Ok(number(value)),
                None if first.value.is_some() => Kind::NotSmooth.at(span),
                None if step == Step::Sign => first.call(Function::Sign, span),
                None if step == Step::Heaviside => {
                    let sign = first.call(Function::Sign, span)?;
                    over(Piece::sum(&[number(1.0), sign], span)?, number(2.0))
                }
                None => Kind::NotSmooth.at(span),
            },
            Self::Min => extreme(Pair::Min, arguments, span),
            Self::Max => extreme(Pair::Max, arguments, span),
            Self::If => first.choose(arguments[1].clone(), last, span),
            Self::Merge => last.choose(first, arguments[1].clone(), span),
            Self::IfPositive => Piece::less(&number(0.0), &first, true, span)?.choose(
                arguments[1].clone(),
                last,
                span,
            ),
            Self::Branching => Kind::NotSmooth.at(span),
            Self::Unsupported(help) => Kind::Unsupported { help }.at(span),
        };
        Ok(piece?.over(span))
    }
}

impl Step {
    fn apply(self, value: f64) -> Option<f64> {
        match self {
            Self::Sign => Some(if value == 0.0 { 0.0 } else { value.signum() }),
            Self::Floor => Some(value.floor()),
            Self::Ceiling => Some(value.ceil()),
            // Languages disagree about the value on the step.
            Self::Heaviside => (value != 0.0).then_some(f64::from(value > 0.0)),
        }
    }
}

pub(super) fn logarithm(argument: Piece, base: Piece, span: Span) -> Parsed<Piece> {
    Piece::product(&[argument.call(Function::Log, span)?], &[base.call(Function::Log, span)?], span)
}

/// The least or the greatest, by halves, so that a long list makes a shallow tree.
fn extreme(pair: Pair, arguments: &[Piece], span: Span) -> Parsed<Piece> {
    if let [only] = arguments {
        return Ok(only.clone());
    }
    let (first, second) = arguments.split_at(arguments.len().div_ceil(2));
    let (a, b) = (extreme(pair, first, span)?, extreme(pair, second, span)?);
    if a.value.is_none() || b.value.is_none() {
        return Piece::pair(pair, a, b, span);
    }
    Ok(if (a.value < b.value) == (pair == Pair::Min) { a } else { b })
}

fn root(radicand: Piece, degree: Piece, span: Span) -> Parsed<Piece> {
    let is_odd = degree.value.is_some_and(|degree| degree % 2.0 == 1.0);
    let exponent = Piece::product(&[], &[degree], span)?;
    if is_odd && radicand.value.is_some_and(|value| value < 0.0) {
        return Ok(radicand.negated().power(exponent, span)?.negated());
    }
    radicand.power(exponent, span)
}
