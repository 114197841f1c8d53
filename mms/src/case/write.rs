//! [`Case`] → case file.

use super::Case;
use super::coefficients::Coefficients;
use super::stated::{
    FACES, FORMAT, GEOMETRIES, KINDS, Kind, Shape, StatedFace, StatedInterface, StatedLayer,
};
use super::study::StudySettings;
use super::typed::{Formula, shown};
use crate::Place;
use crate::formula::{Axis, Expr};
use crate::model::{Boundary, BoundaryKind, Coefficient, Geometry, Home, Model, RIM, Term};

impl Case {
    /// A case file that reads back as the same problem, with each formula as it was typed.
    pub fn to_toml(&self) -> String {
        let geometry =
            (self.geometry != Geometry::Cartesian).then(|| name_in(&GEOMETRIES, self.geometry));
        let axes = Axis::ALL.iter().zip(&self.domain);
        let domain = axes.map(|(axis, ends)| (axis.name(), Some(list(ends.iter().map(value)))));
        let domain = domain.chain([("within", self.within.as_ref().map(value))]);
        let mut tables = vec![lines([
            ("format", Some(FORMAT.to_string())),
            ("description", self.description.as_deref().map(quoted)),
            ("reference", self.reference.as_deref().map(quoted)),
            ("geometry", geometry),
            ("domain", Some(inline(domain))),
            ("normal", (self.normal != Axis::X).then(|| quoted(self.normal.name()))),
            ("no_jumps", self.no_jumps.then(|| true.to_string())),
        ])];
        let mut add = |header: &str, body: String| {
            if !body.is_empty() {
                tables.push(format!("{header}\n{body}"));
            }
        };
        if let Some([start, end]) = &self.time {
            let start = (start.text != "0").then(|| value(start));
            add("[time]", lines([("start", start), ("end", Some(value(end)))]));
        }
        let parameters = self.parameters.iter();
        add(
            "[parameters]",
            lines(parameters.map(|(name, formula)| (&**name, Some(value(formula))))),
        );
        for layer in &self.layers {
            add("[[layer]]", layer_lines(layer));
        }
        for interface in &self.interfaces {
            add("[[interface]]", interface_lines(interface));
        }
        let faces = self.faces.iter().chain([&self.rim]).map(|face| face.as_ref().map(face_table));
        add("[boundary]", lines(FACES.into_iter().chain([RIM]).zip(faces)));
        add("[study]", study_lines(&self.study));
        tables.join("\n")
    }
}

/// A case for `solve`: all of the model's data, and no u.
pub(crate) fn model_to_toml(model: &Model) -> String {
    let nowhere = Place::new("", "", 0..0);
    let stated = |expr: &Expr| Some(Formula::of(expr));
    let layers = model.layers.iter().map(|layer| {
        let terms =
            layer.coefficients(0).filter(|term| model.time.is_some() || !term.of.needs_time);
        StatedLayer {
            conservative: layer.conservative,
            f: stated(&layer.f),
            initial: layer.initial.as_ref().map(Formula::of),
            ..StatedLayer::new(nowhere.clone(), as_typed(terms))
        }
    });
    let interfaces = model.interfaces.iter().map(|interface| StatedInterface {
        coefficients: as_typed(
            interface.coefficients(0).filter(|term| term.formula.constant() != term.of.default),
        ),
        jump: stated(&interface.jump),
        flux_jump: stated(&interface.flux_jump),
        ..StatedInterface::new(match &interface.level_set {
            Some(level_set) => Shape::LevelSet(Formula::of(&level_set.formula)),
            None => Shape::At(Formula::of(&interface.at_formula)),
        })
    });
    let face = |boundary: &Boundary| {
        let kind = match &boundary.kind {
            _ if boundary.is_outside => return None,
            BoundaryKind::Dirichlet => Kind::Dirichlet,
            BoundaryKind::Neumann => Kind::Neumann,
            BoundaryKind::Robin(_) => Kind::Robin,
            BoundaryKind::Periodic => Kind::Periodic,
            BoundaryKind::Axis => return None,
        };
        // No `value` may name u.
        let is_ambient = boundary.values.iter().any(Expr::depends_on_u);
        let all = if is_ambient { &boundary.ambient } else { &boundary.values };
        let is_one =
            (model.is_curved() || boundary.is_rim()) && all.iter().all(|value| *value == all[0]);
        let count = if kind == Kind::Periodic {
            0
        } else if is_one {
            1
        } else {
            all.len()
        };
        Some(StatedFace {
            place: nowhere.clone(),
            kind: Some(kind),
            coefficients: as_typed(boundary.coefficients(0)),
            values: all.iter().take(count).map(Formula::of).collect(),
            is_ambient,
        })
    };
    let (faces, rim) =
        model.boundaries.split_at(model.boundaries.len().min(2 * model.domain.len()));
    let parameters =
        model.parameters.iter().map(|(name, value)| (name.clone(), Formula::number(*value)));
    let case = Case {
        name: model.name.clone(),
        description: model.description.clone(),
        reference: model.reference.clone(),
        geometry: model.geometry,
        normal: model.normal,
        domain: model.domain.iter().map(|ends| ends.map(Formula::number)).collect(),
        within: model.within.as_ref().map(|within| Formula::of(&within.formula)),
        time: model.time.map(|ends| ends.map(Formula::number)),
        no_jumps: false,
        curves: None,
        touching: None,
        parameters: parameters.collect(),
        layers: layers.collect(),
        interfaces: interfaces.collect(),
        faces: std::array::from_fn(|index| faces.get(index).and_then(face)),
        rim: rim.first().and_then(face),
        study: StudySettings::default(),
    };
    case.to_toml()
}

