//! Each exported name as one expression, for a template.
//!
//! Constant parts are worked out and every number has a point, so no division is of integers. A
//! sign never stands directly before a power, nor a power on another: languages differ on both.

use std::collections::HashMap;

use super::body::{Fragment, TIME, UNKNOWN};
use super::facts;
use super::language::c_name;
use super::lookup::{Entry, Lookup, split_number};
use super::routines::{self, Definition, Routine, Tests};
use crate::formula::{Binding, Expr, Function, Node, Pair};
use crate::model::{COMPONENTS, Model};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::export) enum Dialect {
    /// What muParser, MOOSE and FreeFEM read alike.
    Common,
    Moose,
    C,
    Python,
}

pub(in crate::export) struct OneLine<'a> {
    model: &'a Model,
    constants: Vec<(String, f64)>,
    routines: Vec<Routine<Expr>>,
}

impl<'a> OneLine<'a> {
    pub(in crate::export) fn new(model: &'a Model) -> Self {
        let coordinates = &COMPONENTS[..model.domain.len()];
        let routines = routines::of(model, coordinates, &Expr::clone);
        Self { model, constants: facts::constants(model, coordinates), routines }
    }

    /// The names that stand for an integer or a word.
    pub(in crate::export) fn facts() -> impl Iterator<Item = String> {
        facts::NAMES.map(Into::into).into_iter().chain(facts::FACES.map(|it| format!("face_{it}")))
    }

    /// Gives the text for a name, if it has a value in this problem. A formula is in brackets.
    pub(in crate::export) fn speller(&self) -> impl Fn(&str, Dialect) -> Option<String> {
        let lookup = Lookup::new(self.model, &self.constants, &self.routines);
        let routines: HashMap<_, _> = self.routines.iter().map(|it| (&*it.name, it)).collect();
        let constants: HashMap<_, _> = self.constants.iter().map(|it| (&*it.0, it.1)).collect();
        let kinds = facts::all_faces(self.model).map(|[_, kind]| kind.to_owned());
        let values = facts::of(self.model).map(|(_, fact)| fact.to_string()).chain(kinds);
        let facts: HashMap<_, _> = Self::facts().zip(values).collect();
        move |name, dialect| {
            if let Some(fact) = facts.get(name) {
                return Some(fact.clone());
            }
            let speller =
                Speller { model: self.model, routines: &routines, constants: &constants, dialect };
            let spell = |entry: &Entry<Expr>| match entry {
                Entry::Number(value) => number(*value).0,
                Entry::Routine(routine) => match speller.routine(&routine.name) {
                    Fragment(text, _) if text.parse::<f64>().is_ok() => text,
                    formula => formula.at_least(Binding::Atom),
                },
            };
            let (stem, wanted) = split_number(name);
            let found = lookup.numbered(&stem).find(|&(number, _)| number == wanted);
            found
                .map(|(_, entry)| spell(entry))
                .or_else(|| lookup.otherwise(&stem).as_ref().map(spell))
        }
    }
}

fn number(value: f64) -> Fragment {
    let text = format!("{:?}", value + 0.0);
    let text = if text.contains('.') { text } else { text.replace('e', ".0e") };
    Fragment(text, if value < 0.0 { Binding::Sum } else { Binding::Atom })
}

/// Whether the formula has a value at every point.
fn is_total(expr: &Expr) -> bool {
    use Function::{Acos, Acosh, Asin, Atanh, Log, Sqrt, Tan};
    let is_whole = |exponent: f64| exponent >= 0.0 && exponent.fract() == 0.0;
    let is_safe = match expr.node() {
        Node::Product { denominator, .. } => denominator.iter().all(|it| it.constant().is_some()),
        Node::Power { exponent, .. } => exponent.constant().is_some_and(is_whole),
        Node::Call(Acos | Acosh | Asin | Atanh | Log | Sqrt | Tan, _) => false,
        _ => true,
    };
    expr.constant().map_or_else(|| is_safe && expr.children().all(is_total), f64::is_finite)
}

struct Speller<'a> {
    model: &'a Model,
    routines: &'a HashMap<&'a str, &'a Routine<Expr>>,
    constants: &'a HashMap<&'a str, f64>,
    dialect: Dialect,
}

