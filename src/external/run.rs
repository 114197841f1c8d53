//! One run of a solver, from its start to its output.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Child, ExitStatus, Stdio};
use std::time::{Duration, Instant};
use std::{io, thread};

use jumpwise_mms::{Model, Target};

use super::folder::RunFolder;
use super::function::Function;
use super::messages::{self, Listener};
use super::outputs;
use super::program::{Program, Request};
use crate::interrupt;

/// A program that prints in an endless loop is stopped here, before it fills the disk.
const LARGEST_OUTPUT: u64 = 4 << 30;
/// The exit code with which a solver says that it lacks a feature. Automake and Meson skip on it.
const UNSUPPORTED: i32 = 77;

#[derive(Debug, thiserror::Error)]
pub(crate) enum RunError {
    /// Bad usage, not a fault of the solver.
    #[error("cannot start `{program}`: {cause}{}", start_hint(.program, .cause))]
    CannotStart { program: String, cause: io::Error },
    /// Bad usage too.
    #[error("{0}")]
    Misused(String),
    /// The solver lacks a feature of the problem, and says this of it.
    #[error("{0}")]
    Unsupported(String),
    /// A fault of this machine, not of the solver.
    #[error("cannot run the solver, which needs a folder and a pipe: {0}")]
    System(#[from] io::Error),
    #[error("it {failure}{}", quote(.messages))]
    Failed { failure: Failure, messages: String },
}

impl RunError {
    pub(super) fn new(failure: Failure, messages: String) -> Self {
        let last = messages.lines().last().unwrap_or_default();
        let code = if let Failure::Crashed(status) = failure { status.code() } else { None };
        match (code, last.strip_prefix("NotImplementedError")) {
            (Some(1), Some(message)) => Self::unsupported(message.trim_start_matches(':')),
            (Some(UNSUPPORTED), _) => Self::unsupported(&messages),
            _ => Self::Failed { failure, messages },
        }
    }

    pub(super) fn unsupported(message: &str) -> Self {
        // A code may add lines of its own as it exits.
        let text = messages::last_lines(message.as_bytes());
        let lines: Vec<_> = text.lines().map(str::trim).collect();
        let line = lines[lines.len().saturating_sub(4)..].join("; ");
        let line: String = line.chars().take(300).collect();
        Self::Unsupported(if line.is_empty() { "it gives no reason".into() } else { line })
    }
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum Failure {
    #[error("{}", describe(*.0))]
    Crashed(ExitStatus),
    #[error("ran past its time limit of {} s and was stopped", .0.as_secs_f64())]
    TimedOut(Duration),
    #[error("wrote no file at {{out}}{0}")]
    NoFile(String),
    #[error("wrote no file at {{out}}, but several beside it ({0}); write only the last state")]
    SeveralFiles(String),
    #[error("ended Python, and never returned")]
    NeverReturned,
    #[error("left a file at {{out}} that cannot be read ({0})")]
    Unreadable(io::ErrorKind),
    #[error("left the file at {{out}} empty")]
    EmptyFile,
    #[error("printed no rows; if it writes a file, pass it {{out}} as the path")]
    NothingPrinted,
    #[error("wrote more than {} GiB", LARGEST_OUTPUT >> 30)]
    TooLarge,
    #[error("{0}")]
    Unusable(String),
}

pub(crate) enum Solver {
    Program(Program),
    Function(Function),
}

impl Solver {
    pub(crate) fn takes_problem(&self) -> bool {
        if let Self::Program(program) = self { program.takes_problem() } else { true }
    }
}

/// A solver, and all that its runs for one case share.
pub(crate) struct Runner<'a> {
    solver: &'a Solver,
    pub model: Model,
    time_limit: Duration,
    /// Each file's name and text. They are written afresh for every run.
    exports: Vec<(String, String)>,
    /// The folder in which the runs' own folders stay.
    kept_in: Option<PathBuf>,
}

impl<'a> Runner<'a> {
    pub(crate) fn new(
        solver: &'a Solver,
        model: &Model,
        time_limit: Duration,
        kept_in: Option<PathBuf>,
    ) -> Self {
        let exports = match solver {
            Solver::Program(program) => program.exports().collect(),
            Solver::Function(_) => vec![("mms.py".into(), Target::Python)],
        };
        let exports = exports.into_iter().map(|(name, to)| (name, model.export(to))).collect();
        Self { solver, model: model.clone(), time_limit, exports, kept_in }
    }

    pub(crate) fn takes_steps(&self) -> bool {
        match self.solver {
            Solver::Program(program) => program.takes_steps(),
            Solver::Function(_) => self.model.time.is_some(),
        }
    }

    /// Runs the solver, and hands the path of its output to `accept`. If that refuses it, with
    /// what "it" did wrong, the error quotes the solver's messages too.
    pub(crate) fn run<T>(
        &self,
        request: Request,
        accept: impl FnOnce(&Path) -> Result<T, String>,
    ) -> Result<T, RunError> {
        let folder = match &self.kept_in {
            Some(case) => RunFolder::kept_in(case, request)?,
            None => RunFolder::temporary()?,
        };
        for (name, text) in &self.exports {
            fs::write(folder.path().join(name), text)?;
        }
        let accept = |output: &Path| accept(output).map_err(Failure::Unusable);
        match self.solver {
            Solver::Program(program) => self.run_program(program, request, &folder, accept),
            Solver::Function(function) => function.run(request, &folder, self.time_limit, accept),
        }
    }

