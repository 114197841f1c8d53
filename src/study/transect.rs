//! Straight lines through each layer, along which a problem is surveyed before it is solved.

use crate::solver::{Field, Problem};

/// Steps of this size never fall into a rhythm with a formula.
const GOLDEN: f64 = 0.618_033_988_749_894_9;

/// A segment parallel to an axis, inside one layer.
pub(super) struct Transect {
    pub layer: usize,
    pub axis: usize,
    pub bounds: [f64; 2],
    base: [f64; 3],
}

impl Transect {
    /// One for each layer in 1D, and a few for each layer and axis otherwise.
    pub fn all(problem: &Problem) -> Vec<Self> {
        let dimensions = problem.dimensions();
        let mut transects = Vec::new();
        for layer in 0..problem.layers.len() {
            let bounds = |axis: usize| match axis == problem.normal {
                true => problem.bounds(layer),
                false => problem.domain.get(axis).copied().unwrap_or_default(),
            };
            for (axis, line) in (0..dimensions)
                .flat_map(|axis| (0..4 * dimensions - 3).map(move |line| (axis, line)))
            {
                let base = std::array::from_fn(|other| {
                    let [start, end] = bounds(other);
                    start
                        + (end - start)
                            * (0.45 + line as f64 * GOLDEN.powi(other as i32 + 1).sqrt()).fract()
                });
                transects.push(Self { layer, axis, bounds: bounds(axis), base });
            }
        }
        transects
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
        field.fill(crate::solver::sample::along(self.axis, &moved, &self.base), &mut values);
        values
    }
}

/// The largest finite magnitude. The solver reports the values that are not finite.
pub(super) fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).filter(|value| value.is_finite()).fold(0.0, f64::max)
}
