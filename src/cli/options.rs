//! Flags that several commands share.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueEnum};

use super::Failure;
use crate::report::files;
use crate::report::table::Markup;
use crate::solver::Scheme;
use crate::study::criteria::Criteria;

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub(super) enum Format {
    #[default]
    Table,
    Json,
    Csv,
    Markdown,
    Latex,
}

impl Format {
    /// `None` for the formats that programs read.
    pub fn markup(self) -> Option<Markup> {
        match self {
            Self::Table => Some(Markup::Text),
            Self::Markdown => Some(Markup::Markdown),
            Self::Latex => Some(Markup::Latex),
            Self::Json | Self::Csv => None,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub(super) enum SchemeName {
    /// The improved harmonic average method
    #[default]
    Improved,
    /// The harmonic mean of β, with no corrections at an interface
    Classical,
    /// The classical scheme, with the arithmetic mean of β in the cut cell
    Arithmetic,
    /// The improved scheme line by line, with no corrections for a curved interface
    Uncorrected,
}

impl SchemeName {
    pub fn name(self) -> &'static str {
        ["improved", "classical", "arithmetic", "uncorrected"][self as usize]
    }

    pub fn scheme(self) -> Scheme {
        [Scheme::Improved, Scheme::Classical, Scheme::Arithmetic, Scheme::Uncorrected]
            [self as usize]
    }

    /// The flag's scheme, or else the case's.
    pub fn choose(flag: Option<Self>, case: &jumpwise_mms::Case) -> Result<Self, Failure> {
        let stated = case
            .study()
            .scheme
            .as_deref()
            .map(|name| Self::from_str(name, true).map_err(Failure::new))
            .transpose()?;
        Ok(flag.or(stated).unwrap_or_default())
    }
}

#[derive(Args)]
#[command(next_help_heading = "Verdict")]
pub(super) struct CriteriaFlags {
    /// The order that passes [default: 2]
    #[arg(long, value_name = "ORDER", allow_negative_numbers = true)]
    pub expect_order: Option<f64>,
    /// How far from it the order's interval may reach [default: 0.2]
    #[arg(long, allow_negative_numbers = true)]
    pub tolerance: Option<f64>,
    /// An order above the band passes too
    #[arg(long)]
    pub at_least: bool,
}

impl CriteriaFlags {
    pub fn over(&self, otherwise: Criteria) -> Result<Criteria, Failure> {
        let criteria = Criteria {
            expected_order: self.expect_order.unwrap_or(otherwise.expected_order),
            tolerance: self.tolerance.unwrap_or(otherwise.tolerance),
            at_least: self.at_least || otherwise.at_least,
        };
        criteria.validate()?;
        Ok(criteria)
    }
}

pub(super) fn seconds(text: &str) -> Result<Duration, String> {
    // A longer time would overflow the clock, and means no limit anyway.
    const CENTURY: f64 = 3.2e9;
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds > 0.0);
    seconds
        .map(|seconds| Duration::from_secs_f64(seconds.min(CENTURY)))
        .ok_or_else(|| "expected a positive number of seconds".into())
}

/// The cells on each axis: one count, or several joined as in `40x20`.
pub(super) fn cells(text: &str) -> Result<Vec<usize>, String> {
    let count = |part: &str| match part.trim().parse() {
        Ok(count @ 1..) => Ok(count),
        Err(error)
            if *std::num::ParseIntError::kind(&error) == std::num::IntErrorKind::PosOverflow =>
        {
            Err(format!("{part} cells would not fit in any memory"))
        }
        _ => Err(format!("`{part}` is not a number of cells, such as 64")),
    };
    text.split(['x', 'X', '×', ',']).map(count).collect()
}

/// Each `--out` file with its kind, by extension. It fails before any work if one cannot be written.
pub(super) fn out_files<Kind: Copy>(
    paths: &[PathBuf],
    kinds: &[(&str, Kind)],
    inputs: &[PathBuf],
) -> Result<Vec<(PathBuf, Kind)>, Failure> {
    let with_kind = |path: &PathBuf| {
        let extension = path.extension().unwrap_or_default();
        let Some(&(_, kind)) =
            kinds.iter().find(|(known, _)| extension.eq_ignore_ascii_case(known))
        else {
            let known: Vec<String> = kinds.iter().map(|(known, _)| format!(".{known}")).collect();
            let message = format!(
                "the extension of {} names no format that this command writes",
                path.display()
            );
            return Err(Failure::new(message).with_help(format!("use one of {}", known.join(", "))));
        };
        if inputs.iter().any(|input| same_file(input, path)) {
            return Err(Failure::new(format!("--out {} would replace the input", path.display())));
        }
        files::check_writable(path)?;
        Ok((path.clone(), kind))
    };
    paths.iter().map(with_kind).collect()
}

fn same_file(one: &Path, other: &Path) -> bool {
    matches!((one.canonicalize(), other.canonicalize()), (Ok(one), Ok(other)) if one == other)
}
