//! The whole equation, on problems that were worked out by hand.

use super::{by_each, refusal};
use crate::{Expr, Kernel};

const SQUARE: &str = "domain = { x = [-1, 1], y = [-1, 1] }";

#[track_caller]
fn assert_at(formula: &Expr, [x, y]: [f64; 2], expected: f64) {
    let found = formula.value_at([x, y, 0.0]);
    assert!(
        (found - expected).abs() < 1e-13 * (1.0 + expected.abs()),
        "{formula} is {found}, not {expected}"
    );
}

#[test]
fn a_tilted_plane_has_a_unit_normal() {
    let layers = "layer = [{ u = 'x', beta = 1 }, { u = 'y', beta = 50 }]";
    for plane in ["x - y/2 - 0.11", "0.4x - 0.2y - 0.044", "(2x - y)/7 - 0.03"] {
        for model in
            by_each(&format!("{SQUARE}\n{layers}\ninterface = [{{ level_set = '{plane}' }}]"))
        {
            let (law, root) = (&model.interfaces[0], 5_f64.sqrt());
            assert_at(&law.level_set.as_ref().unwrap().normal[0], [0.0; 2], 2.0 / root);
            assert_at(&law.level_set.as_ref().unwrap().normal[1], [0.0; 2], -1.0 / root);
            assert_at(&law.flux_jump, [0.0; 2], -52.0 / root);
        }
    }
}

#[test]
fn coefficients_take_the_exact_u_and_keep_their_symbol() {
    let text = "boundary.right = { kind = 'robin', h = 'u^3' }
        interface = [{ at = 0.5, partition = 'u/2', resistance = 'u' }]
        layer = [{ u = '1 + 2x', beta = 'u^2', sigma = 'u' }, { u = '3x', beta = 'u' }]";
    for model in by_each(text) {
        // (2u²)′ − u² with u = 1.5, and (3u)′.
        assert_at(&model.layers[0].f, [0.25, 0.0], 12.0 - 2.25);
        assert_at(&model.layers[1].f, [0.75, 0.0], 9.0);
        // On the interface u = 2 | 1.5, and the flux is 8 | 4.5.
        assert_at(&model.interfaces[0].jump, [0.0; 2], 1.5 - 2.0 - 16.0);
        assert_at(&model.interfaces[0].flux_jump, [0.0; 2], -3.5);
        assert_at(&model.boundaries[1].values[0], [0.0; 2], 9.0 + 81.0);

        let (beta, mut values) = (&model.layers[0].beta, [[0.0; 2]; 2]);
        for (formula, values) in [beta, &beta.derivative_by_u()].into_iter().zip(&mut values) {
            Kernel::new(formula).fill_with_u([&[0.0]; 3], 0.0, &[3.0, -5.0], values);
        }
        assert_eq!(values, [[9.0, 25.0], [6.0, -10.0]]);
    }
}

#[test]
fn a_kink_in_u_takes_the_branch_that_u_does() {
    let rod = |u: &str| format!("[[layer]]\nu = '{u}'\nbeta = '1 + abs(u)'");
    for model in by_each(&rod("-x")) {
        assert_at(&model.layers[0].f, [0.0; 2], -1.0);
        assert_eq!(model.layers[0].beta.value_with_u([0.0; 3], 0.0, 2.0), 3.0);
    }
    assert_eq!(refusal(&rod("x - 0.5")), "β is not smooth: `abs(u)` breaks within the layer");
}

#[test]
fn a_tensor_turns_the_flux_and_a_velocity_carries_u() {
    let layer = "[[layer]]\nu = 'x^2 y'\nbeta = [[2, '1/2'], ['1/2', 1]]\nvelocity = ['x', 3]";
    for (conservative, spread) in [(false, 0.0), (true, 0.75)] {
        let head = format!("{SQUARE}\nboundary.bottom.kind = 'neumann'");
        for model in by_each(&format!("{head}\n{layer}\nconservative = {conservative}")) {
            // 4y + 2x − 2x²y − 3x², and u div w = x²y.
            assert_at(&model.layers[0].f, [1.0, 0.75], 3.0 + 2.0 - 1.5 - 3.0 - spread);
            assert_at(&model.boundaries[2].values[0], [0.5, 0.0], 0.5 - 0.25);
        }
    }
}

#[test]
fn a_flow_may_not_come_out_of_the_axis() {
    let ball = |w: &str| {
        format!(
            "geometry = 'spherical'\n[[layer]]\nu = '2 + r^2'\nbeta = 1\nvelocity = ['{w}']\nconservative = true"
        )
    };
    for model in by_each(&ball("r")) {
        // 6 − (r³ u)′/r² = −5r².
        assert_at(model.layers[0].f_on_axis.as_ref().unwrap(), [0.0; 2], 0.0);
        assert_at(&model.layers[0].f, [0.5, 0.0], -1.25);
    }
    assert!(refusal(&ball("1 + r")).contains("the velocity at r = 0 is 1"));
}

