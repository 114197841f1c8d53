//! A line → its cells.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    /// Bars, as in Markdown, or box-drawing lines.
    Bar,
    /// LaTeX's `&`.
    Ampersand,
    Semicolon,
    Tab,
    Comma,
    /// A tab, or two or more spaces, so that a heading may have several words.
    Gap,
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
            Self::Gap | Self::Space => c.is_whitespace(),
        }
    }

    /// Whether a run of separators counts as one, which leaves no way to write an empty cell.
    pub(super) fn merges(self) -> bool {
        matches!(self, Self::Gap | Self::Space)
    }

    /// Appends the line's cells, without their padding and quotes.
    pub(super) fn split<'a>(self, line: &'a str, cells: &mut Vec<&'a str>) {
        let mut rest = match self {
            Self::Bar => line.trim().trim_start_matches(BARS).trim_end_matches(BARS),
            Self::Ampersand => {
                let row = line.rsplit_once("\\\\").map_or(line, |(row, _)| row);
                row.trim_start().trim_start_matches("\\hline")
            }
            Self::Gap | Self::Space => line.trim(),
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
        match self {
            Self::Gap => {
                text.as_bytes().windows(2).position(|pair| pair == b"  " || pair[0] == b'\t')
            }
            _ => {
                // Passing over the bytes of a number is much quicker than decoding them.
                let is_numeric =
                    |byte: &u8| matches!(byte, b'0'..=b'9' | b'.' | b'-' | b'+' | b'e');
                let start = text.bytes().take_while(is_numeric).count();
                text[start..].find(|c| self.is(c)).map(|end| start + end)
            }
        }
    }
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
