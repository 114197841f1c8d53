//! Finds the columns that hold errors, or computed values, and those that hold their rates.

use super::choices::{Choices, Content};
use super::counts;
use super::rates::{self, Printed};
use super::size::Readings;
use super::size_column;
use crate::table::column::{Column, Table};
use crate::table::error::TableError;
use crate::table::heading::{self, Meaning};
use crate::table::{layout, number};

pub(super) struct Measured<'a> {
    /// At least one, and each once.
    pub(super) judged: Vec<Column<'a>>,
    pub(super) rates: Vec<Column<'a>>,
    /// Those that are not judged, though nothing says that they are no errors.
    pub(super) suspects: Vec<Column<'a>>,
}

pub(super) fn find<'a>(
    table: &'a Table,
    readings: &Readings,
    choices: &Choices,
) -> Result<Measured<'a>, TableError> {
    let content = choices.content;
    let is_size = |column: &Column| readings.column.is_some_and(|size| size.index == column.index);
    let mut judged: Vec<Column> = Vec::new();
    for name in &choices.columns {
        let column = table.select(content.flag(), name)?;
        if is_size(&column) {
            return Err(TableError::SizeAsError { column: column.label() });
        }
        if judged.iter().all(|earlier| earlier.index != column.index) {
            judged.push(column);
        }
    }
    let others: Vec<Column> = table.columns().filter(|column| !is_size(column)).collect();
    let (mut rates, unnamed) = match content {
        Content::Errors => sort_out_rates(table, &others, readings),
        Content::Values => Default::default(),
    };
    if judged.is_empty() {
        judged = match content {
            Content::Errors => errors(&others, unnamed.clone(), readings),
            Content::Values => values(&others),
        };
    }
    if judged.is_empty() {
        let (content, flag) = (content.noun(), content.flag());
        return Err(TableError::WhichColumns { content, flag, columns: table.listing() });
    }
    rates.retain(|rates| judged.iter().all(|column| column.index != rates.index));
    let is_among =
        |columns: &[Column], column: &Column| columns.iter().any(|c| c.index == column.index);
    let is_suspect = |column: &Column| {
        let is_setting = column.is_constant() && column.index < judged[0].index;
        (column.meaning() == Meaning::Error || is_among(&unnamed, column))
            && !(is_among(&judged, column) || is_setting || names_no_error(column.heading()))
    };
    let is_detected = content == Content::Errors && choices.columns.is_empty();
    let suspects = others.iter().copied().filter(is_suspect).filter(|_| is_detected).collect();
    Ok(Measured { judged, rates, suspects })
}

/// Whether a heading names the size of u, an error's constant, a parameter or a cost.
fn names_no_error(name: &str) -> bool {
    const OF_U: &str = "u uh h solution max min mean abs norm of is the";
    const OTHERS: &str = "alpha beta gamma kappa mu nu sigma eps epsilon omega re pe cfl courant tol \
                          tolerance aspect quality angle assemble assembly setup solve solver elapsed \
                          total s mem mb gb speedup efficiency effectivity expected theoretical exact";
    (heading::has_word(name, "u uh solution") && heading::has_only(name, OF_U))
        || heading::is_scaled(name)
        || heading::is_time_step(name)
        || name == layout::LABEL
        || (heading::has_word(name, OTHERS)
            && Meaning::of(name) != Meaning::Error
            && !heading::has_word(name, "diff difference u"))
}

/// The first column that holds what could be errors, and does not fall. `rows` run from coarse to fine.
pub(super) fn first_stalled<'a>(columns: &[Column<'a>], rows: &[usize]) -> Option<Column<'a>> {
    /// An error of order ½ falls by more than this from one grid to the next.
    const LEAST_FALL: f64 = 0.9;
    let stalls = |column: &Column| {
        let all = column.loose_values();
        let values: Vec<f64> = rows
            .iter()
            .filter(|&&row| number::parse(column.cell(row)).is_some())
            .map(|&row| all[row])
            .collect();
        let falls = matches!(values[..], [first, .., last] if last < LEAST_FALL * first.min(values[values.len() - 2]));
        values.len() > 1
            && !falls
            && !values.iter().any(|&value| value < 0.0)
            && !values.iter().all(|value| value.fract() == 0.0)
            && !values.iter().all(|&value| value < 1e-12)
    };
    columns.iter().copied().find(stalls)
}

/// The columns of rates, by heading or by value, and the other columns with unfamiliar headings.
fn sort_out_rates<'a>(
    table: &Table,
    columns: &[Column<'a>],
    readings: &Readings,
) -> (Vec<Column<'a>>, Vec<Column<'a>>) {
    let (mut rates, mut unnamed, mut earlier) = (Vec::new(), Vec::new(), Vec::<Printed>::new());
    for &column in columns.iter().filter(|column| column.has_numbers()) {
        let is_unnamed = matches!(column.meaning(), Meaning::Unknown | Meaning::Solution);
        let leads = readings.column.is_some_and(|size| column.index < size.index);
        if is_unnamed
            && leads
            && (counts::are_consecutive(&column.loose_values()) || column.is_constant())
        {
            continue;
        }
        if rates::is_headed_as_rates(column, table) {
            rates.push(column);
        } else if is_unnamed || column.meaning() == Meaning::Error {
            let printed = Printed::new(column);
            let mut near = earlier.iter().rev().take(4);
            if is_unnamed && near.any(|errors| printed.are_rates_of(errors, readings)) {
                rates.push(column);
                continue;
            }
            unnamed.extend(is_unnamed.then_some(column));
            earlier.push(printed);
        }
    }
    (rates, unnamed)
}

