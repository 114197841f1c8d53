//! Everything that a file of code holds, before a language spells it.

use std::collections::{BTreeSet, HashSet};

use super::body::{Body, Names, TIME, UNKNOWN};
use super::facts;
use super::language::{Language, c_name};
use super::lookup::{self, Entry, Lookup};
use super::routines::{self, Definition, Routine, Tests};
use crate::export::wording::{captions, coordinate, wrap};
use crate::formula::{Axis, Function};
use crate::model::{Geometry, Model};

/// With its prefix and a number, a name stays well within Fortran's and MATLAB's 63 characters.
const LONGEST_STEM: usize = 40;
const COMMENT_WIDTH: usize = 82;

pub(in crate::export) struct Program<'a> {
    pub(super) model: &'a Model,
    /// Lines of comment, safe in every language.
    pub(super) header: Vec<String>,
    /// The arguments of every function, after any u: the coordinates, and then any time.
    pub(super) variables: Vec<&'static str>,
    /// The public constants.
    pub(super) constants: Vec<(String, f64)>,
    /// The model's parameters, spelled for the language.
    pub(super) parameters: Vec<(String, f64)>,
    /// Each comes after those that it calls.
    pub(super) routines: Vec<Routine>,
    taking_u: HashSet<String>,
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

fn header(model: &Model, across: &str) -> Vec<String> {
    let storage = if model.time.is_some() { " - capacity du/dt" } else { "" };
    let geometry = match model.geometry {
        Geometry::Cartesian => "",
        Geometry::Cylindrical => ", in cylindrical coordinates",
        Geometry::Spherical => ", in spherical coordinates",
    };
    let advection = if model.has_velocity() { " - velocity.grad u" } else { "" };
    let terms = format!("div(beta grad u) - sigma u{advection}{storage}");
    let mut lines = vec![format!("{terms} = f{geometry}. Written by Jumpwise.")];
    if model.has_velocity() {
        lines.push("A conservative layer has div(velocity u) in place of velocity.grad u.".into());
    }
    if model.has_tensor() {
        lines.push("With a tensor, beta du/dn stands for n.(beta grad u).".into());
    }
    let normal = if model.is_curved() { "n" } else { across };
    if model.is_curved() {
        lines.push(
            "A point is in the first layer whose level set is not positive, or else the last."
                .into(),
        );
        lines.push("The normal n points the way in which the level set grows.".into());
    } else {
        lines.push(format!(
            "Layers count from 1 along {normal}. A point on an interface is in the lower one."
        ));
    }
    lines.extend([
        "Across an interface, with - before it and + after it,".into(),
        format!("    u+ = partition u- + resistance (beta du/d{normal})- + jump,"),
        format!("    (beta du/d{normal})+ = (beta du/d{normal})- + flux_jump."),
        String::new(),
    ]);
    for caption in captions(model).iter().flatten() {
        // A backslash or a trigraph would join lines in C, and `/*` opens a comment wherever the
        // preprocessor runs. The `>` keeps the text from being a directive to some tool.
        let caption = caption.replace('\\', "/").replace("/*", "/ *").replace("??", "? ? ");
        lines.extend(wrap(&caption, COMMENT_WIDTH).iter().map(|line| format!("> {line}")));
    }
    lines
}

impl<'a> Program<'a> {
    pub(super) fn new<L: Language>(model: &'a Model) -> Self {
        let spellings = parameter_names(model).into_iter().map(|name| L::constant(&name));
        let parameters: Vec<_> = spellings.zip(model.parameters.iter().map(|p| p.1)).collect();
        let typed = model.parameters.iter().map(|(name, _)| name.as_str());
        let names = Names {
            coordinates: Axis::ALL.map(|axis| coordinate(model, axis)),
            parameters: typed.zip(parameters.iter().map(|p| p.0.clone()).enumerate()).collect(),
        };
        let coordinates = names.coordinates[..model.domain.len()].to_vec();

        let constants = facts::constants(model, &coordinates);
        let routines = routines::of(model, &coordinates, &|expr| Body::new::<L>(expr, &names));
        let header = header(model, coordinates[model.normal as usize]);
        let variables = coordinates.into_iter().chain(model.time.map(|_| TIME)).collect();
        let taking_u = routines.iter().filter(|it| it.takes_u).map(|it| it.name.clone()).collect();
        Self { model, header, variables, constants, parameters, routines, taking_u }
    }

