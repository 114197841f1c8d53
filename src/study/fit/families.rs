//! Fits one slope to log error against log h, with an intercept for each family.

use std::collections::BTreeMap;

use super::point::{Fit, Point, quantile};
use crate::study::verdict::Order;

/// A bound on how fast log error usually changes with an interface's phase.
const PHASE_SENSITIVITY: f64 = 2.0;

/// A trend is followed this much further than it was measured.
const TREND_MARGIN: f64 = 1.25;

/// A trend that the scatter could hide is allowed for, up to this size.
const UNSEEN_TREND: f64 = 0.015;

/// A fading term is allowed for up to this size before it is proven, as coarse grids usually have one.
const UNPROVEN_FADING: f64 = 0.06;

/// The limit of the slopes is in doubt by this share of its distance from them.
const EXTRAPOLATION_DOUBT: f64 = 0.3;

/// The share of the weight that may lie in families too short to have a limit.
const MOST_SILENT: f64 = 0.35;

/// What unequal weights may take from one whole degree of freedom.
const ROUNDING: f64 = 1e-3;

/// The fits of the windows of levels that start at the finest.
pub(super) fn fits(points: &[Point]) -> Vec<Fit> {
    let mut levels: Vec<u32> = points.iter().map(|point| point.level).collect();
    levels.sort_unstable();
    levels.dedup();
    // With one grid a level, a short window could be straight by luck.
    let shortest = if points.len() == levels.len() {
        levels.len().div_ceil(2).max(levels.len().min(4))
    } else {
        3
    };
    levels
        .iter()
        .skip(shortest.max(3) - 1)
        .filter_map(|&last| Window::new(points, last))
        .flat_map(|window| [window.fit(), window.limit()])
        .flatten()
        .collect()
}

/// The points up to some level, family by family.
struct Window {
    families: Vec<Vec<Point>>,
    /// One for each family: its error constant, relative to the largest. Convergence is about the
    /// worst phase, and a constant that nearly cancels is also the noisiest.
    weights: Vec<f64>,
    last_level: u32,
}

/// A value for each point, less the mean of its family.
type Centred = Vec<Vec<f64>>;

impl Window {
    fn new(points: &[Point], last_level: u32) -> Option<Self> {
        let mut families = BTreeMap::<u32, Vec<Point>>::new();
        for point in points.iter().filter(|point| point.level <= last_level) {
            families.entry(point.family).or_default().push(*point);
        }
        let families: Vec<_> = families.into_values().filter(|family| family.len() > 1).collect();
        let mut window = Self { weights: vec![1.0; families.len()], families, last_level };
        let rough =
            window.slope(&window.centred(|point| point.x), &window.centred(|point| point.y));
        let constant = |family: &Vec<Point>| {
            family.iter().map(|point| point.y - rough * point.x).sum::<f64>() / family.len() as f64
        };
        let largest = window.families.iter().map(constant).reduce(f64::max)?;
        window.weights =
            window.families.iter().map(|family| (constant(family) - largest).exp()).collect();
        Some(window)
    }

    fn centred(&self, value: impl Fn(&Point) -> f64) -> Centred {
        let centre = |family: &Vec<Point>| {
            let mean = family.iter().map(&value).sum::<f64>() / family.len() as f64;
            family.iter().map(|point| value(point) - mean).collect()
        };
        self.families.iter().map(centre).collect()
    }

