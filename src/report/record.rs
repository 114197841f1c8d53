//! A study as it is stored: the JSON document, which every other format is drawn from.

use jumpwise_mms::{Case, Model};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::SCHEMA;
use crate::study::explain::Explanation;
use crate::study::judge::{Criteria, Findings};
use crate::study::{Order, Outcome, Row, Verdict};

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
    pub probes: Vec<Row>,
    #[serde(flatten)]
    pub criteria: Criteria,
    /// Our scheme's name, or `external`. A table from elsewhere has none.
    pub scheme: Option<String>,
    /// The command of an external solver.
    pub solver: Option<String>,
    pub problem: Option<Value>,
    pub findings: Findings,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub explain: Vec<Explanation>,
}

impl Record {
    pub fn new(name: &str, outcome: &Outcome) -> Self {
        Self { name: name.into(), ..Self::default() }.with_outcome(outcome)
    }

    pub fn with_outcome(self, outcome: &Outcome) -> Self {
        Self {
            rows: outcome.rows().to_vec(),
            average_order: outcome.average_order,
            order: outcome.order,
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

    pub fn grids(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().chain(&self.probes)
    }
}

/// The problem as result files record it: the case file to run it again, and the derived data.
pub(crate) fn describe(case: &Case, model: &Model) -> Value {
    let layer = |layer: &jumpwise_mms::model::Layer| {
        let u = layer.exact.as_ref().map(|exact| exact.u.to_string());
        json!({ "u": u, "beta": layer.beta.to_string(), "sigma": layer.sigma.to_string(), "f": layer.f.to_string() })
    };
    let interface = |interface: &jumpwise_mms::model::Interface| {
        json!({
            "at": interface.at,
            "partition": interface.partition,
            "resistance": interface.resistance,
            "jump": interface.jump.to_string(),
            "flux_jump": interface.flux_jump.to_string(),
        })
    };
    json!({
        "case": case.to_toml(),
        "domain": model.domain,
        "layers": model.layers.iter().map(layer).collect::<Value>(),
        "interfaces": model.interfaces.iter().map(interface).collect::<Value>(),
    })
}
