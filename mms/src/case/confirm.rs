//! Holds Symbolica's formulas to those of the chain rule, at points all over their regions.

use super::Case;
use super::audit::shortened;
use super::compare::{Difference, Tolerance, difference, rounded};
use super::data::Datum;
use super::samples::{around_features, samples, some_crossings, spread};
use crate::Error;
use crate::derive::DerivedLayer;
use crate::formula::{Axis, Expr};
use crate::lower::{Point, Region, admitted};

/// The points in each region's box, and on each level set.
const POINTS: usize = 32;
/// A region that gets fewer is searched for more.
const FEWEST_POINTS: usize = 4;

/// The points of a case that evenly spread ones would miss.
pub(super) struct Probes<'a> {
    case: &'a Case,
    on_curves: Vec<Point>,
    /// For each layer, those around the narrow features of its u and its coefficients.
    on_features: Vec<Vec<Point>>,
}

impl<'a> Probes<'a> {
    pub(super) fn new(case: &'a Case) -> Self {
        let level_sets = case.curves.iter().flat_map(|curves| &curves.level_sets);
        let crossings = (level_sets.chain(case.within()))
            .flat_map(|level| some_crossings(level, &case.box_region(), POINTS));
        let features = case.layers.iter().enumerate().map(|(index, layer)| {
            let coefficients = layer.coefficients.at(index).map(|term| term.formula);
            let formulas = layer.u.iter().chain(coefficients).map(|typed| &typed.expr);
            around_features(formulas, &case.layer_region(index))
        });
        Self { case, on_curves: crossings.flatten().collect(), on_features: features.collect() }
    }

    /// Points of a region that belongs to these layers.
    pub(super) fn points(
        &self,
        region: &Region,
        layers: impl IntoIterator<Item = usize>,
    ) -> Vec<Point> {
        let features = layers.into_iter().flat_map(|layer| &self.on_features[layer]);
        let special = features.chain(&self.on_curves).map(|&point| region.nearest(point));
        let corners = [0, 1].map(|end| region.sides.map(|ends| ends[end]));
        let mut points: Vec<Point> = spread(region, POINTS).chain(corners).chain(special).collect();
        points.dedup();
        points = admitted(region, points);
        if points.len() < FEWEST_POINTS && !region.bounds.is_empty() {
            let one = Expr::number(1.0);
            points.extend(samples([&one; 2], region).into_iter().take(8 * POINTS));
        }
        points
    }

    /// Where two formulas for a trace differ by more than rounding.
    pub(super) fn difference(&self, datum: Datum, pair: [&Expr; 2]) -> Option<Difference> {
        let region = self.case.region_of(datum);
        let found = difference(pair, &self.points(&region, datum.layers()), Tolerance::Rounding)?;
        Some(shortened(found, pair, &region))
    }

    pub(super) fn confirm_trace(&self, datum: Datum, pair: [&Expr; 2]) -> Result<(), Error> {
        let found = self.difference(datum, pair);
        found.map_or(Ok(()), |found| Err(self.refusal(&self.case.name_of(datum), pair, found)))
    }

    pub(super) fn confirm_normal(
        &self,
        name: &str,
        region: &Region,
        [simplified, defined]: [&[Expr]; 2],
    ) -> Result<(), Error> {
        let points = self.points(region, []);
        simplified.iter().zip(defined).zip(Axis::ALL).try_for_each(|(pair, axis)| {
            let name = format!("the {} component of {name}", axis.name());
            self.confirm(&name, pair.into(), region, &points)
        })
    }

    pub(super) fn confirm_layer(
        &self,
        index: usize,
        both: [&DerivedLayer; 2],
    ) -> Result<(), Error> {
        let region = self.case.layer_region(index);
        let points = self.points(&region, [index]);
        let confirm = |name: &str, pick: &dyn Fn(&DerivedLayer) -> &Expr| {
            self.confirm(&self.case.in_layer(name, index), both.map(pick), &region, &points)
        };
        confirm("u", &|layer| &layer.solution.u)?;
        for axis in 0..self.case.dimensions() {
            confirm(&format!("∂u/∂{}", Axis::ALL[axis].name()), &|layer| {
                &layer.gradient[axis]
            })?;
        }
        confirm("the second derivative of u", &|layer| &layer.curvature)?;
        confirm("∂u/∂t", &|layer| &layer.rate)?;
        confirm("f", &|layer| &layer.f)?;
        let [Some(simplified), Some(defined)] = both.map(|layer| layer.f_on_axis.as_ref()) else {
            return Ok(());
        };
        let axis = region.clone().section(0, 0.0);
        self.confirm("f on the axis", [simplified, defined], &axis, &self.points(&axis, [index]))
    }

    fn confirm(
        &self,
        name: &str,
        pair: [&Expr; 2],
        region: &Region,
        points: &[Point],
    ) -> Result<(), Error> {
        let found = difference(pair, points, Tolerance::Rounding);
        found.map_or(Ok(()), |found| Err(self.refusal(name, pair, shortened(found, pair, region))))
    }

    fn refusal(&self, name: &str, pair: [&Expr; 2], found: Difference) -> Error {
        let [simplified, defined] = Difference::shown(found.values);
        // A wrong constant gets a point too.
        let point = match self.case.name_point(&pair, found.point.map(|at| rounded(at, 12))) {
            none if none.is_empty() => "every point".to_owned(),
            point => point,
        };
        Error::new(format!(
            "the two derivations differ in {name}: at {point}, Symbolica gives {simplified} and the chain rule {defined}"
        ))
        .with_help("the case is not at fault, so please report this; `--derive-with chain-rule` leaves Symbolica out")
    }
}
