//! A solver's output: rows of coordinates and u.

use super::column::{Column, Table};
use super::error::{Flaw, TableError};
use super::heading::Meaning;
use super::layout;

const AXES: [&str; 3] = ["x", "y", "z"];

/// At least one row of finite numbers, in file order.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Samples {
    /// By axis, then by row.
    pub(crate) coordinates: Vec<Vec<f64>>,
    pub(crate) values: Vec<f64>,
    /// The most significant digits printed in any coordinate.
    pub(crate) coordinate_digits: u32,
    /// The most significant digits printed in any value.
    pub(crate) value_digits: u32,
}

/// Reads the output for a problem of 1, 2 or 3 `dimensions`.
pub(crate) fn read(bytes: &[u8], dimensions: usize) -> Result<Samples, TableError> {
    let text = jumpwise_mms::decode_text(bytes);
    let table = layout::read(&text)?;
    let (axes, solution) = assign_columns(&table, dimensions)?;
    let (mut coordinate_digits, mut value_digits) = (1, 1);
    let coordinates = axes.into_iter().map(|axis| read_finite(axis, &mut coordinate_digits));
    let coordinates = coordinates.collect::<Result<_, _>>()?;
    let values = read_finite(solution, &mut value_digits)?;
    Ok(Samples { coordinates, values, coordinate_digits, value_digits })
}

/// Headings decide where they are familiar, and positions where there is no column to spare.
fn assign_columns<'a>(
    table: &'a Table,
    dimensions: usize,
) -> Result<(Vec<Column<'a>>, Column<'a>), TableError> {
    let mut columns = table.filled_columns();
    let headed = |meaning, name| {
        let found: Vec<_> = table.columns().filter(|column| column.meaning() == meaning).collect();
        match found[..] {
            [column] => Ok(column),
            _ => table
                .select("", name)
                .ok()
                .filter(|_| !found.is_empty())
                .ok_or_else(|| TableError::SampleHeading { name, columns: table.listing() }),
        }
    };
    let names_solution = table.columns().any(|column| column.meaning() == Meaning::Solution);
    if !names_solution && columns.len() != dimensions + 1 {
        let expected = format!("{} and u", AXES[..dimensions].join(", "));
        return Err(TableError::SampleColumns { found: columns.len(), expected });
    }

    let is_axis = |c: &Column| matches!(c.meaning(), Meaning::Coordinate(a) if a < dimensions);
    let solution = if names_solution {
        headed(Meaning::Solution, "u")?
    } else {
        let last = columns.iter().rev().find(|column| !is_axis(column));
        last.map_or_else(|| headed(Meaning::Solution, "u"), |&column| Ok(column))?
    };
    columns.retain(|column| column.index != solution.index);
    if columns.len() != dimensions || columns.iter().any(is_axis) {
        let axes = (0..dimensions).map(|axis| headed(Meaning::Coordinate(axis), AXES[axis]));
        columns = axes.collect::<Result<_, _>>()?;
    }
    Ok((columns, solution))
}

fn read_finite(column: Column, most_digits: &mut u32) -> Result<Vec<f64>, TableError> {
    let check = |(row, number): (usize, Result<super::number::Number, TableError>)| {
        let number = number?;
        *most_digits = number.digits.max(*most_digits);
        if number.value.is_finite() {
            Ok(number.value)
        } else {
            Err(column.flawed(row, Flaw::NotFinite))
        }
    };
    column.numbers().enumerate().map(check).collect()
}
