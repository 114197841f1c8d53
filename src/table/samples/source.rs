//! What the readers need of the machine: files, memory, and meshio for the formats that we lack.

use std::path::Path;

use super::error::OutputError;

/// The formats that meshio reads for us.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum MeshFormat {
    Xdmf,
    Exodus,
    Gmsh,
    LegacyVtk,
}

impl MeshFormat {
    /// From a file's first bytes, the same as text, and its suffix in lower case.
    pub(super) fn of(start: &[u8], head: &str, suffix: &str) -> Result<Option<Self>, OutputError> {
        let is_hdf5 = start.starts_with(b"\x89HDF");
        let head = head.trim_start_matches(['\u{feff}', ' ', '\r', '\n']);
        Ok(match start {
            _ if is_hdf5 && ["h5", "hdf5"].contains(&suffix) => {
                return Err(OutputError::Unsupported(
                    "HDF5; give the .xdmf file that describes it",
                ));
            }
            [b'C', b'D', b'F', 1 | 2 | 5, ..] => Some(Self::Exodus),
            _ if is_hdf5 => Some(Self::Exodus),
            _ if head.starts_with("# vtk DataFile") => Some(Self::LegacyVtk),
            _ if head.starts_with('$') && head.contains("$MeshFormat") => Some(Self::Gmsh),
            _ if head.contains("<Xdmf") => Some(Self::Xdmf),
            _ => None,
        })
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Xdmf => "XDMF",
            Self::Exodus => "Exodus",
            Self::Gmsh => "Gmsh",
            Self::LegacyVtk => "legacy VTK",
        }
    }
}

pub(crate) trait Source {
    /// Enough of a file's first bytes to tell its format.
    fn start(&self, path: &Path) -> Result<Vec<u8>, OutputError>;

    fn load(&self, path: &Path) -> Result<Vec<u8>, OutputError>;

    /// The file's last time as a `.vtu`, and that time if it is stated.
    fn convert(
        &self,
        path: &Path,
        format: MeshFormat,
    ) -> Result<(Vec<u8>, Option<f64>), OutputError>;

    /// Refuses if this many more bytes of memory cannot be had. Running out would abort.
    fn require(&self, bytes: usize) -> Result<(), OutputError>;
}
