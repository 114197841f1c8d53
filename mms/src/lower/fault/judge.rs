//! Decides whether one point shows a fault, and names its cause.

use std::array::from_fn;

use super::enclosure::{Evaluator, Sides};
use super::fence::Fence;
use super::hazard::Hazard;
use super::interval::Interval;
use super::{Fault, FaultKind, Need};
use crate::formula::Function;
use crate::lower::{Graph, Id, Op, Point};

pub(super) struct Judge<'a> {
    graph: &'a Graph,
    root: Id,
    hazards: &'a [Hazard],
    region: Sides,
    need: Need,
    evaluator: Evaluator<'a>,
    pub fence: Fence<'a>,
}

impl<'a> Judge<'a> {
    pub(super) fn new(
        graph: &'a Graph,
        root: Id,
        hazards: &'a [Hazard],
        region: Sides,
        need: Need,
        fence: Fence<'a>,
    ) -> Self {
        let subjects: Vec<Id> = hazards.iter().map(|hazard| hazard.subject).collect();
        Self {
            graph,
            root,
            hazards,
            region,
            need,
            evaluator: Evaluator::new(graph, &subjects),
            fence,
        }
    }

    /// The number of operations in one evaluation.
    pub(super) fn cost(&self) -> usize {
        self.evaluator.cost() + self.fence.cost()
    }

    /// The hazards that plain bounds over the whole region do not clear.
    pub(super) fn open_hazards(&mut self) -> Vec<Hazard> {
        self.evaluator.bound(self.region);
        let is_open = |hazard: &Hazard| !hazard.rule.holds(self.evaluator.range(hazard.subject));
        self.hazards.iter().copied().filter(is_open).collect()
    }

    pub(super) fn at(&mut self, point: Point) -> Option<Fault> {
        self.kind_at(point).map(|kind| Fault { kind, point })
    }

    pub(super) fn at_corners(&mut self, region: Sides) -> Option<Fault> {
        let axes = self.graph.axes(self.root) | self.fence.axes;
        (0..16).filter(|corner| corner & !axes == 0).find_map(|corner| {
            self.at(from_fn(|axis| {
                if corner & (1 << axis) == 0 { region[axis].low } else { region[axis].high }
            }))
        })
    }

    /// Rounds each coordinate to the fewest digits that still show the same fault.
    pub(super) fn shorten(&mut self, mut fault: Fault) -> Fault {
        for axis in 0..4 {
            let exact = fault.point[axis];
            let rounded = (0..16).filter_map(|digits| format!("{exact:.digits$e}").parse().ok());
            for coordinate in std::iter::once(0.0).chain(rounded) {
                let mut point = fault.point;
                point[axis] = coordinate;
                if self.region[axis].contains(coordinate) && self.kind_at(point) == Some(fault.kind)
                {
                    fault.point = point;
                    break;
                }
            }
        }
        fault
    }

    fn kind_at(&mut self, point: Point) -> Option<FaultKind> {
        if !self.fence.admits(point) {
            return None;
        }
        self.evaluator.evaluate(point);
        let value = self.evaluator.value(self.root);
        if !value.is_finite() {
            return Some(self.cause());
        }
        // A pole or a zero may lie between two floats, as that of tan at π/2 does.
        self.evaluator.bound_beside(from_fn(|axis| {
            Interval::new(point[axis].next_down(), point[axis].next_up()).within(self.region[axis])
        }));
        let range = self.evaluator.range(self.root);
        if !range.is_finite() {
            let vanishes = |hazard: &&Hazard| self.evaluator.range(hazard.subject).contains(0.0);
            if let Some(pole) = self.hazards.iter().filter(vanishes).find_map(|hazard| hazard.pole)
            {
                return Some(pole);
            }
        }
        match self.need {
            Need::Positive | Need::NonNegative if range.high < 0.0 => Some(FaultKind::Negative),
            Need::Positive if value <= 0.0 || range.low <= 0.0 => Some(FaultKind::Zero),
            _ => None,
        }
    }

    /// Follows a value that is not finite back to the operation that first made it so.
    fn cause(&self) -> FaultKind {
        let value = |id| self.evaluator.value(id);
        let mut op = self.graph[self.root];
        while let Some(operand) = op.operands().find(|&id| !value(id).is_finite()) {
            op = self.graph[operand];
        }
        match op {
            Op::Divide(_, a) | Op::Power(a, _) if value(a) == 0.0 => FaultKind::DivisionByZero,
            Op::Power(a, b) if value(a) < 0.0 && value(b).fract() != 0.0 => {
                FaultKind::PowerOfNegative
            }
            Op::Call(Function::Log, a) if value(a) == 0.0 => FaultKind::LogOfZero,
            Op::Call(Function::Log, _) => FaultKind::LogOfNegative,
            Op::Call(Function::Sqrt, _) => FaultKind::RootOfNegative,
            Op::Call(Function::Asin, _) => FaultKind::OutsideDomain("asin"),
            Op::Call(Function::Acos, _) => FaultKind::OutsideDomain("acos"),
            Op::Call(Function::Acosh, _) => FaultKind::OutsideDomain("acosh"),
            Op::Call(Function::Atanh, _) => FaultKind::OutsideDomain("atanh"),
            _ => FaultKind::Overflow,
        }
    }
}
