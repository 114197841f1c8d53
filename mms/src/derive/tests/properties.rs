//! Derived data against finite differences of the typed formulas.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::recipe::{CENTRE, Recipe, check};
use super::{by_each, derivers, results};
use crate::case::model_to_toml;
use crate::case::tests::stated;
use crate::derive::TOO_LARGE;
use crate::formula::Expr;
use crate::lower::{Point, TIME, value_at};
use crate::model::{BoundaryKind, Geometry, Interface, Layer, LevelSet, Model};

const POINT: Point = [0.41, 0.83, 0.47, 0.59];

/// A sixth-order central difference.
fn difference(g: impl Fn(Point) -> f64, point: Point, axis: usize) -> f64 {
    const STEP: f64 = 1e-3;
    let across = |steps: f64| {
        g(moved(point, axis, point[axis] + steps * STEP))
            - g(moved(point, axis, point[axis] - steps * STEP))
    };
    (45.0 * across(1.0) - 9.0 * across(2.0) + across(3.0)) / (60.0 * STEP)
}

fn moved(mut point: Point, axis: usize, at: f64) -> Point {
    point[axis] = at;
    point
}

fn u(layer: &Layer, point: Point) -> f64 {
    value_at(&layer.exact.as_ref().unwrap().u, point)
}

/// A coefficient, at the layer's u.
fn along(coefficient: &Expr, layer: &Layer, point @ [x, y, z, t]: Point) -> f64 {
    coefficient.value_with_u([x, y, z], t, u(layer, point))
}

fn slope(layer: &Layer, point: Point, axis: usize) -> f64 {
    difference(|point| u(layer, point), point, axis)
}

fn flux(layer: &Layer, point: Point, axis: usize) -> f64 {
    let Some(rows) = &layer.tensor else {
        return along(&layer.beta, layer, point) * slope(layer, point, axis);
    };
    let row = rows.get(axis).into_iter().flatten().zip(0..);
    row.map(|(entry, other)| along(entry, layer, point) * slope(layer, point, other)).sum()
}

fn flux_through(layer: &Layer, point: Point, normal: [f64; 3]) -> f64 {
    (0..3).map(|axis| normal[axis] * flux(layer, point, axis)).sum()
}

#[track_caller]
fn assert_agree(derived: f64, numerical: f64, model: &Model) {
    let is_close = (derived - numerical).abs() <= 1e-7 * (1.0 + numerical.abs());
    assert!(is_close, "{derived}, not {numerical}, in\n{}", model.summary());
}

fn assert_sources(model: &Model) {
    let area = |point: Point| match model.geometry {
        Geometry::Cartesian => 1.0,
        Geometry::Cylindrical => point[0],
        Geometry::Spherical => point[0] * point[0],
    };
    for layer in &model.layers {
        let speed =
            |point, axis: usize| layer.velocity.get(axis).map_or(0.0, |it| along(it, layer, point));
        let outflow = |axis| {
            let spread = |g: &dyn Fn(Point) -> f64| {
                difference(|point| area(point) * g(point), POINT, axis) / area(POINT)
            };
            let carried = match layer.conservative {
                true => spread(&|point| speed(point, axis) * u(layer, point)),
                false => speed(POINT, axis) * slope(layer, POINT, axis),
            };
            spread(&|point| flux(layer, point, axis)) - carried
        };
        let sinks = along(&layer.sigma, layer, POINT) * u(layer, POINT)
            + along(&layer.capacity, layer, POINT) * slope(layer, POINT, TIME);
        let divergence = (0..model.domain.len()).map(outflow).sum::<f64>();
        assert_agree(value_at(&layer.f, POINT), divergence - sinks, model);
        let exact = layer.exact.as_ref().unwrap();
        assert_agree(value_at(&exact.rate, POINT), slope(layer, POINT, TIME), model);
        for axis in 0..model.domain.len() {
            assert_agree(value_at(&exact.gradient[axis], POINT), slope(layer, POINT, axis), model);
            assert_agree(value_at(&exact.flux[axis], POINT), flux(layer, POINT, axis), model);
        }
        if let Some([start, _]) = model.time {
            let initial = value_at(layer.initial.as_ref().unwrap(), POINT);
            assert_agree(initial, u(layer, moved(POINT, TIME, start)), model);
        }
    }
}

/// A point of the interface, and the unit normal there.
fn meeting(model: &Model, interface: &Interface) -> (Point, [f64; 3]) {
    let Some(level_set) = &interface.level_set else {
        let axis = model.normal as usize;
        return (moved(POINT, axis, interface.at), [0, 1, 2].map(|other| f64::from(other == axis)));
    };
    on_level_set(level_set)
}

