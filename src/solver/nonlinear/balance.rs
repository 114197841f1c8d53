//! The paper's scheme with coefficients that depend on u, and its tangent.
//!
//! An ordinary cell takes the mean of β over the u between its nodes, as Kirchhoff's transform does.
//! With β at the mean of U instead, a larger drop can carry less flux, and false solutions appear.
//! In a cut cell, β⁻ takes `U_j`, β⁺ takes `U_{j+1}`, and K and R take `u⁻ = U_j + q d⁻/β⁻`. σ, c
//! and h take their own node's U.

use std::ops::Range;

use crate::solver::flux_law::Line;
use crate::solver::line::chain::{End, Node};
use crate::solver::mesh::Mesh;
use crate::solver::sample::Quantity;
use crate::solver::{Problem, SolveError, largest};

/// A coefficient's derivative is differenced over this part of u, which leaves half its digits.
const NUDGE: f64 = 3e-8;
/// A step in time may take u below 0 by this part of its size. A law such as κu or √u is then
/// taken at 0.
const UNDERSHOOT: f64 = 1e-3;

/// How a tangent treats the coefficients' dependence on u.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Slopes {
    /// Newton's method.
    All,
    /// Only where that shortens the step. It is slow, but does not overshoot.
    Restraining,
}

impl Slopes {
    /// The derivative of `coefficient × lever`, where the lever moves with u.
    fn of_product(self, [value, slope]: [f64; 2], lever: f64) -> f64 {
        value + if self == Self::All { slope * lever } else { (slope * lever).max(0.0) }
    }
}

/// The unknowns.
#[derive(Clone)]
pub(in crate::solver) struct State {
    /// U at the grid's nodes, and then at the hidden ones.
    pub values: Vec<f64>,
    /// The flux q on the left of each interface. K and R make its law implicit.
    pub flows: Vec<f64>,
}

impl State {
    pub fn new(problem: &Problem, values: Vec<f64>) -> Self {
        Self { values, flows: vec![0.0; problem.interfaces.len()] }
    }
}

/// After changes δ at its nodes, a cell gives its left node the flux
/// `flux + (right δ_right − left δ_left − misfit) / resistance`.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub flux: f64,
    pub misfit: f64,
    pub left: f64,
    pub right: f64,
    pub resistance: f64,
    pub flux_jump: f64,
}

/// The balances at one state, as equations for its change, from left to right.
pub(super) struct Tangent {
    pub nodes: Vec<Node>,
    pub cells: Vec<Cell>,
    pub ends: [End; 2],
    /// `u⁻` and `d⁻/β⁻` at each interface.
    pub cuts: Vec<[f64; 2]>,
    /// `c ∂u/∂t`, in the order of the values. Empty in a steady problem.
    pub storing: Vec<f64>,
    /// Whether σ makes u grow faster somewhere than the time step damps it.
    pub grows: bool,
    /// Whether σu levels off somewhere, so that Newton's step may leap to another branch.
    pub saturates: bool,
    slopes: Slopes,
    /// The least u that is an undershoot.
    floor: f64,
}

/// The balances of a steady problem, or of one implicit step.
pub(in crate::solver) struct Balance<'a> {
    pub(super) line: Line<'a>,
    /// `∂u/∂t = shift (u − past)`.
    rate: Option<(f64, &'a [f64])>,
    starts: Vec<usize>,
    layers: Vec<Places>,
}

/// What u does not change in a layer.
struct Places {
    midpoints: Vec<f64>,
    positions: Vec<f64>,
    volumes: Vec<f64>,
    f: Vec<f64>,
}

