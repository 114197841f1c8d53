//! Convergence data → fitted orders and an outcome.

use polars::error::{PolarsError, PolarsResult};

use super::evidence::Evidence;
use super::fit::{self, Point};
use super::frame::{Frame, Member, Row};
use super::{Order, Outcome, StudyError, Verdict, probes};

/// The order that passes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub(crate) struct Criteria {
    pub expected_order: f64,
    pub tolerance: f64,
}

impl Default for Criteria {
    fn default() -> Self {
        Self { expected_order: 2.0, tolerance: 0.2 }
    }
}

impl Criteria {
    pub fn validate(self) -> Result<(), StudyError> {
        let Self { expected_order, tolerance } = self;
        if !(expected_order > 0.0 && expected_order.is_finite()) {
            return Err(StudyError::Invalid(format!(
                "the expected order is {expected_order}; it must be positive"
            )));
        }
        if !(tolerance > 0.0 && tolerance < expected_order) {
            return Err(StudyError::Invalid(format!(
                "the tolerance is {tolerance}; it must be positive, and below the expected order so that a stalled error cannot pass"
            )));
        }
        Ok(())
    }
}

/// What is known beyond the errors.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub(crate) struct Findings {
    /// The largest magnitude of the exact u.
    pub size_of_u: Option<f64>,
    /// The domain's length, area or volume, which turns the L2 error into a root mean square.
    pub volume: Option<f64>,
    /// A cause to fail, whatever the order.
    pub defect: Option<String>,
    /// Why a low order on these grids would not prove a fault.
    pub doubt: Option<String>,
    /// What sets the round-off level, if not double precision.
    pub precision: Option<String>,
}

/// Puts grids that no design chose into families: by phase where phases repeat, or else all in one.
pub(crate) fn enrol_series(rows: &mut [Row], phases: &[Vec<f64>]) {
    let groups = probes::group_by_phase(phases);
    let repeats = groups.iter().enumerate().filter(|&(index, &group)| group != index).count();
    let grouped = repeats >= 3 && groups.last().is_some_and(|&group| group + 1 != groups.len());
    for (level, (index, row)) in (0..).zip(rows.iter_mut().enumerate().rev()) {
        let family = if grouped { groups[index] as u32 } else { 0 };
        row.member = Some(Member { family, level, weight: 1.0, mismatch: 0.0 });
    }
}

/// Judges the grids, which are those asked for from coarse to fine, and then any others.
pub(crate) fn judge(
    mut grids: Vec<Row>,
    criteria: Criteria,
    findings: Findings,
) -> Result<Outcome, StudyError> {
    let failed = |error: PolarsError| StudyError::Data(error.to_string());
    let frame = Frame::new(&grids, |row| row.error_max).map_err(failed)?;
    let (orders, average_order) = frame.successive_orders().map_err(failed)?;
    grids.iter_mut().zip(orders).for_each(|(row, order)| row.order = order);

    let complete = grids.iter().all(|row| row.error_max.is_some());
    let fit =
        if complete { fit::best(&above_round_off(frame.points().map_err(failed)?)) } else { None };
    let l2_order = l2_order(&grids, findings.volume).map_err(failed)?;
    let (verdict, reason) =
        Evidence { grids: &grids, criteria, findings: &findings, l2_order }.decide(fit);
    let order = fit.filter(|_| verdict != Verdict::Exact).map(|fit| fit.order);
    Ok(Outcome { verdict, reason, order, average_order, grids, criteria, findings })
}

/// The order of the L2 error, on the grids where that stands clear of round-off.
fn l2_order(grids: &[Row], volume: Option<f64>) -> PolarsResult<Option<Order>> {
    let Some(volume) = volume else { return Ok(None) };
    let frame = Frame::new(grids, |row| Some(row.error_l2.unwrap_or(0.0) / volume.sqrt()))?;
    Ok(fit::best(&above_round_off(frame.points()?)).map(|fit| fit.order))
}

/// Drops the finest levels at which most families have sunk into round-off.
fn above_round_off(mut points: Vec<Point>) -> Vec<Point> {
    let count = |level: u32| points.iter().filter(|point| point.level == level).count();
    let levels = || points.iter().map(|point| point.level);
    let fullest = levels().map(count).max().unwrap_or(0);
    let first = levels().filter(|&level| 3 * count(level) >= fullest).min().unwrap_or(0);
    points.retain(|point| point.level >= first);
    points
}
