//! The verdict on a problem in time, for our solver and for others.

use fastrand::Rng;
use jumpwise::study::{Outcome, Study, Verdict};

use super::family::Pulsing;
use super::plain_solver::{self, Method};
use crate::support::command::{Folder, jumpwise, repository};
use crate::support::random::{Shape, Stack};
use crate::support::{assert_close, problems};

const DEFECTS: [Method; 3] = [Method::BackwardEuler, Method::OldBoundary, Method::OldJumps];

const USUAL_PROBLEMS: usize = 10;

fn quiet() -> Study {
    Study::new().without_diagnosis()
}

fn brief() -> Study {
    quiet().grids([16, 32, 64, 128, 256])
}

fn theirs(study: &Study, problem: &Pulsing, method: Method) -> Outcome {
    let solver = |n, steps| plain_solver::solve(problem, n, steps, method);
    study.run_solver_in_time(&problem.manufactured(), solver).unwrap()
}

fn order_in_time(outcome: &Outcome) -> f64 {
    outcome.in_time().unwrap_or(outcome).order().unwrap().estimate
}

fn with_capacity(capacity: f64) -> Pulsing {
    let mut problem = Pulsing::example();
    problem.pulses.iter_mut().for_each(|pulse| pulse.capacity = capacity);
    problem
}

#[test]
fn second_order_integrators_pass() {
    let example = Pulsing::example();
    for study in [brief(), brief().refine_time()] {
        let ours = study.run(&example.manufactured()).unwrap();
        let others = [Method::Bdf2, Method::CrankNicolson, Method::Sdirk2];
        for outcome in others.map(|method| theirs(&study, &example, method)).iter().chain([&ours]) {
            assert_eq!(outcome.verdict(), Verdict::Pass, "{outcome}");
            assert_close(order_in_time(outcome), 2.0, 0.05);
        }
    }
}

#[test]
fn first_order_integrators_fail() {
    for study in [brief(), brief().refine_time(), brief().without_probes()] {
        for defect in DEFECTS {
            let outcome = theirs(&study, &Pulsing::example(), defect);
            assert_eq!(outcome.verdict(), Verdict::Fail, "{defect:?}: {outcome}");
            assert_close(order_in_time(&outcome), 1.0, 0.05);
        }
    }
    theirs(&quiet().refine_time().expect_order(1.0), &Pulsing::example(), DEFECTS[0])
        .assert_passes();
}

#[test]
fn backward_euler_cannot_hide_under_the_error_in_space() {
    // u hardly changes, so the error in time is a thousandth of that in space.
    let mut slow = Pulsing::example();
    slow.pulses.iter_mut().for_each(|pulse| pulse.course = Shape::Exponential { k: 0.01 });
    let solver = |n| plain_solver::solve(&slow, n, n, Method::BackwardEuler);
    brief().run_solver(&slow.manufactured(), solver).unwrap().assert_passes();
    let outcome = theirs(&brief(), &slow, Method::BackwardEuler);
    assert_eq!(outcome.verdict(), Verdict::Fail);
    assert!(outcome.reason().contains("order in time is 1.0"), "{outcome}");
}

#[test]
fn a_stiff_problem_fails_no_correct_integrator_and_passes_no_wrong_one() {
    for problem in [1e-2, 1e-3, 1e-5].map(with_capacity) {
        theirs(&brief(), &problem, Method::Bdf2).assert_passes();
        for method in [Method::CrankNicolson, Method::Sdirk2] {
            let outcome = theirs(&brief(), &problem, method);
            assert_ne!(outcome.verdict(), Verdict::Fail, "{method:?}: {outcome}");
        }
        assert!(!theirs(&brief(), &problem, Method::BackwardEuler).verdict().passes());
    }
}

#[test]
fn the_end_of_the_ringing_is_not_taken_for_an_order() {
    // Crank–Nicolson rings for hundreds of steps here, and a small first-order term lies beneath.
    let problem = with_capacity(0.3);
    for term in [0.0, 1e-4] {
        let solver = |n, steps| {
            let values = plain_solver::solve(&problem, n, steps, Method::CrankNicolson);
            values.iter().map(|u| u + term / steps as f64).collect::<Vec<_>>()
        };
        let outcome = brief().run_solver_in_time(&problem.manufactured(), solver).unwrap();
        let in_time = outcome.in_time().unwrap();
        assert_eq!(in_time.verdict().passes(), term == 0.0, "{in_time}");
        assert_close(order_in_time(in_time), if term > 0.0 { 1.0 } else { 2.0 }, 0.1);
    }
}

