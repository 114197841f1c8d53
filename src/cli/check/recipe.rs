//! One check's problem, as a name such as `check:2d:sigma:y-late` spells it.

use std::fmt;

use super::feature::{AXES, Feature, Term};

/// Where a flat interface lies in its cell, on every grid of the check.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Phase {
    Node,
    Early,
    Late,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Layers {
    Flat { axis: usize, phase: Phase },
    Curved,
}

impl Layers {
    pub fn all_flat(dimension: usize) -> impl Iterator<Item = Self> {
        let phases = [Phase::Node, Phase::Early, Phase::Late];
        (0..dimension).flat_map(move |axis| phases.map(|phase| Self::Flat { axis, phase }))
    }

    fn name(self) -> String {
        match self {
            Self::Flat { axis, phase } => {
                format!("{}-{}", AXES[axis], ["node", "early", "late"][phase as usize])
            }
            Self::Curved => "curved".into(),
        }
    }

    fn place(self) -> String {
        let Self::Flat { axis, phase } = self else { return "with a curved interface".into() };
        let phase = ["on a node", "early in its cell", "late in its cell"][phase as usize];
        format!("with layers along {} and the interface {phase}", AXES[axis])
    }
}

/// The orders that the solver should have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Orders {
    pub space: f64,
    pub time: Option<f64>,
}

impl Orders {
    pub const USUAL: f64 = 2.0;
    /// Beyond this, the grids of a check would reach round-off at once.
    pub const HIGHEST: f64 = 8.0;

