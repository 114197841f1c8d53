//! The result for programs and browsers: JSON, a frame, JUnit and a page.

use std::io::{self, Write};

use polars::prelude::*;
use serde_json::{Value, json};

use super::ledger::{Ledger, Line, Skip, Trial};
use super::wording::account;
use crate::cli::results::Kind;
use crate::report::columns::write_frame;
use crate::report::record::Status;
use crate::report::table::Markup;
use crate::report::{SCHEMA, html, junit, plot};
use crate::study::Order;

impl Ledger {
    pub fn write(&self, kind: Kind, out: &mut dyn Write) -> io::Result<()> {
        let text = match kind {
            Kind::Columns(destination) => return write_frame(self.frame(), destination, None, out),
            Kind::Json => format!("{:#}\n", self.json()),
            Kind::Junit => self.junit(),
            Kind::Page => self.page(),
            Kind::Prose(markup) => self.draw(markup),
            Kind::Plot => {
                let trials = self.lines.iter().filter_map(Line::telling);
                let converging = trials.filter(|trial| trial.status() != Status::Exact);
                let figures = converging.flat_map(|trial| plot::convergence(&trial.report.record));
                plot::file(&figures.collect::<Vec<_>>(), &self.json())
            }
        };
        out.write_all(text.as_bytes())
    }

    fn json(&self) -> Value {
        let problem = |trial: &Trial| {
            let record = &trial.report.record;
            let grids: Vec<_> = record.grids().map(|row| row.n).collect();
            json!({ "case": record.name, "verdict": record.verdict, "order": record.order, "grids": grids })
        };
        let skip = |Skip { place, reason }: &Skip| json!({ "place": place, "reason": reason });
        let check = |line: &Line| {
            let trial = line.telling();
            let record = trial.map(|trial| &trial.report.record);
            json!({
                "feature": line.name,
                "verdict": line.verdict(),
                "order": record.and_then(|record| record.order),
                "case": record.map(|record| &record.name),
                "largest_n": line.largest_n(),
                "place": trial.map(Trial::place),
                "reason": record.map(|record| &record.reason),
                "follows_from": trial.and_then(|trial| trial.follows_from.as_ref()),
                "command": trial.map(|trial| &trial.command),
                "problems": line.trials.iter().map(problem).collect::<Value>(),
                "skipped": line.skips.iter().map(skip).collect::<Value>(),
            })
        };
        json!({
            "schema": SCHEMA,
            "version": env!("CARGO_PKG_VERSION"),
            "verdict": self.status(),
            "reason": self.reason(),
            "blame": self.blame(),
            "checks": self.lines.iter().map(check).collect::<Value>(),
        })
    }

    fn frame(&self) -> PolarsResult<DataFrame> {
        let trials = || self.lines.iter().map(Line::telling);
        let order = |part: fn(Order) -> f64| -> Vec<_> {
            trials().map(|trial| trial?.report.record.order.map(part)).collect()
        };
        let text = |part: fn(&Trial) -> Option<&str>| -> Vec<_> {
            trials().map(|trial| part(trial?)).collect()
        };
        df!(
            "feature" => self.lines.iter().map(|line| line.name.as_str()).collect::<Vec<_>>(),
            "verdict" => self.lines.iter().map(Line::verdict).collect::<Vec<_>>(),
            "estimate" => order(|order| order.estimate),
            "low" => order(|order| order.low),
            "high" => order(|order| order.high),
            "case" => text(|trial| Some(&trial.report.record.name)),
            "largest_n" => self.lines.iter().map(Line::largest_n).collect::<Vec<_>>(),
            "follows_from" => text(|trial| trial.follows_from.as_deref()),
            "schema" => vec![SCHEMA; self.lines.len()],
        )
    }

    /// A run that skipped everything has a test of its own, or the build would stay green.
    fn junit(&self) -> String {
        let test = |name: &str, status: Status, reason: String, output: String| junit::Test {
            class: "check".into(),
            name: name.into(),
            status,
            reason,
            output,
        };
        let (mut tests, mut skipped) = (Vec::new(), Vec::new());
        for line in &self.lines {
            if let Some(trial) = line.telling() {
                let (reason, output) = (account(line, trial), trial.report.draw(Markup::Text));
                tests.push(test(&line.name, trial.status(), reason.join("\n"), output));
            } else if let Some(skip) = line.skips.first() {
                skipped.push(test(&line.name, Status::Pass, skip.reason.clone(), String::new()));
            }
        }
        if tests.is_empty() {
            tests.push(test("check", self.status(), self.reason(), String::new()));
        }
        junit::with_skipped(&tests, &skipped)
    }

    /// The table and the faults, and then the whole study of each fault.
    fn page(&self) -> String {
        let (status, faults) = (self.status().name(), self.own_faults());
        let accounts = faults.iter().flat_map(|(line, trial)| account(line, trial));
        let prose = accounts.chain(self.untested()).map(|text| Markup::Html.paragraph(&text));
        let overview =
            [html::verdict(status, status, &self.reason()), self.table().draw(Markup::Html)];
        let overview: String = overview.into_iter().chain(prose).collect();
        let studies = faults.iter().map(|(_, trial)| html::study(&trial.report));
        html::page(
            "Check",
            &[html::section("Check", &overview)].into_iter().chain(studies).collect::<String>(),
        )
    }
}
