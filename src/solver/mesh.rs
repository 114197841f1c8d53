//! The nodes across the layers, and their control volumes.

use std::ops::Range;

use super::operator::Nodes;
use super::{Geometry, Problem, Scheme};

/// Evenly spaced nodes `start + i h`, for i from 0 to `cells`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ticks {
    pub start: f64,
    pub end: f64,
    pub cells: usize,
    pub h: f64,
}

impl Ticks {
    pub fn new([start, end]: [f64; 2], cells: usize) -> Self {
        Self { start, end, cells, h: (end - start) / cells as f64 }
    }

    pub fn at(&self, index: usize) -> f64 {
        if index == self.cells { self.end } else { self.start + index as f64 * self.h }
    }

    pub fn all(&self) -> Vec<f64> {
        (0..=self.cells).map(|index| self.at(index)).collect()
    }

    /// The cell j with `x_j ≤ position < x_{j+1}`, and the phase `(position − x_j)/h` in it.
    ///
    /// A position within rounding of a node is on it: 0.3 is node 3 of 10, though `3 * 0.1 > 0.3`.
    pub fn locate(&self, position: f64) -> (usize, f64) {
        let index = (position - self.start) / self.h;
        let rounding = 4.0 * f64::EPSILON * (self.start.abs() + position.abs()) / self.h;
        let on_node =
            (index - index.round()).abs() <= rounding && index.round() < self.cells as f64;
        if on_node {
            return (index.round() as usize, 0.0);
        }
        let cell = (index as usize).min(self.cells - 1);
        (cell, index - cell as f64)
    }
}

impl Problem {
    /// Where each flat interface lies in its cell, from 0 to 1, when `n` cells cross the layers.
    #[cfg(feature = "study")]
    pub(crate) fn phases(&self, n: usize) -> impl Iterator<Item = f64> {
        let ticks = Ticks::new(self.domain[self.normal], n);
        let flat = self.interfaces.iter().filter(|interface| interface.curve.is_none());
        flat.map(move |interface| ticks.locate(interface.at).1)
    }
}

/// The nodes of one layer.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub layer: usize,
    pub bounds: [f64; 2],
    /// The grid index of the first node at or right of the layer's start.
    pub first: usize,
    pub len: usize,
    /// A layer between two grid nodes gets one node of its own, in its middle. That puts its
    /// resistance in series, and its f, σ and flux along the layers into the balance.
    pub hidden: bool,
}

impl Run {
    /// The grid indices of its nodes. A hidden node has none.
    pub fn grid_nodes(&self) -> Range<usize> {
        self.first..self.first + if self.hidden { 0 } else { self.len }
    }
}

/// One grid line across the layers. Every such line has the same nodes.
#[derive(Clone, Debug)]
pub(crate) struct Mesh {
    pub ticks: Ticks,
    pub geometry: Geometry,
    pub scheme: Scheme,
    /// One for each layer, except that the classical schemes pass over a layer with no grid node.
    pub runs: Vec<Run>,
}

impl Mesh {
    pub fn new(problem: &Problem, cells: usize, scheme: Scheme) -> Self {
        let ticks = Ticks::new(problem.domain[problem.normal], cells);
        let mut runs = Vec::with_capacity(problem.layers.len());
        let mut first = 0;
        for layer in 0..problem.layers.len() {
            let past = problem
                .interfaces
                .get(layer)
                .map_or(cells, |interface| ticks.locate(interface.at).0)
                + 1;
            let (len, hidden) = ((past - first).max(1), past == first);
            if !hidden || scheme == Scheme::Improved {
                runs.push(Run { layer, bounds: problem.bounds(layer), first, len, hidden });
            }
            first = past;
        }
        Self { ticks, geometry: problem.geometry, scheme, runs }
    }

    /// Where each run starts in a list of the line's grid nodes followed by its hidden ones.
    pub fn starts(&self) -> Vec<usize> {
        let mut hidden = self.ticks.cells;
        let start = |run: &Run| {
            hidden += usize::from(run.hidden);
            if run.hidden { hidden } else { run.first }
        };
        self.runs.iter().map(start).collect()
    }

    /// The nodes of a 1D problem, with none yet fixed.
    pub fn nodes(&self) -> Nodes {
        let mut nodes = Nodes::new(self.runs.iter().map(|run| run.len).sum());
        for (run, start) in self.runs.iter().zip(self.starts()) {
            for k in 0..run.len {
                let point = [self.position(run, k), 0.0, 0.0];
                nodes.set(start + k, point, run.layer, self.volume(run, k), false);
            }
        }
        nodes
    }

    /// A derived f reads 0/0 on the axis r = 0, so that node's coefficients are taken here, just
    /// inside its volume.
    pub fn beside_axis(&self) -> f64 {
        0.5 * self.reach(&self.runs[0], 0)[1]
    }

    /// The run that holds the grid node with this index.
    pub fn run_of(&self, index: usize) -> &Run {
        &self.runs[self.runs.partition_point(|run| run.grid_nodes().end <= index)]
    }

    /// The position of a run's node `k`, which rounding never puts outside its layer.
    pub fn position(&self, run: &Run, k: usize) -> f64 {
        let [start, end] = run.bounds;
        if run.hidden {
            start + 0.5 * (end - start)
        } else {
            self.ticks.at(run.first + k).clamp(start, end)
        }
    }

    /// The positions of a run's nodes from `from` on.
    #[inline(always)]
    pub fn positions(&self, run: &Run, from: usize, positions: &mut [f64]) {
        self.fill_evenly((run.first + from) as f64, positions);
        if let Some(last) = positions.len().checked_sub(1) {
            positions[0] = self.position(run, from);
            positions[last] = self.position(run, from + last);
        }
    }

    /// The midpoints of the cells that follow a run's nodes from `from` on.
    #[inline(always)]
    pub fn midpoints(&self, run: &Run, from: usize, midpoints: &mut [f64]) {
        self.fill_evenly((run.first + from) as f64 + 0.5, midpoints);
    }

    #[inline(always)]
    fn fill_evenly(&self, first_index: f64, positions: &mut [f64]) {
        let Ticks { start, h, .. } = self.ticks;
        // An i32 converts to f64 in vector registers; a usize does not.
        for (chunk, positions) in positions.chunks_mut(1 << 30).enumerate() {
            let first_index = first_index + (chunk << 30) as f64;
            for (offset, position) in positions.iter_mut().enumerate() {
                *position = start + (first_index + f64::from(offset as i32)) * h;
            }
        }
    }

    /// How far the control volume of a run's node `k` reaches to its left and to its right.
    pub fn reach(&self, run: &Run, k: usize) -> [f64; 2] {
        let position = self.position(run, k);
        let meets_interface = self.scheme == Scheme::Improved;
        let ends_left = k == 0 && (meets_interface || run.first == 0);
        let ends_right = k + 1 == run.len && (meets_interface || run.first + k == self.ticks.cells);
        let half = 0.5 * self.ticks.h;
        [
            if ends_left { position - run.bounds[0] } else { half },
            if ends_right { run.bounds[1] - position } else { half },
        ]
    }

    /// The size of the control volume of a run's node `k`: its width, in Cartesian geometry.
    pub fn volume(&self, run: &Run, k: usize) -> f64 {
        let [left, right] = self.reach(run, k);
        self.geometry.volume(self.position(run, k) - left, left + right)
    }
}
