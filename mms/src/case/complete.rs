//! [`Case`] → [`Model`], from u.

use std::borrow::Cow;

use super::Case;
use super::compare::{Difference, Tolerance, difference};
use super::confirm::Probes;
use super::data::Datum;
use super::samples::samples;
use super::typed::Formula;
use crate::Error;
use crate::derive::{self, Derivations, DerivedLayer, Deriver, State, Task, Traces};
use crate::formula::{Axis, Expr};
use crate::lower::value_at;
use crate::model::{Exact, Layer, Model};

const JOINED_HELP: &str = "`no_jumps` builds this u from the level set and from the u and β before it, so those must be smooth in this layer too, as r^2 is and r is not";

/// A case that is ready to be derived.
pub(super) struct Prepared<'a> {
    /// It is a copy if its start had to be moved.
    case: Cow<'a, Case>,
    pub task: Task,
    outline: Model,
    /// Each layer's u. It is checked as typed, before Symbolica can simplify a fault away.
    solution: Vec<Expr>,
}

impl Case {
    /// Derives f, the jumps, the boundary values and the initial values from u.
    ///
    /// Symbolica's results are compared with the chain rule's, and it is an error if they differ.
    /// Any data that the case states too are checked, and listed in
    /// [`contradictions`](Model::contradictions) if u does not give them.
    pub fn derive(&self, deriver: &Deriver) -> Result<Model, Error> {
        Self::derive_all(std::slice::from_ref(self), deriver).remove(0)
    }

    /// [`derive`](Self::derive) for each case, all in one turn at Symbolica.
    pub fn derive_all(cases: &[Self], deriver: &Deriver) -> Vec<Result<Model, Error>> {
        let prepared: Vec<_> = cases.iter().map(Self::prepare).collect();
        let tasks: Vec<&Task> = prepared.iter().flatten().map(|ready| &ready.task).collect();
        let mut answers = deriver.run(&tasks);
        let finish = |ready: &Result<Prepared, Error>| {
            let ready = ready.as_ref().map_err(Error::clone)?;
            ready.complete(&answers.next().expect("each task has an answer")?)
        };
        prepared.iter().map(finish).collect()
    }

    pub(super) fn prepare(&self) -> Result<Prepared<'_>, Error> {
        Prepared::new(Cow::Borrowed(self)).or_else(|error| {
            let (later, warning) = self.after_step().ok_or(error)?;
            let mut ready = Prepared::new(Cow::Owned(later))?;
            ready.outline.warnings.push(warning);
            Ok(ready)
        })
    }
}

impl<'a> Prepared<'a> {
    fn new(case: Cow<'a, Case>) -> Result<Self, Error> {
        let (typed, mut outline) = (case.typed_solution()?, case.outline()?);
        let mut solution = Vec::new();
        for (index, typed) in typed.into_iter().enumerate() {
            let u = case.checked_u(&typed.expr, index, typed)?;
            if !case.is_built(index) {
                outline.warnings.extend(case.check_along(index, &outline.layers[index], &u)?);
            }
            solution.push(u);
        }
        Ok(Self { task: case.task(&outline)?, case, outline, solution })
    }

    pub(super) fn complete(&self, both: &Derivations) -> Result<Model, Error> {
        let (case, mut model) = (&*self.case, self.outline.clone());
        let probes = Probes::new(case);
        let chosen = both.simplified.as_ref().map_or(&both.defined, |it| &it.layers);
        let mut states = Vec::new();
        for (index, typed) in case.typed_solution()?.into_iter().enumerate() {
            let derived = &chosen[index];
            if both.simplified.is_some() {
                probes.confirm_layer(index, [derived, &both.defined[index]])?;
            }
            let is_from_curve = case.is_built(index) && case.curves.is_some();
            let state = self.fill_layer(&mut model, index, derived, typed);
            states.push(
                state.map_err(|it| if is_from_curve { it.with_help(JOINED_HELP) } else { it })?,
            );
        }
        case.require_periodic(&states)?;

        // They are made of u and its gradient as those were confirmed, and given limits.
        let defined = derive::traces(&self.task, &states);
        let simplified = both.simplified.as_ref().map(|it| &it.traces);
        self.fill_normals(&mut model, [simplified.unwrap_or(&defined), &defined], &probes)?;
        for datum in case.data().filter(|datum| !matches!(datum, Datum::Source(_))) {
            let trace = self.trace(datum, simplified, self.find(&defined, datum), &probes)?;
            case.store(&mut model, datum, trace);
        }

        for (datum, stated) in case.stated_data(&model)? {
            let defined = match datum {
                Datum::Source(layer) => &both.defined[layer].f,
                // No stated formula has the width that a step has just after the start.
                Datum::Initial(_) if matches!(self.case, Cow::Owned(_)) => continue,
                _ => self.find(&defined, datum),
            };
            let is_no_jump = datum.is_jump() && stated.constant() == Some(0.0);
            match case.audit(datum, [&stated, case.held(&model, datum), defined]) {
                Some(found) => model.contradictions.push(found),
                // Solvers look for a plain 0, and a derived formula may only vanish on the interface.
                None if is_no_jump => case.store(&mut model, datum, Expr::number(0.0)),
                None => {}
            }
        }
        Ok(model)
    }

