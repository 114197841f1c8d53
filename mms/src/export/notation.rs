//! One formula, number or equation, in plain text or in LaTeX.

use crate::formula::{Axis, Expr, Function, Node};
use crate::model::Model;

/// The most characters that a brief statement gives to a datum derived on a curve. Normals make
/// most of these far longer, and nobody reads them.
const LONGEST_ON_A_CURVE: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Detail {
    Brief,
    Full,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Notation {
    Text,
    Latex,
}

/// `name = formula = value  where`, in the notation.
pub(super) struct Row {
    pub name: String,
    pub formula: String,
    /// The value of a constant formula with its `=` or `≈`, or nothing.
    pub value: String,
    /// The layer that a side's value belongs to.
    pub layer: Option<usize>,
}

pub(super) struct Writer<'a> {
    pub model: &'a Model,
    pub notation: Notation,
    pub detail: Detail,
    /// The names of x, y and z.
    pub names: [&'static str; 3],
}

/// A bound on the terms that cancel in a constant, and so on its rounding error.
fn magnitude(expr: &Expr) -> f64 {
    let size = |part: &Expr| part.value_at([0.0; 3]).abs();
    match expr.node() {
        Node::Negate(_) | Node::Sum(_) => expr.children().map(magnitude).sum(),
        Node::Product { numerator, denominator } => {
            let above: f64 = numerator.iter().map(magnitude).product();
            above / denominator.iter().map(size).product::<f64>()
        }
        Node::Call(Function::Sin | Function::Cos, angle) => size(expr).max(size(angle).min(1e3)),
        _ => size(expr),
    }
}

impl Writer<'_> {
    pub(super) fn pick<T>(&self, text: T, latex: T) -> T {
        if self.notation == Notation::Text { text } else { latex }
    }

    pub(super) fn words(&self, words: &str) -> String {
        self.pick(words.into(), format!(r"\text{{{words}}}"))
    }

    pub(super) fn list(&self, items: impl Iterator<Item = String>) -> String {
        items.collect::<Vec<_>>().join(self.pick(", ", r", \quad "))
    }

    pub(super) fn formula(&self, expr: &Expr) -> String {
        let x = Node::Parameter { name: self.names[0].into(), value: f64::NAN }.into();
        let expr = expr.substitute(Axis::X, &x);
        if self.notation == Notation::Text { expr.to_string() } else { expr.latex() }
    }

    pub(super) fn number(&self, value: f64) -> String {
        let rounded = match self.detail {
            Detail::Brief => format!("{value:.6e}").parse().unwrap_or(value),
            Detail::Full => value,
        };
        self.formula(&Expr::number(rounded))
    }

    pub(super) fn row(&self, name: impl Into<String>, expr: &Expr) -> Row {
        let formula = self.formula(expr);
        let value = match expr.constant() {
            Some(value) if formula == self.formula(&Expr::number(value)) => String::new(),
            Some(value) if value != 0.0 && value.abs() <= 4.0 * f64::EPSILON * magnitude(expr) => {
                self.pick(" ≈ 0", r" \approx 0").into()
            }
            Some(value) => format!(" = {}", self.number(value)),
            None => String::new(),
        };
        Row { name: name.into(), formula, value, layer: None }
    }

    /// A row whose right-hand side is written already.
    pub(super) fn plain_row(name: impl Into<String>, formula: String) -> Row {
        Row { name: name.into(), formula, value: String::new(), layer: None }
    }

    /// The row for f, a jump or a boundary value.
    pub(super) fn datum(&self, name: impl Into<String>, expr: &Expr) -> Row {
        let is_derived = self.model.layers.iter().all(|layer| layer.exact.is_some());
        let is_curved = self.model.is_curved() || self.model.within.is_some();
        if self.detail == Detail::Brief && is_derived && is_curved {
            let length = expr.to_string().len();
            if length > LONGEST_ON_A_CURVE {
                let words = format!("what u gives ({length} characters)");
                return Self::plain_row(name, self.words(&words));
            }
        }
        self.row(name, expr)
    }
}
