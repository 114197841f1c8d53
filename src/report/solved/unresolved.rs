//! A datum that the grids step over, in words and in JSON.

use serde_json::{Map, Value, json};

use super::names::short;

#[derive(Clone, Debug)]
pub(crate) struct Unresolved {
    pub datum: String,
    /// What it is narrow in: `x`, `y`, `z`, `t` or `u`.
    pub axis: &'static str,
    /// The value of each variable that the datum names.
    pub at: Vec<(&'static str, f64)>,
    pub width: f64,
    /// The cells on that axis, or the steps, that would resolve it.
    pub needed: u64,
}

impl Unresolved {
    pub fn sentence(&self) -> String {
        let Self { datum, axis, needed, .. } = self;
        let place: Vec<_> =
            self.at.iter().map(|(name, at)| format!("{name} = {}", short(*at))).collect();
        let remedy = match *axis {
            "t" => "steps".into(),
            "u" => "cells, and as many steps in a run in time,".into(),
            _ => format!("cells along {axis}"),
        };
        format!(
            "Not resolved: {datum} has a feature {} wide in {axis}, near {}. About {needed} {remedy} would resolve it.",
            short(self.width),
            place.join(", ")
        )
    }

    pub(super) fn json(&self) -> Value {
        let at: Map<_, _> = self.at.iter().map(|&(name, at)| (name.into(), at.into())).collect();
        let unit = if self.axis == "t" { "steps" } else { "cells" };
        json!({ "datum": self.datum, "axis": self.axis, "at": at, "width": self.width, unit: self.needed })
    }
}
