//! The data of a case that a solver could drop, and the problem that each drop's effect solves.
//!
//! The effect is the dropped solution less u. It solves the changed problem, with no data but what
//! the exact u leaves of the changed equation. So a term that vanishes has no effect on any grid.

use super::fields::{combine, flux_of, normal_flux, normal_slope, rate};
use crate::problem::{Face, Field, Manufactured, Problem};

/// With the index of its layer, interface or face.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Datum {
    /// Dropping it insulates the layers from each other.
    Flux(usize),
    /// Dropping it gives both sides one β in the flux's law.
    Contrast(usize),
    Partition(usize),
    Resistance(usize),
    Jump(usize),
    FluxJump(usize),
    /// It cannot be dropped, so it is halved.
    Beta(usize),
    Source(usize),
    Sigma(usize),
    Rate(usize),
    Capacity(usize),
    Value(usize),
    Transfer(usize),
    Initial,
}

fn differs(field: &Field, usual: f64) -> bool {
    field.constant() != Some(usual)
}

impl Datum {
    /// Those of the interfaces and layers. A term that the case does not have, as with σ = 0, is none.
    pub fn inside(problem: &Problem) -> Vec<Self> {
        let mut data = Vec::new();
        for (index, interface) in problem.interfaces.iter().enumerate() {
            data.extend([Self::Flux(index), Self::Contrast(index)]);
            data.extend(differs(&interface.k, 1.0).then_some(Self::Partition(index)));
            data.extend(differs(&interface.r, 0.0).then_some(Self::Resistance(index)));
            data.extend([Self::Jump(index), Self::FluxJump(index)]);
        }
        for (index, layer) in problem.layers.iter().enumerate() {
            data.extend([Self::Source(index), Self::Beta(index)]);
            data.extend(differs(&layer.sigma, 0.0).then_some(Self::Sigma(index)));
            if problem.time.is_some() {
                data.push(Self::Rate(index));
                data.extend(differs(&layer.capacity, 1.0).then_some(Self::Capacity(index)));
            }
        }
        data
    }

    /// Those of the faces, and of the start.
    pub fn outside(problem: &Problem) -> Vec<Self> {
        let mut data = Vec::new();
        for face in usize::from(problem.touches_axis())..2 * problem.dimensions() {
            data.push(Self::Value(face));
            let transfer = problem.boundaries[face].transfer.as_ref();
            data.extend(transfer.filter(|h| differs(h, 0.0)).map(|_| Self::Transfer(face)));
        }
        data.extend(problem.time.map(|_| Self::Initial));
        data
    }

