//! The flags that say how a case is derived.

use std::time::Duration;

use clap::{Args, ValueEnum};
use jumpwise_mms::Deriver;

use super::Failure;
use super::options::seconds;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Derivation {
    /// Short formulas, checked against the chain rule. It is not open source
    Symbolica,
    /// The same values from longer formulas. It never starts Symbolica
    ChainRule,
}

#[derive(Args)]
pub(super) struct DeriveFlags {
    /// Which derivation gives the formulas [default: symbolica, where it is built in]
    #[arg(long, value_name = "NAME", help_heading = "Problem")]
    derive_with: Option<Derivation>,
    /// The time that Symbolica may take for one case
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds, help_heading = "Problem")]
    derive_timeout: Duration,
}

impl DeriveFlags {
    /// What a command that repeats this run needs of them, with a space before it.
    pub fn words(&self) -> &'static str {
        if self.derive_with == Some(Derivation::ChainRule) {
            " --derive-with chain-rule"
        } else {
            ""
        }
    }

    pub fn deriver(&self) -> Result<Deriver, Failure> {
        match self.derive_with {
            Some(Derivation::ChainRule) => return Ok(Deriver::chain_rule()),
            Some(Derivation::Symbolica) if !Deriver::HAS_SYMBOLICA => {
                return Err(Failure::new("this build of Jumpwise has no Symbolica in it")
                    .with_help("leave out --derive-with, or build with the feature `symbolica`"));
            }
            _ => {}
        }
        let program = std::env::current_exe().map_err(|error| {
            Failure::new(format!("cannot find this program, to derive with it: {error}"))
        })?;
        Ok(Deriver::child_process(program, [super::DERIVATION_CHILD])
            .with_time_limit(self.derive_timeout))
    }
}
