//! Results as JUnit XML, for CI servers.

use std::collections::HashSet;
use std::fmt::Write;

use super::SCHEMA;
use super::escape::{one_line, xml};
use super::record::Status;
use super::studies::Report;
use super::table::Markup;

pub(crate) struct Test {
    pub class: String,
    pub name: String,
    pub status: Status,
    pub reason: String,
    pub output: String,
}

pub(crate) fn of_studies(reports: &[Report]) -> String {
    let names = distinct(reports.iter().map(|report| report.record.name.as_str()));
    document(&reports.iter().zip(names).flat_map(tests).collect::<Vec<_>>())
}

/// A test for the whole study, and one for each of its parts if it has several.
fn tests((report, name): (&Report, String)) -> Vec<Test> {
    let record = &report.record;
    let test = |name: String, status: Status, reason: &str, output: String| Test {
        class: record.scheme.as_deref().unwrap_or("table").into(),
        name,
        status,
        reason: reason.into(),
        output,
    };
    let norms = record.norms.iter().filter(|_| record.norms.len() > 1);
    let norms = norms.map(|one| (one.norm.name(), one.verdict.into(), &one.reason));
    let in_time = record.in_time.iter().map(|time| ("time", time.verdict, &time.reason));
    let parts = norms.chain(in_time).map(|(part, status, reason)| {
        test(format!("{name} [{part}]"), status, reason, reason.clone())
    });
    let whole = test(name.clone(), record.verdict, &record.reason, report.draw(Markup::Text));
    [whole].into_iter().chain(parts).collect()
}

/// What stands in the file while a run is under way.
pub(crate) fn unfinished() -> String {
    document(&[Test {
        class: "run".into(),
        name: "jumpwise".into(),
        status: Status::Error,
        reason: "The run stopped before it had a result. Its standard error says why.".into(),
        output: String::new(),
    }])
}

pub(crate) fn document(tests: &[Test]) -> String {
    with_skipped(tests, &[])
}

/// `skipped` were not run, for their `reason`, and their status means nothing. An inconclusive
/// result is a failure here: as skipped, it would leave the build green.
pub(crate) fn with_skipped(tests: &[Test], skipped: &[Test]) -> String {
    let count =
        |wanted: &[Status]| tests.iter().filter(|test| wanted.contains(&test.status)).count();
    let (failures, errors) =
        (count(&[Status::Fail, Status::Inconclusive]), count(&[Status::Error]));
    let not_run = (!skipped.is_empty()).then(|| format!(" skipped=\"{}\"", skipped.len()));
    let totals = format!(
        "name=\"jumpwise\" tests=\"{}\" failures=\"{failures}\" errors=\"{errors}\"{}",
        tests.len() + skipped.len(),
        not_run.unwrap_or_default()
    );
    let mut out = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {totals}>\n<testsuite {totals}>\n"
    );
    let _ =
        writeln!(out, "<properties><property name=\"schema\" value=\"{SCHEMA}\"/></properties>");
    let all = || tests.iter().chain(skipped);
    for (index, (test, name)) in
        all().zip(distinct(all().map(|test| test.name.as_str()))).enumerate()
    {
        let (class, name) = (xml(&test.class), xml(&name));
        let _ = writeln!(out, "<testcase classname=\"jumpwise.{class}\" name=\"{name}\">");
        let element = match test.status {
            _ if index >= tests.len() => Some("skipped"),
            Status::Pass | Status::Exact => None,
            Status::Fail | Status::Inconclusive => Some("failure"),
            Status::Error => Some("error"),
        };
        if let Some(element) = element {
            let kind = (index < tests.len()).then(|| format!(" type=\"{}\"", test.status.name()));
            let (kind, message) = (kind.unwrap_or_default(), xml(&one_line(&test.reason)));
            let _ = writeln!(
                out,
                "<{element}{kind} message=\"{message}\">{}</{element}>",
                xml(&test.reason)
            );
        }
        let _ = writeln!(out, "<system-out>{}</system-out>\n</testcase>", xml(&test.output));
    }
    out + "</testsuite>\n</testsuites>\n"
}

/// GitLab keeps only the first test of a name, which could hide a failure.
fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> impl Iterator<Item = String> {
    let mut taken = HashSet::new();
    names.map(move |name| {
        let own = one_line(name);
        let (mut name, mut copy) = (own.clone(), 1);
        while !taken.insert(name.clone()) {
            copy += 1;
            name = format!("{own} ({copy})");
        }
        name
    })
}
