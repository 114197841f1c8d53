//! One run of a solver → its errors, and the level of its rounding.

mod computed;
pub(super) mod floor;
pub(super) mod gradient;
mod measured;
mod meter;
mod points;
pub(super) mod precision;
pub(super) mod region;
mod scattered;
mod sides;
mod spacing;
mod theirs;

pub use computed::Computed;
pub(crate) use measured::{Compared, Grid, Measured};
pub(crate) use meter::{Batch, Keep, Meter, Runner, Subject};

use super::survey::transect::largest;

impl Compared {
    /// The output that lies beyond this one by `gain` times its distance from another. `None`
    /// unless their points are the same.
    pub(super) fn beyond(self, other: &Self, gain: f64) -> Option<Computed> {
        let beyond = |(own, other): (&Vec<f64>, &Vec<f64>)| -> Vec<f64> {
            own.iter().zip(other).map(|(own, other)| own + gain * (own - other)).collect()
        };
        let gradient = self.gradient.iter().zip(&other.gradient).map(beyond).collect();
        (self.coordinates == other.coordinates).then(|| {
            let computed =
                Computed::at_points(self.coordinates, beyond((&self.values, &other.values)));
            computed.with_gradient(gradient).with_weights(self.weights)
        })
    }

    /// How far it is from another output, as its errors. `None` unless their points are the same.
    pub(super) fn less(&self, other: &Self) -> Option<Measured> {
        let differences: Vec<f64> =
            self.values.iter().zip(&other.values).map(|(own, other)| own - other).collect();
        let l2 = gradient::weighted_l2(&differences, &self.weights);
        let errors = [Some(largest(differences)), Some(l2), None, None];
        (self.coordinates == other.coordinates).then_some(Measured {
            errors,
            best_layer: None,
            ..self.measured
        })
    }
}
