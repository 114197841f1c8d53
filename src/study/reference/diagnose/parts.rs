//! Splits an error into the parts that each zone makes.
//!
//! The error e solves the problem whose data are the solver's mistakes. Our operator gives those as
//! the residual r = A e, and a zone's part is A⁻¹ of the residual at its nodes. The parts add up to e.

use super::data::Datum;
use super::fields::combine;
use super::lattice::Lattice;
use super::resample::{Resampled, resample};
use super::zones::{Zone, zones};
use crate::solver::operator::Operator;
use crate::solver::{Accuracy, Manufactured, Problem, Scheme};
use crate::study::diagnose::{Condition, Place};
use crate::study::measure::Compared;

/// At most this share of the layers' nodes may lack points.
const LOOSE_NODES: f64 = 0.02;
/// A fit follows the few points of a coarser grid more closely, which hides this much roughness.
const HIDDEN_ROUGHNESS: f64 = 2.0;
/// One condition at an interface is at fault alone if it makes this many times the other's error.
const ALONE: f64 = 10.0;

/// The output on a coarser grid, which shows how much of the error falls as it should.
#[derive(Clone, Copy)]
pub(crate) struct Coarser<'a> {
    pub output: &'a Compared,
    /// What the expected order makes of its error on the fine grid: (h_fine / h_coarse)^p.
    pub fall: f64,
}

pub(super) struct Part {
    pub zone: Zone,
    /// The error that the zone makes, at every node.
    pub error: Vec<f64>,
    /// The norm of the error within the zone that is too fine for the lattice.
    pub roughness: f64,
    /// At an interface in 1D, the condition that is missed, if only one is.
    pub condition: Option<Condition>,
}

pub(super) struct Parts {
    pub parts: Vec<Part>,
    /// The error that falls too slowly, which the parts add up to.
    pub slow: Vec<f64>,
    /// The norm of the whole error on the fine grid.
    pub whole: f64,
    /// About the norm of the error on that grid that falls as expected.
    pub ordinary: f64,
    pub layers: Vec<usize>,
    /// The lattice's nodes come first. Hidden ones have no part in a norm.
    pub on_lattice: usize,
    /// The cells on the lattice's coarsest axis.
    pub cells: usize,
    node_volume: f64,
    operator: Box<dyn Operator>,
}

impl Parts {
    /// `None` if the points are too few for any lattice on which our scheme solves the problem.
    pub fn of(problem: &Problem, fine: &Compared, coarser: Option<Coarser<'_>>) -> Option<Self> {
        let problem = &errors_problem(problem);
        let outputs: Vec<&Compared> =
            [fine].into_iter().chain(coarser.map(|it| it.output)).collect();
        let scale = fine.measured.errors[0].filter(|largest| largest.is_normal())?.recip();
        let mut lattice = Lattice::under(problem, &outputs)?;
        loop {
            let operator = problem.operator(&lattice.cells(), Scheme::Improved, Accuracy::ForGrid);
            let operator = operator.ok()?;
            let layers = operator.nodes().layers;
            let zones = zones(problem, &lattice, &layers);
            let carried = |output: &&Compared| resample(problem, &lattice, &layers, output, scale);
            let errors: Vec<Resampled> = outputs.iter().map(carried).collect();
            if errors.iter().all(|error| fills_the_layers(error, &zones)) {
                let fall = coarser.map_or(0.0, |coarser| coarser.fall);
                let cells = lattice.cells().into_iter().min()?;
                return Self::split(problem, operator, cells, zones, &errors, fall);
            }
            lattice = lattice.coarser()?;
        }
    }

    /// `errors` are those of the fine grid and then of any coarser one.
    fn split(
        problem: &Problem,
        mut operator: Box<dyn Operator>,
        cells: usize,
        zones: Vec<Zone>,
        errors: &[Resampled],
        fall: f64,
    ) -> Option<Self> {
        let (fine, coarse) = (errors.first()?, errors.last()?);
        let (nodes, on_lattice) = (operator.nodes(), fine.values.len());
        // The error that any scheme of the expected order makes cancels here.
        let mut slow: Vec<f64> =
            fine.values.iter().zip(&coarse.values).map(|(own, other)| own - fall * other).collect();
        slow.resize(nodes.layers.len(), 0.0);
        let residual = operator.residual(problem, &slow).ok()?;
        let (layers, node_volume) = (nodes.layers, problem.volume() / on_lattice as f64);
        let (parts, whole, ordinary) = (Vec::new(), 0.0, 0.0);
        let mut split =
            Self { parts, slow, whole, ordinary, layers, on_lattice, cells, node_volume, operator };
        split.whole = split.norm(&fine.values).hypot(fine.roughness.iter().sum::<f64>().sqrt());
        let change: Vec<f64> =
            fine.values.iter().zip(&coarse.values).map(|(own, other)| other - own).collect();
        split.ordinary = split.norm(&change) * fall / (1.0 - fall);

        for zone in zones {
            let mut load = vec![0.0; residual.len()];
            zone.nodes.iter().for_each(|&node| load[node] = residual[node]);
            let error = split.solve(problem, &load)?;
            let [own, other] = [fine, coarse].map(|resampled| {
                zone.nodes.iter().filter_map(|&node| resampled.roughness.get(node)).sum::<f64>()
            });
            let roughness = (own - (HIDDEN_ROUGHNESS * fall).powi(2) * other).max(0.0).sqrt();
            let mut part = Part { zone, error, roughness, condition: None };
            part.condition = split.missed_condition(problem, &part);
            split.parts.push(part);
        }
        Some(split)
    }

