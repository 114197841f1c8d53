//! Reasons and advice, in sentences.

use super::evidence::Evidence;
use super::reason::{Advice, Reason};
use super::thresholds::STALL_FALL;
use crate::study::criteria::Norm;
use crate::study::findings::{Situation, Unearned};
use crate::study::frame::Reading;
use crate::study::verdict::{Order, Verdict};

/// The reason, any doubt about it, the advice, and the grids set aside.
pub(super) fn sentences(evidence: &Evidence<'_>, reason: Reason, advice: Option<Advice>) -> String {
    let doubt = evidence.findings.doubt.clone().filter(|_| reason.faults_the_order());
    let mut parts = vec![of_reason(evidence, reason)];
    // Finer grids are not what too few steps need.
    let haste =
        evidence.findings.haste.clone().filter(|_| reason.verdict() == Verdict::Inconclusive);
    let advice = advice.filter(|&advice| haste.is_none() || advice != Advice::Finer);
    parts.extend(advice.map(|advice| of_advice(evidence, advice)));
    parts.extend(doubt);
    parts.extend(haste);
    if !evidence.all_at_round_off() && !matches!(reason, Reason::Defect | Reason::NotFinite(_)) {
        parts.extend(set_aside(evidence));
    }
    parts.join(" ")
}

fn of_reason(evidence: &Evidence<'_>, reason: Reason) -> String {
    let (criteria, findings) = (evidence.criteria, evidence.findings);
    let (expected, tolerance) = (criteria.expected_order, criteria.tolerance);
    let band = match criteria.at_least {
        true => format!("{expected} − {tolerance} or more"),
        false => format!("{expected} ± {tolerance}"),
    };
    let error = if evidence.norm == Norm::Max { "error" } else { evidence.norm.noun() };
    let subject = match (findings.situation, evidence.norm) {
        (Situation::Time, _) => "order in time".to_owned(),
        (_, Norm::Max) => "order".into(),
        _ => format!("order of the {error}"),
    };
    let is = |order: Order| format!("The {subject} is {order}");
    let precision = findings.precision.as_deref().unwrap_or("round-off");
    match reason {
        Reason::Defect => findings.defect.clone().unwrap_or_default(),
        Reason::NotFinite(grid) => format!("The {error} at {grid} is not a finite number."),
        Reason::AllWithinPrecision => {
            format!("Every {error} is within {precision}. Write doubles with 17 digits.")
        }
        Reason::IllConditioned { largest } => format!(
            "Every {error} is within what rounding could cause, but here that is {largest:.1e}, for a u of size {:.1e}. \
             Try coarser grids or a smaller contrast.",
            findings.size_of_u.unwrap_or(0.0)
        ),
        Reason::Unearned(why) => unearned(why, findings.situation, error),
        Reason::Exact if findings.situation == Situation::Time => {
            "The solution does not change with the steps, so the integrator is exact for this u. \
             To measure an order, take a u that curves in time."
                .into()
        }
        Reason::Exact => format!(
            "The {error} is at round-off on every grid, so the scheme is exact for this u. \
             To measure an order, take a u with more curvature."
        ),
        Reason::Negligible(share) => {
            format!("The {error} on the finest grids is below {share:e} of u.")
        }
        Reason::TooLow(order) => {
            let trend = match order.estimate {
                ..-0.2 => format!("The {error} grows as the grid is refined: the"),
                ..0.2 => format!("The {error} stalls well above round-off: the"),
                _ => "The".into(),
            };
            format!("{trend} {subject} is {order}, below {expected} ± {tolerance}.")
        }
        Reason::Outlier { order, grid, excess, .. } => format!(
            "{} on other grids, but the error at {grid} is {excess:.1e} times too large for it. \
             Look at what is special about that grid.",
            is(order)
        ),
        Reason::Stalls { from: (first, before), to: (last, after) } => {
            let trend = if after > STALL_FALL * before { "grows" } else { "stalls" };
            format!("The {error} {trend}: it is {before:.1e} at {first} and {after:.1e} at {last}.")
        }
        Reason::TooFew => too_few(evidence).into(),
        Reason::Faster(order) => format!(
            "{}, faster than {band}. The leading error term may vanish for this u or at these points.",
            is(order)
        ),
        Reason::Drifting(order) => format!(
            "{}, and it is still changing as the grid is refined, so it cannot be placed within {band}.",
            is(order)
        ),
        Reason::Uncertain(order) => format!("{}, too uncertain to place within {band}.", is(order)),
        Reason::LowerOrderTerm { order, share } => format!(
            "{}, but a term of lower order is starting to show: it is up to {:.0}% of the error on the finest grids.",
            is(order),
            100.0 * share
        ),
        Reason::L2Lags { order, l2 }
            if findings.situation == Situation::Unstructured
                && l2.estimate >= criteria.lowest() =>
        {
            format!(
                "{}, and that of the L2 error is {l2}, too uncertain to bear it out.",
                is(order)
            )
        }
        Reason::L2Lags { order, l2 } => format!(
            "{}, but that of the L2 error is {l2}. A term of lower order may lie hidden below the largest error.",
            is(order)
        ),
        Reason::LayerLags { order, layer } => format!(
            "{}, but in the layer whose error is least it is {layer}. A term of lower order may lie hidden below the other layers' errors.",
            is(order)
        ),
        Reason::LostToPrecision(order) => format!(
            "{} on the coarser grids, but a small defect would show only on those that rounding has taken.",
            is(order)
        ),
        Reason::Vanishes { order, grid } => format!(
            "{}, but at {grid} the error drops to round-off, far sooner than that order allows. \
             Check that the solver does not start from the exact u.",
            is(order)
        ),
        Reason::Within(order) if order.low < criteria.lowest() => format!(
            "{}. The largest error may stray this far on irregular meshes, as the L2 error has the order {}.",
            is(order),
            evidence.l2_fit.map_or(order, |l2| l2.order)
        ),
        Reason::Within(order) if order.high > criteria.highest() || criteria.at_least => {
            format!("{}, not below {expected} ± {tolerance}.", is(order))
        }
        Reason::Within(order) => format!("{}, within {band}.", is(order)),
    }
}

