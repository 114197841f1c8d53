//! Studies as JUnit XML, for CI servers.

use std::fmt::Write;

use super::SCHEMA;
use super::escape::{one_line, xml};
use super::record::Status;
use super::studies::Report;
use super::table::Markup;

/// An inconclusive study is a failure here: as skipped, it would leave the build green.
pub(crate) fn document(reports: &[Report]) -> String {
    let count = |wanted: &[Status]| {
        reports.iter().filter(|report| wanted.contains(&report.record.verdict)).count()
    };
    let (failures, errors) =
        (count(&[Status::Fail, Status::Inconclusive]), count(&[Status::Error]));
    let totals = format!(
        "name=\"jumpwise\" tests=\"{}\" failures=\"{failures}\" errors=\"{errors}\"",
        reports.len()
    );
    let mut out = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {totals}>\n<testsuite {totals}>\n"
    );
    let _ =
        writeln!(out, "<properties><property name=\"schema\" value=\"{SCHEMA}\"/></properties>");
    for report in reports {
        let record = &report.record;
        let class = format!("jumpwise.{}", record.scheme.as_deref().unwrap_or("table"));
        let _ = writeln!(
            out,
            "<testcase classname=\"{}\" name=\"{}\">",
            xml(&class),
            xml(&one_line(&record.name))
        );
        let element = match record.verdict {
            Status::Pass | Status::Exact => None,
            Status::Fail | Status::Inconclusive => Some("failure"),
            Status::Error => Some("error"),
        };
        if let Some(element) = element {
            let (kind, message) = (record.verdict.name(), xml(&one_line(&record.reason)));
            let _ = writeln!(
                out,
                "<{element} type=\"{kind}\" message=\"{message}\">{}</{element}>",
                xml(&record.reason)
            );
        }
        let _ = writeln!(
            out,
            "<system-out>{}</system-out>\n</testcase>",
            xml(&report.draw(Markup::Text))
        );
    }
    out + "</testsuite>\n</testsuites>\n"
}
