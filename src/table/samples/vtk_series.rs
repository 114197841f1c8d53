//! The files that a `.pvd` or a `.pvtu` names.

use std::collections::BTreeMap;
use std::path::Path;

use super::error::OutputError;
use super::source::Source;
use super::vtk_file::{Attributes, File, Kind};
use crate::table::error::excerpt;
use crate::table::number;

const MOST_FILES: usize = 100_000;

/// One part of the mesh at one time. Each write that was made of it may have several files.
pub(super) type Part = Vec<Vec<File>>;

fn malformed(cause: String) -> OutputError {
    OutputError::Malformed { format: ".pvd or .pvtu", cause }
}

/// The parts at the last time, and that time if it is stated.
pub(super) fn open(
    path: &Path,
    source: &dyn Source,
) -> Result<(Vec<Part>, Option<f64>), OutputError> {
    let (file, mut opener) = (File::open(source.load(path)?)?, Opener { source, count: 0 });
    if file.kind != Kind::Collection {
        let files = opener.pieces(file, path)?;
        // Writers put a 0 here when they are told no time.
        let time = files.first().and_then(File::time).filter(|&time| time != 0.0);
        return Ok((vec![vec![files]], time));
    }
    let time = |entry: &Attributes| match entry.text("timestep") {
        "" => Ok(None),
        text => match number::parse(text).filter(|time| time.value.is_finite()) {
            Some(time) => Ok(Some(time.value)),
            None => Err(malformed(format!("`{}` is no time", excerpt(text)))),
        },
    };
    let each: Vec<Option<f64>> = file.entries.iter().map(time).collect::<Result<_, _>>()?;
    let last = each.iter().flatten().copied().reduce(f64::max);
    let mut parts = BTreeMap::<_, Vec<&str>>::new();
    for (entry, _) in file.entries.iter().zip(each).filter(|(_, at)| *at == last) {
        let names = parts.entry(["group", "part"].map(|key| entry.text(key))).or_default();
        // A run that was started again lists its files again.
        if names.len() < MOST_FILES && names.last() != Some(&entry.text("file")) {
            names.push(entry.text("file"));
        }
    }
    let part = |names: Vec<&str>| names.iter().map(|name| opener.named(name, path, true)).collect();
    Ok((parts.into_values().map(part).collect::<Result<_, _>>()?, last))
}

struct Opener<'a> {
    source: &'a dyn Source,
    count: usize,
}

impl Opener<'_> {
    /// The `.vtu` files that `file` stands for.
    fn pieces(&mut self, file: File, path: &Path) -> Result<Vec<File>, OutputError> {
        if file.kind == Kind::Grid {
            return Ok(vec![file]);
        }
        let mut files = Vec::new();
        for entry in &file.entries {
            files.extend(self.named(entry.text("Source"), path, false)?);
        }
        Ok(files)
    }

    fn named(&mut self, name: &str, by: &Path, may_list: bool) -> Result<Vec<File>, OutputError> {
        self.count += 1;
        if self.count > MOST_FILES {
            return Err(malformed("it names more than 100,000 files".into()));
        }
        let path = by.parent().unwrap_or(by).join(name.replace('\\', "/"));
        let opened =
            self.source.load(&path).and_then(File::open).and_then(|file| match file.kind {
                Kind::Grid => Ok(vec![file]),
                Kind::Pieces if may_list => self.pieces(file, &path),
                _ => Err(OutputError::File("is itself a list of files".into())),
            });
        opened.map_err(|error| OutputError::Within { file: excerpt(name), error: error.into() })
    }
}
