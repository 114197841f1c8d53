//! The file that `order` and `gci` read, and the flags that say how.

use std::io::Read;
use std::path::Path;

use clap::Args;

use crate::table::convergence::{Choices, Content};

const LARGEST_FILE: u64 = 100_000_000;

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub(super) struct TableFlags {
    /// Read only the lines of this shape, as in 'N: {n} error {L2}'. Each {name} is a column, and {} is any word; repeatable
    #[arg(long, value_name = "SHAPE", allow_hyphen_values = true)]
    line: Vec<String>,
    /// The column of N, h or levels, by heading or by number from 1 [default: detected]
    #[arg(long, value_name = "COLUMN")]
    size_column: Option<String>,
    /// The sizes count the cells or unknowns of a whole grid with D axes
    #[arg(long, value_name = "D", value_parser = clap::value_parser!(u8).range(1..=3))]
    dimension: Option<u8>,
    /// Each row, or each level, is R times finer than the one before
    #[arg(long, value_name = "R", value_parser = ratio)]
    ratio: Option<f64>,
    /// One of the file's tables, by title or by number from 1; repeatable [default: all]
    #[arg(long, value_name = "TABLE")]
    table: Vec<String>,
    /// Go on although the table's own rates disagree with its sizes and errors
    #[arg(long)]
    ignore_rates: bool,
}

impl TableFlags {
    pub fn choices(&self, content: Content, columns: &[String]) -> Choices {
        Choices {
            content,
            lines: self.line.clone(),
            tables: self.table.clone(),
            size: self.size_column.clone(),
            columns: columns.to_vec(),
            dimension: self.dimension,
            ratio: self.ratio,
            ignore_rates: self.ignore_rates,
        }
    }
}

/// What a result file holds, which is read whole.
pub(super) fn as_stored<One>(all: Vec<One>, choices: &Choices) -> Result<Vec<One>, String> {
    if *choices != (Choices { content: choices.content, ..Choices::default() }) {
        return Err("it is a result file, whose columns cannot be chosen".into());
    }
    if all.is_empty() { Err("it holds no study".into()) } else { Ok(all) }
}

pub(super) fn positive(text: &str) -> Result<f64, String> {
    let number = text.trim().parse().ok();
    number
        .filter(|n: &f64| n.is_finite() && *n > 0.0)
        .ok_or_else(|| "expected a positive number".into())
}

fn fraction(text: &str) -> Result<f64, String> {
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    Ok(positive(numerator)? / positive(denominator)?)
}

pub(super) fn share(text: &str) -> Result<f64, String> {
    Some(fraction(text)?)
        .filter(|&share| share < 1.0)
        .ok_or_else(|| "expected a number or a fraction between 0 and 1".into())
}

fn ratio(text: &str) -> Result<f64, String> {
    Some(fraction(text)?)
        .filter(|ratio| (1.001..=1000.0).contains(&ratio.max(ratio.recip())))
        .ok_or_else(|| "expected 1.001 to 1000, or its inverse if the finest grid is first".into())
}

/// The whole of a file, or of standard input for `-`.
pub(super) fn read(path: &Path) -> Result<Vec<u8>, String> {
    let unreadable = |error| format!("it cannot be read: {error}");
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(std::io::stdin())
    } else {
        Box::new(std::fs::File::open(path).map_err(unreadable)?)
    };
    let mut bytes = Vec::new();
    source.take(LARGEST_FILE + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > LARGEST_FILE {
        Err(format!("it is over the limit of {} MB", LARGEST_FILE / 1_000_000))
    } else {
        Ok(bytes)
    }
}
