//! Curved interfaces.

pub mod exact;
mod iterations;
pub mod jet;
mod orders;
mod properties;
mod published;
pub mod random;
mod refusals;
mod verdicts;
