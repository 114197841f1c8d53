//! The places that a diagnosis can name, and why it may name none.

use crate::solver::Face;

/// Where an error can be made. Layers and interfaces count from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Place {
    Layer(usize),
    Interface(usize),
    Face(usize),
    Time,
}

impl Place {
    pub fn name(self) -> String {
        match self {
            Self::Layer(layer) => format!("layer {}", layer + 1),
            Self::Interface(interface) => format!("interface {}", interface + 1),
            Self::Face(face) => Face::ALL[face].name().into(),
            Self::Time => "time".into(),
        }
    }
}

/// The one datum that is wrong at a place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Condition {
    Jump,
    FluxJump,
    Beta,
}

/// A place that is named.
#[derive(Clone, Debug)]
pub(crate) struct Culprit {
    /// Several, if they cannot be told apart.
    pub places: Vec<Place>,
    pub share: f64,
    pub condition: Option<Condition>,
}

/// Why no place can be named.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unclear {
    TooFewPoints,
    FallsAsExpected,
    Cancels,
    Tolerance,
}

/// How much the errors look like those of an iteration or an integrator that stops too soon.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Tolerance {
    Unlikely,
    Possible,
    Likely,
}

impl Culprit {
    /// Whether all that is known of it is a layer. A loose tolerance looks the same.
    pub(super) fn is_a_layer(&self) -> bool {
        self.condition.is_none() && matches!(self.places[..], [Place::Layer(_)])
    }
}
