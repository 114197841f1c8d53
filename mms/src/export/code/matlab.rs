//! MATLAB and Octave. A file shows only its first function, so that one returns all the others.

use std::collections::HashMap;

use super::facts::{self, Fact};
use super::language::{Exponent, Language, Power};
use super::layout::{Layout, Lines};
use super::program::Program;
use super::routines::{Definition, Routine, Tests};

pub(in crate::export) struct Matlab;

const HELPERS: &str = "
% The arguments, as arrays of one size.
function point = broadcast(varargin)
    zero = 0;
    for k = 1:numel(varargin)
        zero = zero + zeros(size(varargin{k}));
    end
    point = cellfun(@(c) c + zero, varargin, 'UniformOutput', false);
end

% Evaluates f at the chosen points only.
function v = evaluate_at(f, point, chosen)
    part = cellfun(@(c) c(chosen), point, 'UniformOutput', false);
    v = feval(f, part{:});
end

% Evaluates each piece at the points that have its index.
function v = piecewise(pieces, index, point)
    v = zeros(size(index));
    for k = reshape(unique(index), 1, [])
        v(index == k) = evaluate_at(pieces{k}, point, index == k);
    end
end

% The index of the first end that the coordinate has not passed, or else one more than their count.
function index = first_end(ends, coordinate)
    index = ones(size(coordinate));
    for k = 1:numel(ends)
        index = index + (coordinate > ends(k));
    end
end";

const FIRST_NOT_POSITIVE: &str = "
% The index of the first test that is not positive, or else one more than their count.
function index = first_not_positive(tests, point)
    index = ones(size(point{1}));
    for k = 1:numel(tests)
        undecided = index == k;
        index(undecided) = k + (evaluate_at(tests{k}, point, undecided) > 0);
    end
end";

/// Adds the assignment of a list, continued over as many lines as it needs.
fn add_list(out: &mut Lines, open: &str, items: &[String], close: &str) {
    let rows: Vec<_> = items.chunks(3).map(|row| row.join(", ")).collect();
    out.add(format!("    {open}{}{close};", rows.join(", ...\n        ")));
}

/// Adds a list of functions that all take the arguments of `caller`.
fn add_handles(
    program: &Program,
    caller: &str,
    target: &str,
    functions: &[String],
    out: &mut Lines,
) {
    let handle = |name: &String| match program.drops_u(caller, name) {
        true => format!("@({}) {}", program.arguments(caller, str::to_owned), program.call(name)),
        false => format!("@{name}"),
    };
    add_list(
        out,
        &format!("{target} = {{"),
        &functions.iter().map(handle).collect::<Vec<_>>(),
        "}",
    );
}

impl Language for Matlab {
    const TIMES: &str = " .* ";
    const DIVIDE: &str = " ./ ";
    const PI: &str = "pi";

    fn power(_: Exponent) -> Power {
        Power::Operator(" .^ ")
    }
}

impl Layout for Matlab {
    fn file(program: &Program, out: &mut Lines) {
        out.add_each("% ", &program.header, "");
        out.add("\n% Save this as mms.m. Then p = mms() holds the constants and the functions.");
        out.add("function p = mms()");
        for (name, value) in &program.constants {
            out.add(format!("    p.{name} = {value:?};"));
        }
        describe(program, out);
        for routine in &program.routines {
            out.add(format!("    p.{0} = @{0};", routine.name));
        }
        out.add("end");

        // Local functions share no variables, so each states the constants that it needs.
        let constants: HashMap<_, _> = program.constants.iter().cloned().collect();
        let add_index = |out: &mut Lines, routine: &Routine, index: &str, tests: &Tests| {
            let point = program.arguments(&routine.name, str::to_owned);
            out.add(format!("    point = broadcast({point});"));
            match tests {
                Tests::Ends(ends) => {
                    let ends: Vec<_> =
                        ends.iter().map(|end| Self::number(constants[end])).collect();
                    add_list(out, "ends = [", &ends, "]");
                    let across = program.model.normal as usize + 1 + usize::from(routine.takes_u);
                    out.add(format!("    {index} = first_end(ends, point{{{across}}});"));
                }
                Tests::Signs(functions) => {
                    add_handles(program, &routine.name, "tests", functions, out);
                    out.add(format!("    {index} = first_not_positive(tests, point);"));
                }
            }
        };
        for routine @ Routine { name, about, definition, .. } in &program.routines {
            let point = program.arguments(name, str::to_owned);
            out.add(format!("\n% {about}\nfunction v = {name}({point})"));
            match definition {
                Definition::Formula(body) => {
                    for (name, value) in body.parameters.iter().map(|&k| &program.parameters[k]) {
                        out.add(format!("    {name} = {value:?};"));
                    }
                    for (name, value) in &body.steps {
                        out.add(format!("    {name} = {value};"));
                    }
                    if program.unread(routine).is_empty() {
                        out.add(format!("    v = {};", body.result));
                    } else {
                        let sum = point.replace(',', " +");
                        out.add(format!("    v = {} + zeros(size({sum}));", body.result));
                    }
                }
                Definition::Piecewise { pieces, tests } => {
                    add_handles(program, name, "pieces", pieces, out);
                    add_index(out, routine, "index", tests);
                    out.add("    v = piecewise(pieces, index, point);");
                }
                Definition::Choice(tests) => add_index(out, routine, "v", tests),
            }
            out.add("end");
        }
        out.add(HELPERS);
        if program.tests_signs() {
            out.add(FIRST_NOT_POSITIVE);
        }
    }
}

/// Adds what a solver needs in order to set up whichever problem it is given.
fn describe(program: &Program, out: &mut Lines) {
    let (model, coordinates) = (program.model, program.coordinates());
    let cells = |words: &[&str]| words.iter().map(|word| format!("'{word}'")).collect::<Vec<_>>();
    let ranges: Vec<_> = coordinates.iter().map(|c| format!("p.{c}_min, p.{c}_max")).collect();
    for (name, fact) in facts::of(model) {
        let value = match fact {
            Fact::Count(count) => count.to_string(),
            Fact::Axis(axis) => axis.map_or("[]".into(), |axis| (axis + 1).to_string()),
            Fact::Flag(flag) => flag.to_string(),
            Fact::Word(word) => format!("'{word}'"),
        };
        out.add(format!("    p.{name} = {value};"));
    }
    add_list(out, "p.coordinates = {", &cells(coordinates), "}");
    out.add(format!("    p.domain = [{}];", ranges.join("; ")));
    add_list(out, "p.depends_on_u = {", &cells(&program.depending_on_u()), "}");
    facts::faces(model).for_each(|[face, kind]| out.add(format!("    p.faces.{face} = '{kind}';")));
}
