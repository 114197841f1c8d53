//! The verdict on solvers unlike ours: other norms, orders, meshes and precisions.

use fastrand::Rng;
use jumpwise::solver::{Boundary, Face, Field, Layer, Manufactured, Problem};
use jumpwise::study::{Computed, Norm, Outcome, Study, Verdict};

use crate::support::assert_close;
use crate::support::plain_solver::{self, Defect};
use crate::support::random::{Shape, Slab, Stack};
use crate::verdicts::{assert_verdict, nodes, smooth, with_error};

fn lines() -> Stack {
    Stack::example(0.3)
        .with_slabs(|index, slab| Slab { u: Shape::line(1.0, 2.1 + index as f64), ..slab })
}

fn exact_at_nodes(stack: &Stack, n: usize) -> Vec<f64> {
    nodes(n).map(|x| stack.slabs[usize::from(x > stack.contacts[0].at + 1e-12)].u(x)).collect()
}

#[test]
fn a_solver_that_repeats_u_never_passes_unless_that_is_allowed() {
    for (stack, phrase) in
        [(Stack::example(0.3), "no scheme of the expected order"), (lines(), "last digit")]
    {
        let run = |study: Study| {
            study.run_solver(&stack.manufactured(), |n| exact_at_nodes(&stack, n)).unwrap()
        };
        assert_verdict(&run(Study::new()), Verdict::Inconclusive, phrase);
        assert_verdict(&run(Study::new().at_least()), Verdict::Inconclusive, "--allow-exact");
        assert_verdict(&run(Study::new().allow_exact()), Verdict::Exact, "round-off");
    }
}

#[test]
fn a_quartic_is_exact_only_for_a_scheme_of_order_four() {
    let quartic = Stack::example(0.3)
        .with_slabs(|_, slab| Slab { u: Shape::Quartic([1.0, 0.3, 0.0, 2.0, 1.0]), ..slab });
    let rounded = |n| exact_at_nodes(&quartic, n).iter().map(|u| u + 1e-14).collect::<Vec<_>>();
    let verdict = |order| {
        Study::new()
            .expect_order(order)
            .run_solver(&quartic.manufactured(), rounded)
            .unwrap()
            .verdict()
    };
    assert_eq!(
        [2.0, 3.0, 4.0].map(verdict),
        [Verdict::Inconclusive, Verdict::Inconclusive, Verdict::Exact]
    );
}

#[test]
fn a_solver_that_stops_solving_on_fine_grids_does_not_pass() {
    let outcome =
        with_error(&Study::new(), 1.0, |h| if h < 1.0 / 600.0 { 0.0 } else { 1e3 * h * h });
    assert_verdict(&outcome, Verdict::Inconclusive, "start from the exact u");
}

#[test]
fn a_first_order_term_of_a_twentieth_is_seen_with_either_sign() {
    for study in [Study::new(), Study::new().without_probes(), Study::new().at_least()] {
        for sign in [1.0, -1.0] {
            let outcome = with_error(&study, 1.0, |h| 100.0 * (h * h + sign * 0.05 * h / 4096.0));
            assert_verdict(&outcome, Verdict::Inconclusive, "up to 5% of the error");
        }
    }
}

#[test]
fn single_precision_is_named_and_neither_passes_nor_fails() {
    let stack = Stack::example(1.0 / 3.0);
    let stored = |defect| {
        let single = |n| {
            plain_solver::solve(&stack, n, defect)
                .iter()
                .map(|&u| f64::from(u as f32))
                .collect::<Vec<_>>()
        };
        Study::new().run_solver(&stack.manufactured(), single).unwrap()
    };
    assert_verdict(&stored(Defect::None), Verdict::Inconclusive, "single precision");
    assert_eq!(stored(Defect::WidthsLeftAtH).verdict(), Verdict::Fail);

    // Thomas's algorithm for u″ = f, wholly in single precision. Its error grows from about N = 256.
    let computed = |n: usize| {
        let h = 1.0 / n as f32;
        let (mut carry, mut u) = (vec![0.0_f32; n + 1], vec![0.0_f32; n + 1]);
        u[n] = 3f32.sin();
        for i in 1..n {
            carry[i] = 1.0 / (2.0 - carry[i - 1]);
            u[i] = (u[i - 1] + 9.0 * h * h * (3.0 * i as f32 * h).sin()) * carry[i];
        }
        (1..n).rev().for_each(|i| u[i] += carry[i] * u[i + 1]);
        u.into_iter().map(f64::from).collect::<Vec<_>>()
    };
    let outcome = Study::new().run_solver(&smooth(1.0), computed).unwrap();
    assert_verdict(&outcome, Verdict::Inconclusive, "single precision");
    assert!(!outcome.reason().contains("finer grids"), "{outcome}");
}

