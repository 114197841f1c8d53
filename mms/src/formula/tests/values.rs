//! Accepted text has the value that its author meant.

use std::f64::consts::{E, PI};

use super::*;
use crate::formula::{Axis, Node, parameter_name};

const POINT: [f64; 3] = [0.3, 0.7, 1.1];
const X: f64 = POINT[0];
const Y: f64 = POINT[1];

#[track_caller]
fn check_in(scope: &Scope, expected: f64, spellings: &[&str]) {
    for text in spellings {
        let expr = parse(text, "test", scope).unwrap_or_else(|error| panic!("{text}: {error}"));
        let value = expr.value_at(POINT);
        assert!((value - expected).abs() <= 1e-14 * expected.abs(), "{text}: {value} ≠ {expected}");
    }
}

#[track_caller]
fn check(expected: f64, spellings: &[&str]) {
    check_in(&scope(&PARAMETERS), expected, spellings);
}

#[test]
fn reference_values() {
    for (text, value) in [
        ("sin(5x)", 0.997494986604054),
        ("2pi x", 1.88495559215388),
        ("x(1-x)", 0.21),
        ("(1+x)(2-x)", 2.21),
        ("(8x^2-4)exp(-x^2)", -2.99769428768963),
        ("-x^2", -0.09),
        ("x^2^3", 6.561e-05),
        ("2^-x", 0.812252396356235),
        ("x**3", 0.027),
        ("x.^2.*(1-x)./3", 0.021),
        ("ln(2+x)", 0.832909122935104),
        ("log10(2+x)", 0.361727836017593),
        ("e^(-x)", 0.740818220681718),
        ("1e-3x^3", 2.7e-05),
        (".5*x^3 + 9.*x", 2.7135),
        ("log((x+1d0)**2+1d0)", 0.989541193613748),
        ("np.sin(np.pi*x)", 0.809016994374947),
        ("pow(x,3)*sin(M_PI*x)", 0.0218434588481236),
        ("Sin[5 x] Exp[-x]", 0.73896246111495),
        ("SIN(5*X)", 0.997494986604054),
        ("sin(πx) − x²", 0.719016994374947),
        (r"\frac{\sin\left(\pi x\right)}{1+x^{2}}", 0.742217426032062),
        ("sin^2(x)", 0.0873321925451608),
        ("sqrt(1+x)", 1.14017542509914),
        ("(1+x)^(1/3)", 1.09139288306111),
        ("tanh(3x)+cosh(x)", 1.76163638432788),
        ("arctan(x)+asin(x/2)", 0.442025067254553),
        ("tan(x)", 0.309336249609623),
        ("erf(x)", 0.328626759459127),
    ] {
        check(value, &[text]);
    }
}

#[test]
fn one_formula_in_every_dialect() {
    check(
        2.5 * (PI * X).sin() * X * X / (1.0 + (-X).exp()),
        &[
            "2.5 sin(pi x) x^2/(1 + e^-x)",
            "2.5sin(pix)x^2/(1+e^(-x))",
            "2.5*np.sin(np.pi*x)*np.power(x, 2)/(1 + np.e**-x)",
            "2.5 * math.sin(math.pi * x) * x**2 / (1 + math.exp(-x))",
            "Rational(5, 2)*sp.sin(sp.pi*x)*x**2/(sp.S(1) + E**(-x))",
            "2.5f*sinf(M_PI*x)*powf(x, 2.0f)/(1.0f + pow(M_E, -x));",
            "2.5l*std::sin(std::numbers::pi*x)*std::pow(x, 2)/(1 + std::exp(-x))",
            "2.5_f64 * f64::sin(std::f64::consts::PI * x) * x * x / (1f64 + f64::exp(-x))",
            "2.5d0*dsin(pi*x)*x**2 &\n  & /(1.0_dp + dexp(-dble(x)))",
            "25.D-1*DSIN(4._8*ATAN(1D0)*X)*X**2/(1+EXP(-X))",
            "2.5.*sin(pi.*X).*X.^2 ...\n ./(1 + exp(-X));",
            "(25*^-1 x^2 Sin[Pi x])/(1 + E^-x)",
            r"2.5 Power[x, 2] Sin[\[Pi] x]/(1 + Exp[-x])",
            "2.5\u{a0}×\u{202f}sin(πx)·x² ÷ (1 + e⁻ˣ)",
            "2.5sin(𝜋𝑥)𝑥²/（1 + 𝑒^(−𝑥)）",
            r"$\frac{2.5 x^{2} \sin{\left(\pi x \right)}}{1 + e^{- x}}$",
            r"\[ \dfrac52 \cdot \frac{x^2\sin\pi x}{1+\mathrm{e}^{-x}} \]",
            r"\(2.5\,x^2 \times \operatorname{sin}\bigl[\pi x\bigr] \div \left\{1+\exp(-x)\right\}\)",
        ],
    );
}

