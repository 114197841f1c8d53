//! What the 1D scheme guarantees, on random problems.

use std::f64::consts::PI;

use jumpwise::solver::{
    Axis, Boundary, Face, Field, Geometry, Interface, Layer, Manufactured, Problem, SolveError,
};
use jumpwise::study::Study;

use crate::support::plain_solver::{self, Defect};
use crate::support::random::{Contact, Shape, Simple, Slab, Stack};
use crate::support::{assert_close, check, largest};

fn error(manufactured: &Manufactured, n: usize) -> f64 {
    manufactured.error(&manufactured.problem().solve(&[n]).unwrap()).unwrap().max
}

/// From one cell up, so that layers are often thinner than a cell and interfaces lie in end cells.
fn cells(draw: u8) -> usize {
    1 + usize::from(draw) % 60
}

fn mild(stack: Stack) -> Stack {
    stack.with_slabs(|_, slab| Slab { scale: slab.scale.cbrt(), ..slab })
}

#[test]
fn agrees_with_the_papers_matrix_form() {
    fn property(Simple(stack): Simple, draw: u8) -> bool {
        let n = cells(draw) + 1;
        let (ours, plain) = (
            stack.manufactured().problem().solve(&[n]).unwrap(),
            plain_solver::solve(&stack, n, Defect::None),
        );
        largest(ours.values().iter().zip(&plain).map(|(a, b)| a - b))
            < 1e-8 * largest(plain.iter().copied())
    }
    check(300, property as fn(Simple, u8) -> bool);
}

#[test]
fn piecewise_linear_u_is_exact_with_its_fluxes_and_traces() {
    fn property(stack: Stack, draw: u8) -> bool {
        let stack = mild(stack).with_slabs(|_, slab| Slab {
            u: Shape::line(slab.u(0.0), slab.u(1.0)),
            bend: 0.0,
            ..slab
        });
        let manufactured = stack.manufactured();
        let solution = manufactured.problem().solve(&[cells(draw)]).unwrap();
        let fluxes = solution.fluxes().unwrap();
        let slab_at =
            |x: f64| stack.slabs[stack.contacts.partition_point(|contact| contact.at < x)];
        let at_nodes = solution
            .nodes(Axis::X)
            .into_iter()
            .zip(&fluxes.at_nodes)
            .map(|(x, flux)| flux - slab_at(x).flux(x));
        let at_interfaces =
            fluxes.at_interfaces.iter().zip(stack.slabs.windows(2)).flat_map(|(traces, slabs)| {
                let (trace, x) = (traces[0], traces[0].point[0]);
                [0, 1].map(|side| {
                    (trace.u[side] - slabs[side].u(x)).abs()
                        + (trace.flux[side] - slabs[side].flux(x)).abs()
                })
            });
        fluxes.at_interfaces.len() == stack.contacts.len()
            && largest(
                at_nodes.chain(at_interfaces).chain([manufactured.error(&solution).unwrap().max]),
            ) < 1e-10
    }
    check(500, property as fn(Stack, u8) -> bool);
}

/// The stack's operator, with other data.
fn with_data(
    stack: &Stack,
    f: impl Fn(usize) -> Field,
    flux_jump: f64,
    values: [f64; 2],
) -> Problem {
    let layer = |index: usize| {
        let slab = stack.slabs[index];
        Layer::new(move |x| slab.beta(x)).sigma(slab.sigma).source(f(index))
    };
    let end = |side: usize| {
        stack.ends[side]
            .map_or(Boundary::dirichlet(values[side]), |h| Boundary::robin(h, h * values[side]))
    };
    let start = Problem::new(&[[0.0, 1.0]], layer(0))
        .boundary(Face::Left, end(0))
        .boundary(Face::Right, end(1));
    stack.contacts.iter().enumerate().fold(start, |problem, (index, contact)| {
        let interface =
            Interface::at(contact.at).partition(contact.partition).resistance(contact.resistance);
        problem.then(interface.flux_jump(flux_jump), layer(index + 1))
    })
}

