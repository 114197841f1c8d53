//! The catalogue, cases built to trip a code generator, and seeded random formulas.

use std::env;
use std::sync::LazyLock;

use fastrand::Rng;
use jumpwise_mms::{Case, Deriver, Model};

use crate::known;

pub static MODELS: LazyLock<Vec<Model>> = LazyLock::new(|| {
    let deriver = deriver();
    let mut random = Rng::with_seed(1);
    let parse = |name, text: &str| Case::parse(name, text).expect(name);
    let mut cases: Vec<_> = Case::catalogue().into_iter().map(Result::unwrap).collect();
    cases.extend([
        parse("ball", BALL),
        parse("joined", JOINED),
        parse("random u in 1D", &manufactured(&mut random, 1)),
        parse("random u in 2D", &manufactured(&mut random, 2)),
        parse("random u in 3D", &manufactured(&mut random, 3)),
    ]);
    cases.extend(known::CASES.map(|(name, text, _)| parse(name, text)));
    let random_sources: Vec<_> = (0..60).map(|_| formula(&mut random, 1, 5)).collect();
    let stated = [
        parse("traps \\", &format!("{CAPTIONS}{}", sources(&traps(), &parameters()))),
        parse("letters", &format!("description = '{}'\n{}", letters(), sources(&["x".into()], ""))),
        parse("every function", &sources(&EVERY_FUNCTION.map(String::from), "n = 3")),
        parse("random f", &sources(&random_sources, "k = 1.25")),
    ];
    let derived = Case::derive_all(&cases, &deriver);
    derived.into_iter().chain(stated.iter().map(Case::as_stated)).map(Result::unwrap).collect()
});

/// Derives in a copy of this program, which gets here by way of the test `c`.
///
/// Symbolica cannot run in this process: it renews its hold on a port every second, and aborts if a
/// compiler that is just being started still has a copy of the old socket.
fn deriver() -> Deriver {
    const AS_CHILD: &str = "serve-derivations";
    if env::args().any(|argument| argument == AS_CHILD) {
        Deriver::serve();
    }
    let arguments = ["--ignored", "--quiet", "--exact", "c", AS_CHILD];
    Deriver::child_process(env::current_exe().unwrap(), arguments)
}

/// f reads 0/0 on the axis, and the outer u is not real in the inner layer.
const BALL: &str = r#"
geometry = "spherical"
layer = [{ u = "cos(2r)", beta = "1 + r^2" }, { u = "sqrt(r - 0.45)", beta = 3 }]
interface = [{ at = 0.5, resistance = 0.1, partition = 2 }]
boundary.right = { kind = "robin", h = "7/2" }
"#;

/// The outer u is built from the inner one, and the level set has no value at the centre.
const JOINED: &str = r#"
no_jumps = true
domain = { x = [-1, 1], y = [-1, 1] }
layer = [{ u = "x y", beta = 1 }, { u = "x", beta = 3 }]
interface = [{ level_set = "log(4r^2)", partition = 2 }]
"#;

/// Each function on both sides of 0, for the modules that must build some from others.
const EVERY_FUNCTION: [&str; 4] = [
    "sinh(x) + cosh(x) + tan(x) + asin(x) + acos(x) + atan(x) + erf(x) + erfc(x) + exp(1) sqrt(2)",
    "tanh(3 - 8x) + tanh(4000x) + asinh(9 - 24x) + acosh(1 + x) + atanh(x - 0.3) + log(x)",
    "abs(x - 2) + abs(x) + min(x, 2) + min(x, x^2) + max(1, x) + max(x, 0.1) + atan2(x, -2)",
    "(x - 2)^3 + (x - 2)^n + (x - 2)^(-n) + 2^x + x^x - x^2/3",
];

const CAPTIONS: &str = r#"
description = """*/ /* \"\"\" ''' ??/
%}
\\end{document} $ # % & _ ^ ~ { } < > | β ≤ é ð å 漢 \u202e \u0000 \r\u2028 error stop \\"""
reference = "coding: none ΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩΩ ??/"
"#;

/// Latin letters with every accent, Greek, punctuation and the signs of mathematics.
fn letters() -> String {
    let blocks = ['¡'..='Ͽ', 'Ḁ'..='ỿ', '‐'..='‧', '‰'..='₿', '℀'..='⋿'];
    blocks.into_iter().flatten().flat_map(|letter| [letter, ' ']).collect()
}

/// Keywords, the languages' own names, our names, and names that Fortran cannot tell apart.
fn awkward_names() -> Vec<String> {
    let short = "lambda int double end function fn self np dp v t1 f u beta beta_1 interface_1 \
                 mms k K K_2 p_k y1 NAN M_PI e a_b_c nint zeros";
    let long = ["a", "b"].map(|end| "long".repeat(20) + end);
    short.split(' ').map(String::from).chain(long).collect()
}

fn parameters() -> String {
    let named = (2..).zip(awkward_names()).map(|(value, name)| format!("{name} = {value}\n"));
    named.chain(["n = 3\nm = -2\nunused = 1".into()]).collect()
}

