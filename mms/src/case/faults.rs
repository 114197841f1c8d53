//! Refuses formulas that are undefined, infinite or of the wrong sign in their own region.

use super::Case;
use super::data::Datum;
use super::layout::{Region, section};
use super::stated::{FACES, axis_of};
use super::typed::{Formula, shown};
use crate::Error;
use crate::formula::{Axis, Expr};
use crate::lower::{Fault, FaultKind, Need, find_fault};
use crate::model::{Geometry, Model};

/// A formula that reads 0/0 on the axis is trusted from this fraction of its layer outwards.
const NEAR_AXIS: f64 = 1e-5;

const ORIGIN: [f64; 3] = [0.0; 3];

pub(super) fn require_finite_constant(formula: &Formula, what: &str) -> Result<(), Error> {
    match find_fault(&formula.expr, [[0.0; 2]; 3], Need::Finite) {
        Some(fault) => Err(formula.error(format!("{what} {fault}"))),
        None => Ok(()),
    }
}

fn is_of_sign(fault: &Fault) -> bool {
    matches!(fault.kind, FaultKind::Zero | FaultKind::Negative)
}

impl Case {
    /// Checks β, σ and each Robin h, and returns the warnings.
    pub(super) fn check_coefficients(&self) -> Result<Vec<String>, Error> {
        let mut warning = None;
        for (index, layer) in self.layers.iter().enumerate() {
            let region = self.layer_region(index);
            let beta = &layer.beta;
            if let Some(fault) = find_fault(&beta.expr, region, Need::Positive) {
                let error =
                    beta.error(self.describe(&self.in_layer("β", index), &beta.expr, &fault));
                let help = "β must be positive throughout its layer, ends included";
                return Err(if is_of_sign(&fault) { error.with_help(help) } else { error });
            }
            let Some(sigma) = &layer.sigma else { continue };
            let Some(fault) = find_fault(&sigma.expr, region, Need::NonNegative) else { continue };
            let name = self.in_layer("σ", index);
            self.require_finite(&name, &sigma.expr, region, sigma)?;
            let message = self.describe(&name, &sigma.expr, &fault);
            if self.dimensions() > 1 || !is_of_sign(&fault) {
                return Err(sigma.error(message).with_help("σ may be negative only in 1D"));
            }
            warning.get_or_insert(format!(
                "{message}, which is outside the convergence theorem: the problem may be singular or nearly so"
            ));
        }
        for face in self.face_indices() {
            let Some(h) = self.faces[face].as_ref().and_then(|face| face.h.as_ref()) else {
                continue;
            };
            let region =
                section(self.whole_region(), axis_of(face), self.position_of(face).value());
            if let Some(fault) = find_fault(&h.expr, region, Need::NonNegative) {
                let name = format!("the {} boundary's h", FACES[face]);
                let error = h.error(self.describe(&name, &h.expr, &fault));
                let help = "n points outward in β ∂u/∂n + h u = value, so h ≥ 0 on every face";
                return Err(if is_of_sign(&fault) { error.with_help(help) } else { error });
            }
        }
        Ok(warning.into_iter().collect())
    }

    /// Checks u as typed, before Symbolica can simplify a fault away.
    pub(super) fn check_solution(&self) -> Result<(), Error> {
        for (index, layer) in self.layers.iter().enumerate() {
            if let Some(u) = &layer.u {
                self.require_finite(
                    &self.in_layer("u", index),
                    &u.expr,
                    self.layer_region(index),
                    u,
                )?;
            }
        }
        Ok(())
    }

    /// Checks the stated f, jumps and boundary values. Returns the limit on the axis of an f that
    /// cannot be evaluated there.
    pub(super) fn check_stated_data(&self) -> Result<Option<Expr>, Error> {
        let mut f_on_axis = None;
        for datum in self.data() {
            let Some(typed) = self.typed_for(datum) else { continue };
            let (name, region) = (self.name_of(datum), self.region_of(datum));
            let Err(error) = self.require_finite(&name, &typed.expr, region, typed) else {
                continue;
            };
            let outside = self.region_off_axis(datum);
            self.require_finite(&name, &typed.expr, outside, typed)?;
            if outside == region {
                return Err(error);
            }
            f_on_axis = Some(Expr::number(limit_on_axis(&typed.expr, outside[0]).ok_or(error)?));
        }
        Ok(f_on_axis)
    }

