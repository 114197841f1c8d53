//! Python on NumPy. Every function takes numbers or arrays, which it broadcasts. `using`
//! runs the same functions' code with another module in NumPy's place.

use super::facts::{self, Fact};
use super::language::{Exponent, Language, Power};
use super::layout::{Layout, Lines};
use super::program::Program;
use super::routines::{Definition, Routine, Tests};
use crate::formula::{Function, Pair};

pub(in crate::export) struct Python;

const IMPORTS: &str = "\
from collections.abc import Callable
from functools import reduce, wraps
from importlib import import_module
from types import FunctionType, SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
";

const HELPERS: &str = r#"

def _field(formula: Callable[..., Any]) -> Callable[..., Any]:
    """Hand a formula float arrays of one shape, and give its result that shape."""

    @wraps(formula)
    def evaluate(*point: Any) -> Any:
        arrays = np.broadcast_arrays(*(np.asarray(c, dtype=float) for c in point))
        return np.zeros(arrays[0].shape, dtype=int) + formula(*arrays)

    return evaluate


def _piecewise(pieces: list[Any], index: Any, *point: Array) -> Any:
    """Evaluate each piece only at the points that have its index."""
    values = np.empty(point[0].shape)
    for piece in np.unique(index):
        inside = index == piece
        values[inside] = pieces[piece](*(c[inside] for c in point))
    return values


def _from_one(index: Any) -> Any:
    return index + 1"#;

const USING: &str = include_str!("using.py.txt");

const FIRST_NOT_POSITIVE: &str = r#"

def _first_not_positive(tests: list[Any], *point: Array) -> Any:
    """Find the index of the first test that is not positive, or else their count."""
    index = np.zeros(point[0].shape, dtype=int)
    for k, test in enumerate(tests):
        undecided = index == k
        index[undecided] += test(*(c[undecided] for c in point)) > 0
    return index"#;

/// Adds the assignment of a list, on one line if it is short.
fn add_list(out: &mut Lines, indent: &str, target: &str, items: &[String]) {
    let line = format!("{indent}{target} = [{}]", items.join(", "));
    if line.len() <= 88 {
        return out.add(line);
    }
    out.add(format!("{indent}{target} = ["));
    out.add_each(&format!("{indent}    "), items, ",");
    out.add(format!("{indent}]"));
}

/// Adds a list of functions that all take the arguments of `caller`.
fn add_functions(program: &Program, caller: &str, target: &str, names: &[String], out: &mut Lines) {
    let function = |name: &String| match program.drops_u(caller, name) {
        true => {
            format!("lambda {}: {}", program.arguments(caller, str::to_owned), program.call(name))
        }
        false => name.clone(),
    };
    add_list(out, "    ", target, &names.iter().map(function).collect::<Vec<_>>());
}

impl Language for Python {
    const PI: &str = "np.pi";
    // NGSolve has no real power of a negative base, even a whole one.
    const TO_INTEGER: Option<&str> = Some("round");

    fn function(function: Function) -> String {
        let is_ours = matches!(function, Function::Erf | Function::Erfc);
        format!("{}{}", if is_ours { "_" } else { "np." }, function.printed())
    }

    fn pair(pair: Pair) -> &'static str {
        match pair {
            Pair::Atan2 => "np.arctan2",
            Pair::Min => "np.minimum",
            Pair::Max => "np.maximum",
        }
    }

    fn power(_: Exponent) -> Power {
        Power::Operator("**")
    }
}

impl Layout for Python {
    fn file(program: &Program, out: &mut Lines) {
        out.add_each("# ", &program.header, "");
        let error_functions = program.error_functions();
        out.add(if error_functions.is_empty() { "" } else { "\nimport math" });
        out.add(IMPORTS);
        for name in error_functions {
            out.add(format!("_{name} = np.vectorize(math.{name}, otypes=[float])"));
        }
        for (name, value) in program.constants.iter().chain(program.used_parameters()) {
            out.add(format!("{name} = {value:?}"));
        }
        describe(program, out);
        out.add(HELPERS);
        if program.tests_signs() {
            out.add(FIRST_NOT_POSITIVE);
        }
        for Routine { name, about, definition, .. } in &program.routines {
            let declared = program.arguments(name, |name| format!("{name}: Array"));
            let point = program.arguments(name, str::to_owned);
            out.add(format!("\n\n@_field\ndef {name}({declared}) -> Any:"));
            out.add(format!(r#"    """{about}""""#));
            for (name, value) in definition.steps() {
                out.add(format!("    {name} = {value}"));
            }
            match definition {
                Definition::Formula(body) => out.add(format!("    return {}", body.result)),
                Definition::Piecewise { pieces, tests } => {
                    add_functions(program, name, "pieces", pieces, out);
                    add_index(program, name, tests, out);
                    out.add(format!("    return _piecewise(pieces, index, {point})"));
                }
                Definition::Choice(tests) => {
                    add_index(program, name, tests, out);
                    out.add("    return _from_one(index)");
                }
            }
        }
        out.add(format!("\n\n{}", USING.trim_end()));
    }
}

/// Adds the assignment of each point's `index`: that of the piece which `tests` choose.
fn add_index(program: &Program, caller: &str, tests: &Tests, out: &mut Lines) {
    match tests {
        Tests::Ends(ends) => {
            add_list(out, "    ", "ends: list[float]", ends);
            out.add(format!("    index = np.searchsorted(ends, {})", program.across()));
        }
        Tests::Signs(functions) => {
            add_functions(program, caller, "tests", functions, out);
            let point = program.arguments(caller, str::to_owned);
            out.add(format!("    index = _first_not_positive(tests, {point})"));
        }
    }
}

/// Adds what a solver needs in order to set up whichever problem it is given.
fn describe(program: &Program, out: &mut Lines) {
    let (model, coordinates) = (program.model, program.coordinates());
    let ranges: Vec<_> =
        coordinates.iter().map(|name| format!("({name}_min, {name}_max)")).collect();
    out.add("");
    for (name, fact) in facts::of(model) {
        let value = match fact {
            Fact::Axis(None) => "None".into(),
            Fact::Flag(flag) => if flag { "True" } else { "False" }.into(),
            Fact::Word(word) => format!("{word:?}"),
            _ => fact.to_string(),
        };
        out.add(format!("{name} = {value}"));
    }
    out.add(format!("coordinates = {coordinates:?}"));
    out.add(format!("domain = [{}]", ranges.join(", ")));
    let quoted: Vec<_> = program.depending_on_u().iter().map(|name| format!("{name:?}")).collect();
    add_list(out, "", "depends_on_u: list[str]", &quoted);
    out.add("faces = {");
    facts::faces(model).for_each(|[face, kind]| out.add(format!("    {face:?}: {kind:?},")));
    out.add("}");
}
