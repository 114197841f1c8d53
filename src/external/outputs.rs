//! Finds a result under the name that a code has made of `{out}`.

use std::fs;
use std::path::{Path, PathBuf};

use super::run::Failure;

/// The suffixes that codes add. A file that lists others comes before those.
pub(super) const SUFFIXES: [&str; 10] =
    [".pvd", ".pvtu", ".xdmf", ".e", ".exo", ".vtu", ".vtk", ".npy", ".csv", ".msh"];

/// `asked` itself if it exists. Otherwise the file beside it whose name has a suffix added, and
/// perhaps MOOSE's `_out` or the number of a step. `scratch` are no results.
pub(super) fn find(asked: &Path, scratch: &[PathBuf]) -> Result<Option<PathBuf>, Failure> {
    // Reading anything but a plain file could block.
    if asked.is_file() {
        return Ok(Some(asked.to_owned()));
    }
    let entries = asked.parent().and_then(|folder| fs::read_dir(folder).ok());
    let files = entries.into_iter().flatten().flatten().map(|entry| entry.path());
    let files = files.filter(|file| file.is_file() && !scratch.contains(file));
    let names: Vec<_> =
        files.filter_map(|file| Some(file.file_name()?.to_str()?.to_owned())).collect();
    let starts = [asked.file_name(), asked.file_stem()].map(|start| start?.to_str());
    for suffix in SUFFIXES {
        let added = |name: &'_ str| {
            let stem = name.strip_suffix(suffix)?;
            let added = starts.iter().flatten().find_map(|start| stem.strip_prefix(start))?;
            let added = added.strip_prefix("_out").unwrap_or(added);
            added.chars().all(|c| c.is_ascii_digit() || "_-.".contains(c)).then(|| added.to_owned())
        };
        let mut found: Vec<_> =
            names.iter().filter_map(|name| Some((added(name)?, name))).collect();
        found.sort();
        // FEniCSx numbers its lists of pieces in six digits, as it writes them.
        let is_fenicsx = |(added, _): &(String, _)| suffix == ".pvtu" && added.len() == 6;
        let (Some((_, first)), Some((_, last))) = (found.first(), found.last()) else { continue };
        return match first == last || found.iter().all(is_fenicsx) {
            true => Ok(Some(asked.with_file_name(last))),
            false => Err(Failure::SeveralFiles(format!("{first} to {last}"))),
        };
    }
    Ok(None)
}
