//! One implicit solve. With `∂u/∂t = shift (u − past)`, it is the steady problem with `σ + shift c`
//! in place of σ, and `f − shift c past` in place of f.

use crate::solver::mesh::Mesh;
use crate::solver::operator::{Nodes, Operator};
use crate::solver::sample::{Quantity, fill_checked};
use crate::solver::solution::Convergence;
use crate::solver::{Accuracy, Field, Layer, Problem, Scheme, Solution, SolveError};

/// Every slice has an entry for each node, hidden ones included.
pub(super) trait Implicit: Send {
    /// Finds u at `time`. `values` holds a guess at first.
    fn solve(&mut self, time: f64, past: &[f64], values: &mut [f64]) -> Result<(), SolveError>;

    /// Wraps the values that the last solve found from this `past`.
    fn solution(&self, time: f64, past: &[f64], values: Vec<f64>) -> Solution;

    /// The solution that has these values, and the ∂u/∂t that the equation then asks for.
    fn solution_through(&mut self, time: f64, values: Vec<f64>) -> Result<Solution, SolveError>;
}

pub(super) struct Linear {
    shift: f64,
    settings: Settings,
    set_up: SetUp,
    /// Whether a coefficient depends on t. Each solve then needs a set-up of its own.
    changes: bool,
    load: Vec<f64>,
    /// Summed over the solves.
    convergence: Convergence,
}

struct Settings {
    problem: Problem,
    cells: Vec<usize>,
    scheme: Scheme,
    accuracy: Accuracy,
}

/// What the coefficients of one time decide.
struct SetUp {
    operator: Box<dyn Operator>,
    /// `σ + shift c` in each layer.
    sigmas: Vec<Field>,
    /// `shift c` at each node.
    inertias: Vec<f64>,
    fixed: Vec<bool>,
    first_volume: f64,
}

impl Linear {
    /// Also gives u at the nodes at the `start`.
    pub fn new(
        problem: &Problem,
        cells: Vec<usize>,
        scheme: Scheme,
        accuracy: Accuracy,
        start: f64,
        shift: f64,
    ) -> Result<(Self, Vec<f64>), SolveError> {
        let changes = problem.coefficients().any(Field::varies_in_time);
        let settings = Settings { problem: problem.clone(), cells, scheme, accuracy };
        // A coefficient that changes is never needed at the start, where it may vanish.
        let first = if changes { start + shift.recip() } else { start };
        let set_up = SetUp::new(&settings, first, shift)?;
        let initial = initial_values(problem, &set_up.operator.nodes(), start)?;
        let (load, convergence) = (vec![0.0; initial.len()], Convergence::default());
        Ok((Self { shift, settings, set_up, changes, load, convergence }, initial))
    }

    /// The steady problem of one time, with the set-up brought up to date.
    fn data_at(&mut self, time: f64) -> Result<Problem, SolveError> {
        if self.changes {
            self.set_up =
                SetUp::new(&self.settings, time, self.shift).map_err(|error| dated(error, time))?;
        }
        Ok(with_sigmas(self.settings.problem.at_time(time), &self.set_up.sigmas))
    }
}

impl Implicit for Linear {
    fn solve(&mut self, time: f64, past: &[f64], values: &mut [f64]) -> Result<(), SolveError> {
        let data = self.data_at(time)?;
        let SetUp { operator, inertias, fixed, .. } = &mut self.set_up;
        for (((load, past), inertia), &fixed) in
            self.load.iter_mut().zip(past).zip(&*inertias).zip(&*fixed)
        {
            *load = if fixed { 0.0 } else { -inertia * past };
        }
        let Convergence { iterations, error } =
            operator.solve(&data, &self.load, values).map_err(|error| dated(error, time))?;
        self.convergence.iterations += iterations;
        self.convergence.error += error;
        Ok(())
    }

    fn solution(&self, time: f64, past: &[f64], values: Vec<f64>) -> Solution {
        let SetUp { operator, inertias, first_volume, .. } = &self.set_up;
        let storing = (values.iter().zip(past).zip(inertias))
            .map(|((u, past), inertia)| inertia * (u - past))
            .collect();
        let mut solution = operator.solution(&self.settings.problem.at_time(time), values);
        if let Some(inflow) = solution.inflows.first_mut() {
            // A Dirichlet node's past was no part of the solve, but it is of that node's balance.
            *inflow += first_volume * (self.load[0] + inertias[0] * past[0]);
        }
        Solution { storing, convergence: self.convergence, ..solution }
    }

    fn solution_through(&mut self, time: f64, values: Vec<f64>) -> Result<Solution, SolveError> {
        let data = self.data_at(time)?;
        let SetUp { operator, inertias, fixed, .. } = &mut self.set_up;
        self.load = operator.residual(&data, &values).map_err(|error| dated(error, time))?;
        operator.solve(&data, &self.load, &mut values.clone())?;
        let past: Vec<f64> = (0..values.len())
            .map(|node| if fixed[node] { values[node] } else { -self.load[node] / inertias[node] })
            .collect();
        Ok(self.solution(time, &past, values))
    }
}

