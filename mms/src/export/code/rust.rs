//! Rust, as an inline module, so that both `include!` and `mod` can take it.

use super::facts::{self, Fact};
use super::language::{Exponent, Language, Power, c_name};
use super::layout::{Layout, Lines};
use super::program::Program;
use super::routines::Routine;
use crate::formula::{Function, Pair};

pub(in crate::export) struct Rust;

impl Language for Rust {
    const PI: &str = "PI";

    fn constant(name: &str) -> String {
        name.to_ascii_uppercase()
    }

    // Paths, since a method cannot be called on a literal whose type is not yet known.
    fn function(function: Function) -> String {
        match function {
            Function::Erf | Function::Erfc | Function::Sign => c_name(function).into(),
            Function::Log => "f64::ln".into(),
            _ => format!("f64::{}", c_name(function)),
        }
    }

    fn pair(pair: Pair) -> &'static str {
        match pair {
            Pair::Atan2 => "f64::atan2",
            Pair::Min => "f64::min",
            Pair::Max => "f64::max",
        }
    }

    fn power(exponent: Exponent) -> Power {
        Power::Call(if exponent == Exponent::Integer { "f64::powi" } else { "f64::powf" })
    }
}

impl Layout for Rust {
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
        for (name, fact) in facts::of(program.model) {
            let (kind, value) = match fact {
                Fact::Count(count) => ("usize", count.to_string()),
                Fact::Axis(axis) => ("Option<usize>", format!("{axis:?}")),
                Fact::Flag(flag) => ("bool", flag.to_string()),
                Fact::Word(word) => ("&str", format!("{word:?}")),
            };
            out.add(format!("    pub const {}: {kind} = {value};", Self::constant(name)));
        }
        out.add("    pub const FACES: &[(&str, &str)] = &[");
        facts::faces(program.model)
            .for_each(|[face, kind]| out.add(format!("        {:?},", (face, kind))));
        out.add("    ];");
        for (name, value) in &program.constants {
            out.add(format!("    pub const {}: f64 = {value:?};", Self::constant(name)));
        }
        for (name, value) in program.used_parameters() {
            out.add(format!("    const {name}: f64 = {value:?};"));
        }
        if program.calls(Function::Sign) {
            out.add("\n    fn sign(x: f64) -> f64 {");
            out.add("        if x == 0.0 { 0.0 } else { x.signum() }\n    }");
        }
        for routine @ Routine { name, about, definition, .. } in &program.routines {
            let unread = program.unread(routine);
            let mark = |name: &str| if unread.contains(&name) { "_" } else { "" };
            let declared = program.arguments(name, |name| format!("{}{name}: f64", mark(name)));
            let result = if definition.is_integer() { "usize" } else { "f64" };
            out.add(format!("\n    /// {about}\n    pub fn {name}({declared}) -> {result} {{"));
            for (name, value) in definition.steps() {
                out.add(format!("        let {name}: f64 = {value};"));
            }
            let (branches, otherwise) = program.branches::<Self>(definition);
            for (condition, result) in branches {
                out.add(format!(
                    "        if {condition} {{\n            return {result};\n        }}"
                ));
            }
            out.add(format!("        {otherwise}\n    }}"));
        }
        out.add("}");
    }
}
