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

/// Whether the `texts` of a problem count from 0 or from 1, if they show it. Only the first has an
/// index 0, and only the second reaches the `dimensions`. Where those are not stated, the indices 1
/// and 2 are a plane's sooner than those of a solid whose x is never named.
pub(crate) fn first_index<'a>(
    texts: impl IntoIterator<Item = &'a str>,
    dimensions: Option<usize>,
) -> Option<usize> {
    let (mut seen, mut is_matlab, mut has_z) = ([false; 4], false, false);
    for text in texts {
        let mut characters = Characters::new(text);
        while !characters.is_empty() {
            if !is_letter(characters.peek(0)) {
                characters.take();
                continue;
            }
            let name = Word::read(&mut characters).spelling;
            has_z |= name.eq_ignore_ascii_case("z");
            if (is_point(&name) || is_normal(&name))
                && let Some(index) = index(&mut characters)
            {
                seen[index.number] = true;
                is_matlab |= index.is_matlab;
            }
        }
    }
    let reaches = dimensions.map_or(seen[3] || (seen[1] && seen[2] && !has_z), |last| seen[last]);
    if seen[0] { Some(0) } else { (reaches || is_matlab).then_some(1) }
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