#[test]
fn inputs_of_finite_element_codes() {
    check(
        5.0 * (PI * X).sin() * Y * Y,
        &[
            // FEniCS and UFL.
            "'k*sin(DOLFIN_PI*x[0])*pow(x[1], 2)'",
            "\"5.0*sin(pi*x[0])*x[1]*x[1]\"",
            "Constant(5)*ufl.sin(ufl.pi * x[0]) * \\\n  x[1]**2",
            "PETSc.ScalarType(5)*np.sin(np.pi*x[0, :])*x[1, :]**2",
            "self.k*dl.sin(dl.pi*x[:, 0])*x[..., 1]**2",
            // MOOSE and libMesh.
            "'${k}*sin(pi*x)*y^2'",
            "${fparse 2*k - 5}*sin(pi*x)*y^2",
            "5*std::sin(libMesh::pi*p(0))*Utility::pow<2>(p(1))",
            // deal.II, in C++ and in a parameter file.
            "return this->k * std::sin(dealii::numbers::PI * p[0]) * std::pow(p[1], 2.);",
            "5*std::sin(2*numbers::PI_2*point[0])*Utilities::fixed_power<2>(point[1])",
            "5*sin(_pi*x)*y^2*_e^0",
            // scikit-fem, NGSolve, FiPy, PETSc, OpenFOAM, C++20, Scilab and a spreadsheet.
            "5*np.sin(np.pi*w.x[0])*w.x[1]**2",
            "ngs.CF(5)*ngs.sin(ngs.pi*ngs.x)*ngs.y**2",
            "5*numerix.sin(numerix.pi*mesh.x)*mesh.y**2",
            "5*PetscSinReal(PETSC_PI*x[0])*PetscSqr(x[1])",
            "5*Foam::sin(constant::mathematical::pi*p.x())*p.y()*p.y()",
            "static_cast<double>(5)*std::sin(std::numbers::pi_v<double>*x)*y*y",
            "5*sin(%pi*x)*y^2",
            "5*SIN(PI()*X)*Y^2",
        ],
    );
    check(2f64.sqrt() / 2f64.ln(), &["numbers::SQRT2/numbers::LN2", "M_SQRT2*M_LOG2E"]);
    check_in(&Scope { first_index: Some(0), ..scope(&[]) }, Y, &["x[1]", "p(1)", "X[ 1 ]"]);
    check(X * X - Y, &["SQR(P[0]) - P[1]", "sqr(P.x) - Pt.y", "pow3(x)/x - xx[1] + 0*xx[0]"]);
    check((PI * X).sin(), &["bm.sin(bm.pi*p[..., 0])", "jax.numpy.sin(my::PI*x)"]);
}

#[test]
fn indices_count_from_one_where_the_problem_shows_it() {
    check_in(&Scope { dimensions: 2, ..scope(&[]) }, X - Y, &["x[1] - x[2]", "x(1) - x(2)"]);
    check(
        X - Y,
        &["p(:,1) - p(:,2)", "p(1,:) - p(2,:)", "x[1] - x[2] + 0*x[3]", "p(:,0) - p(:,1)"],
    );
    for (texts, dimensions, first) in [
        (["x[2]", "2x[0]"], Some(2), Some(0)),
        (["x[1]", "y"], Some(1), Some(1)),
        (["x[1]", "x[2]"], None, Some(1)),
        (["x[1] + z", "x[2]"], None, None),
        (["x[2]", "x[2]"], None, None),
        (["x[1]", "x[2]"], Some(3), None),
        (["exp(0) + max[0]", "x[:, 1]"], Some(2), None),
    ] {
        assert_eq!(crate::formula::first_index(texts, dimensions), first, "{texts:?}");
    }
}

