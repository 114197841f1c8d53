//! The problem as sections of equations. Plain text and LaTeX only lay these out.

use super::coordinate;
use crate::formula::{Axis, Expr, Function, Node, decimal};
use crate::model::{Boundary, BoundaryKind, Geometry, Interface, Model};

/// A brief statement of more layers than this shows only those at either end.
const MOST_LAYERS: usize = 8;
const LAYERS_AT_AN_END: usize = 3;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Detail {
    Brief,
    Full,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Notation {
    Text,
    Latex,
}

pub(super) struct Section {
    /// Plain ASCII words, such as `Layer 1`.
    pub title: String,
    /// Where or what, in the notation.
    pub setting: String,
    pub rows: Vec<Row>,
}

/// `name = formula = value  where`, in the notation.
pub(super) struct Row {
    pub name: String,
    pub formula: String,
    /// The value of a constant formula with its `=` or `≈`, or nothing.
    pub value: String,
    /// The layer that a side's value belongs to.
    pub layer: Option<usize>,
}

struct Writer<'a> {
    model: &'a Model,
    notation: Notation,
    detail: Detail,
    /// The names of x, y and z.
    names: [&'static str; 3],
}

pub(super) fn sections(model: &Model, notation: Notation, detail: Detail) -> Vec<Section> {
    let names = Axis::ALL.map(|axis| coordinate(model, axis));
    let writer = Writer { model, notation, detail, names };
    let mut sections = writer.head();
    let count = model.layers.len();
    for index in 0..count {
        if writer.shows(index) {
            sections.push(writer.layer(index));
            if index + 1 < count && writer.shows(index + 1) {
                sections.push(writer.interface(index));
            }
        } else if index == LAYERS_AT_AN_END {
            let words = format!("{} to {} are not shown", index + 1, count - LAYERS_AT_AN_END);
            sections.push(heading("Layers", writer.words(&words)));
        }
    }
    let faces = model.boundaries.iter().enumerate();
    sections.extend(faces.map(|(index, boundary)| writer.boundary(index, boundary)));
    sections
}

fn heading(title: &str, setting: String) -> Section {
    Section { title: title.into(), setting, rows: Vec::new() }
}

/// A bound on the terms that cancel in a constant, and so on its rounding error.
fn magnitude(expr: &Expr) -> f64 {
    let size = |part: &Expr| part.value_at([0.0; 3]).abs();
    match expr.node() {
        Node::Negate(_) | Node::Sum(_) => expr.children().map(magnitude).sum(),
        Node::Product { numerator, denominator } => {
            let above: f64 = numerator.iter().map(magnitude).product();
            above / denominator.iter().map(size).product::<f64>()
        }
        Node::Call(Function::Sin | Function::Cos, angle) => size(expr).max(size(angle).min(1e3)),
        _ => size(expr),
    }
}

impl Writer<'_> {
    fn pick<T>(&self, text: T, latex: T) -> T {
        if self.notation == Notation::Text { text } else { latex }
    }

    fn words(&self, words: &str) -> String {
        self.pick(words.into(), format!(r"\text{{{words}}}"))
    }

    fn list(&self, items: impl Iterator<Item = String>) -> String {
        items.collect::<Vec<_>>().join(self.pick(", ", r", \quad "))
    }

    fn shows(&self, layer: usize) -> bool {
        let count = self.model.layers.len();
        self.detail == Detail::Full
            || count <= MOST_LAYERS
            || !(LAYERS_AT_AN_END..count - LAYERS_AT_AN_END).contains(&layer)
    }

    fn formula(&self, expr: &Expr) -> String {
        let x = Node::Parameter { name: self.names[0].into(), value: f64::NAN }.into();
        let expr = expr.substitute(Axis::X, &x);
        if self.notation == Notation::Text { expr.to_string() } else { expr.latex() }
    }

    fn number(&self, value: f64) -> String {
        let rounded = match self.detail {
            Detail::Brief => format!("{value:.6e}").parse().unwrap_or(value),
            Detail::Full => value,
        };
        self.formula(&Expr::number(rounded))
    }

    fn row(&self, name: impl Into<String>, expr: &Expr) -> Row {
        let formula = self.formula(expr);
        let value = match expr.constant() {
            Some(value) if formula == self.formula(&Expr::number(value)) => String::new(),
            Some(value) if value != 0.0 && value.abs() <= 4.0 * f64::EPSILON * magnitude(expr) => {
                self.pick(" ≈ 0", r" \approx 0").into()
            }
            Some(value) => format!(" = {}", self.number(value)),
            None => String::new(),
        };
        Row { name: name.into(), formula, value, layer: None }
    }

    fn derivative(&self, axis: Axis) -> String {
        format!("u_{}", self.names[axis as usize])
    }

    fn flux(&self) -> String {
        format!("{}{}", self.pick("β", r"\beta "), self.derivative(self.model.normal))
    }

    fn equation(&self) -> String {
        let r = self.names[0];
        let divergence = match (self.model.geometry, self.model.domain.len()) {
            (Geometry::Cartesian, 1) => format!("({})_x", self.flux()),
            (Geometry::Cartesian, _) => {
                self.pick("div(β grad u)", r"\nabla \cdot (\beta \nabla u)").into()
            }
            (geometry, _) => {
                let square =
                    if geometry == Geometry::Spherical { self.pick("²", "^2") } else { "" };
                let inner = format!("({r}{square} {})_{r}", self.flux());
                self.pick(
                    format!("{inner}/{r}{square}"),
                    format!(r"\frac{{1}}{{{r}{square}}} {inner}"),
                )
            }
        };
        format!("{divergence} - {} = f", self.pick("σu", r"\sigma u"))
    }

    fn head(&self) -> Vec<Section> {
        let (model, up_to) = (self.model, self.pick("≤", r"\le"));
        let ranges = model.domain.iter().zip(self.names).map(|(&[low, high], name)| {
            format!("{} {up_to} {name} {up_to} {}", self.number(low), self.number(high))
        });
        let shape = match model.geometry {
            Geometry::Cartesian => None,
            Geometry::Cylindrical => Some(self.words("cylindrical")),
            Geometry::Spherical => Some(self.words("spherical")),
        };
        let mut sections = vec![
            heading("Equation", self.equation()),
            heading("Domain", self.list(ranges.chain(shape))),
        ];
        if !model.parameters.is_empty() {
            let definitions = model.parameters.iter().map(|(name, value)| {
                let parameter = Node::Parameter { name: name.clone(), value: *value }.into();
                format!("{} = {}", self.formula(&parameter), self.number(*value))
            });
            sections.push(heading("Parameters", self.list(definitions)));
        }
        sections
    }

    fn layer(&self, index: usize) -> Section {
        let (model, layer) = (self.model, &self.model.layers[index]);
        let normal = model.normal as usize;
        let at =
            |index: usize| model.interfaces.get(index).map(|interface| self.position(interface));
        let [low, high] = model.domain[normal].map(|end| self.number(end));
        let up_to = self.pick("≤", r"\le");
        let (low, above) = match index.checked_sub(1).and_then(at) {
            Some(interface) => (interface, "<"),
            None => (low, up_to),
        };
        let (name, high) = (self.names[normal], at(index).unwrap_or(high));

        let mut rows = Vec::new();
        if let Some(exact) = &layer.exact {
            rows.push(self.row("u", &exact.u));
            if self.detail == Detail::Full {
                let slopes = Axis::ALL.into_iter().zip(&exact.gradient);
                rows.extend(slopes.map(|(axis, slope)| self.row(self.derivative(axis), slope)));
            }
        }
        rows.push(self.row(self.pick("β", r"\beta"), &layer.beta));
        rows.push(self.row(self.pick("σ", r"\sigma"), &layer.sigma));
        rows.push(self.row("f", &layer.f));
        rows.extend(layer.f_on_axis.iter().map(|limit| self.row("f(0)", limit)));
        let setting = format!("{low} {above} {name} {up_to} {high}");
        Section { title: format!("Layer {}", index + 1), setting, rows }
    }

    /// An interface's position as it was typed, unless that is long.
    fn position(&self, interface: &Interface) -> String {
        if interface.at_formula.to_string().len() > decimal(interface.at).len().max(20) {
            self.number(interface.at)
        } else {
            self.formula(&interface.at_formula)
        }
    }

    fn interface(&self, index: usize) -> Section {
        let interface = &self.model.interfaces[index];
        let place = self.row(self.names[self.model.normal as usize], &interface.at_formula);
        let mut setting = vec![format!("{} = {}{}", place.name, place.formula, place.value)];
        let mut rows = Vec::new();
        if interface.partition == 1.0 && interface.resistance == 0.0 {
            rows.push(self.row("[u]", &interface.jump));
        } else {
            let ([plus, minus], flux) = (self.pick(["⁺", "⁻"], ["^+", "^-"]), self.flux());
            setting.push(format!("u{plus} = K u{minus} + R ({flux}){minus} + J"));
            for (name, value) in [("K", interface.partition), ("R", interface.resistance)] {
                let formula = self.number(value);
                rows.push(Row { name: name.into(), formula, value: String::new(), layer: None });
            }
            rows.push(self.row("J", &interface.jump));
        }
        rows.push(self.row(format!("[{}]", self.flux()), &interface.flux_jump));
        let setting = self.list(setting.into_iter());
        Section { title: format!("Interface {}", index + 1), setting, rows }
    }

    fn boundary(&self, index: usize, boundary: &Boundary) -> Section {
        let (axis, side) = (Axis::ALL[index / 2], index % 2);
        let outward = ["-", ""][side];
        let flux = format!("{outward}{}{}", self.pick("β", r"\beta "), self.derivative(axis));
        let mut rows = Vec::new();
        let (kind, name) = match &boundary.kind {
            BoundaryKind::Dirichlet => ("Dirichlet", "u".into()),
            BoundaryKind::Neumann => ("Neumann", flux),
            BoundaryKind::Robin(h) => {
                rows.push(self.row("h", h));
                ("Robin", format!("{flux} + hu"))
            }
            BoundaryKind::Axis => ("symmetry", self.derivative(axis)),
        };
        let values = &boundary.values;
        let is_uniform = values.iter().all(|value| *value == values[0]);
        for (layer, value) in values.iter().enumerate() {
            if layer == 0 || (!is_uniform && self.shows(layer)) {
                let layer = (!is_uniform).then_some(layer + 1);
                rows.push(Row { layer, ..self.row(name.clone(), value) });
            }
        }
        let at = self.number(self.model.domain[axis as usize][side]);
        let place = format!("{} = {at}", self.names[axis as usize]);
        let (initial, rest) = boundary.face.split_at(1);
        let setting = self.list([place, self.words(kind)].into_iter());
        Section { title: initial.to_uppercase() + rest, setting, rows }
    }
}
