//! The constants and functions that every language gets, under the same names.

use std::collections::{BTreeSet, HashSet};

use super::Language;
use super::body::{Body, Names};
use crate::export::{captions, coordinate, wrap};
use crate::formula::{Axis, Expr, Function};
use crate::model::{Boundary, BoundaryKind, Geometry, Layer, Model};

/// With its prefix and a number, a name stays well within Fortran's and MATLAB's 63 characters.
const LONGEST_STEM: usize = 40;
const COMMENT_WIDTH: usize = 82;

pub(in crate::export) struct Program {
    /// Lines of comment, safe in every language.
    pub(super) header: Vec<String>,
    /// The arguments of every function.
    pub(super) coordinates: Vec<&'static str>,
    /// The axis along which a piecewise function chooses.
    pub(super) normal: usize,
    /// The public constants.
    pub(super) constants: Vec<(String, f64)>,
    /// The model's parameters, spelled for the language.
    pub(super) parameters: Vec<(String, f64)>,
    /// Each comes after those that it calls.
    pub(super) routines: Vec<Routine>,
}

pub(super) struct Routine {
    pub name: String,
    /// One sentence, in ASCII.
    pub about: String,
    pub definition: Definition,
}

pub(super) enum Definition {
    Formula(Body),
    /// The first of `pieces` whose end, a constant, the point has not passed. The last has no end.
    Piecewise {
        pieces: Vec<String>,
        ends: Vec<String>,
    },
}

struct Builder<'a> {
    model: &'a Model,
    body: &'a dyn Fn(&Expr) -> Body,
    routines: Vec<Routine>,
}

/// Names for the parameters. The prefix keeps them clear of every keyword and of our own names, and
/// a number tells apart those that differ only in letter case or past the length limit.
fn parameter_names(model: &Model) -> Vec<String> {
    let mut taken = HashSet::new();
    let names = model.parameters.iter().map(|(name, _)| {
        let stem = format!("p_{}", &name[..name.len().min(LONGEST_STEM)]);
        let numbered = (2..).map(|number| format!("{stem}_{number}"));
        let mut candidates = std::iter::once(stem.clone()).chain(numbered);
        candidates.find(|name| taken.insert(name.to_ascii_lowercase())).unwrap_or_default()
    });
    names.collect()
}

fn header(model: &Model, normal: &str) -> Vec<String> {
    let equation = match model.geometry {
        Geometry::Cartesian => "",
        Geometry::Cylindrical => ", in cylindrical coordinates",
        Geometry::Spherical => ", in spherical coordinates",
    };
    let mut lines = vec![
        format!("div(beta grad u) - sigma u = f{equation}. Written by Jumpwise."),
        format!("Layers count from 1 along {normal}. A point on an interface is in the lower one."),
        "Across an interface, with - before it and + after it,".into(),
        format!("    u+ = partition u- + resistance (beta du/d{normal})- + jump,"),
        format!("    (beta du/d{normal})+ = (beta du/d{normal})- + flux_jump."),
        String::new(),
    ];
    for caption in captions(model).iter().flatten() {
        // A backslash or a trigraph would join lines in C, and `/*` opens a comment wherever the
        // preprocessor runs. The `>` keeps the text from being a directive to some tool.
        let caption = caption.replace('\\', "/").replace("/*", "/ *").replace("??", "? ? ");
        lines.extend(wrap(&caption, COMMENT_WIDTH).iter().map(|line| format!("> {line}")));
    }
    lines
}

impl Program {
    pub(super) fn new<L: Language>(model: &Model) -> Self {
        let spellings = parameter_names(model).into_iter().map(|name| L::constant(&name));
        let parameters: Vec<_> = spellings.zip(model.parameters.iter().map(|p| p.1)).collect();
        let typed = model.parameters.iter().map(|(name, _)| name.as_str());
        let names = Names {
            coordinates: Axis::ALL.map(|axis| coordinate(model, axis)),
            parameters: typed.zip(parameters.iter().map(|p| p.0.clone()).enumerate()).collect(),
        };
        let coordinates = names.coordinates[..model.domain.len()].to_vec();

        let mut constants = Vec::new();
        for (name, [low, high]) in coordinates.iter().zip(&model.domain) {
            constants.extend([(format!("{name}_min"), *low), (format!("{name}_max"), *high)]);
        }
        for (number, interface) in (1..).zip(&model.interfaces) {
            constants.push((format!("interface_{number}"), interface.at));
            constants.push((format!("partition_{number}"), interface.partition));
            constants.push((format!("resistance_{number}"), interface.resistance));
        }

        let body = |expr: &Expr| Body::new::<L>(expr, &names);
        let mut builder = Builder { model, body: &body, routines: Vec::new() };
        builder.fields(&coordinates);
        builder.jumps();
        for (index, boundary) in model.boundaries.iter().enumerate() {
            builder.boundary(index, boundary);
        }
        let (normal, routines) = (model.normal as usize, builder.routines);
        let header = header(model, coordinates[normal]);
        Self { header, coordinates, normal, constants, parameters, routines }
    }

    fn bodies(&self) -> impl Iterator<Item = &Body> {
        self.routines.iter().filter_map(|routine| match &routine.definition {
            Definition::Formula(body) => Some(body),
            Definition::Piecewise { .. } => None,
        })
    }

    /// The parameters that some function reads. Compilers warn of the others.
    pub(super) fn used_parameters(&self) -> impl Iterator<Item = &(String, f64)> {
        let used: BTreeSet<_> = self.bodies().flat_map(|body| &body.parameters).collect();
        used.into_iter().map(|&index| &self.parameters[index])
    }

