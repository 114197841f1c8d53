//! Words for where in a problem something is wrong.

use super::Case;
use super::typed::shown;
use crate::formula::{Axis, Expr};
use crate::lower::{Fault, Point, names};
use crate::model::Geometry;

impl Case {
    /// `quantity`, with its layer if there are several.
    pub(super) fn in_layer(&self, quantity: &str, layer: usize) -> String {
        match self.layers.len() {
            1 => quantity.to_owned(),
            _ => format!("{quantity} in layer {}", layer + 1),
        }
    }

    /// Such as "β in layer 2 is negative at x = 0.5".
    pub(super) fn describe(&self, name: &str, expr: &Expr, fault: &Fault) -> String {
        format!("{name} {fault}{}", self.describe_point(expr, fault.point))
    }

    /// Such as " at x = 0.5", in the variables that `expr` names. Nothing for a constant.
    pub(super) fn describe_point(&self, expr: &Expr, point: Point) -> String {
        let point = self.name_point(&[expr], point);
        if point.is_empty() { point } else { format!(" at {point}") }
    }

    /// Such as "x = 0.5", in the variables that any of `formulas` names.
    pub(super) fn name_point(&self, formulas: &[&Expr], point: Point) -> String {
        let first = if self.geometry == Geometry::Cartesian { "x" } else { "r" };
        let is_named = |&place: &usize| formulas.iter().any(|formula| names(formula, place));
        let value =
            |place: usize| format!("{} = {}", [first, "y", "z", "t"][place], shown(point[place]));
        (0..4).filter(is_named).map(value).collect::<Vec<_>>().join(", ")
    }

    /// Such as "0 ≤ x ≤ 1, 0 ≤ y ≤ 2".
    pub(super) fn describe_box(&self) -> String {
        let sides = self.domain.iter().zip(Axis::ALL).map(|([low, high], axis)| {
            format!("{} ≤ {} ≤ {}", shown(low.value()), axis.name(), shown(high.value()))
        });
        sides.collect::<Vec<_>>().join(", ")
    }
}
