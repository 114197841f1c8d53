//! Changes each later layer's u so that it meets the layer before it with J = v = 0. The formulas
//! are those of the chain rule's `joining`, arranged to come out short.

use symbolica::atom::Atom;

use super::algebra::{dot, fraction, product, reciprocal, square, sum};
use super::calculus::{counts, flux, unit};
use super::failure::Outcome;
use super::workings::Workings;
use crate::derive::folding::leaves;
use crate::derive::joining::{MOST_LEAVES, leaving, must_fade};
use crate::derive::task::{Beta, Contact, Material, Shape, Solution, Task};
use crate::formula::{Axis, Expr};

/// Each layer's u.
pub(super) fn solution(work: &mut Workings, task: &Task) -> Outcome<Vec<Solution>> {
    let mut all = vec![Solution { u: task.layers[0].u.clone(), fades: false }];
    for (index, (contact, pair)) in task.interfaces.iter().zip(task.layers.windows(2)).enumerate() {
        let sides = [&pair[0].along(leaving(&all[index], &pair[0])), &pair[1]];
        let mut u = match &contact.shape {
            Shape::Plane(axis, at) => across_plane(work, task, contact, sides, (*axis, at))?,
            Shape::LevelSet(level_set) => across_level_set(work, task, contact, sides, level_set)?,
        };
        let fades = must_fade(task, index, [&u, &pair[1].u]);
        if fades {
            u = faded(work, [&u, &pair[1].u], [contact, &task.interfaces[index + 1]])?;
        }
        all.push(Solution { u, fades });
    }
    Ok(all)
}

/// (φ₂² u₁ + m φ₁² u₂)/(φ₂² + m φ₁²).
fn faded(work: &mut Workings, pieces: [&Expr; 2], contacts: [&Contact; 2]) -> Outcome<Expr> {
    let pieces = work.start(pieces);
    let [near, far] = contacts.map(|contact| match &contact.shape {
        Shape::LevelSet(level_set) => square(&work.atom(level_set, None)),
        Shape::Plane(axis, at) => {
            square(&sum(&[Atom::var(work.symbols.coordinate(*axis)), -work.atom(at, None)]))
        }
    });
    let weights = [far, product(&[work.atom(&Expr::number(contacts[1].balance), None), near])];
    work.finish(&product(&[dot(&weights, &pieces), reciprocal(&sum(&weights))]))
}

/// β with `value` for u. It passes through an expression only if some entry needs it.
fn at_value(work: &Workings, beta: &Beta, value: &Atom) -> Outcome<Beta> {
    let mut needs_u = false;
    beta.map(|entry| needs_u |= entry.depends_on_u());
    let value = if needs_u { work.finish(value)? } else { Expr::number(0.0) };
    Ok(beta.map(|entry| entry.with_u(&value)))
}

/// u⁺ − J − (x − α) v/β⁺, with J, v and β⁺ taken on the plane.
fn across_plane(
    work: &mut Workings,
    task: &Task,
    contact: &Contact,
    [left, right]: [&Material; 2],
    (axis, at): (Axis, &Expr),
) -> Outcome<Expr> {
    let (x, normal) = (work.symbols.coordinate(axis), unit(axis));
    let [u_left, u_right, at] = work.start([&left.u, &right.u, at]);
    let plane = Some((x, &at));
    let law =
        [&contact.partition, &contact.resistance].map(|it| work.take(&it.with_u(&left.u), plane));
    let beta_left = left.beta.map(|entry| work.take(entry, plane));
    let slope = |work: &mut Workings, u: &Atom, axis: Axis| {
        let slope = work.finish(&work.derivative(u, work.symbols.coordinate(axis))?)?;
        Ok(work.atom(&slope, plane))
    };
    let gradient = (0..task.dimensions).map(|other| match counts(&beta_left, &normal, other) {
        true => slope(work, &u_left, Axis::ALL[other]),
        false => Ok(Atom::new()),
    });
    let arriving = flux(&beta_left, &gradient.collect::<Outcome<Vec<_>>>()?, &normal);
    let value = dot(&law, &[work.atom(&left.u, plane), arriving.clone()]);

    let beta_right = at_value(work, &right.beta, &value)?.map(|entry| work.take(entry, plane));
    let turned = match beta_right {
        Beta::Scalar(_) => Atom::new(),
        Beta::Tensor(_) => flux(&beta_right, &work.gradient(&value)?, &normal),
    };
    let over_beta = reciprocal(&flux(&beta_right, &normal, &normal));
    let tilt =
        sum(&[product(&[sum(&[arriving, -turned]), over_beta]), -slope(work, &u_right, axis)?]);
    let lift = sum(&[value, -work.atom(&right.u, plane)]);
    let (lift, tilt) = (shortened(work, lift)?, shortened(work, tilt)?);
    work.finish(&sum(&[u_right, lift, product(&[sum(&[Atom::var(x), -at]), tilt])]))
}

