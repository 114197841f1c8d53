//! A table's sizes → each grid's h, in every way that they may be meant.

use super::choices::{Choices, Content};
use super::counts::{self, Sign, are_consecutive, are_counts};
use super::doubt::{self, Doubt};
use super::size_column::{self, has_grid_sides, holds_levels};
use crate::table::column::{Column, Table};
use crate::table::error::{Flaw, TableError};
use crate::table::heading::{self, Meaning};

/// The ratios that a table's own rates may show.
const USUAL_RATIOS: [f64; 5] = [2.0, 3.0, 4.0, 1.5, 10.0];

/// No mesh has fewer cells.
const SMALLEST_MESH: f64 = 8.0;

/// One reading of the sizes, in file order.
#[derive(Clone)]
pub(super) struct Sizes {
    pub(super) n: Option<Vec<f64>>,
    pub(super) h: Vec<f64>,
    /// How far printing may have moved each h, as a share of it.
    pub(super) roundings: Vec<f64>,
    /// The cells along an axis, if h comes from a count, which may be one of nodes.
    pub(super) sides: Option<Vec<f64>>,
    /// The reading in words.
    pub(super) said: String,
    /// The flags that ask for it.
    pub(super) flags: String,
    pub(super) doubt: Option<Doubt>,
}

pub(super) struct Readings<'a> {
    pub(super) column: Option<Column<'a>>,
    /// An error if only the table's rates, or a flag, can settle it.
    pub(super) taken: Result<Sizes, TableError>,
    /// What else the column may mean.
    pub(super) rivals: Vec<Sizes>,
    /// What other columns may mean.
    pub(super) neighbours: Vec<Sizes>,
}

pub(super) fn read<'a>(table: &'a Table, choices: &Choices) -> Result<Readings<'a>, TableError> {
    let mut column = size_column::find(table, choices.size.as_deref())?;
    // With a ratio, bare fractions are what was measured, and need not be taken for h.
    if choices.ratio.is_some() && choices.size.is_none() {
        column = column.filter(|&column| {
            column.meaning() != Meaning::Unknown
                || column.loose_values().iter().all(|v| v.fract() == 0.0)
        });
    }
    let is_level = |column: Column| {
        (holds_levels(column) && choices.dimension.is_none_or(|_| choices.size.is_none()))
            || (choices.ratio.is_some()
                && column.meaning() != Meaning::Spacing
                && are_consecutive(&column.loose_values()))
    };
    let Some(sized) = column.filter(|&column| !is_level(column)) else {
        let with = |ratio| by_levels(table, column, ratio);
        let taken = match (choices.ratio, column) {
            (Some(ratio), _) => Ok(with(ratio)?),
            (None, Some(column)) => Err(TableError::Levels { column: column.label() }),
            (None, None) => Err(TableError::WhichSize { columns: table.listing() }),
        };
        let rivals = USUAL_RATIOS.into_iter().filter_map(|ratio| with(ratio).ok()).collect();
        return Ok(Readings { column, taken, rivals, neighbours: Vec::new() });
    };

    let values = size_column::read(sized)?;
    let others = other_counts(table, sized);
    // Engineers' mesh size is a length or a count of cells.
    let may_count = heading::is_word(sized.heading(), "meshsize")
        && are_counts(&values)
        && values.iter().all(|&size| size >= SMALLEST_MESH);
    // `1.0 2.0 4.0` are spacings, as multiples of the finest.
    let are_multiples = choices.content == Content::Values
        && choices.dimension.is_none()
        && matches!(sized.meaning(), Meaning::Unknown | Meaning::Size)
        && values.contains(&1.0)
        && sized.cells().all(|cell| cell.contains(['.', ',']) && !cell.contains(['e', 'E']));
    let is_count = has_grid_sides(sized)
        || (may_count && choices.dimension.is_some())
        || (sized.meaning() != Meaning::Spacing && are_counts(&values) && !are_multiples);
    let (taken, rivals) = if is_count {
        (count(sized, &values, &others, choices), in_each_dimension(sized, &values, ""))
    } else {
        let spacings =
            by_spacings(sized, values.clone(), others.iter().filter(|_| choices.size.is_none()));
        let doubt =
            doubt::about_mesh_size(sized, &values).filter(|_| may_count && choices.size.is_none());
        (Ok(Sizes { doubt, ..spacings }), Vec::new())
    };
    let taken = match choices.ratio {
        Some(ratio) => {
            // Whole numbers with no clear heading may be spacings too.
            let is_open = matches!(sized.meaning(), Meaning::Unknown | Meaning::Size);
            let spacings = is_open.then(|| by_spacings(sized, values, [].iter()));
            Ok(by_ratio(table, sized, ratio, taken.iter().chain(&rivals).chain(&spacings))?)
        }
        None => taken,
    };
    let neighbour = |(other, counts): &(Column, Vec<f64>)| {
        in_each_dimension(*other, counts, &format!("--size-column {} ", other.index + 1))
    };
    Ok(Readings { column, taken, rivals, neighbours: others.iter().flat_map(neighbour).collect() })
}

