//! `--line`: the shape of a log's lines, as the user states it or as we offer it.

use std::collections::HashMap;

use super::fields::{self, Entry, Field, names_a_grid};
use super::log;
use super::sections::Found;
use crate::table::error::{MOST_ROWS, TableError, excerpt};
use crate::table::heading::Meaning;
use crate::table::lines::{Line, Lines};
use crate::table::number;

const LONGEST: usize = 1000;
const MOST_PATTERNS: usize = 20;

enum Part<'a> {
    /// One character. Spaces do not count.
    Text(char),
    /// A cell under this heading. With none, it is passed over.
    Cell(&'a str),
}

fn parse(pattern: &str) -> Result<Vec<Part<'_>>, TableError> {
    let bad = |cause| TableError::Pattern { pattern: excerpt(pattern), cause };
    let (mut parts, mut rest) = (Vec::new(), pattern);
    while let Some(c) = rest.chars().next() {
        rest = &rest[c.len_utf8()..];
        if let Some(after) = rest.strip_prefix(c).filter(|_| "{}".contains(c)) {
            rest = after;
        } else if c == '{' {
            let (name, after) =
                rest.split_once('}').ok_or(bad("has a `{` with no `}`; write `{{` for a brace"))?;
            parts.push(Part::Cell(name.trim()));
            rest = after;
            continue;
        }
        parts.extend((!c.is_whitespace()).then_some(Part::Text(c)));
    }
    match parts.iter().any(|part| matches!(part, Part::Cell(name) if !name.is_empty())) {
        true if pattern.len() > LONGEST => Err(bad("is over the limit of 1000 bytes")),
        true => Ok(parts),
        false => Err(bad(
            "names no column; put a heading in braces for each number, as in 'N: {n} error {error}'",
        )),
    }
}

/// The cell that `rest` starts with. The text that follows may touch it, and may be `e` or `.`.
fn cell<'a>(rest: &'a str, next: Option<&Part>) -> &'a str {
    let word = rest.split(char::is_whitespace).next().unwrap_or_default();
    let Some(&Part::Text(c)) = next else { return word };
    let is_followed = rest[word.len()..].trim_start().starts_with(c);
    let cuts = word.match_indices(c).take(8).map(|(at, _)| &word[..at]);
    let cells: Vec<&str> = cuts.chain(is_followed.then_some(word)).collect();
    let number =
        cells.iter().rfind(|cell| number::is_numeric(cell) && (c != ',' || !cell.contains(c)));
    number.or(cells.first()).unwrap_or(&word)
}

/// The line's cells, if it has this shape. If not, whether it starts with the shape's words and a
/// number.
fn apply<'a>(parts: &[Part<'a>], line: Line<'a>) -> Result<Vec<Entry<'a>>, bool> {
    let (mut entries, mut rest) = (Vec::<Entry>::new(), line.text.trim_start());
    let has_number =
        |entries: &[Entry]| entries.iter().any(|entry| number::is_numeric(entry.cells[0]));
    let has_words = parts.iter().any(|part| matches!(part, Part::Text(c) if c.is_alphabetic()));
    for (index, part) in parts.iter().enumerate() {
        let next = match part {
            Part::Text(c) => rest.strip_prefix(*c),
            Part::Cell(name) => {
                let cell = cell(rest, parts.get(index + 1));
                entries.extend((!name.is_empty()).then(|| Entry {
                    name,
                    cells: vec![cell],
                    line,
                    is_marked: true,
                }));
                rest.strip_prefix(cell).filter(|_| !cell.is_empty())
            }
        };
        rest = next.ok_or_else(|| has_number(&entries))?.trim_start();
    }
    let is_row = has_words || has_number(&entries[..1]);
    if rest.is_empty() && is_row { Ok(entries) } else { Err(is_row && has_number(&entries)) }
}

