//! All that a study needs our own solver for. It cannot take every problem, so a study may lack it:
//! no excuse is then granted, and the outcome lists what was not checked.

pub(crate) mod diagnose;
mod excuses;
#[cfg(feature = "cli")]
pub(crate) mod explain;
mod gradient;
mod solve;

pub(crate) use solve::solve;

use super::measure::Grid;
use super::settings::Study;
use crate::solver::{Manufactured, SolveError};

/// The cells of a small grid that meets no simple fraction, by dimension.
const TRIAL_CELLS: [usize; 3] = [23, 23, 7];

/// Our improved scheme, on a problem that it takes.
pub(crate) struct Reference {
    manufactured: Manufactured,
    /// It has the grids' proportions, and no other setting.
    plain: Study,
}

impl Reference {
    /// The error says why there is none. Some refusals, such as of a negative σ, take a solve.
    pub fn of(study: &Study, manufactured: &Manufactured) -> Result<Self, String> {
        if study.any_shape {
            return Err("our solver needs a formula for the domain".into());
        }
        let plain = Study { proportions: study.proportions.clone(), ..Study::new() };
        let reference = Self { manufactured: manufactured.clone(), plain };
        match reference.error(TRIAL_CELLS[manufactured.problem.dimensions() - 1], None) {
            Ok(_) | Err(SolveError::Unresolved(_) | SolveError::Diverged { .. }) => Ok(reference),
            Err(SolveError::Unsupported(feature)) => {
                Err(format!("our solver does not take {feature}"))
            }
            Err(refusal) => Err(format!("our solver cannot take this problem: {refusal}")),
        }
    }

    /// The largest error on a grid. In time, it takes `n` steps unless they are given.
    fn error(&self, n: usize, steps: Option<u64>) -> Result<f64, SolveError> {
        let steps = self.manufactured.problem.time.map(|_| steps.map_or(n, |it| it as usize));
        let (_, measured) = solve(&self.plain, &self.manufactured, Grid { n, steps })?;
        Ok(measured.errors[0].unwrap_or(f64::NAN))
    }
}
