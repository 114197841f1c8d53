//! Where the nodes of a box lie, and which of them are unknown.

use std::ops::Range;

use super::shape::{Place, Shape};
use crate::solver::flux_law::{Line, Link};
use crate::solver::mesh::{Mesh, Ticks};
use crate::solver::sample::Quantity;
use crate::solver::{Problem, Scheme, SolveError};

/// An axis along the layers. In 2D the second one has no cells, and one node of width 1.
pub(super) struct Span {
    pub axis: usize,
    pub ticks: Ticks,
    /// Whether each end is a Dirichlet face.
    pub fixed: [bool; 2],
}

impl Span {
    /// The nodes that are on no Dirichlet face.
    pub fn free(&self) -> Range<usize> {
        free_of(self.nodes(), self.fixed)
    }

    pub fn nodes(&self) -> usize {
        self.ticks.cells + 1
    }

    /// The part of a cell that a node's control volume takes.
    pub fn share(&self, node: usize) -> f64 {
        if (node == 0) != (node == self.ticks.cells) { 0.5 } else { 1.0 }
    }

    pub fn width(&self, node: usize) -> f64 {
        self.share(node) * self.ticks.h
    }

    pub fn midpoint(&self, cell: usize) -> f64 {
        self.ticks.start + (cell as f64 + 0.5) * self.ticks.h
    }
}

fn free_of(nodes: usize, fixed: [bool; 2]) -> Range<usize> {
    usize::from(fixed[0])..nodes - usize::from(fixed[1])
}

pub(super) struct Grid<'a> {
    pub problem: &'a Problem,
    pub mesh: &'a Mesh,
    pub spans: [Span; 2],
    /// Every node of a line across the layers, hidden ones included.
    pub positions: Vec<f64>,
    pub widths: Vec<f64>,
    /// The unknown at a node is u over this product of the partitions before it, which makes the
    /// network symmetric.
    pub scales: Vec<f64>,
    /// The nodes of each of the mesh's runs.
    pub runs: Vec<Range<usize>>,
    /// Whether each end of a line is on a Dirichlet face.
    pub fixed: [bool; 2],
    pub free: Range<usize>,
    /// The unknowns.
    pub shape: Shape,
    /// The midpoint of the cell after each node, within its run.
    midpoints: Vec<f64>,
}

impl<'a> Grid<'a> {
    pub fn new(problem: &'a Problem, mesh: &'a Mesh, cells: &[usize]) -> Self {
        let fixed_on =
            |axis: usize| [0, 1].map(|end| problem.boundaries[2 * axis + end].transfer.is_none());
        let spans = [[1, 2], [0, 2], [0, 1]][problem.normal].map(|axis| match cells.get(axis) {
            Some(&cells) => {
                Span { axis, ticks: Ticks::new(problem.domain[axis], cells), fixed: fixed_on(axis) }
            }
            None => {
                let ticks = Ticks { start: 0.0, end: 0.0, cells: 0, h: 1.0 };
                Span { axis, ticks, fixed: [false; 2] }
            }
        });
        let nodes = mesh.runs.iter().map(|run| run.len).sum();
        let [mut positions, mut midpoints, mut scales] = [(); 3].map(|()| vec![0.0; nodes]);
        let (mut widths, mut runs, mut scale) = (Vec::with_capacity(nodes), Vec::new(), 1.0);
        for run in &mesh.runs {
            let range = widths.len()..widths.len() + run.len;
            if run.layer > 0 && mesh.scheme == Scheme::Improved {
                scale *= problem.interfaces[run.layer - 1].constant_k();
            }
            mesh.positions(run, 0, &mut positions[range.clone()]);
            mesh.midpoints(run, 0, &mut midpoints[range.clone()]);
            scales[range.clone()].fill(scale);
            widths.extend((0..run.len).map(|k| mesh.volume(run, k)));
            runs.push(range);
        }
        let fixed = fixed_on(problem.normal);
        let free = free_of(nodes, fixed);
        let shape =
            Shape { len: free.len(), counts: spans.each_ref().map(|span| span.free().len()) };
        Self {
            problem,
            mesh,
            spans,
            positions,
            widths,
            scales,
            runs,
            fixed,
            free,
            shape,
            midpoints,
        }
    }

    /// The axes along the layers that the problem has.
    pub fn along(&self) -> &[Span] {
        &self.spans[..self.problem.dimensions() - 1]
    }

