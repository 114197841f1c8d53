//! Writes result files whole or not at all, so that an earlier file survives a failed run.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::interrupt;

#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {cause}", path.display())]
pub(crate) struct WriteError {
    path: PathBuf,
    cause: io::Error,
}

/// A finished file that waits beside its place.
struct Staged<'a> {
    path: &'a Path,
    target: PathBuf,
    file: NamedTempFile,
    _guard: interrupt::Guard,
}

impl<'a> Staged<'a> {
    /// `None` for a device or a pipe, which cannot be replaced.
    fn new(path: &'a Path) -> io::Result<Option<Self>> {
        // Through a link, it is the linked file that is replaced.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let earlier = fs::metadata(&target).ok();
        match &earlier {
            Some(earlier) if earlier.is_dir() => return Err(io::Error::other("it is a folder")),
            Some(earlier) if !earlier.is_file() => return Ok(None),
            Some(earlier) if earlier.permissions().readonly() => {
                return Err(io::Error::other("it is read-only"));
            }
            _ => {}
        }
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        if !folder.is_dir() {
            return Err(io::Error::other(format!("there is no folder {}", folder.display())));
        }
        // Opened by us, so that the file gets the usual permissions and errors do not name it.
        let create = |path: &Path| fs::File::create_new(path);
        let file = tempfile::Builder::new().prefix(".jumpwise-").make_in(folder, create)?;
        let guard = interrupt::remove_on_interrupt(file.path());
        if let Some(earlier) = earlier {
            file.as_file().set_permissions(earlier.permissions())?;
        }
        Ok(Some(Self { path, target, file, _guard: guard }))
    }
}

fn blame(path: &Path) -> impl Fn(io::Error) -> WriteError {
    |cause| WriteError { path: path.to_owned(), cause }
}

/// Fails now if the file could not be written later.
pub(crate) fn check_writable(path: &Path) -> Result<(), WriteError> {
    Staged::new(path).map(drop).map_err(blame(path))
}

/// Writes each file beside its place, and only then moves them all into place.
pub(crate) fn write_all<Kind: Copy>(
    files: &[(PathBuf, Kind)],
    mut content: impl FnMut(Kind, &mut dyn Write) -> io::Result<()>,
) -> Result<(), WriteError> {
    let mut finished = Vec::new();
    for (path, kind) in files {
        let mut fill = |file: &fs::File| {
            let mut out = BufWriter::new(file);
            content(*kind, &mut out).and_then(|()| out.flush())
        };
        let written = Staged::new(path).and_then(|staged| match staged {
            Some(staged) => fill(staged.file.as_file())
                .and_then(|()| staged.file.as_file().sync_all())
                .map(|()| finished.push(staged)),
            None => fill(&fs::File::options().write(true).open(path)?),
        });
        written.map_err(blame(path))?;
    }
    finished.into_iter().try_for_each(|staged| {
        staged
            .file
            .persist(&staged.target)
            .map(drop)
            .map_err(|error| blame(staged.path)(error.error))
    })
}
