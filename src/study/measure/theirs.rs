//! Compares another solver's output with the exact u.

use super::computed::{Computed, Layout};
use super::gradient::{exact_derivative, flux_error, weighted_l2};
use super::measured::{Compared, Measured, Mesh};
use super::points::Points;
use super::precision::Precision;
use super::region::Footprint;
use super::sides::Sides;
use super::spacing::Spacing;
use crate::solver::{Manufactured, Problem};
use crate::study::survey::transect::largest;

/// A cell may hold this many of a solver's points along an axis, as a quadratic element does.
const POINTS_IN_A_CELL: f64 = 2.0;
/// A layer with less than this share of the points, such as a thin one beside a Dirichlet face, has
/// no steady error.
const WIDE_LAYER: f64 = 0.02;

impl Computed {
    /// The cells a side of a grid that has as many points.
    pub(crate) fn cells_by_count(&self, dimensions: usize) -> usize {
        let points = (self.values.len() as f64).powf(1.0 / dimensions as f64).round() as usize;
        points.saturating_sub(usize::from(!matches!(self.layout, Layout::CellCentres))).max(1)
    }

    /// The errors at the problem's end, or what is wrong with the output. The solver was asked for
    /// these `cells`. The domain has this `volume`, unless its shape is unknown.
    pub(super) fn compare(
        mut self,
        manufactured: &Manufactured,
        cells: &[usize],
        volume: Option<f64>,
    ) -> Result<Compared, String> {
        let manufactured = &*manufactured.at_end();
        let (problem, digits) = (&manufactured.problem, self.digits);
        let coordinate_precision = match &self.layout {
            Layout::Points(axes) => (axes.iter())
                .map(|axis| Precision::of(axis, digits.map(|digits| digits[0])))
                .min_by(|one, other| one.rounding().total_cmp(&other.rounding()))
                .unwrap_or_default(),
            _ => Precision::Double,
        };
        let is_listed = matches!(self.layout, Layout::Points(_));
        let layout = std::mem::replace(&mut self.layout, Layout::Nodes);
        let coordinates = layout.coordinates(problem, cells, self.values.len())?;
        let mut points = Points::new(problem, cells, coordinates, coordinate_precision.rounding())?;
        let [start, end] = problem.domain[problem.normal];
        if is_listed {
            points.h = (end - start) / self.cells_by_count(cells.len()) as f64;
        }
        let on_rim = self.keep_to_the_domain(problem, &mut points)?;
        let Self { values, gradient, weights, .. } = self;

        let spacing = Spacing::new(problem, &points, &on_rim, volume.is_none());
        let covered = volume.is_none().then(|| spacing.weights.iter().sum::<f64>());
        let volume = volume
            .or(covered)
            .filter(|volume| volume.is_normal())
            .ok_or("it gave too few points")?;
        let mesh = Mesh { points: points.len(), cells: spacing.cells_a_side(problem, volume) };
        let is_our_grid = spacing.lattice.as_ref().is_some_and(|lattice| {
            // A solver may add a point at each interface, leave out the ends, or write only some
            // of its lines across the layers.
            let leeway = 1.0 + problem.interfaces.len() as f64;
            let excess = |axis: usize| lattice[axis] - cells[axis] as f64;
            excess(problem.normal) >= -leeway && (0..cells.len()).all(|axis| excess(axis) <= leeway)
        });
        let h = (!is_our_grid).then_some((end - start) / mesh.cells);
        points.h = h.map_or((end - start) / cells[problem.normal] as f64, |h| POINTS_IN_A_CELL * h);
        let weights = scaled_to(weights.unwrap_or(spacing.weights), volume)?;

        let sides = Sides::new(problem, &points);
        let computed: Vec<&[f64]> =
            [&values].into_iter().chain(&gradient).map(|it| &it[..]).collect();
        let (layers, mut errors) = sides
            .errors(&points, &computed, |layer, part, points, exact| match part {
                0 => manufactured.sample(layer, points, exact),
                _ => exact_derivative(manufactured, layer, part - 1, points, exact),
            })
            .map_err(|error| error.to_string())?;
        let h1 = errors[1..].iter().map(|errors| weighted_l2(errors, &weights)).reduce(f64::hypot);
        let flux =
            h1.and_then(|_| flux_error(problem, &points, &sides, &layers, &computed, &errors));
        let errors = errors.swap_remove(0);
        let norms =
            [Some(largest(errors.iter().copied())), Some(weighted_l2(&errors, &weights)), h1, flux];
        if norms.iter().flatten().any(|norm| !norm.is_finite()) {
            return Err("it gave values that are too large to compare".into());
        }
        let measured = Measured {
            errors: norms,
            best_layer: best_layer(&layers, &errors, problem.layers.len()),
            size: largest(values.iter().copied()),
            precision: Precision::of(&values, digits.map(|digits| digits[1])),
            coordinate_precision: if points.rounding > 0.0 {
                coordinate_precision
            } else {
                Precision::Double
            },
            points_a_side: (values.len() as f64).powf(1.0 / cells.len() as f64),
            stiffness: spacing.stiffness,
            unstructured: spacing.unstructured,
            h,
            mesh: Some(mesh),
            covered,
            ..Measured::default()
        };
        let footprint = is_listed.then(|| Footprint::new(problem, &points, sides.in_layers()));
        let coordinates = points.coordinates;
        Ok(Compared { measured, coordinates, values, gradient, errors, weights, footprint })
    }

