//! Prints the studies of `mms` and `order`, and writes their files.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;

use super::options::{Format, out_files};
use super::{Failure, console};
use crate::report::columns::{self, Destination};
use crate::report::record::{Document, Record, Status};
use crate::report::studies::{Report, summary};
use crate::report::table::Markup;
use crate::report::{files, html, junit, plot};

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(super) struct OutputFlags {
    /// What to print
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Also write a file: .json, .csv, .parquet, .html, .svg, .xml (JUnit), .md or .tex; repeatable
    #[arg(long, value_name = "FILE")]
    out: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Json,
    Columns(Destination),
    Page,
    Plot,
    Junit,
    Prose(Markup),
}

const KINDS: [(&str, Kind); 8] = [
    ("json", Kind::Json),
    ("csv", Kind::Columns(Destination::CsvFile)),
    ("parquet", Kind::Columns(Destination::Parquet)),
    ("html", Kind::Page),
    ("svg", Kind::Plot),
    ("xml", Kind::Junit),
    ("md", Kind::Prose(Markup::Markdown)),
    ("tex", Kind::Prose(Markup::Latex)),
];

/// Collects reports. Those for people are printed as they come.
pub(super) struct Results {
    format: Format,
    files: Vec<(PathBuf, Kind)>,
    reports: Vec<Report>,
}

impl Results {
    pub fn new(flags: &OutputFlags, inputs: &[PathBuf]) -> Result<Self, Failure> {
        Ok(Self {
            format: flags.format,
            files: out_files(&flags.out, &KINDS, inputs)?,
            reports: Vec::new(),
        })
    }

    pub fn wants_pictures(&self) -> bool {
        self.files.iter().any(|&(_, kind)| kind == Kind::Page)
    }

    pub fn add(&mut self, report: Report) -> Result<(), Failure> {
        if let Some(markup) = self.format.markup() {
            let gap = if self.reports.is_empty() { "" } else { "\n" };
            let text = format!("{gap}{}", report.draw(markup));
            console::print_trimmed(&if markup == Markup::Text {
                console::highlight(text, report.record.verdict)
            } else {
                text
            })?;
        }
        self.reports.push(report);
        Ok(())
    }

    /// Gives the status that decides the exit code.
    pub fn finish(self) -> Result<Status, Failure> {
        match self.format.markup() {
            Some(markup) if self.reports.len() > 1 => {
                console::print_trimmed(&format!("\n{}", summary(&self.reports, markup)))?
            }
            Some(_) => {}
            None if self.format == Format::Json => {
                console::print_with(|out| self.write(Kind::Json, out))?
            }
            None => {
                console::print_with(|out| self.write(Kind::Columns(Destination::PrintedCsv), out))?
            }
        }
        let statuses = || self.reports.iter().map(|report| report.record.verdict);
        // A run with no result leaves the earlier files alone.
        if statuses().any(|status| status != Status::Error) {
            files::write_all(&self.files, |kind, out| self.write(kind, out))?;
        }
        Ok(statuses().max().unwrap_or(Status::Error))
    }

    fn write(&self, kind: Kind, out: &mut dyn Write) -> io::Result<()> {
        let records: Vec<&Record> = self.reports.iter().map(|report| &report.record).collect();
        let text = match kind {
            Kind::Columns(destination) => return columns::write(&records, destination, out),
            Kind::Json => serde_json::to_string_pretty(&Document::new(records))? + "\n",
            Kind::Page => html::of_studies(&self.reports),
            Kind::Junit => junit::document(&self.reports),
            Kind::Prose(markup) => self.reports.iter().map(|report| report.draw(markup)).collect(),
            Kind::Plot => {
                let about = |record: &&Record| serde_json::json!({ "name": record.name, "scheme": record.scheme, "problem": record.problem });
                let figures: Vec<_> =
                    records.iter().map(|record| plot::convergence(record)).collect();
                plot::file(&figures, &records.iter().map(about).collect())
            }
        };
        out.write_all(text.as_bytes())
    }
}
