//! The even grid on which an error is looked at. It is coarser than the solver's own points, so
//! that any mesh can be carried over to it.

use crate::solver::Problem;
use crate::solver::mesh::Ticks;
use crate::study::measure::Compared;

/// The most cells on an axis, by dimension. More would cost time, and amplify a mesh's noise.
const MOST_CELLS: [usize; 3] = [256, 128, 32];
/// With fewer cells, the faces would leave no node to the layers.
const FEWEST_CELLS: usize = 6;
/// A cell spans this many of the solver's points, so that a quadratic can be fitted to them.
const POINTS_IN_A_CELL: f64 = 2.0;
/// Gaps between points are measured to one part in this many.
const GAP_BINS: usize = 8192;

pub(super) struct Lattice {
    pub ticks: Vec<Ticks>,
}

impl Lattice {
    /// The finest that all of the outputs can fill, unless that is too coarse to be of use.
    pub fn under(problem: &Problem, outputs: &[&Compared]) -> Option<Self> {
        let dimensions = problem.dimensions();
        let cells = |axis: usize| {
            let gaps = outputs.iter().map(|output| widest_gap(problem.domain[axis], output, axis));
            let cells = (POINTS_IN_A_CELL * gaps.fold(0.0, f64::max)).recip().round() as usize;
            cells.min(MOST_CELLS[dimensions - 1])
        };
        Self::new((0..dimensions).map(|axis| Ticks::new(problem.domain[axis], cells(axis))))
    }

    pub fn coarser(&self) -> Option<Self> {
        let fewer = |ticks: &Ticks| Ticks::new([ticks.start, ticks.end], ticks.cells * 3 / 4);
        Self::new(self.ticks.iter().map(fewer))
    }

    fn new(ticks: impl Iterator<Item = Ticks>) -> Option<Self> {
        let ticks: Vec<Ticks> = ticks.collect();
        ticks.iter().all(|ticks| ticks.cells >= FEWEST_CELLS).then_some(Self { ticks })
    }

    pub fn cells(&self) -> Vec<usize> {
        self.ticks.iter().map(|ticks| ticks.cells).collect()
    }

    /// The nodes on each of three axes.
    pub fn counts(&self) -> [usize; 3] {
        std::array::from_fn(|axis| self.ticks.get(axis).map_or(1, |ticks| ticks.cells + 1))
    }

    pub fn node_count(&self) -> usize {
        self.counts().iter().product()
    }

    pub fn indices(&self, node: usize) -> [usize; 3] {
        let [across, up, _] = self.counts();
        [node % across, node / across % up, node / across / up]
    }

    pub fn node(&self, [i, j, k]: [usize; 3]) -> usize {
        let [across, up, _] = self.counts();
        i + across * (j + up * k)
    }
}

/// The widest stretch of an axis that holds no point, as a part of the whole.
fn widest_gap([start, end]: [f64; 2], output: &Compared, axis: usize) -> f64 {
    let mut occupied = vec![false; GAP_BINS + 1];
    for position in &output.coordinates[axis] {
        let bin = ((position - start) / (end - start) * GAP_BINS as f64) as usize;
        occupied[bin.min(GAP_BINS)] = true;
    }
    let empty = occupied.split(|&is| is).map(<[bool]>::len).max().unwrap_or(0);
    // Scattered points leave no gap on any one axis.
    let scatter = output.measured.unstructured.then(|| output.measured.points_a_side.recip());
    ((empty + 1) as f64 / GAP_BINS as f64).max(scatter.unwrap_or(0.0))
}
