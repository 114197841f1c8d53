//! Hands a problem to the solver that suits it.

use super::curved::{self, CurvedOperator};
use super::mesh::Mesh;
use super::operator::Operator;
use super::{
    Accuracy, Fluxes, Interface, Layer, Problem, Scheme, Solution, SolveError, boxes, line, memory,
    nonlinear,
};

impl Solution {
    /// Computes the fluxes and the one-sided values.
    pub fn fluxes(&self) -> Result<Fluxes, SolveError> {
        if self.problem.is_curved() {
            return curved::fluxes(self);
        }
        if self.cells.len() > 1 {
            return boxes::fluxes(self);
        }
        memory::require(8.0 * self.values.len() as f64)?;
        line::fluxes(self)
    }
}

impl Problem {
    /// Solves by the improved scheme. `cells` has a count for each axis, or one for them all.
    ///
    /// A problem in time takes as many steps as there are cells across the layers, and gives u at
    /// the end. [`Self::evolve`] takes any number.
    pub fn solve(&self, cells: &[usize]) -> Result<Solution, SolveError> {
        self.solve_with(cells, Scheme::Improved)
    }

    /// Solves by the given scheme.
    pub fn solve_with(&self, cells: &[usize], scheme: Scheme) -> Result<Solution, SolveError> {
        self.solve_to(cells, scheme, Accuracy::ForGrid)
    }

    pub(crate) fn solve_to(
        &self,
        cells: &[usize],
        scheme: Scheme,
        accuracy: Accuracy,
    ) -> Result<Solution, SolveError> {
        let cells = self.check_grid(cells)?;
        if self.time.is_some() {
            return self.solve_in_steps(&cells, cells[self.normal], scheme, accuracy);
        }
        if self.is_curved() {
            return CurvedOperator::new(self, &cells, scheme, accuracy)?.solve_once(self);
        }
        if self.is_nonlinear() {
            return nonlinear::solve(self, &nonlinear::mesh(self, cells[0], scheme)?);
        }
        let mesh = Mesh::new(self, cells[self.normal], scheme.on_flat());
        match self.dimensions() {
            1 => line::solve(self, mesh),
            _ => boxes::solve(self, mesh, cells, accuracy),
        }
    }

    /// Sets a steady, linear problem's scheme up for many solves.
    pub(crate) fn operator(
        &self,
        cells: &[usize],
        scheme: Scheme,
        accuracy: Accuracy,
    ) -> Result<Box<dyn Operator>, SolveError> {
        let cells = self.check_grid(cells)?;
        if self.is_curved() {
            return Ok(Box::new(CurvedOperator::new(self, &cells, scheme, accuracy)?));
        }
        let mesh = Mesh::new(self, cells[self.normal], scheme.on_flat());
        Ok(match self.dimensions() {
            1 => Box::new(line::LineOperator::new(self, mesh)?),
            _ => Box::new(boxes::BoxOperator::new(self, mesh, cells, accuracy)?),
        })
    }

    /// Why our solver cannot take this problem on any grid, if it cannot.
    pub fn refusal(&self) -> Option<SolveError> {
        let any_layer = |has: fn(&Layer) -> bool| self.layers.iter().any(has);
        let varies = |it: &Interface| it.k.constant().is_none() || it.r.constant().is_none();
        let faces = &self.boundaries[..2 * self.dimensions().min(3)];
        let features = [
            (!self.domain.is_box(), "a domain that is not a box"),
            (any_layer(|it| !it.tensor.is_empty()), "a tensor β"),
            (any_layer(|it| !it.velocity.is_empty()), "a velocity"),
            (faces.iter().any(|face| face.periodic), "periodic faces"),
            (
                self.dimensions() > 1 && self.is_nonlinear(),
                "coefficients that depend on u, except in 1D",
            ),
            (
                self.dimensions() > 1 && self.interfaces.iter().any(varies),
                "a partition or a resistance that varies, except in 1D",
            ),
        ];
        let feature = features.into_iter().find(|feature| feature.0)?.1;
        Some(SolveError::Unsupported(feature.into()))
    }

    /// The cells on each axis, if the problem is well formed and the grid can be held.
    pub(crate) fn check_grid(&self, cells: &[usize]) -> Result<Vec<usize>, SolveError> {
        self.validate()?;
        self.refusal().map_or(Ok(()), Err)?;
        if self.is_curved() && self.layers.len() > curved::MOST_LAYERS {
            return Err(SolveError::Invalid(format!(
                "a problem with a level set may have at most {} layers",
                curved::MOST_LAYERS
            )));
        }
        let dimensions = self.dimensions();
        let cells = if let [count] = *cells { vec![count; dimensions] } else { cells.to_vec() };
        if cells.len() != dimensions {
            return Err(SolveError::Invalid(format!(
                "the grid has {} axes, and the problem has {dimensions}",
                cells.len()
            )));
        }
        if cells.contains(&0) {
            return Err(SolveError::Invalid("a grid needs at least one cell on each axis".into()));
        }
        memory::require(match cells[..] {
            [count] if self.is_nonlinear() => (count as f64 + 1.0) * nonlinear::BYTES_PER_NODE,
            [count] => (count as f64 + 1.0) * line::bytes_per_node(self),
            _ if self.is_curved() => curved::bytes_needed(self, &cells),
            _ => boxes::bytes_needed(self, &cells),
        })?;
        for (&[start, end], &count) in self.domain.iter().zip(&cells) {
            if (end - start) / count as f64 <= 64.0 * f64::EPSILON * start.abs().max(end.abs()) {
                return Err(SolveError::Invalid(format!(
                    "double precision cannot tell {count} cells apart in [{start}, {end}]; move the origin nearer"
                )));
            }
        }
        Ok(cells)
    }
}
