//! Carries out a study: the grids asked for, then families of extra grids until the verdict is clear.

use super::frame::Row;
use super::judge::enrol_series;
use super::ledger::Ledger;
use super::probes::Design;
use super::{Batch, Outcome, Study, StudyError, Subject, Verdict, resolution};
use crate::solver::{Manufactured, Scheme};

/// A doubt excuses another solver only if its error is within this factor of ours.
const COMPARABLE_ERROR: f64 = 30.0;

/// Phases that match this well leave the order alone, and a drift moves it by at most this much.
const WELL_MATCHED: f64 = 0.025;
const DRIFT_IN_ORDER: f64 = 0.75;

impl Study {
    /// The grids asked for, from coarse to fine.
    pub(crate) fn asked(&self, dimensions: usize) -> Result<Vec<usize>, StudyError> {
        let doublings = [5..=12, 4..=9, 4..=7][dimensions - 1].clone();
        let mut grids =
            self.grids.clone().unwrap_or_else(|| doublings.map(|power| 1 << power).collect());
        grids.sort_unstable();
        match (grids.first(), grids.windows(2).find(|pair| pair[0] == pair[1])) {
            (None, _) => Err(StudyError::Invalid("a study needs at least one grid".into())),
            (Some(n @ ..2), _) => Err(StudyError::Invalid(format!(
                "the grid {n} is too small; a study's grids have at least 2 cells"
            ))),
            (_, Some(pair)) => {
                Err(StudyError::Invalid(format!("the grid {} is listed twice", pair[0])))
            }
            _ => Ok(grids),
        }
    }

    pub(crate) fn conduct(
        &self,
        manufactured: &Manufactured,
        subject: Subject,
        measure: &mut dyn FnMut(&[usize]) -> Batch,
    ) -> Result<Outcome, StudyError> {
        let problem = &manufactured.problem;
        self.criteria.validate()?;
        let asked = self.asked(problem.dimensions())?;
        let (coarsest, finest) = (asked[0], asked[asked.len() - 1]);
        problem.check_grid(&self.cells(manufactured, finest))?;

        let mut ledger = Ledger::new(manufactured, subject, &asked);
        ledger.add(asked.iter().map(|&n| (n, None)).collect(), measure)?;

        let top = self.finest_above_round_off(&ledger.rows);
        let mut outcome = if self.no_probes || ledger.findings.defect.is_some() {
            enrol_series(&mut ledger.rows, &ledger.phases);
            ledger.judge(self)?
        } else {
            let coarsest = coarsest.max(ledger.resolved_from);
            self.probe_where_phases_match(&mut ledger, top, coarsest, measure)?
        };
        if !outcome.verdict.passes() && ledger.findings.defect.is_none() {
            let drift = || {
                "the interfaces' phases could not be matched well (2/3 can be, and 0.6667 cannot)"
                    .into()
            };
            let feature = resolution::doubt(problem, (top / 4).max(2))
                .or_else(|| ledger.drifts.then(drift))
                .filter(|_| self.could_be_correct(&ledger, top));
            let effect = "which can hide a correct solver's order until the grids are finer";
            ledger.findings.doubt =
                feature.map(|feature| format!("Note that {feature}, {effect}."));
            outcome = ledger.judge(self)?;
        }
        Ok(outcome)
    }

