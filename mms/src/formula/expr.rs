//! The expression tree that every stage shares.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// A coordinate. The radius of a cylinder or sphere is `X`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Axis {
    /// The first coordinate.
    X,
    /// The second coordinate.
    Y,
    /// The third coordinate.
    Z,
}

impl Axis {
    pub(crate) const ALL: [Self; 3] = [Self::X, Self::Y, Self::Z];

    /// `x`, `y` or `z`.
    pub fn name(self) -> &'static str {
        ["x", "y", "z"][self as usize]
    }
}

/// The functions of one argument. Others, such as `log10` and `sec`, are spelled with these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Function {
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    Exp,
    Log,
    Sqrt,
    Erf,
    Erfc,
    Abs,
}

impl Function {
    /// The reference value, from libm.
    pub(crate) fn apply(self, x: f64) -> f64 {
        match self {
            Self::Sin => libm::sin(x),
            Self::Cos => libm::cos(x),
            Self::Tan => libm::tan(x),
            Self::Asin => libm::asin(x),
            Self::Acos => libm::acos(x),
            Self::Atan => libm::atan(x),
            Self::Sinh => libm::sinh(x),
            Self::Cosh => libm::cosh(x),
            Self::Tanh => libm::tanh(x),
            Self::Asinh => libm::asinh(x),
            Self::Acosh => libm::acosh(x),
            Self::Atanh => libm::atanh(x),
            Self::Exp => libm::exp(x),
            Self::Log => libm::log(x),
            Self::Sqrt => x.sqrt(),
            Self::Erf => libm::erf(x),
            Self::Erfc => libm::erfc(x),
            Self::Abs => x.abs(),
        }
    }
}

/// Sums and products hold lists, so that a tree is only as deep as its text is nested.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Node {
    /// Finite and not negative. It stands for its shortest decimal form, so `0.1` is 1/10.
    Number(f64),
    Pi,
    Coordinate(Axis),
    /// A named constant. It carries its value, so an expression needs no context.
    Parameter {
        name: String,
        value: f64,
    },
    Negate(Expr),
    Sum(Vec<Expr>),
    /// The product of `numerator` over the product of `denominator`. An empty list is 1.
    Product {
        numerator: Vec<Expr>,
        denominator: Vec<Expr>,
    },
    Power {
        base: Expr,
        exponent: Expr,
    },
    Call(Function, Expr),
}

/// A formula in the coordinates. Cloning it is cheap.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Expr(Arc<Node>);

impl From<Node> for Expr {
    fn from(node: Node) -> Self {
        Self(Arc::new(node))
    }
}

impl Expr {
    pub(crate) fn node(&self) -> &Node {
        &self.0
    }

    /// A finite number of either sign.
    pub(crate) fn number(value: f64) -> Self {
        let magnitude = Node::Number(value.abs()).into();
        if value < 0.0 { Node::Negate(magnitude).into() } else { magnitude }
    }

    pub(crate) fn children(&self) -> impl Iterator<Item = &Self> {
        use std::slice::from_ref;
        let (first, second): (&[Self], &[Self]) = match self.node() {
            Node::Number(_) | Node::Pi | Node::Coordinate(_) | Node::Parameter { .. } => (&[], &[]),
            Node::Negate(inner) | Node::Call(_, inner) => (from_ref(inner), &[]),
            Node::Sum(terms) => (terms, &[]),
            Node::Product { numerator, denominator } => (numerator, denominator),
            Node::Power { base, exponent } => (from_ref(base), from_ref(exponent)),
        };
        first.iter().chain(second)
    }

    /// Whether the formula names this coordinate.
    pub fn depends_on(&self, axis: Axis) -> bool {
        *self.node() == Node::Coordinate(axis)
            || self.children().any(|child| child.depends_on(axis))
    }

    /// The value at one point `[x, y, z]`. For many points, use a [`Kernel`](crate::Kernel).
    pub fn value_at(&self, point: [f64; 3]) -> f64 {
        let product =
            |factors: &[Self]| factors.iter().map(|factor| factor.value_at(point)).product::<f64>();
        match self.node() {
            Node::Number(value) | Node::Parameter { value, .. } => *value,
            Node::Pi => std::f64::consts::PI,
            Node::Coordinate(axis) => point[*axis as usize],
            Node::Negate(inner) => -inner.value_at(point),
            Node::Sum(terms) => terms.iter().map(|term| term.value_at(point)).sum(),
            Node::Product { numerator, denominator } => product(numerator) / product(denominator),
            Node::Power { base, exponent } => base.value_at(point).powf(exponent.value_at(point)),
            Node::Call(function, argument) => function.apply(argument.value_at(point)),
        }
    }

    /// The value, if the formula names no coordinate.
    pub fn constant(&self) -> Option<f64> {
        Axis::ALL.iter().all(|&axis| !self.depends_on(axis)).then(|| self.value_at([0.0; 3]))
    }
}
