//! Which grids and steps are fine enough for an order to mean something. It looks at the problem,
//! never at the errors, so a solver that diverges cannot be excused as too coarse.

use super::transect::{SAMPLES, Transect, largest};
use crate::solver::{Field, Manufactured, Problem};

/// A second difference may change by this much when its step is halved: five points a wavelength.
const SETTLED: f64 = 0.1;
/// The shorter step is no simple fraction of the longer, so no wave hides from both.
const SHORTER: f64 = 0.47;
/// A layer whose bends are this share of another's does not shape the error.
const SLIGHT: f64 = 0.01;
/// A second difference is rounded by up to this share of its terms.
const ROUNDING: f64 = 1e3 * f64::EPSILON;
/// Each grid that is tried is this many times coarser than the one before.
const RUNG: f64 = 1.6;
/// The most points on an axis, and the times, at which u is differenced.
const MOST_POINTS: usize = 1 << 15;
const TIMES: usize = 512;
/// In time, the points on each transect. Some are these shares of it from its ends.
const PLACES: usize = 32;
const NEAR_ENDS: [f64; 4] = [1e-2, 1e-3, 1e-4, 1e-5];
/// A u that this many steps do not resolve is taken to be singular.
const MOST_STEPS: usize = 1 << 22;

/// A field's second differences along one transect.
struct Bends {
    largest: f64,
    /// How much they change with the step at most, beyond rounding, and at which value.
    change: f64,
    index: usize,
}

impl Bends {
    /// `values` are the field's, at points moved by some steps. The points are up to `reach` steps
    /// from the origin, which magnifies their rounding.
    fn of(values: impl Fn(f64) -> Vec<f64>, reach: f64) -> Self {
        let [far_left, left, centre, right, far_right] =
            [-1.0, -SHORTER, 0.0, SHORTER, 1.0].map(values);
        let long = |index: usize| far_left[index] - 2.0 * centre[index] + far_right[index];
        let short =
            |index: usize| (left[index] - 2.0 * centre[index] + right[index]) / (SHORTER * SHORTER);
        let all = || 0..centre.len();
        let rise = largest(all().map(|index| far_right[index] - centre[index]));
        let rounding = ROUNDING * (largest(centre.iter().copied()) + reach * rise);
        let change = |index: &usize| largest([long(*index) - short(*index)]);
        let index = all().max_by(|one, other| change(one).total_cmp(&change(other))).unwrap_or(0);
        Self { largest: largest(all().map(short)), change: change(&index) - rounding, index }
    }

    /// The one that changes most with the step, unless all have settled.
    fn unsettled(all: &[Self]) -> Option<&Self> {
        let slight = SLIGHT * largest(all.iter().map(|bends| bends.largest));
        let moving =
            all.iter().filter(|bends| bends.change > (SETTLED * bends.largest).max(slight));
        moving.max_by(|one, other| one.change.total_cmp(&other.change))
    }
}

/// The least count that `resolves`, looking from `most` down to `least`.
fn least_that(resolves: impl Fn(f64) -> bool, least: usize, most: usize) -> usize {
    let (mut resolved, mut count) = (usize::MAX, most as f64);
    while count > 0.7 * least as f64 {
        if !resolves(count) {
            return resolved;
        }
        resolved = count as usize;
        count /= RUNG;
    }
    0
}

/// The coarsest grid that resolves u, looking from `finest` down to `coarsest`.
pub(crate) fn resolved_from(manufactured: &Manufactured, coarsest: usize, finest: usize) -> usize {
    let (problem, u) = (&manufactured.problem, |layer: usize| &manufactured.exact[layer]);
    let transects = Transect::all(problem);
    least_that(|n| resolves(problem, &transects, u, |u| u, n, finest), coarsest, finest)
}

/// Whether the second differences of `map(field)` have settled at the step of a grid.
pub(crate) fn resolves<'a>(
    problem: &Problem,
    transects: &[Transect],
    field: impl Fn(usize) -> &'a Field,
    map: fn(f64) -> f64,
    n: f64,
    finest: usize,
) -> bool {
    let bends = |transect: &Transect| {
        let [start, end] = problem.domain[transect.axis];
        let step = ((end - start) / n).min(0.5 * transect.width());
        let count = transect.share(problem, (finest / 2).clamp(SAMPLES, MOST_POINTS));
        let points = transect.points(count, step);
        let values = |shift: f64| {
            let values = transect.values(field(transect.layer), &points, shift * step);
            values.into_iter().map(map).collect()
        };
        Bends::of(values, largest(transect.bounds) / step)
    };
    Bends::unsettled(&transects.iter().map(bends).collect::<Vec<_>>()).is_none()
}

/// Points along a transect. A step at one of its ends is sharp only very near that end.
fn places(transect: &Transect) -> Vec<f64> {
    let ([start, end], width) = (transect.bounds, transect.width());
    let near_ends = NEAR_ENDS.iter().flat_map(|share| [start + share * width, end - share * width]);
    transect.points(PLACES - 2 * NEAR_ENDS.len(), 0.0).into_iter().chain(near_ends).collect()
}

/// Where u changes too fast for some steps in time.
pub(crate) struct Haste {
    /// The fewest steps that resolve it, unless it is singular.
    pub steps: Option<usize>,
    pub time: f64,
}

/// `None` if the `fewest` steps resolve u, and all more up to `most`.
pub(crate) fn haste(manufactured: &Manufactured, fewest: usize, most: usize) -> Option<Haste> {
    let ([start, end], transects) =
        (manufactured.problem.time?, Transect::all(&manufactured.problem));
    let unsettled_at = |steps: f64| {
        let step = (end - start) / steps.max(2.0);
        let time = |index: usize| {
            start + step + (end - start - 2.0 * step) * index as f64 / (TIMES - 1) as f64
        };
        let bends = |transect: &Transect| {
            let (u, points) = (&manufactured.exact[transect.layer], places(transect));
            let at = |t: f64| transect.values(&u.at_time(t.clamp(start, end)), &points, 0.0);
            let values =
                |shift| (0..TIMES).flat_map(|index| at(time(index) + shift * step)).collect();
            Bends::of(values, largest([start, end]) / step)
        };
        let all: Vec<Bends> = transects.iter().map(bends).collect();
        Bends::unsettled(&all).map(|bends| time(bends.index / PLACES) - step)
    };
    let resolves = |steps: f64| unsettled_at(steps).is_none();
    let steps = match least_that(resolves, fewest, most) {
        least if least <= fewest => return None,
        usize::MAX => std::iter::successors(Some(2 * most), |steps| Some(2 * steps))
            .take_while(|&steps| steps <= MOST_STEPS)
            .find(|&steps| resolves(steps as f64)),
        least => Some(least),
    };
    let tried = steps.map_or(most as f64, |steps| steps as f64 / RUNG).min(most as f64);
    Some(Haste { steps, time: unsettled_at(tried).unwrap_or(start) })
}
