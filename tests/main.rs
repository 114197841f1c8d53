//! The library and the command, tested by behaviour.

mod calibration;
mod catalogue;
mod command;
mod paper_tables;
mod solver_properties;
mod stored_files;
mod support;
mod verdicts;
