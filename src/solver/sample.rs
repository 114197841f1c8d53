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
    /// A Dirichlet face has no h.
    pub(crate) fn field(&self, quantity: Quantity) -> Option<&Field> {
        Some(match quantity {
            Quantity::Beta(layer) => &self.layers[layer].beta,
            Quantity::Sigma(layer) => &self.layers[layer].sigma,
            Quantity::Source(layer) => &self.layers[layer].f,
            Quantity::Capacity(layer) => &self.layers[layer].capacity,
            Quantity::Partition(interface) => &self.interfaces[interface].k,
            Quantity::Resistance(interface) => &self.interfaces[interface].r,
            Quantity::Jump(interface) => &self.interfaces[interface].jump,
            Quantity::FluxJump(interface) => &self.interfaces[interface].flux_jump,
            Quantity::Transfer { face } => self.boundaries[face].transfer.as_ref()?,
            Quantity::BoundaryValue { face, layer } => self.boundaries[face].value(layer),
        })
    }

    /// The least value allowed, and the rule in words. K = κu may start from 0.
    fn rule(&self, quantity: Quantity) -> (f64, &'static str) {
        use Quantity::{Beta, Capacity, Partition, Resistance, Sigma, Transfer};
        const NOT_NEGATIVE: (f64, &str) = (0.0, "must be finite and not negative");
        match quantity {
            Beta(_) | Capacity(_) => (f64::MIN_POSITIVE, "must be finite and positive"),
            Partition(_) | Resistance(_) | Transfer { .. } => NOT_NEGATIVE,
            Sigma(_) if self.dimensions() > 1 => NOT_NEGATIVE,
            _ => (f64::MIN, "must be finite"),
        }
    }

    pub(crate) fn sample(
        &self,
        quantity: Quantity,
        points: [&[f64]; 3],
        values: &mut [f64],
    ) -> Result<(), SolveError> {
        let ((least, demand), zero) = (self.rule(quantity), Field::from(0.0));
        let field = self.field(quantity).unwrap_or(&zero);
        fill_checked(field, points, values, least).map_err(|(point, value)| {
            let (name, place) = (quantity.name(), self.describe(point));
            SolveError::Invalid(format!("{name} is {value} at {place}; it {demand}"))
        })
    }

    /// The same, where the solution has the values `u`.
    pub(crate) fn sample_with_u(
        &self,
        quantity: Quantity,
        points: [&[f64]; 3],
        u: &[f64],
        values: &mut [f64],
    ) -> Result<(), SolveError> {
        let Some(field) = self.field(quantity).filter(|it| it.depends_on_u() && !u.is_empty())
        else {
            return if u.is_empty() { Ok(()) } else { self.sample(quantity, points, values) };
        };
        let (least, demand) = self.rule(quantity);
        field.fill_with_u(points, u, values);
        let refused = values.iter().position(|value| !(least..=f64::MAX).contains(value));
        refused.map_or(Ok(()), |index| {
            let (name, place) = (quantity.name(), self.locate(point_at(points, index)));
            let (value, u) = (values[index], u[index]);
            Err(SolveError::Invalid(format!(
                "{name} is {value:.4e} {place}, where u is {u:.4e}; it {demand}"
            )))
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
    pub(crate) fn name(self) -> String {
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
