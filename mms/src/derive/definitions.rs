//! The data as their definitions give them, by the chain rule, with nothing simplified.

use std::slice::from_ref;

use super::chain_rule::{derivative, derivative_by, gradient, unit_normal};
use super::folding::{dot, minus, number, product, ratio, sum, taken_at};
use super::task::{
    Beta, Contact, Derived, DerivedFace, DerivedInterface, DerivedLayer, Face, Material, Shape,
    Solution, Task, Traces,
};
use super::{check_size, joining};
use crate::Error;
use crate::formula::{Axis, Expr, Node};

/// A layer's u and its flux β∇u, of which every trace is made.
pub(crate) struct State {
    pub u: Expr,
    pub flux: Vec<Expr>,
}

impl State {
    pub(crate) fn new(beta: &Beta, u: &Expr, gradient: &[Expr]) -> Self {
        Self { u: u.clone(), flux: flux(&beta.map(|entry| entry.with_u(u)), gradient) }
    }
}

/// β∇u.
pub(super) fn flux(beta: &Beta, gradient: &[Expr]) -> Vec<Expr> {
    match beta {
        Beta::Scalar(beta) => gradient.iter().map(|slope| product([beta, slope])).collect(),
        Beta::Tensor(rows) => rows.iter().map(|row| dot(row, gradient)).collect(),
    }
}

/// Each layer's data. To check another derivation, they are those of its u, and each later u of
/// `no_jumps` is built from its u before, so that the formulas stay as short as its own.
pub(super) fn layers(task: &Task, other: Option<&Derived>) -> Result<Vec<DerivedLayer>, Error> {
    let theirs: Option<Vec<Solution>> =
        other.map(|other| other.layers.iter().map(|layer| layer.solution.clone()).collect());
    let own = if task.no_jumps { joining::solution(task, theirs.as_deref()) } else { task.given() };
    let each = own.into_iter().enumerate().map(|(index, solution)| {
        let u = theirs.as_ref().map_or(&solution, |theirs| &theirs[index]).u.clone();
        let layer = layer(task, index, &u, solution);
        if other.is_none() {
            [&u, &layer.curvature, &layer.f].into_iter().try_for_each(check_size)?;
        }
        Ok(layer)
    });
    each.collect()
}

/// The formula without the limits that stand in for it. What is derived from it gets its own.
pub(super) fn plain(expr: &Expr) -> Expr {
    if let Node::Limit { formula, .. } = expr.node() { plain(formula) } else { expr.clone() }
}

/// f = div q − σu − w·∇u − c ∂u/∂t, where q = β∇u. In conservative form, q = β∇u − w u instead.
fn layer(task: &Task, index: usize, u: &Expr, solution: Solution) -> DerivedLayer {
    let Material { beta, sigma, capacity, velocity, conservative, .. } =
        task.layers[index].along(u);
    let gradient = gradient(u, task.dimensions);
    let rate = derivative_by(u, Node::Time);
    let velocity: Vec<Expr> = velocity.iter().map(plain).collect();

    let (beta, curvature) =
        (beta.map(plain), derivative(&gradient[task.normal as usize], task.normal));
    let mut carried = flux(&beta, &gradient);
    let mut sinks = vec![product([&plain(&sigma), u]), product([&plain(&capacity), &rate])];
    if conservative {
        for (part, speed) in carried.iter_mut().zip(&velocity) {
            *part = sum([part.clone(), minus(&product([speed, u]))]);
        }
    } else {
        sinks.push(dot(&velocity, &gradient));
    }
    let less_sinks = |terms: Vec<Expr>| sum(terms.into_iter().chain(sinks.iter().map(minus)));

    // The divergence of a radial q is q′ + m q/r, which tends to (m + 1) q′ on the axis.
    let (r, m) = (Node::Coordinate(Axis::X), f64::from(task.radial_power));
    let mut divergence: Vec<Expr> =
        carried.iter().zip(Axis::ALL).map(|(part, axis)| derivative(part, axis)).collect();
    let f_on_axis = (index == 0 && task.has_axis).then(|| {
        // u′ and w vanish there, so q′ is β u″ − w′ u.
        let outflow = velocity
            .iter()
            .filter(|_| conservative)
            .map(|it| product([&derivative(it, Axis::X), u]));
        let slope =
            sum(flux(&beta, from_ref(&curvature)).into_iter().chain(outflow.map(|it| minus(&it))));
        let limit = less_sinks(vec![product([&number(m + 1.0), &slope])]);
        taken_at(&limit, &r, &number(0.0))
    });
    divergence.push(ratio([&number(m), &carried[0]], [&r.into()]));

    let f = less_sinks(divergence);
    DerivedLayer { solution, gradient, curvature, rate, f, f_on_axis }
}

/// The traces, in all the variables: those that a plane or the start fixes are still in them.
pub(crate) fn traces(task: &Task, states: &[State]) -> Traces {
    let sides = task.interfaces.iter().zip(states.windows(2));
    Traces {
        interfaces: sides.map(|(contact, pair)| interface(task, contact, pair)).collect(),
        faces: task.faces.iter().map(|own| face(task, own, states)).collect(),
        initial: states.iter().filter(|_| task.start.is_some()).map(|it| it.u.clone()).collect(),
    }
}

/// n, unless it is an axis.
fn normal_of(shape: &Shape, task: &Task) -> Vec<Expr> {
    match shape {
        Shape::Plane(..) => Vec::new(),
        Shape::LevelSet(level_set) => unit_normal(level_set, task.dimensions),
    }
}

/// β∇u·n.
fn flux_through(shape: &Shape, normal: &[Expr], state: &State) -> Expr {
    match shape {
        Shape::Plane(axis, _) => state.flux[*axis as usize].clone(),
        Shape::LevelSet(_) => dot(&state.flux, normal),
    }
}

/// J = u⁺ − K u⁻ − R (βu_n)⁻ and v = (βu_n)⁺ − (βu_n)⁻.
fn interface(task: &Task, contact: &Contact, sides: &[State]) -> DerivedInterface {
    let normal = normal_of(&contact.shape, task);
    let [before, after] = [0, 1].map(|side| flux_through(&contact.shape, &normal, &sides[side]));
    let kept = handed_on(contact, &sides[0].u, &before);
    let jump = sum([sides[1].u.clone()].into_iter().chain(kept.iter().map(minus)));
    DerivedInterface { normal, jump, flux_jump: sum([after, minus(&before)]) }
}

/// K u⁻ and R (βu_n)⁻.
pub(super) fn handed_on(contact: &Contact, u: &Expr, flux: &Expr) -> [Expr; 2] {
    [(&contact.partition, u), (&contact.resistance, flux)]
        .map(|(coefficient, quantity)| product([&coefficient.with_u(u), quantity]))
}

/// u, or β ∂u/∂n + h u.
fn face(task: &Task, face: &Face, states: &[State]) -> DerivedFace {
    let normal = normal_of(&face.shape, task);
    let value = |state: &State| {
        let Some(h) = &face.h else { return state.u.clone() };
        let flux = flux_through(&face.shape, &normal, state);
        let outward = if face.upper { flux } else { minus(&flux) };
        sum([outward, product([&h.with_u(&state.u), &state.u])])
    };
    let values = face.layers.iter().map(|&layer| value(&states[layer])).collect();
    DerivedFace { normal, values }
}
