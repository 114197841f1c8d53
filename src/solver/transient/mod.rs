//! Problems in time, `div(β grad u) − σu − c ∂u/∂t = f`, by the second-order backward difference
//! formula (BDF2).
//!
//! It is L-stable, and takes one solve a step. All its data are taken at the new time, so it has no
//! inner stages to lose order in when boundary values or jumps depend on t.

mod implicit;
mod nonlinear;

use super::mesh::Ticks;
use super::{Accuracy, Problem, Scheme, Solution, SolveError, memory};
use implicit::{Implicit, Linear};
use nonlinear::Nonlinear;

/// The most nodes times steps in one run, which is hours of work.
const MOST_WORK: f64 = 1e11;
const MOST_STEPS: usize = 100_000_000;

/// Beyond a steady solve's: the levels, the load, the capacities and the list of nodes.
const BYTES_PER_NODE: f64 = 150.0;

/// A problem in time, on its way from the start to the end in equal steps.
///
/// ```
/// use jumpwise::solver::{Layer, Problem, Scheme};
/// use std::f64::consts::PI;
///
/// // A sine that decays as exp(−π²t).
/// let layer = Layer::new(1.0).initial(|x: f64| (PI * x).sin());
/// let problem = Problem::new(&[[0.0, 1.0]], layer).during(0.0, 0.1);
/// let mut run = problem.evolve(&[100], 200, Scheme::Improved)?;
/// while run.step()? {
///     assert!((run.values()[50] - (-PI * PI * run.time()).exp()).abs() < 1e-4);
/// }
/// let flux = run.solution_at(0.1)?.fluxes()?.at_nodes[0];
/// assert!((flux - PI * (-PI * PI * 0.1).exp()).abs() < 1e-3);
/// # Ok::<(), jumpwise::solver::SolveError>(())
/// ```
pub struct Evolution {
    implicit: Box<dyn Implicit>,
    /// `∂u/∂t = shift (u − past)` in every solve.
    shift: f64,
    times: Ticks,
    taken: usize,
    grid_nodes: usize,
    /// u now, a step ago and two steps ago.
    levels: [Vec<f64>; 3],
    /// The `past` of the last step's [`Implicit::solve`].
    past: Vec<f64>,
    /// Whether the last solve was that step's.
    just_stepped: bool,
    is_nonlinear: bool,
}

impl Problem {
    /// Starts a problem in time from each layer's [`initial`](super::Layer::initial) u.
    pub fn evolve(
        &self,
        cells: &[usize],
        steps: usize,
        scheme: Scheme,
    ) -> Result<Evolution, SolveError> {
        Evolution::new(self, cells, steps, scheme, Accuracy::ForGrid)
    }

    /// u at the end of a problem in time.
    pub(crate) fn solve_in_steps(
        &self,
        cells: &[usize],
        steps: usize,
        scheme: Scheme,
        accuracy: Accuracy,
    ) -> Result<Solution, SolveError> {
        let mut evolution = Evolution::new(self, cells, steps, scheme, accuracy)?;
        evolution.solution_at(evolution.times.end)
    }

    /// The times of the steps, if they can be taken on this many nodes.
    pub(crate) fn check_steps(&self, steps: usize, nodes: f64) -> Result<Ticks, SolveError> {
        let refuse = |cause: String| Err(SolveError::Invalid(cause));
        let Some([start, end]) = self.time else {
            return refuse("the problem is steady, so it takes no time steps".into());
        };
        if !(start < end && (end - start).is_finite()) {
            return refuse(format!("the time from {start} to {end} is not a finite span forward"));
        }
        let mut curves = self.interfaces.iter().map(|interface| interface.curve.as_ref());
        if let Some(index) =
            curves.position(|it| it.is_some_and(|it| it.level_set.varies_in_time()))
        {
            return refuse(format!("interface {} moves; interfaces must be fixed", index + 1));
        }
        if !(1..=MOST_STEPS).contains(&steps) {
            return refuse(format!("a run takes from 1 to {MOST_STEPS} time steps, not {steps}"));
        }
        if nodes * steps as f64 > MOST_WORK {
            return refuse(format!(
                "{steps} time steps on {nodes} nodes are too much work; \
                 steps times nodes may be at most {MOST_WORK:e}"
            ));
        }
        let times = Ticks::new([start, end], steps);
        if times.h <= (64.0 * f64::EPSILON * start.abs().max(end.abs())).max(1e-300) {
            return refuse(format!(
                "double precision cannot tell {steps} time steps apart from {start} to {end}"
            ));
        }
        Ok(times)
    }
}

impl Evolution {
    fn new(
        problem: &Problem,
        cells: &[usize],
        steps: usize,
        scheme: Scheme,
        accuracy: Accuracy,
    ) -> Result<Self, SolveError> {
        let cells = problem.check_grid(cells)?;
        let grid_nodes: usize = cells.iter().map(|count| count + 1).product();
        let times = problem.check_steps(steps, grid_nodes as f64)?;
        memory::require(BYTES_PER_NODE * (cells.len().min(2) * grid_nodes) as f64)?;
        let accuracy = match accuracy {
            // What each solve leaves adds up.
            Accuracy::ForGrid => Accuracy::ForSteps(steps),
            other => other,
        };
        // A run of one step is backward Euler.
        let shift = if steps == 1 { 1.0 } else { 1.5 } / times.h;
        let (implicit, initial): (Box<dyn Implicit>, _) = if problem.is_nonlinear() {
            let mesh = super::nonlinear::mesh(problem, cells[0], scheme)?;
            let (implicit, initial) = Nonlinear::new(problem, mesh, times.start, shift)?;
            (Box::new(implicit), initial)
        } else {
            let (implicit, initial) =
                Linear::new(problem, cells, scheme, accuracy, times.start, shift)?;
            (Box::new(implicit), initial)
        };
        let levels = std::array::from_fn(|_| initial.clone());
        Ok(Self {
            implicit,
            shift,
            times,
            taken: 0,
            grid_nodes,
            levels,
            past: initial,
            just_stepped: false,
            is_nonlinear: problem.is_nonlinear(),
        })
    }

