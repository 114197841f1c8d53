//! A check as an ordinary case file.

use super::feature::{AXES, FACES, Feature};
use super::grids;
use super::recipe::{Layers, Recipe};
use super::solution::{PARTITION, RESISTANCE, Shape, radius_squared};

/// Right and wrong are nearly a whole order apart, so the band reaches halfway.
const TOLERANCE: f64 = 0.5;
/// A scheme that reproduces u leaves only its linear solver's tolerance, or its printed digits. A
/// defect that costs an order leaves far more on these grids: less, though, at a high order.
const NEGLIGIBLE: [f64; 2] = [1e-6, 1e-8];
/// Short enough for the initial values still to show at the end.
const END_TIME: f64 = 0.25;

pub(super) fn text(recipe: &Recipe) -> String {
    let shape = Shape::new(recipe);
    let layers = (0..1 + usize::from(recipe.layers.is_some())).map(|k| layer(recipe, &shape, k));
    let lines =
        [head(recipe), layers.flatten().collect(), interface(recipe), faces(recipe), study(recipe)];
    lines.concat().join("\n") + "\n"
}

/// The lines that apply.
fn lines<const N: usize>(all: [(bool, String); N]) -> Vec<String> {
    all.into_iter().filter(|(applies, _)| *applies).map(|(_, line)| line).collect()
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", items.into_iter().collect::<Vec<_>>().join(", "))
}

/// A tensor's flux has a part along the layers, which the skeleton does not allow for.
fn is_joined_for_us(recipe: &Recipe) -> bool {
    recipe.has(Feature::Tensor) && recipe.contrast().is_some()
}

fn head(recipe: &Recipe) -> Vec<String> {
    let low = recipe.start();
    let sides: Vec<String> =
        AXES[..recipe.dimension].iter().map(|axis| format!("{axis} = [{low}, 1]")).collect();
    let normal = match recipe.layers {
        Some(Layers::Flat { axis, .. }) => axis,
        _ => 0,
    };
    let about = format!("The check of {} {}", recipe.feature().name(), recipe.place());
    lines([
        (true, format!("description = \"{}\"", about.trim_end())),
        (true, format!("domain = {{ {} }}", sides.join(", "))),
        (normal > 0, format!("normal = \"{}\"", AXES[normal])),
        (is_joined_for_us(recipe), "no_jumps = true".into()),
        (recipe.held || recipe.changes_in_time(), format!("\n[time]\nend = {END_TIME}")),
    ])
}

fn layer(recipe: &Recipe, shape: &Shape<'_>, index: usize) -> Vec<String> {
    let (dimension, which) = (recipe.dimension, if recipe.twins { 0 } else { index });
    let beta = |entry: f64| match (shape.betas()[which] * entry, shape.shared_beta()) {
        (size, factor) if factor.is_empty() => size.to_string(),
        (1.0, factor) => format!("\"{}\"", factor.trim_start_matches('*')),
        (size, factor) => format!("\"{size}{factor}\""),
    };
    let tensor = [[2.0, 0.5, 0.25], [0.5, 1.0, -0.5], [0.25, -0.5, 3.0]];
    let row = |row: &[f64; 3]| list(row[..dimension].iter().map(|&entry| beta(entry)));
    let beta = match recipe.has(Feature::Tensor) {
        true => list(tensor[..dimension].iter().map(row)),
        false => beta(1.0),
    };
    // With a contrast they are constants, so that the interface alone can be at fault.
    let varies = recipe.contrast().is_none() || recipe.has(Feature::General);
    let pick = |varying: [&str; 2], constant: [&str; 2]| match varies {
        true => format!("\"{}\"", varying[which]),
        false => constant[which].into(),
    };
    let sigma = match recipe.has(Feature::Sigma) {
        _ if recipe.is_nonlinear_in("sigma") => Some("\"u^2\"".into()),
        // A larger one would make a layer thin enough to excuse a low order.
        true if recipe.has(Feature::General) => Some(pick(["2 + x", "3 - x"], ["2", "3"])),
        true => Some(pick(["10 + 5*x", "20 - 5*x"], ["10", "20"])),
        // With no other face, u would be free to shift.
        false => (recipe.has(Feature::Periodic) && dimension == 1).then(|| "1".into()),
    };
    let velocity = [if dimension == 1 { "2 + x" } else { "2 + x + y" }, "x - 2", "1 + z"];
    let velocity = list(velocity[..dimension].iter().map(|part| format!("\"{part}\"")));
    lines([
        (true, format!("\n[[layer]]\nu = \"{}\"\nbeta = {beta}", shape.u(index))),
        (sigma.is_some(), format!("sigma = {}", sigma.unwrap_or_default())),
        (
            recipe.has(Feature::Capacity),
            format!("capacity = {}", pick(["3 + x", "6 - x"], ["3", "6"])),
        ),
        (recipe.has(Feature::Advection), format!("velocity = {velocity}")),
        (recipe.detail(Feature::Advection) == Some("conservative"), "conservative = true".into()),
    ])
}

