//! What a study found.

use std::fmt;

use super::frame::Row;
use super::judge::{Criteria, Findings};

/// Whether the errors fall at the expected order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The order's interval lies within the tolerance of the expected order.
    Pass,
    /// The errors are at round-off on every grid.
    Exact,
    /// The order is too low, or the errors grow or are not finite, or stated data contradict u.
    Fail,
    /// The data cannot decide, or convergence is faster than expected.
    Inconclusive,
}

impl Verdict {
    /// Whether it is `Pass` or `Exact`.
    pub fn passes(self) -> bool {
        matches!(self, Self::Pass | Self::Exact)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Pass => "pass",
            Self::Exact => "exact",
            Self::Fail => "fail",
            Self::Inconclusive => "inconclusive",
        })
    }
}

/// An order of convergence, with its 95% interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Order {
    /// The fitted slope of log error against log h.
    pub estimate: f64,
    /// The interval's lower end.
    pub low: f64,
    /// The interval's upper end.
    pub high: f64,
}

impl fmt::Display for Order {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Rounded outward, so that the printed interval holds the real one. Adding 0 turns −0 into 0.
        let [estimate, low, high] = [
            (self.estimate * 100.0).round(),
            (self.low * 100.0).floor(),
            (self.high * 100.0).ceil(),
        ]
        .map(|value| value / 100.0 + 0.0);
        write!(formatter, "{estimate:.2} (95% interval {low:.2} to {high:.2})")
    }
}

/// The verdict of a study, with its reason and its data.
#[derive(Clone, Debug)]
#[must_use = "a verdict that nobody reads verifies nothing"]
pub struct Outcome {
    pub(crate) verdict: Verdict,
    pub(crate) reason: String,
    pub(crate) order: Option<Order>,
    pub(crate) average_order: Option<f64>,
    /// The grids asked for, from coarse to fine, and then the extra ones.
    pub(crate) grids: Vec<Row>,
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) criteria: Criteria,
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) findings: Findings,
}

impl Outcome {
    /// The verdict.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// Why, in plain words.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// The order, if enough grids could be used to fit one.
    pub fn order(&self) -> Option<Order> {
        self.order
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
        for row in self.rows() {
            let error = row.error_max.map_or("none".into(), |error| format!("{error:.4e}"));
            write!(formatter, "\n  {}: error {error}", row.label())?;
        }
        Ok(())
    }
}
