//! Coefficients as closures over slices of points.

use std::fmt;
use std::sync::Arc;

type SliceFn = dyn Fn([&[f64]; 3], f64, &mut [f64]) + Send + Sync;
/// The same, with u at each point before the values.
type LawFn = dyn Fn([&[f64]; 3], f64, &[f64], &mut [f64]) + Send + Sync;

/// A real function of position, and perhaps of time and of u: a constant or a closure.
///
/// A number or a closure of `x` converts into one.
#[derive(Clone)]
pub struct Field(Kind);

#[derive(Clone)]
enum Kind {
    Constant(f64),
    Closure { varies: [bool; 3], clock: Clock, fill: Arc<SliceFn>, law: Option<Law> },
}

/// How a closure depends on u. Its `fill` then takes the exact u, or gives NaN if there is none.
#[derive(Clone)]
struct Law {
    fill: Arc<LawFn>,
    /// Its own, as the exact u may depend on a time that the law does not name.
    clock: Clock,
}

/// The time at which a closure is evaluated.
#[derive(Clone, Copy)]
enum Clock {
    /// It depends on time, and none has been chosen. It is evaluated at 0.
    Running,
    Stopped(f64),
}

impl Clock {
    fn or(self, t: f64) -> f64 {
        match self {
            Self::Running => t,
            Self::Stopped(own) => own,
        }
    }
}

impl Field {
    /// A function of `x`, `y` and `z`. Coordinates that the problem lacks are 0.
    pub fn of_xyz(function: impl Fn(f64, f64, f64) -> f64 + Send + Sync + 'static) -> Self {
        Self::pointwise([true; 3], function)
    }

    /// A function that fills a slice of values at once.
    ///
    /// It gets the points' `x`, `y` and `z`. Each is as long as the output, or has one entry that
    /// all the points share. `varies` says which coordinates matter: the 2D and 3D solver is
    /// faster when β and σ vary across the layers alone.
    pub fn over_slices(
        varies: [bool; 3],
        fill: impl Fn([&[f64]; 3], &mut [f64]) + Send + Sync + 'static,
    ) -> Self {
        let fill = Arc::new(move |points: [&[f64]; 3], _, values: &mut [f64]| fill(points, values));
        Self(Kind::Closure { varies, clock: Clock::Stopped(0.0), fill, law: None })
    }

    /// A function of `x`, `y`, `z` and the time `t`.
    pub fn of_xyzt(function: impl Fn(f64, f64, f64, f64) -> f64 + Send + Sync + 'static) -> Self {
        Self::over_slices_in_time([true; 3], move |points, t, values| {
            for (index, value) in values.iter_mut().enumerate() {
                let [x, y, z] = point_at(points, index);
                *value = function(x, y, z, t);
            }
        })
    }

    /// As [`over_slices`](Self::over_slices), for a function that also gets the time.
    pub fn over_slices_in_time(
        varies: [bool; 3],
        fill: impl Fn([&[f64]; 3], f64, &mut [f64]) + Send + Sync + 'static,
    ) -> Self {
        Self(Kind::Closure { varies, clock: Clock::Running, fill: Arc::new(fill), law: None })
    }

    /// A coefficient that is a function of `u`, the point `[x, y, z]` and the time `t`.
    pub fn of_u(function: impl Fn(f64, [f64; 3], f64) -> f64 + Send + Sync + 'static) -> Self {
        Self::over_slices_of_u([true; 3], true, move |points, t, u, values| {
            for (index, (value, &u)) in values.iter_mut().zip(u).enumerate() {
                *value = function(u, point_at(points, index), t);
            }
        })
    }

    pub(crate) fn over_slices_of_u(
        varies: [bool; 3],
        in_time: bool,
        fill: impl Fn([&[f64]; 3], f64, &[f64], &mut [f64]) + Send + Sync + 'static,
    ) -> Self {
        let clock = if in_time { Clock::Running } else { Clock::Stopped(0.0) };
        let law = Some(Law { fill: Arc::new(fill), clock });
        let fill = Arc::new(|_: [&[f64]; 3], _, values: &mut [f64]| values.fill(f64::NAN));
        Self(Kind::Closure { varies, clock, fill, law })
    }

