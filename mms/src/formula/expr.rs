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
    /// −1, 0 or 1.
    Sign,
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
            Self::Sign if x == 0.0 => 0.0,
            Self::Sign => x.signum(),
        }
    }
}

/// The functions of two arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Pair {
    /// The angle of a point, from its y and then its x.
    Atan2,
    Min,
    Max,
}

impl Pair {
    pub(crate) fn printed(self) -> &'static str {
        match self {
            Self::Atan2 => "atan2",
            Self::Min => "min",
            Self::Max => "max",
        }
    }

    /// The reference value. It is NaN if either argument is.
    pub(crate) fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            _ if a.is_nan() || b.is_nan() => f64::NAN,
            // Adding 0 turns −0 into 0, so that the angle does not depend on how a zero arose.
            Self::Atan2 => libm::atan2(a + 0.0, b + 0.0),
            Self::Min => a.min(b),
            Self::Max => a.max(b),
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
    Time,
    /// The solution u, in a coefficient that depends on it.
    Unknown,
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
    Pair(Pair, Expr, Expr),
    /// A formula that reads 0/0 somewhere. It is `limit` where `gap` ≤ 0, which is next to that place.
    Limit {
        formula: Expr,
        gap: Expr,
        limit: Expr,
    },
}

/// A formula in the coordinates, and perhaps in the time t and the solution u. Cloning it is cheap.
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

    /// The formula that is one coordinate.
    #[doc(hidden)]
    pub fn coordinate(axis: Axis) -> Self {
        Node::Coordinate(axis).into()
    }

    pub(crate) fn children(&self) -> impl Iterator<Item = &Self> {
        use std::slice::from_ref;
        let lists: [&[Self]; 3] = match self.node() {
            Node::Number(_)
            | Node::Pi
            | Node::Coordinate(_)
            | Node::Time
            | Node::Unknown
            | Node::Parameter { .. } => [&[], &[], &[]],
            Node::Negate(inner) | Node::Call(_, inner) => [from_ref(inner), &[], &[]],
            Node::Sum(terms) => [terms, &[], &[]],
            Node::Product { numerator, denominator } => [numerator, denominator, &[]],
            Node::Power { base: a, exponent: b } | Node::Pair(_, a, b) => {
                [from_ref(a), from_ref(b), &[]]
            }
            Node::Limit { formula, gap, limit } => [formula, gap, limit].map(from_ref),
        };
        lists.into_iter().flatten()
    }

    /// The leaves of the tree, with shared ones counted each time. The count stops at `most`.
    pub(crate) fn terms_up_to(&self, most: usize) -> usize {
        let add = |count, child: &Self| match count < most {
            true => count + child.terms_up_to(most - count),
            false => count,
        };
        self.children().fold(0, add).max(1)
    }

    /// Whether any node of the tree passes `test`.
    pub(crate) fn holds(&self, test: &impl Fn(&Node) -> bool) -> bool {
        test(self.node()) || self.children().any(|child| child.holds(test))
    }

    /// Whether a limit stands in for some part of it.
    pub(crate) fn has_limit(&self) -> bool {
        self.holds(&|node| matches!(node, Node::Limit { .. }))
    }

    /// Whether the formula names this coordinate.
    pub fn depends_on(&self, axis: Axis) -> bool {
        self.holds(&|node| *node == Node::Coordinate(axis))
    }

    /// Whether the formula names the time t.
    pub fn depends_on_time(&self) -> bool {
        self.holds(&|node| *node == Node::Time)
    }

    /// Whether the formula names the solution u, as only a coefficient may.
    pub fn depends_on_u(&self) -> bool {
        self.holds(&|node| *node == Node::Unknown)
    }

    /// The formula with `u` in place of the solution.
    pub fn with_u(&self, u: &Self) -> Self {
        if !self.depends_on_u() {
            return self.clone();
        }
        self.rewrite(&|part| (*part.node() == Node::Unknown).then(|| u.clone()))
    }

    /// The value at one point `[x, y, z]`, with t = 0. For many points, use a
    /// [`Kernel`](crate::Kernel).
    pub fn value_at(&self, point: [f64; 3]) -> f64 {
        self.value_at_time(point, 0.0)
    }

    /// The value at one point `[x, y, z]`, at the time `t`. It is NaN if the formula names u.
    pub fn value_at_time(&self, point: [f64; 3], t: f64) -> f64 {
        self.value_with_u(point, t, f64::NAN)
    }

    /// The value at one point `[x, y, z]`, at the time `t`, where the solution is `u`.
    pub fn value_with_u(&self, point: [f64; 3], t: f64, u: f64) -> f64 {
        let of = |part: &Self| part.value_with_u(point, t, u);
        let product = |factors: &[Self]| factors.iter().map(of).product::<f64>();
        match self.node() {
            Node::Number(value) | Node::Parameter { value, .. } => *value,
            Node::Pi => std::f64::consts::PI,
            Node::Coordinate(axis) => point[*axis as usize],
            Node::Time => t,
            Node::Unknown => u,
            Node::Negate(inner) => -of(inner),
            Node::Sum(terms) => terms.iter().map(of).sum(),
            Node::Product { numerator, denominator } => product(numerator) / product(denominator),
            Node::Power { base, exponent } => of(base).powf(of(exponent)),
            Node::Call(function, argument) => function.apply(of(argument)),
            Node::Pair(pair, a, b) => pair.apply(of(a), of(b)),
            Node::Limit { formula, gap, limit } => of(if of(gap) <= 0.0 { limit } else { formula }),
        }
    }

    /// The value, if the formula names no coordinate, no time and no u.
    pub fn constant(&self) -> Option<f64> {
        let varies =
            self.holds(&|node| matches!(node, Node::Coordinate(_) | Node::Time | Node::Unknown));
        (!varies).then(|| self.value_at([0.0; 3]))
    }
}
