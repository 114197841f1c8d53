//! Expression → plain text that parses back to it.

use std::fmt;

use super::shape::tidy;
use super::{Expr, Function, Node};

/// Writes the formula as a person would type it. The text parses back to the same formula.
impl fmt::Display for Expr {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut out = String::new();
        write(&mut out, &tidy(self), Binding::Sum);
        formatter.pad(&out)
    }
}

impl Function {
    /// The printed name. `arcsin`, unlike `asin`, cannot be taken for `a*sin`.
    pub(crate) fn printed(self) -> &'static str {
        match self {
            Self::Sin => "sin",
            Self::Cos => "cos",
            Self::Tan => "tan",
            Self::Asin => "arcsin",
            Self::Acos => "arccos",
            Self::Atan => "arctan",
            Self::Sinh => "sinh",
            Self::Cosh => "cosh",
            Self::Tanh => "tanh",
            Self::Asinh => "arcsinh",
            Self::Acosh => "arccosh",
            Self::Atanh => "arctanh",
            Self::Exp => "exp",
            Self::Log => "log",
            Self::Sqrt => "sqrt",
            Self::Erf => "erf",
            Self::Erfc => "erfc",
            Self::Abs => "abs",
            Self::Sign => "sign",
        }
    }
}

/// How tightly a written form holds together, from loose to tight.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Binding {
    Sum,
    Product,
    Power,
    Atom,
}

impl Binding {
    pub(super) fn of(expr: &Expr) -> Self {
        match expr.node() {
            Node::Limit { formula, .. } => Self::of(formula),
            Node::Sum(_) | Node::Negate(_) => Self::Sum,
            Node::Product { .. } => Self::Product,
            Node::Power { .. } => Self::Power,
            Node::Number(value) if decimal(*value).contains('e') => Self::Power,
            _ => Self::Atom,
        }
    }
}

/// The shortest digits that give `value`, with an exponent if they would trail many zeros.
pub(crate) fn decimal(value: f64) -> String {
    let (plain, scientific) = (format!("{value}"), format!("{value:e}"));
    if plain.len() > scientific.len() + 2 { scientific } else { plain }
}

/// Writes `terms` with their signs between them. `magnitude` writes a term without its sign.
pub(super) fn write_terms(out: &mut String, terms: &[Expr], magnitude: fn(&mut String, &Expr)) {
    for (index, term) in terms.iter().enumerate() {
        let (signs, term) = match term.node() {
            Node::Negate(inner) => (["-", " - "], inner),
            _ => (["", " + "], term),
        };
        out.push_str(signs[usize::from(index > 0)]);
        magnitude(out, term);
    }
}

/// Writes `expr`, in brackets if it binds less tightly than `least`.
fn write(out: &mut String, expr: &Expr, least: Binding) {
    if Binding::of(expr) < least {
        return write_bracketed(out, expr);
    }
    let magnitude = |out: &mut String, term: &Expr| write(out, term, Binding::Product);
    match expr.node() {
        Node::Number(value) => out.push_str(&decimal(*value)),
        Node::Pi => out.push_str("pi"),
        Node::Coordinate(axis) => out.push_str(axis.name()),
        Node::Time => out.push('t'),
        Node::Unknown => out.push('u'),
        Node::Parameter { name, .. } => out.push_str(name),
        Node::Negate(_) => write_terms(out, std::slice::from_ref(expr), magnitude),
        Node::Sum(terms) => write_terms(out, terms, magnitude),
        Node::Product { numerator, denominator } => {
            write_factors(out, numerator);
            match denominator.len() {
                0 => {}
                1 => {
                    out.push('/');
                    write_factors(out, denominator);
                }
                _ => {
                    out.push_str("/(");
                    write_factors(out, denominator);
                    out.push(')');
                }
            }
        }
        Node::Power { base, exponent } => {
            write(out, base, Binding::Atom);
            out.push('^');
            write(out, exponent, Binding::Atom);
        }
        Node::Call(function, argument) => {
            out.push_str(function.printed());
            write_bracketed(out, argument);
        }
        Node::Pair(pair, a, b) => {
            for (before, argument) in [(&*format!("{}(", pair.printed()), a), (", ", b)] {
                out.push_str(before);
                write(out, argument, Binding::Sum);
            }
            out.push(')');
        }
        Node::Limit { formula, .. } => write(out, formula, least),
    }
}

fn write_bracketed(out: &mut String, expr: &Expr) {
    out.push('(');
    write(out, expr, Binding::Sum);
    out.push(')');
}

fn write_factors(out: &mut String, factors: &[Expr]) {
    if factors.is_empty() {
        out.push('1');
    }
    for (index, factor) in factors.iter().enumerate() {
        if index > 0 {
            out.push('*');
        }
        write(out, factor, Binding::Power);
    }
}
