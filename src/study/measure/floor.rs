//! The level below which a solver's error may be rounding alone.
//!
//! It comes from the problem's scale, from the solver's own points and digits, and from how its
//! errors behave once they have stopped falling.

use super::measured::{Grid, Measured};
use super::precision::Precision;
use crate::study::survey::round_off::{RoundOff, matrix_growth};

/// An error must be this many times a known rounding to be fitted.
const CLEARANCE: f64 = 10.0;
/// A solver may lose this many times what the model expects. A loose tolerance loses far more.
const MOST_EXCESS: f64 = 10.0;
/// An error has risen once it is this many times the least.
const RISEN: f64 = 1.5;
/// Each step in time adds this share to the rounding of one solve.
const EACH_STEP: f64 = 0.1;
const SINGLE_TO_DOUBLE: f64 = f32::EPSILON as f64 / f64::EPSILON;

pub(crate) struct Floor {
    pub round_off: RoundOff,
    /// What forming the matrix loses, beside a plain scheme in double precision. It is 0 for a
    /// solver that works in fluxes.
    matrix_loss: f64,
    computes_in_single: bool,
}

impl Floor {
    pub fn new(round_off: RoundOff, forms_matrix: bool) -> Self {
        Self { round_off, matrix_loss: f64::from(forms_matrix), computes_in_single: false }
    }

    /// Raises the level to what the solver shows, if its errors grow on the finest grids as rounding
    /// does. The grids run from coarse to fine.
    pub fn calibrate(&mut self, asked: &[Measured]) {
        let Some(finest) = asked.last() else { return };
        let error = |measured: &Measured| measured.errors[0].unwrap_or(f64::INFINITY);
        let least = asked.iter().map(error).fold(f64::INFINITY, f64::min);
        let past_least = asked.iter().skip_while(|measured| error(measured) > least).skip(1);
        let risen = past_least.filter(|measured| error(measured) > RISEN * least);
        let excess =
            risen.map(|measured| error(measured) / self.in_matrix(measured)).fold(0.0, f64::max);
        let single = finest.precision.may_be_single() && excess > MOST_EXCESS;
        let unit = if single { SINGLE_TO_DOUBLE } else { 1.0 };
        if excess > 0.0 && excess <= MOST_EXCESS * unit {
            self.matrix_loss = self.matrix_loss.max(CLEARANCE * excess);
            self.computes_in_single = single;
        }
    }

    fn in_matrix(&self, measured: &Measured) -> f64 {
        let n = measured.points_a_side;
        self.round_off.in_matrix(matrix_growth(n) * measured.stiffness / (n * n))
    }

    /// The level for one run, with the precision that hides its `error` if double precision would not.
    pub fn level(&self, grid: Grid, measured: &Measured, error: f64) -> (f64, Option<Precision>) {
        let in_double = |matrix_loss: f64| {
            self.round_off.in_fluxes() * (1.0 + EACH_STEP * grid.steps.unwrap_or(0) as f64)
                + matrix_loss * self.in_matrix(measured)
                + CLEARANCE * measured.algebraic_error
        };
        let (double, single) = match self.computes_in_single {
            true => (in_double(1.0), in_double(self.matrix_loss)),
            false => (in_double(self.matrix_loss), 0.0),
        };
        let Measured { precision, coordinate_precision, size, .. } = *measured;
        let coarse = [
            (single, Precision::Single),
            (CLEARANCE * precision.rounding() * size, precision),
            (
                CLEARANCE * coordinate_precision.rounding() * self.round_off.misplacement,
                coordinate_precision,
            ),
        ];
        let highest = coarse.into_iter().max_by(|one, other| one.0.total_cmp(&other.0));
        match highest.filter(|&(level, _)| double < error && double < level) {
            Some((level, precision)) => (level, (error <= level).then_some(precision)),
            None => (double, None),
        }
    }
}
