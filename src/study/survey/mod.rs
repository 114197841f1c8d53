//! What the problem alone tells, before anything is solved.

pub(crate) mod polynomial;
pub(crate) mod resolution;
pub(crate) mod round_off;
pub(super) mod transect;
