//! A study as it is stored: the JSON document, which every other format is drawn from.

use jumpwise_mms::model::{Interface, Layer};
use jumpwise_mms::{Case, Model};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::SCHEMA;
use crate::study::criteria::Criteria;
use crate::study::decide::judge;
use crate::study::explain::Explanation;
use crate::study::findings::Findings;
use crate::study::{
    BlindSpot, Diagnosis, Norm, NormOutcome, NotChecked, Order, Outcome, Row, StudyError, Verdict,
};

#[derive(Serialize, Deserialize)]
pub(crate) struct Document<Studies> {
    pub schema: u32,
    #[serde(default)]
    pub version: String,
    pub studies: Studies,
}

impl<Studies> Document<Studies> {
    pub fn new(studies: Studies) -> Self {
        Self { schema: SCHEMA, version: env!("CARGO_PKG_VERSION").into(), studies }
    }
}

/// How a case ended. Where there are several, the greatest decides the exit code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Status {
    Pass,
    Exact,
    Inconclusive,
    Fail,
    /// The case could not be run.
    #[default]
    Error,
}

impl Status {
    pub const ALL: [Self; 5] =
        [Self::Pass, Self::Exact, Self::Fail, Self::Inconclusive, Self::Error];

    pub fn name(self) -> &'static str {
        ["pass", "exact", "inconclusive", "fail", "error"][self as usize]
    }

    pub fn passes(self) -> bool {
        matches!(self, Self::Pass | Self::Exact)
    }

    pub fn exit_code(self) -> u8 {
        [0, 0, 3, 1, 2][self as usize]
    }
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Pass => Self::Pass,
            Verdict::Exact => Self::Exact,
            Verdict::Fail => Self::Fail,
            Verdict::Inconclusive => Self::Inconclusive,
        }
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Record {
    pub name: String,
    pub rows: Vec<Row>,
    pub average_order: Option<f64>,
    pub order: Option<Order>,
    pub verdict: Status,
    pub reason: String,
    pub norms: Vec<NormOutcome>,
    pub diagnosis: Option<Diagnosis>,
    pub blind_spots: Vec<BlindSpot>,
    pub not_checked: Vec<NotChecked>,
    /// The check of the order in time alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub in_time: Option<Box<Record>>,
    pub probes: Vec<Row>,
    #[serde(flatten)]
    pub criteria: Criteria,
    /// Our scheme's name, or `external`. A table from elsewhere has none.
    pub scheme: Option<String>,
    /// The command of an external solver.
    pub solver: Option<String>,
    /// How `order` read its table.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reading: Option<String>,
    pub problem: Option<Value>,
    pub findings: Findings,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub explain: Vec<Explanation>,
}

impl Record {
    pub fn new(name: &str, outcome: &Outcome) -> Self {
        Self {
            name: name.into(),
            diagnosis: outcome.diagnosis.clone(),
            blind_spots: outcome.blind_spots.clone(),
            not_checked: outcome.not_checked.clone(),
            ..Self::default()
        }
        .with_outcome(outcome)
    }

    /// The same measurements, judged by these criteria.
    pub fn judged_by(self, criteria: Criteria) -> Result<Self, StudyError> {
        let outcome = self.outcome(criteria)?;
        let diagnosis = self.diagnosis.clone().filter(|_| !outcome.verdict.passes());
        Ok(Self { diagnosis, ..self.with_outcome(&outcome) })
    }

