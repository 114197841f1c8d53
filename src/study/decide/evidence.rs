//! What the rules look at, for one norm.

use super::thresholds::{IRREGULAR_TOLERANCE, IRREGULAR_WIDENING};
use crate::study::criteria::{Criteria, Norm};
use crate::study::findings::{Findings, Situation};
use crate::study::fit::Fit;
use crate::study::frame::Reading;
use crate::study::verdict::Order;

pub(super) struct Evidence<'a> {
    pub norm: Norm,
    pub criteria: Criteria,
    pub findings: &'a Findings,
    /// The grids asked for, from coarse to fine, and then the extra ones.
    pub grids: &'a [Reading],
    pub fit: Option<Fit>,
    /// The fit of the L2 error, when the maximum is judged.
    pub l2_fit: Option<Fit>,
    /// Likewise, that of the layer whose error is least.
    pub layer_fit: Option<Fit>,
    /// The order of the largest error, when that is not judged.
    pub unjudged_max: Option<Order>,
}

impl Evidence<'_> {
    pub fn order(&self) -> Option<Order> {
        self.fit.map(|fit| fit.order)
    }

    /// The lowest order that passes. On irregular meshes the largest error may lag, unless the L2
    /// error does too.
    pub fn lowest(&self) -> f64 {
        let Criteria { expected_order, tolerance, .. } = self.criteria;
        let may_lag = self.findings.situation == Situation::Unstructured
            && self.l2_fit.is_some_and(|l2| l2.order.high >= self.criteria.lowest());
        let wider =
            (IRREGULAR_WIDENING * tolerance).min(IRREGULAR_TOLERANCE).min(0.5 * expected_order);
        expected_order - if may_lag { tolerance.max(wider) } else { tolerance }
    }

    pub fn asked(&self) -> &[Reading] {
        &self.grids[..self.grids.partition_point(|grid| grid.asked)]
    }

    pub fn has_extra_grids(&self) -> bool {
        self.asked().len() < self.grids.len()
    }

    pub fn all_at_round_off(&self) -> bool {
        let mut solved = self.grids.iter().filter(|grid| grid.error.is_some()).peekable();
        solved.peek().is_some() && solved.all(Reading::at_round_off)
    }

    /// The grids that are not set aside, with their errors.
    pub fn usable(&self) -> impl Iterator<Item = (&Reading, f64)> {
        self.grids.iter().filter_map(|grid| Some((grid, grid.usable()?)))
    }

    /// Whether a grid is usable, yet finer than every family.
    pub fn beyond_the_fit(&self, grid: &Reading) -> bool {
        grid.member.is_none()
            && grid.usable().is_some()
            && self.grids.iter().all(|other| other.member.is_none() || other.h > grid.h)
    }
}
