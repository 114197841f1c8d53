//! Which grids are fine enough for an order to mean something. It looks at the problem, never at
//! the errors, so a solver that diverges cannot be excused as too coarse.

use super::transect::{Transect, largest};
use crate::solver::{Field, Manufactured, Problem};

/// A second difference may change by this much when its step is halved: five points a wavelength.
const SETTLED: f64 = 0.1;

/// The coarsest grid that resolves u, looking from `finest` down to `coarsest`.
pub(crate) fn resolved_from(manufactured: &Manufactured, coarsest: usize, finest: usize) -> usize {
    let problem = &manufactured.problem;
    let transects = Transect::all(problem);
    let mut resolved = usize::MAX;
    let mut n = finest as f64;
    while n > 0.7 * coarsest as f64 {
        if !resolves(problem, &transects, |layer| &manufactured.exact[layer], |u| u, n, finest) {
            return resolved;
        }
        resolved = n as usize;
        n /= 1.6;
    }
    0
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
    let measure = |transect: &Transect| {
        let [start, end] = problem.domain[transect.axis];
        let step = ((end - start) / n).min(0.5 * transect.width());
        let points =
            transect.points(transect.share(problem, (finest / 2).clamp(256, 1 << 15)), step);
        // The shorter step is no simple fraction of the longer, so no wave hides from both.
        let ratio = 0.47;
        let [far_left, left, centre, right, far_right] =
            [-1.0, -ratio, 0.0, ratio, 1.0].map(|shift| {
                transect
                    .values(field(transect.layer), &points, shift * step)
                    .into_iter()
                    .map(map)
                    .collect::<Vec<_>>()
            });
        let long = |index: usize| far_left[index] - 2.0 * centre[index] + far_right[index];
        let short =
            |index: usize| (left[index] - 2.0 * centre[index] + right[index]) / (ratio * ratio);
        let reach = largest(transect.bounds) / step;
        let rounding = 1e3
            * f64::EPSILON
            * (largest(centre.iter().copied())
                + reach * largest((0..points.len()).map(|index| far_right[index] - centre[index])));
        (
            largest((0..points.len()).map(short)),
            largest((0..points.len()).map(|index| long(index) - short(index))) - rounding,
        )
    };
    let measured: Vec<(f64, f64)> = transects.iter().map(measure).collect();
    // A layer whose bends are slight beside another's does not shape the error.
    let negligible = 0.01 * largest(measured.iter().map(|&(bend, _)| bend));
    measured.iter().all(|&(bend, change)| change <= (SETTLED * bend).max(negligible))
}