    /// Every process that the program started in its group has been ended when this returns.
    fn run_program<T>(
        &self,
        program: &Program,
        request: Request,
        folder: &RunFolder,
        accept: impl FnOnce(&Path) -> Result<T, Failure>,
    ) -> Result<T, RunError> {
        for input in &program.inputs {
            input.write(
                &self.model,
                request,
                &folder.path().join(program.stem()),
                folder.path(),
            )?;
        }
        let mut command = program.command(request, folder.path());
        let output = program.output(folder.path());
        let (reader, writer) = io::pipe()?;
        let listener = Listener::start(reader, folder.start_log(&command)?)?;
        // Printed rows go to a file too: it is complete when the program ends, whoever holds it.
        let stdout: Stdio = if program.writes_file() {
            writer.try_clone()?.into()
        } else {
            File::create(&output)?.into()
        };
        command.stdin(Stdio::null()).stdout(stdout).stderr(writer);
        let (mut child, guard) = interrupt::spawn_group(&mut command)
            .map_err(|cause| RunError::CannotStart { program: program.name().to_owned(), cause })?;
        // The command holds our ends of the pipe.
        drop(command);

        let ending = wait(&mut child, &output, self.time_limit, || false);
        interrupt::end_group(&mut child);
        drop(guard);

        let found = ending?.map_or_else(|| result_of(program, folder.path()), Err);
        let result = found.and_then(|path| accept(&path));
        let is_wanted = result.is_err() || self.kept_in.is_some();
        let mut messages = if is_wanted { listener.finish() } else { String::new() };
        result.map_err(|failure| {
            if messages.is_empty() && !program.writes_file() {
                messages = messages::end_of_file(&output).unwrap_or_default();
            }
            RunError::new(failure, messages)
        })
    }
}

/// The file that holds the result, if there is anything in it.
fn result_of(program: &Program, folder: &Path) -> Result<PathBuf, Failure> {
    let path = outputs::find(&program.output(folder), &program.files(folder))?
        .ok_or_else(|| Failure::NoFile(program.suffix().into()))?;
    let unreadable = |error: io::Error| Failure::Unreadable(error.kind());
    let file = File::open(&path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.len() > LARGEST_OUTPUT {
        return Err(Failure::TooLarge);
    }
    let is_blank = |byte: &io::Result<u8>| byte.as_ref().is_ok_and(u8::is_ascii_whitespace);
    match io::BufReader::new(file).bytes().find(|byte| !is_blank(byte)) {
        Some(byte) => byte.map(|_| path).map_err(unreadable),
        None if program.writes_file() => Err(Failure::EmptyFile),
        None => Err(Failure::NothingPrinted),
    }
}

/// Waits until the process ends, breaks a limit or `is_done`.
pub(super) fn wait(
    child: &mut Child,
    output: &Path,
    time_limit: Duration,
    is_done: impl Fn() -> bool,
) -> io::Result<Option<Failure>> {
    let (suspended_before, start) = (interrupt::time_suspended(), Instant::now());
    loop {
        let (status, is_done) = (child.try_wait()?, is_done());
        if fs::metadata(output).is_ok_and(|file| file.len() > LARGEST_OUTPUT) {
            return Ok(Some(Failure::TooLarge));
        }
        if is_done {
            return Ok(None);
        }
        if let Some(status) = status {
            return Ok((!status.success()).then_some(Failure::Crashed(status)));
        }
        let elapsed = start.elapsed();
        if elapsed.saturating_sub(interrupt::time_suspended() - suspended_before) >= time_limit {
            return Ok(Some(Failure::TimedOut(time_limit)));
        }
        // Polling at this pace adds at most 5% to a run.
        let pause = elapsed / 20;
        thread::sleep(pause.clamp(Duration::from_micros(200), Duration::from_millis(20)));
    }
}

fn describe(status: ExitStatus) -> String {
    match status.code() {
        Some(code) => format!("exited with code {code}"),
        None => format!("was ended by {}", status.to_string().replace("signal:", "signal")),
    }
}

fn quote(messages: &str) -> String {
    match messages {
        "" => String::new(),
        _ => format!(". Its last messages:\n    {}", messages.replace('\n', "\n    ")),
    }
}

fn start_hint(program: &str, cause: &io::Error) -> String {
    let exists = Path::new(program).is_file();
    match cause.kind() {
        io::ErrorKind::NotFound if exists && !program.contains('/') => {
            format!("; for the file in this folder, write ./{program}")
        }
        io::ErrorKind::NotFound if exists => "; check the interpreter on its first line".into(),
        io::ErrorKind::NotFound if program.contains('=') => {
            "; to set a variable, start the command with `env`".into()
        }
        io::ErrorKind::PermissionDenied if exists => {
            "; make it executable, or put its interpreter before it".into()
        }
        _ => String::new(),
    }
}
