//! What the figures of one solution show: a line in 1D, the plane in 2D, a slice in 3D.

use crate::report::solved::{Solved, grid_name, short};
use crate::solver::{Geometry, Manufactured, Problem};
use crate::study::measure::Compared;

/// More points than these cannot be told apart, on a line and on a side of a heat map.
const LINE_POINTS: usize = 1024;
pub(super) const MAP_POINTS: usize = 65;
/// With more interfaces than this, their marks would hide the figure.
const MARKED_INTERFACES: usize = 24;
/// No place in a mesh is further than about this from a point, in the spacing of the points.
const REACH: f64 = 0.9;
/// Where a box may be sliced, as shares of its side. None is the middle, where a symmetric u is often 0.
const SLICES: [f64; 9] = [0.7, 0.6, 0.55, 0.45, 0.4, 0.3, 0.8, 0.2, 0.9];

pub(crate) struct Picture {
    /// The mesh, and the slice and the time if there are such.
    pub(super) place: String,
    /// The name and the interval of each axis shown.
    pub(super) axes: Vec<(&'static str, [f64; 2])>,
    pub(super) problem: Problem,
    /// The coordinate that is not shown.
    slice: f64,
    pub(super) samples: Vec<Sample>,
    /// What `Sample::other` is: the error, or the flux.
    pub(super) shows_error: bool,
    /// In 1D, the exact u in each layer.
    pub(super) exact: Vec<Vec<(f64, f64)>>,
}

#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub at: [f64; 2],
    pub layer: usize,
    pub u: f64,
    pub other: f64,
    /// How far from `at` it may colour a map. There is a limit only if the domain's shape is unknown.
    pub reach: f64,
}

pub(crate) fn axis_name(problem: &Problem, axis: usize) -> &'static str {
    if problem.geometry == Geometry::Cartesian { ["x", "y", "z"][axis] } else { "r" }
}

/// The axes shown, and the one that a 3D problem is sliced across. The slice crosses the layers.
fn view(problem: &Problem) -> ([usize; 2], usize) {
    if problem.normal == 2 { ([0, 2], 1) } else { ([0, 1], 2) }
}

/// The point of the domain that is shown at `at`.
fn in_domain(problem: &Problem, at: [f64; 2], slice: f64) -> [f64; 3] {
    let ([across, up], cut) = view(problem);
    let mut point = [0.0; 3];
    (point[across], point[up], point[cut]) = (at[0], at[1], slice);
    point
}

/// The first of the slices that show the most of the interfaces and the rim.
fn slice_position(problem: &Problem) -> f64 {
    let (shown, cut) = view(problem);
    if cut >= problem.dimensions() {
        return 0.0;
    }
    let at = |axis: usize, share: f64| {
        let [start, end] = problem.domain[axis];
        start + share * (end - start)
    };
    let crossings = |share: &f64| {
        let layer = |[i, j]: [u8; 2]| {
            let place = [at(shown[0], f64::from(i) / 32.0), at(shown[1], f64::from(j) / 32.0)];
            let point = in_domain(problem, place, at(cut, *share));
            problem.domain.contains(point).then(|| problem.layer_of(point))
        };
        let cells = (0..32).flat_map(|i| (0..32).map(move |j| [i, j]));
        cells.filter(|&[i, j]| layer([i, j]) != layer([i + 1, j + 1])).count()
    };
    at(cut, SLICES.into_iter().rev().max_by_key(crossings).unwrap_or(SLICES[0]))
}

fn nearest(positions: &[f64], wanted: f64) -> usize {
    (0..positions.len())
        .min_by(|&a, &b| (positions[a] - wanted).abs().total_cmp(&(positions[b] - wanted).abs()))
        .unwrap_or(0)
}

fn cells_name(cells: &[usize]) -> String {
    format!("{} cells", grid_name(cells))
}

impl Picture {
    fn empty(problem: &Problem, mesh: String, slice: f64, time: Option<f64>) -> Self {
        let ((shown, cut), dimensions) = (view(problem), problem.dimensions());
        let depth = (dimensions == 3).then(|| format!("{} = {slice:.4}", axis_name(problem, cut)));
        let fixed: Vec<String> =
            depth.into_iter().chain(time.map(|t| format!("t = {}", short(t)))).collect();
        Self {
            place: if fixed.is_empty() {
                mesh
            } else {
                format!("{mesh}, at {}", fixed.join(" and "))
            },
            axes: shown
                .iter()
                .take(dimensions)
                .map(|&axis| (axis_name(problem, axis), problem.domain[axis]))
                .collect(),
            problem: problem.clone(),
            slice,
            samples: Vec::new(),
            shows_error: false,
            exact: Vec::new(),
        }
    }

    pub(super) fn layer_at(&self, at: [f64; 2]) -> usize {
        self.problem.layer_of(in_domain(&self.problem, at, self.slice))
    }

