//! What went wrong with a user's text, and where. The caller draws it.

use std::ops::Range;
use std::sync::Arc;

/// A stretch of a user's text.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Place {
    /// The file or flag that the text came from.
    pub origin: String,
    /// The whole text.
    pub text: Arc<str>,
    /// The bytes of `text` that are meant.
    pub span: Range<usize>,
}

impl Place {
    /// The bytes `span` of `text`, which came from the file or flag `origin`.
    pub fn new(origin: impl Into<String>, text: impl Into<Arc<str>>, span: Range<usize>) -> Self {
        Self { origin: origin.into(), text: text.into(), span }
    }

    /// The line on which the span starts, counted from 1.
    pub fn line(&self) -> usize {
        1 + self.text.bytes().take(self.span.start).filter(|&byte| byte == b'\n').count()
    }
}

/// Input that cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
    help: Option<String>,
    place: Option<Box<Place>>,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), help: None, place: None }
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub(crate) fn at(mut self, place: Place) -> Self {
        self.place = Some(Box::new(place));
        self
    }

    /// A suggested fix.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// The text at fault.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_deref()
    }
}
