//! Formulas that remember where they were typed.

use crate::formula::{self, Expr, Scope};
use crate::{Error, Place};

/// The text of a formula, not yet parsed.
#[derive(Clone, Debug)]
pub(super) struct Typed {
    pub text: String,
    /// It spans exactly `text`, unless escapes make the two differ.
    pub place: Place,
}

impl Typed {
    /// The whole value of a flag.
    pub(super) fn flag(name: &str, text: &str) -> Self {
        Self { text: text.to_owned(), place: Place::new(name, text, 0..text.len()) }
    }

    pub(super) fn parse(self, scope: &Scope) -> Result<Formula, Error> {
        match formula::parse(&self.text, &self.place.origin, scope) {
            Ok(expr) => Ok(Formula { expr, text: self.text, place: self.place }),
            Err(error) => {
                let mut place = self.place;
                if let Some(inner) = error.place()
                    && place.text.get(place.span.clone()) == Some(&self.text)
                {
                    let start = place.span.start;
                    place.span = start + inner.span.start..start + inner.span.end;
                }
                Err(error.at(place))
            }
        }
    }

    /// A formula that must be one finite number. `what` names it in errors.
    pub(super) fn constant(self, what: &str, scope: &Scope) -> Result<Formula, Error> {
        let formula = self.parse(&Scope { dimensions: 3, differentiated: false, ..*scope })?;
        if formula.expr.constant().is_none() {
            return Err(formula.error(format!("{what} must be a constant, but names a coordinate")));
        }
        super::faults::require_finite_constant(&formula, what)?;
        Ok(formula)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Formula {
    pub expr: Expr,
    pub text: String,
    pub place: Place,
}

impl Formula {
    /// A formula that nobody typed.
    pub(super) fn of(expr: &Expr) -> Self {
        Self { expr: expr.clone(), text: expr.to_string(), place: Place::new("", "", 0..0) }
    }

    pub(super) fn number(value: f64) -> Self {
        Self::of(&Expr::number(value))
    }

    /// The value of a constant.
    pub(super) fn value(&self) -> f64 {
        self.expr.value_at([0.0; 3])
    }

    pub(super) fn error(&self, message: impl Into<String>) -> Error {
        Error::new(message).at(self.place.clone())
    }
}

/// The stated formula, or a default.
pub(super) fn expr_or(formula: Option<&Formula>, default: f64) -> Expr {
    formula.map_or_else(|| Expr::number(default), |formula| formula.expr.clone())
}

/// A number for a message, in as few digits as give it back.
pub(super) fn shown(value: f64) -> String {
    Expr::number(value).to_string()
}
