//! Tecplot's ASCII files: named variables, and zones of their values.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::iter::Peekable;

use super::binary::MOST_NUMBERS;
use super::columns::{self, Numbers, Samples, Wanted};
use super::error::OutputError;
use super::roles::Headings;
use super::source::Source;
use super::tecplot_header::{Header, MOST_VARIABLES, cells, malformed, words};
use super::tecplot_zone::{Zone, repeated};
use crate::table::error::excerpt;
use crate::table::number;

const RECORDS: &str =
    "TITLE FILETYPE VARIABLES ZONE TEXT GEOMETRY CUSTOMLABELS DATASETAUXDATA VARAUXDATA";

fn keyword(line: &str) -> String {
    line.chars().take_while(char::is_ascii_alphabetic).map(|c| c.to_ascii_uppercase()).collect()
}

/// Cuts a line of the file's header where its next record starts.
fn first_record(line: &str) -> (&str, Option<&str>) {
    let next = match line.as_bytes() {
        [b'T' | b't' | b'F' | b'f', ..] if ["TITLE", "FILETYPE"].contains(&&*keyword(line)) => {
            "VARIABLES"
        }
        [b'V' | b'v', ..] if keyword(line) == "VARIABLES" => "ZONE",
        _ => return (line, None),
    };
    let mut is_quoted = false;
    let starts = |&(at, c): &(usize, char)| {
        is_quoted ^= c == '"';
        let is_word = !is_quoted && line[..at].ends_with([' ', '\t', ',', '"']);
        is_word && keyword(&line[at..]) == next && line[at..].contains('=')
    };
    line.char_indices()
        .find(starts)
        .map_or((line, None), |(at, _)| (&line[..at], Some(&line[at..])))
}

/// The lines that are not blank or comments, each with its number. A record starts a line.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = (1..).zip(text.lines().map(str::trim));
    lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#')).flat_map(
        |(number, line)| {
            let records =
                std::iter::successors(Some(first_record(line)), |(_, rest)| rest.map(first_record));
            records.map(move |(record, _)| (number, record))
        },
    )
}

fn is_data(line: &str) -> bool {
    cells(line).next().is_some_and(|cell| number::parse(repeated(cell).1).is_some())
}

pub(super) fn is_tecplot(text: &str) -> bool {
    let mut header = lines(text).take_while(|(_, line)| !is_data(line));
    header.any(|(_, line)| keyword(line) == "VARIABLES" && line[9..].trim_start().starts_with('='))
}

/// A line that starts with a keyword, joined to those that continue it.
fn record<'a>(first: &str, lines: &mut Peekable<impl Iterator<Item = (usize, &'a str)>>) -> String {
    let continues = |(_, line): &(usize, &str)| {
        !is_data(line) && !RECORDS.split(' ').any(|record| record == keyword(line))
    };
    let mut record = first[keyword(first).len()..].to_owned();
    while let Some((_, line)) = lines.next_if(continues) {
        record.extend([" ", line]);
    }
    record
}

/// The variables' names, and every zone.
fn zones(
    text: &str,
    spend: &mut dyn FnMut(usize, usize) -> Result<(), OutputError>,
) -> Result<(Vec<String>, Vec<Zone>), OutputError> {
    let (mut lines, mut names, mut zones) = (lines(text).peekable(), Vec::new(), Vec::new());
    let mut header = None;
    loop {
        let data: Vec<_> =
            std::iter::from_fn(|| lines.next_if(|(_, text)| is_data(text))).collect();
        // A zone that shares all its variables has no data.
        let stated = header.take().filter(|header: &Header| !data.is_empty() || header.shares());
        if let Some(header) = stated.or_else(|| data.first().map(|&(line, _)| Header::none(line))) {
            if names.is_empty() {
                return Err(malformed(header.line, "VARIABLES names no variable"));
            }
            zones.push(Zone::read(header, &data, names.len(), &zones, spend)?);
        }
        let Some((line, first)) = lines.next() else { return Ok((names, zones)) };
        let record = record(first, &mut lines);
        match keyword(first).as_str() {
            "ZONE" => header = Some(Header::parse(line, &record)?),
            "VARIABLES" if names.is_empty() => {
                names = words(&record).into_iter().map(String::from).collect();
                if names.len() > MOST_VARIABLES {
                    return Err(malformed(line, "it has more than 1,000 variables"));
                }
            }
            "VARIABLES" if names != words(&record) => {
                return Err(malformed(line, "the variables differ from those before"));
            }
            // Its numbers are a drawing.
            "GEOMETRY" => while lines.next_if(|(_, text)| is_data(text)).is_some() {},
            known if RECORDS.split(' ').any(|record| record == known) => {}
            // Before the variables, a solver may print anything.
            _ if names.is_empty() || lines.peek().is_none() => {}
            _ => return Err(malformed(line, &format!("`{}` is not a row", excerpt(first)))),
        }
    }
}

/// Joins the zones. Of several times, it takes the last.
pub(super) fn read(
    text: &str,
    source: &dyn Source,
    wanted: Wanted,
) -> Result<Samples, OutputError> {
    // Repeated and shared values let a small file hold any number of them.
    let mut spent = 0_usize;
    let mut spend = |line: usize, numbers: usize| {
        spent = spent.saturating_add(numbers);
        match spent {
            ..=MOST_NUMBERS => source.require(16 * numbers),
            _ => Err(malformed(line, "the zone takes the file past 100 million numbers")),
        }
    };
    let (names, zones) = zones(text, &mut spend)?;
    let stated = zones.iter().filter_map(|zone| zone.header.time).reduce(f64::max);
    let mut last: Vec<&Zone> = zones
        .iter()
        .filter(|zone| zone.header.time.is_none_or(|time| Some(time) == stated))
        .collect();
    let titled: Option<Vec<f64>> = last.iter().map(|zone| zone.header.time_in_title).collect();
    if let Some(latest) = titled.and_then(|times| times.into_iter().reduce(f64::max)) {
        last.retain(|zone| zone.header.time_in_title == Some(latest));
    }

    let headings = Headings::new(&names);
    let u = || headings.computed(wanted.u_column, wanted.dimensions);
    let axes = u().and_then(|u| headings.axes(wanted.dimensions, u)).unwrap_or_default();
    let (mut columns, mut places) = (vec![Numbers::default(); names.len()], HashMap::new());
    for zone in last {
        let more = zone.placed(u, &mut spend)?;
        let (mut hasher, line) = (DefaultHasher::new(), zone.header.line);
        axes.iter()
            .flat_map(|&axis| &more[axis].values)
            .for_each(|at| at.to_bits().hash(&mut hasher));
        let is_mesh = !axes.is_empty() && more[0].values.len() > 1;
        if let Some(first) = places.insert(hasher.finish(), line).filter(|_| is_mesh) {
            let cause = format!(
                "the zone has the same points as that of line {first}; give each its SOLUTIONTIME, or write only the result"
            );
            return Err(malformed(line, &cause));
        }
        columns.iter_mut().zip(more).for_each(|(column, more)| column.append(more));
    }
    columns::gather(&names, |index| columns[index].clone().finite(&names[index]), wanted)
}
