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
pub use jumpwise_mms::{Case, Deriver, Error, Model};
use jumpwise_mms::{Expr, Kernel};

use crate::problem::{
    Axis, Boundary, Face, Field, Geometry, Interface, Layer, Manufactured, Problem, SolveError,
};

/// The model's problem, with its formulas lowered to closures.
pub fn problem(model: &Model) -> Result<Problem, SolveError> {
    let unknown = |what: &str| {
        SolveError::Invalid(format!("the model has {what} that this solver does not know"))
    };
    let layer = |layer: &model::Layer| Layer {
        beta: field(&layer.beta),
        tensor: layer.tensor.iter().flatten().map(|row| fields(row)).collect(),
        sigma: field(&layer.sigma),
        velocity: fields(&layer.velocity),
        conservative: layer.conservative,
        f: field(&layer.f),
        capacity: field(&layer.capacity),
        initial: layer.initial.as_ref().map(field),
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
    if let Some([start, end]) = model.time {
        problem = problem.during(start, end);
    }
    for (interface, next) in model.interfaces.iter().zip(rest) {
        let shape = interface.level_set.as_ref().map_or(Interface::at(interface.at), |curve| {
            Interface::level_set(field(&curve.formula)).unit_normal(curve.normal.iter().map(field))
        });
        let law =
            shape.law(field(&interface.partition_formula), field(&interface.resistance_formula));
        problem = problem.then(
            law.jump(field(&interface.jump)).flux_jump(field(&interface.flux_jump)),
            layer(next),
        );
    }
    for (index, boundary) in model.boundaries.iter().enumerate() {
        let condition = match &boundary.kind {
            BoundaryKind::Dirichlet => Boundary::dirichlet(0.0),
            BoundaryKind::Neumann | BoundaryKind::Axis => Boundary::neumann(0.0),
            BoundaryKind::Robin(h) => Boundary::robin(field(h), 0.0),
            BoundaryKind::Periodic => Boundary::periodic(),
            _ => return Err(unknown("a kind of boundary")),
        };
        let condition = condition.by_layer(fields(&boundary.values));
        problem = match &model.within {
            Some(edge) if boundary.is_rim() => problem.within(field(&edge.formula), condition),
            _ => problem.boundary(Face::ALL[index], condition),
        };
    }
    problem.validate()?;
    Ok(problem)
}

/// The problem of a derived model, with its exact u.
///
/// It uses the derived data. Stated data that differ are in [`Model::contradictions`].
pub fn manufactured(model: &Model) -> Result<Manufactured, SolveError> {
    let exact = || model.layers.iter().flat_map(|layer| &layer.exact);
    Manufactured::new(problem(model)?, exact().map(|exact| field(&exact.u)))?
        .with_gradients(exact().map(|exact| fields(&exact.gradient)).collect())
}

fn fields(formulas: &[Expr]) -> Vec<Field> {
    formulas.iter().map(field).collect()
}

fn field(formula: &Expr) -> Field {
    use jumpwise_mms::Axis::{X, Y, Z};
    if let Some(value) = formula.constant() {
        return value.into();
    }
    let kernel = Kernel::new(formula);
    let varies = [X, Y, Z].map(|axis| formula.depends_on(axis));
    if formula.depends_on_u() {
        Field::over_slices_of_u(varies, formula.depends_on_time(), move |points, t, u, values| {
            kernel.fill_with_u(points, t, u, values)
        })
    } else if formula.depends_on_time() {
        Field::over_slices_in_time(varies, move |points, t, values| {
            kernel.fill_at_time(points, t, values)
        })
    } else {
        Field::over_slices(varies, move |points, values| kernel.fill(points, values))
    }
}