/// A zero of φ on a ray from the centre, and the unit normal there.
fn on_level_set(level_set: &LevelSet) -> (Point, [f64; 3]) {
    let level = |point| value_at(&level_set.formula, point);
    let at =
        |[x, y, z]: [f64; 3], s: f64| [CENTRE + x * s, CENTRE + y * s, CENTRE + z * s, POINT[TIME]];
    let rays = [[0.6, 0.64, 0.48], [1.0, 0.0, 0.0], [-1.0, 0.0, 0.0]];
    let ray = rays.into_iter().find(|&ray| level(at(ray, 1.0)) > 0.0).unwrap();
    let on_ray = |s: f64| at(ray, s);
    let [mut inside, mut outside] = [0.0, 1.0];
    for _ in 0..60 {
        let middle = f64::midpoint(inside, outside);
        *(if level(on_ray(middle)) <= 0.0 { &mut inside } else { &mut outside }) = middle;
    }
    let gradient = [0, 1, 2].map(|axis| difference(level, on_ray(inside), axis));
    let length = gradient.iter().map(|part| part * part).sum::<f64>().sqrt();
    (on_ray(inside), gradient.map(|part| part / length))
}

/// J and v by their definitions, from the flux through the interface on each side.
fn jumps(law: &Interface, sides: &[Layer], point: Point, flux: impl Fn(&Layer) -> f64) -> [f64; 2] {
    let (left, right) = (flux(&sides[0]), flux(&sides[1]));
    let [k, r] =
        [&law.partition_formula, &law.resistance_formula].map(|it| along(it, &sides[0], point));
    let jump = u(&sides[1], point) - k * u(&sides[0], point) - r * left;
    [jump, right - left]
}

fn assert_jumps(model: &Model) {
    for (law, sides) in model.interfaces.iter().zip(model.layers.windows(2)) {
        let (point, normal) = meeting(model, law);
        let across = |side: &Layer| flux_through(side, point, normal);
        // A plane's data are evaluated off it, since they must not name its coordinate.
        let at = if model.is_curved() { point } else { POINT };
        let expected = jumps(law, sides, point, across).into_iter().chain(normal);
        let normal = law.level_set.iter().flat_map(|level_set| &level_set.normal);
        for (derived, expected) in
            [&law.jump, &law.flux_jump].into_iter().chain(normal).zip(expected)
        {
            assert_agree(value_at(derived, at), expected, model);
        }
    }
}

/// The layer that a point is in.
fn layer_at(model: &Model, point: Point) -> usize {
    let is_before = |interface: &&Interface| match &interface.level_set {
        Some(level_set) => value_at(&level_set.formula, point) > 0.0,
        None => point[model.normal as usize] > interface.at,
    };
    model.interfaces.iter().take_while(is_before).count()
}

fn assert_boundary_values(model: &Model) {
    for (face, boundary) in model.boundaries.iter().enumerate() {
        // A plane's data are evaluated off it, since they must not name its coordinate.
        let (point, normal, at) = match &model.within {
            Some(_) if !boundary.is_rim() => continue,
            Some(rim) => {
                let (point, normal) = on_level_set(rim);
                for (derived, expected) in rim.normal.iter().zip(normal) {
                    assert_agree(value_at(derived, point), expected, model);
                }
                (point, normal, point)
            }
            None => {
                let (axis, end) = (face / 2, face % 2);
                let normal = [0, 1, 2].map(|other| [-1.0, 1.0][end] * f64::from(other == axis));
                (moved(POINT, axis, model.domain[axis][end]), normal, POINT)
            }
        };
        let own = layer_at(model, point);
        let is_end = !model.is_curved() && face / 2 == model.normal as usize;
        assert_eq!(boundary.values.len(), if is_end { 1 } else { model.layers.len() });
        for (index, value) in boundary.values.iter().enumerate() {
            let layer = &model.layers[if is_end { own } else { index }];
            let outward = flux_through(layer, point, normal);
            let expected = match &boundary.kind {
                _ if (model.is_curved() || boundary.is_rim()) && index != own => continue,
                BoundaryKind::Dirichlet => u(layer, point),
                BoundaryKind::Robin(h) => outward + along(h, layer, point) * u(layer, point),
                _ => outward,
            };
            assert_agree(value_at(value, at), expected, model);
        }
    }
}

fn assert_data(model: &Model) {
    assert_sources(model);
    assert_jumps(model);
    assert_boundary_values(model);
}

