//! A table's cells, read by column.

use super::error::{Flaw, TableError, excerpt};
use super::heading::{self, Meaning};
use super::number::{self, Number};
use super::split::Separator;

#[derive(Clone)]
pub(super) struct Table<'a> {
    /// One for each column, or none if there is no header.
    names: Vec<String>,
    width: usize,
    /// Row after row.
    cells: Vec<&'a str>,
    /// The line of each row, or of each cell where a row is spread over several.
    lines: Vec<usize>,
    /// The mark that may separate thousands in a cell such as 1,024.
    doubtful_marks: &'static [char],
    /// A line above the rows that reads like a header, but does not fit the columns.
    pub(super) unmatched_header: Option<usize>,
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
            (false, false) if separator == Separator::Semicolon => {
                if cells.iter().any(|cell| cell.contains(',') && number::parse(cell).is_some()) {
                    &['.']
                } else {
                    &[]
                }
            }
            (_, false) => &[','],
        };
        Self { names, width, cells, lines, doubtful_marks, unmatched_header: None }
    }

    /// From each cell with its line, row after row. A column with no heading has an empty name.
    pub(super) fn scattered(mut names: Vec<String>, cells: Vec<(&'a str, usize)>) -> Self {
        let (width, (cells, lines)) = (names.len(), cells.into_iter().unzip());
        if names.iter().all(String::is_empty) {
            names.clear();
        }
        Self::new(names, width, cells, lines, Separator::Space)
    }

    pub(super) fn height(&self) -> usize {
        self.cells.len() / self.width
    }

    pub(super) fn width(&self) -> usize {
        self.width
    }

    pub(super) fn names(&self) -> &[String] {
        &self.names
    }

    /// Gives a table with no header that of an earlier one, if it is as wide.
    pub(super) fn inherit_names(&mut self, earlier: &Self) {
        if self.names.is_empty() && self.width == earlier.width {
            self.names.clone_from(&earlier.names);
        }
    }

    /// The first and the last line that hold a cell.
    pub(super) fn span(&self) -> [usize; 2] {
        [self.lines.iter().min(), self.lines.iter().max()].map(|line| line.copied().unwrap_or(1))
    }

    /// The table with only these rows.
    pub(super) fn with_rows(&self, rows: &[usize]) -> Self {
        let cells = || rows.iter().flat_map(|row| row * self.width..(row + 1) * self.width);
        Self {
            names: self.names.clone(),
            cells: cells().map(|cell| self.cells[cell]).collect(),
            lines: cells().map(|cell| self.line(cell)).collect(),
            ..*self
        }
    }

    /// Adds the rows of a table with the same columns. Both must have a row on each line.
    pub(super) fn append(&mut self, more: Self) {
        self.lines.extend(more.lines);
        self.cells.extend(more.cells);
        if self.doubtful_marks != more.doubtful_marks {
            self.doubtful_marks = &[','];
        }
    }

    fn line(&self, cell: usize) -> usize {
        self.lines[if self.lines.len() == self.cells.len() { cell } else { cell / self.width }]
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
        self.table.line(row * self.table.width + self.index)
    }

    pub(super) fn numbers(self) -> impl Iterator<Item = Result<Number, TableError>> {
        (0..self.table.height()).map(move |row| self.number(row))
    }

    pub(super) fn values(self) -> Result<Vec<f64>, TableError> {
        self.numbers().map(|number| Ok(number?.value)).collect()
    }

    /// The values, with NaN for a cell that is no number.
    pub(super) fn loose_values(self) -> Vec<f64> {
        self.cells().map(|cell| number::parse(cell).map_or(f64::NAN, |n| n.value)).collect()
    }

    /// How far printing may have moved each value. Formats such as `%g` drop trailing zeros, so
    /// each cell is credited with the column's most digits, down to the column's last place.
    pub(super) fn roundings(self) -> Vec<f64> {
        let printed: Vec<_> = self.cells().map(number::parse).collect();
        let sized = || printed.iter().flatten().filter(|number| number.value.is_normal());
        let last_place =
            |value: f64, digits: u32| value.abs().log10().floor() + 1.0 - f64::from(digits);
        let most_digits = sized().map(|number| number.digits).max().unwrap_or(0);
        let finest = sized().map(|n| last_place(n.value, n.digits)).fold(0.0, f64::min);
        let rounding = |number: &Option<Number>| {
            let place = number.map_or(finest, |number| last_place(number.value, most_digits));
            0.501 * 10f64.powf(place.max(finest))
        };
        printed.iter().map(rounding).collect()
    }

    pub(super) fn has_numbers(self) -> bool {
        self.cells().any(number::is_numeric)
    }

    /// Whether there are several rows, and all say the same.
    pub(super) fn is_constant(self) -> bool {
        self.table.height() > 1 && self.cells().all(|cell| cell == self.cell(0))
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
