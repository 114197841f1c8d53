//! One table → a series for each column that is judged, with an account of how it was read.

use super::choices::{Choices, Content};
use super::doubt::Doubt;
use super::measured::{self, Measured};
use super::rates::{self, Checked};
use super::size;
use crate::table::column::{Column, Table};
use crate::table::error::{Flaw, MOST_CELLS, MOST_COLUMNS, MOST_ROWS, TableError, excerpt};
use crate::table::heading::{self, Meaning};

use crate::table::{layout, number};

/// One column against the grids, which run from coarse to fine.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Series {
    /// Distinct among a file's.
    pub(crate) name: String,
    pub(crate) n: Vec<Option<u64>>,
    /// Positive and strictly decreasing. It is 1/N if the table gives only N.
    pub(crate) h: Vec<f64>,
    /// They may be NaN or infinite. Errors are not negative.
    pub(crate) values: Vec<f64>,
    /// How far printing may have moved each value.
    pub(crate) roundings: Vec<f64>,
    /// How far printing may have moved each h, as a share of it.
    pub(crate) h_roundings: Vec<f64>,
    /// How it was read, in sentences.
    pub(crate) reading: String,
    pub(crate) doubt: Option<Doubt>,
    /// Why no pass can be given: a column beside it may be an error, and does not fall.
    pub(crate) unjudged: Option<String>,
    /// Its table's title, or `table 2`, if the file has several.
    pub(crate) table: Option<String>,
    heading: String,
    /// From 1.
    column: usize,
}

impl Series {
    /// Whether a user's word is this series' own name.
    pub(crate) fn is_called(&self, word: &str) -> bool {
        heading::are_alike(&self.name, word)
    }

    /// Whether it names this series, or its column in every table. `H1` names `H1 error`.
    pub(crate) fn is_named(&self, word: &str) -> bool {
        word.parse() == Ok(self.column)
            || self.is_called(word)
            || heading::are_alike(&self.heading, word)
            || heading::are_alike(&self.heading, &format!("{word} error"))
    }

    pub(crate) fn is_in_table(&self, word: &str) -> bool {
        self.table.as_ref().is_some_and(|table| heading::are_alike(table, word))
    }

    /// Whether it is a norm of the gradient. Over a bare `Error`, a title such as `H1 Error` tells.
    pub(crate) fn is_gradient(&self) -> bool {
        let is_titled = |title: &String| {
            heading::names_gradient(title)
                && heading::has_word(title, "error errors norm seminorm")
                && !heading::has_word(title, "l2 linf max elements element space")
        };
        heading::names_gradient(&self.heading)
            || (heading::is_word(&self.heading, "error err") && self.table.iter().any(is_titled))
    }

    /// Whether it behaves as a computed value does, and is not headed as an error.
    pub(crate) fn may_be_values(&self) -> bool {
        !heading::says_error(&self.heading) && measured::settles(&self.values)
    }
}

pub(super) fn read(
    table: &Table,
    layout: &str,
    choices: &Choices,
) -> Result<Vec<Series>, TableError> {
    if table.height() > MOST_ROWS
        || table.width() > MOST_COLUMNS
        || table.height() * table.width() > MOST_CELLS
    {
        return Err(TableError::TooLarge);
    }
    if let Some(line) =
        table.unmatched_header.filter(|_| choices.size.is_none() && choices.columns.is_empty())
    {
        return Err(TableError::UnmatchedHeader {
            line,
            width: table.width(),
            flag: choices.content.flag(),
        });
    }
    let is_elided = |column: Column| column.cells().all(|cell| matches!(cell, "..." | "…"));
    if choices.columns.is_empty() && table.columns().any(is_elided) {
        return Err(TableError::Elided { line: table.span()[0], flag: choices.content.flag() });
    }
    let mut notes = Vec::new();
    let without_first;
    let table = if starts_before_any_result(table) {
        let line = table.span()[0];
        notes.push(format!(
            "The row of zeros on line {line} comes before any result, and is left out."
        ));
        without_first = table.with_rows(&(1..table.height()).collect::<Vec<_>>());
        &without_first
    } else {
        table
    };

    let readings = size::read(table, choices)?;
    let size_column = readings.column;
    let Measured { judged, rates, suspects } = match measured::find(table, &readings, choices) {
        Ok(measured) => measured,
        Err(error) => return Err(readings.taken.err().unwrap_or(error)),
    };
    let all_values = judged.iter().map(|&column| values(column, choices.content));
    let all_values: Vec<Vec<f64>> = all_values.collect::<Result<_, _>>()?;
    if let (Ok(sizes), Some(column)) = (&readings.taken, size_column) {
        from_coarse(&sizes.h, column)?;
    }
    let heeded = if choices.ignore_rates { &[][..] } else { &rates };
    let Checked { sizes, confirmed } = rates::check(table, readings, &judged, heeded)?;
    let rows = from_coarse(&sizes.h, size_column.unwrap_or(judged[0]))?;
    let sorted = |values: &[f64]| rows.iter().map(|&row| values[row]).collect::<Vec<_>>();

    notes.extend(left_out(table, &[&judged[..], &rates, size_column.as_slice()].concat()));
    let unjudged = measured::first_stalled(&suspects, &rows).map(|column| {
    let flags: Vec<String> = judged.iter().map(|column| format!("--error-column {}", column.index + 1)).collect();
    format!(
        "column {} may be an error, and does not fall. To judge it too, give {flags} --error-column {}; if it is no error, only {flags}",
        column.label(), column.index + 1, flags = flags.join(" ")
    )
});
    let [first, last] = table.span();
    let series = |(&column, values): (&Column, Vec<f64>)| {
        let noun = choices.content.noun();
        let (said, label) = (&sizes.said, column.label());
        let mut reading = vec![format!(
            "Read lines {first} to {last}{layout}: {said}, and the {noun} are column {label}."
        )];
        if confirmed.contains(&column.index) {
            reading.push("The table's own rates agree.".into());
        }
        reading.extend(notes.iter().cloned());
        let roundings = column.roundings();
        if choices.content == Content::Errors && loses_digits(column) {
            reading.push(
                "Its smallest errors have lost their digits: print them with an exponent.".into(),
            );
        }
        if choices.content == Content::Errors && heading::names_square(column.heading()) {
            reading.push("A squared error has twice the order of the error itself.".into());
        }
        Series {
            name: match column.heading() {
                "" if judged.len() == 1 => noun.trim_end_matches('s').to_owned(),
                "" => format!("column {}", column.index + 1),
                heading => excerpt(heading),
            },
            n: rows.iter().map(|&row| sizes.n.as_ref().map(|n| n[row] as u64)).collect(),
            h: sorted(&sizes.h),
            values: sorted(&values),
            roundings: sorted(&roundings),
            h_roundings: sorted(&sizes.roundings),
            reading: reading.join(" "),
            doubt: sizes.doubt.clone(),
            unjudged: unjudged.clone(),
            table: None,
            heading: column.heading().to_owned(),
            column: column.index + 1,
        }
    };
    let mut all: Vec<Series> = Vec::new();
    for mut series in judged.iter().zip(all_values).map(series) {
        while all.iter().any(|earlier| earlier.name == series.name) {
            series.name = format!("{} (column {})", series.name, series.column);
        }
        all.push(series);
    }
    Ok(all)
}

