//! The flux between neighbouring nodes of a grid line across the layers, in any dimension.

use super::mesh::{Mesh, Run};
use super::sample::{Quantity, along};
use super::{Problem, Scheme, SolveError};

/// Three-point Gauss–Legendre offsets and weights on a cell of width 1.
const GAUSS: [(f64, f64); 3] = [
    (-0.387_298_334_620_741_7, 5.0 / 18.0),
    (0.0, 8.0 / 18.0),
    (0.387_298_334_620_741_7, 5.0 / 18.0),
];

/// K, R, J and v at one point: `u⁺ = K u⁻ + R (βu_n)⁻ + J` and `[βu_n] = v`.
#[derive(Clone, Copy)]
pub(crate) struct Law {
    pub partition: f64,
    pub resistance: f64,
    pub jump: f64,
    pub flux_jump: f64,
}

/// The flux `conductance (U_right − partition U_left − offset)` goes to one node. The right node's
/// flux is the left one's plus `flux_jump`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Link {
    pub conductance: f64,
    pub partition: f64,
    pub offset: f64,
    pub flux_jump: f64,
    /// Whether that one node is the right one. It is the node with more resistance to the interface:
    /// taken at the other, a large flux jump would enter the offset and then cancel.
    pub gives_right: bool,
}

impl Link {
    pub fn plain(conductance: f64) -> Self {
        Self { conductance, partition: 1.0, offset: 0.0, flux_jump: 0.0, gives_right: false }
    }

    /// `q = (U_{j+1} − K U_j − J − v d⁺/β⁺) / (K d⁻/β⁻ + R + d⁺/β⁺)`, times the area, with d± from
    /// the interface to the nodes. The first argument is `[d⁻/β⁻, d⁺/β⁺]`.
    pub fn across([left, right]: [f64; 2], law: Law, area: f64) -> Self {
        let left = law.partition * left + law.resistance;
        let gives_right = right > left;
        let lever = if gives_right { -left } else { right };
        Self {
            conductance: area / (left + right),
            partition: law.partition,
            offset: law.jump + law.flux_jump * lever,
            flux_jump: area * law.flux_jump,
            gives_right,
        }
    }

    /// The parts of the flux jump that act as sinks on the left and on the right node.
    pub fn sinks(&self) -> [f64; 2] {
        if self.gives_right { [self.flux_jump, 0.0] } else { [0.0, self.flux_jump] }
    }

    /// The fluxes that the left and the right node get.
    pub fn fluxes(&self, left: f64, right: f64) -> [f64; 2] {
        let flux = self.conductance * (right - self.partition * left - self.offset);
        [flux - self.sinks()[0], flux + self.sinks()[1]]
    }

    /// The flux that the left node gets.
    pub fn flux(&self, left: f64, right: f64) -> f64 {
        self.fluxes(left, right)[0]
    }
}

/// The grid line across the layers through the point `base`.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    pub problem: &'a Problem,
    pub mesh: &'a Mesh,
    pub base: [f64; 3],
}