/// The data are right, and so are those of the case that is written for `solve`.
fn assert_derives(text: &str) {
    for original in by_each(text) {
        assert_data(&original);
        let mut again = stated(&model_to_toml(&original));
        for (layer, original) in again.layers.iter_mut().zip(original.layers) {
            layer.exact = original.exact;
        }
        assert_data(&again);
    }
}

#[test]
fn flat_problems_agree_with_differences() {
    check(1, 60, |recipe: Recipe| assert_derives(&recipe.flat()));
}

#[test]
fn curved_problems_agree_with_differences() {
    check(2, 15, |recipe: Recipe| assert_derives(&recipe.curved(3)));
}

#[test]
fn tilted_planes_agree_with_differences() {
    check(6, 15, |recipe: Recipe| assert_derives(&recipe.tilted(3)));
}

/// The model states J = v = 0, so they are worked out again from its u.
fn assert_joins(text: &str) {
    by_each(&format!("no_jumps = true\n{text}"))
        .into_iter()
        .for_each(|model| assert_joined(model, text));
}

fn assert_joined(model: Model, text: &str) {
    assert_data(&model);
    for (law, sides) in model.interfaces.iter().zip(model.layers.windows(2)) {
        assert_eq!([&law.jump, &law.flux_jump].map(|datum| datum.constant()), [Some(0.0); 2]);
        let (point, mut normal) = meeting(&model, law);
        // Differences are too coarse to show round-off, but have just confirmed these formulas.
        for (part, exact) in normal.iter_mut().zip(law.level_set.iter().flat_map(|set| &set.normal))
        {
            *part = value_at(exact, point);
        }
        let across = |side: &Layer| {
            let flux = side.exact.as_ref().unwrap().flux.iter().zip(normal);
            flux.map(|(flux, part)| part * value_at(flux, point)).sum::<f64>()
        };
        let size = 1.0 + u(&sides[0], point).abs() + across(&sides[0]).abs();
        let left = jumps(law, sides, point, across);
        assert!(left.iter().all(|jump| jump.abs() <= 1e-13 * size), "{left:?} in\n{text}");
    }
}

#[test]
fn no_jumps_leaves_only_round_off_on_planes() {
    check(3, 30, |recipe: Recipe| assert_joins(&recipe.flat()));
}

#[test]
#[ignore = "its formulas are long"]
fn no_jumps_joins_a_ball_to_a_tensor_that_depends_on_u() {
    assert_joins(
        "domain = { x = [0, 2], y = [0, 2], z = [0, 2] }
        interface = [{ level_set = 'r(0.8, 0.8, 0.8)^2 - 1/9', partition = '2 + u', resistance = 0.1 }]
        layer = [{ u = 'x y + z', beta = 2 }, { u = 'y', beta = [['3 + u^2', 1, 0], [1, 2, 0], [0, 0, 1]] }]",
    );
}

#[test]
#[ignore = "its formulas have up to a million terms"]
fn no_jumps_leaves_only_round_off_on_curves() {
    static JOINED: AtomicUsize = AtomicUsize::new(0);
    fn assert_joins_unless_too_large(text: &str) {
        for result in results(&format!("no_jumps = true\n{text}")) {
            match result {
                Ok(model) => assert_joined(model, text),
                Err(error) if error.to_string() == TOO_LARGE => continue,
                Err(error) => panic!("{error} in\n{text}"),
            }
            JOINED.fetch_add(1, Relaxed);
        }
    }
    check(4, 4, |recipe: Recipe| assert_joins_unless_too_large(&recipe.curved(2)));
    check(7, 4, |recipe: Recipe| assert_joins_unless_too_large(&recipe.tilted(2)));
    assert!(JOINED.load(Relaxed) >= 5 * derivers().len(), "{JOINED:?}");
}

#[test]
fn no_jumps_does_not_grow_with_the_number_of_layers() {
    let stack = |count: usize, shape: fn(f64) -> String| {
        let layers =
            (1..=count).map(|k| format!("[[layer]]\nu = 'sin({k}x/9) y'\nbeta = '{k} + x y'\n"));
        let laws =
            (1..count).map(|k| format!("[[interface]]\n{}\nresistance = 0.1\n", shape(k as f64)));
        format!("domain = {{ x = [0, 2], y = [0, 2] }}\n{}", layers.chain(laws).collect::<String>())
    };
    assert_joins(&stack(16, |k| format!("at = '{k}/8'")));
    // Each of these level sets has a scale of its own.
    assert_joins(&stack(4, |k| format!("level_set = '1e{k} (r(0.8, 0.8)^2 - {k}/9)'")));
}