#[test]
fn a_u_that_is_linear_in_time_raises_no_alarm() {
    for capacity in [10.0, 3.0, 1.0, 0.5, 0.3, 0.1, 0.01] {
        let mut problem = with_capacity(capacity);
        problem.pulses.iter_mut().for_each(|pulse| pulse.course = Shape::line(1.0, 2.0));
        brief().run(&problem.manufactured()).unwrap().assert_passes();
        theirs(&brief(), &problem, Method::Bdf2).assert_passes();
    }
}

#[test]
fn a_solver_that_ignores_its_steps_does_not_pass() {
    let example = Pulsing::example();
    let solver = |n, _| plain_solver::solve(&example, n, n, Method::Bdf2);
    for study in [brief(), brief().refine_time()] {
        let outcome = study.run_solver_in_time(&example.manufactured(), solver).unwrap();
        assert_eq!(outcome.verdict(), Verdict::Inconclusive);
        assert!(outcome.reason().contains("does not change with the steps"), "{outcome}");
    }
}

#[test]
fn time_alone_does_not_pass_the_solution_of_another_problem() {
    let example = Pulsing::example();
    let solver = |n, steps| {
        let values = plain_solver::solve(&example, n, steps, Method::Bdf2);
        values.iter().map(|u| 1.01 * u).collect::<Vec<_>>()
    };
    let outcome =
        quiet().refine_time().run_solver_in_time(&example.manufactured(), solver).unwrap();
    assert_eq!(outcome.verdict(), Verdict::Fail);
    assert!(outcome.reason().contains("do not tend to u"), "{outcome}");
}

/// Its errors at N = 256, 512 and 1024 are alike, because of a thin layer's phases.
#[test]
#[ignore = "slow"]
fn unsettled_errors_are_no_floor_and_get_finer_grids_unless_the_grids_are_stated() {
    let mut rng = Rng::with_seed(15_000);
    let mut problems =
        std::iter::repeat_with(|| Pulsing::random(Stack::layered(&mut rng), &mut rng));
    let manufactured = problems.nth(325).unwrap().manufactured();
    let finest = |outcome: &Outcome| outcome.probes().iter().filter_map(|row| row.n).max().unwrap();

    let stated = quiet().grids((4..=10).map(|power| 1 << power)).run(&manufactured).unwrap();
    assert!(stated.reason().contains("Try finer grids") && finest(&stated) <= 1024, "{stated}");
    let free = quiet().run(&manufactured).unwrap();
    assert!(free.verdict().passes() && finest(&free) > 1024, "{free}");
}

#[test]
fn stated_steps_are_kept_to() {
    let example = Pulsing::example();
    let mut taken = Vec::new();
    let solver = |n, steps| {
        taken.push((n, steps));
        plain_solver::solve(&example, n, steps, Method::Bdf2)
    };
    let study = quiet().refine_time().grids([40]);
    let outcome = study.clone().steps(2560).run_solver_in_time(&example.manufactured(), solver);
    outcome.unwrap().assert_passes();
    assert!(taken.iter().all(|&(n, steps)| n == 40 && 2560 % steps == 0), "{taken:?}");
    let refusal = study.steps(31).run(&example.manufactured()).unwrap_err();
    assert!(refusal.to_string().contains("at least 32 steps"));
}

#[test]
fn a_solver_that_gives_up_is_named_with_its_steps() {
    let example = Pulsing::example();
    let solver = |n, steps| match (n, steps) {
        (16, 128) => Err("no licence"),
        _ => Ok(plain_solver::solve(&example, n, steps, Method::Bdf2)),
    };
    let outcome = brief().run_solver_in_time(&example.manufactured(), solver).unwrap();
    assert_eq!(outcome.verdict(), Verdict::Fail);
    assert!(outcome.reason().contains("steps = 128: no licence"), "{outcome}");
}

