//! `jumpwise cases`: the catalogue.

use clap::Args;
use jumpwise_mms::Case;

use super::{Failure, console, inputs};
use crate::report::table::{Markup, Table};

pub(super) const EXAMPLES: &str = "\
Examples:
  jumpwise cases
  jumpwise cases --for-solve
  jumpwise cases insulated-wire > my-wire.toml";

#[derive(Args)]
pub(super) struct Arguments {
    /// A built-in case, or a problem of `check` or `sweep`, to print as a case file
    name: Option<String>,
    /// List the cases that have no u, which `solve` takes, in place of those for `mms`
    #[arg(long, conflicts_with = "name")]
    for_solve: bool,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    if let Some(name) = &arguments.name {
        return console::print(
            &inputs::named(name).ok_or_else(|| inputs::unknown(name, "built-in case"))??.to_toml(),
        );
    }
    let names =
        if arguments.for_solve { Case::built_in_solve_names() } else { Case::built_in_names() };
    let cases: Vec<Case> =
        names.into_iter().filter_map(Case::built_in).collect::<Result<_, _>>()?;
    let table = Table::default()
        .words("", cases.iter().map(|case| case.name().into()))
        .words("", cases.iter().map(|case| format!("{}D", case.dimensions())))
        .words("", cases.iter().map(|case| case.description().unwrap_or_default().into()));
    // With no headings, each line starts with a name that a script can use.
    console::print_trimmed(table.draw(Markup::Text).trim_start())
}
