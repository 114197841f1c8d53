//! The data of a problem (f, the jumps, and the boundary and initial values), each under one name.

use std::ops::RangeInclusive;

use super::Case;
use super::stated::axis_of;
use super::typed::Formula;
use crate::derive::taken_at;
use crate::formula::{Expr, Node, shape};
use crate::lower::Region;
use crate::model::{BoundaryKind, Model};

/// An item that `solve` needs and that `mms` derives. Layers and interfaces go by their index.
#[derive(Clone, Copy, Debug)]
pub(super) enum Datum {
    Source(usize),
    Jump(usize),
    FluxJump(usize),
    Value { face: usize, layer: usize },
    Initial(usize),
}

impl Datum {
    /// Its layer, or the one before its interface.
    pub(super) fn layer(self) -> usize {
        let (Self::Source(layer)
        | Self::Jump(layer)
        | Self::FluxJump(layer)
        | Self::Value { layer, .. }
        | Self::Initial(layer)) = self;
        layer
    }

    pub(super) fn is_jump(self) -> bool {
        matches!(self, Self::Jump(_) | Self::FluxJump(_))
    }

    /// Its layer, or the two beside its interface.
    pub(super) fn layers(self) -> RangeInclusive<usize> {
        self.layer()..=self.layer() + usize::from(self.is_jump())
    }
}

impl Case {
    /// Every datum. The axis and a periodic face have none.
    pub(super) fn data(&self) -> impl Iterator<Item = Datum> {
        let sources = (0..self.layers.len()).map(Datum::Source);
        let jumps = (0..self.interfaces.len()).flat_map(|i| [Datum::Jump(i), Datum::FluxJump(i)]);
        let values =
            (self.boundary_indices().filter(|&face| self.has_value(face))).flat_map(|face| {
                self.layers_on(face).into_iter().map(move |layer| Datum::Value { face, layer })
            });
        let initial = (0..self.layers.len()).filter(|_| self.time.is_some()).map(Datum::Initial);
        sources.chain(jumps).chain(values).chain(initial)
    }

    pub(super) fn name_of(&self, datum: Datum) -> String {
        match datum {
            Datum::Initial(layer) => self.in_layer("the initial value", layer),
            Datum::Source(layer) if self.layers[layer].source.is_some() => {
                self.in_layer("f = −source", layer)
            }
            Datum::Source(layer) => self.in_layer("f", layer),
            Datum::Jump(index) if self.interfaces[index].dipole.is_some() => {
                format!("the dipole's jump at interface {}", index + 1)
            }
            Datum::Jump(index) => format!("the jump at interface {}", index + 1),
            Datum::FluxJump(index) => format!("the flux jump at interface {}", index + 1),
            Datum::Value { face, layer } => {
                let name = format!("the {} boundary's value", self.face_name(face));
                let is_shared = self.layers_on(face).len() > 1;
                if is_shared { self.in_layer(&name, layer) } else { name }
            }
        }
    }

    pub(super) fn region_of(&self, datum: Datum) -> Region {
        match datum {
            Datum::Source(layer) => self.layer_region(layer),
            Datum::Jump(index) | Datum::FluxJump(index) => self.interface_region(index),
            Datum::Value { face, layer } => self.face_region(face, layer),
            Datum::Initial(layer) => self.layer_region(layer).at_start(),
        }
    }

    /// The formula that the author typed for it. That may be a source, a dipole or an ambient value.
    pub(super) fn typed_for(&self, datum: Datum) -> Option<&Formula> {
        match datum {
            Datum::Source(layer) => {
                self.layers[layer].f.as_ref().or(self.layers[layer].source.as_ref())
            }
            Datum::Initial(layer) => self.layers[layer].initial.as_ref(),
            Datum::Jump(index) => {
                self.interfaces[index].jump.as_ref().or(self.interfaces[index].dipole.as_ref())
            }
            Datum::FluxJump(index) => self.interfaces[index].flux_jump.as_ref(),
            Datum::Value { face, layer } => {
                let values = &self.stated_face(face)?.values;
                values.get(if values.len() > 1 { layer } else { 0 })
            }
        }
    }

