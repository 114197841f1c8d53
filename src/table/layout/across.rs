//! Reads tables whose grids run across the page, with a list for each quantity.

use super::fields::{Entry, names_a_grid};
use super::sections::{self, Found};
use super::shape::filled;
use crate::table::column::Table;
use crate::table::error::{Cells, MOST_TABLES, TableError, excerpt};
use crate::table::heading::{self, Meaning};
use crate::table::lines::{Line, Lines};
use crate::table::number;
use crate::table::split::Separator;

/// A file with more lines has its grids down the page.
const MOST_LINES: usize = 10_000;

/// `None` if the grids do not run across the page.
pub(super) fn read<'a>(entries: &[Vec<Entry<'a>>], lines: &Lines<'a>) -> Option<Vec<Found<'a>>> {
    // An error with one number has been cut short. A title such as `degree 2` has not, nor has
    // a setting such as `box = [0, 1]`.
    let is_list = |entry: &&Entry| {
        let is_index = entry.name.is_empty()
            && entry.cells.iter().zip(0..).all(|(cell, at)| cell.parse() == Ok(at));
        let (name, text) = (entry.name, entry.line.text);
        let is_error =
            heading::says_error(name) || (!name.is_empty() && heading::is_bare_norm(name));
        let is_plain = !text.contains(['=', ':', '[']);
        match entry.cells.len() {
            1 => is_error && is_plain,
            2 => !is_index && (is_plain || heading::names_a_part(name)),
            _ => !is_index,
        }
    };
    let parted = |(line, entries): (&Line<'a>, &Vec<Entry<'a>>)| {
        parted(*line).map_or_else(|| entries.clone(), |list| vec![list])
    };
    let entries: Vec<_> = Some(&lines.content)
        .filter(|lines| lines.len() <= MOST_LINES)?
        .iter()
        .zip(entries)
        .map(parted)
        .collect();
    entries.iter().flatten().find(|entry| holds_sizes(entry))?;
    let lists: Vec<&Entry> = entries.iter().flatten().filter(is_list).collect();
    let crowded = entries.iter().filter(|line| line.len() > 1 && line.iter().any(holds_sizes));
    // Only sizes may lack a name, in a data frame's corner or over a bare array of errors. Down the
    // page, every line would start with a size.
    let is_bare = |list: &&Entry| {
        list.name.is_empty() && list.cells.iter().all(|cell| cell.parse::<u64>().is_err())
    };
    let fits = match lists[..] {
        [first, ref rest @ ..] if first.name.is_empty() => {
            let has_error = rest.iter().any(|list| Meaning::of(list.name) == Meaning::Error);
            holds_sizes(first)
                && (rest.iter().all(is_bare)
                    || (has_error && rest.iter().all(|list| !list.name.is_empty())))
        }
        _ => lists.iter().all(|list| !list.name.is_empty()),
    };
    if !fits || crowded.count() > 1 {
        return None;
    }
    let starts_table = |next: &Entry| !next.name.is_empty() && next.name == lists[0].name;
    let found = |part: &[&Entry<'a>]| {
        let sizes = part.iter().find(|list| holds_sizes(list)).filter(|_| part.len() > 1)?;
        let title = sections::title(lines, part[0].line.number);
        Some(Found { title, table: transpose(part, sizes.cells.len()) })
    };
    lists.chunk_by(|_, next| !starts_table(next)).take(MOST_TABLES + 1).map(found).collect()
}

/// A line that a separator parts into a label and numbers. That label may hold numbers too.
fn parted(line: Line<'_>) -> Option<Entry<'_>> {
    Separator::CANDIDATES.into_iter().filter(|separator| !separator.merges()).find_map(
        |separator| {
            let mut cells = separator.cells(line.text);
            cells.truncate(filled(&cells));
            cells.get(2)?;
            let name = if number::is_numeric(cells[0]) { "" } else { cells.remove(0) };
            let are_values = cells.len() > 2
                && cells.iter().all(|cell| number::is_numeric(cell) || number::is_blank(cell));
            let is_label = !name.contains(['=', ':']) || name.ends_with([')', '$']);
            (are_values && is_label).then_some(Entry { name, cells, line, is_marked: false })
        },
    )
}

/// The size that a list's name stands for, as `h` for `hs` or `h_values`. Other names stay.
fn singular(name: &str) -> &str {
    let stems =
        ["s", "S", "_values", "_vals", "_list"].iter().filter_map(|end| name.strip_suffix(end));
    [name].into_iter().chain(stems).find(|name| Meaning::of(name).is_size()).unwrap_or(name)
}

fn holds_sizes(list: &Entry) -> bool {
    let value =
        |cell: &&str| number::parse(cell).map(|number| number.value).or_else(|| number::size(cell));
    let values: Option<Vec<f64>> =
        list.cells.get(2).and_then(|_| list.cells.iter().map(value).collect());
    let Some(values) = values else { return false };
    let (name, are_whole) = (singular(list.name), values.iter().all(|value| value.fract() == 0.0));
    let rises = values.is_sorted_by(|a, b| a < b);
    let is_length = matches!(Meaning::of(name), Meaning::Spacing | Meaning::Size)
        || heading::is_time_step(name);
    match name {
        "" => are_whole && rises && values[0] > 1.0,
        _ => {
            names_a_grid(name)
                && (are_whole || is_length)
                && (rises || values.is_sorted_by(|a, b| a > b))
        }
    }
}

fn transpose<'a>(lists: &[&Entry<'a>], grids: usize) -> Result<Table<'a>, TableError> {
    let lacks_first =
        |list: &Entry| list.cells.len() + 1 == grids && Meaning::of(list.name) == Meaning::Order;
    if let Some(list) = lists.iter().find(|list| list.cells.len() != grids && !lacks_first(list)) {
        let (line, text) = (list.line.number, excerpt(list.line.text));
        return Err(TableError::Ragged {
            line,
            text,
            found: Cells(list.cells.len()),
            expected: grids,
        });
    }
    let cell = |list: &Entry<'a>, grid: usize| {
        let at = (grid + list.cells.len()).checked_sub(grids);
        (at.map_or("", |at| list.cells[at]), list.line.number)
    };
    let cells = (0..grids).flat_map(|grid| lists.iter().map(move |list| cell(list, grid)));
    Ok(Table::scattered(
        lists.iter().map(|list| singular(list.name).to_owned()).collect(),
        cells.collect(),
    ))
}
