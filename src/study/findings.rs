//! What a study knows beyond the errors. Result files keep it, so that they can be judged again.

use super::criteria::Norm;

#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub(crate) struct Findings {
    /// The largest magnitude of the exact u.
    pub size_of_u: Option<f64>,
    /// The domain's length, area or volume, which turns the L2 error into a root mean square.
    pub volume: Option<f64>,
    /// How much larger than in u rounding shows in the gradient, and in the flux.
    pub rounding_gain: [f64; 2],
    /// A cause to fail, whatever the order.
    pub defect: Option<String>,
    /// Why a low order on these grids would not prove a fault.
    pub doubt: Option<String>,
    /// What sets the round-off level, if not double precision.
    pub precision: Option<String>,
    /// Why errors at round-off would not show that the solver is right.
    pub unearned: Option<Unearned>,
    pub situation: Situation,
    /// The cells of the one grid on which time alone is refined.
    pub fixed_grid: Option<u64>,
    /// The order in time, where it differs from that in space.
    #[cfg_attr(feature = "cli", serde(skip_serializing_if = "Option::is_none"))]
    pub order_in_time: Option<f64>,
    /// Whether each row joins two runs, so that the leading error in time cancels.
    #[cfg_attr(feature = "cli", serde(skip_serializing_if = "std::ops::Not::not"))]
    pub extrapolated: bool,
    /// Why rows with few steps are set aside, and what to do.
    #[cfg_attr(feature = "cli", serde(skip_serializing_if = "Option::is_none"))]
    pub haste: Option<String>,
    /// The share of u below which errors count as none.
    #[cfg_attr(feature = "cli", serde(skip_serializing_if = "Option::is_none"))]
    pub negligible: Option<f64>,
    /// Whether the results existed already.
    #[cfg_attr(feature = "cli", serde(skip_serializing_if = "std::ops::Not::not"))]
    pub existing: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "cli",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
pub(crate) enum Unearned {
    /// No scheme of the expected order reproduces this u.
    BeyondTheOrder,
    /// The values lack even the rounding of a solve.
    Repeated,
}

/// How the error's constant changes from grid to grid. Each has its own plan.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(
    feature = "cli",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
pub(crate) enum Situation {
    /// Only the errors are known.
    #[default]
    Unknown,
    /// There is no interface, and it stays the same.
    Smooth,
    /// It follows the phases of flat interfaces.
    Phases,
    /// Every interface lies on a node of every grid, and it stays the same.
    Fitted,
    /// It scatters, as every grid meets a curve at all phases.
    Curved,
    /// It scatters with the solver's own irregular meshes, or with a domain that is no box.
    Unstructured,
    /// The grid stays, and the steps in time are refined.
    Time,
}

impl Situation {
    pub fn scatters(self) -> bool {
        matches!(self, Self::Curved | Self::Unstructured)
    }
}

impl Findings {
    /// What an error of 1 in u amounts to in a norm.
    pub fn gain(&self, norm: Norm) -> f64 {
        let root_volume = self.volume.unwrap_or(1.0).sqrt();
        let [gradient, flux] = self.rounding_gain;
        [1.0, root_volume, gradient * root_volume, flux][norm as usize]
    }
}
