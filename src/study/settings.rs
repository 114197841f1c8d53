//! What the caller asks of a study.

use super::criteria::{Criteria, Judged, Norm};
use super::error::StudyError;
use crate::solver::{Problem, Scheme};

/// More steps than this would take days.
const MOST_STEPS: usize = 100_000_000;

/// The ordinary error of a coarse grid is about this share of u.
const MOST_NEGLIGIBLE: f64 = 1e-3;

/// How to measure and judge convergence.
#[derive(Clone, Debug, Default)]
pub struct Study {
    pub(crate) grids: Option<Vec<usize>>,
    /// The cells on each axis, for each cell across the layers. Empty means 1.
    pub(crate) proportions: Vec<f64>,
    pub(crate) criteria: Criteria,
    pub(crate) norms: Vec<Judged>,
    pub(crate) scheme: Scheme,
    pub(crate) no_probes: bool,
    pub(crate) fitted: bool,
    pub(crate) allow_exact: bool,
    pub(crate) steps: Option<usize>,
    pub(crate) time_alone: bool,
    pub(crate) no_diagnosis: bool,
    pub(crate) any_shape: bool,
    pub(crate) order_in_time: Option<f64>,
    pub(crate) negligible: Option<f64>,
    /// Whether the results exist already, so that nothing can be asked of their solver.
    pub(crate) existing: bool,
}

impl Study {
    /// Expects order 2 ± 0.2 of the largest error. The grids suit the problem and the order: at
    /// first they have 32 to 4096 cells in 1D, 16 to 512 in 2D and 16 to 128 in 3D.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the grids, in cells on each axis. No extra grid is finer than the finest of these.
    #[must_use]
    pub fn grids(self, grids: impl IntoIterator<Item = usize>) -> Self {
        Self { grids: Some(grids.into_iter().collect()), ..self }
    }

    /// Sets the order that passes.
    #[must_use]
    pub fn expect_order(self, expected_order: f64) -> Self {
        Self { criteria: Criteria { expected_order, ..self.criteria }, ..self }
    }

    /// Sets the order in time, where it differs from that in space. If it is lower, each grid is
    /// also run with half of its steps, to cancel the leading error in time.
    #[must_use]
    pub fn expect_order_in_time(self, order: f64) -> Self {
        Self { order_in_time: Some(order), ..self }
    }

