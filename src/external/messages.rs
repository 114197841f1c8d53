//! The end of what a program printed.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, PipeReader, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

const KEPT_BYTES: usize = 4096;
const KEPT_LINES: usize = 20;
/// A log ends here, so that a program that prints in an endless loop cannot fill the disk.
const LARGEST_LOG: u64 = 100_000_000;

/// How long to wait for the pipe to close. A process that left the group may hold it for ever.
const PATIENCE: Duration = Duration::from_secs(1);

/// What has been heard in one run.
#[derive(Default)]
struct Heard {
    /// The last bytes.
    tail: VecDeque<u8>,
    log: Option<File>,
    written: u64,
    /// Whether a zero byte has come. It is no part of the messages.
    has_rung: bool,
}

#[derive(Clone, Default)]
struct Sink(Arc<Mutex<Heard>>);

impl Sink {
    fn heard(&self) -> MutexGuard<'_, Heard> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let new: Vec<u8> = bytes.iter().copied().filter(|&byte| byte != 0).collect();
        let Heard { tail, log, written, has_rung } = &mut *self.heard();
        *has_rung |= new.len() < bytes.len();
        *written += new.len() as u64;
        log.take_if(|log| *written > LARGEST_LOG || log.write_all(&new).is_err());
        tail.extend(new);
        tail.drain(..tail.len().saturating_sub(KEPT_BYTES));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Empties a pipe on another thread, so that the program never waits to write.
pub(super) struct Listener {
    sink: Sink,
    closed: Receiver<()>,
}

impl Listener {
    pub(super) fn start(mut pipe: PipeReader, log: Option<File>) -> io::Result<Self> {
        let (sender, closed) = mpsc::channel();
        let listener = Self { sink: Sink::default(), closed };
        listener.restart(log);
        let mut sink = listener.sink.clone();
        thread::Builder::new().spawn(move || {
            let _ = io::copy(&mut pipe, &mut sink);
            drop(sender);
        })?;
        Ok(listener)
    }

    /// Forgets what it has heard, for another run in the same process.
    pub(super) fn restart(&self, log: Option<File>) {
        *self.sink.heard() = Heard { log, ..Heard::default() };
    }

    pub(super) fn has_rung(&self) -> bool {
        self.sink.heard().has_rung
    }

    pub(super) fn finish(&self) -> String {
        let _ = self.closed.recv_timeout(PATIENCE);
        last_lines(self.sink.heard().tail.make_contiguous())
    }
}

pub(super) fn end_of_file(path: &Path) -> io::Result<String> {
    let mut file = File::open(path)?;
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(KEPT_BYTES as u64)))?;
    let mut bytes = Vec::new();
    file.take(KEPT_BYTES as u64).read_to_end(&mut bytes)?;
    Ok(last_lines(&bytes))
}

pub(super) fn last_lines(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes);
    let lines = text.split(['\n', '\r']).map(printable).filter(|line| !line.is_empty());
    let lines: Vec<String> = lines.collect();
    lines[lines.len().saturating_sub(KEPT_LINES)..].join("\n")
}

/// Drops colours and control characters, which would act on the user's terminal.
fn printable(line: &str) -> String {
    let mut pieces = line.split("\u{1b}[");
    let start = pieces.next().unwrap_or_default().chars();
    let rest =
        pieces.flat_map(|piece| piece.chars().skip_while(|c| !('@'..='~').contains(c)).skip(1));
    let text: String = start.chain(rest).filter(|&c| c == '\t' || !c.is_control()).collect();
    text.trim_end().to_owned()
}
