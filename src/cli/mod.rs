//! The command line: one file for each command.

mod cases;
mod check;
mod conduct;
mod console;
mod derive;
mod derive_flags;
mod failure;
mod gci;
mod inputs;
mod mms;
mod options;
mod order;
mod own_solver;
mod progress;
mod results;
mod solve;
mod solver_output;
mod study_flags;
mod sweep;
mod table_flags;
mod workers;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use jumpwise_mms::Deriver;

use crate::report::record::Status;
use failure::Failure;

/// The argument with which we start ourselves to hold Symbolica for a moment.
const DERIVATION_CHILD: &str = "__derive";

const EXAMPLES: &str = "\
Examples:
  jumpwise mms --u-left 'sin(5x)' --u-right 'cos(3x)'
  jumpwise check --dimension 2 --no-jumps --solver examples/gallery/with_skfem.py:solve
  jumpwise mms example-1 --solver 'python3 examples/solver.py {problem.py} {n} {out}'
  jumpwise order examples/tables/errors.csv

Exit codes: 0 pass or exact, 1 fail, 2 bad input or usage, 3 inconclusive.";

const SYMBOLICA_TERMS: &str = "\
Derivatives come from Symbolica, which is not open source. Its keyless mode is for non-commercial \
use, as one instance on one core. Its licence is stricter: hobbyists and students can get a free \
licence, work at a university or research institute needs a professional non-commercial one, and \
commercial work needs a commercial one. A key goes in SYMBOLICA_LICENSE. --derive-with chain-rule \
never starts it, and the README gives a build without it.";

fn after_help() -> String {
    if Deriver::HAS_SYMBOLICA {
        format!("{EXAMPLES}\n\n{SYMBOLICA_TERMS}")
    } else {
        EXAMPLES.into()
    }
}

/// Verifies solvers for interface problems, div(β grad u) − σu − w·∇u − c ∂u/∂t = f, where β, u and the flux may jump.
#[derive(Parser)]
#[command(name = "jumpwise", version, after_help = after_help(), max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Test a solver feature by feature, and name the one at fault
    #[command(after_help = check::EXAMPLES)]
    Check(Box<check::Arguments>),
    /// Derive the data for a chosen u, solve across grids, and judge the order
    #[command(after_help = mms::EXAMPLES)]
    Mms(Box<mms::Arguments>),
    /// Print u, β, σ, f, the jumps and the boundary data, as text or as code
    #[command(after_help = derive::EXAMPLES)]
    Derive(Box<derive::Arguments>),
    /// Solve a problem that has no known solution
    #[command(after_help = solve::EXAMPLES)]
    Solve(solve::Arguments),
    /// Judge a table of grid sizes and errors from any code
    #[command(after_help = order::EXAMPLES)]
    Order(order::Arguments),
    /// Extrapolate computed values that have no exact answer, and give the grid convergence index
    #[command(after_help = gci::EXAMPLES)]
    Gci(gci::Arguments),
    /// Run random manufactured problems and summarise the orders
    #[command(after_help = sweep::EXAMPLES)]
    Sweep(sweep::Arguments),
    /// List the built-in cases, or print one
    #[command(after_help = cases::EXAMPLES)]
    Cases(cases::Arguments),
    /// Print a completion script for a shell
    #[command(
        after_help = "Examples:\n  source <(jumpwise completions bash)\n  jumpwise completions fish > jumpwise.fish"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

pub(crate) fn main() -> ExitCode {
    if std::env::args_os().nth(1).is_some_and(|argument| argument == DERIVATION_CHILD) {
        Deriver::serve();
    }
    let matches = own_solver::show_placeholders(Cli::command()).get_matches();
    let command = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()).command;
    crate::interrupt::install();
    let status = run(command).unwrap_or_else(|failure| {
        failure.show();
        Status::Error
    });
    ExitCode::from(status.exit_code())
}

fn run(command: Command) -> Result<Status, Failure> {
    match command {
        Command::Check(arguments) => check::run(&arguments),
        Command::Mms(arguments) => mms::run(&arguments),
        Command::Order(arguments) => order::run(&arguments),
        Command::Gci(arguments) => gci::run(&arguments),
        Command::Sweep(arguments) => sweep::run(&arguments),
        Command::Derive(arguments) => derive::run(&arguments).map(|()| Status::Pass),
        Command::Solve(arguments) => solve::run(&arguments),
        Command::Cases(arguments) => cases::run(&arguments).map(|()| Status::Pass),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "jumpwise", &mut script);
            console::print_with(|out| out.write_all(&script)).map(|()| Status::Pass)
        }
    }
}
