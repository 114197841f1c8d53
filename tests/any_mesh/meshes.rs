//! h from the points, few meshes, and studies that our own solver has no part in.

use jumpwise::solver::{Interface, Layer, Manufactured, Problem};
use jumpwise::study::{Computed, Norm, Outcome, Study, Verdict};

use super::*;
use crate::support::assert_close;
use crate::verdicts::{assert_verdict, nodes, smooth};

fn plain() -> Manufactured {
    manufactured(square(layer(1.0, 0.0)))
}

/// The study of a solver whose mesh has `cells(n)` cells a side.
fn labelled(study: &Study, on: &Manufactured, order: i32, cells: fn(usize) -> usize) -> Outcome {
    study.run_solver(on, |n| output(scattered(cells(n)), of_order(order, cells(n)))).unwrap()
}

#[test]
fn the_order_goes_by_the_points_whatever_n_means() {
    let by_root_two: fn(usize) -> usize = |n| (64.0 * n as f64).sqrt().round() as usize;
    let squared: fn(usize) -> usize = |n| n * n / 64 + 8;
    for cells in [by_root_two, squared] {
        let outcome = labelled(&three_meshes(), &plain(), 2, cells);
        outcome.assert_passes();
        assert_close(outcome.order().unwrap().estimate, 2.0, 0.01);
        assert_close(outcome.rows()[0].h, 2.0 / cells(16) as f64, 1e-12);
        assert_eq!(outcome.rows()[0].points, Some(cells(16).pow(2) as u64));
        assert_verdict(&labelled(&three_meshes(), &plain(), 1, cells), Verdict::Fail, "below 2");
    }
}

#[test]
fn a_mesh_that_serves_several_grids_counts_once() {
    let study = Study::new().grids([8, 16, 32, 64]).without_diagnosis();
    let outcome = labelled(&study, &plain(), 2, usize::next_power_of_two);
    assert!(outcome.verdict().passes() && outcome.probes().is_empty(), "{outcome}");
}

#[test]
fn values_at_the_same_points_for_every_grid_go_by_the_grid() {
    let sampled = |order: i32| {
        let solver = |n: usize| {
            let values = nodes(100).map(|x| (3.0 * x).sin() + (n as f64).powi(-order));
            Computed::at_points(vec![nodes(100).collect()], values.collect())
        };
        Study::new().grids([32, 64, 128, 256]).run_solver(&smooth(1.0), solver).unwrap().verdict()
    };
    assert_eq!([2, 1, 0].map(sampled), [Verdict::Pass, Verdict::Fail, Verdict::Fail]);
}

#[test]
fn refining_one_axis_does_not_double_the_order() {
    let lattice = |n: usize| nodes(4).flat_map(move |y| nodes(n).map(move |x| [x, y]));
    let solver = |n| output(lattice(n).map(|at| at.map(|it| 2.0 * it - 1.0)), of_order(1, n));
    let outcome = three_meshes().run_solver(&plain(), solver).unwrap();
    assert_eq!(outcome.verdict(), Verdict::Fail, "{outcome}");
}

#[test]
fn grids_are_set_aside_and_excused_by_their_points() {
    // √(β/σ) is 0.3, which is under four cells at N = 16 and not at N = 32.
    let absorbing = manufactured(square(layer(1.0, 11.0)));
    let slow = |n: usize| output(scattered(4 * n), move |_| 0.01 / n as f64);
    let study = three_meshes().grids([8, 16, 32]);
    assert_verdict(&study.run_solver(&absorbing, slow).unwrap(), Verdict::Fail, "1.00");
    // Two cells a side do not resolve u, and its 16 points do.
    let outcome = labelled(&three_meshes().grids([2, 4, 8]), &plain(), 2, |n| 8 * n);
    assert!(outcome.verdict().passes() && !outcome.reason().contains("Set aside"), "{outcome}");
}

