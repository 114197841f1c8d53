//! The errors of the gradient and of the flux, at a solver's points.

use super::points::Points;
use super::sides::{Sides, near_interfaces};
use crate::solver::{Manufactured, Problem, SolveError};
use crate::study::survey::transect::largest;

/// The step of a difference, as a share of the domain. Both its errors are then near 1e-12.
const STEP: f64 = 3e-4;
/// With no point on an interface, the flux is compared within this many cells of it.
const FLUX_REACH: f64 = 1.0;

/// Fills `values` with the derivative of a layer's exact u along an axis.
pub(crate) fn exact_derivative(
    manufactured: &Manufactured,
    layer: usize,
    axis: usize,
    points: [&[f64]; 3],
    values: &mut [f64],
) -> Result<(), SolveError> {
    if let Some(gradient) = manufactured.gradients.get(layer) {
        gradient[axis].fill(points, values);
    } else {
        let [start, end] = manufactured.problem.domain[axis];
        let (step, mut u) = (STEP * (end - start), vec![0.0; values.len()]);
        values.fill(0.0);
        for (steps, weight) in [(-2.0, 1.0), (-1.0, -8.0), (1.0, 8.0), (2.0, -1.0)] {
            let moved: Vec<f64> = points[axis].iter().map(|at| at + steps * step).collect();
            let mut points = points;
            points[axis] = &moved;
            manufactured.exact[layer].fill(points, &mut u);
            values.iter_mut().zip(&u).for_each(|(sum, u)| *sum += weight * u / (12.0 * step));
        }
    }
    if values.iter().all(|value| value.is_finite()) {
        return Ok(());
    }
    Err(SolveError::Invalid(format!(
        "the exact gradient is not finite throughout layer {}; give it with `with_gradients`",
        layer + 1
    )))
}

/// The largest error of a solver's flux across the interfaces, if it gave a point near one.
/// `computed` and `errors` have u and then its derivatives, and `layers` has each point's.
pub(super) fn flux_error(
    problem: &Problem,
    points: &Points,
    sides: &Sides,
    layers: &[usize],
    computed: &[&[f64]],
    errors: &[Vec<f64>],
) -> Option<f64> {
    let mut beside = sides.on_interfaces.clone();
    let mut touched = vec![false; problem.interfaces.len()];
    // On a curve, a stray point that happens to be close does not stand for the whole.
    beside.iter().for_each(|&(interface, _)| touched[interface] = !problem.is_curved());
    let near = near_interfaces(problem, points, FLUX_REACH * points.h);
    beside.extend(near.into_iter().filter(|&(interface, _)| !touched[interface]));
    let error_at = |&(interface, index): &(usize, usize)| {
        let (point, layer) = (points.at(index), &problem.layers[layers[index]]);
        // Where β depends on u, the solver's flux goes by its own u.
        let across = |less: f64| -> f64 {
            let [u, gradient @ ..]: [f64; 4] = std::array::from_fn(|part| {
                computed.get(part).map_or(0.0, |all| all[index] - less * errors[part][index])
            });
            let parts = layer.flux(point, u, gradient).into_iter();
            parts.zip(problem.normal_at(interface, point)).map(|(flux, part)| flux * part).sum()
        };
        // A β that is not a number at the solver's u must not be passed over.
        Some((across(0.0) - across(1.0)).abs()).filter(|it| !it.is_nan()).unwrap_or(f64::INFINITY)
    };
    beside.iter().map(error_at).reduce(f64::max)
}

/// The root of the weighted sum of squares, scaled so that it neither overflows nor underflows.
pub(crate) fn weighted_l2(errors: &[f64], weights: &[f64]) -> f64 {
    let scale = largest(errors.iter().copied()).max(f64::MIN_POSITIVE);
    let per_scale = scale.recip();
    let squares =
        errors.iter().zip(weights).map(|(error, weight)| (error * per_scale).powi(2) * weight);
    squares.sum::<f64>().sqrt() * scale
}
