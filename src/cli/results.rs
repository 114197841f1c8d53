//! Prints the results of `mms`, `order` and `gci`, and writes their files.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;

use super::options::{Format, out_files};
use super::{Failure, console};
use crate::report::columns::{self, Destination};
use crate::report::record::{Document, Record, Status};
use crate::report::studies::{Report, beyond_a_pass, summary};
use crate::report::table::Markup;
use crate::report::{files, html, junit, plot, printable};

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
pub(super) enum Kind {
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

/// Where a command's results go.
pub(super) struct Outputs {
    format: Format,
    files: Vec<(PathBuf, Kind)>,
}

impl Outputs {
    /// From here on, an earlier JUnit file says that the run did not finish, so that a CI server
    /// cannot show old passes for a run that stopped or was killed.
    pub fn new(flags: &OutputFlags, inputs: &[PathBuf]) -> Result<Self, Failure> {
        let outputs = Self { format: flags.format, files: out_files(&flags.out, &KINDS, inputs)? };
        let mut earlier = outputs.junit_files();
        earlier.retain(|(path, _)| path.is_file());
        files::write_all(&earlier, |_, out| out.write_all(junit::unfinished().as_bytes()))?;
        Ok(outputs)
    }

    fn junit_files(&self) -> Vec<(PathBuf, Kind)> {
        self.files.iter().filter(|(_, kind)| *kind == Kind::Junit).cloned().collect()
    }

    pub fn wants_pictures(&self) -> bool {
        self.files.iter().any(|&(_, kind)| kind == Kind::Page)
    }

    /// `None` if a program reads what is printed.
    pub fn markup(&self) -> Option<Markup> {
        self.format.markup()
    }

    /// Prints the formats for programs, and writes the files. A run with no result leaves the
    /// earlier files alone, but for JUnit's.
    pub fn finish(
        &self,
        has_result: bool,
        write: impl Fn(Kind, &mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        match self.format {
            Format::Json => console::print_with(|out| write(Kind::Json, out))?,
            Format::Csv => {
                console::print_with(|out| write(Kind::Columns(Destination::PrintedCsv), out))?
            }
            _ => {}
        }
        Ok(files::write_all(
            &if has_result { self.files.clone() } else { self.junit_files() },
            write,
        )?)
    }
}

/// Says how a table was read, when standard output is for a program.
pub(super) fn tell_reading(name: &str, reading: &str) {
    console::tell(&printable(&format!("{name}: {reading}")));
}

/// Collects the reports of studies. Those for people are printed as they come.
pub(super) struct Results {
    outputs: Outputs,
    reports: Vec<Report>,
}

impl Results {
    pub fn new(flags: &OutputFlags, inputs: &[PathBuf]) -> Result<Self, Failure> {
        Ok(Self { outputs: Outputs::new(flags, inputs)?, reports: Vec::new() })
    }

    pub fn wants_pictures(&self) -> bool {
        self.outputs.wants_pictures()
    }

    pub fn add(&mut self, report: Report) -> Result<(), Failure> {
        if let Some(markup) = self.outputs.markup() {
            let gap = if self.reports.is_empty() { "" } else { "\n" };
            let text = format!("{gap}{}", report.draw(markup));
            console::print_trimmed(&if markup == Markup::Text {
                console::highlight(text, report.record.verdict)
            } else {
                text
            })?;
        } else if let Some(reading) = &report.record.reading {
            tell_reading(&report.record.name, reading);
        }
        self.reports.push(report);
        Ok(())
    }

    /// Gives the status that decides the exit code.
    pub fn finish(self) -> Result<Status, Failure> {
        if let Some(markup) = self.outputs.markup().filter(|_| self.reports.len() > 1) {
            console::print_trimmed(&format!("\n{}", summary(&self.reports, markup)))?;
        }
        if let (Some(Markup::Text), Some(pointer)) =
            (self.outputs.markup(), beyond_a_pass(&self.reports))
        {
            console::print_trimmed(&format!("\n{pointer}"))?;
        }
        let statuses = || self.reports.iter().map(|report| report.record.verdict);
        let has_result = statuses().any(|status| status != Status::Error);
        self.outputs.finish(has_result, |kind, out| self.write(kind, out))?;
        Ok(statuses().max().unwrap_or(Status::Error))
    }

    fn write(&self, kind: Kind, out: &mut dyn Write) -> io::Result<()> {
        let records: Vec<&Record> = self.reports.iter().map(|report| &report.record).collect();
        let text = match kind {
            Kind::Columns(destination) => return columns::write(&records, destination, out),
            Kind::Json => serde_json::to_string_pretty(&Document::new(records))? + "\n",
            Kind::Page => html::of_studies(&self.reports),
            Kind::Junit => junit::of_studies(&self.reports),
            Kind::Prose(markup) => self.reports.iter().map(|report| report.draw(markup)).collect(),
            Kind::Plot => {
                let about = |record: &&Record| serde_json::json!({ "name": record.name, "scheme": record.scheme, "problem": record.problem });
                let figures: Vec<_> =
                    records.iter().flat_map(|record| plot::convergence(record)).collect();
                plot::file(&figures, &records.iter().map(about).collect())
            }
        };
        out.write_all(text.as_bytes())
    }
}
