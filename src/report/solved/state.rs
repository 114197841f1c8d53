//! A solution, with all that is reported of it.

use jumpwise_mms::Model;
use serde_json::Value;

use super::history::{History, Moment, Reading, Save};
use super::unresolved::Unresolved;
use crate::solver::interpolate::{Sites, Stencil};
use crate::solver::second_grid::ErrorEstimate;
use crate::solver::{Fluxes, Solution, SolveError};

/// A profile keeps about this many nodes.
const PROFILE_NODES: usize = 512;

pub(crate) struct Solved {
    pub model: Model,
    /// The problem, as result files record it.
    pub problem: Value,
    pub scheme: &'static str,
    /// In time, these three are of the time reached.
    pub solution: Solution,
    pub fluxes: Fluxes,
    pub estimate: Option<ErrorEstimate>,
    /// If there are any, there is no estimate.
    pub unresolved: Vec<Unresolved>,
    pub sites: Sites,
    pub points: Vec<Point>,
    pub history: Option<History>,
}

/// A place that the user chose to look at.
pub(crate) struct Point {
    pub at: [f64; 3],
    stencil: Stencil,
}

impl Point {
    pub fn new(at: [f64; 3], solution: &Solution, sites: &Sites) -> Result<Self, SolveError> {
        let (problem, layer) = (&solution.problem, solution.problem.layer_of(at));
        let stencil = sites.stencil(at, layer as u32).ok_or_else(|| {
            SolveError::Invalid(format!(
                "layer {} has too few nodes near {} to give u there; take more cells",
                layer + 1,
                problem.describe(at)
            ))
        })?;
        Ok(Self { at, stencil })
    }
}

impl Solved {
    /// The names of the coordinates.
    pub(super) fn axes(&self) -> &'static [&'static str] {
        &["x", "y", "z"][..self.solution.cells.len()]
    }

    /// The time of the solution, unless it is steady.
    pub fn time(&self) -> Option<f64> {
        self.history.as_ref().map(|history| history.t)
    }

    pub(super) fn readings(&self) -> Vec<Reading> {
        let read = |Point { stencil, .. }: &Point| Reading {
            u: stencil.apply(&self.solution.values),
            flux: stencil.apply(&self.fluxes.at_nodes),
        };
        self.points.iter().map(read).collect()
    }

    pub fn moment(&self) -> Moment {
        Moment { t: self.time().unwrap_or(0.0), readings: self.readings() }
    }

    pub fn save(&self, with_profile: bool) -> Save {
        let widen = |[low, high]: [f64; 2], &u: &f64| [low.min(u), high.max(u)];
        Save {
            moment: self.moment(),
            range: self.solution.values.iter().fold([f64::MAX, f64::MIN], widen),
            error_estimate: self.estimate.as_ref().map(|estimate| estimate.max),
            profile: if with_profile && self.axes().len() == 1 { self.profile() } else { vec![] },
        }
    }

    fn profile(&self) -> Vec<Vec<(f64, f64)>> {
        let (xs, values) = (&self.sites.positions[0], &self.solution.values);
        let (stride, mut past) = (values.len().div_ceil(PROFILE_NODES), 0);
        let of_layer = |stretch: &[u32]| {
            let first = past;
            past += stretch.len();
            let nodes = (first..past - 1).step_by(stride).chain([past - 1]);
            nodes.map(|node| (xs[node], values[node])).collect()
        };
        self.sites.layers.chunk_by(u32::eq).map(of_layer).collect()
    }
}
