//! How often the verdict is right, over many random problems.

use fastrand::Rng;
use jumpwise::study::{Outcome, Study, Verdict};

use crate::support::arch::Arch;
use crate::support::plain_solver::{self, DEFECTS, Defect};
use crate::support::random::{Simple, Stack};
use crate::support::{check, largest};

fn ours(stack: &Stack) -> Outcome {
    Study::new().run(&stack.manufactured()).unwrap()
}

fn theirs(stack: &Stack, defect: Defect) -> Outcome {
    Study::new()
        .run_solver(&stack.manufactured(), |n| plain_solver::solve(stack, n, defect))
        .unwrap()
}

fn theirs_in_a_box(arch: &Arch, defect: Defect) -> Outcome {
    Study::new().run_solver(&arch.manufactured(), |n| arch.solve(n, defect)).unwrap()
}

fn near_two(outcome: &Outcome, within: f64) -> bool {
    outcome.order().is_some_and(|order| (order.estimate - 2.0).abs() <= within)
}

#[test]
fn one_interface_has_order_two() {
    check(
        60,
        (|Simple(stack)| {
            let outcome = ours(&stack);
            outcome.verdict() == Verdict::Pass && near_two(&outcome, 0.1)
        }) as fn(Simple) -> bool,
    );
}

#[test]
fn layered_problems_have_order_two() {
    check(
        60,
        (|stack| {
            let outcome = ours(&stack);
            outcome.verdict() != Verdict::Fail && near_two(&outcome, 0.2)
        }) as fn(Stack) -> bool,
    );
}

#[test]
fn a_callers_solver_passes_until_a_defect_is_planted() {
    fn property(Simple(stack): Simple) -> bool {
        theirs(&stack, Defect::None).verdict().passes()
            && DEFECTS.iter().all(|&defect| !theirs(&stack, defect).verdict().passes())
    }
    check(20, property as fn(Simple) -> bool);
}

#[test]
fn in_a_box_the_plain_solver_gives_our_values() {
    let (mut rng, n) = (Rng::with_seed(3), 26);
    for dimensions in [2, 3].repeat(10) {
        let arch = Arch::random(&mut rng, dimensions);
        let solution = arch.manufactured().problem().solve(&[n]).unwrap();
        let middle = solution.values().len() / (n + 1) / 2;
        let ours = solution.values().chunks(n + 1).nth(middle).unwrap();
        let plain = arch.crest(n, Defect::None);
        let difference = largest(ours.iter().zip(&plain).map(|(a, b)| a - b));
        assert!(difference <= 1e-9 * largest(plain), "{difference:e} for {arch:?}");
    }
}

#[test]
fn the_papers_average_order_is_two_on_average() {
    let mut rng = Rng::with_seed(7);
    let study = Study::new().without_probes();
    let averages = (0..300).map(|_| {
        study.run(&Stack::simple(&mut rng).manufactured()).unwrap().average_order().unwrap()
    });
    let mean = averages.sum::<f64>() / 300.0;
    assert!((mean - 2.0).abs() < 0.03, "{mean}");
}

/// Percentages of the problems.
struct Rates {
    pass: f64,
    fail: f64,
    near_two: f64,
}

fn rates(name: &str, draw: fn(&mut Rng) -> Stack, judge: impl Fn(&Stack) -> Outcome) -> Rates {
    rates_over(2000, name, |rng| judge(&draw(rng)))
}

fn rates_over(count: usize, name: &str, study: impl Fn(&mut Rng) -> Outcome) -> Rates {
    let mut rng = Rng::with_seed(2000);
    let outcomes: Vec<Outcome> = (0..count).map(|_| study(&mut rng)).collect();
    let share = |counts: &dyn Fn(&Outcome) -> bool| {
        outcomes.iter().filter(|outcome| counts(outcome)).count() as f64 * 100.0 / count as f64
    };
    let rates = Rates {
        pass: share(&|outcome| outcome.verdict().passes()),
        fail: share(&|outcome| outcome.verdict() == Verdict::Fail),
        near_two: share(&|outcome| near_two(outcome, 0.1)),
    };
    let holds_two = share(&|outcome| {
        outcome.order().is_some_and(|order| order.low <= 2.0 && 2.0 <= order.high)
    });
    let probes =
        outcomes.iter().map(|outcome| outcome.probes().len()).sum::<usize>() / outcomes.len();
    println!(
        "{name}: pass {:.2}%, fail {:.2}%, within 2 ± 0.1 {:.2}%, interval holds 2 {holds_two:.2}%, {probes} extra grids",
        rates.pass, rates.fail, rates.near_two
    );
    rates
}

#[test]
#[ignore = "the full size, for the figures in the manual"]
fn full_size_one_interface() {
    for rates in [
        rates("improved", Stack::simple, ours),
        rates("plain solver", Stack::simple, |stack| theirs(stack, Defect::None)),
    ] {
        assert!(rates.pass >= 99.0 && rates.fail <= 0.2 && rates.near_two >= 99.0);
    }
}

#[test]
#[ignore = "the full size, for the figures in the manual"]
fn full_size_layered() {
    let rates = rates("improved, layered", Stack::layered, ours);
    assert!(rates.pass >= 98.0 && rates.fail <= 0.2);
}

#[test]
#[ignore = "the full size, for the figures in the manual"]
fn full_size_defects() {
    let passes = DEFECTS.map(|defect| {
        rates(&format!("{defect:?}"), Stack::simple, |stack| theirs(stack, defect)).pass
    });
    assert!(passes.iter().all(|&pass| pass <= 1.0));
}

/// The rates of the correct solver, after those of the defects have been checked.
fn rates_in_a_box(dimensions: usize, count: usize) -> Rates {
    let rates = |name: &str, defects: &[Defect]| {
        rates_over(count, &format!("{dimensions}D, {name}"), |rng| {
            let arch = Arch::random(rng, dimensions);
            theirs_in_a_box(&arch, defects[rng.clone().usize(..defects.len())])
        })
    };
    let (subtle, gross): (Vec<_>, Vec<_>) =
        DEFECTS.into_iter().partition(|&defect| defect == Defect::WidthsLeftAtH);
    let passes = [rates("widths left at h", &subtle).pass, rates("other defects", &gross).pass];
    assert!(passes.iter().all(|&pass| pass <= 1.0));
    rates("plain solver", &[Defect::None])
}

#[test]
#[ignore = "the full size, for the figures in the manual"]
fn full_size_2d() {
    let rates = rates_in_a_box(2, 1000);
    assert!(rates.pass >= 98.0 && rates.fail <= 0.2);
}

#[test]
#[ignore = "the full size, for the figures in the manual"]
fn full_size_3d() {
    // At 128 cells, many of these problems are not yet in the asymptotic range.
    let rates = rates_in_a_box(3, 300);
    assert!(rates.pass >= 80.0 && rates.fail <= 0.2);
}
