//! Real codes on their own meshes: the verdict, and the words that go with it.

use serde_json::Value;

use crate::support::command::{Folder, Run, jumpwise, repository, run};

fn path(name: &str) -> String {
    repository(name).display().to_string()
}

/// The study of `case` by the script `solver`, which takes `options` after its usual words.
fn verify(case: &str, solver: &str, options: &str, flags: &str) -> Run {
    let (script, first) = solver.split_once(' ').unwrap_or((solver, ""));
    let script = shell_words::quote(&path(script)).into_owned();
    let command = format!("python3 -B {script} {first} {{problem.py}} {{n}} {{out}} {options}");
    let study = ["mms", &path(case), "--solver", &command, "--no-probes", "--format", "json"];
    let flags = flags.split_whitespace().chain(["--derive-with", "chain-rule"]);
    jumpwise(&study.into_iter().chain(flags).collect::<Vec<_>>())
}

fn round(shape: &str, options: &str, flags: &str) -> Run {
    let [case, solver] = [format!("{shape}.toml"), format!("round.py {shape}")]
        .map(|name| format!("examples/gallery/any_mesh/{name}"));
    verify(&case, &solver, options, flags)
}

fn inclusion(options: &str, flags: &str) -> Run {
    let grids = if flags.contains("--grids") { "" } else { "--grids 16,32,64" };
    let [case, solver] = ["toml", "py"].map(|suffix| format!("tests/diagnosis/inclusion.{suffix}"));
    verify(&case, &solver, options, &format!("{grids} {flags}"))
}

fn slab(options: &str, flags: &str) -> Run {
    let flags = format!("--fitted --grids 16,32,64,128 {flags}");
    verify("tests/diagnosis/slab.toml", "tests/diagnosis/slab.py", options, &flags)
}

#[track_caller]
fn assert_order(run: &Run, [low, high]: [f64; 2]) {
    let order = run.study()["order"]["estimate"].as_f64().unwrap();
    assert!((low..high).contains(&order), "{}", run.study()["reason"]);
}

fn places(run: &Run) -> Vec<String> {
    let place = |source: &Value| source["place"].as_str().unwrap().into();
    run.study()["diagnosis"]["sources"].as_array().unwrap().iter().map(place).collect()
}

const P1: [f64; 2] = [1.8, 2.3];
/// At the vertices, elements of degree 2 are more accurate than elsewhere.
const P2: [f64; 2] = [2.8, 4.0];

#[test]
#[ignore = "needs NGSolve"]
fn ngsolve_passes_on_a_disc_unless_its_quadratic_elements_are_straight() {
    assert_order(&round("disc", "", "").exits(0), P1);
    assert_order(&round("disc", "--degree 2", "--expect-order 3").exits(0), P2);
    // A polygon is h² from its circle.
    let straight = round("disc", "--degree 2 --bug straight-edges", "--expect-order 3").exits(1);
    assert_order(&straight, P1);
    assert!(places(&straight.says("where the error comes from")).is_empty());
}

#[test]
#[ignore = "needs NGSolve"]
fn ngsolve_passes_on_an_annulus_unless_its_hole_is_forgotten() {
    assert_order(&round("annulus", "", "").exits(0), P1);
    assert_order(&round("annulus", "--degree 2", "--expect-order 3").exits(0), P2);
    let study = round("annulus", "--bug forgotten-hole", "").exits(1).study();
    // By the maximum principle, the error is largest on the edge whose condition is wrong.
    let at = |axis: usize| study["diagnosis"]["largest_error"]["point"][axis].as_f64().unwrap();
    assert!((at(0).hypot(at(1)) - 0.4).abs() < 1e-6, "{}", study["diagnosis"]);
}

