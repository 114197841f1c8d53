//! Keeps a study's measurements, each with what is known of its grid.

use super::frame::{Member, Row};
use super::judge::{Findings, judge};
use super::probes::{self, Design};
use super::round_off::RoundOff;
use super::{Batch, Outcome, Study, StudyError, Subject, resolution};
use crate::solver::Manufactured;

/// The grids measured so far.
pub(super) struct Ledger<'a> {
    pub manufactured: &'a Manufactured,
    pub subject: Subject,
    round_off: RoundOff,
    pub resolved_from: usize,
    /// Those of every interface, on each grid asked for.
    pub phases: Vec<Vec<f64>>,
    /// Whether phases that could not be matched may explain the order.
    pub drifts: bool,
    pub rows: Vec<Row>,
    pub findings: Findings,
}

impl<'a> Ledger<'a> {
    /// Surveys the problem, for these grids from coarse to fine. Nothing is measured yet.
    pub fn new(manufactured: &'a Manufactured, subject: Subject, asked: &[usize]) -> Self {
        let (coarsest, finest) = (asked[0], asked[asked.len() - 1]);
        let round_off = RoundOff::new(manufactured);
        Self {
            manufactured,
            subject,
            findings: Findings {
                size_of_u: Some(round_off.size),
                volume: Some(manufactured.problem.volume()),
                ..Findings::default()
            },
            round_off,
            resolved_from: resolution::resolved_from(
                manufactured,
                coarsest.min(finest / 8).max(2),
                finest,
            ),
            phases: asked
                .iter()
                .map(|&n| probes::phases(&manufactured.problem, n).collect())
                .collect(),
            drifts: false,
            rows: Vec::new(),
        }
    }

    /// Measures grids. Those with no part in a family yet are the ones asked for.
    pub fn add(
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

    pub fn design(&self, top: usize, coarsest: usize) -> Design {
        let measured = self.rows.iter().filter_map(|row| Some(row.n? as usize)).collect();
        Design::new(&self.manufactured.problem, top, coarsest, measured)
    }

    /// Starts a fit afresh. Grids asked for that share their phases are families too.
    pub fn enrol_asked(&mut self, design: &Design) {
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

    pub fn judge(&self, study: &Study) -> Result<Outcome, StudyError> {
        judge(self.rows.clone(), study.criteria, self.findings.clone())
    }
}
