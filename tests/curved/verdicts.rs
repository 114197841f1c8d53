//! The verdict on curves, where errors scatter.

use fastrand::Rng;
use jumpwise::solver::Scheme;
use jumpwise::study::{Norm, Outcome, Study, Verdict};

use super::exact::Exact;
use super::published::{cubic, flower, leveque_li};
use super::random::{self, between};
use crate::support::command::jumpwise;
use crate::support::problems;

/// The thresholds were chosen on the seeds below 1000.
const FIRST_SEED: u64 = 1_000_000;

/// A wrong normal is turned by this angle, which is about 6°.
const TWIST: f64 = 0.1;

fn quiet() -> Study {
    Study::new().without_diagnosis()
}

fn correct(exact: Exact) -> Outcome {
    quiet().run(&exact.manufactured()).unwrap()
}

fn uncorrected(exact: Exact) -> Outcome {
    quiet().scheme(Scheme::Uncorrected).run(&exact.manufactured()).unwrap()
}

fn with_a_wrong_normal(exact: Exact) -> Outcome {
    correct(Exact { twist: Some(TWIST), ..exact })
}

#[test]
fn published_problems_pass_and_defects_in_them_fail() {
    for exact in [leveque_li(1), cubic([1.0, 1000.0])] {
        correct(exact).assert_passes();
    }
    let first_order = uncorrected(leveque_li(3));
    assert_eq!(first_order.verdict(), Verdict::Fail);
    assert!(holds(&first_order, 1.0), "{first_order}");
    assert_eq!(with_a_wrong_normal(leveque_li(3)).verdict(), Verdict::Fail);
}

#[test]
fn the_gradient_and_the_flux_pass_too() {
    let study = quiet().norm(Norm::L2).norm(Norm::H1).norm(Norm::Flux);
    study.run(&flower().manufactured()).unwrap().assert_passes();
}

#[test]
fn a_verdict_left_open_by_an_inclusion_of_high_beta_says_so() {
    let (mut exact, mut rng) = (leveque_li(3), Rng::with_seed(2));
    exact.pieces = [1e4, 1.0].map(|scale| random::smooth(&mut rng, scale)).into();
    let study = quiet().grids([20, 40, 80]).scheme(Scheme::Uncorrected);
    let outcome = study.run(&exact.manufactured()).unwrap();
    assert_eq!(outcome.verdict(), Verdict::Inconclusive, "{outcome}");
    assert!(outcome.reason().contains("layer 1 is an inclusion"), "{outcome}");
}

/// Studies of a solver whose error on each grid is `size(N)`, times a log-normal scatter.
fn simulated(count: u64, scatter: f64, size: fn(f64) -> f64) -> Vec<Outcome> {
    let manufactured = leveque_li(3).manufactured();
    let study = |seed| {
        let mut rng = Rng::with_seed(seed);
        let solver = |n: usize| {
            let normal = (0..12).map(|_| between(&mut rng, -0.5, 0.5)).sum::<f64>();
            let error = size(n as f64) * (scatter * normal).exp();
            let at = |index: usize| 2.0 * index as f64 / n as f64 - 1.0;
            let nodes = (0..=n).flat_map(|j| (0..=n).map(move |i| (at(i), at(j))));
            let u =
                |(x, y): (f64, f64)| if x * x + y * y <= 0.25 { x.exp() * y.cos() } else { 0.0 };
            nodes.map(|node| u(node) + error).collect::<Vec<f64>>()
        };
        quiet().grids([13, 27, 53, 107]).run_solver(&manufactured, solver).unwrap()
    };
    (0..count).map(study).collect()
}

fn count(outcomes: &[Outcome], counts: impl Fn(&Outcome) -> bool) -> usize {
    outcomes.iter().filter(|outcome| counts(outcome)).count()
}

fn passes(outcome: &Outcome) -> bool {
    outcome.verdict().passes()
}

fn holds(outcome: &Outcome, true_order: f64) -> bool {
    outcome.order().is_some_and(|order| (order.low..=order.high).contains(&true_order))
}

