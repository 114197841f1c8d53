//! The frame → an order and a verdict in each norm. `rules` is the place to start reading.

mod advice;
mod evidence;
mod reason;
mod rules;
mod thresholds;
mod wording;

use super::criteria::{Criteria, Norm};
use super::error::StudyError;
use super::findings::Findings;
use super::fit;
use super::frame::{Frame, Region};
use super::outcome::Outcome;
use super::verdict::{NormOutcome, Verdict};
use evidence::Evidence;
use reason::{Advice, Reason};

pub(super) struct Decision {
    pub norms: Vec<NormOutcome>,
    /// Whether more grids might settle an open verdict, or firm up a narrow one.
    pub open: bool,
    /// Whether the errors fall wrongly, so that a doubt about the grids or a diagnosis applies.
    pub faults_the_order: bool,
}

pub(super) fn decide(
    frame: &Frame,
    criteria: &[(Norm, Criteria)],
    findings: &Findings,
) -> Result<Decision, StudyError> {
    let mut decision = Decision { norms: Vec::new(), open: false, faults_the_order: false };
    let fit_of = |norm: Norm, region: Region, criteria: Criteria| {
        let points = frame.slice(norm).and_then(|slice| slice.points(region));
        let points = points.map_err(StudyError::from_polars)?;
        Ok::<_, StudyError>(fit::order(&points, findings, criteria.expected_order))
    };
    // A bare table has one column of errors, and no volume.
    let has_every_norm = findings.volume.is_some();
    let judges_max = criteria.iter().any(|judged| judged.0 == Norm::Max);
    for &(norm, criteria) in criteria {
        let grids = frame.slice(norm).and_then(|slice| slice.readings());
        let grids = grids.map_err(StudyError::from_polars)?;
        let complete = grids.iter().all(|grid| grid.error.is_some() || grid.too_coarse);
        let fit = if complete { fit_of(norm, Region::Domain, criteria)? } else { None };
        let (mut l2_fit, mut layer_fit) = (None, None);
        if norm == Norm::Max && has_every_norm && fit.is_some() {
            l2_fit = fit_of(Norm::L2, Region::Domain, criteria)?;
            layer_fit = fit_of(norm, Region::BestLayer, criteria)?;
        }
        let unjudged_max = match has_every_norm && !judges_max {
            true => fit_of(Norm::Max, Region::Domain, criteria)?.map(|fit| fit.order),
            false => None,
        };
        let evidence = Evidence {
            norm,
            criteria,
            findings,
            grids: &grids,
            fit,
            l2_fit,
            layer_fit,
            unjudged_max,
        };

        let reason = rules::reason(&evidence);
        let advice = advice::advice(&evidence, reason);
        let excused = reason.faults_the_order() && findings.doubt.is_some();
        decision.open |= is_open(reason, advice, criteria);
        decision.faults_the_order |= reason.faults_the_order();
        decision.norms.push(NormOutcome {
            norm,
            order: evidence.order(),
            verdict: if excused { Verdict::Inconclusive } else { reason.verdict() },
            expected_order: criteria.expected_order,
            reason: wording::sentences(&evidence, reason, advice),
        });
    }
    Ok(decision)
}

fn is_open(reason: Reason, advice: Option<Advice>, criteria: Criteria) -> bool {
    let has_cause = matches!(advice, Some(Advice::Fitted(_) | Advice::MoreDigits(_)));
    !has_cause
        && match reason {
            Reason::TooLow(order) => order.high > criteria.lowest() - criteria.tolerance,
            Reason::Drifting(_)
            | Reason::Uncertain(_)
            | Reason::LowerOrderTerm { .. }
            | Reason::L2Lags { .. }
            | Reason::LayerLags { .. }
            | Reason::Outlier { proven: false, .. } => true,
            _ => false,
        }
}

impl Decision {
    /// The first norm with the worst verdict.
    pub fn worst(&self) -> &NormOutcome {
        let worse = |one: &&NormOutcome| std::cmp::Reverse(one.verdict.severity());
        self.norms.iter().min_by_key(worse).unwrap_or(&self.norms[0])
    }

    pub fn into_outcome(
        self,
        frame: &Frame,
        criteria: Criteria,
        findings: Findings,
    ) -> Result<Outcome, StudyError> {
        let successive =
            frame.slice(self.norms[0].norm).and_then(|slice| slice.successive_orders());
        let (orders, average_order) = successive.map_err(StudyError::from_polars)?;
        Ok(Outcome {
            verdict: self.worst().verdict,
            reason: self.worst().reason.clone(),
            norms: self.norms,
            average_order,
            grids: frame.rows(&orders).map_err(StudyError::from_polars)?,
            criteria,
            findings,
            in_time: None,
            diagnosis: None,
            blind_spots: Vec::new(),
            not_checked: Vec::new(),
        })
    }
}

/// Judges stored grids: those asked for from coarse to fine, and then any others.
#[cfg(feature = "cli")]
pub(crate) fn judge(
    grids: &[super::row::Row],
    criteria: Criteria,
    norms: &[super::criteria::Judged],
    findings: Findings,
) -> Result<Outcome, StudyError> {
    let frame = Frame::new(grids, &findings).map_err(StudyError::from_polars)?;
    decide(&frame, &criteria.by_norm(norms)?, &findings)?.into_outcome(&frame, criteria, findings)
}
