//! The place that is named for each kind of solver, problem and mistake.

use fastrand::Rng;
use jumpwise::solver::{Boundary, Face, Field, Geometry, Interface, Layer, Manufactured, Problem};
use jumpwise::study::{Computed, Outcome, Study};

use super::family::{Case, Datum, Slip};
use crate::support::command::jumpwise;
use crate::support::random::Stack;

fn places(outcome: &Outcome) -> Vec<&str> {
    let diagnosis = outcome.diagnosis().unwrap_or_else(|| panic!("{outcome}"));
    diagnosis.sources.iter().map(|source| source.place.as_str()).collect()
}

/// A solver whose error is `error(x, h)`, at the points that `points` gives.
fn with_error(
    stack: &Stack,
    points: impl Fn(usize) -> Vec<f64>,
    error: impl Fn(f64, f64) -> f64,
) -> Outcome {
    let solver = |n: usize| {
        let u = |&x: &f64| {
            let layer = stack.contacts.partition_point(|contact| contact.at < x);
            stack.slabs[layer].u(x) + error(x, 1.0 / n as f64)
        };
        let points = points(n);
        let values = points.iter().map(u).collect();
        Computed::at_points(vec![points], values)
    };
    Study::new().run_solver(&stack.manufactured(), solver).unwrap()
}

fn nodes(n: usize) -> Vec<f64> {
    (0..=n).map(|i| i as f64 / n as f64).collect()
}

#[test]
fn the_shares_are_those_of_the_exact_parts_on_any_points() {
    // With β = 1.5 | 3 and α = 0.4, these errors miss one condition each: the right end's value,
    // and the flux's jump. Their norms, by integration, are 0.6505 and 1/√3.
    let from_the_end = |x: f64| if x < 0.4 { x / 0.7 } else { 1.0 - (1.0 - x) / 1.4 };
    let from_the_flux = |x: f64| (x / 0.4).min((1.0 - x) / 0.6);
    let centres = |n: usize| (0..n).map(|i| (i as f64 + 0.5) / n as f64).collect();
    let graded = |n: usize| nodes(n).iter().map(|s| s * s).collect();
    let shuffled = |n: usize| {
        let mut rng = Rng::with_seed(n as u64);
        (0..2 * n).map(|i| (i as f64 + rng.f64()) / (2 * n) as f64).rev().collect()
    };
    for points in [nodes as fn(usize) -> Vec<f64>, centres, graded, shuffled] {
        let outcome = with_error(&Stack::example(0.4), points, |x, h| {
            h * (from_the_end(x) + 0.5 * from_the_flux(x)) + 30.0 * h * h * (7.0 * x).sin()
        });
        assert_eq!(places(&outcome), ["right", "interface 1"]);
        let diagnosis = outcome.diagnosis().unwrap();
        let [end, flux] = [0, 1].map(|index| &diagnosis.sources[index]);
        assert!((end.share - 0.6505 / (0.6505 + 0.2887)).abs() < 0.01, "{diagnosis:?}");
        assert_eq!(flux.condition.as_deref(), Some("flux_jump"));
        assert_eq!(diagnosis.largest_error.layer, 2);
    }
}

#[test]
fn an_error_at_one_node_is_placed() {
    for (at, place) in [(1.0 / 3.0, "interface 1"), (0.7, "layer 2"), (0.0, "left")] {
        let spike = |x: f64, h: f64| if (x - at).abs() <= 0.5 * h { 0.1 } else { h * h * x };
        let outcome = with_error(&Stack::example(1.0 / 3.0), nodes, spike);
        assert_eq!(places(&outcome), [place]);
        assert!((outcome.diagnosis().unwrap().largest_error.point[0] - at).abs() < 1e-3);
    }
}

#[test]
fn places_beside_a_layer_that_is_thinner_than_the_lattice_are_named_together() {
    let mut case = Case::random(&mut Rng::with_seed(1), 1, false);
    case.materials.resize(3, case.materials[0]);
    case.contacts.resize(2, case.contacts[0]);
    (case.contacts[0].at, case.contacts[1].at) = (0.5, 0.501);
    let outcome = case.run_with(&case.study(), Datum::Jump(1), Slip::Scaled(0.5));
    assert_eq!(places(&outcome), ["interface 1", "layer 2", "interface 2"]);
    assert!(outcome.to_string().contains("too close to tell apart"), "{outcome}");
}

