//! What needs no compiler. `tests/export` compiles and runs the code.

use super::Target;
use crate::{Case, Deriver, Model};

const PIPE: &str = r#"
description = "A heated pipe wall in imperfect contact"
geometry = "cylindrical"
domain = { x = [0, 2] }
parameters = { lambda = 3, k_1 = 0.5 }
layer = [{ u = "cos(lambda r)", beta = "1 + r^2" }, { u = "k_1 log(r)/3", beta = 20, sigma = 1 }]
interface = [{ at = "2/3", resistance = 0.05, partition = 2 }]
boundary.right = { kind = "robin", h = 7 }
"#;

const PLATE: &str = r#"
domain = { x = [0, 1], y = [-1, 1] }
normal = "y"
layer = [{ beta = 1, f = "x y" }, { beta = "2 + x" }]
interface = [{ at = 0.25, flux_jump = "x^2" }]
[boundary]
left = { value = "y" }
right = { kind = "neumann", value = "sin(pi)" }
bottom = { value = -1 }
top = { value = "1 - x" }
"#;

fn derived(case: &Case) -> Model {
    case.derive(&Deriver::in_process()).unwrap()
}

fn stated(text: &str) -> Model {
    Case::parse("plate", text).unwrap().as_stated().unwrap()
}

fn stack(layers: usize) -> Model {
    let tables = (1..=layers).map(|number| {
        let interface = format!("[[interface]]\nat = '{number}/{layers}'\n");
        format!("[[layer]]\nbeta = {number}\n{}", if number < layers { &interface } else { "" })
    });
    stated(&format!("{}[boundary]\nleft.value = 0\nright.value = 1", tables.collect::<String>()))
}

fn snapshot(name: &str, text: &str) {
    insta::with_settings!({snapshot_path => "../../../snapshots", prepend_module_to_snapshot => false}, {
        insta::assert_snapshot!(format!("export_{name}"), text);
    });
}

#[test]
fn every_target() {
    use Target::{C, Fortran, Latex, Matlab, Python, Rust, Text};
    let model = derived(&Case::parse("pipe", PIPE).unwrap());
    for target in [Text, Latex, C, Fortran, Python, Matlab, Rust] {
        snapshot(&format!("{target:?}").to_lowercase(), &model.export(target));
    }
}

#[test]
fn summaries() {
    let built_in = |name| derived(&Case::built_in(name).unwrap().unwrap());
    let models = [built_in("example-1"), built_in("partition"), stated(PLATE), stack(9)];
    snapshot("summaries", &models.each_ref().map(Model::summary).join("\n"));
    snapshot("latex_lines", &models[2].latex_lines().join("\n"));
}

#[test]
fn the_statement_has_every_term() {
    let layers = "layer = [{ beta = [[2, 1], [1, 3]], velocity = ['y', 0] },\n\
                  { beta = '1 + u^2', velocity = [1, 0], conservative = true }]\n\
                  interface = [{ at = 0.25, partition = 'u/2' }]";
    let text = format!(
        "domain = {{ x = [-1, 1], y = [-1, 1], within = 'x^2 + y^2 - 1/2' }}\n{layers}\n\
         boundary.rim = {{ kind = 'robin', h = 2, value = 1 }}"
    );
    let model = stated(&text);
    let words = model.summary().split_whitespace().collect::<Vec<_>>().join(" ");
    for phrase in [
        "div(β grad u) - σu - w·grad u = f",
        "x^2 + y^2 - 1/2 ≤ 0",
        "β_xx = 2 β_xy = 1 β_yy = 3 σ = 0 w_x = y w_y = 0",
        "K = u/2",
        "with div(wu) β = 1 + u^2",
        "Robin h = 2 (β grad u)_n + hu = 1",
    ] {
        assert!(words.contains(phrase), "{phrase} is not in {words}");
    }
    let code = model.export(Target::Python);
    assert!(!words.contains("Left") && !code.contains("left"), "the disc reaches no face");
    let listed =
        code.split_once("depends_on_u: list[str] = [").unwrap().1.split(']').next().unwrap();
    let names: Vec<_> = listed.split('"').skip(1).step_by(2).collect();
    assert_eq!(names, ["beta_2", "beta_xx_2", "beta_xx", "beta_yy_2", "beta_yy", "partition_1"]);
}

#[test]
fn only_brief_statements_leave_things_out() {
    let layers = |text: String| text.matches("Layer ").count();
    assert_eq!(layers(stack(8).summary()), 8);
    assert_eq!(layers(stack(1000).summary()), 6);
    assert_eq!(layers(stack(1000).latex_lines().concat()), 6);
    assert_eq!(layers(stack(1000).export(Target::Text)), 1000);

    let long = vec!["x"; 1000].join(" + ");
    let model = stated(&PLATE.replace("x y", &long));
    assert!(model.export(Target::Text).contains(&long));
    assert!(model.summary().len() < 1500);
}

#[test]
fn a_repeated_part_is_computed_once() {
    let code = stated(&PLATE.replace("x y", "sinh(x y)^2 + 1/(9 + sinh(y x))")).export(Target::C);
    assert_eq!(code.matches("sinh").count(), 1, "{code}");
}

#[test]
fn captions_cannot_control_a_terminal() {
    let summary = stated(&format!("description = \"a\\u001b[2Jb\\rc\\u202ed\"\n{PLATE}")).summary();
    assert!(summary.contains("a [2Jb c d"), "{summary}");
}
