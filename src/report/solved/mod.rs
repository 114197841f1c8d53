//! A solution with no known u: its tables and its files.

mod files;
mod history;
mod names;
mod state;
mod tables;
mod unresolved;
mod vtk;

pub(crate) use history::{History, Moment, Reading};
pub(crate) use names::{grid_name, short};
pub(crate) use state::{Point, Solved};
pub(crate) use unresolved::Unresolved;
pub(crate) use vtk::Series;
