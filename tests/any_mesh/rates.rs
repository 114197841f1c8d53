//! How often the verdict is right for finite elements on irregular meshes.

use std::collections::HashMap;

use jumpwise::study::{Norm, Outcome, Study, Verdict};

use super::elements::Wavy;
use crate::support::problems;

/// The thresholds were chosen on the seeds below 1000.
const FIRST_SEED: u64 = 3_000_000;
const STUDIES: [&str; 4] = ["L2", "max", "L2, three results", "max, three results"];

/// The outcomes of `STUDIES`.
fn outcomes(seed: u64, degree: usize, beta_factor: f64) -> Vec<Outcome> {
    let (wavy, mut solved) = (Wavy::random(seed), HashMap::new());
    let mut solver =
        |n: usize| solved.entry(n).or_insert_with(|| wavy.solve(n, degree, beta_factor)).clone();
    let grids = [12, 24, 48, 96].map(|n| n / degree);
    let studies = [Norm::L2, Norm::Max]
        .map(|norm| Study::new().norm(norm).expect_order(degree as f64 + 1.0).without_diagnosis());
    let run =
        |study: &Study| study.clone().grids(grids).run_solver(&wavy.manufactured, &mut solver);
    let mut outcomes: Vec<_> = studies.iter().map(run).collect();
    let results = |study: &Study| {
        study.run_results(&wavy.manufactured, grids[1..].iter().map(|&n| solver(n)))
    };
    outcomes.extend(studies.iter().map(results));
    outcomes.into_iter().map(Result::unwrap).collect()
}

/// For each of `STUDIES`, the shares that pass and that fail.
fn rates(degree: usize, beta_factor: f64, usual: usize) -> [[f64; 2]; 4] {
    let first = std::env::var("JUMPWISE_SEED").map_or(FIRST_SEED, |seed| seed.parse().unwrap());
    let (count, mut counts) = (problems(usual), [[0_u32; 2]; 4]);
    for seed in (first..).take(count) {
        for ((outcome, [passes, fails]), name) in
            outcomes(seed, degree, beta_factor).iter().zip(&mut counts).zip(STUDIES)
        {
            *passes += u32::from(outcome.verdict().passes());
            *fails += u32::from(outcome.verdict() == Verdict::Fail);
            if outcome.verdict().passes() != (beta_factor == 1.0) {
                println!("  seed {seed}, {name}: {}: {}", outcome.verdict(), outcome.reason());
            }
        }
    }
    for ([passes, fails], name) in counts.iter().zip(STUDIES) {
        println!(
            "P{degree}, β times {beta_factor}, {name}: of {count}, {passes} pass and {fails} fail"
        );
    }
    counts.map(|counts| counts.map(|part| f64::from(part) / count as f64))
}

fn correct_elements_pass(degree: usize) {
    let rates = rates(degree, 1.0, 10);
    assert!(rates[0][0] >= 0.95 && rates.iter().all(|[_, fail]| *fail == 0.0), "{rates:?}");
}

#[test]
#[ignore = "a rate for the manual; the full size is JUMPWISE_PROBLEMS=200"]
fn irregular_rates_p1() {
    correct_elements_pass(1);
}

#[test]
#[ignore = "a rate for the manual; the full size is JUMPWISE_PROBLEMS=200"]
fn irregular_rates_p2() {
    correct_elements_pass(2);
}

#[test]
#[ignore = "a rate for the manual; the full size is JUMPWISE_PROBLEMS=200"]
fn irregular_rates_of_a_wrong_beta() {
    // Where β hardly matters, 1% of it moves u by less than the ordinary error.
    let rates = rates(1, 1.01, 10);
    assert!(rates.iter().all(|[pass, _]| *pass <= 0.1), "{rates:?}");
    // Three results alone are often left open.
    assert!(rates[..2].iter().all(|[_, fail]| *fail >= 0.7), "{rates:?}");
}
