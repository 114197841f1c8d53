//! Studies as one Polars frame, for CSV and Parquet: a row for each grid asked for.
//!
//! In a file, the first row of each study also has `details`: its whole JSON record. In CSV,
//! what does not fit that cell goes on in `details_2`, `details_3` and so on.

use std::io::{self, Write};

use polars::prelude::*;

use super::record::{Record, Status};
use super::{SCHEMA, escape};
use crate::study::{Norm, NormOutcome, Row};

/// Where the frame goes, which decides how much it holds and how its text is guarded.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Destination {
    PrintedCsv,
    CsvFile,
    Parquet,
}

/// Excel cuts a cell at 32,767 characters, and Python's `csv` refuses one over 131,072.
const LONGEST_CELL: usize = 32_000;

impl Destination {
    /// A user's text, as a cell may hold it.
    pub(super) fn guard(self, text: &str) -> String {
        match self {
            Self::Parquet => text.to_owned(),
            _ => escape::spreadsheet(&text[..text.floor_char_boundary(LONGEST_CELL)]),
        }
    }
}

/// The heading of a record's piece, counted from 0.
pub(super) fn details_heading(piece: usize) -> String {
    if piece == 0 { "details".into() } else { format!("details_{}", piece + 1) }
}

/// The heading of one of a norm's results, such as `order_l2`.
pub(super) fn norm_heading(result: &str, norm: Norm) -> String {
    format!("{result}_{norm}")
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
    let text = |get: fn(&Record) -> Option<&str>| {
        lines
            .iter()
            .map(|&(record, _)| get(record).map(|text| destination.guard(text)))
            .collect::<Vec<_>>()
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
    let mut add = |column: Column| frame.with_column(column).map(drop);

    let details = records.iter().filter(|_| destination != Destination::PrintedCsv).map(|record| {
        let json = serde_json::to_string(record).map_err(io::Error::from)?;
        Ok(if destination == Destination::Parquet { vec![json] } else { pieces(&json) })
    });
    let details: Vec<Vec<String>> = details.collect::<PolarsResult<_>>()?;
    let piece = |piece: usize| {
        let cells = records.iter().zip(&details).flat_map(|(record, pieces)| {
            let below = std::iter::repeat_n(None, record.rows.len().saturating_sub(1));
            std::iter::once(pieces.get(piece).map(String::as_str)).chain(below)
        });
        Column::new(details_heading(piece).into(), cells.collect::<Vec<_>>())
    };
    let most_pieces = details.iter().map(Vec::len).max().unwrap_or(0);
    // The first release's columns keep their places, so new ones come after `details`.
    (0..most_pieces.min(1)).try_for_each(|first| add(piece(first)))?;
    norm_columns(&lines).into_iter().try_for_each(&mut add)?;
    later_columns(&lines, destination).into_iter().try_for_each(&mut add)?;
    (1..most_pieces).try_for_each(|later| add(piece(later)))?;
    Ok(frame)
}

/// The steps in time, and each judged norm's errors and results. A study that judges only the max
/// error in space has none of them.
fn norm_columns(lines: &[(&Record, usize)]) -> Vec<Column> {
    let rows = || lines.iter().map(|&(record, index)| record.rows.get(index));
    let steps: Vec<Option<u64>> = rows().map(|row| row?.steps).collect();
    let mut columns = vec![Column::new("steps".into(), steps)];
    for norm in [Norm::H1, Norm::Flux] {
        let errors: Vec<Option<f64>> = rows().map(|row| row?.error(norm)).collect();
        columns.push(Column::new(norm_heading("error", norm).into(), errors));
    }
    columns.retain(|column| column.null_count() < column.len());
    let has_choice =
        lines.iter().flat_map(|(record, _)| &record.norms).any(|one| one.norm != Norm::Max);
    for norm in Norm::ALL.into_iter().filter(|_| has_choice) {
        let judged =
            || lines.iter().map(|(record, _)| record.norms.iter().find(|one| one.norm == norm));
        let number = |result: &str, get: fn(&NormOutcome) -> Option<f64>| {
            let cells: Vec<Option<f64>> = judged().map(|one| get(one?)).collect();
            Column::new(norm_heading(result, norm).into(), cells)
        };
        let verdicts: Vec<_> =
            judged().map(|one| Some(Status::from(one?.verdict).name())).collect();
        if verdicts.iter().any(Option::is_some) {
            columns.extend([
                number("expected", |one| Some(one.expected_order)),
                number("order", |one| Some(one.order?.estimate)),
                number("low", |one| Some(one.order?.low)),
                number("high", |one| Some(one.order?.high)),
                Column::new(norm_heading("verdict", norm).into(), verdicts),
            ]);
        }
    }
    columns
}

/// What only some studies have: their own meshes, an order in time, or something left unchecked.
fn later_columns(lines: &[(&Record, usize)], destination: Destination) -> Vec<Column> {
    let rows = || lines.iter().map(|&(record, index)| record.rows.get(index));
    let text = |heading: &str, cells: &mut dyn Iterator<Item = Option<String>>| {
        let cells =
            cells.map(|cell| cell.filter(|it| !it.is_empty()).map(|it| destination.guard(&it)));
        Column::new(heading.into(), cells.collect::<Vec<_>>())
    };
    let in_time = || lines.iter().map(|(record, _)| record.in_time.as_deref());
    let number = |heading: &str, get: fn(&Record) -> Option<f64>| {
        Column::new(heading.into(), in_time().map(|time| get(time?)).collect::<Vec<_>>())
    };
    let mut columns = vec![
        Column::new("points".into(), rows().map(|row| row?.points).collect::<Vec<_>>()),
        text("file", &mut rows().map(|row| row?.file.clone())),
        number("expected_time", |time| Some(time.criteria.expected_order)),
        number("order_time", |time| Some(time.order?.estimate)),
        number("low_time", |time| Some(time.order?.low)),
        number("high_time", |time| Some(time.order?.high)),
        text("verdict_time", &mut in_time().map(|time| Some(time?.verdict.name().into()))),
        text(
            "not_checked",
            &mut lines.iter().map(|(record, _)| Some(record.unchecked().join(" "))),
        ),
    ];
    columns.retain(|column| column.null_count() < column.len());
    columns
}

/// Cuts JSON into cells that a spreadsheet keeps as they are, and that join up to equal JSON.
fn pieces(json: &str) -> Vec<String> {
    /// Outside a string, compact JSON has a safe place to cut within this many bytes.
    const REACH: usize = 8;
    // A cell that starts with one of these is a formula, and readers trim spaces at either end.
    let is_unsafe = |c: char| c.is_whitespace() || "=+-@'".contains(c);
    let escaped = |c: char| format!("\\u{:04x}", u32::from(c));
    let (mut pieces, mut piece, mut rest) = (Vec::new(), String::new(), json);
    while rest.len() > LONGEST_CELL {
        let is_safe = |&at: &usize| {
            rest.split_at_checked(at).is_some_and(|(before, after)| {
                !before.ends_with(char::is_whitespace) && !after.starts_with(is_unsafe)
            })
        };
        let safe = (LONGEST_CELL - REACH..=LONGEST_CELL).rfind(is_safe);
        let (before, after) = rest.split_at(safe.unwrap_or(rest.floor_char_boundary(LONGEST_CELL)));
        piece += before;
        if let Some(space) = before.chars().next_back().filter(|c| c.is_whitespace()) {
            piece.pop();
            piece += &escaped(space);
        }
        let first = after.chars().next().filter(|&c| is_unsafe(c));
        pieces.push(std::mem::replace(&mut piece, first.map(escaped).unwrap_or_default()));
        rest = &after[first.map_or(0, char::len_utf8)..];
    }
    pieces.push(piece + rest);
    pieces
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
        Destination::Parquet => write_parquet(&mut frame, details, &mut bytes),
        _ => CsvWriter::new(&mut bytes).finish(&mut frame),
    });
    written.map_err(io::Error::other)?;
    out.write_all(&bytes)
}

