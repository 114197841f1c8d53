//! From the parts of an error to the places that are named, or to the reason why none is.

use super::parts::{Coarser, Part, Parts};
use crate::solver::{Manufactured, Problem};
use crate::study::diagnose::{Condition, Culprit, Place, Unclear};
use crate::study::measure::Compared;

/// If less of an error than this falls too slowly, what remains may be the next term of any scheme.
const LEAST_SLOW: f64 = 0.05;
/// The same, where a correct solver can leave more: its error's constant changes from one
/// unstructured mesh to the next, and an inconclusive study may be of a correct solver.
const LEAST_SLOW_IN_DOUBT: f64 = 0.25;
/// Parts that are this many times their sum mostly cancel, and their sizes mean nothing.
const MOST_CANCELLED: f64 = 6.0;
/// A place is named if its part is at least this share of the largest.
const NAMED_FROM: f64 = 0.25;
/// The same for an edge that meets the one with the largest part, and so shares a corner's error.
const NAMED_AT_A_CORNER: f64 = 0.6;
/// A layer's part, beside that of its edge: below the first it may be noise, and above the second
/// the layer is surely at fault.
const LAYER_AT_FAULT: [f64; 2] = [0.015, 0.05];
/// An unstructured mesh leaves this many times the noise.
const UNSTRUCTURED_NOISE: f64 = 3.0;
/// The error of a correct solver changes by this share from one unstructured mesh to the next, beside
/// its fall. A part as small as that says nothing.
const MESH_TO_MESH: f64 = 0.15;
/// A wrong β leaves a level error. One is level if what falls is below this share of it, where a
/// first-order mistake gives 2/3.
const LEVEL: f64 = 0.25;
/// On a lattice with no more cells a side, the scheme's own error may hide that it is level.
const COARSE: usize = 40;
/// A wrong β explains an error only if it leaves less than this share of it.
const MOST_MISFIT: f64 = 0.4;
/// Two explanations are as good as each other if their misfits are within this factor.
const AS_GOOD: f64 = 1.5;
/// A lattice of N cells a side gets the shape of an error wrong by about this over N².
const LATTICE_MISFIT: f64 = 10.0;
/// A face may touch any number of layers, and each takes a solve.
const MOST_SUSPECTS: usize = 8;

/// The culprits, largest share first. `fails` is false if the study is inconclusive.
pub(crate) fn blame(
    manufactured: &Manufactured,
    output: &Compared,
    coarser: Option<Coarser<'_>>,
    fails: bool,
) -> Result<Vec<Culprit>, Unclear> {
    let (problem, unstructured) = (&manufactured.problem, output.measured.unstructured);
    // On coarse grids, the fine one alone may still have points enough.
    let mut split = Parts::of(problem, output, coarser)
        .or_else(|| coarser.filter(|_| fails).and_then(|_| Parts::of(problem, output, None)))
        .ok_or(Unclear::TooFewPoints)?;
    let least_slow = if unstructured || !fails { LEAST_SLOW_IN_DOUBT } else { LEAST_SLOW };
    let roughness = split.parts.iter().map(|part| part.roughness).fold(0.0, f64::hypot);
    let slow = split.norm(&split.slow).hypot(roughness);
    if slow < least_slow * split.whole {
        return Err(Unclear::FallsAsExpected);
    }
    let floor = if unstructured { MESH_TO_MESH * split.ordinary } else { 0.0 };
    // In time, a layer also holds what came in earlier through its edges.
    if problem.time.is_none() {
        let may_be_beta = unstructured || split.cells <= COARSE || split.ordinary < LEVEL * slow;
        if let Some(culprit) =
            may_be_beta.then(|| wrong_beta(manufactured, &mut split, slow)).flatten()
        {
            return Ok(vec![culprit]);
        }
        let noise = if unstructured { UNSTRUCTURED_NOISE } else { 1.0 };
        settle_edges(problem, &mut split, noise, floor);
    }
    let sizes: Vec<f64> = split.parts.iter().map(|part| split.size(part)).collect();
    let total: f64 = sizes.iter().sum();
    if !total.is_normal() || total > MOST_CANCELLED * slow {
        return Err(Unclear::Cancels);
    }
    let mut ranked: Vec<(Part, f64)> = split.parts.into_iter().zip(sizes).collect();
    ranked.retain(|&(_, size)| size > floor);
    ranked.sort_by(|one, other| other.1.total_cmp(&one.1));
    let (first, largest) = ranked.first().ok_or(Unclear::FallsAsExpected)?;
    let is_named = |(part, size): &&(Part, f64)| {
        let may_be_earlier =
            problem.time.is_some() && first.zone.layer().is_none() && part.zone.layer().is_some();
        let meets = part.zone.meets(&first.zone, problem);
        !may_be_earlier && *size >= largest * if meets { NAMED_AT_A_CORNER } else { NAMED_FROM }
    };
    let culprit = |(part, size): &(Part, f64)| Culprit {
        places: part.zone.places.clone(),
        share: size / total,
        condition: part.condition,
    };
    Ok(ranked.iter().filter(is_named).map(culprit).collect())
}

