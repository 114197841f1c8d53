//! What somebody else's solver gave for one grid, and its error.

use std::fmt::Display;

use super::Measured;
use crate::solver::mesh::Ticks;
use crate::solver::{Manufactured, Norms};

/// Points must fall in every box of this many cells a side, so that no region goes unchecked.
const COVERED_WITHIN: usize = 8;

/// The output of the caller's solver for one grid.
///
/// A `Vec<f64>` converts into the values at the nodes, with x varying fastest. A `Result` converts
/// too, and its error makes the study fail.
#[derive(Clone, Debug)]
pub struct Computed {
    layout: Layout,
    values: Vec<f64>,
    /// The significant digits of the coordinates and of the values, if they went through text.
    digits: Option<[u32; 2]>,
}

#[derive(Clone, Debug)]
enum Layout {
    Nodes,
    CellCentres,
    Points(Vec<Vec<f64>>),
    Failed(String),
}

/// An output beside the exact u.
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) struct Compared {
    pub measured: Measured,
    /// By axis, then by point.
    pub coordinates: Vec<Vec<f64>>,
    pub values: Vec<f64>,
    pub errors: Vec<f64>,
}

impl From<Vec<f64>> for Computed {
    fn from(values: Vec<f64>) -> Self {
        Self { layout: Layout::Nodes, values, digits: None }
    }
}

impl<T: Into<Self>, E: Display> From<Result<T, E>> for Computed {
    fn from(result: Result<T, E>) -> Self {
        result.map_or_else(|error| Self::failed(error.to_string()), Into::into)
    }
}

impl Computed {
    /// Values at the centres of the cells, with x varying fastest.
    pub fn at_cell_centres(values: Vec<f64>) -> Self {
        Self { layout: Layout::CellCentres, values, digits: None }
    }

    /// Values at the solver's own points, with a list of coordinates for each axis.
    /// Of two points at the same place on an interface, the first is the left one.
    pub fn at_points(coordinates: Vec<Vec<f64>>, values: Vec<f64>) -> Self {
        Self { layout: Layout::Points(coordinates), values, digits: None }
    }

    fn failed(cause: String) -> Self {
        Self { layout: Layout::Failed(cause), values: Vec::new(), digits: None }
    }

    #[cfg(feature = "cli")]
    pub(crate) fn printed_with(self, coordinate_digits: u32, value_digits: u32) -> Self {
        Self { digits: Some([coordinate_digits, value_digits]), ..self }
    }

    /// The error, or what is wrong with the output.
    pub(crate) fn compare(
        self,
        manufactured: &Manufactured,
        cells: &[usize],
    ) -> Result<Compared, String> {
        let problem = &manufactured.problem;
        let ticks: Vec<Ticks> = problem
            .domain
            .iter()
            .zip(cells)
            .map(|(&domain, &cells)| Ticks::new(domain, cells))
            .collect();
        let mut coordinates = match self.layout {
            Layout::Failed(message) => return Err(message),
            Layout::Nodes => tensor(ticks.iter().map(Ticks::all).collect()),
            Layout::CellCentres => tensor(
                ticks
                    .iter()
                    .map(|ticks| {
                        (0..ticks.cells).map(|cell| ticks.at(cell) + 0.5 * ticks.h).collect()
                    })
                    .collect(),
            ),
            Layout::Points(coordinates) => coordinates,
        };
        let count = self.values.len();
        if coordinates.len() != ticks.len() {
            return Err(format!(
                "it gave {} coordinates for a {}D problem",
                coordinates.len(),
                ticks.len()
            ));
        }
        if let Some(axis) = coordinates.iter().find(|axis| axis.len() != count) {
            return Err(format!("it gave {count} values for {} points", axis.len()));
        }
        // Short numbers such as 0.25 are exact, not rounded to two digits.
        let [coordinate_rounding, value_rounding] = self.digits.unwrap_or([17; 2]).map(|digits| {
            if digits < 5 { 0.0 } else { 0.5 * 10f64.powi(1 - digits.min(17) as i32) }
        });
        let mut slack = 0.0;
        for (axis, (positions, ticks)) in coordinates.iter_mut().zip(&ticks).enumerate() {
            let tolerance = settle(positions, ticks, coordinate_rounding).map_err(|position| {
                format!(
                    "it gave the point {} = {position}, outside [{}, {}]",
                    ["x", "y", "z"][axis],
                    ticks.start,
                    ticks.end
                )
            })?;
            slack = if axis == problem.normal { tolerance } else { slack };
        }
        let point = |index: usize| -> [f64; 3] {
            std::array::from_fn(|axis| {
                coordinates.get(axis).map_or(0.0, |positions| positions[index])
            })
        };
        if let Some(index) = self.values.iter().position(|value| !value.is_finite()) {
            return Err(format!(
                "it gave u = {} at {}",
                self.values[index],
                problem.describe(point(index))
            ));
        }
        if let Some(gap) = uncovered(&coordinates, &ticks) {
            return Err(format!(
                "it gave no point near {}, so its output does not cover the grid",
                problem.describe(gap)
            ));
        }
        let errors = errors(manufactured, &coordinates, &self.values, slack)?;
        if errors.iter().any(|error| !error.is_finite()) {
            return Err("it gave values that are too large to compare".into());
        }
        let printed = self
            .digits
            .filter(|_| value_rounding > 1e-14)
            .map(|[_, digits]| (digits, value_rounding));
        let measured = Measured {
            norms: Norms::of(&errors, problem.volume() / count as f64),
            printed,
            ..Measured::default()
        };
        Ok(Compared { measured, coordinates, values: self.values, errors })
    }
}

