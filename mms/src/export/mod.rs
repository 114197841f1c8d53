//! A model as text, LaTeX or code, or filled into a template.

mod code;
mod latex;
mod latex_text;
mod notation;
mod statement;
mod template;
#[cfg(test)]
mod template_tests;
#[cfg(test)]
mod tests;
mod text;
mod wording;

use crate::model::Model;
pub use latex_text::latex_text;
use notation::Detail;
pub use template::Template;

/// A form in which a [`Model`] can be written out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// Aligned plain text.
    Text,
    /// A LaTeX document.
    Latex,
    /// C99, which is also C++.
    C,
    /// A Fortran 2008 module.
    Fortran,
    /// A Python module on NumPy.
    Python,
    /// A function file for MATLAB and Octave.
    Matlab,
    /// A Rust module.
    Rust,
    /// A case file that states all the data, so that it can be solved without u.
    Toml,
}

impl Model {
    /// The whole problem: u and its gradient if known, the coefficients, f, the shapes, the jumps and the boundary data.
    pub fn export(&self, target: Target) -> String {
        match target {
            Target::Text => text::write(self, Detail::Full),
            Target::Latex => latex::document(self),
            Target::C => code::write::<code::C>(self),
            Target::Fortran => code::write::<code::Fortran>(self),
            Target::Python => code::write::<code::Python>(self),
            Target::Matlab => code::write::<code::Matlab>(self),
            Target::Rust => code::write::<code::Rust>(self),
            Target::Toml => crate::case::model_to_toml(self),
        }
    }

    /// The problem as short plain text, to stand above a table of results.
    ///
    /// It leaves out gradients, the middle of more than eight layers and the ends of very long
    /// formulas, and it rounds numbers. On a curve, it leaves out the normal and long derived data.
    pub fn summary(&self) -> String {
        text::write(self, Detail::Brief)
    }

    /// The problem as LaTeX display formulas without delimiters, abridged like the
    /// [`summary`](Self::summary). They hold no free text from the case.
    pub fn latex_lines(&self) -> Vec<String> {
        latex::lines(self)
    }
}
