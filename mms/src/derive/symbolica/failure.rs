//! The ways in which a derivation by Symbolica can fail.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::derive::task::Derived;
use crate::derive::{SIMPLIFY, TOO_LARGE};

/// Why a task has no answer.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(in crate::derive) enum Failure {
    InstanceTaken,
    CannotStart(String),
    TimedOut(Duration),
    StillBusy,
    OutOfMemory,
    Crashed(String),
    FormulaTooLarge,
    NumberTooLarge,
    Undefined,
}

pub(super) type Outcome<T = Derived> = Result<T, Failure>;

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::InstanceTaken => Self::new(
                "another program is running Symbolica, which allows one instance on a machine",
            )
            .with_help("let it finish and try again, or use --derive-with chain-rule"),
            Failure::CannotStart(cause) => Self::new(format!("cannot start Symbolica: {cause}")),
            Failure::TimedOut(limit) => {
                let seconds = limit.as_secs_f64();
                Self::new(format!("the derivation ran past its limit of {seconds} s"))
                    .with_help("simplify u or β, raise the limit with --derive-timeout SECONDS, or use --derive-with chain-rule")
            }
            Failure::StillBusy => {
                Self::new("Symbolica is still busy with a derivation that ran past its limit")
            }
            Failure::OutOfMemory => {
                Self::new("the derivation ran out of memory").with_help(SIMPLIFY)
            }
            Failure::Crashed(cause) => {
                Self::new(format!("Symbolica stopped during the derivation: {cause}"))
            }
            Failure::FormulaTooLarge => Self::new(TOO_LARGE).with_help(SIMPLIFY),
            Failure::NumberTooLarge => {
                Self::new("a derived formula holds a number too large for double precision")
                    .with_help("rescale the problem")
            }
            Failure::Undefined => Self::new("a derived formula is undefined or not real"),
        }
    }
}
