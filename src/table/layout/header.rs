//! Finds a table's header, and gives each column its heading.

use super::phrases::{self, Kind};
use super::shape::{Shape, count_numbers, filled};
use crate::table::error::{Cells, TableError};
use crate::table::heading::{self, Meaning};
use crate::table::lines::{Line, Lines};
use crate::table::number;
use crate::table::split::{self, Separator};

/// How many lines above the first row may hold the header.
const REACH: usize = 16;
/// How many rows show what the columns hold.
const SAMPLE: usize = 16;

pub(super) struct Header<'a> {
    pub(super) line: Line<'a>,
    /// The number of its first line, as it may have two.
    pub(super) start: usize,
    pub(super) names: Vec<String>,
}

/// The columns that a header must fit.
pub(super) struct Columns<'a> {
    shape: &'a Shape,
    kinds: Vec<Kind>,
    /// Where on the page the first column ends.
    first_edge: usize,
    /// How many cells the first row lacks, as it may leave out its rates.
    lacking: usize,
}

impl<'a> Columns<'a> {
    pub(super) fn new(shape: &'a Shape, rows: &[Line]) -> Self {
        let rows = &rows[..rows.len().min(SAMPLE)];
        let cells: Vec<Vec<&str>> = rows.iter().map(|line| shape.cells(line)).collect();
        let edge = |(line, cells): (&Line, &Vec<&str>)| indent(line.text) + cells[0].len();
        let first_edge = rows.iter().zip(&cells).map(edge).max().unwrap_or(0);
        let kinds = (0..shape.width()).map(|column| kind(&cells, column, shape.width())).collect();
        let lacking = cells.first().map_or(0, |row| shape.width().saturating_sub(row.len()));
        Self { shape, kinds, first_edge, lacking }
    }

    /// The line's headings, if it has one for each column.
    pub(super) fn names(&self, line: &Line) -> Option<Vec<String>> {
        let (separator, width) = (self.shape.separator, self.shape.width());
        let split = |separator: Separator| {
            let cells = separator.cells(line.text);
            cells[..filled(&cells)]
                .iter()
                .map(|cell| cell.replace("\"\"", "\""))
                .collect::<Vec<_>>()
        };
        let own = split(separator);
        if !separator.merges() && own.len() >= width {
            return Some(own);
        }
        // Where only one grid has an order, the typical row may be short of the header.
        let orders = |names: &[String]| {
            names.iter().filter(|name| Meaning::of(name) == Meaning::Order).count()
        };
        let fits =
            |names: &Vec<String>| names.len() == width || names.len() - orders(names) == width;
        if is_title(line.text) {
            return None;
        }
        let by_gaps = line.text.replace('\t', "  ");
        let by_gaps = by_gaps.split("  ").map(str::trim).filter(|name| !name.is_empty());
        let by_gaps: Vec<String> = by_gaps.map(|name| name.trim_matches('"').to_owned()).collect();
        // The bars of `||e||` part nothing.
        let has_bars =
            line.text.contains(" | ") || line.text.contains('│') || !line.text.trim().contains(' ');
        let others = [Separator::Comma, Separator::Semicolon]
            .into_iter()
            .chain(has_bars.then_some(Separator::Bar));
        let by_gaps = Some(by_gaps).filter(|names| {
            names.len() == width
                && !line.text.contains(['│', ',', ';'])
                && !line.text.contains(" | ")
        });
        if let Some(names) = by_gaps.or_else(|| others.map(split).find(fits)) {
            return Some(names);
        }
        if !separator.merges() && own.len() > 1 {
            // R leaves out the cell above its row numbers.
            let is_indexed =
                own.len() + 1 == width && self.kinds[..2] == [Kind::Index, Kind::Counts];
            return is_indexed.then(|| [vec![String::new()], own].concat());
        }
        let words = split(Separator::Space);
        if self.lacking > 0 && words.len() == width && orders(&words) == self.lacking {
            return Some(words);
        }
        let skips_first = separator.merges() && indent(line.text) > self.first_edge;
        phrases::share_out(line.text, &self.kinds, skips_first).or_else(|| Some(words).filter(fits))
    }
}

