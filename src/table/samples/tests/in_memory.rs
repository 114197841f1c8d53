//! A machine for the tests and the fuzzer.

use std::path::Path;

use crate::table::samples::{MeshFormat, OutputError, Source};

/// Files by name, on a machine with 500 MB and no meshio.
pub(crate) struct InMemory<'a>(pub &'a [(&'a str, &'a [u8])]);

impl Source for InMemory<'_> {
    fn start(&self, path: &Path) -> Result<Vec<u8>, OutputError> {
        self.load(path)
    }

    fn load(&self, path: &Path) -> Result<Vec<u8>, OutputError> {
        let found = self.0.iter().find(|(name, _)| path == Path::new(name));
        found.map(|(_, bytes)| bytes.to_vec()).ok_or(OutputError::File("does not exist".into()))
    }

    fn convert(&self, _: &Path, format: MeshFormat) -> Result<(Vec<u8>, Option<f64>), OutputError> {
        Err(OutputError::Machine(format!("it is {}, which needs meshio", format.name())))
    }

    fn require(&self, bytes: usize) -> Result<(), OutputError> {
        if bytes <= 500_000_000 { Ok(()) } else { Err(OutputError::Machine("no memory".into())) }
    }
}
