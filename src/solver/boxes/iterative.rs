//! Conjugate gradients, preconditioned by multigrid and stopped on an estimate of the error.
//!
//! A cycle applied to the residual is close to the error itself, in every layer. The residual's own
//! size would speak only for the layer with the largest β.

use std::iter::chain;
use std::ops::Range;

use super::grid::Grid;
use super::multigrid::Multigrid;
use super::network::System;
use super::shape::{dot, row};
use crate::solver::memory::{require, zeros};
use crate::solver::solution::Convergence;
use crate::solver::{Accuracy, SolveError, largest};

pub(super) const MOST_ITERATIONS: usize = 500;

/// The error allowed in a layer is this times the range of u there, over the square of the cell count.
const TOLERANCE: f64 = 1e-4;

/// No error below this part of the largest u is asked for.
const ROUND_OFF: f64 = 4.0 * f64::EPSILON;

/// Improves `values` until they solve the system. If they are all 0, a better guess is made first.
pub(super) fn solve(
    grid: &Grid<'_>,
    system: &System,
    multigrid: &mut Multigrid,
    accuracy: Accuracy,
    most_iterations: usize,
    values: &mut [f64],
) -> Result<Convergence, SolveError> {
    let for_grid = TOLERANCE / grid.most_cells().powi(2);
    let mut search = Search {
        grid,
        system,
        multigrid,
        tolerance: for_grid * accuracy.share(),
        values,
        residual: zeros(grid.shape.size()),
        correction: zeros(grid.shape.size()),
        direction: grid.shape.zeros(),
        unit: 1.0,
        shortfall: 1.0,
        iterations: 0,
    };
    if search.values.iter().all(|&value| value == 0.0) {
        search.guess();
    }
    let estimate = search.converge(most_iterations)?;
    let iterations = search.iterations;
    if estimate.excess > 1.0 && estimate.error > for_grid.max(64.0 * ROUND_OFF) * estimate.size {
        return Err(SolveError::NotConverged { iterations, error: estimate.error / estimate.size });
    }
    Ok(Convergence { iterations, error: estimate.error })
}

#[derive(Clone, Copy)]
struct Estimate {
    /// The largest error in u.
    error: f64,
    /// The error over the error allowed, in the layer where that is worst.
    excess: f64,
    /// The largest u.
    size: f64,
    /// The residual times the correction, which is about the error's energy.
    energy: f64,
}

struct Search<'a> {
    grid: &'a Grid<'a>,
    system: &'a System,
    multigrid: &'a mut Multigrid,
    tolerance: f64,
    values: &'a mut [f64],
    residual: Vec<f64>,
    /// The cycle applied to the residual. Within a step, it holds the direction's gains instead.
    correction: Vec<f64>,
    direction: Vec<f64>,
    /// Brings residuals near 1 in inner products, which then neither overflow nor underflow.
    unit: f64,
    /// By how much the correction may fall short of the error, to judge from the steps so far.
    shortfall: f64,
    iterations: usize,
}

