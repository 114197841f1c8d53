//! The grids of a check. They are few and coarse, and a flat interface lies alike on all of them.

use super::recipe::{Layers, Phase, Recipe};

/// For each ladder, the grids that are run first, and those that are added if they do not decide.
type Ladder = [&'static [usize]; 2];

/// From the finest ladder to the coarsest. These are even, and have 1/2 on a node.
const ON_A_NODE: [Ladder; 3] = [
    [&[8, 12, 16, 24, 32, 48], &[20, 28, 40, 56, 64]],
    [&[6, 8, 12, 16, 24], &[10, 14, 20, 28, 32]],
    [&[4, 6, 8, 12, 16], &[10, 14, 20]],
];
/// Each is 3 more than a multiple of 5, which puts 2/5 early in its cell and 3/5 late.
const OFF_THE_NODES: [Ladder; 3] = [
    [&[8, 13, 18, 28, 48], &[23, 33, 38, 53, 63]],
    [&[8, 13, 18, 23], &[28]],
    [&[8, 13, 18], &[23]],
];
/// A curve meets each grid differently, so its errors scatter, and more grids are needed.
/// None has a node on the circle, where many cut-cell codes ask that the level set not be 0.
const AROUND_A_CURVE: [Ladder; 3] = [
    [&[13, 18, 25, 34, 47, 66, 93], &[15, 21, 29, 41, 55, 79, 109, 127, 151, 181]],
    [&[14, 17, 21, 26, 33, 42], &[15, 19, 23, 29, 37, 47, 53, 59]],
    [&[11, 14, 17, 21, 26], &[13, 15, 19, 23, 29, 33]],
];

pub(super) fn is_high_order(recipe: &Recipe) -> bool {
    recipe.orders.space > 2.5
}

/// A third dimension, time and a high order each make a grid dearer.
fn ladder(recipe: &Recipe) -> Ladder {
    let in_time = recipe.changes_in_time() && recipe.dimension > 1;
    let costs = [recipe.dimension == 3, in_time, is_high_order(recipe)];
    let ladders = match recipe.layers {
        Some(Layers::Curved) => AROUND_A_CURVE,
        Some(Layers::Flat { phase: Phase::Early | Phase::Late, .. }) => OFF_THE_NODES,
        _ => ON_A_NODE,
    };
    ladders[costs.into_iter().filter(|&costs| costs).count().min(2)]
}

pub(super) fn first(recipe: &Recipe) -> &'static [usize] {
    ladder(recipe)[0]
}

pub(super) fn all(recipe: &Recipe) -> Vec<usize> {
    let mut grids = ladder(recipe).concat();
    grids.sort_unstable();
    grids
}
