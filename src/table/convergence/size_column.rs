//! Finds the column that gives each grid's size, and reads its cells.

use super::counts::{self, are_consecutive, are_counts, are_proportional};
use crate::table::column::{Column, Table};
use crate::table::error::{Flaw, TableError};
use crate::table::heading::{self, Meaning};
use crate::table::number;

/// The column of sizes, or else that of levels. There may be neither.
pub(super) fn find<'a>(
    table: &'a Table,
    choice: Option<&str>,
) -> Result<Option<Column<'a>>, TableError> {
    if let Some(name) = choice {
        return table.select("--size-column", name).map(Some);
    }
    let all = table.filled_columns();
    // A size that is the same on every row is a setting, as h is in a study in time alone.
    let varying: Vec<Column> = all.iter().copied().filter(|c| !c.is_constant()).collect();
    let headed = |meaning| {
        let is_label = |column: Column| {
            matches!(meaning, Meaning::Size | Meaning::Spacing)
                && (!column.has_numbers() || holds_levels(column))
        };
        varying.iter().copied().find(|&column| column.meaning() == meaning && !is_label(column))
    };
    let by_heading = headed(Meaning::Spacing)
        .or_else(|| headed(Meaning::Count))
        .or_else(|| headed(Meaning::Size))
        .or_else(|| headed(Meaning::Cells))
        .or_else(|| headed(Meaning::Total))
        .or_else(|| time_step(&varying));
    let Some(column) = by_heading else {
        let level = varying.iter().copied().find(|&column| holds_levels(column));
        let constant = || {
            all.iter().copied().find(|column| column.meaning().is_size() && column.has_numbers())
        };
        // A data frame's index may be N, and so may a `refinement` of 8, 16, 32.
        let is_misnamed = |column: &Column| {
            (column.heading().is_empty() && column.meaning() == Meaning::Other
                || heading::is_level(column.heading()))
                && !holds_levels(*column)
                && grows(*column, 1.1)
                && column.loose_values().iter().all(|&count| count > 1.0)
                && !are_consecutive(&column.loose_values())
        };
        let misnamed = varying.first().copied().filter(is_misnamed);
        let sizes = if misnamed.is_some() { misnamed } else { by_values(&varying)? };
        return Ok(sizes.or(level).or_else(constant));
    };
    let is_another_axis = |other: &&Column| {
        other.index != column.index
            && (other.meaning() == Meaning::Count || heading::is_word(other.heading(), "ny nz"))
    };
    for &other in all.iter().filter(is_another_axis).filter(|_| column.meaning() == Meaning::Count)
    {
        if !are_proportional(&read(column)?, &read(other)?, 0.2) {
            return Err(TableError::WhichSize { columns: table.listing() });
        }
    }
    Ok(Some(column))
}

/// The step of a study in time. After a column that may be N, it merely follows that.
fn time_step<'a>(columns: &[Column<'a>]) -> Option<Column<'a>> {
    let may_be_n = |column: &Column| {
        column.meaning() == Meaning::Unknown && grows(*column, 1.0) && !holds_levels(*column)
    };
    columns
        .iter()
        .copied()
        .take_while(|c| !may_be_n(c))
        .find(|c| heading::is_time_step(c.heading()))
}

/// Whether a column holds counts, each over `factor` times the next smaller.
fn grows(column: Column, factor: f64) -> bool {
    let counts = counts::sorted(&column.loose_values());
    are_counts(&counts) && counts.is_sorted_by(|a, b| factor * a < *b)
}

/// Whether a column numbers the refinements, and so does not say how fine they are.
pub(super) fn holds_levels(column: Column) -> bool {
    let values = column.loose_values();
    let is_named = heading::is_level(column.heading()) && !column.meaning().is_size();
    let sorted = counts::sorted(&values);
    let is_dense = sorted[0] <= 0.0 || sorted.windows(2).all(|pair| pair[1] - pair[0] <= 2.0);
    (is_named && is_dense && values.iter().all(|value| value.fract() == 0.0))
        || ((matches!(column.meaning(), Meaning::Size | Meaning::Unknown)
            || heading::is_word(column.heading(), "step"))
            && are_consecutive(&values))
}