#[test]
fn the_end_fluxes_balance_the_sources() {
    fn property(stack: Stack, draw: u8) -> bool {
        // Robin ends give the fluxes from the end values alone, and constant sources integrate exactly.
        let stack = Stack { ends: [Some(2.0), Some(0.5)], ..mild(stack) }
            .with_slabs(|_, slab| Slab { sigma: 0.0, ..slab });
        let solution = with_data(&stack, |index| (1.0 + index as f64).into(), 0.7, [0.0; 2])
            .solve(&[cells(draw)])
            .unwrap();
        let edges: Vec<f64> = [0.0]
            .into_iter()
            .chain(stack.contacts.iter().map(|contact| contact.at))
            .chain([1.0])
            .collect();
        let sources = edges
            .windows(2)
            .zip(1..)
            .map(|(edge, f)| f64::from(f) * (edge[1] - edge[0]))
            .sum::<f64>()
            + 0.7 * stack.contacts.len() as f64;
        let (u, fluxes) = (solution.values(), solution.fluxes().unwrap().at_nodes);
        let last = u.len() - 1;
        largest([-0.5 * u[last] - 2.0 * u[0] - sources, fluxes[last] - fluxes[0] - sources]) < 1e-11
    }
    check(300, property as fn(Stack, u8) -> bool);
}

#[test]
fn the_maximum_principle_holds() {
    fn property(mut stack: Stack, draw: u8) -> bool {
        let solve = |stack: &Stack, f: f64, values| {
            with_data(stack, |_| f.into(), 0.0, values).solve(&[cells(draw)]).unwrap()
        };
        let heated = solve(&stack, -1.0, [0.0; 2]).values().iter().all(|&u| u >= 0.0);
        stack.contacts.iter_mut().for_each(|contact| contact.partition = 1.0);
        heated
            && solve(&stack, 0.0, [0.3, 1.0])
                .values()
                .iter()
                .all(|u| (0.0..=1.0 + 1e-14).contains(u))
    }
    check(300, property as fn(Stack, u8) -> bool);
}

#[test]
fn a_mirrored_problem_has_the_mirrored_solution() {
    fn property(stack: Stack, draw: u8) -> bool {
        // A prime count keeps the nodes off the interfaces, where left and right are not alike.
        let (stack, n) = (mild(stack), [11, 13, 37, 101][usize::from(draw) % 4]);
        let layer = |slab: Slab| {
            Layer::new(move |x: f64| slab.beta(-x))
                .sigma(slab.sigma)
                .source(move |x: f64| slab.f(-x))
        };
        let mut mirrored = Problem::new(&[[-1.0, 0.0]], layer(stack.slabs[stack.contacts.len()]));
        for (index, &Contact { at, partition, resistance }) in
            stack.contacts.iter().enumerate().rev()
        {
            // The law solved for u⁻, with the flux on the other side and of the other sign.
            let [jump, flux_jump] = stack.jumps(index);
            let interface =
                Interface::at(-at).partition(1.0 / partition).resistance(resistance / partition);
            mirrored = mirrored.then(
                interface.jump((resistance * flux_jump - jump) / partition).flux_jump(flux_jump),
                layer(stack.slabs[index]),
            );
        }
        for (side, face) in [Face::Right, Face::Left].into_iter().enumerate() {
            let value = stack.end_value(side);
            mirrored = mirrored.boundary(
                face,
                stack.ends[side].map_or(Boundary::dirichlet(value), |h| Boundary::robin(h, value)),
            );
        }
        let (original, mirrored) =
            (stack.manufactured().problem().solve(&[n]).unwrap(), mirrored.solve(&[n]).unwrap());
        largest(original.values().iter().zip(mirrored.values().iter().rev()).map(|(a, b)| a - b))
            < 1e-10
    }
    check(300, property as fn(Stack, u8) -> bool);
}

#[test]
fn an_interface_between_identical_layers_keeps_second_order() {
    fn property(Simple(stack): Simple) -> bool {
        let first = stack.slabs[0];
        Study::new().run(&stack.with_slabs(|_, _| first).manufactured()).unwrap().verdict().passes()
    }
    check(30, property as fn(Simple) -> bool);
}

