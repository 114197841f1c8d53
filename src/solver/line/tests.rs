//! The matrix that the solver never forms, recovered from its balances.

use quickcheck::{Gen, QuickCheck};

use super::analysis::residual;
use crate::solver::flux_law::Line;
use crate::solver::mesh::Mesh;
use crate::solver::{Boundary, Face, Interface, Layer, Problem, Scheme};

/// Each draw is a layer's width, β and σ, and the K and R before it.
fn problem(draws: &[[u8; 5]], robin: bool) -> Problem {
    let draws = [&[[9; 5]], &draws[..draws.len().min(5)]].concat();
    let width = |draw: &[u8; 5]| 0.1 + f64::from(draw[0]);
    let layer = |draw: &[u8; 5]| {
        let scale = 10f64.powf(f64::from(draw[1]) / 64.0 - 2.0);
        Layer::new(move |x: f64| scale * (2.0 + x.sin()))
            .sigma(f64::from(draw[2] % 3) / 100.0)
            .source(f64::cos)
    };
    let mut problem = Problem::new(&[[0.0, draws.iter().map(width).sum()]], layer(&draws[0]));
    let mut at = 0.0;
    for pair in draws.windows(2) {
        at += width(&pair[0]);
        let law = Interface::at(at)
            .partition(0.5 + f64::from(pair[1][3] % 4) / 2.0)
            .resistance(f64::from(pair[1][4] % 3));
        problem = problem.then(law.jump(1.0).flux_jump(-2.0), layer(&pair[1]));
    }
    if robin { problem.boundary(Face::Left, Boundary::robin(0.5, 1.0)) } else { problem }
}

fn nodes(mesh: &Mesh) -> Vec<(usize, usize)> {
    mesh.runs
        .iter()
        .enumerate()
        .flat_map(|(index, run)| (0..run.len).map(move |k| (index, k)))
        .collect()
}

fn check(property: fn(Vec<[u8; 5]>, u8, bool) -> bool) {
    QuickCheck::new().rng(Gen::from_size_and_seed(8, 11)).tests(200).quickcheck(property);
}

#[test]
fn the_matrix_is_a_symmetric_m_matrix() {
    check(|draws, cells, robin| {
        let problem = problem(&draws, robin).homogeneous();
        let mesh = Mesh::new(&problem, 2 + usize::from(cells % 20), Scheme::Improved);
        let line = Line { problem: &problem, mesh: &mesh, base: [0.0; 3] };
        // The unknowns are u divided by the product of the partitions on its left.
        let scale = |run: usize| {
            problem.interfaces[..run]
                .iter()
                .map(|interface| interface.constant_k())
                .product::<f64>()
        };
        let entry = |row: (usize, usize), column: (usize, usize)| {
            residual(
                line,
                row.0,
                row.1,
                |run, k| if (run, k) == column { -scale(run) } else { 0.0 },
            )
            .unwrap()
        };
        let unknowns: Vec<_> =
            nodes(&mesh).into_iter().filter(|&node| entry(node, node).is_some()).collect();
        let matrix: Vec<Vec<f64>> = unknowns
            .iter()
            .map(|&row| unknowns.iter().flat_map(|&column| entry(row, column)).collect())
            .collect();

        // Irreducible, with a dominant diagonal that is strictly so in some row.
        let excess = |i: usize| matrix[i].iter().sum::<f64>() / matrix[i][i];
        let fits = |i: usize, j: usize| {
            let signed =
                [matrix[i][j] > 0.0, matrix[i][j] < 0.0, matrix[i][j] == 0.0][i.abs_diff(j).min(2)];
            signed && (matrix[i][j] - matrix[j][i]).abs() <= 1e-14 * matrix[i][j].abs()
        };
        let rows = || 0..unknowns.len();
        rows().all(|i| excess(i) > -1e-14 && rows().all(|j| fits(i, j)))
            && rows().any(|i| excess(i) > 1e-10)
    });
}

#[test]
fn the_solution_balances_every_node() {
    check(|draws, cells, robin| {
        let problem = problem(&draws, robin);
        let solution = problem.solve(&[1 + usize::from(cells) * 20]).unwrap();
        let mesh = &solution.mesh;
        let line = Line { problem: &problem, mesh, base: [0.0; 3] };
        let value = |run: usize, k: usize| match mesh.runs[run].hidden {
            true => solution.hidden[mesh.runs[..run].iter().filter(|run| run.hidden).count()],
            false => solution.values[mesh.runs[run].first + k],
        };
        let size =
            1.0 + solution.hidden.iter().fold(solution.largest(), |most, u| most.max(u.abs()));
        nodes(mesh).into_iter().all(|(run, k)| {
            let nudged = |other_run, other_k| {
                value(other_run, other_k)
                    + if (other_run, other_k) == (run, k) { size } else { 0.0 }
            };
            let [left_over, of_a_wrong_value] =
                [residual(line, run, k, value), residual(line, run, k, nudged)]
                    .map(|found| found.unwrap().unwrap_or(0.0));
            left_over.abs() <= 1e-13 * of_a_wrong_value.abs()
        })
    });
}

#[test]
fn both_eliminations_hold_where_beta_spans_many_orders() {
    // With no source, u at a node is its share of the cells' resistances, a geometric series.
    for (rate, n) in [(70.0, 1000), (-70.0, 1000), (300.0, 5003), (-3.0, 37)] {
        let layer = Layer::new(move |x: f64| (rate * x).exp());
        for layer in [layer.clone(), layer.sigma(|_: f64| 0.0)] {
            let problem =
                Problem::new(&[[0.0, 1.0]], layer).boundary(Face::Right, Boundary::dirichlet(1.0));
            for (i, u) in problem.solve(&[n]).unwrap().values().iter().enumerate() {
                let exact = (-rate * i as f64 / n as f64).exp_m1() / f64::exp_m1(-rate);
                assert!((u - exact).abs() < 1e-13, "rate {rate}, node {i}: {u} for {exact}");
            }
        }
    }
}
