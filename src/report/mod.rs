//! Convergence data and solutions → tables, plots and files.

pub(crate) mod columns;
pub(crate) mod escape;
pub(crate) mod extrapolated;
pub(crate) mod extrapolated_files;
pub(crate) mod files;
pub(crate) mod html;
pub(crate) mod junit;
mod mathml;
pub(crate) mod plot;
pub(crate) mod record;
pub(crate) mod solved;
pub(crate) mod stored;
pub(crate) mod studies;
pub(crate) mod table;

pub(crate) use escape::printable;

/// The version of every result format. It changes only if an old reader would misread a new file.
pub(crate) const SCHEMA: u32 = 1;
