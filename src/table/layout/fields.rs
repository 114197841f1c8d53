//! A line of a log → its numbers, each with the words before it.

use crate::table::heading::{self, Meaning};
use crate::table::lines::Line;
use crate::table::{number, split};

/// No number is longer.
const LONGEST: usize = 64;

/// A number, or any word that follows `=`.
#[derive(Clone, Copy)]
pub(super) struct Field<'a> {
    /// All that stands between it and the field before.
    pub(super) before: &'a str,
    pub(super) cell: &'a str,
    /// The rest of the line.
    pub(super) after: &'a str,
}

/// A heading, and the numbers that follow it.
#[derive(Clone)]
pub(super) struct Entry<'a> {
    /// Empty if the line starts with the numbers.
    pub(super) name: &'a str,
    pub(super) cells: Vec<&'a str>,
    pub(super) line: Line<'a>,
    /// Whether `=` or `:` follows the heading. If not, the line may be a sentence.
    pub(super) is_marked: bool,
}

fn is_break(c: char) -> bool {
    c.is_whitespace() || "=:;|│&[]\"".contains(c)
}

/// The `=` or `:` that ends `text`, if it has just one.
fn mark(text: &str) -> Option<char> {
    let mut rest =
        text.trim_end_matches(|c: char| c.is_whitespace() || "\"'[($".contains(c)).chars();
    rest.next_back().filter(|&mark| "=:≈".contains(mark) && rest.next_back() != Some(mark))
}

fn first_word(text: &str) -> &str {
    let text = text[..text.floor_char_boundary(LONGEST)].trim_start();
    text.split(is_break).next().unwrap_or_default()
}

fn last_word(text: &str) -> &str {
    text.trim_end().rsplit(|c: char| is_break(c) || c == ',').next().unwrap_or_default()
}

/// Without the punctuation that follows it.
fn bare(word: &str) -> &str {
    let word = word.trim_end_matches([',', '.', '\'', '}', '\\']);
    if word.contains('(') { word } else { word.trim_end_matches([')', '.']) }
}

pub(super) fn fields(line: &str) -> Vec<Field<'_>> {
    let (mut fields, mut from, mut at, mut in_list) = (Vec::new(), 0, 0, false);
    while let Some(c) = line[at..].chars().next() {
        if is_break(c) || ",'{".contains(c) {
            in_list = c == '[' || (in_list && c != ']');
            at += c.len_utf8();
            continue;
        }
        let (before, rest) = (&line[from..at], &line[at..]);
        let mut word = first_word(rest);
        if word.ends_with(|c: char| c.is_ascii_digit()) {
            word = &rest[..word.len() + split::power_length(&rest[word.len()..])];
        }
        // A comma that follows a comma's number parts cells too.
        if in_list || before.ends_with(',') || !number::is_numeric(bare(word)) {
            word = word.split(',').next().unwrap_or(word);
        }
        let (cell, after) = rest.split_at(bare(word).len());
        // Stars may be a banner, or a number that overflowed its field.
        if is_value(
            &before[before.ceil_char_boundary(before.len().saturating_sub(LONGEST))..],
            cell,
            after,
        ) && !(cell.starts_with('*') && line.trim_start().starts_with('*'))
        {
            fields.push(Field { before, cell, after });
            from = at + cell.len();
        } else if c == '(' {
            word = "(";
        } else if is_clock(after) && c.is_ascii_digit() {
            word = rest
                .split(|c: char| !c.is_ascii_digit() && !":.,".contains(c))
                .next()
                .unwrap_or(word);
        }
        at += word.len().max(c.len_utf8());
    }
    fields
}

fn is_clock(after: &str) -> bool {
    matches!(after.as_bytes(), [b':', b'0'..=b'9', b'0'..=b'9', ..])
}

fn is_value(before: &str, cell: &str, after: &str) -> bool {
    let is_key = || after.trim_start_matches([' ', '"', '\'']).starts_with(['=', ':']);
    let is_named = || name(before).contains(char::is_alphabetic);
    match (number::parse(cell), mark(before)) {
        _ if cell.is_empty() => false,
        (Some(number), _) if number.value.is_finite() => {
            // Two digits before a clock's colon are its hours.
            !is_clock(after) || cell.len() > 2
        }
        (_, Some(mark)) if !is_key() && (mark == '=' || number::is_blank(cell)) => {
            is_named() && !cell.contains('(')
        }
        (None, None) if number::is_blank(cell) => {
            let meaning = Meaning::of(last_word(before));
            meaning == Meaning::Order
                || (meaning == Meaning::Error && !after.contains(char::is_alphanumeric))
        }
        (None, _) => number::is_numeric(cell),
        (Some(_), Some(_)) if !is_key() => true,
        // It may be the name of a norm.
        (Some(_), _) if cell.eq_ignore_ascii_case("inf") => {
            let next = bare(first_word(after));
            let is_name = number::parse(next).is_some_and(|next| next.value.is_finite())
                || heading::is_word(next, "norm error err")
                || heading::is_word(last_word(before), "l");
            !is_name && !is_key()
        }
        (Some(_), _) => !cell.starts_with("##"),
    }
}

