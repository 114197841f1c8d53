//! A table's cells, read by column.

use super::error::{Flaw, TableError, excerpt};
use super::heading::{self, Meaning};
use super::number::{self, Number};
use super::split::Separator;

pub(super) struct Table<'a> {
    /// One for each column, or none if there is no header.
    names: Vec<String>,
    width: usize,
    /// Row after row.
    cells: Vec<&'a str>,
    /// Each row's line number.
    lines: Vec<usize>,
    /// The mark that may separate thousands in a cell such as 1,024.
    doubtful_marks: &'static [char],
}

impl<'a> Table<'a> {
    pub(super) fn new(
        names: Vec<String>,
        width: usize,
        cells: Vec<&'a str>,
        lines: Vec<usize>,
        separator: Separator,
    ) -> Self {
        let is_decimal_mark = |mark| {
            cells.iter().any(|cell| {
                cell.contains(mark)
                    && cell.matches([',', '.']).count() == 1
                    && !number::may_be_thousands(cell)
                    && number::parse(cell).is_some()
            })
        };
        let doubtful_marks: &[char] = match (is_decimal_mark('.'), is_decimal_mark(',')) {
            (true, true) => &['.', ','],
            (false, true) => &['.'],
            (false, false) if separator == Separator::Semicolon => &[],
            (_, false) => &[','],
        };
        Self { names, width, cells, lines, doubtful_marks }
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = Column<'_>> + Clone {
        (0..self.width).map(|index| Column { table: self, index })
    }

    /// The columns that hold anything.
    pub(super) fn filled_columns(&self) -> Vec<Column<'_>> {
        self.columns().filter(|column| !column.cells().all(number::is_blank)).collect()
    }

    /// The one column that a flag names, by its heading or its number.
    pub(super) fn select(&self, flag: &'static str, name: &str) -> Result<Column<'_>, TableError> {
        let tests: [&dyn Fn(&Column) -> bool; 3] = [
            &|column| column.heading() == name,
            &|column| name.parse() == Ok(column.index + 1),
            &|column| heading::are_alike(column.heading(), name),
        ];
        let mut matches = tests.iter().map(|test| self.columns().filter(test).collect::<Vec<_>>());
        match matches.find(|found| !found.is_empty()).as_deref() {
            Some(&[column]) => Ok(column),
            _ => {
                Err(TableError::NoSuchColumn { flag, name: excerpt(name), columns: self.listing() })
            }
        }
    }

    /// The columns, for a message.
    pub(super) fn listing(&self) -> String {
        const LONGEST: usize = 20;
        if self.names.is_empty() {
            return format!("1 to {}", self.width);
        }
        let shown = self.names.iter().zip(1..).take(LONGEST);
        let shown: Vec<_> =
            shown.map(|(name, place)| format!("{place} `{}`", excerpt(name))).collect();
        shown.join(", ") + if self.width > LONGEST { ", …" } else { "" }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Column<'a> {
    table: &'a Table<'a>,
    pub(super) index: usize,
}

impl<'a> Column<'a> {
    /// Empty if there is none.
    pub(super) fn heading(self) -> &'a str {
        self.table.names.get(self.index).map_or("", String::as_str)
    }

    pub(super) fn meaning(self) -> Meaning {
        match self.heading() {
            // Data frames and spreadsheets leave their row numbers unnamed.
            "" if self.index == 0 && !self.table.names.is_empty() => Meaning::Other,
            heading => Meaning::of(heading),
        }
    }

    /// The heading or the number, for a message.
    pub(super) fn label(self) -> String {
        match self.heading() {
            "" => (self.index + 1).to_string(),
            heading => format!("`{}`", excerpt(heading)),
        }
    }

    pub(super) fn cells(self) -> impl Iterator<Item = &'a str> {
        self.table.cells.iter().skip(self.index).step_by(self.table.width).copied()
    }

    pub(super) fn cell(self, row: usize) -> &'a str {
        self.table.cells[row * self.table.width + self.index]
    }

    pub(super) fn line(self, row: usize) -> usize {
        self.table.lines[row]
    }

    pub(super) fn numbers(self) -> impl Iterator<Item = Result<Number, TableError>> {
        (0..self.table.lines.len()).map(move |row| self.number(row))
    }

    pub(super) fn values(self) -> Result<Vec<f64>, TableError> {
        self.numbers().map(|number| Ok(number?.value)).collect()
    }

    pub(super) fn number(self, row: usize) -> Result<Number, TableError> {
        let cell = self.cell(row);
        match number::parse(cell) {
            Some(_)
                if number::may_be_thousands(cell) && cell.contains(self.table.doubtful_marks) =>
            {
                Err(self.ambiguous(row))
            }
            Some(number) => Ok(number),
            None if number::is_blank(cell) => {
                Err(TableError::MissingValue { line: self.line(row), column: self.label() })
            }
            None => Err(self.flawed(row, Flaw::NotANumber)),
        }
    }

    pub(super) fn ambiguous(self, row: usize) -> TableError {
        let cell = self.cell(row);
        // A fourth decimal cannot be taken for thousands.
        self.flawed(row, Flaw::Ambiguous(cell.replace([',', '.'], ""), format!("{cell}0")))
    }

    pub(super) fn flawed(self, row: usize, flaw: Flaw) -> TableError {
        let text = excerpt(self.cell(row));
        TableError::Cell { line: self.line(row), column: self.label(), text, flaw }
    }
}
