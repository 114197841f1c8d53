//! Problems that only other solvers take: a tensor, a velocity, periodic faces, and u in β.

use jumpwise::solver::{Boundary, Face, Field, Interface, Layer, Manufactured};
use jumpwise::study::{Computed, Norm, Verdict};

use super::*;
use crate::support::assert_close;
use crate::verdicts::{assert_verdict, nodes};

/// The flux error on the finest grid of a solver that is off by h² times these in u, ∂u/∂x and
/// ∂u/∂y, across the interface x = 0.
fn flux_error(both: Layer, off: [f64; 3]) -> f64 {
    let on = manufactured(square(both.clone()).then(Interface::at(0.0), both));
    let solver = |n: usize| {
        let lattice =
            || nodes(n).flat_map(move |y| nodes(n).map(move |x| [2.0 * x - 1.0, 2.0 * y - 1.0]));
        let [u, x, y] = off.map(|size| size / (n * n) as f64);
        let slopes = |factor: f64, off: f64| {
            lattice().map(|[x, y]| factor * (2.0 * x + y).cos() + off).collect()
        };
        output(lattice(), |_| u).with_gradient(vec![slopes(2.0, x), slopes(1.0, y)])
    };
    let outcome = three_meshes().norm(Norm::Flux).run_solver(&on, solver).unwrap();
    assert_verdict(&outcome, Verdict::Pass, "2.00");
    outcome.rows()[2].error_flux.unwrap() * 64.0 * 64.0
}

#[test]
fn the_flux_is_that_of_the_tensor_and_of_the_solvers_own_u() {
    let mut tensor = layer(1.5, 0.0);
    tensor.tensor = vec![vec![2.0.into(), 0.5.into()], vec![0.5.into(), 1.0.into()]];
    assert_close(flux_error(tensor.clone(), [1.0, 0.0, 1.0]), 0.5, 1e-6);
    assert_close(flux_error(tensor, [1.0, 1.0, 1.0]), 2.5, 1e-6);
    // β′ ∂u/∂x is 3 · 2 cos y, which is largest at y = 0.
    let nonlinear = Layer::new(Field::of_u(|u, _, _| 4.0 + 3.0 * u));
    assert_close(flux_error(nonlinear, [1.0, 0.0, 0.0]), 6.0, 1e-6);
}

#[test]
fn a_periodic_flow_is_judged_without_its_repeated_face() {
    let mut flowing = Layer::new(1.0).sigma(1.0);
    flowing.velocity = vec![50.0.into()];
    let periodic = |problem: Problem, face| problem.boundary(face, Boundary::periodic());
    let problem =
        [Face::Left, Face::Right].into_iter().fold(Problem::new(&[[0.0, 1.0]], flowing), periodic);
    let wave = |x: f64| (std::f64::consts::TAU * x).sin();
    let on = Manufactured::new(problem, [wave.into()]).unwrap();
    let verdict = |order: i32| {
        let solver = |n: usize| {
            let values = nodes(n).take(n).map(|x| wave(x) + (n as f64).powi(-order));
            Computed::at_points(vec![nodes(n).take(n).collect()], values.collect())
        };
        Study::new().run_solver(&on, solver).unwrap().verdict()
    };
    assert_eq!([2, 1].map(verdict), [Verdict::Pass, Verdict::Fail]);
}
