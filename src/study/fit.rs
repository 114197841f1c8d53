//! Fits one slope to log error against log h, with an intercept for each family.

use std::collections::BTreeMap;

use statrs::distribution::{ContinuousCDF, StudentsT};

use super::Order;

/// A bound on how fast log error usually changes with an interface's phase.
const PHASE_SENSITIVITY: f64 = 2.0;

/// A trend is followed this much further than it was measured.
const TREND_MARGIN: f64 = 1.25;

/// A trend that the scatter could hide is allowed for, up to this size.
const UNSEEN_TREND: f64 = 0.015;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Point {
    pub family: u32,
    pub level: u32,
    /// log h.
    pub x: f64,
    /// log error.
    pub y: f64,
    pub mismatch: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Fit {
    pub order: Order,
    /// The coarsest level used.
    pub last_level: u32,
    /// Whether a trend in the slope, rather than scatter, makes most of the interval.
    pub drifting: bool,
}

/// The sharpest fit among the windows of levels that start at the finest.
pub(super) fn best(points: &[Point]) -> Option<Fit> {
    let mut levels: Vec<u32> = points.iter().map(|point| point.level).collect();
    levels.sort_unstable();
    levels.dedup();
    // With one grid a level, a short window could be straight by luck.
    let shortest = if points.len() == levels.len() {
        levels.len().div_ceil(2).max(levels.len().min(4))
    } else {
        3
    };
    let width = |fit: &Fit| fit.order.high - fit.order.low;
    let fits = levels
        .iter()
        .skip(shortest.max(3) - 1)
        .filter_map(|&last| Window::new(points, last)?.fit());
    fits.min_by(|one, other| width(one).total_cmp(&width(other)))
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
        let counted =
            total * total / self.weights.iter().map(|weight| weight * weight).sum::<f64>();
        let steps = self
            .families
            .iter()
            .zip(&self.weights)
            .map(|(family, weight)| (family.len() - 1) as f64 * weight)
            .sum::<f64>();
        let freedom = counted * steps / total - 1.0;
        if freedom < 0.999 {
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
        let quantile = StudentsT::new(0.0, 1.0, freedom).ok()?.inverse_cdf(0.975);
        let unmatched =
            PHASE_SENSITIVITY * self.slope(&x, &self.centred(|point| point.mismatch)).abs();
        let noise = (quantile * within.max(between)).hypot(unmatched);

        let (mut below, mut above) = (0.0_f64, 0.0_f64);
        for (bend, leverage) in &bends {
            let shift = self.slope(bend, &straight) * leverage;
            let uncertainty = (variance / self.product(bend, bend)).sqrt() * leverage.abs();
            let reach = |shift: f64| {
                (TREND_MARGIN * (shift - uncertainty))
                    .max((shift + quantile * uncertainty).min(UNSEEN_TREND))
            };
            (below, above) = (below.max(reach(-shift)), above.max(reach(shift)));
        }
        let order =
            Order { estimate, low: estimate - noise - below, high: estimate + noise + above };
        (order.low.is_finite() && order.high.is_finite()).then_some(Fit {
            order,
            last_level: self.last_level,
            drifting: below.max(above) > noise.max(UNSEEN_TREND),
        })
    }
}