/// Whether the first row was written before the first solve, as MOOSE's for time 0 is.
fn starts_before_any_result(table: &Table) -> bool {
    let is_zero = |column: &Column| number::parse(column.cell(0)).is_some_and(|n| n.value == 0.0);
    let headed = |test: fn(&Column) -> bool| {
        let mut columns = table.columns().filter(test).peekable();
        columns.peek().is_some() && columns.all(|column| is_zero(&column))
    };
    let is_time = |column: &Column| heading::is_word(column.heading(), "time t");
    table.height() > 1
        && ((headed(|column| column.meaning().is_size()) && headed(|_| true))
            || (headed(is_time)
                && (headed(|column| column.meaning() == Meaning::Error)
                    || headed(|column| column.meaning().is_size()))
                && table.columns().filter(is_time).all(|time| !time.is_constant())))
}

fn values(column: Column, content: Content) -> Result<Vec<f64>, TableError> {
    let values = column.values()?;
    if content == Content::Values {
        return Ok(values);
    }
    if let Some(row) = values.iter().position(|value| *value < 0.0 && value.is_finite()) {
        return Err(column.flawed(row, Flaw::NegativeError));
    }
    // A true zero is `0`, `0.0` or has an exponent. `0.000000` is any error below 5e-7.
    let is_rounded_away = |cell| (3..13).contains(&decimals(cell));
    if values.iter().all(|&value| value == 0.0) && column.cells().all(is_rounded_away) {
        return Err(column.flawed(0, Flaw::RoundedToZero));
    }
    Ok(values.into_iter().map(f64::abs).collect())
}

/// The places after the point, or 0 if the cell has an exponent.
fn decimals(cell: &str) -> usize {
    let fraction = cell.split_once(['.', ',']).map_or("", |(_, fraction)| fraction);
    if fraction.bytes().all(|byte| byte.is_ascii_digit()) { fraction.len() } else { 0 }
}

/// Whether a fixed number of decimals leaves some error a single digit, or none.
fn loses_digits(column: Column) -> bool {
    let places = decimals(column.cell(0));
    places > 2
        && column.cells().all(|cell| decimals(cell) == places)
        && column.numbers().flatten().any(|number| number.digits < 2)
}

/// The rows from coarse to fine.
fn from_coarse(h: &[f64], column: Column) -> Result<Vec<usize>, TableError> {
    let mut rows: Vec<usize> = (0..h.len()).collect();
    rows.sort_by(|&a, &b| h[b].total_cmp(&h[a]));
    let Some(pair) = rows.windows(2).find(|pair| h[pair[0]] == h[pair[1]]) else { return Ok(rows) };
    let [first, second] = [pair[0], pair[1]].map(|row| column.line(row));
    Err(TableError::RepeatedSize { first, second, text: excerpt(column.cell(pair[0])) })
}

/// A sentence on the columns of numbers that might have been judged, and are not.
fn left_out(table: &Table, used: &[Column]) -> Option<String> {
    const MOST: usize = 8;
    let is_left = |column: &Column| {
        let is_index = column.heading().is_empty() && !table.names().is_empty();
        column.has_numbers()
            && used.iter().all(|used| used.index != column.index)
            && !(is_index
                || column.meaning().is_size()
                || heading::is_level(column.heading())
                || column.heading() == layout::LABEL)
    };
    let labels: Vec<String> = table.columns().filter(is_left).map(Column::label).collect();
    let more = if labels.len() > MOST { ", …" } else { "." };
    let noun = if labels.len() == 1 { "column" } else { "columns" };
    let shown = labels[..labels.len().min(MOST)].join(", ");
    (!labels.is_empty()).then(|| format!("Not judged: {noun} {shown}{more}"))
}
