//! Each bad input is refused for the right cause, and every message has a snapshot.

use std::fmt::Write;

use super::*;
use crate::formula::parameter_name;

/// Each cause, as the words that its message must hold, with inputs that have it.
const REFUSED: &[(&str, &[&str])] = &[
    ("ambiguous", &["1/2x", "1/2 x", "x/2pi", "1/xy", "1/2(1+x)", "1/sin(x)cos(x)"]),
    ("ambiguous", &["e^2x", "e^-kx", "e^-k x", "2^3x", "x^2k", "x^2x", "e^xsin(x)", "e^x(1-x)"]),
    ("ambiguous", &["x^1/2", "x^-1/2", "x.^2.^3", "x²^3", "x^{2}^3", "2e-x"]),
    ("ambiguous", &["2 3", "1 000", "x2", "x 2", "(1+x)2", "2½", r"2\frac{1}{3}"]),
    ("ambiguous", &["√2x", "√x^2", r"\sin{2}x", r"\sin{x}^2", "sin^-2(x)", "log^-1(x)"]),
    ("ambiguous", &["log(2, x)", "Log(x, 2)", "k[0]", "x(1)", "beta(x)", "0.5L*M_PI"]),
    ("ambiguous", &["(1+x)^2x", "1.5 E-3", "1e - 3", "sin(xx)"]),
    ("count from 0", &["x[1]", "sin(x[1])*p[2]", "x[:, 1]"]),
    ("ambiguous", &["x[0]*x[3]", "y[0]", "ArcTan(x, y)", "atan[y, x]"]),
    ("unit", &["20[K/m]", "x*1.5 [W/(m*K)]", "k[mm^-1]", "(1+x)[°C]", "3[kg m⁻³]", "5[%]", "2[L]"]),
    ("centre", &["r(x, y)", "theta(0, y)"]),
    ("decimal comma", &["1,5*x", "sin(1,5*x)", "(0,5 + x)", "pow(x,1,5)", "log(1,5)"]),
    ("needs brackets", &["sin 5x", "sinx", "cos2x", "exp", r"\sin x^2", r"\sin x/2", r"\frac+"]),
    ("never closed", &["sin(5x", "x | x+1", r"\frac{1}{x"]),
    ("closes", &["x)", ")", "(x]"]),
    ("needs a value", &["x +", "sin()", "x^"]),
    ("out of place", &["*x", "x//2", "x, y"]),
    ("argument", &["sin(x, y)", "pow(x)", "atan2(x)", "hypot(x, y, z, 1)"]),
    ("not a known function", &["sinn(x)", "ex(x)", "besselj(0, x)", "np.sine(x)"]),
    ("not supported", &["sinc(x)", "Expression('x[0]', degree=2)", "lg(x)", "pow2(x)"]),
    ("not known as a coordinate", &["v[0]", "v.x"]),
    ("not a variable", &["@(a, b) a*b", "lambda k: k*x"]),
    ("not a comparison", &["if(x, 1, 2)", "x < 1 && y"]),
    ("out of place", &["0 < x > y"]),
    ("never closed", &["x < 1 ? 2"]),
    ("no value", &["q*x", "qx", "omega x", "ωx", "K*x", "k1", "betta", "t", "2j", "r", "xi"]),
    ("no value", &["theta", "5 + 1e-3*u", "1 + T"]),
    ("not a known LaTeX", &[r"{1 \over x}", r"x \\ y", r"\[Foo] x"]),
    ("no meaning", &["u = x", "x ? 1 : 2", "x.sin()", "x'", "30°", "5%", "3!", "x ⊕ 1"]),
    ("no meaning", &["\"x", "x; y", "x%pi", "x\u{1b}", "x & 1"]),
    ("not a number", &["1.2.3", "1_00", "2_x"]),
    ("empty", &["", " ", "$$"]),
    ("both upper and lower", &["x/X"]),
    ("not smooth", &["floor(x)", "Heaviside(0)", "Piecewise((x, x < 1), (1, True))"]),
    ("not real", &["sqrt(-1)*x", "x + log(1-k)", "(-8)^(1/3)", "asin(2)", "(-2)^x"]),
    ("not finite", &["log(0)", "tan(pi/2)", "atanh(1)"]),
    (
        "division by zero",
        &[
            "1/0",
            "1/(0x)",
            "x/(k-5)",
            "0^-1",
            "1/sin(pi)",
            "x/(0.3-0.1-0.2)",
            "cot(0)",
            "atan2(0, 0)",
        ],
    ),
    ("too large", &["9^9^9^9", "1e999", "exp(1000)", "1e200*x*1e200", "1e308+1e308"]),
    ("too large a power", &["0.5^(9^9)", "(2x)^(9^9)", "((0.999^99)^99)^99", "x^1e300"]),
    ("too small", &["1e-999"]),
];

