//! Finds a table's separator, header and rows among a file's lines.
//!
//! A title above the rows and a summary below them are left out. Every line between the first
//! row and the last must be a row, and so must a neighbouring line that looks like a damaged one.

use std::collections::BTreeMap;

use super::column::Table;
use super::error::{Cells, TableError, excerpt};
use super::heading::{self, Meaning};
use super::lines::{Line, Lines};
use super::number;
use super::split::Separator;

/// How many lines, at each end and in the middle, decide the layout.
const SAMPLE: usize = 64;

/// How many lines above the first row may hold the header.
const HEADER_REACH: usize = 16;

pub(super) fn read(text: &str) -> Result<Table<'_>, TableError> {
    if text.contains('\0') {
        return Err(TableError::Binary);
    }
    let lines = Lines::new(text);
    let content = &lines.content[..];
    let top = content.first().or(lines.comments.first()).ok_or(TableError::Empty)?;
    let no_rows = || TableError::NoRows { line: top.number, text: excerpt(top.text) };
    let shape = Shape::find(&sample(content), lines.declared).ok_or_else(no_rows)?;

    let mut first = content.iter().position(|line| shape.fits(line)).ok_or_else(no_rows)?;
    let last = content.iter().rposition(|line| shape.resembles(line)).unwrap_or(first).max(first);
    // A damaged row may be followed by a message, so look past lines that are not rows, as far
    // as a header.
    for (index, line) in content[..first].iter().enumerate().rev() {
        if shape.resembles(line) {
            first = index;
        } else if shape.header(line).is_some() || shape.has_number(line) {
            break;
        }
    }
    let header = find_header(&lines, first, &shape)?;
    if let Some(header) = &header {
        let is_row = |line: &Line| line.number > header.line.number && shape.has_number(line);
        first = content[..first].iter().position(is_row).unwrap_or(first);
    }
    collect(&content[first..=last], header, &shape)
}

fn sample<'a>(lines: &[Line<'a>]) -> Vec<Line<'a>> {
    let stride = lines.len().div_ceil(SAMPLE);
    let is_taken = |index: usize| {
        index < SAMPLE || index + SAMPLE >= lines.len() || index.is_multiple_of(stride)
    };
    (0..lines.len()).filter(|&index| is_taken(index)).map(|index| lines[index]).collect()
}

fn is_number(cell: &str) -> bool {
    number::parse(cell).is_some() || number::grid_sides(cell).is_some()
}

fn count_numbers(cells: &[&str]) -> usize {
    cells.iter().filter(|cell| is_number(cell)).count()
}

/// The number of cells, up to the last that is not empty.
fn filled(cells: &[&str]) -> usize {
    cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
}

/// What a typical row looks like.
struct Shape {
    separator: Separator,
    /// For each column, whether it holds numbers.
    numeric: Vec<bool>,
}

impl Shape {
    /// Takes the separator that yields the most numbers, then the commonest kind of row.
    fn find(sample: &[Line], declared: Option<Separator>) -> Option<Self> {
        let rows = |separator: Separator| {
            let split = sample.iter().map(move |line| separator.cells(line.text));
            split.filter(|cells| count_numbers(cells) >= 2)
        };
        let score = |separator| rows(separator).map(|cells| count_numbers(&cells)).sum::<usize>();
        // Only a whole number of thousands has a space in it, so spaces that split more than
        // another separator does are splitting those, or a title.
        let explicit = Separator::CANDIDATES.into_iter().filter(|s| !s.merges()).rev();
        let best = explicit.max_by_key(|&separator| score(separator))?;
        let is_enough = if best == Separator::Comma {
            score(best) >= score(Separator::Space)
        } else {
            rows(best).count() >= rows(Separator::Space).count()
        };
        let detected = if is_enough { best } else { Separator::Space };
        let mut separator = declared.filter(|&declared| score(declared) > 0).unwrap_or(detected);

        // Tabs that line columns up come in runs of varying length.
        let is_even = |separator| {
            let mut widths = rows(separator).map(|cells| filled(&cells));
            widths.next().is_some_and(|first| widths.all(|width| width == first))
        };
        if separator == Separator::Tab && !is_even(separator) && is_even(Separator::Space) {
            separator = Separator::Space;
        }

        let mut kinds = BTreeMap::new();
        for cells in rows(separator) {
            let numeric: Vec<bool> = cells[..filled(&cells)].iter().map(|c| is_number(c)).collect();
            *kinds.entry(numeric).or_insert(0) += count_numbers(&cells);
        }
        let (numeric, _) = kinds.into_iter().max_by_key(|(_, weight)| *weight)?;
        Some(Self { separator, numeric })
    }

    fn width(&self) -> usize {
        self.numeric.len()
    }