    fn outcome(&self, criteria: Criteria) -> Result<Outcome, StudyError> {
        // A norm's order follows the study's, unless it was stated.
        let judged = |norm: &NormOutcome| {
            let usual = self.criteria.expected_order - norm.norm.orders_lost();
            (norm.norm, Some(norm.expected_order).filter(|&order| order != usual))
        };
        let norms: Vec<_> = self.norms.iter().map(judged).collect();
        let asked = self.rows.iter().map(|row| Row { asked: true, ..row.clone() });
        let grids: Vec<Row> = asked.chain(self.probes.iter().cloned()).collect();
        let mut outcome = judge(&grids, criteria, &norms, self.findings.clone())?;
        if let Some(in_time) = &self.in_time {
            let expected_order = self.findings.order_in_time.unwrap_or(criteria.expected_order);
            outcome.join(in_time.outcome(Criteria {
                at_least: true,
                expected_order,
                ..criteria
            })?);
        }
        Ok(outcome)
    }

    fn with_outcome(self, outcome: &Outcome) -> Self {
        let in_time = outcome.in_time().map(|time| Box::new(Self::new(&self.name, time)));
        Self {
            rows: outcome.rows().to_vec(),
            average_order: outcome.average_order,
            order: outcome.order(),
            norms: outcome.norms.clone(),
            in_time,
            verdict: outcome.verdict.into(),
            reason: outcome.reason.clone(),
            probes: outcome.probes().to_vec(),
            criteria: outcome.criteria,
            findings: outcome.findings.clone(),
            ..self
        }
    }

    pub fn error(name: &str, reason: String) -> Self {
        Self { name: name.into(), verdict: Status::Error, reason, ..Self::default() }
    }

    /// The norms that were judged. Files from before there was a choice list none.
    pub fn judged_norms(&self) -> Vec<(Norm, f64, Option<Order>)> {
        match &self.norms[..] {
            [] => vec![(Norm::Max, self.criteria.expected_order, self.order)],
            norms => norms.iter().map(|one| (one.norm, one.expected_order, one.order)).collect(),
        }
    }

    /// A sentence for each cause that kept the study from looking into something.
    pub fn unchecked(&self) -> Vec<String> {
        let mut items: Vec<&NotChecked> = self.not_checked.iter().collect();
        items.sort_by_key(|item| &item.why);
        let sentence = |items: &[&NotChecked]| {
            let whats: Vec<&str> = items.iter().map(|item| item.what.as_str()).collect();
            format!("Not checked: {} ({}).", whats.join("; "), items[0].why)
        };
        items.chunk_by(|one, other| one.why == other.why).map(sentence).collect()
    }

    pub fn grids(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().chain(&self.probes)
    }
}

/// The problem as result files record it: the case file to run it again, and the derived data.
pub(crate) fn describe(case: &Case, model: &Model) -> Value {
    let layer = |layer: &Layer| {
        let u = layer.exact.as_ref().map(|exact| exact.u.to_string());
        let mut entries = json!({ "u": u, "beta": null, "sigma": null, "f": layer.f.to_string(), "capacity": null });
        for term in layer.coefficients(0).filter(|term| model.time.is_some() || !term.of.needs_time)
        {
            entries[term.name()] = term.formula.to_string().into();
        }
        if !layer.velocity.is_empty() {
            entries["conservative"] = layer.conservative.into();
        }
        entries
    };
    let interface = |interface: &Interface| {
        let mut entries = json!({
            "at": interface.level_set.is_none().then_some(interface.at),
            "level_set": interface.level_set.as_ref().map(|set| set.formula.to_string()),
            "partition": interface.partition,
            "resistance": interface.resistance,
            "jump": interface.jump.to_string(),
            "flux_jump": interface.flux_jump.to_string(),
        });
        // Their own fields hold numbers, and are null for these.
        for term in interface.coefficients(0).filter(|term| term.formula.constant().is_none()) {
            entries[format!("{}_formula", term.name())] = term.formula.to_string().into();
        }
        entries
    };
    let mut entries = json!({
        "case": case.to_toml(),
        "domain": model.domain,
        "time": model.time,
        "layers": model.layers.iter().map(layer).collect::<Value>(),
        "interfaces": model.interfaces.iter().map(interface).collect::<Value>(),
    });
    if let Some(within) = &model.within {
        entries["within"] = within.formula.to_string().into();
    }
    entries
}
