//! Rust, as an inline module, so that both `include!` and `mod` can take it.

use super::program::{Definition, Program};
use super::{Exponent, Language, Lines, Power, c_name};
use crate::formula::Function;

pub(in crate::export) struct Rust;

impl Language for Rust {
    const PI: &str = "PI";

    fn constant(name: &str) -> String {
        name.to_ascii_uppercase()
    }

    // Paths, since a method cannot be called on a literal whose type is not yet known.
    fn function(function: Function) -> String {
        match function {
            Function::Erf | Function::Erfc => c_name(function).into(),
            Function::Log => "f64::ln".into(),
            _ => format!("f64::{}", c_name(function)),
        }
    }

    fn power(exponent: Exponent) -> Power {
        Power::Call(if exponent == Exponent::Integer { "f64::powi" } else { "f64::powf" })
    }

    fn file(program: &Program, out: &mut Lines) {
        out.add_each("// ", &program.header, "");
        out.add("\n#[allow(dead_code, missing_docs, clippy::all)]\npub mod mms {");
        if program.uses_pi() {
            out.add("    use std::f64::consts::PI;\n");
        }
        for name in program.error_functions() {
            out.add("    // SAFETY: the C library, which std links, defines it for every double.");
            out.add(format!(
                "    unsafe extern \"C\" {{\n        safe fn {name}(x: f64) -> f64;\n    }}\n"
            ));
        }
        for (name, value) in &program.constants {
            out.add(format!("    pub const {}: f64 = {value:?};", Self::constant(name)));
        }
        for (name, value) in program.used_parameters() {
            out.add(format!("    const {name}: f64 = {value:?};"));
        }
        let (point, across) =
            (program.arguments(str::to_owned), program.coordinates[program.normal]);
        for routine in &program.routines {
            let unread = match &routine.definition {
                Definition::Formula(body) => program.unread(body),
                Definition::Piecewise { .. } => Vec::new(),
            };
            let mark = |name: &str| if unread.contains(&name) { "_" } else { "" };
            let declared = program.arguments(|name| format!("{}{name}: f64", mark(name)));
            out.add(format!("\n    /// {}", routine.about));
            out.add(format!("    pub fn {}({declared}) -> f64 {{", routine.name));
            match &routine.definition {
                Definition::Formula(body) => {
                    for (name, value) in &body.steps {
                        out.add(format!("        let {name}: f64 = {value};"));
                    }
                    out.add(format!("        {}", body.result));
                }
                Definition::Piecewise { pieces, ends } => {
                    for (piece, end) in pieces.iter().zip(ends) {
                        out.add(format!("        if {across} <= {} {{", Self::constant(end)));
                        out.add(format!("            return {piece}({point});\n        }}"));
                    }
                    out.add(format!("        {}({point})", pieces[ends.len()]));
                }
            }
            out.add("    }");
        }
        out.add("}");
    }
}