impl SetUp {
    fn new(settings: &Settings, time: f64, shift: f64) -> Result<Self, SolveError> {
        let Settings { cells, scheme, accuracy, .. } = settings;
        let frozen = settings.problem.at_time(time);
        let least = if cells.len() == 1 { f64::MIN } else { 0.0 };
        let sigmas: Vec<Field> =
            frozen.layers.iter().map(|it| shifted_sigma(it, shift, least)).collect();
        let shifted = with_sigmas(frozen.homogeneous(), &sigmas);
        let mut operator = shifted.operator(cells, *scheme, *accuracy)?;

        let mut nodes = operator.nodes();
        if frozen.touches_axis() {
            nodes.points[0][0] = Mesh::new(&frozen, cells[0], scheme.on_flat()).beside_axis();
        }
        let sample = |quantity: fn(usize) -> Quantity| {
            nodes.sample(|layer, points, values| frozen.sample(quantity(layer), points, values))
        };
        let (own, mut inertias) = (sample(Quantity::Sigma)?, sample(Quantity::Capacity)?);
        inertias.iter_mut().for_each(|capacity| *capacity *= shift);
        if inertias.iter().any(|inertia| !inertia.is_normal()) {
            return Err(SolveError::Overflow);
        }
        if own.iter().zip(&inertias).any(|(sigma, inertia)| sigma + inertia <= 0.0) {
            refuse_if_growth_outruns(&mut *operator, &shifted, &nodes.fixed)?;
        }
        Ok(Self { operator, sigmas, inertias, first_volume: nodes.volumes[0], fixed: nodes.fixed })
    }
}

pub(super) fn initial_values(
    problem: &Problem,
    nodes: &Nodes,
    start: f64,
) -> Result<Vec<f64>, SolveError> {
    nodes.sample(|layer, points, values| {
        let number = layer + 1;
        let initial = problem.layers[layer].initial.as_ref().ok_or_else(|| {
            SolveError::Invalid(format!("layer {number} has no initial u to start from"))
        })?;
        fill_checked(&initial.at_time(start), points, values, f64::MIN).map_err(|(at, value)| {
            let at = problem.describe(at);
            SolveError::Invalid(format!(
                "the initial u in layer {number} is {value} at {at}; it must be finite"
            ))
        })
    })
}

/// `σ + shift c`. A value of σ or c that is not allowed gives a harmless one here, so that the
/// checks that follow can name the right cause.
fn shifted_sigma(layer: &Layer, shift: f64, least: f64) -> Field {
    let sum = move |sigma: f64, capacity: f64| match sigma + shift * capacity {
        sum if (least..=f64::MAX).contains(&sum) && capacity > 0.0 => sum,
        _ => 1.0,
    };
    let (sigma, capacity) = (layer.sigma.clone(), layer.capacity.clone());
    if let (Some(sigma), Some(capacity)) = (sigma.constant(), capacity.constant()) {
        return sum(sigma, capacity).into();
    }
    let varies = [0, 1, 2].map(|axis| sigma.varies_along(axis) || capacity.varies_along(axis));
    Field::over_slices(varies, move |points, values| {
        let mut capacities = vec![0.0; values.len()];
        sigma.fill(points, values);
        capacity.fill(points, &mut capacities);
        values
            .iter_mut()
            .zip(capacities)
            .for_each(|(value, capacity)| *value = sum(*value, capacity));
    })
}

fn with_sigmas(mut problem: Problem, sigmas: &[Field]) -> Problem {
    problem.layers.iter_mut().zip(sigmas).for_each(|(layer, sigma)| layer.sigma = sigma.clone());
    problem
}

/// An implicit step that is longer than a mode's time to grow turns that growth into decay. It is
/// short enough exactly if a release everywhere raises u everywhere.
fn refuse_if_growth_outruns(
    operator: &mut dyn Operator,
    homogeneous: &Problem,
    fixed: &[bool],
) -> Result<(), SolveError> {
    let release: Vec<f64> = fixed.iter().map(|&fixed| if fixed { 0.0 } else { -1.0 }).collect();
    let mut response = vec![0.0; fixed.len()];
    let solved = operator.solve(homogeneous, &release, &mut response);
    if solved.is_ok() && response.iter().all(|&u| u >= 0.0) {
        return Ok(());
    }
    Err(SolveError::outrun())
}

pub(super) fn dated(error: SolveError, time: f64) -> SolveError {
    match error {
        SolveError::Invalid(cause) => SolveError::Invalid(format!("at t = {time}, {cause}")),
        SolveError::Diverged(cause) => SolveError::Diverged(format!("at t = {time}, {cause}")),
        other => other,
    }
}
