//! `jumpwise order`: judges a table of errors, or one of our own result files.

use std::io::Read;
use std::path::{Path, PathBuf};

use clap::Args;

use super::Failure;
use super::options::CriteriaFlags;
use super::results::{OutputFlags, Results};
use crate::report::record::{Record, Status};
use crate::report::stored;
use crate::study::judge::{Findings, judge};
use crate::study::{Row, series};
use crate::table::convergence::{self, Columns};

pub(super) const EXAMPLES: &str = "\
Examples:
  jumpwise order errors.csv
  jumpwise order run.log --size-column h --error-column H1 --expect-order 1
  jumpwise order table.txt --alpha 1/3 --out plot.svg
  jumpwise order result.parquet --tolerance 0.05";

const LARGEST_FILE: u64 = 100_000_000;
/// The fit's cost grows with the square of the rows.
const MOST_ROWS: usize = 2000;

#[derive(Args)]
pub(super) struct Arguments {
    /// A table of N or h against errors, or a .json, .csv or .parquet file from `mms`; - is standard input
    file: PathBuf,
    /// The column of N or h, by heading or by number from 1 [default: detected]
    #[arg(long, value_name = "COLUMN")]
    size_column: Option<String>,
    /// A column of errors; repeatable [default: all that are detected]
    #[arg(long, value_name = "COLUMN")]
    error_column: Vec<String>,
    /// The size of u, so that errors at round-off can be told
    #[arg(long, value_name = "SIZE", value_parser = size)]
    scale: Option<f64>,
    /// An interface's place as a share of the domain, such as 1/3, so that grids with the same phase are compared; repeatable
    #[arg(long, value_name = "SHARE", value_parser = share)]
    alpha: Vec<f64>,
    #[command(flatten)]
    criteria: CriteriaFlags,
    #[command(flatten)]
    output: OutputFlags,
}

fn size(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|size: &f64| size.is_finite() && *size > 0.0)
        .ok_or_else(|| "expected a positive number".into())
}

fn share(text: &str) -> Result<f64, String> {
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    Some(size(numerator.trim())? / size(denominator.trim())?)
        .filter(|&share| share < 1.0)
        .ok_or_else(|| "expected a number or a fraction between 0 and 1".into())
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let mut results = Results::new(&arguments.output, std::slice::from_ref(&arguments.file))?;
    let in_file = |cause: String| Failure::new(format!("{}: {cause}", arguments.file.display()));
    let records =
        read(&arguments.file).and_then(|bytes| records(arguments, &bytes)).map_err(in_file)?;
    if records.is_empty() {
        return Err(in_file("it holds no study".into()));
    }
    let prepared: Vec<Record> = records
        .into_iter()
        .map(|record| prepare(arguments, record))
        .collect::<Result<_, _>>()
        .map_err(in_file)?;
    for record in prepared {
        if record.rows.is_empty() {
            results.add(record.into())?;
            continue;
        }
        let outcome = judge(
            record.grids().cloned().collect(),
            arguments.criteria.over(record.criteria)?,
            record.findings.clone(),
        )?;
        results.add(record.with_outcome(&outcome).into())?;
    }
    results.finish()
}

fn read(path: &Path) -> Result<Vec<u8>, String> {
    let unreadable = |error| format!("it cannot be read: {error}");
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(std::io::stdin())
    } else {
        Box::new(std::fs::File::open(path).map_err(unreadable)?)
    };
    let mut bytes = Vec::new();
    source.take(LARGEST_FILE + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > LARGEST_FILE {
        Err(format!("it is over the limit of {} MB", LARGEST_FILE / 1_000_000))
    } else {
        Ok(bytes)
    }
}

fn records(arguments: &Arguments, bytes: &[u8]) -> Result<Vec<Record>, String> {
    let choice =
        Columns { size: arguments.size_column.clone(), errors: arguments.error_column.clone() };
    let chosen = choice.size.is_some() || !choice.errors.is_empty();
    match stored::read(bytes) {
        Some(Ok(_)) if chosen => Err("it is a result file, whose columns cannot be chosen".into()),
        Some(records) => records,
        None => {
            let table = convergence::read(bytes, &choice).map_err(|error| error.to_string())?;
            let record = |(name, errors): &(String, Vec<f64>)| {
                let row = |index: usize| Row {
                    n: table.n[index],
                    h: table.h[index],
                    error_max: Some(errors[index]),
                    ..Row::default()
                };
                Record {
                    name: name.clone(),
                    rows: (0..errors.len()).map(row).collect(),
                    ..Record::default()
                }
            };
            Ok(table.errors.iter().map(record).collect())
        }
    }
}

/// Checks a record's grids and, unless a study of ours has already, gives each its part in the fit.
fn prepare(arguments: &Arguments, mut record: Record) -> Result<Record, String> {
    let name = record.name.clone();
    if record.rows.is_empty() && record.verdict != Status::Error {
        return Err(format!("`{name}` has no rows"));
    }
    if record.grids().count() > MOST_ROWS {
        return Err(format!(
            "`{name}` has more grids than the limit of {MOST_ROWS}; is this a solution, rather than a table of errors?"
        ));
    }
    record.rows.sort_by(|one, other| other.h.total_cmp(&one.h));
    record.rows.iter_mut().for_each(|row| row.asked = true);
    for row in record.rows.iter_mut().chain(&mut record.probes) {
        row.error_max = row.error_max.filter(|error| error.is_finite());
        if !(row.h > 0.0 && row.h.is_finite()) || row.error_max.is_some_and(|error| error < 0.0) {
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
        record.findings = Findings {
            defect,
            ..series::prepare(&mut record.rows, arguments.scale, &arguments.alpha)?
        };
    }
    Ok(record)
}
