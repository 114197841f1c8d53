//! Closures → the network and its sources. Each equation is a node's balance over a cell's volume.

use super::crossing::{Crossing, too_thin};
use super::grid::{Grid, Row, sample_each};
use super::linear::{Network, dot, unit};
use crate::solver::flux_law::{Law, Link};
use crate::solver::sample::{Quantity, along};
use crate::solver::{Problem, Scheme, SolveError};

/// Two normals face each other below this cosine. Those at a corner of 60° do not.
const FACING: f64 = -0.7;

/// A problem on a grid.
pub(super) struct Assembly {
    pub scheme: Scheme,
    pub grid: Grid,
    /// Those that the equations use: none on a grid line in a Dirichlet face.
    pub crossings: Vec<Crossing>,
    /// The unknown in a layer is u over this product of the partitions before it, which makes the
    /// network symmetric.
    pub scales: Vec<f64>,
}

impl Assembly {
    pub fn new(problem: &Problem, cells: &[usize], scheme: Scheme) -> Result<Self, SolveError> {
        let grid = Grid::new(problem, cells)?;
        let mut crossings = super::crossing::crossings(problem, &grid)?;
        crossings.retain(|crossing| crossing.aperture > 0.0);
        let mut scales = vec![1.0];
        for (index, interface) in problem.interfaces.iter().enumerate() {
            let obeys_law = matches!(scheme, Scheme::Improved | Scheme::Uncorrected);
            scales.push(scales[index] * if obeys_law { interface.constant_k() } else { 1.0 });
        }
        Ok(Self { scheme, grid, crossings, scales })
    }

    /// The paper's flux law for the normal flux's part along the grid line, `(n·e) β ∂u/∂n`.
    fn law(&self, problem: &Problem, at: &Crossing, jump: f64, flux_jump: f64) -> Link {
        let (interface, cosine) = (&problem.interfaces[at.interface], at.cosine());
        let ([d_minus, d_plus], [beta_minus, beta_plus]) = (at.distances, at.betas);
        let resistances = [d_minus / beta_minus, d_plus / beta_plus];
        match self.scheme {
            Scheme::Improved | Scheme::Uncorrected => {
                let law = Law {
                    partition: interface.constant_k(),
                    resistance: interface.constant_r() / cosine.max(f64::EPSILON),
                    jump,
                    flux_jump: cosine * flux_jump,
                };
                Link::across(resistances, law, 1.0)
            }
            Scheme::Classical => Link::plain((resistances[0] + resistances[1]).recip()),
            Scheme::Arithmetic => Link::plain(
                (d_minus * beta_minus + d_plus * beta_plus) / (d_minus + d_plus).powi(2),
            ),
        }
    }

    /// Whether any interface has a contact resistance, or a contrast of more than ten.
    pub fn has_weak_ties(&self, problem: &Problem) -> bool {
        self.crossings.iter().any(|at| {
            let interface = &problem.interfaces[at.interface];
            let contrast = interface.constant_k() * at.betas[1] / at.betas[0];
            interface.constant_r() > 0.0 || !(0.1..=10.0).contains(&contrast)
        })
    }

    /// Its links are along x, y and z, in that order.
    pub fn network(&self, problem: &Problem) -> Result<Network, SolveError> {
        let Self { grid, scales, .. } = self;
        let mut network = Network { lattice: grid.lattice, links: Vec::new(), shunts: Vec::new() };
        if problem.absorbs() {
            network.shunts = grid.integrals(problem, Quantity::Sigma, |layer| scales[layer])?;
        }
        let mut grounded = network.shunts.iter().any(|&shunt| shunt > 0.0);
        for axis in 0..grid.dimensions() {
            let mut links = self.links_within_layers(problem, axis)?;
            for at in self.crossings.iter().filter(|crossing| crossing.axis == axis) {
                links[at.slots[0].min(at.slots[1])] = at.aperture
                    * scales[at.interface + 1]
                    * self.law(problem, at, 0.0, 0.0).conductance;
            }
            for face in [2 * axis, 2 * axis + 1] {
                if problem.boundaries[face].transfer.is_none() {
                    grounded = true;
                    continue;
                }
                for (place, h) in self.on_face(problem, face, |_| Quantity::Transfer { face })? {
                    let slot = grid.lattice.slot(place);
                    links[slot - (1 - face % 2) * grid.lattice.stride(axis)] =
                        grid.aperture(place, axis) * scales[grid.layer(slot)] * h;
                    grounded |= h > 0.0;
                }
            }
            network.links.push((unit(axis), links));
        }
        if grounded { Ok(network) } else { Err(SolveError::floating()) }
    }

