//! The functions that every language gets, under the same names.

use std::collections::{BTreeMap, HashSet};

use super::body::Body;
use crate::formula::{Axis, Expr, Node, shape};
use crate::model::{Boundary, BoundaryKind, Coefficient, Home, Interface, Layer, Model, Term};

/// `F` is the form that a formula takes.
pub(super) struct Routine<F = Body> {
    pub name: String,
    /// One sentence, in ASCII.
    pub about: String,
    /// Whether u is its first argument.
    pub takes_u: bool,
    pub definition: Definition<F>,
}

pub(super) enum Definition<F = Body> {
    Formula(F),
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
pub(super) fn of<F>(
    model: &Model,
    coordinates: &[&str],
    body: &dyn Fn(&Expr) -> F,
) -> Vec<Routine<F>> {
    let (routines, taking_u) = Default::default();
    let mut builder = Builder { model, coordinates, body, routines, taking_u };
    for (number, interface) in (1..).zip(&model.interfaces) {
        builder.shape(number, interface);
    }
    builder.rim();
    let choice = Definition::Choice(builder.layer_tests(""));
    builder.add("layer_at", "The number of the layer that holds the point.", choice);
    builder.solution();
    Coefficient::of(Home::Layer).for_each(|row| builder.layer_coefficient(row));
    builder.source();
    for (number, interface) in (1..).zip(&model.interfaces) {
        builder.laws(number, interface);
    }
    for (index, boundary) in model.boundaries.iter().enumerate().filter(|it| !it.1.is_outside) {
        builder.boundary(index, boundary);
    }
    builder.routines
}

struct Builder<'a, F> {
    model: &'a Model,
    coordinates: &'a [&'a str],
    body: &'a dyn Fn(&Expr) -> F,
    routines: Vec<Routine<F>>,
    /// The routines that take u. A name may be entered before its routine is added.
    taking_u: HashSet<String>,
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

/// The name of a coefficient's derivative with respect to u, without its site.
pub(super) fn slope_name(name: &str) -> String {
    format!("d{name}_du")
}