#[test]
fn the_head_of_an_anonymous_function_is_passed_over() {
    let heads = [
        "@(x,y) x.*y",
        "lambda x, y: x*y",
        "(x, y) -> x*y",
        "p -> p[0]*p[1]",
        "@(p) p(:,1).*p(:,2);",
    ];
    check(X * Y, &heads);
}

#[test]
fn conditions_are_one_or_zero_even_on_their_step() {
    let hold =
        ["x < 0.5", "x <= 0.3", "x ≥ 0.3", "0.1 < x < y", "y > x && x > 0", "(x > 1) || (y > x)"];
    let fail =
        ["x < 0.3", "x > 0.3", "0 < y < x", "(x > 0) & (x > y)", "x > 1 or 0 > |y| or k < 5"];
    check(1.0, &hold);
    check(0.0, &fail);
    check(Y, &["if(x < 0.5, y, z)", "x > 1 ? z : x > 0 ? y : 2", "np.where(x >= y, x, y)"]);
    check(Y, &["merge(y, z, x < 1)", "IfPos(x - 0.3, z, y)", "If[k > 1, y, x]", "y*(x < 0.5)"]);
}

#[test]
fn u_is_the_solution_unless_the_text_reads_without_it() {
    let value = |text, parameters: &[(&str, f64)]| {
        let parameters = named(parameters);
        let scope = Scope { unknown: true, ..scope(&parameters) };
        parse(text, "test", &scope).map(|expr| expr.value_with_u(POINT, 0.0, 7.0)).ok()
    };
    assert_eq!(value("u(u - 1)", &[]), Some(42.0));
    assert_eq!(value("2u^2 + ku", &[("k", 2.0)]), Some(112.0));
    assert_eq!(value("ABS(U)", &[]), Some(7.0));
    assert_eq!(value("2u", &[("u", 3.0)]), Some(6.0));
    assert_eq!(value("kqu", &[("k", 2.0), ("q", 5.0), ("qu", 3.0)]), Some(6.0));
    for refused in ["u(x)", "ux", "u0", "U + x"] {
        assert_eq!(value(refused, &[]), None, "{refused}");
    }
}

#[test]
fn square_brackets_that_hold_no_unit_multiply() {
    check(10.0, &["2[k]", "2[L + 1]", "2[5]", "2*[5L/L]", r"2\left[k\right]", "10 Sin[Pi/2]"]);
    check(4f64.sin(), &["Sin[L]"]);
}

#[test]
fn angles_and_distances() {
    check(Y.atan2(-X), &["atan2(y, -x)", "np.arctan2(y, -x)", "atan(y, -x)", "ArcTan[-x, y]"]);
    check(-0.75 * PI, &["atan2(-1, -1)", "ufl.atan_2(-k, -k)"]);
    check(0.5, &["r(0, 0.3)", "r(0.7, 0.7, 0.8)", "r(-1/10, 1)", "hypot(x, 0, 0.4)"]);
    check(-0.75 * PI, &["theta(0.4, 0.8)", "θ(k - 4.6, 0.8)"]);

    let polar = Scope { polar: 2, dimensions: 2, ..scope(&[]) };
    check_in(&polar, Y, &["r sin(theta)", "rsin(θ)", r"r\sin\theta", "r(2 - 1)sin(theta)"]);
    check_in(&Scope { parameters: &named(&[("r", 2.0)]), ..polar }, 2.0, &["r"]);
    // No root is left, whose derivative would read 0/0 at the centre.
    let printed = parse("r^2 + r(1, -2)^4 + r^3", "test", &polar).unwrap().to_string();
    assert_eq!(printed, "x^2 + y^2 + ((x - 1)^2 + (y + 2)^2)^2 + sqrt(x^2 + y^2)^3");
}