/// Every combination of the positions, with the first axis varying fastest.
fn tensor(axes: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    let count: usize = axes.iter().map(Vec::len).product();
    let mut stride = 1;
    let spread = |positions: &Vec<f64>| {
        let all = (0..count).map(|index| positions[index / stride % positions.len()]).collect();
        stride *= positions.len();
        all
    };
    axes.iter().map(spread).collect()
}

/// Undoes the rounding of coordinates that are all nodes or cell centres, and gives how far a
/// coordinate may be off. The error is a position outside the domain.
fn settle(positions: &mut [f64], ticks: &Ticks, rounding: f64) -> Result<f64, f64> {
    let size = ticks.start.abs().max(ticks.end.abs());
    // A solver that adds h again and again drifts by up to N ε.
    let tolerance =
        (size * (2.0 * rounding + (8 + ticks.cells) as f64 * f64::EPSILON)).min(0.1 * ticks.h);
    let halves = Ticks::new([ticks.start, ticks.end], 2 * ticks.cells);
    let nearest = |position: f64| {
        halves.at((((position - halves.start) / halves.h).round() as usize).min(halves.cells))
    };
    let regular = rounding > 1e-14
        && positions.iter().all(|&position| (position - nearest(position)).abs() <= tolerance);
    for position in positions {
        if !(ticks.start - tolerance..=ticks.end + tolerance).contains(position) {
            return Err(*position);
        }
        *position =
            if regular { nearest(*position) } else { position.clamp(ticks.start, ticks.end) };
    }
    Ok(if regular { 8.0 * f64::EPSILON * size } else { tolerance })
}

/// The middle of a box of cells that holds no point off the boundary, where u may simply be given.
fn uncovered(coordinates: &[Vec<f64>], ticks: &[Ticks]) -> Option<[f64; 3]> {
    let boxes: Vec<Ticks> = ticks
        .iter()
        .map(|ticks| Ticks::new([ticks.start, ticks.end], (ticks.cells / COVERED_WITHIN).max(1)))
        .collect();
    let mut covered = vec![false; boxes.iter().map(|boxes| boxes.cells).product()];
    for index in 0..coordinates[0].len() {
        let place =
            coordinates.iter().zip(&boxes).rev().try_fold(0, |place, (positions, boxes)| {
                (boxes.start < positions[index] && positions[index] < boxes.end)
                    .then(|| place * boxes.cells + boxes.locate(positions[index]).0)
            });
        if let Some(place) = place {
            covered[place] = true;
        }
    }
    let mut place = covered.iter().position(|covered| !covered)?;
    Some(std::array::from_fn(|axis| {
        boxes.get(axis).map_or(0.0, |boxes| {
            let middle = boxes.at(place % boxes.cells) + 0.5 * boxes.h;
            place /= boxes.cells;
            middle
        })
    }))
}

/// Computed less exact u. A point within `slack` of an interface is on it.
fn errors(
    manufactured: &Manufactured,
    coordinates: &[Vec<f64>],
    values: &[f64],
    slack: f64,
) -> Result<Vec<f64>, String> {
    let problem = &manufactured.problem;
    let mut by_layer = vec![Vec::new(); problem.layers.len()];
    let mut on_interfaces = std::collections::BTreeMap::<(usize, [u64; 3]), Vec<usize>>::new();
    for (index, &position) in coordinates[problem.normal].iter().enumerate() {
        let layer = problem.layer_at(position - slack);
        if problem.interfaces.get(layer).is_some_and(|interface| interface.at <= position + slack) {
            let along = |axis: usize| {
                coordinates
                    .get(axis)
                    .filter(|_| axis != problem.normal)
                    .map_or(0.0, |positions| positions[index] + 0.0)
            };
            on_interfaces
                .entry((layer, [0, 1, 2].map(|axis| along(axis).to_bits())))
                .or_default()
                .push(index);
        } else {
            by_layer[layer].push(index);
        }
    }
    let mut errors = values.to_vec();
    for (layer, indices) in by_layer
        .iter()
        .enumerate()
        .flat_map(|(layer, indices)| indices.chunks(2048).map(move |chunk| (layer, chunk)))
    {
        let [x, y, z] = [0, 1, 2].map(|axis| {
            coordinates.get(axis).map_or(vec![0.0], |positions| {
                indices.iter().map(|&index| positions[index]).collect()
            })
        });
        let mut exact = vec![0.0; indices.len()];
        manufactured.sample(layer, [&x, &y, &z], &mut exact).map_err(|error| error.to_string())?;
        indices.iter().zip(exact).for_each(|(&index, exact)| errors[index] -= exact);
    }
    for ((layer, along), indices) in on_interfaces {
        let mut point = along.map(f64::from_bits);
        point[problem.normal] = problem.interfaces[layer].at;
        let [left, right] = [layer, layer + 1].map(|side| manufactured.exact[side].at(point));
        if let [first, second] = indices[..] {
            errors[first] -= left;
            errors[second] -= right;
        } else {
            // Solvers differ on which side owns a point on the interface, and either is right.
            for index in indices {
                errors[index] -= if (values[index] - left).abs() <= (values[index] - right).abs() {
                    left
                } else {
                    right
                };
            }
        }
    }
    Ok(errors)
}