    /// Sets how far from the expected order the interval may reach.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { criteria: Criteria { tolerance, ..self.criteria }, ..self }
    }

    /// Lets an order above the band pass too.
    #[must_use]
    pub fn at_least(self) -> Self {
        Self { criteria: Criteria { at_least: true, ..self.criteria }, ..self }
    }

    /// Adds a norm to judge. With none, the largest error is judged.
    #[must_use]
    pub fn norm(mut self, norm: Norm) -> Self {
        self.norms.push((norm, None));
        self
    }

    /// Adds a norm to judge, with an expected order of its own.
    #[must_use]
    pub fn norm_of_order(mut self, norm: Norm, expected_order: f64) -> Self {
        self.norms.push((norm, Some(expected_order)));
        self
    }

    /// Sets the scheme that [`run`](Self::run) uses.
    #[must_use]
    pub fn scheme(self, scheme: Scheme) -> Self {
        Self { scheme, ..self }
    }

    /// Uses no extra grids, for solvers that accept only some. The interval may then be wide.
    #[must_use]
    pub fn without_probes(self) -> Self {
        Self { no_probes: true, ..self }
    }

    /// Uses only grids on which every interface lies on a node. Each grid is rounded down to one.
    #[must_use]
    pub fn fitted(self) -> Self {
        Self { fitted: true, ..self }
    }

    /// Accepts errors at round-off from the caller's solver, whatever u is.
    #[must_use]
    pub fn allow_exact(self) -> Self {
        Self { allow_exact: true, ..self }
    }

    /// Accepts errors of at most this share of u on the two finest grids as `Exact`, however they fall.
    #[must_use]
    pub fn negligible(self, share: f64) -> Self {
        Self { negligible: Some(share), allow_exact: true, ..self }
    }

    /// Lets the solver's mesh be any part of the box that meets every layer.
    #[must_use]
    pub fn any_shape(self) -> Self {
        Self { any_shape: true, ..self }
    }

    /// Sets the steps in time on the finest grid. The others take theirs in proportion. At first a
    /// grid has as many steps as cells across the layers.
    #[must_use]
    pub fn steps(self, steps: usize) -> Self {
        Self { steps: Some(steps), ..self }
    }

    /// Measures the order in time alone. The grid stays, and each solution is compared with that of
    /// twice the steps, so that the error in space cancels.
    #[must_use]
    pub fn refine_time(self) -> Self {
        Self { time_alone: true, ..self }
    }

    /// Skips the search for an error's source and for blind spots. No verdict depends on them.
    #[must_use]
    pub fn without_diagnosis(self) -> Self {
        Self { no_diagnosis: true, ..self }
    }

    /// The cells on each axis, when `n` of them cross the layers.
    pub(crate) fn cells(&self, problem: &Problem, n: usize) -> Vec<usize> {
        let on_axis = |axis| {
            self.proportions
                .get(axis)
                .map_or(n, |proportion: &f64| ((n as f64 * proportion).round() as usize).max(1))
        };
        (0..problem.dimensions()).map(on_axis).collect()
    }

    pub(crate) fn judges(&self, norm: Norm) -> bool {
        self.norms.iter().any(|judged| judged.0 == norm)
    }

    /// The order of u itself that the norms lead one to expect.
    pub(crate) fn order_of_u(&self) -> f64 {
        let implied = |&(norm, stated): &Judged| {
            stated.map_or(self.criteria.expected_order, |order| order + norm.orders_lost())
        };
        self.norms.iter().map(implied).reduce(f64::max).unwrap_or(self.criteria.expected_order)
    }

    /// The same study, expecting the order in time.
    pub(super) fn of_time(&self) -> Self {
        let expected_order = self.order_in_time.unwrap_or(self.criteria.expected_order);
        Self { criteria: Criteria { expected_order, ..self.criteria }, ..self.clone() }
    }

    /// Checks all that does not depend on the problem.
    pub(crate) fn validate(&self) -> Result<(), StudyError> {
        self.criteria.by_norm(&self.norms)?;
        let in_time = self.of_time().criteria.validate();
        in_time.map_err(|error| StudyError::Invalid(format!("in time, {error}")))?;
        StudyError::unless(
            self.negligible.is_none_or(|it| it > 0.0 && it <= MOST_NEGLIGIBLE),
            || {
                format!(
                    "a negligible error must be a positive share of u, of at most {MOST_NEGLIGIBLE}"
                )
            },
        )?;
        StudyError::unless(
            self.steps.is_none_or(|steps| (1..=MOST_STEPS).contains(&steps)),
            || format!("the steps in time must number from 1 to {MOST_STEPS}"),
        )?;
        let Some(mut grids) = self.grids.clone() else { return Ok(()) };
        grids.sort_unstable();
        let cause = match (grids.first(), grids.windows(2).find(|pair| pair[0] == pair[1])) {
            (None, _) => "a study needs at least one grid".into(),
            (Some(n @ ..2), _) => {
                format!("the grid {n} is too small; a study's grids have at least 2 cells")
            }
            (_, Some(pair)) => format!("the grid {} is listed twice", pair[0]),
            _ => return Ok(()),
        };
        Err(StudyError::Invalid(cause))
    }

    /// Checks that the problem has what is to be measured.
    pub(super) fn validate_for(&self, problem: &Problem) -> Result<(), StudyError> {
        self.validate()?;
        let refusals = [
            (
                self.judges(Norm::Flux) && problem.interfaces.is_empty(),
                "the norm flux is taken at the interfaces, and the problem has none",
            ),
            (
                self.time_alone && problem.time.is_none(),
                "time cannot be refined in a steady problem; give it an end time",
            ),
            (
                self.order_in_time.is_some() && problem.time.is_none(),
                "an order in time is expected, and the problem is steady; give it an end time",
            ),
            (
                self.time_alone && self.norms.iter().any(|judged| judged.0.needs_gradient()),
                "the order in time alone is measured in the norms max and l2",
            ),
        ];
        let refusal = refusals.iter().find(|(applies, _)| *applies);
        refusal.map_or(Ok(()), |&(_, cause)| Err(StudyError::Invalid(cause.into())))
    }
}