/// Whether a line names a whole table, though it may have as many words as that has columns.
fn is_title(text: &str) -> bool {
    const ENDINGS: &str = "study results table summary analysis test tests norms";
    let words: Vec<&str> = text.split_whitespace().collect();
    matches!(words[..], [first, .., last]
        if (last.ends_with(':') && !first.ends_with(':')) || heading::is_word(last, ENDINGS) || (heading::has_word(text, "vs versus against") && heading::is_word(last, "n h")))
        && !text.trim().contains("  ")
}

fn indent(text: &str) -> usize {
    text.len() - text.trim_start().len()
}

fn kind(rows: &[Vec<&str>], column: usize, width: usize) -> Kind {
    let full: Vec<&Vec<&str>> = rows.iter().filter(|row| row.len() >= width).collect();
    let value = |row: &&Vec<&str>| number::parse(row[column]).map_or(f64::NAN, |n| n.value);
    let values: Vec<f64> = full.iter().map(value).collect();
    let are_whole = full.iter().all(|row| row[column].parse::<u64>().is_ok());
    let is_like_rate = |value: &f64| (0.2..100.0).contains(&value.abs());
    let is_zero = |cell: &&str| number::parse(cell).is_some_and(|number| number.value == 0.0);
    let is_before_results = rows.first().is_some_and(|row| row.iter().all(is_zero));
    // A first row that is short has left out its rates, which have no exponent as errors do.
    let is_left_out = rows.first().is_some_and(|row| row.len() < width)
        && !are_whole
        && full.iter().all(|row| !row[column].contains(['e', 'E']))
        && values.iter().all(is_like_rate);
    let are_level =
        values.iter().all(|value| is_like_rate(value) && (value / values[0] - 1.0).abs() < 0.3);
    let follows_a_fall = || {
        let left = |row: Option<&&Vec<&str>>| Some(number::parse(row?[column - 1])?.value);
        column > 1
            && left(full.last())
                .zip(left(full.first()))
                .is_some_and(|(last, first)| last < first / 2.0)
    };
    match values[..] {
        _ if values.iter().all(|value| value.is_nan()) => {
            let is_blank = column > 0 && full.iter().all(|row| number::is_blank(row[column]));
            if is_blank { Kind::Rates } else { Kind::Text }
        }
        [first, ..] if column > 0 && (first.is_nan() || is_left_out) => Kind::Rates,
        [_, _, ..] if are_whole && values.windows(2).all(|pair| pair[1] == pair[0] + 1.0) => {
            Kind::Index
        }
        [0.0, ref later @ ..]
            if column > 0 && !is_before_results && later.iter().all(is_like_rate) =>
        {
            Kind::Rates
        }
        _ if column > 0 && !are_whole && are_level && follows_a_fall() => Kind::LikeRates,
        _ if are_whole && (column == 0 || !values.contains(&0.0)) => Kind::Counts,
        _ if values.iter().all(|value| (f64::MIN_POSITIVE..0.1).contains(value)) => Kind::Small,
        _ => Kind::Reals,
    }
}

/// Whether a line is made of headings, and is no sentence that happens to hold one.
pub(super) fn reads_like_one(text: &str) -> bool {
    let words: Vec<&str> = split::tokens(text).take(256).collect();
    if words.len() < 2 || count_numbers(&words) > 0 || text.contains('=') || is_title(text) {
        return false;
    }
    let is_prose = |word: &&str| {
        word.ends_with(':') || heading::is_word(word, "the for with and vs versus against is on")
    };
    let familiar = words.iter().filter(|word| Meaning::of(word) != Meaning::Unknown).count();
    let leads_with_size = Meaning::of(words[0]).is_size();
    !words.iter().any(is_prose)
        && (leads_with_size || (familiar >= 2 && 3 * familiar >= words.len()))
}

