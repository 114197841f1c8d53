//! A u that starts as a step, as `erf(x/sqrt(t))` does. It has no limit there, and is given none.

use super::Case;
use super::samples::{samples, values_at};
use super::typed::{Formula, shown};
use crate::lower::{Agreement, FaultKind, Need, TIME, with_limits};

/// The data of such a case hold from this share of its span after the start.
const DELAY: f64 = 1e-20;
/// At a start other than 0, floats allow no less than this share of the time itself.
const LEAST_DELAY: f64 = 1e-12;

impl Case {
    /// If some u starts as a step, the case from just after its start, and a warning that says so.
    pub(super) fn after_step(&self) -> Option<(Self, String)> {
        let [start, end] = self.time.as_ref()?.each_ref().map(Formula::value);
        let delay = (DELAY * (end - start)).max(LEAST_DELAY * start.abs());
        let mut warning = None;
        for (index, layer) in self.layers.iter().enumerate() {
            let (u, region) = (&layer.u.as_ref()?.expr, self.layer_region(index));
            let Err(fault) = with_limits(u, &region, Need::Finite, Agreement::Value) else {
                continue;
            };
            // A step keeps its height as the start is neared, where a pole or a spike grows.
            let [nearer, farther] = [delay, 1e4 * delay].map(|delay| {
                let points = samples([u; 2], &region.clone().section(TIME, start + delay));
                let [values] = values_at([u], &points);
                values.into_iter().map(f64::abs).fold(0.0, f64::max)
            });
            let is_at_start = fault.kind == FaultKind::DivisionByZero && fault.point[TIME] == start;
            if !is_at_start || nearer > 1.01 * farther {
                return None;
            }
            warning = warning.or(Some(format!(
                "{} starts as a step, with no limit{}, so the data hold only from t = {}. No grid resolves a step: to judge a solver, give a later `start` under [time]",
                self.in_layer("u", index),
                self.describe_point(u, fault.point),
                shown(start + delay)
            )));
        }
        let (warning, mut later) = (warning?, self.clone());
        later.time.as_mut()?[0] = Formula::number(start + delay);
        Some((later, warning))
    }
}
