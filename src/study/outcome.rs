//! What a study found.

use std::fmt;

use super::criteria::Criteria;
use super::diagnose::{BlindSpot, Diagnosis};
use super::findings::Findings;
use super::row::Row;
use super::verdict::{NormOutcome, Order, Verdict};

/// The verdict of a study, with its reason and its data.
#[derive(Clone, Debug)]
#[must_use = "a verdict that nobody reads verifies nothing"]
pub struct Outcome {
    pub(crate) verdict: Verdict,
    pub(crate) reason: String,
    /// One for each norm judged, so at least one.
    pub(crate) norms: Vec<NormOutcome>,
    pub(crate) average_order: Option<f64>,
    /// The grids asked for, from coarse to fine, and then the extra ones.
    pub(crate) grids: Vec<Row>,
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) criteria: Criteria,
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) findings: Findings,
    pub(crate) in_time: Option<Box<Self>>,
    pub(crate) diagnosis: Option<Diagnosis>,
    pub(crate) blind_spots: Vec<BlindSpot>,
    pub(crate) not_checked: Vec<NotChecked>,
}

/// Something that a study usually looks into, and this one could not.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct NotChecked {
    /// Such as `blind spots`.
    pub what: String,
    /// Such as that our own solver cannot take the problem.
    pub why: String,
}

impl NotChecked {
    pub(crate) fn new(what: impl Into<String>, why: impl Into<String>) -> Self {
        Self { what: what.into(), why: why.into() }
    }
}

impl Outcome {
    /// The verdict: the worst, if several norms were judged.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// Why, in plain words.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// The order in the first norm, if enough grids could be used to fit one.
    pub fn order(&self) -> Option<Order> {
        self.norms.first()?.order
    }

    /// The order and the verdict in each norm that was judged.
    pub fn norms(&self) -> &[NormOutcome] {
        &self.norms
    }

    /// The study of the order in time alone, which follows one that refines space and time together.
    pub fn in_time(&self) -> Option<&Self> {
        self.in_time.as_deref()
    }

    /// Where the error comes from, if the study did not pass.
    pub fn diagnosis(&self) -> Option<&Diagnosis> {
        self.diagnosis.as_ref()
    }

    /// What the case leaves untested.
    pub fn blind_spots(&self) -> &[BlindSpot] {
        &self.blind_spots
    }

    /// What the study could not look into, as when our own solver cannot take the problem.
    pub fn not_checked(&self) -> &[NotChecked] {
        &self.not_checked
    }

    /// The paper's mean of successive orders. It is too noisy to assert on.
    pub fn average_order(&self) -> Option<f64> {
        self.average_order
    }

    /// The grids asked for, from coarse to fine.
    pub fn rows(&self) -> &[Row] {
        &self.grids[..self.grids.partition_point(|row| row.asked)]
    }

    /// The extra grids that the estimator chose.
    pub fn probes(&self) -> &[Row] {
        &self.grids[self.rows().len()..]
    }

    /// Adds the check of the order in time. Its verdict counts if it is worse.
    pub(crate) fn join(&mut self, in_time: Self) {
        if !in_time.verdict.passes() && in_time.verdict.severity() > self.verdict.severity() {
            (self.verdict, self.reason) = (in_time.verdict, in_time.reason.clone());
        }
        self.in_time = Some(Box::new(in_time));
    }

    /// Fails the study for a cause that has nothing to do with its errors.
    #[cfg(feature = "cli")]
    pub(crate) fn fail_for(&mut self, cause: String) {
        for norm in &mut self.norms {
            (norm.verdict, norm.reason) = (Verdict::Fail, cause.clone());
        }
        (self.verdict, self.reason) = (Verdict::Fail, cause.clone());
        self.findings.defect = Some(cause);
        // The errors are those of another problem, and say nothing of the solver.
        self.diagnosis = None;
    }

    /// For tests.
    ///
    /// # Panics
    ///
    /// With the reason and the errors, unless the verdict is `Pass` or `Exact`.
    #[track_caller]
    pub fn assert_passes(&self) {
        assert!(self.verdict.passes(), "{self}");
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", self.verdict, self.reason)?;
        self.diagnosis.iter().try_for_each(|diagnosis| write!(formatter, "\n{diagnosis}"))?;
        for NotChecked { what, why } in &self.not_checked {
            write!(formatter, "\nNot checked: {what} ({why}).")?;
        }
        for row in self.rows() {
            let error =
                row.error(self.norms[0].norm).map_or("none".into(), |error| format!("{error:.4e}"));
            write!(formatter, "\n  {}: error {error}", row.label())?;
        }
        Ok(())
    }
}
