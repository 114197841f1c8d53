//! The flags that say how a case is derived.

use std::time::Duration;

use clap::Args;
use jumpwise_mms::Deriver;

use super::Failure;
use super::options::seconds;

#[derive(Args)]
pub(super) struct DeriveFlags {
    /// The time that deriving one case may take
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds, help_heading = "Problem")]
    derive_timeout: Duration,
}

impl DeriveFlags {
    pub fn deriver(&self) -> Result<Deriver, Failure> {
        let program = std::env::current_exe().map_err(|error| {
            Failure::new(format!("cannot find this program, to derive with it: {error}"))
        })?;
        Ok(Deriver::child_process(program, [super::DERIVATION_CHILD])
            .with_time_limit(self.derive_timeout))
    }
}
