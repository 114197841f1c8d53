//! A table of grid sizes and errors.

use super::column::{Column, Table};
use super::error::{Flaw, TableError, excerpt};
use super::heading::Meaning;
use super::{layout, number, size};

/// The columns that the user chose, by heading or by number from 1. The rest are detected.
#[derive(Clone, Debug, Default)]
pub(crate) struct Columns {
    pub(crate) size: Option<String>,
    pub(crate) errors: Vec<String>,
}

/// One entry for each grid, from coarse to fine.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Convergence {
    pub(crate) n: Vec<Option<u64>>,
    /// Positive and strictly decreasing. It is 1/N if the table gives only N.
    pub(crate) h: Vec<f64>,
    /// At least one column, with distinct names. Values may be NaN or infinite, but not negative.
    pub(crate) errors: Vec<(String, Vec<f64>)>,
}

pub(crate) fn read(bytes: &[u8], choice: &Columns) -> Result<Convergence, TableError> {
    let text = jumpwise_mms::decode_text(bytes);
    let table = layout::read(&text)?;
    let sizes = size::find(&table, choice.size.as_deref())?;

    let mut rows: Vec<usize> = (0..sizes.h.len()).collect();
    rows.sort_by(|&a, &b| sizes.h[b].total_cmp(&sizes.h[a]));
    if let Some(pair) = rows.windows(2).find(|pair| sizes.h[pair[0]] == sizes.h[pair[1]]) {
        let [first, second] = [pair[0], pair[1]].map(|row| sizes.column.line(row));
        let text = excerpt(sizes.column.cell(pair[0]));
        return Err(TableError::RepeatedSize { first, second, text });
    }
    let h: Vec<f64> = rows.iter().map(|&row| sizes.h[row]).collect();

    let columns = if choice.errors.is_empty() {
        detect_errors(&table, sizes.column, &rows, &h)?
    } else {
        let chosen = choice.errors.iter().map(|name| table.select("--error-column", name));
        chosen.collect::<Result<_, _>>()?
    };
    let mut errors: Vec<(String, Vec<f64>)> = Vec::new();
    let mut taken = std::collections::HashSet::new();
    let mut names = std::collections::HashSet::new();
    for &column in columns.iter().filter(|column| taken.insert(column.index)) {
        if column.index == sizes.column.index {
            return Err(TableError::SizeAsError { column: column.label() });
        }
        let values = column.values()?;
        if let Some(row) = values.iter().position(|value| *value < 0.0 && value.is_finite()) {
            return Err(column.flawed(row, Flaw::NegativeError));
        }
        let mut name = match column.heading() {
            "" if columns.len() == 1 => "error".to_owned(),
            "" => format!("column {}", column.index + 1),
            heading => excerpt(heading),
        };
        while !names.insert(name.clone()) {
            name = format!("{name} (column {})", column.index + 1);
        }
        errors.push((name, rows.iter().map(|&row| values[row].abs()).collect()));
    }
    let n = rows.iter().map(|&row| sizes.n.as_ref().map(|n| n[row] as u64)).collect();
    Ok(Convergence { n, h, errors })
}

/// The columns headed as errors. Failing those, the unfamiliar ones that are not orders, provided
/// that there is just one or that they all behave as errors do.
fn detect_errors<'a>(
    table: &'a Table,
    size: Column,
    rows: &[usize],
    h: &[f64],
) -> Result<Vec<Column<'a>>, TableError> {
    let others = table.columns().filter(|column| column.index != size.index);
    let headed: Vec<_> = others.clone().filter(|c| c.meaning() == Meaning::Error).collect();
    if !headed.is_empty() {
        return Ok(headed);
    }

    let mut found: Vec<(Column, Vec<f64>)> = Vec::new();
    let is_open = |column: &Column| {
        matches!(column.meaning(), Meaning::Unknown | Meaning::Solution)
            && column.cells().any(|cell| number::parse(cell).is_some())
    };
    for column in others.filter(is_open) {
        let value = |&row| number::parse(column.cell(row)).map_or(f64::NAN, |number| number.value);
        let values: Vec<f64> = rows.iter().map(value).collect();
        // An order stands near its error; the bound keeps a very wide table quick.
        if !found.iter().rev().take(16).any(|(_, errors)| is_order_of(&values, errors, h)) {
            found.push((column, values));
        }
    }
    let behaves = |(_, values): &(Column, Vec<f64>)| {
        values[values.len() - 1] < values[0]
            && !size::are_counts(values)
            && !size::are_proportional(values, h, 1e-3)
    };
    if found.len() == 1 || (found.len() > 1 && found.iter().all(behaves)) {
        Ok(found.into_iter().map(|(column, _)| column).collect())
    } else {
        Err(TableError::WhichErrors { columns: table.listing() })
    }
}

/// Whether `values` are the observed orders of `errors`, or their ratios, beside either grid of
/// each pair.
fn is_order_of(values: &[f64], errors: &[f64], h: &[f64]) -> bool {
    let ratio = |pair: usize| errors[pair] / errors[pair + 1];
    let order = |pair: usize| ratio(pair).ln() / (h[pair] / h[pair + 1]).ln();
    let matches = |expected: &dyn Fn(usize) -> f64, shift: usize| {
        (0..h.len() - 1).all(|pair| (values[pair + shift] / expected(pair) - 1.0).abs() < 0.06)
    };
    h.len() > 1 && [0, 1].into_iter().any(|shift| matches(&order, shift) || matches(&ratio, shift))
}
