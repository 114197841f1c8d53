//! Takes off what terminals, loggers and Python wrap around a table's text. Every line keeps its
//! number.

use crate::table::{number, split};

/// The text, with each line unwrapped.
pub(in crate::table) fn unwrapped(text: &str) -> String {
    let lines: Vec<String> =
        text.lines().map(|line| without_types(&without_colours(without_prefix(line)))).collect();
    // Beside one whole row, a damaged one loses its brackets too, or it would be passed over.
    let is_row = |inner: &str| {
        split::tokens(inner).count() > 1 && split::tokens(inner).all(number::is_numeric)
    };
    let is_array = lines.iter().filter_map(|line| bracketed(line)).any(is_row);
    let mut plain = String::with_capacity(text.len());
    for line in &lines {
        plain += &with_joined_sides(bracketed(line).filter(|_| is_array).unwrap_or(line));
        plain.push('\n');
    }
    plain
}

pub(in crate::table) fn without_colours(line: &str) -> String {
    let mut parts = line.split("\u{1b}[");
    let first = parts.next();
    let after_code = |part| str::split_once(part, |c: char| c.is_ascii_alphabetic());
    first
        .into_iter()
        .chain(parts.map(|part| after_code(part).map_or("", |(_, rest)| rest)))
        .collect()
}

/// NumPy prints `array([0.5])`, and a number in a list as `np.float64(0.5)`.
fn without_types(line: &str) -> String {
    let line = line.replace("np.array(", "(").replace("array(", "(");
    let mut parts = line.split("np.");
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let is_type =
            |(name, _): &(&str, &str)| matches!(*name, "float64" | "float32" | "int64" | "int32");
        match part.split_once('(').filter(is_type).and_then(|(_, rest)| rest.split_once(')')) {
            Some((number, rest)) => plain.extend([number, rest]),
            None => plain.extend(["np.", part]),
        }
    }
    plain
}

/// deal.II's log starts each line with `DEAL::`, or with a longer path such as `DEAL:cg::`.
fn without_prefix(line: &str) -> &str {
    line.split_once("::").filter(|_| line.starts_with("DEAL:")).map_or(line, |(_, rest)| rest)
}

/// What the brackets of an array's row or a tuple hold, as in `[8, 0.5],`, if it starts with a number.
fn bracketed(line: &str) -> Option<&str> {
    let row = line.trim().trim_end_matches(',');
    let inner = row.trim_start_matches(['[', '(']).trim_end_matches([']', ')']);
    let is_row = row.starts_with(['[', '('])
        && !inner.contains(['[', '(', ']', ')'])
        && split::tokens(inner).next().is_some_and(number::is_numeric);
    is_row.then_some(inner)
}

/// `32 x 32` is one cell.
fn with_joined_sides(line: &str) -> String {
    let is_whole = |word: Option<&str>| word.is_some_and(|word| word.parse::<u32>().is_ok());
    let mut plain = line.to_owned();
    for times in [" x ", " × "] {
        let parts: Vec<&str> = plain.split(times).collect();
        let joint = |pair: &[&str]| {
            let (before, after) =
                (pair[0].rsplit([' ', '\t']).next(), pair[1].split([' ', '\t', ':', ',']).next());
            if is_whole(before) && is_whole(after) { "x" } else { times }
        };
        let rest = parts.windows(2).flat_map(|pair| [joint(pair), pair[1]]);
        plain = [parts[0]].into_iter().chain(rest).collect();
    }
    plain
}
