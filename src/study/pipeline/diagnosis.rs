//! Chooses what a diagnosis looks into.

use crate::solver::Manufactured;
use crate::study::diagnose::{self, Diagnosis, Symptoms, Tolerance};
use crate::study::measure::{Grid, Meter, Subject};
use crate::study::outcome::{NotChecked, Outcome};
use crate::study::reference::diagnose::{Coarser, Sensitivity, blame, blind_spots};
use crate::study::row::Row;
use crate::study::settings::Study;
use crate::study::verdict::{NormOutcome, Verdict};

/// Our own solver's grids are solved again, and none with more cells than this.
const MOST_CELLS: usize = 1 << 21;
/// No tolerance leaves an error of more than this share of u.
const LOOSEST: f64 = 0.1;
/// The same for an error that does not grow. The defaults of integrators come nearest.
const LOOSEST_LEVEL: f64 = 0.01;
/// An error that falls at a lower order than this has stalled.
const STALLED: f64 = 0.5;
/// An error that grows by less than this share may be scatter.
const RISE: f64 = 0.3;

/// Adds the blind spots and, unless the study passes, where the error comes from.
pub(super) fn add(
    outcome: &mut Outcome,
    faults_the_order: bool,
    study: &Study,
    manufactured: &Manufactured,
    subject: Subject,
    meter: &Meter<'_>,
) {
    let problem = &manufactured.problem;
    let Some(finest) = outcome.rows().last().map(|row| row.cells(problem)) else { return };
    match meter.reference() {
        Ok(_) => {
            let sensitivities: Vec<Sensitivity> =
                outcome.norms.iter().map(|norm| sensitivity(outcome, norm)).collect();
            let (spots, unknown) = blind_spots(study, manufactured, finest, &sensitivities);
            outcome.blind_spots = spots;
            outcome.not_checked.extend(unknown);
        }
        Err(why) => outcome.not_checked.push(NotChecked::new("blind spots", why)),
    }
    if outcome.verdict.passes() || outcome.findings.defect.is_some() {
        return;
    }
    let faults_the_order =
        faults_the_order && (outcome.verdict == Verdict::Fail || seems_slow(outcome));
    // Where a coefficient depends on u, an error from anywhere leaves a residual in its layer.
    let nonlinear = problem.is_nonlinear().then_some("a coefficient depends on u");
    let obstacle = meter.reference().err().or(nonlinear).filter(|_| faults_the_order);
    let can_blame = faults_the_order.then_some(obstacle.is_none());
    outcome.diagnosis = locate(outcome, can_blame, study, manufactured, subject, meter);
    outcome
        .not_checked
        .extend(obstacle.map(|why| NotChecked::new("where the error comes from", why)));
}

/// An inconclusive study may as well be of a solver that is faster than expected.
fn seems_slow(outcome: &Outcome) -> bool {
    let last = outcome.rows().last().and_then(|row| row.order);
    let orders = outcome.norms.iter().map(|norm| (norm.order.map(|it| it.estimate), norm));
    (orders.chain(outcome.norms.first().map(|first| (last, first)))).any(|(order, norm)| {
        order.is_some_and(|it| it < norm.expected_order - outcome.criteria.tolerance)
    })
}

/// A large error would hide everything, so only a study that passes says what is too small.
fn sensitivity(outcome: &Outcome, judged: &NormOutcome) -> Sensitivity {
    let (norm, gain) = (judged.norm, outcome.findings.gain(judged.norm));
    let finest = outcome.rows().last().map_or(0.0, |row| row.h);
    let on_finest = |row: &Row| {
        let error = row.error(norm)? * (finest / row.h).powf(judged.expected_order).min(1.0);
        Some(error.max(gain * row.round_off))
    };
    let fine = outcome.grids.iter().filter(|row| outcome.verdict.passes() && row.h < 2.0 * finest);
    let size = gain * outcome.findings.size_of_u.unwrap_or(0.0);
    Sensitivity { norm, error: fine.filter_map(on_finest).fold(0.0, f64::max), size }
}

