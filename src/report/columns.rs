//! Studies as one Polars frame, for CSV and Parquet: a row for each grid asked for.
//!
//! In a file, the first row of each study also has `details`: its whole JSON record.

use std::io::{self, Write};

use polars::prelude::*;

use super::record::Record;
use super::{SCHEMA, escape};
use crate::study::Row;

/// Where the frame goes, which decides how much it holds and how its text is guarded.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Destination {
    PrintedCsv,
    CsvFile,
    Parquet,
}

fn frame(records: &[&Record], destination: Destination) -> PolarsResult<DataFrame> {
    // A case that could not be run still gets a row, so that it is not overlooked.
    let lines: Vec<(&Record, usize)> = records
        .iter()
        .flat_map(|&record| (0..record.rows.len().max(1)).map(move |index| (record, index)))
        .collect();
    let number = |get: fn(&Row) -> Option<f64>| {
        lines
            .iter()
            .map(|&(record, index)| record.rows.get(index).and_then(get))
            .collect::<Vec<_>>()
    };
    let guard = |text: &str| {
        if destination == Destination::Parquet {
            text.to_owned()
        } else {
            escape::spreadsheet(text)
        }
    };
    let text = |get: fn(&Record) -> Option<&str>| {
        lines.iter().map(|&(record, _)| get(record).map(guard)).collect::<Vec<_>>()
    };
    let mut frame = df!(
        "name" => text(|record| Some(&record.name)),
        "n" => lines.iter().map(|&(record, index)| record.rows.get(index).and_then(|row| row.n)).collect::<Vec<_>>(),
        "h" => number(|row| Some(row.h)),
        "error_max" => number(|row| row.error_max),
        "error_l2" => number(|row| row.error_l2),
        "order" => number(|row| row.order),
        "t_left" => number(|row| row.t_left),
        "t_right" => number(|row| row.t_right),
        "phase" => number(|row| row.phase),
        "verdict" => text(|record| Some(record.verdict.name())),
        "scheme" => text(|record| record.scheme.as_deref()),
        "schema" => vec![SCHEMA; lines.len()],
    )?;
    if destination != Destination::PrintedCsv {
        let details = lines.iter().map(|&(record, index)| {
            (index == 0).then(|| serde_json::to_string(record)).transpose()
        });
        let details = details.collect::<Result<Vec<_>, _>>().map_err(io::Error::from)?;
        frame.with_column(Column::new("details".into(), details))?;
    }
    Ok(frame)
}

pub(crate) fn write(
    records: &[&Record],
    destination: Destination,
    out: &mut dyn Write,
) -> io::Result<()> {
    write_frame(frame(records, destination), destination, None, out)
}

/// `details` goes into a Parquet file's metadata.
pub(crate) fn write_frame(
    frame: PolarsResult<DataFrame>,
    destination: Destination,
    details: Option<String>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut bytes = Vec::new();
    let written = frame.and_then(|mut frame| match destination {
        Destination::Parquet => {
            let metadata = details
                .map(|details| KeyValueMetadata::from_static(vec![("jumpwise".into(), details)]));
            ParquetWriter::new(&mut bytes)
                .with_key_value_metadata(metadata)
                .finish(&mut frame)
                .map(drop)
        }
        _ => CsvWriter::new(&mut bytes).finish(&mut frame),
    });
    written.map_err(io::Error::other)?;
    out.write_all(&bytes)
}