    /// Whether it is a coefficient that depends on u.
    pub fn depends_on_u(&self) -> bool {
        matches!(self.0, Kind::Closure { law: Some(_), .. })
    }

    /// From now on, takes this u wherever none is given.
    pub(crate) fn follow(&mut self, u: &Self) {
        let Kind::Closure { varies, clock, fill, law: Some(law) } = &mut self.0 else { return };
        *varies = [0, 1, 2].map(|axis| varies[axis] || u.varies_along(axis));
        if u.varies_in_time() {
            *clock = Clock::Running;
        }
        let (law, u) = (law.clone(), u.clone());
        *fill = Arc::new(move |points: [&[f64]; 3], t, values: &mut [f64]| {
            let mut followed = vec![0.0; values.len()];
            u.at_time(t).fill(points, &mut followed);
            (law.fill)(points, law.clock.or(t), &followed, values);
        });
    }

    /// Keeps only its values along the u that it follows.
    pub(crate) fn forget_u(&mut self) {
        if let Kind::Closure { law, .. } = &mut self.0 {
            *law = None;
        }
    }

    /// The field at one time, which no longer depends on time.
    #[must_use]
    pub fn at_time(&self, t: f64) -> Self {
        let mut frozen = self.clone();
        if let Kind::Closure { clock: clock @ Clock::Running, .. } = &mut frozen.0 {
            *clock = Clock::Stopped(t);
        }
        frozen
    }

    pub(crate) fn varies_in_time(&self) -> bool {
        matches!(self.0, Kind::Closure { clock: Clock::Running, .. })
    }

    fn pointwise(
        varies: [bool; 3],
        function: impl Fn(f64, f64, f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self::over_slices(varies, move |points, values| {
            for (index, value) in values.iter_mut().enumerate() {
                let [x, y, z] = point_at(points, index);
                *value = function(x, y, z);
            }
        })
    }

    /// The value at one point `[x, y, z]`.
    pub fn at(&self, [x, y, z]: [f64; 3]) -> f64 {
        let mut value = [0.0];
        self.fill([&[x], &[y], &[z]], &mut value);
        value[0]
    }

    /// The value at one point, where the solution is `u`.
    pub fn at_u(&self, [x, y, z]: [f64; 3], u: f64) -> f64 {
        let mut value = [0.0];
        self.fill_with_u([&[x], &[y], &[z]], &[u], &mut value);
        value[0]
    }

    pub(crate) fn fill_with_u(&self, points: [&[f64]; 3], u: &[f64], values: &mut [f64]) {
        match &self.0 {
            Kind::Closure { law: Some(law), clock, .. } => {
                (law.fill)(points, law.clock.or(clock.or(0.0)), u, values);
            }
            _ => self.fill(points, values),
        }
    }

    pub(crate) fn fill(&self, points: [&[f64]; 3], values: &mut [f64]) {
        match &self.0 {
            Kind::Constant(value) => values.fill(*value),
            Kind::Closure { fill, clock, .. } => fill(points, clock.or(0.0), values),
        }
    }

    /// The value, if it was given as a number.
    pub fn constant(&self) -> Option<f64> {
        match self.0 {
            Kind::Constant(value) => Some(value),
            Kind::Closure { .. } => None,
        }
    }

    pub(crate) fn varies_along(&self, axis: usize) -> bool {
        matches!(&self.0, Kind::Closure { varies, .. } if varies[axis])
    }
}

/// One point of a set in which a coordinate may be shared.
pub(crate) fn point_at(points: [&[f64]; 3], index: usize) -> [f64; 3] {
    points.map(|coordinate| coordinate[index.min(coordinate.len() - 1)])
}

impl From<f64> for Field {
    fn from(value: f64) -> Self {
        Self(Kind::Constant(value))
    }
}

impl<F: Fn(f64) -> f64 + Send + Sync + 'static> From<F> for Field {
    fn from(function: F) -> Self {
        Self::pointwise([true, false, false], move |x, _, _| function(x))
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.constant() {
            Some(value) => value.fmt(formatter),
            None => formatter.write_str("<closure>"),
        }
    }
}