fn draw(out: &mut String, error: &Error) {
    if let Some(place) = error.place() {
        let width = |text: &str| text.chars().count();
        let (before, inside) = (&place.text[..place.span.start], &place.text[place.span.clone()]);
        let marks = [" ".repeat(width(before)), "^".repeat(width(inside).max(1))].concat();
        writeln!(out, "> {}\n  {marks}", place.text.replace(char::is_control, "?")).unwrap();
    }
    writeln!(out, "{error}\nhelp: {}\n", error.help().expect("every error has a hint")).unwrap();
}

#[track_caller]
fn refuse(out: &mut String, cause: &str, text: &str, scope: &Scope) {
    match parse(text, "--u-left", scope) {
        Ok(expr) => panic!("{text} was read as {expr}"),
        Err(error) => {
            assert!(error.to_string().contains(cause), "{text}: {error}");
            draw(out, &error);
        }
    }
}

#[test]
fn messages() {
    let mut out = String::new();
    for (cause, inputs) in REFUSED {
        inputs.iter().for_each(|text| refuse(&mut out, cause, text, &scope(&PARAMETERS)));
    }
    let clashing = named(&[("a", 1.0), ("b", 1.0), ("ab", 1.0), ("d", 1.0), ("f", 1.0)]);
    for text in ["abx", "asin(x)", "dcos(x)", "2d-1", "0.5f"] {
        refuse(&mut out, "ambiguous", text, &scope(&clashing));
    }
    let file = Scope { from_flags: false, dimensions: 1, ..scope(&[]) };
    let (radial, r) = (Scope { radial: true, ..file }, named(&[("r", 1.0)]));
    refuse(&mut out, "no value", "k*x", &file);
    refuse(&mut out, "no value", "0.5L", &file);
    refuse(&mut out, "no value", "1 - r^2/R^2", &radial);
    refuse(&mut out, "not a coordinate", "xy", &file);
    refuse(&mut out, "not a coordinate", "z", &radial);
    refuse(&mut out, "not a coordinate", "x[0]*x[1]", &file);
    refuse(&mut out, "not a coordinate", "r(0, 0)", &file);
    refuse(&mut out, "not a coordinate", "theta", &Scope { polar: 2, ..file });
    refuse(&mut out, "no value", "exp(-t)", &file);
    refuse(&mut out, "no value", "EXP(-T)", &Scope { time: true, ..file });
    refuse(&mut out, "needs brackets", "cost", &Scope { time: true, ..file });
    refuse(&mut out, "unit", "20[K/m]", &scope(&named(&[("K", 2.0), ("m", 3.0)])));
    refuse(&mut out, "constant is needed", "1 - x", &Scope { dimensions: 0, ..file });
    refuse(&mut out, "radius", "r", &Scope { parameters: &r, ..radial });
    for name in ["2k", "k x", "", "x", "π", "Sin", &"k".repeat(101)] {
        draw(&mut out, &parameter_name(name).unwrap_err());
    }
    for text in ["x".repeat(100_001), "(".repeat(201)] {
        let error = read(&text).unwrap_err();
        writeln!(out, "{error}\nhelp: {}\n", error.help().unwrap()).unwrap();
    }
    insta::with_settings!({snapshot_path => "../../../../snapshots", prepend_module_to_snapshot => false}, {
        insta::assert_snapshot!("formula_messages", out);
    });
}

#[test]
fn both_readings_can_be_typed_back() {
    for text in ["1/2x", "e^2x", "e^-k x", "x^1/2", "x.^2.^3", "x²^3", "x2", "2½", "√2x", "2e-x"]
    {
        let message = read(text).unwrap_err().to_string();
        let quoted: Vec<_> = message.split('`').skip(3).step_by(2).collect();
        let [first, second] = [0, 1].map(|index| formula(quoted[index]).value_at([0.3; 3]));
        assert_ne!(first, second, "{message}");
    }
}