/// If the errors fall wrongly in space, `can_blame` says whether their source can be sought.
fn locate(
    outcome: &Outcome,
    can_blame: Option<bool>,
    study: &Study,
    manufactured: &Manufactured,
    subject: Subject,
    meter: &Meter<'_>,
) -> Option<Diagnosis> {
    let mut kept = meter.take_kept();
    let at_hand = |grid: Grid| match subject {
        Subject::Ours => meter.cells(grid).iter().product::<usize>() <= MOST_CELLS,
        Subject::Theirs { .. } => kept.iter().any(|(own, _)| *own == grid),
    };
    let is_clear = |row: &&Row| row.error_max.is_some() && !row.too_coarse && !row.at_round_off();
    let rows = outcome.grids.iter().filter(is_clear);
    let rows: Vec<&Row> = rows.filter(|row| grid_of(row).is_some_and(at_hand)).collect();
    let mut output = |row: &Row| {
        let wanted = grid_of(row)?;
        match kept.iter().position(|(grid, _)| *grid == wanted) {
            Some(index) => Some(kept.swap_remove(index).1),
            None => meter.output_of_ours(wanted),
        }
    };

    // A defect can vanish at one phase, so the fine grid with the worst error is taken.
    let (order, finest) = (study.order_of_u(), rows.iter().map(|row| row.h).reduce(f64::min)?);
    let constant = |row: &Row| row.error_max.unwrap_or(0.0) * (finest / row.h).powf(order);
    let fine = rows.iter().copied().filter(|row| row.h < 1.9 * finest);
    let worst = fine.max_by(|one, other| constant(one).total_cmp(&constant(other)))?;
    let fine = output(worst)?;
    let coarse = partner(&rows, worst).filter(|_| can_blame == Some(true));
    let coarse = coarse.and_then(|row| Some((output(row)?, (worst.h / row.h).powf(order))));
    let coarser = coarse.as_ref().map(|(output, fall)| Coarser { output, fall: *fall });
    let fails = outcome.verdict == Verdict::Fail;
    let chooses_steps =
        manufactured.problem.time.is_some() && subject == Subject::Theirs { takes_steps: false };
    let symptoms = Symptoms {
        n: grid_of(worst)?.n,
        output: &fine,
        fails,
        in_space: can_blame.map(|can| {
            if can { blame(manufactured, &fine, coarser, fails) } else { Ok(Vec::new()) }
        }),
        tolerance: match subject {
            Subject::Ours => Tolerance::Unlikely,
            _ => tolerance(outcome, order, chooses_steps),
        },
        error_of_steps: outcome.in_time().and_then(|in_time| error_of_steps(in_time, worst)),
    };
    diagnose::locate(&manufactured.problem, symptoms)
}

/// A wrong datum leaves an error that settles as the grid is refined. That of a tolerance wanders or
/// grows, unless it is an integrator's.
fn tolerance(outcome: &Outcome, order: f64, chooses_steps: bool) -> Tolerance {
    let size = outcome.findings.size_of_u.unwrap_or(0.0);
    let rows = outcome.rows().iter().filter(|row| !row.too_coarse && !row.at_round_off());
    let errors: Vec<(f64, f64)> = rows.filter_map(|row| Some((row.h, row.error_max?))).collect();
    let &[first, .., last] = &errors[..] else { return Tolerance::Unlikely };
    // The scheme's own error, as it falls, can uncover a level one that it had cancelled.
    let rises = errors.windows(2).any(|pair| {
        let [(h, coarse), (_, fine)] = [pair[0], pair[1]];
        fine - coarse > (RISE * coarse).max(2.0 * (first.1 + fine) * (h / first.0).powf(order))
    });
    let stalls =
        |pair: &[(f64, f64)]| pair[1].1 > pair[0].1 * (pair[1].0 / pair[0].0).powf(STALLED);
    match last.1 / size {
        share if rises && share < LOOSEST => Tolerance::Likely,
        share if share > LOOSEST_LEVEL => Tolerance::Unlikely,
        _ if chooses_steps && errors.windows(2).any(stalls) => Tolerance::Likely,
        _ if chooses_steps || stalls(&errors[errors.len() - 2..]) => Tolerance::Possible,
        _ => Tolerance::Unlikely,
    }
}

fn grid_of(row: &Row) -> Option<Grid> {
    Some(Grid { n: row.n? as usize, steps: row.steps.map(|steps| steps as usize) })
}

/// A grid with about half the cells of `fine`, and of its family if there is one.
fn partner<'a>(rows: &[&'a Row], fine: &Row) -> Option<&'a Row> {
    let family = |row: &Row| row.member.map(|member| member.family);
    let cost =
        |row: &Row| (row.h / fine.h / 2.0).ln().abs() + f64::from(family(row) != family(fine));
    let coarser = rows.iter().copied().filter(|row| row.h > 1.3 * fine.h);
    coarser.min_by(|one, other| cost(one).total_cmp(&cost(other)))
}

/// If the order in time alone is too low, the error that it leaves with the steps of `row`.
fn error_of_steps(in_time: &Outcome, row: &Row) -> Option<f64> {
    let order = in_time.order().filter(|_| !in_time.verdict.passes())?.estimate;
    let last = in_time.rows().last().filter(|_| order < in_time.criteria.lowest())?;
    // Each doubling changes u by 2^−order of the change before, and the error is the sum of them.
    let order = order.max(0.5);
    let error = last.error_max? / (1.0 - 0.5_f64.powf(order));
    Some(error * (last.steps? as f64 / row.steps? as f64).powf(order))
}