    /// The time reached.
    pub fn time(&self) -> f64 {
        self.times.at(self.taken)
    }

    /// u at the time reached, in the order of [`Solution::values`].
    pub fn values(&self) -> &[f64] {
        &self.levels[0][..self.grid_nodes]
    }

    /// Takes a step, or gives `false` at the end.
    pub fn step(&mut self) -> Result<bool, SolveError> {
        if self.taken == self.times.cells {
            return Ok(false);
        }
        if self.taken > 0 {
            // (3 u_new − 4 u + u_before) / (2 Δt) = shift (u_new − past). The guess is a parabola's.
            let [now, before, guess] = &mut self.levels;
            for (((past, guess), now), before) in
                self.past.iter_mut().zip(guess).zip(&*now).zip(&*before)
            {
                *past = now + (now - before) / 3.0;
                *guess += 3.0 * (now - before);
            }
        } else if self.times.cells > 1 {
            self.start()?;
        }
        self.just_stepped = false;
        self.implicit.solve(self.times.at(self.taken + 1), &self.past, &mut self.levels[2])?;
        self.levels.rotate_right(1);
        (self.taken, self.just_stepped) = (self.taken + 1, true);
        Ok(true)
    }

    /// What rounding leaves uncertain in a time.
    fn rounding(&self) -> f64 {
        4.0 * f64::EPSILON * self.times.start.abs().max(self.times.end.abs())
    }

    pub(crate) fn has_reached(&self, time: f64) -> bool {
        self.time() >= time - self.rounding()
    }

    pub(crate) fn step_to(&mut self, time: f64) -> Result<(), SolveError> {
        while !self.has_reached(time) && self.step()? {}
        Ok(())
    }

    /// Finds the `past` of the first step, which has no earlier level.
    ///
    /// Backward Euler over ⅔ Δt has BDF2's shift, so it needs no set-up of its own. Two such steps
    /// give u and ∂u/∂t midway between them, at Δt. The whole first step then damps every mode, and
    /// changes the sign of none.
    fn start(&mut self) -> Result<(), SolveError> {
        let [initial, early, late] = &mut self.levels;
        let after = |thirds: f64| self.times.start + thirds / 3.0 * self.times.h;
        self.implicit.solve(after(2.0), initial, early)?;
        late.copy_from_slice(early);
        self.implicit.solve(after(4.0), early, late)?;
        for (k, past) in self.past.iter_mut().enumerate() {
            *past = if self.is_nonlinear {
                // Ahead of a front, extrapolation would leave the coefficients' range. This takes
                // ∂u/∂t over the whole step, which keeps the order.
                initial[k] + (0.5 * (early[k] + late[k]) - initial[k]) / 3.0
            } else {
                early[k] - 0.5 * (late[k] - early[k])
            };
        }
        early.copy_from_slice(initial);
        Ok(())
    }

    /// Steps on until `time` is reached, and gives the solution there, still to second order if
    /// that is between two steps. It cannot go back before the start of the last step.
    pub fn solution_at(&mut self, time: f64) -> Result<Solution, SolveError> {
        let Ticks { start, end, h, .. } = self.times;
        let rounding = self.rounding();
        let earliest = self.times.at(self.taken.saturating_sub(1));
        if !(earliest - rounding..=end).contains(&time) {
            return Err(SolveError::Invalid(format!(
                "t = {time} is outside what is left of the run, from {earliest} to {end}"
            )));
        }
        self.step_to(time)?;
        let mut values = self.levels[0].clone();
        if self.taken == 0 {
            // No step needs the data of the start, and those such as 1/√t have none.
            let mut through = |time| self.implicit.solution_through(time, values.clone());
            return through(start).or_else(|_| through(start + 0.5 * h));
        }
        if self.time() <= time + rounding {
            if !std::mem::replace(&mut self.just_stepped, true) {
                self.implicit.solve(self.time(), &self.past, &mut values)?;
            }
            return Ok(self.implicit.solution(self.time(), &self.past, values));
        }
        // A parabola through the levels gives u and ∂u/∂t, and a solve makes them fit the data of
        // that time. The initial u may be rough, so no parabola goes through it.
        let (back, bends) = ((time - self.time()) / h, f64::from(self.taken > 2));
        let mut past = vec![0.0; values.len()];
        for (index, (u, past)) in values.iter_mut().zip(&mut past).enumerate() {
            let [now, before, earlier] = self.levels.each_ref().map(|level| level[index]);
            let (rise, bend) = (now - before, bends * ((now - before) - (before - earlier)));
            *u = now + back * (rise + 0.5 * (back + 1.0) * bend);
            *past = *u - (rise + (back + 0.5) * bend) / (h * self.shift);
        }
        self.just_stepped = false;
        self.implicit.solve(time, &past, &mut values)?;
        Ok(self.implicit.solution(time, &past, values))
    }
}

impl std::fmt::Debug for Evolution {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Evolution").field("time", &self.time()).finish_non_exhaustive()
    }
}