/// A jump that is not tested is stated to be 0, so that the audit checks these formulas too.
fn interface(recipe: &Recipe) -> Vec<String> {
    let place = match recipe.layers {
        None => return Vec::new(),
        Some(Layers::Flat { phase, .. }) => format!("at = \"{}\"", phase.position()),
        Some(Layers::Curved) => {
            format!("level_set = \"{} - 1/4\"", radius_squared(recipe.dimension))
        }
    };
    let lacks = |feature| !recipe.has(feature) && !is_joined_for_us(recipe);
    lines([
        (true, format!("\n[[interface]]\n{place}")),
        (recipe.has(Feature::Partition), format!("partition = {PARTITION}")),
        (recipe.is_nonlinear_in("partition"), "partition = \"u\"".into()),
        (recipe.has(Feature::Resistance), format!("resistance = {RESISTANCE}")),
        (lacks(Feature::Jump), "jump = 0".into()),
        (lacks(Feature::FluxJump), "flux_jump = 0".into()),
    ])
}

fn faces(recipe: &Recipe) -> Vec<String> {
    let condition = |term: &super::feature::Term| {
        let (face, kind) = match (term.feature, term.detail) {
            (Feature::Neumann, face) => (face, "\"neumann\""),
            (Feature::Robin, face) => (face, "\"robin\", h = 3"),
            (Feature::Tensor, "flux") => ("right", "\"neumann\""),
            (Feature::Nonlinear, "h") => ("right", "\"robin\", h = \"u^2/2\""),
            (Feature::Periodic, axis) => {
                (FACES[2 * AXES.iter().position(|&known| known == axis)?], "\"periodic\"")
            }
            _ => return None,
        };
        Some(format!("{face} = {{ kind = {kind} }}"))
    };
    let conditions: Vec<String> = recipe.terms.iter().filter_map(condition).collect();
    lines([(!conditions.is_empty(), format!("\n[boundary]\n{}", conditions.join("\n")))])
}

fn study(recipe: &Recipe) -> Vec<String> {
    let order = recipe.orders.space;
    let in_time = recipe.orders.time.filter(|_| recipe.changes_in_time());
    let expected = in_time.map_or(order.to_string(), |time| format!("[{order}, \"time={time}\"]"));
    let tolerance = TOLERANCE.min(0.5 * order.min(in_time.unwrap_or(order)));
    // On irregular meshes the largest error scatters, and has a logarithm in it. Yet it alone shows
    // one cell of the wrong material, which is what the bare contrast looks for.
    let norms = match recipe.is_bare_contrast() {
        true => "[\"max\", \"l2\"]".into(),
        // Here a small term of lower order counts, and that is sought against the true order.
        false if recipe.has(Feature::General) => "[\"l2\"]".into(),
        false => format!("[\"l2\", \"max={}\"]", order - tolerance / 2.0),
    };
    lines([
        (
            true,
            format!(
                "\n[study]\ngrids = {}",
                list(grids::first(recipe).iter().map(usize::to_string))
            ),
        ),
        (true, format!("norm = {norms}\nexpect_order = {expected}\ntolerance = {tolerance}")),
        (true, "at_least = true\nno_probes = true".into()),
        // No scheme reproduces this one's u, so here no error at all is a sign of a copy.
        (
            !recipe.has(Feature::General),
            format!("negligible = {:e}", NEGLIGIBLE[usize::from(grids::is_high_order(recipe))]),
        ),
        (recipe.held && !recipe.changes_in_time(), "steps = 8".into()),
    ])
}
