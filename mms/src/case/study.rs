//! The `[study]` table.

use super::document::Item;
use super::typed::{Typed, shown};
use crate::Error;
use crate::formula::Scope;

const KEYS: [&str; 14] = [
    "grids",
    "scheme",
    "expect_order",
    "tolerance",
    "norm",
    "at_least",
    "fitted",
    "allow_exact",
    "no_probes",
    "steps",
    "refine",
    "u_column",
    "any_shape",
    "negligible",
];

/// A case's `[study]` table. What it leaves out is `None`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct StudySettings {
    /// The cells on each axis, for each grid.
    pub grids: Option<Vec<usize>>,
    /// `improved`, `classical`, `arithmetic` or `uncorrected`.
    pub scheme: Option<String>,
    /// The order of convergence that should be seen.
    pub expect_order: Option<f64>,
    /// The order in time, where it differs from that in space.
    pub time_order: Option<f64>,
    /// How far the order may lie from the expected one.
    pub tolerance: Option<f64>,
    /// The norms to judge, each perhaps with its order, such as `l2` or `h1=2`. They are not checked here.
    pub norm: Option<Vec<String>>,
    /// Whether an order above the band passes too.
    pub at_least: Option<bool>,
    /// Whether to use only grids on which every interface lies on a node.
    pub fitted: Option<bool>,
    /// Whether round-off errors from another solver are accepted for any u.
    pub allow_exact: Option<bool>,
    /// Whether to run no grids but those asked for.
    pub no_probes: Option<bool>,
    /// The number of time steps.
    pub steps: Option<usize>,
    /// What is refined in a problem in time: `both` or `time`.
    pub refine: Option<String>,
    /// The column of a solver's output that holds the computed u.
    pub u_column: Option<String>,
    /// Whether a solver's mesh may be some part of the box that has no formula.
    pub any_shape: Option<bool>,
    /// The share of u below which an error counts as none: at most 1e-3.
    pub negligible: Option<f64>,
}

pub(super) fn read_study(item: Item, scope: &Scope) -> Result<StudySettings, Error> {
    let table = item.table(&KEYS, "[study]")?;
    let count = |item: Item, what: &str, unit: &str, least: f64| {
        let count = item.typed()?.constant(what, scope)?.value();
        if count.fract() != 0.0 || !(least..=1e15).contains(&count) {
            let found = shown(count);
            return Err(item.error(format!(
                "{what} needs a whole number of {unit} from {least} to 1e15, not {found}"
            )));
        }
        Ok(count as usize)
    };
    let word = |key, words: &[&str]| {
        let choices: Vec<_> = words.iter().map(|&word| (word, word)).collect();
        table.read(key, |item| item.choice(&choices).map(str::to_owned))
    };
    let text = |item: Item| item.text().map(str::to_owned);
    let switch = |key| table.read(key, |item| item.switch());
    let orders = table.read("expect_order", |item| read_orders(item, scope))?;
    let [expect_order, time_order] = orders.unwrap_or_default();
    Ok(StudySettings {
        grids: table.read("grids", |item| item.each(|grid| count(grid, "a grid", "cells", 2.0)))?,
        scheme: word("scheme", &["improved", "classical", "arithmetic", "uncorrected"])?,
        expect_order,
        time_order,
        tolerance: table.read("tolerance", |item| positive(item.typed()?, "tolerance", scope))?,
        norm: table.read("norm", |item| item.each(text))?,
        at_least: switch("at_least")?,
        fitted: switch("fitted")?,
        allow_exact: switch("allow_exact")?,
        no_probes: switch("no_probes")?,
        steps: table.read("steps", |item| count(item, "a study", "steps", 1.0))?,
        refine: word("refine", &["both", "time"])?,
        u_column: table.read("u_column", text)?,
        any_shape: switch("any_shape")?,
        negligible: table.read("negligible", |item| {
            match positive(item.typed()?, "negligible", scope)? {
                share if share <= 1e-3 => Ok(share),
                _ => Err(item.error("`negligible` is a share of u, and may be at most 1e-3")),
            }
        })?,
    })
}

fn positive(typed: Typed, key: &str, scope: &Scope) -> Result<f64, Error> {
    let number = typed.constant(&format!("`{key}`"), scope)?;
    match number.value() {
        value if value > 0.0 => Ok(value),
        _ => Err(number.error(format!("`{key}` must be positive"))),
    }
}

/// The order and the order in time, from such as `2`, `"time=1"` or `[2, "time=1"]`.
fn read_orders(item: Item, scope: &Scope) -> Result<[Option<f64>; 2], Error> {
    let help = "write expect_order = 2, or [2, \"time=1\"] if the order in time differs";
    if item.entries("").is_ok() {
        return Err(item.error("`expect_order` cannot be a table").with_help(help));
    }
    let mut orders = [None; 2];
    for entry in item.each(Ok)? {
        let mut typed = entry.typed()?;
        let slot = match typed.text.split_once('=') {
            None => 0,
            Some((name, order)) if name.trim().eq_ignore_ascii_case("time") => {
                typed.text = order.to_owned();
                1
            }
            Some(_) => {
                return Err(entry.error("only `time` has an order of its own").with_help(help));
            }
        };
        if orders[slot].replace(positive(typed, "expect_order", scope)?).is_some() {
            return Err(entry.error("this order is given twice").with_help(help));
        }
    }
    Ok(orders)
}
