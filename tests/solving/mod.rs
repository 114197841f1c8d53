//! Solves whose data are narrow, or depend on u.

mod family;
mod narrow;
mod nonlinear;
