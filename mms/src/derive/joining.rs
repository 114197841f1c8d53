//! Changes each later layer's u so that it meets the layer before it with J = v = 0, by the chain rule.

use super::chain_rule::{call, derivative, gradient};
use super::definitions::{State, flux, handed_on, plain};
use super::folding::{dot, leaves, minus, number, product, ratio, square, sum, taken_at};
use super::task::{Contact, Material, Shape, Solution, Task};
use crate::formula::{Axis, Expr, Function, Node};

/// A longer constant is written as a number, or it would grow with every layer.
pub(super) const MOST_LEAVES: usize = 16;
/// A change with more leaves than this must fade before the next plane, for the same reason.
const MOST_LEAVES_CARRIED: usize = 300;

/// Whether the change from `given` to `joined` must fade before the interface after this one.
pub(super) fn must_fade(task: &Task, interface: usize, [joined, given]: [&Expr; 2]) -> bool {
    interface + 1 < task.interfaces.len()
        && (matches!(task.interfaces[interface].shape, Shape::LevelSet(_))
            || leaves(joined) > leaves(given) + MOST_LEAVES_CARRIED)
}

/// The u that has the value and the gradient of a layer's on the interface after it.
pub(super) fn leaving<'a>(solution: &'a Solution, layer: &'a Material) -> &'a Expr {
    if solution.fades { &layer.u } else { &solution.u }
}

/// Each layer's u. With `theirs`, each is built from their u before it, and fades where theirs does.
pub(super) fn solution(task: &Task, theirs: Option<&[Solution]>) -> Vec<Solution> {
    let mut all = vec![Solution { u: task.layers[0].u.clone(), fades: false }];
    for (index, (contact, pair)) in task.interfaces.iter().zip(task.layers.windows(2)).enumerate() {
        let u = leaving(&theirs.unwrap_or(&all)[index], &pair[0]);
        let before = State::new(&pair[0].beta.map(plain), u, &gradient(u, task.dimensions));
        let mut u = match &contact.shape {
            // A check keeps long constants, whose terms show how far rounding has moved them.
            Shape::Plane(axis, at) => {
                across_plane(contact, &before, &pair[1], (*axis, at), theirs.is_none())
            }
            Shape::LevelSet(phi) => across_level_set(task, contact, &before, &pair[1], &plain(phi)),
        };
        let fades = theirs.map_or_else(
            || must_fade(task, index, [&u, &pair[1].u]),
            |theirs| theirs[index + 1].fades,
        );
        if fades {
            u = faded([u, pair[1].u.clone()], [contact, &task.interfaces[index + 1]]);
        }
        all.push(Solution { u, fades });
    }
    all
}

/// x − α, or φ.
fn level(shape: &Shape) -> Expr {
    match shape {
        Shape::Plane(axis, at) => sum([Node::Coordinate(*axis).into(), minus(at)]),
        Shape::LevelSet(level_set) => plain(level_set),
    }
}

/// (φ₂² u₁ + m φ₁² u₂)/(φ₂² + m φ₁²), which has the value and the gradient of u₁ on the first of
/// two interfaces, and those of u₂ on the second.
fn faded(pieces: [Expr; 2], contacts: [&Contact; 2]) -> Expr {
    let [near, far] = contacts.map(|contact| square(&level(&contact.shape)));
    let weights = [far, product([&number(contacts[1].balance), &near])];
    ratio([&dot(&weights, &pieces)], [&sum(weights)])
}

/// u⁺ plus the straight line that gives it the value A = K u⁻ + R (βu_n)⁻ and the flux (βu_n)⁻.
fn across_plane(
    contact: &Contact,
    before: &State,
    own: &Material,
    (axis, at): (Axis, &Expr),
    shortens: bool,
) -> Expr {
    let on_plane = |expr: &Expr| taken_at(expr, &Node::Coordinate(axis), at);
    let arriving = on_plane(&before.flux[axis as usize]);
    let value = on_plane(&sum(handed_on(contact, &before.u, &arriving)));
    let beta = own.beta.map(|entry| on_plane(&plain(entry).with_u(&value)));
    // A varies along the plane, and a tensor turns some of that slope into a flux across it.
    let turned = &flux(&beta, &gradient(&value, before.flux.len()))[axis as usize];
    let diagonal = beta.diagonal();
    let across = diagonal[(axis as usize).min(diagonal.len() - 1)];
    let slope = ratio([&sum([arriving, minus(turned)])], [across]);

    let change = |wanted: Expr, given: &Expr| {
        let change = sum([wanted, minus(&on_plane(given))]);
        let is_long = |value: &f64| shortens && value.is_finite() && leaves(&change) > MOST_LEAVES;
        change.constant().filter(is_long).map_or(change, number)
    };
    let (lift, tilt) = (change(value, &own.u), change(slope, &derivative(&own.u, axis)));
    sum([own.u.clone(), lift, product([&level(&contact.shape), &tilt])])
}

/// A + φ (q − β⁺∇A·∇φ + b φ u⁺/ℓ²)/(β⁺∇φ·∇φ + b φ²/ℓ²), with q = β⁻∇u⁻·∇φ and A = K u⁻ + R q/G.
///
/// A has the right value on the interface, the next two terms give the right flux, and the last
/// leaves both alone. b is β⁺, or the mean of its diagonal. G² = |∇φ|² + φ²/ℓ² is |∇φ|² on the
/// interface, and positive where ∇φ vanishes.
fn across_level_set(
    task: &Task,
    contact: &Contact,
    before: &State,
    own: &Material,
    phi: &Expr,
) -> Expr {
    let direction = gradient(phi, task.dimensions);
    let depth = ratio([phi], [&square(&number(task.reach))]);
    let g_squared = sum(direction.iter().map(square).chain([product([phi, &depth])]));
    let arriving = dot(&before.flux, &direction);
    let normal_flux = ratio([&arriving], [&call(Function::Sqrt, &g_squared)]);
    let value = sum(handed_on(contact, &before.u, &normal_flux));

    let beta = own.beta.map(|entry| plain(entry).with_u(&value));
    let diagonal = beta.diagonal();
    let mean = ratio([&sum(diagonal.iter().copied().cloned())], [&number(diagonal.len() as f64)]);
    let through = |vector: &[Expr]| dot(&flux(&beta, vector), &direction);
    let carried = through(&gradient(&value, task.dimensions));
    let missing = sum([arriving, minus(&carried), product([&mean, &depth, &own.u])]);
    let stiffness = sum([through(&direction), product([&mean, phi, &depth])]);
    sum([value, ratio([phi, &missing], [&stiffness])])
}
