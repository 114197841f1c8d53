//! Symbolica on a dedicated thread of this process.

use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Sender};
use std::time::Duration;

use super::atoms::Symbols;
use super::calculus;
use super::failure::{Failure, Outcome};
use super::instance::{self, STACK_BYTES};
use crate::derive::task::Task;

/// The thread, which lives as long as the process.
pub(super) struct Worker {
    jobs: Sender<Job>,
}

struct Job {
    task: Task,
    started: Sender<()>,
    finished: Sender<Outcome>,
}

impl Worker {
    pub(super) fn start() -> Outcome<Self> {
        instance::take_turn()?;
        let (jobs, queue) = mpsc::channel::<Job>();
        let (report, readiness) = mpsc::channel();
        let work = move || {
            let symbols = caught(Symbols::new);
            let _ = report.send(symbols.as_ref().err().cloned());
            let Ok(mut symbols) = symbols else { return };
            for job in queue {
                // Nobody listens for a job that was given up while it queued.
                if job.started.send(()).is_ok() {
                    let outcome = caught(|| calculus::derive(&job.task, &mut symbols));
                    let _ = job.finished.send(outcome.map_err(Failure::Crashed).flatten());
                }
            }
        };
        std::thread::Builder::new()
            .name("symbolica".into())
            .stack_size(STACK_BYTES)
            .spawn(work)
            .map_err(|error| Failure::CannotStart(error.to_string()))?;
        match readiness.recv().ok().flatten() {
            Some(cause) => Err(Failure::CannotStart(cause)),
            None => Ok(Self { jobs }),
        }
    }

    pub(super) fn run(&self, tasks: &[&Task], time_limit: Duration) -> Vec<Outcome> {
        let run_one = |task| {
            let (started, start) = mpsc::channel();
            let (finished, finish) = mpsc::channel();
            let _ = self.jobs.send(Job { task, started, finished });
            // Callers come one at a time, so only an abandoned job can be ahead of this one.
            let patience = time_limit.max(Duration::from_secs(30));
            start.recv_timeout(patience).map_err(|_| Failure::StillBusy)?;
            finish.recv_timeout(time_limit).map_err(|_| Failure::TimedOut(time_limit))?
        };
        tasks.iter().map(|&task| run_one(task.clone())).collect()
    }
}

/// The result of `work`, or the message of its panic.
fn caught<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("it panicked").to_owned()
    })
}
