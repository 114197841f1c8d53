//! Formulas that remember where they were typed.

use std::collections::BTreeSet;

use crate::formula::{self, Expr, Scope};
use crate::lower::{Need, Region, find_fault};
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

    /// The parameters of `scope` must be sorted by name.
    pub(super) fn parse(self, scope: &Scope) -> Result<Formula, Error> {
        let parse = |scope: &Scope| formula::parse(&self.text, &self.place.origin, scope);
        let quick = mentioned(&self.text, scope.parameters)
            .and_then(|few| parse(&Scope { parameters: &few, ..*scope }).ok());
        match quick.map_or_else(|| parse(scope), Ok) {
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
        self.parse(&Scope { dimensions: 3, ..*scope })?.finite(what)
    }
}

/// Those of many parameters whose names occur in `text`, so that the time for a file with a parameter
/// for each layer stays linear. `None` if they are few, or may be spelled another way in the text.
fn mentioned(text: &str, parameters: &[(String, f64)]) -> Option<Vec<(String, f64)>> {
    let is_shouted = text.contains(char::is_uppercase) && !text.contains(char::is_lowercase);
    if parameters.len() < 32 || !text.is_ascii() || text.contains(['\\', '{']) || is_shouted {
        return None;
    }
    let mut found = BTreeSet::new();
    for start in 0..text.len() {
        for part in (start + 1..=text.len()).map(|end| &text[start..end]) {
            let first = parameters.partition_point(|(name, _)| name.as_str() < part);
            match parameters.get(first) {
                Some((name, _)) if name == part => _ = found.insert(first),
                Some((name, _)) if name.starts_with(part) => {}
                _ => break,
            }
        }
    }
    Some(found.into_iter().map(|index| parameters[index].clone()).collect())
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

    /// Itself, if it is one finite number. `what` names it in errors.
    pub(super) fn finite(self, what: &str) -> Result<Self, Error> {
        if self.expr.constant().is_none() {
            let named = if self.expr.depends_on_time() { "the time" } else { "a coordinate" };
            return Err(self.error(format!("{what} must be a constant, but names {named}")));
        }
        match find_fault(&self.expr, &Region::ORIGIN, Need::Finite) {
            Some(fault) => Err(self.error(format!("{what} {fault}"))),
            None => Ok(self),
        }
    }

    /// The value of a constant.
    pub(super) fn value(&self) -> f64 {
        self.expr.value_at([0.0; 3])
    }

    pub(super) fn error(&self, message: impl Into<String>) -> Error {
        Error::new(message).at(self.place.clone())
    }
}

/// A number for a message, in as few digits as give it back.
pub(super) fn shown(value: f64) -> String {
    Expr::number(value).to_string()
}
