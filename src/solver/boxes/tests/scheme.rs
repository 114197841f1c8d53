//! The discretisation.

use std::f64::consts::FRAC_PI_2;

use super::waves::{Contact, Stack, Wave};
use super::{check, distance};
use crate::solver::{
    Accuracy, Boundary, Face, Field, Interface, Layer, Problem, Scheme, Solution, SolveError,
};

fn error(stack: &Stack, cells: &[usize], scheme: Scheme) -> f64 {
    let manufactured = stack.manufactured();
    manufactured.error(&manufactured.problem().solve_with(cells, scheme).unwrap()).unwrap().max
}

/// Two grids of equal phase, the second four times as fine.
fn grids(stack: &Stack) -> [Vec<usize>; 2] {
    let coarse = if stack.domain.len() == 2 { vec![32, 29] } else { vec![8, 10, 7] };
    let fine = coarse.iter().map(|cells| 4 * cells).collect();
    [coarse, fine]
}

fn order([coarse, fine]: [f64; 2]) -> f64 {
    (coarse / fine).log(4.0)
}

#[test]
fn the_papers_table_is_reproduced() {
    let wave = |beta, k, phase| Wave {
        k: [k, 1.0, 0.0],
        phase: [phase, FRAC_PI_2, FRAC_PI_2],
        ..Wave::new(beta, [0.0; 3])
    };
    let stack = Stack::pair(2, wave(1.5, 5.0, 0.0), wave(3.0, 3.0, FRAC_PI_2));
    let printed = [3.0436e-3, 3.8852e-3, 1.7794e-4, 2.5518e-4, 1.0953e-5, 1.6136e-5, 6.8190e-7];
    for (level, printed) in printed.into_iter().enumerate() {
        let computed = error(&stack, &[16 << level], Scheme::Improved);
        assert!((computed / printed - 1.0).abs() < 3e-4, "{computed} for {printed}");
    }
}

#[test]
fn the_order_is_two_with_beta_varying_along_the_layers() {
    fn property(stack: Stack) {
        let on_finer_grids = |factor: usize| {
            let refined =
                |cells: Vec<usize>| cells.iter().map(|count| factor * count).collect::<Vec<_>>();
            order(grids(&stack).map(|cells| error(&stack, &refined(cells), Scheme::Improved)))
        };
        // Where the h² term happens to be small, the coarsest grids do not show it yet.
        assert!([1, 2, 4].into_iter().map(on_finer_grids).any(|order| (order - 2.0).abs() < 0.2));
    }
    check(40, property as fn(Stack));
}

#[test]
fn the_classical_schemes_converge_only_without_jumps() {
    let wave = Wave::new(1.0, [0.5, 1.0, 0.0]);
    let (smooth, jumping) =
        (Stack::pair(2, wave, wave), Stack::pair(2, wave, Wave { level: 1.0, ..wave }));
    for scheme in [Scheme::Classical, Scheme::Arithmetic] {
        let order_of = |stack| order(grids(stack).map(|cells| error(stack, &cells, scheme)));
        assert!((order_of(&smooth) - 2.0).abs() < 0.05 && order_of(&jumping).abs() < 0.1);
    }
}

#[test]
fn a_thin_layer_carries_flux_along_itself() {
    // The sheet conducts as much as all the rest, and its f balances that flux.
    let (bulk, sheet) =
        (Wave::new(1.0, [0.0; 3]), Wave { k: [0.0, 2.0, 1.0], ..Wave::new(1e6, [0.0; 3]) });
    let contacts = [1.0 / 3.0, 1.0 / 3.0 + 1e-6].map(Contact::perfect).to_vec();
    let stack = Stack { waves: vec![bulk, sheet, bulk], contacts, ..Stack::pair(2, bulk, bulk) };
    let errors = grids(&stack).map(|cells| error(&stack, &cells, Scheme::Improved));
    assert!((order(errors) - 2.0).abs() < 0.1 && errors[1] < 1e-4, "{errors:?}");
}

