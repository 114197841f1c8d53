//! Where a study's error comes from, and what its case leaves untested. Neither changes a verdict.
//!
//! This is what can be said of any problem. The search itself is in `reference::diagnose`.

mod culprit;
mod findings;
mod locate;
mod wording;

pub(crate) use culprit::{Condition, Culprit, Place, Tolerance, Unclear};
#[cfg(feature = "cli")]
pub(crate) use findings::untested;
pub use findings::{BlindSpot, Diagnosis, LargestError, Source};
pub(crate) use locate::{Symptoms, locate};
