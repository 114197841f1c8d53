//! A derived formula that is wrong, however slightly or narrowly, is caught.

use super::case;
use crate::derive::Derived;
use crate::formula::{Scope, parse, shape};
use crate::{Deriver, Expr};

const FLAT: &str = "time = { end = 1 }
    domain = { x = [0, 1], y = [0, 1], within = 'x + y - 1.7' }
    boundary = { right.kind = 'neumann', rim = { kind = 'robin', h = 'u^2' } }
    interface = [{ at = '1/3', partition = 2, resistance = 0.1 }]
    layer = [{ u = 'sin(5x + y) exp(t)', beta = '1 + u^2' }, { u = '2 + cos(3x y + t)', beta = 2 }]";
const CURVED: &str = "domain = { x = [-1, 1], y = [-1, 1] }
    interface = [{ level_set = '(x - 0.3)^2 + y^2 - 1e-4' }]
    layer = [{ u = 'exp(x) y', beta = 1 }, { u = 'sin(x + y)', beta = 10 }]";
const BALL: &str = "geometry = 'spherical'\n[[layer]]\nu = 'cos(r)'\nbeta = 1";

type Pick = fn(&mut Derived) -> &mut Expr;

/// The refusal of a case, one of whose formulas from Symbolica was multiplied by `factor`.
fn corrupted(text: &str, pick: Pick, factor: &str) -> Option<String> {
    let case = case(text);
    let ready = case.prepare().unwrap();
    let mut both = Deriver::in_process().run(&[&ready.task]).next().unwrap().unwrap();
    let formula = pick(both.simplified.as_mut().unwrap());
    let factor =
        parse(factor, "", &Scope { dimensions: 2, time: true, ..Scope::default() }).unwrap();
    *formula = shape::product(vec![formula.clone(), factor], Vec::new());
    ready.complete(&both).err().map(|error| error.to_string())
}

#[test]
fn every_datum_is_compared() {
    let joined = format!("no_jumps = true\n{CURVED}");
    let data: [(&str, &str, Pick); 14] = [
        (FLAT, "∂u/∂y in layer 1", |it| &mut it.layers[0].gradient[1]),
        (FLAT, "the second derivative of u in layer 2", |it| &mut it.layers[1].curvature),
        (FLAT, "∂u/∂t in layer 2", |it| &mut it.layers[1].rate),
        (FLAT, "f in layer 2", |it| &mut it.layers[1].f),
        (FLAT, "the jump at interface 1", |it| &mut it.traces.interfaces[0].jump),
        (FLAT, "the right boundary's value", |it| &mut it.traces.faces[1].values[0]),
        (FLAT, "the rim boundary's value", |it| &mut it.traces.faces[4].values[0]),
        (FLAT, "the x component of the rim's normal", |it| &mut it.traces.faces[4].normal[0]),
        (FLAT, "the initial value in layer 1", |it| &mut it.traces.initial[0]),
        (CURVED, "f in layer 1", |it| &mut it.layers[0].f),
        (CURVED, "the y component of the normal", |it| &mut it.traces.interfaces[0].normal[1]),
        (CURVED, "the flux jump at interface 1", |it| &mut it.traces.interfaces[0].flux_jump),
        (&joined, "u in layer 2", |it| &mut it.layers[1].solution.u),
        (BALL, "f on the axis", |it| it.layers[0].f_on_axis.as_mut().unwrap()),
    ];
    for (text, name, pick) in data {
        assert_eq!(corrupted(text, pick, "1 + 1e-15"), None);
        let message = corrupted(text, pick, "1 + 1e-8").expect(name);
        assert!(message.starts_with(&format!("the two derivations differ in {name}")), "{message}");
    }
}

#[test]
fn the_refusal_gives_a_point_and_both_values() {
    let message = corrupted("[[layer]]\nu = 'x^3'\nbeta = 1", |it| &mut it.layers[0].f, "-1");
    let expected =
        "the two derivations differ in f: at x = 1, Symbolica gives -6 and the chain rule 6";
    assert_eq!(message.unwrap(), expected);
}

#[test]
fn a_fault_in_a_narrow_term_or_late_in_time_is_caught() {
    let bump = "exp(-1e12 (x - 0.4321)^2) exp(-1e10 (y - 0.7)^2)";
    let text = format!("[[layer]]\nu = 'x^2 + {bump}'\nbeta = 1");
    assert!(corrupted(&text, |it| &mut it.layers[0].f, &format!("1 + {bump}/1000")).is_some());
    assert!(corrupted(FLAT, |it| &mut it.layers[1].f, "1 + t^200/1000").is_some());
}

#[test]
fn rounding_raises_no_false_alarm_at_any_scale() {
    for (domain, u, beta) in [
        ("[0, 1]", "(1.0000001 - 1) x^3 + (0.3 - 0.1 - 0.2)*1e9 x^2", "1"),
        ("[1e6, 1000001]", "(x - 1000000.3)^4 sin(0.1x)", "1 + (x - 1e6)/3"),
        ("[0, 1e-9]", "exp(3e9 x) cos(7e9 y)", "1e-30"),
        ("[0, 1]", "exp(-700 x) exp(-40 y)*1e200", "1e90"),
        ("[0, 1]", "exp(600 x)/(exp(599 x) + y)", "1"),
        ("[0, 1]", "sin(1e5 pi x) sinh(y)", "1/3"),
        ("[0, 1]", "(1 + x/90)^90", "1"),
        ("[0, 1]", "log(1 + 1e-13 x)*1e13", "cosh(9y)^2 - sinh(9y)^2"),
        ("[-1, 1]", "x^101 + erfc(26 x) + tanh(400 y)", "0.1"),
        ("['-pi', 'pi']", "tan(x/2.0000001)", "1"),
    ] {
        let faces = "boundary = { left.kind = 'neumann', right = { kind = 'robin', h = 0.7 } }";
        super::derived(&format!(
            "domain.x = {domain}\ndomain.y = [0, 1]\n{faces}\n[[layer]]\nu = '{u}'\nbeta = '{beta}'"
        ));
    }
}