#[test]
fn t_is_the_time_unless_it_is_a_parameter() {
    let transient = Scope { time: true, ..scope(&[]) };
    for text in ["x^2t", "t x^2", "x^2*time", "x^2*this->get_time()"] {
        let expr = parse(text, "test", &transient).unwrap();
        let at_two = expr.rewrite(&|part| (*part.node() == Node::Time).then(|| Expr::number(2.0)));
        assert_eq!((expr.constant(), at_two.value_at(POINT)), (None, 2.0 * X * X), "{text}");
    }
    check_in(&Scope { parameters: &named(&[("t", 3.0)]), ..transient }, 3.0 * X, &["tx"]);
}

#[test]
fn precedence() {
    check(X.powi(8), &["x^2^3", "x**2**3", "x^(2)^3", "x^{2^3}"]);
    check(-X * X, &["-x^2", "-x²", "x*-x", "- - -x x", "0 - x^2", "+-(x)(x)"]);
    check((-X * X).exp(), &["e^-x^2", "e^{-x^2}", "E^-(x)^2"]);
    check(3.0 * 2f64.powf(-X), &["2^-x*3", "3/2^x", "3*2.^-x"]);
    check(X / 6.0, &["x/2/3", "1/2*x/3", "x/(2*3)", "(1/6)x", "⅙x", r"\frac16 x", r"\frac x 6"]);
    check(X * X * Y, &["x^2y", "x^2 y", "x²y", "xxy", "x^2(y)", "x^(2)y", "yx^2"]);
    check(X * 2f64.powf(X), &["x 2^x", "2^x x"]);
    check(X * X.exp(), &["xe^x", "xexp(x)", "e^x x"]);
    check(PI * PI * X.sin(), &["pi^2sin(x)", "π²sin(x)", r"\pi^2\sin x"]);
    check(X.sin() * Y.cos() + 1.0, &[r"\sin x \cos y + 1", "sin(x)cos(y)+1"]);
    check(1.0 - X - Y, &["1-x-y", "1 – (x + y)", "1 + -x - +y"]);
}

#[test]
fn numbers() {
    check(1500.0, &["1.5e3", "1.5E+03", "1.5d3", "15.e2", "1.5*^3", "1_500", "1.5×10³", "1500_8"]);
    check(2.0 * E, &["2e", "2 E", "2.e", "2M_E"]);
    check(2.0 * X.exp(), &["2e^x", "2exp(x)", "2.exp(x)"]);
    check(2.0, &["0.5L", "2."]);
    check(0.0, &["0e999", "-0"]);
}

#[test]
fn functions() {
    check(X.sin().powi(2), &["sin^2(x)", "sin(x)^2", "sin²(x)", r"\sin^{2}{\left(x\right)}"]);
    check(X.asin(), &["asin(x)", "sin^-1(x)", "sin⁻¹(x)", r"\sin^{-1} x", "ArcSin[x]", "dasin(x)"]);
    check(X.acos(), &["acos(x)", "np.arccos(x)", "asec(1/x)", "sec^-1(1/x)"]);
    check(X.atan(), &["atan(x)", "tan^(-1)(x)", "acot(1/x)"]);
    check(X.asinh(), &["asinh(x)", "arsinh(x)", "ArcSinh[x]", "acsch(1/x)"]);
    check((1.0 + X).acosh(), &["acosh(1+x)", "arcosh(1+x)"]);
    check(X.atanh(), &["atanh(x)", "tanh^-1(x)"]);
    check(X.log10(), &["log10(x)", "log(x, 10)", "Log[10, x]", r"\log_{10}(x)", "alog10(x)"]);
    check(X.log2(), &["log2(x)", "log_2(x)", "log₂(x)", r"\log_2 x", "log_beta(x)", "Log2[x]"]);
    check(X.ln(), &["ln(x)", "Log[x]", "alog(x)", r"\ln x", "log_e(x)"]);
    check(1.0 / X.cos(), &["sec(x)"]);
    check(1.0 / X.sin(), &["csc(x)", "cosec(x)"]);
    check(1.0 / X.tan(), &["cot(x)"]);
    check(1.0 / X.cosh(), &["sech(x)"]);
    check(1.0 / X.sinh(), &["csch(x)"]);
    check(1.0 / X.tanh(), &["coth(x)"]);
    check(X.sqrt(), &["√x", "√(x)", r"\sqrt x", r"\sqrt{x}", "Sqrt[x]", "x^.5", "x^½", "∜(x²)"]);
    check(X.cbrt(), &["cbrt(x)", "∛x", r"\sqrt[3]{x}", "nthroot(x, 3)", "CubeRoot[x]"]);
    check(-2.0, &["cbrt(-8)", "(-2)^3/4", "min(3, -2, k)", "floor(-1.5)", "2 sign(-k)", "-|-2|"]);
    check(5.0, &["max(1, k)", "ceil(4.2)", "k Heaviside(1)", "abs(-k)", "hypot(3,4)"]);
    check(X.exp_m1(), &["expm1(x)"]);
    check(X.ln_1p(), &["log1p(x)"]);
    check(X.exp2(), &["exp2(x)"]);
    check(X.to_radians().sin(), &["sind(x)"]);
    check((PI * X).cos(), &["cospi(x)", "cos(2 M_PI_2 x)"]);
    check(1.0 - 0.328626759459127, &["erfc(x)", "scipy.special.erfc(x)"]);
}

