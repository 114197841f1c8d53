use std::path::Path;

use super::program::CommandError;
use super::{Program, Request, words};

fn cells(n: usize) -> Request {
    Request { n, steps: None }
}

fn arguments(template: &str, request: Request) -> Vec<String> {
    let command = Program::parse(template).unwrap().command(request, Path::new("/d"));
    command.get_args().map(|word| word.to_string_lossy().replace('\\', "/")).collect()
}

#[test]
fn placeholders_are_filled_after_splitting() {
    let program = Program::parse("'my solver' --grid={n}x{n} \"-o{out}\" '$HOME' '>' {m}").unwrap();
    let command = program.command(cells(8), Path::new("/a b/{n};c/"));
    assert_eq!(command.get_program(), "my solver");
    let arguments: Vec<_> = command.get_args().collect();
    assert_eq!(arguments, ["--grid=8x8", "-o/a b/{n};c/u.txt", "$HOME", ">", "{m}"]);
}

#[test]
fn exports_steps_and_suffixes_are_filled() {
    let request = Request { n: 8, steps: Some((3, 1.0 / 3.0)) };
    assert_eq!(
        arguments("s {problem.py} -I{problem.F90} {{n}} {steps},{dt} {out}.npy", request),
        ["/d/mms.py", "-I/d/mms.f90", "{8}", "3,0.3333333333333333", "/d/u.npy"]
    );
    for (template, result) in [
        ("s {n} {out}.log {out}.vtu {out}.exe", "u.vtu"),
        ("s {n} {out}.npy {out}", "u.txt"),
        ("s {n} {out}.plt", "u.plt"),
        ("s {n}", "u.txt"),
    ] {
        assert_eq!(Program::parse(template).unwrap().output(Path::new("")), Path::new(result));
    }
}