fn unearned(why: Unearned, situation: Situation, error: &str) -> String {
    let finding = match (why, situation) {
        (_, Situation::Time) => {
            "The solution does not change with the steps, though u curves in time. The solver may ignore their number"
                .into()
        }
        (Unearned::BeyondTheOrder, _) => format!(
            "The {error} is at round-off on every grid, though no scheme of the expected order reproduces this u. \
             The output may merely repeat the exact u"
        ),
        (Unearned::Repeated, _) => {
            "The output is the exact u to the last digit, without even the rounding of a solve. \
             It may merely repeat the exact u"
                .into()
        }
    };
    format!("{finding}. If the solver really is exact here, say so with --allow-exact.")
}

fn too_few(evidence: &Evidence<'_>) -> &'static str {
    if evidence.asked().last().is_some_and(Reading::at_round_off) {
        "Too few grids are above round-off for an order to be fitted."
    } else if evidence.grids.iter().any(|grid| grid.too_coarse) {
        "Too few grids resolve the problem for an order to be fitted."
    } else if evidence.findings.situation.scatters() {
        "Errors that scatter need three grids that are well apart, or four, for an order with an interval."
    } else {
        "An order with an interval needs at least three grids."
    }
}

fn of_advice(evidence: &Evidence<'_>, advice: Advice) -> String {
    let situation = evidence.findings.situation;
    match advice {
        Advice::Fitted(order) => format!(
            "It is {order:.2} only where the interface lies on a mesh line. \
             If the solver needs that, judge it with --fitted."
        ),
        Advice::LevelsOff((grid, error)) => format!(
            "The error reaches a floor of about {error:.1e} from {grid}, so finer grids will not help. {}",
            match evidence.findings.size_of_u {
                Some(_) =>
                    "That is above round-off: look for a loose iterative tolerance, or a small error in the data.",
                None =>
                    "If that is round-off, leave those rows out. If not, look for a loose iterative tolerance.",
            }
        ),
        Advice::MoreDigits(None) => "Write doubles with 17 digits.".into(),
        Advice::MoreDigits(Some(grid)) => {
            format!("Write doubles with 17 digits, or ask only for grids up to {grid}.")
        }
        Advice::MoreError => {
            "Finer grids are at round-off, so try coarser ones, or a u with more curvature.".into()
        }
        Advice::JudgeL2(order) => format!(
            "On irregular meshes the largest error scatters. That of the L2 error is {order}: try --norm l2, which still tells of a largest error that lags."
        ),
        Advice::MaxLags(order) => format!(
            "But the largest error, which is not judged, has only the order {order}, as when a few cells are wrong. \
             Judge it too, with --norm max."
        ),
        Advice::Expect(order) => format!(
            "If the scheme is meant to be of order {order}, hold it to that with --expect-order {}{order}.",
            if situation == Situation::Time && evidence.findings.order_in_time.is_some() {
                "time="
            } else {
                ""
            }
        ),
        Advice::MoreGrids | Advice::Finer if evidence.findings.existing => {
            "Add a finer mesh.".into()
        }
        Advice::MoreGrids => "Add grids.".into(),
        Advice::GridsOfLikePhase if situation == Situation::Unknown => {
            "Add grids. If there is an interface, give its place with --alpha.".into()
        }
        Advice::GridsOfLikePhase => {
            "Add grids on which the interfaces lie alike in their cells.".into()
        }
        Advice::Finer if situation == Situation::Time => "Try more steps.".into(),
        Advice::Finer => "Try finer grids.".into(),
    }
}

fn set_aside(evidence: &Evidence<'_>) -> impl Iterator<Item = String> {
    let list = |why: &str, applies: &dyn Fn(&Reading) -> bool| {
        let mut labels =
            evidence.asked().iter().filter(|grid| applies(grid)).map(|grid| grid.label);
        let first = labels.next()?;
        let rest: String = labels.map(|label| format!(", {}", label.number())).collect();
        Some(format!("Set aside as {why}: {first}{rest}."))
    };
    let precision = evidence.findings.precision.as_ref();
    let noise = precision.map_or("at round-off".into(), |precision| format!("within {precision}"));
    let unsolved = match evidence.findings.situation {
        Situation::Curved => "too coarse for the interface",
        _ => "too coarse to be solved",
    };
    [
        list(unsolved, &|grid| grid.too_coarse && grid.error.is_none()),
        list("too coarse for u", &|grid| grid.too_coarse && grid.error.is_some()),
        list("too fine for their phases to be matched", &|grid| evidence.beyond_the_fit(grid)),
        list(&noise, &|grid| grid.at_round_off() && !grid.too_coarse),
    ]
    .into_iter()
    .flatten()
}
