//! One page that needs no network and no script: MathML, inline SVG and inline styles.

use jumpwise_mms::Model;
use serde_json::Value;

use super::SCHEMA;
use super::escape::xml;
use super::mathml;
use super::plot::{self, Figure, Picture};
use super::record::{Record, Status};
use super::solved::Solved;
use super::studies::{Report, errors, summary};
use super::table::Markup;
use crate::study::{BlindSpot, Diagnosis, NormOutcome, Source};

pub(crate) fn of_studies(reports: &[Report]) -> String {
    let overview = if reports.len() > 1 { summary(reports, Markup::Html) } else { String::new() };
    let title = if let [only] = reports { &only.record.name } else { "Convergence studies" };
    page(title, &(overview + reports.iter().map(study).collect::<String>().as_str()))
}

/// The verdict, its cause and its plot come first. What they rest on follows.
pub(crate) fn study(report: &Report) -> String {
    let record = &report.record;
    let status = record.verdict.name();
    let measured = record.grids().any(|row| row.error_max.is_some());
    // Errors that are all rounding have no slope and no shape.
    let converges = measured && record.verdict != Status::Exact;
    let mut pictures: Vec<Figure> = report.picture.iter().flat_map(Picture::figures).collect();
    pictures.truncate(if converges { 2 } else { 1 });
    pictures.extend(plot::phases(record).filter(|_| converges && phases_matter(record)));
    let parts = [
        verdict(status, status, &record.reason),
        record.diagnosis.iter().map(diagnosis).collect(),
        figures(plot::convergence(record).into_iter().filter(|_| converges)),
        titled("Each norm", list(record.norms.iter().filter(|_| record.norms.len() > 1).map(norm))),
        titled("Not tested", list(record.blind_spots.iter().map(blind_spot))),
        record.unchecked().iter().map(|text| Markup::Html.paragraph(text)).collect(),
        titled(
            "Grids",
            if record.rows.is_empty() { String::new() } else { report.tables(Markup::Html) },
        ),
        extra_grids(record),
        titled("Solution", figures(pictures)),
        problem(report.model.as_ref(), record.problem.as_ref()),
    ];
    section(&record.name, &parts.concat())
}

/// Not if there is no order, or if the error is known to come from elsewhere than an interface.
fn phases_matter(record: &Record) -> bool {
    let sources = record.diagnosis.as_ref().map_or(&[][..], |diagnosis| &diagnosis.sources);
    let at_interface = |source: &Source| source.place.starts_with("interface");
    record.order.is_some() && (sources.is_empty() || sources.iter().any(at_interface))
}

fn diagnosis(diagnosis: &Diagnosis) -> String {
    let bar = |Source { place, share, .. }: &Source| {
        let percent = 100.0 * share;
        format!(
            "<span>{}</span><meter low=\"0.01\" optimum=\"0\" value=\"{share:.2}\"></meter><span>{percent:.0}%</span>\n",
            xml(place)
        )
    };
    let bars: String = diagnosis.sources.iter().map(bar).collect();
    format!(
        "<div class=\"diagnosis\">{}<div class=\"shares\">\n{bars}</div></div>\n",
        Markup::Html.paragraph(&diagnosis.summary)
    )
}

fn norm(judged: &NormOutcome) -> [String; 2] {
    [format!("{}: {}.", judged.norm, judged.verdict), judged.reason.clone()]
}

fn blind_spot(spot: &BlindSpot) -> [String; 2] {
    [format!("{}:", spot.item), format!("{}. {}", spot.reason, spot.suggestion)]
}

/// Each item is a lead in bold, and the rest.
fn list(items: impl Iterator<Item = [String; 2]>) -> String {
    let item =
        |[lead, rest]: [String; 2]| format!("<li><b>{}</b> {}</li>\n", xml(&lead), xml(&rest));
    enclosed("<ul>\n", items.map(item).collect(), "</ul>\n")
}

fn extra_grids(record: &Record) -> String {
    let mut grids = record.probes.clone();
    grids.sort_by(|one, other| other.h.total_cmp(&one.h));
    let opening = format!("<details><summary>The {} extra grids</summary>\n", grids.len());
    enclosed(&opening, errors(record, &grids, Markup::Html).draw(Markup::Html), "</details>\n")
}

fn titled(heading: &str, body: String) -> String {
    enclosed(&Markup::Html.heading(heading), body, "")
}

/// Nothing, if the body is empty.
fn enclosed(opening: &str, body: String, closing: &str) -> String {
    if body.is_empty() { body } else { format!("{opening}{body}{closing}") }
}

pub(crate) fn of_solution(solved: &Solved) -> String {
    let statement = problem(Some(&solved.model), Some(&solved.problem));
    let results = Markup::Html.heading("Solution")
        + figures(solved.figures()).as_str()
        + solved.tables(Markup::Html).as_str();
    page(&solved.model.name, &section(&solved.model.name, &(statement + results.as_str())))
}

pub(crate) fn verdict(class: &str, label: &str, reason: &str) -> String {
    format!("<p class=\"verdict {class}\"><b>{label}</b>{}</p>\n", xml(reason))
}

pub(crate) fn page(title: &str, body: &str) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta name=\"jumpwise-schema\" content=\"{SCHEMA}\">\n<title>{} · Jumpwise</title>\n<style>\n{}</style>\n</head>\n\
         <body>\n<h1>Jumpwise report</h1>\n{body}<footer>Made by Jumpwise {}.</footer>\n</body>\n</html>\n",
        xml(title),
        include_str!("page.css"),
        env!("CARGO_PKG_VERSION"),
    )
}

pub(crate) fn section(name: &str, body: &str) -> String {
    format!("<section>\n<h2>{}</h2>\n{body}</section>\n", xml(name))
}

fn problem(model: Option<&Model>, recorded: Option<&Value>) -> String {
    let display = |line: &String| {
        // A line that starts with a word heads the formulas after it.
        let class = if line.starts_with("\\text") { "head" } else { "item" };
        format!("<div class=\"{class}\">{}</div>\n", mathml::line(line))
    };
    let typeset = model.map(|model| {
        let prose: String = model
            .description
            .iter()
            .chain(&model.reference)
            .chain(&model.warnings)
            .map(|text| Markup::Html.paragraph(text))
            .collect();
        let maths: String = model.latex_lines().iter().map(display).collect();
        format!("{}{prose}<div class=\"wide\">\n{maths}</div>\n", Markup::Html.heading("Problem"))
    });
    let case = recorded.and_then(|problem| problem["case"].as_str());
    let case = case.map(|case| {
        format!("<details><summary>Case file</summary><pre>{}</pre></details>\n", xml(case))
    });
    typeset.unwrap_or_default() + case.unwrap_or_default().as_str()
}

pub(super) fn figures(figures: impl IntoIterator<Item = Figure>) -> String {
    let figure = |figure: Figure| {
        format!(
            "<figure>{}<figcaption>{}</figcaption></figure>\n",
            figure.svg,
            xml(&figure.caption)
        )
    };
    let figures = figures.into_iter().map(figure).collect();
    enclosed("<div class=\"figures\">\n", figures, "</div>\n")
}
