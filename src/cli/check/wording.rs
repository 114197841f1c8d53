//! The result for people: a line for each feature, the faults, and what was not tested.

use super::feature::Feature;
use super::ledger::{Ledger, Line, Trial};
use super::recipe::{Layers, Phase};
use crate::report::record::Status;
use crate::report::table::{Markup, Table};

impl Ledger {
    pub fn draw(&self, markup: Markup) -> String {
        let verdict = format!("{}: {}", self.status().name(), self.reason());
        let faults = self.own_faults().into_iter().flat_map(|(line, trial)| account(line, trial));
        let closing = self.untested().into_iter().chain([verdict]).chain(faults);
        self.table().draw(markup)
            + closing.map(|text| markup.paragraph(&text)).collect::<String>().as_str()
    }

    pub fn table(&self) -> Table {
        let lines = || self.lines.iter();
        let order = |line: &Line| {
            let trial = line.telling().filter(|trial| trial.status() != Status::Exact)?;
            Some(trial.report.record.order?.estimate)
        };
        Table::default()
            .words("feature", lines().map(|line| line.name.clone()))
            .words("verdict", lines().map(|line| line.verdict().into()))
            .numbers("order", "order", lines().map(order), |order| format!("{:.2}", order + 0.0))
            .counts("largest N", "largest $N$", lines().map(Line::largest_n))
            .words("note", lines().map(note))
    }

    /// The verdict's own sentences.
    pub fn reason(&self) -> String {
        let tested: Vec<&Line> = self.lines.iter().filter(|line| line.status().is_some()).collect();
        let (blame, doubts) = (self.blame(), self.own_faults());
        let is_general = |line: &&Line| line.feature == Some(Feature::General);
        match (&blame[..], &tested[..]) {
            (_, []) => "Every check was skipped, so nothing is known of the solver.".into(),
            ([only], _) => format!("The feature at fault is {only}."),
            ([_, ..], _) => format!("The features at fault are {}.", and(&blame)),
            _ if !doubts.is_empty() => {
                let names: Vec<&str> = doubts.iter().map(|(line, _)| line.name.as_str()).collect();
                format!("No check fails, but {} could not be decided.", and(&names))
            }
            (_, [only]) if is_general(only) => "Only general was run, with no other feature in it. That proves little: it is one problem, with a constant β.".into(),
            _ if !tested.iter().any(is_general) => "What was run passes. That proves little without general: a solver that only copies u would pass too, and so would features that go wrong together.".into(),
            _ => format!("The solver passes all {} checks that were run.", tested.len()),
        }
    }

    /// What was skipped, with those of one reason together.
    pub fn untested(&self) -> Option<String> {
        let mut groups: Vec<(&str, Vec<String>)> = Vec::new();
        for line in &self.lines {
            for skip in &line.skips {
                let what = match line.trials.is_empty() || skip.place.is_empty() {
                    true => line.name.clone(),
                    false => format!("{} {}", line.name, skip.place),
                };
                match groups.iter_mut().find(|(reason, _)| *reason == skip.reason) {
                    Some((_, group)) => group.push(what),
                    None => groups.push((&skip.reason, vec![what])),
                }
            }
        }
        let sentence = |(reason, mut group): (&str, Vec<String>)| {
            const SHOWN: usize = 4;
            group.dedup();
            // The table and the JSON have the rest.
            if group.len() > SHOWN + 1 && group.iter().any(|what| what.contains(' ')) {
                group.sort_by_key(|what| what.contains(' '));
                let more = format!("{} more", group.len() - SHOWN);
                group.splice(SHOWN.., [more]);
            }
            format!("{} ({})", and(&group), reason.trim_end_matches('.'))
        };
        let sentences: Vec<String> = groups.into_iter().map(sentence).collect();
        (!sentences.is_empty()).then(|| format!("Not tested: {}.", sentences.join("; ")))
    }
}

fn note(line: &Line) -> String {
    match line.fault() {
        Some(Trial { follows_from: Some(cause), .. }) => format!("follows from {cause}"),
        Some(trial) => trial.place(),
        None if !line.trials.is_empty() && !line.skips.is_empty() => "in part".into(),
        None => String::new(),
    }
}

/// A fault's paragraphs: what was seen, where to look, and how to see it again.
pub(super) fn account(line: &Line, trial: &Trial) -> [String; 2] {
    let record = &trial.report.record;
    let subject = format!("{} {}", line.name, trial.place());
    let mut text = format!("{}: {}", subject.trim_end(), record.reason);
    if let Some(cause) = &trial.follows_from {
        text += &format!(" The fault in {cause} would explain it, so mend that first.");
    } else if trial.status() == Status::Fail {
        let sentences = record.diagnosis.iter().map(ToString::to_string).chain(advice(line, trial));
        sentences.for_each(|sentence| text.extend(["\n", sentence.as_str()]));
    }
    [text, format!("Repeat it with: {}", trial.command)]
}

fn advice(line: &Line, trial: &Trial) -> Option<String> {
    let (feature, recipe) = (line.feature?, trial.recipe.as_ref()?);
    let is_first = line.trials.len() == 1;
    let way_out = match recipe.contrast() {
        _ if feature == Feature::General => None,
        Some(Layers::Flat { axis: 1.., .. }) if feature == Feature::Contrast && !is_first => {
            Some("takes layers along x alone, give --along x".into())
        }
        Some(Layers::Flat { phase: Phase::Early | Phase::Late, .. })
            if feature == Feature::Contrast =>
        {
            Some("needs the interface on a node, give --fitted".into())
        }
        _ if feature == Feature::Plain => None,
        _ => is_first.then(|| format!("lacks this feature, give --skip {}", feature.name())),
    };
    let way_out = way_out.map(|way| format!(" If the solver {way}.")).unwrap_or_default();
    // A solver that crashed has said for itself where to look.
    let look = format!("Look at {}.", feature.where_to_look());
    let look = if trial.report.record.findings.defect.is_some() { "" } else { &look };
    Some(format!("{look}{way_out}").trim_start().to_owned()).filter(|text| !text.is_empty())
}

fn and(items: &[impl AsRef<str>]) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}
