//! Symbolica in a child process: both ends of the conversation.
//!
//! The parent writes one task to a line, as JSON. The child's standard output and error share one
//! pipe, on which replies are the lines with a [`MARK`]. Every other line, Symbolica's notice
//! among them, is passed on to the parent's standard error.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, PipeReader, Write};
use std::process::{self, Child, Command, Stdio};
use std::sync::OnceLock;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::atoms::Symbols;
use super::calculus;
use super::failure::{Failure, Outcome};
use super::instance::{self, STACK_BYTES};
use crate::derive::task::{Derived, Task};

const MARK: &str = "@jumpwise-reply ";

#[derive(Serialize, Deserialize)]
enum Reply {
    /// The child holds the instance.
    Ready,
    Done(Derived),
    Failed(Failure),
}

enum Line {
    Reply(Reply),
    Other(String),
}

/// A command that calls [`serve`].
pub(super) struct Program<'a> {
    pub path: &'a OsString,
    pub args: &'a [OsString],
}

impl Program<'_> {
    pub(super) fn run(&self, tasks: &[&Task], time_limit: Duration) -> Vec<Outcome> {
        let mut outcomes = Vec::with_capacity(tasks.len());
        while outcomes.len() < tasks.len() {
            let mut session = match Session::start(self) {
                Ok(session) => session,
                Err(failure) => {
                    outcomes.resize_with(tasks.len(), || Err(failure.clone()));
                    break;
                }
            };
            for task in &tasks[outcomes.len()..] {
                match session.ask(task, time_limit) {
                    Ok(outcome) => outcomes.push(outcome),
                    Err(fatal) => {
                        outcomes.push(Err(fatal));
                        break;
                    }
                }
            }
        }
        outcomes
    }
}

/// A running child. Dropping it ends the child, and with it the turn.
struct Session {
    child: Child,
    lines: Receiver<Line>,
}

impl Session {
    fn start(program: &Program) -> Outcome<Self> {
        let mut session = Self::spawn(program).map_err(|error| {
            Failure::CannotStart(format!("cannot run {}: {error}", program.path.display()))
        })?;
        // The notice is shown by the first child of a command, and not again by the later ones.
        static SHOWN: OnceLock<Vec<String>> = OnceLock::new();
        let mut said = Vec::new();
        loop {
            match session.lines.recv() {
                Ok(Line::Reply(Reply::Failed(failure))) => return Err(failure),
                Ok(Line::Reply(_)) => {
                    SHOWN.get_or_init(|| said);
                    return Ok(session);
                }
                Ok(Line::Other(text)) => {
                    if !SHOWN.get().is_some_and(|shown| shown.contains(&text)) {
                        pass_on(&text);
                    }
                    said.push(text);
                }
                Err(_) => {
                    return Err(match session.cause_of_death(&said) {
                        Failure::Crashed(cause) => Failure::CannotStart(cause),
                        failure => failure,
                    });
                }
            }
        }
    }

    fn spawn(program: &Program) -> io::Result<Self> {
        let (output, writer) = io::pipe()?;
        let (sender, lines) = mpsc::channel();
        thread::Builder::new().stack_size(STACK_BYTES).spawn(move || listen(output, &sender))?;
        let child = Command::new(program.path)
            .args(program.args)
            .env("RUST_BACKTRACE", "0")
            .stdin(Stdio::piped())
            .stdout(writer.try_clone()?)
            .stderr(writer)
            .spawn()?;
        Ok(Self { child, lines })
    }

    /// The outer error means that the child is of no further use.
    fn ask(&mut self, task: &Task, time_limit: Duration) -> Outcome<Outcome> {
        let start = Instant::now();
        if let Some(input) = &mut self.child.stdin {
            // A child that is gone shows below, where its last words are known.
            let _ = input.write_all(json_line("", task).as_bytes());
        }
        let mut said: Vec<String> = Vec::new();
        let outcome = loop {
            match self.lines.recv_timeout(time_limit.saturating_sub(start.elapsed())) {
                Ok(Line::Reply(Reply::Done(derived))) => break Ok(derived),
                Ok(Line::Reply(Reply::Failed(failure))) => break Err(failure),
                Ok(Line::Reply(Reply::Ready)) => {}
                Ok(Line::Other(text)) => said.push(text),
                Err(RecvTimeoutError::Timeout) => return Err(Failure::TimedOut(time_limit)),
                Err(RecvTimeoutError::Disconnected) => return Err(self.cause_of_death(&said)),
            }
        };
        said.iter().for_each(|text| pass_on(text));
        Ok(outcome)
    }

