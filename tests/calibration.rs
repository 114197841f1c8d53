//! How often the verdict is right, over many random problems.

use fastrand::Rng;
use jumpwise::study::{Outcome, Study, Verdict};

use crate::support::check;
use crate::support::plain_solver::{self, DEFECTS, Defect};
use crate::support::random::{Simple, Stack};

fn ours(stack: &Stack) -> Outcome {
    Study::new().run(&stack.manufactured()).unwrap()
}

fn theirs(stack: &Stack, defect: Defect) -> Outcome {
    Study::new()
        .run_solver(&stack.manufactured(), |n| plain_solver::solve(stack, n, defect))
        .unwrap()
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
fn the_papers_average_order_is_two_on_average() {
    let mut rng = Rng::with_seed(7);
    let study = Study::new().without_probes();
    let averages = (0..300).map(|_| {
        study.run(&Stack::simple(&mut rng).manufactured()).unwrap().average_order().unwrap()
    });
    let mean = averages.sum::<f64>() / 300.0;
    assert!((mean - 2.0).abs() < 0.03, "{mean}");
}

/// Shares of 2,000 problems.
struct Rates {
    pass: f64,
    fail: f64,
    near_two: f64,
}

fn rates(name: &str, draw: fn(&mut Rng) -> Stack, judge: impl Fn(&Stack) -> Outcome) -> Rates {
    let mut rng = Rng::with_seed(2000);
    let outcomes: Vec<Outcome> = (0..2000).map(|_| judge(&draw(&mut rng))).collect();
    let share = |counts: &dyn Fn(&Outcome) -> bool| {
        outcomes.iter().filter(|outcome| counts(outcome)).count() as f64 / 20.0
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
        "{name}: pass {}%, fail {}%, within 2 ± 0.1 {}%, interval holds 2 {holds_two}%, {probes} extra grids",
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
