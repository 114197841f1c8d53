//! What a study says that it did not test.

use fastrand::Rng;
use jumpwise::study::{Norm, Outcome, Study};

use super::family::{Case, Datum, Slip, between};
use crate::support::command::jumpwise;
use crate::support::problems;

fn item(datum: Datum) -> String {
    let place = datum.place();
    match datum {
        Datum::Jump(_) => format!("jump at {place}"),
        Datum::FluxJump(_) => format!("flux jump at {place}"),
        Datum::Partition(_) => format!("partition at {place}"),
        Datum::Resistance(_) => format!("resistance at {place}"),
        Datum::Source(_) => format!("f in {place}"),
        Datum::Sigma(_) => format!("σ in {place}"),
        Datum::Value(_) => format!("value on the {place} face"),
        Datum::Transfer(_) => format!("h on the {place} face"),
        Datum::Beta(_) => format!("β in {place}"),
    }
}

fn lists(outcome: &Outcome, item: &str) -> bool {
    outcome.blind_spots().iter().any(|spot| spot.item == item)
}

/// A case whose data are faint by any degree, so that many lie near what a study can notice.
fn faint(rng: &mut Rng, dimensions: usize) -> Case {
    let mut case = Case::random(rng, dimensions, false);
    let decades = if dimensions == 1 { 9.0 } else { 5.0 };
    let mut factor = || if rng.bool() { 10f64.powf(-between(rng, 0.0, decades)) } else { 1.0 };
    for material in &mut case.materials {
        let size = factor();
        (material.level, material.height) = (size * material.level, size * material.height);
        material.sigma *= factor();
    }
    for contact in &mut case.contacts {
        contact.partition = contact.partition.powf(factor());
        contact.resistance *= factor();
    }
    case.transfers.iter_mut().flatten().for_each(|h| *h *= factor());
    case
}

/// Drops every datum in turn, or halves β, in `count` problems on which our solver passes.
fn drop_each(dimensions: usize, count: usize) {
    let (mut rng, mut tested, mut listed, mut unnoticed) =
        (Rng::with_seed(1_414 + count as u64), 0, 0, 0);
    let mut index = 0;
    while index < count {
        let case = faint(&mut rng, dimensions);
        let study = if dimensions == 1 { Study::new() } else { Study::new().grids([16, 32, 64]) };
        let study = study.norm([Norm::Max, Norm::L2][index % 2]);
        let outcome = study.run(&case.manufactured()).unwrap();
        if !outcome.verdict().passes() {
            continue;
        }
        index += 1;
        let quiet = study.without_diagnosis();
        for datum in case.data().concat() {
            let (item, factor) = (item(datum), if let Datum::Beta(_) = datum { 0.5 } else { 0.0 });
            let passes = case.run_with(&quiet, datum, Slip::Scaled(factor)).verdict().passes();
            if lists(&outcome, &item) {
                (listed, unnoticed) = (listed + 1, unnoticed + usize::from(passes));
            } else {
                assert!(!passes, "{item} is not listed for {case:?}");
                tested += 1;
            }
        }
    }
    println!(
        "{dimensions}D: {tested} data not listed, and {listed} listed, of which {unnoticed} pass when dropped"
    );
    // A list of everything would be safe too, and useless. A few problems in 2D list too little to tell.
    let is_a_sample = dimensions == 1 || count >= 10;
    assert!(tested > listed && (2 * unnoticed > listed || !is_a_sample));
}

#[test]
fn a_solver_that_drops_a_datum_that_is_not_listed_does_not_pass() {
    drop_each(1, 4);
}

#[test]
#[ignore = "the full size, for the figures in the manual"]
fn full_size_drops() {
    let count = problems(16);
    drop_each(1, count);
    drop_each(2, count.div_ceil(8));
}

