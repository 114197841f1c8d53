//! The case file, and the way from a case to a [`Model`](crate::Model).
//!
//! `file` and `flags` read a [`Case`], and `layout` and `curves` check its shape. `outline` makes a
//! model of what it states, and `complete` one of its u. `faults` refuses bad formulas, `confirm`
//! compares the two derivations, and `audit` checks stated data against u.

mod along_u;
mod audit;
mod catalogue;
mod changes;
mod coefficients;
mod compare;
mod complete;
mod confirm;
mod curves;
mod cuts;
mod data;
mod document;
mod encoding;
mod faults;
mod file;
mod flags;
mod kinks;
mod late_start;
mod layout;
mod outline;
mod parameters;
mod parts;
mod places;
mod samples;
mod stated;
mod statement;
mod steps;
mod study;
mod task;
#[cfg(test)]
pub(crate) mod tests;
mod typed;
mod within;
mod write;

pub use changes::Changes;
pub use encoding::decode_text;
pub use flags::Flags;
pub use statement::Case;
pub use study::StudySettings;
pub(crate) use write::model_to_toml;
