//! Rows of text, with or without a header.

use std::borrow::Cow;

use super::columns::{self, Numbers, Samples, Wanted};
use super::error::OutputError;
use super::source::Source;
use crate::table::error::Flaw;
use crate::table::layout;

/// What the table takes for each of its cells, with its share of the line and of the columns.
const BYTES_FOR_A_CELL: usize = 64;

/// As UTF-8, with Fortran's fields apart. A large file is rarely copied.
pub(super) fn decode(bytes: Vec<u8>, source: &dyn Source) -> Result<String, OutputError> {
    let is_plain = |byte: &u8| matches!(byte, b' '..=b'~' | b'\n' | b'\t');
    let text = match bytes.iter().all(is_plain) {
        true => String::from_utf8(bytes).unwrap_or_default(),
        false => {
            source.require(3 * bytes.len())?;
            jumpwise_mms::decode_text(&bytes)
        }
    };
    if text.contains('\0') {
        return Err(OutputError::Unsupported("binary; write text, .npy or .vtu"));
    }
    source.require(2 * text.len())?;
    Ok(match part_fields(&text) {
        Cow::Owned(parted) => parted,
        Cow::Borrowed(_) => text,
    })
}

pub(super) fn read(
    text: &str,
    source: &dyn Source,
    wanted: Wanted,
) -> Result<Samples, OutputError> {
    let is_gap = |byte: u8| byte <= b' ' || b",;|".contains(&byte);
    let ends = text.as_bytes().windows(2).filter(|pair| is_gap(pair[1]) && pair[0] != b' ');
    source.require(BYTES_FOR_A_CELL * ends.count())?;
    let table = layout::read(text)?;
    let filled = table.filled_columns();
    let names: Vec<String> = filled.iter().map(|column| column.heading().into()).collect();
    let read_column = |index: usize| {
        let (column, mut numbers) = (filled[index], Numbers::default());
        for (row, number) in column.numbers().enumerate() {
            let number = number?;
            if !number.value.is_finite() {
                return Err(OutputError::NotFinite(
                    column.flawed(row, Flaw::NotFinite).to_string(),
                ));
            }
            numbers.push(number.value, number.digits);
        }
        Ok(numbers)
    };
    columns::gather(&names, read_column, wanted)
}

/// Parts Fortran's fields where a minus sign has taken the space, as in ` 1.000E-01-2.345E-01`.
fn part_fields(text: &str) -> Cow<'_, str> {
    let is_join = |&at: &usize| {
        let (before, after) = text.as_bytes().split_at(at);
        matches!(before, [.., b'E' | b'e' | b'D' | b'd', b'+' | b'-', b'0'..=b'9', b'0'..=b'9'])
            && matches!(after, [_, b'.', ..] | [_, b'0'..=b'9', b'.', ..])
    };
    let (mut parted, mut done) = (String::new(), 0);
    for at in text.match_indices('-').map(|(at, _)| at).filter(is_join) {
        parted.extend([&text[done..at], " "]);
        done = at;
    }
    if done == 0 { text.into() } else { (parted + &text[done..]).into() }
}
