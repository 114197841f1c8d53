//! `jumpwise check`: tests a solver one feature at a time, and names the one at fault.
//!
//! On one general u, a small defect lies under the ordinary error until the grids are very fine.
//! Here each problem has a u of low degree, and one feature of size 1, so a defect in that feature
//! sets the order at once. A `recipe` becomes an ordinary `case_file`, the `examiner` runs it as an
//! ordinary study, and the `ledger` tells causes from consequences.

mod case_file;
mod examiner;
mod feature;
mod files;
mod grids;
mod ledger;
mod recipe;
mod solution;
mod suite;
mod wording;

use std::path::PathBuf;

use clap::Args;
use jumpwise_mms::{Case, Changes, Model, StudySettings};

use super::derive_flags::DeriveFlags;
use super::options::SchemeName;
use super::own_solver::SolverFlags;
use super::results::{OutputFlags, Outputs};
use super::study_flags::Expected;
use super::{Failure, console, inputs};
use crate::report::record::Status;
use crate::report::table::Markup;
use examiner::Examiner;
use feature::{AXES, Feature};
use ledger::{Ledger, Skip};
use recipe::{Orders, Recipe};
use suite::Suite;

pub(super) const EXAMPLES: &str = "\
Examples:
  jumpwise check --dimension 2
  jumpwise check --dimension 2 --no-jumps --solver examples/gallery/with_skfem.py:solve
  jumpwise check --transient --out junit.xml
  jumpwise check --scheme arithmetic  # exits 1
  jumpwise cases check:2d:robin-top

A solver that lacks a feature exits with 77, or raises NotImplementedError.";

#[derive(Args)]
pub(super) struct Arguments {
    /// Cases of your own to run after the checks: files, folders or built-in names
    #[arg(value_name = "CASE")]
    cases: Vec<PathBuf>,
    /// The dimension of the problems: 1, 2 or 3
    #[arg(long, value_name = "D", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=3))]
    dimension: u8,
    /// The least order that passes. time=1 sets that in time apart; repeatable [default: 2]
    #[arg(long, value_name = "[time=]ORDER", value_delimiter = ',', value_parser = Expected::parse)]
    expect_order: Vec<Expected>,
    /// Put the interface on a node of every grid
    #[arg(long, conflicts_with = "curved")]
    fitted: bool,
    /// Make the interface a circle or a sphere
    #[arg(long)]
    curved: bool,
    /// The axes that flat layers may lie along [default: all]
    #[arg(long, value_name = "AXIS,…", value_delimiter = ',', value_parser = AXES, conflicts_with = "curved")]
    along: Vec<String>,
    /// Also check capacity and time
    #[arg(long)]
    transient: bool,
    /// Also check these: nonlinear, tensor, advection, periodic
    #[arg(long, value_name = "FEATURE,…", value_delimiter = ',', hide_possible_values = true)]
    also: Vec<Feature>,
    /// Check these features alone
    #[arg(long, value_name = "FEATURE,…", value_delimiter = ',')]
    only: Vec<Feature>,
    /// Leave these features out
    #[arg(long, value_name = "FEATURE,…", value_delimiter = ',', hide_possible_values = true)]
    skip: Vec<Feature>,
    /// Leave out jump and flux-jump
    #[arg(long)]
    no_jumps: bool,
    /// The scheme of our own solver [default: improved]
    #[arg(long, value_enum)]
    scheme: Option<SchemeName>,
    #[command(flatten)]
    solver: SolverFlags,
    #[command(flatten)]
    derivation: DeriveFlags,
    #[command(flatten)]
    output: OutputFlags,
}

/// The problem that a name such as `check:2d:sigma:x-early` stands for.
pub(super) fn case_named(name: &str) -> Option<Result<Case, jumpwise_mms::Error>> {
    Some(examiner::case_of(&Recipe::parse(name)?))
}

impl Arguments {
    fn lists(&self, feature: Feature) -> bool {
        let usual = !feature.is_optional() && (self.transient || !feature.needs_time());
        let chosen = if self.only.is_empty() { usual } else { self.only.contains(&feature) };
        chosen || self.also.contains(&feature)
    }

