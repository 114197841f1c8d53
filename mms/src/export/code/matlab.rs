//! MATLAB and Octave. A file shows only its first function, so that one returns all the others.

use std::collections::HashMap;

use super::program::{Definition, Program};
use super::{Exponent, Language, Lines, Power};

pub(in crate::export) struct Matlab;

const PIECEWISE: &str = "
% Evaluates each piece only at its own points.
function v = piecewise(pieces, ends, normal, varargin)
    v = 0;
    for k = 1:numel(varargin)
        v = v + zeros(size(varargin{k}));
    end
    point = cellfun(@(c) c + v, varargin, 'UniformOutput', false);
    index = ones(size(v));
    for k = 1:numel(ends)
        index = index + (point{normal} > ends(k));
    end
    for k = reshape(unique(index), 1, [])
        inside = index == k;
        part = cellfun(@(c) c(inside), point, 'UniformOutput', false);
        v(inside) = feval(pieces{k}, part{:});
    end
end";

/// Adds the assignment of a list, continued over as many lines as it needs.
fn add_list(out: &mut Lines, open: &str, items: &[String], close: &str) {
    let rows: Vec<_> = items.chunks(3).map(|row| row.join(", ")).collect();
    out.add(format!("    {open}{}{close};", rows.join(", ...\n        ")));
}

impl Language for Matlab {
    const TIMES: &str = " .* ";
    const DIVIDE: &str = " ./ ";
    const PI: &str = "pi";

    fn power(_: Exponent) -> Power {
        Power::Operator(" .^ ")
    }

    fn file(program: &Program, out: &mut Lines) {
        out.add_each("% ", &program.header, "");
        out.add("\n% Save this as mms.m. Then p = mms() holds the constants and the functions.");
        out.add("function p = mms()");
        for (name, value) in &program.constants {
            out.add(format!("    p.{name} = {value:?};"));
        }
        for routine in &program.routines {
            out.add(format!("    p.{0} = @{0};", routine.name));
        }
        out.add("end");

        // Local functions share no variables, so each states the constants that it needs.
        let constants: HashMap<_, _> = program.constants.iter().cloned().collect();
        let (point, sum) = (program.arguments(str::to_owned), program.coordinates.join(" + "));
        for routine in &program.routines {
            out.add(format!("\n% {}\nfunction v = {}({point})", routine.about, routine.name));
            match &routine.definition {
                Definition::Formula(body) => {
                    for (name, value) in
                        body.parameters.iter().map(|&index| &program.parameters[index])
                    {
                        out.add(format!("    {name} = {value:?};"));
                    }
                    body.steps
                        .iter()
                        .for_each(|(name, value)| out.add(format!("    {name} = {value};")));
                    if program.unread(body).is_empty() {
                        out.add(format!("    v = {};", body.result));
                    } else {
                        out.add(format!("    v = {} + zeros(size({sum}));", body.result));
                    }
                }
                Definition::Piecewise { pieces, ends } => {
                    let handles: Vec<_> = pieces.iter().map(|piece| format!("@{piece}")).collect();
                    let ends: Vec<_> =
                        ends.iter().map(|end| Self::number(constants[end])).collect();
                    add_list(out, "pieces = {", &handles, "}");
                    add_list(out, "ends = [", &ends, "]");
                    out.add(format!(
                        "    v = piecewise(pieces, ends, {}, {point});",
                        program.normal + 1
                    ));
                }
            }
            out.add("end");
        }
        out.add(PIECEWISE);
    }
}
