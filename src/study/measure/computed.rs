//! What somebody else's solver gave for one grid.

use std::fmt::Display;

/// The output of the caller's solver for one grid.
///
/// A `Vec<f64>` converts into the values at the nodes, with x varying fastest. A `Result` converts
/// too, and its error makes the study fail.
#[derive(Clone, Debug)]
pub struct Computed {
    pub(super) layout: Layout,
    pub(super) values: Vec<f64>,
    /// By axis, then by point. It may be empty.
    pub(super) gradient: Vec<Vec<f64>>,
    pub(super) weights: Option<Vec<f64>>,
    /// The significant digits of the coordinates and of the values, if they went through text.
    pub(super) digits: Option<[u32; 2]>,
}

#[derive(Clone, Debug)]
pub(super) enum Layout {
    Nodes,
    CellCentres,
    Points(Vec<Vec<f64>>),
    Failed(String),
}

impl From<Vec<f64>> for Computed {
    fn from(values: Vec<f64>) -> Self {
        Self::new(Layout::Nodes, values)
    }
}

impl<T: Into<Self>, E: Display> From<Result<T, E>> for Computed {
    fn from(result: Result<T, E>) -> Self {
        result.map_or_else(|error| Self::new(Layout::Failed(error.to_string()), vec![]), Into::into)
    }
}

impl Computed {
    fn new(layout: Layout, values: Vec<f64>) -> Self {
        Self { layout, values, gradient: Vec::new(), weights: None, digits: None }
    }

    /// Values at the centres of the cells, with x varying fastest.
    pub fn at_cell_centres(values: Vec<f64>) -> Self {
        Self::new(Layout::CellCentres, values)
    }

    /// Values at the solver's own points, with a list of coordinates for each axis.
    /// A point on an interface may have the value of either side, or come twice with both.
    pub fn at_points(coordinates: Vec<Vec<f64>>, values: Vec<f64>) -> Self {
        Self::new(Layout::Points(coordinates), values)
    }

    /// Adds the gradient at the same points, with a list for each axis. The norms `H1` and `Flux`
    /// need it.
    #[must_use]
    pub fn with_gradient(self, gradient: Vec<Vec<f64>>) -> Self {
        Self { gradient, ..self }
    }

    /// Gives the volume that each point stands for in an integral, such as its quadrature weight.
    /// Otherwise each stands for the part of the domain around it.
    #[must_use]
    pub fn with_weights(self, weights: Vec<f64>) -> Self {
        Self { weights: Some(weights), ..self }
    }

    #[cfg(feature = "cli")]
    pub(crate) fn printed_with(self, coordinate_digits: u32, value_digits: u32) -> Self {
        Self { digits: Some([coordinate_digits, value_digits]), ..self }
    }
}
