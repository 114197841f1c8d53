//! Python on NumPy. Every function takes numbers or arrays, which it broadcasts.

use super::program::{Definition, Program};
use super::{Exponent, Language, Lines, Power};
use crate::formula::Function;

pub(in crate::export) struct Python;

const IMPORTS: &str = "\
from collections.abc import Callable
from functools import wraps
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
        return np.zeros(arrays[0].shape) + formula(*arrays)

    return evaluate


def _piecewise(pieces: list[Any], ends: list[float], axis: int, *point: Array) -> Any:
    """Evaluate each piece only at its own points."""
    index = np.searchsorted(ends, point[axis], side="left")
    values = np.empty(point[axis].shape)
    for piece in np.unique(index):
        inside = index == piece
        values[inside] = pieces[piece](*(c[inside] for c in point))
    return values"#;

/// Adds the assignment of a list, on one line if it is short.
fn add_list(out: &mut Lines, target: &str, items: &[String]) {
    let line = format!("    {target} = [{}]", items.join(", "));
    if line.len() <= 88 {
        return out.add(line);
    }
    out.add(format!("    {target} = ["));
    out.add_each("        ", items, ",");
    out.add("    ]");
}

impl Language for Python {
    const PI: &str = "np.pi";

    fn function(function: Function) -> String {
        let is_ours = matches!(function, Function::Erf | Function::Erfc);
        format!("{}{}", if is_ours { "_" } else { "np." }, function.printed())
    }

    fn power(_: Exponent) -> Power {
        Power::Operator("**")
    }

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
        out.add(HELPERS);
        let declared = program.arguments(|name| format!("{name}: Array"));
        let point = program.arguments(str::to_owned);
        for routine in &program.routines {
            out.add(format!("\n\n@_field\ndef {}({declared}) -> Any:", routine.name));
            out.add(format!(r#"    """{}""""#, routine.about));
            match &routine.definition {
                Definition::Formula(body) => {
                    body.steps
                        .iter()
                        .for_each(|(name, value)| out.add(format!("    {name} = {value}")));
                    out.add(format!("    return {}", body.result));
                }
                Definition::Piecewise { pieces, ends } => {
                    add_list(out, "pieces", pieces);
                    add_list(out, "ends: list[float]", ends);
                    out.add(format!(
                        "    return _piecewise(pieces, ends, {}, {point})",
                        program.normal
                    ));
                }
            }
        }
    }
}
