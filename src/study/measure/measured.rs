//! One run of a solver: what it is asked, and what it showed.

use super::precision::Precision;
use super::region::Footprint;

/// What a solver is asked to solve on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Grid {
    /// The cells across the layers.
    pub n: usize,
    /// The steps, for a problem in time.
    pub steps: Option<usize>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Measured {
    /// In the order of `Norm::ALL`. A grid that does not resolve a curve has none.
    pub errors: [Option<f64>; 4],
    /// The least of the layers' largest errors, if another solver gave points in several.
    pub best_layer: Option<f64>,
    pub truncation: [Option<f64>; 2],
    /// What an iterative solve left undone.
    pub algebraic_error: f64,
    /// The largest magnitude among the values.
    pub size: f64,
    pub precision: Precision,
    /// That of the coordinates, unless their rounding could be undone.
    pub coordinate_precision: Precision,
    /// The points on a side, were they spread evenly.
    pub points_a_side: f64,
    /// The mean of (side / spacing)², which is N² on an even grid.
    pub stiffness: f64,
    /// Whether the points lie on no lattice.
    pub unstructured: bool,
    /// The width of a cell, as the points show it. There is none if they are our grid.
    pub h: Option<f64>,
    /// What another solver's points show, whether they are our grid or not.
    pub mesh: Option<Mesh>,
    /// The volume that the points seem to fill, if the domain's shape is unknown.
    pub covered: Option<f64>,
    /// The largest error in time that an extrapolation has removed.
    pub cancelled: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Mesh {
    pub points: usize,
    /// The cells a side of a grid of ours that is as fine.
    pub cells: f64,
}

impl Measured {
    /// Each mesh of an unknown shape guesses its volume, with a bias that would bend the order. This
    /// gives them all one.
    pub fn fill(&mut self, volume: f64, dimensions: usize) {
        let Some(ratio) = self.covered.map(|covered| volume / covered) else { return };
        let stretch = ratio.powf(1.0 / dimensions as f64);
        self.errors[1..3].iter_mut().flatten().for_each(|integral| *integral *= ratio.sqrt());
        self.h.iter_mut().for_each(|h| *h *= stretch);
        self.mesh.iter_mut().for_each(|mesh| mesh.cells /= stretch);
        self.covered = Some(volume);
    }
}

/// An output beside the exact u.
pub(crate) struct Compared {
    pub measured: Measured,
    /// By axis, then by point.
    pub coordinates: Vec<Vec<f64>>,
    pub values: Vec<f64>,
    /// By axis, if the solver gave it.
    pub gradient: Vec<Vec<f64>>,
    pub errors: Vec<f64>,
    /// The volume that each point stands for.
    pub weights: Vec<f64>,
    /// If the solver chose the points itself.
    pub footprint: Option<Footprint>,
}
