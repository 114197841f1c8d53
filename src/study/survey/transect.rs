//! Straight lines through each layer, along which a problem is surveyed before it is solved.

use crate::solver::sample::along;
use crate::solver::{Field, Problem};
use crate::study::measure::region::inside;

/// Steps of this size never fall into a rhythm with a formula.
pub(super) const GOLDEN: f64 = 0.618_033_988_749_894_9;

/// The points on a line through the whole domain.
pub(crate) const SAMPLES: usize = 256;
/// Where interfaces are curved, or there is a rim: the lines tried for each one kept.
const LINES_TRIED: usize = 16;

/// A segment parallel to an axis, inside one layer.
pub(crate) struct Transect {
    pub layer: usize,
    pub axis: usize,
    pub bounds: [f64; 2],
    base: [f64; 3],
}

impl Transect {
    /// One for each layer in 1D, and a few for each layer and axis otherwise.
    pub fn all(problem: &Problem) -> Vec<Self> {
        let dimensions = problem.dimensions();
        let lines = 4 * dimensions - 3;
        if problem.is_curved() || !problem.domain.is_box() {
            return (0..dimensions).flat_map(|axis| Self::chords(problem, axis, lines)).collect();
        }
        let in_layer = |layer: usize| {
            let mut sides = problem.domain.to_vec();
            sides[problem.normal] = problem.bounds(layer);
            (0..dimensions * lines).map(move |index| {
                let (axis, base) = (index / lines, spread(&sides, index % lines));
                Self { layer, axis, bounds: sides[axis], base }
            })
        };
        (0..problem.layers.len()).flat_map(in_layer).collect()
    }

    /// The first `kept` stretches in each layer, of lines through the whole domain.
    fn chords(problem: &Problem, axis: usize, kept: usize) -> Vec<Self> {
        let (mut chords, mut found) = (Vec::new(), vec![0; problem.layers.len()]);
        for line in 0..LINES_TRIED * kept {
            let base = spread(&problem.domain, line);
            let whole = Self { layer: 0, axis, bounds: problem.domain[axis], base };
            let points = whole.points(SAMPLES, 0.0);
            let (line, count) = (along(axis, &points, &base), points.len());
            let layers: Vec<(usize, bool)> = problem
                .layers_of(line, count)
                .into_iter()
                .zip(inside(problem, line, count))
                .collect();
            let mut first = 0;
            for run in layers.chunk_by(PartialEq::eq) {
                let ((layer, is_inside), bounds) =
                    (run[0], [points[first], points[first + run.len() - 1]]);
                if is_inside && run.len() > 2 && found[layer] < kept {
                    found[layer] += 1;
                    chords.push(Self { layer, bounds, ..whole });
                }
                first += run.len();
            }
            if found.iter().all(|&count| count == kept) {
                break;
            }
        }
        chords
    }

    /// The point at this share of its length.
    pub fn point(&self, share: f64) -> [f64; 3] {
        let mut point = self.base;
        point[self.axis] = self.bounds[0] + share * self.width();
        point
    }

    pub fn width(&self) -> f64 {
        self.bounds[1] - self.bounds[0]
    }

    /// The transect's share of `total` points over the whole axis.
    pub fn share(&self, problem: &Problem, total: usize) -> usize {
        let [start, end] = problem.domain[self.axis];
        ((total as f64 * self.width() / (end - start)) as usize).max(8)
    }

    /// Ascending points with uneven gaps, from `margin` after the start to `margin` before the end.
    pub fn points(&self, count: usize, margin: f64) -> Vec<f64> {
        let jitter = |index: usize| {
            if index == 0 || index + 1 == count {
                0.0
            } else {
                0.5 * ((index as f64 * GOLDEN).fract() - 0.5)
            }
        };
        let span = self.width() - 2.0 * margin;
        (0..count)
            .map(|index| {
                self.bounds[0] + margin + span * (index as f64 + jitter(index)) / (count - 1) as f64
            })
            .collect()
    }

    /// A field's values at the points moved by `shift`.
    pub fn values(&self, field: &Field, points: &[f64], shift: f64) -> Vec<f64> {
        let moved: Vec<f64> = points
            .iter()
            .map(|point| (point + shift).clamp(self.bounds[0], self.bounds[1]))
            .collect();
        let mut values = vec![0.0; points.len()];
        field.fill(along(self.axis, &moved, &self.base), &mut values);
        values
    }
}

/// One of a sequence of points that fills a box evenly.
fn spread(sides: &[[f64; 2]], index: usize) -> [f64; 3] {
    std::array::from_fn(|axis| {
        let [start, end] = sides.get(axis).copied().unwrap_or_default();
        start + (end - start) * (0.45 + index as f64 * GOLDEN.powi(axis as i32 + 1).sqrt()).fract()
    })
}

/// The largest finite magnitude. The solver reports the values that are not finite.
pub(crate) fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).filter(|value| value.is_finite()).fold(0.0, f64::max)
}
