//! `jumpwise sweep`: many random manufactured problems.

mod random;
mod summary;

use std::io::{self, Write};
use std::ops::Range;
use std::path::PathBuf;

use clap::Args;
use jumpwise_mms::{Case, Changes, Model, StudySettings};

use super::conduct::Conductor;
use super::derive_flags::DeriveFlags;
use super::options::{self, Format};
use super::own_solver::{OwnSolver, SolverFlags};
use super::progress::Progress;
use super::study_flags::{self, StudyFlags};
use super::{Failure, console, workers};
use crate::formulas;
use crate::report::columns::{Destination, write_frame};
use crate::report::files;
use crate::report::record::{Record, Status};
use crate::study::{Outcome, Study};
use random::{MOST_INTERFACES, Recipe};
use summary::{Summary, Trial};

pub(super) const EXAMPLES: &str = "\
Examples:
  jumpwise sweep --count 2000 --seed 1
  jumpwise sweep --count 200 --interfaces 3 --out sweep.parquet
  jumpwise sweep --count 50 --scheme classical  # exits 1
  jumpwise sweep --count 5 --dimension 2 --no-jumps
  jumpwise sweep --count 3 --solver 'python3 examples/solver.py {problem.py} {n} {out}'";

/// Problems derived in one turn at Symbolica, so that others get theirs and memory stays small.
const BATCH: usize = 2000;

#[derive(Args)]
// The problems are steady.
#[command(mut_arg("steps", |flag| flag.hide(true)), mut_arg("refine", |flag| flag.hide(true)))]
pub(super) struct Arguments {
    /// How many problems [default: 200, or 20 with --solver or in 2D or 3D]
    #[arg(long, value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
    count: Option<u64>,
    /// The same seed gives the same problems
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Above 1: up to this many interfaces, with partitions, contact resistances and mixed faces
    #[arg(long, value_name = "M", default_value_t = 1, value_parser = clap::value_parser!(u32).range(..=i64::from(MOST_INTERFACES)))]
    interfaces: u32,
    /// The dimension of the problems: 1, 2 or 3
    #[arg(long, value_name = "D", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=3))]
    dimension: u8,
    /// Change the later layers' u so that J and v vanish
    #[arg(long)]
    no_jumps: bool,
    /// What to print
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Also write a file: .json, .csv or .parquet; repeatable
    #[arg(long, value_name = "FILE")]
    out: Vec<PathBuf>,
    /// Cells on each axis, such as 32,64,128 [default: to suit the problem and the order]
    #[arg(long, value_name = "N,…", value_delimiter = ',', help_heading = "Study")]
    grids: Vec<usize>,
    #[command(flatten)]
    study: StudyFlags,
    #[command(flatten)]
    solver: SolverFlags,
    #[command(flatten)]
    derivation: DeriveFlags,
}

/// The problem that a name such as `sweep:1:57:3` stands for.
pub(super) fn case_named(name: &str) -> Option<Result<Case, jumpwise_mms::Error>> {
    Some(Case::parse(name, &Recipe::parse(name)?.draw().text))
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let kinds = [
        ("json", None),
        ("csv", Some(Destination::CsvFile)),
        ("parquet", Some(Destination::Parquet)),
    ];
    let outputs = options::out_files(&arguments.out, &kinds, &[])?;
    let mut settings = StudySettings::default();
    settings.grids = Some(arguments.grids.clone()).filter(|grids| !grids.is_empty());
    arguments.study.apply(&mut settings);
    let (study, scheme) = study_flags::study(&settings)?;
    let expected_order = study.criteria.by_norm(&study.norms)?[0].1.expected_order;
    let solver = arguments.solver.parse()?;
    if solver.as_ref().is_some_and(|solver| !solver.takes_problem()) {
        return Err(Failure::new("--solver must be told each problem of a sweep")
            .with_help("put {problem.py} in its command, or .c, .f90, .m, .rs or .toml"));
    }
    let scheme = if solver.is_some() { "external" } else { scheme.name() };
    let is_quick = solver.is_none() && arguments.dimension == 1;
    let count = arguments.count.unwrap_or(if is_quick { 200 } else { 20 });

    let sweep = Sweep { arguments, study: study.without_diagnosis(), solver };
    let mut trials = Vec::new();
    for first in (0..count).step_by(BATCH) {
        trials.extend(sweep.run(first..count.min(first + BATCH as u64))?);
    }
    let summary = Summary::new(&trials, scheme, expected_order)?;
    let json = summary.json()?;
    let write = |destination: Option<Destination>, out: &mut dyn Write| -> io::Result<()> {
        match destination {
            Some(destination) => write_frame(Ok(summary.frame.clone()), destination, None, out),
            None => writeln!(out, "{json:#}"),
        }
    };
    match arguments.format.markup() {
        Some(markup) => console::print_trimmed(&summary.draw(markup)?)?,
        None => console::print_with(|out| {
            write((arguments.format == Format::Csv).then_some(Destination::PrintedCsv), out)
        })?,
    }
    files::write_all(&outputs, write)?;
    Ok(trials.iter().map(|trial| trial.verdict).max().unwrap_or(Status::Error))
}

