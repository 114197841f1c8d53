//! Domains that are no box, and outputs that leave a part out.

use std::f64::consts::PI;

use jumpwise::solver::{Boundary, Manufactured};
use jumpwise::study::{Norm, Outcome, Study, Verdict};

use super::*;
use crate::support::assert_close;
use crate::verdicts::assert_verdict;

type Level = fn(Point) -> f64;

const DISC: Level = |[x, y]| x.hypot(y) - 1.0;
const ANNULUS: Level = |[x, y]| (x.hypot(y) - 0.7).abs() - 0.3;
const L_SHAPE: Level = |[x, y]| x.min(y);
/// Each with its area.
const SHAPES: [(Level, f64); 3] = [(DISC, PI), (ANNULUS, 0.84 * PI), (L_SHAPE, 3.0)];

fn plain() -> Manufactured {
    manufactured(square(layer(1.0, 0.0)))
}

fn within(level: Level) -> Manufactured {
    manufactured(square(layer(1.0, 0.0)).within(field(level), Boundary::dirichlet(field(u))))
}

/// The study of a solver of this order, which has points only where they are `kept`.
fn judged(
    study: Study,
    on: &Manufactured,
    order: i32,
    kept: impl Fn(usize, Point) -> bool,
) -> Outcome {
    let solver = |n| output(scattered(n).into_iter().filter(|&at| kept(n, at)), of_order(order, n));
    study.run_solver(on, solver).unwrap()
}

#[test]
fn a_shape_passes_once_it_is_stated_and_gets_that_advice_before() {
    for (level, _) in SHAPES {
        let kept = |_, at| level(at) <= 0.0;
        for (study, on) in [(three_meshes(), within(level)), (three_meshes().any_shape(), plain())]
        {
            let study = study.norm(Norm::Max).norm(Norm::L2);
            judged(study.clone(), &on, 2, kept).assert_passes();
            assert_verdict(&judged(study, &on, 1, kept), Verdict::Fail, "below 2");
        }
        let unstated = judged(three_meshes(), &plain(), 2, kept);
        assert_verdict(&unstated, Verdict::Fail, "`within`, or use --any-shape");
    }
    let coarse = judged(three_meshes().grids([12, 17, 24]), &plain(), 2, |_, at| DISC(at) <= 0.0);
    assert_verdict(&coarse, Verdict::Fail, "--any-shape");
}

#[test]
fn the_l2_error_is_an_integral_over_the_shape_and_h_is_its_cell() {
    for (level, area) in SHAPES {
        let solver = |n| output(scattered(n).into_iter().filter(|&at| level(at) <= 0.0), |_| 1e-3);
        let stated = three_meshes().run_solver(&within(level), solver).unwrap();
        let guessed = three_meshes().any_shape().run_solver(&plain(), solver).unwrap();
        for (outcome, tolerance) in [(stated, 0.01), (guessed, 0.04)] {
            let finest = &outcome.rows()[2];
            assert_close(finest.error_l2.unwrap(), 1e-3 * area.sqrt(), tolerance);
            assert_close(finest.h, 2.0 / 64.0, tolerance);
        }
    }
}

#[test]
fn what_lies_beyond_the_rim_is_not_looked_at() {
    let solver =
        |n| output(scattered(n), |at| if DISC(at) > 0.1 { f64::NAN } else { of_order(2, n)(at) });
    three_meshes().run_solver(&within(DISC), solver).unwrap().assert_passes();
}

#[test]
fn a_part_that_is_left_out_never_passes() {
    let in_hole = |[x, y]: Point| (x - 0.3).hypot(y - 0.2) < 0.25;
    let any_shape = three_meshes().any_shape();
    for missing in [32, 64] {
        let kept = |n, at| DISC(at) <= 0.0 && !(n == missing && at[0] > 0.4);
        for (study, on) in [(any_shape.clone(), plain()), (three_meshes(), within(DISC))] {
            assert_verdict(&judged(study, &on, 2, kept), Verdict::Fail, "as its other meshes do");
        }
    }
    let always = judged(three_meshes(), &within(DISC), 2, |_, at| !in_hole(at));
    assert_verdict(&always, Verdict::Fail, "Check that `within`");

    for radius in [0.12, 0.5] {
        let outside = |_, [x, y]: Point| x.hypot(y) > radius;
        for study in [three_meshes(), any_shape.clone()] {
            let outcome = judged(study, &manufactured(inclusion(radius, 1.0)), 2, outside);
            assert_verdict(&outcome, Verdict::Fail, "no point in layer 1");
        }
    }
}

#[test]
fn a_steeply_graded_mesh_has_no_holes() {
    let crowded = |at: Point| at.map(|it| 2.0 * (0.5 * (it + 1.0)).powi(8) - 1.0);
    let solver = |n| output(scattered(n).into_iter().map(crowded), of_order(2, n));
    three_meshes().run_solver(&plain(), solver).unwrap().assert_passes();
}