    fn solve(&mut self, data: &Problem, load: &[f64]) -> Option<Vec<f64>> {
        let mut error = vec![0.0; self.slow.len()];
        self.operator.solve(data, load, &mut error).ok().map(|_| error)
    }

    /// The share of the slow error that is left by the best multiple of `error`.
    pub fn misfit(&self, error: &[f64]) -> f64 {
        let cosine = self.dot(error, &self.slow) / (self.norm(error) * self.norm(&self.slow));
        if cosine.is_finite() { (1.0 - cosine * cosine).max(0.0).sqrt() } else { 1.0 }
    }

    /// The error that a wrong factor on one layer's β leaves, in a steady problem.
    pub fn of_wrong_beta(&mut self, manufactured: &Manufactured, layer: usize) -> Option<Vec<f64>> {
        self.solve(&Datum::Beta(layer).effect(manufactured), &vec![0.0; self.slow.len()])
    }

    pub fn size(&self, part: &Part) -> f64 {
        self.norm(&part.error).hypot(part.roughness)
    }

    pub fn touches(&self, zone: &Zone, layer: usize) -> bool {
        zone.nodes.iter().any(|&node| self.layers[node] == layer)
    }

    pub fn dot(&self, one: &[f64], other: &[f64]) -> f64 {
        self.node_volume * one[..self.on_lattice].iter().zip(other).map(|(a, b)| a * b).sum::<f64>()
    }

    pub fn norm(&self, error: &[f64]) -> f64 {
        self.dot(error, error).sqrt()
    }

    /// In 1D an interface's part is a sum of two: that of a wrong J, and that of a wrong v.
    fn missed_condition(&mut self, problem: &Problem, part: &Part) -> Option<Condition> {
        let (&[Place::Interface(index)], 1) = (&part.zone.places[..], problem.dimensions()) else {
            return None;
        };
        let mut response = |jump: f64, flux_jump: f64| {
            let mut data = problem.clone();
            let interface = &mut data.interfaces[index];
            (interface.jump, interface.flux_jump) = (jump.into(), flux_jump.into());
            let mut error = self.solve(&data, &vec![0.0; part.error.len()])?;
            part.zone.nodes.iter().for_each(|&node| error[node] = 0.0);
            let size = self.norm(&error);
            Some(error.iter().map(|value| value / size).collect::<Vec<_>>())
        };
        let units = [response(1.0, 0.0)?, response(0.0, 1.0)?];
        let overlap = self.dot(&units[0], &units[1]);
        let [first, second] = units.map(|unit| self.dot(&unit, &part.error));
        let [jump, flux_jump] = [first - overlap * second, second - overlap * first]
            .map(|size| size.abs() / (1.0 - overlap * overlap));
        let stands_out = |own: f64, other: f64| own > ALONE * other.max(0.1 * part.roughness);
        (stands_out(jump, flux_jump).then_some(Condition::Jump))
            .or(stands_out(flux_jump, jump).then_some(Condition::FluxJump))
    }
}

/// The steady problem with no data that the error obeys. In time it is one implicit step over the
/// whole span, which is right for an error that grows evenly from 0.
fn errors_problem(problem: &Problem) -> Problem {
    let Some([start, end]) = problem.time else { return problem.homogeneous() };
    let mut steady = problem.at_time(end).homogeneous();
    for layer in &mut steady.layers {
        layer.sigma = combine([&layer.sigma, &layer.capacity], move |[sigma, capacity]| {
            sigma + capacity / (end - start)
        });
    }
    steady
}

fn fills_the_layers(error: &Resampled, zones: &[Zone]) -> bool {
    let inside = || zones.iter().filter(|zone| zone.layer().is_some()).flat_map(|zone| &zone.nodes);
    let loose = inside().filter(|&&node| !error.firm[node]).count();
    loose as f64 <= LOOSE_NODES * inside().count() as f64
}