#[test]
fn a_coefficient_that_leaves_its_range_along_u_is_refused_with_a_point() {
    let two = "layer = [{ u = '-x', beta = 1 }, { u = 'x', beta = 1 }]";
    for (text, message) in [
        ("[[layer]]\nu = '2x'\nbeta = '1 - u'", "β, along u, is negative at x = 1"),
        (
            "[[layer]]\nu = 'x'\nbeta = '1 + log(u)^2'",
            "β, along u, takes the logarithm of zero at x = 0",
        ),
        ("[[layer]]\nu = 'x'\nbeta = 1\nsigma = 'sin(u)/u'", "σ, along u, reads 0/0"),
        (
            "[[layer]]\nu = 'x y'\nbeta = [[1, '2u'], ['2u', 1]]",
            "β is not positive definite at x = 1, y = 1",
        ),
        (
            "[[layer]]\nu = 'z'\nbeta = [[3, 2, 2], [2, 3, -2], [2, -2, 3]]",
            "β is not positive definite",
        ),
        (
            &format!("{two}\ninterface = [{{ at = 0.5, partition = 'u' }}]"),
            "the partition at interface 1, along u, is negative at x = 0.5",
        ),
        (
            &format!(
                "{two}\ninterface = [{{ at = 0.5 }}]\nboundary.left = {{ kind = 'robin', h = 'u - 1' }}"
            ),
            "the left boundary's h, along u, is negative at x = 0",
        ),
    ] {
        assert_eq!(refusal(text), message);
    }
}

#[test]
fn u_and_its_flux_must_be_periodic() {
    let strip = |u: &str, beta: &str| {
        format!("boundary.bottom.kind = 'periodic'\n[[layer]]\nu = '{u}'\nbeta = '{beta}'")
    };
    by_each(&strip("exp(x) sin(2 pi y) + cos(6 pi y)", "2 + sin(2 pi y)"));
    assert_eq!(
        refusal(&strip("x sin(pi y/2)", "1")),
        "u is not periodic: at x = 1, it is 0 on the bottom face and 1 on the top"
    );
    for (u, beta) in [("sin(pi y)", "1"), ("sin(2 pi y)", "1 + y")] {
        assert!(refusal(&strip(u, beta)).starts_with("the flux of u is not periodic"));
    }
    assert!(refusal(&strip("y exp(-1e12 (x - 0.321)^2)", "1")).contains("at x = 0.321"));

    // u jumps where the wave meets the faces, and across flat layers it may be periodic too.
    let layers = "layer = [{ u = 'cos(2 pi x)', beta = 1 }, { u = 'y', beta = 3 }]";
    let wave = "interface = [{ level_set = 'y - 1/2 - sin(2 pi x)/9' }]";
    by_each(&format!("boundary.left.kind = 'periodic'\n{layers}\n{wave}"));
    let ring = |u: &str| {
        let layers = format!("layer = [{{ u = 'x', beta = 2 }}, {{ u = '{u}', beta = 1 }}]");
        format!("boundary.left.kind = 'periodic'\n{layers}\ninterface = [{{ at = 0.5 }}]")
    };
    by_each(&ring("2x - 2"));
    assert!(refusal(&ring("x - 1")).ends_with("it is 2 on the left face and 1 on the right"));
}

#[test]
fn the_rim_has_an_outward_normal_on_every_side() {
    let domain = |within: &str, u: &str| {
        let domain = format!("domain = {{ x = [-1, 1], y = [-1, 1], within = '{within}' }}");
        format!(
            "{domain}\nboundary.rim = {{ kind = 'robin', h = 2 }}\n[[layer]]\nu = '{u}'\nbeta = 3"
        )
    };
    // u has no value at the centre or in the corners, which are outside the annulus.
    for model in by_each(&domain("max(r - 1, 1/2 - r)", "log(r) + 0 sqrt(1.1 - r)")) {
        let value = &model.boundaries[4].values[0];
        assert_at(&model.within.as_ref().unwrap().normal[1], [0.3, 0.4], -0.8);
        assert_at(value, [0.6, 0.8], 3.0);
        assert_at(value, [0.3, 0.4], -6.0 + 2.0 * 0.5_f64.ln());
    }
    for model in by_each(&domain("min(x, y)", "x + 5y")) {
        assert_at(&model.boundaries[4].values[0], [0.0, 0.5], 3.0 + 5.0);
        assert_at(&model.boundaries[4].values[0], [0.5, 0.0], 15.0 + 1.0);
    }
    let corner =
        domain("min(x, y)", "x + 5y").replace("h = 2", "h = 2, value = '3n_x + 15n_y + 2x + 10y'");
    assert!(by_each(&corner).iter().all(|model| model.contradictions.is_empty()));
    // A sector, at whose apex r has no gradient.
    by_each(&domain("max(r - 1, -x, -y)", "x y"));
    assert!(refusal(&domain("r - 1", "log(r)")).contains("logarithm of zero"));
}