/// The columns headed as errors. Failing those, the unfamiliar ones, provided that there is just
/// one or that they all behave as errors do.
fn errors<'a>(
    columns: &[Column<'a>],
    unnamed: Vec<Column<'a>>,
    readings: &Readings,
) -> Vec<Column<'a>> {
    let sizes = readings.taken.iter().chain(&readings.rivals).next();
    let from_coarse = |column: &Column| {
        let (values, h) = (column.loose_values(), sizes.map_or(&[][..], |sizes| &sizes.h));
        let mut rows: Vec<(f64, f64)> = h.iter().copied().zip(values).collect();
        rows.sort_by(|one, other| other.0.total_cmp(&one.0));
        rows.into_iter().unzip::<f64, f64, Vec<f64>, Vec<f64>>()
    };
    let is_error = |column: &Column| column.meaning() == Meaning::Error;
    let has_error = columns.iter().any(|c| is_error(c) && heading::says_error(c.heading()));
    // Beside `L2 error`, a `max |u|` that settles is the size of u. A bare `max` is a stalled error.
    let is_size_of_u = |column: &Column| {
        has_error
            && !heading::says_error(column.heading())
            && !heading::is_bare_norm(column.heading())
            && !heading::has_word(column.heading(), "diff difference exact")
            && settles(&from_coarse(column).1)
    };
    let has_plain = columns.iter().any(|c| is_error(c) && !heading::is_scaled(c.heading()));
    let is_constant = |column: &Column| has_plain && heading::is_scaled(column.heading());
    let is_gradient = |column: &Column| {
        heading::names_gradient(column.heading()) && unnamed.iter().any(|c| c.index == column.index)
    };
    // A log's heading stands for all the numbers that follow it.
    let follows_error = |column: &Column| {
        let mut before = columns.iter().rev().filter(|other| other.index <= column.index);
        column.heading().is_empty()
            && unnamed.iter().any(|c| c.index == column.index)
            && !counts::are_counts(&column.loose_values())
            && before.find(|other| !other.heading().is_empty()).is_some_and(is_error)
    };
    if columns.iter().any(is_error) {
        let headed = columns
            .iter()
            .filter(|column| is_error(column) || is_gradient(column) || follows_error(column));
        return headed
            .filter(|column| !is_size_of_u(column) && !is_constant(column))
            .copied()
            .collect();
    }
    let behaves = |column: &Column| {
        let (h, values) = from_coarse(column);
        values.last() < values.first()
            && !counts::are_counts(&values)
            && !counts::are_proportional(&values, &h, 1e-3)
    };
    if unnamed.len() == 1 || unnamed.iter().all(behaves) { unnamed } else { Vec::new() }
}

/// Whether values, from coarse to fine, level off away from zero.
pub(super) fn settles(values: &[f64]) -> bool {
    matches!(values, [first, .., before, last]
        if (before / last - 1.0).abs() < 0.1 && (0.3..3.0).contains(&(first / last)))
}

/// Every column that may be a result of the computation. Errors count only if there is no other.
fn values<'a>(columns: &[Column<'a>]) -> Vec<Column<'a>> {
    const BOOKKEEPING: &str = "cpu seconds sec walltime runtime elapsed iter iters iterations its \
                               residual residuals memory index unnamed gci extrapolated";
    let is_result = |column: &&Column| {
        let (name, values) = (column.heading(), column.loose_values());
        let is_rate = column.meaning() == Meaning::Order
            && (!heading::has_word(name, "rate ratio slope") || values.iter().any(|v| v.is_nan()))
            || (name.is_empty() && column.index > 1 && number::is_blank(column.cell(0)));
        let is_count = |column: &Column| {
            column.meaning().is_size()
                && size_column::read(*column).is_ok_and(|sizes| counts::are_counts(&sizes))
        };
        column.has_numbers()
            && !(is_rate || is_count(column) || column.meaning() == Meaning::Spacing)
            && !(heading::is_level(name) && values.iter().all(|value| value.fract() == 0.0))
            && !(column.index == 0 && counts::are_consecutive(&values))
            && !heading::is_time_step(name)
            && name != layout::LABEL
            && !heading::is_word(name, "time times ny nz")
            && !heading::has_word(name, BOOKKEEPING)
    };
    let mut found: Vec<Column> = columns.iter().filter(is_result).copied().collect();
    let is_error = |column: &Column| heading::has_word(column.heading(), "error err");
    for is_lesser in [is_error, |column: &Column| column.is_constant()] {
        if !found.iter().all(is_lesser) {
            found.retain(|column| !is_lesser(column));
        }
    }
    found
}