fn as_typed<'a>(terms: impl Iterator<Item = Term<&'a Expr>>) -> Coefficients {
    Coefficients(terms.map(|term| term.with(Formula::of(term.formula))).collect())
}

/// Each coefficient of `home`: one formula, a list of them, or a tensor's list of rows.
fn coefficient_entries(stated: &Coefficients, home: Home) -> impl Iterator<Item = Entry<'static>> {
    Coefficient::of(home).map(|of| {
        let parts: Vec<_> = stated.parts(of).collect();
        let row = |parts: &[&Term<Formula>]| list(parts.iter().map(|term| value(&term.formula)));
        let text = match parts[..] {
            [] => None,
            [only] if only.axes.is_empty() => Some(value(&only.formula)),
            [_, second, ..] if second.axes == "xy" => {
                Some(list(parts.chunks(parts.len().isqrt()).map(row)))
            }
            _ => Some(row(&parts)),
        };
        (of.key, text)
    })
}

fn layer_lines(layer: &StatedLayer) -> String {
    let rest = [
        ("conservative", layer.conservative.then(|| true.to_string())),
        ("f", layer.f.as_ref().map(value)),
        ("source", layer.source.as_ref().map(value)),
        ("initial", layer.initial.as_ref().map(value)),
    ];
    let coefficients = coefficient_entries(&layer.coefficients, Home::Layer);
    lines([("u", layer.u.as_ref().map(value))].into_iter().chain(coefficients).chain(rest))
}

fn interface_lines(interface: &StatedInterface) -> String {
    let shape = [
        ("at", interface.shape.position().map(value)),
        ("level_set", interface.shape.level_set().map(value)),
    ];
    let data = [
        ("jump", interface.jump.as_ref().map(value)),
        ("dipole", interface.dipole.as_ref().map(value)),
        ("flux_jump", interface.flux_jump.as_ref().map(value)),
    ];
    let laws = coefficient_entries(&interface.coefficients, Home::Interface);
    lines(shape.into_iter().chain(laws).chain(data))
}

fn face_table(face: &StatedFace) -> String {
    let values = match &face.values[..] {
        [] => None,
        [only] => Some(value(only)),
        several => Some(list(several.iter().map(value))),
    };
    let kind = ("kind", face.kind.map(|kind| name_in(&KINDS, kind)));
    let values = (if face.is_ambient { "ambient" } else { "value" }, values);
    let coefficients = coefficient_entries(&face.coefficients, Home::Boundary);
    inline([kind].into_iter().chain(coefficients).chain([values]))
}

fn study_lines(study: &StudySettings) -> String {
    let in_time = study.time_order.map(|order| quoted(&format!("time={}", shown(order))));
    let orders = match (study.expect_order.map(shown), in_time) {
        (Some(order), Some(in_time)) => Some(list([order, in_time].into_iter())),
        (order, in_time) => order.or(in_time),
    };
    lines([
        ("grids", study.grids.as_ref().map(|grids| list(grids.iter().map(usize::to_string)))),
        ("scheme", study.scheme.as_deref().map(quoted)),
        ("expect_order", orders),
        ("tolerance", study.tolerance.map(shown)),
        ("norm", study.norm.as_ref().map(|norms| list(norms.iter().map(|norm| quoted(norm))))),
        ("at_least", study.at_least.as_ref().map(bool::to_string)),
        ("fitted", study.fitted.as_ref().map(bool::to_string)),
        ("allow_exact", study.allow_exact.as_ref().map(bool::to_string)),
        ("no_probes", study.no_probes.as_ref().map(bool::to_string)),
        ("steps", study.steps.as_ref().map(usize::to_string)),
        ("refine", study.refine.as_deref().map(quoted)),
        ("u_column", study.u_column.as_deref().map(quoted)),
        ("any_shape", study.any_shape.as_ref().map(bool::to_string)),
        ("negligible", study.negligible.map(shown)),
    ])
}

/// A key, and its value in TOML if it has one.
type Entry<'a> = (&'a str, Option<String>);

fn assignments<'a>(entries: impl IntoIterator<Item = Entry<'a>>) -> impl Iterator<Item = String> {
    entries.into_iter().filter_map(|(key, value)| {
        let is_bare = key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        Some(format!("{} = {}", if is_bare { key.to_owned() } else { quoted(key) }, value?))
    })
}

fn lines<'a>(entries: impl IntoIterator<Item = Entry<'a>>) -> String {
    assignments(entries).map(|line| line + "\n").collect()
}

fn inline<'a>(entries: impl IntoIterator<Item = Entry<'a>>) -> String {
    format!("{{ {} }}", assignments(entries).collect::<Vec<_>>().join(", "))
}

fn list(values: impl Iterator<Item = String>) -> String {
    format!("[{}]", values.collect::<Vec<_>>().join(", "))
}

fn name_in<T: PartialEq>(choices: &[(&str, T)], choice: T) -> String {
    choices.iter().filter(|entry| entry.1 == choice).map(|entry| quoted(entry.0)).collect()
}

/// Bare if TOML reads it as a number, and otherwise quoted.
fn value(formula: &Formula) -> String {
    let text = formula.text.trim();
    let is_number =
        text.parse::<f64>().is_ok_and(f64::is_finite) && text.parse::<toml::Value>().is_ok();
    if is_number { text.to_owned() } else { quoted(text) }
}

fn quoted(text: &str) -> String {
    toml::Value::from(text).to_string()
}