    fn reason_to_skip(&self, feature: Feature) -> Option<&'static str> {
        let reasons = [
            (self.skip.contains(&feature), "--skip"),
            (self.no_jumps && matches!(feature, Feature::Jump | Feature::FluxJump), "--no-jumps"),
            (feature.details(self.dimension.into()).is_empty(), "it needs 2D or 3D"),
        ];
        reasons.into_iter().find(|(applies, _)| *applies).map(|(_, reason)| reason)
    }

    /// The orders that are given, in space and in time.
    fn orders(&self) -> [Option<f64>; 2] {
        let mut settings = StudySettings::default();
        Expected::apply(&self.expect_order, &mut settings);
        [settings.expect_order, settings.time_order]
    }

    fn suite(&self) -> Result<Suite, Failure> {
        let (dimension, [space, time]) = (usize::from(self.dimension), self.orders());
        if [space, time].into_iter().flatten().any(|order| !Orders::is_valid(order)) {
            let highest = Orders::HIGHEST;
            return Err(Failure::new(format!(
                "--expect-order must be above 0 and up to {highest}"
            )));
        }
        if self.curved && dimension == 1 {
            return Err(Failure::new("--curved needs --dimension 2 or 3"));
        }
        if let Some(axis) =
            self.along.iter().find(|axis| !AXES[..dimension].contains(&axis.as_str()))
        {
            return Err(Failure::new(format!(
                "--along {axis}: a problem in {dimension}D has no such axis"
            )));
        }
        let allowed = |&axis: &usize| {
            self.along.is_empty() || self.along.iter().any(|name| name == AXES[axis])
        };
        let runs =
            |&feature: &Feature| self.lists(feature) && self.reason_to_skip(feature).is_none();
        Ok(Suite {
            dimension,
            curved: self.curved,
            fitted: self.fitted,
            orders: Orders { space: space.unwrap_or(Orders::USUAL), time },
            features: Feature::all().filter(runs).collect(),
            axes: (0..dimension).filter(allowed).collect(),
        })
    }

    /// The user's own cases, each with the argument that names it to `mms`.
    fn own_cases(&self) -> Result<(Vec<Case>, Vec<String>), Failure> {
        let mut changes = Changes::default();
        changes.no_jumps = self.no_jumps;
        let inputs = self.cases.iter().flat_map(|argument| inputs::resolve(argument, &changes));
        inputs.map(|input| Ok((input.case?, input.argument))).collect()
    }

    /// Puts the flags that bear on a case of the user's own over its settings, and spells them.
    fn apply(&self, settings: &mut StudySettings, model: &Model) -> String {
        let [space, time] = self.orders();
        let time = time.filter(|_| model.time.is_some());
        settings.expect_order = space.or(settings.expect_order);
        settings.time_order = time.or(settings.time_order);
        settings.fitted = self.fitted.then_some(true).or(settings.fitted);
        let words = [
            space.map(|order| format!(" --expect-order {order}")),
            time.map(|order| format!(" --expect-order time={order}")),
            self.fitted.then(|| " --fitted".into()),
            self.no_jumps.then(|| " --no-jumps".into()),
        ];
        words.into_iter().flatten().collect()
    }
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let outputs = Outputs::new(&arguments.output, &arguments.cases)?;
    let (suite, (own_cases, names)) = (arguments.suite()?, arguments.own_cases()?);
    let solver = arguments.solver.parse()?;
    if solver.as_ref().is_some_and(|solver| !solver.takes_problem()) {
        return Err(Failure::new("--solver must be told each problem of a check").with_help(
            "give FILE.py:FUNCTION, or put {input:FILE} or {problem.py} (or .c, .f90, .m, .rs, .toml) in its command",
        ));
    }
    let mut ledger = Ledger::new(Feature::all().filter(|&feature| arguments.lists(feature)));
    for line in &mut ledger.lines {
        let reason = line.feature.and_then(|feature| arguments.reason_to_skip(feature));
        line.skips
            .extend(reason.map(|reason| Skip { place: String::new(), reason: reason.into() }));
    }
    let mut examiner = Examiner {
        flags: &arguments.solver,
        solver,
        deriver: arguments.derivation.deriver()?,
        scheme: arguments.scheme,
        words: arguments.solver.words() + arguments.derivation.words(),
        wants_pictures: outputs.wants_pictures(),
        forms: suite.forms(suite.features.iter().any(|feature| feature.needs_time())),
        derived: Default::default(),
        ledger,
    };

    examiner.pose_all(&suite.single())?;
    for feature in [Feature::Time, Feature::General] {
        examiner.pose_all(suite.joined(feature, &examiner.ledger.passed()).as_slice())?;
    }
    let models = Case::derive_all(&own_cases, &examiner.deriver);
    for ((mut case, model), name) in own_cases.into_iter().zip(models).zip(names) {
        let model = model?;
        let flags = arguments.apply(case.study_mut(), &model);
        let added = examiner.add(&case, &model, &format!("{}{flags}", shell_words::quote(&name)));
        added.map_err(|failure| failure.within(case.name()))?;
    }

    let ledger = examiner.ledger;
    if let Some(markup) = outputs.markup() {
        let text = ledger.draw(markup);
        console::print_trimmed(&if markup == Markup::Text {
            console::highlight(text, ledger.status())
        } else {
            text
        })?;
    }
    outputs.finish(true, |kind, out| ledger.write(kind, out))?;
    Ok(ledger.status())
}
