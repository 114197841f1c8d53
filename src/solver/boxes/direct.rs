//! The direct solver: transforms along the layers leave one tridiagonal system for each mode.

use rustfft::FftPlanner;

use super::grid::Grid;
use super::network::System;
use super::shape::{Shape, dot, row};
use super::transform::{Toward, Transform};
use super::tridiagonal::eliminate;
use crate::solver::memory::zeros;
use crate::solver::solution::Convergence;
use crate::solver::{Accuracy, Field, Problem, SolveError, largest};

/// Planes that are gathered together, so that each cache line is read once.
const PLANES: usize = 8;

/// Modes that are solved side by side.
const MODES: usize = 64;

const MOST_PASSES: usize = 8;

/// From this many unknowns on, a second pass is spared if the first is known to be good enough.
const COSTLY_FROM: usize = 1 << 19;
/// That is, if its relative error is at most this, and at most the second number over N².
const GOOD_ENOUGH: [f64; 2] = [1e-10, 1e-4];

/// Whether every line across the layers has the same conductances, between Dirichlet and Neumann sides.
pub(super) fn applies(problem: &Problem) -> bool {
    let along = || (0..problem.dimensions()).filter(|&axis| axis != problem.normal);
    let uniform = |field: &Field| !along().any(|axis| field.varies_along(axis));
    let transfers =
        |axis: usize| problem.boundaries[2 * axis..][..2].iter().flat_map(|face| &face.transfer);
    problem.layers.iter().all(|layer| uniform(&layer.beta) && uniform(&layer.sigma))
        && transfers(problem.normal).all(uniform)
        && along().flat_map(transfers).all(|transfer| transfer.constant() == Some(0.0))
}

/// The line that all lines are multiples of. Its work array has a plane for each node across.
pub(super) struct Separated {
    shape: Shape,
    transforms: Vec<Transform>,
    across: Vec<f64>,
    shunts: Vec<f64>,
    /// For each axis along the layers, the links of each node and the eigenvalue of each mode.
    along: Vec<[Vec<f64>; 2]>,
    /// Planes are transformed in pairs, so each is first divided by its nodes' total conductance.
    totals: Vec<f64>,
    /// The part of an error that a pass leaves, once a solve has shown it.
    remainder: Option<f64>,
}

impl Separated {
    pub fn new(grid: &Grid<'_>, System { network, .. }: &System) -> Self {
        let mut planner = FftPlanner::new();
        let transforms: Vec<_> =
            grid.along().iter().map(|span| Transform::new(span, &mut planner)).collect();
        let shares = grid.spans.each_ref().map(|span| span.share(span.free().start));
        let whole =
            |links: &[f64], share: f64| links.iter().map(|link| link / share).collect::<Vec<_>>();
        let slot = grid.shape.slot([0, 0]);
        let across = whole(network.across(slot), shares[0] * shares[1]);
        let shunts = whole(network.shunts(slot), shares[0] * shares[1]);
        let on_axis = |(axis, transform): (usize, &Transform)| {
            let links = network.beside([0, 0], axis)[usize::from(!grid.spans[axis].fixed[0])];
            let modes = (0..grid.shape.lines()).map(|mode| grid.shape.place_in_order(mode)[axis]);
            [whole(links, shares[1 - axis]), modes.map(|mode| transform.eigenvalue(mode)).collect()]
        };
        let along: Vec<_> = transforms.iter().enumerate().map(on_axis).collect();
        let total = |i: usize| {
            across[i]
                + across[i + 1]
                + shunts[i]
                + along.iter().map(|[links, _]| links[i]).sum::<f64>()
        };
        let totals = (0..grid.shape.len).map(total).collect();
        Self { shape: grid.shape, transforms, across, shunts, along, totals, remainder: None }
    }

    /// Corrects `values` by the residual in fluxes, which also removes the transforms' rounding.
    pub fn solve(
        &mut self,
        grid: &Grid<'_>,
        system: &System,
        accuracy: Accuracy,
        values: &mut [f64],
    ) -> Result<Convergence, SolveError> {
        let allowed = GOOD_ENOUGH[0].min(GOOD_ENOUGH[1] / grid.most_cells().powi(2));
        let [mut residual, mut planes] = [(); 2].map(|()| zeros(self.shape.size()));
        let mut error = 1.0;
        for pass in 0..MOST_PASSES {
            system.residual(values, &mut residual);
            let sizes = self.to_modes(grid, &residual, &mut planes);
            self.solve_modes(&mut planes);
            let [change, size] = self.add_nodes(&mut planes, values);
            if !size.is_finite() {
                return Err(SolveError::Overflow);
            }
            if pass == 0 && accuracy == Accuracy::ForGrid && self.shape.size() >= COSTLY_FROM {
                let error = self.rounding(&sizes);
                if error <= allowed * size {
                    return Ok(Convergence { iterations: 0, error: error * largest(&grid.scales) });
                }
            }
            if pass == 1 {
                self.remainder = Some((change / size / error).max(1e-13));
            }
            // From 0, a pass leaves about the square of the relative error that it found.
            error = change / size;
            if change <= 1e-8 * size || self.remainder.is_some_and(|part| part * error <= 1e-16) {
                return Ok(Convergence::default());
            }
        }
        Err(SolveError::NotConverged { iterations: MOST_PASSES, error })
    }

