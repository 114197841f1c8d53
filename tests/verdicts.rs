//! The verdict on solvers whose errors are known.

use jumpwise::solver::{Boundary, Face, Layer, Manufactured, Problem, Scheme};
use jumpwise::study::{Computed, Outcome, Study, Verdict};

use crate::support::plain_solver::{self, Defect};
use crate::support::random::{Contact, Shape, Slab, Stack};

#[track_caller]
pub fn assert_verdict(outcome: &Outcome, verdict: Verdict, phrase: &str) {
    assert!(
        outcome.verdict() == verdict && outcome.reason().contains(phrase),
        "expected {verdict} with `{phrase}`, got {outcome}"
    );
}

/// u = size · sin(3x), with one layer.
pub fn smooth(size: f64) -> Manufactured {
    let problem = Problem::new(
        &[[0.0, 1.0]],
        Layer::new(1.0).source(move |x: f64| -9.0 * size * (3.0 * x).sin()),
    )
    .boundary(Face::Right, Boundary::dirichlet(size * 3f64.sin()));
    Manufactured::new(problem, [(move |x: f64| size * (3.0 * x).sin()).into()]).unwrap()
}

pub fn nodes(n: usize) -> impl Iterator<Item = f64> {
    (0..=n).map(move |i| i as f64 / n as f64)
}

/// The verdict on a solver that is off by `size · error(h)` everywhere.
pub fn with_error(study: &Study, size: f64, error: impl Fn(f64) -> f64) -> Outcome {
    study
        .run_solver(&smooth(size), |n| {
            nodes(n).map(|x| size * ((3.0 * x).sin() + error(1.0 / n as f64))).collect::<Vec<_>>()
        })
        .unwrap()
}

#[test]
fn known_errors_get_their_verdicts_at_every_scale() {
    type ErrorOfH = fn(f64) -> f64;
    let cases: [(ErrorOfH, Verdict, &str); 11] = [
        (|h| h * h, Verdict::Pass, "2.00"),
        (|h| h * h + 20.0 * h.powi(3), Verdict::Pass, "within"),
        (|_| 0.0, Verdict::Inconclusive, "repeat the exact u"),
        (|h| h, Verdict::Fail, "1.00"),
        (|h| h.powf(1.7), Verdict::Fail, "1.70"),
        (|h| h * h + 1e-3 * h, Verdict::Fail, "below"),
        (|h| h * h + 1e-6, Verdict::Fail, "below"),
        (|_| 1e-10, Verdict::Fail, "stalls"),
        (|h| 1e-6 / h, Verdict::Fail, "grows"),
        (|h| h.powi(3), Verdict::Inconclusive, "faster"),
        (|h| if h < 1e-3 { f64::NAN } else { h * h }, Verdict::Fail, "NaN"),
    ];
    for study in [Study::new(), Study::new().without_probes()] {
        for size in [1e-14, 1.0, 1e100] {
            for (error, verdict, phrase) in cases {
                assert_verdict(&with_error(&study, size, error), verdict, phrase);
            }
        }
    }
}

#[test]
fn a_defect_that_only_begins_to_show_does_not_pass() {
    assert!(!with_error(&Study::new(), 1.0, |h| h * h + 6e-5 * h).verdict().passes());
    assert!(!with_error(&Study::new(), 1.0, |h| h * h + 2e-8).verdict().passes());
}

#[test]
fn a_defect_below_the_largest_error_does_not_pass() {
    // The maximum is exactly h² on every grid. The first-order term is 0.6 of it on the finest.
    let (study, slope) = (Study::new(), 0.6 / 4096.0);
    for size in [1e-14, 1.0, 1e100] {
        let solver = |n: usize| {
            let h = 1.0 / n as f64;
            let error = |x: f64| if x < 0.3 { h * h } else { slope * h };
            nodes(n).map(|x| size * ((3.0 * x).sin() + error(x))).collect::<Vec<_>>()
        };
        let outcome = study.run_solver(&smooth(size), solver).unwrap();
        assert_verdict(&outcome, Verdict::Inconclusive, "term of lower order");
    }
}

#[test]
fn an_error_at_one_node_passes_though_its_l2_norm_falls_faster() {
    let solver = |n: usize| {
        let mut values: Vec<f64> = nodes(n).map(|x| (3.0 * x).sin()).collect();
        values[1] += (n as f64).powi(-2);
        values
    };
    assert_verdict(&Study::new().run_solver(&smooth(1.0), solver).unwrap(), Verdict::Pass, "2.00");
}

#[test]
fn a_fault_on_one_grid_asked_for_does_not_pass() {
    for grid in [1000, 3000] {
        let outcome = with_error(&Study::new().grids([100, 1000, 3000]), 1.0, |h| {
            if h == 1.0 / grid as f64 { 0.01 } else { h * h }
        });
        assert!(!outcome.verdict().passes(), "{outcome}");
    }
}