fn traps() -> Vec<String> {
    let join = |terms: Vec<String>| terms.join(" + ");
    let fixed = [
        // Brackets.
        "1 - (x - (2 - x)) - (-x)^2 + -x^2 + 2^-x + x/(2/(3 + x))/(4 + 4x) - -x",
        "(x^2)^3 + x^(2^3) + (2 + 2x)^x + (1 + x)^(-2) + (-x)*(-3) + (-(1 + x))/(-(2 - x))",
        // Integer division, and literals that are not doubles.
        "1/3 + x^(1/2) + 7/2*x + 2^(-1) + sqrt(2) + 3^40/1e19 + 10000000000*x/3e10",
        "0.1 + 0.123456789012345678x + 1e-50*1e50*x + pi + exp(1)",
        // Negative bases.
        "(x - 2)^3 + (x - 2)^n + (x - 2)^(-n) + (x - 2)^(1 + 1) + m^n + m^2 + (-2)^3 + (x - m)^m",
        // Constants out of range, and parts that drop out.
        "x + exp(-1000) + 1e-310*x + sin(unused x)^0",
        "atan2(-(x - x), -x) + atan2(x, 2) + min(x, 2, x^2) + max(1, x)",
        // Not real in the layers before it.
        "log(x - 0.5) + abs(x - 2)",
        "erf(x) + erfc(x) + asinh(x) + acosh(1 + x) + atanh(x/2) + asin(x/2) + acos(x/3)",
    ];
    let names = (1..).zip(awkward_names()).map(|(power, name)| format!("{name}*x^{power}"));
    let long = [
        join(names.collect()),
        join((1..300).map(|term| format!("cos({term}x)/{term}")).collect()),
        format!("{}x{}", "sin(1 + ".repeat(150), ")".repeat(150)),
    ];
    fixed.map(String::from).into_iter().chain(long).collect()
}

/// A 1D case with a layer for each source.
fn sources(formulas: &[String], parameters: &str) -> String {
    let count = formulas.len();
    let layers = formulas.iter().map(|f| format!("[[layer]]\nbeta = 1\nf = '{f}'\n"));
    let interfaces = (1..count).map(|number| format!("[[interface]]\nat = '{number}/{count}'\n"));
    let tables: String = layers.chain(interfaces).collect();
    format!("[parameters]\n{parameters}\n{tables}[boundary]\nleft.value = 0\nright.value = '1/3'")
}

/// Three layers across the last axis, with each kind of boundary.
fn manufactured(random: &mut Rng, dimensions: usize) -> String {
    let axes = &["x", "y", "z"][..dimensions];
    let mut text = format!("normal = '{}'\nparameters.k = 1.25\n", axes[dimensions - 1]);
    text.extend(axes.iter().map(|axis| format!("domain.{axis} = [0, 1]\n")));
    text += "interface = [{ at = '1/3' }, { at = 0.7 }]\n";
    text += "boundary = { left.kind = 'neumann', right = { kind = 'robin', h = 2 } }\n";
    for _ in 0..3 {
        let [u, beta, sigma] = [3, 1, 1].map(|depth| formula(random, dimensions, depth));
        text +=
            format!("[[layer]]\nu = '{u}'\nbeta = 'exp({beta})'\nsigma = '({sigma})^2'\n").as_str();
    }
    text
}

/// A smooth formula of moderate size on the unit box: every function gets arguments in its range.
fn formula(random: &mut Rng, dimensions: usize, depth: usize) -> String {
    const FORMS: [&str; 22] = [
        "A + B",
        "A - (B)",
        "-(A)*(B)",
        "(A)*(B)/3",
        "(A)/(2 + (B)^2)",
        "1/(3 + cos(A))/(2 - sin(B))",
        "(sin(A) - 2)^3/9",
        "(2 + cos(A))^(-2)",
        "(2 + sin(A))^cos(B)",
        "(1 + (A)^2)^(1/3)",
        "2^(-sin(A))",
        "sin(A)*cos(B) - sin(A)",
        "tan(sin(A))",
        "exp(-(A)^2/9)",
        "log(2 + (A)^2)",
        "sqrt(1 + (A)^2)",
        "sinh(cos(A)) - cosh(sin(B))",
        "tanh(A) + atan(B)",
        "asin(sin(A)/2)*acos(cos(B)/2)",
        "asinh(A) - acosh(2 + (B)^2)",
        "atanh(cos(A)/2)",
        "erf(A) + erfc(B)",
    ];
    if depth == 0 {
        let axis = ["x", "y", "z"][random.usize(..dimensions)];
        let factor = random.choice(["1", "2", "1/3", "0.1", "pi/2", "k", "-1"]).unwrap();
        return format!("{factor}*{axis} + {}/7", random.u8(1..5));
    }
    let form = random.choice(FORMS).unwrap();
    let [a, b] = [depth - 1, random.usize(..depth)].map(|depth| formula(random, dimensions, depth));
    form.replace('A', &a).replace('B', &b)
}
