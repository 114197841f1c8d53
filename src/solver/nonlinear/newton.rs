//! Newton's method, with each step halved until it keeps the coefficients in range and helps.
//!
//! A step helps if the same tangent then asks for a smaller one. Unlike the size of the residual,
//! that does not depend on the equations' units, nor on the contrast between the layers.

use super::balance::{Balance, State, Tangent};
use crate::solver::SolveError;
use crate::solver::flux_law::Link;
use crate::solver::line::chain::{Chain, End, Node};

const MOST_STEPS: usize = 200;
const MOST_HALVINGS: i32 = 30;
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
        for guess in guesses {
            match self.iterate(guess, &mut steps) {
                Ok(root) => return Ok(root),
                Err(failure) => failures.push(failure),
            }
        }
        let telling = failures.iter().position(|it| matches!(it, SolveError::Diverged(_)));
        Err(failures.swap_remove(telling.unwrap_or(0)))
    }

    fn iterate(&self, mut state: State, steps: &mut usize) -> Result<Root, SolveError> {
        let mut tangent = self.tangent(&state)?;
        let mut change = self.change(&tangent, &tangent, &state)?;
        let mut out_of_range = None;
        'steps: for _ in 0..MOST_STEPS {
            *steps += 1;
            let scales = self.scales(&state, &change.by);
            let size = self.size(&change.by, &tangent, &scales);
            out_of_range = None;
            for part in (0..=MOST_HALVINGS).map(|halvings| 0.5_f64.powi(halvings)) {
                let trial = state.moved(&change.by, part);
                let there = match self.tangent(&trial) {
                    Ok(there) => there,
                    Err(error) => {
                        out_of_range.get_or_insert(error);
                        continue;
                    }
                };
                let Ok(rest) = self.change(&tangent, &there, &trial) else { continue };
                let left = self.size(&rest.by, &tangent, &scales);
                let helps = left <= (1.0 - 0.25 * part) * size;
                if part == 1.0 && (left <= SETTLED || (!helps && left <= ROUNDING)) {
                    return self.root(trial.moved(&rest.by, 1.0), rest.inflows, there, *steps);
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

    fn root(
        &self,
        state: State,
        inflows: Vec<f64>,
        tangent: Tangent,
        steps: usize,
    ) -> Result<Root, SolveError> {
        if tangent.grows && tangent.outruns_the_step() {
            return Err(SolveError::outrun());
        }
        let minus = tangent.cuts.iter().map(|&[minus, _]| minus).collect();
        Ok(Root { state, inflows, minus, storing: tangent.storing, steps })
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
