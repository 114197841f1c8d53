//! Refuses formulas that are undefined, infinite or of the wrong sign in their own region. Those
//! that pass come back with a limit at each removable 0/0.

use super::Case;
use super::data::Datum;
use super::typed::{Formula, shown};
use crate::Error;
use crate::derive::DerivedLayer;
use crate::formula::{Axis, Expr};
use crate::lower::{Agreement, Fault, FaultKind, Need, Region, TIME, with_limits};
use crate::model::{Coefficient, Exact, Home, Layer, Rule, Term};

/// A derived f that reads 0/0 on the axis is trusted from this fraction of its layer outwards.
const NEAR_AXIS: f64 = 1e-5;

fn is_of_sign(fault: &Fault) -> bool {
    matches!(fault.kind, FaultKind::Zero | FaultKind::Negative)
}

impl Case {
    /// A coefficient that is free of u, held to its rule, and a warning if it has one.
    pub(super) fn checked_coefficient(
        &self,
        term: &Term<&Formula>,
    ) -> Result<(Expr, Option<String>), Error> {
        self.held_to_rule(term, &self.name_of_term(term), &self.region_of_term(term))
    }

    pub(super) fn held_to_rule(
        &self,
        term: &Term<&Formula>,
        name: &str,
        region: &Region,
    ) -> Result<(Expr, Option<String>), Error> {
        let typed = term.formula;
        let need = match term.rule() {
            Rule::Positive => Need::Positive,
            Rule::NonNegative | Rule::NonNegativeBeyond1d => Need::NonNegative,
            Rule::Finite => Need::Finite,
        };
        let fault = match with_limits(&typed.expr, region, need, Agreement::Value) {
            Ok(expr) if term.of.home == Home::Layer && term.of.rule == Rule::Positive => {
                return self.require_no_cut(name, &expr, region, typed).map(|()| (expr, None));
            }
            Ok(expr) => return Ok((expr, None)),
            Err(fault) => fault,
        };
        let finite = self.checked(name, &typed.expr, region, typed);
        let (message, plain) = (self.describe(name, &typed.expr, &fault), term.of.name);
        let help = match (term.rule(), term.of.home) {
            _ if !is_of_sign(&fault) => return Err(typed.error(message)),
            (Rule::NonNegativeBeyond1d, _) => {
                let expr = finite?;
                if self.dimensions() == 1 {
                    let warning = format!(
                        "{message}, which is outside the convergence theorem: the problem may be singular or nearly so"
                    );
                    return Ok((expr, Some(warning)));
                }
                format!("{plain} may be negative only in 1D")
            }
            (_, Home::Layer) if !term.axes.is_empty() => {
                format!("{plain} must be positive definite, so its diagonal must be positive")
            }
            (_, Home::Layer) => {
                format!("{plain} must be positive throughout its layer, ends included")
            }
            (_, Home::Interface) => "K > 0 and R ≥ 0 all along their interface".to_owned(),
            (_, Home::Boundary) => {
                "n points outward in β ∂u/∂n + h u = value, so h ≥ 0 on every face".to_owned()
            }
        };
        Err(typed.error(message).with_help(help))
    }

    /// A layer's u, as typed in `source` or made from that.
    pub(super) fn checked_u(
        &self,
        u: &Expr,
        layer: usize,
        source: &Formula,
    ) -> Result<Expr, Error> {
        let (name, region) = (self.in_layer("u", layer), self.layer_region(layer));
        let u = self.checked(&name, u, &region, source)?;
        self.require_no_cut(&name, &u, &region, source)?;
        Ok(u)
    }

