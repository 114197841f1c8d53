//! Python functions, templates and compiled programs as solvers.

mod function;
