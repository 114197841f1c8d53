//! [`Case`] → [`Model`], from what the case states.

use super::coefficients::{Checked, Coefficients};
use super::data::Datum;
use super::stated::{Kind, Shape};
use super::typed::Formula;
use super::{Case, parameters};
use crate::Error;
use crate::formula::{Axis, Expr, shape};
use crate::model::{Boundary, BoundaryKind, Coefficient, Interface, Layer, LevelSet, Model, Term};

impl Case {
    /// The problem that the stated data define, for solving. It ignores u and needs no Symbolica.
    ///
    /// Each boundary but the axis needs a value, and in time each layer needs its `initial`. An f or
    /// a jump that is left out is 0, unless the case gives u, which would seldom agree.
    pub fn as_stated(&self) -> Result<Model, Error> {
        self.require_data()?;
        let mut model = self.outline()?;
        for (datum, stated) in self.stated_data(&model)? {
            self.store(&mut model, datum, stated);
        }
        for face in self.boundary_indices() {
            let Some(stated) = self.stated_face(face).filter(|it| it.is_ambient) else { continue };
            let boundary = &mut model.boundaries[face];
            let each = stated.values.iter().cycle().take(boundary.values.len());
            boundary.ambient = each.map(|ambient| self.on_face(&ambient.expr, face)).collect();
        }
        let first = &mut model.layers[0];
        if self.has_axis() && first.f.has_limit() {
            first.f_on_axis = Some(first.f.substitute(Axis::X, &Expr::number(0.0)));
        }
        Ok(model)
    }

    fn require_data(&self) -> Result<(), Error> {
        let mut missing = self.data().filter(|&datum| self.typed_for(datum).is_none());
        if let Some(u) = self.layers.iter().find_map(|layer| layer.u.as_ref()) {
            let Some(datum) = missing.next() else { return Ok(()) };
            let (name, origin) = (self.name_of(datum), &u.place.origin);
            let case = if origin.starts_with("--") { "CASE" } else { origin };
            return Err(u
                .error(format!("the case gives u but not {name}, which `solve` needs"))
                .with_help(format!(
                    "`jumpwise derive {case} --to toml` prints a case with all the data"
                )));
        }
        if self.no_jumps {
            return Err(Error::new("`no_jumps` changes u, but the case gives none")
                .with_help("remove it: a jump that is left out is 0"));
        }
        let refusal = missing.find_map(|datum| match datum {
            Datum::Value { face, .. } => {
                let name = self.face_name(face);
                let error =
                    Error::new(format!("the {name} boundary has no `value`, which `solve` needs"))
                        .with_help(match self.within {
                        Some(_) => {
                            "our solver takes only a box; for your own, give a `u` and use `mms`"
                                .into()
                        }
                        None => {
                            format!("under [boundary], write for example {name} = {{ value = 0 }}")
                        }
                    });
                Some(
                    self.stated_face(face)
                        .into_iter()
                        .fold(error, |error, face| error.at(face.place.clone())),
                )
            }
            Datum::Initial(layer) => Some(
                Error::new(format!(
                    "layer {} has no `initial`, which `solve` needs in time",
                    layer + 1
                ))
                .at(self.layers[layer].place.clone())
                .with_help("give u at the start, for example initial = 0"),
            ),
            _ => None,
        });
        refusal.map_or(Ok(()), Err)
    }

