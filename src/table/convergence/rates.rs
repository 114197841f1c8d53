//! Checks a reading against the rates that the table prints.

use super::counts;
use super::size::{Readings, Sizes};
use crate::table::column::{Column, Table};
use crate::table::error::{Disagreement, TableError, excerpt};
use crate::table::heading::{self, Meaning};
use crate::table::number;

/// Beyond rounding, rates may differ by this much and by this share. Any misreading is far larger.
const SLACK: [f64; 2] = [0.03, 0.02];
/// A pair of errors bears a rate out only if rounding is less than this share of their fall.
const MOST_BLUR: f64 = 0.2;
/// With no heading, smaller numbers are not taken for rates.
const LEAST_RATE: f64 = 0.2;
/// A rate stands near its error; the bound keeps a very wide table quick.
const REACH: usize = 16;

/// A column's values, and how far printing may have moved each.
pub(super) struct Printed<'a> {
    pub(super) column: Column<'a>,
    pub(super) values: Vec<f64>,
    roundings: Vec<f64>,
}

/// How a column of rates compares with a column of errors. The greatest is the best match.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Match {
    /// The first row that differs, and the order that the errors give there.
    Differs { row: usize, order: f64 },
    /// No pair of grids has both.
    Unchecked,
    /// They are the observed orders, and so bear out the sizes.
    Orders,
    /// They are the factors by which the errors fall, which say nothing about the sizes. At first
    /// order in 1D, these look just like second order in 2D.
    Factors,
}

impl<'a> Printed<'a> {
    pub(super) fn new(column: Column<'a>) -> Self {
        Self { column, values: column.loose_values(), roundings: column.roundings() }
    }

    fn is_error(&self, judged: &[Column]) -> bool {
        self.column.meaning() == Meaning::Error
            || judged.iter().any(|c| c.index == self.column.index)
    }

    /// Whether these are rates of `errors`, on some reading of the sizes.
    pub(super) fn are_rates_of(&self, errors: &Self, readings: &Readings) -> bool {
        let mut all = readings.taken.iter().chain(&readings.rivals);
        // Small errors may match the inverse factors by chance, or the order 0 of a level column.
        let may_be_orders = self.values.iter().any(|value| value.abs() > LEAST_RATE);
        let may_be_factors = self.values.iter().any(|&value| value > 1.0 || value.is_nan());
        all.any(|sizes| match self.compare(errors, sizes) {
            Match::Factors => may_be_factors,
            found => found == Match::Orders && may_be_orders,
        })
    }

    /// A rate may stand beside either grid of its pair, and the rows may have been sorted since.
    fn compare(&self, errors: &Self, sizes: &Sizes) -> Match {
        let in_file: Vec<usize> = (0..self.values.len()).collect();
        let mut sorted = in_file.clone();
        sorted.sort_by(|&a, &b| sizes.h[b].total_cmp(&sizes.h[a]));
        let mut best: Option<Match> = None;
        for (rows, beside) in [(&sorted, 1), (&sorted, 0), (&in_file, 1), (&in_file, 0)] {
            let found = self.compare_pairs(errors, sizes, rows, beside);
            if best.is_none_or(|best| found > Match::Unchecked && found > best) {
                best = Some(found);
            }
        }
        best.unwrap_or(Match::Unchecked)
    }

    fn compare_pairs(&self, errors: &Self, sizes: &Sizes, rows: &[usize], beside: usize) -> Match {
        let (mut checked, mut are_factors, mut differs) = (false, true, None);
        for pair in rows.windows(2) {
            let (one, other, row) = (pair[0], pair[1], pair[beside]);
            let fall = (errors.values[one] / errors.values[other]).ln();
            let refinement = (sizes.h[one] / sizes.h[other]).ln();
            let (rate, order) = (self.values[row], fall / refinement);
            if !(rate.is_finite() && order.is_finite()) {
                continue;
            }
            let blur = |row: usize| errors.roundings[row] / errors.values[row].abs();
            let blur = blur(one) + blur(other);
            // Rounding that swamps the errors' fall would let any rate agree.
            checked |= blur < MOST_BLUR * refinement.abs().max(fall.abs());
            let is_factor = |fall: f64| {
                (rate - fall.exp()).abs() <= self.roundings[row] + (blur + SLACK[1]) * fall.exp()
            };
            are_factors &= is_factor(fall) || is_factor(-fall);

            // The table's own h may count nodes where we count cells, or the reverse.
            let miscount =
                sizes.sides.as_ref().map_or(0.0, |n| 1.5 * (1.0 / n[one] - 1.0 / n[other]).abs());
            let size_blur = sizes.roundings[one] + sizes.roundings[other] + miscount;
            let allowed = self.roundings[row]
                + SLACK[0]
                + SLACK[1] * order.abs()
                + (blur + (order.abs().min(rate.abs()) * size_blur)) / refinement.abs();
            // A slope against N has the other sign.
            if (rate.abs() - order.abs()).abs() > allowed {
                differs = differs.or(Some(Match::Differs { row, order }));
            }
        }
        match differs {
            _ if !checked => Match::Unchecked,
            _ if are_factors => Match::Factors,
            differs => differs.unwrap_or(Match::Orders),
        }
    }
}

/// Whether a column is headed as rates, and is no setting such as the elements' order.
pub(super) fn is_headed_as_rates(column: Column, table: &Table) -> bool {
    let follows_error = column.index.checked_sub(1).and_then(|left| table.columns().nth(left));
    let is_headed = column.meaning() == Meaning::Order
        || (heading::is_word(column.heading(), "r")
            && follows_error.is_some_and(|left| left.meaning() == Meaning::Error));
    is_headed && !heading::has_word(column.heading(), "expected theoretical formal nominal design")
}

