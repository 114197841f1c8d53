//! Real codes take their problems with no translation, and Open MPI is ended whole.

use crate::support::command::{Folder, Run, repository};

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

fn passes_and_fails(good: &str, bad: &str) {
    verify(PLATE, good).exits(0);
    verify(PLATE, bad).exits(1);
    verify(&PLATE.replace("2 + sin(x + y) +", "sin(x + y) +"), good)
        .exits(2)
        .says("must be continuous");
}

#[test]
#[ignore = "needs Python with the packages of examples/gallery/requirements.txt"]
fn ngsolve_through_using() {
    let file = example("gallery/with_ngsolve.py");
    passes_and_fails(&format!("{file}:solve"), &format!("{file}:with_a_bug"));
}

#[test]
#[ignore = "needs FreeFem++"]
fn freefem_through_a_template() {
    let good = format!("FreeFem++-nw -v 0 '{{input:{}}}'", example("gallery/with_freefem.edp"));
    passes_and_fails(&good, &format!("{good} -bug"));
}

#[test]
#[ignore = "needs a C compiler"]
fn one_c_solver_takes_any_layers_faces_and_time() {
    let solver = format!("sh '{}' {{problem.c}} {{out}} {{n}}", example("compiled/run.sh"));
    let laws = PLATE.replace("at = \"2/3\"", "at = 1, partition = 3, resistance = 0.5");
    verify(&laws, &solver).exits(0);
    verify(&format!("{}time.end = 1", laws.replace("x + y", "x + y + t")), &solver).exits(0);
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
