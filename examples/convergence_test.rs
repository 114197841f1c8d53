//! A convergence test, as you would write one for your own solver.
//!
//! `cargo run --example convergence_test` prints the verdict, and `cargo test` asserts on it.

use jumpwise::solver::{Boundary, Face, Interface, Layer, Manufactured, Problem};
use jumpwise::study::Study;

const ALPHA: f64 = 0.4;

/// u = x⁴ | x⁴/2 + α⁴/2 with β = 1 | 2, so that u and the flux are continuous, and f = 12x².
fn manufactured() -> Manufactured {
    let right = |x: f64| (x.powi(4) + ALPHA.powi(4)) / 2.0;
    let f = |x: f64| 12.0 * x * x;
    let problem = Problem::new(&[[0.0, 1.0]], Layer::new(1.0).source(f))
        .then(Interface::at(ALPHA), Layer::new(2.0).source(f))
        .boundary(Face::Right, Boundary::dirichlet(right(1.0)));
    Manufactured::new(problem, [(|x: f64| x.powi(4)).into(), right.into()]).expect("two layers")
}

/// The solver under test: harmonic averages, with the fluxes summed from the left.
fn my_solver(n: usize) -> Vec<f64> {
    let h = 1.0 / n as f64;
    // The resistance from 0 to x.
    let resistance = |x: f64| x.min(ALPHA) + (x - ALPHA).max(0.0) / 2.0;
    let (mut u, mut flux) = (vec![0.0], 0.0);
    for i in 0..n {
        let x = i as f64 * h;
        flux += 12.0 * x * x * h;
        u.push(u[i] + flux * (resistance(x + h) - resistance(x)));
    }
    // A constant flux is added, to meet the value at the right end.
    let missing = ((1.0 + ALPHA.powi(4)) / 2.0 - u[n]) / resistance(1.0);
    u.iter().enumerate().map(|(i, u)| u + missing * resistance(i as f64 * h)).collect()
}

fn main() -> Result<(), jumpwise::study::StudyError> {
    println!("{}", Study::new().run_solver(&manufactured(), my_solver)?);
    Ok(())
}

#[test]
fn my_solver_is_second_order() {
    Study::new().run_solver(&manufactured(), my_solver).unwrap().assert_passes();
}