#[test]
fn other_orders_can_be_expected() {
    assert_verdict(
        &with_error(&Study::new().expect_order(1.0), 1.0, |h| h),
        Verdict::Pass,
        "1 ± 0.2",
    );
    assert_verdict(
        &with_error(
            &Study::new().expect_order(4.0).grids((5..=12).map(|power| 1 << power)),
            1.0,
            |h| h.powi(4),
        ),
        Verdict::Pass,
        "Set aside as at round-off",
    );
    assert_verdict(
        &with_error(&Study::new().tolerance(0.4), 1.0, |h| h.powf(1.7)),
        Verdict::Pass,
        "2 ± 0.4",
    );
}

#[test]
fn interfaces_at_awkward_places_pass() {
    for alpha in [
        0.5,
        0.25,
        1.0 / 3.0,
        0.3,
        0.7,
        5.0 / 9.0,
        0.333,
        0.01,
        0.999,
        1e-3,
        1e-6,
        1.0 - 1e-9,
        0.5 + 1e-7,
        0.3333,
        0.6667,
        0.4999,
        0.5001,
    ] {
        let stack = Stack::example(alpha);
        let outcome = Study::new().run(&stack.manufactured()).unwrap();
        assert!(outcome.verdict().passes(), "α = {alpha}: {outcome}");
        assert!(outcome.probes().iter().all(|probe| probe.n <= Some(4096)));
    }
}

#[test]
fn a_slowly_drifting_phase_raises_no_false_alarm() {
    for offset in [1e-5, 3e-5, 5e-5, 1e-4, 2e-4, 4e-4] {
        for alpha in [offset, 0.5 + offset, 0.5 - offset, 1.0 / 3.0 + offset, 1.0 - offset] {
            let stack = Stack::example(alpha);
            let plain = |n| plain_solver::solve(&stack, n, Defect::None);
            for outcome in [
                Study::new().run(&stack.manufactured()),
                Study::new().run_solver(&stack.manufactured(), plain),
            ]
            .map(Result::unwrap)
            {
                assert_ne!(outcome.verdict(), Verdict::Fail, "α = {alpha}: {outcome}");
            }
        }
    }
}

#[test]
fn a_drifting_phase_does_not_hide_a_small_defect() {
    for alpha in [0.6667, 0.4999, 0.5001] {
        let stack = Stack::example(alpha);
        let spoiled = |n: usize| -> Vec<f64> {
            let extra = 2e-3 / n as f64;
            plain_solver::solve(&stack, n, Defect::None).iter().map(|u| u + extra).collect()
        };
        let outcome = Study::new().run_solver(&stack.manufactured(), spoiled).unwrap();
        assert!(!outcome.verdict().passes(), "α = {alpha}: {outcome}");
    }
}

#[test]
fn a_defect_hidden_at_one_phase_is_found_at_another() {
    // With α = 1/2 and N odd, the widths are h anyway.
    let stack = Stack::example(0.5);
    let odd = Study::new().grids([33, 65, 129, 257, 513, 1025]);
    let outcome = odd
        .run_solver(&stack.manufactured(), |n| {
            plain_solver::solve(&stack, n, Defect::WidthsLeftAtH)
        })
        .unwrap();
    assert_eq!(outcome.verdict(), Verdict::Fail, "{outcome}");

    // With the interface on a node, the arithmetic mean is exact for u = 2x | x + 1/2.
    let slabs = stack
        .with_slabs(|index, slab| Slab {
            u: [Shape::line(0.0, 2.0), Shape::line(0.5, 1.0)][index],
            ..slab
        })
        .manufactured();
    assert_verdict(
        &Study::new().scheme(Scheme::Arithmetic).run(&slabs).unwrap(),
        Verdict::Fail,
        "below",
    );
    assert_verdict(
        &Study::new().scheme(Scheme::Classical).run(&slabs).unwrap(),
        Verdict::Exact,
        "",
    );
}

#[test]
fn the_classical_scheme_has_order_two_one_or_zero() {
    let order = |stack: Stack| {
        Study::new()
            .scheme(Scheme::Classical)
            .run(&stack.manufactured())
            .unwrap()
            .order()
            .unwrap()
            .estimate
    };
    // With β = 1.5 | 3 and α = 0.4, u and the flux are continuous.
    let continuous = |right| {
        Stack::example(0.4).with_slabs(move |index, slab| Slab {
            u: Shape::Quartic([[0.0, 0.0, 0.0, 0.0, 1.0], right][index]),
            ..slab
        })
    };
    assert!((order(continuous([0.0128, 0.0, 0.0, 0.0, 0.5])) - 2.0).abs() < 0.05);
    assert!((order(continuous([0.0256 - 0.0512, 0.128, 0.0, 0.0, 0.0])) - 1.0).abs() < 0.05);
    assert!(order(Stack::example(0.4)).abs() < 0.05);
}

#[test]
fn a_plain_solve_of_a_linear_problem_is_exact() {
    let stack = Stack::example(0.3).with_slabs(|index, slab| Slab {
        u: Shape::line(1.0, 2.0 + index as f64),
        sigma: 0.7,
        ..slab
    });
    assert_verdict(
        &Study::new()
            .run_solver(&stack.manufactured(), |n| plain_solver::solve(&stack, n, Defect::None))
            .unwrap(),
        Verdict::Exact,
        "",
    );
}

