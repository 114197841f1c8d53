//! Typed text → expression, and back.
//!
//! Text passes through [`characters`], [`lexer`] and [`parser`]; the grammar heads the last.

mod builtins;
mod characters;
mod error;
mod expr;
mod latex;
mod lexer;
mod names;
mod parser;
mod piece;
mod point;
mod polar;
mod scope;
pub(crate) mod shape;
#[cfg(test)]
mod tests;
mod text;
mod words;

pub(crate) use error::{USE_AN_INTERFACE, excerpt};
pub use expr::{Axis, Expr};
pub(crate) use expr::{Function, Node, Pair};
pub(crate) use names::{greek_name, parameter_name};
pub(crate) use point::first_index;
pub(crate) use scope::Scope;
pub(crate) use text::{Binding, decimal};

use crate::error::Error;

/// Reads `text`, which came from the file or flag `origin`. An error's place is within `text`.
pub(crate) fn parse(text: &str, origin: &str, scope: &Scope) -> Result<Expr, Error> {
    let read = |scope: &Scope| {
        lexer::tokens(text, scope).and_then(|tokens| parser::formula(text, &tokens, scope))
    };
    // Text that can be read without u is read so: with parameters `k` and `ku`, `kux` has no u.
    read(&Scope { unknown: false, ..*scope })
        .or_else(|error| if scope.unknown { read(scope) } else { Err(error) })
        .map_err(|error| error.into_error(text, origin, scope))
}
