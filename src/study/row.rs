//! One grid of a study, as callers and files see it.

use std::fmt;

use super::criteria::Norm;
use crate::solver::Problem;

/// One grid of a study.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Row {
    /// The cells across the layers, as the solver was told. A table that gives only h has none.
    pub n: Option<u64>,
    /// The steps in time.
    #[cfg_attr(feature = "cli", serde(default, skip_serializing_if = "Option::is_none"))]
    pub steps: Option<u64>,
    /// The width of a cell, or the length of a step where time alone is refined.
    pub h: f64,
    /// How many points the solver gave, unless they are our grid. h is then measured from them.
    #[cfg_attr(feature = "cli", serde(default, skip_serializing_if = "Option::is_none"))]
    pub points: Option<u64>,
    /// The file of a result that existed already.
    #[cfg_attr(feature = "cli", serde(default, skip_serializing_if = "Option::is_none"))]
    pub file: Option<String>,
    /// The largest error. There is none if the solver gave no finite result.
    pub error_max: Option<f64>,
    /// The error's L2 norm.
    pub error_l2: Option<f64>,
    /// The L2 norm of the gradient's error, if that is judged.
    #[cfg_attr(feature = "cli", serde(default, skip_serializing_if = "Option::is_none"))]
    pub error_h1: Option<f64>,
    /// The largest error of the flux at the interfaces, if that is judged.
    #[cfg_attr(feature = "cli", serde(default, skip_serializing_if = "Option::is_none"))]
    pub error_flux: Option<f64>,
    /// The order between the grid before and this one, in the first norm that is judged.
    pub order: Option<f64>,
    /// The truncation error T_j left of the first interface, for our own solver in 1D.
    pub t_left: Option<f64>,
    /// The truncation error T_{j+1} right of it.
    pub t_right: Option<f64>,
    /// Where the first interface lies in its cell, from 0 to 1.
    pub phase: Option<f64>,
    #[cfg_attr(feature = "cli", serde(skip))]
    pub(crate) asked: bool,
    /// An error of u this small may be rounding alone.
    #[cfg_attr(feature = "cli", serde(default))]
    pub(crate) round_off: f64,
    /// The least of the layers' largest errors. A defect may show there first.
    #[cfg_attr(feature = "cli", serde(default, skip_serializing_if = "Option::is_none"))]
    pub(crate) best_layer: Option<f64>,
    /// Whether the grid is too coarse for the exact u.
    #[cfg_attr(feature = "cli", serde(default))]
    pub(crate) too_coarse: bool,
    /// Whether there are interfaces, and each lies on a node.
    #[cfg_attr(feature = "cli", serde(default, skip_serializing_if = "std::ops::Not::not"))]
    pub(crate) fitted: bool,
    pub(crate) member: Option<Member>,
}

/// A grid's part in the fit. The grids of a family share their phases, and so their error constant.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Member {
    pub family: u32,
    /// 0 is the finest.
    pub level: u32,
    /// Grids of one family and level are averaged with these weights, to meet the family's phases.
    pub weight: f64,
    /// The grid's phases less the family's, summed over the interfaces.
    pub mismatch: f64,
}

impl Member {
    /// A grid that stands for its family's level alone.
    pub fn alone(family: u32, level: u32) -> Self {
        Self { family, level, weight: 1.0, mismatch: 0.0 }
    }
}

impl Row {
    /// The error in a norm, if it was measured and is finite.
    pub fn error(&self, norm: Norm) -> Option<f64> {
        [self.error_max, self.error_l2, self.error_h1, self.error_flux][norm as usize]
    }

    pub(crate) fn set_errors(&mut self, errors: [Option<f64>; 4]) {
        [self.error_max, self.error_l2, self.error_h1, self.error_flux] = errors;
    }

    /// The cells across the layers on a grid of ours that is as fine.
    pub(crate) fn cells(&self, problem: &Problem) -> usize {
        let [start, end] = problem.domain[problem.normal];
        (((end - start) / self.h).round() as usize).max(1)
    }

    pub(crate) fn at_round_off(&self) -> bool {
        self.error_max.is_some_and(|error| error <= self.round_off)
    }

    /// Why the grid has no part in the order, if it has none.
    #[cfg(feature = "cli")]
    pub(crate) fn set_aside(&self) -> Option<&'static str> {
        self.too_coarse.then_some("too coarse").or(self.at_round_off().then_some("at round-off"))
    }

    pub(crate) fn label(&self) -> Label {
        Label::new(self.n, self.steps, self.h)
    }
}

/// A grid, as messages name it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Label {
    Cells(u64),
    Steps(u64),
    Width(f64),
}

impl Label {
    pub fn new(n: Option<u64>, steps: Option<u64>, h: f64) -> Self {
        n.map(Self::Cells).or(steps.map(Self::Steps)).unwrap_or(Self::Width(h))
    }

    /// The number alone, for the later grids of a list.
    pub fn number(self) -> String {
        match self {
            Self::Cells(count) | Self::Steps(count) => count.to_string(),
            Self::Width(h) => format!("{h:.4e}"),
        }
    }
}

impl fmt::Display for Label {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self {
            Self::Cells(_) => "N",
            Self::Steps(_) => "steps",
            Self::Width(_) => "h",
        };
        write!(formatter, "{name} = {}", self.number())
    }
}
