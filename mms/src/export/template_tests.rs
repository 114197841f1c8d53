use super::Template;
use crate::{Case, Model};

fn model(layers: &str) -> Model {
    let faces = "left.value = 0, right.value = 1, bottom.value = 0, top.value = 0";
    let text =
        format!("domain = {{ x = [-1, 1], y = [0, 1] }}\nboundary = {{ {faces} }}\n{layers}");
    Case::parse("plate", &text).unwrap().as_stated().unwrap()
}

fn fill(layers: &str, text: &str) -> String {
    let copy =
        Template::parse("t", text.as_bytes()).unwrap().fill(&model(layers), &[("out", "{{f}}")]);
    String::from_utf8(copy.unwrap()).unwrap()
}

const PLAIN: &str = "layer = [{ beta = 2, f = '-x^2 + 7/2*y^(1/2)' }]";

#[test]
fn a_formula_keeps_its_value_wherever_it_stands() {
    assert_eq!(fill(PLAIN, "{{f}}"), "(-(x^2) + 7.0*y^0.5/2.0)");
    assert_eq!(fill(PLAIN, "{{f:c}}"), "(-pow(x, 2.0) + 7.0*pow(y, 0.5)/2.0)");
    assert_eq!(fill(PLAIN, "1/{{beta}}"), "1/2.0");
    assert_eq!(
        fill(PLAIN, "a = {{x_min}}, 2 - {{x_min}}, {{x_min}}^2\n  - {{x_min}}"),
        "a = -1.0, 2 - (-1.0), (-1.0)^2\n  - -1.0"
    );
}

#[test]
fn a_choice_is_a_product_unless_a_piece_may_have_no_value() {
    let layers = |f| {
        format!("interface = [{{ at = 0 }}]\nlayer = [{{ beta = 1 }}, {{ beta = 1, f = '{f}' }}]")
    };
    assert_eq!(fill(&layers("x"), "{{f}} {{beta}}"), "((x <= 0.0)*0.0 + (x > 0.0)*x) 1.0");
    assert_eq!(fill(&layers("sqrt(x)"), "{{f}}"), "(x <= 0.0 ? 0.0 : sqrt(x))");
    assert_eq!(fill(&layers("sqrt(x)"), "{{f:moose}}"), "if(x <= 0.0, 0.0, sqrt(x))");
    assert!(fill(&layers("exp(-1000x)"), "{{f}}").contains('?'));
}

#[test]
fn all_other_text_stays_as_it_is() {
    let plain = "{{1, 2}, {3}} {{a b}} { {f} } {{f} {{}} {{";
    assert_eq!(fill(PLAIN, plain), plain);
    assert_eq!(fill(PLAIN, "{{{beta}}} {{out}}"), "{2.0} {{f}}");
    let latin = Template::parse("t", b"\xe9 {{beta}}").unwrap().fill(&model(PLAIN), &[]);
    assert_eq!(latin.unwrap(), b"\xe9 2.0");
}

#[test]
fn a_refusal_has_its_place() {
    for (text, message) in
        [("{{f_0}}", "no exported"), ("{{n_1}}", "no exported"), ("{{f:go}}", "no language")]
    {
        let error = Template::parse("t", &[b"\xe9\n", text.as_bytes()].concat()).unwrap_err();
        let place = error.place().unwrap();
        assert!(error.to_string().contains(message) && &place.text[place.span.clone()] == text);
    }
    let fill = |layers: &str, text: &str| {
        Template::parse("t", text.as_bytes()).unwrap().fill(&model(layers), &[])
    };
    let lacking = fill("layer = [{ beta = [1, 2] }]", "{{beta_yy}} {{beta}}").unwrap_err();
    assert!(lacking.to_string().contains("`beta`, which this problem lacks"));
    let long = format!("layer = [{{ beta = 1, f = '{}x' }}]", "x*y+".repeat(2000));
    assert!(fill(&long, &"{{f}}".repeat(10_000)).unwrap_err().to_string().contains("100 MB"));
}
