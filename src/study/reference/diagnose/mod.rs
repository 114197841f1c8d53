//! The parts of a diagnosis that need our solver.

// Where: the error on a lattice of ours → its residual by zone → each zone's part → the shares.
mod blame;
mod lattice;
mod parts;
mod resample;
mod zones;

// What is untested: each datum → how far dropping it moves u.
mod blind_spots;
mod data;
mod fields;

pub(crate) use blame::blame;
pub(crate) use blind_spots::{Sensitivity, blind_spots};
pub(crate) use parts::Coarser;