struct Sweep<'a> {
    arguments: &'a Arguments,
    study: Study,
    solver: Option<OwnSolver>,
}

impl Sweep<'_> {
    fn run(&self, indices: Range<u64>) -> Result<Vec<Trial>, Failure> {
        let Arguments { seed, interfaces, dimension, no_jumps, .. } = *self.arguments;
        let mut changes = Changes::default();
        changes.no_jumps = no_jumps;
        let (mut cases, mut families) = (Vec::new(), Vec::new());
        for index in indices {
            let recipe = Recipe { seed, index, interfaces, dimension, fitted: self.study.fitted };
            let drawn = recipe.draw();
            cases.push(Case::parse_with(&recipe.to_string(), &drawn.text, &changes)?);
            families.push(drawn.family);
        }
        // These problems are well formed, so a derivation that fails would fail for the next as well.
        let models: Vec<Model> = Case::derive_all(&cases, &self.arguments.derivation.deriver()?)
            .into_iter()
            .collect::<Result<_, _>>()?;
        let jobs: Vec<_> = cases.iter().zip(&models).zip(families).collect();

        let progress = Progress::new();
        progress.expect(jobs.len() as u64);
        let trial = |&((case, model), family): &((&Case, &Model), &'static str)| {
            let record = match progress.step(&model.name, 1, || self.conduct(case, model)) {
                Ok(outcome) => Record::new(&model.name, &outcome),
                // A command that cannot be used for one problem is no better for the next.
                Err(failure) if self.solver.is_some() => return Err(failure.within(&model.name)),
                Err(failure) => Record::error(&model.name, failure.in_short()),
            };
            let Record { name, verdict, order, average_order, reason, .. } = record;
            let command = self.command(&name);
            Ok(Trial { name, family, verdict, order, average_order, reason, command })
        };
        workers::map(&jobs, self.threads(), trial, Result::is_err).into_iter().collect()
    }

    fn threads(&self) -> usize {
        match (&self.solver, self.arguments.dimension) {
            (Some(_), _) => self.arguments.solver.jobs.get(),
            // One solve takes every core, and much of the memory.
            (None, 3) => 1,
            (None, _) => rayon::current_num_threads(),
        }
    }

    fn conduct(&self, case: &Case, model: &Model) -> Result<Outcome, Failure> {
        let solver = self.solver.as_ref().map(|solver| solver.for_case(case, model)).transpose()?;
        let conductor = Conductor {
            name: None,
            study: &self.study,
            manufactured: &formulas::manufactured(model)?,
            solver: solver.as_ref().map(|solver| (solver, 1)),
            pictured: None,
        };
        Ok(conductor.run()?.0)
    }

    /// The command with which `mms` runs the same study.
    fn command(&self, name: &str) -> String {
        let Arguments { no_jumps, grids, study, solver, derivation, .. } = self.arguments;
        let mut command = format!("jumpwise mms {name}");
        if *no_jumps {
            command += " --no-jumps";
        }
        if !grids.is_empty() {
            let grids: Vec<String> = grids.iter().map(usize::to_string).collect();
            command.extend([" --grids ", &grids.join(",")]);
        }
        command + study.words().as_str() + solver.words().as_str() + derivation.words()
    }
}