    pub(super) fn check_derivatives(&self, model: &Model) -> Result<(), Error> {
        for (index, (layer, stated)) in model.layers.iter().zip(&self.layers).enumerate() {
            let (Some(exact), Some(u)) = (&layer.exact, &stated.u) else { continue };
            let region = self.layer_region(index);
            let slopes = exact.gradient.iter().map(|slope| ("the derivative of u", slope));
            for (name, expr) in slopes.chain([("the second derivative of u", &exact.curvature)]) {
                self.require_finite(&self.in_layer(name, index), expr, region, u).map_err(
                    |error| {
                        error.with_help(
                            "u needs two finite derivatives throughout its layer, ends included",
                        )
                    },
                )?;
            }
            if let Some(limit) = &layer.f_on_axis {
                require_level_on_axis(&exact.gradient[0], region[0][1], u)?;
                self.require_finite("the derived f on the axis", limit, region, u)?;
            }
        }
        Ok(())
    }

    pub(super) fn check_derived(&self, datum: Datum, derived: &Expr) -> Result<(), Error> {
        let Some(fault) = find_fault(derived, self.region_off_axis(datum), Need::Finite) else {
            return Ok(());
        };
        let (Datum::Source(layer)
        | Datum::Jump(layer)
        | Datum::FluxJump(layer)
        | Datum::Value { layer, .. }) = datum;
        let name = format!("{}, as derived,", self.name_of(datum));
        Err(Error::new(self.describe(&name, derived, &fault))
            .at(self.layers[layer].place.clone())
            .with_help("β needs one finite derivative throughout its layer, and u two"))
    }

    /// The datum's region, less the axis, where f may read 0/0.
    pub(super) fn region_off_axis(&self, datum: Datum) -> Region {
        let mut region = self.region_of(datum);
        if matches!(datum, Datum::Source(0)) && self.has_axis() {
            region[0][0] = NEAR_AXIS * region[0][1];
        }
        region
    }

    fn require_finite(
        &self,
        name: &str,
        expr: &Expr,
        region: Region,
        source: &Formula,
    ) -> Result<(), Error> {
        match find_fault(expr, region, Need::Finite) {
            Some(fault) => Err(source.error(self.describe(name, expr, &fault))),
            None => Ok(()),
        }
    }

    /// Such as "β in layer 2 is negative at x = 0.5".
    fn describe(&self, name: &str, expr: &Expr, fault: &Fault) -> String {
        let coordinates: Vec<_> = (Axis::ALL.into_iter().filter(|&axis| expr.depends_on(axis)))
            .map(|axis| {
                let name = if self.geometry == Geometry::Cartesian { axis.name() } else { "r" };
                format!("{name} = {}", shown(fault.point[axis as usize]))
            })
            .collect();
        let at = if coordinates.is_empty() { "" } else { " at " };
        format!("{name} {fault}{at}{}", coordinates.join(", "))
    }
}

/// A u that slopes on the axis has a cusp there, and an infinite f.
fn require_level_on_axis(slope: &Expr, radius: f64, u: &Formula) -> Result<(), Error> {
    let on_axis = slope.value_at(ORIGIN);
    let typical =
        (1..=8).map(|step| slope.value_at([radius * f64::from(step) / 8.0, 0.0, 0.0]).abs());
    if on_axis.abs() <= 1e-12 * typical.fold(0.0, f64::max) {
        return Ok(());
    }
    Err(u
        .error(format!(
            "u is not smooth on the axis: its slope at r = 0 is {}, not 0",
            shown(on_axis)
        ))
        .with_help(
            "use a u that is even in r, such as cos(r), or start the domain at a positive radius",
        ))
}

/// The limit of `f` at r = 0, if extrapolations from two distances agree on one.
fn limit_on_axis(f: &Expr, [near, far]: [f64; 2]) -> Option<f64> {
    let at = |r: f64| f.value_at([r, 0.0, 0.0]);
    let extrapolate = |r: f64| 3.0 * at(r) - 3.0 * at(2.0 * r) + at(3.0 * r);
    let (limit, check) = (extrapolate(4.0 * near), extrapolate(near));
    let scale =
        [0.25, 0.5, 1.0].map(|part| at(part * far).abs()).into_iter().fold(limit.abs(), f64::max);
    ((limit - check).abs() <= 1e-4 * scale).then_some(limit)
}
