//! The user's own program or Python function, as the solver of a study.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::StyledStr;
use clap::{Args, Command};
use jumpwise_mms::{Case, Model};

use super::options::seconds;
use super::solver_output::Reading;
use super::{Failure, console};
use crate::external::{
    Archive, CommandError, Function, Program, Request, RunError, Runner, Solver, stale_export,
};
use crate::study::{Computed, StudyError};

const USUAL_TIMEOUT: Duration = Duration::from_secs(600);

#[derive(Args)]
#[command(next_help_heading = "Your own solver")]
pub(super) struct SolverFlags {
    /// The solver to verify in place of ours. FILE.py:FUNCTION is called with (problem, n), and
    /// returns (points, u). A program runs once for each grid, with no shell:
    /// {problem.py} becomes a fresh export of the problem (or .c, .f90, .m, .rs, .toml), {n} the
    /// cells on each axis, {steps} and {dt} the time steps, and {out} a file to fill with rows of
    /// coordinates and u (or {out}.npy, {out}.vtu). {input:FILE} becomes a copy of FILE with
    /// {{f_1}}, {{out}} and the other exported names filled in
    #[arg(long, value_name = "'CMD {problem.py} {n} {out}'", conflicts_with = "scheme")]
    pub solver: Option<String>,
    /// The heading or number of the computed u in its output
    #[arg(long, value_name = "NAME")]
    pub u_column: Option<String>,
    /// The Python that calls a function, and that has meshio for mesh files [default: python3]
    #[arg(long, value_name = "PROGRAM")]
    pub python: Option<PathBuf>,
    /// Keep each run's command, export, output and messages here
    #[arg(long, value_name = "FOLDER", requires = "solver")]
    keep: Option<PathBuf>,
    /// How many runs of it may go at once
    #[arg(long, short, default_value = "1")]
    pub jobs: NonZeroUsize,
    /// The time that one run may take [default: 600]
    #[arg(long, alias = "solver-timeout", value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
}

pub(super) struct OwnSolver {
    solver: Solver,
    timeout: Duration,
    u_column: Option<String>,
    python: Option<PathBuf>,
    archive: Option<Archive>,
}

impl From<CommandError> for Failure {
    fn from(error: CommandError) -> Self {
        match error {
            CommandError::Template(error) => error.into(),
            error => Self::new(error.to_string()),
        }
    }
}

impl SolverFlags {
    pub fn parse(&self) -> Result<Option<OwnSolver>, Failure> {
        let Some(text) = &self.solver else { return Ok(None) };
        let usual = || if cfg!(windows) { "python" } else { "python3" }.into();
        let solver = match Function::parse(text, self.python.clone().unwrap_or_else(usual)) {
            Some(function) if function.file().is_file() => Solver::Function(function),
            Some(function) => {
                let file = function.file().display();
                return Err(Failure::new(format!("--solver: there is no file `{file}`"))
                    .with_help("write FILE.py:FUNCTION alone; --python names the interpreter"));
            }
            None => Solver::Program(
                Program::parse(text).map_err(|error| Failure::from(error).within("--solver"))?,
            ),
        };
        let open = |folder: &PathBuf| {
            Archive::open(folder).map_err(|error| {
                Failure::new(format!("--keep: cannot make {}: {error}", folder.display()))
            })
        };
        let archive = self.keep.as_ref().map(open).transpose()?;
        Ok(Some(OwnSolver {
            solver,
            timeout: self.timeout.unwrap_or(USUAL_TIMEOUT),
            u_column: self.u_column.clone(),
            python: self.python.clone(),
            archive,
        }))
    }

    /// The flags that bear on the verdict, each after a space and quoted for a shell.
    pub fn words(&self) -> String {
        let seconds = self.timeout.map(|timeout| timeout.as_secs_f64().to_string());
        let python = self.python.as_ref().map(|python| python.to_string_lossy().into_owned());
        let flags = [
            ("solver", &self.solver),
            ("python", &python),
            ("u-column", &self.u_column),
            ("timeout", &seconds),
        ];
        let word = |(flag, value): (&str, &Option<String>)| {
            Some(format!(" --{flag} {}", shell_words::quote(value.as_ref()?)))
        };
        flags.into_iter().filter_map(word).collect()
    }
}