    /// The cells on the axis that has most.
    pub fn most_cells(&self) -> f64 {
        self.spans.iter().map(|span| span.ticks.cells).fold(self.mesh.ticks.cells, usize::max)
            as f64
    }

    /// Every line, those on Dirichlet faces too, with its grid nodes.
    pub fn whole(&self) -> Shape {
        Shape { len: self.mesh.ticks.cells + 1, counts: self.spans.each_ref().map(Span::nodes) }
    }

    /// The grid indices of a line of unknowns.
    pub fn node_of(&self, place: Place) -> Place {
        [0, 1].map(|axis| place[axis] + self.spans[axis].free().start)
    }

    /// The cross-section of the control volumes of the line with these grid indices.
    pub fn area(&self, node: Place) -> f64 {
        self.spans[0].width(node[0]) * self.spans[1].width(node[1])
    }

    /// The line with these grid indices.
    pub fn line(&self, node: Place) -> Line<'a> {
        let mut base = [0.0; 3];
        for (span, index) in self.spans.iter().zip(node) {
            base[span.axis] = span.ticks.at(index);
        }
        Line { problem: self.problem, mesh: self.mesh, base }
    }

    /// Evaluates a quantity at every node of a line, each in its own layer.
    pub fn sample(
        &self,
        line: Line<'_>,
        quantity: impl Fn(usize) -> Quantity,
        values: &mut [f64],
    ) -> Result<(), SolveError> {
        self.mesh.runs.iter().zip(&self.runs).try_for_each(|(run, nodes)| {
            line.sample(
                quantity(run.layer),
                &self.positions[nodes.clone()],
                &mut values[nodes.clone()],
            )
        })
    }

    /// The conductance from each node of a line to the next, and the whole law between its runs.
    #[inline(always)]
    pub fn links(
        &self,
        line: Line<'_>,
        conductances: &mut [f64],
        cuts: &mut Vec<Link>,
    ) -> Result<(), SolveError> {
        self.cuts(line, cuts)?;
        for (index, (run, nodes)) in self.mesh.runs.iter().zip(&self.runs).enumerate() {
            let cells = nodes.start..nodes.end - 1;
            if !cells.is_empty() {
                line.conductances(
                    run.layer,
                    &self.midpoints[cells.clone()],
                    &mut conductances[cells.clone()],
                )?;
            }
            if let Some(cut) = cuts.get(index) {
                conductances[cells.end] = cut.conductance;
            }
        }
        Ok(())
    }

    /// The law between each two runs of a line.
    pub fn cuts(&self, line: Line<'_>, cuts: &mut Vec<Link>) -> Result<(), SolveError> {
        cuts.clear();
        for runs in self.mesh.runs.windows(2) {
            cuts.push(line.cut(&runs[0], &runs[1])?);
        }
        Ok(())
    }

    /// Visits each node of a line, with its index among the grid's nodes followed by the hidden ones.
    #[inline(always)]
    pub fn visit(&self, node: Place, mut visit: impl FnMut(usize, usize)) {
        let whole = self.whole();
        let [first, second] = whole.counts;
        let (start, stride) = match self.problem.normal {
            0 => (whole.len * (node[0] + first * node[1]), 1),
            1 => (node[0] + first * whole.len * node[1], first),
            _ => (node[0] + first * node[1], first * second),
        };
        let mut hidden =
            whole.size() + (self.positions.len() - whole.len) * (node[0] + first * node[1]);
        for (run, nodes) in self.mesh.runs.iter().zip(&self.runs) {
            if run.hidden {
                visit(nodes.start, hidden);
                hidden += 1;
            }
            for (i, index) in nodes.clone().zip(run.grid_nodes()) {
                visit(i, start + index * stride);
            }
        }
    }

    /// The node at the first (0) or last (1) end of every line.
    pub fn end_node(&self, end: usize) -> usize {
        end * (self.positions.len() - 1)
    }

    /// Robin's h, which is 0 on a Dirichlet face, and the boundary value at one end of a line.
    pub fn end_data(&self, line: Line<'_>, end: usize) -> Result<[f64; 2], SolveError> {
        let (face, layer) = (2 * self.problem.normal + end, end * self.problem.interfaces.len());
        let at_end = |quantity| line.sample_at(quantity, self.positions[self.end_node(end)]);
        Ok([at_end(Quantity::Transfer { face })?, at_end(Quantity::BoundaryValue { face, layer })?])
    }
}
