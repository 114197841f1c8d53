mod equation;
mod properties;
mod recipe;
mod smooth;

use crate::case::tests::{derived, drawn};
use crate::model::{Exact, Model};
use crate::{Case, Deriver, Error, Flags, Kernel};

/// Every derivation of this build.
pub(crate) fn derivers() -> Vec<Deriver> {
    let symbolica = Deriver::HAS_SYMBOLICA.then(Deriver::in_process);
    symbolica.into_iter().chain([Deriver::chain_rule()]).collect()
}

/// What each derivation makes of a case file.
pub(crate) fn results(text: &str) -> Vec<Result<Model, Error>> {
    let derive = |deriver| Case::parse("case.toml", text)?.derive(deriver);
    derivers().iter().map(derive).collect()
}

#[track_caller]
pub(crate) fn by_each(text: &str) -> Vec<Model> {
    let all = derivers().into_iter().zip(results(text));
    all.map(|(by, it)| it.unwrap_or_else(|error| panic!("{by:?}: {}\n{text}", drawn(&error))))
        .collect()
}

/// The message with which every derivation refuses a case file.
#[track_caller]
pub(crate) fn refusal(text: &str) -> String {
    let mut messages: Vec<_> =
        results(text).into_iter().map(|it| it.map(drop).expect_err(text).to_string()).collect();
    messages.dedup();
    assert_eq!(messages.len(), 1, "{messages:?}");
    messages.remove(0)
}

fn exact(model: &Model) -> &Exact {
    model.layers[0].exact.as_ref().unwrap()
}

fn with_left(u: &str) -> Vec<Result<Model, Error>> {
    let flags = Flags { u_left: Some(u.into()), ..Flags::default() };
    derivers().iter().map(|deriver| Case::from_flags(&flags)?.derive(deriver)).collect()
}

fn rows<const N: usize>(table: &str) -> impl Iterator<Item = (&str, [f64; N])> {
    table.lines().skip(1).map(|row| {
        let mut fields = row.split(';');
        (fields.next().unwrap(), std::array::from_fn(|_| fields.next().unwrap().parse().unwrap()))
    })
}

#[track_caller]
fn assert_close(found: f64, expected: f64, what: &str) {
    assert!((found - expected).abs() <= 1e-12 * expected.abs(), "{what}: {found}, not {expected}");
}

#[test]
fn typed_formulas_give_their_value_and_second_derivative() {
    for (u, [value, curvature]) in rows(include_str!("typed.csv")) {
        for model in with_left(u) {
            let model = model.unwrap_or_else(|error| panic!("{u}: {error}"));
            for (expr, expected) in
                [(&exact(&model).u, value), (&exact(&model).curvature, curvature)]
            {
                let mut found = [0.0];
                Kernel::new(expr).fill([&[0.3], &[0.0], &[0.0]], &mut found);
                assert_close(found[0], expected, u);
            }
        }
    }
}

#[test]
fn bad_formulas_are_refused_with_their_cause() {
    for (u, cause) in [
        ("1/2x", "ambiguous"),
        ("1,5*x", "comma"),
        ("sin 5x", "brackets"),
        ("sin(5x", "closed"),
        ("sinn(x)", "`sin`"),
        ("k*x", "--param"),
        ("abs(x-0.2)", "interface"),
        ("sqrt(-1)*x", "real"),
        ("log(x-0.2)", "logarithm of a negative number at x = "),
        ("1/0", "zero"),
        ("9^9^9^9", "too large"),
        // Symbolica would simplify these faults away.
        ("sqrt(x - 0.2)^2", "square root"),
        ("exp(log(x - 0.2))", "logarithm"),
        // Kinks, which only the derivative shows.
        ("sqrt((x - 0.2)^2)", "derivative"),
        ("((x - 0.2)^2)^0.75", "derivative"),
        ("asin(sin(10x))", "derivative"),
        ("x^1.5", "second derivative"),
    ] {
        for result in with_left(u) {
            let error = result.map(drop).expect_err(u);
            let said = format!("{error}; {}", error.help().unwrap_or(""));
            assert!(said.contains(cause), "{u}: {said}");
            assert_eq!(error.place().unwrap().origin, "--u-left");
        }
    }
}

