//! Cases with level sets and time, and values for them that were derived without Symbolica.

use crate::probes::Probe;

type Probes = fn() -> Vec<Probe>;

/// Each case's name, text and values.
pub const CASES: [(&str, &str, Probes); 6] = [
    ("disc in time", DISC, disc),
    ("singular centre", CENTRE, centre),
    ("flower and disc", UNION, union),
    ("rod in time", ROD, rod),
    ("fibres in a disc", FIBRES, fibres),
    ("hot wall", WALL, wall),
];

pub fn of(name: &str) -> Vec<Probe> {
    CASES.iter().filter(|case| case.0 == name).flat_map(|case| case.2()).collect()
}

/// The values of names that a problem lacks, for the forms that serve any problem.
pub fn stand_ins(name: &str) -> Vec<Probe> {
    let at: &[&[f64]] = &[&[0.25, 0.5], &[0.75, 0.5]];
    let zero = |name| Probe::known(name, at, |_| 0.0);
    let zeros =
        ["beta_xy_1", "beta_yy", "velocity_x", "robin_h_left", "jump_2", "dbeta_du_1", "y_max"];
    let others = [
        Probe::known("beta_xx_2", at, |_| 1.5),
        Probe::known("beta_3", at, |p| if p[0] < 0.5 { 1.0 } else { 1.5 }),
        Probe::known("boundary_right_2", at, |p| p[1]),
        Probe::known("partition_2", at, |_| 1.0),
        Probe::known("interface_2", at, |_| 0.75),
    ];
    zeros.map(zero).into_iter().chain(others).filter(|_| name == "rod in time").collect()
}

const FIBRES: &str = r#"
domain = { x = [-1, 1], y = [-1, 1], within = "x^2 + y^2 - 1" }
interface = [{ at = 0.25 }]
boundary.rim = { kind = "robin", h = "3 + x" }
[[layer]]
u = "x y"
beta = [[2, "1/2"], ["1/2", 1]]
velocity = ["y", "-x"]
[[layer]]
u = "2 + x"
beta = "1 + u^2"
velocity = ["x", 0]
conservative = true
"#;

fn fibres() -> Vec<Probe> {
    let on_rim: &[&[f64]] = &[&[-0.6, 0.8], &[0.8, -0.6]];
    let with_u: &[&[f64]] = &[&[3.0, -0.6, 0.8], &[5.0, 0.8, -0.6]];
    let by_layer = |x: f64, left, right| if x <= 0.25 { left } else { right };
    let u = |p: &[f64]| by_layer(p[0], p[0] * p[1], 2.0 + p[0]);
    let flux_x = |p: &[f64]| by_layer(p[0], 2.0 * p[1] + p[0] / 2.0, 1.0 + u(p) * u(p));
    let flux_y = |p: &[f64]| by_layer(p[0], p[1] / 2.0 + p[0], 0.0);
    vec![
        Probe::known("within", &[&[0.5, 0.5]], |_| -0.5),
        Probe::known("rim_normal_x", on_rim, |p| p[0]),
        Probe::known("rim_normal_y", on_rim, |p| p[1]),
        Probe::known("flux_x", on_rim, flux_x),
        Probe::known("flux_y", on_rim, flux_y),
        Probe::known("robin_h_rim", on_rim, |p| 3.0 + p[0]),
        Probe::known("boundary_rim", on_rim, |p| {
            p[0] * flux_x(p) + p[1] * flux_y(p) + (3.0 + p[0]) * u(p)
        }),
        Probe::known("f", on_rim, |p| by_layer(p[0], 1.0 - p[1] * p[1] + p[0] * p[0], 2.0)),
        Probe::known("beta_xy", on_rim, |p| by_layer(p[0], 0.5, 0.0)),
        Probe::known("beta_yx_1", on_rim, |_| 0.5),
        Probe::known("beta_xx_1", on_rim, |_| 2.0),
        Probe::known("beta_2", with_u, |p| 1.0 + p[0] * p[0]),
        Probe::known("dbeta_du_2", with_u, |p| 2.0 * p[0]),
        Probe::known("beta_yy", with_u, |p| by_layer(p[1], 1.0, 1.0 + p[0] * p[0])),
        Probe::known("dbeta_xx_du", with_u, |p| by_layer(p[1], 0.0, 2.0 * p[0])),
        Probe::known("velocity_x", on_rim, |p| by_layer(p[0], p[1], p[0])),
        Probe::known("velocity_y_1", on_rim, |p| -p[0]),
        Probe::known("conservative_1", &[&[]], |_| 0.0),
        Probe::known("conservative_2", &[&[]], |_| 1.0),
    ]
}

