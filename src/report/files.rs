//! Writes result files whole or not at all, so that an earlier file survives a failed run.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

use crate::interrupt;

#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {cause}", path.display())]
pub(crate) struct WriteError {
    path: PathBuf,
    cause: io::Error,
}

/// A temporary file that waits beside its place.
struct Staged {
    target: PathBuf,
    temporary: TempPath,
    _guard: interrupt::Guard,
}

impl Staged {
    /// `None` for a device or a pipe, which cannot be replaced.
    fn new(path: &Path) -> io::Result<Option<(Self, fs::File)>> {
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
        let make = || tempfile::Builder::new().prefix(".jumpwise-").make_in(folder, create);
        let (file, guard) = interrupt::make_removable(make, NamedTempFile::path)?;
        if let Some(earlier) = earlier {
            file.as_file().set_permissions(earlier.permissions())?;
        }
        let (file, temporary) = file.into_parts();
        Ok(Some((Self { target, temporary, _guard: guard }, file)))
    }
}

fn blame(path: &Path) -> impl Fn(io::Error) -> WriteError {
    |cause| WriteError { path: path.to_owned(), cause }
}

/// Fails now if the file could not be written later.
pub(crate) fn check_writable(path: &Path) -> Result<(), WriteError> {
    Staged::new(path).map(drop).map_err(blame(path))
}

/// A file that is being written. Dropping it leaves nothing behind.
pub(crate) struct Draft {
    out: BufWriter<fs::File>,
    file: Finished,
}

/// A whole file that is not yet in its place. Dropping it leaves nothing behind.
pub(crate) struct Finished {
    path: PathBuf,
    staged: Option<Staged>,
}

impl Draft {
    pub fn new(path: &Path) -> Result<Self, WriteError> {
        let (staged, file) = match Staged::new(path).map_err(blame(path))? {
            Some((staged, file)) => (Some(staged), file),
            None => (None, fs::File::options().write(true).open(path).map_err(blame(path))?),
        };
        Ok(Self { out: BufWriter::new(file), file: Finished { path: path.to_owned(), staged } })
    }

    pub fn write(
        &mut self,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), WriteError> {
        content(&mut self.out).map_err(blame(&self.file.path))
    }

    pub fn finish(mut self) -> Result<Finished, WriteError> {
        self.write(|out| out.flush())?;
        if self.file.staged.is_some() {
            self.out.get_ref().sync_all().map_err(blame(&self.file.path))?;
        }
        Ok(self.file)
    }
}

pub(crate) fn put_in_place(files: Vec<Finished>) -> Result<(), WriteError> {
    files.into_iter().try_for_each(|Finished { path, staged }| {
        let Some(Staged { target, temporary, _guard }) = staged else { return Ok(()) };
        temporary.persist(target).map_err(|error| blame(&path)(error.error))
    })
}

/// Writes each file beside its place, and only then moves them all into place.
pub(crate) fn write_all<Kind: Copy>(
    files: &[(PathBuf, Kind)],
    mut content: impl FnMut(Kind, &mut dyn Write) -> io::Result<()>,
) -> Result<(), WriteError> {
    let write = |(path, kind): &(PathBuf, Kind)| {
        let mut draft = Draft::new(path)?;
        draft.write(|out| content(*kind, out))?;
        draft.finish()
    };
    put_in_place(files.iter().map(write).collect::<Result<_, _>>()?)
}
