//! [`Case`] → [`Model`], from u.

use super::Case;
use super::compare::disagree;
use super::data::Datum;
use super::definitions::{by_definition, has_limits};
use super::kinks::has_kink;
use super::pending::refuse_underived;
use super::samples::crossings;
use super::stated::{Kind, Shape, axis_of};
use super::typed::{Formula, expr_or};
use crate::Error;
use crate::derive::{self, Contact, Derived, DerivedLayer, Deriver, Face, Material, Task, Trace};
use crate::formula::{Axis, Expr};
use crate::lower::value_at;
use crate::model::{Coefficient, Contradiction, Geometry, Model};

const JOINED_HELP: &str = "`no_jumps` builds this u from the level set and from the u and β before it, so those must be smooth in this layer too, as r^2 is and r is not";

/// What is known of a case before its derivation.
struct Checked {
    outline: Model,
    /// Each layer's u. It is checked as typed, before Symbolica can simplify a fault away.
    solution: Vec<Expr>,
    stated: Vec<(Datum, Expr)>,
}

impl Case {
    /// Derives f, the jumps, the boundary values and the initial values from u.
    ///
    /// Any of them that the case states too is checked, and listed in
    /// [`contradictions`](Model::contradictions) if u does not give it.
    pub fn derive(&self, deriver: &Deriver) -> Result<Model, Error> {
        Self::derive_all(std::slice::from_ref(self), deriver).remove(0)
    }

    /// [`derive`](Self::derive) for each case, all in one turn at Symbolica.
    pub fn derive_all(cases: &[Self], deriver: &Deriver) -> Vec<Result<Model, Error>> {
        let mut tasks = Vec::new();
        let checked: Vec<Result<Checked, Error>> = (cases.iter())
            .map(|case| {
                let (task, outline) = (case.task()?, case.outline()?);
                refuse_underived(&outline)?;
                let check = |(layer, u): (usize, &Formula)| case.checked_u(&u.expr, layer, u);
                let solution =
                    case.typed_solution().enumerate().map(check).collect::<Result<_, _>>()?;
                let stated = case.stated_data(&outline)?;
                tasks.push(task);
                Ok(Checked { outline, solution, stated })
            })
            .collect();
        let mut answers = deriver.run(tasks).into_iter();
        let finish = |(case, checked): (&Self, Result<Checked, Error>)| {
            let checked = checked?;
            case.with_derived(checked, answers.next().expect("each task has an answer")?)
        };
        cases.iter().zip(checked).map(finish).collect()
    }

    fn typed_solution(&self) -> impl Iterator<Item = &Formula> {
        self.layers.iter().flat_map(|layer| &layer.u)
    }

