//! Errors → an order with its interval.

mod families;
mod few;
mod lower_term;
mod point;
mod scatter;

pub(super) use point::{Fit, Point};
pub(super) use scatter::slope;

use super::findings::Findings;

pub(super) fn order(points: &[Point], findings: &Findings, expected_order: f64) -> Option<Fit> {
    let few = || few::fit(points, expected_order).filter(|_| !scatter::bends(points.len()));
    if findings.situation.scatters() {
        return sharpest(scatter::fit(points, expected_order).into_iter().chain(few()));
    }
    // Results that exist can have no families. Their phases can move an order far, so they may pass
    // on few meshes, but not fail.
    let few = findings.existing.then(few).flatten().filter(|fit| fit.order.high >= expected_order);
    let points = clear_levels(points);
    let fit = sharpest(families::fits(&points).into_iter().chain(few))?;
    Some(Fit { lower_term: lower_term::share(&points, expected_order), ..fit })
}

fn sharpest(fits: impl Iterator<Item = Fit>) -> Option<Fit> {
    let width = |fit: &Fit| fit.order.high - fit.order.low;
    fits.min_by(|one, other| width(one).total_cmp(&width(other)))
}

/// Drops the finest levels at which most families have sunk into round-off.
fn clear_levels(points: &[Point]) -> Vec<Point> {
    let count = |level: u32| points.iter().filter(|point| point.level == level).count();
    let levels = || points.iter().map(|point| point.level);
    let fullest = levels().map(count).max().unwrap_or(0);
    let first = levels().filter(|&level| 3 * count(level) >= fullest).min().unwrap_or(0);
    points.iter().filter(|point| point.level >= first).copied().collect()
}
