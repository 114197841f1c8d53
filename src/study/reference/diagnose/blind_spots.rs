//! What a case leaves untested: the data that a solver could drop without the study noticing.

use super::data::Datum;
use crate::solver::{Field, Geometry, Manufactured, Problem, Scheme, SolveError};
use crate::study::criteria::Norm;
use crate::study::diagnose::BlindSpot;
use crate::study::error::StudyError;
use crate::study::measure::{Grid, Keep, Meter};
use crate::study::outcome::NotChecked;
use crate::study::settings::Study;

/// The cells on which an effect is solved for, by dimension. Only its size matters. They are prime,
/// so that a wave does not vanish at every node.
const CELLS: [usize; 3] = [127, 31, 13];
const STEPS: usize = 16;
/// An effect of this many times the finest grid's error bends the order out of any tolerance.
const ABOVE_THE_ERROR: f64 = 4.0;
/// An effect of this share of u is the rounding of a term that is zero.
const VANISHES: f64 = 1e-10;
/// Each datum takes a solve over all the layers, so the time grows as their square.
const MOST_LAYERS: usize = 24;

/// What a study could notice in one of its norms.
pub(crate) struct Sensitivity {
    pub norm: Norm,
    /// The error on the finest grid.
    pub error: f64,
    /// The size of u, in this norm's units.
    pub size: f64,
}

/// In the order of the interfaces, the layers and the faces. `finest` has the cells of the study's
/// finest grid. The data whose effect our solver could not find come second.
pub(crate) fn blind_spots(
    study: &Study,
    manufactured: &Manufactured,
    finest: usize,
    sensitivities: &[Sensitivity],
) -> (Vec<BlindSpot>, Vec<NotChecked>) {
    let manufactured = &manufactured.linearised();
    let (problem, study) = (&manufactured.problem, study.clone().scheme(Scheme::Improved));
    let (mut spots, mut data) = (Vec::new(), Datum::outside(problem));
    if problem.layers.len() <= MOST_LAYERS {
        data.splice(..0, Datum::inside(problem));
    } else {
        spots.push(BlindSpot {
            item: "the data of each layer and interface".into(),
            reason: format!("not measured with more than {MOST_LAYERS} layers"),
            suggestion: "Try a case with fewer layers too.".into(),
            minor: true,
        });
    }
    let (mut n, mut no_flux) = (CELLS[problem.dimensions() - 1].min(finest), None);
    let mut not_checked = Vec::new();
    for datum in data {
        // With no flux, the change of β cannot matter either, and one remedy serves both.
        if matches!(datum, Datum::Contrast(index) if no_flux == Some(index)) {
            continue;
        }
        let effect = match measure(&study, datum.effect(manufactured), &mut n, finest) {
            Ok(effect) => effect,
            // No study overlooks a problem that has no solution.
            Err(StudyError::Solve(SolveError::Singular(_))) => continue,
            Err(_) => {
                let what = format!("whether {} is tested", datum.name());
                not_checked
                    .push(NotChecked::new(what, "our solver could not find that on these grids"));
                continue;
            }
        };
        let stays_below = |level: fn(&Sensitivity) -> f64| {
            sensitivities.iter().all(|it| effect[it.norm as usize].unwrap_or(0.0) <= level(it))
        };
        let vanishes = stays_below(|it| VANISHES * it.size);
        if vanishes || stays_below(|it| ABOVE_THE_ERROR * it.error) {
            if let Datum::Flux(index) = datum {
                no_flux = Some(index);
            }
            spots.push(describe(problem, datum, vanishes));
        }
    }
    (spots, not_checked)
}

/// The norms of an effect. `n` grows until it resolves the curves.
fn measure(
    study: &Study,
    effect: Problem,
    n: &mut usize,
    finest: usize,
) -> Result<[Option<f64>; 4], StudyError> {
    // With 0 as its exact solution, the error is the effect itself.
    let zeros = vec![Field::from(0.0); effect.layers.len()];
    let steps = effect.time.map(|_| STEPS);
    let against_zero =
        Manufactured { problem: effect.clone(), ..Manufactured::new(effect, zeros)? };
    let meter = Meter::new(study, &against_zero, Keep::None);
    loop {
        match meter.ours(Grid { n: *n, steps })? {
            Ok(measured) if measured.errors[0].is_some() => return Ok(measured.errors),
            _ if *n < finest => *n = (2 * *n + 1).min(finest),
            _ => return Err(SolveError::Unresolved(format!("N = {n}")).into()),
        }
    }
}

fn describe(problem: &Problem, datum: Datum, vanishes: bool) -> BlindSpot {
    let axis = |axis: usize| match problem.geometry {
        Geometry::Cartesian => ["x", "y", "z"][axis],
        _ => "r",
    };
    let across = match problem.geometry {
        _ if problem.is_curved() => "x + y",
        Geometry::Cartesian => axis(problem.normal),
        _ => "r^2",
    };
    let add = |term: &str| format!("Try adding {term} to u.");
    let add_in =
        |term: &str, layer: usize| format!("Try adding {term} to u in layer {}.", layer + 1);
    let (reason, suggestion) = match datum {
        Datum::Initial => {
            ("it leaves no trace at the end", "Try adding 1 to u, or an earlier end.".into())
        }
        Datum::Flux(_) if !vanishes => ("too small to show above the error", add(across)),
        // The divergence of the flux holds β whatever the contrast.
        Datum::Beta(index) => (
            if vanishes { "u does not depend on it" } else { "halving it hardly moves u" },
            add_in(&format!("cos(3{})", axis(problem.normal)), index),
        ),
        _ if !vanishes => (
            "too small to show above the error",
            "Try finer grids, or a u that makes it larger.".into(),
        ),
        Datum::Flux(_) => ("it is zero", add(across)),
        Datum::Contrast(index) => {
            ("β is the same on both sides", format!("Try another β in layer {}.", index + 2))
        }
        Datum::Partition(index) => ("u is zero there", add_in("1", index)),
        Datum::Resistance(index) => ("no flux crosses it", add_in(across, index)),
        // No term can be suggested: `no_jumps` would take it out again.
        Datum::Jump(_) | Datum::FluxJump(_) => {
            ("it is zero", "If the solver takes such a jump, try a case that has one.".into())
        }
        Datum::Source(index) => {
            ("it is zero", add_in(&format!("cos({})", axis(problem.normal)), index))
        }
        Datum::Sigma(index) => ("σu is zero", add_in("1", index)),
        Datum::Rate(index) | Datum::Capacity(index) => {
            ("u is steady there", add_in("sin(t)", index))
        }
        Datum::Value(face) if problem.boundaries[face].transfer.is_some() => {
            ("it is zero", add(&format!("exp({})", axis(face / 2))))
        }
        Datum::Value(_) => ("it is zero", add("1")),
        Datum::Transfer(_) => ("u is zero there", add("1")),
    };
    let minor = vanishes && matches!(datum, Datum::Jump(_) | Datum::FluxJump(_));
    BlindSpot { item: datum.name(), reason: reason.into(), suggestion, minor }
}
