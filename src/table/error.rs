//! Why a table cannot be read.

/// The fit's cost grows with the square of the rows.
pub(crate) const MOST_ROWS: usize = 2000;
/// Of a whole log.
pub(super) const MOST_LINES: usize = 1_000_000;
pub(super) const LONGEST_LINE: usize = 100_000;
pub(super) const MOST_CELLS: usize = 100_000;
pub(super) const MOST_COLUMNS: usize = 1000;
pub(super) const MOST_TABLES: usize = 200;
/// The columns that are judged, in all of a file's tables.
pub(super) const MOST_SERIES: usize = 1000;

/// Each message names the place and the fix. The caller adds the file's name.
#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum TableError {
    #[error("it is empty")]
    Empty,
    #[error("it is not text; save the table as CSV or plain text")]
    Binary,
    #[error(
        "it has no row of two or more numbers (line {line} reads `{text}`); \
         separate the numbers with commas, semicolons, tabs or spaces"
    )]
    NoRows { line: usize, text: String },
    #[error(
        "line {line}: `{text}` has {found} where the table has {expected}; give every row the same \
         columns, with `-` for an empty cell, or start the line with `#` to leave it out"
    )]
    Ragged { line: usize, text: String, found: Cells, expected: usize },
    #[error(
        "line {line}: the header has {found} but the rows have {expected}; name every column, and \
         if the numbers have decimal commas, separate them with semicolons"
    )]
    ShortHeader { line: usize, found: Cells, expected: usize },
    #[error("line {line}, column {column}: `{text}` {flaw}")]
    Cell { line: usize, column: String, text: String, flaw: Flaw },
    #[error(
        "line {line}, column {column}: the value is missing; \
         fill it in, or start the line with `#` to leave it out"
    )]
    MissingValue { line: usize, column: String },
    #[error(
        "lines {first} and {second} both have the grid size {text}; \
         keep one row for each grid, and print h with enough digits to tell them apart"
    )]
    RepeatedSize { first: usize, second: usize, text: String },
    #[error(
        "{flag} `{name}` does not name exactly one column; give a name or a number from {columns}"
    )]
    NoSuchColumn { flag: &'static str, name: String, columns: String },
    #[error("--table `{name}` names no table; give a title or a number from {tables}")]
    NoSuchTable { name: String, tables: String },
    #[error("table {number}: {error}. To read only some of the file's tables, give --table")]
    InTable { number: usize, error: Box<TableError> },
    #[error(
        "it is over the limit of {MOST_TABLES} tables, or of {MOST_SERIES} columns to judge in all"
    )]
    TooManyTables,
    #[error(
        "line {line} is a header with no rows below it, as if the run had stopped; \
         start the line with `#` to leave it out"
    )]
    Unfinished { line: usize },
    #[error(
        "it is over the limit of {MOST_LINES} lines, or of {LONGEST_LINE} bytes in one; keep only the table"
    )]
    TooLong,
    #[error(
        "line {line}: `...` stands for columns that were not printed; print them all, as pandas' \
         `to_string` does, or choose from those shown with {flag}"
    )]
    Elided { line: usize, flag: &'static str },
    #[error(
        "it is over the limit of {MOST_ROWS} grids, {MOST_COLUMNS} columns or {MOST_CELLS} cells; \
         is this a solution, rather than a table of grids?"
    )]
    TooLarge,
    #[error(
        "line {line} reads like a header, but does not fit the {width} columns below it; name each \
         column with one word, or choose them by number with --size-column and {flag}"
    )]
    UnmatchedHeader { line: usize, width: usize, flag: &'static str },
    #[error(
        "cannot tell which column holds the grid size; head it `N` or `h`, or give --size-column a \
         name or a number from {columns}. If there is none, and each row halves h, give --ratio 2; \
         if each doubles it, --ratio 1/2"
    )]
    WhichSize { columns: String },
    #[error(
        "column {column} numbers the grids, and does not say how much finer each is than the one \
         before; give --ratio 2 if each halves h, or --ratio 1/2 if each doubles it"
    )]
    Levels { column: String },
    #[error(
        "column {column} may count the cells or unknowns of the whole grid; give the grid's \
         dimension, such as --dimension {dimension}, or --dimension 1 if it counts along one axis"
    )]
    TotalCount { column: String, dimension: u8 },
    #[error(
        "--ratio {ratio} says that each row is that much finer than the one before, and column \
         {column} says otherwise; leave --ratio out"
    )]
    RatioDisagrees { ratio: f64, column: String },
    #[error("{0}")]
    RatesDisagree(Box<Disagreement>),
    #[error(
        "cannot tell which columns hold {content}; give {flag} a name or a number from {columns}"
    )]
    WhichColumns { content: &'static str, flag: &'static str, columns: String },
    #[error("column {column} cannot be both the grid size and an error; choose another for one")]
    SizeAsError { column: String },
    #[error("--line `{pattern}` {cause}")]
    Pattern { pattern: String, cause: &'static str },
    #[error("{error}. To read only the lines of this shape, give {flags}")]
    Offer { error: Box<TableError>, flags: String },
}

/// What is wrong with one cell.
#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum Flaw {
    #[error("is not a number; correct it, or start the line with `#` to leave it out")]
    NotANumber,
    #[error("is ambiguous, as its separator may mark thousands or decimals; write {0} or {1}")]
    Ambiguous(String, String),
    #[error("is not finite")]
    NotFinite,
    #[error("is not a grid size, which is positive and finite")]
    NotASize,
    #[error("is not a whole number of cells; if the column holds spacings, head it `h`")]
    NotACount,
    #[error("is not refined equally along every axis; give one N or h for each grid")]
    UnevenGrid,
    #[error("is on a grid that would be over 1e100 times finer than the coarsest")]
    TooFine,
    #[error(
        "is negative; give the error's absolute value or norm, \
         or use `jumpwise gci` for computed values"
    )]
    NegativeError,
    #[error("has been rounded to zero, as has its whole column; print errors with an exponent")]
    RoundedToZero,
}

/// A printed rate that the table's sizes and errors, as they were read, do not give.
#[derive(Debug, PartialEq)]
pub(crate) struct Disagreement {
    pub(super) line: usize,
    pub(super) printed: String,
    pub(super) errors: String,
    pub(super) order: f64,
    pub(super) reading: String,
    /// Those of a reading with which the rates agree.
    pub(super) flags: Option<String>,
}

impl std::fmt::Display for Disagreement {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { line, printed, errors, order, reading, flags } = self;
        write!(
            f,
            "line {line}: the table's own rate is {printed}, but column {errors} gives {order:.2} \
             if {reading}. "
        )?;
        match flags {
            Some(flags) => write!(f, "Its rates agree with {flags}")?,
            None => write!(
                f,
                "Check the row, or say what the sizes are with --size-column, --dimension or --ratio"
            )?,
        }
        write!(f, "; if the rates themselves are wrong, give --ignore-rates")
    }
}

/// A number of cells, which displays with its noun.
#[derive(Debug, PartialEq)]
pub(crate) struct Cells(pub(super) usize);

impl std::fmt::Display for Cells {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} cell{}", self.0, if self.0 == 1 { "" } else { "s" })
    }
}

/// The file's text, made short and safe for a terminal.
pub(super) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let mut characters = text.trim().chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut shown: String = characters.by_ref().take(LONGEST).collect();
    shown.extend(characters.next().map(|_| '…'));
    shown
}
