//! A solver's output: u at points, and perhaps its gradient and the points' weights.
//!
//! Each format gives headed columns, and `roles` decides what each one holds.

mod binary;
mod columns;
mod error;
mod npy;
mod roles;
mod source;
mod tecplot;
mod tecplot_header;
mod tecplot_zone;
#[cfg(test)]
mod tests;
mod text;
mod vtk_array;
mod vtk_file;
mod vtk_series;
mod vtu;

use std::path::Path;

pub(crate) use columns::{Points, Samples, Wanted};
pub(crate) use error::OutputError;
pub(crate) use source::{MeshFormat, Source};

/// Reads an output, and the files that it names. Of several times, it takes the last.
pub(crate) fn read(
    path: &Path,
    source: &dyn Source,
    wanted: Wanted,
) -> Result<Samples, OutputError> {
    let suffix = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let start = source.start(path)?;
    // Without its zeros, UTF-16 reads as ASCII.
    let head = String::from_utf8_lossy(&start).replace('\0', "");
    if suffix == "npy" || start.starts_with(npy::MAGIC) {
        npy::read(&source.load(path)?, source, wanted)
    } else if let Some(format) = MeshFormat::of(&start, &head, &suffix)? {
        let (bytes, time) = source.convert(path, format)?;
        let part = vec![vec![vtk_file::File::open(bytes)?]];
        Ok(Samples { time, ..vtu::read(&[part], source, wanted)? })
    } else if ["vtu", "pvtu", "pvd"].contains(&&*suffix) || head.contains("<VTKFile") {
        let (parts, time) = vtk_series::open(path, source)?;
        Ok(Samples { time, ..vtu::read(&parts, source, wanted)? })
    } else {
        let text = text::decode(source.load(path)?, source)?;
        if tecplot::is_tecplot(&text) {
            tecplot::read(&text, source, wanted)
        } else {
            text::read(&text, source, wanted)
        }
    }
}
