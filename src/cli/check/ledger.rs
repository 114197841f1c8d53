//! What the problems showed, feature by feature, and which features are at fault.

use super::feature::Feature;
use super::recipe::{Need, Recipe};
use crate::report::record::Status;
use crate::report::studies::Report;

/// Below this order the error is not that of a coarse formula: some term is plainly wrong.
const NO_CONVERGENCE: f64 = 0.5;

/// One problem, and how the solver did on it.
pub(super) struct Trial {
    /// A case of the user's own has none.
    pub recipe: Option<Recipe>,
    pub report: Report,
    /// Runs it again by itself.
    pub command: String,
    /// The earlier fault that would explain its own.
    pub follows_from: Option<String>,
}

impl Trial {
    pub fn status(&self) -> Status {
        self.report.record.verdict
    }

    pub fn place(&self) -> String {
        self.recipe.as_ref().map(Recipe::place).unwrap_or_default()
    }
}

/// A problem, or a whole feature, that was not tested.
pub(super) struct Skip {
    pub place: String,
    pub reason: String,
}

/// A feature, or a case of the user's own.
pub(super) struct Line {
    pub name: String,
    pub feature: Option<Feature>,
    pub trials: Vec<Trial>,
    pub skips: Vec<Skip>,
}

impl Line {
    /// The trial that speaks for them all: the first to do worst, or the slowest of those that pass.
    pub fn telling(&self) -> Option<&Trial> {
        let order = |trial: &Trial| trial.report.record.order.map_or(f64::MAX, |o| o.estimate);
        let worst = self.trials.iter().map(Trial::status).filter(|status| !status.passes()).max();
        match worst {
            Some(worst) => self.trials.iter().find(|trial| trial.status() == worst),
            None => self.trials.iter().min_by(|one, other| {
                one.status().cmp(&other.status()).then(order(one).total_cmp(&order(other)))
            }),
        }
    }

    /// `None` if it was skipped.
    pub fn status(&self) -> Option<Status> {
        self.telling().map(Trial::status)
    }

    pub fn verdict(&self) -> &'static str {
        self.status().map_or("skipped", Status::name)
    }

    pub fn largest_n(&self) -> Option<u64> {
        self.trials.iter().flat_map(|trial| trial.report.record.grids()).flat_map(|row| row.n).max()
    }

    /// Its telling trial, if that did not pass.
    pub fn fault(&self) -> Option<&Trial> {
        self.telling().filter(|trial| !trial.status().passes())
    }

    /// The name of the first fault in the chain, if this line's fault would spoil what has `need`.
    fn explains(&self, need: &Need) -> Option<&str> {
        let fault = self.fault().filter(|_| self.feature == Some(need.feature))?;
        let converges = fault.report.record.order.is_some_and(|o| o.low > NO_CONVERGENCE);
        (!(need.as_a_constant && converges))
            .then(|| fault.follows_from.as_deref().unwrap_or(&self.name))
    }
}

pub(super) struct Ledger {
    pub lines: Vec<Line>,
}

impl Ledger {
    pub fn new(features: impl Iterator<Item = Feature>) -> Self {
        let line = |feature: Feature| Line {
            name: feature.name().into(),
            feature: Some(feature),
            trials: Vec::new(),
            skips: Vec::new(),
        };
        Self { lines: features.map(line).collect() }
    }

    pub fn line_mut(&mut self, feature: Feature) -> Option<&mut Line> {
        self.lines.iter_mut().find(|line| line.feature == Some(feature))
    }

    pub fn status_of(&self, feature: Feature) -> Option<Status> {
        self.lines.iter().find(|line| line.feature == Some(feature))?.status()
    }

    /// The fault found so far that would make this problem fail. A user's case may need anything.
    pub fn cause(&self, recipe: Option<&Recipe>) -> Option<String> {
        let anything = || Feature::all().map(|feature| Need { feature, as_a_constant: false });
        let mut needs = recipe.map_or_else(|| anything().collect(), Recipe::needs);
        needs.retain(|need| recipe.is_none_or(|recipe| recipe.feature() != need.feature));
        let explained = |need| self.lines.iter().find_map(|line| line.explains(need));
        needs.iter().find_map(explained).map(str::to_owned)
    }

    /// The problems of the features that passed wherever they were tried.
    pub fn passed(&self) -> Vec<Recipe> {
        let sound = self.lines.iter().filter(|line| line.fault().is_none());
        sound.flat_map(|line| &line.trials).flat_map(|trial| trial.recipe.clone()).collect()
    }

    /// The faults that no other explains, the failures first.
    pub fn own_faults(&self) -> Vec<(&Line, &Trial)> {
        let faults = self.lines.iter().filter_map(|line| Some((line, line.fault()?)));
        let mut own: Vec<_> = faults.filter(|(_, trial)| trial.follows_from.is_none()).collect();
        own.sort_by_key(|(line, _)| !self.is_blamed(line));
        own
    }

    /// A doubtful feature is blamed too, once something that needs it has failed.
    fn is_blamed(&self, line: &Line) -> bool {
        let mut failures = self.lines.iter().filter(|other| other.status() == Some(Status::Fail));
        failures.any(|other| {
            let cause = other.fault().and_then(|fault| fault.follows_from.as_ref());
            *cause.unwrap_or(&other.name) == line.name
        })
    }

    pub fn blame(&self) -> Vec<&str> {
        let blamed = self.own_faults().into_iter().filter(|(line, _)| self.is_blamed(line));
        blamed.map(|(line, _)| line.name.as_str()).collect()
    }

    /// A run that tested nothing has shown nothing.
    pub fn status(&self) -> Status {
        match self.lines.iter().filter_map(Line::status).max() {
            None => Status::Inconclusive,
            Some(Status::Exact) => Status::Pass,
            Some(status) => status,
        }
    }
}