#[test]
fn rounding_that_lifts_the_error_is_a_floor_and_a_loose_tolerance_is_not() {
    let study = Study::new().expect_order(4.0).grids((5..=12).map(|power| 1 << power));
    let lifted = with_error(&study, 1.0, |h| 0.1 * h.powi(4) + f64::EPSILON / (h * h));
    assert_verdict(&lifted, Verdict::Pass, "at round-off");
    for tolerance in [1e-4, 1e-6, 3e-7] {
        let outcome = with_error(&Study::new(), 1.0, |h| (h * h).max(tolerance));
        assert!(!outcome.verdict().passes(), "{outcome}");
    }
    let stopped = with_error(&Study::new(), 1.0, |h| h * h + 1e-5);
    assert_verdict(&stopped, Verdict::Fail, "loose iterative tolerance");
    assert!(!with_error(&Study::new(), 1.0, |h| h * h + 1e-12 / (h * h)).verdict().passes());
}

#[test]
fn a_higher_order_passes_with_at_least_and_a_lower_one_still_fails() {
    assert_verdict(
        &with_error(&Study::new(), 1.0, |h| h.powi(3)),
        Verdict::Inconclusive,
        "--expect-order 3",
    );
    let study = Study::new().at_least();
    assert_verdict(&with_error(&study, 1.0, |h| h.powi(3)), Verdict::Pass, "3.00");
    assert_verdict(&with_error(&study, 1.0, |h| h.powf(1.5)), Verdict::Fail, "1.50");
    for size in [0.03, 0.3, 3.0] {
        let sinks_early = with_error(&study, 1.0, |h| size * h.powi(4));
        assert_verdict(&sinks_early, Verdict::Pass, "The order is 4.00");
    }
}

#[test]
fn a_first_order_error_cannot_hide_below_another_layers() {
    let stack = Stack::example(0.4);
    let run = |defect: f64| {
        let solver = |n: usize| {
            let h = 1.0 / n as f64;
            let error = |x: f64| if x < 0.4 + 1e-12 { 1e3 * h * h } else { h * h + defect * h };
            exact_at_nodes(&stack, n)
                .iter()
                .zip(nodes(n))
                .map(|(u, x)| u + error(x))
                .collect::<Vec<_>>()
        };
        Study::new().run_solver(&stack.manufactured(), solver).unwrap()
    };
    run(0.0).assert_passes();
    for defect in [1e-4, 1e-3, 1e-2] {
        assert_verdict(&run(defect), Verdict::Inconclusive, "term of lower order");
    }
}

#[test]
fn one_odd_fitted_grid_does_not_save_a_first_order_solver() {
    let stack = Stack::example(1.0 / 3.0);
    let solver = |n: usize| {
        let error = if n == 33 { 1.4 } else { 0.2 } / n as f64;
        exact_at_nodes(&stack, n).iter().map(|u| u + error).collect::<Vec<_>>()
    };
    let study = Study::new().fitted().grids([12, 24, 48, 96]);
    assert_verdict(
        &study.run_solver(&stack.manufactured(), solver).unwrap(),
        Verdict::Fail,
        "below",
    );
}

#[test]
fn a_solver_that_needs_the_interface_on_a_node_is_told_so() {
    let stack = Stack::example(0.4);
    let solver = |n: usize| {
        let h = 1.0 / n as f64;
        let error = if n.is_multiple_of(5) { h * h } else { 0.1 * h };
        exact_at_nodes(&stack, n).iter().map(|u| u + error).collect::<Vec<_>>()
    };
    let run = |study: Study| study.run_solver(&stack.manufactured(), solver).unwrap();
    assert_verdict(&run(Study::new()), Verdict::Fail, "--fitted");
    let fitted = run(Study::new().fitted());
    assert_verdict(&fitted, Verdict::Pass, "2.00");
    assert!(
        fitted.rows().iter().chain(fitted.probes()).all(|row| row.n.unwrap().is_multiple_of(5))
    );
    let irrational = Stack::example(std::f64::consts::FRAC_1_PI).manufactured();
    assert!(Study::new().fitted().run(&irrational).unwrap_err().to_string().contains("on a node"));
}

#[test]
fn the_l2_error_is_an_integral_on_graded_points() {
    // The error h² x has the L2 norm h²/√3, wherever the points crowd.
    let graded = |n: usize| {
        let points: Vec<f64> = nodes(n).map(|s| s.powi(3)).collect();
        let values = points.iter().map(|x| (3.0 * x).sin() + x / (n * n) as f64).collect();
        Computed::at_points(vec![points], values)
    };
    let outcome = Study::new().grids([64, 128, 256, 512]).run_solver(&smooth(1.0), graded).unwrap();
    assert_close(outcome.rows()[3].error_l2.unwrap(), 512f64.powi(-2) / 3f64.sqrt(), 1e-4);
}