#[test]
fn derivatives_match_independent_values() {
    for (u, [x, slope, curvature]) in rows(include_str!("derivatives.csv")) {
        let (low, high) = (x - x.abs() / 100.0, x + x.abs() / 100.0);
        for model in by_each(&format!("domain.x = [{low}, {high}]\n[[layer]]\nu = '{u}'\nbeta = 1"))
        {
            assert_close(exact(&model).gradient[0].value_at([x; 3]), slope, u);
            assert_close(exact(&model).curvature.value_at([x; 3]), curvature, u);
            assert_close(model.layers[0].f.value_at([x; 3]), curvature, u);
        }
    }
}

#[test]
fn steep_fronts_have_a_finite_source_far_from_the_front() {
    let sigmoids = ["1/(1 + exp(-4000(x - 0.5)))", "(2 + 3 exp(4000x - 2000))^-2"];
    for u in ["tanh(2000(x - 0.5))", "erf(2000(x - 0.5))", "sech(2000x - 1000)"]
        .into_iter()
        .chain(sigmoids)
    {
        for model in by_each(&format!("[[layer]]\nu = '{u}'\nbeta = '1 + x'")) {
            let mut f = [1.0; 4];
            Kernel::new(&model.layers[0].f).fill([&[0.0, 0.1, 0.9, 1.0], &[0.0], &[0.0]], &mut f);
            assert!(f.iter().all(|f| f.abs() < 1e-290), "{u}: {f:?}");
        }
    }
}

#[test]
fn a_parameter_as_exponent_is_sound_at_zero() {
    for (k, f, flux) in [(0, 0.0, 0.0), (1, 0.0, -1.0), (2, 2.0, 0.0), (3, 0.0, 0.0)] {
        let head = format!("parameters.k = {k}\nboundary.left.kind = 'neumann'");
        for model in by_each(&format!("{head}\n[[layer]]\nu = 'x^k'\nbeta = 1")) {
            assert_eq!(model.layers[0].f.value_at([0.0; 3]), f);
            assert_eq!(model.boundaries[0].values[0].constant(), Some(flux));
        }
    }
    for ball in by_each("geometry = 'spherical'\nparameters.k = 2\n[[layer]]\nu = 'r^k'\nbeta = 1")
    {
        assert_eq!(ball.layers[0].f_on_axis.as_ref().unwrap().constant(), Some(6.0));
    }
}

#[test]
fn parameters_may_share_a_name_with_symbolicas_own_symbols() {
    for name in ["gamma", "zeta", "beta", "lambda", "e", "i", "der", "coeff", "hold", "p0"] {
        let model =
            derived(&format!("parameters.{name} = 3\n[[layer]]\nu = 'x^2*{name}^2'\nbeta = 1"));
        assert_eq!(model.layers[0].f.to_string(), format!("2*{name}^2"));
        assert_eq!(model.layers[0].f.constant(), Some(18.0));
    }
}

#[test]
fn the_source_on_the_axis_is_its_limit() {
    // The Laplacian of cos r is −cos r − m sin(r)/r.
    for (geometry, limit) in [("cylindrical", -2.0 * 3.0 - 5.0), ("spherical", -3.0 * 3.0 - 5.0)] {
        let layer = "[[layer]]\nu = 'cos(r)'\nbeta = '3 + r'\nsigma = 5";
        for model in by_each(&format!("geometry = '{geometry}'\n{layer}")) {
            assert_eq!(model.layers[0].f_on_axis.as_ref().unwrap().constant(), Some(limit));
            assert!((model.layers[0].f.value_at([1e-9; 3]) - limit).abs() < 1e-7);
        }
    }
}

