//! What is asked of a derivation and what it answers, in a form that can cross a pipe.

use serde::{Deserialize, Serialize};

use crate::formula::{Axis, Expr};

/// A manufactured problem whose data are still to be derived. Its coefficients may name u.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Task {
    pub dimensions: usize,
    pub normal: Axis,
    /// Areas grow as r to this power: 0 for slabs, 1 for cylinders, 2 for spheres.
    pub radial_power: u8,
    /// Whether the first layer touches r = 0.
    pub has_axis: bool,
    /// The start of a problem in time.
    pub start: Option<Expr>,
    /// Whether the later layers' u are to be changed so that J and v vanish.
    pub no_jumps: bool,
    /// How far from a curve the later layer's own u then takes over.
    pub reach: f64,
    pub layers: Vec<Material>,
    pub interfaces: Vec<Contact>,
    pub faces: Vec<Face>,
}

impl Task {
    /// Each layer's u, as it was given.
    pub(super) fn given(&self) -> Vec<Solution> {
        self.layers.iter().map(|layer| Solution { u: layer.u.clone(), fades: false }).collect()
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Material {
    pub u: Expr,
    pub beta: Beta,
    pub sigma: Expr,
    pub capacity: Expr,
    /// Empty, or one component for each axis.
    pub velocity: Vec<Expr>,
    /// Whether the term is div(w u), not w·∇u.
    pub conservative: bool,
}

impl Material {
    /// The material with the solution `u`, which its coefficients take in place of the symbol.
    pub(crate) fn along(&self, u: &Expr) -> Self {
        let along = |coefficient: &Expr| coefficient.with_u(u);
        Self {
            u: u.clone(),
            beta: self.beta.map(along),
            sigma: along(&self.sigma),
            capacity: along(&self.capacity),
            velocity: self.velocity.iter().map(along).collect(),
            conservative: self.conservative,
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Beta<T = Expr> {
    Scalar(T),
    /// Its rows. It is symmetric.
    Tensor(Vec<Vec<T>>),
}

impl<T> Beta<T> {
    pub(crate) fn map<U>(&self, mut change: impl FnMut(&T) -> U) -> Beta<U> {
        match self {
            Self::Scalar(beta) => Beta::Scalar(change(beta)),
            Self::Tensor(rows) => {
                Beta::Tensor(rows.iter().map(|row| row.iter().map(&mut change).collect()).collect())
            }
        }
    }

    /// The entries on the diagonal, or the scalar alone.
    pub(super) fn diagonal(&self) -> Vec<&T> {
        match self {
            Self::Scalar(beta) => vec![beta],
            Self::Tensor(rows) => rows.iter().zip(0..).map(|(row, axis)| &row[axis]).collect(),
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Contact {
    pub shape: Shape,
    /// In K and R, u is that of the earlier layer.
    pub partition: Expr,
    pub resistance: Expr,
    /// The factor that makes φ² of the interface before as large here as this one's φ² is there.
    pub balance: f64,
}

/// An interface, a face or the rim.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Shape {
    /// At this position on the axis.
    Plane(Axis, Expr),
    LevelSet(Expr),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Face {
    pub shape: Shape,
    /// Whether the outward normal is the shape's own, which points along the axis or ∇φ.
    pub upper: bool,
    /// The layers that have a value on it.
    pub layers: Vec<usize>,
    /// The h in β ∂u/∂n + h u. With none, the face prescribes u.
    pub h: Option<Expr>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Derived {
    pub layers: Vec<DerivedLayer>,
    pub traces: Traces,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct DerivedLayer {
    pub solution: Solution,
    pub gradient: Vec<Expr>,
    pub curvature: Expr,
    pub rate: Expr,
    pub f: Expr,
    pub f_on_axis: Option<Expr>,
}

/// A layer's u: as it was given, unless its jumps were removed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Solution {
    pub u: Expr,
    /// Whether the change fades, so that the given u has its value and gradient on the next interface.
    pub fades: bool,
}

/// What u gives on the interfaces, on the faces and at the start.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Traces {
    pub interfaces: Vec<DerivedInterface>,
    pub faces: Vec<DerivedFace>,
    /// For each layer of a problem in time.
    pub initial: Vec<Expr>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct DerivedInterface {
    /// Empty for a plane.
    pub normal: Vec<Expr>,
    pub jump: Expr,
    pub flux_jump: Expr,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct DerivedFace {
    /// Empty for a plane.
    pub normal: Vec<Expr>,
    /// One for each of the face's layers.
    pub values: Vec<Expr>,
}