impl<'a> Balance<'a> {
    pub fn new(
        problem: &'a Problem,
        mesh: &'a Mesh,
        rate: Option<(f64, &'a [f64])>,
    ) -> Result<Self, SolveError> {
        let (line, mut layers) = (Line { problem, mesh, base: [0.0; 3] }, Vec::new());
        for run in &mesh.runs {
            let [mut midpoints, mut positions, mut f] =
                [run.len - 1, run.len, run.len].map(|len| vec![0.0; len]);
            mesh.midpoints(run, 0, &mut midpoints);
            mesh.positions(run, 0, &mut positions);
            if run.layer == 0 && problem.touches_axis() {
                positions[0] = mesh.beside_axis();
            }
            line.sample(Quantity::Source(run.layer), &positions, &mut f)?;
            let volumes = (0..run.len).map(|k| mesh.volume(run, k)).collect();
            layers.push(Places { midpoints, positions, volumes, f });
        }
        Ok(Self { line, rate, starts: mesh.starts(), layers })
    }

    pub(super) fn nodes(&self) -> usize {
        self.layers.iter().map(|layer| layer.f.len()).sum()
    }

    /// Where a layer's nodes are among the values.
    pub(super) fn nodes_of(&self, layer: usize) -> Range<usize> {
        self.starts[layer]..self.starts[layer] + self.layers[layer].f.len()
    }

    /// Whether a layer's own coefficients, and those at its ends, are in range where u is `level`.
    pub(super) fn allows(&self, layer: usize, level: f64) -> bool {
        let [start, end] = self.line.mesh.runs[layer].bounds;
        let mut own = vec![(Quantity::Beta(layer), 0.5 * (start + end))];
        own.push((Quantity::Sigma(layer), 0.5 * (start + end)));
        own.extend((layer == 0).then_some((Quantity::Transfer { face: 0 }, start)));
        own.extend(match layer + 1 < self.layers.len() {
            true => vec![(Quantity::Partition(layer), end), (Quantity::Resistance(layer), end)],
            false => vec![(Quantity::Transfer { face: 1 }, end)],
        });
        own.into_iter().all(|(quantity, at)| self.sloped_at(quantity, at, level, 0.0).is_ok())
    }

    /// A coefficient and its derivative by u, at each of the positions.
    fn sloped(
        &self,
        quantity: Quantity,
        positions: &[f64],
        u: &[f64],
        floor: f64,
    ) -> Result<Vec<[f64; 2]>, SolveError> {
        let (problem, points) = (self.line.problem, [positions, &[0.0], &[0.0]]);
        let mut values = vec![0.0; u.len()];
        if let Err(error) = problem.sample_with_u(quantity, points, u, &mut values) {
            let undershoots = |u: &f64| (floor..0.0).contains(u);
            let raised: Vec<f64> =
                u.iter().map(|u| if undershoots(u) { 0.0 } else { *u }).collect();
            return if u.iter().any(undershoots) {
                self.sloped(quantity, positions, &raised, 0.0)
            } else {
                Err(error)
            };
        }
        let Some(field) = problem.field(quantity).filter(|field| field.depends_on_u()) else {
            return Ok(values.into_iter().map(|value| [value, 0.0]).collect());
        };
        let size = largest(u);
        let nudge = NUDGE * if size > 0.0 { size } else { 1.0 };
        let (nudged, mut later): (Vec<f64>, _) =
            (u.iter().map(|u| u + nudge).collect(), values.clone());
        field.fill_with_u(points, &nudged, &mut later);
        let with_slope = |(value, later): (f64, f64)| match (later - value) / nudge {
            slope if slope.is_finite() => [value, slope],
            _ => [value, 0.0],
        };
        Ok(values.into_iter().zip(later).map(with_slope).collect())
    }

    fn sloped_at(
        &self,
        quantity: Quantity,
        at: f64,
        u: f64,
        floor: f64,
    ) -> Result<[f64; 2], SolveError> {
        Ok(self.sloped(quantity, &[at], &[u], floor)?[0])
    }

    /// Fails where a coefficient is out of its range.
    pub(super) fn tangent(&self, state: &State, slopes: Slopes) -> Result<Tangent, SolveError> {
        let (count, last) = (state.values.len(), self.line.mesh.ticks.cells);
        let floor = self.rate.map_or(0.0, |_| -UNDERSHOOT * largest(&state.values));
        let end = |face: usize| self.end(face, state.values[face * last], slopes, floor);
        let mut tangent = Tangent {
            nodes: Vec::with_capacity(count),
            cells: Vec::with_capacity(count),
            ends: [end(0)?, end(1)?],
            cuts: Vec::new(),
            storing: vec![0.0; self.rate.map_or(0, |_| count)],
            grows: false,
            saturates: false,
            slopes,
            floor,
        };
        for layer in 0..self.layers.len() {
            if layer > 0 {
                self.add_cut(layer - 1, state, &mut tangent)?;
            }
            let u = &state.values[self.nodes_of(layer)];
            self.add_cells(layer, u, &mut tangent)?;
            self.add_nodes(layer, u, &mut tangent)?;
        }
        Ok(tangent)
    }

    /// The flux is `β̄ (U_right − U_left) / h` times the area, with β̄ by Simpson's rule along u.
    fn add_cells(&self, layer: usize, u: &[f64], tangent: &mut Tangent) -> Result<(), SolveError> {
        let (midpoints, mesh) = (&self.layers[layer].midpoints, self.line.mesh);
        let means: Vec<f64> = u.windows(2).map(|pair| 0.5 * (pair[0] + pair[1])).collect();
        let at = |u: &[f64]| self.sloped(Quantity::Beta(layer), midpoints, u, tangent.floor);
        let (lefts, middles, rights) = (at(&u[..means.len()])?, at(&means)?, at(&u[1..])?);
        for (k, &midpoint) in midpoints.iter().enumerate() {
            let beta = (lefts[k][0] + 4.0 * middles[k][0] + rights[k][0]) / 6.0;
            let (rise, resistance) = (u[k + 1] - u[k], mesh.ticks.h / mesh.geometry.area(midpoint));
            let lever = if tangent.slopes == Slopes::All { rise / 6.0 } else { 0.0 };
            tangent.cells.push(Cell {
                flux: beta * rise / resistance,
                misfit: 0.0,
                left: beta - lever * (lefts[k][1] + 2.0 * middles[k][1]),
                right: beta + lever * (rights[k][1] + 2.0 * middles[k][1]),
                resistance,
                flux_jump: 0.0,
            });
        }
        Ok(())
    }

    /// Each volume loses `σu + c ∂u/∂t + f`.
    fn add_nodes(&self, layer: usize, u: &[f64], tangent: &mut Tangent) -> Result<(), SolveError> {
        let (Places { positions, volumes, f, .. }, slopes) = (&self.layers[layer], tangent.slopes);
        let at_nodes = |quantity| self.sloped(quantity, positions, u, tangent.floor);
        let sigmas = at_nodes(Quantity::Sigma(layer))?;
        let capacities = self.rate.map(|_| at_nodes(Quantity::Capacity(layer))).transpose()?;
        for (k, node) in self.nodes_of(layer).enumerate() {
            let (mut loss, mut shunt) =
                (sigmas[k][0] * u[k] + f[k], slopes.of_product(sigmas[k], u[k]));
            tangent.saturates |= sigmas[k][0] > 0.0 && shunt < 0.5 * sigmas[k][0];
            if let (Some((shift, past)), Some(capacities)) = (self.rate, &capacities) {
                let (inertia, gain) = (shift * capacities[k][0], u[k] - past[node]);
                tangent.grows |= shunt + inertia <= 0.0;
                tangent.storing[node] = inertia * gain;
                loss += inertia * gain;
                shunt += shift * slopes.of_product(capacities[k], gain);
            }
            tangent.nodes.push(Node { shunt: shunt * volumes[k], source: -loss * volumes[k] });
        }
        Ok(())
    }

    /// The flux law, as `K u⁻ + R q + J + (q + v) d⁺/β⁺ − U_{j+1} = 0`.
    fn add_cut(
        &self,
        index: usize,
        state: &State,
        tangent: &mut Tangent,
    ) -> Result<(), SolveError> {
        let (Line { problem, mesh, .. }, Tangent { slopes, floor, .. }) = (self.line, &*tangent);
        let (at, q, runs) = (problem.interfaces[index].at, state.flows[index], &mesh.runs[index..]);
        let before = state.values[self.nodes_of(index).end - 1];
        let after = state.values[self.starts[index + 1]];
        let sloped = |quantity, u: f64| self.sloped_at(quantity, at, u, *floor);
        // d/β on one side, and its derivative by that side's U.
        let side = |layer: usize, distance: f64, u: f64| {
            let [beta, slope] = sloped(Quantity::Beta(layer), u)?;
            let slope = if *slopes == Slopes::All { slope } else { 0.0 };
            Ok::<_, SolveError>([distance / beta, -distance / beta * slope / beta])
        };
        let [left, left_slope] =
            side(index, at - mesh.position(&runs[0], runs[0].len - 1), before)?;
        let [right, right_slope] = side(index + 1, mesh.position(&runs[1], 0) - at, after)?;
        let minus = before + q * left;
        let k = sloped(Quantity::Partition(index), minus)?;
        let [r, r_slope] = sloped(Quantity::Resistance(index), minus)?;
        let jump = self.line.sample_at(Quantity::Jump(index), at)?;
        let v = self.line.sample_at(Quantity::FluxJump(index), at)?;
        // ∂u⁺/∂u⁻.
        let gain = slopes.of_product(k, minus) + slopes.of_product([0.0, r_slope], q);
        let area = mesh.geometry.area(at);
        tangent.cuts.push([if (*floor..0.0).contains(&minus) { 0.0 } else { minus }, left]);
        tangent.cells.push(Cell {
            flux: area * q,
            misfit: k[0] * minus + r * q + jump + (q + v) * right - after,
            left: gain * (1.0 + q * left_slope),
            right: 1.0 - (q + v) * right_slope,
            resistance: (gain * left + r + right) / area,
            flux_jump: area * v,
        });
        Ok(())
    }

    /// The value may depend on u too, as `h ambient` does.
    fn end(&self, face: usize, u: f64, slopes: Slopes, floor: f64) -> Result<End, SolveError> {
        let problem = self.line.problem;
        if face == 0 && problem.touches_axis() {
            return Ok(End::Flux(Node::default()));
        }
        let (at, layer) = (problem.domain[0][face], face * problem.interfaces.len());
        let [h, h_slope] = self.sloped_at(Quantity::Transfer { face }, at, u, floor)?;
        let [value, slope] =
            self.sloped_at(Quantity::BoundaryValue { face, layer }, at, u, floor)?;
        let area = problem.geometry.area(at);
        Ok(match problem.boundaries[face].transfer {
            None => End::Value(value - u),
            Some(_) => End::Flux(Node {
                shunt: area * slopes.of_product([h, h_slope * u - slope], 1.0),
                source: area * (value - h * u),
            }),
        })
    }
}
