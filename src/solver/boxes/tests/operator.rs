//! The kept set-up, against the single solve.

use super::waves::Stack;
use super::{check, distance};
use crate::solver::{Accuracy, Problem, Scheme};

fn assert_consistent(problem: &Problem, cells: &[usize]) {
    let once = problem.solve_to(cells, Scheme::Improved, Accuracy::RoundOff).unwrap();
    let expected = [&once.values[..], &once.hidden].concat();
    let size = crate::solver::largest(&expected);
    // Set up without data, so that any datum that is kept by mistake shows.
    let mut operator =
        problem.homogeneous().operator(cells, Scheme::Improved, Accuracy::RoundOff).unwrap();
    let mut values = vec![0.0; expected.len()];
    operator.solve(problem, &values.clone(), &mut values).unwrap();
    assert!(distance(&values, &expected) <= 1e-12 * size);

    let mut random = fastrand::Rng::with_seed(3);
    let wrong: Vec<f64> = expected.iter().map(|u| u + size * (random.f64() - 0.5)).collect();
    let residual = operator.residual(problem, &wrong).unwrap();
    operator.solve(&problem.homogeneous(), &residual, &mut values).unwrap();
    let errors: Vec<f64> = wrong.iter().zip(&expected).map(|(wrong, u)| wrong - u).collect();
    assert!(distance(&values, &errors) <= 1e-7 * size);

    let nodes = operator.nodes();
    let volume: f64 = problem.domain.iter().map(|[start, end]| end - start).product();
    assert!((nodes.volumes.iter().sum::<f64>() / volume - 1.0).abs() < 1e-12);
    let points = nodes.points.each_ref().map(Vec::as_slice);
    assert_eq!(nodes.layers, problem.layers_of(points, expected.len()));
}

#[test]
fn a_kept_set_up_solves_alike_and_undoes_its_residual() {
    fn property(stack: Stack, counts: (u8, u8, u8), separable: bool) {
        let stack = if separable { stack.separable() } else { stack };
        let cells = [counts.0, counts.1, counts.2].map(|count| 1 + usize::from(count % 9));
        let problem = stack.manufactured().problem().clone();
        assert_consistent(&problem, &cells[..stack.domain.len()]);
        let domain = problem.domain[problem.normal..][..1].into();
        let mut line = Problem { domain, normal: 0, ..problem };
        line.layers[0].sigma = 1.0.into();
        assert_consistent(&line, &cells[..1]);
    }
    check(150, property as fn(Stack, (u8, u8, u8), bool));
}
