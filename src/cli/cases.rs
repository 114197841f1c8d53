//! `jumpwise cases`: the catalogue.

use clap::Args;
use jumpwise_mms::Case;

use super::{Failure, console, inputs};
use crate::report::table::{Markup, Table};

pub(super) const EXAMPLES: &str = "\
Examples:
  jumpwise cases
  jumpwise cases insulated-wire > my-wire.toml";

#[derive(Args)]
pub(super) struct Arguments {
    /// A built-in case to print as a case file
    name: Option<String>,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    if let Some(name) = &arguments.name {
        return console::print(
            &Case::built_in(name).ok_or_else(|| inputs::unknown(name, "built-in case"))??.to_toml(),
        );
    }
    let cases: Vec<Case> = Case::catalogue().into_iter().collect::<Result<_, _>>()?;
    let table = Table::default()
        .words("", cases.iter().map(|case| case.name().into()))
        .words("", cases.iter().map(|case| format!("{}D", case.dimensions())))
        .words("", cases.iter().map(|case| case.description().unwrap_or_default().into()));
    // With no headings, each line starts with a name that a script can use.
    console::print_trimmed(table.draw(Markup::Text).trim_start())
}
