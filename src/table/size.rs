//! Finds and reads the column of a convergence table that gives each grid's size.

use super::column::{Column, Table};
use super::error::{Flaw, TableError};
use super::heading::Meaning;
use super::number;

/// Each row's size, in file order.
pub(super) struct Sizes<'a> {
    pub(super) column: Column<'a>,
    pub(super) n: Option<Vec<f64>>,
    pub(super) h: Vec<f64>,
}

pub(super) fn find<'a>(table: &'a Table, choice: Option<&str>) -> Result<Sizes<'a>, TableError> {
    if let Some(name) = choice {
        return read(table.select("--size-column", name)?);
    }
    let columns = table.filled_columns();
    let headed = |meaning| columns.iter().copied().filter(move |c| c.meaning() == meaning);
    let unclear = || TableError::WhichSize { columns: table.listing() };

    if let Some(column) = headed(Meaning::Spacing).next() {
        let spacings = read(column)?;
        return Ok(match headed(Meaning::Count).next() {
            Some(counts) => combine(spacings, read(counts)?),
            None => spacings,
        });
    }
    if let Some(column) = headed(Meaning::Count).next() {
        let sizes = read(column)?;
        let others = columns.iter().filter(|other| other.index != column.index).filter(|other| {
            other.meaning() == Meaning::Count
                || matches!(&*other.heading().to_lowercase(), "ny" | "nz")
        });
        for &other in others {
            if !are_proportional(&sizes.h, &read(other)?.h, 0.2) {
                return Err(unclear());
            }
        }
        return Ok(sizes);
    }
    if let Some(column) = headed(Meaning::Size).next() {
        return read(column);
    }
    if let Some(column) = headed(Meaning::Cells).next() {
        let sizes = read(column)?;
        // Halving h multiplies the cells of a 2D grid by four.
        let sorted = sorted(&sizes.h);
        let may_be_total = headed(Meaning::Total).next().is_some()
            || sorted.windows(2).all(|pair| pair[1] > 3.0 * pair[0]);
        if may_be_total && column.cells().all(|cell| number::grid_sides(cell).is_none()) {
            return Err(TableError::TotalCount { column: column.label() });
        }
        return Ok(sizes);
    }
    if let Some(column) = headed(Meaning::Total).next() {
        return Err(TableError::TotalCount { column: column.label() });
    }
    by_values(&columns)?.ok_or_else(unclear)
}

/// The first column of numbers with no other meaning, if it can only be N or only be h.
fn by_values<'a>(columns: &[Column<'a>]) -> Result<Option<Sizes<'a>>, TableError> {
    let mut unnamed = columns.iter().copied().filter(|column| {
        column.meaning() == Meaning::Unknown
            && column.cells().any(|c| number::parse(c).is_some() || number::grid_sides(c).is_some())
    });
    let Some(column) = unnamed.next() else { return Ok(None) };
    let sizes = read(column)?;
    let is_clear = match &sizes.n {
        // 1, 2, 3 are levels of refinement.
        Some(n) => sorted(n).windows(2).any(|pair| pair[1] != pair[0] + 1.0),
        None => {
            let h = sorted(&sizes.h);
            let divides_unit = h.iter().all(|h| (h * h.recip().round() - 1.0).abs() < 1e-3);
            let is_geometric = h.len() > 2 && are_proportional(&h[1..], &h, 0.02);
            let has_rival = unnamed.any(|other| other.values().is_ok_and(|v| are_counts(&v)));
            h.iter().all(|&h| h <= 1.0) && (divides_unit || is_geometric) && !has_rival
        }
    };
    Ok(is_clear.then_some(sizes))
}

fn read(column: Column) -> Result<Sizes, TableError> {
    let meaning = column.meaning();
    // Beside 512, the cell 1.024 is a count in some countries and a spacing in others.
    let is_integer = |cell: &str| cell.parse::<u64>().is_ok();
    if meaning != Meaning::Spacing
        && column.cells().any(is_integer)
        && let Some(row) = column.cells().position(number::may_be_thousands)
    {
        return Err(column.ambiguous(row));
    }
    let first_sides = column.cells().find_map(number::grid_sides);
    let mut values = Vec::new();
    for (row, cell) in column.cells().enumerate() {
        let value = match (number::grid_sides(cell), &first_sides) {
            (Some(sides), Some(first)) if are_proportional(&sides, first, 0.2) => sides[0],
            (Some(_), _) => return Err(column.flawed(row, Flaw::UnevenGrid)),
            (None, _) => column.number(row)?.value,
        };
        if !(value > 0.0 && value.is_normal()) {
            return Err(column.flawed(row, Flaw::NotASize));
        }
        if matches!(meaning, Meaning::Count | Meaning::Cells) && !are_counts(&[value]) {
            let is_grouped = number::may_be_thousands(cell);
            return Err(if is_grouped {
                column.ambiguous(row)
            } else {
                column.flawed(row, Flaw::NotACount)
            });
        }
        values.push(value);
    }
    Ok(if (meaning != Meaning::Spacing || first_sides.is_some()) && are_counts(&values) {
        Sizes { column, h: values.iter().map(|n| n.recip()).collect(), n: Some(values) }
    } else {
        Sizes { column, h: values, n: None }
    })
}

/// Where a table has both, h rules, since N may count nodes or the whole grid. But an h that is
/// only 1/N rounded would blur the order.
fn combine<'a>(spacings: Sizes<'a>, counts: Sizes<'a>) -> Sizes<'a> {
    let printed: Vec<_> = spacings.column.numbers().flatten().collect();
    let last_place = |value: f64, digits: u32| value.log10().floor() + 1.0 - f64::from(digits);
    let most_digits = printed.iter().map(|h| h.digits).max().unwrap_or(0);
    let finest = printed.iter().map(|h| last_place(h.value, h.digits)).fold(0.0, f64::min);
    let is_rounded = spacings.h.iter().zip(&counts.h).all(|(&h, exact)| {
        (h - exact).abs() <= 0.501 * 10f64.powf(last_place(h, most_digits).max(finest))
    });
    if is_rounded { counts } else { Sizes { n: counts.n, ..spacings } }
}

pub(super) fn are_counts(values: &[f64]) -> bool {
    values.iter().all(|value| value.fract() == 0.0 && (1.0..1e15).contains(value))
}

pub(super) fn are_proportional(a: &[f64], b: &[f64], tolerance: f64) -> bool {
    a.iter().zip(b).all(|(x, y)| (x / a[0] * b[0] / y - 1.0).abs() <= tolerance)
}

fn sorted(values: &[f64]) -> Vec<f64> {
    let mut values = values.to_vec();
    values.sort_by(f64::total_cmp);
    values
}
