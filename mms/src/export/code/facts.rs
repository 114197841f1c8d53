//! The constants that describe a problem, so that one solver can set up any.

use std::fmt;

use crate::model::{BoundaryKind, Geometry, Model};

pub(super) const FACES: [&str; 7] = ["left", "right", "bottom", "top", "back", "front", "rim"];
pub(super) const NAMES: [&str; 8] = [
    "dimension",
    "geometry",
    "layer_count",
    "normal_axis",
    "transient",
    "has_tensor",
    "has_velocity",
    "nonlinear",
];

/// A constant that is no real number.
#[derive(Clone, Copy)]
pub(super) enum Fact {
    Count(usize),
    /// From 0.
    Axis(Option<usize>),
    Flag(bool),
    Word(&'static str),
}

/// As a language with only integers has it. No axis is −1.
impl fmt::Display for Fact {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Count(number) | Self::Axis(Some(number)) => number.fmt(out),
            Self::Axis(None) => (-1).fmt(out),
            Self::Flag(flag) => u8::from(flag).fmt(out),
            Self::Word(word) => word.fmt(out),
        }
    }
}

pub(super) fn of(model: &Model) -> impl Iterator<Item = (&'static str, Fact)> {
    let geometry = match model.geometry {
        Geometry::Cartesian => "cartesian",
        Geometry::Cylindrical => "cylindrical",
        Geometry::Spherical => "spherical",
    };
    NAMES.into_iter().zip([
        Fact::Count(model.domain.len()),
        Fact::Word(geometry),
        Fact::Count(model.layers.len()),
        Fact::Axis((!model.is_curved()).then_some(model.normal as usize)),
        Fact::Flag(model.time.is_some()),
        Fact::Flag(model.has_tensor()),
        Fact::Flag(model.has_velocity()),
        Fact::Flag(model.depends_on_u()),
    ])
}

/// Each face that the domain reaches and its kind, as a case file names them.
pub(super) fn faces(model: &Model) -> impl Iterator<Item = [&'static str; 2]> {
    model.boundaries.iter().filter(|face| !face.is_outside).map(|boundary| match boundary.kind {
        BoundaryKind::Dirichlet => [boundary.face, "dirichlet"],
        BoundaryKind::Neumann => [boundary.face, "neumann"],
        BoundaryKind::Robin(_) => [boundary.face, "robin"],
        BoundaryKind::Axis => [boundary.face, "axis"],
        BoundaryKind::Periodic => [boundary.face, "periodic"],
    })
}

/// Likewise for all [`FACES`]. One that the problem lacks has the kind `none`.
pub(super) fn all_faces(model: &Model) -> [[&'static str; 2]; 7] {
    FACES.map(|face| faces(model).find(|[name, _]| *name == face).unwrap_or([face, "none"]))
}

/// The public real constants.
pub(super) fn constants(model: &Model, coordinates: &[&str]) -> Vec<(String, f64)> {
    let mut constants = Vec::new();
    for (name, [low, high]) in coordinates.iter().zip(&model.domain) {
        constants.extend([(format!("{name}_min"), *low), (format!("{name}_max"), *high)]);
    }
    if let Some([start, end]) = model.time {
        constants.extend([("t_start".into(), start), ("t_end".into(), end)]);
    }
    for (number, interface) in (1..).zip(&model.interfaces) {
        if interface.level_set.is_none() {
            constants.push((format!("interface_{number}"), interface.at));
        }
        for term in interface.coefficients(0) {
            constants.extend(
                term.formula.constant().map(|it| (format!("{}_{number}", term.name()), it)),
            );
        }
    }
    for (number, layer) in (1..).zip(&model.layers).filter(|_| model.has_velocity()) {
        constants.push((format!("conservative_{number}"), f64::from(layer.conservative)));
    }
    constants
}