/// The other columns that count cells or unknowns.
fn other_counts<'a>(table: &'a Table, sized: Column) -> Vec<(Column<'a>, Vec<f64>)> {
    let counts = |column: &Column| {
        matches!(column.meaning(), Meaning::Count | Meaning::Cells | Meaning::Total)
            && column.index != sized.index
    };
    let read = |column| Some((column, size_column::read(column).ok()?));
    table.columns().filter(counts).take(8).filter_map(read).collect()
}

fn by_levels(table: &Table, column: Option<Column>, ratio: f64) -> Result<Sizes, TableError> {
    // Grids named `fine` and `coarse` say themselves which way the rows run.
    let ranks = |names: Column| {
        let all: Vec<usize> = names.cells().map(heading::fineness).collect::<Option<_>>()?;
        Some(
            all.iter()
                .map(|one| all.iter().filter(|other| *other < one).count() as f64)
                .collect::<Vec<_>>(),
        )
    };
    let named = table
        .columns()
        .filter(|names| column.is_none() && !names.is_constant())
        .find_map(|names| Some((names, ranks(names)?)));
    let ratio = if named.is_some() { ratio.max(ratio.recip()) } else { ratio };
    let rows = || {
        Ok(named.clone().map_or_else(
            || (0..table.height()).map(|row| row as f64).collect(),
            |(_, ranks)| ranks,
        ))
    };
    let levels: Vec<f64> = column.map_or_else(rows, Column::values)?;
    let coarsest = levels.iter().map(|level| level * ratio.ln()).fold(f64::MAX, f64::min);
    let first = (coarsest / ratio.ln()).round();
    let h: Vec<f64> = levels.iter().map(|level| ratio.powf(first - level)).collect();
    if let Some(row) = h.iter().position(|&h| h < 1e-100) {
        let cell = column.or(table.columns().next());
        return Err(cell.map_or(TableError::Empty, |cell| cell.flawed(row, Flaw::TooFine)));
    }
    let each = column
        .or(named.map(|(names, _)| names))
        .map_or("row".into(), |column| format!("level in column {}", column.label()));
    Ok(Sizes {
        n: None,
        roundings: vec![0.0; h.len()],
        h,
        sides: None,
        said: format!("each {each} is {ratio} times finer than the one before"),
        flags: format!("--ratio {ratio}"),
        doubt: None,
    })
}

/// A stated ratio, which must suit the sizes that the table has too.
fn by_ratio<'a>(
    table: &Table,
    column: Column,
    ratio: f64,
    mut readings: impl Iterator<Item = &'a Sizes>,
) -> Result<Sizes, TableError> {
    let sizes = by_levels(table, None, ratio)?;
    let suits = |other: &Sizes| {
        let share = |(theirs, ours): (&[f64], &[f64])| {
            (theirs[0] / theirs[1]).ln() / (ours[0] / ours[1]).ln()
        };
        other.h.windows(2).zip(sizes.h.windows(2)).all(|pairs| (0.8..1.25).contains(&share(pairs)))
    };
    match readings.any(suits) {
        true => Ok(sizes),
        false => Err(TableError::RatioDisagrees { ratio, column: column.label() }),
    }
}

/// Where a table has both, h rules, since N may count nodes or the whole grid. But an h that is
/// only 1/N rounded would blur the order.
fn by_spacings<'a>(
    column: Column,
    h: Vec<f64>,
    mut others: impl Iterator<Item = &'a (Column<'a>, Vec<f64>)>,
) -> Sizes {
    let roundings = column.roundings();
    let counts = others.find(|(other, _)| other.meaning() == Meaning::Count);
    let is_rounded = |(_, counts): &&(Column, Vec<f64>)| {
        (0..h.len()).all(|row| (h[row] - counts[row].recip()).abs() <= roundings[row])
    };
    if let Some((other, counts)) = counts.filter(is_rounded) {
        return by_counts(*other, counts, 1);
    }
    // 0.4, 0.2, 0.1 have one digit each, and are exact.
    let sorted = counts::sorted(&h);
    let is_exact = (h.len() > 2 && counts::are_proportional(&sorted[1..], &sorted, 1e-9))
        || h.iter().all(|h| (h * h.recip().round() - 1.0).abs() < 1e-9);
    let share = |(rounding, h): (&f64, &f64)| if is_exact { 0.0 } else { rounding / h };
    Sizes {
        n: counts.map(|(_, counts)| counts.clone()),
        roundings: roundings.iter().zip(&h).map(share).collect(),
        h,
        sides: None,
        said: format!("h is column {}", column.label()),
        flags: format!("--size-column {}", column.index + 1),
        doubt: None,
    }
}

