//! The features that a solver can have, in the order in which they are reported.

use clap::ValueEnum;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub(super) enum Feature {
    Plain,
    Source,
    VaryingBeta,
    Neumann,
    Robin,
    Contrast,
    Sigma,
    Jump,
    FluxJump,
    Resistance,
    Partition,
    Capacity,
    Time,
    Nonlinear,
    Tensor,
    Advection,
    Periodic,
    General,
}

pub(super) const FACES: [&str; 6] = ["left", "right", "bottom", "top", "back", "front"];
pub(super) const AXES: [&str; 3] = ["x", "y", "z"];

/// Each feature's name, and where to look when it is at fault.
const TABLE: [(&str, &str); 18] = [
    (
        "plain",
        "the Laplacian, the Dirichlet values, the points that are returned, and the linear solver's tolerance",
    ),
    (
        "source",
        "the sign of f, which is minus the heat released, its scale, and where it is evaluated",
    ),
    ("varying-beta", "where β is evaluated, and whether it stands inside the divergence"),
    (
        "neumann",
        "the sign of the outward normal, the factor β in the value, and the order of the face's formula",
    ),
    ("robin", "the sign and the scale of h in β ∂u/∂n + h u = value"),
    (
        "contrast",
        "the cells at the interface: their β, their widths, their f and the layer that they belong to",
    ),
    ("sigma", "the sign of σ in −σu, and the cells where it is applied"),
    ("jump", "the sign of J in u⁺ = u⁻ + J, and where it is evaluated"),
    ("flux-jump", "the sign of v in (βu_n)⁺ − (βu_n)⁻ = v, and how it is shared between the sides"),
    ("resistance", "the term R (βu_n)⁻ in the jump of u"),
    ("partition", "the factor K in u⁺ = K u⁻"),
    ("capacity", "the factor c in −c ∂u/∂t, in each layer"),
    (
        "time",
        "the integrator, its first step, the initial values, and the time at which each datum is taken",
    ),
    ("nonlinear", "which u the coefficient is given, and whether the iteration has converged"),
    ("tensor", "the off-diagonal terms of β, inside and on the faces"),
    ("advection", "the sign and the components of w, its form, and any upwinding"),
    ("periodic", "how the two faces are joined"),
    ("general", "what the features do together, since each passes alone"),
];

impl Feature {
    pub fn all() -> impl Iterator<Item = Self> {
        Self::value_variants().iter().copied()
    }

    pub fn name(self) -> &'static str {
        TABLE[self as usize].0
    }

    pub fn where_to_look(self) -> &'static str {
        TABLE[self as usize].1
    }

    pub fn needs_time(self) -> bool {
        matches!(self, Self::Capacity | Self::Time)
    }

    /// Whether it is tested only when it is asked for, since most solvers lack it.
    pub fn is_optional(self) -> bool {
        matches!(self, Self::Nonlinear | Self::Tensor | Self::Advection | Self::Periodic)
    }

    /// Whether it is part of the law at an interface.
    pub fn needs_layers(self) -> bool {
        matches!(
            self,
            Self::Contrast | Self::Jump | Self::FluxJump | Self::Resistance | Self::Partition
        )
    }

    /// The forms that it takes, each of which is a problem of its own.
    pub fn details(self, dimension: usize) -> &'static [&'static str] {
        match self {
            Self::Neumann | Self::Robin => &FACES[..2 * dimension],
            Self::Contrast => &["", "source"],
            Self::Nonlinear => &["beta", "sigma", "h", "partition"],
            Self::Tensor if dimension == 1 => &[],
            Self::Tensor => &["", "flux"],
            Self::Advection => &["", "conservative"],
            Self::Periodic => &AXES[..dimension],
            _ => &[""],
        }
    }
}

/// A feature in one of its forms, such as a Neumann condition on the top face.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Term {
    pub feature: Feature,
    pub detail: &'static str,
}

impl Term {
    pub fn all_of(feature: Feature, dimension: usize) -> impl Iterator<Item = Self> {
        feature.details(dimension).iter().map(move |&detail| Self { feature, detail })
    }

    pub fn name(self) -> String {
        let dash = if self.detail.is_empty() { "" } else { "-" };
        format!("{}{dash}{}", self.feature.name(), self.detail)
    }

    pub fn needs_layers(self) -> bool {
        self.feature.needs_layers() || self.detail == "partition"
    }

    /// Its form in words, if it has several.
    pub fn place(self) -> Option<String> {
        Some(match (self.feature, self.detail) {
            (_, "") => return None,
            (Feature::Contrast, _) => "with a source that jumps".into(),
            (Feature::Nonlinear, key) => format!("with `{key}` depending on u"),
            (Feature::Tensor, _) => "with a Neumann face".into(),
            (Feature::Advection, _) => "in the conservative form".into(),
            (Feature::Periodic, axis) => format!("along {axis}"),
            (_, face) => format!("on the {face} face"),
        })
    }
}