/// Of the lines and comments above the first row, the one with the most familiar headings.
pub(super) fn find<'a>(
    lines: &Lines<'a>,
    first_row: usize,
    columns: &Columns,
) -> Result<Option<Header<'a>>, TableError> {
    let above = lines.content[..first_row].iter().rev().take(REACH);
    let comments = lines.comments.iter().rev();
    let comments = comments.filter(|line| line.number < lines.content[first_row].number);
    let familiar = |names: &[String]| {
        let printed = names.iter().filter(|name| !name.starts_with(phrases::UNNAMED_RATES));
        printed.filter(|name| Meaning::of(name) != Meaning::Unknown).count()
    };
    let candidates = (above.clone().map(|line| (line, true)))
        .chain(comments.take(REACH).map(|line| (line, false)))
        .filter_map(|(&line, is_plain)| {
            Some((Header { line, start: line.number, names: columns.names(&line)? }, is_plain))
        })
        .filter(|(header, is_plain)| *is_plain || familiar(&header.names) > 0)
        .filter(|(header, _)| {
            !header.names.iter().all(|n| heading::is_unit(n) || number::is_blank(n))
        });
    let best = candidates
        .max_by_key(|(header, is_plain)| (familiar(&header.names), *is_plain, header.line.number));
    let shape = columns.shape;
    let Some((mut header, _)) = best else {
        if !shape.separator.merges()
            && let Some(line) = above.clone().next()
            && let cells = shape.cells(line)
            && filled(&cells) >= 2
            && Meaning::of(cells[0]) != Meaning::Unknown
        {
            let (found, expected) = (Cells(filled(&cells)), shape.width());
            return Err(TableError::ShortHeader { line: line.number, found, expected });
        }
        return Ok(None);
    };
    // Pandas prints the name of its index on a line of its own, below the others.
    if header.names[0].is_empty()
        && let Some(line) = above.clone().find(|line| line.number == header.line.number + 1)
        && let [name] = split::tokens(line.text).collect::<Vec<_>>()[..]
    {
        header.names[0] = name.to_owned();
    }
    if let Some(upper) = above.clone().find(|line| line.number < header.line.number) {
        add_upper_line(&mut header, upper, shape.separator);
    }
    Ok(Some(header))
}

/// Tells apart errors with one heading by the line above, which names a variable or a norm over
/// each of them.
fn add_upper_line(header: &mut Header, upper: &Line, separator: Separator) {
    let is_error = |&column: &usize| Meaning::of(&header.names[column]) == Meaning::Error;
    let errors: Vec<usize> = (0..header.names.len()).filter(is_error).collect();
    if errors.len() < 2 || errors.iter().any(|&e| header.names[e] != header.names[errors[0]]) {
        return;
    }
    let cells = separator.cells(upper.text);
    let labels: Vec<&str> = cells.iter().filter(|c| !c.is_empty()).map(|c| spanned(c)).collect();
    let Some(leading) = labels.len().checked_sub(errors.len()) else { return };
    if leading > errors[0] || !labels[..leading].iter().all(|label| heading::names_a_part(label)) {
        return;
    }
    for (name, label) in header.names.iter_mut().zip(&labels[..leading]) {
        if name.is_empty() {
            *name = (*label).to_owned();
        }
    }
    for (&column, label) in errors.iter().zip(&labels[leading..]) {
        header.names[column] = format!("{label} {}", header.names[column]);
    }
    header.start = upper.number;
}

/// The text of LaTeX's `\multicolumn{2}{c}{text}`, or else the cell.
fn spanned(cell: &str) -> &str {
    let text = cell.strip_prefix("\\multicolumn").and_then(|rest| rest.splitn(3, "}{").nth(2));
    text.and_then(|text| text.strip_suffix('}')).unwrap_or(cell)
}
