//! A diagnosis in plain words.

use super::culprit::{Condition, Culprit, Place, Unclear};
use crate::solver::Problem;

/// A sentence lists no more places than this.
const LISTED: usize = 4;

pub(super) const TOLERANCE: &str = " A loose tolerance in the solver leaves such an error too.";

/// What follows "The error is".
pub(super) fn largest(problem: &Problem, point: [f64; 3], layer: usize, n: usize) -> String {
    let layer = (problem.layers.len() > 1).then(|| format!(", in layer {}", layer + 1));
    format!("largest {}{}, on N = {n}", problem.locate(point), layer.unwrap_or_default())
}

pub(super) fn excuse(unclear: Unclear) -> String {
    let cause = match unclear {
        Unclear::TooFewPoints => "the grids are too coarse for that",
        Unclear::FallsAsExpected => "on the finest grids, most of the error in u falls as expected",
        Unclear::Cancels => "the parts that the layers, interfaces and faces make nearly cancel",
        Unclear::Tolerance => {
            "it is like that of a loose tolerance. Tighten those of the linear solver, of any \
             iteration and of any integrator first"
        }
    };
    format!("Where it comes from cannot be told: {cause}.")
}

/// One sentence on the culprits, of which there is at least one.
pub(super) fn origin(problem: &Problem, culprits: &[Culprit], fails: bool) -> String {
    let one = |culprit: &Culprit| {
        let names = culprit.places.iter().map(|&place| name(problem, place)).collect();
        format!("{} ({:.0}%)", list(names, "or"), 100.0 * culprit.share)
    };
    let places = list(culprits.iter().map(one).collect(), "and");
    let lead = if fails { "The error" } else { "If the solver is at fault, the error" };
    match advice(problem, culprits) {
        Some(advice) => format!("{lead} comes from {places}: {advice}."),
        None => format!("{lead} comes from {places}."),
    }
}

fn name(problem: &Problem, place: Place) -> String {
    match place {
        Place::Face(0) if problem.touches_axis() => "r = 0".into(),
        Place::Face(_) => format!("the {} face", place.name()),
        Place::Time => "the steps in time".into(),
        _ => place.name(),
    }
}

fn list(mut items: Vec<String>, conjunction: &str) -> String {
    if items.len() > LISTED {
        let more = items.len() + 1 - LISTED;
        items.splice(LISTED - 1.., [format!("{more} more")]);
    }
    match items.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} {conjunction} {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// What to look at, if the culprits are all of one kind.
fn advice(problem: &Problem, culprits: &[Culprit]) -> Option<&'static str> {
    let of_one = |culprit: &Culprit| match (&culprit.places[..], culprit.condition) {
        ([_], Some(Condition::Beta)) => "it has the shape that a wrong β there leaves",
        (_, Some(Condition::Beta)) => {
            "a mistake at the edge and a wrong β in the layer look alike here"
        }
        ([_, _, ..], _) => "they are too close to tell apart on these grids",
        (_, Some(Condition::Jump)) => {
            "the jump in u is wrong there, rather than the jump in the flux"
        }
        (_, Some(Condition::FluxJump)) => {
            "the jump in the flux is wrong there, rather than the jump in u"
        }
        ([Place::Interface(_)], _) => "check the jump conditions, and the cells on either side",
        ([Place::Face(0)], _) if problem.touches_axis() => "check the first cell",
        ([Place::Face(_)], _) => "check the boundary condition",
        ([Place::Time], _) => "check the integrator, and the time at which each datum is taken",
        _ if problem.time.is_some() => {
            "check f, β, σ and c there, though an error made earlier at an edge looks the same"
        }
        _ if culprits.len() == problem.layers.len() => "check f, β and σ, and the scheme itself",
        _ => "check f, β and σ there",
    };
    let first = of_one(culprits.first()?);
    culprits.iter().all(|culprit| of_one(culprit) == first).then_some(first)
}