    /// Sets a layer's exact solution and f.
    fn fill_layer(
        &self,
        model: &mut Model,
        index: usize,
        derived: &DerivedLayer,
        typed: &Formula,
    ) -> Result<State, Error> {
        let (case, layer, datum) = (&*self.case, &mut model.layers[index], Datum::Source(index));
        let mut u = self.solution[index].clone();
        if case.is_built(index) {
            u = case.checked_u(&derived.solution.u, index, typed)?;
            model.warnings.extend(case.check_along(index, layer, &u)?);
        }
        let mut exact = case.checked_exact(u, derived, index, typed)?;
        let state = State::new(&self.task.layers[index].beta, &exact.u, &exact.gradient);
        exact.flux.clone_from(&state.flux);
        match &derived.f_on_axis {
            Some(limit) if !has_limits(layer, &exact) => {
                case.require_level_on_axis(layer, &exact, typed)?;
                let name = "the derived f on the axis";
                layer.f_on_axis =
                    Some(case.checked(name, limit, &case.layer_region(index), typed)?);
                layer.f = case.checked_derived(datum, &derived.f, &case.region_off_axis(datum))?;
            }
            on_axis => {
                layer.f = case.checked_derived(datum, &derived.f, &case.region_of(datum))?;
                layer.f_on_axis =
                    on_axis.as_ref().map(|_| layer.f.substitute(Axis::X, &Expr::number(0.0)));
            }
        }
        layer.exact = Some(exact);
        Ok(state)
    }

    /// Sets the normal of each level set and of the rim, from the first of `traces`.
    fn fill_normals(
        &self,
        model: &mut Model,
        traces: [&Traces; 2],
        probes: &Probes,
    ) -> Result<(), Error> {
        let case = &*self.case;
        for (index, interface) in model.interfaces.iter_mut().enumerate() {
            let Some(level_set) = &mut interface.level_set else { continue };
            let name = format!("the normal of interface {}", index + 1);
            let (region, typed) =
                (case.interface_region(index), case.interfaces[index].shape.formula());
            let normals = traces.map(|traces| &traces.interfaces[index].normal[..]);
            probes.confirm_normal(&name, &region, normals)?;
            let check = |part| case.checked(&name, part, &region, typed);
            level_set.normal = normals[0].iter().map(check).collect::<Result<_, _>>()?;
        }
        let (Some(rim), Some(typed)) = (&mut model.within, &case.within) else { return Ok(()) };
        let face = case.face_indices().end;
        let region = case.on_boundary(case.whole_region(), face);
        let normals = traces.map(|traces| &traces.faces[face].normal[..]);
        probes.confirm_normal("the rim's normal", &region, normals)?;
        rim.normal = normals[0].to_vec();
        // It may lack one at a corner, but not along a side.
        let points = probes.points(&region, []);
        let lacks = |point: &&_| rim.normal.iter().any(|part| !value_at(part, **point).is_finite());
        if 4 * points.iter().filter(lacks).count() > points.len() && points.len() > 16 {
            return Err(typed.error("the rim has no normal").with_help(
                "`within` needs a gradient other than 0 wherever it is 0, so do not raise it to a power",
            ));
        }
        Ok(())
    }

    /// A jump, a boundary value or an initial value, which `defined` gives in all the variables.
    fn trace(
        &self,
        datum: Datum,
        simplified: Option<&Traces>,
        defined: &Expr,
        probes: &Probes,
    ) -> Result<Expr, Error> {
        let case = &*self.case;
        if case.no_jumps && datum.is_jump() {
            return self.removed_jump(datum, defined, probes);
        }
        let trace = match simplified {
            // Symbolica knows nothing of limits, and makes 0 of a 0/0 on a plane.
            _ if defined.has_limit() => return Ok(case.folded(datum, defined)),
            Some(simplified) => {
                let simplified = self.find(simplified, datum);
                probes.confirm_trace(datum, [simplified, defined])?;
                simplified.clone()
            }
            None => case.folded(datum, defined),
        };
        match datum {
            // Its parts are finite, but for the normal at a corner.
            Datum::Value { face, .. } if case.is_rim(face) => Ok(trace),
            _ => case.checked_derived(datum, &trace, &case.region_of(datum)),
        }
    }

    /// 0, once the jump that the built u has is seen to be that.
    fn removed_jump(&self, datum: Datum, defined: &Expr, probes: &Probes) -> Result<Expr, Error> {
        let (case, zero) = (&*self.case, Expr::number(0.0));
        let left = if defined.has_limit() {
            let pair = [&zero, &case.restricted(datum, defined)];
            difference(pair, &samples(pair, &case.region_of(datum)), Tolerance::Typed(&[]))
        } else {
            probes.difference(datum, [&zero, defined])
        };
        let Some(left) = left else { return Ok(zero) };
        let (name, [_, value]) = (case.name_of(datum), Difference::shown(left.values));
        let at = case.describe_point(defined, left.point);
        Err((case.interfaces[datum.layer()].shape.formula())
            .error(format!("`no_jumps` cannot remove {name}: it is {value}{at}"))
            .with_help(
                "if u or β reads 0/0 there, move the interface or write the formula another way",
            ))
    }

    /// Any datum but f.
    fn find<'t>(&self, traces: &'t Traces, datum: Datum) -> &'t Expr {
        match datum {
            Datum::Jump(index) => &traces.interfaces[index].jump,
            Datum::FluxJump(index) => &traces.interfaces[index].flux_jump,
            Datum::Value { face, layer } => {
                let place = self.task.faces[face].layers.partition_point(|&other| other < layer);
                &traces.faces[face].values[place]
            }
            Datum::Initial(layer) => &traces.initial[layer],
            Datum::Source(_) => unreachable!("f is no trace"),
        }
    }
}

/// Whether u, its derivatives or a coefficient needed a limit.
fn has_limits(layer: &Layer, exact: &Exact) -> bool {
    let coefficients = layer.coefficients(0).map(|term| term.formula);
    exact
        .gradient
        .iter()
        .chain([&exact.u, &exact.curvature])
        .chain(coefficients)
        .any(Expr::has_limit)
}
