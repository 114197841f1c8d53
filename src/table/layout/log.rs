//! Reads a log. Each heading that comes once for every grid is a column, wherever it stands.

use std::collections::HashMap;

use super::fields::{Entry, names_a_grid};
use super::sections::{self, Found};
use crate::table::column::Table;
use crate::table::error::{MOST_CELLS, MOST_COLUMNS, MOST_TABLES, TableError};
use crate::table::heading::{self, Meaning};
use crate::table::lines::Lines;
use crate::table::number;

/// The heading that we give to a whole number before an error, as in `error 6 0.05`.
pub(in crate::table) const LABEL: &str = "#";

/// A heading, and what tells it from others of that name: for a rate, the heading before it, as in
/// `L2=… rate=… H1=… rate=…`, and then how often its line has had it already.
type Key<'a> = (&'a str, &'a str, usize);

/// What the log says of one grid: a column's number and its entry.
pub(super) type Record<'e, 'a> = Vec<(usize, &'e Entry<'a>)>;

/// Every entry with one key, in order.
struct Column<'e, 'a> {
    entries: Vec<&'e Entry<'a>>,
    name: &'a str,
    is_marked: bool,
}

impl Column<'_, '_> {
    /// A setting that a log repeats, such as a fixed time step, does not tell the grids apart.
    fn varies(&self) -> bool {
        self.entries.iter().any(|entry| entry.cells != self.entries[0].cells)
    }

    /// Whether it is a number from a solver's progress, such as `Newton step 3: |F| = 1e-9`.
    fn is_progress(&self) -> bool {
        const SOLVERS: &str =
            "newton ksp snes cg gmres iter iteration iterations its residual converged";
        let text = self.entries[0].line.text;
        heading::has_word(&text[..text.floor_char_boundary(200)], SOLVERS)
            && !self.is_surely_an_error()
            && !names_a_grid(self.name)
    }

    fn is_surely_an_error(&self) -> bool {
        heading::says_error(self.name) || heading::is_bare_norm(self.name)
    }

    /// Whether it comes exactly once with each entry of `other`.
    fn alternates_with(&self, other: &Self) -> bool {
        let interleave = |first: &Self, second: &Self| {
            let lines = first.entries.iter().zip(&second.entries).flat_map(|(a, b)| [a, b]);
            lines.map(|entry| entry.line.number).is_sorted()
        };
        self.entries.len() == other.entries.len()
            && (interleave(self, other) || interleave(other, self))
    }
}

/// The columns in the order of their first entries, and the column of each entry.
fn columns<'e, 'a>(lines: &'e [Vec<Entry<'a>>]) -> (Vec<Column<'e, 'a>>, Vec<Record<'e, 'a>>) {
    let (mut columns, mut places) = (Vec::new(), HashMap::<Key, usize>::new());
    let mut place_line = |line: &'e Vec<Entry<'a>>| {
        let (mut seen, mut owner) = (HashMap::new(), "");
        let place = |entry: &'e Entry<'a>| {
            let Entry { name, is_marked, .. } = *entry;
            let is_rate = Meaning::of(name) == Meaning::Order;
            let owner = Some(std::mem::replace(&mut owner, name)).filter(|_| is_rate).unwrap_or("");
            let earlier = *seen.entry((name, owner)).and_modify(|count| *count += 1).or_insert(0);
            let place = *places.entry((name, owner, earlier)).or_insert(columns.len());
            if place == columns.len() {
                columns.push(Column { entries: Vec::new(), name, is_marked });
            }
            columns[place].entries.push(entry);
            (place, entry)
        };
        line.iter().filter(|entry| !entry.name.is_empty()).map(place).collect()
    };
    let placed = lines.iter().map(&mut place_line).collect();
    (columns, placed)
}

