//! The header of a zone in a Tecplot file.

use std::ops::RangeInclusive;

use super::error::OutputError;
use crate::table::error::excerpt;
use crate::table::number;

pub(super) const MOST_VARIABLES: usize = 1000;

pub(super) fn malformed(line: usize, cause: &str) -> OutputError {
    OutputError::Malformed { format: "a Tecplot file", cause: format!("line {line}: {cause}") }
}

pub(super) fn cells(line: &str) -> impl Iterator<Item = &str> + Clone {
    line.split([' ', '\t', ',']).filter(|cell| !cell.is_empty())
}

/// A record's words. A quotation or a bracket is one word, and `=` separates like a comma.
pub(super) fn words(mut record: &str) -> Vec<&str> {
    let is_gap = |c: char| c.is_whitespace() || c == ',' || c == '=';
    let mut words = Vec::new();
    loop {
        record = record.trim_start_matches(is_gap);
        let (word, rest) = match record.chars().next() {
            None => return words,
            Some(quote @ ('"' | '\'')) => record[1..].split_once(quote),
            Some('(') => record[1..].split_once(')'),
            Some(_) => record.split_once(is_gap),
        }
        .unwrap_or((record, ""));
        words.push(word);
        record = rest;
    }
}

/// Variables, counted from 1, each with what is said of them.
type Listed<T> = Vec<(RangeInclusive<usize>, T)>;

#[derive(Default)]
pub(super) struct Header {
    pub line: usize,
    /// The points along each axis of an ordered zone.
    pub sides: Vec<usize>,
    /// The points in all, if the header says.
    pub points: Option<usize>,
    pub in_blocks: Option<bool>,
    /// Their corners follow the data.
    pub elements: Option<usize>,
    in_cells: Listed<bool>,
    /// The zone that has their values, counted from 1. By default it is the one before.
    shared: Listed<Option<usize>>,
    passive: Listed<()>,
    /// Likewise, the zone that has the elements' corners.
    pub corners_from: Option<Option<usize>>,
    pub time: Option<f64>,
    pub time_in_title: Option<f64>,
}

fn said<T: Copy>(listed: &Listed<T>, variable: usize) -> Option<T> {
    listed.iter().find(|(range, _)| range.contains(&(variable + 1))).map(|&(_, said)| said)
}

impl Header {
    /// For rows that have no header.
    pub(super) fn none(line: usize) -> Self {
        Self { line, ..Self::default() }
    }

