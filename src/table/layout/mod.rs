//! Text → tables of cells.
//!
//! Either a header names the columns of plain rows, or each line names its own numbers, as in a
//! log. `fields` reads such a line, for `log`, `across` and `pattern`.

mod across;
mod fields;
mod header;
mod log;
pub(super) mod pattern;
mod phrases;
mod rows;
mod sections;
mod shape;
mod wrapping;

use super::column::Table;
use super::error::TableError;
use super::heading;
use super::lines::Lines;
pub(super) use log::LABEL;

pub(super) use sections::Found;
pub(super) use wrapping::{unwrapped, without_colours};

/// The one table of a text that has a row on each line.
pub(super) fn read(text: &str) -> Result<Table<'_>, TableError> {
    rows::read(&lines(text)?).map(|(table, _)| table)
}

/// Every table of grids in a text, and how it is laid out, in words. With `by_position`, columns
/// will be chosen by their numbers, which count the words of a `key = value` line as they stand.
pub(super) fn read_all(
    text: &str,
    by_position: bool,
) -> Result<(&'static str, Vec<Found<'_>>), TableError> {
    let lines = lines(text)?;
    let entries: Vec<_> = lines.content.iter().map(|&line| fields::entries(line)).collect();
    if let Some(tables) = across::read(&entries, &lines) {
        return Ok((", with the grids across the page", tables));
    }
    if let Some(table) = rows::single_column(&lines) {
        return Ok(("", vec![Found { title: None, table: Ok(table) }]));
    }
    let tables = sections::read(&lines)?;
    let parts =
        |table: &Table| table.names().iter().filter(|name| heading::names_a_part(name)).count();
    let most_parts = tables.iter().flat_map(|found| &found.table).map(parts).max();
    if most_parts.is_some_and(|parts| by_position || parts > 1) {
        return Ok(("", tables));
    }
    let is_bare = |line: &Vec<fields::Entry>| matches!(&line[..], [only] if only.name.is_empty() && only.cells.len() > 1);
    let has_rows = most_parts > Some(0) || entries.iter().filter(|line| is_bare(line)).count() > 1;
    Ok(match log::read(&entries, &lines, has_rows)? {
        Some(tables) => (", as keys and values", tables),
        None => ("", tables),
    })
}

fn lines(text: &str) -> Result<Lines<'_>, TableError> {
    if text.contains('\0') { Err(TableError::Binary) } else { Ok(Lines::new(text)) }
}
