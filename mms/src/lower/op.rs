//! The simple operations that a formula is broken into.

use std::hash::{Hash, Hasher};

use crate::formula::{Axis, Function, Pair};

/// An operation's place in its graph. Operands come before their users.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Id(pub(super) u32);

impl Id {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A float that is compared and hashed by its bits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Literal(pub(crate) f64);

impl PartialEq for Literal {
    fn eq(&self, other: &Self) -> bool {
        self.0.to_bits() == other.0.to_bits()
    }
}

impl Eq for Literal {}

impl Hash for Literal {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.to_bits().hash(state);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    /// Finite and not negative, unless the graph folds constants.
    Number(Literal),
    Pi,
    /// An index into the graph's parameters.
    Parameter(usize),
    Coordinate(Axis),
    Time,
    /// The solution u, in a coefficient.
    Unknown,
    Negate(Id),
    Add(Id, Id),
    Subtract(Id, Id),
    Multiply(Id, Id),
    Divide(Id, Id),
    /// The exponent is never 0 or 1. If the graph folds constants, it is from 2 to 8.
    IntegerPower(Id, i32),
    Power(Id, Id),
    Call(Function, Id),
    Pair(Pair, Id, Id),
    /// `within` where `gap` ≤ 0, and `beyond` elsewhere. The other one may be NaN.
    Choose {
        gap: Id,
        within: Id,
        beyond: Id,
    },
}

impl Op {
    pub(crate) fn operands(self) -> impl Iterator<Item = Id> {
        let operands = match self {
            Self::Number(_)
            | Self::Pi
            | Self::Parameter(_)
            | Self::Coordinate(_)
            | Self::Time
            | Self::Unknown => [None; 3],
            Self::Negate(a) | Self::IntegerPower(a, _) | Self::Call(_, a) => [Some(a), None, None],
            Self::Add(a, b)
            | Self::Subtract(a, b)
            | Self::Multiply(a, b)
            | Self::Divide(a, b)
            | Self::Power(a, b)
            | Self::Pair(_, a, b) => [Some(a), Some(b), None],
            Self::Choose { gap, within, beyond } => [gap, within, beyond].map(Some),
        };
        operands.into_iter().flatten()
    }
}