#[test]
fn the_round_off_of_a_plain_solve_is_set_aside() {
    let stack = Stack::example(1.0 / 3.0);
    let study = Study::new().grids((8..=20).step_by(2).map(|power| 1 << power));
    let outcome = study
        .run_solver(&stack.manufactured(), |n| plain_solver::solve(&stack, n, Defect::None))
        .unwrap();
    assert_verdict(&outcome, Verdict::Pass, "1048576");
}

#[test]
fn grids_that_miss_the_waves_are_set_aside() {
    let waves = |k| {
        Study::new()
            .run(
                &Stack::example(0.3)
                    .with_slabs(|_, slab| Slab { u: Shape::Sine { k, shift: 0.3 }, ..slab })
                    .manufactured(),
            )
            .unwrap()
    };
    assert_verdict(&waves(150.0), Verdict::Pass, "too coarse for u: N = 32, 64");
    for k in [2e4, 1e5, 8192.0 * std::f64::consts::PI, 1e7] {
        assert_verdict(&waves(k), Verdict::Inconclusive, "finer grids");
    }
}

#[test]
fn a_feature_below_the_cell_size_excuses_only_a_correct_solver() {
    let reactive = Stack::example(0.3).with_slabs(|_, slab| Slab {
        scale: 1e-9 * slab.scale,
        sigma: 1.0,
        ..slab
    });
    assert_ne!(Study::new().run(&reactive.manufactured()).unwrap().verdict(), Verdict::Fail);

    let mut film = Stack::example(0.3);
    film.contacts.push(Contact::perfect(0.300_01));
    film.slabs.push(Slab { u: Shape::Exponential { k: 1.0 }, ..film.slabs[0] });
    Study::new().run(&film.manufactured()).unwrap().assert_passes();
    assert_verdict(
        &Study::new().scheme(Scheme::Classical).run(&film.manufactured()).unwrap(),
        Verdict::Fail,
        "stalls",
    );
}

#[test]
fn output_that_dodges_the_check_fails() {
    let exact_at = |points: Vec<f64>| {
        Computed::at_points(vec![points.clone()], points.iter().map(|x| (3.0 * x).sin()).collect())
    };
    let run =
        |solver: &dyn Fn(usize) -> Computed| Study::new().run_solver(&smooth(1.0), solver).unwrap();
    assert_verdict(&run(&|_| exact_at(vec![0.0, 1.0])), Verdict::Fail, "does not cover");
    assert_verdict(&run(&|_| exact_at(Vec::new())), Verdict::Fail, "does not cover");
    assert_verdict(
        &run(&|n| exact_at(nodes(n).map(|x| x / 2.0).collect())),
        Verdict::Fail,
        "does not cover",
    );
    assert_verdict(
        &run(&|n| exact_at(nodes(n).map(|x| x * 2.0).collect())),
        Verdict::Fail,
        "outside",
    );
    assert_verdict(&run(&|n| vec![0.0; n].into()), Verdict::Fail, "32 values for 33 points");
    assert_verdict(&run(&|_| Err::<Vec<f64>, _>("no licence").into()), Verdict::Fail, "no licence");
}

#[test]
fn two_points_on_an_interface_may_come_in_either_order_but_must_be_right() {
    let stack = Stack::example(0.3);
    let with_sides = |sides: [usize; 2], off: f64| {
        Study::new().run_solver(&stack.manufactured(), |n| {
            let centres = (0..n)
                .map(|cell| (cell as f64 + 0.5) / n as f64)
                .filter(|x| (x - 0.3).abs() > 1e-9);
            let points =
                centres.map(|x| (x, usize::from(x > 0.3))).chain(sides.map(|side| (0.3, side)));
            let error =
                |x, side| (n as f64).powi(-2) + if (x, side) == (0.3, 1) { off } else { 0.0 };
            let (xs, us) =
                points.map(|(x, side)| (x, stack.slabs[side].u(x) + error(x, side))).unzip();
            Computed::at_points(vec![xs], us)
        })
    };
    with_sides([0, 1], 0.0).unwrap().assert_passes();
    with_sides([1, 0], 0.0).unwrap().assert_passes();
    assert_verdict(&with_sides([1, 0], 0.01).unwrap(), Verdict::Fail, "stalls");
}

#[test]
#[should_panic(expected = "fail: The order is 1.00")]
fn the_assertion_panics_with_the_reason() {
    with_error(&Study::new(), 1.0, |h| h).assert_passes();
}

#[test]
fn settings_that_make_no_sense_are_refused() {
    for (study, cause) in [
        (Study::new().grids([]), "at least one grid"),
        (Study::new().grids([0, 8]), "too small"),
        (Study::new().grids([8, 16, 8]), "twice"),
        (Study::new().tolerance(f64::NAN), "tolerance"),
        (Study::new().tolerance(2.0), "tolerance"),
        (Study::new().expect_order(0.0), "expected order"),
    ] {
        assert!(study.run(&smooth(1.0)).unwrap_err().to_string().contains(cause));
    }
}