fn holds_two(outcome: &Outcome) -> bool {
    holds(outcome, 2.0)
}

#[test]
fn a_term_that_fades_passes_and_one_that_grows_does_not() {
    for scatter in [0.005, 0.1] {
        let from_above = simulated(5, scatter, |n| (1.0 + 10.0 / n) / (n * n));
        let from_below = simulated(5, scatter, |n| (1.0 - 2.0 / n) / (n * n));
        for outcomes in [from_above, from_below] {
            assert!(count(&outcomes, |it| passes(it) && holds_two(it)) >= 4, "{}", outcomes[0]);
        }
    }
    // A first-order term that makes up a third of the finest error, under a larger one that fades.
    let hidden = simulated(5, 0.005, |n| (1.0 + 5.0 / n + n / 200.0) / (n * n));
    assert_eq!(count(&hidden, passes), 0);
    assert_eq!(count(&simulated(5, 0.4, |n| n.powf(-1.5)), passes), 0);
}

/// The percentages of fresh random problems that pass and that fail.
fn rates(name: &str, dimensions: usize, usual: usize, study: fn(Exact) -> Outcome) -> [f64; 2] {
    let seeds = (FIRST_SEED..).take(problems(usual));
    let outcome = |seed| {
        let (words, exact) = random::problem(seed, dimensions);
        let outcome = study(exact);
        if passes(&outcome) != (name == "correct") {
            println!("  {words}: {}: {}", outcome.verdict(), outcome.reason());
        }
        outcome
    };
    let outcomes: Vec<Outcome> = seeds.map(outcome).collect();
    let fails = |outcome: &Outcome| outcome.verdict() == Verdict::Fail;
    let [pass, fail, holding] = [passes, fails, holds_two]
        .map(|counts| 100.0 * count(&outcomes, counts) as f64 / outcomes.len() as f64);
    println!(
        "{dimensions}D, {name}, {} problems: pass {pass:.1}%, fail {fail:.1}%, interval holds 2 {holding:.1}%",
        outcomes.len()
    );
    [pass, fail]
}

#[test]
#[ignore = "slow; the full size is JUMPWISE_PROBLEMS=300"]
fn curved_rates_2d_correct() {
    let [pass, fail] = rates("correct", 2, 20, correct);
    assert!(pass >= 95.0 && fail <= 0.5);
}

#[test]
#[ignore = "slow; the full size is JUMPWISE_PROBLEMS=300"]
fn curved_rates_2d_defects() {
    let first_order = rates("uncorrected", 2, 6, uncorrected);
    let turned = rates("wrong normal", 2, 6, with_a_wrong_normal);
    assert!(first_order[0] <= 0.5 && turned[0] <= 0.5);
}

#[test]
#[ignore = "slow; the full size is JUMPWISE_PROBLEMS=50"]
fn curved_rates_3d() {
    let [pass, fail] = rates("correct", 3, 1, correct);
    assert!(pass >= 90.0 && fail <= 2.0);
    let [pass, fail] = rates("uncorrected", 3, 1, uncorrected);
    assert!(pass <= 2.0 && fail >= 60.0);
}

/// CI can afford the rates on only one random problem, as an ill-conditioned one takes a minute.
#[test]
#[ignore = "slow"]
fn in_3d_each_shape_passes_with_the_corrections_and_fails_without() {
    let problem = "mms --domain=-1,1 --u-left=exp(x)*cos(y+z) --u-right=sin(2x+y)*cos(z) --beta-left=1 \
                   --beta-right=10 --grids=12,24,48 --derive-with=chain-rule";
    for shape in ["x^2+y^2+z^2-0.4", "x^2+2y^2+1.5z^2-0.5", "x-0.1-sin(2y+z)/5"] {
        for (scheme, code) in [("improved", 0), ("uncorrected", 1)] {
            let words = problem.split(' ').chain(["--level-set", shape, "--scheme", scheme]);
            jumpwise(&words.collect::<Vec<_>>()).exits(code);
        }
    }
}
