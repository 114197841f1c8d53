//! `jumpwise derive`: the derived problem, as text or code.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use jumpwise_mms::Target;

use super::derive_flags::DeriveFlags;
use super::inputs::{self, ProblemFlags};
use super::{Failure, console};
use crate::external::Input;

pub(super) const EXAMPLES: &str = "\
Examples:
  jumpwise derive --u-left 'sin(5x)' --u-right 'cos(3x)'
  jumpwise derive example-3 --to fortran > problem.f90
  jumpwise derive example-1 --to toml > data-only.toml";

#[derive(Args)]
pub(super) struct Arguments {
    /// A case file or a built-in name. With none, the flags give the problem
    case: Option<PathBuf>,
    /// The language to print
    #[arg(long, value_enum, default_value = "text", ignore_case = true)]
    to: Language,
    /// Print a copy of this input file, with {{f_1}} and the other exported names filled in
    #[arg(long, value_name = "FILE", conflicts_with = "to")]
    template: Option<PathBuf>,
    #[command(flatten)]
    problem: ProblemFlags,
    #[command(flatten)]
    derivation: DeriveFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum Language {
    Text,
    Latex,
    C,
    Fortran,
    #[value(alias = "numpy")]
    Python,
    #[value(alias = "octave")]
    Matlab,
    Rust,
    /// A case for `solve`
    Toml,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let input = arguments.template.as_deref().map(Input::read).transpose()?;
    let case = inputs::only(arguments.problem.or_cases(arguments.case.as_slice())?)?;
    let model = case.derive(&arguments.derivation.deriver()?)?;
    inputs::show_warnings(&model);
    if let Some(contradictions) = inputs::contradictions(&model) {
        console::warn(&format!("{contradictions} What u gives is printed."));
    }
    if let Some(input) = input {
        let copy = input.template.fill(&model, &[])?;
        return console::print_with(|out| out.write_all(&copy));
    }
    console::print(&model.export(match arguments.to {
        Language::Text => Target::Text,
        Language::Latex => Target::Latex,
        Language::C => Target::C,
        Language::Fortran => Target::Fortran,
        Language::Python => Target::Python,
        Language::Matlab => Target::Matlab,
        Language::Rust => Target::Rust,
        Language::Toml => Target::Toml,
    }))
}
