//! The data as their definitions give them from a model's u, with nothing simplified.

use super::data::Datum;
use crate::formula::Expr;
use crate::formula::shape::{negate, product, sum};
use crate::model::{BoundaryKind, Layer, Model};

/// Whether u, its derivatives or β needed a limit.
pub(super) fn has_limits(layer: &Layer) -> bool {
    let exact = layer
        .exact
        .iter()
        .flat_map(|exact| exact.gradient.iter().chain([&exact.u, &exact.curvature]));
    exact.chain([&layer.beta]).any(Expr::has_limit)
}

/// The terms that add up to a datum. Of f it gives only some, which show its size.
pub(super) fn terms(model: &Model, datum: Datum) -> Option<Vec<Expr>> {
    let times = |a: &Expr, b: &Expr| product(vec![a.clone(), b.clone()], Vec::new());
    let exact = |layer: usize| model.layers[layer].exact.as_ref();
    let flux = |layer: usize, axis: usize| {
        Some(times(&model.layers[layer].beta, &exact(layer)?.gradient[axis]))
    };
    let flux_across = |interface: usize, layer: usize| match &model.interfaces[interface].level_set
    {
        None => flux(layer, model.normal as usize),
        Some(level_set) => {
            let parts = level_set.normal.iter().enumerate();
            parts
                .map(|(axis, part)| Some(times(&flux(layer, axis)?, part)))
                .collect::<Option<_>>()
                .map(sum)
        }
    };
    let less =
        |factor: f64, expr: &Expr| (factor != 0.0).then(|| times(&Expr::number(-factor), expr));
    Some(match datum {
        Datum::Source(index) => {
            let (layer, exact) = (&model.layers[index], exact(index)?);
            let sinks = [times(&layer.sigma, &exact.u), times(&layer.capacity, &exact.rate)];
            sinks.map(negate).into_iter().chain([times(&layer.beta, &exact.curvature)]).collect()
        }
        Datum::Jump(left) => {
            let law = &model.interfaces[left];
            let kept = [
                less(law.partition, &exact(left)?.u),
                less(law.resistance, &flux_across(left, left)?),
            ];
            [exact(left + 1)?.u.clone()].into_iter().chain(kept.into_iter().flatten()).collect()
        }
        Datum::FluxJump(left) => {
            vec![flux_across(left, left + 1)?, negate(flux_across(left, left)?)]
        }
        Datum::Value { face, layer } => {
            let (u, flux) = (&exact(layer)?.u, flux(layer, face / 2)?);
            let outward = if face % 2 == 1 { flux } else { negate(flux) };
            match &model.boundaries[face].kind {
                BoundaryKind::Dirichlet => vec![u.clone()],
                BoundaryKind::Robin(h) => vec![outward, times(h, u)],
                BoundaryKind::Neumann | BoundaryKind::Axis | BoundaryKind::Periodic => {
                    vec![outward]
                }
            }
        }
        Datum::Initial(layer) => vec![exact(layer)?.u.clone()],
    })
}

/// A jump, a boundary value or an initial value, in all the variables.
pub(super) fn by_definition(model: &Model, datum: Datum) -> Option<Expr> {
    terms(model, datum).map(sum)
}
