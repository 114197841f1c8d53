//! [`Case`] → what a derivation is asked.

use super::Case;
use super::kinks::has_kink;
use super::samples::crossings;
use super::stated::axis_of;
use super::typed::Formula;
use crate::Error;
use crate::derive::{Beta, Contact, Face, Material, Shape, Task};
use crate::formula::Expr;
use crate::lower::value_at;
use crate::model::{BoundaryKind, Geometry, Layer, Model};

/// Without jumps, the later layer's own u takes over within this share of the domain from a curve.
/// For a circle half as wide as the domain, it makes G a polynomial.
const REACH: f64 = 0.25;

impl Case {
    /// Each layer's u, as it was typed.
    pub(super) fn typed_solution(&self) -> Result<Vec<&Formula>, Error> {
        let layers = self.layers.iter().enumerate().map(|(index, layer)| {
            layer.u.as_ref().ok_or_else(|| {
                Error::new(format!("layer {} has no `u` to derive the problem from", index + 1))
                    .at(layer.place.clone())
                    .with_help("give each layer a `u`, or use `jumpwise solve` if none is known")
            })
        });
        layers.collect()
    }

    /// Whether `no_jumps` builds this layer's u.
    pub(super) fn is_built(&self, layer: usize) -> bool {
        self.no_jumps && layer > 0
    }

    pub(super) fn task(&self, outline: &Model) -> Result<Task, Error> {
        let layers = self.typed_solution()?.into_iter().zip(&outline.layers).enumerate();
        let layers = layers.map(|(index, (u, layer))| self.material(index, &u.expr, layer));
        let interfaces = outline.interfaces.iter().enumerate().map(|(index, interface)| {
            let shape = match &interface.level_set {
                Some(_)
                    if self.no_jumps && has_kink(&self.interfaces[index].shape.formula().expr) =>
                {
                    return Err((self.interfaces[index].shape.formula())
                        .error("`no_jumps` needs a level set without `min`, `max` or `abs`")
                        .with_help("for several inclusions, multiply their level sets"));
                }
                Some(level_set) => Shape::LevelSet(level_set.formula.clone()),
                None => Shape::Plane(self.normal, interface.at_formula.clone()),
            };
            Ok(Contact {
                shape,
                partition: interface.partition_formula.clone(),
                resistance: interface.resistance_formula.clone(),
                balance: self.balance(index).unwrap_or(1.0),
            })
        });
        let faces = outline.boundaries.iter().enumerate().map(|(face, boundary)| Face {
            shape: match self.within().filter(|_| self.is_rim(face)) {
                Some(within) => Shape::LevelSet(within.clone()),
                None => Shape::Plane(axis_of(face), self.position_of(face).expr.clone()),
            },
            upper: face % 2 == 1 || self.is_rim(face),
            layers: if self.has_value(face) { self.layers_on(face) } else { Vec::new() },
            h: match &boundary.kind {
                BoundaryKind::Robin(h) => Some(h.clone()),
                BoundaryKind::Neumann => Some(Expr::number(0.0)),
                _ => None,
            },
        });
        let sides = self.domain.iter().map(|[low, high]| high.value() - low.value());
        Ok(Task {
            dimensions: self.dimensions(),
            normal: self.normal,
            radial_power: match self.geometry {
                Geometry::Cartesian => 0,
                Geometry::Cylindrical => 1,
                Geometry::Spherical => 2,
            },
            has_axis: self.has_axis(),
            start: self.time.as_ref().map(|[start, _]| start.expr.clone()),
            no_jumps: self.no_jumps,
            reach: REACH * sides.fold(f64::INFINITY, f64::min),
            layers: layers.collect::<Result<_, Error>>()?,
            interfaces: interfaces.collect::<Result<_, Error>>()?,
            faces: faces.collect(),
        })
    }

    fn material(&self, index: usize, u: &Expr, layer: &Layer) -> Result<Material, Error> {
        // The model keeps a kink in u for solvers. Here it takes the branch that u does.
        let mut branches = Vec::new();
        for term in self.layers[index].coefficients.at(index) {
            if term.formula.expr.depends_on_u()
                && self.is_differentiated(&term)
                && !self.is_built(index)
            {
                branches.push((&term.formula.expr, self.smooth_along(&term, u)?));
            }
        }
        let smooth = |expr: &Expr| {
            branches.iter().find(|(typed, _)| *typed == expr).map_or(expr, |(_, it)| it).clone()
        };
        let beta =
            layer.tensor.clone().map_or_else(|| Beta::Scalar(layer.beta.clone()), Beta::Tensor);
        Ok(Material {
            u: u.clone(),
            beta: beta.map(smooth),
            sigma: layer.sigma.clone(),
            capacity: layer.capacity.clone(),
            velocity: layer.velocity.iter().map(smooth).collect(),
            conservative: layer.conservative,
        })
    }

    /// [`Contact::balance`] to one digit, from where two curves come closest, if it is needed.
    fn balance(&self, interface: usize) -> Option<f64> {
        let level_sets = &self.curves.as_ref().filter(|_| self.no_jumps)?.level_sets;
        let [inner, outer] = [interface.checked_sub(1)?, interface].map(|index| &level_sets[index]);
        let least = |of: &Expr, on: &Expr| {
            let zeros = crossings(on, &self.whole_region()).into_iter();
            zeros.map(|[point, _]| value_at(of, point).abs()).fold(f64::INFINITY, f64::min)
        };
        let balance = (least(outer, inner) / least(inner, outer)).powi(2);
        format!("{balance:.0e}").parse().ok().filter(|balance: &f64| balance.is_normal())
    }
}
