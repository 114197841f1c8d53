//! The coefficients and data of a layer, an interface and a face.

use super::Field;

/// The coefficients of one layer. They are evaluated inside that layer alone.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Layer {
    /// β. Of a tensor it is the mean of the diagonal.
    pub beta: Field,
    /// The rows of β, if it is a tensor. Otherwise empty.
    pub tensor: Vec<Vec<Field>>,
    /// σ.
    pub sigma: Field,
    /// The components of w. Empty if there is no advection.
    pub velocity: Vec<Field>,
    /// Whether the advection is `−div(w u)`, and not `−w·∇u`.
    pub conservative: bool,
    /// The source f.
    pub f: Field,
    /// The capacity c.
    pub capacity: Field,
    /// u at the start of a problem in time.
    pub initial: Option<Field>,
}

impl Layer {
    /// A layer with this β, and with σ = f = 0.
    pub fn new(beta: impl Into<Field>) -> Self {
        Self {
            beta: beta.into(),
            tensor: Vec::new(),
            sigma: 0.0.into(),
            velocity: Vec::new(),
            conservative: false,
            f: 0.0.into(),
            capacity: 1.0.into(),
            initial: None,
        }
    }

    /// The flux `β ∇u` at a point where the solution has this value and this gradient.
    pub fn flux(&self, point: [f64; 3], u: f64, gradient: [f64; 3]) -> [f64; 3] {
        if self.tensor.is_empty() {
            let beta = self.beta.at_u(point, u);
            return gradient.map(|slope| beta * slope);
        }
        std::array::from_fn(|axis| {
            let row = self.tensor.get(axis).into_iter().flatten();
            row.zip(gradient).map(|(beta, slope)| beta.at_u(point, u) * slope).sum()
        })
    }

    /// Sets the capacity c > 0 of the term `−c ∂u/∂t`, which is 1 at first.
    #[must_use]
    pub fn capacity(self, capacity: impl Into<Field>) -> Self {
        Self { capacity: capacity.into(), ..self }
    }

    /// Sets u at the start of a problem in time.
    #[must_use]
    pub fn initial(self, initial: impl Into<Field>) -> Self {
        Self { initial: Some(initial.into()), ..self }
    }

    /// Sets σ. It may be negative in 1D.
    #[must_use]
    pub fn sigma(self, sigma: impl Into<Field>) -> Self {
        Self { sigma: sigma.into(), ..self }
    }

    /// Sets the source f.
    #[must_use]
    pub fn source(self, f: impl Into<Field>) -> Self {
        Self { f: f.into(), ..self }
    }
}

/// The law `u⁺ = K u⁻ + R (βu_n)⁻ + J`, `[βu_n] = v` between two layers.
#[derive(Clone, Debug)]
pub struct Interface {
    /// The position on the normal axis. It is NaN for a level set.
    pub at: f64,
    pub(crate) curve: Option<Curve>,
    /// J.
    pub jump: Field,
    /// v.
    pub flux_jump: Field,
    /// The partition K. Its u is u⁻.
    pub k: Field,
    /// The resistance R. Its u is u⁻.
    pub r: Field,
}

/// An interface given as the zeros of φ.
#[derive(Clone, Debug)]
pub(crate) struct Curve {
    pub level_set: Field,
    /// The components of ∇φ/|∇φ|. Empty if the caller gave none.
    pub normal: Vec<Field>,
}

impl Interface {
    /// Perfect contact at this position: K = 1 and R = J = v = 0.
    pub fn at(position: f64) -> Self {
        Self {
            at: position,
            curve: None,
            jump: 0.0.into(),
            flux_jump: 0.0.into(),
            k: 1.0.into(),
            r: 0.0.into(),
        }
    }

    /// Perfect contact where `level_set` is 0, in 2D or 3D. The layer before it is where that is
    /// not positive, and the normal points the other way.
    pub fn level_set(level_set: impl Into<Field>) -> Self {
        let curve = Curve { level_set: level_set.into(), normal: Vec::new() };
        Self { curve: Some(curve), ..Self::at(f64::NAN) }
    }

    /// Gives a level set's unit normal, one component for each axis. Otherwise it is differenced.
    #[must_use]
    pub fn unit_normal(mut self, components: impl IntoIterator<Item = Field>) -> Self {
        if let Some(curve) = &mut self.curve {
            curve.normal = components.into_iter().collect();
        }
        self
    }

    /// Sets J. A source `w δ′(x − α)` is `J = 2w / (β⁻ + β⁺)`.
    #[must_use]
    pub fn jump(self, jump: impl Into<Field>) -> Self {
        Self { jump: jump.into(), ..self }
    }

    /// Sets v, which is also the strength of a source `v δ(x − α)`.
    #[must_use]
    pub fn flux_jump(self, flux_jump: impl Into<Field>) -> Self {
        Self { flux_jump: flux_jump.into(), ..self }
    }

    /// Sets the partition coefficient K > 0.
    #[must_use]
    pub fn partition(self, partition: f64) -> Self {
        Self { k: partition.into(), ..self }
    }

    /// Sets the contact resistance R ≥ 0.
    #[must_use]
    pub fn resistance(self, resistance: f64) -> Self {
        Self { r: resistance.into(), ..self }
    }

    /// Sets a K and an R that may depend on u⁻, the position and the time.
    #[must_use]
    pub fn law(self, partition: impl Into<Field>, resistance: impl Into<Field>) -> Self {
        Self { k: partition.into(), r: resistance.into(), ..self }
    }

    /// K, as the solvers for 2D and 3D take it. They refuse one that varies.
    pub(crate) fn constant_k(&self) -> f64 {
        self.k.constant().unwrap_or(f64::NAN)
    }

    /// R, likewise.
    pub(crate) fn constant_r(&self) -> f64 {
        self.r.constant().unwrap_or(f64::NAN)
    }
}

/// The condition on one face. The normal n points outward.
#[derive(Clone, Debug)]
pub struct Boundary {
    /// Robin's h, which is 0 for Neumann. Dirichlet has none, and a periodic face has 0.
    pub transfer: Option<Field>,
    /// Whether u and the flux are those of the opposite face.
    pub periodic: bool,
    pub(crate) values: Vec<Field>,
}

impl Boundary {
    /// `u = value`.
    pub fn dirichlet(value: impl Into<Field>) -> Self {
        Self { transfer: None, periodic: false, values: vec![value.into()] }
    }

    /// `β ∂u/∂n = value`.
    pub fn neumann(value: impl Into<Field>) -> Self {
        Self::robin(0.0, value)
    }

    /// `β ∂u/∂n + h u = value`, with h ≥ 0.
    pub fn robin(h: impl Into<Field>, value: impl Into<Field>) -> Self {
        Self { transfer: Some(h.into()), periodic: false, values: vec![value.into()] }
    }

    /// u and the flux are those of the opposite face, which must be periodic too.
    pub fn periodic() -> Self {
        Self { periodic: true, ..Self::neumann(0.0) }
    }

    /// Replaces the value with one for each layer, for a face that several layers meet.
    #[must_use]
    pub fn by_layer(self, values: impl IntoIterator<Item = Field>) -> Self {
        Self { values: values.into_iter().collect(), ..self }
    }

    /// The value where a layer meets the face.
    pub fn value(&self, layer: usize) -> &Field {
        &self.values[layer.min(self.values.len() - 1)]
    }
}
