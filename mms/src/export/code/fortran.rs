//! Fortran 2008, as a module of elemental functions.

use super::program::{Definition, Program};
use super::{Exponent, Language, Lines, Power};

pub(in crate::export) struct Fortran;

impl Language for Fortran {
    const PI: &str = "pi";
    const TO_INTEGER: Option<&str> = Some("nint");

    fn number(value: f64) -> String {
        format!("{value:?}_dp")
    }

    fn power(_: Exponent) -> Power {
        Power::Operator("**")
    }

    fn file(program: &Program, out: &mut Lines) {
        out.add_each("! ", &program.header, "");
        out.add("\nmodule mms\n  use, intrinsic :: iso_fortran_env, only: dp => real64");
        out.add("  implicit none\n  private :: dp\n");
        for (name, value) in &program.constants {
            out.add(format!("  real(dp), parameter :: {name} = {}", Self::number(*value)));
        }
        let pi = program.uses_pi().then(|| (Self::PI.into(), std::f64::consts::PI));
        for (name, value) in pi.iter().chain(program.used_parameters()) {
            out.add(format!("  real(dp), parameter, private :: {name} = {}", Self::number(*value)));
        }
        out.add("\ncontains");
        let (point, across) =
            (program.arguments(str::to_owned), program.coordinates[program.normal]);
        for routine in &program.routines {
            out.add(format!("\n  ! {}", routine.about));
            out.add(format!("  elemental real(dp) function {}({point}) result(v)", routine.name));
            out.add(format!("    real(dp), intent(in) :: {point}"));
            match &routine.definition {
                Definition::Formula(body) => {
                    for steps in body.steps.chunks(10) {
                        let names: Vec<_> = steps.iter().map(|(name, _)| name.as_str()).collect();
                        out.add(format!("    real(dp) :: {}", names.join(", ")));
                    }
                    let unread = program.unread(body).join(" + ");
                    if !unread.is_empty() {
                        out.add(format!("    if (.false.) v = {unread}  ! not needed here"));
                    }
                    body.steps
                        .iter()
                        .for_each(|(name, value)| out.add(format!("    {name} = {value}")));
                    out.add(format!("    v = {}", body.result));
                }
                Definition::Piecewise { pieces, ends } => {
                    for (piece, end) in pieces.iter().zip(ends) {
                        out.add(format!("    if ({across} <= {end}) then"));
                        out.add(format!("      v = {piece}({point})\n      return\n    end if"));
                    }
                    out.add(format!("    v = {}({point})", pieces[ends.len()]));
                }
            }
            out.add(format!("  end function {}", routine.name));
        }
        out.add("\nend module mms");
    }
}
