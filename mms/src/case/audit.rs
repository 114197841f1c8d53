//! Checks the data that a case states against those that its u gives.

use std::fmt;

use super::Case;
use super::compare::{Difference, Tolerance, difference, rounded};
use super::data::Datum;
use super::samples::{samples, values_at};
use crate::formula::{Expr, shape};
use crate::lower::{Point, Region, admitted, value_at};
use crate::model::Contradiction;

/// The longest derived formula that a contradiction quotes.
const LONGEST_QUOTED: usize = 60;

impl Case {
    /// `defined` is the datum as its definition gives it, before any of its terms cancelled.
    pub(super) fn audit(
        &self,
        datum: Datum,
        [stated, derived, defined]: [&Expr; 3],
    ) -> Option<Contradiction> {
        if stated == derived {
            return None;
        }
        let (pair, region) = ([stated, derived], self.region_off_axis(datum));
        let (points, tolerance) = (samples(pair, &region), Tolerance::Typed(&[defined]));
        let found = shortened(difference(pair, &points, tolerance)?, pair, &region);
        let is_multiple = |&factor: &f64| {
            let scaled = shape::product(vec![Expr::number(factor), derived.clone()], Vec::new());
            difference([stated, &scaled], &points, tolerance).is_none()
        };
        Some(Contradiction {
            item: self.name_of(datum),
            stated: stated.clone(),
            derived: derived.clone(),
            point: self.name_point(&pair, found.point.map(|at| rounded(at, 12))),
            stated_value: found.values[0],
            derived_value: found.values[1],
            factor: likely_factor(pair, &points).filter(is_multiple),
        })
    }
}

/// Much the same difference, at a point of the region with fewer digits.
pub(super) fn shortened(found: Difference, pair: [&Expr; 2], region: &Region) -> Difference {
    let near = |digits| found.point.map(|at| rounded(at, digits));
    let is_in_box = |point: &Point| {
        point.iter().zip(region.sides).all(|(at, [low, high])| (low..=high).contains(at))
    };
    let short = admitted(region, (1..10).map(near).filter(is_in_box).collect());
    (short.into_iter())
        .map(|point| Difference { point, values: pair.map(|expr| value_at(expr, point)) })
        .find(|short| (0.5..2.0).contains(&(short.size() / found.size())))
        .unwrap_or(found)
}

/// The ratio where the derived formula is largest. Any two constants have one, so theirs counts
/// only if it or its inverse is a round number.
fn likely_factor(pair: [&Expr; 2], points: &[Point]) -> Option<f64> {
    let [stated, derived] = values_at(pair, points);
    let largest = stated.iter().zip(&derived).max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
    let factor = rounded(largest.0 / largest.1, 10);
    let is_round = |value: f64| rounded(value, 9) == rounded(value, 2);
    let varies = pair[1].constant().is_none();
    (factor.is_normal() && (varies || is_round(factor) || is_round(1.0 / factor))).then_some(factor)
}

/// One or two sentences, with a point and both values.
impl fmt::Display for Contradiction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [stated, derived] = Difference::shown([self.stated_value, self.derived_value]);
        let at = if self.point.is_empty() { "" } else { " at " };
        write!(f, "The case states {} as {stated}{at}{}, but u gives ", self.item, self.point)?;
        let formula = self.derived.to_string();
        if formula.len() <= LONGEST_QUOTED && formula.parse::<f64>().is_err() {
            write!(f, "{formula} = ")?;
        }
        write!(f, "{derived}")?;
        match self.factor {
            None => write!(f, "."),
            Some(-1.0) => write!(f, ". They differ only in sign."),
            Some(factor) => {
                let [factor, _] = Difference::shown([factor, 1.0]);
                write!(f, ". They differ only by a factor of {factor}.")
            }
        }
    }
}
