//! The error of a solution on our grid, against the exact u.

use std::ops::Range;

use rayon::prelude::*;

use super::mesh::Run;
use super::sample::{along, fill_checked};
use super::{Manufactured, Solution, SolveError, vectorised};

/// Nodes compared at a time, so that they stay in cache.
const STRETCH: usize = 2048;

/// The size of an error.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Norms {
    /// The largest error at a node.
    pub max: f64,
    /// The square root of the integral of the squared error, by the trapezoid rule.
    pub l2: f64,
}

impl Norms {
    /// The norms of finite errors that each stand for the volume `weight`.
    #[inline(always)]
    pub(crate) fn of(errors: &[f64], weight: f64) -> Self {
        let max = super::largest(errors);
        // Squares of the errors themselves could underflow.
        let scale = max.max(f64::MIN_POSITIVE).recip();
        let square = |error: &f64| (error * scale) * (error * scale);
        let (groups, rest) = errors.as_chunks::<8>();
        let mut sums = [0.0; 8];
        for group in groups {
            sums.iter_mut().zip(group).for_each(|(sum, error)| *sum += square(error));
        }
        let sum = sums.iter().sum::<f64>() + rest.iter().map(square).sum::<f64>();
        Self { max, l2: (sum * weight).sqrt() / scale }
    }

    fn join(self, other: Self) -> Self {
        Self { max: self.max.max(other.max), l2: self.l2.hypot(other.l2) }
    }
}

impl Manufactured {
    /// The error of a solution of this problem, over the grid's nodes. In time, it is that at the end.
    pub fn error(&self, solution: &Solution) -> Result<Norms, SolveError> {
        let layered_alike = (0..self.exact.len()).map(|layer| self.problem.bounds(layer));
        let theirs = &solution.problem;
        if *theirs.domain != *self.problem.domain
            || theirs.normal != self.problem.normal
            || theirs.is_curved() != self.problem.is_curved()
            || !layered_alike.eq((0..theirs.layers.len()).map(|layer| theirs.bounds(layer)))
        {
            return Err(SolveError::Invalid(
                "the solution belongs to a problem with other layers".into(),
            ));
        }
        let at_end = self.at_end();
        let comparison = Comparison::new(&at_end, solution);
        let pieces = comparison.stretches.len() * (solution.values.len() / (solution.cells[0] + 1));
        let compare = |buffers: &mut [Vec<f64>; 2], piece| {
            vectorised(
                #[inline(always)]
                || comparison.piece(piece, buffers),
            )
        };
        let buffers = || [(); 2].map(|()| vec![0.0; STRETCH.min(solution.cells[0] + 1)]);
        let parts: Result<Vec<Norms>, SolveError> = if solution.values.len() < super::PARALLEL_FROM
        {
            let mut buffers = buffers();
            (0..pieces).map(|piece| compare(&mut buffers, piece)).collect()
        } else {
            (0..pieces).into_par_iter().map_init(buffers, compare).collect()
        };
        // Joined in order, so that the threads leave no mark on the rounding.
        let norms = parts?.into_iter().fold(Norms::default(), Norms::join);
        if norms.max.is_finite() && norms.l2.is_finite() {
            Ok(norms)
        } else {
            Err(SolveError::Overflow)
        }
    }

    /// Fills `values` with the exact u along x, in whichever layer each point lies.
    fn sample_row(
        &self,
        xs: &[f64],
        base: &[f64; 3],
        values: &mut [f64],
    ) -> Result<(), SolveError> {
        let mut start = 0;
        for stretch in self.problem.layers_of(along(0, xs, base), xs.len()).chunk_by(usize::eq) {
            let nodes = start..start + stretch.len();
            start = nodes.end;
            self.sample(stretch[0], along(0, &xs[nodes.clone()], base), &mut values[nodes])?;
        }
        Ok(())
    }

    /// Fills `values` with a layer's exact u.
    pub(crate) fn sample(
        &self,
        layer: usize,
        points: [&[f64]; 3],
        values: &mut [f64],
    ) -> Result<(), SolveError> {
        fill_checked(&self.exact[layer], points, values, f64::MIN).map_err(|(point, value)| {
            SolveError::Invalid(format!(
                "the exact u in layer {} is {value} at {}",
                layer + 1,
                self.problem.describe(point)
            ))
        })
    }
}

/// A solution's rows along x, cut into pieces. Between flat interfaces, each lies in one layer.
struct Comparison<'a> {
    manufactured: &'a Manufactured,
    solution: &'a Solution,
    /// The indices along x of each piece of a row, with its run if x crosses the layers.
    stretches: Vec<(Range<usize>, Option<&'a Run>)>,
    /// The nodes on the axes that are not read off the mesh.
    nodes: [Vec<f64>; 3],
}

impl<'a> Comparison<'a> {
    fn new(manufactured: &'a Manufactured, solution: &'a Solution) -> Self {
        let crosses = solution.problem.normal == 0 && !solution.problem.is_curved();
        let whole = match crosses {
            true => solution.mesh.runs.iter().map(|run| (run.grid_nodes(), Some(run))).collect(),
            false => vec![(0..solution.cells[0] + 1, None)],
        };
        let cut = |(range, run): (Range<usize>, _)| {
            range
                .clone()
                .step_by(STRETCH)
                .map(move |start| (start..range.end.min(start + STRETCH), run))
        };
        let nodes = [0, 1, 2]
            .map(|axis| if axis == 0 && crosses { Vec::new() } else { solution.positions(axis) });
        Self { manufactured, solution, stretches: whole.into_iter().flat_map(cut).collect(), nodes }
    }

    #[inline(always)]
    fn piece(
        &self,
        piece: usize,
        [positions, errors]: &mut [Vec<f64>; 2],
    ) -> Result<Norms, SolveError> {
        let Solution { mesh, cells, values, problem, .. } = self.solution;
        let (row, (range, run)) =
            (piece / self.stretches.len(), &self.stretches[piece % self.stretches.len()]);
        let index = [0, row % self.nodes[1].len(), row / self.nodes[1].len()];
        let (positions, errors) = (&mut positions[..range.len()], &mut errors[..range.len()]);
        let layer = if let Some(run) = run {
            mesh.positions(run, range.start - run.first, positions);
            Some(run.layer)
        } else {
            positions.copy_from_slice(&self.nodes[0][range.clone()]);
            (!problem.is_curved()).then(|| mesh.run_of(index[problem.normal]).layer)
        };
        let base = [0.0, self.nodes[1][index[1]], self.nodes[2][index[2]]];
        match layer {
            Some(layer) => self.manufactured.sample(layer, along(0, positions, &base), errors)?,
            None => self.manufactured.sample_row(positions, &base, errors)?,
        }
        let computed = &values[row * (cells[0] + 1)..][range.clone()];
        errors.iter_mut().zip(computed).for_each(|(exact, computed)| *exact = computed - *exact);

        let mut weight = 1.0;
        for (axis, &count) in cells.iter().enumerate() {
            let on_face = axis > 0 && (index[axis] == 0 || index[axis] == count);
            weight *= (problem.domain[axis][1] - problem.domain[axis][0]) / count as f64
                * if on_face { 0.5 } else { 1.0 };
        }
        let (first, rest) = errors.split_at(usize::from(range.start == 0));
        let (inner, last) = rest.split_at(rest.len() - usize::from(range.end > cells[0]));
        Ok(Norms::of(inner, weight)
            .join(Norms::of(first, 0.5 * weight))
            .join(Norms::of(last, 0.5 * weight)))
    }
}
