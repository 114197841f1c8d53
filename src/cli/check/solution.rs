//! The u of a check, and the law that joins its layers.
//!
//! With φ zero on the interface, each layer's u is a skeleton that obeys the law, plus multiples of
//! φ², which change neither u nor the flux there. So a problem has just the jumps that it tests.

use super::feature::{AXES, Feature};
use super::recipe::{Layers, Phase, Recipe};

pub(super) const PARTITION: f64 = 3.0;
pub(super) const RESISTANCE: f64 = 0.5;
const FLUX_JUMP: f64 = 8.0;

impl Phase {
    /// The interface's position. The grids put it a fifth, or four fifths, into its cell.
    pub fn position(self) -> &'static str {
        ["1/2", "2/5", "3/5"][self as usize]
    }
}

/// The formulas of a problem's layers.
pub(super) struct Shape<'a> {
    recipe: &'a Recipe,
    /// Zero on the interface, with a slope of 1 there. In one layer it is x.
    phi: String,
    /// A direction along flat layers. 1D has none.
    along: Option<String>,
}

impl<'a> Shape<'a> {
    pub fn new(recipe: &'a Recipe) -> Self {
        let periodic = AXES.iter().position(|&axis| recipe.detail(Feature::Periodic) == Some(axis));
        let (axis, phi) = match recipe.contrast() {
            Some(Layers::Flat { axis, phase }) => {
                (axis, format!("({} - {})", AXES[axis], phase.position()))
            }
            Some(Layers::Curved) => (0, format!("({} - 1/4)", radius_squared(recipe.dimension))),
            None => (periodic.unwrap_or(0), AXES[periodic.unwrap_or(0)].into()),
        };
        let mut others = (0..recipe.dimension).filter(|&other| other != axis).map(|o| AXES[o]);
        let along = others.next().map(|first| match others.next() {
            Some(second) => format!("({first} + {second}/2)"),
            None => first.into(),
        });
        Self { recipe, phi, along }
    }

    /// A pattern with `P` for φ and `S` for the direction along the layers. Without one it is empty.
    fn fill(&self, pattern: &str) -> String {
        match &self.along {
            None if pattern.contains('S') => String::new(),
            along => pattern.replace('P', &self.phi).replace('S', along.as_deref().unwrap_or("")),
        }
    }

    /// The patterns that apply, filled and put side by side.
    fn join(&self, parts: &[(bool, &str)]) -> String {
        parts.iter().filter(|(applies, _)| *applies).map(|(_, part)| self.fill(part)).collect()
    }

    fn is_curved(&self) -> bool {
        self.recipe.contrast() == Some(Layers::Curved)
    }

    /// Each layer's β on the interface, but for a factor that both share. The larger is on the
    /// nearer side of an early interface, or the arithmetic mean would equal the harmonic one.
    pub fn betas(&self) -> [f64; 2] {
        match self.recipe.contrast() {
            Some(Layers::Flat { phase: Phase::Early, .. }) => [4.0, 1.0],
            // What the inner layer's f does then shows most.
            Some(Layers::Curved) if self.recipe.detail(Feature::Contrast) == Some("source") => {
                [4.0, 1.0]
            }
            Some(_) => [1.0, 4.0],
            None if self.recipe.has_faces() => [2.0; 2],
            None => [1.0; 2],
        }
    }

    /// The factor that both layers' β share. It may be empty.
    pub fn shared_beta(&self) -> String {
        let varies = self.recipe.has(Feature::VaryingBeta);
        self.join(&[
            (varies && self.is_curved(), "*(1 + P*(2 + x)/4)"),
            (varies && !self.is_curved(), "*(1 + P/2)"),
            (varies && !self.is_curved(), "*(1 + S/2)"),
            (self.recipe.is_nonlinear_in("beta"), "*(1 + u^2/4)"),
        ])
    }

    pub fn u(&self, layer: usize) -> String {
        let recipe = self.recipe;
        let layer = if recipe.twins { 0 } else { layer };
        let in_space = match recipe.feature() {
            Feature::Plain if recipe.contrast().is_none() => self.harmonic(),
            Feature::Periodic => {
                let wave = format!("2 + sin({}*pi*P + 1)", 2 + recipe.start());
                self.join(&[(true, &wave), (true, "*(1 + S/2)")])
            }
            _ if self.is_curved() => self.round_skeleton(layer) + self.round_bends(layer).as_str(),
            _ => self.flat_skeleton(layer) + self.flat_bends(layer).as_str(),
        };
        match recipe.changes_in_time() {
            true if recipe.has(Feature::Time) => format!("({in_space})*exp(4*t)"),
            // Every integrator follows a straight line, so that only c can be at fault.
            true => format!("({in_space})*(1 + 4*t)"),
            false => in_space,
        }
    }

    /// The degree of polynomial that a scheme of the expected order just fails to reproduce.
    fn degree(&self) -> u32 {
        (self.recipe.orders.space.ceil() as u32).max(2)
    }

