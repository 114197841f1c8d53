//! Cases beyond a linear scalar equation in a box: what they mean, and that they are written back.

use super::{case, stated};
use crate::case::model_to_toml;
use crate::model::{BoundaryKind, Model};
use crate::{Case, Changes, Deriver, Flags};

const FULL: &str = r#"
domain = { x = [-1, 1], y = [-1, 1], within = "0.5 - r" }

[parameters]
k = "k0 (1 + u^2)"
k0 = 3
rho = "x^4 + y^4"

[[layer]]
beta = [["k", "x/2"], ["0.5 x", 1]]
velocity = ["y", "-x"]
conservative = true

[[layer]]
beta = [2, "1 + rho"]
sigma = "u^2"

[[interface]]
at = 0.75
partition = "2 + u y"
resistance = "x"
flux_jump = "3 n_x + n_y"

[boundary]
left = { value = 0 }
right = { h = "1 + u", ambient = 4 }
bottom = { kind = "periodic" }
rim = { kind = "neumann", value = "nx + 2 n[1] + 0 n[0]" }

[study]
expect_order = [3, "time = 1"]
any_shape = true
negligible = 1e-6
"#;

const POINT: [f64; 3] = [0.3, 0.4, 0.0];
const U: f64 = 2.0;

#[track_caller]
fn assert_is_full(model: &Model) {
    let value = |expr: &crate::Expr| (expr.value_with_u(POINT, 0.0, U) * 1e9).round() / 1e9;
    let found: Vec<_> = model
        .coefficients()
        .map(|it| format!("{}.{}={}", it.name(), it.site, value(it.formula)))
        .collect();
    let expected = "beta_xx.0=15 beta_xy.0=0.15 beta_yx.0=0.15 beta_yy.0=1 sigma.0=0 \
        velocity_x.0=0.4 velocity_y.0=-0.3 beta_xx.1=2 beta_xy.1=0 beta_yx.1=0 beta_yy.1=1.0337 \
        sigma.1=4 partition.0=2.8 resistance.0=0.75 robin_h.1=3";
    assert_eq!(found.join(" "), expected);
    assert_eq!([model.layers[0].conservative, model.layers[1].conservative], [true, false]);
    assert_eq!(model.parameters, [("k0".into(), 3.0)]);

    let law = &model.interfaces[0];
    assert!(law.partition.is_nan());
    assert_eq!((law.resistance, value(&law.flux_jump)), (0.75, 3.0));

    let [_, right, bottom, top, rim] = &model.boundaries[..] else { panic!("five boundaries") };
    assert_eq!([value(&right.values[0]), value(&right.ambient[0])], [12.0, 4.0]);
    assert!([bottom, top].iter().all(|face| matches!(face.kind, BoundaryKind::Periodic)));
    // Out of the domain is into the hole.
    assert_eq!((rim.face, value(&rim.values[0])), ("rim", -2.2));
    assert_eq!(value(&model.within.as_ref().unwrap().formula), 0.0);
}

#[test]
fn every_new_key_is_read_and_written_back() {
    assert_is_full(&stated(FULL));
    assert_is_full(&stated(&model_to_toml(&stated(FULL))));
    let saved = case(FULL).to_toml();
    assert_is_full(&stated(&saved));
    let again = case(&saved);
    let study = again.study();
    assert_eq!((study.expect_order, study.time_order), (Some(3.0), Some(1.0)));
    assert_eq!((study.any_shape, study.negligible), (Some(true), Some(1e-6)));
    assert_eq!(again.to_toml(), saved);
}

#[test]
fn an_order_in_time_may_stand_alone() {
    let saved = case("study.expect_order = 'time=1/2'\n[[layer]]\nbeta = 1").to_toml();
    let again = case(&saved);
    assert_eq!((again.study().expect_order, again.study().time_order), (None, Some(0.5)));
}

#[test]
fn formulas_are_checked_only_within_the_domain() {
    let text = "domain = { x = [-1, 1], y = [-1, 1], within = 'max(r - 0.9, 0.5 - r)' }
        boundary.rim.value = 'log(r)'
        [[layer]]
        beta = '1 - r^2'
        f = '1/r'";
    assert_eq!(stated(text).boundaries.len(), 5);
    let error = case(&text.replace("r - 0.9", "r - 1.1")).outline().unwrap_err();
    assert!(error.to_string().starts_with("β is"), "{error}");
}

