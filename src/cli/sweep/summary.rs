//! The outcomes of a sweep, summarised with Polars.

use polars::prelude::*;
use serde::Serialize;
use serde_json::{Map, Value, json};

use crate::report::SCHEMA;
use crate::report::record::Status;
use crate::report::table::{Markup, Table, fixed};
use crate::study::Order;

/// One random problem's outcome.
#[derive(Serialize)]
pub(super) struct Trial {
    pub name: String,
    pub family: &'static str,
    pub verdict: Status,
    pub order: Option<Order>,
    pub average_order: Option<f64>,
    pub reason: String,
    /// Runs it again by itself.
    pub command: String,
}

pub(super) struct Summary<'a> {
    trials: &'a [Trial],
    pub frame: DataFrame,
    scheme: &'static str,
    expected_order: f64,
}

impl<'a> Summary<'a> {
    pub fn new(
        trials: &'a [Trial],
        scheme: &'static str,
        expected_order: f64,
    ) -> PolarsResult<Self> {
        let text = |get: fn(&Trial) -> &str| trials.iter().map(get).collect::<Vec<_>>();
        let order = |get: fn(Order) -> f64| {
            trials.iter().map(|trial| trial.order.map(get)).collect::<Vec<_>>()
        };
        let frame = df!(
            "name" => text(|trial| &trial.name),
            "family" => text(|trial| trial.family),
            "verdict" => text(|trial| trial.verdict.name()),
            "estimate" => order(|order| order.estimate),
            "low" => order(|order| order.low),
            "high" => order(|order| order.high),
            "average_order" => trials.iter().map(|trial| trial.average_order).collect::<Vec<_>>(),
            "scheme" => vec![scheme; trials.len()],
            "schema" => vec![SCHEMA; trials.len()],
        )?;
        Ok(Self { trials, frame, scheme, expected_order })
    }

    fn count(frame: &DataFrame, status: Status) -> PolarsResult<u64> {
        Ok(frame["verdict"].str()?.equal(status.name()).num_trues() as u64)
    }

    /// The share of all the problems for which `column` is within `distance` of the expected order.
    fn share_within(&self, column: &str, distance: f64) -> PolarsResult<f64> {
        let off = (self.frame[column].f64()? - self.expected_order).apply_values(f64::abs);
        Ok(off.lt_eq(distance).num_trues() as f64 / self.frame.height() as f64)
    }

    fn share_covered(&self) -> PolarsResult<f64> {
        let covered = self.frame["low"].f64()?.lt_eq(self.expected_order)
            & self.frame["high"].f64()?.gt_eq(self.expected_order);
        Ok(covered.num_trues() as f64 / self.frame.height() as f64)
    }

    fn not_passing(&self) -> impl Iterator<Item = &Trial> {
        self.trials.iter().filter(|trial| trial.verdict > Status::Exact)
    }

    pub fn json(&self) -> PolarsResult<Value> {
        let mut verdicts = Map::new();
        for status in Status::ALL {
            let count = Self::count(&self.frame, status)?;
            if status != Status::Error || count > 0 {
                verdicts.insert(status.name().into(), count.into());
            }
        }
        Ok(json!({
            "schema": SCHEMA,
            "scheme": self.scheme,
            "verdicts": verdicts,
            "estimates": self.frame["estimate"].f64()?.iter().flatten().collect::<Vec<_>>(),
            "share_within_0_1": self.share_within("estimate", 0.1)?,
            "share_of_intervals_holding_expected": self.share_covered()?,
            "not_passing": self.not_passing().collect::<Vec<_>>(),
        }))
    }

    pub fn draw(&self, markup: Markup) -> PolarsResult<String> {
        let family = self.frame["family"].str()?;
        let mut names: Vec<&str> = self.trials.iter().map(|trial| trial.family).collect();
        names.sort_unstable();
        names.dedup();
        let mut groups: Vec<DataFrame> = names
            .iter()
            .map(|&name| self.frame.filter_seq(&family.equal(name)))
            .collect::<Result<_, _>>()?;
        groups.push(self.frame.clone());

        let mut table = Table::default()
            .words("u in layer 1", names.iter().chain(&["all"]).map(|&name| name.into()));
        for status in Status::ALL {
            let counts: Vec<u64> =
                groups.iter().map(|group| Self::count(group, status)).collect::<Result<_, _>>()?;
            table = table.counts(
                status.name(),
                status.name(),
                counts.iter().map(|&count| {
                    Some(count).filter(|_| {
                        status != Status::Error || counts.iter().any(|&count| count > 0)
                    })
                }),
            );
        }
        for (heading, quantile) in [("lowest order", 0.0), ("median", 0.5), ("highest", 1.0)] {
            let orders = groups
                .iter()
                .map(|group| group["estimate"].f64()?.quantile(quantile, QuantileMethod::Linear));
            table = table.numbers(heading, heading, orders.collect::<Result<Vec<_>, _>>()?, fixed);
        }
        let expected = self.expected_order;
        let shares = format!(
            "The order is within {expected} ± 0.1 for {:.2}% of the problems, and its interval holds {expected} for {:.2}%. \
             The paper's average order is within {expected} ± 0.1 for {:.2}%.",
            100.0 * self.share_within("estimate", 0.1)?,
            100.0 * self.share_covered()?,
            100.0 * self.share_within("average_order", 0.1)?,
        );
        let to_repeat: String = self
            .not_passing()
            .map(|trial| {
                markup.paragraph(&format!(
                    "{}: {}\n  {}",
                    trial.verdict.name(),
                    trial.reason,
                    trial.command
                ))
            })
            .collect();
        let heading = markup.heading(&format!(
            "{} random problems, {} scheme",
            self.trials.len(),
            self.scheme
        ));
        Ok(to_repeat
            + heading.as_str()
            + table.draw(markup).as_str()
            + markup.paragraph(&shares).as_str())
    }
}