fn shortened(work: &mut Workings, atom: Atom) -> Outcome<Atom> {
    let expr = work.finish(&atom)?;
    Ok(match expr.constant() {
        Some(value) if value.is_finite() && leaves(&expr) > MOST_LEAVES => {
            work.atom(&Expr::number(value), None)
        }
        _ => atom,
    })
}

/// A + φ (β⁻/b ∇u⁻·∇φ − M∇A·∇φ + φ u⁺/ℓ²)/(M∇φ·∇φ + φ²/ℓ²), with A = K u⁻ + R β⁻∇u⁻·∇φ/G.
///
/// β⁺ = b M, where b is the mean of its diagonal.
fn across_level_set(
    work: &mut Workings,
    task: &Task,
    contact: &Contact,
    [inner, outer]: [&Material; 2],
    level_set: &Expr,
) -> Outcome<Expr> {
    let [u_inner, u_outer] = work.start([&inner.u, &outer.u]);
    let beta_inner = inner.beta.map(|entry| work.take(entry, None));
    let phi = work.take(level_set, None);
    let [partition, resistance] =
        [&contact.partition, &contact.resistance].map(|it| work.take(&it.with_u(&inner.u), None));
    let over_reach_squared = reciprocal(&square(&work.atom(&Expr::number(task.reach), None)));
    let depth = product(&[square(&phi), over_reach_squared.clone()]);
    let (direction, gradient) = (work.gradient(&phi)?, work.gradient(&u_inner)?);
    let over_g = work.symbols.over_root(&sum(&[dot(&direction, &direction), depth.clone()]));
    let arriving = flux(&beta_inner, &gradient, &direction);
    let drop = product(&[resistance, arriving.clone(), over_g]);
    let value = sum(&[product(&[partition.clone(), u_inner.clone()]), drop.clone()]);

    let beta_outer = at_value(work, &outer.beta, &value)?.map(|entry| work.take(entry, None));
    let diagonal: Vec<Atom> = beta_outer.diagonal().into_iter().cloned().collect();
    let over_mean = reciprocal(&product(&[sum(&diagonal), fraction(1, diagonal.len() as i64)]));
    let through = |vector: &[Atom]| match beta_outer {
        Beta::Scalar(_) => dot(vector, &direction),
        Beta::Tensor(_) => product(&[flux(&beta_outer, vector, &direction), over_mean.clone()]),
    };
    let contrast = match (&beta_inner, &beta_outer) {
        (Beta::Scalar(beta), Beta::Scalar(_)) => {
            let ratio = product(&[beta.clone(), over_mean.clone()]);
            product(&[sum(&[ratio, -partition.clone()]), through(&gradient)])
        }
        _ => dot(&[arriving, -partition.clone()], &[over_mean.clone(), through(&gradient)]),
    };
    let bracket = sum(&[
        contrast,
        -product(&[u_inner, through(&work.gradient(&partition)?)]),
        -through(&work.gradient(&drop)?),
        product(&[phi.clone(), u_outer, over_reach_squared]),
    ]);
    let correction = product(&[phi, bracket, reciprocal(&sum(&[through(&direction), depth]))]);
    work.finish(&sum(&[value, correction]))
}