fn orders(outcome: &Outcome) -> Vec<f64> {
    outcome
        .norms()
        .iter()
        .map(|norm| (norm.order.unwrap().estimate * 10.0).round() / 10.0)
        .collect()
}

fn all_norms() -> Study {
    Study::new().norm(Norm::Max).norm(Norm::L2).norm(Norm::H1).norm(Norm::Flux)
}

#[test]
fn our_solver_has_its_order_in_every_norm() {
    let outcome = all_norms().run(&Stack::example(0.3).manufactured()).unwrap();
    assert_eq!((outcome.verdict(), orders(&outcome)), (Verdict::Pass, vec![2.0, 2.0, 1.0, 2.0]));
    // Linear interpolation of u leaves h ‖u″‖/√12 in the gradient.
    let h1 = Study::new().norm(Norm::H1).run(&smooth(1.0)).unwrap().rows()[7].error_h1.unwrap();
    assert_close(h1, 9.0 * (0.5 - 6f64.sin() / 12.0).sqrt() / 12f64.sqrt() / 4096.0, 1e-4);
}

#[test]
fn each_norm_has_its_own_verdict_and_the_worst_counts() {
    let stack = Stack::example(0.3);
    // The gradient is off by h on the left, and so is the flux, where β = 1.5.
    let solver = |n: usize| {
        let h = 1.0 / n as f64;
        let cells = (0..n).map(|cell| (cell as f64 + 0.37) * h).map(|x| (x, usize::from(x > 0.3)));
        let points: Vec<(f64, usize)> = cells.chain([(0.3, 0), (0.3, 1)]).collect();
        let column = |value: &dyn Fn(f64, usize) -> f64| {
            points.iter().map(|&(x, side)| value(x, side)).collect()
        };
        let slopes = column(&|x, side| stack.slabs[side].u.jet(x)[1] + [h, 0.0][side]);
        Computed::at_points(
            vec![column(&|x, _| x)],
            column(&|x, side| stack.slabs[side].u(x) + h * h),
        )
        .with_gradient(vec![slopes])
    };
    let outcome = all_norms().run_solver(&stack.manufactured(), solver).unwrap();
    assert_verdict(&outcome, Verdict::Fail, "order of the flux error is 1.00");
    assert_eq!(orders(&outcome), [2.0, 2.0, 1.0, 1.0]);
    assert_eq!(outcome.norms().iter().filter(|norm| norm.verdict == Verdict::Pass).count(), 3);
    assert_close(outcome.rows()[7].error_flux.unwrap(), 1.5 / 4096.0, 1e-6);
    assert_close(outcome.rows()[7].error_h1.unwrap(), 0.3f64.sqrt() / 4096.0, 1e-3);
    let stated = Study::new().norm_of_order(Norm::Flux, 1.0);
    stated.run_solver(&stack.manufactured(), solver).unwrap().assert_passes();

    let bare = all_norms().run_solver(&stack.manufactured(), |n| exact_at_nodes(&stack, n));
    assert!(bare.unwrap_err().to_string().contains("du_dx"));
}

#[test]
fn irregular_meshes_are_judged_through_their_scatter() {
    let u = Field::of_xyz(|x, y, _| (2.0 * x + y).sin());
    let source = Field::of_xyz(|x, y, _| -5.0 * (2.0 * x + y).sin());
    let faces = [Face::Left, Face::Right, Face::Bottom, Face::Top];
    let problem = faces
        .into_iter()
        .fold(Problem::new(&[[0.0, 1.0]; 2], Layer::new(1.0).source(source)), |problem, face| {
            problem.boundary(face, Boundary::dirichlet(u.clone()))
        });
    let manufactured = Manufactured::new(problem, [u.clone()]).unwrap();
    let verdict = |order: f64| {
        let solver = |n: usize| {
            let mut rng = Rng::with_seed(n as u64);
            let mut jittered = |cell: usize| (cell as f64 + rng.f64()) / n as f64;
            let (x, y): (Vec<f64>, Vec<f64>) =
                (0..n * n).map(|at| (jittered(at % n), jittered(at / n))).unzip();
            let size = (0.85 + 0.3 * rng.f64()) * (n as f64).powf(-order);
            let values =
                x.iter().zip(&y).map(|(&x, &y)| u.at([x, y, 0.0]) + size * rng.f64()).collect();
            Computed::at_points(vec![x, y], values)
        };
        let study = Study::new().norm(Norm::L2).grids([16, 32, 64, 128]).without_diagnosis();
        study.run_solver(&manufactured, solver).unwrap().verdict()
    };
    assert_eq!([2.0, 1.5, 3.0].map(verdict), [Verdict::Pass, Verdict::Fail, Verdict::Inconclusive]);
}
