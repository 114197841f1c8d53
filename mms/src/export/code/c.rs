//! C99. The public names start with `mms_`, since C has no modules.

use super::facts::{self, Fact};
use super::language::{Exponent, Language, Power, c_name};
use super::layout::{Layout, Lines};
use super::program::Program;
use super::routines::Routine;
use crate::formula::{Function, Pair};

pub(in crate::export) struct C;

/// C++ hides a constant from other files unless it is `extern`, and C compilers warn if it is.
const PUBLIC: &str = "
#ifdef __cplusplus
#define MMS_CONST extern const
#else
#define MMS_CONST const
#endif
";

// string.h would declare names, such as `index`, that the including file may use.
const VALUE: &str = "
// Whether `name` is one of `words`, each of which ends in a space.
static int mms_is(const char *name, const char *words) {
    for (const char *rest = name; *words; words++) {
        if (*words == ' ' && rest && !*rest) return 1;
        rest = *words == ' ' ? name : rest && *rest == *words ? rest + 1 : 0;
    }
    return 0;
}

// The value of name_k at p = {x, y, z, t, u}, in any problem. If there is no such k, that of name.
// A term that the problem lacks is 0, and an unknown name gives NaN.
double mms_value(const char *name, int k, const double p[5]) {";

impl Language for C {
    // M_PI is not in standard C.
    const PI: &str = "mms_pi";
    const PREFIX: &str = "mms_";

    fn integer(value: i32) -> String {
        Self::number(value.into())
    }

    fn function(function: Function) -> String {
        match function {
            Function::Abs => "fabs",
            Function::Sign => "mms_sign",
            _ => c_name(function),
        }
        .into()
    }

    fn pair(pair: Pair) -> &'static str {
        match pair {
            Pair::Atan2 => "atan2",
            Pair::Min => "fmin",
            Pair::Max => "fmax",
        }
    }

    fn power(_: Exponent) -> Power {
        Power::Call("pow")
    }
}

impl Layout for C {
    fn file(program: &Program, out: &mut Lines) {
        out.add_each("// ", &program.header, "");
        out.add(format!("\n#include <math.h>\n{PUBLIC}"));
        for (name, fact) in facts::of(program.model) {
            let (kind, value) = match fact {
                Fact::Word(word) => ("char *const", format!("{word:?}")),
                _ => ("int", fact.to_string()),
            };
            out.add(format!("MMS_CONST {kind} mms_{name} = {value};"));
        }
        let kinds = facts::all_faces(program.model).map(|[_, kind]| format!("{kind:?}"));
        out.add(format!("// The kinds of the faces: {}.", facts::FACES.join(", ")));
        out.add(format!("MMS_CONST char *const mms_faces[7] = {{\n    {}\n}};", kinds.join(", ")));
        for (name, value) in &program.constants {
            out.add(format!("MMS_CONST double mms_{name} = {value:?};"));
        }
        let pi = program.uses_pi().then(|| (Self::PI.into(), std::f64::consts::PI));
        for (name, value) in pi.iter().chain(program.used_parameters()) {
            out.add(format!("static const double {name} = {value:?};"));
        }
        if program.calls(Function::Sign) {
            out.add("\nstatic double mms_sign(double x) {\n    return (x > 0.0) - (x < 0.0);\n}");
        }
        for routine @ Routine { name, about, definition, .. } in &program.routines {
            let declared = program.arguments(name, |name| format!("double {name}"));
            let result = if definition.is_integer() { "int" } else { "double" };
            out.add(format!("\n// {about}\n{result} mms_{name}({declared}) {{"));
            program.unread(routine).iter().for_each(|name| out.add(format!("    (void){name};")));
            for (name, value) in definition.steps() {
                out.add(format!("    const double {name} = {value};"));
            }
            let (branches, otherwise) = program.branches::<Self>(definition);
            for (condition, result) in branches {
                out.add(format!("    if ({condition}) return {result};"));
            }
            out.add(format!("    return {otherwise};\n}}"));
        }
        out.add(VALUE);
        for (names, numbered, otherwise) in program.dispatch::<Self>(|index| format!("p[{index}]"))
        {
            let rows: Vec<_> =
                names.chunks(4).map(|row| format!("\"{} \"", row.join(" "))).collect();
            let is_named = format!("mms_is(name, {})", rows.join("\n        "));
            for (number, result) in numbered {
                out.add(format!("    if (k == {number} && {is_named}) return {result};"));
            }
            otherwise.iter().for_each(|it| out.add(format!("    if ({is_named}) return {it};")));
        }
        out.add("    return (double)NAN;\n}");
    }
}