#[test]
fn shells_keep_second_order() {
    fn property(Simple(stack): Simple, spherical: bool, robin: bool) -> bool {
        let geometry = if spherical { Geometry::Spherical } else { Geometry::Cylindrical };
        let stack = Stack { ends: [robin.then_some(1.0), robin.then_some(0.0)], ..stack };
        Study::new().run(&stack.on_shell(geometry, 0.25)).unwrap().verdict().passes()
    }
    check(30, property as fn(Simple, bool, bool) -> bool);
}

#[test]
fn the_axis_keeps_second_order() {
    let even = |index, slab| {
        if index == 0 {
            Slab { u: Shape::Sine { k: 4.0, shift: PI / 2.0 }, bend: 1.0, sigma: 2.0, ..slab }
        } else {
            slab
        }
    };
    for geometry in [Geometry::Cylindrical, Geometry::Spherical] {
        Study::new()
            .run(&Stack::example(0.43).with_slabs(even).on_shell(geometry, 0.0))
            .unwrap()
            .assert_passes();
    }
}

#[test]
fn a_node_on_the_interface_is_in_the_left_layer() {
    // 3 * 0.1 is above 0.3, where the left layer's formulas are undefined.
    let left = |x: f64| 0.0 * (0.3 - x).sqrt();
    let problem = Problem::new(&[[0.0, 1.0]], Layer::new(1.0).source(left))
        .then(Interface::at(0.3).jump(1.0), Layer::new(1.0))
        .boundary(Face::Right, Boundary::dirichlet(1.0));
    let solution = problem.solve(&[10]).unwrap();
    assert!(largest([solution.values()[3], solution.values()[4] - 1.0]) < 1e-15);
    assert_eq!(solution.nodes(Axis::X)[3], 0.3);
}

#[test]
fn a_layer_thinner_than_a_cell_keeps_its_resistance_and_its_source() {
    // An insulated left end sends all of the film's heat, 1, through the right layer.
    let problem = Problem::new(&[[0.0, 1.0]], Layer::new(1.0))
        .then(Interface::at(0.52), Layer::new(1e-6).source(-1e6))
        .then(Interface::at(0.520_001), Layer::new(2.0))
        .boundary(Face::Left, Boundary::neumann(0.0));
    assert_close(problem.solve(&[10]).unwrap().values()[0], 0.479_999 / 2.0 + 0.5, 1e-9);
}

#[test]
fn fluxes_survive_a_contrast_that_hides_the_gradient() {
    let problem = Problem::new(&[[0.0, 1e-6]], Layer::new(1e3))
        .then(Interface::at(4e-7), Layer::new(1e-11))
        .boundary(Face::Left, Boundary::dirichlet(300.0))
        .boundary(Face::Right, Boundary::dirichlet(301.0));
    for flux in problem.solve(&[1000]).unwrap().fluxes().unwrap().at_nodes {
        assert_close(flux, 1.0 / (4e-7 / 1e3 + 6e-7 / 1e-11), 1e-11);
    }
}

#[test]
fn fine_grids_have_no_round_off_floor() {
    for sigma in [0.0, 3.0] {
        let left = Layer::new(|x: f64| 1.0 + x * x).source(move |x: f64| {
            10.0 * x * (5.0 * x).cos() - (25.0 * (1.0 + x * x) + sigma) * (5.0 * x).sin()
        });
        let right = Layer::new(|x: f64| (2.0 + x).ln()).source(move |x: f64| {
            -3.0 * (3.0 * x).sin() / (2.0 + x) - (9.0 * (2.0 + x).ln() + sigma) * (3.0 * x).cos()
        });
        let interface = Interface::at(1.0 / 3.0)
            .jump(1f64.cos() - (5f64 / 3.0).sin())
            .flux_jump(-3.0 * (7f64 / 3.0).ln() * 1f64.sin() - 50.0 / 9.0 * (5f64 / 3.0).cos());
        let problem = Problem::new(&[[0.0, 1.0]], left.sigma(sigma))
            .then(interface, right.sigma(sigma))
            .boundary(Face::Right, Boundary::dirichlet(3f64.cos()));
        let example = Manufactured::new(
            problem,
            [(|x: f64| (5.0 * x).sin()).into(), (|x: f64| (3.0 * x).cos()).into()],
        )
        .unwrap();
        for (power, bound) in [(20, 2e-12), (22, 2e-13), (24, 1e-13)] {
            let error = error(&example, 1 << power);
            assert!(error <= bound, "σ = {sigma}, N = 2^{power}: {error:e}");
        }
    }
}

