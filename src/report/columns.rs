//! Studies as one Polars frame, for CSV and Parquet: a row for each grid asked for.
//!
//! In a file, the first row of each study also has `details`: its whole JSON record.

use std::io::{self, Cursor, Write};

use polars::prelude::*;

use super::record::{Record, require_known_schema};
use super::{SCHEMA, escape};
use crate::study::Row;

/// The start of a result file's header. Without `details`, a CSV file is only a table.
const LEADING_COLUMNS: &str = "name,n,h,error_max,error_l2,order,";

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

/// Reads a Parquet result file.
pub(crate) fn from_parquet(bytes: &[u8]) -> Result<Vec<Record>, String> {
    let read = || ParquetReader::new(Cursor::new(bytes.to_vec())).finish();
    from_frame(
        &super::files::without_panic(read)?
            .map_err(|error| format!("it is not a whole Parquet file: {error}"))?,
    )
}

/// Reads a CSV result file. `None` if the text is some other table.
pub(crate) fn from_csv(text: &str) -> Option<Result<Vec<Record>, String>> {
    let header = text.lines().next()?;
    (header.starts_with(LEADING_COLUMNS) && header.contains(",schema")).then(|| {
        let options = CsvReadOptions::default().with_infer_schema_length(Some(0));
        from_frame(
            &options
                .into_reader_with_file_handle(Cursor::new(text.as_bytes().to_vec()))
                .finish()
                .map_err(|error| error.to_string())?,
        )
    })
}

/// The columns have the last word on the numbers, as they are what a reader of the file sees.
fn from_frame(frame: &DataFrame) -> Result<Vec<Record>, String> {
    let texts = |name: &str| -> Result<Vec<Option<String>>, String> {
        let column = frame
            .column(name)
            .map_err(|_| format!("it has no column `{name}`, so `mms` did not write it"))?;
        let column = column.cast(&DataType::String).map_err(|error| error.to_string())?;
        Ok(column
            .str()
            .map_err(|error| error.to_string())?
            .iter()
            .map(|cell| cell.map(str::to_owned))
            .collect())
    };
    let numbers = |name: &str| -> Result<Vec<Option<f64>>, String> {
        let parse = |(row, cell): (usize, Option<String>)| {
            cell.map(|cell| {
                cell.trim()
                    .parse()
                    .map_err(|_| format!("`{cell}` in row {} of `{name}` is not a number", row + 1))
            })
            .transpose()
        };
        texts(name)?.into_iter().enumerate().map(parse).collect()
    };
    let (names, verdicts, n, h, errors, phases) = (
        texts("name")?,
        texts("verdict")?,
        numbers("n")?,
        numbers("h")?,
        numbers("error_max")?,
        numbers("phase")?,
    );
    numbers("schema")?
        .into_iter()
        .flatten()
        .try_for_each(|schema| require_known_schema(schema as u32))?;
    let details = texts("details").unwrap_or_else(|_| vec![None; frame.height()]);

    let mut records: Vec<(Record, Vec<Row>)> = Vec::new();
    for index in (0..frame.height()).filter(|&index| names[index].is_some() || h[index].is_some()) {
        let name = names[index].clone().unwrap_or_default();
        if let Some(details) = &details[index] {
            let mut record: Record = serde_json::from_str(details)
                .map_err(|error| format!("`details` in row {} is damaged: {error}", index + 1))?;
            let stored = std::mem::take(&mut record.rows);
            records.push((record, stored));
        } else if index == 0 || names[index] != names[index - 1] || records.is_empty() {
            let reason = format!(
                "`mms` gave this case the verdict {}",
                verdicts[index].as_deref().unwrap_or("error")
            );
            records.push((Record::error(&name, reason), Vec::new()));
        }
        if let (Some((record, stored)), Some(h)) = (records.last_mut(), h[index]) {
            let n = n[index].map(|n| n as u64);
            let known =
                stored.iter().find(|row| row.n == n && (n.is_some() || row.h == h)).cloned();
            record.rows.push(Row {
                n,
                h,
                error_max: errors[index],
                phase: phases[index],
                ..known.unwrap_or_default()
            });
        }
    }
    Ok(records.into_iter().map(|(record, _)| record).collect())
}
