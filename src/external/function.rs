//! A Python function as a solver, called in processes that last.
//!
//! `function.py` is the other end. It takes requests on standard input. It answers each with a file
//! in the run's folder, and then rings: it prints a zero byte, which ends that call's messages.

use std::ffi::OsString;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError, mpsc};
use std::thread;
use std::time::Duration;

use super::folder::RunFolder;
use super::messages::Listener;
use super::program::Request;
use super::run::{self, Failure, RunError};
use crate::interrupt::{self, Guard};

const CALLER: &str = include_str!("function.py");
const OUTPUT: &str = "u.npy";
const REPLY: &str = "reply";
/// How long an idle worker has to run its exit handlers.
const TIME_TO_LEAVE: Duration = Duration::from_secs(2);

/// `FILE.py:FUNCTION`, with the workers that are free to call it.
pub(crate) struct Function {
    python: PathBuf,
    file: PathBuf,
    name: String,
    idle: Mutex<Vec<Worker>>,
}

impl Function {
    /// `None` if the text has another form.
    pub(crate) fn parse(text: &str, python: PathBuf) -> Option<Self> {
        let (file, name) = text.trim().rsplit_once(':')?;
        let is_name = !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_');
        let is_file = file.ends_with(".py") && !file.contains("{n}");
        let (file, name) = (file.into(), name.into());
        (is_name && is_file).then(|| Self { python, file, name, idle: Mutex::default() })
    }

    pub(crate) fn file(&self) -> &Path {
        &self.file
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Worker>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn command(&self, caller: &[OsString]) -> Command {
        let mut command = Command::new(&self.python);
        command.arg("-u").args(caller).arg(&self.file).arg(&self.name);
        command
    }

    /// Calls the function on the export in `folder`. A worker whose call went wrong is not used
    /// again, since it may be in any state.
    pub(super) fn run<T>(
        &self,
        request: Request,
        folder: &RunFolder,
        time_limit: Duration,
        accept: impl FnOnce(&Path) -> Result<T, Failure>,
    ) -> Result<T, RunError> {
        let [n, steps] = [request.n, request.steps.map_or(0, |(steps, _)| steps)];
        let [caller, output, reply] = ["call.py", OUTPUT, REPLY].map(|it| folder.path().join(it));
        let mut repeat = self.command(&[caller.clone().into()]);
        let log =
            folder.start_log(repeat.arg(folder.path()).args([n, steps].map(|k| k.to_string())))?;
        if log.is_some() {
            fs::write(caller, CALLER)?;
        }

        let mut worker = self.worker()?;
        worker.listener.restart(log);
        let path = folder.path().as_os_str().as_encoded_bytes();
        let message = [format!("{n} {steps} {}\n", path.len()).as_bytes(), path].concat();
        // If the worker has died, the wait says how.
        let _ = worker.child.stdin.as_mut().map(|requests| requests.write_all(&message));
        let has_replied = || worker.listener.has_rung() && reply.exists();
        let failure = match run::wait(&mut worker.child, &output, time_limit, has_replied)? {
            Some(failure) => failure,
            None if !reply.exists() => Failure::NeverReturned,
            None => {
                let text = fs::read_to_string(&reply)?;
                fs::remove_file(&reply)?;
                let result = match text.split_once(':').unwrap_or_default() {
                    ("unsupported", message) => Ok(Err(RunError::unsupported(message))),
                    ("misused", message) => Ok(Err(RunError::Misused(message.into()))),
                    _ => accept(&output).map(Ok),
                };
                match result {
                    Ok(result) => {
                        self.idle().push(worker);
                        return result;
                    }
                    Err(failure) => failure,
                }
            }
        };
        interrupt::end_group(&mut worker.child);
        worker.guard = None;
        Err(RunError::new(failure, worker.listener.finish()))
    }

    /// An idle worker that is still alive, or else a new one.
    fn worker(&self) -> Result<Worker, RunError> {
        loop {
            let Some(mut worker) = self.idle().pop() else { break };
            if worker.child.try_wait()?.is_none() {
                return Ok(worker);
            }
        }
        let mut command = self.command(&["-c".into(), CALLER.into()]);
        let (reader, writer) = io::pipe()?;
        let listener = Listener::start(reader, None)?;
        command.stdin(Stdio::piped()).stdout(writer.try_clone()?).stderr(writer);
        let ((started, start), (_parent, released)) = (mpsc::channel(), mpsc::channel());
        thread::Builder::new().spawn(move || {
            let _ = started.send(interrupt::spawn_group(&mut command));
            // The command holds our ends of the pipe.
            drop(command);
            let _ = released.recv();
        })?;
        let (child, guard) = start.recv().map_err(io::Error::other)?.map_err(|cause| {
            let python = self.python.display();
            RunError::Misused(format!(
                "cannot start `{python}`: {cause}; name Python with --python"
            ))
        })?;
        Ok(Worker { child, listener, guard: Some(guard), _parent })
    }
}

impl Drop for Function {
    /// Lets the workers leave side by side.
    fn drop(&mut self) {
        self.idle().iter_mut().for_each(|worker| worker.child.stdin = None);
    }
}

struct Worker {
    child: Child,
    listener: Listener,
    /// `None` once the process has been ended.
    guard: Option<Guard>,
    /// Keeps alive the thread that started the process, which dies with that thread.
    _parent: mpsc::Sender<()>,
}

impl Drop for Worker {
    fn drop(&mut self) {
        if self.guard.is_some() {
            self.child.stdin = None;
            let _ = run::wait(&mut self.child, Path::new(""), TIME_TO_LEAVE, || false);
            interrupt::end_group(&mut self.child);
        }
    }
}
