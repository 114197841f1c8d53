//! A complete problem, `div(β grad u) − σu = f` with its jumps and boundary data, as formulas.

use crate::formula::{Axis, Expr};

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
    /// The axis that crosses the layers.
    pub normal: Axis,
    /// What the first coordinate means.
    pub geometry: Geometry,
    /// The named constants, in the order of their definition.
    pub parameters: Vec<(String, f64)>,
    /// The layers, from left to right.
    pub layers: Vec<Layer>,
    /// One fewer than the layers.
    pub interfaces: Vec<Interface>,
    /// Two for each axis: left, right, bottom, top, back, front.
    pub boundaries: Vec<Boundary>,
    /// Stated data that disagree with u. The model holds the derived forms.
    pub contradictions: Vec<Contradiction>,
    /// What the user should know, though the problem can be solved.
    pub warnings: Vec<String>,
}

/// The coordinate system. Only 1D problems may be curved.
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
    /// β, positive throughout the layer.
    pub beta: Expr,
    /// σ.
    pub sigma: Expr,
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
    /// The second derivative of u across the layers.
    pub curvature: Expr,
}

/// The law `u⁺ = K u⁻ + R (βu_n)⁻ + J`, `[βu_n] = v` between two layers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Interface {
    /// The position α on the normal axis.
    pub at: f64,
    /// α as it was typed, such as `1/3`.
    pub at_formula: Expr,
    /// K.
    pub partition: f64,
    /// R.
    pub resistance: f64,
    /// J, in the coordinates along the layers.
    pub jump: Expr,
    /// v, in the coordinates along the layers.
    pub flux_jump: Expr,
}

/// The condition on one face of the box.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Boundary {
    /// `left`, `right`, `bottom`, `top`, `back` or `front`.
    pub face: &'static str,
    /// What `values` prescribe.
    pub kind: BoundaryKind,
    /// One formula for each layer that the face touches: one on an end, all of them on a side.
    pub values: Vec<Expr>,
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
}
