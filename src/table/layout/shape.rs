//! What a table's rows look like, and which lines are rows.

use std::collections::BTreeMap;

use crate::table::heading::Meaning;
use crate::table::lines::Line;
use crate::table::number::{self, is_numeric};
use crate::table::split::Separator;

/// How many lines, at each end and in the middle, decide the layout.
const SAMPLE: usize = 64;

fn sample<'a>(lines: &[Line<'a>]) -> Vec<Line<'a>> {
    let stride = lines.len().div_ceil(SAMPLE);
    let is_taken = |index: usize| {
        index < SAMPLE || index + SAMPLE >= lines.len() || index.is_multiple_of(stride)
    };
    (0..lines.len()).filter(|&index| is_taken(index)).map(|index| lines[index]).collect()
}

pub(super) fn count_numbers(cells: &[&str]) -> usize {
    cells.iter().filter(|cell| is_numeric(cell)).count()
}

/// The number of cells, up to the last that is not empty.
pub(super) fn filled(cells: &[&str]) -> usize {
    cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
}

/// What a typical row looks like.
pub(super) struct Shape {
    pub(super) separator: Separator,
    /// For each column, whether it holds numbers.
    numeric: Vec<bool>,
    /// What counts as a number.
    is_value: fn(&str) -> bool,
}

impl Shape {
    /// Takes the separator that yields the most numbers, then the commonest kind of row.
    pub(super) fn find(
        lines: &[Line],
        declared: Option<Separator>,
        is_value: fn(&str) -> bool,
    ) -> Option<Self> {
        let count_numbers = |cells: &[&str]| cells.iter().filter(|cell| is_value(cell)).count();
        let sample = &sample(lines);
        let rows = |separator: Separator| {
            let split = sample.iter().map(move |line| separator.cells(line.text));
            split.filter(|cells| count_numbers(cells) >= 2)
        };
        let score = |separator| rows(separator).map(|cells| count_numbers(&cells)).sum::<usize>();
        // Only a whole number of thousands has a space in it, so spaces that split more than
        // another separator does are splitting those, or a title.
        let explicit = Separator::CANDIDATES.into_iter().filter(|s| !s.merges()).rev();
        let best = explicit.max_by_key(|&separator| score(separator))?;
        let is_enough = if best == Separator::Comma {
            score(best) >= score(Separator::Space)
        } else {
            rows(best).count() >= rows(Separator::Space).count()
        };
        let detected = if is_enough { best } else { Separator::Space };
        let mut separator = declared.filter(|&declared| score(declared) > 0).unwrap_or(detected);

        // Tabs that line columns up come in runs of varying length.
        let is_even = |separator| {
            let mut widths = rows(separator).map(|cells| filled(&cells));
            widths.next().is_some_and(|first| widths.all(|width| width == first))
        };
        if separator == Separator::Tab && !is_even(separator) && is_even(Separator::Space) {
            separator = Separator::Space;
        }

        let mut kinds = BTreeMap::new();
        for cells in rows(separator) {
            let numeric: Vec<bool> = cells[..filled(&cells)].iter().map(|c| is_value(c)).collect();
            *kinds.entry(numeric).or_insert(0) += count_numbers(&cells);
        }
        let (numeric, _) = kinds.into_iter().max_by_key(|(_, weight)| *weight)?;
        Some(Self { separator, numeric, is_value })
    }

    pub(super) fn width(&self) -> usize {
        self.numeric.len()
    }

    pub(super) fn cells<'a>(&self, line: &Line<'a>) -> Vec<&'a str> {
        self.separator.cells(line.text)
    }

    fn in_numeric_columns<'a>(&self, cells: &[&'a str]) -> Vec<&'a str> {
        cells.iter().zip(&self.numeric).filter(|(_, numeric)| **numeric).map(|(c, _)| *c).collect()
    }

    fn count(&self, cells: &[&str]) -> usize {
        cells.iter().filter(|cell| (self.is_value)(cell)).count()
    }

    pub(super) fn has_number(&self, line: &Line) -> bool {
        self.cells(line).into_iter().any(self.is_value)
    }

    /// Whether a line is certainly a row.
    pub(super) fn fits(&self, line: &Line) -> bool {
        let cells = self.in_numeric_columns(&self.cells(line));
        self.count(&cells) >= 2 && cells.iter().all(|c| (self.is_value)(c) || number::is_blank(c))
    }

    /// Whether a line may be a row, if a damaged one.
    pub(super) fn resembles(&self, line: &Line) -> bool {
        let all = self.cells(line);
        let cells = self.in_numeric_columns(&all);
        let starts_with_number = |separator: Separator| {
            let cells = separator.cells(line.text);
            (self.is_value)(cells[0])
                && self.count(&cells) >= 2
                && 2 * self.count(&cells) > cells.len()
        };
        if cells.first().is_some_and(|cell| (self.is_value)(cell)) {
            return self.numeric[0] || self.fits(line) || !is_summary(&all);
        }
        let is_header = all.iter().any(|cell| {
            matches!(Meaning::of(cell), Meaning::Count | Meaning::Spacing | Meaning::Coordinate(_))
        });
        let has_bad_cell =
            filled(&all) <= self.width() && 2 * self.count(&cells) >= cells.len().max(1);
        let has_stray_word = filled(&all) == self.width() + 1
            && self.count(&all) >= self.numeric.iter().filter(|numeric| **numeric).count();
        ((has_bad_cell || has_stray_word) && !is_summary(&all) && !is_header)
            || Separator::CANDIDATES.into_iter().any(starts_with_number)
    }
}

/// Whether a line below the rows is an average, a total or the like.
pub(super) fn is_summary(cells: &[&str]) -> bool {
    const STARTS: &str = "av mean median total sum fit slope order rate overall least expected \
                          theor elapsed time cpu wall done finished mittel moyenne";
    cells.iter().find(|cell| !cell.is_empty()).is_some_and(|cell| {
        let word = cell.trim_start_matches(|c: char| !c.is_alphanumeric()).to_lowercase();
        STARTS.split(' ').any(|start| word.starts_with(start))
    })
}
