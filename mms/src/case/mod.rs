//! The case file.

mod encoding;

pub use encoding::decode_text;

/// A problem as its author stated it.
pub struct Case;