impl Speller<'_> {
    fn routine(&self, name: &str) -> Fragment {
        let (pieces, tests, can_mask): (Vec<_>, _, _) = match &self.routines[name].definition {
            Definition::Formula(expr) => return self.formula(expr),
            Definition::Piecewise { pieces, tests } => {
                let signs = if let Tests::Signs(functions) = tests { &functions[..] } else { &[] };
                let can_mask = pieces.iter().chain(signs).all(|piece| self.is_finite(piece));
                (pieces.iter().map(|piece| self.routine(piece)).collect(), tests, can_mask)
            }
            Definition::Choice(tests) => {
                ((1..=self.model.layers.len()).map(|k| number(k as f64)).collect(), tests, true)
            }
        };
        if pieces.iter().all(|piece| piece.0 == pieces[0].0) {
            return pieces[0].clone();
        }
        let sides: Vec<[String; 2]> = match tests {
            Tests::Ends(ends) => {
                let at =
                    |end: &String| number(self.constants[end.as_str()]).at_least(Binding::Atom);
                ends.iter().map(|end| [self.model.normal.name().into(), at(end)]).collect()
            }
            Tests::Signs(names) => {
                names.iter().map(|it| [self.routine(it).0, "0.0".into()]).collect()
            }
        };
        let opening = |([a, b], piece): (&[String; 2], &Fragment)| {
            let piece = piece.at_least(Binding::Atom);
            match self.dialect {
                Dialect::Moose => format!("if({a} <= {b}, {piece}, "),
                // No choice is spelled alike in all, so one is avoided unless 0 times a piece is NaN.
                Dialect::Common | Dialect::Python if can_mask => {
                    format!("(({a} <= {b})*{piece} + ({a} > {b})*")
                }
                Dialect::Common | Dialect::C => format!("({a} <= {b} ? {piece} : "),
                Dialect::Python => format!("({piece} if {a} <= {b} else "),
            }
        };
        let (openings, last): (String, _) =
            (sides.iter().zip(&pieces).map(opening).collect(), &pieces[sides.len()]);
        Fragment::atom([openings, last.at_least(Binding::Atom), ")".repeat(sides.len())].concat())
    }

    /// Whether a routine is one formula that is finite throughout the box.
    fn is_finite(&self, name: &str) -> bool {
        const STEPS: usize = 5;
        let Definition::Formula(expr) = &self.routines[name].definition else { return false };
        // Samples show an exponential that overflows outside its layer.
        let along = |[low, high]: [f64; 2], step: usize| {
            low + (high - low) * (step % STEPS) as f64 / (STEPS - 1) as f64
        };
        let is_finite_at = |sample: usize| {
            let mut point = [0.0; 3];
            for (axis, &ends) in self.model.domain.iter().enumerate() {
                point[axis] = along(ends, sample / STEPS.pow(axis as u32));
            }
            let mut times = self.model.time.unwrap_or_default().into_iter();
            times.all(|t| expr.value_with_u(point, t, 0.0).abs() < 1e100)
        };
        is_total(expr) && (0..STEPS.pow(self.model.domain.len() as u32)).all(is_finite_at)
    }

    fn formula(&self, expr: &Expr) -> Fragment {
        use Binding::{Atom, Power, Product, Sum};
        if let Some(value) = expr.constant().filter(|value| value.is_finite()) {
            return number(if value.is_subnormal() { 0.0 } else { value });
        }
        let of = |part: &Expr, least| self.formula(part).at_least(least);
        let factors = |parts: &[Expr]| match parts {
            [] => "1.0".into(),
            _ => parts.iter().map(|part| of(part, Power)).collect::<Vec<_>>().join("*"),
        };
        let is_c = self.dialect == Dialect::C;
        match expr.node() {
            Node::Number(_) | Node::Pi | Node::Parameter { .. } => number(expr.value_at([0.0; 3])),
            Node::Coordinate(axis) => Fragment::atom(axis.name()),
            Node::Time => Fragment::atom(TIME),
            Node::Unknown => Fragment::atom(UNKNOWN),
            Node::Negate(inner) => Fragment(format!("-{}", of(inner, Atom)), Sum),
            Node::Sum(terms) => {
                let term = |(index, term): (usize, &Expr)| match term.node() {
                    _ if index == 0 => of(term, Sum),
                    Node::Negate(inner) => format!(" - {}", of(inner, Product)),
                    _ => format!(" + {}", of(term, Product)),
                };
                Fragment(terms.iter().enumerate().map(term).collect(), Sum)
            }
            Node::Product { numerator, denominator } => {
                let below = match &denominator[..] {
                    [] => String::new(),
                    [only] => format!("/{}", of(only, Power)),
                    several => format!("/({})", factors(several)),
                };
                Fragment([factors(numerator), below].concat(), Product)
            }
            Node::Power { base, exponent } => {
                // A whole exponent has no point, so that a negative base may have it everywhere.
                let whole = exponent.constant().filter(|&value| f64::from(value as i32) == value);
                let exponent = match whole.filter(|_| !is_c) {
                    Some(value @ ..0.0) => format!("({value})"),
                    Some(value) => value.abs().to_string(),
                    None => of(exponent, Atom),
                };
                match self.dialect {
                    Dialect::C => Fragment::atom(format!("pow({}, {exponent})", of(base, Sum))),
                    Dialect::Python => Fragment(format!("{}**{exponent}", of(base, Atom)), Power),
                    _ => Fragment(format!("{}^{exponent}", of(base, Atom)), Power),
                }
            }
            Node::Call(Function::Sign, argument) => {
                let argument = of(argument, Sum);
                Fragment(format!("1.0*({argument} > 0.0) - 1.0*({argument} < 0.0)"), Sum)
            }
            Node::Call(function, argument) => {
                let name =
                    if is_c && *function == Function::Abs { "fabs" } else { c_name(*function) };
                Fragment::atom(format!("{name}({})", of(argument, Sum)))
            }
            // As in `Pair::apply`, a −0 must not turn an angle from π to −π.
            Node::Pair(Pair::Atan2, a, b) => {
                Fragment::atom(format!("atan2({} + 0.0, {} + 0.0)", of(a, Sum), of(b, Sum)))
            }
            Node::Pair(pair, a, b) => {
                let prefix = if is_c { "f" } else { "" };
                Fragment::atom(format!(
                    "{prefix}{}({}, {})",
                    pair.printed(),
                    of(a, Sum),
                    of(b, Sum)
                ))
            }
            Node::Limit { .. } => unreachable!("a formula with a limit is split into routines"),
        }
    }
}
