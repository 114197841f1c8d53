//! Pipes, signals, limits and full disks.

use std::os::unix::process::CommandExt;
use std::process::Stdio;
use std::time::{Duration, Instant};

use crate::support::command::{Folder, PROGRAM};

fn eventually(condition: impl Fn() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !condition() {
        assert!(Instant::now() < deadline);
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn a_closed_pipe_ends_quietly_and_keeps_the_verdict() {
    for (arguments, code) in [
        (&["solve", "insulated-wire", "--n", "100000", "--format", "csv"][..], 0),
        (&["cases"], 0),
        (&["mms", "--scheme", "classical"], 1),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let folder = Folder::new();
        let run = crate::support::command::run(folder.command(PROGRAM, arguments).stdout(writer))
            .exits(code);
        assert!(!run.stderr.contains("error") && !run.stderr.contains("panic"));
    }
}

#[test]
fn a_signal_leaves_no_child_or_file_and_blocks_no_later_run() {
    for signal in [libc::SIGINT, libc::SIGKILL] {
        let folder = Folder::new()
            .with("solver.sh", "echo $$ > pid.new; mv pid.new pid; exec sleep 600")
            .with("r.json", "earlier");
        let mut command = folder
            .command(PROGRAM, &["mms", "--solver", "sh solver.sh {n} {out}", "--out", "r.json"]);
        // SAFETY: `signal` may be called between fork and exec. A background job inherits SIGINT as ignored.
        unsafe {
            command.pre_exec(|| {
                libc::signal(libc::SIGINT, libc::SIG_DFL);
                Ok(())
            })
        };
        let mut child =
            command.env("TMPDIR", folder.path("")).stderr(Stdio::null()).spawn().unwrap();
        eventually(|| folder.path("pid").exists());
        // SAFETY: `kill` takes no pointer, and the child has not been reaped, so the id is still its own.
        unsafe { libc::kill(child.id() as i32, signal) };
        assert!(!child.wait().unwrap().success());
        let status = format!("/proc/{}/stat", folder.read("pid").trim());
        eventually(|| {
            std::fs::read_to_string(&status).map_or(true, |status| status.contains(") Z "))
        });
        assert_eq!(folder.read("r.json"), "earlier");
        assert!(
            signal == libc::SIGKILL || folder.names() == ["pid", "r.json", "solver.sh"],
            "{:?}",
            folder.names()
        );
        folder.jumpwise(&["mms"]).exits(0);
    }
}

#[test]
fn a_failed_write_is_reported_and_the_earlier_files_survive() {
    let folder = Folder::new().with("r.json", "earlier").with("r.md", "earlier");
    folder.jumpwise(&["mms", "--u-left", "log(x)", "--out", "r.json"]).exits(2);
    folder
        .shell("ln -s /dev/full full.csv; $0 mms --out r.json --out full.csv")
        .exits(2)
        .says("cannot write full.csv: No space left");
    folder
        .shell("ulimit -f 4; $0 mms --out r.md --out r.json")
        .exits(2)
        .says("cannot write r.json");
    folder.shell("$0 cases > /dev/full").exits(2).says("standard output");
    assert_eq!([folder.read("r.json"), folder.read("r.md")], ["earlier"; 2]);
    assert_eq!(folder.names(), ["full.csv", "r.json", "r.md"]);
}

#[test]
fn each_limit_is_refused_by_name_under_a_cap_on_memory_and_time() {
    let layer = |u: &str| format!("[[layer]]\nbeta = 1\nu = '{u}'\n");
    let folder = Folder::new()
        .with("long.toml", layer(&("x+".repeat(50_001) + "x")))
        .with("deep.toml", layer(&format!("{}x{}", "(".repeat(201), ")".repeat(201))))
        .with("big.toml", layer("x") + "# padding\n".repeat(1_100_000).as_str())
        .with("many.toml", layer("x").repeat(10_001));
    for (arguments, limit) in [
        ("mms long.toml", "100000"),
        ("mms deep.toml", "200"),
        ("mms big.toml", "10 MB"),
        ("mms /dev/zero", "10 MB"),
        ("mms many.toml", "10,000"),
        ("order /dev/zero", "100 MB"),
        ("mms --grids 32,1000000000", "memory"),
        ("mms plane-in-a-cube --grids 16,2000", "memory"),
        ("solve insulated-wire --n 18446744073709551615", "memory"),
    ] {
        let run =
            folder.shell(&format!("ulimit -v 3000000 -t 20; $0 {arguments}")).exits(2).says(limit);
        assert!(run.stderr.len() < 3000);
    }
}
