//! The data of a problem (f, the jumps and the boundary values), each under one name.

use super::Case;
use super::layout::Region;
use super::stated::{FACES, Kind, axis_of};
use super::typed::Formula;
use crate::formula::{Expr, Node};
use crate::model::Model;

/// An item that `solve` needs and that `mms` derives. Layers and interfaces go by their index.
#[derive(Clone, Copy, Debug)]
pub(super) enum Datum {
    Source(usize),
    Jump(usize),
    FluxJump(usize),
    Value { face: usize, layer: usize },
}

impl Case {
    /// Every datum. The axis has none.
    pub(super) fn data(&self) -> impl Iterator<Item = Datum> {
        let sources = (0..self.layers.len()).map(Datum::Source);
        let jumps = (0..self.interfaces.len()).flat_map(|i| [Datum::Jump(i), Datum::FluxJump(i)]);
        let values = (self.face_indices().filter(|&face| self.kind_of(face) != Kind::Axis))
            .flat_map(|face| self.layers_on(face).map(move |layer| Datum::Value { face, layer }));
        sources.chain(jumps).chain(values)
    }

    /// `quantity`, with its layer if there are several.
    pub(super) fn in_layer(&self, quantity: &str, layer: usize) -> String {
        match self.layers.len() {
            1 => quantity.to_owned(),
            _ => format!("{quantity} in layer {}", layer + 1),
        }
    }

    pub(super) fn name_of(&self, datum: Datum) -> String {
        match datum {
            Datum::Source(layer) => self.in_layer("f", layer),
            Datum::Jump(index) if self.interfaces[index].dipole.is_some() => {
                format!("the dipole's jump at interface {}", index + 1)
            }
            Datum::Jump(index) => format!("the jump at interface {}", index + 1),
            Datum::FluxJump(index) => format!("the flux jump at interface {}", index + 1),
            Datum::Value { face, layer } => {
                let name = format!("the {} boundary's value", FACES[face]);
                if axis_of(face) == self.normal { name } else { self.in_layer(&name, layer) }
            }
        }
    }

    pub(super) fn region_of(&self, datum: Datum) -> Region {
        match datum {
            Datum::Source(layer) => self.layer_region(layer),
            Datum::Jump(index) | Datum::FluxJump(index) => self.interface_region(index),
            Datum::Value { face, layer } => self.face_region(face, layer),
        }
    }

    /// The formula that the author typed for it: for a jump, that may be a dipole.
    pub(super) fn typed_for(&self, datum: Datum) -> Option<&Formula> {
        match datum {
            Datum::Source(layer) => self.layers[layer].f.as_ref(),
            Datum::Jump(index) => {
                self.interfaces[index].jump.as_ref().or(self.interfaces[index].dipole.as_ref())
            }
            Datum::FluxJump(index) => self.interfaces[index].flux_jump.as_ref(),
            Datum::Value { face, layer } => {
                let values = &self.faces[face].as_ref()?.values;
                values.get(if values.len() > 1 { layer } else { 0 })
            }
        }
    }

    /// What the author stated, free of the coordinate that its plane fixes.
    pub(super) fn stated(&self, datum: Datum) -> Option<Expr> {
        let typed = &self.typed_for(datum)?.expr;
        let on_interface = |expr: &Expr, index: usize| {
            expr.substitute(self.normal, &self.interfaces[index].at.expr)
        };
        Some(match datum {
            Datum::Source(_) => typed.clone(),
            // J = 2w / (β⁻ + β⁺)
            Datum::Jump(index) if self.interfaces[index].dipole.is_some() => {
                let betas =
                    self.layers[index..=index + 1].iter().map(|side| side.beta.expr.clone());
                let numerator = vec![Expr::number(2.0), typed.clone()];
                let denominator = vec![Node::Sum(betas.collect()).into()];
                on_interface(&Node::Product { numerator, denominator }.into(), index)
            }
            Datum::Jump(index) | Datum::FluxJump(index) => on_interface(typed, index),
            Datum::Value { face, .. } => self.on_face(typed, face),
        })
    }

    pub(super) fn on_face(&self, expr: &Expr, face: usize) -> Expr {
        expr.substitute(axis_of(face), &self.position_of(face).expr)
    }

    /// Where a model of this case holds the datum.
    pub(super) fn slot<'m>(&self, model: &'m mut Model, datum: Datum) -> &'m mut Expr {
        match datum {
            Datum::Source(layer) => &mut model.layers[layer].f,
            Datum::Jump(index) => &mut model.interfaces[index].jump,
            Datum::FluxJump(index) => &mut model.interfaces[index].flux_jump,
            Datum::Value { face, layer } => {
                &mut model.boundaries[face].values[layer - self.layers_on(face).start]
            }
        }
    }
}