/// `None` unless some heading marks the grids, with something beside it. Where the text `has_rows`
/// of another kind, only a size with `=` or `:` does.
pub(super) fn read<'e, 'a>(
    entries: &'e [Vec<Entry<'a>>],
    lines: &Lines<'a>,
    has_rows: bool,
) -> Result<Option<Vec<Found<'a>>>, TableError> {
    let (columns, placed) = columns(entries);
    let all = || (0..columns.len()).filter(|&at| columns[at].entries.len() > 1);
    let sizes: Vec<usize> =
        all().filter(|&at| names_a_grid(columns[at].name) && columns[at].varies()).collect();
    let is_error =
        |&at: &usize| Meaning::of(columns[at].name) == Meaning::Error && !columns[at].is_progress();
    // With no size, every error must come once for each grid, or else all lines must be alike.
    let by_errors = || {
        let first = all().find(is_error)?;
        all()
            .filter(is_error)
            .all(|at| columns[at].alternates_with(&columns[first]))
            .then_some(first)
    };
    let by_likeness = || {
        let all = || all().filter(|&at| columns[at].varies() && !columns[at].is_progress());
        let first = all().next()?;
        (all().count() > 1 && all().all(|at| columns[at].alternates_with(&columns[first])))
            .then_some(first)
    };
    let marked = sizes.iter().copied().find(|&at| columns[at].is_marked);
    let unmarked = sizes.iter().copied().find(|&at| columns[at].entries.len() > 2);
    let unsure = || unmarked.or_else(by_errors).or_else(by_likeness);
    let Some(anchor) = marked.or_else(|| unsure().filter(|_| !has_rows)) else {
        return Ok(None);
    };

    let grids = &columns[anchor];
    let is_wanted = |column: &Column| {
        let (first, count) = (column.entries[0], column.entries.len());
        // Without `=` or `:`, a number may well stand in a sentence.
        let is_familiar = || match grids.is_marked && !column.is_marked {
            true => column.is_surely_an_error(),
            false => heading::names_a_part(column.name),
        };
        let is_alone = || {
            first.line.text.trim().strip_prefix(column.name).map(str::trim) == Some(first.cells[0])
        };
        let is_small =
            || number::parse(first.cells[0]).is_some_and(|number| number.value.abs() < 0.1);
        let may_be_error = || Meaning::of(column.name) == Meaning::Error || is_small();
        let is_stated = || column.is_marked || (is_alone() && (!grids.is_marked || may_be_error()));
        let is_setting = || !column.varies() && !first.cells[0].contains(['e', 'E']);
        count > 1
            && (((column.is_marked || count <= grids.entries.len()) && is_familiar())
                || (is_stated() && !is_setting() && column.alternates_with(grids)))
            && !column.is_progress()
    };
    let wanted: Vec<bool> = columns.iter().map(is_wanted).collect();
    let keep = |line: Record<'e, 'a>| {
        let size = line.iter().position(|&(at, _)| at == anchor);
        let is_kept = |(place, (at, entry)): &(usize, (usize, &Entry))| {
            let may_follow = Some(*place) >= size || !grids.is_marked;
            let is_result = entry.is_marked || (may_follow && columns[*at].entries.len() > 1);
            wanted[*at] || (size.is_some() && is_result)
        };
        line.into_iter().enumerate().filter(is_kept).map(|(_, kept)| kept).collect()
    };
    let records = records(placed.into_iter().map(keep))?;
    if records.iter().flatten().all(|(at, entry)| sizes.contains(at) && entry.cells.len() == 1) {
        return Ok(None);
    }
    tables(&records, anchor, lines).map(Some)
}

/// Joins the lines of each grid. Its record ends when one of its columns comes again, or at the
/// size that every record starts with.
pub(super) fn records<'e, 'a>(
    lines: impl Iterator<Item = Record<'e, 'a>>,
) -> Result<Vec<Record<'e, 'a>>, TableError> {
    let mut records: Vec<Record> = Vec::new();
    for line in lines.filter(|line| !line.is_empty()) {
        if line.len() > MOST_COLUMNS || records.last().is_some_and(|last| last.len() > MOST_COLUMNS)
        {
            return Err(TableError::TooLarge);
        }
        let first = records.first().map_or(line[0].0, |record| record[0].0);
        // Each of a grid's lines may repeat its size.
        let goes_on = |record: &Record| {
            let known = || line.iter().filter_map(|&(at, new)| Some((entry(record, at)?, new)));
            let starts_late = line[0].0 == first
                && names_a_grid(line[0].1.name)
                && entry(record, first).is_none();
            !starts_late
                && known().count() < line.len()
                && known().all(|(old, new)| old.cells == new.cells && names_a_grid(new.name))
        };
        match records.last_mut() {
            Some(record) if goes_on(record) => record.extend(line),
            _ => records.push(line),
        }
    }
    Ok(records)
}

