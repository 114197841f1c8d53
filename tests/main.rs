//! The library and the command, tested by behaviour.

mod calibration;
mod solver_properties;
mod support;
mod verdicts;