    pub(super) fn uses_pi(&self) -> bool {
        self.bodies().any(|body| body.uses_pi)
    }

    /// Those of erf and erfc that occur. NumPy and Rust's standard library lack them.
    pub(super) fn error_functions(&self) -> Vec<&'static str> {
        let occurs =
            |function: &Function| self.bodies().any(|body| body.functions.contains(function));
        [Function::Erf, Function::Erfc].into_iter().filter(occurs).map(super::c_name).collect()
    }

    /// The arguments that `body` ignores.
    pub(super) fn unread(&self, body: &Body) -> Vec<&'static str> {
        let arguments = self.coordinates.iter().zip(body.reads);
        arguments.filter(|(_, is_read)| !is_read).map(|(name, _)| *name).collect()
    }

    /// The arguments as a list, each as `spell` writes it.
    pub(super) fn arguments(&self, spell: impl Fn(&str) -> String) -> String {
        self.coordinates.iter().map(|name| spell(name)).collect::<Vec<_>>().join(", ")
    }
}

impl Builder<'_> {
    fn formula(&mut self, name: String, about: String, expr: &Expr) {
        let definition = Definition::Formula((self.body)(expr));
        self.routines.push(Routine { name, about, definition });
    }

    /// `name` over the whole domain, from `name_1`, `name_2` and so on.
    fn join_layers(&mut self, name: &str, what: &str) {
        let count = self.model.layers.len();
        let pieces = (1..=count).map(|number| format!("{name}_{number}")).collect();
        let ends = (1..count).map(|number| format!("interface_{number}")).collect();
        let (about, definition) = (format!("{what}."), Definition::Piecewise { pieces, ends });
        self.routines.push(Routine { name: name.into(), about, definition });
    }

    /// A function for each layer and one for all, if every layer has the formula.
    fn field(&mut self, name: &str, what: &str, pick: impl Fn(&Layer) -> Option<&Expr>) {
        let formulas: Option<Vec<_>> = self.model.layers.iter().map(pick).collect();
        let Some(formulas) = formulas else { return };
        for (number, expr) in (1..).zip(formulas) {
            self.formula(format!("{name}_{number}"), format!("{what}, in layer {number}."), expr);
        }
        self.join_layers(name, what);
    }

    fn fields(&mut self, coordinates: &[&str]) {
        self.field("u", "The exact solution", |layer| Some(&layer.exact.as_ref()?.u));
        for (axis, name) in coordinates.iter().enumerate() {
            let what = format!("The derivative of u along {name}");
            self.field(&format!("du_d{name}"), &what, |layer| {
                layer.exact.as_ref()?.gradient.get(axis)
            });
        }
        self.field("beta", "The diffusion coefficient", |layer| Some(&layer.beta));
        self.field("sigma", "The reaction coefficient", |layer| Some(&layer.sigma));

        for (number, layer) in (1..).zip(&self.model.layers) {
            let (name, about) = (format!("f_{number}"), format!("The source, in layer {number}."));
            let Some(limit) = &layer.f_on_axis else {
                self.formula(name, about, &layer.f);
                continue;
            };
            let [on, off] = ["on", "off"].map(|side| format!("{name}_{side}_axis"));
            self.formula(on.clone(), "The source's limit on the axis.".into(), limit);
            self.formula(off.clone(), "The source, away from the axis.".into(), &layer.f);
            let (pieces, ends) = (vec![on, off], vec![format!("{}_min", coordinates[0])]);
            self.routines.push(Routine {
                name,
                about,
                definition: Definition::Piecewise { pieces, ends },
            });
        }
        self.join_layers("f", "The source");
    }

    fn jumps(&mut self) {
        for (number, interface) in (1..).zip(&self.model.interfaces) {
            let jumps =
                [("jump", "u", &interface.jump), ("flux_jump", "the flux", &interface.flux_jump)];
            for (name, what, expr) in jumps {
                let expr = expr.substitute(self.model.normal, &Expr::number(interface.at));
                let about = format!("The jump in {what} across interface {number}.");
                self.formula(format!("{name}_{number}"), about, &expr);
            }
        }
    }

    fn boundary(&mut self, index: usize, boundary: &Boundary) {
        let (axis, face) = (Axis::ALL[index / 2], boundary.face);
        let at = Expr::number(self.model.domain[axis as usize][index % 2]);
        let prescribed = match &boundary.kind {
            BoundaryKind::Dirichlet => "Dirichlet: u",
            BoundaryKind::Neumann => "Neumann: beta du/dn, n outward,",
            BoundaryKind::Robin(h) => {
                let about = format!("The Robin coefficient h on the {face} face.");
                self.formula(format!("robin_h_{face}"), about, &h.substitute(axis, &at));
                "Robin: beta du/dn + h u, n outward,"
            }
            BoundaryKind::Axis => "Symmetry: the flux",
        };
        let (name, what) = (format!("boundary_{face}"), format!("{prescribed} on the {face} face"));
        let values = boundary.values.iter().map(|value| value.substitute(axis, &at));
        for (number, value) in (1..).zip(values) {
            if axis == self.model.normal {
                return self.formula(name, format!("{what}."), &value);
            }
            self.formula(format!("{name}_{number}"), format!("{what}, in layer {number}."), &value);
        }
        self.join_layers(&name, &what);
    }
}