    fn bodies(&self) -> impl Iterator<Item = &Body> {
        self.routines.iter().filter_map(|routine| match &routine.definition {
            Definition::Formula(body) => Some(body),
            _ => None,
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

    pub(super) fn calls(&self, function: Function) -> bool {
        self.bodies().any(|body| body.functions.contains(&function))
    }

    /// Whether any function chooses by [`Tests::Signs`].
    pub(super) fn tests_signs(&self) -> bool {
        self.routines.iter().any(|routine| {
            matches!(routine.definition, Definition::Piecewise { tests: Tests::Signs(_), .. })
        })
    }

    /// Those of erf and erfc that occur. NumPy and Rust's standard library lack them.
    pub(super) fn error_functions(&self) -> Vec<&'static str> {
        let occurs = |function: &Function| self.calls(*function);
        [Function::Erf, Function::Erfc].into_iter().filter(occurs).map(c_name).collect()
    }

    /// The arguments that a function ignores.
    pub(super) fn unread(&self, routine: &Routine) -> Vec<&'static str> {
        let reads = |name: &&str| match &routine.definition {
            Definition::Formula(body) => body.reads.contains(name),
            Definition::Choice(Tests::Ends(ends)) => !ends.is_empty() && *name == self.across(),
            Definition::Piecewise { pieces, .. } if *name == UNKNOWN => {
                pieces.iter().any(|piece| self.taking_u.contains(piece))
            }
            _ => true,
        };
        self.argument_names(&routine.name).filter(|name| !reads(name)).collect()
    }

    pub(super) fn coordinates(&self) -> &[&'static str] {
        &self.variables[..self.model.domain.len()]
    }

    /// The coordinate across flat layers.
    pub(super) fn across(&self) -> &'static str {
        self.variables[self.model.normal as usize]
    }

    /// Each test as a condition on one point.
    fn conditions<L: Language>(&self, tests: &Tests) -> Vec<String> {
        let prefix = L::PREFIX;
        let before = |end: &String| format!("{} <= {prefix}{}", self.across(), L::constant(end));
        let not_positive =
            |name: &String| format!("{prefix}{} <= {}", self.call(name), L::number(0.0));
        match tests {
            Tests::Ends(ends) => ends.iter().map(before).collect(),
            Tests::Signs(functions) => functions.iter().map(not_positive).collect(),
        }
    }

    /// How a function of one point ends: each condition with its result, and the result otherwise.
    pub(super) fn branches<L: Language>(
        &self,
        definition: &Definition,
    ) -> (Vec<(String, String)>, String) {
        let call = |piece: &String| format!("{}{}", L::PREFIX, self.call(piece));
        let [conditions, mut results] = match definition {
            Definition::Formula(body) => [Vec::new(), vec![body.result.clone()]],
            Definition::Piecewise { pieces, tests } => {
                [self.conditions::<L>(tests), pieces.iter().map(call).collect()]
            }
            Definition::Choice(tests) => {
                let numbers = (1..=self.model.layers.len()).map(|number| number.to_string());
                [self.conditions::<L>(tests), numbers.collect()]
            }
        };
        let otherwise = results.pop().unwrap_or_default();
        (conditions.into_iter().zip(results).collect(), otherwise)
    }

    fn argument_names(&self, routine: &str) -> impl Iterator<Item = &'static str> {
        let u = self.taking_u.contains(routine).then_some(UNKNOWN);
        u.into_iter().chain(self.variables.iter().copied())
    }

    /// A routine's arguments as a list, each as `spell` writes it.
    pub(super) fn arguments(&self, routine: &str, spell: impl Fn(&str) -> String) -> String {
        self.argument_names(routine).map(spell).collect::<Vec<_>>().join(", ")
    }

    pub(super) fn call(&self, routine: &str) -> String {
        format!("{routine}({})", self.arguments(routine, str::to_owned))
    }

    /// Whether `callee` lacks the u with which a list of functions is called in `caller`.
    pub(super) fn drops_u(&self, caller: &str, callee: &str) -> bool {
        self.taking_u.contains(caller) && !self.taking_u.contains(callee)
    }

    /// The coefficients that depend on u.
    pub(super) fn depending_on_u(&self) -> Vec<&str> {
        let stems = lookup::stems();
        let is_listed = |name: &&str| {
            let stem = lookup::split_number(name).0;
            self.taking_u.contains(*name) && stems.contains(&stem) && !stem.contains("_du")
        };
        self.routines.iter().map(|routine| routine.name.as_str()).filter(is_listed).collect()
    }

    /// What `mms_value` returns: for each list of names, the results for some numbers, and then any
    /// result for the others. `element` spells an element of the point x, y, z, t, u.
    pub(super) fn dispatch<L: Language>(&self, element: fn(usize) -> String) -> Vec<Dispatch> {
        let lookup = Lookup::new(self.model, &self.constants, &self.routines);
        let place = |name: &str| ["x", "y", "z", TIME, UNKNOWN].iter().position(|it| *it == name);
        let spell = |entry: &Entry<Body>| match entry {
            Entry::Number(value) => L::number(*value),
            Entry::Routine(Routine { name, .. }) => {
                let point = self.arguments(name, |name| element(place(name).unwrap_or(0)));
                format!("{}{name}({point})", L::PREFIX)
            }
        };
        let (mut all, mut zeros) = (Vec::new(), Vec::new());
        for stem in lookup::stems() {
            let numbered = lookup.numbered(&stem).map(|(number, entry)| (number, spell(entry)));
            let (numbered, otherwise) = (numbered.collect::<Vec<_>>(), lookup.otherwise(&stem));
            match otherwise {
                Some(Entry::Number(0.0)) if numbered.is_empty() => zeros.push(stem),
                None if numbered.is_empty() => {}
                _ => all.push((vec![stem], numbered, otherwise.as_ref().map(spell))),
            }
        }
        all.push((zeros, Vec::new(), Some(L::number(0.0))));
        all
    }
}

pub(super) type Dispatch = (Vec<String>, Vec<(usize, String)>, Option<String>);