impl Search<'_> {
    /// The jumps are taken out first, which leaves smooth data that the coarse levels can solve for.
    fn guess(&mut self) {
        let Self { system, multigrid, values, residual, correction, direction, .. } = self;
        let System { network, cuts, offsets, .. } = *system;
        let shape = network.shape;
        let layers: Vec<Range<usize>> = (chain(&[0], cuts).zip(chain(cuts, [&shape.len])))
            .map(|(&start, &end)| start..end)
            .collect();
        // A jump that varies along the interface would leave a huge residual where β is large, so
        // the levels are counted from that layer.
        let link =
            |layer: usize| network.across(0)[layers[layer].start.midpoint(layers[layer].end)];
        let stiffest = (0..layers.len()).max_by(|&a, &b| link(a).total_cmp(&link(b))).unwrap_or(0);
        shape.update(values, |first, batch| {
            for (slot, line) in (first..).zip(batch.chunks_exact_mut(shape.len)) {
                let offsets = row(offsets, cuts.len(), slot);
                let mut level = -offsets[..stiffest].iter().sum::<f64>();
                for (nodes, offset) in layers.iter().zip(chain(&[0.0], offsets)) {
                    level += offset;
                    line[nodes.clone()].fill(level);
                }
            }
        });
        system.residual(values, residual);
        multigrid.guess(network, residual, direction, correction);
        shape.combine(values, 1.0, direction);
    }

    /// Descends until the error is allowed, or stops falling. The updated residual drifts from the
    /// true one, so each descent is judged by a fresh start.
    fn converge(&mut self, most_iterations: usize) -> Result<Estimate, SolveError> {
        let (mut descents, mut last_change) = (0, f64::INFINITY);
        loop {
            let estimate = self.restart()?;
            if estimate.excess <= 1.0 {
                self.grid.shape.combine(self.values, 1.0, &self.correction);
                return Ok(estimate);
            }
            if self.iterations == most_iterations {
                return Ok(estimate);
            }
            if descents < 2 {
                self.descend(estimate, descents == 0, most_iterations)?;
            } else {
                // One cycle may mistake the rounding of u where β is large for an error where it is
                // small. A whole descent does not, so judge by what it changes.
                require(size_of_val(self.values) as f64)?;
                let mut change = self.values.to_vec();
                self.descend(estimate, false, most_iterations)?;
                self.grid.shape.combine(&mut change, -1.0, self.values);
                let change = self.measure(&change, 1.0)?;
                if change.excess <= 1.0 || change.excess > 0.5 * last_change {
                    return Ok(change);
                }
                last_change = change.excess;
            }
            descents += 1;
        }
    }

    fn restart(&mut self) -> Result<Estimate, SolveError> {
        let size = self.system.residual(self.values, &mut self.residual);
        self.unit = size.max(f64::MIN_POSITIVE).recip();
        self.estimate()
    }

    /// Steps until the error seems small enough. A `hopeful` descent does not measure the step
    /// that should get there, because the restart will.
    fn descend(
        &mut self,
        start: Estimate,
        hopeful: bool,
        most_iterations: usize,
    ) -> Result<(), SolveError> {
        let shape = self.grid.shape;
        let (mut estimate, mut keep, mut rate, mut longest) = (start, 0.0, 1.0, 1.0_f64);
        for steps in 1.. {
            shape.combine(&mut self.direction, keep, &self.correction);
            let length = estimate.energy / self.direction_energy();
            self.step(length);
            if self.iterations == most_iterations || (hopeful && estimate.excess * rate < 0.7) {
                break;
            }
            let before = std::mem::replace(&mut estimate, self.estimate()?);
            if estimate.excess < 0.25 {
                break;
            }
            keep = estimate.energy / before.energy;
            rate = (estimate.error / before.error).max(keep.sqrt());
            // The steps still to come form about a geometric series.
            let mean_rate = (estimate.energy / start.energy).powf(0.5 / f64::from(steps));
            longest = longest.max(length);
            self.shortfall = longest / (1.0 - mean_rate.min(0.99));
        }
        Ok(())
    }

    fn direction_energy(&mut self) -> f64 {
        let Self { system, direction, correction, unit, .. } = self;
        let (network, len) = (&system.network, system.network.shape.len);
        let parts = network.shape.update_in_order(
            correction,
            #[inline(always)]
            |lines| {
                let (mut fluxes, mut sum) = (vec![0.0; len + 1], 0.0);
                for (slot, gains) in lines {
                    network.gains(slot, direction, (&[], &[]), &mut fluxes, gains);
                    sum += dot(gains, *unit, &direction[slot * len..]);
                }
                sum
            },
        );
        -parts.iter().sum::<f64>()
    }

    fn step(&mut self, length: f64) {
        let Self { values, residual, correction: gains, direction, .. } = self;
        let shape = self.grid.shape;
        let size = shape.batch() * shape.len;
        shape.spread(
            values.chunks_mut(size).zip(residual.chunks_mut(size)),
            #[inline(always)]
            |first, (values, residual)| {
                for (sums, terms) in [(values, &*direction), (residual, &*gains)] {
                    for (sum, term) in sums.iter_mut().zip(&terms[first * shape.len..]) {
                        *sum += length * term;
                    }
                }
            },
        );
        self.iterations += 1;
    }

    fn estimate(&mut self) -> Result<Estimate, SolveError> {
        self.multigrid.cycle(&self.system.network, &self.residual, &mut self.correction);
        self.measure(&self.correction, self.shortfall)
    }

    /// Measures `factor × correction` against u, layer by layer.
    fn measure(&self, correction: &[f64], factor: f64) -> Result<Estimate, SolveError> {
        let Self { grid, values, residual, unit, .. } = self;
        let (shape, len) = (grid.shape, grid.shape.len);
        let parts = shape.spread(
            correction.chunks(shape.batch() * len),
            #[inline(always)]
            |first, correction| {
                let start = first * len;
                (
                    dot(&residual[start..][..correction.len()], *unit, correction),
                    extremes(grid, &values[start..], correction),
                )
            },
        );
        let energy: f64 = parts.iter().map(|(energy, _)| energy).sum();
        let layers: Vec<Extremes> = (0..grid.runs.len())
            .map(|run| parts.iter().map(|(_, layers)| layers[run]).fold(NO_EXTREMES, widest))
            .collect();
        let most = |of: fn(&Extremes) -> f64| layers.iter().map(of).fold(0.0, f64::max);
        let (error, size) = (most(|[error, ..]| *error), most(|[_, high, low]| high.max(*low)));
        if !largest(&[energy, error, size]).is_finite() {
            return Err(SolveError::Overflow);
        }
        let excess = layers.iter().map(|[error, high, low]| {
            error / (self.tolerance * (high + low)).max(ROUND_OFF * size).max(f64::MIN_POSITIVE)
        });
        let excess = factor * excess.fold(0.0, f64::max);
        Ok(Estimate { error: factor * error, excess, size, energy })
    }
}

