//! Solves on one grid with more and more steps, and measures how the solution changes.

use crate::solver::Manufactured;
use crate::study::error::StudyError;
use crate::study::measure::{Compared, Grid, Keep, Measured, Meter, Runner};
use crate::study::settings::Study;

pub(super) struct Changes<'a> {
    pub meter: Meter<'a>,
    pub n: usize,
    /// For each number of steps, how far its solution is from the next, or why that is not known.
    pub all: Vec<(usize, Result<Measured, String>)>,
    /// The solution with the most steps.
    pub last: Option<(usize, Compared)>,
}

impl<'a> Changes<'a> {
    pub fn new(study: &'a Study, manufactured: &'a Manufactured, n: usize) -> Self {
        Self { meter: Meter::new(study, manufactured, Keep::All), n, all: Vec::new(), last: None }
    }

    /// Adds solutions, up to the first that fails.
    pub fn add(&mut self, steps: &[usize], runner: &mut Runner<'_>) -> Result<(), StudyError> {
        let grid = |&steps: &usize| Grid { n: self.n, steps: Some(steps) };
        let results = runner(&self.meter, &steps.iter().map(grid).collect::<Vec<_>>())?;
        let mut outputs = self.meter.take_kept();
        for (&steps, result) in steps.iter().zip(results) {
            let Some(index) = outputs.iter().position(|(grid, _)| grid.steps == Some(steps)) else {
                self.all.push((steps, Err(result.err().unwrap_or_default())));
                break;
            };
            let output = outputs.swap_remove(index).1;
            if let Some((fewer, before)) = self.last.take() {
                let moved = || "its points changed with the steps".to_owned();
                self.all.push((fewer, before.less(&output).ok_or_else(moved)));
            }
            self.last = Some((steps, output));
        }
        Ok(())
    }
}
