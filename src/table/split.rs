//! A line → its cells.

use super::number;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    /// Bars, as in Markdown, or box-drawing lines.
    Bar,
    /// LaTeX's `&`.
    Ampersand,
    Semicolon,
    Tab,
    Comma,
    Space,
}

const BARS: [char; 4] = ['|', '│', '┆', '┃'];

impl Separator {
    /// Those that rows may have. Of two that read a table equally well, the earlier is right.
    pub(super) const CANDIDATES: [Self; 6] =
        [Self::Bar, Self::Ampersand, Self::Semicolon, Self::Tab, Self::Comma, Self::Space];

    pub(super) fn named(character: char) -> Option<Self> {
        Self::CANDIDATES.into_iter().find(|separator| separator.is(character))
    }

    fn is(self, c: char) -> bool {
        match self {
            Self::Bar => BARS.contains(&c),
            Self::Ampersand => c == '&',
            Self::Semicolon => c == ';',
            Self::Tab => c == '\t',
            Self::Comma => c == ',',
            Self::Space => c.is_whitespace(),
        }
    }

    /// Whether a run of separators counts as one, which leaves no way to write an empty cell.
    pub(super) fn merges(self) -> bool {
        self == Self::Space
    }

    /// Appends the line's cells, without their padding and quotes.
    pub(super) fn split<'a>(self, line: &'a str, cells: &mut Vec<&'a str>) {
        let mut rest = match self {
            Self::Bar => line.trim().trim_start_matches(BARS).trim_end_matches(BARS),
            Self::Ampersand => {
                let row = line.rsplit_once("\\\\").map_or(line, |(row, _)| row);
                row.trim_start().trim_start_matches("\\hline")
            }
            Self::Space => line.trim(),
            _ => line,
        };
        loop {
            rest = rest
                .trim_start_matches(|c: char| c.is_whitespace() && (self.merges() || !self.is(c)));
            let quoted = quoted_length(rest);
            let end = self.find(&rest[quoted..]).map(|end| quoted + end);
            let cell = rest[..end.unwrap_or(rest.len())].trim_end();
            cells.push(if quoted == cell.len() && quoted > 0 {
                cell[1..quoted - 1].trim()
            } else {
                cell
            });
            let Some(end) = end else { return };
            let mut after = rest[end..].chars();
            after.next();
            rest = after.as_str();
        }
    }

    pub(super) fn cells(self, line: &str) -> Vec<&str> {
        let mut cells = Vec::new();
        self.split(line, &mut cells);
        cells
    }

    fn find(self, text: &str) -> Option<usize> {
        // Passing over the bytes of a number is much quicker than decoding them.
        let is_numeric = |byte: &u8| matches!(byte, b'0'..=b'9' | b'.' | b'-' | b'+' | b'e');
        let start = text.bytes().take_while(is_numeric).count();
        let end = start + text[start..].find(|c| self.is(c))?;
        let power = if self.merges() && end == start { power_length(&text[end..]) } else { 0 };
        Some(end + power).filter(|&end| end < text.len())
    }
}

/// The length of a power of ten that spaces part from its number, as in `2.39 (-3)` or
/// `2.39 × 10^-3`, or 0. Left as a cell of its own, it would be lost.
pub(super) fn power_length(text: &str) -> usize {
    let Some(rest) = text.strip_prefix(' ') else { return 0 };
    let power = match rest.strip_prefix(['x', '×', '·', '*']) {
        Some(factor) => factor.trim_start_matches(' '),
        None if rest.starts_with('(') => rest,
        None => return 0,
    };
    let word = power.split(char::is_whitespace).next().unwrap_or_default();
    let is_power = number::is_bracketed_exponent(word)
        || word.strip_prefix("10").is_some_and(|raised| raised.starts_with(['^', '⁻']));
    if is_power { text.len() - power.len() + word.len() } else { 0 }
}

/// A line's words and numbers, whichever separator it has.
pub(super) fn tokens(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c| Separator::CANDIDATES.iter().any(|separator| separator.is(c)))
        .map(|token| token.trim_matches(['"', '\'', '\\']))
        .filter(|token| !token.is_empty())
}

/// The length of the quotation that `text` starts with, or 0. A doubled quote does not end it.
fn quoted_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let Some(quote @ (b'"' | b'\'')) = bytes.first() else { return 0 };
    let mut index = 1;
    while index < bytes.len() {
        match (bytes[index] == *quote, bytes.get(index + 1) == Some(quote)) {
            (true, false) => return index + 1,
            (true, true) => index += 2,
            (false, _) => index += 1,
        }
    }
    0
}
