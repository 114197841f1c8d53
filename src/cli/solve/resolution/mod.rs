//! Finds the data that a grid steps over. Two grids that both miss a pulse agree, so their
//! difference cannot show it, but the formulas can.

mod bump;
mod data;
mod search;

use jumpwise_mms::Model;

use crate::report::solved::Unresolved;
use crate::solver::Problem;
use crate::solver::second_grid::Edge;
use data::Datum;

/// x, y, z and t.
type Point = [f64; 4];
/// `[low, high]` on each of them.
type Sides = [[f64; 2]; 4];
const TIME: usize = 3;
/// Only 1D problems depend on u, so y is free to stand for it.
const U: usize = 1;

/// The advice is for this many cells or steps across a feature.
const ACROSS: f64 = 10.0;
/// The search ends when it has this much to report.
const MOST_REPORTED: usize = 12;

#[derive(Default)]
pub(super) struct Survey {
    pub unresolved: Vec<Unresolved>,
    /// Where a datum that is resolved jumps.
    pub edges: Vec<Edge>,
}

/// Searches the data on a grid with these `cells` and `steps`. With the `ranges` of u in each layer,
/// those are the data that depend on u, and otherwise all the rest.
pub(super) fn survey(
    model: &Model,
    problem: &Problem,
    (cells, steps): (&[usize], Option<usize>),
    ranges: Option<&[[f64; 2]]>,
) -> Survey {
    let mut survey = Survey::default();
    let mut whole = data::whole(problem);
    let mut counts: [usize; 4] = std::array::from_fn(|axis| *cells.get(axis).unwrap_or(&1));
    counts[TIME] = steps.unwrap_or(1);
    if ranges.is_some() {
        // u crosses its range in about as many parts as there are cells or steps.
        counts[U] = cells[0].min(steps.unwrap_or(usize::MAX));
    }
    for datum in data::list(model, problem, ranges) {
        if ranges.is_some() {
            whole[U] = datum.sides[U];
        }
        let (bumps, edges) = search::run(&datum, problem, whole, counts);
        survey.edges.extend(edges);
        survey
            .unresolved
            .extend(bumps.iter().map(|it| report(&datum, it, whole, ranges.is_some())));
        if survey.unresolved.len() >= MOST_REPORTED {
            break;
        }
    }
    survey
}

fn report(datum: &Datum, bump: &bump::Bump, whole: Sides, has_u: bool) -> Unresolved {
    let names = ["x", if has_u { "u" } else { "y" }, "z", "t"];
    let rounded = |value: f64, unit: f64| {
        let digits = (value.abs() / unit).log10().clamp(0.0, 16.0) as usize + 1;
        format!("{value:.digits$e}").parse().unwrap_or(value)
    };
    let span = |axis: usize| whole[axis][1] - whole[axis][0];
    let placed = |axis: usize| {
        let unit = if axis == bump.axis { bump.width } else { 1e-3 * span(axis) };
        let near = bump.point[axis].abs() < 0.01 * unit;
        (names[axis], if near { 0.0 } else { rounded(bump.point[axis], unit) })
    };
    let needed = ACROSS * span(bump.axis) / bump.width;
    Unresolved {
        datum: datum.name.clone(),
        axis: names[bump.axis],
        at: (0..4).filter(|&axis| datum.names(axis)).map(placed).collect(),
        width: rounded(bump.width, bump.width),
        needed: rounded(needed, needed) as u64,
    }
}