    /// Checks the columns, after dropping the points beyond the rim, which a solver on an unfitted
    /// mesh may fill with anything. Gives which of the rest are on the rim, if there is one.
    fn keep_to_the_domain(
        &mut self,
        problem: &Problem,
        points: &mut Points,
    ) -> Result<Vec<bool>, String> {
        let (given, needed, count) = (self.gradient.len(), problem.dimensions(), points.len());
        if given != 0 && given != needed {
            return Err(format!("it gave {given} derivatives for a {needed}D problem"));
        }
        let derivatives = ["du_dx", "du_dy", "du_dz"].into_iter().zip(&mut self.gradient);
        let weights = self.weights.iter_mut().map(|weights| ("weight", weights));
        let mut columns: Vec<_> =
            [("u", &mut self.values)].into_iter().chain(derivatives).chain(weights).collect();
        if let Some((name, column)) = columns.iter().find(|(_, column)| column.len() != count) {
            return Err(format!("it gave {} values of {name} for {count} points", column.len()));
        }
        let mut on_rim = Vec::new();
        if let Some(within) = &problem.domain.within {
            let distances = points.distances(|at, levels| within.fill(at, levels));
            let slack = points.slack_on_curves(problem);
            let is_kept = |distance: &&f64| distance.is_nan() || **distance <= slack;
            for column in columns.iter_mut().map(|it| &mut *it.1).chain(&mut points.coordinates) {
                let mut distances = distances.iter();
                column.retain(|_| distances.next().as_ref().is_some_and(is_kept));
            }
            on_rim.extend(distances.iter().filter(is_kept).map(|&distance| distance >= -slack));
        }
        if points.len() == 0 {
            return Err("it gave no point in the domain, so its output does not cover it".into());
        }
        for (name, column) in columns {
            let allowed = |value: &f64| value.is_finite() && (name != "weight" || *value >= 0.0);
            if let Some(index) = column.iter().position(|value| !allowed(value)) {
                let place = problem.describe(points.at(index));
                return Err(format!("it gave {name} = {} at {place}", column[index]));
            }
        }
        Ok(on_rim)
    }
}

fn best_layer(layers: &[usize], errors: &[f64], count: usize) -> Option<f64> {
    let mut found = vec![(0, 0.0_f64); count];
    for (&layer, error) in layers.iter().zip(errors) {
        found[layer] = (found[layer].0 + 1, found[layer].1.max(error.abs()));
    }
    let is_wide = |points: usize| points as f64 >= WIDE_LAYER * errors.len() as f64;
    found.retain(|&(points, _)| is_wide(points));
    found.iter().map(|&(_, error)| error).reduce(f64::min).filter(|_| found.len() > 1)
}

/// Weights count only in proportion. Taken as they are, a missing or a spare factor of h would move
/// the order.
fn scaled_to(mut weights: Vec<f64>, volume: f64) -> Result<Vec<f64>, String> {
    let total: f64 = weights.iter().sum();
    if !total.is_normal() {
        return Err(format!("it gave weights that add up to {total}"));
    }
    weights.iter_mut().for_each(|weight| *weight *= volume / total);
    Ok(weights)
}
