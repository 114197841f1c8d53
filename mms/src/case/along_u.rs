//! What only the exact u can show: coefficients that leave their range, and a u that is not periodic.

use super::Case;
use super::audit::shortened;
use super::compare::{Difference, Tolerance, difference, rounded};
use super::samples::{samples, spread};
use super::stated::Kind;
use super::typed::Formula;
use crate::Error;
use crate::derive::State;
use crate::formula::Expr;
use crate::formula::shape::{negate, product, sum};
use crate::lower::{Agreement, Need, Region, admitted, with_limits};
use crate::model::{Coefficient, Layer, Term};

impl Case {
    /// Holds each coefficient that takes a layer's `u` to its rule. It returns any warning.
    pub(super) fn check_along(
        &self,
        index: usize,
        layer: &Layer,
        u: &Expr,
    ) -> Result<Option<String>, Error> {
        let law = self.interfaces.get(index).into_iter().flat_map(|it| it.coefficients.at(index));
        let own = self.layers[index].coefficients.at(index).chain(law);
        let mut warning = None;
        for term in own.filter(|term| term.formula.expr.depends_on_u()) {
            warning = warning.or(self.check_term_along(&term, &self.region_of_term(&term), u)?);
            if self.is_differentiated(&term) {
                self.smooth_along(&term, u)?;
            }
        }
        for face in self.boundary_indices() {
            let stated = self.stated_face(face).into_iter().flat_map(|it| it.coefficients.at(face));
            for term in stated.filter(|term| term.formula.expr.depends_on_u()) {
                if self.layers_on(face).contains(&index) {
                    self.check_term_along(&term, &self.face_region(face, index), u)?;
                }
            }
        }
        self.require_definite(index, layer, u)?;
        Ok(warning)
    }

    fn check_term_along(
        &self,
        term: &Term<&Formula>,
        region: &Region,
        u: &Expr,
    ) -> Result<Option<String>, Error> {
        let along = Formula { expr: term.formula.expr.with_u(u), ..term.formula.clone() };
        let name = format!("{}, along u,", self.name_of_term(term));
        let (checked, warning) = self.held_to_rule(&term.with(&along), &name, region)?;
        if checked != along.expr {
            return Err(along.error(format!("{name} reads 0/0")).with_help(
                "a coefficient that depends on u is given no limit: write it another way",
            ));
        }
        Ok(warning)
    }

    /// Sylvester's criterion: the leading minors are positive. The diagonal is checked already.
    fn require_definite(&self, index: usize, layer: &Layer, u: &Expr) -> Result<(), Error> {
        let Some(rows) = &layer.tensor else { return Ok(()) };
        let stated = self.layers[index].coefficients.parts(Coefficient::BETA);
        let Some(typed) = stated.into_iter().find(|term| term.axes == "xy") else { return Ok(()) };
        let rows: Vec<Vec<Expr>> =
            rows.iter().map(|row| row.iter().map(|entry| entry.with_u(u)).collect()).collect();
        for size in 2..=rows.len() {
            let minor = determinant(&rows[..size], &Vec::from_iter(0..size));
            let region = self.layer_region(index);
            if let Err(fault) = with_limits(&minor, &region, Need::Positive, Agreement::Value) {
                let (name, at) =
                    (self.in_layer("β", index), self.describe_point(&minor, fault.point));
                return Err(typed.formula.error(format!("{name} is not positive definite{at}")).with_help(
                    "the entries off the diagonal are too large: β_xy² must be less than β_xx β_yy, and in 3D the determinant positive",
                ));
            }
        }
        Ok(())
    }

    /// u and its flux must leave through one face of a periodic pair as they enter through the other.
    pub(super) fn require_periodic(&self, states: &[State]) -> Result<(), Error> {
        for low in self.face_indices().step_by(2).filter(|&it| self.kind_of(it) == Kind::Periodic) {
            let is_stacked = self.curves.is_none() && low / 2 != self.normal as usize;
            let on_high = self.layers_on(low + 1);
            for first in self.layers_on(low) {
                for &second in on_high.iter().filter(|&&second| !is_stacked || second == first) {
                    self.require_match(low, [first, second], states)?;
                }
            }
        }
        Ok(())
    }

    /// Where one layer on the face `low` is opposite another, or itself.
    fn require_match(&self, low: usize, layers: [usize; 2], states: &[State]) -> Result<(), Error> {
        let mut region = self.face_region(low, layers[0]);
        let opposite = self.face_region(low + 1, layers[1]).bounds;
        region.bounds.extend(opposite.iter().map(|bound| self.on_face(bound, low + 1)));
        let values = layers.map(|layer| &states[layer].u);
        let fluxes = layers.map(|layer| &states[layer].flux[low / 2]);
        for (name, ends) in [("u", values), ("the flux of u", fluxes)] {
            let pair = [&self.on_face(ends[0], low), &self.on_face(ends[1], low + 1)];
            // Two curved layers are opposite each other where their interface meets the faces too.
            let points = match self.curves.is_some() && layers[0] != layers[1] {
                true => admitted(&region, spread(&region, 256).collect()),
                false => samples(pair, &region),
            };
            let Some(found) = difference(pair, &points, Tolerance::Typed(&[])) else { continue };
            let found = shortened(found, pair, &region);
            let [here, there] = Difference::shown(found.values);
            let at = match self.name_point(&pair, found.point.map(|at| rounded(at, 12))) {
                none if none.is_empty() => none,
                point => format!("at {point}, "),
            };
            let [first, second] = [low, low + 1].map(|face| self.face_name(face));
            let error = Error::new(format!(
                "{name} is not periodic: {at}it is {here} on the {first} face and {there} on the {second}"
            ));
            let source =
                self.layers[layers[0]].u.iter().fold(error, |it, u| it.at(u.place.clone()));
            return Err(source.with_help(
                "u and its flux across must be the same on both faces, as those of sin(2 pi x) are at 0 and 1",
            ));
        }
        Ok(())
    }
}

/// The determinant of these rows and columns, expanded along the first row.
fn determinant(rows: &[Vec<Expr>], columns: &[usize]) -> Expr {
    let Some((first, rest)) = rows.split_first() else { return Expr::number(1.0) };
    let term = |(place, &column): (usize, &usize)| {
        let others: Vec<usize> = columns.iter().copied().filter(|&other| other != column).collect();
        let term = product(vec![first[column].clone(), determinant(rest, &others)], Vec::new());
        if place % 2 == 0 { term } else { negate(term) }
    };
    sum(columns.iter().enumerate().map(term).collect())
}
