//! Formulas and case files.

use std::sync::LazyLock;

use crate::formula::{self, Scope};
use crate::{Case, Deriver, Error, Model, Target, Template, decode_text};

/// An error's place must be a stretch of its text, or it cannot be drawn.
fn check_place(error: &Error) {
    assert!(error.place().is_none_or(|place| place.text.get(place.span.clone()).is_some()));
}

/// Printing spells some things out, such as `sec`, so it may pass a limit that the input kept.
fn is_past_a_limit(error: &Error) -> bool {
    error.to_string().contains("more than")
}

/// A formula is refused with a place, or it prints as text that parses back to it.
pub fn check_formula(bytes: &[u8]) {
    let Ok(text) = str::from_utf8(bytes) else { return };
    if let Ok(name) = formula::parameter_name(text) {
        assert_eq!(formula::parameter_name(&name), Ok(name));
    }
    let parameters = [("a", 0.0), ("d", -2.0), ("k", 5.0), ("k_1", 0.1), ("beta", 1e9), ("E", 3.0)]
        .map(|(name, value)| (name.to_owned(), value));
    let plain = Scope { parameters: &parameters, dimensions: 3, ..Scope::default() };
    let radial = Scope { radial: true, dimensions: 1, ..plain };
    let formulas = [("rho".to_owned(), formula::parse("x^2 + y", "rho", &plain).unwrap())];
    let polar = Scope { polar: 2, time: true, first_index: Some(0), formulas: &formulas, ..plain };
    let of_u = Scope { polar: 3, unknown: true, first_index: Some(1), ..plain };
    for scope in [plain, radial, polar, of_u] {
        match formula::parse(text, "input", &scope) {
            Err(error) => check_place(&error),
            Ok(expr) => {
                assert!(expr.constant().is_none_or(f64::is_finite), "{expr}");
                assert!(!expr.latex().is_empty());
                match formula::parse(&expr.to_string(), "printed", &scope) {
                    Ok(again) => assert_eq!(again, expr),
                    Err(error) => assert!(is_past_a_limit(&error), "{expr}: {error}"),
                }
            }
        }
    }
}

/// A case file is refused, or it can be saved and read again, and its model can be exported.
pub fn check_case(bytes: &[u8]) {
    let reread = |text: String| match Case::parse("saved", &text) {
        Ok(_) => {}
        Err(error) => assert!(is_past_a_limit(&error), "{text}\n{error}"),
    };
    let case = Case::parse("input", &decode_text(bytes));
    match case.inspect(|case| reread(case.to_toml())).and_then(|case| case.as_stated()) {
        Err(error) => check_place(&error),
        Ok(model) => {
            reread(model.export(Target::Toml));
            assert!(model.export(Target::Fortran).lines().all(|line| line.len() <= 132));
            assert!(!model.summary().is_empty() && !model.export(Target::Latex).is_empty());
        }
    }
}

/// A case file is refused with a place, or the chain rule completes it and it can be exported.
pub fn check_derivation(bytes: &[u8]) {
    let case = Case::parse("input", &decode_text(bytes));
    match case.and_then(|case| case.derive(&Deriver::chain_rule())) {
        Err(error) => check_place(&error),
        Ok(model) => {
            for target in [Target::Python, Target::C, Target::Toml] {
                assert!(!model.export(target).is_empty());
            }
        }
    }
}

/// A template is refused with a place, or it is filled. One with no names stays as it is.
pub fn check_template(bytes: &[u8]) {
    static MODEL: LazyLock<Model> = LazyLock::new(|| {
        let case = Case::parse("model", include_str!("../seeds/derive/tensor.toml"));
        case.unwrap().derive(&Deriver::chain_rule()).unwrap()
    });
    let fill = |template: Template| {
        let filled = template.fill(&MODEL, &[("n", "8"), ("out", "{{n}}")])?;
        assert!(template.names().next().is_some() || filled == bytes);
        Ok(())
    };
    if let Err(error) = Template::parse("input", bytes).and_then(fill) {
        check_place(&error);
    }
}
