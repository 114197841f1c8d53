//! Restarted GMRES, preconditioned from the left and stopped on an estimate of the error.
//!
//! A cycle applied to the residual is close to the error itself, in every layer. The residual's own
//! size would speak only for the layer with the largest β.

use super::lattice::{Lattice, add_scaled, dot};
use crate::solver::SolveError;
use crate::solver::largest;
use crate::solver::solution::Convergence;

const MOST_ITERATIONS: usize = 500;

/// No error below this part of the largest u is asked for.
const ROUND_OFF: f64 = 4.0 * f64::EPSILON;

/// The steps between restarts. Each takes 8 bytes a node.
pub(crate) fn restart_length(dimensions: usize) -> usize {
    if dimensions == 2 { 23 } else { 14 }
}

pub(crate) trait System {
    /// The cycle applied to what `values` leave of `sources`, or of none.
    fn correction(&mut self, sources: Option<&[f64]>, values: &[f64], correction: &mut [f64]);

    /// The least and the greatest u that the sum of these vectors stands for.
    fn extremes(&self, vectors: &[&[f64]]) -> [f64; 2];
}

/// Errors as parts of the range of u.
#[derive(Clone, Copy)]
pub(crate) struct Goal {
    pub wanted: f64,
    /// What will do if rounding stops the iteration sooner.
    pub enough: f64,
    /// Whether a region may be tied so weakly that the errors within it move its level.
    pub floats: bool,
}

/// Keeps its vectors from one solve to the next.
pub(crate) struct Gmres {
    lattice: Lattice,
    /// Orthogonal, but not of length 1.
    basis: Vec<Vec<f64>>,
    iterations: usize,
}

impl Gmres {
    pub fn new(lattice: Lattice) -> Self {
        Self { lattice, basis: vec![lattice.zeros()], iterations: 0 }
    }

    /// Improves `values`, whose rim stays as it is.
    pub fn solve(
        &mut self,
        system: &mut impl System,
        sources: &[f64],
        values: &mut [f64],
        goal: Goal,
    ) -> Result<Convergence, SolveError> {
        let magnitude = |[low, high]: [f64; 2]| largest(&[low, high]);
        // The change made by the last pass, if that reached its aim.
        let mut last_change = f64::INFINITY;
        self.iterations = 0;
        loop {
            system.correction(Some(sources), values, &mut self.basis[0]);
            let [low, high] = system.extremes(&[values, &self.basis[0]]);
            let size = magnitude([low, high]);
            // The correction may fall somewhat short of the error.
            let mut error = 2.0 * magnitude(system.extremes(&[&self.basis[0]]));
            if !(error + size).is_finite() {
                return Err(SolveError::Overflow);
            }
            let allowed = (goal.wanted * (high - low)).max(ROUND_OFF * size).max(1e-300);
            // A restart loses what was learnt of the slow modes, which is not worth a near miss.
            let settled = error <= if self.iterations == 0 { allowed } else { 4.0 * allowed };
            if !settled && self.iterations < MOST_ITERATIONS {
                let reached = self.pass(system, 0.5 * allowed / error, values);
                // One cycle mistakes the rounding of u in an inclusion of high β for an error in
                // its level. A whole pass does not, so judge by what that changes.
                let change = magnitude(system.extremes(&[&self.basis[0]]));
                if !reached || (change > 4.0 * allowed && change <= 0.5 * last_change) {
                    last_change = if reached { change } else { f64::INFINITY };
                    continue;
                }
                error = change.max(allowed);
            }
            let iterations = self.iterations;
            if error > (4.0 * allowed).max(goal.enough.max(64.0 * ROUND_OFF) * size) {
                return Err(SolveError::NotConverged { iterations, error: error / size });
            }
            if goal.floats {
                if !settled {
                    system.correction(Some(sources), values, &mut self.basis[0]);
                }
                error = error.max(2.0 * magnitude(self.next_correction(system)));
            }
            return Ok(Convergence { iterations, error });
        }
    }

    /// The extremes of the correction that would follow the one in the first vector. Only that shows
    /// the error in such a level. The iteration need not remove it: the scheme's own error there is
    /// magnified as much.
    fn next_correction(&mut self, system: &mut impl System) -> [f64; 2] {
        if self.basis.len() == 1 {
            self.basis.push(self.lattice.zeros());
        }
        let (first, rest) = self.basis.split_at_mut(1);
        system.correction(None, &first[0], &mut rest[0]);
        system.extremes(&[&first[0], &rest[0]])
    }

