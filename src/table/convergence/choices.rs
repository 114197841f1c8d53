//! What the user says about a table. The rest is detected.

/// Columns go by heading or by number from 1, and tables by title or by number.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Choices {
    pub(crate) content: Content,
    /// The shapes of the only lines to read.
    pub(crate) lines: Vec<String>,
    pub(crate) tables: Vec<String>,
    pub(crate) size: Option<String>,
    pub(crate) columns: Vec<String>,
    /// The sizes count the whole of a grid with this many axes.
    pub(crate) dimension: Option<u8>,
    /// Each row, or each level, is this many times finer than the one before.
    pub(crate) ratio: Option<f64>,
    pub(crate) ignore_rates: bool,
}

/// What stands beside the sizes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Content {
    #[default]
    Errors,
    /// Computed values, with no exact answer to compare them with.
    Values,
}

impl Content {
    pub(super) fn noun(self) -> &'static str {
        ["errors", "values"][self as usize]
    }

    /// The flag that chooses their columns.
    pub(super) fn flag(self) -> &'static str {
        ["--error-column", "--value-column"][self as usize]
    }
}