    /// The derivatives that go with a checked `u`. The flux is still to be made of them.
    pub(super) fn checked_exact(
        &self,
        u: Expr,
        derived: &DerivedLayer,
        layer: usize,
        source: &Formula,
    ) -> Result<Exact, Error> {
        let region = self.layer_region(layer);
        let check = |name: &str, expr: &Expr| {
            let name = self.in_layer(name, layer);
            let expr = with_limits(expr, &region, Need::Finite, Agreement::Value).map_err(|fault| {
                let is_at_start = expr.depends_on_time() && fault.point[TIME] == region.sides[TIME][0];
                source.error(self.describe(&name, expr, &fault)).with_help(match is_at_start {
                    true => "u needs two finite derivatives throughout its layer: if it lacks them only at first, give a later `start` under [time]",
                    false => "u needs two finite derivatives throughout its layer, ends included",
                })
            })?;
            self.require_no_cut(&name, &expr, &region, source).map(|()| expr)
        };
        let slopes = derived.gradient.iter().map(|slope| check("the derivative of u", slope));
        let gradient = slopes.collect::<Result<_, _>>()?;
        let curvature = check("the second derivative of u", &derived.curvature)?;
        let rate = self
            .checked(&self.in_layer("∂u/∂t", layer), &derived.rate, &region, source)
            .map_err(|error| error.with_help("start after that time, with `start` under [time]"))?;
        Ok(Exact { u, gradient, flux: Vec::new(), curvature, rate })
    }

    /// A u that slopes on the axis has a cusp there, and an infinite f. So has a flow out of the axis.
    pub(super) fn require_level_on_axis(
        &self,
        layer: &Layer,
        exact: &Exact,
        u: &Formula,
    ) -> Result<(), Error> {
        if let Some(slope) = self.left_on_axis(&exact.gradient[0]) {
            return Err(u
                .error(format!("u is not smooth on the axis: its slope at r = 0 is {slope}, not 0"))
                .with_help(
                    "use a u that is even in r, such as cos(r), or start the domain at a positive radius",
                ));
        }
        let flow = layer.velocity.first().filter(|_| layer.conservative);
        let speed = flow.and_then(|speed| self.left_on_axis(&speed.with_u(&exact.u)));
        match speed.zip(self.layers[0].coefficients.get(Coefficient::VELOCITY)) {
            Some((speed, typed)) => Err(typed
                .error(format!(
                    "div(w u) is infinite on the axis: the velocity at r = 0 is {speed}, not 0"
                ))
                .with_help("use a velocity such as r, or start the domain at a positive radius")),
            None => Ok(()),
        }
    }

    /// The formula's value on the axis, if that is ever other than 0.
    fn left_on_axis(&self, expr: &Expr) -> Option<String> {
        let region = self.layer_region(0);
        [0.0, 0.37, 1.0].into_iter().find_map(|share| {
            let t = region.sides[TIME][0] + share * region.width(TIME);
            let at = |step: u8| {
                expr.value_at_time([region.width(0) * f64::from(step) / 8.0, 0.0, 0.0], t)
            };
            let size = (1..=8).map(|step| at(step).abs()).fold(0.0, f64::max);
            (at(0).abs() > 1e-12 * size).then(|| shown(at(0)))
        })
    }

    /// A derived datum, checked in `region`.
    pub(super) fn checked_derived(
        &self,
        datum: Datum,
        derived: &Expr,
        region: &Region,
    ) -> Result<Expr, Error> {
        with_limits(derived, region, Need::Finite, Agreement::Value).map_err(|fault| {
            let name = format!("{}, as derived,", self.name_of(datum));
            Error::new(self.describe(&name, derived, &fault))
                .at(self.layers[datum.layer()].place.clone())
                .with_help("β needs one finite derivative throughout its layer, and u two")
        })
    }

    /// The datum's region, less the axis, where f may read 0/0.
    pub(super) fn region_off_axis(&self, datum: Datum) -> Region {
        let mut region = self.region_of(datum);
        if matches!(datum, Datum::Source(0)) && self.has_axis() {
            let radii = &mut region.sides[Axis::X as usize];
            radii[0] = NEAR_AXIS * radii[1];
        }
        region
    }

    /// Any formula that need only be finite. An error points to `source`.
    pub(super) fn checked(
        &self,
        name: &str,
        expr: &Expr,
        region: &Region,
        source: &Formula,
    ) -> Result<Expr, Error> {
        with_limits(expr, region, Need::Finite, Agreement::Value)
            .map_err(|fault| source.error(self.describe(name, expr, &fault)))
    }
}