impl OwnSolver {
    pub fn takes_problem(&self) -> bool {
        self.solver.takes_problem()
    }

    /// Makes the exports that the command asks for.
    pub fn for_case<'a>(&'a self, case: &Case, model: &Model) -> Result<CaseSolver<'a>, Failure> {
        if let Solver::Program(program) = &self.solver {
            stale_export(program, model).iter().for_each(|warning| console::warn(warning));
        }
        let kept_in = self.archive.as_ref().map(|archive| archive.start_case(case.name()));
        let kept_in = kept_in.transpose().map_err(|error| {
            Failure::new(format!("--keep: cannot make a folder for {}: {error}", case.name()))
        })?;
        Ok(CaseSolver {
            runner: Runner::new(&self.solver, model, self.timeout, kept_in),
            u_column: self.u_column.clone().or_else(|| case.study().u_column.clone()),
            python: self.python.as_deref(),
        })
    }
}

/// The solver, ready to solve one case on any grid.
pub(super) struct CaseSolver<'a> {
    runner: Runner<'a>,
    u_column: Option<String>,
    python: Option<&'a Path>,
}

impl CaseSolver<'_> {
    pub fn takes_steps(&self) -> bool {
        self.runner.takes_steps()
    }

    /// A problem in time takes `steps`, or else `n` of them.
    ///
    /// What goes wrong inside the solver is its result. It is an error only if the solver cannot
    /// be started, or says that it lacks a feature.
    pub fn run<T>(
        &self,
        n: usize,
        steps: Option<usize>,
        compare: impl FnOnce(Computed) -> Result<T, String>,
    ) -> Result<Result<T, String>, StudyError> {
        let model = &self.runner.model;
        if self.takes_steps() && model.time.is_none() {
            return Err(StudyError::Unsupported(
                "--solver has {steps} or {dt}, and the problem is steady; \
                 give the case a [time] table, or give --end-time"
                    .into(),
            ));
        }
        let steps = steps.unwrap_or(n);
        let steps = model.time.map(|[start, end]| (steps, (end - start) / steps as f64));
        let reading = Reading { model, u_column: self.u_column.as_deref(), python: self.python };
        let accept = |path: &Path| match reading.read(path, Some(n)) {
            Ok(output) => compare(output.computed)
                .map(Ok)
                .map_err(|cause| cause.trim_start_matches("it ").to_owned()),
            Err(error) if error.is_ours() => Ok(Err(StudyError::Invalid(error.to_string()))),
            Err(error) => Err(error.blame()),
        };
        match self.runner.run(Request { n, steps }, accept) {
            Ok(compared) => compared.map(Ok),
            Err(error @ RunError::Failed { .. }) => Ok(Err(error.to_string())),
            Err(RunError::Unsupported(message)) => Err(StudyError::Unsupported(message)),
            Err(error) => Err(StudyError::Invalid(error.to_string())),
        }
    }
}

/// Lets `{n}` stand in every help text of a command and its subcommands.
///
/// clap takes it for a line break. A style code inside hides it from clap, and takes no room on a
/// terminal. Anywhere else, clap strips the code.
pub(super) fn show_placeholders(mut command: Command) -> Command {
    let hide = |text: &str| text.replace("{n}", "{\u{1b}[0mn}");
    let styled = |text: &StyledStr| hide(&text.ansi().to_string());
    if let Some(text) = command.get_after_help().map(styled) {
        command = command.after_help(text);
    }
    let command = command.mut_args(|argument| match argument.get_help().map(styled) {
        Some(text) => argument.help(text),
        None => argument,
    });
    command.mut_subcommands(show_placeholders)
}
