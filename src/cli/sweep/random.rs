//! Random manufactured problems, as case files. Each depends on its seed and index alone.

use std::fmt::Write;

use fastrand::Rng;

const FAMILIES: [&str; 4] = ["trigonometric", "exponential", "polynomial", "rational"];

pub(super) struct Drawn {
    pub text: String,
    /// The family of u in the first layer.
    pub family: &'static str,
}

struct Dice(Rng);

impl Dice {
    /// With four decimals, so that the case reads well.
    fn between(&mut self, low: f64, high: f64) -> f64 {
        (1e4 * (low + (high - low) * self.0.f64())).round() / 1e4
    }

    fn signed(&mut self, low: f64, high: f64) -> String {
        format!("{} {}", if self.0.bool() { '+' } else { '-' }, self.between(low, high))
    }

    /// Even in its logarithm.
    fn magnitude(&mut self, low_power: f64, high_power: f64) -> String {
        format!("{:.3e}", 10f64.powf(self.between(low_power, high_power)))
    }

    fn u(&mut self, family: usize) -> String {
        match family {
            0 => format!(
                "{}*sin({}*x + {})",
                self.between(0.5, 2.0),
                self.between(1.0, 10.0),
                self.between(0.0, 6.3)
            ),
            1 => format!("exp({} {}*x)", self.between(-1.0, 1.0), self.signed(0.5, 3.0)),
            2 => (1..=self.0.u8(4..=6)).fold(self.between(-2.0, 2.0).to_string(), |sum, power| {
                format!("{sum} {}*x^{power}", self.signed(0.1, 2.0))
            }),
            _ => format!(
                "(1 {}*x)/(1 + {}*(x - {})^2)",
                self.signed(0.0, 2.0),
                self.between(1.0, 20.0),
                self.between(0.0, 1.0)
            ),
        }
    }

    fn beta(&mut self) -> String {
        let scale = self.magnitude(-3.0, 3.0);
        match self.0.u8(..4) {
            0 => scale,
            1 => format!("{scale}*(1 + {}*x^2)", self.between(0.1, 3.0)),
            2 => format!("{scale}*exp({}*x)", self.between(-2.0, 2.0)),
            _ => format!("{scale}*(2 + sin({}*x))", self.between(1.0, 6.0)),
        }
    }

    /// One in five is a simple fraction, where few phases exist.
    fn position(&mut self) -> (f64, String) {
        if self.0.u8(..5) == 0 {
            let parts = self.0.u8(2..=10);
            let part = self.0.u8(1..parts);
            return (f64::from(part) / f64::from(parts), format!("{part}/{parts}"));
        }
        let at = format!("{:.8}", 0.1 + 0.8 * self.0.f64());
        (at.parse().unwrap_or(0.5), at)
    }
}

/// With `most` above 1, a problem has up to that many interfaces, with K and R, and mixed ends.
pub(super) fn draw(seed: u64, index: u64, most: u32) -> Drawn {
    let mut dice =
        Dice(Rng::with_seed(Rng::with_seed(seed).u64(..) ^ Rng::with_seed(!index).u64(..)));
    let general = most > 1;
    let count = if general { dice.0.u32(1..=most) } else { most };
    let mut positions: Vec<(f64, String)> = (0..count).map(|_| dice.position()).collect();
    positions.sort_by(|one, other| one.0.total_cmp(&other.0));
    positions.dedup_by(|one, other| one.0 == other.0);

    let families: Vec<usize> = (0..=positions.len()).map(|_| usize::from(dice.0.u8(..4))).collect();
    let mut text = String::new();
    for &family in &families {
        let sigma = if dice.0.bool() { dice.between(0.0, 3.0) } else { 0.0 };
        let _ = writeln!(
            text,
            "[[layer]]\nu = \"{}\"\nbeta = \"{}\"\nsigma = {sigma}",
            dice.u(family),
            dice.beta()
        );
    }
    for (_, at) in positions {
        let _ = writeln!(text, "[[interface]]\nat = \"{at}\"");
        for (key, low_power, high_power) in [("partition", -0.7, 0.7), ("resistance", -3.0, 0.0)] {
            if general && dice.0.bool() {
                let _ = writeln!(text, "{key} = {}", dice.magnitude(low_power, high_power));
            }
        }
    }
    if general {
        // Neumann at both ends could be singular.
        let left = dice.0.u8(..3);
        let kinds = [left, dice.0.u8(..if left == 2 { 2 } else { 3 })];
        for (face, kind) in ["left", "right"].into_iter().zip(kinds) {
            let _ = match kind {
                0 => Ok(()),
                1 => writeln!(
                    text,
                    "[boundary.{face}]\nkind = \"robin\"\nh = {}",
                    dice.between(0.1, 10.0)
                ),
                _ => writeln!(text, "[boundary.{face}]\nkind = \"neumann\""),
            };
        }
    }
    Drawn { text, family: FAMILIES[families[0]] }
}