#[test]
fn parameters() {
    check(5.0 * X, &["kx", "k x", "xk", "K*X", "k(2x)/2"]);
    check(2.0 * X, &["beta x", "βx", r"\beta x", "betax", r"\[Beta] x", "BETA*X"]);
    check(1.5 * X, &["k_1x", "k_1 x", "k₁x", "k_{1}x", r"\mathit{k}_{1} x"]);
    check(0.35, &["lambda gamma", "λγ", r"\lambda\gamma"]);

    let own = named(&[("e", 3.0), ("E", 7.0), ("kx", 11.0), ("k", 13.0), ("step", 2.0)]);
    check_in(&scope(&own), 9.0, &["e^2", "E + step", "e(2 + 1)", "9e0"]);
    check_in(&scope(&own), E, &["M_E", "np.e", "exp(1)", r"\mathrm{e}"]);
    check_in(&scope(&own), 11.0, &["kx"]);
    check_in(&scope(&named(&[("a", 2.0)])), 2.0 * X.asin(), &["a*asin(x)", "2np.asin(x)"]);
    check_in(&scope(&named(&[("d", 2.0)])), 20.0, &["2d1", "10d", "10d - 0"]);
}

#[test]
fn greek_and_spelled_names_agree() {
    for typed in ["beta_1", "β_1", "β₁", r"\beta_{1}", " beta_1 "] {
        assert_eq!(parameter_name(typed).as_deref(), Ok("beta_1"));
    }
    assert_eq!(parameter_name("µ").as_deref(), Ok("mu"));
    assert_eq!(parameter_name("ΔT").as_deref(), Ok("DeltaT"));
}

#[test]
fn scope_decides_what_is_allowed() {
    check_in(&Scope { radial: true, ..scope(&[]) }, X.sin(), &["sin(r)", "sin(x)", "SIN(R)"]);
    let coefficient = scope(&[]);
    check_in(&coefficient, 0.4, &["abs(x - y)", "|x - y|", r"\left|x-y\right|", "||x| - |y||"]);
    check_in(&coefficient, X, &["min(y, x)", "min(2, 1, z, x, y)", "-max(-x, -y)", "x sign(y)"]);
    check_in(&coefficient, 1.0, &["Heaviside(y - x)", "1 - step(x - y)", "2 Heaviside(x - 0.3)"]);
    let union = parse("min(x, y, 2, 1)", "test", &coefficient).unwrap();
    assert_eq!(union.to_string(), "min(min(x, y), 1)");
}

#[test]
fn substitution_keeps_brackets() {
    let substituted = formula("y x^2 - 1/x").substitute(Axis::X, &formula("-1/4"));
    assert_eq!(substituted.to_string(), "y*(-1/4)^2 + 1/(1/4)");
    assert_eq!(substituted.value_at([f64::NAN, 16.0, 0.0]), 5.0);
}