/// The tables of the lines that have these shapes, and the first line that only starts like one.
pub(in crate::table) fn read<'a>(
    text: &'a str,
    patterns: &'a [String],
) -> Result<(Vec<Found<'a>>, Option<usize>), TableError> {
    if let Some(pattern) = patterns.get(MOST_PATTERNS) {
        return Err(TableError::Pattern {
            pattern: excerpt(pattern),
            cause: "is over the limit of 20 shapes",
        });
    }
    let shapes: Vec<_> = patterns.iter().map(|pattern| parse(pattern)).collect::<Result<_, _>>()?;
    let (mut matched, mut near) = (Vec::new(), None);
    for (text, number) in text.lines().zip(1..) {
        let tried: Vec<_> =
            shapes.iter().map(|parts| apply(parts, Line { number, text })).collect();
        let is_near = tried.iter().any(|tried| matches!(tried, Err(true)));
        match tried.into_iter().enumerate().find_map(|(shape, tried)| Some((shape, tried.ok()?))) {
            Some(found) => matched.push(found),
            None => near = near.or(is_near.then_some(number)),
        }
    }
    if let Some(unused) =
        (0..shapes.len()).find(|shape| matched.iter().all(|(used, _)| used != shape))
    {
        return Err(TableError::Pattern {
            pattern: excerpt(&patterns[unused]),
            cause: "fits no whole line; write {} for a word that varies",
        });
    }
    // Shapes with a size are forms of one row, and share their columns.
    let mut places = HashMap::new();
    let lines = matched.iter().map(|(shape, entries)| {
        let own = Some(*shape).filter(|_| !entries.iter().any(|entry| names_a_grid(entry.name)));
        let place = |(index, entry): (usize, &'_ Entry<'a>)| {
            let earlier = entries[..index].iter().filter(|other| other.name == entry.name).count();
            let next = places.len();
            *places.entry((entry.name, earlier, own)).or_insert(next)
        };
        entries.iter().enumerate().map(place).zip(entries).collect()
    });
    let records = log::records(lines)?;
    let anchor =
        records[0].iter().find(|(_, entry)| names_a_grid(entry.name)).map_or(0, |&(at, _)| at);
    Ok((log::tables(&records, anchor, &Lines::new(text))?, near))
}

/// A line with its numbers blanked, and each headed by the words before it.
fn shape(line: &str) -> Option<String> {
    let all = fields::fields(line);
    let literal = |text: &str| text.replace('{', "{{").replace('}', "}}");

    let blank = |&Field { before, .. }: &Field<'_>| {
        format!("{}{{{}}}", literal(before), fields::name(before).replace(['{', '}'], ""))
    };
    let mut shape: String = all.iter().map(blank).collect();
    shape += &literal(all.last()?.after);
    let shape = shape.split_whitespace().collect::<Vec<_>>().join(" ");
    (!shape.contains("{}") && !shape.contains(char::is_control)).then_some(shape)
}

/// Sets of `--line` that may read the text, the likeliest first. Each holds all the shapes that
/// come equally often.
pub(in crate::table) fn offers(text: &str) -> Vec<Vec<String>> {
    let mut shapes = HashMap::<String, [usize; 2]>::new();
    for (line, number) in text.lines().zip(1..).filter(|(line, _)| line.len() < LONGEST / 2) {
        shape(line)
            .into_iter()
            .for_each(|shape| shapes.entry(shape).or_insert([0, number])[0] += 1);
    }
    let mut shapes: Vec<_> =
        shapes.into_iter().filter(|(_, [count, _])| (3..=MOST_ROWS).contains(count)).collect();
    shapes.sort_by_key(|&(_, place)| place);
    let has_name = |shape: &str, test: fn(&str) -> bool| {
        shape.split('{').skip(1).filter_map(|rest| rest.split_once('}')).any(|(name, _)| test(name))
    };
    let names_part = |shape: &String| {
        has_name(shape, |name| names_a_grid(name) || Meaning::of(name) == Meaning::Error)
    };
    let offer = |alike: &[(String, [usize; 2])]| {
        let mut all: Vec<String> = alike.iter().map(|(shape, _)| shape.clone()).collect();
        if all.iter().filter(|shape| names_part(shape)).count() > 1 {
            all.retain(names_part);
        }
        all
    };
    let mut offers: Vec<_> =
        shapes.chunk_by(|one, next| one.1[0] == next.1[0]).map(offer).collect();

    // Without its sizes, a grid whose run stopped would be lost.
    let has_sizes = |offer: &Vec<String>| offer.iter().any(|shape| has_name(shape, names_a_grid));
    if offers.iter().any(has_sizes) {
        offers.retain(has_sizes);
    }
    offers.retain(|offer| offer.iter().any(|shape| has_name(shape, |name| !names_a_grid(name))));
    offers.sort_by_key(|offer| !offer.iter().any(names_part));
    offers.truncate(3);
    offers
}
