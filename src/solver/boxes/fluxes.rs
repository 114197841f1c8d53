//! The flux across the layers, interpolated between the faces of each node's control volume.

use super::grid::Grid;
use super::output::with_x_fastest;
use super::shape::{Place, moved};
use crate::solver::flux_law::Link;
use crate::solver::memory::{require, zeros};
use crate::solver::sample::Quantity;
use crate::solver::{Fluxes, Solution, SolveError, Trace, largest};

pub(crate) fn fluxes(solution: &Solution) -> Result<Fluxes, SolveError> {
    let grid = Grid::new(&solution.problem, &solution.mesh, &solution.cells);
    let (whole, interfaces) = (grid.whole(), solution.problem.interfaces.len());
    require(2.0 * whole.lines() as f64 * (8 * whole.len + size_of::<Trace>() * interfaces) as f64)?;
    let mut at_nodes = zeros(whole.size());
    let batches = whole.update(&mut at_nodes, |first, batch| {
        let mut walk = Walk::new(&grid, solution);
        for (index, fluxes) in (first..).zip(batch.chunks_exact_mut(whole.len)) {
            walk.line(whole.place_in_order(index), fluxes)?;
        }
        if largest(batch).is_finite() { Ok(walk.traces) } else { Err(SolveError::Overflow) }
    });
    let mut at_interfaces = vec![Vec::new(); interfaces];
    for traces in batches {
        for (index, trace) in traces?.into_iter().enumerate() {
            at_interfaces[index % interfaces].push(trace);
        }
    }
    Ok(Fluxes { at_nodes: with_x_fastest(&grid, at_nodes), at_interfaces })
}

/// Goes along one line at a time.
struct Walk<'a> {
    grid: &'a Grid<'a>,
    solution: &'a Solution,
    values: Vec<f64>,
    conductances: Vec<f64>,
    cuts: Vec<Link>,
    /// The flux into and out of each node's volume.
    faces: Vec<[f64; 2]>,
    /// Those of one line, then those of the next.
    traces: Vec<Trace>,
}

impl<'a> Walk<'a> {
    fn new(grid: &'a Grid<'a>, solution: &'a Solution) -> Self {
        let nodes = grid.positions.len();
        let (values, conductances, faces) =
            (vec![0.0; nodes], vec![0.0; nodes], vec![[0.0; 2]; nodes]);
        Self { grid, solution, values, conductances, cuts: Vec::new(), faces, traces: Vec::new() }
    }

    /// Where the grid node `index` of a line is among the solution's values.
    fn index(&self, node: Place, index: usize) -> usize {
        let (cells, mut at) = (&self.solution.cells, [index; 3]);
        (at[self.grid.spans[0].axis], at[self.grid.spans[1].axis]) = (node[0], node[1]);
        at[0] + (cells[0] + 1) * (at[1] + (cells[1] + 1) * at[2])
    }

    fn value(&self, node: Place, index: usize) -> f64 {
        self.solution.values[self.index(node, index)]
    }

    fn line(&mut self, node: Place, fluxes: &mut [f64]) -> Result<(), SolveError> {
        let (grid, mesh, line) = (self.grid, self.grid.mesh, self.grid.line(node));
        self.find_faces(node)?;
        for (index, (run, nodes)) in mesh.runs.iter().zip(&grid.runs).enumerate() {
            for (k, flux) in fluxes[run.grid_nodes()].iter_mut().enumerate() {
                let ([into, out_of], [left, right]) =
                    (self.faces[nodes.start + k], mesh.reach(run, k));
                *flux = into + left / (left + right) * (out_of - into);
            }
            let last = nodes.end - 1;
            let mut before = (grid.positions[last], self.values[last]);
            for interface in
                run.layer..mesh.runs.get(index + 1).map_or(run.layer, |next| next.layer)
            {
                let (at, mut point) = (grid.problem.interfaces[interface].at, line.base);
                point[grid.problem.normal] = at;
                let [u, flux] = line.one_sided(interface, self.faces[last][1], before)?;
                self.traces.push(Trace { point, u, flux });
                before = (at, u[1]);
            }
        }
        Ok(())
    }

    fn find_faces(&mut self, node: Place) -> Result<(), SolveError> {
        let (grid, line) = (self.grid, self.grid.line(node));
        let Solution { values, hidden, .. } = self.solution;
        grid.visit(node, |i, index| {
            self.values[i] = *values.get(index).unwrap_or_else(|| &hidden[index - values.len()]);
        });
        grid.links(line, &mut self.conductances, &mut self.cuts)?;
        for (index, nodes) in grid.runs.iter().enumerate() {
            for i in nodes.start..nodes.end.min(self.values.len() - 1) {
                let link = if i + 1 == nodes.end {
                    self.cuts[index]
                } else {
                    Link::plain(self.conductances[i])
                };
                [self.faces[i][1], self.faces[i + 1][0]] =
                    link.fluxes(self.values[i], self.values[i + 1]);
            }
        }
        for (end, outward) in [(0, -1.0), (1, 1.0)] {
            let i = grid.end_node(end);
            self.faces[i][end] = if grid.fixed[end] {
                self.faces[i][1 - end] + outward * grid.widths[i] * self.slope_at_end(node, end)?
            } else {
                let [transfer, value] = grid.end_data(line, end)?;
                outward * (value - transfer * self.values[i])
            };
        }
        Ok(())
    }

    /// The flux's derivative across the layers at the end of a line: `f + σu + c ∂u/∂t`, less the divergence
    /// along the layers. On an edge of the box, that is taken one node further in.
    fn slope_at_end(&self, node: Place, end: usize) -> Result<f64, SolveError> {
        let (grid, line) = (self.grid, self.grid.line(node));
        let (position, index) = (grid.positions[grid.end_node(end)], end * grid.mesh.ticks.cells);
        let layer = end * grid.problem.interfaces.len();
        let mut slope = line.sample_at(Quantity::Source(layer), position)?
            + line.sample_at(Quantity::Sigma(layer), position)? * self.value(node, index)
            + self.solution.storing.get(self.index(node, index)).unwrap_or(&0.0);
        for (axis, span) in grid.along().iter().enumerate().filter(|(_, span)| span.ticks.cells > 1)
        {
            let flux_in = |cell: usize| {
                let mut line = line;
                line.base[span.axis] = span.midpoint(cell);
                let [before, after] =
                    [cell, cell + 1].map(|at| self.value(moved(node, axis, at), index));
                Ok(line.sample_at(Quantity::Beta(layer), position)? * (after - before)
                    / span.ticks.h)
            };
            let centre = node[axis].clamp(1, span.ticks.cells - 1);
            slope -= (flux_in(centre)? - flux_in(centre - 1)?) / span.ticks.h;
        }
        Ok(slope)
    }
}
