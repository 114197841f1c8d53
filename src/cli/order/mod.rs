//! `jumpwise order`: judges a table of errors, or one of our own result files.

mod expected;

use std::path::PathBuf;

use clap::Args;

use super::Failure;
use super::results::{OutputFlags, Results};
use super::table_flags::{self, TableFlags};
use crate::report::record::{Record, Status};
use crate::report::stored::{self, Stored};
use crate::study::criteria::Criteria;
use crate::study::{Row, series};
use crate::table::convergence::{self, Choices, Content, MOST_ROWS, Series};
use expected::ExpectedFlags;

pub(super) const EXAMPLES: &str = "\
Examples:
  jumpwise order examples/tables/errors.csv
  jumpwise order examples/tables/unknowns.txt --dimension 2 --out plot.svg
  jumpwise order examples/tables/elements.log --expect-order P2=3
  jumpwise order examples/tables/levels.txt --ratio 2 --error-column L2 --tolerance 0.05";

#[derive(Args)]
pub(super) struct Arguments {
    /// A table or log of grid sizes against errors, or a .json, .csv or .parquet file of results; - is standard input
    file: PathBuf,
    /// A column of errors; repeatable [default: all that are detected]
    #[arg(long, value_name = "COLUMN", help_heading = "Reading")]
    error_column: Vec<String>,
    /// The size of u, so that errors at round-off can be told
    #[arg(long, value_name = "SIZE", value_parser = table_flags::positive, help_heading = "Verdict")]
    scale: Option<f64>,
    /// An interface's place as a share of the domain, such as 1/3, so that grids with the same phase are compared; repeatable
    #[arg(long, value_name = "SHARE", value_parser = table_flags::share, help_heading = "Verdict")]
    alpha: Vec<f64>,
    #[command(flatten)]
    table: TableFlags,
    #[command(flatten)]
    expected: ExpectedFlags,
    #[command(flatten)]
    output: OutputFlags,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let mut results = Results::new(&arguments.output, std::slice::from_ref(&arguments.file))?;
    let in_file = |cause: String| Failure::new(format!("{}: {cause}", arguments.file.display()));
    let bytes = table_flags::read(&arguments.file).map_err(in_file)?;
    let choices = arguments.table.choices(Content::Errors, &arguments.error_column);
    let prepare = |record| prepare(arguments, record).map_err(in_file);

    let records = if let Some(stored) = stored::read(&bytes) {
        let stored = stored.and_then(|stored| studies(stored, &choices)).map_err(in_file)?;
        arguments
            .expected
            .judge_again(stored.into_iter().map(prepare).collect::<Result<_, _>>()?)?
    } else {
        let all =
            convergence::read(&bytes, &choices).map_err(|error| in_file(error.to_string()))?;
        let judge = |(series, (criteria, note)): (&Series, (Criteria, _))| {
            let mut record = prepare(record(series, note))?;
            if arguments.scale.is_none() {
                set_floor_aside(&mut record.rows);
            }
            let record = with_rounding(record, series, criteria.expected_order);
            with_hints(record.judged_by(criteria)?, series).map_err(in_file)
        };
        let records: Vec<Record> = all
            .iter()
            .zip(arguments.expected.of_columns(&all)?)
            .map(judge)
            .collect::<Result<_, Failure>>()?;
        let passes =
            records.iter().all(|record| matches!(record.verdict, Status::Pass | Status::Exact));
        if let Some(cause) =
            all.iter().find_map(|series| series.unjudged.clone()).filter(|_| passes)
        {
            return Err(in_file(cause));
        }
        records
    };
    records.into_iter().try_for_each(|record| results.add(record.into()))?;
    results.finish()
}

fn studies(stored: Stored, choices: &Choices) -> Result<Vec<Record>, String> {
    match stored {
        Stored::Studies(records) => table_flags::as_stored(records, choices),
        Stored::Series(_) => Err("it holds computed values, which `jumpwise gci` reads".into()),
    }
}

fn record(series: &Series, note: Option<String>) -> Record {
    let row = |index: usize| Row {
        n: series.n[index],
        h: series.h[index],
        error_max: Some(series.values[index]),
        ..Row::default()
    };
    Record {
        name: series.name.clone(),
        rows: (0..series.h.len()).map(row).collect(),
        reading: Some(
            [series.reading.clone()].into_iter().chain(note).collect::<Vec<_>>().join(" "),
        ),
        ..Record::default()
    }
}

