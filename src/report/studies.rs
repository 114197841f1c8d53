//! A study for people to read: the problem, the table and the verdict.

use jumpwise_mms::Model;

use super::plot::Picture;
use super::record::{Record, Status};
use super::table::{Markup, Table, fixed, general, scientific};
use crate::study::diagnose::untested;
use crate::study::explain::Explanation;
use crate::study::findings::Situation;
use crate::study::{Norm, NormOutcome, Row};

/// A study's record, with what only this run knows.
pub(crate) struct Report {
    pub record: Record,
    pub model: Option<Model>,
    /// The computed u on one grid, if a page will show it.
    pub picture: Option<Picture>,
}

impl From<Record> for Report {
    fn from(record: Record) -> Self {
        Self { record, model: None, picture: None }
    }
}

impl Report {
    /// The whole study, as text, Markdown or LaTeX.
    pub fn draw(&self, markup: Markup) -> String {
        let record = &self.record;
        let verdict = format!("{}: {}", record.verdict.name(), record.reason);
        let diagnosis = record.diagnosis.as_ref().map(ToString::to_string);
        // The verdict and its cause come last, where the eye lands.
        let closing = untested(&record.blind_spots).into_iter().chain(record.unchecked());
        let closing = closing.chain([verdict]).chain(diagnosis);
        statement(&record.name, self.model.as_ref(), markup)
            + self.tables(markup).as_str()
            + closing.map(|text| markup.paragraph(&text)).collect::<String>().as_str()
    }

    pub(super) fn tables(&self, markup: Markup) -> String {
        let record = &self.record;
        let method = match (&record.solver, &record.scheme) {
            (Some(command), _) => Some(format!("Solver: {command}")),
            _ if record.findings.existing => None,
            (None, Some(scheme)) => Some(format!("Scheme: {scheme}")),
            (None, None) => record.reading.clone(),
        };
        let alone = record.findings.fixed_grid.map(|n| {
            format!("On N = {n}, each row is the change when its steps are doubled. The error in space is not tested.")
        });
        let in_time = record.in_time.as_ref().map(|time| {
            let order =
                time.order.map_or_else(|| time.verdict.name().into(), |order| order.to_string());
            let own =
                record.findings.order_in_time.map(|order| format!(", where {order} is expected"));
            format!(
                "Order in time alone, on N = {}: {order}{}",
                time.findings.fixed_grid.unwrap_or(0),
                own.unwrap_or_default()
            )
        });
        let takes_steps = record.rows.iter().any(|row| row.steps.is_some());
        let unchecked = takes_steps && alone.is_none() && record.verdict == Status::Pass;
        let in_time = in_time.or_else(|| {
            let note =
                "Order in time alone: not measured. That needs {steps} or {dt} in the command.";
            (unchecked && record.solver.is_some()).then(|| note.into())
        });
        let joined = record.findings.extrapolated.then(|| {
            "Each row joins a run with its steps and one with half as many, so that the leading error in time cancels.".into()
        });
        let paragraphs = |texts: [Option<String>; 2]| -> String {
            texts.iter().flatten().map(|text| markup.paragraph(text)).collect()
        };
        let explanations = record
            .explain
            .chunk_by(|one, other| one.interface == other.interface)
            .map(|rows| explanation(rows, markup));
        paragraphs([method, alone.or(joined)])
            + errors(record, &record.rows, markup).draw(markup).as_str()
            + paragraphs([average(record), in_time]).as_str()
            + norms(record).map(|table| table.draw(markup)).unwrap_or_default().as_str()
            + explanations.collect::<String>().as_str()
    }
}

/// A row for each grid. Columns with no number are left out. A page has room for a note on each.
pub(super) fn errors(record: &Record, grids: &[Row], markup: Markup) -> Table {
    let measured = grids.iter().any(|row| row.error_max.is_some());
    let rows = || grids.iter().filter(move |_| measured);
    let note = |row: &Row| match row.set_aside() {
        Some(cause) if markup == Markup::Html && record.verdict != Status::Exact => {
            format!("set aside: {cause}")
        }
        _ => String::new(),
    };
    let by_h = rows().any(|row| row.points.is_some() || (row.n.is_none() && row.steps.is_none()));
    let [max, l2] = match (&record.scheme, record.findings.situation) {
        (_, Situation::Time) => [("max change", "max change"), ("L2 change", "$L^2$ change")],
        (Some(_), _) => [("max error", "$\\|E\\|_\\infty$"), ("L2 error", "$\\|E\\|_2$")],
        (None, _) => [("error", "error"), ("L2 error", "$\\|E\\|_2$")],
    };
    let orders = rows().map(|row| row.order.filter(|_| record.verdict != Status::Exact));
    let order = match record.norms.first().map(|first| first.norm) {
        None | Some(Norm::Max) => "order".into(),
        Some(norm) => format!("{norm} order"),
    };
    Table::default()
        .words("file", rows().map(|row| row.file.clone().unwrap_or_default()))
        .counts("N", "$N$", rows().map(|row| row.n))
        .counts("steps", "steps", rows().map(|row| row.steps))
        .counts("points", "points", rows().map(|row| row.points))
        .numbers("h", "$h$", rows().map(|row| by_h.then_some(row.h)), scientific)
        .numbers(max.0, max.1, rows().map(|row| row.error_max), scientific)
        .numbers(l2.0, l2.1, rows().map(|row| row.error_l2), scientific)
        .numbers("H1 error", "$\\|\\nabla E\\|_2$", rows().map(|row| row.error_h1), scientific)
        .numbers("flux error", "flux error", rows().map(|row| row.error_flux), scientific)
        .numbers(&order, &order, orders, fixed)
        .numbers("T_j", "$T_j$", rows().map(|row| row.t_left), general)
        .numbers("T_j+1", "$T_{j+1}$", rows().map(|row| row.t_right), general)
        .words("note", rows().map(note))
}

