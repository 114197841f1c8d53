//! What `gci` found for a column of values, as a record and in words.

use serde::{Deserialize, Serialize};

use super::record::Status;
use super::table::{Markup, Table, fixed, scientific};
use crate::richardson::{self, Convergence, Estimate};

/// Orders on successive triples of grids that differ by more than this share have not settled.
const SETTLED: f64 = 0.25;
/// Two fine values that agree by chance give an order like this, and far too small an index.
const SUSPECT_ORDER: f64 = 8.0;

/// Celik and others ask for a ratio above the first. Below the second, which is Roache's least, the
/// changes are lost among other errors.
const LEAST_RATIOS: [f64; 2] = [1.3, 1.1];
/// Below this order, values can hardly be told from ones that never settle.
const LEAST_ORDER: f64 = 0.4;

/// A column of computed values, with all that `gci` needs to know of it. Result files keep this.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Values {
    pub name: String,
    /// How the table was read.
    #[serde(default)]
    pub reading: String,
    /// Why the grids might not suit an index, in sentences.
    #[serde(default)]
    pub doubts: String,
    pub rows: Vec<Grid>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Grid {
    pub n: Option<u64>,
    pub h: f64,
    /// There is none if it is not finite.
    pub value: Option<f64>,
    /// How far printing may have moved the value.
    #[serde(default)]
    pub rounding: f64,
    /// From this grid and the two before it.
    #[serde(flatten, skip_deserializing)]
    pub estimate: Option<Estimate>,
}

#[derive(Serialize)]
pub(crate) struct Extrapolated {
    /// From the three finest grids.
    #[serde(flatten)]
    pub estimate: Estimate,
    /// `pass` if the index can be trusted, and `fail` if the values diverge.
    pub verdict: Status,
    pub reason: String,
    /// With the rows from coarse to fine.
    #[serde(flatten)]
    pub values: Values,
    /// The significant digits that the values are shown with.
    #[serde(skip)]
    digits: usize,
}

impl Extrapolated {
    pub fn new(mut values: Values) -> Result<Self, String> {
        let (name, rows) = (&values.name, &mut values.rows);
        rows.sort_by(|one, other| other.h.total_cmp(&one.h));
        if !(rows.iter().all(|row| row.h.is_normal() && row.h > 0.0)
            && rows.is_sorted_by(|coarse, fine| coarse.h > fine.h))
        {
            return Err(format!("`{name}` has a size twice, or one that is not positive"));
        }
        let value = |row: &Grid| row.value.unwrap_or(f64::NAN);
        for last in 2..rows.len() {
            let three = [last - 2, last - 1, last].map(|row| &rows[row]);
            rows[last].estimate =
                Some(richardson::estimate(three.map(|row| row.h), three.map(value)));
        }
        let [.., before, finest @ Grid { estimate: Some(estimate), .. }] = &rows[..] else {
            return Err(format!("`{name}` needs three grids, and has {}", rows.len()));
        };
        let (estimate, change) = (*estimate, (value(finest) - value(before)).abs());
        let printed = (value(finest).abs() / finest.rounding).log10().ceil();
        // Values of a few digits, such as 1.2 and 1.1, may well be exact.
        let is_blurred = printed > 3.0 && change > 0.0 && change <= 2.0 * finest.rounding;
        let ratio = rows
            .windows(2)
            .rev()
            .take(2)
            .map(|pair| pair[0].h / pair[1].h)
            .fold(f64::MAX, f64::min);
        let [is_close, is_too_close] = LEAST_RATIOS.map(|least| ratio < least * (1.0 - 1e-9));
        let is_slow = estimate.order.is_some_and(|order| order < LEAST_ORDER);
        let is_sure = values.doubts.is_empty() && !(is_blurred || is_too_close || is_slow);
        let verdict = match estimate.convergence {
            Convergence::Monotone if is_sure => Status::Pass,
            Convergence::Divergent => Status::Fail,
            _ => Status::Inconclusive,
        };
        let digits = (printed as usize).clamp(5, 12);
        let mut found = Self { estimate, verdict, reason: String::new(), values, digits };
        let blur = is_blurred
            .then(|| "The two finest values differ only in their last digit: print more.".into());
        let doubts = Some(found.values.doubts.clone()).filter(|doubts| !doubts.is_empty());
        let close = is_close.then(|| format!("The grids differ by a ratio of only {ratio:.2}, where an index needs more than 1.3: use grids further apart."));
        let slow = (is_slow && estimate.convergence == Convergence::Monotone).then(|| "So low an order means that the values have not begun to settle, so do not rely on the limit or the index.".into());
        let sentences = [Some(found.finding()), found.caution(), close, slow, doubts, blur];
        found.reason = sentences.into_iter().flatten().collect::<Vec<_>>().join(" ");
        Ok(found)
    }