#[test]
fn a_stiff_inclusion_does_not_excuse_an_error_that_stalls() {
    let stiff = manufactured(inclusion(0.5, 1000.0));
    let stalled = three_meshes().run_solver(&stiff, |n| output(scattered(n), |_| 0.36)).unwrap();
    assert_verdict(&stalled, Verdict::Fail, "stalls");
}

#[test]
fn where_our_solver_refuses_there_is_no_excuse_and_the_outcome_says_so() {
    // Both have a thin layer, which excuses a low order. Our solver takes no negative σ in 2D.
    let thin = |sigma: f64| {
        let problem = square(layer(1.0, sigma)).then(Interface::at(0.1), layer(1.0, sigma));
        manufactured(problem.then(Interface::at(0.15), layer(1.0, sigma)))
    };
    let study = Study::new().grids([16, 32, 64]).without_probes();
    let judged = |sigma: f64, order: i32| {
        let solver = |n| output(scattered(n), move |at| 0.01 * of_order(order, n)(at));
        study.run_solver(&thin(sigma), solver).unwrap()
    };
    assert_verdict(&judged(0.5, 1), Verdict::Inconclusive, "thinner than two cells");
    assert!(study.run(&thin(-0.5)).is_err());
    let defective = judged(-0.5, 1);
    assert_verdict(&defective, Verdict::Fail, "1.00");
    let listed = defective.not_checked();
    assert!(
        listed.iter().any(|it| it.what.contains("finer grids") && it.why.contains('σ')),
        "{listed:?}"
    );
    judged(-0.5, 2).assert_passes();
}

#[test]
fn without_our_solver_time_alone_still_needs_solutions_that_tend_to_u() {
    let decay = |t: f64| (-t).exp();
    let exact = Field::of_xyzt(move |x, y, _, t| decay(t) * u([x, y]));
    let source = Field::of_xyzt(move |x, y, _, t| -3.0 * decay(t) * u([x, y]));
    let problem =
        Problem::new(&SQUARE, Layer::new(1.0).sigma(-1.0).source(source)).during(0.0, 1.0);
    let on = Manufactured::new(problem, [exact]).unwrap();
    let judged = |order: i32| {
        let solver = |n: usize, steps: usize| {
            let error = 0.2 * of_order(order, n)([0.0; 2]) + (steps as f64).powi(-2);
            output(scattered(n), move |at| (decay(1.0) - 1.0) * u(at) + error)
        };
        three_meshes()
            .grids([8, 16, 32])
            .any_shape()
            .refine_time()
            .run_solver_in_time(&on, solver)
            .unwrap()
    };
    judged(1).assert_passes();
    assert_verdict(&judged(0), Verdict::Fail, "do not tend to u");
}

#[test]
fn our_memory_refuses_no_grid_of_another_solver() {
    let study = three_meshes().grids([1 << 20, 1 << 21, 1 << 22]);
    assert!(study.run(&plain()).unwrap_err().to_string().contains("memory"));
    labelled(&study, &plain(), 2, |n| n >> 16).assert_passes();
    let too_few = study.run_solver(&plain(), |_| vec![0.0; 4]).unwrap();
    assert_verdict(&too_few, Verdict::Fail, "4 values");
}

#[test]
fn copies_of_a_point_on_an_interface_may_come_in_any_order() {
    let jumps = square(layer(1.0, 0.0)).then(Interface::at(0.0).jump(1.0), layer(1.0, 0.0));
    let on = Manufactured::new(jumps, [field(u), field(|at| u(at) + 1.0)]).unwrap();
    // The sides of the pieces, in the order in which they are written.
    for pieces in [&[0, 1][..], &[1, 0], &[1, 0, 0]] {
        let solver = |n: usize| {
            let piece = |&side: &usize| {
                let row = move |y| {
                    nodes(n / 2).map(move |x| ([x + side as f64 - 1.0, 2.0 * y - 1.0], side))
                };
                nodes(n).flat_map(row)
            };
            let points: Vec<(Point, usize)> = pieces.iter().flat_map(piece).collect();
            let value = |&(at, side): &(Point, usize)| u(at) + side as f64 + of_order(2, n)(at);
            let coordinates = [0, 1].map(|axis| points.iter().map(|it| it.0[axis]).collect());
            Computed::at_points(coordinates.into(), points.iter().map(value).collect())
        };
        assert_verdict(&three_meshes().run_solver(&on, solver).unwrap(), Verdict::Pass, "2.00");
    }
}