    /// Near a simple fraction, or beside a very thin layer, phases drift with N and cannot be matched
    /// on fine grids. Our improved scheme is then tried on coarser families. No other solver is, as
    /// a small first-order defect would pass there.
    fn probe_where_phases_match(
        &self,
        ledger: &mut Ledger<'_>,
        top: usize,
        coarsest: usize,
        measure: &mut dyn FnMut(&[usize]) -> Batch,
    ) -> Result<Outcome, StudyError> {
        let design = ledger.design(top, coarsest);
        let mismatch = design.mismatch();
        let outcome = self.probe(ledger, design, measure)?;
        let near = outcome.order.is_some_and(|order| {
            (order.estimate - self.criteria.expected_order).abs() < DRIFT_IN_ORDER
        });
        if outcome.verdict.passes() || !near || mismatch < WELL_MATCHED {
            return Ok(outcome);
        }
        ledger.drifts = true;
        if !self.is_reference(ledger) {
            return Ok(outcome);
        }
        let lower_tops =
            [4, 8, 16].map(|divisor| top / divisor).into_iter().filter(|&top| top >= 4 * coarsest);
        let mut designs = lower_tops.map(|top| ledger.design(top, coarsest));
        let Some(coarser) =
            designs.find(|design| design.mismatch() < WELL_MATCHED.min(0.4 * mismatch))
        else {
            return Ok(outcome);
        };
        let first_rows = ledger.rows.clone();
        let second = self.probe(ledger, coarser, measure)?;
        if second.verdict.passes() || ledger.findings.defect.is_some() {
            return Ok(second);
        }
        ledger.rows = first_rows;
        Ok(outcome)
    }

    /// Fits the families of one design, adding more while that may help.
    fn probe(
        &self,
        ledger: &mut Ledger<'_>,
        mut design: Design,
        measure: &mut dyn FnMut(&[usize]) -> Batch,
    ) -> Result<Outcome, StudyError> {
        let problem = &ledger.manufactured.problem;
        let (first, more): (usize, &[usize]) =
            match (problem.dimensions(), problem.interfaces.len()) {
                (_, 0) => (2, &[2]),
                (1, 2..) => (8, &[8, 16, 32]),
                (1 | 2, _) => (4, &[4, 8]),
                _ => (4, &[4]),
            };
        ledger.enrol_asked(&design);
        let mut extend = |families: usize| {
            ledger.add(
                design.extend(families).into_iter().map(|(n, member)| (n, Some(member))).collect(),
                measure,
            )?;
            ledger.judge(self)
        };
        let mut outcome = extend(first)?;
        for &families in more {
            if self.could_sharpen(&outcome) {
                outcome = extend(families)?;
            }
        }
        Ok(outcome)
    }

    /// The finest grid on which the error should still stand clear of round-off.
    fn finest_above_round_off(&self, asked: &[Row]) -> usize {
        let n = |row: &Row| row.n.unwrap_or(0) as usize;
        let finest = asked.last().map_or(0, n);
        let Some(last_clear) = asked.iter().rposition(|row| !row.at_round_off()) else {
            return finest;
        };
        let (clear, Some(next)) = (&asked[last_clear], asked.get(last_clear + 1)) else {
            return finest;
        };
        let room = clear.error_max.unwrap_or(0.0) / next.round_off;
        let reach = n(clear) as f64 * room.powf(self.criteria.expected_order.recip());
        (reach as usize).clamp(n(clear), n(next))
    }

    /// Whether more families might settle an open verdict, or firm up a narrow one.
    fn could_sharpen(&self, outcome: &Outcome) -> bool {
        let (expected, tolerance) = (self.criteria.expected_order, self.criteria.tolerance);
        outcome.order.is_some_and(|order| match outcome.verdict {
            Verdict::Inconclusive => order.low < expected + tolerance,
            Verdict::Fail => order.high > expected - 2.0 * tolerance,
            _ => false,
        })
    }

    fn is_reference(&self, ledger: &Ledger<'_>) -> bool {
        ledger.subject == Subject::Ours && self.scheme == Scheme::Improved
    }

    /// Whether the subject's errors are like those of the improved scheme.
    fn could_be_correct(&self, ledger: &Ledger<'_>, top: usize) -> bool {
        if self.is_reference(ledger) {
            return true;
        }
        let control = self.clone().scheme(Scheme::Improved);
        let finest =
            ledger.rows.iter().filter(|row| row.n.is_some_and(|n| 2 * n > top as u64)).take(4);
        let errors = |row: &Row| {
            Some([
                row.error_max?,
                control.solve(ledger.manufactured, row.n? as usize).ok()?.1.norms.max,
            ])
        };
        let [theirs, ours] = finest
            .filter_map(errors)
            .fold([0.0; 2], |[a, b], [theirs, ours]| [theirs.max(a), ours.max(b)]);
        theirs <= COMPARABLE_ERROR * ours
    }
}
