//! The part of space and time in which a formula applies.

use super::{Point, TIME};
use crate::formula::{Expr, shape};

/// The points of a closed box at which no bound is positive.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Region {
    /// `[low, high]` for x, y, z and t. The two are equal for a variable that a problem lacks.
    pub sides: [[f64; 2]; 4],
    pub bounds: Vec<Expr>,
}

impl Region {
    /// The one point at which a constant is evaluated.
    pub(crate) const ORIGIN: Self = Self { sides: [[0.0; 2]; 4], bounds: Vec::new() };

    /// The part in which a variable has one value.
    pub(crate) fn section(mut self, variable: usize, at: f64) -> Self {
        self.sides[variable] = [at; 2];
        self
    }

    /// The part at the start of its time.
    pub(crate) fn at_start(self) -> Self {
        let start = self.sides[TIME][0];
        self.section(TIME, start)
    }

    /// The part in which `level` ≤ 0.
    pub(crate) fn below(mut self, level: &Expr) -> Self {
        self.bounds.push(level.clone());
        self
    }

    /// The part in which `level` ≥ 0.
    pub(crate) fn above(self, level: &Expr) -> Self {
        self.below(&shape::negate(level.clone()))
    }

    /// The point of its box that is nearest to `point`.
    pub(crate) fn nearest(&self, point: Point) -> Point {
        std::array::from_fn(|axis| point[axis].clamp(self.sides[axis][0], self.sides[axis][1]))
    }

    pub(crate) fn width(&self, variable: usize) -> f64 {
        self.sides[variable][1] - self.sides[variable][0]
    }

    /// How far rounding may have moved a point along a variable.
    pub(crate) fn blur(&self, variable: usize) -> f64 {
        let [low, high] = self.sides[variable];
        4.0 * f64::EPSILON * low.abs().max(high.abs())
    }
}
