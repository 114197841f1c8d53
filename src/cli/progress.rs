//! A progress bar that appears only on a terminal, and only once a run has taken a while.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const PATIENCE: Duration = Duration::from_millis(400);
const REDRAW: Duration = Duration::from_millis(100);

pub(super) struct Progress {
    bar: ProgressBar,
    /// Dropping the sender ends the thread.
    drawer: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    pub fn new() -> Self {
        let bar = ProgressBar::hidden();
        let drawer = io::stderr().is_terminal().then(|| {
            let (sender, receiver) = mpsc::channel();
            let bar = bar.clone();
            let thread = thread::spawn(move || {
                if receiver.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                    let style = ProgressStyle::with_template(
                        "{spinner} [{bar:30}] {percent:>3}% {elapsed:>3} {wide_msg}",
                    );
                    bar.set_style(
                        style
                            .unwrap_or_else(|_| ProgressStyle::default_bar())
                            .progress_chars("=> "),
                    );
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                    while receiver.recv_timeout(REDRAW) == Err(RecvTimeoutError::Timeout) {
                        bar.tick();
                    }
                    bar.finish_and_clear();
                }
            });
            (sender, thread)
        });
        bar.set_length(0);
        Self { bar, drawer }
    }

    /// Announces more work, in any unit.
    pub fn expect(&self, work: u64) {
        self.bar.inc_length(work);
    }

    /// Does a part of the announced work.
    pub fn step<T>(&self, what: &str, work: u64, run: impl FnOnce() -> T) -> T {
        self.tell(what);
        let result = run();
        self.advance(work);
        result
    }

    /// Takes the bar off the screen while something else is written.
    pub fn aside(&self, write: impl FnOnce()) {
        self.bar.suspend(write);
    }

    /// Names what is being done.
    pub fn tell(&self, what: &str) {
        self.bar.set_message(crate::report::printable(what));
    }

    /// Counts a part of the announced work as done.
    pub fn advance(&self, work: u64) {
        self.bar.inc(work);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.drawer.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}
