//! Keeps users' text as text, in each format that we write.

/// Without control characters, which a terminal would obey and XML forbids.
pub(crate) fn printable(text: &str) -> String {
    let allowed = |c: char| {
        matches!(c, '\n' | '\t') || !(c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'))
    };
    text.chars().filter(|&c| c != '\r').map(|c| if allowed(c) { c } else { '\u{fffd}' }).collect()
}

pub(super) fn one_line(text: &str) -> String {
    printable(text).split_whitespace().collect::<Vec<_>>().join(" ")
}

/// For XML and HTML, in content and in attributes.
pub(crate) fn xml(text: &str) -> String {
    quick_xml::escape::escape(printable(text)).into_owned()
}

pub(super) fn markdown(text: &str) -> String {
    let special = |c: char| "\\`*_[]<>|#&$~!".contains(c);
    one_line(text).chars().flat_map(|c| special(c).then_some('\\').into_iter().chain([c])).collect()
}

const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe leads it.
pub(super) fn spreadsheet(text: &str) -> String {
    let text = one_line(text);
    if text.starts_with(FORMULA_STARTS) { format!("'{text}") } else { text }
}

/// The text of a cell that [`spreadsheet`] wrote.
pub(super) fn from_spreadsheet(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| text.starts_with(FORMULA_STARTS)).unwrap_or(cell)
}
