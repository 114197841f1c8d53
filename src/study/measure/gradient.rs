//! The errors of the gradient and of the flux, at a solver's points.

use super::points::Points;
use super::sides::{Sides, near_interfaces};
use crate::solver::{Manufactured, SolveError};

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

/// The L2 norm of the error of a solver's gradient, and the largest error of its flux across the
/// interfaces, if it gave a point near one.
pub(super) fn errors_at_points(
    manufactured: &Manufactured,
    points: &Points,
    sides: &Sides,
    gradient: &[Vec<f64>],
    weights: &[f64],
) -> Result<(f64, Option<f64>), SolveError> {
    let problem = &manufactured.problem;
    let components: Vec<&[f64]> = gradient.iter().map(Vec::as_slice).collect();
    let (layers, errors) = sides.errors(points, &components, |layer, axis, points, values| {
        exact_derivative(manufactured, layer, axis, points, values)
    })?;
    let h1 = errors.iter().map(|errors| weighted_l2(errors, weights)).fold(0.0, f64::hypot);

    let mut beside = sides.on_interfaces.clone();
    let mut touched = vec![false; problem.interfaces.len()];
    // On a curve, a stray point that happens to be close does not stand for the whole.
    beside.iter().for_each(|&(interface, _)| touched[interface] = !problem.is_curved());
    let near = near_interfaces(problem, points, FLUX_REACH * points.h);
    beside.extend(near.into_iter().filter(|&(interface, _)| !touched[interface]));
    let flux_error = |&(interface, index): &(usize, usize)| {
        let point = points.at(index);
        let normal = problem.normal_at(interface, point);
        let across: f64 =
            errors.iter().zip(normal).map(|(errors, part)| errors[index] * part).sum();
        (problem.layers[layers[index]].beta.at(point) * across).abs()
    };
    Ok((h1, beside.iter().map(flux_error).reduce(f64::max)))
}

/// The root of the weighted sum of squares, scaled so that it neither overflows nor underflows.
pub(crate) fn weighted_l2(errors: &[f64], weights: &[f64]) -> f64 {
    let scale = errors.iter().fold(f64::MIN_POSITIVE, |largest, error| error.abs().max(largest));
    let per_scale = scale.recip();
    let squares =
        errors.iter().zip(weights).map(|(error, weight)| (error * per_scale).powi(2) * weight);
    squares.sum::<f64>().sqrt() * scale
}
