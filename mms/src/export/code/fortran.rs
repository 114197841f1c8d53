//! Fortran 2008, as a module of elemental functions.

use super::facts::{self, Fact};
use super::language::{Exponent, Language, Power, c_name};
use super::layout::{Layout, Lines};
use super::program::Program;
use super::routines::Routine;
use crate::formula::Function;

pub(in crate::export) struct Fortran;

/// The intrinsic `sign` is never 0.
const SIGNUM: &str = "
  elemental real(dp) function signum(x) result(v)
    real(dp), intent(in) :: x
    v = merge(1.0_dp, 0.0_dp, x > 0.0_dp) - merge(1.0_dp, 0.0_dp, x < 0.0_dp)
  end function signum";

const VALUE: &str = "
  ! The value of name_k at p = [x, y, z, t, u], in any problem. If there is no such k, that of name.
  ! A term that the problem lacks is 0, and an unknown name gives NaN.
  pure real(dp) function mms_value(name, k, p) result(v)
    use, intrinsic :: ieee_arithmetic, only: ieee_value, ieee_quiet_nan
    character(*), intent(in) :: name
    integer, intent(in) :: k
    real(dp), intent(in) :: p(5)
    select case (name)";

impl Language for Fortran {
    const PI: &str = "pi";
    const TO_INTEGER: Option<&str> = Some("nint");

    fn number(value: f64) -> String {
        format!("{value:?}_dp")
    }

    fn function(function: Function) -> String {
        if function == Function::Sign { "signum" } else { c_name(function) }.into()
    }

    fn power(_: Exponent) -> Power {
        Power::Operator("**")
    }
}

impl Layout for Fortran {
    fn file(program: &Program, out: &mut Lines) {
        out.add_each("! ", &program.header, "");
        out.add("\nmodule mms\n  use, intrinsic :: iso_fortran_env, only: dp => real64");
        let has_sign = program.calls(Function::Sign);
        let private = if has_sign { "dp, signum" } else { "dp" };
        out.add(format!("  implicit none\n  private :: {private}\n"));
        out.add(format!("  integer, parameter :: layer_count = {}", program.model.layers.len()));
        // The prefix keeps these clear of the variables of a program that uses the whole module.
        for (name, fact) in facts::of(program.model) {
            let (kind, value) = match fact {
                Fact::Count(count) => ("integer", count.to_string()),
                Fact::Axis(axis) => ("integer", axis.map_or(0, |axis| axis + 1).to_string()),
                Fact::Flag(flag) => ("logical", format!(".{flag}.")),
                Fact::Word(word) => ("character(*)", format!("'{word}'")),
            };
            out.add(format!("  {kind}, parameter :: mms_{name} = {value}"));
        }
        let kinds = facts::all_faces(program.model).map(|[_, kind]| format!("'{kind}'"));
        out.add(format!("  ! The kinds of the faces: {}.", facts::FACES.join(", ")));
        out.add("  character(9), parameter :: mms_faces(7) = [character(9) :: &");
        out.add(format!("    {}]", kinds.join(", ")));
        for (name, value) in &program.constants {
            out.add(format!("  real(dp), parameter :: {name} = {}", Self::number(*value)));
        }
        let pi = program.uses_pi().then(|| (Self::PI.into(), std::f64::consts::PI));
        for (name, value) in pi.iter().chain(program.used_parameters()) {
            out.add(format!("  real(dp), parameter, private :: {name} = {}", Self::number(*value)));
        }
        out.add("\ncontains");
        if has_sign {
            out.add(SIGNUM);
        }
        for routine @ Routine { name, about, definition, .. } in &program.routines {
            let point = program.arguments(name, str::to_owned);
            let result = if definition.is_integer() { "integer" } else { "real(dp)" };
            out.add(format!(
                "\n  ! {about}\n  elemental {result} function {name}({point}) result(v)"
            ));
            out.add(format!("    real(dp), intent(in) :: {point}"));
            for steps in definition.steps().chunks(10) {
                let names: Vec<_> = steps.iter().map(|(name, _)| name.as_str()).collect();
                out.add(format!("    real(dp) :: {}", names.join(", ")));
            }
            let unread = program.unread(routine).join(" + ");
            if !unread.is_empty() {
                let value = if definition.is_integer() { format!("int({unread})") } else { unread };
                out.add(format!("    if (.false.) v = {value}  ! not needed here"));
            }
            for (name, value) in definition.steps() {
                out.add(format!("    {name} = {value}"));
            }
            let (branches, otherwise) = program.branches::<Self>(definition);
            for (condition, result) in branches {
                out.add(format!("    if ({condition}) then\n      v = {result}"));
                out.add("      return\n    end if");
            }
            out.add(format!("    v = {otherwise}\n  end function {name}"));
        }
        out.add(VALUE);
        let nan = "ieee_value(v, ieee_quiet_nan)";
        for (names, numbered, otherwise) in program.dispatch::<Self>(|k| format!("p({})", k + 1)) {
            let rows: Vec<_> = names.chunks(4).map(|row| row.join("', '")).collect();
            out.add(format!("    case ('{}')", rows.join("', &\n        '")));
            let mut opening = "if";
            for (number, result) in &numbered {
                out.add(format!("      {opening} (k == {number}) then\n        v = {result}"));
                opening = "else if";
            }
            let result = match otherwise.as_deref().unwrap_or(nan) {
                layer if layer.starts_with("layer_at") => format!("real({layer}, dp)"),
                result => result.into(),
            };
            match numbered.is_empty() {
                true => out.add(format!("      v = {result}")),
                false => out.add(format!("      else\n        v = {result}\n      end if")),
            }
        }
        out.add(format!("    case default\n      v = {nan}\n    end select"));
        out.add("  end function mms_value\n\nend module mms");
    }
}
