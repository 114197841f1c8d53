//! When changes that fall too slowly do not prove the integrator wrong, and when changes that fall
//! well do not prove it right.

use super::changes::Changes;
use crate::solver::Manufactured;
use crate::study::error::StudyError;
use crate::study::measure::{Compared, Meter, Runner};
use crate::study::pipeline::excuses::CLEAR_FALL;
use crate::study::row::Row;
use crate::study::settings::Study;
use crate::study::survey::transect::largest;

/// A method of order p may change by this times Δt^p ∂^p u/∂t^p, however stiff the problem.
const ALLOWED_CONSTANT: f64 = 0.25;
/// The points and the intervals of time on which that derivative is differenced.
const POINTS: usize = 128;
const INTERVALS: usize = 32;
const HIGHEST_DERIVATIVE: usize = 6;

/// An integrator's own error is the same on two grids, within this factor.
const SAME_CHANGE: f64 = 2.0;

/// Solutions this far from u, relative to its size, may be those of another problem.
const FAR_FROM_U: f64 = 1e-3;

/// Where a step is longer than diffusion takes, a Runge–Kutta method falls to the order of its
/// stages. Its error is then still as small as its own order promises.
pub(super) fn small_for_the_order(
    study: &Study,
    manufactured: &Manufactured,
    change: &Row,
    output: &Compared,
) -> Option<String> {
    let order = (study.order_of_u().round() as usize).clamp(1, HIGHEST_DERIVATIVE);
    let step = INTERVALS as f64 / change.steps? as f64;
    let allowed = largest_difference(manufactured, output, order)? * step.powi(order as i32);
    (change.error_max? <= ALLOWED_CONSTANT * allowed).then(|| {
        format!(
            "Note that the changes are still as small as order {order} allows. Where diffusion is \
             faster than a step, a correct integrator can show a lower order: shorten the run, or \
             raise the capacity."
        )
    })
}

/// The largest difference of u in time of this order, at some of the output's points.
fn largest_difference(manufactured: &Manufactured, output: &Compared, order: usize) -> Option<f64> {
    let ([start, end], count) = (manufactured.problem.time?, output.values.len());
    let at_point = |index: usize| {
        let [x, y, z] =
            [0, 1, 2].map(|axis| output.coordinates.get(axis).map_or(0.0, |it| it[index]));
        let u = &manufactured.exact[manufactured.problem.layers_of([&[x], &[y], &[z]], 1)[0]];
        let times = (0..=INTERVALS).map(|k| start + (end - start) * k as f64 / INTERVALS as f64);
        let mut values: Vec<f64> = times.map(|t| u.at_time(t).at([x, y, z])).collect();
        for _ in 0..order {
            values = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
        }
        values
    };
    let differences = (0..count).step_by(count.div_ceil(POINTS).max(1)).flat_map(at_point);
    Some(largest(differences))
}

/// Crank–Nicolson's ringing is of the size of the error in space, and a term in h Δt is of second
/// order in all. Both fall slowly with the steps, but they change with the grid.
pub(super) fn belongs_to_the_grid(
    change: &Row,
    mut control: Changes<'_>,
    runner: &mut Runner<'_>,
) -> Result<Option<String>, StudyError> {
    let (Some(steps), Some(own)) = (change.steps, change.error_max) else { return Ok(None) };
    control.add(&[steps as usize, 2 * steps as usize], runner)?;
    let other = control.all.first().and_then(|(_, change)| change.as_ref().ok()?.errors[0]);
    let ratio = other.map(|other| other / own);
    Ok(ratio.filter(|ratio| !(SAME_CHANGE.recip()..=SAME_CHANGE).contains(ratio)).map(|ratio| {
        format!(
            "Note that the change is {ratio:.2} times as large at N = {}, so it need not be the \
             integrator's own error. Crank–Nicolson rings like this until the steps are short.",
            control.n
        )
    }))
}

/// The solutions may converge to something other than u, which their changes cannot show. `asked`
/// has the errors of the grids asked for.
pub(super) fn astray(meter: &Meter<'_>, asked: &[Row], size: f64) -> Option<String> {
    let (finest, coarser) = asked.split_last()?;
    let error = finest.error_max.filter(|&error| error > FAR_FROM_U * size)?;
    // Of three grids, one at least has an unlucky phase.
    let before: Vec<f64> = coarser.iter().rev().take(3).filter_map(|row| row.error_max).collect();
    let stalls = before.len() == 3 && before.iter().all(|&before| before < 2.0 * error);
    // Otherwise a solver of lower order in space is allowed our error on a far coarser grid.
    let allowed = |count: u64| if stalls { count } else { count.min(2 * count.isqrt()) };
    let h = finest.h * finest.n? as f64 / allowed(finest.n?) as f64;
    let row = Row { h, steps: finest.steps.map(allowed), ..finest.clone() };
    let like_ours = meter.reference().ok().and_then(|it| it.errs_like([&row].into_iter()).ok());
    // With nothing to compare with, the errors themselves must show it.
    let falls = matches!(before[..], [one, other, ..] if one > CLEAR_FALL * error && other > CLEAR_FALL * one);
    (!like_ours.unwrap_or(falls)).then(|| {
        format!(
            "The error at {} is still {error:.1e}, for a u of size {size:.1e}. \
             The solutions do not tend to u: refine space and time together.",
            finest.label()
        )
    })
}
