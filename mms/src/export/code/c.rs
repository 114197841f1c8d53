//! C99. The public names start with `mms_`, since C has no modules.

use super::program::{Definition, Program};
use super::{Exponent, Language, Lines, Power, c_name};
use crate::formula::Function;

pub(in crate::export) struct C;

impl Language for C {
    // M_PI is not in standard C.
    const PI: &str = "mms_pi";

    fn integer(value: i32) -> String {
        Self::number(value.into())
    }

    fn function(function: Function) -> String {
        if function == Function::Abs { "fabs" } else { c_name(function) }.into()
    }

    fn power(_: Exponent) -> Power {
        Power::Call("pow")
    }

    fn file(program: &Program, out: &mut Lines) {
        out.add_each("// ", &program.header, "");
        out.add("\n#include <math.h>\n");
        for (name, value) in &program.constants {
            out.add(format!("const double mms_{name} = {value:?};"));
        }
        let pi = program.uses_pi().then(|| (Self::PI.into(), std::f64::consts::PI));
        for (name, value) in pi.iter().chain(program.used_parameters()) {
            out.add(format!("static const double {name} = {value:?};"));
        }
        let declared = program.arguments(|name| format!("double {name}"));
        let (point, across) =
            (program.arguments(str::to_owned), program.coordinates[program.normal]);
        for routine in &program.routines {
            out.add(format!("\n// {}\ndouble mms_{}({declared}) {{", routine.about, routine.name));
            match &routine.definition {
                Definition::Formula(body) => {
                    program
                        .unread(body)
                        .iter()
                        .for_each(|name| out.add(format!("    (void){name};")));
                    for (name, value) in &body.steps {
                        out.add(format!("    const double {name} = {value};"));
                    }
                    out.add(format!("    return {};", body.result));
                }
                Definition::Piecewise { pieces, ends } => {
                    for (piece, end) in pieces.iter().zip(ends) {
                        out.add(format!(
                            "    if ({across} <= mms_{end}) return mms_{piece}({point});"
                        ));
                    }
                    out.add(format!("    return mms_{}({point});", pieces[ends.len()]));
                }
            }
            out.add("}");
        }
    }
}
