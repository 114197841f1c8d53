//! The part of the box that `within` keeps, and which layers reach each face.

use super::Case;
use super::curves::point_in;
use super::typed::Formula;
use crate::Error;
use crate::formula::Expr;
use crate::lower::{Agreement, Need, Region, with_limits};

impl Case {
    /// The formula that is ≤ 0 in the domain, if that is not the whole box.
    pub(super) fn within(&self) -> Option<&Expr> {
        self.within.as_ref().map(|within| &within.expr)
    }

    /// `within`, with a limit at each 0/0. It must keep some of the box, and have an edge there.
    pub(super) fn checked_within(&self) -> Result<Option<Formula>, Error> {
        let Some(typed) = &self.within else { return Ok(None) };
        if self.dimensions() == 1 {
            return Err(typed
                .error("`within` needs a 2D or 3D problem")
                .with_help("give the box around the domain, with an interval on each axis"));
        }
        let space = self.box_region().at_start();
        let expr =
            with_limits(&typed.expr, &space, Need::Finite, Agreement::Sign).map_err(|fault| {
                typed.error(self.describe("`within`", &typed.expr, &fault)).with_help(
                    "its sign tells which points are in the domain, so it needs one throughout the box",
                )
            })?;
        let refuse = |message: &str| {
            let help = "the domain is where it is ≤ 0, so it must change sign within";
            Err(typed.error(message).with_help(format!("{help} {}", self.describe_box())))
        };
        if point_in(space.clone().below(&expr), Need::NonNegative).is_none() {
            return refuse("the domain is empty: `within` is nowhere negative in the box");
        }
        if point_in(space.clone().above(&expr), Need::Positive).is_none() {
            return refuse("the domain has no rim: `within` is negative throughout the box");
        }
        self.require_no_cut("`within`", &expr, &space, typed)?;
        Ok(Some(Formula { expr, ..typed.clone() }))
    }

    /// Refuses a flat layer that `within` cuts away. Curved ones are checked with their level sets.
    pub(super) fn require_layers_within(&self) -> Result<(), Error> {
        let (Some(within), None) = (&self.within, &self.curves) else { return Ok(()) };
        let is_empty = |&layer: &usize| {
            point_in(self.layer_region(layer).at_start(), Need::NonNegative).is_none()
        };
        match (0..self.layers.len()).find(is_empty) {
            Some(layer) => Err(within
                .error(format!("layer {} is empty: it lies wholly outside the domain", layer + 1))
                .with_help("the domain is where `within` is ≤ 0")),
            None => Ok(()),
        }
    }

    /// Whether the domain does not reach this face of its box.
    pub(super) fn is_outside(&self, face: usize) -> bool {
        self.within.is_some() && self.layers_on(face).is_empty()
    }

    /// For each boundary, the layers that reach it, unless flat layers in a box make that plain.
    pub(super) fn find_touching(&self) -> Option<Vec<Vec<usize>>> {
        let reaches = |region: Region| point_in(region.at_start(), Need::Positive).is_some();
        let touches = |face: usize, layer: usize| match self.within() {
            // A layer with points on both sides of the rim crosses it.
            Some(within) if self.is_rim(face) => {
                reaches(self.layer_of(self.box_region(), layer).above(within))
            }
            _ => reaches(self.face_region(face, layer)),
        };
        let layers = |face| self.values_on(face).filter(|&layer| touches(face, layer)).collect();
        (self.curves.is_some() || self.within.is_some())
            .then(|| self.boundary_indices().map(layers).collect())
    }
}