#[test]
#[ignore = "needs scikit-fem and meshio"]
fn scikit_fem_s_files_of_an_l_shape_pass_unless_beta_is_smeared() {
    let [case, script] = ["l-shape.toml", "l_shape.py"]
        .map(|name| path(&format!("examples/gallery/any_mesh/{name}")));
    let export = jumpwise(&["derive", &case, "--to", "python"]).exits(0).stdout;
    let folder = Folder::new().with("mms.py", export);
    let judge = |options: &[&str]| {
        run(&mut folder.command("python3", &[&[&script, "mms.py", "."], options].concat()))
            .exits(0);
        let files = ["level-5.vtu", "level-3.vtu", "level-6.vtu", "level-4.vtu"];
        folder.jumpwise(&[&["mms", &case, "--format", "json", "--results"], &files[..]].concat())
    };
    assert_order(&judge(&[]).exits(0), P1);
    assert_order(&judge(&["--bug", "smeared-beta"]).exits(1), [0.6, 1.2]);
}

#[test]
#[ignore = "needs NGSolve"]
fn correct_elements_pass_whatever_their_meshes_and_labels() {
    assert_order(&inclusion("--root-two", "").exits(0), P1);
    inclusion("--nested 8", "--grids 8,16,32,64").exits(0);
    inclusion("--lumped", "").exits(0);
    inclusion("--shape l", "").exits(1).says("`within`").says("--any-shape");
    assert_order(&inclusion("--shape l", "--any-shape").exits(0), P1);
    let quadratic = inclusion("--degree 2", "").says("--expect-order 3");
    assert!(quadratic.code == Some(0) || places(&quadratic).is_empty());
}

#[test]
#[ignore = "needs NGSolve"]
fn what_a_pass_leaves_open_is_said() {
    inclusion("--beta 0.5 1", "--param outer=1000").says("\"item\": \"β in layer 1\"");
    inclusion("--wrong-cells 1", "--norm l2").says("--norm max");
}

#[test]
#[ignore = "needs NGSolve"]
fn a_dropped_sigma_gets_no_excuse() {
    for (options, flags) in [("--finer 2", "--grids 8,16,32"), ("", "--param inner=1000")] {
        let dropped = inclusion(&format!("--sigma 0 0 {options}"), flags).exits(1);
        assert!(places(&dropped)[0].starts_with("layer"));
    }
}

#[test]
#[ignore = "needs NGSolve"]
fn a_beta_that_is_slightly_off_is_put_down_to_its_own_layer() {
    // The inner u is harmonic, so its β acts on the interface alone.
    assert_eq!(places(&inclusion("--beta 1.01 1", "")), ["layer 1", "interface 1"]);
    assert_eq!(places(&inclusion("--beta 1 1.01", "").exits(1)), ["layer 2"]);
}

#[test]
#[ignore = "needs NGSolve and SciPy"]
fn loose_tolerances_are_not_blamed_on_the_layers() {
    for loose in [inclusion("--tolerance 1e-3", ""), slab("", "")] {
        assert!(loose.code != Some(0) && places(&loose.says("loose tolerance")).is_empty());
    }
    slab("--tolerance 1e-8", "").exits(0);
}

#[test]
#[ignore = "needs SciPy"]
fn backward_euler_does_not_hide_an_arithmetic_mean() {
    assert_order(&slab("--steps {steps}", "--expect-order time=1").exits(0), P1);
    let mean = slab("--steps {steps} --mean arithmetic", "--expect-order time=1").exits(1);
    assert_eq!(places(&mean), ["interface 1"]);
}

#[test]
#[ignore = "needs scikit-fem"]
fn the_tutorial_s_bug_is_not_put_down_to_a_face_that_meets_its_interface() {
    let code = std::fs::read_to_string(repository("examples/tutorial/heat.py")).unwrap();
    let smeared = code.replace("problem.beta(*points)", "basis.interpolate(problem.beta(*nodes))");
    let (folder, case) =
        (Folder::new().with("smeared.py", smeared), path("examples/tutorial/wall.toml"));
    let bug = folder.jumpwise(&["mms", &case, "--solver", "smeared.py:solve", "--format", "json"]);
    assert_eq!(places(&bug.exits(1)), ["interface 1"]);
}