#[test]
fn the_diagnosis_changes_no_verdict_and_runs_no_solver() {
    let mut rng = Rng::with_seed(2);
    for wrong in [0.0, 1.0].repeat(5) {
        let case = faint(&mut rng, 1);
        let run = |study: Study| {
            let (manufactured, mut grids) = (case.manufactured(), Vec::new());
            let outcome = study.run_solver(&manufactured, |n| {
                grids.push(n);
                let solution = manufactured.problem().solve(&[n]).unwrap();
                solution.values().iter().map(|u| u + wrong / n as f64).collect::<Vec<_>>()
            });
            (outcome.unwrap().norms().to_vec(), grids)
        };
        assert_eq!(run(Study::new()), run(Study::new().without_diagnosis()));
    }
}

/// The items and reasons that a study lists, but for those that a case probably means.
fn listed(arguments: &[&str]) -> Vec<String> {
    let study = jumpwise(&[&["mms", "--format", "json"], arguments].concat()).exits(0).study();
    let spots = study["blind_spots"].as_array().unwrap().iter();
    let words = |spot: &serde_json::Value| {
        format!("{}: {}", spot["item"].as_str().unwrap(), spot["reason"].as_str().unwrap())
    };
    spots.filter(|spot| spot["minor"] == false).map(words).collect()
}

#[test]
fn the_published_partition_has_no_flux_through_its_interface() {
    // ∂u/∂x = −2π sin(2πx), which is 0 at x = 1/2.
    assert_eq!(
        listed(&["partition", "--grids", "16,32,64,128"]),
        ["flux across interface 1: it is zero"]
    );
    jumpwise(&["mms", "partition", "--grids", "16,32,64,128"])
        .says("Not tested: flux across interface 1 (it is zero). Try adding x to u.");
}

#[test]
fn each_suggestion_removes_its_blind_spot() {
    let spots = |left: &str, right: &str, beta: &str| {
        listed(&["--u-left", left, "--u-right", right, "--beta-left", "1", "--beta-right", beta])
    };
    assert_eq!(spots("sin(5x)", "cos(3x)", "2"), ["value on the left face: it is zero"]);
    assert!(spots("sin(5x) + 1", "cos(3x) + 1", "2").is_empty());
    assert_eq!(spots("1 + x", "cos(3x)", "2"), ["f in layer 1: it is zero"]);
    assert!(spots("1 + x + cos(x)", "cos(3x)", "2").is_empty());
    assert_eq!(
        spots("exp(x)", "cos(3x)", "1"),
        ["change of β at interface 1: β is the same on both sides"]
    );
    assert_eq!(
        spots("1 + x + 1e-8 x^2", "cos(3x)", "2"),
        ["f in layer 1: too small to show above the error"]
    );
}

#[test]
fn the_beta_of_a_harmonic_layer_beside_a_good_conductor_is_listed() {
    // Halving β in layer 1 changes its flux by 1/2, which moves u by less than that over the other β.
    let study = |left: &str, beta: &str| {
        let layers =
            ["--u-left", left, "--u-right", "sin(2x)", "--beta-left", "1", "--beta-right", beta];
        jumpwise(&[&["mms", "--no-jumps", "--format", "json"], &layers[..]].concat())
            .exits(0)
            .study()
    };
    let lists =
        |study: &serde_json::Value| study["blind_spots"].to_string().contains("β in layer 1");
    let blind = study("1 + x", "1e9");
    assert!(lists(&blind), "{blind}");
    assert!(!lists(&study("1 + x", "2")) && !lists(&study("1 + x + cos(3x)", "1e9")));
    // The jumps are zero because they were asked to be, and no term added to u would stay.
    let jumps =
        blind["blind_spots"].as_array().unwrap().iter().filter(|spot| spot["minor"] == true);
    assert_eq!(jumps.filter(|spot| !spot["suggestion"].to_string().contains("adding")).count(), 2);
}

#[test]
fn in_time_a_steady_layer_and_a_start_from_zero_are_listed() {
    let spots = |left: &str, right: &str| {
        listed(&["--u-left", left, "--u-right", right, "--beta-right", "2", "--end-time", "1/4"])
    };
    assert_eq!(spots("exp(x)", "cos(3x + t)"), ["∂u/∂t in layer 1: u is steady there"]);
    assert_eq!(
        spots("sin(t) exp(x)", "sin(2t) cos(3x)"),
        ["initial value: it leaves no trace at the end"]
    );
}
