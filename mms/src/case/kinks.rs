//! Gives each `abs`, `min` and `max` in a u or its β the one branch that it takes in its layer.

use super::Case;
use super::samples::{samples, values_at};
use super::typed::Formula;
use crate::Error;
use crate::formula::{Expr, Function, Node, Pair, USE_AN_INTERFACE, excerpt, shape};
use crate::lower::{Agreement, FaultKind, Need, with_limits};
use crate::model::{Coefficient, Term};

const MOST_KINKS: usize = 64;
/// A kink on a curved interface lies within the layer by rounding, which is this share of its size.
const ROUNDING: f64 = 1e-12;

/// A part of a formula that is `branches[0]` where `switch` is positive, and else `branches[1]`.
struct Kink {
    part: Expr,
    switch: Expr,
    branches: [Expr; 2],
}

pub(super) fn has_kink(expr: &Expr) -> bool {
    innermost(expr).is_some()
}

/// A kink or a step that holds no other.
fn innermost(expr: &Expr) -> Option<Kink> {
    expr.children().find_map(innermost).or_else(|| {
        let less = |a: &Expr, b: &Expr| shape::sum(vec![a.clone(), shape::negate(b.clone())]);
        let (switch, branches) = match expr.node() {
            Node::Call(Function::Abs, a) => (a.clone(), [a.clone(), shape::negate(a.clone())]),
            Node::Call(Function::Sign, a) => (a.clone(), [1.0, -1.0].map(Expr::number)),
            Node::Pair(Pair::Max, a, b) => (less(a, b), [a.clone(), b.clone()]),
            Node::Pair(Pair::Min, a, b) => (less(b, a), [a.clone(), b.clone()]),
            _ => return None,
        };
        switch.constant().is_none().then(|| Kink { part: expr.clone(), switch, branches })
    })
}

impl Case {
    /// Makes smooth every formula that will be differentiated, or refuses it.
    pub(super) fn choose_branches(&mut self) -> Result<(), Error> {
        for index in 0..self.layers.len() {
            let layer = &self.layers[index];
            let Some(u) = &layer.u else { continue };
            let (u, mut coefficients) =
                (self.smooth("u", u, index, None)?, layer.coefficients.clone());
            for term in &mut coefficients.0 {
                term.site = index;
                if self.is_differentiated(term) && !term.formula.expr.depends_on_u() {
                    let name = term.subscripted(term.of.symbol);
                    term.formula = self.smooth(&name, &term.formula, index, None)?;
                }
            }
            (self.layers[index].u, self.layers[index].coefficients) = (Some(u), coefficients);
        }
        Ok(())
    }

    /// Whether f holds a coefficient's derivative.
    pub(super) fn is_differentiated<F>(&self, term: &Term<F>) -> bool {
        term.of == Coefficient::BETA
            || (term.of == Coefficient::VELOCITY && self.layers[term.site].conservative)
    }

    /// A layer's coefficient that depends on u, with the branches that it takes along this `u`.
    pub(super) fn smooth_along(&self, term: &Term<&Formula>, u: &Expr) -> Result<Expr, Error> {
        let name = term.subscripted(term.of.symbol);
        Ok(self.smooth(&name, term.formula, term.site, Some(u))?.expr)
    }

    fn smooth(
        &self,
        name: &str,
        typed: &Formula,
        layer: usize,
        u: Option<&Expr>,
    ) -> Result<Formula, Error> {
        let (name, mut expr) = (self.in_layer(name, layer), typed.expr.clone());
        for _ in 0..=MOST_KINKS {
            let Some(mut kink) = innermost(&expr) else {
                return Ok(Formula { expr, ..typed.clone() });
            };
            if let Some(u) = u {
                kink.switch = kink.switch.with_u(u);
            }
            let branch = self.branch(&kink, &name, typed, layer)?;
            expr = expr.rewrite(&|part| (*part == kink.part).then(|| branch.clone()));
        }
        Err(typed.error(format!("{name} has more than {MOST_KINKS} of `abs`, `min` and `max`")))
    }

    /// 0 if `switch` is positive throughout the layer, and 1 if it is negative, but for the edges.
    pub(super) fn side_of(
        &self,
        switch: &Expr,
        name: &str,
        typed: &Formula,
        layer: usize,
    ) -> Result<Option<usize>, Error> {
        let region = self.layer_region(layer);
        let [values] = values_at([switch], &samples([switch; 2], &region));
        let sizes = values.into_iter().map(f64::abs).filter(|size| size.is_finite());
        let slack = Expr::number(ROUNDING * sizes.fold(0.0, f64::max));
        let sides = [switch.clone(), shape::negate(switch.clone())];
        for (index, side) in sides.into_iter().enumerate() {
            let margin = shape::sum(vec![side, slack.clone()]);
            match with_limits(&margin, &region, Need::NonNegative, Agreement::Value) {
                Ok(_) => return Ok(Some(index)),
                Err(fault) if fault.kind == FaultKind::Negative => {}
                Err(fault) => return Err(typed.error(self.describe(name, switch, &fault))),
            }
        }
        Ok(None)
    }

    fn branch(
        &self,
        kink: &Kink,
        name: &str,
        typed: &Formula,
        layer: usize,
    ) -> Result<Expr, Error> {
        let switch = &kink.switch;
        if let Some(side) = self.side_of(switch, name, typed, layer)? {
            return Ok(kink.branches[side].clone());
        }
        let part = excerpt(&kink.part.to_string());
        let help = if kink.part.depends_on_u() {
            "choose a u that stays on one side of the break"
        } else if switch.depends_on_time() {
            "u and β must be smooth in time too"
        } else {
            USE_AN_INTERFACE
        };
        Err(typed
            .error(format!("{name} is not smooth: `{part}` breaks within the layer"))
            .with_help(help))
    }
}
