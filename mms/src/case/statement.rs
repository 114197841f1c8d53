//! A whole case, before anything is derived from it.

use super::stated::{Curves, StatedFace, StatedInterface, StatedLayer};
use super::study::StudySettings;
use super::typed::Formula;
use crate::formula::Axis;
use crate::model::Geometry;

/// A problem as its author stated it.
///
/// ```
/// use jumpwise_mms::{Case, Deriver};
///
/// let case = Case::parse("rod", "[[layer]]\nu = 'x^4'\nbeta = 1.1\nsigma = 'x'")?;
/// let model = case.derive(&Deriver::in_process())?;
/// assert_eq!(model.layers[0].f.to_string(), "13.2*x^2 - x^5");
/// # Ok::<(), jumpwise_mms::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Case {
    pub(super) name: String,
    pub(super) description: Option<String>,
    pub(super) reference: Option<String>,
    pub(super) geometry: Geometry,
    pub(super) normal: Axis,
    /// The ends of each axis that the problem has.
    pub(super) domain: Vec<[Formula; 2]>,
    /// The domain is the part of the box where this is ≤ 0.
    pub(super) within: Option<Formula>,
    /// The start and the end, for a problem in time.
    pub(super) time: Option<[Formula; 2]>,
    pub(super) no_jumps: bool,
    /// Set by `check_layout`.
    pub(super) curves: Option<Curves>,
    /// The layers that reach each boundary, with curves or a rim. Set by `check_layout`.
    pub(super) touching: Option<Vec<Vec<usize>>>,
    pub(super) parameters: Vec<(String, Formula)>,
    pub(super) layers: Vec<StatedLayer>,
    pub(super) interfaces: Vec<StatedInterface>,
    /// In the order of `FACES`.
    pub(super) faces: [Option<StatedFace>; 6],
    pub(super) rim: Option<StatedFace>,
    pub(super) study: StudySettings,
}

impl Case {
    /// The file's name without its extension, or the built-in name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the case is about.
    pub fn description(&self) -> Option<&str> {
        self.description.as_deref()
    }

    /// Where the problem was published.
    pub fn reference(&self) -> Option<&str> {
        self.reference.as_deref()
    }

    /// 1, 2 or 3.
    pub fn dimensions(&self) -> usize {
        self.domain.len()
    }

    /// The `[study]` table.
    pub fn study(&self) -> &StudySettings {
        &self.study
    }

    /// The `[study]` table, to change before [`to_toml`](Self::to_toml).
    pub fn study_mut(&mut self) -> &mut StudySettings {
        &mut self.study
    }
}
