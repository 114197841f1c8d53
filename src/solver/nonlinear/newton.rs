//! Newton's method, with each step halved until it keeps the coefficients in range and helps.
//!
//! A step helps if the same tangent then asks for a smaller one. Unlike the size of the residual,
//! that does not depend on the equations' units, nor on the contrast between the layers. Where
//! no part of a step helps, restrained steps carry u on, and Newton's method starts again.

use super::balance::{Balance, Slopes, State, Tangent};
use crate::solver::SolveError;
use crate::solver::flux_law::Link;
use crate::solver::largest;
use crate::solver::line::chain::{Chain, End, Node};

/// From one first guess, and of those, in one run of Newton's steps and of restrained ones.
const MOST_STEPS: usize = 400;
const MOST_IN_A_RUN: usize = 40;
const MOST_HALVINGS: i32 = 12;
/// A step that is not taken whole may multiply u by at most this.
const MOST_GROWTH: f64 = 100.0;
/// Restrained steps end at a change of this part of u.
const NEAR: f64 = 1e-5;
/// A change of this part of u ends the iteration. It is still applied, and leaves only rounding.
const SETTLED: f64 = 1e-11;
/// A smaller change that a whole step does not lessen is the rounding of an ill-conditioned problem.
const ROUNDING: f64 = 1e-9;
/// Each layer's change is measured against its own u, or this part of the largest.
const FAINTEST: f64 = 1e-6;

/// A state that meets the balances.
#[derive(Clone)]
pub(in crate::solver) struct Root {
    pub state: State,
    /// The flux into each layer's first node.
    pub(super) inflows: Vec<f64>,
    /// u⁻ at each interface.
    pub(super) minus: Vec<f64>,
    pub(super) storing: Vec<f64>,
    pub steps: usize,
}

struct Change {
    by: State,
    inflows: Vec<f64>,
}

impl Tangent {
    /// The equations with these derivatives, and with the residuals of `at`.
    fn chain(&self, at: &Self) -> Chain {
        let node = |own: &Node, at: &Node| Node { shunt: own.shunt, source: at.source };
        let links = self.cells.iter().zip(&at.cells).map(|(own, at)| Link {
            conductance: own.right / own.resistance,
            partition: own.left / own.right,
            offset: (at.misfit - at.flux * own.resistance) / own.right,
            flux_jump: at.flux_jump,
            gives_right: false,
        });
        Chain {
            nodes: self.nodes.iter().zip(&at.nodes).map(|(own, at)| node(own, at)).collect(),
            links: links.collect(),
            ends: [0, 1].map(|face| match (&self.ends[face], &at.ends[face]) {
                (End::Flux(own), End::Flux(at)) => End::Flux(node(own, at)),
                (_, &given) => given,
            }),
        }
    }

    /// As in a linear problem, a step is short enough if a release everywhere raises u everywhere.
    fn outruns_the_step(&self) -> bool {
        let mut chain = self.chain(self);
        chain.nodes.iter_mut().for_each(|node| node.source = 1.0);
        chain.links.iter_mut().for_each(|link| (link.offset, link.flux_jump) = (0.0, 0.0));
        for end in &mut chain.ends {
            let (End::Value(datum) | End::Flux(Node { source: datum, .. })) = end;
            *datum = 0.0;
        }
        !chain.solve().is_ok_and(|states| states.iter().all(|state| state.value >= 0.0))
    }
}

impl State {
    fn moved(&self, by: &Self, part: f64) -> Self {
        let add =
            |own: &[f64], by: &[f64]| own.iter().zip(by).map(|(u, by)| u + part * by).collect();
        Self { values: add(&self.values, &by.values), flows: add(&self.flows, &by.flows) }
    }
}

