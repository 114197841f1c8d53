//! The conditions under which every operation of a formula is defined.

use std::collections::HashSet;

use super::interval::Interval;
use super::{FaultKind, Need};
use crate::formula::Function;
use crate::lower::{Graph, Id, Op};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Rule {
    NonZero,
    Positive,
    NonNegative,
    Finite,
}

impl Rule {
    pub(super) fn holds(self, range: Interval) -> bool {
        match self {
            Self::NonZero => range.low > 0.0 || range.high < 0.0,
            Self::Positive => range.low > 0.0,
            Self::NonNegative => range.low >= 0.0,
            Self::Finite => range.is_finite(),
        }
    }

    /// How far a value is from breaking the rule. Lower is worse.
    pub(super) fn margin(self, value: f64) -> f64 {
        match self {
            _ if value.is_nan() => f64::NEG_INFINITY,
            Self::NonZero => value.abs(),
            Self::Positive | Self::NonNegative => value,
            Self::Finite => -value.abs(),
        }
    }
}

/// A rule that one operation's value should keep.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hazard {
    pub(super) subject: Id,
    pub(super) rule: Rule,
    /// The fault, if the formula becomes infinite where the subject is zero.
    pub(super) pole: Option<FaultKind>,
}

/// The hazards of a formula, innermost first. It adds their subjects to the graph.
pub(super) fn list(graph: &mut Graph, root: Id, need: Need) -> Vec<Hazard> {
    let uses = graph.uses(&[root]);
    let ops: Vec<Op> =
        graph.iter().filter(|(id, _)| uses[id.index()] > 0).map(|(_, op)| op).collect();
    let mut hazards = Vec::new();
    let mut seen = HashSet::new();
    let mut add = |subject, rule, pole| {
        if seen.insert((subject, rule)) {
            hazards.push(Hazard { subject, rule, pole });
        }
    };
    for op in ops {
        match op {
            Op::Divide(_, divisor) => add(divisor, Rule::NonZero, Some(FaultKind::DivisionByZero)),
            Op::Power(base, exponent) => {
                let exponent = graph.constant(exponent);
                if exponent.is_none_or(|value| value.fract() != 0.0) {
                    add(base, Rule::NonNegative, None);
                }
                if exponent.is_none_or(|value| value < 0.0) {
                    add(base, Rule::NonZero, Some(FaultKind::DivisionByZero));
                }
            }
            Op::Call(Function::Sqrt, a) => add(a, Rule::NonNegative, None),
            Op::Call(Function::Log, a) => add(a, Rule::Positive, Some(FaultKind::LogOfZero)),
            Op::Call(Function::Tan, a) => {
                let cos = graph.push(Op::Call(Function::Cos, a));
                add(cos, Rule::NonZero, Some(FaultKind::TangentPole));
            }
            Op::Call(Function::Acosh, a) => {
                let one = graph.number(1.0);
                add(graph.push(Op::Subtract(a, one)), Rule::NonNegative, None);
            }
            Op::Call(function @ (Function::Asin | Function::Acos | Function::Atanh), a) => {
                let one = graph.number(1.0);
                for gap in [Op::Subtract(one, a), Op::Add(one, a)] {
                    let gap = graph.push(gap);
                    if function == Function::Atanh {
                        add(gap, Rule::Positive, Some(FaultKind::OutsideDomain("atanh")));
                    } else {
                        add(gap, Rule::NonNegative, None);
                    }
                }
            }
            _ => {}
        }
    }
    add(root, Rule::Finite, None);
    match need {
        Need::Finite => {}
        Need::Positive => add(root, Rule::Positive, None),
        Need::NonNegative => add(root, Rule::NonNegative, None),
    }
    hazards
}