#[test]
fn a_value_may_use_the_normal_of_a_rim_with_corners() {
    for within in ["min(x, y)", "max(|x|, |y|) - 1/2", "max(r - 0.9, -x)"] {
        let contradictions = |value: &str| {
            let text = format!(
                "domain = {{ x = [-1, 1], y = [-1, 1], within = '{within}' }}
                boundary.rim = {{ kind = 'neumann', value = '{value}' }}
                layer = [{{ u = 'x + 2y', beta = 3 }}]"
            );
            let model = case(&text).derive(&Deriver::chain_rule()).unwrap();
            assert_eq!(
                stated(&model_to_toml(&model)).boundaries[0].is_outside,
                within != "min(x, y)"
            );
            model.contradictions.len()
        };
        assert_eq!(["3 n_x + 6 n_y", "3 n_x - 6 n_y"].map(contradictions), [0, 1], "{within}");
    }
}

#[test]
fn parameters_keep_names_that_now_mean_something() {
    let model = stated(
        "parameters = { u = 2, n = 3, n_y = 5, P = 7, sqr = 11, cube = 13 }
        domain = { x = [0, 1], y = [0, 1] }
        boundary = { left.value = 0, right.value = 'nx + n_y', bottom.value = 0, top.value = 0 }
        [[layer]]
        beta = '1 + u^2 + P + sqr + cube'
        f = 'u'",
    );
    assert!(!model.depends_on_u());
    assert_eq!(
        [&model.layers[0].beta, &model.layers[0].f].map(|it| it.constant()),
        [Some(36.0), Some(2.0)]
    );
    assert_eq!(model.boundaries[1].values[0].constant(), Some(8.0));
}

#[test]
fn a_flag_may_turn_a_constant_into_a_formula() {
    let text = "parameters.k = 1\n[[layer]]\nbeta = 'k'\nsigma = 's'";
    let changes = Changes { params: vec!["k=1+u".into(), "s=2k".into()], ..Changes::default() };
    let model = Case::parse_with("rod", text, &changes).unwrap().outline().unwrap();
    assert_eq!(model.layers[0].sigma.value_with_u(POINT, 0.0, U), 6.0);
}

#[test]
fn a_chain_of_formulas_cannot_grow_without_end() {
    for (link, count, cause) in [
        ("pN + sin(pN)", 40, "terms"),
        ("sin(sin(pN))", 150, "nests"),
        ("pN", 300, "more than 200"),
    ] {
        let line = |n: usize| format!("p{} = '{}'\n", n + 1, link.replace('N', &n.to_string()));
        let text = format!(
            "[[layer]]\nbeta = 1\n[parameters]\np0 = 'x'\n{}",
            (0..count).map(line).collect::<String>()
        );
        let error = Case::parse("chain", &text).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn each_layer_takes_its_own_branch_of_a_choice() {
    for shape in ["at = 0.5", "level_set = 'x^3 - 1/8'"] {
        let layer = "[[layer]]\nbeta = 'k'\nsigma = '2 (x >= 0.5)'\n";
        let model = case(&format!(
            "parameters.k = 'if(x < 1/2, 1 + sqrt(0.6 - x), 2 + log(2x))'\n{layer}{layer}[[interface]]\n{shape}"
        ));
        let layers = model.outline().unwrap().layers;
        let printed: Vec<_> =
            layers.iter().map(|it| format!("{}; {}", it.beta, it.sigma)).collect();
        assert_eq!(printed, ["1 + sqrt(0.6 - x); 0", "2 + log(2*x); 2"]);
    }
}

#[test]
fn a_step_on_an_interface_is_neither_a_zero_nor_a_pole() {
    let layer = "[[layer]]\nbeta = 1\n";
    let law = "at = 0.5\npartition = 'if(y < 0.5, 1, 2)'\nresistance = '1/if(y < 0.5, 1, 2)'";
    let model = case(&format!("{layer}{layer}[[interface]]\n{law}")).outline().unwrap();
    assert_eq!(model.interfaces[0].resistance_formula.value_at([0.5; 3]), 0.5);
}

#[test]
fn a_bare_r_in_3d_is_the_distance_from_the_origin() {
    let flags = Flags {
        level_set: Some("r - 1/2".into()),
        within: Some("r - 1".into()),
        u_left: Some("z".into()),
        domain: vec!["-1,1".into()],
        ..Flags::default()
    };
    let model = case(&Case::from_flags(&flags).unwrap().to_toml()).outline().unwrap();
    assert_eq!(model.within.unwrap().formula.value_at([2.0, 3.0, 6.0]), 6.0);
}

#[test]
fn a_flag_that_hides_a_polar_coordinate_brings_a_warning() {
    let level_set = Some("x^2 + y^2 - r^2".into());
    let flags = Flags { level_set, params: vec!["r=0.5".into()], ..Flags::default() };
    let warnings = Case::from_flags(&flags).unwrap().outline().unwrap().warnings;
    assert!(
        matches!(&warnings[..], [only] if only.starts_with("`r` is a parameter")),
        "{warnings:?}"
    );
}