#[test]
fn results_do_not_depend_on_what_was_derived_before_or_on_the_thread() {
    let source = |a: &str, b: &str| {
        let layer =
            format!("[[layer]]\nu = 'sin({a} x) {b} + cos({b} x) {a}'\nbeta = '{a} + {b} x'");
        derived(&format!("parameters = {{ {a} = 1, {b} = 2 }}\n{layer}")).layers[0].f.to_string()
    };
    let first = source("A", "B");
    std::thread::scope(|threads| {
        for _ in 0..8 {
            threads.spawn(|| {
                let swapped = |c| {
                    if c == 'A' {
                        'B'
                    } else if c == 'B' {
                        'A'
                    } else {
                        c
                    }
                };
                assert_eq!(source("B", "A"), first.chars().map(swapped).collect::<String>());
                assert_eq!(source("A", "B"), first);
            });
        }
    });
}

#[test]
#[cfg(feature = "symbolica")]
fn an_enormous_result_fails_its_own_case_only() {
    let nested = format!("{}x{}", "sin(".repeat(190), ")".repeat(190));
    let cases = [&*nested, "x^3"]
        .map(|u| Case::parse("c", &format!("[[layer]]\nu = '{u}'\nbeta = 1")).unwrap());
    let results = Case::derive_all(&cases, &Deriver::in_process());
    assert_eq!(
        results[0].as_ref().unwrap_err().to_string(),
        "a derived formula is too large to use"
    );
    assert_eq!(results[1].as_ref().unwrap().layers[0].f.to_string(), "6*x");
}

#[test]
#[cfg(feature = "symbolica")]
fn derived_formulas_read_well() {
    let mut text = String::new();
    for (u, beta) in [
        ("sin(5x)", "1 + x^2"),
        ("cos(3x)", "log(2 + x)"),
        ("x^2", "1 + x^2"),
        ("x^4", "1.1"),
        ("x^4/7", "1/2"),
        ("1e-3 x^3", "1e-11"),
        ("0.1234567890123457 x^3/7", "0.7654321098765432"),
        ("(1 + x)^(1/3)", "1"),
        ("(1 + x)^1.5", "1"),
        ("tanh(3x)", "1"),
        ("tan(x)", "1"),
        ("erf(x)", "1"),
        ("1/(1 + exp(-10x))", "1"),
        ("sin(pi x)", "e^x"),
        ("x y^2", "2 + x sin(y)"),
    ] {
        let model = derived(&format!("[[layer]]\nu = '{u}'\nbeta = '{beta}'"));
        let (f, right) = (&model.layers[0].f, &model.boundaries[1].values[0]);
        text += &format!("u = {u}, β = {beta}\n  f = {f}\n  u(1) = {right}\n");
    }
    crate::case::tests::snapshot("derived_formulas", &text);
}

#[test]
#[cfg(feature = "symbolica")]
fn failures_are_explained() {
    use super::symbolica::failure::Failure;
    let failures = [
        Failure::InstanceTaken,
        Failure::CannotStart("the cause".into()),
        Failure::TimedOut(std::time::Duration::from_secs(30)),
        Failure::StillBusy,
        Failure::OutOfMemory,
        Failure::Crashed("the cause".into()),
        Failure::FormulaTooLarge,
        Failure::NumberTooLarge,
        Failure::Undefined,
    ];
    let drawn = failures.map(|failure| drawn(&failure.into()));
    crate::case::tests::snapshot("derivation_messages", &drawn.join("\n"));
}

#[test]
fn the_chain_rule_folds_numbers_and_refuses_an_enormous_result() {
    let source = |u: &str| {
        let case = Case::parse("c", &format!("[[layer]]\nu = '{u}'\nbeta = 1.1")).unwrap();
        let result = case.derive(&Deriver::chain_rule());
        result.map_or_else(|error| error.to_string(), |model| model.layers[0].f.to_string())
    };
    assert_eq!(source("x^4 + 3x"), "13.2*x^2");
    assert_eq!(source(&format!("{}x{}", "sin(x*".repeat(190), ")".repeat(190))), super::TOO_LARGE);
}