    /// The datum that a formula typed for it gives, with the coefficients of `outline`. Those are
    /// taken along its exact u, if it has one.
    pub(super) fn meaning_of(&self, datum: Datum, typed: Expr, outline: &Model) -> Expr {
        let along = |coefficient: &Expr, layer: usize| match &outline.layers[layer].exact {
            Some(exact) => coefficient.with_u(&exact.u),
            None => coefficient.clone(),
        };
        let meaning = match datum {
            Datum::Source(layer) if self.layers[layer].source.is_some() => shape::negate(typed),
            // J = 2w / (β⁻ + β⁺)
            Datum::Jump(index) if self.interfaces[index].dipole.is_some() => {
                let betas = datum.layers().map(|side| along(&outline.layers[side].beta, side));
                let numerator = vec![Expr::number(2.0), typed];
                Node::Product { numerator, denominator: vec![Node::Sum(betas.collect()).into()] }
                    .into()
            }
            Datum::Value { face, layer }
                if self.stated_face(face).is_some_and(|face| face.is_ambient)
                    && let BoundaryKind::Robin(h) = &outline.boundaries[face].kind =>
            {
                shape::product(vec![along(h, layer), typed], Vec::new())
            }
            _ => typed,
        };
        self.restricted(datum, &meaning)
    }

    /// The variable that the datum's plane or time fixes, and its value.
    fn fixed_by(&self, datum: Datum) -> Option<(Node, &Expr)> {
        let (variable, value) = match datum {
            Datum::Jump(index) | Datum::FluxJump(index) if self.curves.is_none() => {
                (Node::Coordinate(self.normal), self.interfaces[index].shape.formula())
            }
            Datum::Value { face, .. } if !self.is_rim(face) => {
                (Node::Coordinate(axis_of(face)), self.position_of(face))
            }
            Datum::Initial(_) => (Node::Time, &self.time.as_ref()?[0]),
            _ => return None,
        };
        Some((variable, &value.expr))
    }

    /// `expr`, free of the variable that the datum's plane or time fixes.
    pub(super) fn restricted(&self, datum: Datum, expr: &Expr) -> Expr {
        let Some((variable, value)) = self.fixed_by(datum) else { return expr.clone() };
        expr.rewrite(&|part| (*part.node() == variable).then(|| value.clone()))
    }

    /// As [`restricted`](Self::restricted), with its numbers folded. It must be finite there.
    pub(super) fn folded(&self, datum: Datum, expr: &Expr) -> Expr {
        let fixed = self.fixed_by(datum);
        fixed.map_or_else(|| expr.clone(), |(variable, value)| taken_at(expr, &variable, value))
    }

    pub(super) fn on_face(&self, expr: &Expr, face: usize) -> Expr {
        if self.is_rim(face) {
            return expr.clone();
        }
        expr.substitute(axis_of(face), &self.position_of(face).expr)
    }

    /// The datum in a model of this case, once it is stored.
    pub(super) fn held<'m>(&self, model: &'m Model, datum: Datum) -> &'m Expr {
        match datum {
            Datum::Source(layer) => &model.layers[layer].f,
            Datum::Jump(index) => &model.interfaces[index].jump,
            Datum::FluxJump(index) => &model.interfaces[index].flux_jump,
            Datum::Value { face, layer } => {
                &model.boundaries[face].values[layer - self.values_on(face).start]
            }
            Datum::Initial(layer) => model.layers[layer].initial.as_ref().expect("it is stored"),
        }
    }

    pub(super) fn store(&self, model: &mut Model, datum: Datum, expr: Expr) {
        match datum {
            Datum::Source(layer) => model.layers[layer].f = expr,
            Datum::Jump(index) => model.interfaces[index].jump = expr,
            Datum::FluxJump(index) => model.interfaces[index].flux_jump = expr,
            Datum::Initial(layer) => model.layers[layer].initial = Some(expr),
            Datum::Value { face, layer } => {
                let values = &mut model.boundaries[face].values;
                // A layer that does not reach the face repeats the value of one that does.
                let held = self.values_on(face);
                if let Some(touching) = self.touching.as_ref().map(|touching| &touching[face]) {
                    let absent = held.clone().filter(|other| !touching.contains(other));
                    absent.for_each(|other| values[other - held.start] = expr.clone());
                }
                values[layer - held.start] = expr;
            }
        }
    }
}
