//! A problem with its exact solution.

use super::{Field, Problem, SolveError};

/// A problem together with its exact u. Where no u is given, a coefficient that depends on u is
/// evaluated along the exact one.
#[derive(Clone, Debug)]
pub struct Manufactured {
    pub(crate) problem: Problem,
    pub(crate) exact: Vec<Field>,
    /// By layer, then by axis. Empty if the caller gave none.
    pub(crate) gradients: Vec<Vec<Field>>,
}

impl Manufactured {
    /// Pairs a problem with its exact u, given for each layer from left to right.
    pub fn new(
        problem: Problem,
        exact: impl IntoIterator<Item = Field>,
    ) -> Result<Self, SolveError> {
        problem.validate()?;
        let exact: Vec<Field> = exact.into_iter().collect();
        if exact.len() != problem.layers.len() {
            let (given, layers) = (exact.len(), problem.layers.len());
            return Err(SolveError::Invalid(format!(
                "the exact u has {given} pieces for {layers} layers"
            )));
        }
        let mut problem = problem;
        if let Some([start, _]) = problem.time {
            for (layer, u) in problem.layers.iter_mut().zip(&exact) {
                layer.initial = Some(u.at_time(start));
            }
        }
        problem.follow(&exact);
        Ok(Self { problem, exact, gradients: Vec::new() })
    }

    /// Gives the exact u's gradient, by layer and then by axis. Otherwise it is differenced.
    pub fn with_gradients(self, gradients: Vec<Vec<Field>>) -> Result<Self, SolveError> {
        let (layers, axes) = (self.exact.len(), self.problem.dimensions());
        if gradients.len() != layers || gradients.iter().any(|gradient| gradient.len() != axes) {
            return Err(SolveError::Invalid(format!(
                "the exact gradient needs {axes} components in each of {layers} layers"
            )));
        }
        Ok(Self { gradients, ..self })
    }

    /// The exact u and the data at the end of a problem in time. A steady one stays as it is.
    pub(crate) fn at_end(&self) -> std::borrow::Cow<'_, Self> {
        use std::borrow::Cow;
        self.problem.time.map_or(Cow::Borrowed(self), |[_, end]| Cow::Owned(self.at_time(end)))
    }

    pub(crate) fn at_time(&self, t: f64) -> Self {
        let frozen = |fields: &Vec<Field>| fields.iter().map(|field| field.at_time(t)).collect();
        Self {
            problem: self.problem.at_time(t),
            exact: frozen(&self.exact),
            gradients: self.gradients.iter().map(frozen).collect(),
        }
    }

    /// The problem alone.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The exact u in each layer.
    pub fn exact(&self) -> &[Field] {
        &self.exact
    }

    /// The linear problem whose coefficients are taken along the exact u, which solves it too.
    #[cfg(feature = "study")]
    pub(crate) fn linearised(&self) -> Self {
        Self { problem: self.problem.clone().linearised(), ..self.clone() }
    }
}

impl Problem {
    /// Has each coefficient that depends on u take its layer's `u`, wherever none is given.
    pub(crate) fn follow(&mut self, u: &[Field]) {
        if !self.is_nonlinear() {
            return;
        }
        let (shape, pieces) = (self.clone(), u.to_vec());
        let mut on_faces = Field::of_xyzt(move |x, y, z, t| {
            pieces[shape.layer_of([x, y, z])].at_time(t).at([x, y, z])
        });
        if !u.iter().any(Field::varies_in_time) {
            on_faces = on_faces.at_time(0.0);
        }
        for (layer, field) in self.fields_mut() {
            field.follow(layer.map_or(&on_faces, |layer| &u[layer]));
        }
    }

    /// The coefficients along the u that they follow, which no longer depend on u.
    pub(crate) fn linearised(mut self) -> Self {
        self.fields_mut().for_each(|(_, field)| field.forget_u());
        self
    }
}