/// The shares that pass and that fail, over random problems from a seed that no threshold has seen.
fn rates(
    name: &str,
    stack: fn(&mut Rng) -> Stack,
    study: impl Fn(&Pulsing) -> Outcome,
) -> [f64; 2] {
    let seed = std::env::var("JUMPWISE_SEED").map_or(16_000, |seed| seed.parse().unwrap());
    let (mut rng, count) = (Rng::with_seed(seed), problems(USUAL_PROBLEMS));
    let mut verdicts = Vec::new();
    for index in 0..count {
        let outcome = study(&Pulsing::random(stack(&mut rng), &mut rng));
        if outcome.verdict().passes() == DEFECTS.iter().any(|it| format!("{it:?}") == name) {
            println!("{name}, problem {index}: {outcome}");
            outcome.in_time().iter().for_each(|in_time| println!("in time alone: {in_time}"));
        }
        verdicts.push(outcome.verdict());
    }
    let passes = verdicts.iter().filter(|verdict| verdict.passes()).count();
    let fails = verdicts.iter().filter(|&&verdict| verdict == Verdict::Fail).count();
    println!("{name}: of {count}, {passes} pass and {fails} fail");
    [passes, fails].map(|part| part as f64 / count as f64)
}

/// 98%, rounded down to a whole number of problems.
fn least_to_pass() -> f64 {
    let count = problems(USUAL_PROBLEMS);
    (98 * count / 100) as f64 / count as f64
}

#[test]
#[ignore = "measures rates; JUMPWISE_PROBLEMS sets their size"]
fn rates_of_our_solver_in_time() {
    let ours = |problem: &Pulsing| quiet().run(&problem.manufactured()).unwrap();
    let [pass, fail] = rates("ours", Stack::layered, ours);
    assert!(pass >= least_to_pass() && fail <= 0.002);
}

#[test]
#[ignore = "measures rates; JUMPWISE_PROBLEMS sets their size"]
fn rates_of_a_callers_solver_in_time() {
    let [pass, fail] = rates("Bdf2", Stack::simple, |it| theirs(&quiet(), it, Method::Bdf2));
    assert!(pass >= least_to_pass() && fail <= 0.002);
}

#[test]
#[ignore = "measures rates; JUMPWISE_PROBLEMS sets their size"]
fn rates_of_integrators_that_ring_or_lose_order() {
    for method in [Method::CrankNicolson, Method::Sdirk2] {
        let study = |problem: &Pulsing| theirs(&quiet(), problem, method);
        assert!(rates(&format!("{method:?}"), Stack::simple, study)[1] <= 0.002);
    }
}

#[test]
#[ignore = "measures rates; JUMPWISE_PROBLEMS sets their size"]
fn rates_of_defects_in_time() {
    for defect in DEFECTS {
        let study = |problem: &Pulsing| theirs(&quiet(), problem, defect);
        assert!(rates(&format!("{defect:?}"), Stack::simple, study)[0] <= 0.005);
    }
}

#[test]
fn backward_euler_passes_as_first_order_in_time_and_hides_no_defect_in_space() {
    let (example, study) = (Pulsing::example(), brief().expect_order_in_time(1.0));
    let judged = |term: f64| {
        let mut work = 0;
        let solver = |n: usize, steps: usize| {
            work = work.max(n * steps);
            let values = plain_solver::solve(&example, n, steps, Method::BackwardEuler);
            values.iter().map(|u| u + term / n as f64).collect::<Vec<_>>()
        };
        (study.run_solver_in_time(&example.manufactured(), solver).unwrap(), work)
    };
    let (correct, work) = judged(0.0);
    correct.assert_passes();
    assert_close(correct.order().unwrap().estimate, 2.0, 0.05);
    assert_close(order_in_time(&correct), 1.0, 0.05);
    assert!(work <= 256 * 256, "{work}");
    assert_eq!(judged(0.1).0.verdict(), Verdict::Fail);
    theirs(&study.clone().refine_time(), &example, Method::BackwardEuler).assert_passes();

    // A term in Δt/h is of first order on each grid, and yet never falls.
    let lagged = |n: usize, steps: usize| {
        let values = plain_solver::solve(&example, n, steps, Method::BackwardEuler);
        values.iter().map(|u| u + 0.05 * n as f64 / steps as f64).collect::<Vec<_>>()
    };
    let outcome = study.run_solver_in_time(&example.manufactured(), lagged).unwrap();
    assert!(outcome.verdict() == Verdict::Fail && outcome.reason().contains("Δt/h"), "{outcome}");

    // Nor does the order in space vouch for that in time.
    let third = brief().expect_order_in_time(3.0);
    let outcome = theirs(&third, &example, Method::Bdf2);
    assert!(!outcome.verdict().passes() && outcome.reason().contains("order in time"), "{outcome}");
    let no_steps = study.run_solver(&example.manufactured(), |n| vec![0.0; n + 1]);
    assert!(no_steps.unwrap_err().to_string().contains("{steps}"));
}

