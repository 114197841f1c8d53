//! The derivation by Symbolica.
//!
//! A [`Task`] becomes atoms (`atoms`), is differentiated (`calculus`, and `joining` to remove the
//! jumps), and comes back as expressions (`tidy`).
//!
//! That happens on a `thread` or in a `child` process, whichever holds the
//! machine's one `instance`.

mod algebra;
mod atoms;
mod calculus;
mod child;
pub(super) mod failure;
mod instance;
mod joining;
mod thread;
mod tidy;
mod workings;

use std::ffi::OsString;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

pub(super) use child::serve;

use super::task::{Derived, Task};
use crate::Error;
use child::Program;
use thread::Worker;

/// One result for each task, from a child that runs `program`, or else from a thread.
pub(super) fn run(
    tasks: &[&Task],
    program: Option<&(OsString, Vec<OsString>)>,
    time_limit: Duration,
) -> Vec<Result<Derived, Error>> {
    static WORKER: Mutex<Option<Worker>> = Mutex::new(None);
    let mut worker = WORKER.lock().unwrap_or_else(PoisonError::into_inner);
    let results = match (&*worker, program) {
        (None, Some((path, args))) => Program { path, args }.run(tasks, time_limit),
        // Once this process holds the instance, a child would wait for it for ever.
        (Some(worker), _) => worker.run(tasks, time_limit),
        (None, None) => match Worker::start() {
            Ok(started) => worker.insert(started).run(tasks, time_limit),
            Err(failure) => tasks.iter().map(|_| Err(failure.clone())).collect(),
        },
    };
    results.into_iter().map(|result| result.map_err(Error::from)).collect()
}