    fn finding(&self) -> String {
        let Estimate { order, extrapolated, gci, uncertainty, convergence } = self.estimate;
        let index = match (gci, uncertainty) {
            (Some(gci), Some(size)) => format!("{}, or ±{size:.2e}", percent(gci)),
            (_, size) => size.map_or("beyond all bounds".into(), |size| format!("±{size:.2e}")),
        };
        let figures = format!(
            "The order is {}, and the values tend to {}. On the finest grid, the grid convergence \
             index is {index}.",
            order.map_or(String::new(), fixed),
            self.number(extrapolated),
        );
        match convergence {
            Convergence::Monotone => figures,
            Convergence::Oscillating => format!(
                "{figures} The values swing about their limit, so do not rely on it. Add a finer \
                 grid, and keep any interface at the same place in its cell."
            ),
            Convergence::Divergent
                if self.values.rows.iter().rev().take(3).any(|row| row.value.is_none()) =>
            {
                "A value on the three finest grids is not a finite number, so there is no index."
                    .into()
            }
            Convergence::Divergent => {
                "On the three finest grids, the changes do not shrink as they would towards a \
                 limit, so there is no index."
                    .into()
            }
            Convergence::Unchanged => {
                "The two finest grids give the same value, so there is no order and no index. \
                 Print more digits, and check that the grid does change."
                    .into()
            }
        }
    }

    /// What speaks against a monotone estimate, short of a doubt.
    fn caution(&self) -> Option<String> {
        let order =
            self.estimate.order.filter(|_| self.estimate.convergence == Convergence::Monotone)?;
        let earlier = self.values.rows.iter().nth_back(1)?.estimate;
        match earlier.map(|earlier| (earlier.convergence, earlier.order)) {
            _ if order > SUSPECT_ORDER => {
                Some("So high an order may be chance, which would make the index too small.".into())
            }
            Some((Convergence::Monotone, Some(before))) => ((before / order - 1.0).abs() > SETTLED)
                .then(|| {
                    format!("One grid coarser the order is {before:.2}, so it has not settled.")
                }),
            Some((other, _)) => Some(format!(
                "One grid coarser the values are {}, so it may be chance.",
                other.name()
            )),
            None => None,
        }
    }

    /// A value with the digits that the table printed.
    fn number(&self, value: Option<f64>) -> String {
        match value.map(|value| (value, value.abs().log10().floor())) {
            None => String::new(),
            Some((0.0, _)) => "0".into(),
            Some((value, power @ -3.0..5.0)) => {
                format!("{value:.*}", (self.digits as f64 - 1.0 - power) as usize)
            }
            Some((value, _)) => format!("{value:.*e}", self.digits - 1),
        }
    }

    /// The whole report, as text, Markdown or LaTeX.
    pub fn draw(&self, markup: Markup) -> String {
        let finding = format!("{}: {}", self.estimate.convergence.name(), self.reason);
        markup.heading(&self.values.name)
            + self.tables(markup).as_str()
            + markup.paragraph(&finding).as_str()
    }

    pub(super) fn tables(&self, markup: Markup) -> String {
        let rows = || self.values.rows.iter();
        let estimated =
            |get: fn(Estimate) -> Option<f64>| rows().map(move |row| get(row.estimate?));
        let by_h = rows().any(|row| row.n.is_none());
        let name =
            |row: &Grid| row.estimate.map_or("", |found| found.convergence.name()).to_owned();
        let table = Table::default()
            .counts("N", "$N$", rows().map(|row| row.n))
            .numbers("h", "$h$", rows().map(|row| by_h.then_some(row.h)), scientific)
            .figures("value", rows().map(|row| self.number(row.value)))
            .numbers("order", "order", estimated(|found| found.order), fixed)
            .figures("extrapolated", estimated(|found| found.extrapolated).map(|v| self.number(v)))
            .words(
                "GCI",
                estimated(|found| found.gci).map(|gci| gci.map(percent).unwrap_or_default()),
            )
            .words("convergence", rows().map(name));
        markup.paragraph(&self.values.reading) + table.draw(markup).as_str()
    }
}

/// With four digits.
fn percent(fraction: f64) -> String {
    let value = 100.0 * fraction;
    match value.log10().floor() {
        power @ -3.0..4.0 => format!("{value:.*}%", (3.0 - power) as usize),
        _ => format!("{value:.3e}%"),
    }
}

/// One line for each column.
pub(crate) fn summary(all: &[Extrapolated], markup: Markup) -> String {
    let column = |get: fn(&Extrapolated) -> String| all.iter().map(get);
    let table = Table::default()
        .words("column", column(|one| one.values.name.clone()))
        .words("convergence", column(|one| one.estimate.convergence.name().into()))
        .numbers("order", "order", all.iter().map(|one| one.estimate.order), fixed)
        .figures("extrapolated", column(|one| one.number(one.estimate.extrapolated)))
        .words("GCI", column(|one| one.estimate.gci.map(percent).unwrap_or_default()));
    markup.heading("Summary") + table.draw(markup).as_str()
}
