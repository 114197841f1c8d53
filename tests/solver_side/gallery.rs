//! Real codes take their problems with no translation, and Open MPI is ended whole.

use crate::support::command::{Folder, Run, jumpwise, repository, run};

fn example(path: &str) -> String {
    repository("examples").join(path).display().to_string()
}

/// Two layers along y with a jump in the flux, a reaction, and a face of each kind.
const PLATE: &str = r#"
domain = { x = [-1, 1], y = [0, 2] }
normal = "y"
layer = [
    { u = "2 + sin(x + y)", beta = "1 + x^2/2", sigma = 3 },
    { u = "2 + sin(x + y) + (y - 2/3) cos(x)", beta = 4, sigma = 5 },
]
interface = [{ at = "2/3" }]
boundary = { left.kind = "neumann", top = { kind = "robin", h = "3 + x" } }
study = { grids = [8, 16, 32, 64], norm = ["l2"], no_probes = true }
"#;

fn verify(case: &str, solver: &str) -> Run {
    Folder::new().with("case.toml", case).jumpwise(&["mms", "case.toml", "--solver", solver])
}

/// A solver with continuous elements passes, and `check` blames the `feature` in its `bad` twin.
fn passes_and_fails(good: &str, bad: &str, feature: &str) {
    verify(PLATE, good).exits(0);
    let only = format!("--only=plain,jump,{feature}");
    let check = |solver| jumpwise(&["check", "--dimension=2", &only, "--solver", solver]);
    check(bad).exits(1).says(&format!("at fault is {feature}.")).says("must be continuous");
}

#[test]
#[ignore = "needs Python with the packages of examples/gallery/requirements.txt"]
fn ngsolve_through_using() {
    let file = example("gallery/with_ngsolve.py");
    passes_and_fails(&format!("{file}:solve"), &format!("{file}:with_a_bug"), "robin");
}

#[test]
#[ignore = "needs FreeFem++"]
fn freefem_through_a_template() {
    let good = format!("FreeFem++-nw -v 0 '{{input:{}}}'", example("gallery/with_freefem.edp"));
    passes_and_fails(&good, &format!("{good} -bug"), "sigma");
}

#[test]
#[ignore = "needs a C compiler"]
fn one_compiled_solver_takes_any_dimension_layers_faces_and_time() {
    let laws = PLATE.replace("at = \"2/3\"", "at = 1, partition = 3, resistance = 0.5");
    let folder = Folder::new()
        .with("cases/steady.toml", &laws)
        .with("cases/in-time.toml", laws.replace("x + y", "x + y + t") + "time.end = 1")
        .with(
            "cases/cube.toml",
            "layer = [{ u = 'sin(x + y z)', beta = 1 }]\nstudy.grids = [4, 8, 16, 32]",
        );
    run(&mut folder.command("cc", &["-O2", "-c", &example("compiled/solver.c")])).exits(0);
    let solver =
        format!("sh '{}' solver.o {{problem.c}} {{out}} {{n}}", example("compiled/run.sh"));
    folder.jumpwise(&["mms", "cases", "--solver", &solver, "--norm=l2", "--no-probes"]).exits(0);
    folder.jumpwise(&["check", "--solver", &solver]).exits(0);
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs Open MPI"]
fn the_ranks_of_open_mpi_end_with_the_study() {
    let launch = "mpirun --allow-run-as-root --oversubscribe -n 2 sh rank.sh; true";
    let rank = "trap '' TERM; echo $$ >> ranks; exec sleep 600";
    let folder = Folder::new().with("run.sh", launch).with("rank.sh", rank).with("ranks", "");
    let study = "mkdir t; TMPDIR=$PWD/t $0 mms --solver 'sh run.sh {n} {out}' & \
        until [ $(wc -l < ranks) = 2 ]; do kill -0 $! || exit; sleep 0.05; done; \
        kill $!; wait; rmdir t";
    folder.shell(study).exits(0);
    for pid in folder.read("ranks").lines() {
        let state = std::fs::read_to_string(format!("/proc/{pid}/stat")).unwrap_or_default();
        assert!(state.is_empty() || state.contains(") Z"), "{state}");
    }
}
