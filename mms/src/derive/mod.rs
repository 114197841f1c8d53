//! Expression → f, jumps and boundary data. The only code that names Symbolica.
//!
//! A [`Task`] becomes atoms (`atoms`), is differentiated (`calculus`, and `joining` to remove the
//! jumps), and comes back as expressions (`tidy`).
//!
//! That happens on a `thread` or in a `child` process, whichever holds the
//! machine's one `instance`.

mod algebra;
mod atoms;
mod calculus;
mod chain_rule;
mod child;
#[allow(dead_code)]
mod folding;
mod instance;
mod joining;
mod task;
#[cfg(test)]
mod tests;
mod thread;
mod tidy;
mod workings;

use std::ffi::OsString;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

#[allow(unused_imports)]
pub(crate) use chain_rule::{derivative, unit_normal};
pub(crate) use task::{Contact, Derived, DerivedLayer, Face, Material, Shape, Task, Trace};

use crate::Error;
use child::Program;
use thread::Worker;

/// Where Symbolica runs.
///
/// Symbolica is source-available, not open source. Its notice says that the keyless mode is for
/// non-commercial use, as one instance on one core of a machine, and a deriver waits its turn for
/// that instance. Its `License.md` is stricter: hobbyists and students can get a free licence, work
/// at a university or research institute needs a professional non-commercial licence, and commercial
/// work needs a commercial one. A key goes in `SYMBOLICA_LICENSE`.
#[derive(Clone, Debug)]
pub struct Deriver {
    program: Option<Program>,
    time_limit: Duration,
}

impl Deriver {
    /// Runs Symbolica on one dedicated thread of this process, which serves every caller.
    ///
    /// Symbolica cannot be stopped once started, so other processes that need it wait until this
    /// one ends, and a derivation past the time limit is abandoned but runs on. It prints its notice
    /// on standard output. Without a licence key it also sets rayon's global pool to one thread,
    /// and cannot start if that pool has already been used. Its check for a second instance may
    /// abort a process that goes on to start other programs.
    /// [`child_process`](Self::child_process) has none of these drawbacks.
    pub fn in_process() -> Self {
        Self { program: None, time_limit: Duration::from_secs(30) }
    }

    /// Runs Symbolica in a short-lived child, one for each batch of cases.
    ///
    /// `program`, given `args`, must call [`serve`](Self::serve). Symbolica's notice goes to
    /// standard error. An abort or a runaway derivation fails one case, and the others go on.
    pub fn child_process(
        program: impl Into<OsString>,
        args: impl IntoIterator<Item = impl Into<OsString>>,
    ) -> Self {
        let args = args.into_iter().map(Into::into).collect();
        Self { program: Some(Program { path: program.into(), args }), ..Self::in_process() }
    }

    /// Sets the time that each case may take, 30 s by default. Waiting for a turn does not count.
    #[must_use]
    pub fn with_time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit, ..self }
    }

    /// The `main` of a [`child_process`](Self::child_process). It exits when its parent does.
    pub fn serve() -> ! {
        child::serve()
    }

    /// One result for each task.
    pub(crate) fn run(&self, tasks: Vec<Task>) -> Vec<Result<Derived, Error>> {
        static WORKER: Mutex<Option<Worker>> = Mutex::new(None);
        if tasks.is_empty() {
            return Vec::new();
        }
        let mut worker = WORKER.lock().unwrap_or_else(PoisonError::into_inner);
        let results = match (&*worker, &self.program) {
            (None, Some(program)) => program.run(&tasks, self.time_limit),
            // Once this process holds the instance, a child would wait for it for ever.
            (Some(worker), _) => worker.run(tasks, self.time_limit),
            (None, None) => match Worker::start() {
                Ok(started) => worker.insert(started).run(tasks, self.time_limit),
                Err(failure) => tasks.iter().map(|_| Err(failure.clone())).collect(),
            },
        };
        results.into_iter().map(|result| result.map_err(Error::from)).collect()
    }
}