    /// The model with all its data 0. Its coefficients are checked, but for those that depend on u.
    pub(super) fn outline(&self) -> Result<Model, Error> {
        let (zero, mut warning) = (Expr::number(0.0), None);
        let mut checked = |stated: &Coefficients, site| {
            let check = |term: Term<&Formula>| {
                if term.formula.expr.depends_on_u() {
                    return Ok(term.with(term.formula.expr.clone()));
                }
                let (expr, own) = self.checked_coefficient(&term)?;
                warning = warning.take().or(own);
                Ok(term.with(expr))
            };
            stated.at(site).map(check).collect::<Result<_, Error>>().map(Checked)
        };
        let layers = self.layers.iter().enumerate().map(|(index, layer)| {
            let own = checked(&layer.coefficients, index)?;
            let tensor = own.tensor(Coefficient::BETA);
            Ok(Layer {
                beta: tensor
                    .as_deref()
                    .map_or_else(|| own.scalar(Coefficient::BETA), mean_diagonal),
                tensor,
                velocity: own.vector(Coefficient::VELOCITY),
                conservative: layer.conservative,
                sigma: own.scalar(Coefficient::SIGMA),
                capacity: own.scalar(Coefficient::CAPACITY),
                initial: None,
                f: zero.clone(),
                f_on_axis: None,
                exact: None,
            })
        });
        let layers = layers.collect::<Result<_, Error>>()?;
        let level_set = |formula: &Expr| LevelSet { formula: formula.clone(), normal: Vec::new() };
        let interfaces = self.interfaces.iter().enumerate().map(|(index, interface)| {
            let level_set = self.curves.as_ref().map(|curves| level_set(&curves.level_sets[index]));
            let (at, at_formula) = match (&interface.shape, &level_set) {
                (Shape::At(at), None) => (at.value(), at.expr.clone()),
                _ => (f64::NAN, zero.clone()),
            };
            let own = checked(&interface.coefficients, index)?;
            let [partition, resistance] = [Coefficient::PARTITION, Coefficient::RESISTANCE]
                .map(|of| self.restricted(Datum::Jump(index), &own.scalar(of)));
            Ok(Interface {
                at,
                at_formula,
                level_set,
                partition: partition.constant().unwrap_or(f64::NAN),
                resistance: resistance.constant().unwrap_or(f64::NAN),
                partition_formula: partition,
                resistance_formula: resistance,
                jump: zero.clone(),
                flux_jump: zero.clone(),
            })
        });
        let interfaces = interfaces.collect::<Result<_, Error>>()?;
        let boundaries = self.boundary_indices().map(|face| {
            let kind = match (self.kind_of(face), self.stated_face(face)) {
                (Kind::Axis, _) => BoundaryKind::Axis,
                (Kind::Periodic, _) => BoundaryKind::Periodic,
                (Kind::Dirichlet, _) => BoundaryKind::Dirichlet,
                (Kind::Robin, Some(stated)) => {
                    let h = checked(&stated.coefficients, face)?.scalar(Coefficient::H);
                    BoundaryKind::Robin(self.on_face(&h, face))
                }
                (Kind::Neumann | Kind::Robin, _) => BoundaryKind::Neumann,
            };
            let values = vec![zero.clone(); self.values_on(face).len()];
            Ok(Boundary {
                face: self.face_name(face),
                kind,
                values,
                ambient: Vec::new(),
                is_outside: self.is_outside(face),
            })
        });
        let boundaries = boundaries.collect::<Result<_, Error>>()?;
        Ok(Model {
            warnings: warning.into_iter().chain(self.hidden_coordinates()).collect(),
            name: self.name.clone(),
            description: self.description.clone(),
            reference: self.reference.clone(),
            domain: self.box_region().sides[..self.dimensions()].to_vec(),
            within: self.within().map(level_set),
            time: self.time.as_ref().map(|ends| ends.each_ref().map(Formula::value)),
            normal: self.normal,
            geometry: self.geometry,
            parameters: parameters::values(&self.parameters),
            layers,
            interfaces,
            boundaries,
            contradictions: Vec::new(),
        })
    }

    /// Each datum that the case states, checked and in the form that `outline` takes.
    pub(super) fn stated_data(&self, outline: &Model) -> Result<Vec<(Datum, Expr)>, Error> {
        let typed = self.data().filter_map(|datum| Some((datum, self.typed_for(datum)?)));
        let check = |(datum, typed): (Datum, &Formula)| {
            let expr =
                self.checked(&self.name_of(datum), &typed.expr, &self.region_of(datum), typed)?;
            Ok((datum, self.meaning_of(datum, expr, outline)))
        };
        typed.map(check).collect()
    }
}

fn mean_diagonal(tensor: &[Vec<Expr>]) -> Expr {
    let diagonal = tensor.iter().enumerate().map(|(axis, row)| row[axis].clone());
    shape::product(vec![shape::sum(diagonal.collect())], vec![Expr::number(tensor.len() as f64)])
}
