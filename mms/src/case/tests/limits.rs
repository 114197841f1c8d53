//! Formulas that read 0/0. The expected values come from their Taylor series.

use crate::Kernel;
use crate::derive::tests::{by_each, refusal, results};

fn one_layer(domain: &str, u: &str) -> String {
    format!("domain = {{ {domain} }}\n[[layer]]\nu = '{u}'\nbeta = 1")
}

const LINE: &str = "x = [-1, 1]";
const SQUARE: &str = "x = [-1, 1], y = [-1, 1]";

#[test]
fn a_removable_zero_over_zero_gets_its_limit() {
    for (domain, u, [x, y], expected) in [
        (LINE, "sin(x)/x", [0.0, 0.0], [1.0, -1.0 / 3.0]),
        (LINE, "(x - 0.2)^3/(x - 0.2)", [0.2, 0.0], [0.0, 2.0]),
        (LINE, "(exp(x - 0.3) - 1)/(x - 0.3)", [0.3, 0.0], [1.0, 1.0 / 3.0]),
        ("x = [0, 1]", "(1 - cos(x))/x^2", [0.0, 0.0], [0.5, -1.0 / 12.0]),
        (SQUARE, "r(0, 0)^3", [0.0, 0.0], [0.0, 0.0]),
        (SQUARE, "cos(r(0.25, 0))", [0.25, 0.0], [1.0, -2.0]),
        (SQUARE, "r(0, 0)^3 sin(3 theta(0, 0))", [0.0, 0.0], [0.0, 0.0]),
        (SQUARE, "r(0, 0) cos(theta(0, 0))", [0.0, 0.0], [0.0, 0.0]),
        (SQUARE, "1 + r(0.1, 0.2)^2 cos(2 theta(0.1, 0.2))", [0.1, 0.2], [1.0, 0.0]),
        (SQUARE, "y^2 sin(x)/x", [0.0, 0.6], [0.36, 2.0 - 0.12]),
    ] {
        for model in by_each(&one_layer(domain, u)) {
            let layer = &model.layers[0];
            let formulas = [&layer.exact.as_ref().unwrap().u, &layer.f];
            // Beside the place, rounding would spoil the formula itself.
            for offset in [0.0, 1e-15, 1e-9] {
                for (formula, expected) in formulas.into_iter().zip(expected) {
                    let mut found = [0.0];
                    Kernel::new(formula).fill([&[x + offset], &[y], &[0.0]], &mut found);
                    assert!(
                        (found[0] - expected).abs() < 1e-6,
                        "{u} at {offset:e}: {found:?}, not {expected}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_place_with_no_limit_is_refused() {
    for (domain, u) in [
        (LINE, "sin(x)/x^2"),
        (LINE, "x^2 + 1e-9/x"),
        (LINE, "x sqrt(x^2)"),
        (LINE, "sin(x) + 1e-5 sqrt(x^2)"),
        (LINE, "x^2 log(x^2)"),
        (LINE, "x^4 sin(1/x)"),
        (SQUARE, "x y/(x^2 + y^2)"),
        (SQUARE, "r(0, 0)"),
        (SQUARE, "x^6 y^3/(x^4 + y^2)^3"),
        (SQUARE, "r(0, 0)^2 sin(5 theta(0, 0))"),
        (SQUARE, "r(0, 0)^2 log(r(0, 0))"),
    ] {
        for result in results(&one_layer(domain, u)) {
            let error = result.map(drop).expect_err(u).to_string();
            assert!(error.contains("at x = 0"), "{u}: {error}");
        }
    }
}

#[test]
fn a_face_through_the_place_takes_the_limit() {
    let faces = "boundary.left = { kind = 'robin', h = 3 }";
    for model in by_each(&format!("{faces}\n{}", one_layer("x = [0, 1]", "(exp(x) - 1)/x"))) {
        let value = model.boundaries[0].values[0].constant().unwrap();
        assert!((value - (3.0 - 0.5)).abs() < 1e-9, "{value}");
    }
}

fn from_zero(domain: &str, [left, right]: [&str; 2], at: f64) -> String {
    let layers = format!("layer = [{{ u = '{left}', beta = 10 }}, {{ u = '{right}', beta = 1 }}]");
    format!("domain.x = {domain}\ntime.end = 1\n{layers}\n[[interface]]\nat = {at}\n")
}

#[test]
fn a_step_at_the_start_is_given_no_limit() {
    let text = from_zero("[-4, 4]", ["erf(x/(2 sqrt(10t)))/sqrt(10)", "erf(x/(2 sqrt(t)))"], 0.0);
    for model in by_each(&text) {
        assert!(
            model.warnings[0]
                .starts_with("u in layer 1 starts as a step, with no limit at x = 0, t = 0")
        );
        // The flux on each side is 1/√(πt).
        for t in [1e-12, 1e-6, 1e-4, 0.5_f64] {
            let flux = 1.0 / (std::f64::consts::PI * t).sqrt();
            for layer in &model.layers {
                let found = layer.exact.as_ref().unwrap().flux[0].value_at_time([0.0; 3], t);
                assert!((found / flux - 1.0).abs() < 1e-14, "{found} at {t}");
            }
            assert!(model.interfaces[0].flux_jump.value_at_time([0.0; 3], t).abs() < 1e-14 * flux);
        }
        assert_eq!(model.layers[1].initial.as_ref().unwrap().value_at([1e-6; 3]), 1.0);
    }
    for (stated, count) in [("0", 0), ("1e-3", 1)] {
        for model in by_each(&format!("{text}flux_jump = {stated}")) {
            assert_eq!(model.contradictions.len(), count);
        }
    }
}

#[test]
fn a_spike_or_a_pole_at_the_start_is_refused() {
    for u in ["exp(-(x - 0.3)^2/t)/sqrt(t)", "exp(-x^2/t)/sqrt(t)", "x/t"] {
        let message = refusal(&from_zero("[0, 1]", [u, "x"], 0.5));
        assert!(
            message.starts_with("u in layer 1 divides by zero") && message.ends_with("t = 0"),
            "{message}"
        );
    }
}

#[test]
fn a_limit_at_the_start_stands_in_at_the_start_alone() {
    for model in by_each(&from_zero("[0.1, 2]", ["erfc(x/(2 sqrt(t)))"; 2], 0.2)) {
        assert!(model.warnings.is_empty() && model.time == Some([0.0, 1.0]));
        for (layer, x, beta) in [(0, 0.1_f64, 10.0), (1, 0.2, 1.0)] {
            let (layer, point) = (&model.layers[layer], [x, 0.0, 0.0]);
            assert_eq!(layer.initial.as_ref().unwrap().value_at(point), 0.0);
            assert!(layer.f.value_at(point).abs() < 1e-20);
            for t in [1e-4, 5e-4, 1e-3, 0.1_f64] {
                // u_t = u_xx, so f = (β − 1) u_t.
                let rate = x * (-x * x / (4.0 * t)).exp()
                    / (4.0 * std::f64::consts::PI * t.powi(3)).sqrt();
                let found = layer.f.value_at_time(point, t);
                assert!((found - (beta - 1.0) * rate).abs() <= 1e-12 * rate, "{found} at {t}");
            }
        }
    }
}
