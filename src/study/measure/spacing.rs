//! How a solver's points share out the domain: what each weighs in an integral, and how fine a
//! mesh they make.

use super::points::Points;
use super::scattered::Sites;
use crate::solver::Problem;

/// A lattice has at most this many times more places than points.
const LATTICE_GAPS: f64 = 4.0;

pub(super) struct Spacing {
    /// The volume that each point stands for.
    pub weights: Vec<f64>,
    /// The cells on each axis, if the points fill a lattice in the whole box.
    pub lattice: Option<Vec<f64>>,
    /// The cells that they make. A point on a face counts as half of one.
    cells: f64,
    /// The mean of (side / spacing)², which is N² on an even grid. Rounding grows with it.
    pub stiffness: f64,
    /// Whether the points lie on no lattice.
    pub unstructured: bool,
}

impl Spacing {
    /// `on_rim` is empty for a box. With `any_shape`, the points alone show the domain.
    pub fn new(problem: &Problem, points: &Points, on_rim: &[bool], any_shape: bool) -> Self {
        let (domain, coordinates) = (&problem.domain, &points.coordinates);
        let slacks: Vec<f64> = (0..domain.len()).map(|axis| points.slack(problem, axis)).collect();
        let share_on = |axis: usize, position: f64| {
            let on_face = domain[axis].iter().any(|end| (position - end).abs() <= slacks[axis]);
            if on_face { 0.5 } else { 1.0 }
        };
        let axes: Vec<Axis> =
            domain.iter().zip(coordinates).map(|(&side, all)| Axis::new(side, all)).collect();
        let places: f64 = axes.iter().map(|axis| axis.positions.len() as f64).product();
        let whole = domain.is_box() && !any_shape;
        if whole && places <= points.len() as f64 {
            let cells = |(index, axis): (usize, &Axis)| -> f64 {
                axis.positions.iter().map(|&position| share_on(index, position)).sum()
            };
            let lattice: Vec<f64> = axes.iter().enumerate().map(cells).collect();
            return Self {
                weights: lattice_weights(&axes, coordinates, places as usize),
                cells: lattice.iter().product(),
                lattice: Some(lattice),
                stiffness: axes.iter().map(Axis::stiffness).fold(0.0, f64::max),
                unstructured: false,
            };
        }
        drop(axes);
        let sites = Sites::of(problem, points);
        let share = |index: usize| {
            let on_faces = (0..domain.len()).map(|axis| share_on(axis, coordinates[axis][index]));
            on_faces.product::<f64>().min(if on_rim.get(index) == Some(&true) { 0.5 } else { 1.0 })
        };
        // Where the edge is not known, it is not known on the box's faces either.
        let cells = sites.firsts().map(|index| if any_shape { 1.0 } else { share(index) }).sum();
        let unstructured = places > LATTICE_GAPS * sites.firsts().len() as f64;
        let weights = sites.weights(problem, whole);
        // In a unit box, a point of weight w has the spacing w^(1/d).
        let (volume, power) = (weights.iter().sum::<f64>(), 1.0 - 2.0 / domain.len() as f64);
        let least = f64::EPSILON.sqrt() * volume / weights.len() as f64;
        let counted = weights.iter().filter(|&&weight| weight > least);
        let stiffness = counted.map(|weight| (weight / volume).powf(power)).sum();
        Self { weights, lattice: None, cells, stiffness, unstructured }
    }

    /// The cells a side of a grid of ours that is as fine, where the points fill this `volume`.
    pub fn cells_a_side(&self, problem: &Problem, volume: f64) -> f64 {
        let Some(lattice) = &self.lattice else {
            return (self.cells * problem.volume() / volume)
                .powf(1.0 / problem.dimensions() as f64);
        };
        // A lattice is as fine as its coarsest axis, so refining the others alone counts for nothing.
        let sides = || problem.domain.iter().map(|[start, end]| end - start);
        let widest = sides().zip(lattice).map(|(side, cells)| side / cells).fold(0.0, f64::max);
        sides().fold(0.0, f64::max) / widest
    }
}

