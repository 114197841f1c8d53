//! The rules of the verdict. The first that applies gives the reason.

use super::evidence::Evidence;
use super::reason::Reason;
use super::thresholds::{
    EXACT_AT_MOST, SCATTER_HEADROOM, STALL_FALL, STALL_SPAN, SUDDEN_DROP, SUSPECT_CONSTANT,
    WRONG_CONSTANT,
};
use crate::study::frame::Reading;
use crate::study::measure::region::CLEARLY_FINER;
use crate::study::verdict::Order;

type Rule = fn(&Evidence<'_>) -> Option<Reason>;

const RULES: [Rule; 15] = [
    // No order is needed.
    a_known_defect_fails,
    a_missing_error_fails,
    round_off_everywhere_may_be_exact,
    // The solver is wrong.
    an_order_below_the_band_fails,
    a_stalled_error_fails,
    one_bad_grid_does_not_pass,
    // The order cannot be placed in the band.
    too_few_grids_decide_nothing,
    an_order_above_the_band_is_not_the_one_expected,
    an_interval_across_the_edge_decides_nothing,
    // It is in the band, but a defect could hide.
    lost_digits_do_not_pass,
    a_growing_term_does_not_pass,
    a_lagging_l2_error_does_not_pass,
    a_lagging_layer_does_not_pass,
    a_vanishing_error_does_not_pass,
    an_order_in_the_band_passes,
];

pub(super) fn reason(evidence: &Evidence<'_>) -> Reason {
    let reason = RULES.iter().find_map(|rule| rule(evidence)).unwrap_or(Reason::TooFew);
    let stands =
        reason.verdict().passes() || matches!(reason, Reason::Defect | Reason::NotFinite(_));
    if stands { reason } else { negligible_errors_are_exact(evidence).unwrap_or(reason) }
}

/// Only where the caller has said what is negligible.
fn negligible_errors_are_exact(evidence: &Evidence<'_>) -> Option<Reason> {
    let (findings, share) = (evidence.findings, evidence.findings.negligible?);
    let level = share * findings.size_of_u? * findings.gain(evidence.norm);
    let finest = evidence.asked().last_chunk::<2>()?;
    let is_small = |grid: &Reading| grid.error.is_some_and(|error| error <= level);
    finest.iter().all(is_small).then_some(Reason::Negligible(share))
}

fn a_known_defect_fails(evidence: &Evidence<'_>) -> Option<Reason> {
    evidence.findings.defect.as_ref().map(|_| Reason::Defect)
}

fn a_missing_error_fails(evidence: &Evidence<'_>) -> Option<Reason> {
    let missing = evidence.grids.iter().find(|grid| grid.error.is_none() && !grid.too_coarse)?;
    Some(Reason::NotFinite(missing.label))
}

fn round_off_everywhere_may_be_exact(evidence: &Evidence<'_>) -> Option<Reason> {
    let findings = evidence.findings;
    let largest = evidence.grids.iter().filter_map(|grid| grid.error).fold(0.0, f64::max);
    let size = findings.size_of_u.unwrap_or(0.0) * findings.gain(evidence.norm);
    evidence.all_at_round_off().then_some(match findings.unearned {
        _ if findings.precision.is_some() => Reason::AllWithinPrecision,
        _ if largest > EXACT_AT_MOST * size => Reason::IllConditioned { largest },
        Some(why) => Reason::Unearned(why),
        None => Reason::Exact,
    })
}

fn an_order_below_the_band_fails(evidence: &Evidence<'_>) -> Option<Reason> {
    evidence.order().filter(|order| order.high < evidence.lowest()).map(Reason::TooLow)
}

/// In a bare series: the last three errors hardly fall, over a wide range of h.
fn a_stalled_error_fails(evidence: &Evidence<'_>) -> Option<Reason> {
    let [.., first, middle, last] = evidence.grids else { return None };
    let (a, b, c) = (first.usable()?, middle.usable()?, last.usable()?);
    let stalls = last.asked
        && (first.h / last.h).powf(evidence.criteria.lowest()) >= STALL_SPAN
        && b > a / STALL_FALL
        && c > b / STALL_FALL;
    let explained = evidence.order().is_some_and(|order| in_band(evidence, order));
    (stalls && !explained).then_some(Reason::Stalls { from: (first.label, a), to: (last.label, c) })
}

/// A grid, no coarser than the fit's, whose error is far above those in the fit.
fn one_bad_grid_does_not_pass(evidence: &Evidence<'_>) -> Option<Reason> {
    let fit = evidence.fit?;
    let family = |grid: &Reading| {
        grid.member.filter(|member| member.level <= fit.last_level).map(|member| member.family)
    };
    let has_kin = |grid: &Reading| {
        evidence.usable().any(|(other, _)| other.h != grid.h && family(other) == family(grid))
    };
    // Where there are extra grids, they set the standard for those asked for.
    let standard: Vec<(&Reading, f64)> = (evidence.usable())
        .filter(|(grid, _)| grid.asked != evidence.has_extra_grids())
        .filter(|(grid, _)| family(grid).is_some() && has_kin(grid))
        .collect();
    let constant = |(grid, error): (&Reading, f64)| error.ln() - fit.order.estimate * grid.h.ln();
    let largest = standard.iter().copied().map(constant).reduce(f64::max)?;
    let coarsest = standard.iter().map(|(grid, _)| grid.h).reduce(f64::max)?;
    let (grid, excess) = (evidence.usable().filter(|(grid, _)| grid.h <= coarsest))
        .map(|sample| (sample.0.label, (constant(sample) - largest).exp()))
        .max_by(|one, other| one.1.total_cmp(&other.1))?;
    let proven = excess > WRONG_CONSTANT;
    (excess > SUSPECT_CONSTANT).then_some(Reason::Outlier {
        order: fit.order,
        grid,
        excess,
        proven,
    })
}

fn too_few_grids_decide_nothing(evidence: &Evidence<'_>) -> Option<Reason> {
    evidence.fit.is_none().then_some(Reason::TooFew)
}

fn an_order_above_the_band_is_not_the_one_expected(evidence: &Evidence<'_>) -> Option<Reason> {
    evidence.order().filter(|order| order.low > highest(evidence)).map(Reason::Faster)
}

fn an_interval_across_the_edge_decides_nothing(evidence: &Evidence<'_>) -> Option<Reason> {
    let fit = evidence.fit.filter(|fit| !in_band(evidence, fit.order))?;
    Some(if fit.drifting { Reason::Drifting(fit.order) } else { Reason::Uncertain(fit.order) })
}

/// A small defect shows first on the finest grids, and those are the ones that rounding takes.
fn lost_digits_do_not_pass(evidence: &Evidence<'_>) -> Option<Reason> {
    let lost = evidence.findings.precision.is_some()
        && evidence.asked().iter().any(|grid| grid.at_round_off() && !grid.too_coarse);
    evidence.order().filter(|_| lost).map(Reason::LostToPrecision)
}

/// A term that grows beside the leading one will set the order in the end, however small it is now.
fn a_growing_term_does_not_pass(evidence: &Evidence<'_>) -> Option<Reason> {
    // Errors that may be negligible are those of simple problems, where a defect is no small term.
    let order = evidence.order().filter(|_| evidence.findings.negligible.is_none())?;
    // A solver that is allowed to be faster may be slowing down to the order expected.
    let matters =
        order.estimate < evidence.criteria.expected_order + 2.0 * evidence.criteria.tolerance;
    let fits = [evidence.fit, evidence.l2_fit, evidence.layer_fit];
    let share = fits.into_iter().flatten().find_map(|fit| fit.lower_term);
    share.filter(|_| matters).map(|share| Reason::LowerOrderTerm { order, share })
}

/// The maximum bounds the L2 error, so it cannot go on falling faster.
fn a_lagging_l2_error_does_not_pass(evidence: &Evidence<'_>) -> Option<Reason> {
    let (order, l2) = (evidence.order()?, evidence.l2_fit?.order);
    // A maximum below the band passes only on the strength of the L2 error.
    let lowest = evidence.criteria.lowest();
    ((l2.estimate < order.estimate || order.low < lowest) && l2.low < lowest)
        .then_some(Reason::L2Lags { order, l2 })
}

/// It bounds each layer's error too.
fn a_lagging_layer_does_not_pass(evidence: &Evidence<'_>) -> Option<Reason> {
    let (order, layer) = (evidence.order()?, evidence.layer_fit?.order);
    (layer.high < evidence.lowest()).then_some(Reason::LayerLags { order, layer })
}

/// A solver that starts from the exact u and stops at a tolerance does nothing on fine grids.
fn a_vanishing_error_does_not_pass(evidence: &Evidence<'_>) -> Option<Reason> {
    let order = evidence.order()?;
    let (last, error) = evidence.usable().min_by(|one, other| one.0.h.total_cmp(&other.0.h))?;
    let next = evidence
        .asked()
        .iter()
        .find(|grid| grid.h < CLEARLY_FINER * last.h && grid.at_round_off())?;
    let expected = error * (next.h / last.h).powf(order.high);
    (next.round_off > 0.0 && expected > SUDDEN_DROP * next.round_off)
        .then_some(Reason::Vanishes { order, grid: next.label })
}

fn an_order_in_the_band_passes(evidence: &Evidence<'_>) -> Option<Reason> {
    evidence.order().filter(|&order| in_band(evidence, order)).map(Reason::Within)
}

fn highest(evidence: &Evidence<'_>) -> f64 {
    let criteria = evidence.criteria;
    match evidence.findings.situation.scatters() {
        true => criteria.highest().max(criteria.expected_order + SCATTER_HEADROOM),
        false => criteria.highest(),
    }
}

fn in_band(evidence: &Evidence<'_>, order: Order) -> bool {
    let top = if evidence.findings.situation.scatters() { order.low } else { order.high };
    order.low >= evidence.lowest() && top <= highest(evidence)
}
