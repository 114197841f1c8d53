//! What must hold of each parser, whatever it is given.
//!
//! The parsers' sources are included by path. That reaches their private items, and spares the
//! build Polars and Symbolica. The `cases` link beside Cargo.toml is for the built-in catalogue.

#![allow(dead_code, unused_imports)]

// The table readers call `decode_text` by this crate name.
extern crate self as jumpwise_mms;

#[path = "../../../mms/src/case/mod.rs"]
mod case;
#[path = "../../../mms/src/derive/mod.rs"]
mod derive;
#[path = "../../../mms/src/error.rs"]
mod error;
#[path = "../../../mms/src/export/mod.rs"]
mod export;
#[path = "../../../mms/src/formula/mod.rs"]
mod formula;
#[path = "../../../src/table/samples/tests/in_memory.rs"]
mod in_memory;
#[path = "../../../mms/src/lower/mod.rs"]
mod lower;
#[path = "../../../mms/src/model/mod.rs"]
mod model;
#[path = "../../../src/table/mod.rs"]
mod table;

mod numbers;
mod problems;

use case::{Case, decode_text};
use derive::Deriver;
use error::{Error, Place};
use export::{Target, Template};
use formula::{Axis, Expr};
use lower::{JointKernel, Kernel};
use model::Model;

/// The check that the target of this name runs on each input.
pub fn target(name: &str) -> Option<fn(&[u8])> {
    Some(match name {
        "formula" => problems::check_formula,
        "case" => problems::check_case,
        "derive" => problems::check_derivation,
        "template" => problems::check_template,
        "line" => numbers::check_line,
        "table" => numbers::check_table,
        // The content tells these two apart, so they differ only in their seeds.
        "text" | "tecplot" => |bytes| numbers::check_output(bytes, ""),
        "npy" => |bytes| numbers::check_output(bytes, ".npy"),
        "vtu" => |bytes| numbers::check_output(bytes, ".vtu"),
        "series" => |bytes| numbers::check_output(bytes, ".pvd"),
        _ => return None,
    })
}