fn entry<'e, 'a>(record: &Record<'e, 'a>, column: usize) -> Option<&'e Entry<'a>> {
    record.iter().find(|(at, _)| *at == column).map(|&(_, entry)| entry)
}

/// A new table starts where the first grid comes again after a break.
pub(super) fn tables<'a>(
    records: &[Record<'_, 'a>],
    anchor: usize,
    lines: &Lines<'a>,
) -> Result<Vec<Found<'a>>, TableError> {
    let size = |record: &Record<'_, 'a>| entry(record, anchor).map(|entry| entry.cells[0]);
    let span = |record: &Record| [0, record.len() - 1].map(|at| record[at].1.line.number);
    let starts_again = |last: &Record<'_, 'a>, next: &Record<'_, 'a>| {
        size(next) == size(&records[0])
            && size(next) != size(last)
            && span(next)[0] > span(last)[1] + 1
    };
    let (mut found, mut end) = (Vec::new(), 0);
    for part in records.chunk_by(|last, next| !starts_again(last, next)) {
        let start = span(&part[0])[0];
        let title = sections::title(&lines.between(end + 1, start), start);
        end = span(&part[part.len() - 1])[1];
        // In `N: [98, 25] error: [0.01, 0.2]`, each field of a system has its own size.
        let count = entry(&part[0], anchor)
            .filter(|size| names_a_grid(size.name))
            .map_or(1, |size| size.cells.len());
        let is_per_field = |(_, entry): &(usize, &Entry)| {
            entry.cells.len() == count && Meaning::of(entry.name) == Meaning::Error
        };
        if count > 1 && part[0].iter().any(is_per_field) {
            let above = title.map_or(String::new(), |title| title + ", ");
            for field in 0..count.min(MOST_TABLES + 1) {
                let title = Some(format!("{above}field {}", field + 1));
                found.push(Found { title, table: table(part, Some((field, count))) });
            }
        } else {
            found.push(Found { title, table: table(part, None) });
        }
        if found.len() > MOST_TABLES {
            return Err(TableError::TooManyTables);
        }
    }
    Ok(found)
}

/// With a `field`, lists of that many numbers give only that one.
fn table<'a>(
    records: &[Record<'_, 'a>],
    field: Option<(usize, usize)>,
) -> Result<Table<'a>, TableError> {
    let is_whole =
        |cell: &str| number::parse(cell).is_some_and(|number| number.value.fract() == 0.0);
    // The fullest record has the columns in their order, as the first lacks its rates.
    let fullest = records.iter().max_by_key(|record| record.len()).into_iter().flatten();
    let (mut order, mut longest) = (Vec::new(), HashMap::new());
    for &(at, entry) in fullest.chain(records.iter().flatten()) {
        let known: &mut &Entry = longest.entry(at).or_insert_with(|| {
            order.push(at);
            entry
        });
        *known = if entry.cells.len() > known.cells.len() { entry } else { known };
    }
    let mut columns: Vec<(String, usize, usize)> = Vec::new();
    for at in order {
        let Entry { name, cells, .. } = longest[&at];
        let labels = cells.len() > 1
            && !names_a_grid(name)
            && !is_whole(cells[1])
            && records
                .iter()
                .filter_map(|record| entry(record, at))
                .all(|entry| entry.cells[0].parse::<u64>().is_ok());
        let names = labels.then_some(LABEL).into_iter().chain([*name]).chain(std::iter::repeat(""));
        match field.filter(|&(_, count)| count == cells.len()) {
            Some((field, _)) => columns.push(((*name).into(), at, field)),
            None => columns
                .extend(names.zip(0..cells.len()).map(|(name, index)| (name.into(), at, index))),
        }
    }
    if columns.len() > MOST_COLUMNS || columns.len() * records.len() > 10 * MOST_CELLS {
        return Err(TableError::TooLarge);
    }
    let cell = |record: &Record<'_, 'a>, at: usize, index: usize| match entry(record, at) {
        Some(entry) => (entry.cells.get(index).copied().unwrap_or(""), entry.line.number),
        None => ("", record[0].1.line.number),
    };
    let cells = records
        .iter()
        .flat_map(|record| columns.iter().map(move |(_, at, index)| cell(record, *at, *index)));
    Ok(Table::scattered(columns.iter().map(|(name, ..)| name.clone()).collect(), cells.collect()))
}