#[test]
fn where_it_cannot_tell_it_says_so_and_a_pass_has_no_diagnosis() {
    let case = Case::random(&mut Rng::with_seed(1), 1, false);
    let coarse = Study::new().grids([4, 6, 8, 10]).without_probes();
    let outcome = case.run_with(&coarse, Datum::Jump(0), Slip::Scaled(-20.0));
    assert!(places(&outcome).is_empty() && outcome.to_string().contains("cannot be told"));
    assert!(Study::new().run(&case.manufactured()).unwrap().diagnosis().is_none());
}

#[test]
fn a_wrong_geometry_is_in_the_layers() {
    let stack = Stack::example(0.4);
    let [cylinder, sphere] =
        [Geometry::Cylindrical, Geometry::Spherical].map(|it| stack.on_shell(it, 1.0));
    let solver = |n: usize| {
        let flat = cylinder.problem().clone().geometry(Geometry::Spherical);
        flat.solve(&[n]).unwrap().values().to_vec()
    };
    let outcome = Study::new().run_solver(&sphere, solver).unwrap();
    assert!(places(&outcome).iter().all(|place| place.starts_with("layer")), "{outcome}");
    assert!(!places(&outcome).is_empty());
}

#[test]
fn each_kind_of_place_is_found_in_a_box_and_around_a_curve() {
    for (dimensions, curved) in [(2, false), (2, true), (3, false)] {
        let mut case = Case::random(&mut Rng::with_seed(3), dimensions, curved);
        case.materials.iter_mut().for_each(|material| material.scale = material.scale.sqrt());
        for datum in [Datum::FluxJump(0), Datum::Source(1), Datum::Value(3)] {
            let outcome = case.run_with(&case.study(), datum, Slip::Scaled(0.5));
            // On the 12 cells a side that these grids allow in 3D, a neighbour may be named second.
            let named = places(&outcome);
            let alone = dimensions == 3 || named.len() == 1;
            assert!(named[0] == datum.place() && alone, "{dimensions}D, {curved}: {outcome}");
        }
    }
}

#[test]
fn a_wrong_beta_is_put_down_to_its_own_layer_on_coarse_grids() {
    // With 8 cells a side on the lattice, nearly every node is beside an edge.
    let study = Study::new().grids([8, 16, 32]).without_probes();
    for seed in 0..3 {
        let mut case = Case::random(&mut Rng::with_seed(seed), 2, false);
        case.contacts.truncate(1);
        case.contacts[0].at = 0.5;
        case.materials.truncate(2);
        case.materials.iter_mut().for_each(|material| material.k = material.k.map(|k| 0.3 * k));
        case.transfers = vec![None, Some(5.0), Some(0.0), Some(0.0)];
        for datum in [Datum::Beta(0), Datum::Beta(1)] {
            let outcome = case.run_with(&study, datum, Slip::Scaled(0.7));
            assert_eq!(
                places(&outcome).first(),
                Some(&datum.place().as_str()),
                "{seed}: {outcome}"
            );
        }
    }
}

#[test]
fn an_error_that_grows_as_a_tolerance_s_does_is_given_no_place() {
    // A residual of fixed size in rows that are scaled by h² leaves an error that grows as 1/h².
    let (stack, arch) = (Stack::example(0.4), |x: f64| x * (1.0 - x));
    let outcome = with_error(&stack, nodes, |x, h| arch(x) * (h * h + 1e-11 / (h * h)));
    let summary = &outcome.diagnosis().unwrap().summary;
    assert!(places(&outcome).is_empty() && summary.contains("loose tolerance"), "{outcome}");

    // A level error is a wrong f as well, and so is one that the scheme's own error cancels at first.
    for level in [1e-5, -1e-6] {
        let outcome = with_error(&stack, nodes, |x, h| arch(x) * (h * h + level));
        let summary = &outcome.diagnosis().unwrap().summary;
        assert!(
            places(&outcome)[0].starts_with("layer") && summary.contains("tolerance"),
            "{outcome}"
        );
    }
}

