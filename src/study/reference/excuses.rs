//! When a low order need not be a fault: the problem has a feature that the grids do not resolve,
//! and our own scheme errs about as much on them.

use super::{Reference, TRIAL_CELLS};
use crate::solver::line::resonance;
use crate::solver::{Problem, SolveError};
use crate::study::row::Row;
use crate::study::survey::resolution::resolves;
use crate::study::survey::round_off::RoundOff;
use crate::study::survey::transect::{SAMPLES, Transect, largest};

/// A doubt excuses another solver only if its error is within this factor of ours.
const COMPARABLE_ERROR: f64 = 30.0;
/// The errors are compared on at most this many grids.
const GRIDS_COMPARED: usize = 4;
/// From this contrast on, the error in an inclusion's level outweighs all others.
const STIFF: f64 = 30.0;
/// Near a resonance, the response to a source changes by this share with the grid.
const RESONANT: f64 = 0.1;

impl Reference {
    /// What can hold a correct solver below its order on grids of up to `finest` cells.
    pub fn doubt(&self, finest: usize, drifts: bool) -> Result<Option<String>, SolveError> {
        let (at_end, n) = (self.manufactured.at_end(), (finest / 4).max(2));
        at_end.problem.check_grid(&[n])?;
        let drift = || {
            "the interfaces' phases could not be matched well (2/3 can be, and 0.6667 cannot)"
                .into()
        };
        Ok(feature(&at_end.problem, n).or_else(|| drifts.then(drift)).map(|feature| {
            format!(
                "Note that {feature}, which can hide a correct solver's order until the grids are finer."
            )
        }))
    }

    /// Whether the errors of these rows are like ours on grids as fine. It fails if we have none.
    pub fn errs_like<'r>(&self, rows: impl Iterator<Item = &'r Row>) -> Result<bool, SolveError> {
        let [theirs, ours] = self.largest_errors(rows)?;
        Ok(theirs <= COMPARABLE_ERROR * ours)
    }

    /// The largest error of the rows, and ours on grids as fine.
    pub fn largest_errors<'r>(
        &self,
        rows: impl Iterator<Item = &'r Row>,
    ) -> Result<[f64; 2], SolveError> {
        let mut found: Result<[f64; 2], _> =
            Err(SolveError::Invalid("there is no error to compare with".into()));
        for (row, theirs) in rows.filter_map(|row| Some((row, row.error_max?))).take(GRIDS_COMPARED)
        {
            found = match (found, self.error(row.cells(&self.manufactured.problem), row.steps)) {
                (Ok([most, ours]), Ok(own)) => Ok([theirs.max(most), own.max(ours)]),
                (Ok(so_far), Err(_)) => Ok(so_far),
                (Err(_), own) => own.map(|own| [theirs, own]),
            };
        }
        found
    }

    /// Whether our scheme reproduces u.
    pub fn is_exact(&self) -> bool {
        let level = RoundOff::new(&self.manufactured).in_fluxes();
        self.error(TRIAL_CELLS[0], None).is_ok_and(|error| error <= level)
    }
}

/// A feature smaller than the cells of grid `n`, which can hold a correct solver below its order.
fn feature(problem: &Problem, n: usize) -> Option<String> {
    let [start, end] = problem.domain[problem.normal];
    let h = (end - start) / n as f64;
    let inclusion = problem.is_curved().then(|| problem.stiffest_inclusion(n)).flatten();
    if let Some((layer, contrast)) = inclusion.filter(|&(_, contrast)| contrast > STIFF) {
        return Some(format!(
            "layer {} is an inclusion of high β, at a contrast of {contrast:.0}, so its level is set by fluxes that must cancel",
            layer + 1
        ));
    }
    let transects = Transect::all(problem);
    for transect in transects.iter().filter(|transect| transect.axis == problem.normal) {
        let (number, layer) = (transect.layer + 1, &problem.layers[transect.layer]);
        // A chord of a curved layer may be short, however thick the layer is.
        if transect.width() < 2.0 * h && !problem.is_curved() {
            return Some(format!("layer {number} is thinner than two cells at N = {n}"));
        }
        let points = transect.points(transect.share(problem, SAMPLES), 0.0);
        let [beta, sigma] =
            [&layer.beta, &layer.sigma].map(|field| transect.values(field, &points, 0.0));
        let length =
            largest(sigma.iter().zip(&beta).map(|(sigma, beta)| sigma / beta)).sqrt().recip();
        if length < 4.0 * h {
            return Some(format!(
                "the length √(β/σ) in layer {number}, {length:.1e}, is under four cells at N = {n}"
            ));
        }
        if problem.dimensions() == 1 && sigma.iter().any(|&sigma| sigma < 0.0) {
            let [coarse, fine] = [n, 8 * n]
                .map(|cells| resonance::response(problem, cells).unwrap_or(f64::INFINITY));
            if !(-RESONANT..RESONANT).contains(&(coarse / fine - 1.0)) {
                return Some("σ is negative and near a resonance".into());
            }
        }
    }
    let beta_resolved =
        resolves(problem, &transects, |layer| &problem.layers[layer].beta, f64::recip, n as f64, n);
    (!beta_resolved).then(|| format!("β changes sharply within a cell at N = {n}"))
}