/// The first column of numbers with no other meaning, if it can only be N or only be h.
fn by_values<'a>(columns: &[Column<'a>]) -> Result<Option<Column<'a>>, TableError> {
    let is_unnamed = |column: &Column| column.meaning() == Meaning::Unknown && column.has_numbers();
    let unnamed: Vec<Column> = columns.iter().copied().filter(is_unnamed).collect();
    let holds_counts = |column: &Column| are_counts(&column.loose_values());
    let Some(&column) = unnamed.first() else { return Ok(None) };
    if holds_levels(column) {
        // After row numbers, only counts that grow are clearly sizes, and not iterations.
        return Ok(unnamed.get(1).copied().filter(|&next| grows(next, 1.4)));
    }
    if columns.len() == 1 {
        return Ok(None);
    }
    let sizes = counts::sorted(&read(column)?);
    let divides_unit = sizes.iter().all(|h| (h * h.recip().round() - 1.0).abs() < 1e-3);
    let is_geometric = sizes.len() > 2 && are_proportional(&sizes[1..], &sizes, 0.02);
    let is_spacing = sizes.iter().all(|&h| h <= 1.0)
        && (divides_unit || is_geometric)
        && !unnamed[1..].iter().any(holds_counts);
    Ok((are_counts(&sizes) || is_spacing).then_some(column))
}

pub(super) fn has_grid_sides(column: Column) -> bool {
    column.cells().any(|cell| number::grid_sides(cell).is_some()) || powered_sides(column).is_some()
}

/// The sides of grids that are written 16², 32², 64². In 2², 2³, 2⁴, the power itself is N.
fn powered_sides(column: Column) -> Option<Vec<f64>> {
    let (_, dimension @ (2 | 3)) = number::power(column.cell(0))? else { return None };
    let side = |cell| number::power(cell).filter(|&(side, axes)| side > 0 && axes == dimension);
    column.cells().map(|cell| Some(side(cell)?.0.into())).collect()
}

/// Each row's size as printed. Of a grid such as 32x16, that is the first side.
pub(super) fn read(column: Column) -> Result<Vec<f64>, TableError> {
    if let Some(sides) = powered_sides(column) {
        return Ok(sides);
    }
    let meaning = column.meaning();
    // Beside 512, the cell 1.024 is a count in some countries and a spacing in others.
    let is_integer = |cell: &str| cell.parse::<u64>().is_ok();
    let is_grouped = |cell: &str| {
        cell.matches([',', '.']).count() > 1
            && number::parse(cell).is_some_and(|n| are_counts(&[n.value]))
    };
    // A cell with two marks shows what they mean, and so does a count of the whole grid.
    let has_thousands =
        column.cells().any(is_grouped) || matches!(meaning, Meaning::Cells | Meaning::Total);
    if meaning != Meaning::Spacing
        && !has_thousands
        && column.cells().any(is_integer)
        && let Some(row) = column.cells().position(number::may_be_thousands)
    {
        return Err(column.ambiguous(row));
    }
    let first_sides = column.cells().find_map(number::grid_sides);
    let size = |(row, cell): (usize, &str)| {
        let value = match (number::grid_sides(cell), &first_sides) {
            (Some(sides), Some(first)) if are_proportional(&sides, first, 0.2) => sides[0],
            (Some(_), _) => return Err(column.flawed(row, Flaw::UnevenGrid)),
            (None, _)
                if has_thousands
                    && number::may_be_thousands(cell)
                    && (!cell.ends_with(".000")
                        || !column
                            .cells()
                            .all(|cell| cell.ends_with(".000") && !is_grouped(cell))) =>
            {
                cell.replace([',', '.'], "").parse().unwrap_or(f64::NAN)
            }
            (None, _) => {
                number::size(cell).map_or_else(|| column.number(row).map(|n| n.value), Ok)?
            }
        };
        let must_count = matches!(meaning, Meaning::Count | Meaning::Cells | Meaning::Total);
        match () {
            () if !(value > 0.0 && value.is_normal()) => Err(column.flawed(row, Flaw::NotASize)),
            () if !must_count || are_counts(&[value]) => Ok(value),
            () if number::may_be_thousands(cell) => Err(column.ambiguous(row)),
            () => Err(column.flawed(row, Flaw::NotACount)),
        }
    };
    column.cells().enumerate().map(size).collect()
}
