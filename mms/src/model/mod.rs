//! A complete problem, `div(β grad u) − σu − w·∇u − c ∂u/∂t = f` with its jumps and boundary data,
//! as formulas. A [`Coefficient`] keeps u as a symbol.

mod coefficients;

pub(crate) use coefficients::{COMPONENTS, ENTRIES, Form};
pub use coefficients::{Coefficient, Home, Rule, Term};

use crate::formula::{Axis, Expr};

/// The name of the edge that [`Model::within`] gives the domain.
pub(crate) const RIM: &str = "rim";

/// A problem with nothing left to derive. Made by a [`Case`](crate::Case).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Model {
    /// The case's name.
    pub name: String,
    /// What the case is about.
    pub description: Option<String>,
    /// Where the problem was published.
    pub reference: Option<String>,
    /// The interval on each axis: one, two or three of them.
    pub domain: Vec<[f64; 2]>,
    /// The domain is the part of the box where this is ≤ 0. Its normal points out of the rim.
    pub within: Option<LevelSet>,
    /// The start and the end, for a problem in time.
    pub time: Option<[f64; 2]>,
    /// The axis that crosses flat layers.
    pub normal: Axis,
    /// What the first coordinate means.
    pub geometry: Geometry,
    /// The named constants, in the order of their definition.
    pub parameters: Vec<(String, f64)>,
    /// The layers, from left to right or from the inside out.
    pub layers: Vec<Layer>,
    /// One fewer than the layers.
    pub interfaces: Vec<Interface>,
    /// Two for each axis: left, right, bottom, top, back, front. With `within`, the rim follows.
    pub boundaries: Vec<Boundary>,
    /// Stated data that disagree with u. The model holds the derived forms.
    pub contradictions: Vec<Contradiction>,
    /// What the user should know, though the problem can be solved.
    pub warnings: Vec<String>,
}

impl Model {
    /// Whether the interfaces are level sets. If one is, all are.
    pub fn is_curved(&self) -> bool {
        self.interfaces.iter().any(|interface| interface.level_set.is_some())
    }

    /// Whether any coefficient depends on u, so that the problem is not linear.
    pub fn depends_on_u(&self) -> bool {
        self.coefficients().any(|term| term.formula.depends_on_u())
    }

    /// Whether β is a tensor in any layer.
    pub fn has_tensor(&self) -> bool {
        self.layers.iter().any(|layer| layer.tensor.is_some())
    }

    /// Whether any layer has a velocity.
    pub fn has_velocity(&self) -> bool {
        self.layers.iter().any(|layer| !layer.velocity.is_empty())
    }

    /// Whether any two faces are periodic.
    pub fn is_periodic(&self) -> bool {
        self.boundaries.iter().any(|boundary| matches!(boundary.kind, BoundaryKind::Periodic))
    }
}

/// The coordinate system. Only 1D problems may be cylindrical or spherical.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Geometry {
    /// Slabs.
    #[default]
    Cartesian,
    /// x is the distance from an axis.
    Cylindrical,
    /// x is the distance from a point.
    Spherical,
}

/// The coefficients of one layer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Layer {
    /// β, positive throughout the layer. Of a `tensor` it is only the mean of the diagonal.
    pub beta: Expr,
    /// The rows of a β that is a symmetric tensor, one for each axis.
    pub tensor: Option<Vec<Vec<Expr>>>,
    /// The velocity w along each axis. It is empty in a layer at rest.
    pub velocity: Vec<Expr>,
    /// Whether `div(w u)` stands in place of `w·∇u`.
    pub conservative: bool,
    /// σ.
    pub sigma: Expr,
    /// The capacity c, positive throughout the layer. A steady problem ignores it.
    pub capacity: Expr,
    /// u at the start of a problem in time.
    pub initial: Option<Expr>,
    /// The source f.
    pub f: Expr,
    /// The limit of a derived f at r = 0, where its formula may read 0/0.
    pub f_on_axis: Option<Expr>,
    /// The manufactured solution, if the model was derived from one.
    pub exact: Option<Exact>,
}

/// A layer's manufactured solution.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Exact {
    /// u.
    pub u: Expr,
    /// The derivative of u along each axis.
    pub gradient: Vec<Expr>,
    /// β grad u along each axis, with this u in β. Advection is no part of it.
    pub flux: Vec<Expr>,
    /// The second derivative of u along the model's normal axis.
    pub curvature: Expr,
    /// ∂u/∂t.
    pub rate: Expr,
}

/// The law `u⁺ = K u⁻ + R (βu_n)⁻ + J`, `[βu_n] = v` between two layers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Interface {
    /// The position α on the normal axis. It is NaN for a level set.
    pub at: f64,
    /// α as it was typed, such as `1/3`. It is 0 for a level set.
    pub at_formula: Expr,
    /// The shape, in a model that [is curved](Model::is_curved).
    pub level_set: Option<LevelSet>,
    /// K. It is NaN unless it is a constant.
    pub partition: f64,
    /// R. It is NaN unless it is a constant.
    pub resistance: f64,
    /// K, in the coordinates that J has, in t and in u⁻.
    pub partition_formula: Expr,
    /// R, likewise.
    pub resistance_formula: Expr,
    /// J, in the coordinates along flat layers, or in all of them for a level set.
    pub jump: Expr,
    /// v, in the same coordinates.
    pub flux_jump: Expr,
}

/// An interface given as the zeros of φ. A point is in the first layer whose interface has φ ≤ 0
/// there, and otherwise in the last.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LevelSet {
    /// φ.
    pub formula: Expr,
    /// The components of n = ∇φ/|∇φ|. Empty unless the model was derived.
    pub normal: Vec<Expr>,
}

/// The condition on one face of the box, or on the rim.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Boundary {
    /// `left`, `right`, `bottom`, `top`, `back`, `front` or `rim`.
    pub face: &'static str,
    /// What `values` prescribe.
    pub kind: BoundaryKind,
    /// One formula for each layer that the face touches: one on an end, all of them on a side.
    /// In a curved model, every face has one for every layer, and so has the rim in any model.
    pub values: Vec<Expr>,
    /// u outside, for each of `values`, if the model takes the data as stated and they give it.
    /// Each value is then h times this, and so depends on u if h does. Otherwise it is empty.
    pub ambient: Vec<Expr>,
    /// Whether it is a face of the box that the domain does not reach, so that its values mean nothing.
    pub is_outside: bool,
}

impl Boundary {
    /// Whether it is the edge that [`Model::within`] gives, and no face of the box.
    pub fn is_rim(&self) -> bool {
        self.face == RIM
    }
}

/// What a boundary prescribes. The normal n points outward.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum BoundaryKind {
    /// u.
    Dirichlet,
    /// β ∂u/∂n.
    Neumann,
    /// β ∂u/∂n + h u, with this h.
    Robin(Expr),
    /// Nothing: the face is the axis r = 0, and its value is 0.
    Axis,
    /// Nothing: u and its flux are those on the opposite face, which is periodic too. Its value is 0.
    Periodic,
}

/// A stated f, jump or boundary value that u does not give.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Contradiction {
    /// Which item, such as `f in layer 2`.
    pub item: String,
    /// What the case says.
    pub stated: Expr,
    /// What u gives.
    pub derived: Expr,
    /// Where they differ, such as `x = 0.5, t = 1`. It is empty for constants.
    pub point: String,
    /// The stated value there.
    pub stated_value: f64,
    /// The derived value there.
    pub derived_value: f64,
    /// The stated formula over the derived one, if that is the same everywhere.
    pub factor: Option<f64>,
}
