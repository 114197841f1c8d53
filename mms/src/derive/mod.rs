//! Expression → f, jumps and boundary data, in two ways.
//!
//! `definitions` applies the `chain_rule` to a [`Task`], and `joining` removes the jumps. `symbolica`
//! does the same on its own, and gives shorter formulas. It is the only code that names Symbolica.

mod chain_rule;
mod definitions;
mod folding;
mod joining;
#[cfg(feature = "symbolica")]
mod symbolica;
mod task;
#[cfg(test)]
pub(crate) mod tests;

use std::ffi::OsString;
use std::time::Duration;

pub(crate) use chain_rule::unit_normal;
pub(crate) use definitions::{State, traces};
pub(crate) use folding::taken_at;
pub(crate) use task::{Beta, Contact, Derived, DerivedLayer, Face, Material, Shape, Task, Traces};

use crate::Error;

/// The most numbers and names in a formula from the chain rule, when it is written out.
const MOST_LEAVES: usize = 1_000_000;
const TOO_LARGE: &str = "a derived formula is too large to use";
const SIMPLIFY: &str =
    "simplify u or β: long products and deep nesting grow fast when differentiated";

/// How the data are derived: by Symbolica, with the chain rule as a check, or by the chain rule alone.
///
/// Symbolica is source-available, not open source. Its notice says that the keyless mode is for
/// non-commercial use, as one instance on one core of a machine, and a deriver waits its turn for
/// that instance. Its `License.md` is stricter: hobbyists and students can get a free licence, work
/// at a university or research institute needs a professional non-commercial licence, and commercial
/// work needs a commercial one. A key goes in `SYMBOLICA_LICENSE`.
///
/// In a build without the feature `symbolica`, every deriver is [`chain_rule`](Self::chain_rule).
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "symbolica"), allow(dead_code))]
pub struct Deriver {
    uses_symbolica: bool,
    /// A command that calls [`Deriver::serve`], and its arguments.
    program: Option<(OsString, Vec<OsString>)>,
    time_limit: Duration,
}

/// A task's data, by each derivation that was run.
pub(crate) struct Derivations {
    /// Symbolica's.
    pub simplified: Option<Derived>,
    /// The chain rule's layers. Its [`traces`] follow from those, once they have their limits.
    pub defined: Vec<DerivedLayer>,
}

impl Deriver {
    /// Whether this build has Symbolica in it.
    pub const HAS_SYMBOLICA: bool = cfg!(feature = "symbolica");

    /// Applies the chain rule alone, on the caller's thread, and never starts Symbolica. The values
    /// are the same to within rounding, and the formulas are longer.
    pub fn chain_rule() -> Self {
        Self { uses_symbolica: false, ..Self::in_process() }
    }

    /// Runs Symbolica on one dedicated thread of this process, which serves every caller.
    ///
    /// Symbolica cannot be stopped once started, so other processes that need it wait until this
    /// one ends, and a derivation past the time limit is abandoned but runs on. It prints its notice
    /// on standard output. Without a licence key it also sets rayon's global pool to one thread,
    /// and cannot start if that pool has already been used. Its check for a second instance may
    /// abort a process that goes on to start other programs.
    /// [`child_process`](Self::child_process) has none of these drawbacks.
    pub fn in_process() -> Self {
        Self { uses_symbolica: true, program: None, time_limit: Duration::from_secs(30) }
    }

    /// Runs Symbolica in a short-lived child, one for each batch of cases.
    ///
    /// `program`, given `args`, must call [`serve`](Self::serve). Symbolica's notice goes to
    /// standard error. An abort or a runaway derivation fails one case, and the others go on.
    pub fn child_process(
        program: impl Into<OsString>,
        args: impl IntoIterator<Item = impl Into<OsString>>,
    ) -> Self {
        let args = args.into_iter().map(Into::into).collect();
        Self { program: Some((program.into(), args)), ..Self::in_process() }
    }

    /// Sets the time that Symbolica may take for each case, 30 s by default. Waiting for a turn does
    /// not count. The chain rule has a limit on size instead.
    #[must_use]
    pub fn with_time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit, ..self }
    }

    /// The `main` of a [`child_process`](Self::child_process). It exits when its parent does.
    pub fn serve() -> ! {
        #[cfg(feature = "symbolica")]
        symbolica::serve();
        #[cfg(not(feature = "symbolica"))]
        {
            eprintln!("this program was built without Symbolica");
            std::process::exit(1)
        }
    }

    /// One result for each task. Each is worked out as it is asked for, except for Symbolica's part.
    pub(crate) fn run<'a>(
        &self,
        tasks: &'a [&Task],
    ) -> impl Iterator<Item = Result<Derivations, Error>> + 'a {
        let mut simplified = self.simplify(tasks).into_iter();
        tasks.iter().map(move |task| {
            let simplified = simplified.next().transpose()?;
            let defined = definitions::layers(task, simplified.as_ref())?;
            Ok(Derivations { simplified, defined })
        })
    }

    /// Symbolica's result for each task, or none at all.
    #[cfg_attr(not(feature = "symbolica"), allow(unused_variables))]
    fn simplify(&self, tasks: &[&Task]) -> Vec<Result<Derived, Error>> {
        #[cfg(feature = "symbolica")]
        if self.uses_symbolica && !tasks.is_empty() {
            return symbolica::run(tasks, self.program.as_ref(), self.time_limit);
        }
        Vec::new()
    }
}

/// Refuses a formula that no export could hold.
fn check_size(expr: &crate::Expr) -> Result<(), Error> {
    match folding::leaves(expr) {
        ..=MOST_LEAVES => Ok(()),
        _ => Err(Error::new(TOO_LARGE).with_help(SIMPLIFY)),
    }
}