/// Polars would add an Arrow schema that calls text `string_view`, which pyarrow can neither sort
/// nor filter. Parquet's own schema says all that our columns need, so the file gets only that.
fn write_parquet(
    frame: &mut DataFrame,
    details: Option<String>,
    bytes: &mut Vec<u8>,
) -> PolarsResult<()> {
    const ROWS_IN_A_GROUP: usize = 1 << 18;
    let entries = details.map(|details| ("jumpwise".into(), details)).into_iter().collect();
    let KeyValueMetadata::Static(metadata) = KeyValueMetadata::from_static(entries) else {
        polars_bail!(ComputeError: "the metadata is not static");
    };
    let mut writer = ParquetWriter::new(bytes).batched(frame.schema())?;
    frame.align_chunks();
    for start in (0..frame.height()).step_by(ROWS_IN_A_GROUP) {
        writer.write_batch(&frame.slice(start as i64, ROWS_IN_A_GROUP))?;
    }
    let mut file = writer.get_writer().lock().unwrap_or_else(std::sync::PoisonError::into_inner);
    file.end(Some(metadata)).map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_are_short_and_inert_and_join_up() {
        for unit in ["-", " ", "x + ", "=A1 ", "é\u{a0}", "\"\\\n", "😀'"] {
            for offset in 0..6 {
                let text = "a".repeat(offset) + unit.repeat(70_000 / unit.len()).as_str();
                let value = serde_json::json!({ "text": text, "numbers": vec![-1e-7; 9000] });
                let pieces = pieces(&value.to_string());
                for piece in &pieces {
                    assert!(piece.encode_utf16().count() < 32_767 && piece.trim() == piece);
                    assert!(!piece.starts_with(['=', '+', '-', '@', '\'']));
                }
                assert_eq!(pieces.concat().parse::<serde_json::Value>().unwrap(), value);
            }
        }
    }
}