    /// The problem whose solution is the effect of dropping this, up to its sign. No coefficient of
    /// `manufactured` may depend on u.
    pub fn effect(self, manufactured: &Manufactured) -> Problem {
        let Manufactured { problem, exact, .. } = manufactured;
        let (Problem { layers, interfaces, boundaries, .. }, span) = (problem, problem.time);
        let mut effect = problem.homogeneous();
        effect.layers.iter_mut().for_each(|layer| layer.initial = span.map(|_| 0.0.into()));
        let product =
            |one: &Field, other: &Field| combine([one, other], |[one, other]| one * other);
        let slopes = |index: usize| [0, 1].map(|side| normal_slope(manufactured, index, side));
        let steeper = |index: usize| {
            combine(slopes(index).each_ref(), |[left, right]| left.abs().max(right.abs()))
        };
        match self {
            Self::Flux(index) => {
                // The jump that a resistance as large as the whole domain's would make.
                let [start, end] = problem.domain[problem.normal];
                effect.interfaces[index].jump = product(&steeper(index), &(end - start).into());
            }
            Self::Contrast(index) => {
                let fluxes = [0, 1].map(|side| flux_of(manufactured, index, side, steeper(index)));
                effect.interfaces[index].flux_jump =
                    combine(fluxes.each_ref(), |[left, right]| (right - left).abs());
            }
            Self::Partition(index) => {
                let own = &mut effect.interfaces[index];
                let jump = combine([&own.k, &exact[index]], |[k, u]| (k - 1.0) * u);
                *own = own.clone().jump(jump).partition(1.0);
            }
            Self::Resistance(index) => {
                let own = &mut effect.interfaces[index];
                let jump = product(&own.r, &normal_flux(manufactured, index, 0));
                *own = own.clone().jump(jump).resistance(0.0);
            }
            Self::Jump(index) => effect.interfaces[index].jump = interfaces[index].jump.clone(),
            Self::FluxJump(index) => {
                effect.interfaces[index].flux_jump = interfaces[index].flux_jump.clone();
            }
            Self::Beta(index) => halve_beta(&mut effect, manufactured, index),
            Self::Source(index) => effect.layers[index].f = layers[index].f.clone(),
            Self::Sigma(index) => {
                let own = &mut effect.layers[index];
                (own.f, own.sigma) = (product(&own.sigma, &exact[index]), 0.0.into());
            }
            Self::Rate(index) => {
                let own = &mut effect.layers[index];
                own.f = product(&own.capacity, &rate(&exact[index], span.unwrap_or_default()));
            }
            Self::Capacity(index) => {
                let own = &mut effect.layers[index];
                let fields = [&own.capacity, &rate(&exact[index], span.unwrap_or_default())];
                own.f = combine(fields, |[capacity, rate]| (capacity - 1.0) * rate);
                own.capacity = 1.0.into();
            }
            Self::Value(face) => effect.boundaries[face] = boundaries[face].clone(),
            Self::Transfer(face) => {
                let own = &mut effect.boundaries[face];
                if let Some(h) = own.transfer.replace(0.0.into()) {
                    *own = own.clone().by_layer(exact.iter().map(|u| product(&h, u)));
                }
            }
            Self::Initial => {
                for (own, layer) in effect.layers.iter_mut().zip(layers) {
                    own.initial.clone_from(&layer.initial);
                }
            }
        }
        effect
    }

    pub fn name(self) -> String {
        let (what, number) = match self {
            Self::Flux(index) => ("flux across interface", index),
            Self::Contrast(index) => ("change of β at interface", index),
            Self::Partition(index) => ("partition at interface", index),
            Self::Resistance(index) => ("resistance at interface", index),
            Self::Jump(index) => ("jump at interface", index),
            Self::FluxJump(index) => ("flux jump at interface", index),
            Self::Beta(index) => ("β in layer", index),
            Self::Source(index) => ("f in layer", index),
            Self::Sigma(index) => ("σ in layer", index),
            Self::Rate(index) => ("∂u/∂t in layer", index),
            Self::Capacity(index) => ("capacity in layer", index),
            Self::Value(face) => return format!("value on the {} face", Face::ALL[face].name()),
            Self::Transfer(face) => return format!("h on the {} face", Face::ALL[face].name()),
            Self::Initial => return "initial value".into(),
        };
        format!("{what} {}", number + 1)
    }
}

/// To first order, a layer with half its β lacks half of the flux's divergence inside, and half of
/// the flux at each edge whose condition holds it.
fn halve_beta(effect: &mut Problem, manufactured: &Manufactured, index: usize) {
    let (problem, u) = (&manufactured.problem, &manufactured.exact[index]);
    let layer = &problem.layers[index];
    let rate = problem.time.map_or(0.0.into(), |span| rate(u, span));
    effect.layers[index].f =
        combine([&layer.f, &layer.sigma, u, &layer.capacity, &rate], |[f, sigma, u, c, rate]| {
            0.5 * (f + sigma * u + c * rate)
        });
    if let Some(before) = index.checked_sub(1) {
        effect.interfaces[before].flux_jump =
            combine([&normal_flux(manufactured, before, 1)], |[flux]| 0.5 * flux);
    }
    if let Some(after) = effect.interfaces.get_mut(index) {
        after.flux_jump = combine([&normal_flux(manufactured, index, 0)], |[flux]| -0.5 * flux);
        after.jump = combine([&after.flux_jump, &after.r], |[v, r]| r * v);
    }
    for (own, given) in effect.boundaries.iter_mut().zip(&problem.boundaries) {
        if let Some(h) = &given.transfer {
            let mut values = vec![Field::from(0.0); problem.layers.len()];
            values[index] = combine([given.value(index), h, u], |[g, h, u]| 0.5 * (g - h * u));
            *own = own.clone().by_layer(values);
        }
    }
}