/// In one layer, the largest size of the correction, the largest corrected u, and the largest −u.
type Extremes = [f64; 3];

const NO_EXTREMES: Extremes = [0.0, f64::NEG_INFINITY, f64::NEG_INFINITY];

/// Unlike `f64::max`, this is one vector instruction.
#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
fn widest(a: Extremes, b: Extremes) -> Extremes {
    [greater(a[0], b[0]), greater(a[1], b[1]), greater(a[2], b[2])]
}

/// The extremes of each run, over a batch of lines.
#[inline(always)]
fn extremes(grid: &Grid<'_>, values: &[f64], corrections: &[f64]) -> Vec<Extremes> {
    let (len, free) = (grid.shape.len, &grid.free);
    let [mut errors, mut highs, mut lows] = NO_EXTREMES.map(|none| vec![none; len]);
    let (errors, highs, lows) = (&mut errors[..len], &mut highs[..len], &mut lows[..len]);
    for (values, corrections) in values.chunks_exact(len).zip(corrections.chunks_exact(len)) {
        for i in 0..len {
            let value = values[i] + corrections[i];
            [errors[i], highs[i], lows[i]] =
                widest([errors[i], highs[i], lows[i]], [corrections[i].abs(), value, -value]);
        }
    }
    let of_run = |run: &Range<usize>| {
        let unknowns = run.start.max(free.start) - free.start..run.end.min(free.end) - free.start;
        let all = unknowns.map(|i| [errors[i], highs[i], lows[i]]).fold(NO_EXTREMES, widest);
        all.map(|extreme| extreme * grid.scales[run.start])
    };
    grid.runs.iter().map(of_run).collect()
}
