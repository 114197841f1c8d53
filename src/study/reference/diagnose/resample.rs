//! Carries an error from a solver's points to the nodes of a lattice.
//!
//! Each node fits a quadratic to the points of its own layer in the cells around it, so a jump stays
//! sharp and the noise of an irregular mesh averages out.

use super::lattice::Lattice;
use crate::solver::Problem;
use crate::study::measure::Compared;

/// Penalties on the terms of each degree. They settle a fit that has too few points, as at a face.
const RIDGE: [f64; 3] = [0.0, 1e-6, 1e-4];
/// A fit with a smaller pivot rests on the penalties, and not on the points.
const FIRM_PIVOT: f64 = 1e-3;

pub(super) struct Resampled {
    /// The error at each node, or 0 where no point is near.
    pub values: Vec<f64>,
    /// Whether enough points are near each node.
    pub firm: Vec<bool>,
    /// For each node, the integral of the square of what its fit misses at the nearest points.
    pub roughness: Vec<f64>,
}

/// The errors times `scale`. `layers` has the layer of each node.
pub(super) fn resample(
    problem: &Problem,
    lattice: &Lattice,
    layers: &[usize],
    output: &Compared,
    scale: f64,
) -> Resampled {
    let slices =
        [0, 1, 2].map(|axis| output.coordinates.get(axis).map_or(&[0.0][..], Vec::as_slice));
    let point_layers = problem.layers_of(slices, output.errors.len());
    let points = Points { lattice, layers, output, point_layers, scale };
    match problem.dimensions() {
        1 => points.fit::<3>(),
        2 => points.fit::<6>(),
        _ => points.fit::<10>(),
    }
}

struct Points<'a> {
    lattice: &'a Lattice,
    layers: &'a [usize],
    output: &'a Compared,
    point_layers: Vec<usize>,
    scale: f64,
}

impl Points<'_> {
    /// The corners of a point's cell that share its layer: each node, the point's offset from it in
    /// cells, and a weight that falls from 1 at the node to 0 a cell away.
    fn corners(&self, point: usize) -> impl Iterator<Item = (usize, [f64; 3], f64)> {
        let (mut cell, mut phase) = ([0; 3], [0.0; 3]);
        for (axis, ticks) in self.lattice.ticks.iter().enumerate() {
            (cell[axis], phase[axis]) = ticks.locate(self.output.coordinates[axis][point]);
        }
        (0..1_usize << self.lattice.ticks.len()).filter_map(move |corner| {
            let step = [0, 1, 2].map(|axis| (corner >> axis) & 1);
            let node = self.lattice.node([0, 1, 2].map(|axis| cell[axis] + step[axis]));
            let offset = [0, 1, 2].map(|axis| phase[axis] - step[axis] as f64);
            let weight: f64 = offset.iter().map(|part| 1.0 - part.abs()).product();
            (self.layers[node] == self.point_layers[point] && weight > 1e-9)
                .then_some((node, offset, weight))
        })
    }

    fn fit<const TERMS: usize>(&self) -> Resampled {
        let Compared { errors, weights, .. } = self.output;
        let mut sums = vec![([[0.0; TERMS]; TERMS], [0.0; TERMS]); self.lattice.node_count()];
        for (point, (error, volume)) in errors.iter().zip(weights).enumerate() {
            for (node, offset, weight) in self.corners(point) {
                let (terms, (matrix, right)) = (monomials::<TERMS>(offset), &mut sums[node]);
                for ((row, right), term) in matrix.iter_mut().zip(right).zip(terms) {
                    let weighted = weight * volume * term;
                    *right += weighted * (error * self.scale);
                    row.iter_mut().zip(terms).for_each(|(sum, other)| *sum += weighted * other);
                }
            }
        }
        let (fits, firm): (Vec<[f64; TERMS]>, Vec<bool>) =
            sums.into_iter().map(|(matrix, right)| solve(matrix, right)).unzip();

        let mut roughness = vec![0.0; fits.len()];
        for (point, (error, volume)) in errors.iter().zip(weights).enumerate() {
            let nearest = self.corners(point).max_by(|one, other| one.2.total_cmp(&other.2));
            if let Some((node, offset, _)) = nearest {
                let terms = monomials::<TERMS>(offset);
                let fitted: f64 = terms.iter().zip(&fits[node]).map(|(term, by)| term * by).sum();
                roughness[node] += volume * (error * self.scale - fitted).powi(2);
            }
        }
        Resampled { values: fits.iter().map(|fit| fit[0]).collect(), firm, roughness }
    }
}

/// The degree of each of the [`monomials`].
const DEGREES: [usize; 10] = [0, 1, 2, 1, 2, 2, 1, 2, 2, 2];

/// The first 3, 6 or 10 span the quadratics in 1D, 2D or 3D.
fn monomials<const TERMS: usize>([x, y, z]: [f64; 3]) -> [f64; TERMS] {
    let all = [1.0, x, x * x, y, x * y, y * y, z, x * z, y * z, z * z];
    std::array::from_fn(|term| all[term])
}

/// The coefficients that solve the normal equations, and whether the points settle them.
fn solve<const TERMS: usize>(
    mut matrix: [[f64; TERMS]; TERMS],
    mut right: [f64; TERMS],
) -> ([f64; TERMS], bool) {
    let total = matrix[0][0];
    if !total.is_normal() {
        return ([0.0; TERMS], false);
    }
    (0..TERMS).for_each(|term| matrix[term][term] += RIDGE[DEGREES[term]] * total);
    for pivot in 0..TERMS {
        let above = matrix[pivot];
        for row in pivot + 1..TERMS {
            let factor = matrix[row][pivot] / above[pivot];
            matrix[row].iter_mut().zip(above).for_each(|(entry, above)| *entry -= factor * above);
            right[row] -= factor * right[pivot];
        }
    }
    for row in (0..TERMS).rev() {
        let known: f64 = (row + 1..TERMS).map(|later| matrix[row][later] * right[later]).sum();
        right[row] = (right[row] - known) / matrix[row][row];
    }
    (right, (0..TERMS).all(|term| matrix[term][term] >= FIRM_PIVOT * total))
}
