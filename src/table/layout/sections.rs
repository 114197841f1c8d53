//! Cuts a file that holds several tables into one section for each.
//!
//! A table starts at a header, or where the sizes start again after a break. Every line belongs
//! to a section, whose reader refuses a damaged row, so that cutting cannot lose one.

use super::shape::{count_numbers, is_summary};
use super::{header, rows};
use crate::table::column::Table;
use crate::table::error::{MOST_TABLES, TableError, excerpt};
use crate::table::heading::{self, Meaning};
use crate::table::lines::{Line, Lines};
use crate::table::{number, split};

/// How many lines above a table may be its title and its header.
const HEAD: usize = 5;

/// One of a file's tables.
pub(in crate::table) struct Found<'a> {
    pub(in crate::table) title: Option<String>,
    pub(in crate::table) table: Result<Table<'a>, TableError>,
}

pub(super) fn read<'a>(lines: &Lines<'a>) -> Result<Vec<Found<'a>>, TableError> {
    let starts = starts(lines);
    if starts.len() > MOST_TABLES {
        return Err(TableError::TooManyTables);
    }
    let mut found: Vec<Found> = Vec::new();
    for (index, &start) in starts.iter().enumerate() {
        let section = lines.between(start, starts.get(index + 1).copied().unwrap_or(usize::MAX));
        let read = rows::read(&section);
        let first_line = read.as_ref().map_or(start, |(_, first_line)| *first_line);
        let title = title(&section, first_line);
        let mut table = read.map(|(table, _)| table);
        if let (Some(Found { table: earlier, .. }), Ok(table)) = (found.last_mut(), &mut table) {
            if index == 1 && is_preamble(earlier, table, &lines.between(0, start)) {
                found.clear();
            } else if let Ok(earlier) = earlier {
                if goes_on(earlier, table, title.is_some()) {
                    earlier.append(table.clone());
                    continue;
                }
                table.inherit_names(earlier);
            }
        }
        found.push(Found { title, table });
    }
    Ok(found)
}

/// The number of each section's first line.
fn starts(lines: &Lines) -> Vec<usize> {
    let mut starts = vec![0];
    // The section's first row, and the last row so far.
    let mut rows: Option<[&Line; 2]> = None;
    for line in lines.content.iter().filter(|line| is_row(line.text)) {
        let Some([mut first, last]) = rows else {
            rows = Some([line, line]);
            continue;
        };
        if line.number > last.number + 1 {
            let gap = lines.between(last.number + 1, line.number).merged();
            let head = &gap[gap.len().saturating_sub(HEAD)..];
            let header = head.iter().rposition(|line| header::reads_like_one(line.text));
            let lead = |line: &Line| split::tokens(line.text).next().map(str::to_owned);
            let starts_again = lead(line) == lead(first) && lead(line) != lead(last);
            if header.is_some_and(|header| header + 3 >= head.len()) || starts_again {
                let above = paragraph(&head[..header.unwrap_or(head.len())]);
                let top = above.first().or(head.get(header.unwrap_or(0))).unwrap_or(line);
                starts.push(top.number);
                first = line;
            }
        }
        rows = Some([first, line]);
        if starts.len() > MOST_TABLES {
            break;
        }
    }
    starts
}

/// Whether a line looks like a row of some table.
fn is_row(text: &str) -> bool {
    let tokens: Vec<&str> = split::tokens(text).take(16).collect();
    let Some(first) = tokens.first() else { return false };
    if number::is_numeric(first) {
        return true;
    }
    let numbers = count_numbers(&tokens);
    (numbers >= 1 && first.starts_with(|c: char| c.is_ascii_digit()))
        || (numbers >= 2 && 2 * numbers >= tokens.len() && !is_summary(&tokens))
}

/// The last lines that follow each other with no empty one between.
fn paragraph<'a, 'b>(lines: &'b [Line<'a>]) -> &'b [Line<'a>] {
    let is_break = |pair: &[Line]| {
        pair[1].number > pair[0].number + 1 || is_summary(&[pair[0].text.trim_start()])
    };
    &lines[lines.windows(2).rposition(is_break).map_or(0, |at| at + 1)..]
}

/// The one or two short lines above `first_line`. More than that is a log, and no title.
pub(super) fn title(lines: &Lines, first_line: usize) -> Option<String> {
    let above = lines.between(first_line.saturating_sub(2 * HEAD), first_line).merged();
    let above = paragraph(&above);
    let words: Vec<&str> = above.iter().flat_map(|line| line.text.split_whitespace()).collect();
    let title = words.join(" ");
    let title = title.trim_matches(|c: char| c.is_whitespace() || "-=*:,;\"".contains(c));
    // The rates that close one table are not the title of the next.
    let is_closing = heading::has_word(title, "rate rates eoc slope") && title.contains('.');
    let is_title = !is_closing
        && above.len() <= 2
        && !title.is_empty()
        && !above.iter().any(|l| is_row(l.text));
    is_title.then(|| excerpt(title))
}

/// Whether the numbers above a file's first header are its settings or its log.
fn is_preamble(above: &Result<Table, TableError>, table: &Table, lines: &Lines) -> bool {
    let is_like_its_rows = |line: &Line| {
        let tokens: Vec<&str> = split::tokens(line.text).collect();
        tokens.len() == table.width() && number::parse(tokens[0]).is_some()
    };
    let has_header = match above {
        Ok(above) => above.names().iter().any(|name| heading::names_a_part(name)),
        Err(_) => lines.merged().iter().any(|line| header::reads_like_one(line.text)),
    };
    !table.names().is_empty() && !has_header && !lines.content.iter().any(is_like_its_rows)
}

/// Whether a program has merely printed its header again, above further grids.
fn goes_on(earlier: &Table, later: &Table, has_title: bool) -> bool {
    if earlier.names().is_empty() || earlier.names() != later.names() {
        return false;
    }
    let is_size = |name: &String| Meaning::of(name).is_size();
    let has_new_sizes = earlier.names().iter().position(is_size).is_some_and(|size| {
        let mut columns = earlier.columns().zip(later.columns());
        columns.nth(size).is_some_and(|(old, new)| old.cells().all(|cell| cell != new.cell(0)))
    });
    later.height() == 1 || (has_new_sizes && !has_title)
}