const WALL: &str = r#"
domain = { x = [0, 1], y = [0, 1] }
time = { end = 1 }
layer = [
    { u = "2 + x + t", beta = 1, sigma = "u^2", capacity = "exp(u/4)" },
    { u = "3 + x sin(2 pi y)", beta = 2 },
]
interface = [{ at = 0.5, partition = "u/2", resistance = "x + t" }]
boundary = { left = { kind = "robin", h = "u^3/10" }, bottom.kind = "periodic" }
"#;

fn wall() -> Vec<Probe> {
    let at: &[&[f64]] = &[&[0.1, 0.25, 0.5], &[0.9, 0.25, 1.0]];
    let with_u: &[&[f64]] = &[&[3.0, 0.1, 0.25, 0.5], &[5.0, 0.9, 0.25, 1.0]];
    let by_layer = |p: &[f64], left, right| if p[1] <= 0.5 { left } else { right };
    vec![
        Probe::known("sigma", with_u, |p| by_layer(p, p[0] * p[0], 0.0)),
        Probe::known("sigma_2", at, |_| 0.0),
        Probe::known("dsigma_du", with_u, |p| by_layer(p, 2.0 * p[0], 0.0)),
        Probe::known("dcapacity_du_1", with_u, |p| (p[0] / 4.0).exp() / 4.0),
        Probe::known("partition_1", with_u, |p| p[0] / 2.0),
        Probe::known("dpartition_du_1", with_u, |_| 0.5),
        Probe::known("resistance_1", at, |p| 0.5 + p[2]),
        Probe::known("jump_1", at, |p| 3.5 - (2.5 + p[2]).powi(2) / 2.0 - (0.5 + p[2])),
        Probe::known("robin_h_left", with_u, |p| p[0].powi(3) / 10.0),
        Probe::known("drobin_h_du_left", with_u, |p| 0.3 * p[0] * p[0]),
        Probe::known("boundary_left", at, |p| (2.0 + p[2]).powi(4) / 10.0 - 1.0),
    ]
}

const DISC: &str = r#"
domain = { x = [-1, 1], y = [-1, 2] }
time = { start = 0.5, end = 2 }
layer = [
    { u = "exp(-t) r^2", beta = 1, capacity = 2 },
    { u = "cos(x) sin(y + t)", beta = 10 },
]
interface = [{ level_set = "x^2 + y^2 - 1/4", partition = 2, resistance = 0.1 }]
boundary.right = { kind = "robin", h = 7 }
"#;

fn disc() -> Vec<Probe> {
    let on_circle: &[&[f64]] = &[&[0.3, 0.4, 0.7], &[-0.5, 0.0, 1.9]];
    // The second point is on the interface, so in the disc.
    let anywhere: &[&[f64]] = &[&[0.0, 0.0, 0.7], &[0.0, 0.5, 1.0], &[0.6, -0.2, 1.5]];
    let square = |p: &[f64]| p[0] * p[0] + p[1] * p[1];
    let by_layer = |p: &[f64], inner, outer| if square(p) <= 0.25 { inner } else { outer };
    let outer = |p: &[f64]| p[0].cos() * (p[1] + p[2]).sin();
    let outer_x = |p: &[f64]| -p[0].sin() * (p[1] + p[2]).sin();
    let outer_y = |p: &[f64]| p[0].cos() * (p[1] + p[2]).cos();
    let decay = |p: &[f64]| (-p[2]).exp();
    vec![
        Probe::known("t_start", &[&[]], |_| 0.5),
        Probe::known("layer_count", &[&[]], |_| 2.0),
        Probe::known("layer_at", anywhere, |p| by_layer(p, 1.0, 2.0)),
        Probe::known("capacity", anywhere, |p| by_layer(p, 2.0, 1.0)),
        Probe::known("level_set_1", anywhere, |p| square(p) - 0.25),
        Probe::known("initial", anywhere, |p| {
            by_layer(p, (-0.5f64).exp() * square(p), outer(&[p[0], p[1], 0.5]))
        }),
        Probe::known("f", anywhere, |p| {
            by_layer(p, decay(p) * (4.0 + 2.0 * square(p)), -20.0 * outer(p) - outer_y(p))
        }),
        Probe::known("normal_x_1", on_circle, |p| 2.0 * p[0]),
        Probe::known("normal_y_1", on_circle, |p| 2.0 * p[1]),
        // On the circle, the inner u is exp(−t)/4 and its flux is exp(−t).
        Probe::known("jump_1", on_circle, |p| outer(p) - 0.6 * decay(p)),
        Probe::known("flux_jump_1", on_circle, |p| {
            20.0 * (p[0] * outer_x(p) + p[1] * outer_y(p)) - decay(p)
        }),
        // The face fixes x, whatever is passed for it.
        Probe::known("boundary_right", anywhere, |p| {
            let p = [1.0, p[1], p[2]];
            10.0 * outer_x(&p) + 7.0 * outer(&p)
        }),
    ]
}