/// A solver of second order, but for one point whose error is `spike(N)`.
fn spiked(study: Study, spike: fn(f64) -> f64) -> Outcome {
    let solver = |n: usize| {
        let points = scattered(n);
        let worst = points[n * n / 2 + n / 2];
        output(points, |at| if at == worst { spike(n as f64) } else { of_order(2, n)(at) })
    };
    study.run_solver(&plain(), solver).unwrap()
}

#[test]
fn the_largest_error_may_have_a_logarithm_but_may_not_lose_an_order() {
    assert_verdict(&spiked(three_meshes(), |n| 2.0 * n.ln() / (n * n)), Verdict::Pass, "may stray");
    let wrong_cell = |n: f64| 0.3 / n;
    assert_verdict(&spiked(three_meshes(), wrong_cell), Verdict::Fail, "1.00");
    let l2 = three_meshes().norm(Norm::L2);
    assert_verdict(&spiked(l2.clone(), wrong_cell), Verdict::Pass, "only the order 1.00");
    assert!(!spiked(l2, |n| 4.0 / (n * n)).reason().contains("largest"));
    // Where the L2 error lags as well, it is the scheme that is slow.
    let slow = |n: usize| output(scattered(n), move |_| (n as f64).powf(-1.55));
    assert_eq!(three_meshes().run_solver(&plain(), slow).unwrap().verdict(), Verdict::Fail);
}

#[test]
fn three_meshes_pass_only_if_both_of_their_orders_do() {
    let verdict = |orders: [f64; 2]| {
        let errors = [0.0, orders[0], orders[0] + orders[1]].map(|fall| 0.01 * 0.5f64.powf(fall));
        let results =
            [16, 32, 64].into_iter().zip(errors).map(|(n, error)| output(scattered(n), |_| error));
        Study::new()
            .norm(Norm::L2)
            .without_diagnosis()
            .run_results(&plain(), results)
            .unwrap()
            .verdict()
    };
    assert_eq!([[1.9, 2.05], [2.1, 1.95], [2.19, 1.87]].map(verdict), [Verdict::Pass; 3]);
    assert_eq!(
        [[2.4, 1.6], [1.5, 2.5], [2.0, 1.85], [1.5, 1.7]].map(verdict),
        [Verdict::Inconclusive; 4]
    );
    assert_eq!([[1.0, 1.0], [1.4, 1.1], [0.0, 0.0]].map(verdict), [Verdict::Fail; 3]);
}

#[test]
fn a_third_order_scheme_is_told_to_expect_it() {
    let outcome = labelled(&three_meshes(), &plain(), 3, |n| n);
    assert_verdict(&outcome, Verdict::Inconclusive, "--expect-order 3");
    assert!(!outcome.reason().contains("--at-least"));
    // Scatter leaves the interval reaching down into the band.
    let uneven = |n: usize| {
        output(scattered(n), move |_| (n as f64).powi(-3) * if n == 32 { 1.5 } else { 1.0 })
    };
    assert_verdict(
        &three_meshes().run_solver(&plain(), uneven).unwrap(),
        Verdict::Pass,
        "--expect-order 3",
    );
}

#[test]
fn a_negligible_error_need_not_fall() {
    let stalled = |error: f64| {
        let solver = |n| output(scattered(n), |_| error);
        three_meshes().negligible(1e-6).run_solver(&plain(), solver).unwrap().verdict()
    };
    assert_eq!([0.0, 5e-7, 2e-6].map(stalled), [Verdict::Exact, Verdict::Exact, Verdict::Fail]);
    assert!(Study::new().negligible(0.1).run(&plain()).is_err());
}
