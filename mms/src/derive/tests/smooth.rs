//! A formula that is smooth in its layer is never refused, whatever a derivation makes of it.

use super::recipe::{Choices, Recipe, check};
use super::{by_each, derived};
use crate::Model;

/// On the faces at 0 and 1, these give the constants that Symbolica has rules for.
const LEAVES: [&str; 16] = [
    "x",
    "y",
    "x/2",
    "1 - x",
    "x y",
    "pi x",
    "pi y/2",
    "pi x/3",
    "x - pi",
    "sin(1)",
    "e",
    "k",
    "cos(x + 1)",
    "sqrt(2) - y",
    "log(x + 0.1)",
    "1/(x - 1.1)",
];

/// Each is smooth wherever A and B are.
const FORMS: [&str; 32] = [
    "A + B",
    "A - B",
    "A*B",
    "A^2",
    "A/(1 + B^2)",
    "sin(A)",
    "cos(A)",
    "tan(sin(A))",
    "sec(cos(A))",
    "cot(1 + sin(A)/2)",
    "exp(sin(A))",
    "log(1 + A^2)",
    "log10(2 + cos(A))",
    "sqrt((sin(A) - pi)^2)",
    "sqrt(sin(A)^2 + cos(1)^2)",
    "hypot(A, sin(1))",
    "hypot(A, B, 1)",
    "cbrt(1 + A^2)",
    "((cos(A) - 2)^2)^1.5",
    "(2 + sin(A))^cos(B)",
    "asin(sin(A)/2)",
    "acos(cos(A)/2)",
    "atan(A)",
    "log(abs(sin(A) - 2))",
    "min(sin(A), 2 + B^2) + max(-2, cos(B))",
    "atan2(A, 1 + B^2)",
    "atan2(1, A)",
    "sinh(sin(A)) + cosh(cos(B))",
    "tanh(A)*sech(sin(B))",
    "asinh(A) + acosh(2 + B^2)",
    "atanh(sin(A)/2)",
    "erf(A) - erfc(B)",
];

fn formula(choose: &mut Choices, depth: usize) -> String {
    if depth == 0 {
        return format!("({})", choose.pick(&LEAVES));
    }
    let form = choose.pick(&FORMS);
    let [a, b] = [(); 2].map(|()| formula(choose, depth - 1));
    format!("({})", form.replace('A', &a).replace('B', &b))
}

/// The values on the faces must be those that u and its gradient take there.
fn assert_accepted(u: &str) {
    let faces = "boundary = { right.kind = 'neumann', bottom.kind = 'neumann' }";
    let head = format!("domain.y = [0, 1]\nparameters.k = -0.5\n{faces}");
    for model in by_each(&format!("{head}\n[[layer]]\nu = '{u}'\nbeta = 1")) {
        assert_faces(&model, u);
    }
}

fn assert_faces(model: &Model, u: &str) {
    let exact = model.layers[0].exact.as_ref().unwrap();
    let expected = [
        exact.u.value_at([0.0, 0.3, 0.0]),
        exact.gradient[0].value_at([1.0, 0.3, 0.0]),
        -exact.gradient[1].value_at([0.3, 0.0, 0.0]),
        exact.u.value_at([0.3, 1.0, 0.0]),
    ];
    for (boundary, expected) in model.boundaries.iter().zip(expected) {
        let found = boundary.values[0].value_at([0.3; 3]);
        let is_close = (found - expected).abs() <= 1e-9 * (1.0 + expected.abs());
        assert!(is_close, "{u} on the {}: {found}, not {expected}", boundary.face);
    }
}

#[test]
fn a_random_smooth_formula_is_never_refused() {
    check(5, 200, |recipe: Recipe| {
        let mut choose = recipe.choices();
        let depth = 1 + choose.below(3);
        assert_accepted(&formula(&mut choose, depth));
    });
}

#[test]
fn a_root_of_a_square_is_its_magnitude() {
    for u in
        ["hypot(x, sin(1))", "sqrt(sin(x)^2+cos(x+1)^2)", "sqrt((x-pi)^2)", "sqrt((x k - 1)^2)"]
    {
        assert_accepted(u);
    }
    let model = derived("[[layer]]\nu = 'sqrt((x-pi)^2)'\nbeta = 1");
    assert_eq!(model.layers[0].exact.as_ref().unwrap().gradient[0].value_at([0.5; 3]), -1.0);
    assert_eq!(model.boundaries[1].values[0].constant(), Some(std::f64::consts::PI - 1.0));
}

#[test]
fn every_function_is_accepted_at_its_special_values() {
    let names = "sin cos tan sec csc cot sinh cosh tanh sech csch coth asin acos atan acot asec acsc \
                 asinh acosh atanh acoth asech acsch exp log log2 sqrt erf erfc";
    let values = "0 1 -1 1/2 -1/2 2 -2 e 1/e pi -pi pi/2 pi/4 pi/3 pi/6 sqrt(2)/2 sqrt(3) log(2)";
    let mut tried = 0;
    for name in names.split(' ') {
        for value in values.split(' ') {
            // The constant shows whether the function is defined on both sides of the value.
            let is_defined = |shift: &str| {
                let text = format!("[[layer]]\nbeta = 1\nu = '{name}({value}{shift})'");
                crate::Case::parse("constant", &text).is_ok()
            };
            if ["", " - 1/50", " + 1/50"].into_iter().all(is_defined) {
                assert_accepted(&format!("{name}({value} + x y/100)"));
                tried += 1;
            }
        }
    }
    assert!(tried > 400, "{tried}");
}

#[test]
fn a_kink_on_an_interface_leaves_each_layer_its_own_branch() {
    let gradients = |head: &str, u: &str| {
        let model = derived(&format!(
            "{head}\nlayer = [{{ u = '{u}', beta = 1 }}, {{ u = '{u}', beta = 1 }}]"
        ));
        let slopes =
            model.layers.iter().map(|layer| layer.exact.as_ref().unwrap().gradient[0].to_string());
        slopes.collect::<Vec<_>>()
    };
    assert_eq!(gradients("interface = [{ at = '1/3' }]", "abs(3x - 1)"), ["-3", "3"]);
    let circle = "domain = { x = [-1, 1], y = [-1, 1] }\ninterface = [{ level_set = 'r - 1/2' }]";
    assert_eq!(gradients(circle, "max(r^2, 1/4)"), ["0", "2*x"]);
}
