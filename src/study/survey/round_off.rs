//! How large an error rounding alone can cause, from the scale of the problem.

use super::transect::{GOLDEN, SAMPLES, Transect, largest};
use crate::solver::{Boundary, Face, Interface, Layer, Manufactured, Problem};

/// Rounding is usually a few ε of the scale. This far above it, it no longer bends the fit.
pub(crate) const SAFETY: f64 = 100.0;

/// What rounding leaves in u is smooth, with about this many radians across the domain.
const WAVENUMBER: f64 = 8.0;

/// Only the size of a sketch's solution matters.
const SKETCH_CELLS: usize = 64;

/// How the loss from forming the matrix grows: as N² at worst, and as N^1.5 once the rounding
/// errors are many enough to cancel.
pub(crate) fn matrix_growth(n: f64) -> f64 {
    (n * n).min(128.0 * n.powf(1.5))
}

pub(crate) struct RoundOff {
    /// The largest magnitude of u.
    pub size: f64,
    /// What a relative change of 1 in a coordinate could do to u.
    pub misplacement: f64,
    /// How much larger than in u rounding shows in the gradient, and in the flux.
    pub gain: [f64; 2],
    /// What a relative change of 1 in every datum could do to u.
    sensitivity: f64,
    /// The same for each diagonal entry of the matrix, times h².
    diagonal_sensitivity: f64,
    length: f64,
}

/// The sizes of the terms in one layer.
#[derive(Clone, Copy, Default)]
struct Magnitudes {
    u: f64,
    flux: f64,
    /// The mean resistance of a unit length, and the largest β.
    resistivity: f64,
    beta: f64,
    sigma: f64,
}

impl RoundOff {
    pub fn new(manufactured: &Manufactured) -> Self {
        let Some([start, end]) = manufactured.problem.time else {
            return Self::steady(manufactured);
        };
        // u may decay or swing, and what was rounded while it was large stays.
        let at = |share: f64| Self::steady(&manufactured.at_time(start + share * (end - start)));
        [0.0, 1.0 - GOLDEN]
            .map(at)
            .into_iter()
            .fold(at(1.0), |largest, other| if other.size > largest.size { other } else { largest })
    }

    fn steady(manufactured: &Manufactured) -> Self {
        let problem = &manufactured.problem;
        let mut layers = vec![Magnitudes::default(); problem.layers.len()];
        let mut misplacement = 0.0_f64;
        for transect in Transect::all(problem) {
            let points = transect.points(transect.share(problem, SAMPLES), 0.0);
            let (coefficients, sizes) =
                (&problem.layers[transect.layer], &mut layers[transect.layer]);
            let [u, beta, sigma, f] = [
                &manufactured.exact[transect.layer],
                &coefficients.beta,
                &coefficients.sigma,
                &coefficients.f,
            ]
            .map(|field| transect.values(field, &points, 0.0));
            let slope =
                |index: usize| (u[index] - u[index - 1]) / (points[index] - points[index - 1]);
            misplacement = misplacement
                .max(largest((1..points.len()).map(|index| slope(index) * points[index])));
            sizes.u = sizes.u.max(largest(u.iter().copied()));
            sizes.beta = sizes.beta.max(largest(beta.iter().copied()));
            if transect.axis == problem.normal {
                let mean = |values: &mut dyn Iterator<Item = f64>| {
                    values.filter(|value| value.is_finite()).sum::<f64>() / points.len() as f64
                };
                let sources = mean(
                    &mut f
                        .iter()
                        .zip(&sigma)
                        .zip(&u)
                        .map(|((f, sigma), u)| f.abs() + (sigma * u).abs()),
                );
                sizes.flux = sizes.flux.max(
                    largest((1..points.len()).map(|index| slope(index) * beta[index]))
                        + sources * transect.width(),
                );
                sizes.resistivity =
                    sizes.resistivity.max(mean(&mut beta.iter().map(|beta| beta.recip())));
                sizes.sigma = mean(&mut sigma.iter().copied());
            }
        }
        let size = largest(layers.iter().map(|sizes| sizes.u));
        let [start, end] = problem.domain[problem.normal];
        Self {
            size,
            misplacement,
            gain: [1.0, largest(layers.iter().map(|sizes| sizes.beta))]
                .map(|beta| beta * WAVENUMBER / (end - start)),
            sensitivity: size + misplacement + response(problem, &layers, |sizes, _| sizes.flux),
            diagonal_sensitivity: response(problem, &layers, |sizes, width| {
                sizes.beta * sizes.u * width
            }),
            length: end - start,
        }
    }

