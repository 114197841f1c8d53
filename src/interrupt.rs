//! Cleans up when the process is interrupted: no program left running, no temporary file left.
//! When it is suspended, so are its programs.

use std::io;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

#[derive(Clone, Debug, PartialEq)]
enum Leftover {
    Path(PathBuf),
    /// A process group, by the id of its leader.
    Group(u32),
}

static LEFTOVERS: Mutex<Vec<Leftover>> = Mutex::new(Vec::new());

fn leftovers() -> MutexGuard<'static, Vec<Leftover>> {
    LEFTOVERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Locked throughout a suspension, so that nobody reads it before the suspension is counted.
static SUSPENDED: Mutex<Duration> = Mutex::new(Duration::ZERO);

/// How long Ctrl-Z has held this process and its programs, in all.
pub(crate) fn time_suspended() -> Duration {
    *SUSPENDED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// While it lives, an interrupt cleans up what it guards. Dropping it only ends that duty.
#[derive(Debug)]
#[must_use = "the protection ends when the guard is dropped"]
pub(crate) struct Guard(Leftover);

impl Guard {
    fn new(leftover: Leftover, leftovers: &mut Vec<Leftover>) -> Self {
        leftovers.push(leftover.clone());
        Self(leftover)
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        let mut leftovers = leftovers();
        if let Some(index) = leftovers.iter().position(|leftover| *leftover == self.0) {
            leftovers.swap_remove(index);
        }
    }
}

/// Makes a file or a folder, which an interrupt deletes with all that it holds.
pub(crate) fn make_removable<T>(
    make: impl FnOnce() -> io::Result<T>,
    path: impl FnOnce(&T) -> &Path,
) -> io::Result<(T, Guard)> {
    // With the lock held, no interrupt comes between the making and the record of it.
    let mut leftovers = leftovers();
    let made = make()?;
    let guard = Guard::new(Leftover::Path(path(&made).into()), &mut leftovers);
    Ok((made, guard))
}

/// Starts a program in a process group of its own, which an interrupt kills.
///
/// On Linux the program is also killed when the calling thread ends, however it ends.
pub(crate) fn spawn_group(command: &mut Command) -> io::Result<(Child, Guard)> {
    #[cfg(unix)]
    unix::isolate(command);
    // With the lock held, no interrupt comes between the start and the record of it.
    let mut leftovers = leftovers();
    let child = command.spawn()?;
    let guard = Guard::new(Leftover::Group(child.id()), &mut leftovers);
    Ok((child, guard))
}

/// Ends a program from [`spawn_group`] and whatever it started, and reaps it.
pub(crate) fn end_group(child: &mut Child) {
    // An interrupt holds the lock while it ends the group. A second signal makes mpirun quit at once.
    drop(leftovers());
    #[cfg(unix)]
    unix::end_groups(&[child.id()], || !matches!(child.try_wait(), Ok(None)));
    // These fail only if the program has already ended.
    let _ = child.kill();
    let _ = child.wait();
}

/// Makes SIGINT, SIGQUIT, SIGTERM and SIGHUP clean up, and then end the process as they would have.
/// SIGTSTP suspends the programs too: the terminal's signals do not reach their groups.
///
/// If the handler cannot be set up, the signals keep their usual effect.
pub(crate) fn install() {
    #[cfg(unix)]
    {
        static ONCE: std::sync::Once = std::sync::Once::new();
        ONCE.call_once(unix::install);
    }
}

#[cfg(unix)]
mod unix {
    use std::os::unix::process::CommandExt;
    use std::process::Command;
    use std::sync::PoisonError;
    use std::time::{Duration, Instant};
    use std::{fs, ptr, sync::mpsc, thread};

    use libc::{SIGCONT, SIGHUP, SIGINT, SIGKILL, SIGQUIT, SIGTERM, SIGTSTP, c_int};
    use signal_hook::iterator::Signals;

    use super::{Leftover, SUSPENDED, leftovers};

    /// How long a program has between SIGTERM and SIGKILL. Launchers such as mpirun use it to end
    /// processes outside their group: Open MPI takes up to 1.2 s, or 2 s if they ignore SIGTERM.
    const GRACE: Duration = Duration::from_secs(3);

    pub(super) fn install() {
        let (ready, wait_until_ready) = mpsc::channel::<()>();
        // The thread sets the handlers, so that none is set if it cannot start.
        let _ = thread::Builder::new().name("interrupt".into()).spawn(move || {
            let wanted = [SIGINT, SIGQUIT, SIGTERM, SIGHUP, SIGTSTP]
                .into_iter()
                .filter(|&signal| !is_ignored(signal));
            let signals = Signals::new(wanted);
            // With any handler for it, a write past `ulimit -f` is an error and not the end.
            let _ = signal_hook::flag::register(libc::SIGXFSZ, std::sync::Arc::default());
            drop(ready);
            let Ok(mut signals) = signals else { return };
            for signal in signals.forever() {
                if signal == SIGTSTP { suspend() } else { clean_up_and_die(signal) }
            }
        });
        let _ = wait_until_ready.recv();
    }

    /// `nohup` and background jobs ask for a signal to be ignored.
    fn is_ignored(signal: c_int) -> bool {
        // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, ptr::null(), &mut action) == 0
                && action.sa_sigaction == libc::SIG_IGN
        }
    }

    fn groups(leftovers: &[Leftover]) -> Vec<u32> {
        let leader = |leftover: &Leftover| match leftover {
            Leftover::Group(leader) => Some(*leader),
            Leftover::Path(_) => None,
        };
        leftovers.iter().filter_map(leader).collect()
    }

    /// Stops the programs and then this process, and continues them when it is continued.
    fn suspend() {
        // With the lock held, no program starts in between.
        let leftovers = leftovers();
        let mut suspended = SUSPENDED.lock().unwrap_or_else(PoisonError::into_inner);
        let start = Instant::now();
        let signal_all = |signal| {
            for leader in groups(&leftovers) {
                signal_group(leader, signal);
            }
        };
        signal_all(SIGTSTP);
        let _ = signal_hook::low_level::emulate_default_handler(SIGTSTP);
        signal_all(SIGCONT);
        *suspended += start.elapsed();
    }

    fn clean_up_and_die(signal: c_int) -> ! {
        // The lock is never released, so other threads start nothing new, and do not get as far
        // as reporting their killed programs as crashes.
        let leftovers = leftovers();
        let groups = groups(&leftovers);
        end_groups(&groups, || true);
        for leftover in leftovers.iter() {
            if let Leftover::Path(path) = leftover {
                let _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
            }
        }
        let _ = signal_hook::low_level::emulate_default_handler(signal);
        std::process::exit(128 + signal)
    }

    /// Waits for whole groups, since a launcher may stand behind a script that ends at once.
    pub(super) fn end_groups(leaders: &[u32], mut may_reap: impl FnMut() -> bool) {
        let mut alive = leaders.to_vec();
        alive.retain(|&leader| signal_group(leader, SIGTERM));
        let start = Instant::now();
        while !alive.is_empty() && start.elapsed() < GRACE {
            thread::sleep(Duration::from_millis(2));
            if may_reap() {
                alive.retain(|&leader| {
                    reap_group(leader);
                    signal_group(leader, 0)
                });
            }
        }
        for leader in alive {
            signal_group(leader, SIGKILL);
        }
    }

    /// A process that has ended keeps its group in being until it is reaped.
    fn reap_group(leader: u32) {
        // SAFETY: the pointer for the status may be null.
        while unsafe { libc::waitpid(-(leader as libc::pid_t), ptr::null_mut(), libc::WNOHANG) } > 0
        {
        }
    }

    /// Returns whether the group still exists.
    fn signal_group(leader: u32, signal: c_int) -> bool {
        // SAFETY: `killpg` takes no pointers.
        unsafe { libc::killpg(leader as libc::pid_t, signal) == 0 }
    }

    pub(super) fn isolate(command: &mut Command) {
        command.process_group(0);
        #[cfg(target_os = "linux")]
        {
            let parent = std::process::id();
            // Orphans come to us, since the first process of a container may reap nothing.
            // SAFETY: this request takes no pointers.
            unsafe { libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1 as libc::c_ulong) };
            // SAFETY: between fork and exec the closure only makes system calls that take no
            // pointers, and it does not allocate.
            unsafe {
                command.pre_exec(move || {
                    libc::prctl(libc::PR_SET_PDEATHSIG, SIGKILL as libc::c_ulong);
                    // The parent may have died before the request was made.
                    if libc::getppid() as u32 != parent {
                        libc::_exit(1);
                    }
                    Ok(())
                });
            }
        }
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::{BufRead, BufReader, Read};
    use std::os::unix::process::{CommandExt, ExitStatusExt};
    use std::process::Stdio;
    use std::{env, fs, thread};

    use super::*;

    const ENDING: [i32; 4] = [libc::SIGINT, libc::SIGQUIT, libc::SIGTERM, libc::SIGHUP];
    const FOLDER: &str = "JUMPWISE_TEST_INTERRUPT_FOLDER";
    const SCRIPT: &str = "JUMPWISE_TEST_INTERRUPT_SCRIPT";

    /// What the test binary does when it is started again to be interrupted.
    fn be_interrupted(folder: &Path) -> ! {
        install();
        let guard = |name| make_removable(|| Ok(folder.join(name)), |path| path).unwrap();
        let _guards = ["file", "folder"].map(guard);
        drop(guard("finished"));
        let script = env::var(SCRIPT).unwrap();
        let (mut child, guard) = spawn_group(Command::new("sh").args(["-c", &script])).unwrap();
        let _ = child.wait();
        drop(guard);
        thread::sleep(std::time::Duration::from_secs(60));
        panic!("the signal did not end the process");
    }

    /// Returns the signal that ended the process, and the names that it left.
    fn interrupt(
        signals: &[i32],
        ignored: Option<i32>,
        script: &str,
    ) -> (Option<i32>, Vec<String>) {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("folder")).unwrap();
        for name in ["file", "folder/inner", "finished"] {
            fs::write(folder.path().join(name), "").unwrap();
        }
        let mut command = Command::new(env::current_exe().unwrap());
        command.args(["signals_clean_up_and_end_the_process", "--nocapture"]);
        command.env(FOLDER, folder.path()).env(SCRIPT, script).stdout(Stdio::piped());
        // SAFETY: `signal` and `setrlimit` are safe to call between fork and exec.
        unsafe {
            command.pre_exec(move || {
                for signal in ENDING {
                    let is_ignored = Some(signal) == ignored;
                    libc::signal(signal, if is_ignored { libc::SIG_IGN } else { libc::SIG_DFL });
                }
                // SIGQUIT would leave a core file.
                libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 });
                Ok(())
            });
        }
        let mut child = command.spawn().unwrap();
        let mut output = BufReader::new(child.stdout.take().unwrap());
        assert!(output.by_ref().lines().any(|line| line.unwrap().ends_with("ready")));
        for &signal in signals {
            // SAFETY: `kill` takes no pointers, and the child has not been reaped.
            unsafe { libc::kill(child.id() as i32, signal) };
        }
        // The pipe closes only when every process that inherited it has ended.
        assert!(!io::read_to_string(output).unwrap().contains("survived"));
        let signal = child.wait().unwrap().signal();
        let names = fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().file_name());
        (signal, names.map(|name| name.into_string().unwrap()).collect())
    }

    #[test]
    fn signals_clean_up_and_end_the_process() {
        if let Some(folder) = env::var_os(FOLDER) {
            be_interrupted(folder.as_ref());
        }
        let stubborn = "trap '' TERM; (echo ready; sleep 20; echo survived) & wait";
        thread::scope(|scope| {
            for signal in ENDING {
                let expected = (Some(signal), vec!["finished".into()]);
                scope.spawn(move || assert_eq!(interrupt(&[signal], None, stubborn), expected));
            }
        });
    }

    #[test]
    fn a_launcher_has_the_time_that_open_mpi_takes_to_clean_up() {
        let clean_up = format!("sleep 1.2; rm \"${FOLDER}/finished\"; exit");
        let launcher =
            format!("(trap '{clean_up}' TERM; sh -c 'echo ready; exec sleep 20' & wait) & wait");
        assert_eq!(interrupt(&[libc::SIGINT], None, &launcher), (Some(libc::SIGINT), vec![]));
    }

    #[test]
    fn an_ignored_signal_stays_ignored() {
        let signals = [libc::SIGHUP, libc::SIGTERM];
        let (signal, _) = interrupt(&signals, Some(libc::SIGHUP), "echo ready; sleep 20");
        assert_eq!(signal, Some(libc::SIGTERM));
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_program_does_not_outlive_a_killed_parent() {
        let script = "echo ready; sleep 5 >/dev/null 2>&1; echo survived";
        assert_eq!(interrupt(&[libc::SIGKILL], None, script).0, Some(libc::SIGKILL));
    }
}