    /// It has no source, so that a fault in f is told from one in the Laplacian.
    fn harmonic(&self) -> String {
        let wave = ["2 + x", "2 + exp(x)*cos(y)", "2 + exp(5*x/4)*cos(y)*cos(3*z/4)"];
        let saddle = ["2 + x", "2 + P - P^2 + S/2 + S^2", "2 + P - P^2 + S/2 + 4*S^2/5"];
        self.fill(if self.degree() > 2 { wave } else { saddle }[self.recipe.dimension - 1])
    }

    fn size_of(&self, feature: Feature, size: f64) -> f64 {
        if self.recipe.has(feature) { size } else { 0.0 }
    }

    /// K u⁻, for this u⁻.
    fn kept(&self, inner: &str) -> String {
        match self.recipe.has(Feature::Partition) {
            _ if self.recipe.is_nonlinear_in("partition") => format!("({inner})^2"),
            true => format!("{PARTITION}*({inner})"),
            false => inner.into(),
        }
    }

    fn flat_skeleton(&self, layer: usize) -> String {
        let recipe = self.recipe;
        let source = format!(" - S^{}/2", self.degree() + 1);
        let bend = format!(" + S^{}/2", self.degree());
        let trace = self.join(&[
            (true, "2"),
            (true, " + S/2"),
            (recipe.is_bent() && !recipe.has(Feature::General), &bend),
            (recipe.feature() == Feature::Source && recipe.is_bent(), &source),
            (recipe.has(Feature::General), " + sin(2*S + 1)/2"),
        ]);
        if layer == 0 {
            let twisted = recipe.is_bent() && recipe.contrast().is_none();
            return trace + self.join(&[(true, " + P"), (twisted, " + P*S/2")]).as_str();
        }
        let [inner, outer] = self.betas();
        let (resists, source) = (recipe.has(Feature::Resistance), recipe.has(Feature::FluxJump));
        let slope = (inner + self.size_of(Feature::FluxJump, FLUX_JUMP)) / outer;
        let across = self.join(&[
            (resists, &format!(" + {}", RESISTANCE * inner)),
            (resists && recipe.has(Feature::VaryingBeta), "*(1 + S/2)"),
            (recipe.has(Feature::Jump), " + 1"),
            (recipe.has(Feature::Jump), " + S"),
            (true, &format!(" + {slope}*P")),
            (source, " + P*S"),
        ]);
        self.kept(&trace) + across.as_str()
    }

    /// They differ between the layers, and so f jumps.
    fn flat_bends(&self, layer: usize) -> String {
        let (recipe, degree) = (self.recipe, self.degree());
        if recipe.has(Feature::General) {
            let wave = self.join(&[(true, "2*P + 1"), (true, " + S")]);
            return self.fill(&format!(
                "{}*{}({wave})",
                [" - P^2", " + P^2"][layer],
                ["exp(-P)*sin", "cos"][layer]
            ));
        }
        self.join(&[
            (recipe.is_bent(), [" - P^2", " + P^2/2"][layer]),
            (recipe.is_bent() && degree > 2, &format!("*(1 + P/2)^{}", degree - 2)),
            (recipe.has(Feature::Source), &format!(" + {}*P^{}", layer + 1, degree + 1)),
        ])
    }

    /// A radial part, and one that varies as x.
    fn round_skeleton(&self, layer: usize) -> String {
        let recipe = self.recipe;
        let radial = !recipe.has(Feature::Contrast);
        let tilted =
            recipe.has_any(&[Feature::Jump, Feature::General]) || recipe.is_bare_contrast();
        if layer == 0 {
            return self.join(&[(true, "2"), (radial, " + P"), (tilted, " + x")]);
        }
        let [inner, outer] = self.betas();
        let (resisted, jump) = (
            self.size_of(Feature::Resistance, RESISTANCE * inner),
            self.size_of(Feature::Jump, 1.0),
        );
        let slope = (inner + self.size_of(Feature::FluxJump, FLUX_JUMP)) / outer;
        // At r = 1/2 the slope of x (value + bend φ) is x (2 value + bend), and that of x is 2 x.
        let value = self.size_of(Feature::Partition, PARTITION).max(1.0) + 2.0 * resisted + jump;
        let bend = 2.0 * (value - inner / outer);
        self.kept("2")
            + self
                .join(&[
                    (resisted + jump > 0.0, &format!(" + {}", resisted + jump)),
                    (radial, &format!(" + {slope}*P")),
                    (tilted, &format!(" + x*({value} - {bend}*P/(1 + P))")),
                ])
                .as_str()
    }

    /// φ is far larger outside than inside, so the outer ones are kept small.
    fn round_bends(&self, layer: usize) -> String {
        let recipe = self.recipe;
        self.join(&[
            (recipe.is_bent(), [" - 2*P^2", ""][layer]),
            (recipe.feature() == Feature::Source, [" + 32*x*P^3", " + x*P^3/32"][layer]),
            (
                recipe.has(Feature::General),
                [" + 4*P^2*sin(2*x + y)", " + P^2*cos(x + y)/16"][layer],
            ),
        ])
    }
}

pub(super) fn radius_squared(dimension: usize) -> String {
    AXES[..dimension].iter().map(|axis| format!("{axis}^2")).collect::<Vec<_>>().join(" + ")
}
