//! The functions that every language gets, under the same names.

use super::body::Body;
use crate::formula::{Axis, Expr, Node, shape};
use crate::model::{Boundary, BoundaryKind, Interface, Layer, Model};

pub(super) struct Routine {
    pub name: String,
    /// One sentence, in ASCII.
    pub about: String,
    pub definition: Definition,
}

pub(super) enum Definition {
    Formula(Body),
    /// The first of `pieces` whose test the point passes. The last has no test.
    Piecewise {
        pieces: Vec<String>,
        tests: Tests,
    },
    /// The number, from 1, of the piece that these tests choose.
    Choice(Tests),
}

impl Definition {
    /// The temporaries, in order, with their values.
    pub(super) fn steps(&self) -> &[(String, String)] {
        if let Self::Formula(body) = self { &body.steps } else { &[] }
    }

    pub(super) fn is_integer(&self) -> bool {
        matches!(self, Self::Choice(_))
    }
}

pub(super) enum Tests {
    /// Constants that the coordinate across the layers must not exceed. They increase.
    Ends(Vec<String>),
    /// Functions that must not be positive.
    Signs(Vec<String>),
}

/// Every function of `model`, each after those that it calls.
pub(super) fn of(
    model: &Model,
    coordinates: &[&str],
    body: &dyn Fn(&Expr) -> Body,
) -> Vec<Routine> {
    let mut builder = Builder { model, coordinates, body, routines: Vec::new() };
    for (number, interface) in (1..).zip(&model.interfaces) {
        builder.shape(number, interface);
    }
    let choice = Definition::Choice(builder.layer_tests(""));
    builder.add("layer_at", "The number of the layer that holds the point.", choice);
    builder.fields();
    for (number, interface) in (1..).zip(&model.interfaces) {
        builder.jumps(number, interface);
    }
    for (index, boundary) in model.boundaries.iter().enumerate() {
        builder.boundary(index, boundary);
    }
    builder.routines
}

struct Builder<'a> {
    model: &'a Model,
    coordinates: &'a [&'a str],
    body: &'a dyn Fn(&Expr) -> Body,
    routines: Vec<Routine>,
}

/// The gap of the outermost removable 0/0.
fn first_gap(expr: &Expr) -> Option<&Expr> {
    match expr.node() {
        Node::Limit { gap, .. } => Some(gap),
        _ => expr.children().find_map(first_gap),
    }
}

/// `expr` at the points that are `within` the gap `chosen`, or at those beyond it.
fn resolve(expr: &Expr, chosen: &Expr, within: bool) -> Expr {
    expr.rewrite(&|part| match part.node() {
        Node::Limit { formula, gap, limit } if gap == chosen => {
            Some(resolve(if within { limit } else { formula }, chosen, within))
        }
        _ => None,
    })
}

/// Whether some constant part, such as `sqrt(1/2 - 1)`, leaves the formula no value anywhere.
fn is_undefined(expr: &Expr) -> bool {
    expr.constant().map_or_else(|| expr.children().any(is_undefined), |value| !value.is_finite())
}

