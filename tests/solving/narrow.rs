//! `solve` on data that its grids may step over.

use fastrand::Rng;
use serde_json::Value;

use crate::support::command::{Folder, Run, jumpwise};
use crate::support::{assert_close, largest, problems};

const INSULATED: &str =
    "left = { kind = 'neumann', value = 0 }\nright = { kind = 'neumann', value = 0 }";
const HELD: &str = "left = { value = 0 }\nright = { value = 0 }";

fn solve(case: &str, flags: &[&str]) -> Run {
    Folder::new().with("case.toml", case).jumpwise(&[&["solve", "case.toml"], flags].concat())
}

fn json(case: &str, flags: &[&str]) -> Run {
    solve(case, &[flags, &["--format", "json"]].concat())
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn numbers(list: &Value) -> impl Iterator<Item = f64> {
    list.as_array().unwrap().iter().map(number)
}

#[test]
fn a_short_flux_is_named_and_the_steps_advised_find_its_heat() {
    // 1e6 J/m² over a capacity of 3.6e6 × 0.005 + 1.5e6 × 0.015.
    let case = |lasts: f64| {
        format!(
            "domain = {{ x = [0, 0.02] }}\n[time]\nend = 6000\n\
             [[layer]]\nbeta = 50\ncapacity = 3.6e6\ninitial = 20\n\
             [[layer]]\nbeta = 0.5\ncapacity = 1.5e6\ninitial = 20\n[[interface]]\nat = 0.005\n\
             [boundary]\nleft = {{ kind = 'neumann', value = '(1e6/{lasts}) Heaviside({lasts} - t)' }}\n\
             right = {{ kind = 'neumann', value = 0 }}"
        )
    };
    let text = solve(&case(0.005), &["--n", "8"]).exits(3).says("the value on the left boundary");
    assert!(!text.says("About 12000000 steps").stdout.contains("Estimated"));
    let result = json(&case(10.0), &["--n", "8"]).exits(3).json();
    assert!(result["error_estimate"].is_null() && result["saves"][3]["error_estimate"].is_null());
    let found = &result["unresolved"][0];
    assert_eq!(
        (&found["axis"], number(&found["at"]["t"]), number(&found["width"])),
        (&"t".into(), 5.0, 10.0)
    );
    let advised =
        json(&case(10.0), &["--n", "8", "--steps", &found["steps"].to_string(), "--no-estimate"]);
    assert_close(number(&advised.exits(0).json()["u"][0]) - 20.0, 1e6 / 40500.0, 0.1);
}

#[test]
fn a_thin_source_is_named_and_the_cells_advised_find_its_peak() {
    let case = format!(
        "[[layer]]\nbeta = 1\nsource = 'exp(-((x - 0.016)/1e-4)^2/2) / (1e-4 sqrt(2 pi))'\n[boundary]\n{HELD}"
    );
    let result = json(&case, &["--n", "64"]).exits(3).says("Not resolved: the source").json();
    let found = &result["unresolved"][0];
    assert_close(number(&found["at"]["x"]), 0.016, 0.01);
    assert_close(number(&found["width"]), 2.355e-4, 0.05);
    let advised =
        json(&case, &["--n", &found["cells"].to_string(), "--no-estimate"]).exits(0).json();
    assert_close(largest(numbers(&advised["u"])), 0.016 * 0.984, 0.01);
    assert_eq!(advised["unresolved"], Value::Array(vec![]));
}

/// A case of two layers with these lines added, and with u = 0 on the faces that are not given.
fn two_layers(dimensions: usize, [first, second, interface, left]: [&str; 4]) -> String {
    let sides = ["x = [0, 1]", "y = [0, 1]", "z = [0, 1]"][..dimensions].join(", ");
    let faces =
        ["right", "bottom", "top", "back", "front"].map(|face| format!("{face} = {{ value = 0 }}"));
    let in_time = [first, second, interface, left]
        .iter()
        .any(|it| it.contains("(t") || it.contains("initial"));
    let layer = |own: &str| {
        let beta = if own.contains("beta") { "" } else { "beta = 1\n" };
        let initial = if in_time && !own.contains("initial") { "initial = 0\n" } else { "" };
        format!("[[layer]]\n{beta}{initial}{own}\n")
    };
    format!(
        "domain = {{ {sides} }}\n{}{}{}[[interface]]\n{}\n{interface}\n[boundary]\nleft = {{ {} }}\n{}",
        if in_time { "[time]\nend = 1\n" } else { "" },
        layer(first),
        layer(second),
        if interface.contains("level_set") { "" } else { "at = 0.6" },
        if left.is_empty() { "value = 1" } else { left },
        faces[..2 * dimensions - 1].join("\n")
    )
}

const CIRCLE: &str = "level_set = '(x - 0.5)^2 + (y - 0.5)^2 - 0.09'";

#[test]
fn every_kind_of_datum_is_searched_in_every_dimension() {
    let on_curve = format!("{CIRCLE}\nflux_jump = 'exp(-1e10 ((x - 0.68)^2 + (y - 0.74)^2))'");
    let spot = "source = 'sin(3x) + exp(-1e10 ((x - 0.81)^2 + (y - 0.37)^2 + (z - 0.23)^2))'";
    for (dimensions, parts, datum, axis, at) in [
        (
            1,
            ["beta = '1 + 999 x - exp(-1e12 (x - 1e-4)^2)'", "", "", ""],
            "β in layer 1",
            "x",
            1e-4,
        ),
        (1, ["", "sigma = '1/(1 + 1e12 (x - 0.7)^2)'", "", ""], "σ in layer 2", "x", 0.7),
        (1, ["capacity = '1 + exp(-1e12 (t - 0.3)^2)'", "", "", ""], "the capacity in", "t", 0.3),
        (
            1,
            ["initial = 'x + max(0, 1 - 1e6 abs(x - 0.31))'", "", "", ""],
            "the initial u",
            "x",
            0.31,
        ),
        (
            1,
            ["", "", "jump = 'Heaviside(t - 0.4) - Heaviside(t - 0.400001)'", ""],
            "the jump",
            "t",
            0.4,
        ),
        (1, ["", "", "resistance = 'exp(-1e12 (t - 0.3)^2)'", ""], "the resistance", "t", 0.3),
        (1, ["", "", "", "value = 'exp(-1e6 (t))'"], "the value on the left", "t", 0.0),
        (
            1,
            ["", "", "", "kind = 'robin', value = 1, h = 'exp(-1e12 (t - 0.3)^2)'"],
            "h on",
            "t",
            0.3,
        ),
        (1, ["beta = '1 + exp(-1e12 (u - 0.7)^2)'", "", "", ""], "β in layer 1", "u", 0.7),
        (2, ["source = 'sin(pi y) exp(-1e12 (x - 0.3)^2)'", "", "", ""], "the source", "x", 0.3),
        (2, ["", "", "", "value = 'exp(-1e12 (y - 0.3)^2)'"], "the value on the left", "y", 0.3),
        (2, ["", "", &on_curve, ""], "the flux jump", "x", 0.68),
        (
            2,
            ["", "source = 'exp(-1e12 (x - 0.1)^2)'", CIRCLE, ""],
            "the source in layer 2",
            "x",
            0.1,
        ),
        (3, ["", spot, "", ""], "the source in layer 2", "x", 0.81),
    ] {
        let result = json(&two_layers(dimensions, parts), &["--n", "12"]).exits(3).json();
        let found = &result["unresolved"][0];
        assert!(
            found["datum"].as_str().unwrap().starts_with(datum) && found["axis"] == axis,
            "{found}"
        );
        assert!((number(&found["at"][axis]) - at).abs() < 1e-4, "{found}");
        assert!(result["error_estimate"].is_null());
    }
    let waves = two_layers(1, ["source = '1 + cos(3072 pi x)'", "", "", ""]);
    solve(&waves, &["--n", "12"]).exits(3).says("the source in layer 1");
}

#[test]
fn steps_and_bumps_that_lie_elsewhere_raise_no_alarm() {
    let off_curve = format!("{CIRCLE}\njump = 'cos(3 atan2(y - 0.5, x - 0.5))'");
    let tail = "source = 'exp(-((x - 0.2)/0.1)^2)'";
    for (dimensions, parts) in [
        (1, ["", "", "", "value = 'Heaviside(t)'"]),
        (1, ["", "", "", "kind = 'neumann', value = '1/sqrt(t + 0.01)'"]),
        (1, ["", "", "", "value = 'sqrt(t) + abs(t - 0.3) + Heaviside(t - 0.77)'"]),
        (1, ["", "source = 'exp(-1e12 (x - 0.3)^2)'", "", ""]),
        (1, ["source = 'sin(x)^2 + cos(x)^2 - 1'", "", "", ""]),
        (1, [tail, tail, "", ""]),
        (1, ["initial = 'Heaviside(x - 0.001) Heaviside(0.2 - x)'", "", "", ""]),
        (2, ["initial = 'Heaviside(0.04 - (x - 0.3)^2 - (y - 0.5)^2)'", "", "", ""]),
        (2, ["source = 'tanh(1e6 (0.25 - abs(x - 0.3) - abs(y - 0.5)))'", "", "", ""]),
        (2, ["", "source = '1/((x - 0.5)^2 + (y - 0.5)^2)'", &off_curve, ""]),
    ] {
        solve(&two_layers(dimensions, parts), &["--n", "32", "--no-estimate"]).exits(0);
    }
}

#[test]
#[ignore = "solves the whole catalogue"]
fn no_built_in_case_is_unresolved() {
    for folder in ["mms/cases", "mms/cases/solve"] {
        let files = crate::support::command::repository(folder).read_dir().unwrap();
        for path in files.map(|entry| entry.unwrap().path()).filter(|path| path.is_file()) {
            let name = path.file_stem().unwrap().to_str().unwrap();
            let derived =
                jumpwise(&["derive", name, "--to", "toml", "--derive-with", "chain-rule"]);
            let stated = std::fs::read_to_string(&path).unwrap();
            let run = solve(
                if derived.code == Some(0) { &derived.stdout } else { &stated },
                &["--no-estimate"],
            );
            assert!(
                run.code == Some(0) || run.stderr.contains("our solver does not take"),
                "{name}: {}{}",
                run.stdout,
                run.stderr
            );
        }
    }
}

/// A pulse whose integral is 1, and which is as good as over beyond `width / 2` from its centre.
struct Pulse {
    shape: u8,
    centre: f64,
    width: f64,
}

impl Pulse {
    fn formula(&self, of: &str) -> String {
        let (s, width) = (format!("(({of} - {:e})/{:e})", self.centre, self.width), self.width);
        match self.shape {
            // A source may not have a true step in space.
            0 if of == "x" => {
                format!("(tanh(1e12 ({s} + 0.5)) - tanh(1e12 ({s} - 0.5)))/{:e}", 2.0 * width)
            }
            0 => format!("(Heaviside({s} + 0.5) - Heaviside({s} - 0.5))/{width:e}"),
            1 => format!("max(0, 2 - 4 abs{s})/{width:e}"),
            _ => format!("3 (1 - tanh(6 {s})^2)/{width:e}"),
        }
    }

    /// Its first and second integrals from far to its left.
    fn integrals(&self, at: f64) -> [f64; 2] {
        let s = (at - self.centre) / self.width;
        // Those of the pulse's tail, which keep their digits however far away `at` is.
        let inside = (0.5 - s.abs()).max(0.0);
        let [first, second] = match self.shape {
            0 => [inside, inside.powi(2) / 2.0],
            1 => [2.0 * inside.powi(2), 2.0 * inside.powi(3) / 3.0],
            _ => [0.5 - 0.5 * (6.0 * s.abs()).tanh(), (-12.0 * s.abs()).exp().ln_1p() / 12.0],
        };
        [if s < 0.0 { first } else { 1.0 - first }, self.width * (second + s.max(0.0))]
    }

    fn total(&self) -> f64 {
        self.integrals(1.0)[0] - self.integrals(0.0)[0]
    }
}

/// A case with the pulse in one of its data, and its exact u. `base` is a smooth datum's size.
fn around(pulse: &Pulse, kind: usize, base: f64) -> (String, Box<dyn Fn(f64) -> f64 + '_>) {
    let (in_x, in_t) = (pulse.formula("x"), pulse.formula("t"));
    let run = |lines: &str, faces: &str| {
        format!("[time]\nend = 1\n[[layer]]\n{lines}\n[boundary]\n{faces}")
    };
    match kind {
        0 => {
            let bent = move |x: f64| pulse.integrals(x)[1] - base * (3.0 * x).cos() / 9.0;
            let case =
                format!("[[layer]]\nbeta = 1\nf = '{in_x} + {base} cos(3x)'\n[boundary]\n{HELD}");
            (case, Box::new(move |x| bent(x) - (1.0 - x) * bent(0.0) - x * bent(1.0)))
        }
        1 => {
            let lines = format!("beta = 1\ninitial = 0\nsource = '{in_t} + {base} cos(3t)'");
            (run(&lines, INSULATED), Box::new(move |_| pulse.total() + base * 3_f64.sin() / 3.0))
        }
        // β is so large that u is level at the end.
        2 => {
            let faces = INSULATED.replacen("value = 0", &format!("value = '{in_t} + {base}'"), 1);
            (run("beta = 1e14\ninitial = 0", &faces), Box::new(move |_| pulse.total() + base))
        }
        _ => {
            let lines = format!("beta = 1e3\ninitial = '{in_x} + {base} x'");
            (run(&lines, INSULATED), Box::new(move |_| pulse.total() + base / 2.0))
        }
    }
}

#[test]
#[ignore = "measures rates"]
fn a_random_pulse_is_within_three_estimates_or_is_named() {
    let (mut rng, count) = (Rng::with_seed(5), problems(200));
    let (mut named, mut worst, mut wrong) = (0, 0.0_f64, Vec::new());
    for index in 0..count {
        let n = rng.usize(24..=96);
        // Half of them are near the width at which the grids begin to see them.
        let width = 10_f64.powf(-0.3 - rng.f64() * if rng.bool() { 6.7 } else { 3.0 });
        let centre =
            if rng.u8(..8) == 0 { 0.5 * width } else { 0.5 * width + (1.0 - width) * rng.f64() };
        let pulse = Pulse { shape: rng.u8(..3), centre, width };
        let (case, exact) = around(&pulse, index % 4, [0.0, 1.0, 100.0][rng.usize(..3)]);
        let run = json(&case, &["--n", &n.to_string()]);
        if run.code == Some(3) {
            assert!(width * (n as f64) < 10.0, "a false alarm on {n} cells: {case}");
            named += 1;
            continue;
        }
        let result = run.exits(0).json();
        let error =
            largest(numbers(&result["x"]).zip(numbers(&result["u"])).map(|(x, u)| u - exact(x)));
        // Rounding is not estimated.
        let ratio =
            (error - 1e-11 * largest(numbers(&result["u"]))) / number(&result["error_estimate"]);
        worst = worst.max(ratio);
        wrong.extend(
            (ratio > 3.0)
                .then(|| format!("{error:e} is {ratio:.1} estimates on {n} cells: {case}")),
        );
    }
    println!(
        "of {count}: {named} exit 3, and the worst of the rest has {worst:.2} times its estimate"
    );
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
    assert!(named > count / 4 && named < count * 3 / 4);
}
