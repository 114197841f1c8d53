//! Measures a solver's runs, and keeps the few outputs that later stages look into.

use std::sync::{Mutex, OnceLock};

use super::computed::Computed;
use super::measured::{Compared, Grid, Measured, Mesh};
use super::region::{self, Footprint, Region};
use crate::solver::{Manufactured, SolveError};
use crate::study::error::StudyError;
use crate::study::reference::{self, Reference};
use crate::study::settings::Study;

/// For each grid of a batch, in order, its result or why the solver gave none. A failure ends it.
pub(crate) type Batch = Result<Vec<Result<Measured, String>>, StudyError>;

/// Runs a solver on a batch of grids, through the meter.
pub(crate) type Runner<'a> = dyn FnMut(&Meter<'_>, &[Grid]) -> Batch + 'a;

/// Whose errors a study measures.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Subject {
    Ours,
    /// With whether it can be told its steps in time.
    Theirs {
        takes_steps: bool,
    },
}

/// Which outputs are kept.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Keep {
    None,
    /// Those of another solver that a diagnosis could use. Ours can solve again.
    Telling,
    All,
}

/// A coarser grid's nonlinear equations may have no root, though the problem has a solution.
const ROOTED_FROM: usize = 64;
/// Telling outputs are thinned once they have this many points, about 150 MB.
const KEPT_POINTS: usize = 3_000_000;

pub(crate) struct Meter<'a> {
    study: &'a Study,
    manufactured: &'a Manufactured,
    reference: OnceLock<Result<Reference, String>>,
    /// The domain's, unless its shape is unknown.
    pub volume: Option<f64>,
    keep: Keep,
    kept: Mutex<Vec<(Grid, Compared)>>,
    /// Each with its mesh, unless that is our grid.
    footprints: Mutex<Vec<(Grid, Option<Mesh>, Footprint)>>,
}

impl<'a> Meter<'a> {
    pub fn new(study: &'a Study, manufactured: &'a Manufactured, keep: Keep) -> Self {
        let volume = (!study.any_shape).then(|| region::volume(&manufactured.problem));
        let (reference, kept, footprints) = Default::default();
        Self { study, manufactured, reference, volume, keep, kept, footprints }
    }

    /// Our own solver, or why it cannot stand beside the one that is judged.
    pub fn reference(&self) -> Result<&Reference, &str> {
        let found = self.reference.get_or_init(|| Reference::of(self.study, self.manufactured));
        found.as_ref().map_err(String::as_str)
    }

    pub fn cells(&self, grid: Grid) -> Vec<usize> {
        self.study.cells(&self.manufactured.problem, grid.n)
    }

    /// Solves a grid with our own solver.
    pub fn ours(&self, grid: Grid) -> Result<Result<Measured, String>, StudyError> {
        match reference::solve(self.study, self.manufactured, grid) {
            Ok((solution, measured)) if self.keep == Keep::All => {
                let compared = self.compare(grid, solution.values.into());
                Ok(compared.map(|compared| self.record(grid, Compared { measured, ..compared })))
            }
            Err(SolveError::Unresolved(_)) if self.keep != Keep::All => Ok(Ok(Measured::default())),
            Err(SolveError::Diverged { .. }) if self.keep != Keep::All && grid.n < ROOTED_FROM => {
                Ok(Ok(Measured::default()))
            }
            solved => Ok(Ok(solved?.1)),
        }
    }

    /// Our own solver's output for a grid, to look at.
    pub fn output_of_ours(&self, grid: Grid) -> Option<Compared> {
        let (solution, _) = reference::solve(self.study, self.manufactured, grid).ok()?;
        self.compare(grid, solution.values.into()).ok()
    }

    pub fn compare(&self, grid: Grid, computed: Computed) -> Result<Compared, String> {
        computed.compare(self.manufactured, &self.cells(grid), self.volume)
    }

    pub fn record(&self, grid: Grid, mut compared: Compared) -> Measured {
        let measured = compared.measured;
        if let (Some(footprint), Ok(mut all)) = (compared.footprint.take(), self.footprints.lock())
        {
            all.push((grid, measured.h.and(measured.mesh), footprint));
        }
        if self.keep != Keep::All {
            compared.gradient.clear();
        }
        if let (true, Ok(mut kept)) = (self.keep != Keep::None, self.kept.lock()) {
            kept.push((grid, compared));
            if self.keep == Keep::Telling {
                self.thin(&mut kept);
            }
        }
        measured
    }

    /// Drops the fine outputs with the smallest error constants, which say least about a defect.
    fn thin(&self, kept: &mut Vec<(Grid, Compared)>) {
        let constant = |(grid, compared): &(Grid, Compared)| {
            compared.measured.errors[0].unwrap_or(0.0)
                * (grid.n as f64).powf(self.study.order_of_u())
        };
        kept.sort_by(|one, other| constant(one).total_cmp(&constant(other)));
        let finest = kept.iter().map(|(grid, _)| grid.n).max().unwrap_or(0);
        while kept.iter().map(|(_, compared)| compared.values.len()).sum::<usize>() > KEPT_POINTS {
            let mut fine = (0..kept.len()).filter(|&index| 2 * kept[index].0.n > finest);
            let (Some(least), Some(_)) = (fine.next(), fine.next()) else { return };
            kept.remove(least);
        }
    }

    /// A run so far that leaves out a part of the domain, and which part. Where the points do not
    /// follow the grids, they must cover them `as_labelled`.
    pub fn hole(&self, as_labelled: bool) -> Option<(Grid, String)> {
        let (problem, footprints) = (&self.manufactured.problem, self.footprints.lock().ok()?);
        let mut runs: Vec<_> = (footprints.iter())
            .map(|(grid, mesh, footprint)| {
                // Gaps are measured along the axes, which add up.
                let labelled = grid.n as f64 / problem.dimensions() as f64;
                (
                    *grid,
                    mesh.filter(|_| !as_labelled).map_or(labelled, |mesh| mesh.cells),
                    footprint,
                )
            })
            .collect();
        runs.sort_by_key(|run| run.0.n);
        runs.first().and_then(|_| Region::new(problem).hole(&runs, self.study.any_shape))
    }

    pub fn take_kept(&self) -> Vec<(Grid, Compared)> {
        self.kept.lock().map(|mut kept| std::mem::take(&mut *kept)).unwrap_or_default()
    }
}