/// Whether a column that matches nothing may simply be something else: one figure for the whole
/// study, whole numbers on every row, or some other ratio.
fn may_be_other(column: Column) -> bool {
    let heading = column.heading();
    let is_whole = |cell: &str| cell.parse::<u8>().is_ok_and(|whole| whole > 0);
    (column.is_constant() && number::parse(column.cell(0)).is_some() && column.cell(0).len() > 4)
        || column.cells().all(is_whole)
        || heading::has_word(heading, "mean average avg fit fitted overall")
        || (heading::has_word(heading, "ratio") && !heading::is_word(heading, "ratio errorratio"))
}

/// What the rates in column `index` may belong to, likeliest first. Where rates follow their errors,
/// only the errors since the last rates count: an H1 error falls by 2.00 where L2 has order 2.00.
fn owners<'a, 'b>(
    index: usize,
    measured: &'a [Printed<'b>],
    rates: &[Printed],
    judged: &[Column],
) -> Vec<&'a Printed<'b>> {
    let (left, right) = measured.split_at(measured.partition_point(|m| m.column.index < index));
    let are_together = |one: &Printed, next: &Printed| {
        !rates.iter().any(|r| (one.column.index..next.column.index).contains(&r.column.index))
    };
    let nearest = left.chunk_by(are_together).next_back().unwrap_or_default();
    let first_error = measured.iter().find(|m| m.is_error(judged)).map(|m| m.column.index);
    let rates_follow = rates.first().map(|first| first.column.index) > first_error;
    match rates_follow && nearest.iter().any(|m| m.is_error(judged)) {
        true => nearest.iter().rev().take(REACH).collect(),
        false => left.iter().rev().take(REACH).chain(right.iter().take(REACH)).collect(),
    }
}

/// The sizes, and the judged columns whose rates bear the reading out.
pub(super) struct Checked {
    pub(super) sizes: Sizes,
    pub(super) confirmed: Vec<usize>,
}

/// Settles an open reading by the `rates`, or stops if they contradict it.
pub(super) fn check(
    table: &Table,
    readings: Readings,
    judged: &[Column],
    rates: &[Column],
) -> Result<Checked, TableError> {
    let is_among =
        |columns: &[Column], column: &Column| columns.iter().any(|c| c.index == column.index);
    let measured =
        table.columns().filter(|column| column.has_numbers() && !is_among(rates, column));
    let measured: Vec<Printed> = measured.filter(|_| !rates.is_empty()).map(Printed::new).collect();
    let rates: Vec<Printed> = rates.iter().copied().map(Printed::new).collect();
    let owners = |own: &Printed| owners(own.column.index, &measured, &rates, judged);
    let is_size = |owner: &Printed| {
        owner.column.meaning().is_size()
            || readings.column.is_some_and(|c| c.index == owner.column.index)
    };
    let owner = |rates: &Printed, sizes: &Sizes| {
        let matches = owners(rates).into_iter().map(|owner| (owner, rates.compare(owner, sizes)));
        // Against itself, h has order 1, and N and the unknowns have whole orders.
        let is_ratio = heading::has_word(rates.column.heading(), "ratio");
        matches
            .filter(|&(owner, found)| !is_size(owner) || (is_ratio && found == Match::Factors))
            .find(|(_, found)| *found > Match::Unchecked)
            .map(|(owner, found)| (owner.column, found))
    };
    let contradiction = |sizes: &Sizes| {
        let unexplained =
            rates.iter().filter(|r| !may_be_other(r.column) && owner(r, sizes).is_none());
        unexplained.into_iter().find_map(|rates| {
            let is_error = |owner: &&Printed| owner.is_error(judged);
            let errors =
                owners(rates).into_iter().find(is_error).filter(|e| is_among(judged, &e.column))?;
            let Match::Differs { row, order } = rates.compare(errors, sizes) else { return None };
            Some((rates.column, errors.column, row, order))
        })
    };
    let is_shown = |sizes: &&Sizes| {
        let shows = |rates| owner(rates, sizes).is_some_and(|(_, found)| found == Match::Orders);
        contradiction(sizes).is_none() && rates.iter().any(shows)
    };

    let mut sizes = match readings.taken {
        Ok(ref sizes) => sizes.clone(),
        Err(open) => match readings.rivals.iter().filter(is_shown).collect::<Vec<_>>()[..] {
            [sizes] => {
                Sizes { said: format!("{}, as its rates show", sizes.said), ..sizes.clone() }
            }
            _ => return Err(open),
        },
    };
    // The table may reckon its rates from another column that says much the same.
    let is_alike =
        |other: &&Sizes| (counts::range(&other.h) / counts::range(&sizes.h) - 1.0).abs() < 0.2;
    let mut basis = &sizes;
    if let Some((rates, errors, row, order)) = contradiction(&sizes) {
        basis = readings.neighbours.iter().filter(is_alike).find(is_shown).ok_or_else(|| {
            let mut others = readings.rivals.iter().chain(&readings.neighbours);
            TableError::RatesDisagree(Box::new(Disagreement {
                line: rates.line(row),
                printed: excerpt(rates.cell(row)),
                errors: errors.label(),
                order,
                reading: sizes.said.clone(),
                flags: others.find(is_shown).map(|other| other.flags.clone()),
            }))
        })?;
    }
    let matches = rates.iter().filter_map(|rates| owner(rates, basis));
    let confirmed: Vec<usize> = matches
        .filter(|(_, found)| *found == Match::Orders)
        .map(|(owner, _)| owner.index)
        .collect();
    if !confirmed.is_empty() {
        sizes.doubt = None;
    }
    Ok(Checked { sizes, confirmed })
}
