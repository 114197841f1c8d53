//! A line whose conductances and shunts are kept from one solve to the next.
//!
//! The elimination is repeated: it costs no more than carrying the sources through it.

use super::block::Block;
use super::chain::End;
use super::eliminate::{Solved, end, solve_assembled};
use super::ladder::Rungs;
use crate::solver::flux_law::Line;
use crate::solver::mesh::Mesh;
use crate::solver::operator::{Nodes, Operator};
use crate::solver::sample::Quantity;
use crate::solver::solution::Convergence;
use crate::solver::{Problem, Solution, SolveError};

pub(crate) struct LineOperator {
    mesh: Mesh,
    /// Each run as a whole.
    runs: Vec<Rungs>,
    /// The index of each run's first node.
    starts: Vec<usize>,
    /// Whether each end has a Dirichlet value.
    fixed: [bool; 2],
    inflows: Vec<f64>,
}

impl LineOperator {
    pub fn new(problem: &Problem, mesh: Mesh) -> Result<Self, SolveError> {
        let line = Line { problem: &problem.homogeneous(), mesh: &mesh, base: [0.0; 3] };
        let mut runs = Vec::with_capacity(mesh.runs.len());
        for (index, run) in mesh.runs.iter().enumerate() {
            let mut rungs = Rungs::default();
            rungs.assemble(line, &Block { run: index, nodes: 0..run.len })?;
            runs.push(Rungs { sources: Vec::new(), ..rungs });
        }
        let fixed = [end(line, 0)?, end(line, 1)?].map(|end| matches!(end, End::Value(_)));
        Ok(Self { starts: mesh.starts(), mesh, runs, fixed, inflows: Vec::new() })
    }

    /// Fills a block from the kept coefficients, the line's f and a load.
    #[inline(always)]
    fn assemble(
        &self,
        line: Line<'_>,
        load: &[f64],
        block: &Block,
        rungs: &mut Rungs,
    ) -> Result<(), SolveError> {
        let (kept, nodes) = (&self.runs[block.run], block.nodes.clone());
        rungs.resize(nodes.len());
        let Rungs { conductances, shunts, sources, .. } = rungs;
        // The shunts' place serves for the positions.
        block.sampled_positions(line, shunts);
        line.sample(Quantity::Source(self.mesh.runs[block.run].layer), shunts, sources)?;
        conductances.copy_from_slice(&kept.conductances[nodes.start..nodes.end - 1]);
        shunts.copy_from_slice(&kept.shunts[nodes.clone()]);
        let load = &load[self.starts[block.run] + nodes.start..];
        for ((source, load), volume) in sources.iter_mut().zip(load).zip(&kept.volumes[nodes]) {
            *source = -(*source + load) * volume;
        }
        Ok(())
    }
}

impl Operator for LineOperator {
    fn nodes(&self) -> Nodes {
        let mut nodes = self.mesh.nodes();
        [nodes.fixed[0], nodes.fixed[self.mesh.ticks.cells]] = self.fixed;
        nodes
    }

    fn residual(&mut self, data: &Problem, values: &[f64]) -> Result<Vec<f64>, SolveError> {
        let Self { mesh, runs, starts, .. } = &*self;
        let line = Line { problem: data, mesh, base: [0.0; 3] };
        let (mut gains, mut rungs) = (vec![0.0; values.len()], Rungs::default());
        for (index, (run, &start)) in mesh.runs.iter().zip(starts).enumerate() {
            // The run's own gains are still 0, so they serve as no load.
            self.assemble(line, &gains, &Block { run: index, nodes: 0..run.len }, &mut rungs)?;
            for (k, node) in (start..start + run.len).enumerate() {
                gains[node] = rungs.sources[k] - rungs.shunts[k] * values[node];
            }
            for (node, conductance) in (start..).zip(&rungs.conductances) {
                let flux = conductance * (values[node + 1] - values[node]);
                gains[node] += flux;
                gains[node + 1] -= flux;
            }
        }
        for (pair, starts) in mesh.runs.windows(2).zip(starts.windows(2)) {
            let (left, right) = (starts[0] + pair[0].len - 1, starts[1]);
            let [out_of, into] = line.cut(&pair[0], &pair[1])?.fluxes(values[left], values[right]);
            gains[left] += out_of;
            gains[right] -= into;
        }
        for (rungs, &start) in runs.iter().zip(starts) {
            gains[start..].iter_mut().zip(&rungs.volumes).for_each(|(gain, size)| *gain /= size);
        }
        for (face, run) in [0, runs.len() - 1].into_iter().enumerate() {
            let (node, volumes) = (face * mesh.ticks.cells, &runs[run].volumes);
            match end(line, face)? {
                End::Value(value) => gains[node] = values[node] - value,
                End::Flux(boundary) => {
                    gains[node] += (boundary.source - boundary.shunt * values[node])
                        / volumes[face * (volumes.len() - 1)];
                }
            }
        }
        Ok(gains)
    }

    fn solve(
        &mut self,
        data: &Problem,
        load: &[f64],
        values: &mut [f64],
    ) -> Result<Convergence, SolveError> {
        let line = Line { problem: data, mesh: &self.mesh, base: [0.0; 3] };
        let solved = solve_assembled(
            line,
            [load[0], load[self.mesh.ticks.cells]],
            #[inline(always)]
            |block, rungs| self.assemble(line, load, block, rungs),
        )?;
        let (on_grid, hidden) = values.split_at_mut(solved.values.len());
        on_grid.copy_from_slice(&solved.values);
        hidden.copy_from_slice(&solved.hidden);
        self.inflows = solved.inflows;
        Ok(Convergence::default())
    }

    fn solution(&self, data: &Problem, mut values: Vec<f64>) -> Solution {
        let (hidden, inflows) = (values.split_off(self.mesh.ticks.cells + 1), self.inflows.clone());
        Solved { values, hidden, inflows, indefinite: false }.into_solution(data, self.mesh.clone())
    }
}