    pub(super) fn parse(line: usize, record: &str) -> Result<Self, OutputError> {
        let (mut header, mut sides, mut has_elements) = (Self::none(line), [None; 3], false);
        let mut words = words(record).into_iter();
        while let (Some(key), Some(typed)) = (words.next(), words.next()) {
            let (key, value) = (key.to_ascii_uppercase(), typed.to_ascii_uppercase());
            let bad = || malformed(line, &format!("`{}` is no value for {key}", excerpt(typed)));
            let count = || value.parse::<usize>().map_err(|_| bad());
            match key.as_str() {
                "I" | "J" | "K" => sides[usize::from(key.as_bytes()[0] - b'I')] = Some(count()?),
                "N" | "NODES" => header.points = Some(count()?),
                "E" | "ELEMENTS" => header.elements = Some(count()?),
                "F" | "DATAPACKING" => {
                    header.in_blocks = Some(value.ends_with("BLOCK"));
                    has_elements = value.starts_with("FE");
                }
                "T" => header.time_in_title = time_in(typed),
                "SOLUTIONTIME" => {
                    let time = number::parse(&value).filter(|time| time.value.is_finite());
                    header.time = Some(time.ok_or_else(bad)?.value);
                }
                // Its name comes before its value.
                "AUXDATA" => drop(words.next()),
                "VARLOCATION" => {
                    let is_centred = |place: &str| Some(place == "CELLCENTERED");
                    header.in_cells = match value.contains('[') {
                        true => listed(&value, is_centred).ok_or_else(bad)?,
                        // An older form names the place of each variable in turn.
                        false => (1..=MOST_VARIABLES)
                            .zip(cells(&value))
                            .map(|(at, place)| (at..=at, place == "CELLCENTERED"))
                            .collect(),
                    };
                }
                "VARSHARELIST" => {
                    let zone = |zone: &str| {
                        if zone.is_empty() { Some(None) } else { zone.parse().ok().map(Some) }
                    };
                    header.shared = listed(&value, zone).ok_or_else(bad)?;
                }
                // The older form of that, and of the next.
                "D" => {
                    header.corners_from = value.contains("FECONNECT").then_some(None);
                    let variables = cells(&value).filter_map(|variable| variable.parse().ok());
                    header.shared =
                        variables.take(MOST_VARIABLES).map(|at| (at..=at, None)).collect();
                }
                "CONNECTIVITYSHAREZONE" => header.corners_from = Some(Some(count()?)),
                "PASSIVEVARLIST" => {
                    let rest = std::iter::once(typed).chain(words.clone());
                    // Its brackets may stand bare, and so be several words.
                    let count = if typed.ends_with(']') {
                        0
                    } else {
                        rest.clone().position(|word| word.ends_with(']')).ok_or_else(bad)?
                    };
                    let list = rest.take(count + 1).collect::<Vec<_>>().join(",");
                    header.passive = listed(&list, |_| Some(())).ok_or_else(bad)?;
                    words.by_ref().take(count).for_each(drop);
                }
                _ => {}
            }
        }
        if has_elements && header.points.is_none() {
            // The older names of the two counts.
            (header.points, header.elements, sides) =
                (sides[0], header.elements.or(sides[1]), [None; 3]);
        }
        header.sides = sides.into_iter().flatten().collect();
        let ordered = header.sides.iter().copied().reduce(usize::saturating_mul);
        if header.elements.is_none() && header.points.zip(ordered).is_some_and(|(n, i)| n != i) {
            return Err(malformed(line, "the zone's NODES disagrees with its I, J and K"));
        }
        header.points = header.points.or(ordered);
        Ok(header)
    }

    pub(super) fn shares(&self) -> bool {
        !self.shared.is_empty()
    }

    pub(super) fn is_in_cells(&self, variable: usize) -> bool {
        said(&self.in_cells, variable) == Some(true)
    }

    pub(super) fn shared_with(&self, variable: usize) -> Option<Option<usize>> {
        said(&self.shared, variable)
    }

    pub(super) fn is_passive(&self, variable: usize) -> bool {
        said(&self.passive, variable).is_some()
    }
}

/// The time in a title such as `time = 0.5 s` or `t=0.5`. A capital `T` may be a temperature.
fn time_in(title: &str) -> Option<f64> {
    let words: Vec<&str> =
        title.split([' ', '=', ':', ',']).filter(|word| !word.is_empty()).collect();
    let named =
        words.windows(2).filter(|pair| pair[0] == "t" || pair[0].eq_ignore_ascii_case("time"));
    let mut times = named.filter_map(|pair| number::parse(pair[1].trim_end_matches('s')));
    times.next().map(|time| time.value).filter(|time| time.is_finite())
}

/// Reads a text such as `[3-4,6]=CELLCENTERED, [5]=NODAL`.
fn listed<T: Copy>(text: &str, read: impl Fn(&str) -> Option<T>) -> Option<Listed<T>> {
    let mut all = Vec::new();
    for part in text.split('[').skip(1) {
        let (ranges, said) = part.split_once(']')?;
        let said = read(said.trim_matches([' ', '=', ',']))?;
        for range in ranges.split(',') {
            let (first, last) = range.split_once('-').unwrap_or((range, range));
            all.push((first.trim().parse().ok()?..=last.trim().parse().ok()?, said));
        }
    }
    (1..=MOST_VARIABLES).contains(&all.len()).then_some(all)
}
