//! Every defect fails, and is put down to its own feature.

use super::{assert_blames, assert_passes, check_with, line, strings};

const PLAIN: &str = "tests/check/plain.py:solve";

/// A defect of `plain.py`, the feature that it belongs to, and the least dimension that has it.
type Planted = (&'static str, &'static str, usize);

/// The mistakes in a scheme, and the wrong data, that the other tests plant.
const KNOWN: [Planted; 36] = [
    ("right-half-a-cell-in", "plain", 1),
    ("top-half-a-cell-in", "plain", 2),
    ("dirichlet*1.01", "plain", 1),
    ("source-shifted-in-1", "source", 1),
    ("source-shifted-in-2", "source", 1),
    ("f*-1", "source", 1),
    ("f_2*1.01", "source", 1),
    ("beta-at-nodes-in-1", "varying-beta", 1),
    ("beta-at-nodes-in-2", "varying-beta", 1),
    ("neumann*-1", "neumann", 1),
    ("neumann-first-order", "neumann", 1),
    ("h*-1", "robin", 1),
    ("h*1.01", "robin", 1),
    ("widths-left-at-h", "contrast", 1),
    ("widths-at-early-phases", "contrast", 1),
    ("snapped-at-late-phases", "contrast", 1),
    ("arithmetic-mean", "contrast", 1),
    ("source-from-wrong-side", "contrast", 1),
    ("beta_2*0.5", "contrast", 1),
    ("beta_2*1.01", "contrast", 1),
    ("sigma-left-out-beside", "sigma", 1),
    ("sigma*0", "sigma", 1),
    ("sigma_2*0", "sigma", 1),
    ("sigma-shifted", "sigma", 1),
    ("no-corrections", "jump", 1),
    ("jump-at-node", "jump", 1),
    ("jump*1.01", "jump", 1),
    ("jump-shifted", "jump", 2),
    ("flux_jump*-1", "flux-jump", 1),
    ("flux_jump-shifted", "flux-jump", 2),
    ("betas-swapped", "flux-jump", 1),
    ("resistance*1.01", "resistance", 1),
    ("partition*1.01", "partition", 1),
    ("backward-euler", "time", 1),
    ("old-boundary", "time", 1),
    ("old-jumps", "time", 1),
];

/// Mistakes of kinds that the checks were not designed for. Some need two features together.
const UNFORESEEN: [Planted; 10] = [
    ("h-of-one-cell-more", "source", 1),
    ("beta-outside-the-divergence", "varying-beta", 1),
    ("h-without-the-area", "robin", 2),
    ("side-links-of-width-h", "contrast", 2),
    ("no-starting-step", "time", 1),
    ("one-flux-at-a-corner", "general", 2),
    ("side-value-of-layer-1", "contrast", 2),
    ("sigma-on-whole-cells-at-faces", "general", 1),
    ("resistance-to-the-outer-flux", "general", 1),
    ("jump-inside-the-partition", "general", 1),
];

/// The share that is blamed first on the right feature. None may pass.
fn blamed_rightly(defects: &[Planted], dimension: usize) -> f64 {
    let defects: Vec<_> = defects.iter().filter(|defect| defect.2 <= dimension).collect();
    let is_right = |&&&(defect, feature, _): &&&Planted| {
        let time = if matches!(feature, "time" | "capacity") { "--transient" } else { "" };
        let result = check_with(PLAIN, defect, &format!("--dimension {dimension} {time}"));
        let result = result.json();
        let blame = strings(&result["blame"]);
        println!("{dimension}D, {defect}: {} {blame:?}", result["verdict"]);
        assert_eq!(result["verdict"], "fail", "{defect}: {result:#}");
        blame[0] == feature
    };
    defects.iter().filter(is_right).count() as f64 / defects.len() as f64
}

#[test]
#[ignore = "needs Python with SciPy"]
fn known_defects_fail_and_are_named() {
    // The others take long. JUMPWISE_DIMENSIONS=1,2,3 runs them all.
    let dimensions = std::env::var("JUMPWISE_DIMENSIONS").unwrap_or("1".into());
    for dimension in dimensions.split(',') {
        let share = blamed_rightly(&KNOWN, dimension.parse().unwrap());
        assert!(share >= 0.95, "{share}");
    }
}

#[test]
#[ignore = "needs Python with SciPy"]
fn unforeseen_defects_fail() {
    let right: f64 = UNFORESEEN.iter().map(|defect| blamed_rightly(&[*defect], defect.2)).sum();
    assert!(right >= 8.0, "{right}");
}

#[test]
#[ignore = "needs Python with SciPy"]
fn a_fault_beside_the_interface_is_named_in_3d_on_coarse_grids() {
    let run = check_with(PLAIN, "sigma-left-out-beside", "--dimension 3 --only contrast,sigma");
    let result = assert_blames(run, &["sigma"]);
    assert!(line(&result, "sigma")["largest_n"].as_u64().unwrap() <= 32);
}

#[test]
#[ignore = "needs Python with SciPy"]
fn the_plain_solver_passes_with_a_direct_or_an_iterative_solve() {
    assert_passes(check_with(PLAIN, "", "--transient"), &[]);
    assert_passes(check_with(PLAIN, "backward-euler", "--transient --expect-order time=1"), &[]);
    assert_passes(check_with(PLAIN, "iterative", "--dimension 2"), &[]);
    assert_passes(check_with(PLAIN, "", "--dimension 3"), &[]);
}

#[test]
#[ignore = "needs Python with SciPy"]
fn a_consequence_is_no_second_bug_and_a_second_bug_is() {
    let result = assert_blames(check_with(PLAIN, "f*-1", ""), &["source"]);
    assert_eq!(line(&result, "sigma")["follows_from"], "source");
    assert_blames(check_with(PLAIN, "sigma*0,h*-1", ""), &["robin", "sigma"]);
    assert_blames(check_with(PLAIN, "beta-at-nodes,neumann*-1", ""), &["varying-beta", "neumann"]);
}

#[test]
#[ignore = "needs Python with SciPy"]
fn the_place_is_the_face_or_the_phase_at_fault() {
    let result = check_with(PLAIN, "robin-normal-not-outward", "--dimension 2 --only robin").json();
    assert_eq!(line(&result, "robin")["case"], "check:2d:robin-left");
    let result = check_with(PLAIN, "snapped-at-late-phases", "--only contrast").json();
    assert_eq!(line(&result, "contrast")["case"], "check:1d:contrast:x-late");
}

#[test]
#[ignore = "needs Python with SciPy"]
fn a_copy_of_u_gets_no_exit_0() {
    for flags in ["", "--dimension 2", "--transient", "--fitted --no-jumps --expect-order 4"] {
        let result = check_with(PLAIN, "copies-u", flags).exits(3).json();
        assert_eq!(line(&result, "general")["verdict"], "inconclusive");
    }
}
