use crate::Case;
use crate::derive::tests::{by_each, derivers};

/// What every derivation finds.
fn found(text: &str, pick: fn(&crate::model::Contradiction) -> String) -> Vec<String> {
    let each =
        by_each(text).into_iter().map(|model| model.contradictions.iter().map(pick).collect());
    let mut all: Vec<Vec<String>> = each.collect();
    all.dedup();
    assert_eq!(all.len(), 1, "{all:?}");
    all.remove(0)
}

fn items(text: &str) -> Vec<String> {
    found(text, |contradiction| contradiction.item.clone())
}

fn is_contradicted(head: &str, u: &str, beta: &str, f: &str) -> bool {
    !items(&format!("{head}\n[[layer]]\nu = '{u}'\nbeta = '{beta}'\nf = '{f}'")).is_empty()
}

fn built_in(name: &str) -> String {
    Case::built_in(name).unwrap().unwrap().to_toml()
}

#[test]
fn published_data_agree_with_their_solutions() {
    for case in Case::catalogue() {
        let case = case.unwrap();
        for model in derivers().iter().map(|deriver| case.derive(deriver).unwrap()) {
            assert!(model.contradictions.is_empty(), "{}: {:?}", model.name, model.contradictions);
        }
    }
}

#[test]
#[cfg(feature = "symbolica")]
fn the_misprint_in_example_3_is_caught_and_corrected() {
    let model = super::derived(&built_in("example-3").replace("13.2", "12.2"));
    let [found] = &model.contradictions[..] else { panic!("{:?}", model.contradictions) };
    assert_eq!(found.item, "f in layer 2");
    assert_eq!(found.stated.to_string(), "12.2*x^2 - x^5");
    assert_eq!(found.derived.to_string(), "13.2*x^2 - x^5");
    assert_eq!(model.layers[1].f, found.derived);
}

#[test]
fn a_millionth_is_caught_and_a_rewriting_is_not_at_any_scale() {
    for (length, beta, size) in
        [(1.0, 1.0, 1.0), (1e-6, 1e-11, 1.0), (1e5, 1e9, 1e-14), (1.0, 1.0, 1e20)]
    {
        let head = format!(
            "domain.x = [0, 'L']\nparameters = {{ L = {length:e}, b = {beta:e}, A = {size:e} }}"
        );
        let check = |factor| {
            let f = format!("-{factor} (8 b A/L^2) sin(x/L) cos(x/L)");
            is_contradicted(&head, "A sin(2x/L)", "b", &f)
        };
        assert!(!check("1") && check("1.000001") && check("0"), "{head}");
    }
}

#[test]
fn terms_that_cancel_raise_no_false_alarm() {
    assert!(!is_contradicted("", "sin(x)^2 + cos(x)^2", "1", "0"));
    assert!(!is_contradicted("", "exp(7x) sin(7y)", "1e6", "0"));
    assert!(!is_contradicted("", "x", "1", "(x + 1)^2 - x^2 - 2x - 1"));
    assert!(!is_contradicted("", "sin(pi x)", "1", "-9.869604401089358 sin(3.141592653589793x)"));
    assert!(is_contradicted("", "sin(pi x)", "1", "-9.8696 sin(pi x)"));
    assert!(is_contradicted("", "exp(7x) sin(7y)", "1e6", "1"));
    let ends = "boundary = { left.value = 0, right.value = 0 }";
    assert!(!is_contradicted(ends, "sin(3.14159265358979x)", "1", "-pi^2 sin(pi x)"));
}

#[test]
fn a_large_offset_in_u_hides_nothing() {
    let layers = "[[layer]]\nu = '1e6 + x'\nbeta = 1\n".repeat(2);
    assert_eq!(items(&format!("{layers}[[interface]]\nat = 0.5\njump = 1e-4")).len(), 1);
    assert!(is_contradicted("", "1e9 + x^2", "1", "2.000002"));
}