    fn family_products<'a>(
        &'a self,
        one: &'a Centred,
        other: &'a Centred,
    ) -> impl Iterator<Item = f64> + 'a {
        let product = |(one, other): (&Vec<f64>, &Vec<f64>)| {
            one.iter().zip(other).map(|(a, b)| a * b).sum::<f64>()
        };
        one.iter()
            .zip(other)
            .map(product)
            .zip(&self.weights)
            .map(|(product, weight)| product * weight)
    }

    fn product(&self, one: &Centred, other: &Centred) -> f64 {
        self.family_products(one, other).sum()
    }

    fn slope(&self, x: &Centred, y: &Centred) -> f64 {
        self.product(x, y) / self.product(x, x)
    }

    fn residual(&self, x: &Centred, y: &Centred) -> Centred {
        let slope = self.slope(x, y);
        x.iter()
            .zip(y)
            .map(|(x, y)| x.iter().zip(y).map(|(x, y)| y - slope * x).collect())
            .collect()
    }

    fn fit(&self) -> Option<Fit> {
        let (x, y) = (self.centred(|point| point.x), self.centred(|point| point.y));
        let (estimate, straight, spread) =
            (self.slope(&x, &y), self.residual(&x, &y), self.product(&x, &x));
        let xs = || self.families.iter().flatten().map(|point| point.x);
        let (finest, coarsest) = (xs().reduce(f64::min)?, xs().reduce(f64::max)?);

        // Two ways to bend: a term in h that fades, which leaves the plain slope as the limit, and a
        // term in 1/h that grows, as a first-order defect does, whose slope counts at the finest grid.
        let bends = [
            (self.centred(|point| (point.x - coarsest).exp()), 0.0),
            (self.centred(|point| (finest - point.x).exp()), -1.0),
        ];
        let bends = bends.map(|(bend, slope_at_end)| {
            (self.residual(&x, &bend), slope_at_end - self.slope(&x, &bend))
        });

        // Unequal weights leave fewer families that count.
        let total: f64 = self.weights.iter().sum();
        let counted = effective_count(&self.weights);
        let steps = self
            .families
            .iter()
            .zip(&self.weights)
            .map(|(family, weight)| (family.len() - 1) as f64 * weight)
            .sum::<f64>();
        let freedom = counted * steps / total - 1.0;
        if freedom < 1.0 - ROUNDING {
            return None;
        }
        // Families that agree on a bend show that it is no noise. One family alone cannot.
        let (scatter, freedom) = match freedom >= 3.0 && self.families.len() > 1 {
            true => (self.residual(&bends[0].0, &straight), freedom - 1.0),
            false => (straight.clone(), freedom),
        };
        let variance = self.product(&scatter, &scatter) / freedom;
        let within = (variance / spread).sqrt();
        let between =
            self.family_products(&x, &straight).map(|pull| pull * pull).sum::<f64>().sqrt()
                / spread
                * (counted / (counted - 1.0).max(1.0)).sqrt();
        let quantile = quantile(freedom)?;
        let unmatched =
            PHASE_SENSITIVITY * self.slope(&x, &self.centred(|point| point.mismatch)).abs();
        let noise = (quantile * within.max(between)).hypot(unmatched);

        let (mut below, mut above) = (0.0_f64, 0.0_f64);
        // One family's scatter is known too poorly to be taken for a trend.
        let unproven = [if self.families.len() > 1 { UNPROVEN_FADING } else { 0.0 }, 0.0];
        for ((bend, leverage), unproven) in bends.iter().zip(unproven) {
            let shift = self.slope(bend, &straight) * leverage;
            let uncertainty = (variance / self.product(bend, bend)).sqrt() * leverage.abs();
            let reach = |shift: f64| {
                (TREND_MARGIN * (shift - uncertainty))
                    .max((shift + quantile * uncertainty).min(UNSEEN_TREND))
                    .max((shift + uncertainty).min(unproven))
            };
            (below, above) = (below.max(reach(-shift)), above.max(reach(shift)));
        }
        let order =
            Order { estimate, low: estimate - noise - below, high: estimate + noise + above };
        (order.low.is_finite() && order.high.is_finite()).then_some(Fit {
            order,
            last_level: self.last_level,
            lower_term: None,
            drifting: below.max(above) > noise.max(UNSEEN_TREND),
        })
    }

    /// The order that the slopes tend to, when each family has a fading term of its own. That takes
    /// more from the data than one slope does, so it is the sharper only where such terms are large.
    fn limit(&self) -> Option<Fit> {
        let (x, y) = (self.centred(|point| point.x), self.centred(|point| point.y));
        let coarsest = self.families.iter().flatten().map(|point| point.x).reduce(f64::max)?;
        let fading = self.centred(|point| (point.x - coarsest).exp());
        let dot =
            |one: &[f64], other: &[f64]| one.iter().zip(other).map(|(a, b)| a * b).sum::<f64>();
        let less_fading = |values: &Centred| -> Centred {
            let of_family = |(values, fading): (&Vec<f64>, &Vec<f64>)| {
                let part = dot(values, fading) / dot(fading, fading);
                values.iter().zip(fading).map(|(value, fading)| value - part * fading).collect()
            };
            values.iter().zip(&fading).map(of_family).collect()
        };
        let (x_left, y_left) = (less_fading(&x), less_fading(&y));
        let estimate = self.slope(&x_left, &y_left);

        // A family of two levels has no say here, so none that matters may be one.
        let silent = self.families.iter().zip(&self.weights).filter(|(family, _)| family.len() < 3);
        let silent: f64 = silent.map(|(_, weight)| weight).sum();
        let says: Vec<f64> = self.family_products(&x_left, &x_left).collect();
        let counted = effective_count(&says);
        if counted < 2.0 || silent > MOST_SILENT * self.weights.iter().sum::<f64>() {
            return None;
        }
        let residual = self.residual(&x_left, &y_left);
        let pulls: f64 = self.family_products(&x_left, &residual).map(|pull| pull * pull).sum();
        let error = (pulls * counted / (counted - 1.0)).sqrt() / says.iter().sum::<f64>();
        let mismatch = less_fading(&self.centred(|point| point.mismatch));
        let unmatched = PHASE_SENSITIVITY * self.slope(&x_left, &mismatch).abs();
        let reach = (quantile(counted - 1.0)? * error).hypot(unmatched)
            + EXTRAPOLATION_DOUBT * (estimate - self.slope(&x, &y)).abs()
            + 2.0 * UNSEEN_TREND;
        reach.is_finite().then_some(Fit {
            order: Order { estimate, low: estimate - reach, high: estimate + reach },
            last_level: self.last_level,
            drifting: true,
            lower_term: None,
        })
    }
}

/// How many equal weights would count for as much.
fn effective_count(weights: &[f64]) -> f64 {
    weights.iter().sum::<f64>().powi(2) / weights.iter().map(|weight| weight * weight).sum::<f64>()
}