    /// For a solver that works in fluxes, as ours does.
    pub fn in_fluxes(&self) -> f64 {
        SAFETY * f64::EPSILON * self.sensitivity
    }

    /// What a solver loses besides, if it forms a matrix whose loss grows by this much.
    pub fn in_matrix(&self, growth: f64) -> f64 {
        f64::EPSILON * self.diagonal_sensitivity * growth / self.length.powi(2)
    }
}

/// The largest u that these loads on the layers cause, in a 1D sketch of the problem with constant
/// coefficients. It is large where a layer of high β is held only through layers of low β.
fn response(
    problem: &Problem,
    layers: &[Magnitudes],
    load: impl Fn(&Magnitudes, f64) -> f64,
) -> f64 {
    if problem.is_curved() || !problem.domain.is_box() {
        return response_of_inclusions(problem, layers, load);
    }
    let only_flux = |face: usize| {
        problem.boundaries[face].transfer.as_ref().is_some_and(|h| h.constant() == Some(0.0))
    };
    let held_sideways = (0..problem.dimensions()).filter(|&axis| {
        axis != problem.normal && !(only_flux(2 * axis) && only_flux(2 * axis + 1))
    });
    let sideways: f64 = held_sideways
        .map(|axis| (problem.domain[axis][1] - problem.domain[axis][0]).powi(-2))
        .sum();
    let width = |index: usize| problem.bounds(index)[1] - problem.bounds(index)[0];
    let load = |index: usize| load(&layers[index], width(index));
    let layer = |index: usize| {
        let beta = layers[index].resistivity.recip();
        Layer::new(beta)
            .sigma(layers[index].sigma.abs() + beta * sideways)
            .source(-load(index) / width(index))
    };
    let middle_at = |position: f64| -> [f64; 3] {
        std::array::from_fn(|axis| match problem.domain.get(axis) {
            _ if axis == problem.normal => position,
            side => side.map_or(0.0, |[start, end]| 0.5 * (start + end)),
        })
    };
    let mut sketch =
        Problem::new(&[problem.domain[problem.normal]], layer(0)).geometry(problem.geometry);
    for (index, interface) in problem.interfaces.iter().enumerate() {
        let law = Interface::at(interface.at)
            .partition(interface.k.at(middle_at(interface.at)))
            .resistance(interface.r.at(middle_at(interface.at)));
        sketch =
            sketch.then(law.flux_jump(-0.5 * (load(index) + load(index + 1))), layer(index + 1));
    }
    for (side, face) in [Face::Left, Face::Right].into_iter().enumerate() {
        if let Some(transfer) = &problem.boundaries[2 * problem.normal + side].transfer {
            let point = middle_at(problem.domain[problem.normal][side]);
            sketch = sketch.boundary(face, Boundary::robin(transfer.at(point), 0.0));
        }
    }
    // A sketch that cannot be solved adds nothing, which errs away from `exact`.
    sketch.solve(&[SKETCH_CELLS]).map_or(0.0, |solution| solution.largest())
}

/// The same where there is no 1D sketch: any layer's load may have to leave through any other.
fn response_of_inclusions(
    problem: &Problem,
    layers: &[Magnitudes],
    load: impl Fn(&Magnitudes, f64) -> f64,
) -> f64 {
    /// A Laplacian's response to a unit source in a unit square is about 1/14.
    const RESPONSE: f64 = 0.07;
    let [start, end] = problem.domain[problem.normal];
    let resistance = largest(layers.iter().map(|sizes| sizes.resistivity)) * (end - start);
    RESPONSE * resistance * largest(layers.iter().map(|sizes| load(sizes, end - start)))
}
