//! Carries out a study: the grids asked for, then families of extra grids until the verdict is clear.

use super::frame::{Member, Row};
use super::judge::{Findings, enrol_series, judge};
use super::probes::{self, Design};
use super::round_off::RoundOff;
use super::{Batch, Outcome, Study, StudyError, Subject, Verdict, resolution};
use crate::solver::{Manufactured, Scheme};

/// A doubt excuses another solver only if its error is within this factor of ours.
const COMPARABLE_ERROR: f64 = 30.0;

/// Phases that match this well leave the order alone, and a drift moves it by at most this much.
const WELL_MATCHED: f64 = 0.025;
const DRIFT_IN_ORDER: f64 = 0.75;

/// The grids measured so far.
struct Record<'a> {
    manufactured: &'a Manufactured,
    subject: Subject,
    round_off: RoundOff,
    resolved_from: usize,
    /// Those of every interface, on each grid asked for.
    phases: Vec<Vec<f64>>,
    /// Whether phases that could not be matched may explain the order.
    drifts: bool,
    rows: Vec<Row>,
    findings: Findings,
}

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

        let round_off = RoundOff::new(manufactured);
        let findings = Findings { size_of_u: Some(round_off.size), ..Findings::default() };
        let resolved_from =
            resolution::resolved_from(manufactured, coarsest.min(finest / 8).max(2), finest);
        let phases = asked.iter().map(|&n| probes::phases(problem, n).collect()).collect();
        let mut record = Record {
            manufactured,
            subject,
            round_off,
            resolved_from,
            phases,
            drifts: false,
            rows: Vec::new(),
            findings,
        };
        record.add(asked.iter().map(|&n| (n, None)).collect(), measure)?;

        let top = self.finest_above_round_off(&record.rows);
        let mut outcome = if self.no_probes || record.findings.defect.is_some() {
            enrol_series(&mut record.rows, &record.phases);
            record.judge(self)?
        } else {
            self.probe_where_phases_match(&mut record, top, coarsest.max(resolved_from), measure)?
        };
        if !outcome.verdict.passes() && record.findings.defect.is_none() {
            let drift = || {
                "the interfaces' phases could not be matched well (2/3 can be, and 0.6667 cannot)"
                    .into()
            };
            let feature = resolution::doubt(problem, (top / 4).max(2))
                .or_else(|| record.drifts.then(drift))
                .filter(|_| self.could_be_correct(&record, top));
            let effect = "which can hide a correct solver's order until the grids are finer";
            record.findings.doubt =
                feature.map(|feature| format!("Note that {feature}, {effect}."));
            outcome = record.judge(self)?;
        }
        Ok(outcome)
    }

    /// Near a simple fraction, or beside a very thin layer, phases drift with N and cannot be matched
    /// on fine grids. Our improved scheme is then tried on coarser families. No other solver is, as
    /// a small first-order defect would pass there.
    fn probe_where_phases_match(
        &self,
        record: &mut Record<'_>,
        top: usize,
        coarsest: usize,
        measure: &mut dyn FnMut(&[usize]) -> Batch,
    ) -> Result<Outcome, StudyError> {
        let design = record.design(top, coarsest);
        let mismatch = design.mismatch();
        let outcome = self.probe(record, design, measure)?;
        let near = outcome.order.is_some_and(|order| {
            (order.estimate - self.criteria.expected_order).abs() < DRIFT_IN_ORDER
        });
        if outcome.verdict.passes() || !near || mismatch < WELL_MATCHED {
            return Ok(outcome);
        }
        record.drifts = true;
        if !self.is_reference(record) {
            return Ok(outcome);
        }
        let lower_tops =
            [4, 8, 16].map(|divisor| top / divisor).into_iter().filter(|&top| top >= 4 * coarsest);
        let mut designs = lower_tops.map(|top| record.design(top, coarsest));
        let Some(coarser) =
            designs.find(|design| design.mismatch() < WELL_MATCHED.min(0.4 * mismatch))
        else {
            return Ok(outcome);
        };
        let first_rows = record.rows.clone();
        let second = self.probe(record, coarser, measure)?;
        if second.verdict.passes() || record.findings.defect.is_some() {
            return Ok(second);
        }
        record.rows = first_rows;
        Ok(outcome)
    }

    /// Fits the families of one design, adding more while that may help.
    fn probe(
        &self,
        record: &mut Record<'_>,
        mut design: Design,
        measure: &mut dyn FnMut(&[usize]) -> Batch,
    ) -> Result<Outcome, StudyError> {
        let problem = &record.manufactured.problem;
        let (first, more): (usize, &[usize]) =
            match (problem.dimensions(), problem.interfaces.len()) {
                (_, 0) => (2, &[2]),
                (1, 2..) => (8, &[8, 16, 32]),
                (1 | 2, _) => (4, &[4, 8]),
                _ => (4, &[4]),
            };
        record.enrol_asked(&design);
        let mut extend = |families: usize| {
            record.add(
                design.extend(families).into_iter().map(|(n, member)| (n, Some(member))).collect(),
                measure,
            )?;
            record.judge(self)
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

    fn is_reference(&self, record: &Record<'_>) -> bool {
        record.subject == Subject::Ours && self.scheme == Scheme::Improved
    }

    /// Whether the subject's errors are like those of the improved scheme.
    fn could_be_correct(&self, record: &Record<'_>, top: usize) -> bool {
        if self.is_reference(record) {
            return true;
        }
        let control = self.clone().scheme(Scheme::Improved);
        let finest =
            record.rows.iter().filter(|row| row.n.is_some_and(|n| 2 * n > top as u64)).take(4);
        let errors = |row: &Row| {
            Some([
                row.error_max?,
                control.solve(record.manufactured, row.n? as usize).ok()?.1.norms.max,
            ])
        };
        let [theirs, ours] = finest
            .filter_map(errors)
            .fold([0.0; 2], |[a, b], [theirs, ours]| [theirs.max(a), ours.max(b)]);
        theirs <= COMPARABLE_ERROR * ours
    }
}

impl Record<'_> {
    /// Measures grids. Those with no part in a family yet are the ones asked for.
    fn add(
        &mut self,
        grids: Vec<(usize, Option<Member>)>,
        measure: &mut dyn FnMut(&[usize]) -> Batch,
    ) -> Result<(), StudyError> {
        let problem = &self.manufactured.problem;
        let [start, end] = problem.domain[problem.normal];
        let mut results = measure(&grids.iter().map(|&(n, _)| n).collect::<Vec<_>>())?.into_iter();
        for (n, member) in grids {
            let mut row = Row {
                n: Some(n as u64),
                h: (end - start) / n as f64,
                phase: probes::phases(problem, n).next(),
                asked: member.is_none(),
                too_coarse: n < self.resolved_from,
                member,
                ..Row::default()
            };
            match results.next() {
                Some(Ok(measured)) => {
                    (row.error_max, row.error_l2) =
                        (Some(measured.norms.max), Some(measured.norms.l2));
                    [row.t_left, row.t_right] = measured.truncation;
                    let in_fluxes = self.subject == Subject::Ours && problem.dimensions() == 1;
                    row.round_off = if in_fluxes {
                        self.round_off.in_fluxes()
                    } else {
                        self.round_off.in_matrix(n)
                    };
                    row.round_off += 10.0 * measured.algebraic_error;
                    if let Some((digits, rounding)) = measured.printed {
                        self.allow_for_printing(&mut row, digits, rounding);
                    }
                }
                Some(Err(cause)) if self.findings.defect.is_none() => {
                    let hint = if row.asked {
                        ""
                    } else {
                        "\nThat grid is one of the extra ones. If the solver accepts only some grids, turn them off (--no-probes)."
                    };
                    self.findings.defect = Some(format!(
                        "The solver gave no usable result at N = {n}: {}{hint}",
                        cause.trim_end()
                    ));
                }
                _ if !row.asked => continue,
                _ => {}
            }
            self.rows.push(row);
        }
        Ok(())
    }

    fn allow_for_printing(&mut self, row: &mut Row, digits: u32, rounding: f64) {
        let noise = 10.0 * rounding * self.round_off.size;
        if row.error_max.is_some_and(|error| error > row.round_off && error <= noise) {
            row.round_off = noise;
            self.findings.precision =
                Some(format!("the rounding of the solver's {digits} printed digits (print 17)"));
        }
    }

    fn design(&self, top: usize, coarsest: usize) -> Design {
        let measured = self.rows.iter().filter_map(|row| Some(row.n? as usize)).collect();
        Design::new(&self.manufactured.problem, top, coarsest, measured)
    }

    /// Starts a fit afresh. Grids asked for that share their phases are families too.
    fn enrol_asked(&mut self, design: &Design) {
        self.rows.iter_mut().for_each(|row| row.member = None);
        for (row, group) in self.rows.iter_mut().zip(probes::group_by_phase(&self.phases)) {
            let level = row.n.and_then(|n| design.level_of(n as usize));
            // Numbered clear of the design's families.
            row.member = level.map(|level| Member {
                family: 1000 + group as u32,
                level,
                weight: 1.0,
                mismatch: 0.0,
            });
        }
    }

    fn judge(&self, study: &Study) -> Result<Outcome, StudyError> {
        judge(self.rows.clone(), study.criteria, self.findings.clone())
    }
}
