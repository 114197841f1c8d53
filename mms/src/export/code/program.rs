//! Everything that a file of code holds, before a language spells it.

use std::collections::{BTreeSet, HashSet};

use super::body::{Body, Names, TIME};
use super::language::{Language, c_name};
use super::routines::{self, Definition, Routine, Tests};
use crate::export::wording::{captions, coordinate, wrap};
use crate::formula::{Axis, Function};
use crate::model::{BoundaryKind, Geometry, Model};

/// With its prefix and a number, a name stays well within Fortran's and MATLAB's 63 characters.
const LONGEST_STEM: usize = 40;
const COMMENT_WIDTH: usize = 82;

pub(in crate::export) struct Program<'a> {
    pub(super) model: &'a Model,
    /// Lines of comment, safe in every language.
    pub(super) header: Vec<String>,
    /// The arguments of every function: the coordinates, and then any time.
    pub(super) variables: Vec<&'static str>,
    /// The public constants.
    pub(super) constants: Vec<(String, f64)>,
    /// The model's parameters, spelled for the language.
    pub(super) parameters: Vec<(String, f64)>,
    /// Each comes after those that it calls.
    pub(super) routines: Vec<Routine>,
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
    let mut lines =
        vec![format!("div(beta grad u) - sigma u{storage} = f{geometry}. Written by Jumpwise.")];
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

        let mut constants = Vec::new();
        for (name, [low, high]) in coordinates.iter().zip(&model.domain) {
            constants.extend([(format!("{name}_min"), *low), (format!("{name}_max"), *high)]);
        }
        if let Some([start, end]) = model.time {
            constants.extend([("t_start".into(), start), ("t_end".into(), end)]);
        }
        for (number, interface) in (1..).zip(&model.interfaces) {
            if interface.level_set.is_none() {
                constants.push((format!("interface_{number}"), interface.at));
            }
            constants.push((format!("partition_{number}"), interface.partition));
            constants.push((format!("resistance_{number}"), interface.resistance));
        }

        let routines = routines::of(model, &coordinates, &|expr| Body::new::<L>(expr, &names));
        let header = header(model, coordinates[model.normal as usize]);
        let variables = coordinates.into_iter().chain(model.time.map(|_| TIME)).collect();
        Self { model, header, variables, constants, parameters, routines }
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
    pub(super) fn unread(&self, definition: &Definition) -> Vec<&'static str> {
        let reads = |name: &&str| match definition {
            Definition::Formula(body) => body.reads.contains(name),
            Definition::Choice(Tests::Ends(ends)) => !ends.is_empty() && *name == self.across(),
            _ => true,
        };
        self.variables.iter().copied().filter(|name| !reads(name)).collect()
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
        let (prefix, point) = (L::PREFIX, self.arguments(str::to_owned));
        let before = |end: &String| format!("{} <= {prefix}{}", self.across(), L::constant(end));
        let not_positive = |name| format!("{prefix}{name}({point}) <= {}", L::number(0.0));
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
        let call = |piece| format!("{}{piece}({})", L::PREFIX, self.arguments(str::to_owned));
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

    /// The geometry as a case file names it.
    pub(super) fn geometry(&self) -> &'static str {
        match self.model.geometry {
            Geometry::Cartesian => "cartesian",
            Geometry::Cylindrical => "cylindrical",
            Geometry::Spherical => "spherical",
        }
    }

    /// Each face and its kind, as a case file names them.
    pub(super) fn faces(&self) -> impl Iterator<Item = [&'static str; 2]> {
        self.model.boundaries.iter().map(|boundary| match boundary.kind {
            BoundaryKind::Dirichlet => [boundary.face, "dirichlet"],
            BoundaryKind::Neumann => [boundary.face, "neumann"],
            BoundaryKind::Robin(_) => [boundary.face, "robin"],
            BoundaryKind::Axis => [boundary.face, "axis"],
            BoundaryKind::Periodic => [boundary.face, "periodic"],
        })
    }

    /// The arguments as a list, each as `spell` writes it.
    pub(super) fn arguments(&self, spell: impl Fn(&str) -> String) -> String {
        self.variables.iter().map(|name| spell(name)).collect::<Vec<_>>().join(", ")
    }
}
