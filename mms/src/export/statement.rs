//! The problem as sections of equations. Plain text and LaTeX only lay these out.

use super::notation::{Detail, Notation, Row, Writer};
use super::wording::coordinate;
use crate::formula::{Axis, Expr, Node, decimal};
use crate::model::{Boundary, BoundaryKind, Geometry, Interface, Model, Term};

/// A brief statement of more layers than this shows only those at either end.
const MOST_LAYERS: usize = 8;
const LAYERS_AT_AN_END: usize = 3;

pub(super) struct Section {
    /// Plain ASCII words, such as `Layer 1`.
    pub title: String,
    /// Where or what, in the notation.
    pub setting: String,
    pub rows: Vec<Row>,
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
    let faces = model.boundaries.iter().enumerate().filter(|(_, face)| !face.is_outside);
    sections.extend(faces.map(|(index, boundary)| writer.boundary(index, boundary)));
    sections
}

fn heading(title: &str, setting: String) -> Section {
    Section { title: title.into(), setting, rows: Vec::new() }
}

impl Writer<'_> {
    fn shows(&self, layer: usize) -> bool {
        let count = self.model.layers.len();
        self.detail == Detail::Full
            || count <= MOST_LAYERS
            || !(LAYERS_AT_AN_END..count - LAYERS_AT_AN_END).contains(&layer)
    }

    fn derivative(&self, axis: Axis) -> String {
        format!("u_{}", self.names[axis as usize])
    }

    /// The flux along an axis, or along a normal.
    fn flux_along(&self, axis: Option<Axis>) -> String {
        let along = axis.map_or("n", |axis| self.names[axis as usize]);
        match self.model.has_tensor() {
            true => format!("({})_{along}", self.pick("β grad u", r"\beta \nabla u")),
            false => format!("{}u_{along}", self.pick("β", r"\beta ")),
        }
    }

    /// The flux across the interfaces.
    fn flux(&self) -> String {
        self.flux_along((!self.model.is_curved()).then_some(self.model.normal))
    }

    fn advection(&self, is_conservative: bool) -> &str {
        match is_conservative {
            true => self.pick("div(wu)", r"\nabla \cdot (w u)"),
            false => self.pick("w·grad u", r"w \cdot \nabla u"),
        }
    }

    /// Whether the equation has advection in the conservative form. A layer may say otherwise.
    fn is_conservative(&self) -> bool {
        let mut moving = self.model.layers.iter().filter(|layer| !layer.velocity.is_empty());
        moving.next().is_some_and(|layer| layer.conservative)
    }

    fn coefficient(&self, term: Term<&Expr>) -> Row {
        let (symbol, axes) = (self.pick(term.of.symbol, term.of.latex), term.axes);
        let name = match axes.replace('x', self.names[0]) {
            axes if axes.is_empty() => symbol.into(),
            axes => self.pick(format!("{symbol}_{axes}"), format!("{symbol}_{{{axes}}}")),
        };
        self.row(name, term.formula)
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
        let storage =
            if self.model.time.is_some() { self.pick(" - c u_t", r" - c\,u_t") } else { "" };
        let advection = self.model.has_velocity().then(|| self.advection(self.is_conservative()));
        let advection = advection.map_or(String::new(), |term| format!(" - {term}"));
        format!("{divergence} - {}{advection}{storage} = f", self.pick("σu", r"\sigma u"))
    }

    fn head(&self) -> Vec<Section> {
        let (model, up_to) = (self.model, self.pick("≤", r"\le"));
        let time = model.time.iter().zip(["t"]);
        let ranges = model.domain.iter().zip(self.names).chain(time).map(|(&[low, high], name)| {
            format!("{} {up_to} {name} {up_to} {}", self.number(low), self.number(high))
        });
        let shape = match model.geometry {
            Geometry::Cartesian => None,
            Geometry::Cylindrical => Some(self.words("cylindrical")),
            Geometry::Spherical => Some(self.words("spherical")),
        };
        let within =
            model.within.iter().map(|set| format!("{} {up_to} 0", self.formula(&set.formula)));
        let mut sections = vec![
            heading("Equation", self.equation()),
            heading("Domain", self.list(ranges.chain(within).chain(shape))),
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

    /// The name of an interface's level set.
    fn level_set(&self, index: usize) -> String {
        match (self.model.interfaces.len(), index + 1) {
            (1, _) => self.pick("φ", r"\varphi").into(),
            (_, number) => self.pick(format!("φ_{number}"), format!(r"\varphi_{{{number}}}")),
        }
    }

    /// Where a layer between level sets lies.
    fn region(&self, index: usize) -> String {
        let after = index.checked_sub(1).map(|last| format!("{} > 0", self.level_set(last)));
        let before = (index < self.model.interfaces.len())
            .then(|| format!("{} {} 0", self.level_set(index), self.pick("≤", r"\le")));
        self.list(after.into_iter().chain(before))
    }

    /// Where a flat layer lies.
    fn slab(&self, index: usize) -> String {
        let (model, normal) = (self.model, self.model.normal as usize);
        let at =
            |index: usize| model.interfaces.get(index).map(|interface| self.position(interface));
        let [low, high] = model.domain[normal].map(|end| self.number(end));
        let up_to = self.pick("≤", r"\le");
        let (low, above) = match index.checked_sub(1).and_then(at) {
            Some(interface) => (interface, "<"),
            None => (low, up_to),
        };
        let (name, high) = (self.names[normal], at(index).unwrap_or(high));
        format!("{low} {above} {name} {up_to} {high}")
    }

    fn layer(&self, index: usize) -> Section {
        let (model, layer) = (self.model, &self.model.layers[index]);
        let mut rows = Vec::new();
        if let Some(exact) = &layer.exact {
            rows.push(self.row("u", &exact.u));
            if self.detail == Detail::Full {
                let slopes = Axis::ALL.into_iter().zip(&exact.gradient);
                rows.extend(slopes.map(|(axis, slope)| self.row(self.derivative(axis), slope)));
                rows.extend(model.time.map(|_| self.row("u_t", &exact.rate)));
            }
        }
        if let (Some([start, _]), Some(initial)) = (model.time, &layer.initial)
            && (layer.exact.is_none() || self.detail == Detail::Full)
        {
            rows.push(self.row(format!("u(t={})", self.number(start)), initial));
        }
        // A tensor is symmetric, so its upper triangle says all.
        let is_stated = |term: &Term<&Expr>| {
            term.axes.as_bytes().is_sorted() && (model.time.is_some() || !term.of.needs_time)
        };
        rows.extend(layer.coefficients(index).filter(is_stated).map(|term| self.coefficient(term)));
        rows.push(self.datum("f", &layer.f));
        rows.extend(layer.f_on_axis.iter().map(|limit| self.row("f(0)", limit)));
        let setting = if model.is_curved() { self.region(index) } else { self.slab(index) };
        let differs = !layer.velocity.is_empty() && layer.conservative != self.is_conservative();
        let form = differs.then(|| self.words("with ") + self.advection(layer.conservative));
        let setting = self.list([setting].into_iter().filter(|it| !it.is_empty()).chain(form));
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
        let (mut setting, mut rows) = (Vec::new(), Vec::new());
        if let Some(level_set) = &interface.level_set {
            setting.push(format!("{} = 0", self.level_set(index)));
            rows.push(self.row(self.level_set(index), &level_set.formula));
            if self.detail == Detail::Full {
                let normal = self.names.iter().zip(&level_set.normal);
                rows.extend(normal.map(|(name, part)| self.row(format!("n_{name}"), part)));
            }
        } else {
            let place = self.row(self.names[self.model.normal as usize], &interface.at_formula);
            setting.push(format!("{} = {}{}", place.name, place.formula, place.value));
        }
        if interface.partition == 1.0 && interface.resistance == 0.0 {
            rows.push(self.datum("[u]", &interface.jump));
        } else {
            let ([plus, minus], flux) = (self.pick(["⁺", "⁻"], ["^+", "^-"]), self.flux());
            setting.push(format!("u{plus} = K u{minus} + R ({flux}){minus} + J"));
            rows.extend(interface.coefficients(index).map(|term| match term.formula.constant() {
                Some(value) => Self::plain_row(term.of.symbol, self.number(value)),
                None => self.coefficient(term),
            }));
            if interface.coefficients(index).any(|term| term.formula.depends_on_u()) {
                setting.push(format!("{}u{minus}", self.words("where the u of K and R is ")));
            }
            rows.push(self.datum("J", &interface.jump));
        }
        rows.push(self.datum(format!("[{}]", self.flux()), &interface.flux_jump));
        let setting = self.list(setting.into_iter());
        Section { title: format!("Interface {}", index + 1), setting, rows }
    }

    /// For each layer, whether its value on a face is worth stating. A curved problem has one for
    /// every layer, but an inclusion seldom reaches the face, and a brief statement looks if it does.
    fn layers_on(&self, axis: Axis, side: usize) -> Vec<bool> {
        const STEPS: usize = 32;
        let model = self.model;
        if self.detail == Detail::Full || !model.is_curved() {
            return vec![true; model.layers.len()];
        }
        let mut seen = vec![false; model.layers.len()];
        for sample in 0..(STEPS + 1).pow(model.domain.len() as u32 - 1) {
            let mut steps = vec![sample % (STEPS + 1), sample / (STEPS + 1)];
            steps.insert(axis as usize, side * STEPS);
            let mut point = [0.0; 3];
            for ((coordinate, [low, high]), step) in point.iter_mut().zip(&model.domain).zip(steps)
            {
                *coordinate = low + (high - low) * step as f64 / STEPS as f64;
            }
            let level_sets = model.interfaces.iter().flat_map(|interface| &interface.level_set);
            seen[level_sets.take_while(|set| set.formula.value_at(point) > 0.0).count()] = true;
        }
        seen
    }

    fn boundary(&self, index: usize, boundary: &Boundary) -> Section {
        let (model, side) = (self.model, index % 2);
        let axis = (!boundary.is_rim()).then(|| Axis::ALL[index / 2]);
        let outward = if axis.is_some() && side == 0 { "-" } else { "" };
        let flux = format!("{outward}{}", self.flux_along(axis));
        let mut rows: Vec<_> =
            boundary.coefficients(index).map(|it| self.coefficient(it)).collect();
        let (kind, name) = match &boundary.kind {
            BoundaryKind::Dirichlet => ("Dirichlet", "u".into()),
            BoundaryKind::Neumann => ("Neumann", flux),
            BoundaryKind::Robin(_) => ("Robin", format!("{flux} + hu")),
            BoundaryKind::Axis => ("symmetry", self.derivative(Axis::X)),
            BoundaryKind::Periodic => ("periodic", String::new()),
        };
        let touching = match axis {
            _ if name.is_empty() => vec![false; model.layers.len()],
            Some(axis) => self.layers_on(axis, side),
            None => vec![true; model.layers.len()],
        };
        let values = boundary.values.iter().enumerate().filter(|&(layer, _)| touching[layer]);
        let values: Vec<_> = values.collect();
        let is_uniform = values.iter().all(|(_, value)| *value == values[0].1);
        for &(layer, value) in &values {
            if layer == values[0].0 || (!is_uniform && self.shows(layer)) {
                let layer = (!is_uniform).then_some(layer + 1);
                rows.push(Row { layer, ..self.datum(name.clone(), value) });
            }
        }
        let place = match (axis, &model.within) {
            (Some(axis), _) => {
                let at = self.number(model.domain[axis as usize][side]);
                format!("{} = {at}", self.names[axis as usize])
            }
            (None, within) => {
                let normal = within.iter().flat_map(|set| self.names.iter().zip(&set.normal));
                let normal = normal.filter(|_| self.detail == Detail::Full);
                rows.extend(normal.map(|(name, part)| self.row(format!("n_{name}"), part)));
                within.iter().map(|set| format!("{} = 0", self.formula(&set.formula))).collect()
            }
        };
        let (initial, rest) = boundary.face.split_at(1);
        let setting = self.list([place, self.words(kind)].into_iter());
        Section { title: initial.to_uppercase() + rest, setting, rows }
    }
}
