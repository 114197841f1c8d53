//! Fits the order to errors that scatter about a line, with no phases to match.
//!
//! The model is `log error = c + p log h + a h`. The last term fades, and bends the line. Scatter
//! makes p itself very uncertain, so the order is the slope near the finest grid, and it follows the
//! bend only as far as that stands clear of the scatter.

use super::point::{Fit, Point, quantile};
use crate::study::verdict::Order;

/// Fewer points than this say too little about their own scatter.
const FEWEST: usize = 4;
/// Fewer than this cannot tell a bend from scatter.
const FEWEST_FOR_A_BEND: usize = 6;
/// The powers of h with which the scatter's variance may grow. A finer grid meets the interface at
/// more phases, and in some schemes what scatters is itself a term that fades.
const GROWTHS: [f64; 3] = [0.5, 1.5, 2.5];
/// Errors that scatter widely come from cancellation, and their logarithms have long tails. So an
/// interval is widened by this times the variance.
const LONG_TAILS: f64 = 3.0;
/// The slope is taken where h is this many times the finest.
const NEAR_FINEST: f64 = 1.5;
/// A bend counts once its square is this many times its variance.
const CLEAR: f64 = 3.0;
/// What the model leaves out can move p by this much, plus a share of what its last term does.
const LEFT_OUT: f64 = 0.01;
/// That share, and the most that is put down to a term that has yet to fade. Below the expected
/// order both are smaller, since they could excuse a defect.
const FROM_ABOVE: (f64, f64) = (1.0, 0.5);
const FROM_BELOW: (f64, f64) = (0.25, 0.25);

/// A weighted least-squares line.
struct Line {
    slope: f64,
    /// The weighted sum of the squares of x about its mean.
    spread: f64,
    residuals: Vec<f64>,
}

impl Line {
    fn through(xs: &[f64], ys: &[f64], weights: &[f64]) -> Self {
        let centred = |values: &[f64]| -> Vec<f64> {
            let mean =
                product(values, &vec![1.0; values.len()], weights) / weights.iter().sum::<f64>();
            values.iter().map(|value| value - mean).collect()
        };
        let (xs, ys) = (centred(xs), centred(ys));
        let spread = product(&xs, &xs, weights);
        let slope = product(&xs, &ys, weights) / spread;
        Self { slope, spread, residuals: xs.iter().zip(ys).map(|(x, y)| y - slope * x).collect() }
    }

    /// The scatter's variance, at a weight of 1.
    fn variance(&self, weights: &[f64], freedom: f64) -> f64 {
        product(&self.residuals, &self.residuals, weights) / freedom
    }
}

fn product(these: &[f64], those: &[f64], weights: &[f64]) -> f64 {
    these.iter().zip(those).zip(weights).map(|((a, b), weight)| a * b * weight).sum()
}

/// A least-squares slope.
pub(crate) fn slope(points: &[[f64; 2]]) -> f64 {
    let (xs, ys): (Vec<f64>, Vec<f64>) = points.iter().map(|&[x, y]| (x, y)).unzip();
    Line::through(&xs, &ys, &vec![1.0; points.len()]).slope
}

/// The model, fitted with one set of weights.
struct Bent {
    line: Line,
    /// The slope of h against log h.
    slope_of_h: f64,
    /// What a line leaves of the errors, against what a line leaves of h.
    bend: Line,
    variance: f64,
    /// Minus twice the log of the restricted likelihood, with a small price on uneven weights.
    misfit: f64,
}

impl Bent {
    /// `xs` are log h, from the finest.
    fn through(xs: &[f64], ys: &[f64], growth: f64) -> Self {
        let middle = xs.iter().sum::<f64>() / xs.len() as f64;
        let weights: Vec<f64> = xs.iter().map(|x| (growth * (middle - x)).exp()).collect();
        let hs: Vec<f64> = xs.iter().map(|x| x.exp()).collect();
        let (line, of_h) = (Line::through(xs, ys, &weights), Line::through(xs, &hs, &weights));
        let bend = Line::through(&of_h.residuals, &line.residuals, &weights);
        let freedom = freedom(xs.len());
        let variance = if bends(xs.len()) { &bend } else { &line }.variance(&weights, freedom);
        let determinant = weights.iter().sum::<f64>() * line.spread * bend.spread;
        let misfit = freedom * variance.ln() + determinant.ln() + growth;
        Self { line, slope_of_h: of_h.slope, bend, variance, misfit }
    }

    /// The slope at h, in units of the finest, if this share of the bend is followed. Also its
    /// standard error.
    fn slope_at(&self, h: f64, share: f64) -> (f64, f64) {
        let Self { line, bend, variance, .. } = self;
        let lever = share * (h - self.slope_of_h);
        let error = (variance * (line.spread.recip() + lever * lever / bend.spread)).sqrt();
        (line.slope + lever * bend.slope, error * (1.0 + LONG_TAILS * variance))
    }

    /// The share of the bend that stands clear of the scatter.
    fn clear_share(&self) -> f64 {
        (1.0 - CLEAR * self.variance / (self.bend.slope.powi(2) * self.bend.spread)).max(0.0)
    }
}

pub(super) fn bends(count: usize) -> bool {
    count >= FEWEST_FOR_A_BEND
}

fn freedom(count: usize) -> f64 {
    count as f64 - if bends(count) { 3.0 } else { 2.0 }
}

pub(super) fn fit(points: &[Point], expected_order: f64) -> Option<Fit> {
    let count = points.len();
    let quantile = quantile(freedom(count)).filter(|_| count >= FEWEST)?;
    let finest = points.iter().map(|point| point.x).reduce(f64::min)?;
    let (xs, ys): (Vec<f64>, Vec<f64>) = points.iter().map(|at| (at.x - finest, at.y)).unzip();
    let models = GROWTHS.into_iter().map(|growth| Bent::through(&xs, &ys, growth));
    let model = models.min_by(|one, other| one.misfit.total_cmp(&other.misfit))?;

    let followed = if bends(count) { model.clear_share() } else { 0.0 };
    let (estimate, error) = model.slope_at(NEAR_FINEST, followed);
    let (mut low, mut high) = (estimate - quantile * error, estimate + quantile * error);
    let trend = -followed * model.bend.slope * NEAR_FINEST;
    if high < expected_order && trend < 0.0 {
        // It is moving away from the expected order, and will go on.
        low = low.min(estimate + trend);
    }
    if bends(count) {
        // The interval reaches toward the expected order as far as a fading term could take it.
        let (limit, error) = model.slope_at(0.0, 1.0);
        let reach =
            |share: f64| quantile * error + LEFT_OUT + share * (limit - model.line.slope).abs();
        low = low.min((limit - reach(FROM_ABOVE.0)).max(expected_order).max(low - FROM_ABOVE.1));
        high = high.max((limit + reach(FROM_BELOW.0)).min(expected_order).min(high + FROM_BELOW.1));
    }
    let (order, drifting) = (Order { estimate, low, high }, trend.abs() > quantile * error);
    let fit = Fit { order, last_level: u32::MAX, drifting, lower_term: None };
    (high - low).is_finite().then_some(fit)
}
