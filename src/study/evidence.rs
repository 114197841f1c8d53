//! The rules that turn fitted orders and findings into a verdict with its reason.

use super::fit::Fit;
use super::frame::Row;
use super::judge::{Criteria, Findings};
use super::{Order, Verdict};

/// However ill-conditioned the problem, a larger relative error is not called exact.
const EXACT_AT_MOST: f64 = 1e-7;
/// A grid outside the fit may have an error constant this many times the fit's largest.
const SUSPECT_CONSTANT: f64 = 10.0;
const WRONG_CONSTANT: f64 = 100.0;

pub(super) struct Evidence<'a> {
    pub grids: &'a [Row],
    pub criteria: Criteria,
    pub findings: &'a Findings,
    pub l2_order: Option<Order>,
}

impl Evidence<'_> {
    pub fn decide(&self, fit: Option<Fit>) -> (Verdict, String) {
        if let Some(defect) = &self.findings.defect {
            return (Verdict::Fail, defect.clone());
        }
        if let Some(row) = self.grids.iter().find(|row| row.error_max.is_none()) {
            return (
                Verdict::Fail,
                format!("The error at {} is not a finite number.", row.label()),
            );
        }
        if self.grids.iter().all(Row::at_round_off) {
            return self.all_at_round_off();
        }
        let (verdict, reason) = match (fit, self.stall()) {
            (Some(fit), stall) => match self.by_order(fit) {
                (Verdict::Inconclusive, _) if let Some(stall) = stall => (Verdict::Fail, stall),
                decided => decided,
            },
            (None, Some(stall)) => (Verdict::Fail, stall),
            (None, None) => (Verdict::Inconclusive, self.too_few()),
        };
        let (verdict, reason) = match &self.findings.doubt {
            Some(doubt) if !verdict.passes() => {
                (Verdict::Inconclusive, format!("{reason} {doubt}"))
            }
            _ => (verdict, reason),
        };
        (verdict, reason + self.set_aside().as_str())
    }

    fn all_at_round_off(&self) -> (Verdict, String) {
        let largest = self.grids.iter().filter_map(|row| row.error_max).fold(0.0, f64::max);
        let size = self.findings.size_of_u.unwrap_or(0.0);
        if let Some(precision) = &self.findings.precision {
            return (Verdict::Inconclusive, format!("Every error is within {precision}."));
        }
        if largest > EXACT_AT_MOST * size {
            let reason = format!(
                "Every error is within what rounding could cause, but here that is {largest:.1e}, for a u of size {size:.1e}. \
                 Try coarser grids or a smaller contrast."
            );
            return (Verdict::Inconclusive, reason);
        }
        let reason = "The error is at round-off on every grid, so the scheme is exact for this u. To measure an order, take a u with more curvature.";
        (Verdict::Exact, reason.into())
    }

    fn by_order(&self, fit: Fit) -> (Verdict, String) {
        let Criteria { expected_order, tolerance } = self.criteria;
        let (order, band) = (fit.order, format!("{expected_order} ± {tolerance}"));
        let Order { estimate, low, high } = order;
        if high < expected_order - tolerance {
            let what = match estimate {
                ..-0.2 => "The error grows as the grid is refined: the",
                ..0.2 => "The error stalls well above round-off: the",
                _ => "The",
            };
            return (Verdict::Fail, format!("{what} order is {order}, below {band}."));
        }
        if let Some(outlier) = self.outlier(fit) {
            return outlier;
        }
        if low >= expected_order - tolerance && high <= expected_order + tolerance {
            // The maximum bounds the L2 error, so it cannot go on falling faster.
            let lags = |l2: &Order| l2.estimate < estimate && l2.low < expected_order - tolerance;
            return match self.l2_order.filter(lags) {
                None => (Verdict::Pass, format!("The order is {order}, within {band}.")),
                Some(l2) => (
                    Verdict::Inconclusive,
                    format!(
                        "The order is {order}, but that of the L2 error is {l2}. A term of lower order \
                         may lie hidden below the largest error. Try finer grids."
                    ),
                ),
            };
        }
        let advice = if low > expected_order + tolerance {
            format!(
                "faster than {band}. The leading error term may vanish for this u, or the grids may be too coarse: \
                 try a less special u or finer grids, or expect a higher order."
            )
        } else if fit.drifting {
            format!(
                "and it is still changing as the grid is refined, so it cannot be placed within {band}. Try finer grids."
            )
        } else if self.grids.iter().all(|row| row.asked) {
            format!(
                "too uncertain to place within {band}. Add grids. If there is an interface, take grids on which it lies \
                 alike in its cell, such as N, 4N and 16N for α = 1/3."
            )
        } else {
            format!(
                "too uncertain to place within {band}. Try finer grids, or interfaces at simple fractions such as 1/3."
            )
        };
        (Verdict::Inconclusive, format!("The order is {order}, {advice}"))
    }

    /// A grid, no coarser than the fit's, whose error is far above those in the fit.
    fn outlier(&self, fit: Fit) -> Option<(Verdict, String)> {
        let usable = || self.grids.iter().filter(|row| !row.too_coarse && !row.at_round_off());
        let family = |row: &Row| {
            row.member.filter(|member| member.level <= fit.last_level).map(|member| member.family)
        };
        let has_kin =
            |row: &Row| usable().any(|other| other.h != row.h && family(other) == family(row));
        // Where there are extra grids, they set the standard for those asked for.
        let probed = self.grids.iter().any(|row| !row.asked);
        let standard: Vec<&Row> = usable()
            .filter(|row| row.asked != probed && family(row).is_some() && has_kin(row))
            .collect();
        let constant =
            |row: &Row| row.error_max.unwrap_or(0.0).ln() - fit.order.estimate * row.h.ln();
        let largest = standard.iter().map(|row| constant(row)).reduce(f64::max)?;
        let coarsest = standard.iter().map(|row| row.h).reduce(f64::max)?;
        let excess = |row: &Row| (constant(row) - largest).exp();
        let outliers = usable().filter(|row| row.h <= coarsest && excess(row) > SUSPECT_CONSTANT);
        let worst = outliers.max_by(|one, other| excess(one).total_cmp(&excess(other)))?;
        let verdict =
            if excess(worst) > WRONG_CONSTANT { Verdict::Fail } else { Verdict::Inconclusive };
        let reason = format!(
            "The order is {} on other grids, but the error at {} is {:.1e} times too large for it. \
             Look at what is special about that grid.",
            fit.order,
            worst.label(),
            excess(worst),
        );
        Some((verdict, reason))
    }

    /// Whether a grid is usable, yet finer than every family.
    fn beyond_the_fit(&self, row: &Row) -> bool {
        row.member.is_none()
            && !row.at_round_off()
            && self.grids.iter().all(|other| other.member.is_none() || other.h > row.h)
    }

    /// In a bare series: the last three errors hardly fall, over a wide range of h.
    fn stall(&self) -> Option<String> {
        let [.., first, middle, last] = self.grids else { return None };
        let errors = [first, middle, last].map(|row| {
            row.error_max.filter(|_| row.asked && !row.too_coarse && !row.at_round_off())
        });
        let [Some(a), Some(b), Some(c)] = errors else { return None };
        let least_fall =
            (first.h / last.h).powf(self.criteria.expected_order - self.criteria.tolerance);
        (least_fall >= 6.0 && b > a / 1.3 && c > b / 1.3).then(|| {
            let what = if c > 1.3 * a { "grows" } else { "stalls" };
            format!(
                "The error {what}: it is {a:.1e} at {} and {c:.1e} at {}.",
                first.label(),
                last.label()
            )
        })
    }

    fn too_few(&self) -> String {
        let advice = if self.grids.iter().any(|row| row.too_coarse) {
            "Too few grids resolve u for an order to be fitted. Try finer grids."
        } else if self.grids.iter().any(Row::at_round_off) {
            "Too few grids are above round-off for an order to be fitted. Try coarser grids, or a u with more curvature."
        } else {
            "An order with an interval needs at least three grids. Add finer ones."
        };
        advice.into()
    }

    fn set_aside(&self) -> String {
        let list = |why: &str, keep: &dyn Fn(&Row) -> bool| {
            let labels: Vec<String> =
                self.grids.iter().filter(|row| row.asked && keep(row)).map(Row::label).collect();
            let short = |label: &String| {
                label.split_once("= ").map_or(label.clone(), |(_, value)| value.into())
            };
            match labels.split_first() {
                None => String::new(),
                Some((first, rest)) => format!(
                    " Set aside as {why}: {}.",
                    [first.clone()]
                        .into_iter()
                        .chain(rest.iter().map(short))
                        .collect::<Vec<_>>()
                        .join(", ")
                ),
            }
        };
        let noise = self
            .findings
            .precision
            .as_ref()
            .map_or("at round-off".into(), |precision| format!("within {precision}"));
        let unfitted = "too fine for their phases to be matched";
        [
            list("too coarse for u", &|row| row.too_coarse),
            list(unfitted, &|row| self.beyond_the_fit(row)),
            list(&noise, &|row| row.at_round_off() && !row.too_coarse),
        ]
        .concat()
    }
}