/// At the centre the inner f reads 0/0, and the outer u is infinite. The inner σ is not real on
/// the faces.
const CENTRE: &str = r#"
domain = { x = [-1, 1], y = [-1, 1] }
layer = [{ u = "r^3", beta = 1, sigma = "sqrt(0.5 - x^2)" }, { u = "1 + log(2r)", beta = 3 }]
interface = [{ level_set = "r - 1/2" }]
"#;

fn centre() -> Vec<Probe> {
    let inside: &[&[f64]] = &[&[0.0, 0.0], &[0.03, -0.04], &[0.0, 0.4]];
    let r = |p: &[f64]| p[0].hypot(p[1]);
    let u = |r: f64| if r <= 0.5 { r.powi(3) } else { 1.0 + (2.0 * r).ln() };
    vec![
        Probe::known("f", inside, |p| 9.0 * r(p) - (0.5 - p[0] * p[0]).sqrt() * u(r(p))),
        Probe::known("du_dy", inside, |p| 3.0 * r(p) * p[1]),
        Probe::known("u", &[&[0.0, 0.0], &[0.9, 0.9]], |p| u(r(p))),
        Probe::known("flux_jump_1", &[&[0.3, -0.4]], |_| 6.0 - 0.75),
    ]
}

const UNION: &str = r#"
domain = { x = [-1, 3], y = [-1, 1] }
layer = [{ u = "x", beta = 1 }, { u = "0", beta = 2 }]
interface = [{ level_set = "min(r - 1/2 - sin(5θ)/10, r(2, 0) - 1/4)" }]
"#;

fn union() -> Vec<Probe> {
    // At θ = 0 the flower has r = 1/2 and ∇φ = (1, −1), and at θ = π it has ∇φ = (−1, −1).
    let on_either: &[&[f64]] = &[&[0.5, 0.0], &[-0.5, 0.0], &[2.15, 0.2]];
    let normal_x = |p: &[f64]| if p[0] > 1.0 { 0.6 } else { p[0] * 2f64.sqrt() };
    vec![
        Probe::known("normal_x_1", on_either, normal_x),
        Probe::known("normal_y_1", on_either, |p| if p[0] > 1.0 { 0.8 } else { -0.5f64.sqrt() }),
        Probe::known("flux_jump_1", on_either, |p| -normal_x(p)),
        Probe::known("layer_at", &[&[0.0, 0.0], &[2.0, 0.0], &[1.0, 0.0]], |p| 1.0 + p[0] % 2.0),
    ]
}

const ROD: &str = r#"
time = { start = 0.25, end = 1 }
layer = [{ u = "erfc(x/(2 sqrt(t)))", beta = 1, sigma = 1 }, { u = "t x^2", beta = "1 + t" }]
interface = [{ at = 0.5 }]
"#;

fn rod() -> Vec<Probe> {
    const ERFC_OF_A_HALF: f64 = 0.479_500_122_186_953_5;
    let across: &[&[f64]] = &[&[0.5, 0.25], &[0.75, 1.0]];
    let by_layer = |p: &[f64], left, right| if p[0] <= 0.5 { left } else { right };
    vec![
        // The left u solves the heat equation, which leaves −σu.
        Probe::known("f", across, |p| by_layer(p, -ERFC_OF_A_HALF, 4.0 - 0.75 * 0.75)),
        Probe::known("jump_1", &across[..1], |_| 0.0625 - ERFC_OF_A_HALF),
        Probe::known("boundary_right", across, |p| p[1]),
        Probe::known("level_set_1", across, |p| p[0] - 0.5),
        Probe::known("normal_x_1", across, |_| 1.0),
        Probe::known("layer_at", across, |p| by_layer(p, 1.0, 2.0)),
    ]
}
