//! Evaluates a coefficient along a grid line, and refuses the values that it must not have.

use super::{Field, Problem, SolveError};
use crate::problem::point_at;

/// What is evaluated, with the index of its layer, interface or face.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Quantity {
    Beta(usize),
    Sigma(usize),
    Source(usize),
    Capacity(usize),
    Partition(usize),
    Resistance(usize),
    Jump(usize),
    FluxJump(usize),
    Transfer { face: usize },
    BoundaryValue { face: usize, layer: usize },
}

/// The points that differ from `base` on `axis` alone, where they take the `positions`.
pub(crate) fn along<'a>(axis: usize, positions: &'a [f64], base: &'a [f64; 3]) -> [&'a [f64]; 3] {
    std::array::from_fn(
        |other| if other == axis { positions } else { std::slice::from_ref(&base[other]) },
    )
}

/// Fills `values` from `field`, and checks that they are finite and not below `least`.
pub(crate) fn fill_checked(
    field: &Field,
    points: [&[f64]; 3],
    values: &mut [f64],
    least: f64,
) -> Result<(), ([f64; 3], f64)> {
    let allowed = |value: f64| (value >= least) & (value <= f64::MAX);
    field.fill(points, values);
    let distinct = if field.constant().is_some() { &values[..values.len().min(1)] } else { values };
    let all_allowed = super::vectorised(
        #[inline(always)]
        || {
            // A loop without an early exit vectorises.
            let mut refused = 0_u64;
            for &value in distinct {
                refused |= u64::from(!allowed(value));
            }
            refused == 0
        },
    );
    if all_allowed {
        return Ok(());
    }
    let index = distinct.iter().position(|&value| !allowed(value)).unwrap_or(0);
    Err((point_at(points, index), distinct[index]))
}

impl Problem {
    pub(crate) fn sample(
        &self,
        quantity: Quantity,
        points: [&[f64]; 3],
        values: &mut [f64],
    ) -> Result<(), SolveError> {
        const FINITE: (f64, &str) = (f64::MIN, "must be finite");
        const NOT_NEGATIVE: (f64, &str) = (0.0, "must be finite and not negative");
        const POSITIVE: (f64, &str) = (f64::MIN_POSITIVE, "must be finite and positive");
        let zero = Field::from(0.0);
        let (field, (least, demand)) = match quantity {
            Quantity::Beta(layer) => (&self.layers[layer].beta, POSITIVE),
            Quantity::Sigma(layer) if self.dimensions() > 1 => {
                (&self.layers[layer].sigma, NOT_NEGATIVE)
            }
            Quantity::Sigma(layer) => (&self.layers[layer].sigma, FINITE),
            Quantity::Source(layer) => (&self.layers[layer].f, FINITE),
            Quantity::Capacity(layer) => (&self.layers[layer].capacity, POSITIVE),
            Quantity::Partition(interface) => (&self.interfaces[interface].k, POSITIVE),
            Quantity::Resistance(interface) => (&self.interfaces[interface].r, NOT_NEGATIVE),
            Quantity::Jump(interface) => (&self.interfaces[interface].jump, FINITE),
            Quantity::FluxJump(interface) => (&self.interfaces[interface].flux_jump, FINITE),
            Quantity::Transfer { face } => {
                (self.boundaries[face].transfer.as_ref().unwrap_or(&zero), NOT_NEGATIVE)
            }
            Quantity::BoundaryValue { face, layer } => (self.boundaries[face].value(layer), FINITE),
        };
        fill_checked(field, points, values, least).map_err(|(point, value)| {
            SolveError::Invalid(format!(
                "{} is {value} at {}; it {demand}",
                quantity.name(),
                self.describe(point)
            ))
        })
    }

    pub(crate) fn sample_at(
        &self,
        quantity: Quantity,
        [x, y, z]: [f64; 3],
    ) -> Result<f64, SolveError> {
        let mut value = [0.0];
        self.sample(quantity, [&[x], &[y], &[z]], &mut value)?;
        Ok(value[0])
    }
}

impl Quantity {
    fn name(self) -> String {
        let face_name = |face: usize| super::Face::ALL[face].name();
        match self {
            Self::Beta(layer) => format!("β in layer {}", layer + 1),
            Self::Sigma(layer) => format!("σ in layer {}", layer + 1),
            Self::Source(layer) => format!("f in layer {}", layer + 1),
            Self::Capacity(layer) => format!("the capacity in layer {}", layer + 1),
            Self::Partition(interface) => format!("the partition at interface {}", interface + 1),
            Self::Resistance(interface) => format!("the resistance at interface {}", interface + 1),
            Self::Jump(interface) => format!("the jump at interface {}", interface + 1),
            Self::FluxJump(interface) => format!("the flux jump at interface {}", interface + 1),
            Self::Transfer { face } => format!("h on the {} boundary", face_name(face)),
            Self::BoundaryValue { face, .. } => {
                format!("the value on the {} boundary", face_name(face))
            }
        }
    }
}
