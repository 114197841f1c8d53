//! The errors of our own solution's gradient and flux.

use crate::solver::sample::along;
use crate::solver::{Manufactured, Problem, Solution, SolveError};
use crate::study::measure::gradient::{exact_derivative, weighted_l2};

/// The two Gauss points of an edge.
const GAUSS: [f64; 2] = [0.211_324_865_405_187_1, 0.788_675_134_594_812_9];

/// The gradient's error for our solution, taken as linear along each edge that lies in one layer.
pub(super) fn h1_error(
    manufactured: &Manufactured,
    solution: &Solution,
) -> Result<f64, SolveError> {
    let problem = &manufactured.problem;
    let nodes = [0, 1, 2].map(|axis| solution.positions(axis));
    let strides = [1, nodes[0].len(), nodes[0].len() * nodes[1].len()];
    let edge_volume = problem.volume() / solution.cells.iter().product::<usize>() as f64;
    let mut norm = 0.0_f64;
    for axis in 0..problem.dimensions() {
        let (positions, [second, third]) = (&nodes[axis], [1, 2].map(|next| (axis + next) % 3));
        for line in 0..nodes[second].len() * nodes[third].len() {
            let (mut base, mut first, mut weight) = ([0.0; 3], 0, edge_volume / 2.0);
            let indices = [line % nodes[second].len(), line / nodes[second].len()];
            for (other, index) in [second, third].into_iter().zip(indices) {
                (base[other], first) = (nodes[other][index], first + index * strides[other]);
                let on_face = (index == 0) != (index + 1 == nodes[other].len());
                weight *= if on_face { 0.5 } else { 1.0 };
            }
            let value = |node: usize| solution.values[first + node * strides[axis]];
            let mut start = 0;
            for run in problem
                .layers_of(along(axis, positions, &base), positions.len())
                .chunk_by(usize::eq)
            {
                let edges = start..start + run.len() - 1;
                let width = |edge: usize| positions[edge + 1] - positions[edge];
                for share in GAUSS.into_iter().filter(|_| !edges.is_empty()) {
                    let at: Vec<f64> =
                        edges.clone().map(|edge| positions[edge] + share * width(edge)).collect();
                    let mut errors = vec![0.0; at.len()];
                    exact_derivative(
                        manufactured,
                        run[0],
                        axis,
                        along(axis, &at, &base),
                        &mut errors,
                    )?;
                    for (error, edge) in errors.iter_mut().zip(edges.clone()) {
                        *error -= (value(edge + 1) - value(edge)) / width(edge);
                    }
                    norm = norm.hypot(weighted_l2(&errors, &vec![weight; at.len()]));
                }
                start += run.len();
            }
        }
    }
    Ok(norm)
}

/// The largest error of our solution's flux, on both sides of every interface.
pub(super) fn flux_error(
    manufactured: &Manufactured,
    solution: &Solution,
) -> Result<f64, SolveError> {
    let (problem, mut largest) = (&manufactured.problem, 0.0_f64);
    for (interface, traces) in solution.fluxes()?.at_interfaces.iter().enumerate() {
        for trace in traces.iter().filter(|trace| !is_given(problem, trace.point)) {
            let (normal, [x, y, z]) = (problem.normal_at(interface, trace.point), trace.point);
            for (layer, flux) in (interface..).zip(trace.flux) {
                let (mut across, mut slope) = (0.0, [0.0]);
                for (axis, part) in normal.iter().enumerate().filter(|(_, part)| **part != 0.0) {
                    exact_derivative(manufactured, layer, axis, [&[x], &[y], &[z]], &mut slope)?;
                    across += part * slope[0];
                }
                let exact = problem.layers[layer].beta.at(trace.point) * across;
                largest = largest.max((flux - exact).abs());
            }
        }
    }
    Ok(largest)
}

/// Whether a point lies on a Dirichlet face, where the scheme solves for nothing.
fn is_given(problem: &Problem, point: [f64; 3]) -> bool {
    (0..2 * problem.dimensions()).any(|face| {
        problem.boundaries[face].transfer.is_none()
            && point[face / 2] == problem.domain[face / 2][face % 2]
    })
}
