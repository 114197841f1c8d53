//! The file of `{input:FILE}`: a template, of which each run gets a filled copy.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use jumpwise_mms::{Model, Template};

use super::program::{CommandError, Request, suffix_at};
use super::run::RunError;

#[derive(Clone, Debug)]
pub(crate) struct Input {
    /// The copy keeps it, since codes go by the suffix and name their outputs after it.
    pub(super) name: OsString,
    pub template: Template,
}

impl Input {
    pub(crate) fn read(path: &Path) -> Result<Self, CommandError> {
        let mut text = Vec::new();
        File::open(path)
            .and_then(|file| file.take(Template::LARGEST as u64 + 1).read_to_end(&mut text))
            .map_err(|error| CommandError::Unreadable(format!("{}: {error}", path.display())))?;
        let template = Template::parse(&path.to_string_lossy(), &text)?;
        Ok(Self { name: path.file_name().unwrap_or_default().into(), template })
    }

    /// Whether some placeholder's name passes `test`.
    pub(super) fn has(&self, test: impl Fn(&str) -> bool) -> bool {
        self.template.names().any(|(name, _)| test(name))
    }

    /// The suffix of each `{{out}}`.
    pub(super) fn suffixes(&self) -> impl Iterator<Item = &str> {
        let outputs = self.template.names().filter(|(name, _)| *name == "out");
        outputs.map(|(_, rest)| suffix_at(rest))
    }

    /// Writes the copy for one run into `folder`.
    pub(super) fn write(
        &self,
        model: &Model,
        request: Request,
        out: &Path,
        folder: &Path,
    ) -> Result<(), RunError> {
        // Languages quote in different ways, so a path that would need it is refused.
        let is_plain = |c: char| !c.is_control() && !r#""'`$\{}"#.contains(c);
        let path = out
            .to_str()
            .map(|path| if cfg!(windows) { path.replace('\\', "/") } else { path.into() });
        let path = path.filter(|path| path.chars().all(is_plain));
        if path.is_none() && self.has(|name| name == "out") {
            return Err(RunError::Misused(format!(
                "{{{{out}}}} would be {out:?}, which a code may not read as plain text; \
                 give --keep or TMPDIR a folder with a plainer name"
            )));
        }
        let (steps, step) = request.steps.unwrap_or_default();
        let values = [
            request.n.to_string(),
            steps.to_string(),
            format!("{step:?}"),
            path.unwrap_or_default(),
        ];
        let run: Vec<_> =
            Template::OF_A_RUN.into_iter().zip(values.iter().map(String::as_str)).collect();
        let copy = self.template.fill(model, &run);
        let copy = copy.map_err(|error| RunError::Unsupported(error.to_string()))?;
        Ok(fs::write(folder.join(&self.name), copy)?)
    }
}