#[test]
fn windows_paths_keep_their_backslashes() {
    for on_windows in [false, true] {
        let line = r#"C:\bin\s.exe "C:\Program Files\x" ..\runs\{n}\_a 'a\b'"#;
        let expected = [r"C:\bin\s.exe", r"C:\Program Files\x", r"..\runs\{n}\_a", r"a\b"];
        assert_eq!(words::split(line, on_windows).unwrap(), expected);
    }
    let line = r#"\\host\share "C:\a b\" D:\ x"#;
    assert_eq!(words::split(line, true).unwrap(), [r"\\host\share", r"C:\a b\", r"D:\", "x"]);
    let line = r#"my\ solver \{n\} "a\"b\\n\n" it\'s \;"#;
    assert_eq!(words::split(line, false).unwrap(), ["my solver", "{n}", r#"a"b\n\n"#, "it's", ";"]);
}

#[test]
fn bad_templates_are_refused() {
    for (template, expected) in [
        (" ", CommandError::Empty),
        ("solver '{n}", CommandError::UnclosedQuote),
        ("solver {N} {out}", CommandError::NoSize),
        ("solver {n} > {out}", CommandError::ShellSyntax(">".into())),
        ("solver {n} >{out}.npy", CommandError::ShellSyntax(">{out}.npy".into())),
        ("solver {problem.jl} {n}", CommandError::NoSuchExport("{problem.jl}".into())),
    ] {
        assert_eq!(Program::parse(template).unwrap_err(), expected);
    }
}

#[cfg(unix)]
mod running {
    use std::time::Duration;
    use std::{fs, thread};

    use super::super::{RunError, Runner, Solver};
    use super::*;

    const AMPLE: Duration = Duration::from_secs(60);

    fn script(text: &str) -> Program {
        Program::parse(&format!("sh -c {} {{n}}", shell_words::quote(text))).unwrap()
    }

    fn run(program: &Program, n: usize, time_limit: Duration) -> Result<Vec<u8>, RunError> {
        let case = "layer = [{ beta = 1 }]\nboundary = { left.value = 0, right.value = 1 }";
        let model = jumpwise_mms::Case::parse("rod", case).unwrap().as_stated().unwrap();
        let solver = &Solver::Program(program.clone());
        let runner = Runner::new(solver, &model, time_limit, None);
        runner.run(cells(n), |path| Ok(fs::read(path).unwrap()))
    }

    fn output(text: &str) -> String {
        String::from_utf8(run(&script(text), 8, AMPLE).unwrap()).unwrap()
    }

    fn failure(text: &str) -> String {
        let error = run(&script(text), 8, AMPLE).unwrap_err();
        assert!(matches!(error, RunError::Failed { .. }), "{error}");
        error.to_string()
    }

    #[test]
    fn rows_come_from_the_file_or_else_from_standard_output() {
        assert_eq!(output("echo chatter; echo {n} 1 > {out}"), "8 1\n");
        assert_eq!(output("echo chatter >&2; cat; echo {n} 2"), "8 2\n");
    }

    #[test]
    fn each_run_has_a_fresh_path_that_is_removed() {
        let program = &script("test ! -e {out} && echo {n} {out} > {out}");
        thread::scope(|scope| {
            let runs = [1, 2, 3, 3].map(|n| (n, scope.spawn(move || run(program, n, AMPLE))));
            for (n, run) in runs {
                let text = String::from_utf8(run.join().unwrap().unwrap()).unwrap();
                let (size, path) = text.trim().split_once(' ').unwrap();
                assert_eq!(size, n.to_string());
                assert!(!Path::new(path).parent().unwrap().exists());
            }
        });
    }

    #[test]
    fn failures_come_with_the_programs_messages() {
        assert_eq!(
            failure("echo 0 1 > {out}; echo one; printf '\\033[31mtwo\\033[0m\\a' >&2; exit 3"),
            "it exited with code 3. Its last messages:\n    one\n    two"
        );
        for (text, expected) in [
            ("kill -KILL $$", "was ended by signal 9"),
            ("echo singular; exit 1", "messages:\n    singular"),
            ("echo forgot {out}", "wrote no file at {out}. Its last messages:\n    forgot"),
            ("echo 1 | tee {out}_1.vtu > {out}_2.vtu", "(u.txt_1.vtu to u.txt_2.vtu)"),
            ("echo 1 > {out}_exact.vtu", "wrote no file"),
            ("echo 1 > {out}.msh; : {out}.vtu", "wrote no file at {out}.vtu"),
            ("mkfifo {out}", "wrote no file"),
            ("echo > {out}", "left the file at {out} empty"),
            ("true", "printed no rows"),
        ] {
            let message = failure(text);
            assert!(message.contains(expected), "{message}");
        }
    }

    #[test]
    fn a_result_is_found_under_the_name_that_a_code_gives_it() {
        for (asked, written, found) in [
            ("", "u.txt.npy", "u.txt.npy"),
            ("", "u.txt_out.e u.txt_out.csv", "u.txt_out.e"),
            (".vtu", "u.vtu.vtu", "u.vtu.vtu"),
            (".vtu", "u.pvd u000000.pvtu u_p0_000000.vtu", "u.pvd"),
            (".vtu", "u000000.pvtu u000001.pvtu u_p0_000001.vtu", "u000001.pvtu"),
            (".xdmf", "u.xdmf u.h5 u.pvd", "u.xdmf"),
        ] {
            let script =
                format!("cd $(dirname {{out}}{asked}); for f in {written}; do echo $f > $f; done");
            assert_eq!(output(&script).trim(), found);
        }
    }

    #[test]
    fn a_program_may_say_that_it_lacks_a_feature() {
        for (text, expected) in [
            ("echo 0 1; echo no Robin faces >&2; exit 77", "no Robin faces"),
            ("echo 'NotImplementedError: no jumps' >&2; exit 1", "no jumps"),
            ("exit 77", "it gives no reason"),
        ] {
            let error = run(&script(text), 8, AMPLE).unwrap_err();
            assert!(matches!(&error, RunError::Unsupported(said) if said == expected), "{error}");
        }
    }

    #[test]
    fn a_program_that_cannot_start_is_told_apart() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("solver");
        let program = Program::parse(&format!("'{}' {{n}}", path.display())).unwrap();
        assert!(matches!(run(&program, 8, AMPLE), Err(RunError::CannotStart { .. })));
        fs::write(&path, "").unwrap();
        assert!(run(&program, 8, AMPLE).unwrap_err().to_string().contains("make it executable"));
    }

    #[test]
    fn floods_neither_block_nor_fill_the_message() {
        let flood = "yes noise | head -n 200000";
        assert_eq!(output(&format!("{flood} >&2; {flood}")).len(), 1_200_000);
        let message = failure(&format!("{flood} >&2; {flood}; echo last {{out}}; exit 1"));
        assert!(message.len() < 500 && message.contains("last"), "{message}");
    }

    fn assert_ends(pid: &str) {
        let is_running = || {
            // An orphan stays a zombie in a container whose first process reaps nothing.
            let status = fs::read_to_string(format!("/proc/{pid}/stat")).unwrap_or_default();
            // SAFETY: `kill` takes no pointers, and signal 0 only asks whether the process exists.
            let exists = unsafe { libc::kill(pid.parse().unwrap(), 0) } == 0;
            exists && !status.contains(") Z")
        };
        let ended = (0..500).any(|_| {
            thread::sleep(Duration::from_millis(10));
            !is_running()
        });
        assert!(ended, "process {pid} is still running");
    }

    #[test]
    fn a_time_out_ends_the_whole_group() {
        let program = script("trap '' TERM; sleep 100 & echo $! >&2; wait");
        let error = run(&program, 8, Duration::from_secs(1)).unwrap_err().to_string();
        assert!(error.contains("ran past its time limit of 1 s"), "{error}");
        assert_ends(error.split_whitespace().last().unwrap());
    }

    #[test]
    fn a_process_left_behind_is_ended_and_not_waited_for() {
        assert_ends(output("sleep 100 & echo $!").trim());
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_process_that_leaves_the_group_cannot_hold_the_run_up() {
        let message = failure(
            "setsid sh -c 'echo $$; touch {out}; exec sleep 100' & \
             until test -e {out}; do sleep 0.01; done; exit 1",
        );
        let pid: i32 = message.split_whitespace().last().unwrap().parse().unwrap();
        // SAFETY: `kill` takes no pointers. It succeeds only if the run did not wait for `sleep`.
        assert_eq!(unsafe { libc::kill(pid, libc::SIGKILL) }, 0);
    }
}
