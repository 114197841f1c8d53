//! The scheme as the paper writes it, with a plain tridiagonal solve and defects to plant.
//! It takes one perfect contact and Dirichlet ends.

use super::random::Stack;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Defect {
    None,
    WidthsLeftAtH,
    BetasSwapped,
    FluxJumpFlipped,
    NoCorrections,
    ArithmeticMean,
}

pub const DEFECTS: [Defect; 5] = [
    Defect::WidthsLeftAtH,
    Defect::BetasSwapped,
    Defect::FluxJumpFlipped,
    Defect::NoCorrections,
    Defect::ArithmeticMean,
];

pub fn solve(stack: &Stack, n: usize, defect: Defect) -> Vec<f64> {
    solve_mode(stack, n, defect, [0.0; 2])
}

/// The amplitude of a wave along the layers, which the Laplacian there multiplies by `−exact` and
/// its second differences by `−discrete`.
pub fn solve_mode(
    stack: &Stack,
    n: usize,
    defect: Defect,
    [exact, discrete]: [f64; 2],
) -> Vec<f64> {
    let (alpha, h) = (stack.contacts[0].at, 1.0 / n as f64);
    let j = (alpha * n as f64 + 1e-9) as usize;
    let x = |i: usize| i as f64 * h;
    let slab = |i: usize| stack.slabs[usize::from(i > j)];
    let (minus, plus) = (slab(j).beta(alpha), slab(j + 1).beta(alpha));
    let (to_left, to_right) = (alpha - x(j), x(j + 1) - alpha);

    let mean = match defect {
        Defect::ArithmeticMean => 0.5 * (minus + plus),
        _ => h / (to_left / minus + to_right / plus),
    };
    let widths = if defect == Defect::WidthsLeftAtH {
        [h, h]
    } else {
        [to_left + 0.5 * h, to_right + 0.5 * h]
    };
    let [jump, flux_jump] = match (defect, stack.jumps(0)) {
        (Defect::NoCorrections, _) => [0.0, 0.0],
        (Defect::FluxJumpFlipped, [jump, flux_jump]) => [jump, -flux_jump],
        (_, jumps) => jumps,
    };
    let (minus, plus) = if defect == Defect::BetasSwapped { (plus, minus) } else { (minus, plus) };
    let corrections = [jump + flux_jump / plus * to_right, -(jump - flux_jump / minus * to_left)]
        .map(|term| term * mean / h);

    // Thomas's algorithm: U_i = carry_i U_{i+1} + rest_i.
    let cell = |i: usize| if i == j { mean } else { slab(i).beta(x(i) + 0.5 * h) } / h;
    let (mut carry, mut u) = (vec![0.0; n + 1], vec![0.0; n + 1]);
    (u[0], u[n]) = (stack.end_value(0), stack.end_value(1));
    let mut before = cell(0);
    for i in 1..n {
        let side = [j, j + 1].iter().position(|&node| node == i);
        let (width, after) = (side.map_or(h, |side| widths[side]), cell(i));
        let right_side =
            width * slab(i).f_of_wave(x(i), exact) + side.map_or(0.0, |side| corrections[side]);
        let shunt = width * (slab(i).sigma + discrete * slab(i).beta(x(i)));
        let pivot = before + after + shunt - before * carry[i - 1];
        (carry[i], u[i]) = (after / pivot, (before * u[i - 1] - right_side) / pivot);
        before = after;
    }
    for i in (1..n).rev() {
        u[i] += carry[i] * u[i + 1];
    }
    u
}
