//! When a low order need not be a fault, and when no error at all need not be a merit.

use crate::solver::{Manufactured, SolveError};
use crate::study::findings::{Findings, Unearned};
use crate::study::measure::Meter;
use crate::study::outcome::NotChecked;
use crate::study::reference::Reference;
use crate::study::row::Row;
use crate::study::settings::Study;
use crate::study::survey::polynomial;

/// Two ways to evaluate one polynomial differ by up to this many ε. A solve leaves more.
const EVALUATION: f64 = 2.0;
/// An error that falls by this factor as the grid is refined has not stalled.
pub(super) const CLEAR_FALL: f64 = 1.5;

/// How a solver's errors fall wrongly.
pub(super) struct Complaint<'a> {
    pub rows: &'a [Row],
    /// The cells across the layers, on the finest grid that counts.
    pub finest: usize,
    /// Whether phases that could not be matched may have moved the order.
    pub drifts: bool,
    /// Whether the errors hardly fall at all.
    pub stalls: bool,
    /// Whether the solver is the reference itself.
    pub is_reference: bool,
}

/// Why a correct solver might do the same. With no reference to compare with, there is no excuse.
pub(super) fn excuse(
    meter: &Meter<'_>,
    manufactured: &Manufactured,
    complaint: &Complaint<'_>,
) -> Result<Option<String>, NotChecked> {
    let &Complaint { rows, finest, drifts, stalls, is_reference } = complaint;
    let among = |fine: bool| {
        rows.iter().filter(move |row| (2 * row.cells(&manufactured.problem) > finest) == fine)
    };
    let ask = |reference: &Reference| -> Result<Option<String>, SolveError> {
        let doubt = reference.doubt(finest, drifts)?;
        if is_reference || doubt.is_none() {
            return Ok(doubt);
        }
        // A feature that enlarges our error does not excuse one that, unlike ours, never falls.
        let ours_falls = || {
            let [coarse, fine] = [false, true].map(|fine| reference.largest_errors(among(fine)));
            matches!((coarse, fine), (Ok([_, coarse]), Ok([_, fine])) if coarse > CLEAR_FALL * fine)
        };
        let excused = reference.errs_like(among(true))? && !(stalls && ours_falls());
        Ok(doubt.filter(|_| excused))
    };
    let answer = meter.reference().map_err(str::to_owned).and_then(|reference| {
        ask(reference).map_err(|error| format!("our solver cannot take these grids: {error}"))
    });
    answer.map_err(|why| NotChecked::new("whether a correct solver needs finer grids", why))
}

/// Why errors at round-off might say nothing for another solver, until its rows are reconsidered.
pub(super) fn unearned(
    study: &Study,
    manufactured: &Manufactured,
    meter: &Meter<'_>,
    rows: &[Row],
) -> Option<Unearned> {
    if study.allow_exact {
        return None;
    }
    let reproducible = polynomial::has_degree(manufactured, study.order_of_u().round() as usize)
        || (rows.iter().all(Row::at_round_off) && meter.reference().is_ok_and(Reference::is_exact));
    Some(if reproducible { Unearned::Repeated } else { Unearned::BeyondTheOrder })
}

/// Any grid with the rounding of a solve shows that the output is no mere copy.
pub(super) fn reconsider(findings: &mut Findings, rows: &[Row]) {
    let level = EVALUATION * f64::EPSILON * findings.size_of_u.unwrap_or(0.0);
    if findings.unearned == Some(Unearned::Repeated)
        && rows.iter().any(|row| row.error_max.is_some_and(|error| error > level))
    {
        findings.unearned = None;
    }
}
