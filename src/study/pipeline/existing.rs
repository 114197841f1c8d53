//! Judges results that exist already. Each stands for the grid that is as fine as its points.

use std::collections::BTreeMap;

use crate::solver::Manufactured;
use crate::study::error::StudyError;
use crate::study::measure::{Compared, Computed, Grid, Keep, Meter, Subject};
use crate::study::outcome::{NotChecked, Outcome};
use crate::study::settings::Study;

pub(crate) struct Existing<'a> {
    study: Study,
    manufactured: &'a Manufactured,
    /// By their cells a side, with the names of their files.
    results: BTreeMap<usize, (Option<String>, Compared)>,
    /// The first that cannot be used, with its cells and the cause.
    unusable: Option<(usize, String)>,
}

impl<'a> Existing<'a> {
    pub fn new(study: &Study, manufactured: &'a Manufactured) -> Result<Self, StudyError> {
        StudyError::unless(!study.time_alone, || {
            "time alone is refined by running the solver, so it cannot be judged from results"
                .into()
        })?;
        let study =
            Study { grids: None, existing: true, no_probes: true, fitted: false, ..study.clone() };
        study.validate_for(&manufactured.problem)?;
        Ok(Self { study, manufactured, results: BTreeMap::new(), unusable: None })
    }

    pub fn add(&mut self, file: Option<String>, computed: Computed) -> Result<(), StudyError> {
        let n = computed.cells_by_count(self.manufactured.problem.dimensions());
        let meter = Meter::new(&self.study, self.manufactured, Keep::None);
        let compared = match meter.compare(Grid { n, steps: None }, computed) {
            Ok(compared) => compared,
            Err(cause) => {
                let place = file.map(|file| format!("in {file}, ")).unwrap_or_default();
                self.unusable.get_or_insert((n.max(2), format!("{place}{cause}")));
                return Ok(());
            }
        };
        let n = compared.measured.mesh.map_or(n, |mesh| mesh.cells.round() as usize).max(2);
        if let Some((earlier, _)) = self.results.get(&n) {
            let both = earlier.as_ref().zip(file).map(|(one, other)| format!("{one} and {other}"));
            return Err(StudyError::Invalid(format!(
                "{} are equally fine, with about {n} cells a side; give one result for each mesh",
                both.as_deref().unwrap_or("two results")
            )));
        }
        self.results.insert(n, (file, compared));
        Ok(())
    }

    /// The finest result of at most `cells` a side, or else the coarsest, with its own.
    #[cfg(feature = "cli")]
    pub fn up_to(&self, cells: usize) -> Option<(usize, &Compared)> {
        let found = self.results.range(..=cells).next_back().or(self.results.first_key_value());
        found.map(|(&n, (_, compared))| (n, compared))
    }

    pub fn judge(self) -> Result<Outcome, StudyError> {
        let Self { study, manufactured, results, unusable } = self;
        let (mut files, mut outputs) = (Vec::new(), BTreeMap::new());
        match unusable {
            Some((n, cause)) => drop(outputs.insert(n, Err(cause))),
            None => {
                for (n, (file, mut compared)) in results {
                    // No grid was asked for, so a lattice too is measured.
                    let [start, end] = manufactured.problem.domain[manufactured.problem.normal];
                    compared.measured.h = compared.measured.mesh.map(|it| (end - start) / it.cells);
                    files.push(file);
                    outputs.insert(n, Ok(compared));
                }
            }
        }
        let (study, subject) =
            (study.grids(outputs.keys().copied()), Subject::Theirs { takes_steps: false });
        let mut outcome = study.conduct(manufactured, subject, &mut |meter, grids| {
            let recorded =
                |&grid: &Grid| Some(outputs.remove(&grid.n)?.map(|it| meter.record(grid, it)));
            Ok(grids.iter().map_while(recorded).collect())
        })?;
        outcome.grids.iter_mut().zip(files).for_each(|(row, file)| row.file = file);
        if manufactured.problem.time.is_some() {
            let power = study.order_in_time.map_or(1.0, |it| study.order_of_u() / it);
            let pace = if power == 1.0 { "h".into() } else { format!("h^{power:.1}") };
            let why = format!(
                "results hold no run with other steps, and theirs must shrink as {pace} does"
            );
            outcome.not_checked.push(NotChecked::new("the order in time alone", why));
        }
        Ok(outcome)
    }
}