    pub(super) fn contains(&self, at: [f64; 2]) -> bool {
        self.problem.domain.contains(in_domain(&self.problem, at, self.slice))
    }

    pub(super) fn knows_shape(&self) -> bool {
        self.samples.first().is_none_or(|sample| sample.reach.is_infinite())
    }

    pub(super) fn marks_interfaces(&self) -> bool {
        (1..=MARKED_INTERFACES).contains(&self.problem.interfaces.len())
    }

    pub fn of_solved(solved: &Solved) -> Self {
        let solution = &solved.solution;
        let (shown, cut) = view(&solution.problem);
        let nodes = [0, 1, 2].map(|axis| solution.positions(axis));
        let slice = nearest(&nodes[cut], slice_position(&solution.problem));
        let most = if solution.cells.len() == 1 { LINE_POINTS } else { 2 * MAP_POINTS };
        let picked = |axis: usize| {
            let (last, count) = (nodes[axis].len() - 1, nodes[axis].len().min(most));
            (0..count).map(move |index| index * last / (count - 1).max(1))
        };
        let stride = [1, nodes[0].len(), nodes[0].len() * nodes[1].len()];
        let (mesh, time) = (cells_name(&solution.cells), solved.history.as_ref().map(|it| it.t));
        let empty = Self::empty(&solution.problem, mesh, nodes[cut][slice], time);
        let sample = |i: usize, j: usize| {
            let at = [nodes[shown[0]][i], nodes[shown[1]][j]];
            let index = i * stride[shown[0]] + j * stride[shown[1]] + slice * stride[cut];
            Sample {
                at,
                layer: empty.layer_at(at),
                u: solution.values[index],
                other: solved.fluxes.at_nodes[index],
                reach: f64::INFINITY,
            }
        };
        let samples =
            picked(shown[1]).flat_map(|j| picked(shown[0]).map(move |i| sample(i, j))).collect();
        Self { samples, ..empty }
    }

    pub fn of_compared(manufactured: &Manufactured, cells: &[usize], compared: &Compared) -> Self {
        let time = manufactured.problem.time.map(|[_, end]| end);
        let manufactured = &*manufactured.at_end();
        let problem = &manufactured.problem;
        let (shown, cut) = view(problem);
        let coordinate = |axis: usize, index: usize| {
            compared.coordinates.get(axis).map_or(0.0, |positions| positions[index])
        };
        let slice = compared
            .coordinates
            .get(cut)
            .map_or(0.0, |positions| positions[nearest(positions, slice_position(problem))]);
        let thickness = problem.domain.get(cut).map_or(0.0, |[start, end]| {
            0.45 * compared.measured.h.unwrap_or((end - start) / cells[cut] as f64)
        });
        let step = if cells.len() == 1 { compared.values.len().div_ceil(LINE_POINTS) } else { 1 };
        let in_slice = (0..compared.values.len())
            .step_by(step)
            .filter(|&index| (coordinate(cut, index) - slice).abs() <= thickness);
        let sample = |index: usize| {
            let point = [0, 1, 2].map(|axis| coordinate(axis, index));
            let (u, other, layer) =
                (compared.values[index], compared.errors[index], problem.layer_of(point));
            // A point on an interface may carry the value of either side.
            let misfit = |layer: &usize| (manufactured.exact[*layer].at(point) + other - u).abs();
            let beside = layer.saturating_sub(1)..(layer + 2).min(problem.layers.len());
            let layer = beside.fold(layer, |best, it| {
                if misfit(&it) < 1e-6 * misfit(&best) - 1e-12 * u.abs() { it } else { best }
            });
            let reach = compared.measured.covered.map_or(f64::INFINITY, |volume| {
                let share = compared.weights[index].max(volume / compared.values.len() as f64);
                REACH * share.powf(1.0 / cells.len() as f64)
            });
            Sample { at: shown.map(|axis| point[axis]), layer, u, other, reach }
        };
        let mut samples: Vec<Sample> = in_slice.map(sample).collect();
        samples.sort_by(|one, other| {
            one.at[0].total_cmp(&other.at[0]).then(one.layer.cmp(&other.layer))
        });

        let curve = |(layer, u): (usize, &crate::solver::Field)| {
            let ([start, end], [left, right]) = (problem.bounds(layer), problem.domain[0]);
            let pieces = (LINE_POINTS as f64 * (end - start) / (right - left)).ceil() as u32;
            (0..=pieces)
                .map(|index| {
                    (start + (end - start) * f64::from(index) / f64::from(pieces)).min(end)
                })
                .map(|x| (x, u.at([x, 0.0, 0.0])))
                .collect()
        };
        let exact =
            manufactured.exact.iter().enumerate().filter(|_| cells.len() == 1).map(curve).collect();
        let mesh = match compared.measured.unstructured || compared.measured.h.is_some() {
            true => format!("{} points", compared.values.len()),
            false => cells_name(cells),
        };
        Self { samples, shows_error: true, exact, ..Self::empty(problem, mesh, slice, time) }
    }
}