    fn cells<'a>(&self, line: &Line<'a>) -> Vec<&'a str> {
        self.separator.cells(line.text)
    }

    fn in_numeric_columns<'a>(&self, cells: &[&'a str]) -> Vec<&'a str> {
        cells.iter().zip(&self.numeric).filter(|(_, numeric)| **numeric).map(|(c, _)| *c).collect()
    }

    fn has_number(&self, line: &Line) -> bool {
        self.cells(line).into_iter().any(is_number)
    }

    /// Whether a line is certainly a row.
    fn fits(&self, line: &Line) -> bool {
        let cells = self.in_numeric_columns(&self.cells(line));
        count_numbers(&cells) >= 2 && cells.iter().all(|c| is_number(c) || number::is_blank(c))
    }

    /// Whether a line may be a row, if a damaged one.
    fn resembles(&self, line: &Line) -> bool {
        let all = self.cells(line);
        let cells = self.in_numeric_columns(&all);
        let starts_with_number = |separator: Separator| {
            let cells = separator.cells(line.text);
            is_number(cells[0])
                && count_numbers(&cells) >= 2
                && 2 * count_numbers(&cells) > cells.len()
        };
        if cells.first().is_some_and(|cell| is_number(cell)) {
            return self.numeric[0] || self.fits(line) || !is_summary(&all);
        }
        let is_header = all.iter().any(|cell| {
            matches!(Meaning::of(cell), Meaning::Count | Meaning::Spacing | Meaning::Coordinate(_))
        });
        let has_bad_cell =
            filled(&all) <= self.width() && 2 * count_numbers(&cells) >= cells.len().max(1);
        let has_stray_word = filled(&all) == self.width() + 1
            && count_numbers(&all) >= self.numeric.iter().filter(|numeric| **numeric).count();
        ((has_bad_cell || has_stray_word) && !is_summary(&all) && !is_header)
            || Separator::CANDIDATES.into_iter().any(starts_with_number)
    }

    /// The line's headings, if it has one for each column.
    fn header<'a>(&self, line: &Line<'a>) -> Option<Vec<String>> {
        let own = self.cells(line);
        if !self.separator.merges() && filled(&own) >= self.width() {
            return Some(
                own[..filled(&own)].iter().map(|cell| cell.replace("\"\"", "\"")).collect(),
            );
        }
        let others = [Separator::Gap, Separator::Comma, Separator::Semicolon, Separator::Bar];
        let attempts = others.into_iter().chain([Separator::Space]).map(|separator| {
            separator.cells(line.text).into_iter().map(str::to_owned).collect::<Vec<_>>()
        });
        // Where only one grid has an order, the typical row may be short of the header.
        let fits = |names: &Vec<String>| {
            let orders = names.iter().filter(|name| Meaning::of(name) == Meaning::Order).count();
            names.len() == self.width() || names.len() - orders == self.width()
        };
        attempts.chain([join_phrases(&Separator::Space.cells(line.text))]).find(fits)
    }
}

/// Whether a line below the rows is an average, a total or the like.
fn is_summary(cells: &[&str]) -> bool {
    const STARTS: &str = "av mean median total sum fit slope order rate overall least expected \
                          theor elapsed time cpu wall done finished mittel moyenne";
    cells.iter().find(|cell| !cell.is_empty()).is_some_and(|cell| {
        let word = cell.trim_start_matches(|c: char| !c.is_alphanumeric()).to_lowercase();
        STARTS.split(' ').any(|start| word.starts_with(start))
    })
}

/// Rejoins headings that single spaces split: `max error`, `L2 norm`, `time (s)`.
fn join_phrases(words: &[&str]) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for word in words {
        let is_noun = ["error", "err", "norm", "order", "rate"].contains(&&*word.to_lowercase());
        let is_qualifier = |last: &str| {
            Meaning::of(last) == Meaning::Error && !last.to_lowercase().contains("err")
        };
        match names.last_mut() {
            Some(last) if heading::is_unit(word) || (is_noun && is_qualifier(last)) => {
                *last = format!("{last} {word}");
            }
            _ => names.push((*word).to_owned()),
        }
    }
    names
}

struct Header<'a> {
    line: Line<'a>,
    names: Vec<String>,
}

/// Of the lines and comments above the first row, the one with the most familiar headings.
fn find_header<'a>(
    lines: &Lines<'a>,
    first_row: usize,
    shape: &Shape,
) -> Result<Option<Header<'a>>, TableError> {
    let above = lines.content[..first_row].iter().rev().take(HEADER_REACH);
    let comments = lines.comments.iter().rev();
    let comments = comments.filter(|line| line.number < lines.content[first_row].number);
    let familiar = |names: &[String]| {
        names.iter().filter(|name| Meaning::of(name) != Meaning::Unknown).count()
    };
    let candidates = (above.clone().map(|line| (line, true)))
        .chain(comments.take(HEADER_REACH).map(|line| (line, false)))
        .filter_map(|(&line, is_plain)| {
            Some((Header { line, names: shape.header(&line)? }, is_plain))
        })
        .filter(|(header, is_plain)| *is_plain || familiar(&header.names) > 0)
        .filter(|(header, _)| {
            !header.names.iter().all(|n| heading::is_unit(n) || number::is_blank(n))
        });
    let best = candidates
        .max_by_key(|(header, is_plain)| (familiar(&header.names), *is_plain, header.line.number));
    if best.is_none()
        && !shape.separator.merges()
        && let Some(line) = above.clone().next()
        && let cells = shape.cells(line)
        && filled(&cells) >= 2
        && Meaning::of(cells[0]) != Meaning::Unknown
    {
        let (found, expected) = (Cells(filled(&cells)), shape.width());
        return Err(TableError::ShortHeader { line: line.number, found, expected });
    }
    Ok(best.map(|(header, _)| header))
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

    let (mut cells, mut lines, mut row) = (Vec::new(), Vec::with_capacity(rows.len()), Vec::new());
    for line in rows.iter().filter(|line| Some(line.text) != header_text) {
        row.clear();
        shape.separator.split(line.text, &mut row);
        let found = filled(&row);
        if found <= width && row.len() >= width {
            cells.extend_from_slice(&row[..width]);
        } else if found < width && !names.is_empty() && !is_order[found..].contains(&false) {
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