    /// Steps until the correction in the first vector has shrunk by `reduction`, and says whether
    /// it has. Adds the change to `values`, and leaves it in the first vector.
    fn pass(&mut self, system: &mut impl System, reduction: f64, values: &mut [f64]) -> bool {
        let lattice = self.lattice;
        let peak = largest(&lattice.update(&mut self.basis[0], |_, first| largest(first)));
        let squares = lattice.update(
            &mut self.basis[0],
            #[inline(always)]
            |_, first| {
                first.iter_mut().for_each(|value| *value /= peak);
                dot(first, first)
            },
        );
        let mut lengths = vec![squares.iter().sum::<f64>().sqrt()];
        let mut least = LeastSquares::new(lengths[0]);
        let mut reached = false;
        while !reached
            && lengths.len() <= restart_length(lattice.dimensions)
            && self.iterations < MOST_ITERATIONS
        {
            let (column, peakedness) = self.extend(system, &mut lengths);
            reached = least.add(column) * peakedness <= reduction;
            self.iterations += 1;
        }

        let factors: Vec<f64> =
            least.solve().iter().zip(&lengths).map(|(y, length)| peak * (y / length)).collect();
        let (change, rest) = self.basis.split_at_mut(1);
        lattice.update(
            &mut change[0],
            #[inline(always)]
            |first, change| {
                change.iter_mut().for_each(|value| *value *= factors[0]);
                for (vector, &factor) in rest.iter().zip(&factors[1..]) {
                    add_scaled(change, factor, &vector[first..]);
                }
            },
        );
        lattice.update(values, |first, values| add_scaled(values, 1.0, &change[0][first..]));
        reached
    }

    /// Adds a vector to the basis. Gives the column of the Hessenberg matrix, and the new vector's
    /// largest entry over its length.
    fn extend(&mut self, system: &mut impl System, lengths: &mut Vec<f64>) -> (Vec<f64>, f64) {
        let (lattice, count) = (self.lattice, lengths.len());
        if self.basis.len() == count {
            self.basis.push(lattice.zeros());
        }
        let (basis, rest) = self.basis.split_at_mut(count);
        let (last, next) = (&basis[count - 1], &mut rest[0]);
        system.correction(None, last, next);
        // That is nearly −last. With `last` added back, little cancels in what follows.
        let (mut column, mut restored) = (vec![0.0; count], 1.0);
        loop {
            let parts = lattice.update(
                next,
                #[inline(always)]
                |first, next| {
                    add_scaled(next, restored, &last[first..]);
                    let mut dots = Vec::with_capacity(count);
                    for vector in &*basis {
                        dots.push(dot(next, &vector[first..]));
                    }
                    dots
                },
            );
            let along: Vec<f64> = (0..count)
                .map(|k| parts.iter().map(|dots| dots[k]).sum::<f64>() / lengths[k])
                .collect();
            let parts = lattice.update(
                next,
                #[inline(always)]
                |first, next| {
                    for k in 0..count {
                        add_scaled(next, -along[k] / lengths[k], &basis[k][first..]);
                    }
                    (dot(next, next), largest(next))
                },
            );
            let length = parts.iter().map(|part| part.0).sum::<f64>().sqrt();
            add_scaled(&mut column, -1.0 / lengths[count - 1], &along);
            // Once more, if so much cancelled that what is left is not orthogonal.
            if restored == 1.0 && largest(&along) > 30.0 * length {
                restored = 0.0;
                continue;
            }
            column[count - 1] += 1.0;
            column.push(-length / lengths[count - 1]);
            lengths.push(length);
            let peak = parts.iter().map(|part| part.1).fold(0.0, f64::max);
            return (column, if length > 0.0 { peak / length } else { 0.0 });
        }
    }
}

/// The small problem `min |start e₁ − H y|`, kept triangular by Givens rotations.
struct LeastSquares {
    columns: Vec<Vec<f64>>,
    rotations: Vec<(f64, f64)>,
    right: Vec<f64>,
}

impl LeastSquares {
    fn new(start: f64) -> Self {
        Self { columns: Vec::new(), rotations: Vec::new(), right: vec![start] }
    }

    /// Takes the next column of H, and gives the minimum.
    fn add(&mut self, mut column: Vec<f64>) -> f64 {
        let rotate = |(cos, sin): (f64, f64), pair: &mut [f64]| {
            (pair[0], pair[1]) = (cos * pair[0] + sin * pair[1], cos * pair[1] - sin * pair[0]);
        };
        let last = self.columns.len();
        for (row, &rotation) in self.rotations.iter().enumerate() {
            rotate(rotation, &mut column[row..]);
        }
        let length = column[last].hypot(column[last + 1]);
        let rotation = (column[last] / length, column[last + 1] / length);
        self.right.push(0.0);
        rotate(rotation, &mut column[last..]);
        rotate(rotation, &mut self.right[last..]);
        self.rotations.push(rotation);
        self.columns.push(column);
        self.right[last + 1].abs()
    }

    fn solve(mut self) -> Vec<f64> {
        self.right.pop();
        for (row, column) in self.columns.iter().enumerate().rev() {
            let y = self.right[row] / column[row];
            add_scaled(&mut self.right[..row], -y, column);
            self.right[row] = y;
        }
        self.right
    }
}
