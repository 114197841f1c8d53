//! The parts of a case. What the author left out is `None`.

use super::coefficients::Coefficients;
use super::typed::Formula;
use crate::Place;
use crate::formula::{Axis, Expr};
use crate::lower::Region;
use crate::model::Geometry;

/// Two for each axis, the lower one first.
pub(super) const FACES: [&str; 6] = ["left", "right", "bottom", "top", "back", "front"];

pub(super) const GEOMETRIES: [(&str, Geometry); 3] = [
    ("cartesian", Geometry::Cartesian),
    ("cylindrical", Geometry::Cylindrical),
    ("spherical", Geometry::Spherical),
];

pub(super) const KINDS: [(&str, Kind); 5] = [
    ("dirichlet", Kind::Dirichlet),
    ("neumann", Kind::Neumann),
    ("robin", Kind::Robin),
    ("axis", Kind::Axis),
    ("periodic", Kind::Periodic),
];

/// The version of the case file that this release reads and writes.
pub(super) const FORMAT: u32 = 1;

/// The axis to which the face with this index is normal.
pub(super) fn axis_of(face: usize) -> Axis {
    Axis::ALL[face / 2]
}

#[derive(Clone, Debug)]
pub(super) struct StatedLayer {
    pub place: Place,
    pub u: Option<Formula>,
    pub coefficients: Coefficients,
    pub conservative: bool,
    pub f: Option<Formula>,
    /// In place of `f`, with the opposite sign.
    pub source: Option<Formula>,
    pub initial: Option<Formula>,
}

impl StatedLayer {
    /// A layer with nothing stated but its coefficients.
    pub(super) fn new(place: Place, coefficients: Coefficients) -> Self {
        let [u, f, source, initial] = Default::default();
        Self { place, u, coefficients, conservative: false, f, source, initial }
    }
}

/// Where an interface is.
#[derive(Clone, Debug)]
pub(super) enum Shape {
    At(Formula),
    LevelSet(Formula),
}

impl Shape {
    pub(super) fn formula(&self) -> &Formula {
        let (Self::At(formula) | Self::LevelSet(formula)) = self;
        formula
    }

    pub(super) fn position(&self) -> Option<&Formula> {
        matches!(self, Self::At(_)).then(|| self.formula())
    }

    pub(super) fn level_set(&self) -> Option<&Formula> {
        matches!(self, Self::LevelSet(_)).then(|| self.formula())
    }
}

/// The shape of a case that has a level set.
#[derive(Clone, Debug)]
pub(super) struct Curves {
    /// φ for each interface, flat ones too.
    pub level_sets: Vec<Expr>,
}

impl Curves {
    /// The part of `whole` in a layer.
    pub(super) fn layer(&self, whole: Region, layer: usize) -> Region {
        let inner = layer.checked_sub(1).map(|index| &self.level_sets[index]);
        self.level_sets
            .get(layer)
            .into_iter()
            .fold(inner.into_iter().fold(whole, Region::above), Region::below)
    }
}

#[derive(Clone, Debug)]
pub(super) struct StatedInterface {
    pub shape: Shape,
    pub coefficients: Coefficients,
    pub jump: Option<Formula>,
    pub dipole: Option<Formula>,
    pub flux_jump: Option<Formula>,
}

impl StatedInterface {
    /// Perfect contact, with no data stated.
    pub(super) fn new(shape: Shape) -> Self {
        Self {
            shape,
            coefficients: Coefficients::default(),
            jump: None,
            dipole: None,
            flux_jump: None,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct StatedFace {
    pub place: Place,
    pub kind: Option<Kind>,
    pub coefficients: Coefficients,
    /// None, one for the whole face, or one for each layer.
    pub values: Vec<Formula>,
    /// Whether `values` are those of u outside, which h must multiply.
    pub is_ambient: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Dirichlet,
    Neumann,
    Robin,
    Axis,
    Periodic,
}