impl<F> Builder<'_, F> {
    fn add(&mut self, name: &str, about: &str, definition: Definition<F>) {
        if let Definition::Piecewise { pieces, tests } = &definition {
            let tests = if let Tests::Signs(functions) = tests { &functions[..] } else { &[] };
            if pieces.iter().chain(tests).any(|callee| self.taking_u.contains(callee)) {
                self.taking_u.insert(name.into());
            }
        }
        let takes_u = self.taking_u.contains(name);
        self.routines.push(Routine { name: name.into(), about: about.into(), takes_u, definition });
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
        let elsewhere = if gaps.is_empty() { name.into() } else { format!("{name}_elsewhere") };
        self.taking_u.extend(rest.depends_on_u().then(|| elsewhere.clone()));
        if gaps.is_empty() {
            return self.add(name, about, plain);
        }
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

    /// u, and all that is known of it.
    fn solution(&mut self) {
        self.field("u", "The exact solution", |layer| Some(&layer.exact.as_ref()?.u));
        for (axis, name) in self.coordinates.iter().enumerate() {
            let what = format!("The derivative of u along {name}");
            self.field(&format!("du_d{name}"), &what, |layer| {
                layer.exact.as_ref()?.gradient.get(axis)
            });
        }
        for (axis, name) in self.coordinates.iter().enumerate() {
            let what = format!("The exact flux beta grad u along {name}");
            self.field(&format!("flux_{name}"), &what, |layer| {
                layer.exact.as_ref()?.flux.get(axis)
            });
        }
        if self.model.time.is_some() {
            self.field("du_dt", "The derivative of u in time", |layer| {
                Some(&layer.exact.as_ref()?.rate)
            });
            self.field("initial", "u at t_start", |layer| layer.initial.as_ref());
        }
    }

    /// The name of a coefficient's part, without its site, and what the part is.
    fn describe(&self, row: &Coefficient, axes: &str) -> (String, String) {
        match axes.replace('x', self.coordinates[0]) {
            axes if axes.is_empty() => (row.exported.into(), row.meaning.into()),
            axes => (format!("{}_{axes}", row.exported), format!("{}, part {axes}", row.meaning)),
        }
    }

    /// A coefficient at one `site`, and its derivative with respect to u if it `has_slope`.
    fn coefficient(&mut self, name: &str, site: &str, about: &str, expr: &Expr, has_slope: bool) {
        self.formula(&format!("{name}_{site}"), about, expr);
        if has_slope {
            let slope = format!("{}_{site}", slope_name(name));
            self.taking_u.insert(slope.clone());
            let about = format!("The derivative of {name}_{site} with respect to u.");
            self.formula(&slope, &about, &expr.derivative_by_u());
        }
    }

    /// Every part of a coefficient that some layer has. Where another layer lacks that part, a
    /// scalar stands on a tensor's diagonal, and the rest is 0. A tensor has no scalar form.
    fn layer_coefficient(&mut self, row: &Coefficient) {
        let (model, zero) = (self.model, Expr::number(0.0));
        let terms: BTreeMap<_, _> = (model.coefficients().filter(|term| term.of == row))
            .map(|term| ((term.axes, term.site), term.formula))
            .collect();
        let mut parts: Vec<_> = terms.keys().map(|&(axes, _)| axes).collect();
        parts.dedup();
        for axes in parts {
            let formula = |site| {
                let given = |axes| terms.get(&(axes, site)).copied();
                given(axes).or(match axes.as_bytes() {
                    [] => None,
                    [row, column] if row == column => given(""),
                    _ => Some(&zero),
                })
            };
            let formulas: Vec<_> = (0..model.layers.len()).map(formula).collect();
            let has_slope = formulas.iter().flatten().any(|expr| expr.depends_on_u());
            let (name, what) = self.describe(row, axes);
            for (number, expr) in (1..).zip(&formulas) {
                let Some(expr) = expr else { continue };
                let about = format!("{what}, in layer {number}.");
                self.coefficient(&name, &number.to_string(), &about, expr, has_slope);
            }
            if formulas.iter().all(Option::is_some) {
                self.join_layers(&name, &what, self.layer_tests(""));
                if has_slope {
                    let what = format!("The derivative of {name} with respect to u");
                    self.join_layers(&slope_name(&name), &what, self.layer_tests(""));
                }
            }
        }
    }

    /// A coefficient of one interface or face, at the `place` that `fix` puts it.
    fn term(&mut self, term: Term<&Expr>, site: &str, place: &str, fix: impl Fn(&Expr) -> Expr) {
        let (name, what) = self.describe(term.of, term.axes);
        let (about, expr) = (format!("{what} {place}."), fix(term.formula));
        self.coefficient(&name, site, &about, &expr, expr.depends_on_u());
    }

    fn source(&mut self) {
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

    fn rim(&mut self) {
        let Some(within) = &self.model.within else { return };
        self.formula("within", "Not positive in the domain, and zero on its rim.", &within.formula);
        for (name, component) in self.coordinates.iter().zip(&within.normal) {
            let about = format!("The outward unit normal of the rim, along {name}.");
            self.formula(&format!("rim_normal_{name}"), &about, component);
        }
    }

    /// The jumps, and those of K and R that are no constants.
    fn laws(&mut self, number: usize, interface: &Interface) {
        let across = self.model.normal;
        let fix = |expr: &Expr| match interface.level_set {
            Some(_) => expr.clone(),
            None => expr.substitute(across, &Expr::number(interface.at)),
        };
        for term in interface.coefficients(0).filter(|term| term.formula.constant().is_none()) {
            self.term(term, &number.to_string(), &format!("of interface {number}"), fix);
        }
        let jumps =
            [("jump", "u", &interface.jump), ("flux_jump", "the flux", &interface.flux_jump)];
        for (name, what, expr) in jumps {
            let about = format!("The jump in {what} across interface {number}.");
            self.formula(&format!("{name}_{number}"), &about, &fix(expr));
        }
    }

    fn boundary(&mut self, index: usize, boundary: &Boundary) {
        let (model, face) = (self.model, boundary.face);
        // The rim lies in no plane.
        let plane = model.domain.get(index / 2).map(|ends| (Axis::ALL[index / 2], ends[index % 2]));
        let fix = |expr: &Expr| match plane {
            Some((axis, at)) => expr.substitute(axis, &Expr::number(at)),
            None => expr.clone(),
        };
        for term in boundary.coefficients(index) {
            self.term(term, face, &format!("on the {face} face"), fix);
        }
        let prescribed = match &boundary.kind {
            BoundaryKind::Dirichlet => "Dirichlet: u",
            BoundaryKind::Neumann => "Neumann: beta du/dn, n outward,",
            BoundaryKind::Robin(_) => "Robin: beta du/dn + h u, n outward,",
            BoundaryKind::Axis => "Symmetry: the flux",
            BoundaryKind::Periodic => "Periodic: nothing",
        };
        let (name, what) = (format!("boundary_{face}"), format!("{prescribed} on the {face} face"));
        for (number, value) in (1..).zip(boundary.values.iter().map(fix)) {
            if plane.is_some_and(|(axis, _)| axis == model.normal) && !model.is_curved() {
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
        let suffix = plane.map_or(String::new(), |_| format!("_on_{face}"));
        for (number, interface) in (1..).zip(&model.interfaces) {
            let (Some(level_set), Some(_)) = (&interface.level_set, plane) else { continue };
            let about = format!("Level set {number} on the {face} face.");
            self.formula(&format!("level_set_{number}{suffix}"), &about, &fix(&level_set.formula));
        }
        self.join_layers(&name, &what, self.layer_tests(&suffix));
    }
}
