//! Problems from typed formulas: the bridge from [`jumpwise_mms`] to the solver.
//!
//! ```
//! use jumpwise::formulas::{self, Case};
//!
//! let text = "
//!     [[layer]]
//!     beta = 1
//!     f = 2
//!     [boundary]
//!     left = { value = 0 }
//!     right = { value = 1 }";
//! let model = Case::parse("parabola", text)?.as_stated()?;
//! let solution = formulas::problem(&model)?.solve(&[10])?;
//! assert!((solution.values()[5] - 0.25).abs() < 1e-15);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use jumpwise_mms::model::{self, BoundaryKind};
pub use jumpwise_mms::{Case, Deriver, Model};
use jumpwise_mms::{Expr, Kernel};

use crate::solver::{
    Axis, Boundary, Face, Field, Geometry, Interface, Layer, Manufactured, Problem, SolveError,
};

/// The model's problem, with its formulas lowered to closures.
pub fn problem(model: &Model) -> Result<Problem, SolveError> {
    let unknown = |what: &str| {
        SolveError::Invalid(format!("the model has {what} that this solver does not know"))
    };
    let layer = |layer: &model::Layer| {
        Layer::new(field(&layer.beta)).sigma(field(&layer.sigma)).source(field(&layer.f))
    };
    let geometry = match model.geometry {
        model::Geometry::Cartesian => Geometry::Cartesian,
        model::Geometry::Cylindrical => Geometry::Cylindrical,
        model::Geometry::Spherical => Geometry::Spherical,
        _ => return Err(unknown("a geometry")),
    };
    let (first, rest) = model
        .layers
        .split_first()
        .ok_or_else(|| SolveError::Invalid("the model has no layer".into()))?;
    let normal = [Axis::X, Axis::Y, Axis::Z][model.normal as usize];
    let mut problem = Problem::new(&model.domain, layer(first)).normal(normal).geometry(geometry);
    for (interface, next) in model.interfaces.iter().zip(rest) {
        let law = Interface::at(interface.at)
            .partition(interface.partition)
            .resistance(interface.resistance);
        problem = problem.then(
            law.jump(field(&interface.jump)).flux_jump(field(&interface.flux_jump)),
            layer(next),
        );
    }
    for (boundary, face) in model.boundaries.iter().zip(Face::ALL) {
        let condition = match &boundary.kind {
            BoundaryKind::Dirichlet => Boundary::dirichlet(0.0),
            BoundaryKind::Neumann | BoundaryKind::Axis => Boundary::neumann(0.0),
            BoundaryKind::Robin(h) => Boundary::robin(field(h), 0.0),
            _ => return Err(unknown("a kind of boundary")),
        };
        problem = problem.boundary(face, condition.by_layer(boundary.values.iter().map(field)));
    }
    problem.validate()?;
    Ok(problem)
}

/// The problem of a derived model, with its exact u.
///
/// It uses the derived data. Stated data that differ are in [`Model::contradictions`].
pub fn manufactured(model: &Model) -> Result<Manufactured, SolveError> {
    Manufactured::new(
        problem(model)?,
        model.layers.iter().flat_map(|layer| &layer.exact).map(|exact| field(&exact.u)),
    )
}

fn field(formula: &Expr) -> Field {
    use jumpwise_mms::Axis::{X, Y, Z};
    if let Some(value) = formula.constant() {
        return value.into();
    }
    let kernel = Kernel::new(formula);
    Field::over_slices([X, Y, Z].map(|axis| formula.depends_on(axis)), move |points, values| {
        kernel.fill(points, values)
    })
}
