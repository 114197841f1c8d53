//! Tables of grid sizes against errors, or against computed values.
//!
//! For each table, `size_column` finds the sizes and `size` lists what they may mean, `measured`
//! finds the errors, and `rates` holds the reading against the table's own rates. What stays open
//! is refused, with the flag that settles it.

mod choices;
mod counts;
mod doubt;
mod groups;
mod measured;
mod rates;
mod series;
mod size;
mod size_column;
#[cfg(test)]
mod tests;

use std::collections::HashSet;

pub(crate) use choices::{Choices, Content};
pub(crate) use series::Series;

use super::column::Table;
pub(crate) use super::error::MOST_ROWS;
use super::error::{LONGEST_LINE, MOST_LINES, MOST_SERIES, MOST_TABLES, TableError, excerpt};
use super::heading::{self, Meaning};
use super::layout::{self, Found, pattern};

/// At least one series.
pub(crate) fn read(bytes: &[u8], choices: &Choices) -> Result<Vec<Series>, TableError> {
    let text = jumpwise_mms::decode_text(bytes);
    if text.lines().count() > MOST_LINES || text.lines().any(|line| line.len() > LONGEST_LINE) {
        return Err(TableError::TooLong);
    }
    read_text(&text, choices).map_err(|error| with_offer(error, &text, choices))
}

/// Adds the `--line` that reads the text, unless it would lose a damaged row.
fn with_offer(error: TableError, text: &str, choices: &Choices) -> TableError {
    use TableError::{Binary, Levels, RatesDisagree, TotalCount, WhichSize};
    let is_about_sizes =
        |error: &TableError| matches!(error, Levels { .. } | TotalCount { .. } | RatesDisagree(_));
    if !choices.lines.is_empty() || is_about_sizes(&error) || error == Binary {
        return error;
    }
    let text = layout::without_colours(text);
    let reads = |lines: &Vec<String>| {
        let choices = Choices { lines: lines.clone(), ..choices.clone() };
        pattern::read(&text, lines).is_ok_and(|(_, near)| near.is_none())
            && read_text(&text, &choices).err().is_none_or(|other| {
                other != error && (is_about_sizes(&other) || matches!(other, WhichSize { .. }))
            })
    };
    let flag = |line: &String| format!("--line '{}'", line.replace('\'', r"'\''"));
    match pattern::offers(&text).into_iter().find(reads) {
        Some(lines) => TableError::Offer {
            error: error.into(),
            flags: lines.iter().map(flag).collect::<Vec<_>>().join(" "),
        },
        None => error,
    }
}

fn read_text(text: &str, choices: &Choices) -> Result<Vec<Series>, TableError> {
    let is_number = |name: &String| name.parse::<usize>().is_ok();
    let by_position = choices.size.iter().chain(&choices.columns).any(is_number);
    let mut notes = Vec::new();
    let plain;
    let (layout, found) = if choices.lines.is_empty() {
        plain = layout::unwrapped(text);
        layout::read_all(&plain, by_position)?
    } else {
        plain = layout::without_colours(text);
        let (found, near) = pattern::read(&plain, &choices.lines)?;
        notes.extend(
            near.map(|line| format!(" Line {line} only starts like them, and is left out.")),
        );
        (", as --line has them", found)
    };
    let tables = name_tables(found, choices)?;
    let is_one_of_several = tables.len() > 1;
    let (tables, asides) = select(tables, choices)?;

    let mut all: Vec<Series> = Vec::new();
    for (number, title, table) in tables {
        let read = table.and_then(|table| series::read(&table, layout, choices));
        let mut series = read.map_err(|error| match is_one_of_several {
            true => TableError::InTable { number, error: Box::new(error) },
            false => error,
        })?;
        for series in series.iter_mut().filter(|_| is_one_of_several) {
            series.name = format!("{title}: {}", series.name);
            series.table = Some(title.clone());
        }
        all.append(&mut series);
        if all.len() > MOST_SERIES {
            return Err(TableError::TooManyTables);
        }
    }
    let first = all.first_mut().ok_or(TableError::Empty)?;
    notes.extend(
        asides.iter().map(|title| format!(" `{title}` holds nothing to judge, and is left out.")),
    );
    first.reading.extend(notes);
    Ok(all)
}

/// A table with its number from 1 and a distinct title.
type Named<'a> = (usize, String, Result<Table<'a>, TableError>);

fn name_tables<'a>(found: Vec<Found<'a>>, choices: &Choices) -> Result<Vec<Named<'a>>, TableError> {
    let mut tables = Vec::new();
    let has_several = found.len() > 1;
    for Found { title, table } in found {
        match table.as_ref().ok().and_then(|table| groups::split(table, choices.size.as_deref())) {
            None => tables.push((title, table)),
            Some(groups) => {
                let above = title.filter(|_| has_several).map_or(String::new(), |t| t + ", ");
                let named = |(label, table)| (Some(format!("{above}{label}")), Ok(table));
                tables.extend(groups.into_iter().map(named));
            }
        }
        if tables.len() > MOST_TABLES {
            return Err(TableError::TooManyTables);
        }
    }
    let mut taken = HashSet::new();
    let name = |((title, table), number): ((Option<String>, _), usize)| {
        let mut title = title.unwrap_or_else(|| format!("table {number}"));
        while !taken.insert(title.clone()) {
            title = format!("{title} (table {number})");
        }
        (number, title, table)
    };
    Ok(tables.into_iter().zip(1..).map(name).collect())
}

/// The tables to read, and the titles of those that are passed over unasked.
fn select<'a>(
    tables: Vec<Named<'a>>,
    choices: &Choices,
) -> Result<(Vec<Named<'a>>, Vec<String>), TableError> {
    let is_named = |(number, title, _): &Named, name: &String| {
        name.parse() == Ok(*number) || heading::are_alike(title, name)
    };
    if let Some(name) = choices.tables.iter().find(|name| !tables.iter().any(|t| is_named(t, name)))
    {
        let listed = tables.iter().take(20).map(|(number, title, _)| format!("{number} `{title}`"));
        let tables = listed.collect::<Vec<_>>().join(", ");
        return Err(TableError::NoSuchTable { name: excerpt(name), tables });
    }
    // Timings or a solver's iterations, in the same log.
    let is_aside = |(_, title, table): &Named| {
        let is_other =
            |name: &String| Meaning::of(name) == Meaning::Other || Meaning::of(name).is_size();
        choices.content == Content::Errors
            && choices.columns.is_empty()
            && (heading::names_timings(title)
                || table
                    .as_ref()
                    .is_ok_and(|t| !t.names().is_empty() && t.names().iter().all(is_other)))
    };
    if !choices.tables.is_empty() || tables.iter().all(is_aside) {
        let is_chosen = |table: &Named| {
            choices.tables.is_empty() || choices.tables.iter().any(|name| is_named(table, name))
        };
        return Ok((tables.into_iter().filter(is_chosen).collect(), Vec::new()));
    }
    let (asides, kept): (Vec<_>, Vec<_>) = tables.into_iter().partition(is_aside);
    Ok((kept, asides.into_iter().map(|(_, title, _)| title).collect()))
}