impl Balance<'_> {
    /// Starts from each guess in turn. If none leads to a root, gives the failure of the first
    /// that could take a step.
    pub fn find_root(&self, guesses: impl IntoIterator<Item = State>) -> Result<Root, SolveError> {
        let (mut steps, mut failures) = (0, Vec::new());
        for mut state in guesses {
            let first = steps;
            while steps < first + MOST_STEPS {
                match self.iterate(&mut state, steps > first, &mut steps) {
                    Ok((_, tangent)) if tangent.grows && tangent.outruns_the_step() => {
                        return Err(SolveError::outrun());
                    }
                    Ok((root, _)) => return Ok(root),
                    Err(failure @ SolveError::Diverged(_)) => failures.push(failure),
                    Err(failure) => {
                        failures.push(failure);
                        break;
                    }
                }
            }
        }
        let telling = failures.iter().position(|it| matches!(it, SolveError::Diverged(_)));
        Err(failures.swap_remove(telling.unwrap_or(0)))
    }

    /// Takes restrained steps. Each is shortened if it turns back on the last, or leaves the range.
    fn restrain(&self, state: &mut State, steps: &mut usize) -> Result<(), SolveError> {
        let (mut part, mut last) = (1.0_f64, Vec::new());
        let mut tangent = self.tangent(state, Slopes::Restraining)?;
        for _ in 0..MOST_IN_A_RUN {
            *steps += 1;
            let by = self.change(&tangent, &tangent, state)?.by;
            if self.size(&by, &tangent, &self.scales(state, &by)) < NEAR {
                break;
            }
            let turns = by.values.iter().zip(&last).map(|(by, last)| by * last).sum::<f64>() < 0.0;
            part = if turns { 0.5 * part } else { (1.25 * part).min(1.0) };
            let trial = state.moved(&by, part);
            match self.tangent(&trial, Slopes::Restraining) {
                Ok(there) => (*state, tangent, last) = (trial, there, by.values),
                Err(_) => part *= 0.25,
            }
        }
        Ok(())
    }

    /// Takes Newton's steps from `start`. Restrained ones first move that on, if it `has_failed`.
    fn iterate(
        &self,
        start: &mut State,
        has_failed: bool,
        steps: &mut usize,
    ) -> Result<(Root, Tangent), SolveError> {
        let mut tangent = self.tangent(start, Slopes::All)?;
        if has_failed || tangent.saturates {
            self.restrain(start, steps)?;
            tangent = self.tangent(start, Slopes::All)?;
        }
        let (mut state, mut out_of_range) = (start.clone(), None);
        let mut change = self.change(&tangent, &tangent, &state)?;
        'steps: for _ in 0..MOST_IN_A_RUN {
            *steps += 1;
            let scales = self.scales(&state, &change.by);
            let size = self.size(&change.by, &tangent, &scales);
            out_of_range = None;
            let most = MOST_GROWTH * largest(&state.values) / largest(&change.by.values);
            let most = if most > 0.0 { most.min(1.0) } else { 1.0 };
            let shorter = (1..=MOST_HALVINGS).map(|halvings| most * 0.5_f64.powi(halvings));
            for part in [1.0].into_iter().chain(shorter) {
                let trial = state.moved(&change.by, part);
                let there = match self.tangent(&trial, Slopes::All) {
                    Ok(there) => there,
                    Err(error) => {
                        out_of_range.get_or_insert(error);
                        continue;
                    }
                };
                let Ok(rest) = self.change(&tangent, &there, &trial) else { continue };
                let left = self.size(&rest.by, &tangent, &scales);
                let helps = left <= (1.0 - 0.25 * part + ROUNDING) * size;
                if part == 1.0 && (left <= SETTLED || (!helps && left <= ROUNDING)) {
                    let (state, inflows, steps) =
                        (trial.moved(&rest.by, 1.0), rest.inflows, *steps);
                    let minus = there.cuts.iter().map(|&[minus, _]| minus).collect();
                    let storing = there.storing.clone();
                    return Ok((Root { state, inflows, minus, storing, steps }, there));
                }
                if helps && let Ok(next) = self.change(&there, &there, &trial) {
                    (state, tangent, change) = (trial, there, next);
                    continue 'steps;
                }
            }
            break;
        }
        Err(SolveError::Diverged(match out_of_range {
            Some(error) => format!("its steps lead out of range: {error}"),
            None => self.worst_of(&change.by, &state),
        }))
    }

    /// The change that the derivatives of `tangent` ask for at a state, whose own tangent is `at`.
    fn change(&self, tangent: &Tangent, at: &Tangent, state: &State) -> Result<Change, SolveError> {
        let (problem, solved) = (self.line.problem, tangent.chain(at).solve()?);
        let (mut by, mut inflows, mut first) = (state.clone(), Vec::new(), 0);
        for layer in 0..problem.layers.len() {
            let (own, inflow) = (&mut by.values[self.nodes_of(layer)], solved[first].inflow);
            own.iter_mut().zip(&solved[first..]).for_each(|(by, solved)| *by = solved.value);
            if let Some(index) = layer.checked_sub(1) {
                let area = problem.geometry.area(problem.interfaces[index].at);
                by.flows[index] =
                    (inflow - at.cells[first - 1].flux_jump) / area - state.flows[index];
            }
            inflows.push(inflow);
            first += own.len();
        }
        Ok(Change { by, inflows })
    }

    /// The size of u in each layer, before or after a change.
    fn scales(&self, state: &State, by: &State) -> Vec<f64> {
        let size = |node: usize| {
            state.values[node].abs().max((state.values[node] + by.values[node]).abs())
        };
        let own = |layer| self.nodes_of(layer).map(size).fold(f64::MIN_POSITIVE, f64::max);
        let scales: Vec<f64> = (0..self.line.problem.layers.len()).map(own).collect();
        let least = FAINTEST * scales.iter().copied().fold(0.0, f64::max);
        scales.into_iter().map(|scale| scale.max(least)).collect()
    }

    /// The largest change of a U or a u⁻, as a part of its layer's scale.
    fn size(&self, by: &State, tangent: &Tangent, scales: &[f64]) -> f64 {
        let own = |(layer, scale): (usize, &f64)| {
            let at_cut = tangent.cuts.get(layer).map_or(0.0, |[_, lever]| lever * by.flows[layer]);
            by.values[self.nodes_of(layer)].iter().fold(at_cut.abs(), |most, by| by.abs().max(most))
                / scale
        };
        scales.iter().enumerate().map(own).fold(0.0, f64::max)
    }

    fn worst_of(&self, by: &State, state: &State) -> String {
        let (problem, mesh) = (self.line.problem, self.line.mesh);
        let nodes = (mesh.runs.iter()).flat_map(|run| {
            self.nodes_of(run.layer).enumerate().map(move |(k, node)| (run, k, node))
        });
        let worst = nodes.max_by(|a, b| by.values[a.2].abs().total_cmp(&by.values[b.2].abs()));
        let (run, k, node) = worst.unwrap_or((&mesh.runs[0], 0, 0));
        format!(
            "it stalls in layer {}, {}, where u is {:.4e} and would change by {:.1e}. \
             The problem may have no solution, or need more cells or steps",
            run.layer + 1,
            problem.locate([mesh.position(run, k), 0.0, 0.0]),
            state.values[node],
            by.values[node]
        )
    }
}