    /// The most that a pass can have lost, were all its roundings of one sign. `sizes` are those of
    /// the planes that it transformed.
    fn rounding(&self, sizes: &[f64]) -> f64 {
        let (mut handed, mut last) = (self.across[0], 0.0);
        let forward = |i: usize| {
            // Neighbouring planes share a transform, and so its rounding.
            let size = largest(&sizes[i.saturating_sub(1)..sizes.len().min(i + 2)]);
            let lowest: f64 = self.along.iter().map(|[links, modes]| links[i] * modes[0]).sum();
            let pivot;
            [pivot, handed] = eliminate(handed + lowest + self.shunts[i], self.across[i + 1]);
            last = pivot * (4.0 * f64::EPSILON * size * self.totals[i] + self.across[i] * last);
            [last, pivot * self.across[i + 1]]
        };
        let eliminated: Vec<[f64; 2]> = (0..self.shape.len).map(forward).collect();
        let errors = eliminated.iter().rev().scan(0.0, |next, [own, weight]| {
            *next = own + weight * *next;
            Some(*next)
        });
        largest(&errors.collect::<Vec<_>>())
    }

    #[inline(always)]
    fn transform(&self, toward: Toward, planes: &mut [f64]) {
        for (transform, stride) in self.transforms.iter().zip([1, self.shape.counts[0]]) {
            transform.apply(toward, planes, stride);
        }
    }

    /// Gives each plane's root mean square, as a change in u.
    fn to_modes(&self, grid: &Grid<'_>, residual: &[f64], planes: &mut [f64]) -> Vec<f64> {
        let (shape, lines) = (self.shape, self.shape.lines());
        let periods: f64 =
            self.transforms.iter().map(|transform| transform.period() as f64).product();
        let sizes = shape.run(
            planes.chunks_mut(PLANES * lines),
            #[inline(always)]
            |group, planes| {
                let nodes = group * PLANES..shape.len.min((group + 1) * PLANES);
                let factors: Vec<f64> = self.totals[nodes.clone()]
                    .iter()
                    .map(|total| total.recip() / periods)
                    .collect();
                for index in 0..lines {
                    let place = shape.place_in_order(index);
                    let [j, k] = grid.node_of(place);
                    let per_share = (grid.spans[0].share(j) * grid.spans[1].share(k)).recip();
                    let line = &row(residual, shape.len, shape.slot(place))[nodes.clone()];
                    for (plane, (value, factor)) in line.iter().zip(&factors).enumerate() {
                        planes[plane * lines + index] = value * factor * per_share;
                    }
                }
                let mut sizes = Vec::with_capacity(PLANES);
                for plane in planes.chunks_exact(lines) {
                    let unit = largest(plane).max(f64::MIN_POSITIVE);
                    let squares = dot(plane, unit.recip(), plane);
                    sizes.push(periods * (squares / lines as f64).sqrt() * unit.sqrt());
                }
                self.transform(Toward::Modes, planes);
                sizes
            },
        );
        sizes.concat()
    }

    fn solve_modes(&self, planes: &mut [f64]) {
        let shape = self.shape;
        let mut groups: Vec<Vec<&mut [f64]>> = Vec::new();
        groups.resize_with(shape.lines().div_ceil(MODES), || Vec::with_capacity(shape.len));
        for plane in planes.chunks_exact_mut(shape.lines()) {
            groups
                .iter_mut()
                .zip(plane.chunks_mut(MODES))
                .for_each(|(group, part)| group.push(part));
        }
        shape.run(
            groups.into_iter(),
            #[inline(always)]
            |group, mut nodes| {
                let count = nodes[0].len();
                let mut weights = vec![0.0; count * shape.len];
                let (mut handed, mut last) = ([self.across[0]; MODES], [0.0; MODES]);
                let (handed, last) = (&mut handed[..count], &mut last[..count]);
                for (i, (values, weights)) in
                    nodes.iter_mut().zip(weights.chunks_exact_mut(count)).enumerate()
                {
                    for [links, eigenvalues] in &self.along {
                        let link = links[i];
                        for (handed, eigenvalue) in
                            handed.iter_mut().zip(&eigenvalues[group * MODES..])
                        {
                            *handed += link * eigenvalue;
                        }
                    }
                    let (before, after, values) =
                        (self.across[i], self.across[i + 1], &mut values[..count]);
                    let (shunt, total) = (self.shunts[i], self.totals[i]);
                    for mode in 0..count {
                        let pivot;
                        [pivot, handed[mode]] = eliminate(handed[mode] + shunt, after);
                        last[mode] = pivot * (total * values[mode] + before * last[mode]);
                        (values[mode], weights[mode]) = (last[mode], pivot * after);
                    }
                }
                last.fill(0.0);
                for (values, weights) in nodes.iter_mut().zip(weights.chunks_exact(count)).rev() {
                    for ((value, weight), last) in values.iter_mut().zip(weights).zip(&mut *last) {
                        *value += weight * *last;
                        *last = *value;
                    }
                }
            },
        );
    }

    /// Transforms back and adds to `values`. Gives the largest change and the largest value.
    fn add_nodes(&self, planes: &mut [f64], values: &mut [f64]) -> [f64; 2] {
        let (shape, lines) = (self.shape, self.shape.lines());
        let changes = shape.run(
            planes.chunks_mut(PLANES * lines),
            #[inline(always)]
            |_, planes| {
                self.transform(Toward::Nodes, planes);
                largest(planes)
            },
        );
        let sizes = shape.update(
            values,
            #[inline(always)]
            |first, batch| {
                let index = |slot| {
                    let [j, k] = shape.place(slot);
                    j + shape.counts[0] * k
                };
                let indices: Vec<usize> =
                    (first..first + batch.len() / shape.len).map(index).collect();
                for (i, plane) in planes.chunks_exact(lines).enumerate() {
                    for (line, &index) in indices.iter().enumerate() {
                        batch[line * shape.len + i] += plane[index];
                    }
                }
                largest(batch)
            },
        );
        [largest(&changes), largest(&sizes)]
    }
}