    pub fn is_valid(order: f64) -> bool {
        order > 0.0 && order <= Self::HIGHEST
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Recipe {
    pub dimension: usize,
    /// The first is what the problem tests. There is at least one.
    pub terms: Vec<Term>,
    pub layers: Option<Layers>,
    /// The box is the one around the curve, so that a solver can keep its mesh for one layer.
    pub wide: bool,
    /// The two layers are alike, for a solver that cannot do without an interface.
    pub twins: bool,
    /// A steady u is posed as a problem in time, for a solver that cannot do without time.
    pub held: bool,
    pub orders: Orders,
}

/// A feature whose fault would make a check fail too.
pub(super) struct Need {
    pub feature: Feature,
    /// The check has it only as a constant, so a fault that merely lowers the order does not show.
    pub as_a_constant: bool,
}

impl Recipe {
    pub fn feature(&self) -> Feature {
        self.terms[0].feature
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.detail(feature).is_some()
    }

    pub fn has_any(&self, features: &[Feature]) -> bool {
        features.iter().any(|&feature| self.has(feature))
    }

    pub fn detail(&self, feature: Feature) -> Option<&'static str> {
        self.terms.iter().find(|term| term.feature == feature).map(|term| term.detail)
    }

    pub fn is_nonlinear_in(&self, key: &str) -> bool {
        self.terms.iter().any(|term| term.feature == Feature::Nonlinear && term.detail == key)
    }

    /// The layers, unless they are one material.
    pub fn contrast(&self) -> Option<Layers> {
        self.layers.filter(|_| !self.twins)
    }

    /// Where each axis starts. It ends at 1.
    pub fn start(&self) -> i32 {
        -i32::from(self.layers.map_or(self.wide, |layers| layers == Layers::Curved))
    }

    pub fn changes_in_time(&self) -> bool {
        self.terms.iter().any(|term| term.feature.needs_time())
    }

    /// Whether there is nothing to it but two values of β.
    pub fn is_bare_contrast(&self) -> bool {
        self.detail(Feature::Contrast) == Some("")
    }

    /// Whether u is curved. Where a straight u shows the fault, most schemes have no other error.
    pub fn is_bent(&self) -> bool {
        use Feature::{Capacity, FluxJump, Jump, Partition, Plain, Resistance, Sigma, Time};
        let straight = [Plain, Sigma, Jump, FluxJump, Resistance, Partition, Capacity, Time];
        match (self.feature(), self.contrast()) {
            // f is 0 on the interface, so that the cells beside it cannot be at fault.
            (Feature::Source, Some(_)) => false,
            (Feature::Contrast, _) => !self.is_bare_contrast(),
            (feature, _) => !straight.contains(&feature),
        }
    }

    /// Whether β is other than 1, so that a solver cannot leave it out of a face's flux.
    pub fn has_faces(&self) -> bool {
        self.has_any(&[Feature::Neumann, Feature::Robin])
    }

    pub fn needs(&self) -> Vec<Need> {
        use Feature::*;
        let varying_f =
            [VaryingBeta, Sigma, Capacity, Time, Nonlinear, Advection, Periodic, General];
        let is_curved = self.contrast() == Some(Layers::Curved);
        let wholly = [
            (Plain, true),
            (Source, self.has_any(&varying_f) || is_curved),
            (VaryingBeta, self.is_nonlinear_in("beta")),
            (Neumann, self.has(Robin) || self.detail(Tensor) == Some("flux")),
            (Robin, self.is_nonlinear_in("h")),
            (Contrast, self.contrast().is_some()),
            (Sigma, self.is_nonlinear_in("sigma") || (self.has(Periodic) && self.dimension == 1)),
            (Partition, self.is_nonlinear_in("partition")),
            (Time, self.has(Capacity)),
        ];
        let constants = [
            (Source, self.is_bent()),
            (VaryingBeta, self.contrast().is_some() || self.has_faces()),
        ];
        let need = |as_a_constant| {
            move |(feature, applies): (Feature, bool)| {
                applies.then_some(Need { feature, as_a_constant })
            }
        };
        let constants = constants.into_iter().filter_map(need(true));
        wholly.into_iter().filter_map(need(false)).chain(constants).collect()
    }

    /// What sets it apart from the feature's other problems. It may be empty.
    pub fn place(&self) -> String {
        let places = [self.terms[0].place(), self.contrast().map(Layers::place)];
        places.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    /// `None` unless the name spells a problem that can be posed.
    pub fn parse(name: &str) -> Option<Self> {
        let mut words = name.strip_prefix("check:")?.split(':');
        let dimension =
            words.next().and_then(|word| ["1d", "2d", "3d"].iter().position(|d| *d == word))? + 1;
        let term = |word: &str| {
            let mut known = Feature::all().flat_map(|feature| Term::all_of(feature, dimension));
            known.find(|term| term.name() == word)
        };
        let terms = words.next()?.split('+').map(term).collect::<Option<_>>()?;
        let orders = Orders { space: Orders::USUAL, time: None };
        let mut recipe =
            Self { dimension, terms, layers: None, wide: false, twins: false, held: false, orders };
        let order = |text: &str| text.parse().ok().filter(|&order| Orders::is_valid(order));
        for word in words {
            match word.split_once('=') {
                Some(("order", text)) => recipe.orders.space = order(text)?,
                Some(("time", text)) => recipe.orders.time = Some(order(text)?),
                None if word == "wide" => recipe.wide = true,
                None if word == "twins" => recipe.twins = true,
                None if word == "held" => recipe.held = true,
                _ => {
                    let curved = (dimension > 1).then_some(Layers::Curved);
                    let mut known = Layers::all_flat(dimension).chain(curved);
                    recipe.layers = Some(known.find(|layers| layers.name() == word)?);
                }
            }
        }
        let lacks_layers =
            recipe.contrast().is_none() && recipe.terms.iter().any(|term| term.needs_layers());
        (!lacks_layers).then_some(recipe)
    }
}

impl fmt::Display for Recipe {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terms: Vec<String> = self.terms.iter().map(|term| term.name()).collect();
        let Orders { space, time } = self.orders;
        let words = [
            self.layers.map(Layers::name),
            (self.wide && self.layers.is_none()).then(|| "wide".into()),
            self.twins.then(|| "twins".into()),
            self.held.then(|| "held".into()),
            (space != Orders::USUAL).then(|| format!("order={space}")),
            time.filter(|_| self.changes_in_time()).map(|order| format!("time={order}")),
        ];
        write!(formatter, "check:{}d:{}", self.dimension, terms.join("+"))?;
        words.into_iter().flatten().try_for_each(|word| write!(formatter, ":{word}"))
    }
}