/// u = cos(3t) sin(2x + 1) with β = 1 | 1, and a flux jump that should be 0.
fn in_time(flux_jump: f64) -> Manufactured {
    let u = Field::of_xyzt(|x, _, _, t| (3.0 * t).cos() * (2.0 * x + 1.0).sin());
    let f = Field::of_xyzt(|x, _, _, t| {
        (3.0 * (3.0 * t).sin() - 4.0 * (3.0 * t).cos()) * (2.0 * x + 1.0).sin()
    });
    let problem = Problem::new(&[[0.0, 1.0]], Layer::new(1.0).source(f.clone()))
        .then(Interface::at(0.4).flux_jump(flux_jump), Layer::new(1.0).source(f))
        .boundary(Face::Left, Boundary::dirichlet(u.clone()))
        .boundary(Face::Right, Boundary::dirichlet(u.clone()));
    Manufactured::new(problem.during(0.0, 1.0), [u.clone(), u]).unwrap()
}

#[test]
fn in_time_the_steps_are_told_from_an_interface() {
    let study = Study::new().grids([32, 64, 128, 256]);
    let outcome = study.run(&in_time(0.01)).unwrap();
    assert_eq!(places(&outcome), ["interface 1"], "{outcome}");

    let u = |x: f64, t: f64| (3.0 * t).cos() * (2.0 * x + 1.0).sin();
    let a_step_late = |n: usize, steps: usize| -> Vec<f64> {
        let in_space = |x: f64| (x / n as f64).powi(2);
        nodes(n).iter().map(|&x| u(x, 1.0 - 1.0 / steps as f64) + in_space(x)).collect()
    };
    let outcome = study.run_solver_in_time(&in_time(0.0), a_step_late).unwrap();
    assert_eq!(places(&outcome), ["time"], "{outcome}");
}

#[test]
fn where_our_solver_cannot_look_no_place_is_named() {
    // With β = 1 + u², an error that is made at the right end is bent inside the layer too.
    let (u, f) = (|x: f64| x, |x: f64| 2.0 * x);
    let layer = Layer::new(Field::of_u(|u, _, _| 1.0 + u * u)).source(f);
    let problem =
        Problem::new(&[[0.0, 1.0]], layer).boundary(Face::Right, Boundary::dirichlet(1.0));
    let solver = |n: usize| -> Vec<f64> {
        nodes(n).iter().map(|x| x + (x + x.powi(3) / 3.0) / (1.0 + x * x) / n as f64).collect()
    };
    let outcome =
        Study::new().run_solver(&Manufactured::new(problem, [u.into()]).unwrap(), solver).unwrap();
    assert!(places(&outcome).is_empty(), "{outcome}");
    assert_eq!(outcome.diagnosis().unwrap().largest_error.point, [1.0]);
    assert!(outcome.not_checked().iter().any(|item| item.what == "where the error comes from"));
}

#[test]
fn a_solver_that_is_faster_than_expected_is_blamed_for_nothing() {
    let outcome = with_error(&Stack::example(0.4), nodes, |x, h| 1e3 * (3.0 * x).sin() * h.powi(3));
    assert!(!outcome.verdict().passes() && places(&outcome).is_empty(), "{outcome}");
}

#[test]
fn the_terminal_and_the_report_name_the_place() {
    // The classical scheme knows nothing of J, and here J alone is not 0.
    let arguments = [
        "mms",
        "--u-left",
        "exp(x)",
        "--u-right",
        "exp(x) + 1",
        "--beta-left",
        "1",
        "--beta-right",
        "1",
        "--scheme",
        "classical",
    ];
    jumpwise(&arguments)
        .exits(1)
        .says("The error comes from interface 1 (100%): the jump in u is wrong there");
    let study = jumpwise(&[&arguments[..], &["--format", "json"]].concat()).study();
    let diagnosis = &study["diagnosis"];
    assert_eq!(diagnosis["sources"][0]["place"], "interface 1");
    assert!(diagnosis["sources"][0]["share"].as_f64().unwrap() > 0.99);
    // The error is x on the left of α = 1/3 and x − 1 on the right.
    assert_eq!(diagnosis["largest_error"]["layer"], 2);
    assert!((diagnosis["largest_error"]["point"][0].as_f64().unwrap() - 1.0 / 3.0).abs() < 1e-3);
}
