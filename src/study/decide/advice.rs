//! What to try when a study does not pass. The first piece that applies is given.

use super::evidence::Evidence;
use super::reason::{Advice, Reason};
use super::thresholds::{LEVEL, LEVELLING, OTHER_ORDER, UNFITTED_LOSS};
use crate::study::findings::Situation;
use crate::study::fit;
use crate::study::frame::Reading;
use crate::study::verdict::{Order, Verdict};

pub(super) fn advice(evidence: &Evidence<'_>, reason: Reason) -> Option<Advice> {
    if matches!(reason, Reason::LostToPrecision(_)) {
        return more_digits(evidence);
    }
    if let Reason::Within(order) | Reason::Faster(order) = reason
        && let Some(advice) = other_order(evidence, reason, order)
    {
        return Some(advice);
    }
    if !reason.faults_the_order() || matches!(reason, Reason::Outlier { .. }) {
        return None;
    }
    let cause = on_nodes_alone(evidence).or_else(|| levels_off(evidence));
    if reason.verdict() == Verdict::Fail {
        return cause;
    }
    let remedy = || more_digits(evidence).or_else(|| judge_l2(evidence));
    Some(cause.or_else(remedy).unwrap_or_else(|| other_grids(evidence, reason)))
}

/// What an order that passes, or is too high, leaves unsaid.
fn other_order(evidence: &Evidence<'_>, reason: Reason, order: Order) -> Option<Advice> {
    let (criteria, lost) = (evidence.criteria, evidence.norm.orders_lost());
    let lags = |max: &Order| max.estimate < criteria.expected_order + lost - OTHER_ORDER;
    if let (Reason::Within(_), Some(max)) = (reason, evidence.unjudged_max.filter(lags)) {
        return Some(Advice::MaxLags(max));
    }
    let is_higher = order.estimate > criteria.expected_order + OTHER_ORDER;
    let nearest =
        if is_higher { order.estimate.round() } else { (10.0 * order.estimate).round() / 10.0 };
    (!criteria.at_least && (is_higher || matches!(reason, Reason::Faster(_))))
        .then_some(Advice::Expect(nearest + lost))
}

/// The order is right on the fitted grids, and their errors are well below the others'.
fn on_nodes_alone(evidence: &Evidence<'_>) -> Option<Advice> {
    let logarithms = |fitted: bool| -> Vec<[f64; 2]> {
        let grids = evidence.usable().filter(|(grid, _)| grid.fitted == fitted);
        grids.map(|(grid, error)| [grid.h.ln(), error.ln()]).collect()
    };
    let (fitted, others, criteria) = (logarithms(true), logarithms(false), evidence.criteria);
    let order = fit::slope(&fitted);
    (fitted.len() >= 3
        && others.len() >= 3
        && (criteria.lowest()..=criteria.highest()).contains(&order)
        && fit::slope(&others) < order - UNFITTED_LOSS
        && evidence.order().is_none_or(|all| all.low < criteria.lowest()))
    .then_some(Advice::Fitted(order))
}

fn levels_off(evidence: &Evidence<'_>) -> Option<Advice> {
    // If the error still falls where the phases match, it is the phases that make it seem level.
    let least = LEVELLING * evidence.criteria.expected_order;
    if evidence.has_extra_grids() && evidence.order().is_some_and(|order| order.low >= least) {
        return None;
    }
    let grids: Vec<(&Reading, f64)> = evidence.usable().filter(|(grid, _)| grid.asked).collect();
    let share = |(coarse, before): (&Reading, f64), (fine, after): (&Reading, f64)| {
        (before / after).ln() / (coarse.h / fine.h).ln() / evidence.criteria.expected_order
    };
    let last = grids.len().checked_sub(1)?;
    let falls = (1..=last).rfind(|&index| share(grids[index - 1], grids[index]) >= LEVELLING)?;
    // One slow step alone may be a change of phase.
    let levels = last >= falls + 2
        && share(grids[last - 1], grids[last]) < LEVEL
        && share(grids[0], grids[falls]) >= LEVELLING;
    levels.then(|| Advice::LevelsOff((grids[falls + 1].0.label, grids[falls + 1].1)))
}

fn more_digits(evidence: &Evidence<'_>) -> Option<Advice> {
    evidence.findings.precision.as_ref()?;
    let clear: Vec<&Reading> =
        evidence.asked().iter().take_while(|grid| !grid.at_round_off()).collect();
    Some(Advice::MoreDigits(clear.last().filter(|_| clear.len() >= 3).map(|grid| grid.label)))
}

fn judge_l2(evidence: &Evidence<'_>) -> Option<Advice> {
    let l2 = evidence.l2_fit?.order;
    // A largest error that is far slower is a fault in a few cells, which the L2 error would hide.
    let scatters = evidence.findings.situation == Situation::Unstructured
        && evidence.order()?.estimate >= evidence.lowest();
    (scatters && l2.low >= evidence.criteria.lowest()).then_some(Advice::JudgeL2(l2))
}

fn other_grids(evidence: &Evidence<'_>, reason: Reason) -> Advice {
    let scattered = matches!(reason, Reason::Uncertain(_)) && !evidence.has_extra_grids();
    match evidence.findings.situation {
        _ if evidence.asked().last().is_some_and(Reading::at_round_off) => Advice::MoreError,
        Situation::Unknown | Situation::Phases if scattered => Advice::GridsOfLikePhase,
        Situation::Time => Advice::Finer,
        _ if reason == Reason::TooFew && evidence.grids.iter().all(|grid| !grid.too_coarse) => {
            Advice::MoreGrids
        }
        _ if scattered => Advice::MoreGrids,
        _ => Advice::Finer,
    }
}
