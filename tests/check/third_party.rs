//! Other people's codes pass, and the defects that are planted in them are named.

use super::{assert_blames, assert_passes, check_with};
use crate::support::command::Run;

const CONTINUOUS: [&str; 4] = ["jump", "flux-jump", "resistance", "partition"];
const NO_ROBIN: [&str; 5] = ["robin", "jump", "flux-jump", "resistance", "partition"];

fn gallery(solver: &str, flags: &str) -> Run {
    println!("{solver}: {flags}");
    check_with(&format!("examples/gallery/{solver}"), "", flags)
}

#[test]
#[ignore = "needs Python with the packages of examples/gallery/requirements.txt"]
fn scikit_fem_passes_at_its_order_and_not_above() {
    for (function, flags) in [
        ("solve", ""),
        ("solve", "--dimension 2"),
        ("solve_delaunay", "--dimension 2"),
        ("solve_p2", "--expect-order 3"),
        ("solve_p2", "--dimension 2 --expect-order 3"),
    ] {
        let run = gallery(&format!("with_skfem.py:{function}"), &format!("--no-jumps {flags}"));
        assert_passes(run, &CONTINUOUS);
    }
    gallery("with_skfem.py:solve_delaunay", "--no-jumps --dimension 2 --expect-order 3").exits(1);
    assert_blames(gallery("with_skfem.py:solve", ""), &["jump", "flux-jump"]);
}

#[test]
#[ignore = "needs Python with the packages of examples/gallery/requirements.txt"]
fn fipy_passes_with_the_harmonic_mean_and_first_order_in_time() {
    assert_passes(gallery("with_fipy.py:solve", "--no-jumps --dimension 2"), &NO_ROBIN);
    let flags = "--no-jumps --transient --expect-order time=1";
    assert_passes(gallery("with_fipy.py:solve", flags), &NO_ROBIN);
    assert_blames(gallery("with_fipy.py:solve", "--only plain,time"), &["time"]);
    assert_blames(gallery("with_fipy.py:solve_arithmetic", "--no-jumps"), &["contrast"]);
}

#[test]
#[ignore = "needs Python with the packages of examples/gallery/requirements.txt"]
fn cut_elements_pass_though_they_cannot_do_without_an_interface() {
    let run = gallery("with_ngsxfem.py:solve", "--dimension 2 --curved");
    assert_passes(run, &["neumann", "robin", "resistance", "partition"]);
}

#[test]
#[ignore = "needs Python with the packages of examples/gallery/requirements.txt"]
fn the_fuller_equation_passes_and_its_defects_are_named() {
    let flags = "--dimension 2 --only plain,nonlinear,tensor,advection,periodic";
    assert_passes(gallery("nonlinear.py:solve", flags), &[]);
    for (defect, feature) in [
        ("off-diagonal-dropped", "tensor"),
        ("velocity-transposed", "advection"),
        ("upwinded", "advection"),
        ("one-iteration", "nonlinear"),
        ("faces-not-joined", "periodic"),
    ] {
        let flags = format!("--dimension 2 --only plain,{feature}");
        let run = check_with("tests/check/planted.py:fuller", defect, &flags);
        let result = assert_blames(run, &[feature]);
        let order = super::line(&result, feature)["order"]["estimate"].as_f64().unwrap();
        let expected = if defect == "upwinded" { 1.0 } else { 0.0 };
        assert!((order - expected).abs() < 0.25, "{defect}: {order}");
    }
}

const ON_A_CIRCLE: &str = "tests/check/fitted_circle.py:solve";

#[test]
#[ignore = "needs Python with NGSolve"]
fn ngsolve_passes_on_unstructured_meshes_with_any_usual_source() {
    assert_passes(check_with(ON_A_CIRCLE, "", "--dimension 2 --curved --no-jumps"), &CONTINUOUS);
    for variant in ["lumped", "midpoint"] {
        let flags = "--dimension 2 --curved --only source,contrast,sigma,general";
        assert_passes(check_with(ON_A_CIRCLE, variant, flags), &[]);
    }
}

#[test]
#[ignore = "needs Python with NGSolve"]
fn defects_on_a_fitted_circle_are_named() {
    for (defect, feature) in [
        ("beta-halved", "contrast"),
        ("beta-1%-off", "contrast"),
        ("radius-0.501", "contrast"),
        ("f-interpolated", "contrast"),
        ("one-wrong-cell", "contrast"),
        ("three-wrong-cells", "contrast"),
        ("sigma-dropped", "sigma"),
        ("robin-flipped", "robin"),
    ] {
        println!("{defect}");
        let flags = format!("--dimension 2 --curved --only plain,{feature}");
        assert_blames(check_with(ON_A_CIRCLE, defect, &flags), &[feature]);
    }
    // Its error scatters too widely for a proof, but it gets no exit 0.
    let flags = "--dimension 2 --curved --only contrast";
    let code = check_with(ON_A_CIRCLE, "f-interpolated-by-rounding", flags).code;
    assert!(matches!(code, Some(1 | 3)));
}
