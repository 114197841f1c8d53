//! Reads one table that has a row on each line.
//!
//! A title above the rows and a summary below them are left out. Every line between the first
//! row and the last must be a row, and so must a neighbouring line that looks like a damaged one.

use super::header::{self, Header};
use super::shape::{Shape, filled};
use crate::table::column::Table;
use crate::table::error::{Cells, TableError, excerpt};
use crate::table::heading::{self, Meaning};
use crate::table::lines::{Line, Lines};
use crate::table::number;
use crate::table::split::Separator;

/// The table, and the number of its first line, which is its header's if it has one.
pub(super) fn read<'a>(lines: &Lines<'a>) -> Result<(Table<'a>, usize), TableError> {
    let content = &lines.content[..];
    let top = content.first().or(lines.comments.first()).ok_or(TableError::Empty)?;
    let no_rows = || TableError::NoRows { line: top.number, text: excerpt(top.text) };
    // Where a row has only one number, its grid's name may stand for the other.
    let or_name = |cell: &str| number::is_numeric(cell) || heading::fineness(cell).is_some();
    let find = |is_value| Shape::find(content, lines.declared, is_value);
    let shape = find(number::is_numeric).or_else(|| find(or_name)).ok_or_else(no_rows)?;

    let mut first = content.iter().position(|line| shape.fits(line)).ok_or_else(no_rows)?;
    let mut last =
        content.iter().rposition(|line| shape.resembles(line)).unwrap_or(first).max(first);
    // Under a column of names, a total fits as well as a row.
    let is_total =
        |row: usize| heading::is_word(shape.cells(&content[row])[0], "total sum mean average");
    while last > first
        && is_total(last)
        && shape.cells(&content[last])[0] != shape.cells(&content[last - 1])[0]
    {
        last -= 1;
    }
    // A damaged row may be followed by a message, so look past lines that are not rows, as far
    // as a header.
    let columns = header::Columns::new(&shape, &content[first..=last]);
    for (index, line) in content[..first].iter().enumerate().rev() {
        if shape.resembles(line) {
            first = index;
        } else if shape.has_number(line) || columns.names(line).is_some() {
            break;
        }
    }
    let header = header::find(lines, first, &header::Columns::new(&shape, &content[first..=last]))?;
    if let Some(header) = &header {
        let is_row = |line: &Line| line.number > header.line.number && shape.has_number(line);
        first = content[..first].iter().position(is_row).unwrap_or(first);
    }
    // Right under the last row, the header may be a footer.
    let is_header = |line: &&Line| {
        line.number > content[last].number + 1
            && header.as_ref().is_some_and(|header| header.line.text == line.text)
    };
    if let Some(line) = content[last..].iter().find(is_header) {
        return Err(TableError::Unfinished { line: line.number });
    }
    let start = header.as_ref().map_or(content[first].number, |header| header.start);
    let above = content[..first].last().filter(|_| header.is_none());
    let mut table = collect(&content[first..=last], header, &shape)?;

    table.unmatched_header =
        above.filter(|line| header::reads_like_one(line.text)).map(|line| line.number);
    Ok((table, start))
}

/// A table with one number on each line, under a heading or not.
pub(super) fn single_column<'a>(lines: &Lines<'a>) -> Option<Table<'a>> {
    // `8 100` and `8,1e-2` are two cells, and `0,004` is one.
    let is_cell = |line: &Line| {
        let text = line.text.trim();
        !text.contains([' ', '\t'])
            && (!text.contains(',') || text.starts_with("0,"))
            && number::parse(text).is_some()
    };
    let (above, rows) = lines.content.split_at(lines.content.iter().position(is_cell)?);
    let is_text = |line: &Line| line.text.trim_start().starts_with(char::is_alphabetic);
    if rows.len() < 2 || !rows.iter().all(is_cell) || !above.iter().all(is_text) {
        return None;
    }
    let names = above.last().map(|line| line.text.trim().to_owned());
    if names.as_deref().is_some_and(|name| name.contains([',', ';', '\t']) || name.contains('.')) {
        return None;
    }
    let cells = rows.iter().map(|line| line.text.trim()).collect();
    let lines = rows.iter().map(|line| line.number).collect();
    Some(Table::new(names.into_iter().collect(), 1, cells, lines, Separator::Space))
}

fn collect<'a>(
    rows: &[Line<'a>],
    header: Option<Header>,
    shape: &Shape,
) -> Result<Table<'a>, TableError> {
    let header_text = header.as_ref().map(|header| header.line.text);
    let names = header.map(|header| header.names).unwrap_or_default();
    let width = shape.width().max(names.len());
    let is_order: Vec<bool> = match names.is_empty() {
        // Without a header, a short row is read as if an order followed each error. If that is
        // wrong, a column that is needed has a gap, which is an error.
        true => (0..width).map(|column| column > 0 && column % 2 == 0).collect(),
        false => names.iter().map(|name| Meaning::of(name) == Meaning::Order).collect(),
    };
    let without_orders = is_order.iter().filter(|is_order| !**is_order).count();

    let (mut cells, mut row) = (Vec::new(), Vec::<&str>::new());
    let mut lines: Vec<usize> = Vec::with_capacity(rows.len());
    for line in rows.iter().filter(|line| Some(line.text) != header_text) {
        row.clear();
        shape.separator.split(line.text, &mut row);
        let found = filled(&row);
        // The first grid has no rates, so a fraction in the place of one has slid there.
        let has_slid = || {
            let is_fraction =
                |cell: &str| number::parse(cell).is_some_and(|n| n.value.fract().is_normal());
            lines.is_empty()
                && row.iter().zip(&is_order).any(|(cell, &is_order)| is_order && is_fraction(cell))
        };
        if found <= width && row.len() >= width {
            cells.extend_from_slice(&row[..width]);
        } else if found < width
            && !names.is_empty()
            && !is_order[found..].contains(&false)
            && !has_slid()
        {
            row.resize(width, "");
            cells.extend_from_slice(&row);
        } else if found == without_orders && (shape.separator.merges() || width == 3) {
            let mut given = row.iter();
            let mut next = || given.next().copied().unwrap_or_default();
            cells.extend(is_order.iter().map(|&is_order| if is_order { "" } else { next() }));
        } else {
            let (text, found) = (excerpt(line.text), Cells(found));
            return Err(TableError::Ragged { line: line.number, text, found, expected: width });
        }
        lines.push(line.number);
    }
    Ok(Table::new(names, width, cells, lines, shape.separator))
}
