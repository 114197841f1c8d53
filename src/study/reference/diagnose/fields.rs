//! Fields made from a problem's own.

use crate::problem::{Field, Layer, Manufactured};

/// The step of a difference, as a part of the domain or of the span of time.
const STEP: f64 = 1e-4;
/// A derivative to fourth order, from the values at one to four steps, less that at the point.
const ONE_SIDED: [f64; 4] = [4.0, -3.0, 4.0 / 3.0, -0.25];

/// A function of several fields' values at each point.
pub(super) fn combine<const COUNT: usize>(
    fields: [&Field; COUNT],
    function: impl Fn([f64; COUNT]) -> f64 + Send + Sync + 'static,
) -> Field {
    if fields.iter().all(|field| field.constant().is_some()) {
        return function(fields.map(|field| field.at([0.0; 3]))).into();
    }
    let varies = [0, 1, 2].map(|axis| fields.iter().any(|field| field.varies_along(axis)));
    let (in_time, fields) =
        (fields.iter().any(|field| field.varies_in_time()), fields.map(Field::clone));
    let combined = Field::over_slices_in_time(varies, move |points, t, values| {
        let columns = fields.each_ref().map(|field| {
            let mut column = vec![0.0; values.len()];
            field.at_time(t).fill(points, &mut column);
            column
        });
        for (index, value) in values.iter_mut().enumerate() {
            *value = function(columns.each_ref().map(|column| column[index]));
        }
    });
    if in_time { combined } else { combined.at_time(0.0) }
}

/// ∂u/∂n on the earlier (0) or the later (1) side of an interface, from that side's values alone.
pub(super) fn normal_slope(manufactured: &Manufactured, interface: usize, side: usize) -> Field {
    let (problem, u) = (manufactured.problem.clone(), manufactured.exact[interface + side].clone());
    let [start, end] = problem.bounds(interface + side);
    let step = STEP * (end - start) * [-1.0, 1.0][side];
    Field::of_xyzt(move |x, y, z, t| {
        let (point, u) = ([x, y, z], u.at_time(t));
        let normal = problem.normal_at(interface, point);
        derivative(step, |by| u.at([0, 1, 2].map(|axis| point[axis] + by * normal[axis])))
    })
}

/// The flux across an interface, on one side of it.
pub(super) fn normal_flux(manufactured: &Manufactured, interface: usize, side: usize) -> Field {
    flux_of(manufactured, interface, side, normal_slope(manufactured, interface, side))
}

/// What that flux would be if u had this slope along the normal, and none along the interface.
pub(super) fn flux_of(
    manufactured: &Manufactured,
    interface: usize,
    side: usize,
    slope: Field,
) -> Field {
    let (problem, u) = (manufactured.problem.clone(), manufactured.exact[interface + side].clone());
    Field::of_xyzt(move |x, y, z, t| {
        let own = &problem.layers[interface + side];
        let (point, layer) = ([x, y, z], Layer { beta: own.beta.at_time(t), ..own.clone() });
        let (normal, slope) = (problem.normal_at(interface, point), slope.at_time(t).at(point));
        let flux = layer.flux(point, u.at_time(t).at(point), normal.map(|part| part * slope));
        flux.iter().zip(normal).map(|(flux, normal)| flux * normal).sum()
    })
}

/// ∂u/∂t, from values within the span.
pub(super) fn rate(u: &Field, [start, end]: [f64; 2]) -> Field {
    if !u.varies_in_time() {
        return 0.0.into();
    }
    let u = u.clone();
    Field::over_slices_in_time([true; 3], move |points, t, values| {
        let step = (STEP * (end - start)).copysign(start + end - 2.0 * t);
        let columns = [0.0, 1.0, 2.0, 3.0, 4.0].map(|steps| {
            let mut column = vec![0.0; values.len()];
            u.at_time(t + steps * step).fill(points, &mut column);
            column
        });
        for (index, value) in values.iter_mut().enumerate() {
            *value = derivative(1.0, |steps| columns[steps as usize][index]) / step;
        }
    })
}

fn derivative(step: f64, function: impl Fn(f64) -> f64) -> f64 {
    let here = function(0.0);
    let term = |(steps, weight): (u8, f64)| weight * (function(f64::from(steps) * step) - here);
    (1..).zip(ONE_SIDED).map(term).sum::<f64>() / step
}
