//! The library and the command, tested by behaviour.

mod any_mesh;
mod calibration;
mod catalogue;
mod check;
mod command;
mod curved;
mod derivation;
mod diagnosis;
mod other_solvers;
mod paper_tables;
mod result_files;
mod solver_properties;
mod solver_side;
mod solving;
mod stored_files;
mod support;
mod time;
mod verdicts;