/// Errors that fall a long way, and then stop just above round-off, show its true level.
fn set_floor_aside(rows: &mut [Row]) {
    /// A solver's round-off may be this many times the least that we assume.
    const REACH: f64 = 50.0;
    const LONG_FALL: f64 = 1e6;
    let errors: Vec<f64> = rows.iter().filter_map(|row| row.error_max).collect();
    let [first, .., before, last] = errors[..] else { return };
    let floor = before.max(last);
    if 2.0 * last > before && first > LONG_FALL * floor && floor < REACH * rows[0].round_off {
        rows.iter_mut().for_each(|row| row.round_off = row.round_off.max(2.0 * floor));
    }
}

/// Tells the fit how far printing has moved each row, so that it takes no rounding for a defect.
fn with_rounding(mut record: Record, series: &Series, order: f64) -> Record {
    /// A round-off level is several times the usual rounding.
    const MARGIN: f64 = 4.0;
    /// Few digits alone set no row aside, or an error that stalls at `0.1` would not fail.
    const LARGEST_SHARE: f64 = 0.1;
    for (index, row) in record.rows.iter_mut().enumerate() {
        let error = row.error_max.unwrap_or(0.0);
        let moved = series.roundings[index] + order * series.h_roundings[index] * error;
        row.round_off = row.round_off.max((MARGIN * moved).min(LARGEST_SHARE * error));
    }
    record
}

/// Adds what the table suggests about a verdict that may rest on a wrong reading. A pass that is in
/// real doubt is refused.
fn with_hints(mut record: Record, series: &Series) -> Result<Record, String> {
    let is_low = record.order.is_some_and(|order| order.estimate < record.criteria.expected_order);
    let hint = match (record.verdict, &series.doubt) {
        (Status::Pass, Some(doubt)) if doubt.is_strong => return Err(doubt.refusal()),
        (Status::Pass, Some(doubt)) => {
            record.reading = record.reading.map(|reading| format!("{reading} {}", doubt.hint));
            return Ok(record);
        }
        (Status::Pass | Status::Exact, _) => return Ok(record),
        _ if series.may_be_values() => {
            "If these are computed values, and not errors, `jumpwise gci` finds their order and limit."
        }
        (_, Some(doubt)) if is_low || doubt.is_strong => &doubt.hint,
        _ if record.order.is_some_and(|order| order.low > record.criteria.highest()) => {
            "To expect another order of one column or table, give --expect-order NAME=ORDER."
        }
        _ => return Ok(record),
    };
    record.reason = format!("{} {hint}", record.reason);
    Ok(record)
}

/// Checks a record's grids and, unless a study of ours has already, gives each its part in the fit.
fn prepare(arguments: &Arguments, mut record: Record) -> Result<Record, String> {
    let name = record.name.clone();
    if record.rows.is_empty() && record.verdict != Status::Error {
        return Err(format!("`{name}` has no rows"));
    }
    if record.grids().count() > MOST_ROWS {
        return Err(format!("`{name}` has more grids than the limit of {MOST_ROWS}"));
    }
    record.rows.sort_by(|one, other| other.h.total_cmp(&one.h));
    record.rows.iter_mut().for_each(|row| row.asked = true);
    for row in record.rows.iter_mut().chain(&mut record.probes) {
        let errors = [row.error_max, row.error_l2, row.error_h1, row.error_flux];
        let errors = errors.map(|error| error.filter(|error| error.is_finite()));
        row.set_errors(errors);
        if !(row.h > 0.0 && row.h.is_finite()) || errors.iter().flatten().any(|&error| error < 0.0)
        {
            return Err(format!(
                "`{name}` has a size that is not positive, or a negative error, at {}",
                row.label()
            ));
        }
    }
    if let Some(pair) = record.rows.windows(2).find(|pair| pair[0].h == pair[1].h) {
        return Err(format!("`{name}` has {} twice", pair[0].label()));
    }
    if record.grids().all(|row| row.member.is_none()) {
        let defect = record.findings.defect.take();
        record.findings = series::prepare(&mut record.rows, arguments.scale, &arguments.alpha)?;
        record.findings.defect = defect;
    }
    Ok(record)
}
