//! Where an error comes from, and what a case leaves untested.

mod blind_spots;
mod family;
mod own_meshes;
mod page;
mod places;
mod rates;
mod third_party;
