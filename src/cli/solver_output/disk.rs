//! This machine, as the readers' source of files, memory and meshio.

use std::cell::Cell;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::interrupt;
use crate::solver::{SolveError, memory};
use crate::table::samples::{MeshFormat, OutputError, Source};

/// Of all the files of one result.
const MOST_BYTES: u64 = 4 << 30;
/// Small needs are added up, and the system is asked when they come to this.
const ASK_EVERY: usize = 33_000_000;
const MESHIO_TIME: Duration = Duration::from_secs(600);
/// The script's exit code when Python lacks a package.
const LACKS_PACKAGE: i32 = 3;

pub(super) struct Disk<'a> {
    python: &'a Path,
    loaded: Cell<u64>,
    unasked: Cell<usize>,
}

fn unreadable(error: io::Error) -> OutputError {
    OutputError::File(match error.kind() {
        io::ErrorKind::NotFound => "does not exist".into(),
        kind => format!("cannot be read ({kind})"),
    })
}

/// A plain file, and its size. Reading anything else could block.
fn open(path: &Path) -> Result<(File, u64), OutputError> {
    let facts = fs::metadata(path).map_err(unreadable)?;
    if facts.is_dir() && path.extension().is_some_and(|suffix| suffix == "bp") {
        return Err(OutputError::Unsupported("ADIOS2; write .pvd or XDMF"));
    }
    if !facts.is_file() {
        return Err(OutputError::File("is not a plain file".into()));
    }
    Ok((File::open(path).map_err(unreadable)?, facts.len()))
}

impl<'a> Disk<'a> {
    pub fn new(python: Option<&'a Path>) -> Self {
        let usual = Path::new(if cfg!(windows) { "python" } else { "python3" });
        Self { python: python.unwrap_or(usual), loaded: Cell::new(0), unasked: Cell::new(0) }
    }

    /// Runs the script in `folder`, and gives its exit code.
    fn run_meshio(
        &self,
        path: &Path,
        format: MeshFormat,
        folder: &Path,
    ) -> io::Result<Option<i32>> {
        let (script, messages) =
            (folder.join("convert.py"), File::create(folder.join("messages"))?);
        fs::write(&script, include_str!("with_meshio.py"))?;
        let mut command = Command::new(self.python);
        command.arg(script).arg(format.name()).arg(path).arg(folder);
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(messages);
        let ((mut child, _guard), start) = (interrupt::spawn_group(&mut command)?, Instant::now());
        let status = loop {
            match child.try_wait() {
                Ok(None) if start.elapsed() < MESHIO_TIME => {
                    std::thread::sleep(Duration::from_millis(5))
                }
                ended => break ended,
            }
        };
        interrupt::end_group(&mut child);
        Ok(status?.and_then(|status| status.code()))
    }
}

impl Source for Disk<'_> {
    fn start(&self, path: &Path) -> Result<Vec<u8>, OutputError> {
        let mut bytes = Vec::new();
        let size = open(path)?.0.take(4096).read_to_end(&mut bytes).map_err(unreadable)?;
        if size < 4096 && bytes.trim_ascii().is_empty() {
            return Err(OutputError::File("is empty".into()));
        }
        Ok(bytes)
    }

    fn load(&self, path: &Path) -> Result<Vec<u8>, OutputError> {
        let (file, size) = open(path)?;
        self.loaded.set(self.loaded.get().saturating_add(size));
        if self.loaded.get() > MOST_BYTES {
            return Err(OutputError::File(format!(
                "takes the result past {} GiB",
                MOST_BYTES >> 30
            )));
        }
        self.require(size as usize)?;
        let mut bytes = Vec::with_capacity(size as usize);
        file.take(size).read_to_end(&mut bytes).map_err(unreadable)?;
        Ok(bytes)
    }

    fn convert(
        &self,
        path: &Path,
        format: MeshFormat,
    ) -> Result<(Vec<u8>, Option<f64>), OutputError> {
        let lacking = |cause: String| {
            let more = match format {
                MeshFormat::Xdmf => " h5py",
                MeshFormat::Exodus => " netCDF4",
                MeshFormat::Gmsh | MeshFormat::LegacyVtk => "",
            };
            OutputError::Machine(format!(
                "it is {}, which is read through meshio, and `{}` {cause}; run `pip install meshio{more}`, \
                 name another Python with --python, or write .vtu",
                format.name(),
                self.python.display()
            ))
        };
        let make = || tempfile::Builder::new().prefix("jumpwise-").tempdir();
        let (folder, _guard) = interrupt::make_removable(make, tempfile::TempDir::path)
            .map_err(|error| OutputError::Machine(format!("cannot make a folder: {error}")))?;

        let code = self.run_meshio(path, format, folder.path());
        let code =
            code.map_err(|error| lacking(format!("cannot be started ({})", error.kind())))?;
        let text = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap_or_default();
        let said = text("messages");
        let said =
            said.trim().lines().last().unwrap_or_default().chars().filter(|c| !c.is_control());
        let said: String = said.take(200).collect();
        match code {
            Some(0) => {
                let time = text("time").parse().ok().filter(|time: &f64| time.is_finite());
                Ok((self.load(&folder.path().join("last.vtu"))?, time))
            }
            Some(LACKS_PACKAGE) => Err(lacking(format!("lacks {said}"))),
            Some(_) => Err(OutputError::Malformed {
                format: format.name(),
                cause: format!("meshio cannot read it ({said}); write .vtu"),
            }),
            None => Err(lacking("was killed, or ran for 600 s".into())),
        }
    }

    fn require(&self, bytes: usize) -> Result<(), OutputError> {
        let needed = self.unasked.take().saturating_add(bytes);
        if needed < ASK_EVERY {
            self.unasked.set(needed);
            return Ok(());
        }
        match memory::require(bytes as f64 + ASK_EVERY as f64) {
            Err(SolveError::TooLarge { needed, available }) => Err(OutputError::Machine(format!(
                "it needs {:.2} GB more of memory, and {:.2} GB is available",
                needed / 1e9,
                available / 1e9
            ))),
            _ => Ok(()),
        }
    }
}
