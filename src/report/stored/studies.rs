//! The rows of a file from `mms` or `order` → its studies.

use std::collections::HashMap;

use super::lines::Line;
use crate::report::columns::{details_heading, norm_heading};
use crate::report::record::Record;
use crate::study::{Norm, NormOutcome, Row, Verdict};
use crate::table::convergence::MOST_ROWS;

/// The columns have the last word on the numbers, as they are what a reader of the file sees.
pub(super) fn read(lines: &[Line]) -> Result<Vec<Record>, String> {
    // A study starts at its `details`. Printed CSV has none, and goes by the names.
    let detailed = lines.iter().any(|line| line.has("details"));
    let mut records = Vec::new();
    // For each name, the first line and the place of every study that has it.
    let mut starts: HashMap<&str, Vec<(usize, usize)>> = HashMap::new();
    for (index, line) in lines.iter().enumerate() {
        let named = starts.entry(line.text("name")).or_default();
        if if detailed { line.has("details") } else { named.is_empty() } {
            named.push((index, records.len()));
            records.push(if detailed { from_details(line)? } else { from_columns(line)? });
        }
    }
    let stored: Vec<Vec<Row>> =
        records.iter_mut().map(|record| std::mem::take(&mut record.rows)).collect();

    for (index, line) in lines.iter().enumerate() {
        // The rows may have been sorted, and two studies may share a name.
        let (name, named) = (line.text("name"), &starts[line.text("name")]);
        let above = named.partition_point(|&(start, _)| start <= index);
        let &(_, study) = named.get(above.saturating_sub(1)).ok_or_else(|| {
            format!("{}: no row named `{name}` has the study's `details`", line.place)
        })?;
        if records[study].rows.len().max(stored[study].len()) > MOST_ROWS {
            return Err(format!("`{name}` has more grids than the limit of {MOST_ROWS}"));
        }
        if line.text("verdict") != "error" {
            records[study].rows.push(row(line, &stored[study])?);
        }
    }
    Ok(records)
}

/// The study's JSON record, from as many cells as it takes.
fn from_details(line: &Line) -> Result<Record, String> {
    let headings = (0..).map(details_heading).take_while(|heading| line.has(heading));
    let json: String = headings.map(|heading| line.text(&heading)).collect();
    serde_json::from_str(&json)
        .map_err(|error| format!("{}: `details` is damaged: {error}", line.place))
}

/// What a line of printed CSV tells of its study, which has yet to be judged.
fn from_columns(line: &Line) -> Result<Record, String> {
    let mut record = Record::error(line.text("name"), "`mms` could not run this case.".into());
    for norm in Norm::ALL {
        record.norms.extend(line.number(&norm_heading("expected", norm))?.map(|expected_order| {
            let (order, verdict, reason) = (None, Verdict::Inconclusive, String::new());
            NormOutcome { norm, order, verdict, expected_order, reason }
        }));
    }
    record.reading = Some(format!(
        "Read as a bare table, as the file has no `details` with the extra grids and other \
         findings. Its own verdict is `{}`.",
        line.text("verdict")
    ));
    Ok(record)
}

fn row(line: &Line, stored: &[Row]) -> Result<Row, String> {
    let (n, h) = (line.count("n")?, line.h()?);
    // Two meshes may be about as fine as each other, and so share their n.
    let distance = |row: &&Row| (row.h / h - 1.0).abs();
    let alike = stored.iter().filter(|row| row.n == n && (n.is_some() || distance(row) < 1e-6));
    let known = alike.min_by(|one, other| distance(one).total_cmp(&distance(other)));
    let mut row = Row { n, h, phase: line.number("phase")?, ..known.cloned().unwrap_or_default() };
    row.steps = line.count("steps")?.or(row.steps);
    row.points = line.count("points")?.or(row.points);
    row.file = row.file.or_else(|| line.has("file").then(|| line.text("file").into()));
    let [max, l2, h1, flux] = Norm::ALL.map(|norm| line.number(&norm_heading("error", norm)));
    row.set_errors([max?, l2?.or(row.error_l2), h1?.or(row.error_h1), flux?.or(row.error_flux)]);
    Ok(row)
}
