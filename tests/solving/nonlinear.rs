//! Our solver, where coefficients depend on u.

use fastrand::Rng;
use jumpwise::formulas::{self, Case};
use jumpwise::problem::{
    Boundary, Face, Field, Interface, Layer, Manufactured, Problem, SolveError,
};
use jumpwise::solver::Scheme;
use jumpwise::study::{Outcome, Study, Verdict};

use super::family::Wall;
use crate::support::command::Folder;
use crate::support::{assert_close, largest, problems};

const FURNACE: &str = r#"
domain = { x = [0, 0.3] }
[[layer]]
beta = "0.9 (1 + 6e-4 u)"
[[layer]]
beta = "0.1 (1 + 1.5e-3 u)"
[[interface]]
at = 0.2
[boundary]
left = { value = 1400 }
right = { kind = "robin", h = "10 + 0.8 * 5.670374419e-8 (u^2 + 300^2) (u + 300)", ambient = 300 }
"#;

fn of_u(law: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Field {
    Field::of_u(move |u, _, _| law(u))
}

fn rod(layer: Layer) -> Problem {
    Problem::new(&[[0.0, 1.0]], layer)
}

fn stated(text: &str) -> Problem {
    formulas::problem(&Case::parse("case", text).unwrap().as_stated().unwrap()).unwrap()
}

#[test]
fn the_furnace_wall_has_the_values_of_kirchhoffs_transform() {
    let solution = stated(FURNACE).solve(&[4000]).unwrap();
    let fluxes = solution.fluxes().unwrap();
    fluxes.at_nodes.iter().for_each(|&flux| assert_close(flux, -1721.99938, 1e-7));
    fluxes.at_interfaces[0][0].u.iter().for_each(|&u| assert_close(u, 1184.45405, 1e-7));
    assert_close(solution.values()[4000], 396.65301, 1e-7);
    assert!(solution.iterations() <= 8, "{}", solution.iterations());

    let folder = Folder::new().with("wall.toml", FURNACE);
    let result =
        folder.jumpwise(&["solve", "wall.toml", "--n", "32", "--format", "json"]).exits(0).json();
    let error = (result["u"][32].as_f64().unwrap() - 396.65301).abs();
    assert!(error > 0.0 && error < 3.0 * result["error_estimate"].as_f64().unwrap(), "{result}");
}

#[test]
fn a_furnace_that_heats_up_settles_on_the_steady_wall() {
    let text =
        FURNACE.replace("[[layer]]", "[[layer]]\ncapacity = '1e6 (1 + u/1000)'\ninitial = 300");
    let problem = stated(&format!("{text}[time]\nend = 1e7"));
    let mut run = problem.evolve(&[60], 50, Scheme::Improved).unwrap();
    assert_eq!(run.solution_at(0.0).unwrap().values()[30], 300.0);
    let end = run.solution_at(1e7).unwrap();
    assert_close(end.values()[60], 396.65301, 1e-4);
    assert_close(end.fluxes().unwrap().at_nodes[0], -1721.99938, 1e-3);
}

/// The errors are those of an independent code, which takes β at the mean of a cell's U.
#[test]
fn sieverts_law_and_radiation_have_the_errors_of_another_code() {
    let (left, right) = (|x: f64| 2.0 + (3.0 * x).sin(), |x: f64| 3.0 + (2.0 * x).cos());
    let (soft, hard) = (|u: f64| 1.0 + u * u / 4.0, |u: f64| 5.0 * (-u / 3.0).exp());
    let first = Layer::new(of_u(soft)).source(move |x: f64| {
        0.5 * left(x) * (3.0 * (3.0 * x).cos()).powi(2) - 9.0 * soft(left(x)) * (3.0 * x).sin()
    });
    let second = Layer::new(of_u(hard)).source(move |x: f64| {
        -hard(right(x)) * ((2.0 * (2.0 * x).sin()).powi(2) / 3.0 + 4.0 * (2.0 * x).cos())
    });
    let (at, flux) = (1.0 / 3.0, |x: f64| -2.0 * hard(right(x)) * (2.0 * x).sin());
    let law = Interface::at(at)
        .law(of_u(|u| u / 2.0), 0.0)
        .jump(right(at) - left(at).powi(2) / 2.0)
        .flux_jump(flux(at) - 3.0 * soft(left(at)) * 1_f64.cos());
    let radiating =
        Boundary::robin(of_u(|u| u.powi(3) / 10.0), flux(1.0) + right(1.0).powi(4) / 10.0);
    let problem = rod(first).then(law, second).boundary(Face::Left, Boundary::dirichlet(2.0));
    let exact = [left.into(), right.into()];
    let manufactured = Manufactured::new(problem.boundary(Face::Right, radiating), exact).unwrap();
    for (n, error) in [(31, 2.19e-3), (61, 5.80e-4), (121, 1.49e-4), (241, 3.79e-5), (481, 9.53e-6)]
    {
        let solution = manufactured.problem().solve(&[n]).unwrap();
        assert_close(manufactured.error(&solution).unwrap().max, error, 0.05);
        assert!(solution.iterations() <= 8, "{}", solution.iterations());
    }
    Study::new().run(&manufactured).unwrap().assert_passes();
}

#[test]
fn a_plain_solver_gives_our_values() {
    let mut rng = Rng::with_seed(1);
    for wall in (0..30).map(|_| Wall::random(&mut rng, false)) {
        let (ours, plain) =
            (wall.manufactured().problem().solve(&[40]).unwrap(), wall.solve(40, 0, false));
        let difference = largest(ours.values().iter().zip(plain).map(|(a, b)| a - b));
        assert!(difference < 1e-9, "{difference:e} for {wall:?}");
    }
}

#[test]
fn steep_laws_and_thin_layers_follow_kirchhoffs_transform() {
    // ∫β du is linear in x, so u is known at the middle.
    for (beta, [left, right], middle) in [
        (of_u(f64::exp), [0.0, 8.0], (0.5 + 0.5 * 8_f64.exp()).ln()),
        (
            of_u(|u| u.powi(3)),
            [300.0, 3000.0],
            (0.5 * (300_f64.powi(4) + 3000_f64.powi(4))).powf(0.25),
        ),
        (of_u(|u| (20.0 * u).exp()), [1.0, 0.0], 1.0 - 2_f64.ln() / 20.0),
        (of_u(f64::sqrt), [1e-20, 1e-12], 1e-12 * 0.5_f64.powf(2.0 / 3.0)),
        (of_u(f64::recip), [1e20, 1e22], 1e21),
    ] {
        let layer = || Layer::new(beta.clone());
        let problem = (rod(layer()).then(Interface::at(0.7001), layer()))
            .then(Interface::at(0.7002), layer())
            .boundary(Face::Left, Boundary::dirichlet(left))
            .boundary(Face::Right, Boundary::dirichlet(right));
        assert_close(problem.solve(&[2000]).unwrap().values()[1000], middle, 1e-4);
    }
}

#[test]
fn recombination_is_found_twenty_decades_from_the_first_guess() {
    // Nearly level, u gives 1e19 = 2e-27 u².
    let face = |value| Boundary::robin(of_u(|u| 1e-27 * u), value);
    let problem =
        rod(Layer::new(1e3)).boundary(Face::Left, face(1e19)).boundary(Face::Right, face(0.0));
    assert_close(problem.solve(&[16]).unwrap().values()[8], 5e45_f64.sqrt(), 1e-6);
}

#[test]
fn a_reaction_that_saturates_keeps_to_its_positive_branch() {
    let layer = Layer::new(1.0).sigma(of_u(|u| 100.0 / (1e-3 + u)));
    let solution =
        rod(layer).boundary(Face::Left, Boundary::dirichlet(1.0)).solve(&[1000]).unwrap();
    assert!(solution.values().iter().all(|&u| u > -1e-12));
    // The first integral of u'' = 100 u / (0.001 + u).
    let flux = (200.0 * (1.0 - 1e-3 * 1001_f64.ln())).sqrt();
    assert_close(solution.fluxes().unwrap().at_nodes[0], -flux, 1e-4);
}

#[test]
fn fronts_into_an_empty_rod_keep_what_enters() {
    let empty = |beta: Field| Layer::new(beta).initial(0.0);
    let sieverts = Interface::at(0.43).law(of_u(|u| 2.0 * u), 0.0);
    let melting = of_u(|u| 1.0 + 20.0 * (-((u - 0.5) / 0.05).powi(2)).exp());
    for (problem, latent) in [
        (rod(empty(of_u(|u| 1e-4 + u.powi(3)))), 0.0),
        (rod(empty(0.01.into())).then(sieverts, empty(0.1.into())), 0.0),
        (rod(empty(100.0.into()).capacity(melting)), std::f64::consts::PI.sqrt()),
    ] {
        let problem = (problem.boundary(Face::Left, Boundary::neumann(3.0)))
            .boundary(Face::Right, Boundary::neumann(0.0))
            .during(0.0, 1.0);
        let end = problem.evolve(&[100], 200, Scheme::Improved).unwrap().solution_at(1.0).unwrap();
        let held: f64 = end.values().windows(2).map(|pair| (pair[0] + pair[1]) / 200.0).sum();
        assert_close(held + latent, 3.0, 0.03);
    }
}

#[test]
fn a_run_in_time_is_second_order() {
    let manufactured = Wall::random(&mut Rng::with_seed(3), true).manufactured();
    let end = |steps| {
        let mut run = manufactured.problem().evolve(&[12], steps, Scheme::Improved).unwrap();
        run.solution_at(1.0).unwrap().values().to_vec()
    };
    let [coarse, middle, fine] = [40, 80, 160].map(end);
    let gap = |one: &[f64], other: &[f64]| largest(one.iter().zip(other).map(|(a, b)| a - b));
    assert_close(gap(&coarse, &middle) / gap(&middle, &fine), 4.0, 0.1);
}

#[test]
fn a_failure_names_its_place_and_gives_no_result() {
    let refusal = |problem: Problem| problem.solve(&[64]).unwrap_err().to_string();
    // ∫β du is at most 1/2, and this source needs 1 in the middle.
    let softening = refusal(rod(Layer::new(of_u(|u| 1.0 - u)).source(-8.0)));
    assert!(
        softening.contains("β in layer 1 is -") && softening.contains("near x = 0."),
        "{softening}"
    );
    // u'' + 30 (1 + u²) = 0 has no solution with u = 0 at both ends.
    let runaway = refusal(rod(Layer::new(1.0).sigma(of_u(|u| -30.0 * u)).source(-30.0)));
    assert!(runaway.contains("finds no solution") && runaway.contains("near x = 0."), "{runaway}");
    let heated = Layer::new(of_u(|u| 1.0 - u)).source(-8.0).initial(0.0);
    assert!(refusal(rod(heated).during(0.0, 1.0)).contains("at t = 0."));
    let growing = Layer::new(of_u(|_| 1.0)).sigma(-500.0).initial(1.0);
    assert!(refusal(rod(growing).during(0.0, 1.0)).contains("take more steps"));
    let insulated = rod(Layer::new(of_u(f64::exp))).boundary(Face::Left, Boundary::neumann(1.0));
    assert!(refusal(insulated.boundary(Face::Right, Boundary::neumann(-1.0))).contains("singular"));
}

#[test]
fn what_our_solver_does_not_take_is_refused_and_never_solved_as_something_else() {
    let sides = "left = { value = 0 }\nright = { value = 1 }";
    let held = "bottom = { value = 0 }\ntop = { value = 0 }";
    for (domain, layer, faces, feature) in [
        ("", "beta = [[2, 1], [1, 2]]", held, "tensor"),
        ("", "beta = 1\nvelocity = [1, 0]", held, "velocity"),
        ("", "beta = '1 + u^2'", held, "depend on u"),
        ("", "beta = 1", "bottom = { kind = 'periodic' }", "periodic"),
        (
            ", within = 'x + y - 1.5'",
            "beta = 1",
            &format!("{held}\nrim = {{ value = 0 }}"),
            "not a box",
        ),
    ] {
        let text = format!(
            "domain = {{ x = [0, 1], y = [0, 1]{domain} }}\n[[layer]]\n{layer}\n[boundary]\n{sides}\n{faces}"
        );
        let error = stated(&text).solve(&[8]).unwrap_err();
        let said = error.to_string();
        assert!(matches!(error, SolveError::Unsupported(_)), "{said}");
        assert!(said.contains(feature) && said.contains("--solver") && said.contains("--results"));
    }
}

fn plain(wall: &Wall, defect: bool) -> Outcome {
    let (study, manufactured) = (Study::new().without_diagnosis(), wall.manufactured());
    match wall.in_time {
        true => study.run_solver_in_time(&manufactured, |n, steps| wall.solve(n, steps, defect)),
        false => study.run_solver(&manufactured, |n| wall.solve(n, 0, defect)),
    }
    .unwrap()
}

#[test]
#[ignore = "measures rates"]
fn nonlinear_rates() {
    let (mut rng, count) = (Rng::with_seed(11), problems(5));
    let (mut passed, mut missed, mut steps) = (0, 0, Vec::new());
    for index in 0..count {
        let wall = Wall::random(&mut rng, index % 3 == 2);
        let manufactured = wall.manufactured();
        match Study::new().without_diagnosis().run(&manufactured) {
            Ok(outcome) if outcome.verdict() == Verdict::Pass => passed += 1,
            Ok(outcome) => {
                println!("{index}: {}", outcome.reason());
                assert_ne!(outcome.verdict(), Verdict::Fail, "{wall:?}\n{outcome}");
            }
            Err(error) => println!("{index}: {error}"),
        }
        let steady = manufactured.problem().span().is_none();
        steps.extend(steady.then(|| {
            manufactured.problem().solve(&[256]).map_or(usize::MAX, |it| it.iterations())
        }));
        if plain(&wall, true).verdict().passes() {
            println!("{index}: passes with β from one node");
            missed += 1;
        }
    }
    steps.sort_unstable();
    let (median, most) = (steps[steps.len() / 2], steps[steps.len() - 1]);
    println!(
        "of {count}: {passed} pass, {missed} pass with β from one node; steps: median {median}, most {most}"
    );
    assert!(passed * 50 >= count * 49 && missed * 200 <= count && median <= 8);
}

#[test]
fn beta_from_one_node_is_first_order() {
    let wall = Wall::random(&mut Rng::with_seed(2), false);
    plain(&wall, false).assert_passes();
    let outcome = plain(&wall, true);
    assert_eq!(outcome.verdict(), Verdict::Fail);
    assert_close(outcome.order().unwrap().estimate, 1.0, 0.2);
}