#[test]
fn steps_that_do_not_resolve_u_are_set_aside() {
    let sudden = "erfc(x/(2 sqrt(t)))";
    let problem =
        ["mms", "--u-left", sudden, "--u-right", sudden, "--domain", "0.1,2", "--alpha", "0.2"];
    let run = |more: &[&str]| {
        jumpwise(
            &[&problem[..], &["--beta-right", "2", "--derive-with", "chain-rule"], more].concat(),
        )
    };
    run(&["--end-time", "1"]).exits(3).says("too coarse for u").says("changes too fast");
    run(&["--end-time", "0.1"]).exits(0);
    // No steps resolve a u that starts as a step.
    let [left, right] = ["erf(x/(2 sqrt(10 t)))/sqrt(10)", "erf(x/(2 sqrt(t)))"];
    let layers = ["--u-left", left, "--u-right", right, "--beta-left", "10", "--beta-right", "1"];
    let rest = [
        "mms",
        "--domain",
        "-4,4",
        "--alpha",
        "0",
        "--end-time",
        "1",
        "--derive-with",
        "chain-rule",
    ];
    jumpwise(&[&rest[..], &layers].concat()).exits(3).says("Near t = 0, no number of steps");
}

#[test]
fn too_much_work_is_refused_before_any_is_done() {
    jumpwise(&["mms", "half-spaces", "--steps", "100000000"]).exits(2).says("on 1025 nodes");
}

#[test]
#[ignore = "measures rates; JUMPWISE_PROBLEMS sets their size"]
fn rates_of_backward_euler_as_first_order() {
    let study =
        |it: &Pulsing| theirs(&quiet().expect_order_in_time(1.0), it, Method::BackwardEuler);
    let [pass, fail] = rates("first order", Stack::simple, study);
    assert!(pass >= 0.9 && fail <= 0.002);
}

#[test]
#[cfg(unix)]
fn finer_grids_are_announced() {
    // The order sinks to the edge of the band, and beyond it on the finer grids.
    let program = "BEGIN { for (i = 0; i <= n; i++) printf \"%.17e %.17e\\n\", i/n, sin(i/n) + (1 + n/4000)/n^2 > out }";
    let case = "[time]\nend = 1\n[[layer]]\nu = 'sin(x) t'\nbeta = 1\n";
    let folder = Folder::new().with("edge.awk", program).with("case.toml", case);
    let solver = format!("awk -v n={{n}} -v out={{out}} -f {}", folder.path("edge.awk").display());
    let study = ["mms", "case.toml", "--derive-with", "chain-rule", "--solver", &solver];
    folder.jumpwise(&study).exits(1).says("4 times the work of N = 1024");
    let stated = folder.jumpwise(&[&study[..], &["--grids", "128,256,512,1024"]].concat()).exits(3);
    assert!(!stated.stderr.contains("goes on"), "{}", stated.stderr);
}

#[test]
#[ignore = "needs Python with the packages of examples/gallery/requirements.txt"]
fn fipy_is_of_second_order_in_space_and_first_in_time_unless_its_mean_is_arithmetic() {
    let judged = |function: &str| {
        let path = |name: &str| repository("examples/gallery").join(name).display().to_string();
        let [case, solver] =
            ["cases/rod-in-time.toml", &format!("with_fipy.py:{function}")].map(path);
        let flags = "--fitted --no-probes --grids 12,24,48,96 --expect-order time=1 --format json";
        jumpwise(
            &["mms", &case, "--solver", &solver]
                .into_iter()
                .chain(flags.split(' '))
                .collect::<Vec<_>>(),
        )
    };
    let orders = |study: serde_json::Value| {
        [&study, &study["in_time"]]
            .map(|it| (it["order"]["estimate"].as_f64().unwrap() * 5.0).round() / 5.0)
    };
    assert_eq!(orders(judged("solve").exits(0).study()), [2.0, 1.0]);
    assert_eq!(orders(judged("solve_arithmetic").exits(1).study()), [1.0, 1.0]);
}