    fn cause_of_death(&mut self, said: &[String]) -> Failure {
        let mentions = |words| said.iter().any(|line| line.contains(words));
        if mentions("unlicensed Symbolica instance") {
            return Failure::InstanceTaken;
        }
        if mentions("memory allocation of") {
            return Failure::OutOfMemory;
        }
        let status =
            self.child.wait().map_or_else(|error| error.to_string(), |status| status.to_string());
        let telling =
            |line: &&String| line.contains(char::is_alphabetic) && !line.starts_with("note:");
        Failure::Crashed(match said.iter().rfind(telling) {
            Some(words) => format!("{} ({status})", words.trim()),
            None => status,
        })
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn listen(output: PipeReader, lines: &Sender<Line>) {
    for bytes in BufReader::new(output).split(b'\n').map_while(Result::ok) {
        let text = String::from_utf8_lossy(&bytes);
        let line = match text.strip_prefix(MARK) {
            Some(json) => Line::Reply(from_json(json).unwrap_or_else(Reply::Failed)),
            None => Line::Other(text.into_owned()),
        };
        if lines.send(line).is_err() {
            return;
        }
    }
}

fn pass_on(line: &str) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// The child's end. Its input closes when the parent ends, however that happens, so the main
/// thread does nothing but read it.
pub(in crate::derive) fn serve() -> ! {
    limit_memory();
    let (sender, tasks) = mpsc::channel::<String>();
    let work = move || {
        let _ = std::panic::catch_unwind(move || answer(&tasks));
        process::exit(1);
    };
    if let Err(error) = thread::Builder::new().stack_size(STACK_BYTES).spawn(work) {
        reply(&Reply::Failed(Failure::CannotStart(error.to_string())));
    }
    for line in io::stdin().lines().map_while(Result::ok) {
        let _ = sender.send(line);
    }
    process::exit(0)
}

fn answer(tasks: &Receiver<String>) {
    if let Err(failure) = instance::take_turn() {
        return reply(&Reply::Failed(failure));
    }
    let mut symbols = Symbols::new();
    reply(&Reply::Ready);
    for line in tasks {
        let outcome = from_json(&line).and_then(|task| calculus::derive(&task, &mut symbols));
        reply(&outcome.map_or_else(Reply::Failed, Reply::Done));
    }
}

fn reply(reply: &Reply) {
    let _ = io::stdout().write_all(json_line(MARK, reply).as_bytes());
}

/// Makes a runaway derivation fail here, before it starves the machine.
fn limit_memory() {
    #[cfg(unix)]
    {
        const MEMORY_BYTES: libc::rlim_t = 2 << 30;
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: each call gets a pointer to a live `rlimit`, and keeps nothing.
        unsafe {
            if libc::getrlimit(libc::RLIMIT_DATA, &raw mut limit) == 0 {
                limit.rlim_cur = limit.rlim_cur.min(MEMORY_BYTES);
                libc::setrlimit(libc::RLIMIT_DATA, &raw const limit);
            }
            // An abort is reported to the parent, and should leave no core file.
            libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 });
        }
    }
}

fn json_line(prefix: &str, message: &impl Serialize) -> String {
    let json =
        serde_json::to_string(message).expect("messages hold no maps, so JSON can hold them");
    format!("{prefix}{json}\n")
}

fn from_json<T: DeserializeOwned>(json: &str) -> Outcome<T> {
    let mut reader = serde_json::Deserializer::from_str(json);
    // The formula parser has already bounded the depth.
    reader.disable_recursion_limit();
    T::deserialize(&mut reader)
        .map_err(|error| Failure::Crashed(format!("garbled message: {error}")))
}