    fn task(&self) -> Result<Task, Error> {
        let layers = self.layers.iter().enumerate().map(|(index, layer)| {
            let u = layer.u.as_ref().ok_or_else(|| {
                Error::new(format!("layer {} has no `u` to derive the problem from", index + 1))
                    .at(layer.place.clone())
                    .with_help("give each layer a `u`, or use `jumpwise solve` if none is known")
            })?;
            Ok(Material {
                u: u.expr.clone(),
                beta: expr_or(layer.coefficients.get(Coefficient::BETA), 1.0),
                sigma: expr_or(layer.coefficients.get(Coefficient::SIGMA), 0.0),
                capacity: expr_or(layer.coefficients.get(Coefficient::CAPACITY), 1.0),
            })
        });
        let interfaces = self.interfaces.iter().enumerate().map(|(index, interface)| {
            let shape = match (&self.curves, &interface.shape) {
                (_, Shape::LevelSet(typed)) if self.no_jumps && has_kink(&typed.expr) => {
                    return Err(typed
                        .error("`no_jumps` needs a level set without `min`, `max` or `abs`")
                        .with_help("for several inclusions, multiply their level sets"));
                }
                (Some(curves), _) => derive::Shape::LevelSet(curves.level_sets[index].clone()),
                (None, shape) => derive::Shape::Plane(shape.formula().expr.clone()),
            };
            let partition = expr_or(interface.coefficients.get(Coefficient::PARTITION), 1.0);
            Ok(Contact {
                shape,
                partition,
                resistance: expr_or(interface.coefficients.get(Coefficient::RESISTANCE), 0.0),
                balance: self.balance(index).unwrap_or(1.0),
            })
        });
        let faces = self.face_indices().map(|face| Face {
            axis: axis_of(face),
            at: self.position_of(face).expr.clone(),
            upper: face % 2 == 1,
            layers: self.layers_on(face),
            trace: match self.kind_of(face) {
                Kind::Dirichlet => Trace::Value,
                Kind::Neumann | Kind::Robin => Trace::Flux(expr_or(self.h_of(face), 0.0)),
                Kind::Axis | Kind::Periodic => Trace::Nothing,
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
            shortest_side: sides.fold(f64::INFINITY, f64::min),
            layers: layers.collect::<Result<_, Error>>()?,
            interfaces: interfaces.collect::<Result<_, Error>>()?,
            faces: faces.collect(),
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

    fn with_derived(&self, checked: Checked, derived: Derived) -> Result<Model, Error> {
        let Checked { outline: mut model, solution, stated } = checked;
        let layers = solution.into_iter().zip(self.typed_solution()).zip(&derived.layers);
        for (index, ((u, typed), derived)) in layers.enumerate() {
            let is_built = self.no_jumps && index > 0;
            let u = if is_built { self.checked_u(&derived.u, index, typed) } else { Ok(u) };
            u.and_then(|u| self.fill_layer(&mut model, index, u, derived, typed)).map_err(
                |error| {
                    if is_built && self.curves.is_some() {
                        error.with_help(JOINED_HELP)
                    } else {
                        error
                    }
                },
            )?;
        }

        let mut traces = Vec::new();
        for (index, found) in derived.interfaces.into_iter().enumerate() {
            if let Some(level_set) = &mut model.interfaces[index].level_set {
                let (name, region) = (
                    format!("the normal of interface {}", index + 1),
                    self.interface_region(index),
                );
                let check = |part| {
                    self.checked(&name, part, &region, self.interfaces[index].shape.formula())
                };
                level_set.normal = found.normal.iter().map(check).collect::<Result<_, _>>()?;
            }
            traces.extend([
                (Datum::Jump(index), found.jump),
                (Datum::FluxJump(index), found.flux_jump),
            ]);
        }
        for (face, values) in derived.values.into_iter().enumerate() {
            let data = self.layers_on(face).into_iter().map(|layer| Datum::Value { face, layer });
            traces.extend(data.zip(values).filter(|_| self.has_value(face)));
        }
        let initial = derived.layers.into_iter().map(|layer| layer.initial).enumerate();
        traces
            .extend(initial.filter_map(|(layer, initial)| Some((Datum::Initial(layer), initial?))));
        for (datum, simplified) in traces {
            let trace = self.checked_trace(&model, datum, simplified)?;
            self.store(&mut model, datum, trace);
        }

        for (datum, stated) in stated {
            let derived = self.held(&model, datum).clone();
            if disagree(&model, datum, [&stated, &derived], &self.region_off_axis(datum)) {
                model.contradictions.push(Contradiction {
                    item: self.name_of(datum),
                    stated,
                    derived,
                    point: String::new(),
                    stated_value: f64::NAN,
                    derived_value: f64::NAN,
                    factor: None,
                });
            }
        }
        Ok(model)
    }

    /// Sets a layer's exact solution and f.
    fn fill_layer(
        &self,
        model: &mut Model,
        index: usize,
        u: Expr,
        derived: &DerivedLayer,
        typed: &Formula,
    ) -> Result<(), Error> {
        let (layer, datum) = (&mut model.layers[index], Datum::Source(index));
        let exact = self.checked_exact(u, &layer.beta, derived, index, typed)?;
        let slope = exact.gradient[0].clone();
        layer.exact = Some(exact);
        match &derived.f_on_axis {
            Some(limit)
                if !has_limits(layer)
                    && !layer.sigma.has_limit()
                    && !layer.capacity.has_limit() =>
            {
                self.require_level_on_axis(&slope, typed)?;
                let name = "the derived f on the axis";
                layer.f_on_axis =
                    Some(self.checked(name, limit, &self.layer_region(index), typed)?);
                layer.f = self.checked_derived(datum, &derived.f, &self.region_off_axis(datum))?;
            }
            on_axis => {
                layer.f = self.checked_derived(datum, &derived.f, &self.region_of(datum))?;
                layer.f_on_axis =
                    on_axis.as_ref().map(|_| layer.f.substitute(Axis::X, &Expr::number(0.0)));
            }
        }
        Ok(())
    }

    /// A jump, a boundary value or an initial value.
    fn checked_trace(&self, model: &Model, datum: Datum, simplified: Expr) -> Result<Expr, Error> {
        let region = self.region_of(datum);
        let as_defined = || by_definition(model, datum).map(|expr| self.restricted(datum, &expr));
        let is_jump = matches!(datum, Datum::Jump(_) | Datum::FluxJump(_));
        // Symbolica knows nothing of limits, and makes 0 of a 0/0 on a plane.
        let sides = &model.layers[datum.layer()..=datum.layer() + usize::from(is_jump)];
        let Some(defined) = sides.iter().any(has_limits).then(as_defined).flatten() else {
            return self.checked_derived(datum, &simplified, &region);
        };
        if !(self.no_jumps && is_jump) {
            return Ok(defined);
        }
        if disagree(model, datum, [&simplified, &defined], &region) {
            let (name, shape) =
                (self.name_of(datum), self.interfaces[datum.layer()].shape.formula());
            return Err(shape
                .error(format!("`no_jumps` cannot remove {name}, where u or β reads 0/0"))
                .with_help("move the interface, or write the formula without the 0/0"));
        }
        Ok(simplified)
    }
}
