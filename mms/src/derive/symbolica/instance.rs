//! Taking turns at the one Symbolica instance that a machine may run.

use std::fs::{File, OpenOptions, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{env, thread};

use super::failure::{Failure, Outcome};

/// Symbolica recurses over formulas, with large frames when it is not optimised.
pub(super) const STACK_BYTES: usize = 64 << 20;

const LONG_WAIT: Duration = Duration::from_secs(2);

/// Waits until no other Jumpwise process runs Symbolica, and keeps the turn until this process
/// ends, as Symbolica does. The system then drops the lock, so it cannot go stale.
pub(super) fn take_turn() -> Outcome<()> {
    // Where no lock can be had, the check below and Symbolica's own still allow only one instance.
    let lock = open_shared(&lock_path()).and_then(wait_for);
    if !instance_is_free() {
        return Err(Failure::InstanceTaken);
    }
    std::mem::forget(lock);
    Ok(())
}

/// The same for every user, whatever their `TMPDIR`.
fn lock_path() -> PathBuf {
    let folder = if cfg!(windows) {
        env::var_os("ProgramData").map_or_else(env::temp_dir, PathBuf::from)
    } else {
        PathBuf::from("/tmp")
    };
    folder.join("jumpwise-symbolica.lock")
}

/// Reading is enough to lock a file, and is all that another user's file allows.
fn open_shared(path: &Path) -> io::Result<File> {
    let mut options = OpenOptions::new();
    options.read(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::custom_flags(
        &mut options,
        libc::O_NOFOLLOW | libc::O_NONBLOCK,
    );
    match File::create_new(path) {
        Ok(file) => {
            // Whatever the umask, everyone must be able to read it.
            #[cfg(unix)]
            file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o644))?;
            Ok(file)
        }
        Err(_) => options.open(path),
    }
}

fn wait_for(file: File) -> io::Result<File> {
    match file.try_lock() {
        Ok(()) => return Ok(file),
        Err(TryLockError::Error(error)) => return Err(error),
        Err(TryLockError::WouldBlock) => {}
    }
    let (_waiting, ended) = mpsc::channel::<()>();
    thread::spawn(move || {
        if ended.recv_timeout(LONG_WAIT) == Err(RecvTimeoutError::Timeout) {
            let note = "waiting for another Jumpwise process to finish with Symbolica";
            let _ = writeln!(io::stderr(), "{note}, which allows one instance at a time");
        }
    });
    loop {
        match file.lock() {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result.map(|()| file),
        }
    }
}

/// An unlicensed Symbolica marks its instance by holding a local port, and aborts the process if
/// that is taken. Looking first turns the abort into a message. A process that has just dropped the
/// lock may hold the port a moment longer, hence the retries.
fn instance_is_free() -> bool {
    if env::var_os("SYMBOLICA_LICENSE").is_some() {
        return true;
    }
    let port = env::var("SYMBOLICA_PORT").ok().and_then(|port| port.parse().ok()).unwrap_or(12011);
    for pause in 0..10 {
        match TcpListener::bind(("127.0.0.1", port)) {
            Err(error) if error.kind() == ErrorKind::AddrInUse => {
                thread::sleep(Duration::from_millis(1 << pause));
            }
            _ => return true,
        }
    }
    false
}
