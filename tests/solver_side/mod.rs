//! Python functions, templates and compiled programs as solvers.

mod function;
#[cfg(unix)]
mod gallery;
#[cfg(unix)]
mod template;
