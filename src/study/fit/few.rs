//! The order from three to five meshes, which are too few to show their own scatter.
//!
//! The interval spans the orders from each mesh to the next. So it lies in the band only if they
//! all do, which errors that scatter or bend seldom manage.

use super::point::{Fit, Point};
use super::scatter::slope;
use crate::study::verdict::Order;

/// Meshes closer than this in log h would magnify every scatter.
const LEAST_STEP: f64 = 0.15;
/// Coarser meshes are left out, once three span this much of log h.
const ENOUGH_SPAN: f64 = 1.2;
/// The scatter in log error that is allowed for, though the orders agree.
const UNSEEN_SCATTER: f64 = 0.05;
/// The same before an order is called too low, since two orders can agree by chance.
const POSSIBLE_SCATTER: f64 = 0.25;

pub(super) fn fit(points: &[Point], expected_order: f64) -> Option<Fit> {
    let mut points: Vec<[f64; 2]> = points.iter().map(|point| [point.x, point.y]).collect();
    points.sort_by(|one, other| one[0].total_cmp(&other[0]));
    points.dedup_by(|coarser, finer| coarser[0] - finer[0] < LEAST_STEP);
    let finest = points.get(..3)?[0][0];
    let enough = (2..points.len()).find(|&index| points[index][0] - finest >= ENOUGH_SPAN);
    points.truncate(enough.map_or(points.len(), |index| index + 1));

    let span = points.last()?[0] - finest;
    let orders: Vec<f64> = points.windows(2).map(slope).collect();
    let least = orders.iter().copied().reduce(f64::min)?;
    let most = orders.iter().copied().reduce(f64::max)?;
    // An order that is sinking away from the expected one will go on.
    let sinking = (expected_order - orders[0] - (expected_order - orders[1]).abs()).max(0.0);
    let low = least - 0.5 * sinking - UNSEEN_SCATTER / span;
    let possible = most + 0.5 * (most - least) + POSSIBLE_SCATTER / span;
    let high = (most + UNSEEN_SCATTER / span).max(possible.min(expected_order));
    let order = Order { estimate: slope(&points), low, high };
    Some(Fit { order, last_level: u32::MAX, drifting: false, lower_term: None })
}