    /// β at the midpoint, between neighbours in one layer.
    fn links_within_layers(&self, problem: &Problem, axis: usize) -> Result<Vec<f64>, SolveError> {
        let Self { grid, scales, .. } = self;
        let (mut xs, h, stride) =
            (grid.ticks[0].all(), grid.ticks[axis].h, grid.lattice.stride(axis));
        if axis == 0 {
            xs = xs.windows(2).map(|pair| pair[0].midpoint(pair[1])).collect();
        }
        let mut links = grid.lattice.zeros();
        grid.update_rows(&mut links, |Row { mut place, slot, mut base }, links| {
            if axis > 0 && place[axis] + 1 == grid.nodes(axis).end {
                return Ok(());
            }
            base[axis] += 0.5 * h;
            let middles = problem.defined_layers_of(along(0, &xs, &base), xs.len())?;
            let (first, mut start) = (place[0], 0);
            // Stretches with the same layers at both ends and in the middle, and the same aperture.
            let kind = |i: usize| {
                let on_face = axis > 0 && (i == 0 || i + 1 == xs.len());
                (
                    grid.layer(slot + i),
                    middles[i],
                    grid.layer(slot + i + stride),
                    on_face.then_some(i),
                )
            };
            while start < xs.len() {
                let own @ (layer, middle, next, _) = kind(start);
                let end = (start + 1..xs.len()).find(|&i| kind(i) != own).unwrap_or(xs.len());
                place[0] = first + start;
                let factor = grid.aperture(place, axis) * scales[layer] / h;
                if layer == next && factor > 0.0 {
                    let links = &mut links[start..end];
                    if middle == layer {
                        let points = along(0, &xs[start..end], &base);
                        problem.sample(Quantity::Beta(layer), points, links)?;
                    } else {
                        for (slot, link) in (slot + start..).zip(links.iter_mut()) {
                            *link = self.grazing_beta(problem, [slot, slot + stride], middle)?;
                        }
                    }
                    links.iter_mut().for_each(|link| *link *= factor);
                }
                start = end;
            }
            Ok(())
        })?;
        Ok(links)
    }

    /// β between two nodes of a layer, when the line between them dips into the layer `other`. That
    /// happens on any grid, at the edge of a shape. A shape is being missed if no node of it is near,
    /// or if the two nodes face each other across it.
    fn grazing_beta(
        &self,
        problem: &Problem,
        slots: [usize; 2],
        other: usize,
    ) -> Result<f64, SolveError> {
        let (grid, places) = (&self.grid, slots.map(|slot| self.grid.lattice.place(slot)));
        let near = || (0..125).map(|n| [n % 5 - 2, n / 5 % 5 - 2, n / 25 - 2]);
        let seen = |place| near().any(|offset| grid.node_in(other, place, offset).is_some());
        let interface = other.min(grid.layer(slots[0]));
        let [one, next] = places.map(|place| problem.level_gradient(interface, grid.point(place)));
        let cosine = dot(&one, &next) / (dot(&one, &one) * dot(&next, &next)).sqrt();
        if cosine < FACING || !places.into_iter().any(seen) {
            return Err(too_thin(problem, other, grid.point(places[0])));
        }
        let beta =
            |place| problem.sample_at(Quantity::Beta(grid.layer(slots[0])), grid.point(place));
        Ok(beta(places[0])?.midpoint(beta(places[1])?))
    }

    /// A quantity of each node's layer on a face. A Neumann or Robin face has only its unknowns.
    fn on_face(
        &self,
        problem: &Problem,
        face: usize,
        quantity: impl Fn(usize) -> Quantity,
    ) -> Result<Vec<([usize; 3], f64)>, SolveError> {
        let (grid, fixed) = (&self.grid, problem.boundaries[face].transfer.is_none());
        let places: Vec<_> =
            grid.face(face).filter(|&place| fixed || grid.lattice.is_inner(place)).collect();
        let layer = |&place: &[usize; 3]| grid.layer(grid.lattice.slot(place));
        let values = sample_each(problem, &places, layer, quantity, |&place| grid.point(place))?;
        Ok(places.into_iter().zip(values).collect())
    }

    /// What f, the jumps and the Neumann and Robin values make flow into each unknown.
    pub fn sources(&self, data: &Problem) -> Result<Vec<f64>, SolveError> {
        let Self { grid, crossings, .. } = self;
        let mut sources = grid.integrals(data, Quantity::Source, |_| -1.0)?;
        let at_crossings = |quantity: fn(usize) -> Quantity| {
            sample_each(data, crossings, |at| at.interface, quantity, |at| at.points[0])
        };
        let (jumps, flux_jumps) =
            (at_crossings(Quantity::Jump)?, at_crossings(Quantity::FluxJump)?);
        for (index, at) in crossings.iter().enumerate() {
            let fluxes = self.law(data, at, jumps[index], flux_jumps[index]).fluxes(0.0, 0.0);
            sources[at.slots[0]] += at.aperture * fluxes[0];
            sources[at.slots[1]] -= at.aperture * fluxes[1];
        }
        for face in
            (0..2 * grid.dimensions()).filter(|&face| data.boundaries[face].transfer.is_some())
        {
            let quantity = |layer| Quantity::BoundaryValue { face, layer };
            for (place, value) in self.on_face(data, face, quantity)? {
                sources[grid.lattice.slot(place)] += grid.aperture(place, face / 2) * value;
            }
        }
        Ok(sources)
    }

    /// Writes u on the Dirichlet faces, by slot. Where two meet, the one on the lower axis wins.
    pub fn fix_faces(&self, data: &Problem, values: &mut [f64]) -> Result<(), SolveError> {
        let faces = (0..2 * self.grid.dimensions()).rev();
        for face in faces.filter(|&face| data.boundaries[face].transfer.is_none()) {
            let quantity = |layer| Quantity::BoundaryValue { face, layer };
            for (place, value) in self.on_face(data, face, quantity)? {
                values[self.grid.lattice.slot(place)] = value;
            }
        }
        Ok(())
    }
}