/// A wrong β may make most of its error at the layer's edges, or all of it if u is harmonic. So where
/// an edge has the largest part, the β beside it are tried as the one cause of the whole error.
fn wrong_beta(manufactured: &Manufactured, split: &mut Parts, slow: f64) -> Option<Culprit> {
    let edge = (split.parts.iter())
        .max_by(|one, other| split.size(one).total_cmp(&split.size(other)))
        .filter(|part| part.zone.layer().is_none())?;
    let is_beside = |&layer: &usize| {
        split.touches(&edge.zone, layer) && !edge.zone.places.contains(&Place::Layer(layer))
    };
    let layers = 0..manufactured.problem.layers.len();
    let suspects: Vec<usize> = layers.filter(is_beside).take(MOST_SUSPECTS).collect();
    let (edge_misfit, edge) = (split.misfit(&edge.error), edge.zone.places.clone());
    // No β explains what is too fine for the lattice.
    let smooth = split.norm(&split.slow) / slow;
    let mut misfits = Vec::new();
    for layer in suspects {
        let error = split.of_wrong_beta(manufactured, layer)?;
        misfits.push((Place::Layer(layer), split.misfit(&error)));
    }
    let least = misfits.iter().map(|it| it.1).reduce(f64::min)?;
    let share = smooth * (1.0 - least * least).sqrt();
    let bound = AS_GOOD * least.min(edge_misfit) + LATTICE_MISFIT / (split.cells as f64).powi(2);
    if least > bound || 1.0 - share * share > MOST_MISFIT * MOST_MISFIT {
        return None;
    }
    misfits.extend(edge.into_iter().map(|place| (place, edge_misfit)));
    misfits.sort_by(|one, other| one.1.total_cmp(&other.1));
    let places = misfits.iter().filter(|it| it.1 <= bound).map(|it| it.0).collect();
    Some(Culprit { places, share, condition: Some(Condition::Beta) })
}

/// A wrong β in a layer also upsets the flux at the layer's edges, but no mistake at an edge leaves
/// a residual inside. So a layer that is at fault answers for its edges too.
fn settle_edges(problem: &Problem, split: &mut Parts, noise: f64, floor: f64) {
    let norms: Vec<f64> = split.parts.iter().map(|part| split.norm(&part.error)).collect();
    // Each layer's part, and how much of the error's shape in that layer it makes.
    let insides: Vec<(usize, usize, f64)> = (split.parts.iter().enumerate())
        .filter_map(|(index, part)| {
            let layer = part.zone.layer()?;
            let [own, all] = [&part.error, &split.slow].map(|error| variation(split, error, layer));
            let is_sure = norms[index] > floor;
            Some((index, layer, if is_sure { own / all.max(f64::MIN_POSITIVE) } else { 0.0 }))
        })
        .collect();
    for edge in 0..split.parts.len() {
        let zone = &split.parts[edge].zone;
        if !zone.balances_flux(problem) || norms[edge] == 0.0 {
            continue;
        }
        let claims: Vec<(usize, f64)> =
            (insides.iter().filter(|inside| split.touches(zone, inside.1)))
                .map(|&(inside, _, shape)| {
                    (inside, certainty(shape.min(norms[inside] / norms[edge]) / noise))
                })
                .collect();
        let taken = claims.iter().map(|claim| claim.1).fold(0.0, f64::max);
        let pull = |&(inside, claim): &(usize, f64)| claim * norms[inside];
        let (pulls, error) =
            (claims.iter().map(pull).sum::<f64>(), split.parts[edge].error.clone());
        for claim in claims.iter().filter(|claim| claim.1 > 0.0) {
            transfer(split, &error, taken * pull(claim) / pulls, [edge, claim.0]);
        }
        // A layer of high β that floats amplifies noise into a level, which its edge then cancels.
        for &(inside, _) in claims.iter().filter(|claim| claim.1 == 0.0) {
            let level = split.parts[inside].error.clone();
            if split.dot(&level, &split.parts[edge].error) < -0.5 * split.dot(&level, &level) {
                transfer(split, &level, 1.0, [inside, edge]);
            }
        }
    }
}

/// From 0 to 1 across [`LAYER_AT_FAULT`].
fn certainty(ratio: f64) -> f64 {
    let [noise, sure] = LAYER_AT_FAULT;
    ((ratio / noise).ln() / (sure / noise).ln()).clamp(0.0, 1.0)
}

fn transfer(split: &mut Parts, error: &[f64], share: f64, [from, to]: [usize; 2]) {
    for (part, factor) in [(from, -share), (to, share)] {
        split.parts[part].error.iter_mut().zip(error).for_each(|(sum, term)| *sum += factor * term);
    }
}

/// How far an error strays from its mean in one layer.
fn variation(split: &Parts, error: &[f64], layer: usize) -> f64 {
    let nodes = (0..split.on_lattice).filter(|&node| split.layers[node] == layer);
    let values: Vec<f64> = nodes.map(|node| error[node]).collect();
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().map(|value| (value - mean).powi(2)).sum::<f64>().sqrt()
}