fn by_counts(column: Column, counts: &[f64], dimension: u8) -> Sizes {
    let label = column.label();
    let exact = counts::sides(counts, dimension, 1.0);
    let root = |count: &f64| count.powf(1.0 / f64::from(dimension));
    let between_nodes = counts::cells_between_nodes(counts, dimension);
    let whole = if between_nodes.is_some() { "the nodes" } else { "the whole" };
    let exact = exact.filter(|_| between_nodes.is_none());
    let sides =
        between_nodes.or(exact.clone()).unwrap_or_else(|| counts.iter().map(root).collect());
    let are_cells = dimension == 1 || heading::has_word(column.heading(), "cells elements");
    Sizes {
        n: exact.filter(|_| are_cells),
        h: sides.iter().map(|side| side.recip()).collect(),
        roundings: vec![0.0; counts.len()],
        sides: Some(sides),
        said: match dimension {
            1 => format!("N, the cells along one axis, is column {label}"),
            _ => format!("column {label} counts {whole} of a {dimension}D grid"),
        },
        flags: format!("--dimension {dimension}"),
        doubt: None,
    }
}

fn in_each_dimension(column: Column, counts: &[f64], flags: &str) -> Vec<Sizes> {
    let reading = |dimension| {
        let sizes = by_counts(column, counts, dimension);
        Sizes { flags: format!("{flags}{}", sizes.flags), ..sizes }
    };
    (1..=if is_per_axis(column) { 1 } else { 3 }).map(reading).collect()
}

fn is_per_axis(column: Column) -> bool {
    has_grid_sides(column) || heading::is_per_axis(column.heading())
}

/// Decides whether counts are of one axis or of the whole grid.
fn count(
    column: Column,
    counts: &[f64],
    others: &[(Column, Vec<f64>)],
    choices: &Choices,
) -> Result<Sizes, TableError> {
    // Beside a column that grows as its square or its cube, this one counts an axis. Taking a root
    // of it, because the problem is 2D, would double the order.
    let outgrows =
        |(_, other): &(Column, Vec<f64>)| counts::range(other) > 1.5 * counts::range(counts);
    if is_per_axis(column) || others.iter().any(outgrows) {
        return Ok(by_counts(column, counts, 1));
    }
    if let Some(dimension) = choices.dimension {
        let doubt =
            doubt::about_whole_grid(column, counts, dimension).filter(|_| choices.size.is_none());
        return Ok(Sizes { doubt, ..by_counts(column, counts, dimension) });
    }
    let meaning = column.meaning();
    let shown = others.iter().filter(|_| meaning != Meaning::Count).find_map(|(other, values)| {
        let dimension = counts::dimension_of_elements(counts, values)
            .or_else(|| counts::dimension_of_elements(values, counts))?;
        let sizes = by_counts(column, counts, dimension);
        Some(Sizes { said: format!("{}, as column {} shows", sizes.said, other.label()), ..sizes })
    });
    if let Some(sizes) = shown {
        return Ok(sizes);
    }

    let alike =
        others.iter().filter(|(_, other)| counts::range(counts) < 1.5 * counts::range(other));
    let signs = alike.clone().map(|(_, other)| &other[..]).chain([counts]);
    let sign = signs.filter_map(counts::sign_of_whole_grid).max_by_key(|sign| sign.is_strong);
    let has_twin = alike.count() > 0;
    let is_open =
        meaning == Meaning::Total || (meaning == Meaning::Cells && (sign.is_some() || has_twin));
    if is_open && choices.size.is_none() {
        let dimension = sign.map_or(2, |sign| sign.dimension);
        return Err(TableError::TotalCount { column: column.label(), dimension });
    }
    // Under `N`, squares such as 16, 36, 64 may be chance, but 81, 289, 1089 are not.
    let is_steep = counts::sorted(counts).is_sorted_by(|a, b| 3.0 * a < *b);
    let sign = sign.map(|sign| Sign {
        is_strong: match meaning {
            Meaning::Count => sign.is_strong && is_steep,
            _ => sign.is_strong || has_twin,
        },
        ..sign
    });
    let doubt = doubt::about_one_axis(column, counts, sign, choices.content);
    Ok(Sizes { doubt, ..by_counts(column, counts, 1) })
}