impl Builder<'_> {
    fn add(&mut self, name: &str, about: &str, definition: Definition) {
        self.routines.push(Routine { name: name.into(), about: about.into(), definition });
    }

    /// A formula with a removable 0/0 is piecewise, so that no language ever divides there.
    fn formula(&mut self, name: &str, about: &str, expr: &Expr) {
        // Gaps are compared, so they must be in the shape that `rewrite` leaves.
        let mut rest = expr.rewrite(&|_| None);
        let (mut pieces, mut gaps) = (Vec::new(), Vec::new());
        while let Some(gap) = first_gap(&rest).cloned() {
            let [test, piece] =
                ["gap", "limit"].map(|part| format!("{name}_{part}_{}", gaps.len() + 1));
            self.formula(&test, &format!("Not positive next to a 0/0 of {name}."), &gap);
            self.formula(
                &piece,
                &format!("The limit of {name} there."),
                &resolve(&rest, &gap, true),
            );
            rest = resolve(&rest, &gap, false);
            gaps.push(test);
            pieces.push(piece);
        }
        let plain = Definition::Formula((self.body)(&rest));
        if gaps.is_empty() {
            return self.add(name, about, plain);
        }
        let elsewhere = format!("{name}_elsewhere");
        self.add(&elsewhere, &format!("The formula of {name}, away from any 0/0."), plain);
        pieces.push(elsewhere);
        self.add(name, about, Definition::Piecewise { pieces, tests: Tests::Signs(gaps) });
    }

    /// What tells the layers apart. The names of the level sets end in `suffix`.
    fn layer_tests(&self, suffix: &str) -> Tests {
        let numbers = 1..self.model.layers.len();
        if self.model.is_curved() {
            Tests::Signs(numbers.map(|number| format!("level_set_{number}{suffix}")).collect())
        } else {
            Tests::Ends(numbers.map(|number| format!("interface_{number}")).collect())
        }
    }

    /// `name` across the layers, from `name_1`, `name_2` and so on.
    fn join_layers(&mut self, name: &str, what: &str, tests: Tests) {
        let pieces =
            (1..=self.model.layers.len()).map(|number| format!("{name}_{number}")).collect();
        self.add(name, &format!("{what}."), Definition::Piecewise { pieces, tests });
    }

    /// A function for each layer and one for all, if every layer has the formula.
    fn field(&mut self, name: &str, what: &str, pick: impl Fn(&Layer) -> Option<&Expr>) {
        let formulas: Option<Vec<_>> = self.model.layers.iter().map(pick).collect();
        let Some(formulas) = formulas else { return };
        for (number, expr) in (1..).zip(formulas) {
            self.formula(&format!("{name}_{number}"), &format!("{what}, in layer {number}."), expr);
        }
        self.join_layers(name, what, self.layer_tests(""));
    }

    fn fields(&mut self) {
        self.field("u", "The exact solution", |layer| Some(&layer.exact.as_ref()?.u));
        for (axis, name) in self.coordinates.iter().enumerate() {
            let what = format!("The derivative of u along {name}");
            self.field(&format!("du_d{name}"), &what, |layer| {
                layer.exact.as_ref()?.gradient.get(axis)
            });
        }
        self.field("beta", "The diffusion coefficient", |layer| Some(&layer.beta));
        self.field("sigma", "The reaction coefficient", |layer| Some(&layer.sigma));
        if self.model.time.is_some() {
            self.field("capacity", "The capacity", |layer| Some(&layer.capacity));
            self.field("du_dt", "The derivative of u in time", |layer| {
                Some(&layer.exact.as_ref()?.rate)
            });
            self.field("initial", "u at t_start", |layer| layer.initial.as_ref());
        }

        for (number, layer) in (1..).zip(&self.model.layers) {
            let (name, about) = (format!("f_{number}"), format!("The source, in layer {number}."));
            let Some(limit) = &layer.f_on_axis else {
                self.formula(&name, &about, &layer.f);
                continue;
            };
            let [on, off] = ["on", "off"].map(|side| format!("{name}_{side}_axis"));
            self.formula(&on, "The source's limit on the axis.", limit);
            self.formula(&off, "The source, away from the axis.", &layer.f);
            let tests = Tests::Ends(vec![format!("{}_min", self.coordinates[0])]);
            self.add(&name, &about, Definition::Piecewise { pieces: vec![on, off], tests });
        }
        self.join_layers("f", "The source", self.layer_tests(""));
    }

    /// The level set and the normal. A plane has them too, so that one solver can take any problem.
    fn shape(&mut self, number: usize, interface: &Interface) {
        let (level_set, normal) = match &interface.level_set {
            Some(level_set) => (level_set.formula.clone(), level_set.normal.clone()),
            None => {
                let across = self.model.normal;
                let terms = vec![Node::Coordinate(across).into(), Expr::number(-interface.at)];
                let unit = Axis::ALL.map(|axis| Expr::number(f64::from(axis == across)));
                (shape::sum(terms), unit.to_vec())
            }
        };
        let about = format!("Zero on interface {number}, and negative before it.");
        self.formula(&format!("level_set_{number}"), &about, &level_set);
        for (name, component) in self.coordinates.iter().zip(&normal) {
            let about = format!("The unit normal of interface {number}, along {name}.");
            self.formula(&format!("normal_{name}_{number}"), &about, component);
        }
    }

    fn jumps(&mut self, number: usize, interface: &Interface) {
        let jumps =
            [("jump", "u", &interface.jump), ("flux_jump", "the flux", &interface.flux_jump)];
        for (name, what, expr) in jumps {
            let expr = match interface.level_set {
                Some(_) => expr.clone(),
                None => expr.substitute(self.model.normal, &Expr::number(interface.at)),
            };
            let about = format!("The jump in {what} across interface {number}.");
            self.formula(&format!("{name}_{number}"), &about, &expr);
        }
    }

    fn boundary(&mut self, index: usize, boundary: &Boundary) {
        let (model, axis, face) = (self.model, Axis::ALL[index / 2], boundary.face);
        let at = Expr::number(model.domain[axis as usize][index % 2]);
        let prescribed = match &boundary.kind {
            BoundaryKind::Dirichlet => "Dirichlet: u",
            BoundaryKind::Neumann => "Neumann: beta du/dn, n outward,",
            BoundaryKind::Robin(h) => {
                let about = format!("The Robin coefficient h on the {face} face.");
                self.formula(&format!("robin_h_{face}"), &about, &h.substitute(axis, &at));
                "Robin: beta du/dn + h u, n outward,"
            }
            BoundaryKind::Axis => "Symmetry: the flux",
            BoundaryKind::Periodic => return,
        };
        let (name, what) = (format!("boundary_{face}"), format!("{prescribed} on the {face} face"));
        let values = boundary.values.iter().map(|value| value.substitute(axis, &at));
        for (number, value) in (1..).zip(values) {
            if axis == model.normal && !model.is_curved() {
                return self.formula(&name, &format!("{what}."), &value);
            }
            // Only a layer that misses the face can be undefined on it, and compilers would object.
            let value = if is_undefined(&value) { Expr::number(0.0) } else { value };
            self.formula(
                &format!("{name}_{number}"),
                &format!("{what}, in layer {number}."),
                &value,
            );
        }
        // Like the values, the choice between them ignores the coordinate that the face fixes.
        let suffix = format!("_on_{face}");
        for (number, interface) in (1..).zip(&model.interfaces) {
            let Some(level_set) = &interface.level_set else { continue };
            let about = format!("Level set {number} on the {face} face.");
            let on_face = level_set.formula.substitute(axis, &at);
            self.formula(&format!("level_set_{number}{suffix}"), &about, &on_face);
        }
        self.join_layers(&name, &what, self.layer_tests(&suffix));
    }
}