#[test]
fn results_do_not_depend_on_the_number_of_threads() {
    let manufactured = Stack::example(0.37).manufactured();
    let [one, three] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let solution = manufactured.problem().solve(&[200_003]).unwrap();
            (manufactured.error(&solution).unwrap(), solution.values().to_vec())
        })
    });
    assert!(one == three);
}

#[test]
fn negative_sigma_is_solved_where_plain_elimination_breaks_down() {
    // With σ = −2/h², the first pivot is 0 and the rows say U_{i+1} = −U_{i−1}.
    let problem = Problem::new(&[[0.0, 5.0]], Layer::new(1.0).sigma(-2.0))
        .boundary(Face::Left, Boundary::dirichlet(1.0))
        .boundary(Face::Right, Boundary::dirichlet(2.0));
    let solution = problem.solve(&[5]).unwrap();
    assert!(
        largest(solution.values().iter().zip([1.0, 2.0, -1.0, -2.0, 1.0, 2.0]).map(|(a, b)| a - b))
            < 1e-14
    );

    for sigma in [-3.0, -200.0, -5000.0] {
        Study::new()
            .run(&Stack::example(0.41).with_slabs(|_, slab| Slab { sigma, ..slab }).manufactured())
            .unwrap()
            .assert_passes();
    }
}

#[test]
fn singular_problems_say_why() {
    let unit = |layer| Problem::new(&[[0.0, 1.0]], layer);
    let insulated = unit(Layer::new(1.0)).boundary(Face::Right, Boundary::neumann(0.0));
    for (problem, cause) in [
        (insulated.clone().boundary(Face::Left, Boundary::neumann(0.0)), "any constant"),
        (insulated.geometry(Geometry::Spherical), "any constant"),
        (unit(Layer::new(1.0).sigma(-PI * PI).source(1.0)), "resonance"),
        (unit(Layer::new(1.0).sigma(-36.0 * PI * PI)), "resonance"),
    ] {
        assert!(
            matches!(problem.solve(&[50]), Err(SolveError::Singular(why)) if why.contains(cause)),
            "{problem:?}"
        );
    }
    assert!(unit(Layer::new(1.0).sigma(-9.869).source(1.0)).solve(&[50]).is_ok());
}

#[test]
fn bad_problems_are_refused_with_the_cause() {
    let unit = |layer| Problem::new(&[[0.0, 1.0]], layer);
    let cut = |interface| unit(Layer::new(1.0)).then(interface, Layer::new(1.0));
    for (problem, cells, cause) in [
        (unit(Layer::new(|x: f64| 0.5 - x)), 4, "β in layer 1 is -0.125 at x = 0.625"),
        (
            unit(Layer::new(1.0).source(|x: f64| 1.0 / (x - 0.5))),
            4,
            "f in layer 1 is inf at x = 0.5",
        ),
        (cut(Interface::at(1.0)), 4, "strictly between 0 and 1"),
        (cut(Interface::at(f64::NAN)), 4, "interface 1 is at NaN"),
        (cut(Interface::at(0.5).partition(0.0)), 4, "partition"),
        (cut(Interface::at(0.5).resistance(-1.0)), 4, "resistance"),
        (cut(Interface::at(0.5).jump(f64::NAN)), 4, "the jump at interface 1"),
        (
            unit(Layer::new(1.0)).boundary(Face::Left, Boundary::robin(-1.0, 0.0)),
            4,
            "h on the left boundary",
        ),
        (unit(Layer::new(1.0)), 0, "at least one cell"),
        (unit(Layer::new(1.0)), usize::MAX, "memory"),
        (unit(Layer::new(1e-300).source(1e300)), 4, "overflows"),
        (Problem::new(&[[1.0, 0.0]], Layer::new(1.0)), 4, "from low to high"),
        (Problem::new(&[[1e15, 1e15 + 1.0]], Layer::new(1.0)), 100, "cannot tell"),
    ] {
        let message = problem.solve(&[cells]).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