/// The position of each of a solution's values, and its index on the normal axis.
fn points(solution: &Solution) -> Vec<([f64; 3], usize)> {
    let axes = [0, 1, 2].map(|axis| solution.positions(axis));
    let point = |index: usize| {
        let at = [
            index % axes[0].len(),
            index / axes[0].len() % axes[1].len(),
            index / axes[0].len() / axes[1].len(),
        ];
        ([0, 1, 2].map(|axis| axes[axis][at[axis]]), at[solution.problem.normal])
    };
    (0..solution.values.len()).map(point).collect()
}

#[test]
fn a_problem_constant_along_the_layers_matches_1d() {
    fn property(mut stack: Stack, cells: u8) {
        let (normal, cells) = (stack.normal, 1 + usize::from(cells % 24));
        for axis in (0..3).filter(|&axis| axis != normal) {
            for wave in &mut stack.waves {
                (wave.k[axis], wave.growth[axis]) = (0.0, 0.0);
            }
            stack.faces[2 * axis..][..2].fill(Some(0.0));
        }
        let mut line = Stack { domain: vec![stack.domain[normal]], normal: 0, ..stack.clone() };
        line.faces.rotate_left(2 * normal);
        for wave in &mut line.waves {
            [&mut wave.k, &mut wave.phase, &mut wave.growth]
                .into_iter()
                .for_each(|axes| axes.swap(0, normal));
        }
        let mut counts = vec![3; stack.domain.len()];
        counts[normal] = cells;
        for scheme in [Scheme::Improved, Scheme::Classical, Scheme::Arithmetic] {
            let expected = line.manufactured().problem().solve_with(&[cells], scheme).unwrap();
            let expected_fluxes = expected.fluxes().unwrap();
            for manufactured in [stack.manufactured(), stack.disguised()] {
                let solution =
                    manufactured.problem().solve_to(&counts, scheme, Accuracy::RoundOff).unwrap();
                let (fluxes, size) = (solution.fluxes().unwrap(), expected.largest().max(1.0));
                let spread = |values: &[f64]| {
                    points(&solution).iter().map(|&(_, i)| values[i]).collect::<Vec<_>>()
                };
                assert!(distance(solution.values(), &spread(expected.values())) < 1e-12 * size);
                assert!(
                    distance(&fluxes.at_nodes, &spread(&expected_fluxes.at_nodes)) < 1e-8 * size
                );
                assert_eq!(fluxes.at_interfaces.len(), stack.contacts.len());
                for (traces, expected) in
                    fluxes.at_interfaces.iter().zip(&expected_fluxes.at_interfaces)
                {
                    assert_eq!(traces.len(), solution.values().len() / (cells + 1));
                    for trace in traces {
                        assert!(distance(&trace.u, &expected[0].u) < 1e-8 * size);
                        assert!(distance(&trace.flux, &expected[0].flux) < 1e-8 * size);
                    }
                }
            }
        }
    }
    check(100, property as fn(Stack, u8));
}

/// Where an interface meets a side, the flux loses an order at the nearest nodes, so this takes means.
#[test]
fn fluxes_and_one_sided_values_converge() {
    fn property(stack: Stack) {
        let errors = grids(&stack).map(|cells| {
            let solution = stack.manufactured().problem().solve(&cells).unwrap();
            let (fluxes, normal) = (solution.fluxes().unwrap(), stack.normal);
            let mut errors = [vec![], vec![], vec![]];
            for ((point, _), flux) in points(&solution).into_iter().zip(fluxes.at_nodes) {
                errors[0].push(
                    flux - stack.waves[solution.problem.layer_at(point[normal])]
                        .flux(point, normal),
                );
            }
            for (traces, waves) in fluxes.at_interfaces.iter().zip(stack.waves.windows(2)) {
                for (trace, side) in traces.iter().flat_map(|trace| [(trace, 0), (trace, 1)]) {
                    errors[1].push(trace.u[side] - waves[side].u(trace.point));
                    errors[2].push(trace.flux[side] - waves[side].flux(trace.point, normal));
                }
            }
            errors.map(|errors| {
                errors.iter().map(|error| error.abs()).sum::<f64>() / errors.len() as f64
            })
        });
        let kinds = if stack.contacts.is_empty() { 1 } else { 3 };
        let orders: Vec<f64> =
            (0..kinds).map(|kind| order(errors.each_ref().map(|errors| errors[kind]))).collect();
        assert!(orders.iter().all(|&order| order > 1.6), "{orders:?}");
    }
    check(20, property as fn(Stack));
}