fn average(record: &Record) -> Option<String> {
    let average = record.average_order.filter(|_| record.verdict != Status::Exact)?;
    let purpose = match record.findings.situation {
        Situation::Phases => ", chosen to match the interfaces' phases",
        Situation::Curved | Situation::Unstructured => ", to average out the scatter",
        _ => "",
    };
    Some(match record.probes.len() {
        0 => format!("Average order: {average:.4}"),
        count => format!(
            "Average order: {average:.4}. The verdict also uses {count} extra grids{purpose}."
        ),
    })
}

/// A row for each norm, if there are several.
fn norms(record: &Record) -> Option<Table> {
    let column = |get: fn(&NormOutcome) -> String| record.norms.iter().map(get);
    (record.norms.len() > 1).then(|| {
        Table::default()
            .words("norm", column(|norm| norm.norm.to_string()))
            .words("expected", column(|norm| norm.expected_order.to_string()))
            .words(
                "order",
                column(|norm| norm.order.map(|order| order.to_string()).unwrap_or_default()),
            )
            .words("verdict", column(|norm| norm.verdict.to_string()))
    })
}

/// The name and the problem. Markdown and LaTeX are for pasting into a paper, so they only name it.
pub(super) fn statement(name: &str, model: Option<&Model>, markup: Markup) -> String {
    match model {
        Some(model) if markup == Markup::Text => markup.paragraph(model.summary().trim_end()),
        _ => markup.heading(name),
    }
}

fn explanation(rows: &[Explanation], markup: Markup) -> String {
    let column = |get: fn(&Explanation) -> Option<f64>| rows.iter().map(get);
    let start = || Table::default().counts("N", "$N$", rows.iter().map(|row| Some(row.n as u64)));
    let lemma = start()
        .numbers("θ", "$\\theta$", column(|row| Some(row.phase)), fixed)
        .numbers("T_j", "$T_j$", column(|row| row.t_left), general)
        .numbers("Lemma 1", "Lemma 1", column(|row| Some(row.predicted_t_left)), general)
        .numbers("T_j+1", "$T_{j+1}$", column(|row| row.t_right), general)
        .numbers("Lemma 1", "Lemma 1", column(|row| Some(row.predicted_t_right)), general)
        .numbers(
            "(h_l T_j + h_r T_j+1)/h²",
            "$(h_l T_j + h_r T_{j+1})/h^2$",
            column(|row| Some(row.weighted_sum? / row.h / row.h)),
            general,
        );
    let effects = start()
        .numbers(
            "|A⁻¹ T_j e_j|/h",
            "$\\|A^{-1} T_j e_j\\|/h$",
            column(|row| Some(row.effect_left / row.h)),
            general,
        )
        .numbers(
            "|A⁻¹ T_j+1 e_j+1|/h",
            "$\\|A^{-1} T_{j+1} e_{j+1}\\|/h$",
            column(|row| Some(row.effect_right / row.h)),
            general,
        )
        .numbers(
            "|their sum|/h²",
            "$\\|\\mathrm{sum}\\|/h^2$",
            column(|row| Some(row.effect_sum / row.h / row.h)),
            general,
        );
    let green = rows.iter().map(|row| row.green_error).fold(0.0, f64::max);
    markup.paragraph(&format!("At interface {}, the truncation errors are O(1), as Lemma 1 predicts, and they cancel to O(h²):", rows[0].interface))
        + lemma.draw(markup).as_str()
        + markup.paragraph("Each alone moves the solution by O(h), and the two together by O(h²):").as_str()
        + effects.draw(markup).as_str()
        + markup.paragraph(&format!("The scheme returns the second-kind Green's function to a relative {green:.1e}.")).as_str()
}

/// In 2D and 3D, a small defect can hide under one problem's error on every grid that is affordable.
pub(crate) fn beyond_a_pass(reports: &[Report]) -> Option<String> {
    let dimension = |report: &Report| {
        let model = report.model.as_ref().filter(|_| report.record.solver.is_some())?;
        Some(model.domain.len()).filter(|&dimension| dimension > 1)
    };
    let passes = reports.iter().all(|report| report.record.verdict.passes());
    let dimension = reports.iter().filter_map(dimension).max().filter(|_| passes)?;
    Some(format!(
        "A pass speaks for its case alone. `jumpwise check --dimension {dimension} --solver …` tests each feature."
    ))
}

/// One line for each case, and the totals.
pub(crate) fn summary(reports: &[Report], markup: Markup) -> String {
    let records = || reports.iter().map(|report| &report.record);
    let table = Table::default()
        .words("case", records().map(|record| record.name.clone()))
        .words("verdict", records().map(|record| record.verdict.name().into()))
        .words(
            "order",
            records().map(|record| record.order.map(|order| order.to_string()).unwrap_or_default()),
        );
    let count = |status: Status| {
        Some((records().filter(|record| record.verdict == status).count(), status.name()))
            .filter(|&(count, _)| count > 0)
    };
    let totals: Vec<String> = Status::ALL
        .into_iter()
        .filter_map(count)
        .map(|(count, name)| format!("{count} {name}"))
        .collect();
    markup.heading("Summary")
        + table.draw(markup).as_str()
        + markup.paragraph(&format!("{} cases: {}", reports.len(), totals.join(", "))).as_str()
}
