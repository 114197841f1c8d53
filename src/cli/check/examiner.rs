//! Poses the problems to a solver, each as an ordinary study.

use std::collections::HashMap;

use jumpwise_mms::{Case, Deriver, Model};

use super::ledger::{Ledger, Line, Skip, Trial};
use super::recipe::Recipe;
use super::suite::Form;
use super::{case_file, grids};
use crate::cli::conduct::Conductor;
use crate::cli::options::SchemeName;
use crate::cli::own_solver::{OwnSolver, SolverFlags};
use crate::cli::{Failure, inputs, study_flags};
use crate::formulas;
use crate::report::record::{self, Record, Status};
use crate::report::studies::Report;
use crate::solver::SolveError;
use crate::study::StudyError;

pub(super) struct Examiner<'a> {
    pub flags: &'a SolverFlags,
    pub solver: Option<OwnSolver>,
    pub scheme: Option<SchemeName>,
    pub deriver: Deriver,
    /// The flags with which `mms` derives and runs as we do.
    pub words: String,
    pub wants_pictures: bool,
    /// Those still open. The first that the solver takes is the only one from then on.
    pub forms: Vec<Form>,
    pub derived: HashMap<String, (Case, Model)>,
    pub ledger: Ledger,
}

/// A study's report, or why the solver does not take the problem.
type Answer = Result<Report, String>;

pub(super) fn case_of(recipe: &Recipe) -> Result<Case, jumpwise_mms::Error> {
    Case::parse(&recipe.to_string(), &case_file::text(recipe))
}

impl Examiner<'_> {
    /// A feature's later problems are left out once one has failed.
    pub fn pose_all(&mut self, recipes: &[Recipe]) -> Result<(), Failure> {
        for (index, recipe) in recipes.iter().enumerate() {
            if self.ledger.status_of(recipe.feature()) != Some(Status::Fail) {
                self.pose(recipe, &recipes[index..])?;
            }
        }
        Ok(())
    }

    fn pose(&mut self, recipe: &Recipe, upcoming: &[Recipe]) -> Result<(), Failure> {
        let (mut refused, mut reason) = (Vec::new(), None);
        for form in self.forms.clone() {
            let posed = form.pose(recipe);
            if refused.contains(&posed) {
                continue;
            }
            if !self.derived.contains_key(&posed.to_string()) {
                self.derive(upcoming.iter().map(|recipe| form.pose(recipe)))?;
            }
            match self.trial(&posed)? {
                Ok(trial) => {
                    self.forms = vec![form];
                    let line = self.ledger.line_mut(recipe.feature());
                    line.into_iter().zip([trial]).for_each(|(line, trial)| line.trials.push(trial));
                    return Ok(());
                }
                Err(refusal) => reason = reason.or(Some(refusal)),
            }
            refused.push(posed);
        }
        if let (Some(line), Some(reason)) = (self.ledger.line_mut(recipe.feature()), reason) {
            line.skips.push(Skip { place: recipe.place(), reason });
        }
        Ok(())
    }

    /// All at once, since starting Symbolica takes longer than any one of them.
    fn derive(&mut self, recipes: impl Iterator<Item = Recipe>) -> Result<(), Failure> {
        let new = recipes.filter(|recipe| !self.derived.contains_key(&recipe.to_string()));
        let cases: Vec<Case> = new.map(|recipe| case_of(&recipe)).collect::<Result<_, _>>()?;
        let models = Case::derive_all(&cases, &self.deriver);
        for (case, model) in cases.into_iter().zip(models) {
            self.derived.insert(case.name().into(), (case, model?));
        }
        Ok(())
    }

    fn trial(&self, recipe: &Recipe) -> Result<Result<Trial, String>, Failure> {
        let name = recipe.to_string();
        let (case, model) = &self.derived[&name];
        let (mut answer, mut arguments) = (self.study(case, model)?, name);
        if answer.as_ref().is_ok_and(|report| report.record.verdict == Status::Inconclusive) {
            let (mut case, grids) = (case.clone(), grids::all(recipe));
            let listed: Vec<String> = grids.iter().map(usize::to_string).collect();
            arguments.extend([" --grids ", &listed.join(",")]);
            case.study_mut().grids = Some(grids);
            answer = self.study(&case, model)?;
        }
        Ok(answer.map(|report| self.judged(Some(recipe), report, &arguments)))
    }

    /// A case of the user's own, with the arguments that name it to `mms`.
    pub fn add(&mut self, case: &Case, model: &Model, arguments: &str) -> Result<(), Failure> {
        inputs::show_warnings(model);
        let (trials, skips) = match self.study(case, model)? {
            Ok(report) => (vec![self.judged(None, report, arguments)], Vec::new()),
            Err(reason) => (Vec::new(), vec![Skip { place: String::new(), reason }]),
        };
        self.ledger.lines.push(Line { name: case.name().into(), feature: None, trials, skips });
        Ok(())
    }

    fn judged(&self, recipe: Option<&Recipe>, report: Report, arguments: &str) -> Trial {
        let follows_from = self.ledger.cause(recipe).filter(|_| !report.record.verdict.passes());
        let scheme = self.scheme.map(|scheme| format!(" --scheme {}", scheme.name()));
        let command =
            format!("jumpwise mms {arguments}{}{}", scheme.unwrap_or_default(), self.words);
        Trial { recipe: recipe.cloned(), report, command, follows_from }
    }

    fn study(&self, case: &Case, model: &Model) -> Result<Answer, Failure> {
        let mut settings = case.study().clone();
        settings.scheme = self.scheme.map(|scheme| scheme.name().into()).or(settings.scheme);
        let (study, scheme) = study_flags::study(&settings)?;
        let solver = self.solver.as_ref().map(|solver| solver.for_case(case, model)).transpose()?;
        let grids = case.study().grids.iter().flatten();
        let conductor = Conductor {
            name: Some(case.name()),
            study: &study,
            manufactured: &formulas::manufactured(model)?,
            solver: solver.as_ref().map(|solver| (solver, self.flags.jobs.get())),
            pictured: grids.copied().nth(2).filter(|_| self.wants_pictures),
        };
        let (mut outcome, picture) = match conductor.run() {
            Err(StudyError::Unsupported(reason)) => return Ok(Err(reason)),
            Err(StudyError::Solve(SolveError::Unsupported(_))) => {
                return Ok(Err("our own solver lacks it".into()));
            }
            result => result?,
        };
        if let Some(contradictions) = inputs::contradictions(model) {
            outcome.fail_for(contradictions);
        }
        // Each problem leaves all the other features untested, by design.
        outcome.blind_spots.clear();
        let record = Record {
            scheme: Some(if solver.is_some() { "external" } else { scheme.name() }.into()),
            solver: self.flags.solver.clone(),
            problem: Some(record::describe(case, model)),
            ..Record::new(&model.name, &outcome)
        };
        Ok(Ok(Report { record, model: Some(model.clone()), picture }))
    }
}
