//! `--solver FILE.py:FUNCTION`.

use crate::support::command::{Folder, Run, repository};

const CASE: &str = "[[layer]]\nu = 'sin(3x)'\nbeta = 1\n[study]\ngrids = [8, 16, 32, 64]";

/// A function that is second order by construction, and runs `extra` before it returns.
fn script(extra: &str) -> String {
    format!(
        "import os, sys, time\nimport numpy as np\nopen('starts', 'a').write('*')\n\
         def solve(problem, n):\n    x = np.linspace(0, 1, n + 1)\n    \
         u = problem.u(x) + np.sin(np.pi * x) / n**2\n    {extra}\n    return x, u\n"
    )
}

fn folder(extra: &str) -> Folder {
    Folder::new().with("case.toml", CASE).with("mine.py", script(extra))
}

fn verify(folder: &Folder, flags: &[&str]) -> Run {
    folder.jumpwise(&[&["mms", "case.toml", "--solver", "mine.py:solve"], flags].concat())
}

#[test]
#[ignore = "needs python3 with NumPy"]
fn a_real_solver_passes_a_case_and_a_sweep() {
    let solver = format!("{}:solve", repository("examples/solver.py").display());
    Folder::new().jumpwise(&["mms", "example-1", "--solver", &solver]).exits(0);
    Folder::new().jumpwise(&["sweep", "--count", "2", "--jobs", "2", "--solver", &solver]).exits(0);
}

#[test]
#[ignore = "needs python3 with NumPy"]
fn python_starts_once_for_each_job_and_every_case_gets_its_own_problem() {
    let folder = folder("os.chdir('/')").with("other.toml", CASE.replace("sin(3x)", "exp(x)"));
    let verify = |jobs| {
        let solver = ["--solver", "mine.py:solve", "--jobs", jobs];
        folder.jumpwise(&[&["mms", "case.toml", "other.toml"][..], &solver].concat()).exits(0)
    };
    verify("1");
    assert_eq!(folder.read("starts"), "*");
    verify("2");
    assert!(folder.read("starts").len() <= 3);
}

#[test]
#[ignore = "needs python3 with NumPy"]
fn every_form_of_result_is_read() {
    let text = "import numpy as np\n\
        def grid(problem, n):\n    \
            x, y = np.meshgrid(*[np.linspace(0, 1, n + 1)] * 2, indexing='ij')\n    \
            return x, y, problem.u(x, y) + np.sin(3 * x) / n**2\n\
        def form(make):\n    return lambda problem, n: make(*(a.ravel() for a in grid(problem, n)))\n\
        rows = form(lambda x, y, u: (np.c_[x, y], u))\n\
        columns = form(lambda x, y, u: (np.r_[[x, y]], u))\n\
        in_space = form(lambda x, y, u: (np.c_[x, y, 0 * x].tolist(), u[:, None]))\n\
        named = form(lambda x, y, u: dict(T=u, y=y, x=x))\n\
        table = form(lambda x, y, u: np.c_[x, y, u])\n\
        def alone(problem, n):\n    return grid(problem, n)[2]\n";
    // No shell and no Python source may ever hold this name.
    let file = "it's \"my\" $solver; 1.py";
    let folder = Folder::new().with("case.toml", CASE.replace("3x", "3x + y")).with(file, text);
    for form in ["grid", "rows", "columns", "in_space", "named", "table", "alone"] {
        folder.jumpwise(&["mms", "case.toml", "--solver", &format!("{file}:{form}")]).exits(0);
    }
}

#[test]
#[ignore = "needs python3 with NumPy"]
fn a_function_that_misbehaves_fails_with_the_messages_of_that_call() {
    for (extra, phrase) in [
        ("1 / 0", "mine.py\", line 8, in solve"),
        ("os.abort()", "signal"),
        ("sys.exit(0)", "never returned"),
        ("input()", "EOFError"),
        ("time.sleep(600)", "time limit"),
        ("return", "returned None"),
        ("u = u[1:]", "32 values, and points of shape (33,)"),
        ("u[3] = np.nan", "NaN"),
    ] {
        let folder = folder(&format!("print('call', n)\n    if n == 32: {extra}"));
        let run = verify(&folder, &["--timeout", "5"]).exits(1).says(phrase).says("call 32");
        assert!(
            !run.stdout.contains("call 16") && !run.stdout.contains(", in serve"),
            "{}",
            run.stdout
        );
    }
}

#[test]
#[ignore = "needs python3 with NumPy"]
fn a_worker_that_dies_is_replaced() {
    let folder = folder("if problem.u(0.0) == 0: os.abort()")
        .with("other.toml", CASE.replace("sin(3x)", "exp(x)"));
    let run = verify(&folder, &["--format", "json"]).exits(1);
    assert_eq!(run.study()["verdict"], "fail");
    let both = ["mms", "case.toml", "other.toml", "--solver", "mine.py:solve", "--format=json"];
    assert_eq!(folder.jumpwise(&both).exits(1).json()["studies"][1]["verdict"], "pass");
    assert_eq!(folder.read("starts"), "***");
}

#[test]
#[ignore = "needs python3 with NumPy"]
fn a_missing_feature_and_bad_usage_are_no_verdicts() {
    verify(&folder("raise NotImplementedError('no β here')"), &[])
        .exits(2)
        .says("problem: no β here");
    verify(&folder("print('no σ'); sys.exit(77)"), &[]).exits(2).says("problem: no σ");
    let folder = folder("");
    verify(&folder, &["--python", "no-such-python"]).exits(2).says("--python");
    verify(&folder, &["--end-time", "1"]).exits(2).says("steps=");
    folder.jumpwise(&["mms", "--solver", "mine.py:solv"]).exits(2).says("no function `solv`");
    folder.jumpwise(&["mms", "--solver", "yours.py:solve"]).exits(2).says("no file `yours.py`");
}

#[test]
#[ignore = "needs python3 with NumPy"]
fn steps_reach_the_function_in_time() {
    let text = script("").replace("n):", "n, *, steps):").replace("u(x)", "u(x, 1) + x / steps**2");
    let folder =
        Folder::new().with("case.toml", CASE.replace("3x", "3x + t")).with("mine.py", text);
    let study = verify(&folder, &["--end-time", "1", "--format=json"]).exits(0).study();
    assert_eq!(study["in_time"]["verdict"], "pass");
}

#[cfg(unix)]
#[test]
#[ignore = "needs python3 with NumPy"]
fn a_kept_call_has_its_own_messages_and_can_be_repeated() {
    let folder = folder("print('call', n); os.system('echo child')");
    verify(&folder, &["--keep", "my runs"]).exits(0);
    assert_eq!(folder.read("my runs/case/n16/messages.txt"), "call 16\nchild\n");
    let repeat =
        "r='my runs/case/n16'; mv \"$r/u.npy\" .; sh \"$r/command.sh\"; cmp u.npy \"$r/u.npy\"";
    folder.shell(repeat).exits(0).says("call 16");
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs python3 with NumPy"]
fn a_signal_leaves_no_worker_and_no_folder() {
    let stop =
        "open('pid', 'w').write(str(os.getpid())); os.kill(os.getppid(), 15); time.sleep(600)";
    let folder = folder(&format!("if n == 32: {stop}"));
    folder.shell("TMPDIR=$PWD $0 mms case.toml --solver mine.py:solve; test $? = 143").exits(0);
    assert!(!std::path::Path::new("/proc").join(folder.read("pid")).exists());
    assert_eq!(folder.names(), ["case.toml", "mine.py", "pid", "starts"]);
}
