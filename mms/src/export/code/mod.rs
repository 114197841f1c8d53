//! A model as source code.
//!
//! [`routines`] decides which functions exist, [`body`] turns a formula into short assignments, and
//! each language only spells them. [`lookup`] gives names that serve any problem.

mod body;
mod c;
mod facts;
mod fortran;
mod language;
mod layout;
mod lookup;
mod matlab;
mod one_line;
mod program;
mod python;
mod routines;
mod rust;

pub(super) use c::C;
pub(super) use fortran::Fortran;
pub(super) use layout::write;
pub(super) use lookup::{split_number, stems};
pub(super) use matlab::Matlab;
pub(super) use one_line::{Dialect, OneLine};
pub(super) use python::Python;
pub(super) use rust::Rust;