#[test]
fn a_narrow_bump_is_caught() {
    for bump in [
        "exp(-1e14 (x - 0.43217)^2)",
        "1e6 (x - 0.43217) exp(-((x - 0.43217)/1e-7)^2)",
        "1e-3/(1 + 1e18 (x - 0.87123)^2)",
        "tanh(1e8 (x - 0.2)) - tanh(1e8 (x - 0.2000001))",
        "exp(-1e9 x)",
        "sin(256 pi x)^2",
        "exp(-1e12 ((x - 0.43217)^2 + (y - 0.1234)^2))",
        "exp(-1e12 (x - 0.43217)^2) exp(-1e12 (y - 0.1234)^2) exp(-1e12 (z - 0.9)^2)",
    ] {
        assert!(is_contradicted("", "x^2", "1", &format!("2 + {bump}")), "{bump}");
    }
    assert!(is_contradicted("", "x^2 + 1e-14 exp(-1e14 (x - 0.43217)^2)", "1", "2"));
}

#[test]
fn each_kind_of_datum_is_checked() {
    let wire = built_in("insulated-wire");
    for (right, wrong, item) in [
        ("f = -5", "f = -5.00001", "f in layer 1"),
        ("0.894300070420221", "0.894301", "the jump at interface 1"),
        ("flux_jump = 0", "flux_jump = 1e-6", "the flux jump at interface 1"),
        ("value = 0", "value = 1e-6", "the right boundary's value"),
    ] {
        assert_eq!(items(&wire.replace(right, wrong)), [item]);
    }
    // J = 1 and β = 1 | 3, so w = 2.
    let layers =
        "[[layer]]\nu = 'y'\nbeta = 1\n[[layer]]\nu = '1 + y'\nbeta = 3\n[[interface]]\nat = 0.5";
    assert!(items(&format!("{layers}\ndipole = 2\n[boundary]\ntop.value = [1, 2]")).is_empty());
    assert_eq!(
        items(&format!("{layers}\ndipole = 1\n[boundary]\ntop.value = 'y'")),
        ["the dipole's jump at interface 1", "the top boundary's value in layer 2"]
    );
}

#[test]
fn a_stated_source_may_read_zero_over_zero_on_the_axis() {
    let ball = "geometry = 'spherical'";
    assert!(!is_contradicted(ball, "cos(r)", "1", "-cos(r) - 2sin(r)/r"));
    assert!(is_contradicted(ball, "cos(r)", "1", "-cos(r) - sin(r)/r"));
}

#[test]
fn a_contradiction_gives_a_point_both_values_and_any_factor() {
    let said = |stated: &str| {
        found(&format!("{stated}\nu = 'x^3'\nbeta = 1"), |contradiction| contradiction.to_string())
            .concat()
    };
    let source = |f: &str| said(&format!("[[layer]]\nf = '{f}'"));
    let start = "The case states f as";
    assert_eq!(source("6x + x^2"), format!("{start} 7 at x = 1, but u gives 6*x = 6."));
    assert_eq!(
        source("-6x"),
        format!("{start} -6 at x = 1, but u gives 6*x = 6. They differ only in sign.")
    );
    assert!(source("6 pi x").ends_with("They differ only by a factor of 3.141593."));
    assert!(source("6.000006x").contains("6.000006 at x = 1, but u gives 6*x = 6."));
    let value = |value: &str| said(&format!("boundary.right.value = {value}\n[[layer]]"));
    assert!(value("0.5").ends_with("as 0.5, but u gives 1. They differ only by a factor of 0.5."));
    assert!(value("1.234").ends_with("as 1.234, but u gives 1."));
}

#[test]
fn stated_data_are_taken_along_u() {
    // At x = 1, u = 2 and its flux is 2, so h (ambient − u) = 2 with h = 4.
    let wall = |ambient: f64| {
        let face = format!("boundary.right = {{ h = 'u^2', ambient = {ambient} }}");
        items(&format!("{face}\n[[layer]]\nu = '1 + x'\nbeta = 'u'\nf = 1"))
    };
    assert!(wall(2.5).is_empty());
    assert_eq!(wall(2.0), ["the right boundary's value"]);
}
