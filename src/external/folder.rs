//! Where a run has its files: in a temporary folder, or in one that `--keep` keeps.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, PoisonError};
use std::{fs, io};

use tempfile::TempDir;

use super::program::Request;
use crate::interrupt::{self, Guard};

pub(super) const COMMAND: &str = "command.sh";
pub(super) const MESSAGES: &str = "messages.txt";
/// Starts [`COMMAND`], and so marks a folder as one that a later study may replace.
const MARK: &str =
    "# Run by Jumpwise, which replaces this folder at the next study of this case.\n";

/// The folder of `--keep`. It holds a folder for each case, and in that one for each run.
pub(crate) struct Archive {
    root: PathBuf,
    /// In lower case, as some file systems ignore the difference.
    taken: Mutex<HashSet<String>>,
}

impl Archive {
    pub(crate) fn open(root: &Path) -> io::Result<Self> {
        fs::create_dir_all(root)?;
        // The solver may change its working folder.
        Ok(Self { root: std::path::absolute(root)?, taken: Mutex::default() })
    }

    /// The folder for a case's runs, cleared of those of an earlier study.
    pub(crate) fn start_case(&self, name: &str) -> io::Result<PathBuf> {
        let portable = |c: char| if c.is_alphanumeric() || c == '_' { c } else { '-' };
        let stem: String = name.chars().map(portable).take(50).collect();
        let stem = Some(stem.trim_matches('-')).filter(|stem| !stem.is_empty()).unwrap_or("case");
        let mut taken = self.taken.lock().unwrap_or_else(PoisonError::into_inner);
        let (mut name, mut count) = (stem.to_owned(), 1);
        while !taken.insert(name.to_lowercase()) {
            count += 1;
            name = format!("{stem}-{count}");
        }
        let folder = self.root.join(name);
        fs::create_dir_all(&folder)?;
        for entry in folder.read_dir()? {
            remove_if_ours(&entry?.path())?;
        }
        Ok(folder)
    }
}

fn remove_if_ours(run: &Path) -> io::Result<()> {
    let script = run.join(COMMAND);
    // A copy under another name is the user's own.
    let has_our_name = run.file_name().and_then(|name| name.to_str()).is_some_and(|name| {
        let counts = name.strip_prefix('n').unwrap_or_default();
        counts.split("-steps").all(|count| count.parse::<usize>().is_ok())
    });
    let is_ours = has_our_name
        && script.is_file()
        && fs::read(script).is_ok_and(|text| text.starts_with(MARK.as_bytes()));
    if is_ours { fs::remove_dir_all(run) } else { Ok(()) }
}

/// Empty when it is made, so that no earlier result can be read by mistake.
pub(super) enum RunFolder {
    // The folder is dropped before its guard is.
    Temporary { folder: TempDir, _guard: Guard },
    Kept(PathBuf),
}

impl RunFolder {
    pub(super) fn temporary() -> io::Result<Self> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let make = || builder.prefix("jumpwise-").tempdir();
        let (folder, _guard) = interrupt::make_removable(make, TempDir::path)?;
        Ok(Self::Temporary { folder, _guard })
    }

    pub(super) fn kept_in(case: &Path, request: Request) -> io::Result<Self> {
        let steps = request.steps.map_or(String::new(), |(steps, _)| format!("-steps{steps}"));
        let folder = case.join(format!("n{}{steps}", request.n));
        remove_if_ours(&folder)?;
        fs::create_dir(&folder).map_err(|error| {
            io::Error::new(error.kind(), format!("cannot make {}: {error}", folder.display()))
        })?;
        Ok(Self::Kept(folder))
    }

    pub(super) fn path(&self) -> &Path {
        match self {
            Self::Temporary { folder, .. } => folder.path(),
            Self::Kept(folder) => folder,
        }
    }

    /// In a kept folder, records the command and gives a file for its messages.
    pub(super) fn start_log(&self, command: &Command) -> io::Result<Option<fs::File>> {
        let Self::Kept(folder) = self else { return Ok(None) };
        let words = std::iter::once(command.get_program()).chain(command.get_args());
        let line = shell_words::join(words.map(|word| word.to_string_lossy()));
        fs::write(folder.join(COMMAND), format!("{MARK}{line}\n"))?;
        fs::File::create(folder.join(MESSAGES)).map(Some)
    }
}