fn lattice_weights(axes: &[Axis], coordinates: &[Vec<f64>], places: usize) -> Vec<f64> {
    let count = coordinates[0].len();
    let (mut weights, mut place_of) = (vec![1.0; count], vec![0; count]);
    for (axis, positions) in axes.iter().zip(coordinates) {
        let mut index = 0;
        for ((&position, weight), place) in positions.iter().zip(&mut weights).zip(&mut place_of) {
            index = axis.index(position, index);
            *weight *= axis.widths[index];
            *place = *place * axis.positions.len() + index;
        }
    }
    let mut sharing = vec![0_u32; places];
    place_of.iter().for_each(|&place| sharing[place] += 1);
    for (weight, &place) in weights.iter_mut().zip(&place_of) {
        *weight /= f64::from(sharing[place]);
    }
    weights
}

/// The distinct positions on one axis, each with the length that is nearest to it.
struct Axis {
    positions: Vec<f64>,
    widths: Vec<f64>,
}

impl Axis {
    fn new([start, end]: [f64; 2], all: &[f64]) -> Self {
        let mut positions = all.to_vec();
        positions.dedup();
        // A lattice in order repeats its first row, and sorting the copies would be wasted.
        let period = positions.iter().skip(1).position(|&other| other == positions[0]);
        if let Some(period) = period.map(|index| index + 1)
            && positions[period..] == positions[..positions.len() - period]
        {
            positions.truncate(period);
        }
        positions.sort_by(f64::total_cmp);
        // Mesh generators reach one grid line by several roundings.
        let apart = 16.0 * f64::EPSILON * start.abs().max(end.abs());
        positions.dedup_by(|later, earlier| *later - *earlier <= apart);
        let middles = positions.windows(2).map(|pair| 0.5 * (pair[0] + pair[1]));
        let bounds: Vec<f64> = [start].into_iter().chain(middles).chain([end]).collect();
        Self { widths: bounds.windows(2).map(|pair| pair[1] - pair[0]).collect(), positions }
    }

    /// The place of a position. It is usually `before`, or the next.
    fn index(&self, position: f64, before: usize) -> usize {
        let guess =
            (before..before + 2).find(|&index| self.positions.get(index) == Some(&position));
        guess.unwrap_or_else(|| self.positions.partition_point(|&other| other <= position) - 1)
    }

    fn stiffness(&self) -> f64 {
        let inner = self.widths.iter().skip(1).rev().skip(1);
        self.widths.iter().sum::<f64>() * inner.map(|width| width.recip()).sum::<f64>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::Layer;

    fn spacing(problem: &Problem, coordinates: &[Vec<f64>]) -> Spacing {
        let points = Points { coordinates: coordinates.to_vec(), rounding: 0.0, h: 0.01 };
        Spacing::new(problem, &points, &[], false)
    }

    fn unit_box(dimensions: usize) -> Problem {
        Problem::new(&vec![[0.0, 1.0]; dimensions], Layer::new(1.0))
    }

    #[test]
    fn graded_points_get_the_trapezoid_rule_and_twins_share() {
        let spacing = spacing(&unit_box(1), &[vec![1.0, 0.25, 0.0, 0.25, 0.5]]);
        assert_eq!(spacing.weights, [0.25, 0.125, 0.125, 0.125, 0.375]);
        assert_eq!(spacing.stiffness, 1.0 / 0.25 + 1.0 / 0.375);
        assert_eq!(spacing.lattice, Some(vec![3.0]));
    }

    #[test]
    fn scattered_points_that_crowd_one_corner_still_integrate() {
        let mut rng = fastrand::Rng::with_seed(1);
        let coordinates = [(); 2].map(|()| (0..20_000).map(|_| rng.f64().powi(2)).collect());
        let Spacing { weights, unstructured, .. } = spacing(&unit_box(2), &coordinates);
        let [x, y] = &coordinates;
        let integral: f64 = (0..x.len()).map(|at| weights[at] * x[at] * y[at] * y[at]).sum();
        assert!(unstructured && (integral - 1.0 / 6.0).abs() < 1e-3, "{integral}");
    }
}