#[test]
fn piecewise_linear_u_is_exact_on_any_grid() {
    let exact = [
        Field::of_xyz(|x, y, z| 1.0 + x + y - z),
        Field::of_xyz(|x, y, z| 3.0 - 2.0 * x + 2.0 * y + z),
    ];
    let (direct, iterative) = (Field::from(1.0), Field::of_xyz(|_, _, _| 1.0));
    let pairs = |low: Field| [[low.clone(), 1e8.into()], [1e8.into(), low]];
    for betas in [direct, iterative].into_iter().flat_map(pairs) {
        let interface = Interface::at(0.3)
            .jump(Field::of_xyz(|x, y, z| 2.0 - 3.0 * x + y + 2.0 * z))
            .flux_jump(-2.0 * betas[1].at([0.0; 3]) - betas[0].at([0.0; 3]));
        for cells in [
            &[7][..],
            &[10],
            &[1, 1],
            &[1, 5],
            &[2, 1],
            &[10, 2],
            &[127, 200],
            &[1, 2, 2],
            &[2, 2, 1],
            &[20, 31, 9],
        ] {
            let [left, right] = betas.clone().map(Layer::new);
            let mut problem =
                Problem::new(&vec![[0.0, 1.0]; cells.len()], left).then(interface.clone(), right);
            problem.boundaries.fill(Boundary::dirichlet(0.0).by_layer(exact.clone()));
            let solution = problem.solve_to(cells, Scheme::Improved, Accuracy::RoundOff).unwrap();
            let error = crate::solver::Manufactured::new(problem, exact.clone())
                .unwrap()
                .error(&solution)
                .unwrap()
                .max;
            assert!(error < 1e-14, "{error} on {cells:?}");
            solution.fluxes().unwrap();
        }
    }
}

#[test]
fn bad_problems_are_refused() {
    let square = |layer| Problem::new(&[[0.0, 1.0]; 2], layer);
    for beta in [1.0.into(), Field::of_xyz(|_, y, _| 1.0 + y)] {
        let mut insulated = square(Layer::new(beta).source(1.0));
        insulated.boundaries.fill(Boundary::neumann(0.0));
        assert_eq!(insulated.solve(&[8]).unwrap_err(), SolveError::floating());
        assert!(
            insulated.clone().boundary(Face::Top, Boundary::robin(1.0, 0.0)).solve(&[8]).is_ok()
        );
        insulated.layers[0].sigma = 2.0.into();
        assert!(
            distance(
                insulated.solve_to(&[8], Scheme::Improved, Accuracy::RoundOff).unwrap().values(),
                &[-0.5; 81]
            ) < 1e-14
        );
    }
    let negative = square(Layer::new(Field::of_xyz(|_, y, _| 0.7 - y))).solve(&[8]).unwrap_err();
    assert!(negative.to_string().starts_with("β in layer 1 is -"), "{negative}");
    for beta in [1e-200.into(), Field::of_xyz(|_, _, _| 1e-200)] {
        assert_eq!(
            square(Layer::new(beta).source(1e200)).solve(&[8]).unwrap_err(),
            SolveError::Overflow
        );
    }
    assert!(matches!(
        square(Layer::new(1.0)).solve(&[10_000_000]),
        Err(SolveError::TooLarge { .. })
    ));
}