impl Line<'_> {
    pub fn sample(
        &self,
        quantity: Quantity,
        positions: &[f64],
        values: &mut [f64],
    ) -> Result<(), SolveError> {
        self.problem.sample(quantity, along(self.problem.normal, positions, &self.base), values)
    }

    pub fn sample_at(&self, quantity: Quantity, position: f64) -> Result<f64, SolveError> {
        let mut point = self.base;
        point[self.problem.normal] = position;
        self.problem.sample_at(quantity, point)
    }

    /// The conductances of the ordinary cells with these midpoints, all in one layer.
    #[inline(always)]
    pub fn conductances(
        &self,
        layer: usize,
        midpoints: &[f64],
        conductances: &mut [f64],
    ) -> Result<(), SolveError> {
        let (h, geometry) = (self.mesh.ticks.h, self.mesh.geometry);
        if self.mesh.scheme == Scheme::Improved {
            self.sample(Quantity::Beta(layer), midpoints, conductances)?;
        } else {
            self.cell_means(layer, midpoints, h, f64::recip, conductances)?;
            conductances.iter_mut().for_each(|mean| *mean = mean.recip());
        }
        let per_width = h.recip();
        for (conductance, &midpoint) in conductances.iter_mut().zip(midpoints) {
            *conductance *= geometry.area(midpoint) * per_width;
        }
        Ok(())
    }

    /// The link from the last node of `left` to the first node of the next run, `right`.
    pub fn cut(&self, left: &Run, right: &Run) -> Result<Link, SolveError> {
        let nodes = [self.mesh.position(left, left.len - 1), self.mesh.position(right, 0)];
        let mean_of = |map| self.mean_over_layers(left.layer..=right.layer, nodes, map);
        let beta = match self.mesh.scheme {
            Scheme::Improved | Scheme::Uncorrected => {
                return self.interface_law(left.layer, nodes);
            }
            Scheme::Classical => mean_of(f64::recip)?.recip(),
            Scheme::Arithmetic => mean_of(std::convert::identity)?,
        };
        Ok(Link::plain(
            beta * self.mesh.geometry.area(0.5 * (nodes[0] + nodes[1])) / self.mesh.ticks.h,
        ))
    }

    fn interface_law(
        &self,
        index: usize,
        [left_node, right_node]: [f64; 2],
    ) -> Result<Link, SolveError> {
        let interface = &self.problem.interfaces[index];
        let at_interface = |quantity| self.sample_at(quantity, interface.at);
        let left_resistance = (interface.at - left_node) / at_interface(Quantity::Beta(index))?;
        let right_resistance =
            (right_node - interface.at) / at_interface(Quantity::Beta(index + 1))?;
        let area = self.mesh.geometry.area(interface.at);
        Ok(Link::across([left_resistance, right_resistance], self.law(index)?, area))
    }

    fn law(&self, index: usize) -> Result<Law, SolveError> {
        let interface = &self.problem.interfaces[index];
        let at_interface = |quantity| self.sample_at(quantity, interface.at);
        Ok(Law {
            partition: at_interface(Quantity::Partition(index))?,
            resistance: at_interface(Quantity::Resistance(index))?,
            flux_jump: at_interface(Quantity::FluxJump(index))?,
            jump: at_interface(Quantity::Jump(index))?,
        })
    }

    /// `[u⁻, u⁺]` and `[(βu_n)⁻, (βu_n)⁺]` at an interface, from the flux `(βu_n)⁻` and from the
    /// position and value of a node on its left.
    pub fn one_sided(
        &self,
        index: usize,
        flux: f64,
        (node, value): (f64, f64),
    ) -> Result<[[f64; 2]; 2], SolveError> {
        let interface = &self.problem.interfaces[index];
        let at_interface = |quantity| self.sample_at(quantity, interface.at);
        let left = value + flux * (interface.at - node) / at_interface(Quantity::Beta(index))?;
        if self.mesh.scheme != Scheme::Improved {
            return Ok([[left; 2], [flux; 2]]);
        }
        let Law { partition, resistance, jump, flux_jump } = self.law(index)?;
        Ok([[left, partition * left + resistance * flux + jump], [flux, flux + flux_jump]])
    }

    /// The mean of `map(β)` between two nodes, with the quadrature split at each interface.
    fn mean_over_layers(
        &self,
        layers: std::ops::RangeInclusive<usize>,
        [from, to]: [f64; 2],
        map: fn(f64) -> f64,
    ) -> Result<f64, SolveError> {
        let mut integral = 0.0;
        for layer in layers {
            let [start, end] = self.problem.bounds(layer).map(|bound| bound.clamp(from, to));
            let mut mean = [0.0];
            self.cell_means(layer, &[0.5 * (start + end)], end - start, map, &mut mean)?;
            integral += mean[0] * (end - start);
        }
        Ok(integral / (to - from))
    }

    fn cell_means(
        &self,
        layer: usize,
        midpoints: &[f64],
        width: f64,
        map: fn(f64) -> f64,
        means: &mut [f64],
    ) -> Result<(), SolveError> {
        let mut betas = vec![0.0; means.len()];
        means.fill(0.0);
        for (offset, weight) in GAUSS {
            let points: Vec<f64> =
                midpoints.iter().map(|midpoint| midpoint + offset * width).collect();
            self.sample(Quantity::Beta(layer), &points, &mut betas)?;
            means.iter_mut().zip(&betas).for_each(|(mean, &beta)| *mean += weight * map(beta));
        }
        Ok(())
    }
}
