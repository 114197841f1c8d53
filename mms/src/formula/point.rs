//! Coordinates as elements of a point: `x[0]`, `p(1)`, `x[:, 2]`.

use super::characters::Characters;
use super::names::{Word, is_letter};

/// What programs call a point, in any letter case.
const POINTS: &str = "x p pt pts point points pos position loc location xx xy xyz coord coords \
                      coordinates";

pub(super) fn is_point(name: &str) -> bool {
    POINTS.split(' ').any(|point| point.eq_ignore_ascii_case(name))
}

/// Whether programs call the unit normal so.
pub(super) fn is_normal(name: &str) -> bool {
    matches!(name, "n" | "N" | "normal")
}

/// Whether the `texts` of a problem with this many `dimensions` count from 0 or from 1, if they
/// show it. Only the first has an index 0, and only the second reaches the dimension.
pub(crate) fn first_index<'a>(
    texts: impl IntoIterator<Item = &'a str>,
    dimensions: usize,
) -> Option<usize> {
    let mut first = None;
    for text in texts {
        let mut characters = Characters::new(text);
        while !characters.is_empty() {
            if !is_letter(characters.peek(0)) {
                characters.take();
                continue;
            }
            let name = Word::read(&mut characters).spelling;
            match (is_point(&name) || is_normal(&name)).then(|| index(&mut characters)).flatten() {
                Some(Index { number: 0, .. }) => return Some(0),
                Some(index) if index.is_matlab || index.number == dimensions => first = Some(1),
                _ => {}
            }
        }
    }
    first
}

pub(super) struct Index {
    pub number: usize,
    /// Whether it is a slice in round brackets, as in `p(:, 1)`. Fortran's look the same.
    is_matlab: bool,
}

/// Reads `[1]` or `(1)`, or a slice such as `[1, :]`, `(:, 1)` or `[..., 1]`.
pub(super) fn index(characters: &mut Characters) -> Option<Index> {
    let start = characters.position;
    let mut read = || {
        let closer = match characters.take() {
            '[' => "]",
            '(' => ")",
            _ => return None,
        };
        let all = |characters: &mut Characters| {
            characters.eat_past_spaces(":") || characters.eat_past_spaces("...")
        };
        let mut is_slice = false;
        while all(characters) {
            is_slice = characters.eat_past_spaces(",").then_some(true)?;
        }
        let number = ["0", "1", "2", "3"].iter().position(|d| characters.eat_past_spaces(d))?;
        while characters.eat_past_spaces(",") {
            is_slice = all(characters).then_some(true)?;
        }
        let is_matlab = is_slice && closer == ")";
        characters.eat_past_spaces(closer).then_some(Index { number, is_matlab })
    };
    let index = read();
    if index.is_none() {
        characters.position = start;
    }
    index
}