pub(super) fn names_a_grid(name: &str) -> bool {
    match Meaning::of(name) {
        Meaning::Other | Meaning::Unknown => heading::is_level(name) || heading::is_time_step(name),
        meaning => meaning.is_size(),
    }
}

/// The heading in the text before a number: the `N` of `[info] solving with N =`.
pub(super) fn name(before: &str) -> &str {
    let is_frame = |c: char| c.is_whitespace() || "\"'{>*-=:≈[$,;&│".contains(c);
    let mut phrase = before.trim_end_matches(|c| is_frame(c) || c == '(');
    phrase = phrase.strip_suffix(" |").unwrap_or(phrase);
    let has_parts = phrase.contains([',', ';', '\t', ':', '|', ']']);
    for end in [",", ";", "\t", ":", " | ", "] "].into_iter().filter(|_| has_parts) {
        // The comma of `e(u, v)` parts nothing.
        let is_outside = |(_, rest): &(&str, &str)| {
            end != "," || rest.matches(')').count() <= rest.matches('(').count()
        };
        phrase = phrase.rsplit_once(end).filter(is_outside).map_or(phrase, |(_, rest)| rest);
    }
    phrase = phrase.trim_start_matches(|c| is_frame(c) || ")]".contains(c)).trim_end();
    phrase =
        if phrase.matches('|').count() % 2 == 1 { phrase.trim_matches(['|', ' ']) } else { phrase };
    phrase = if phrase.contains(')') { phrase } else { phrase.trim_start_matches('(') };
    let (start, last) = phrase.rsplit_once(' ').unwrap_or_default();
    let is_apart =
        || heading::is_word(last_word(start), "for with at on") || !heading::names_a_part(phrase);
    let is_size = !last.is_empty() && Meaning::of(last).is_size() && is_apart();
    if is_size { last } else { phrase }
}

/// The line's headings. A number with no words before it goes with the heading before.
pub(super) fn entries<'a>(line: Line<'a>) -> Vec<Entry<'a>> {
    let (all, mut entries) = (fields(line.text), Vec::<Entry>::new());
    let mut start = 0;
    for (index, &Field { before, cell, after }) in all.iter().enumerate() {
        let end = line.text.len() - after.len();
        let (is_marked, unit) = (mark(before).is_some(), bare(first_word(after)));
        let mut name = name(&line.text[start..end - cell.len()]);
        if !is_marked && !names_a_grid(name) {
            let is_whole = cell.parse::<u64>().is_ok();
            // The word after it is its unit, unless that heads the next number.
            let heads_next = all.get(index + 1).is_some_and(|next| self::name(next.before) == unit);
            let is_unit = |units| !heads_next && heading::is_word(unit, units);
            if is_whole && is_unit("cells elements vertices nodes points dofs unknowns") {
                name = unit;
            } else if Meaning::of(name) != Meaning::Error
                && is_unit("s ms sec seconds iterations iters its mb gb")
            {
                start = end;
                continue;
            } else if is_whole
                && (name.contains(char::is_alphabetic) || unit.starts_with(char::is_alphabetic))
                && all.get(index + 1).is_some_and(|next| mark(next.before).is_some())
            {
                // Part of a heading, as in `error of field 2:`.
                continue;
            }
        }
        // In `L2 error for N = 8 is 0.1`, the heading comes before the size.
        let lead = Some(all[0].before)
            .filter(|_| index == 1)
            .and_then(|text| text.rsplit_once(" for "))
            .map(|(lead, _)| self::name(lead));
        if let Some(lead) = lead.filter(|_| matches!(name, "" | "is") && !before.contains(',')) {
            name = lead;
        }
        start = if std::ptr::eq(name, unit) {
            end + after.find(unit).unwrap_or(0) + unit.len()
        } else {
            end
        };
        match entries.last_mut() {
            // `N=8 N=16 N=32` is a list too.
            Some(last)
                if !name.contains(char::is_alphabetic)
                    || (name == last_word(last.name) && names_a_grid(name)) =>
            {
                last.cells.push(cell);
                last.name = if names_a_grid(name) { name } else { last.name };
            }
            _ => {
                let name = if name.contains(char::is_alphabetic) { name } else { "" };
                entries.push(Entry { name, cells: vec![cell], line, is_marked });
            }
        }
    }
    entries
}
