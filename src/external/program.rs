//! The command line of `--solver`, with its placeholders.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use jumpwise_mms::{Target, Template};

use super::folder::{COMMAND, MESSAGES};
use super::input::Input;
use super::{outputs, words};

/// The extensions that `{problem.…}` takes.
pub(super) const EXPORTS: [(&str, Target); 6] = [
    ("py", Target::Python),
    ("c", Target::C),
    ("f90", Target::Fortran),
    ("m", Target::Matlab),
    ("rs", Target::Rust),
    ("toml", Target::Toml),
];

#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum CommandError {
    #[error(
        "the solver's command is empty; give one such as './solver {{problem.c}} {{n}} {{out}}'"
    )]
    Empty,
    #[error("the solver's command has a quote that is never closed")]
    UnclosedQuote,
    #[error(
        "the solver's command must contain {{n}}, which stands for the cells along each axis; \
         for a Python function, write FILE.py:FUNCTION"
    )]
    NoSize,
    #[error(
        "the solver's command runs without a shell, so `{0}` would be passed to the program as it \
         is; use a script or sh -c '…', or leave out {{out}} to have standard output read"
    )]
    ShellSyntax(String),
    #[error("`{0}` names no export; write {{problem.py}}, or .c, .f90, .m, .rs or .toml")]
    NoSuchExport(String),
    #[error("cannot read the template {0}")]
    Unreadable(String),
    #[error("a run's folder has another file named {0:?}; rename the template")]
    NameTaken(OsString),
    #[error(transparent)]
    Template(#[from] jumpwise_mms::Error),
}

/// A part of a word.
#[derive(Clone, Debug, PartialEq)]
enum Part {
    Text(String),
    Cells,
    Steps,
    TimeStep,
    /// With its suffix, such as `.npy`, or an empty one.
    Output(String),
    /// An index into [`EXPORTS`].
    Export(usize),
    /// The path of a template.
    Input(PathBuf),
}

/// What one run is asked to compute.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    pub n: usize,
    /// The number of time steps and their length, in a problem with time.
    pub steps: Option<(usize, f64)>,
}

/// A program and its arguments. It is split into words once, so no value can add a word.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    name: String,
    words: Vec<Vec<Part>>,
    pub(super) inputs: Vec<Input>,
}

impl Program {
    pub(crate) fn parse(template: &str) -> Result<Self, CommandError> {
        const OPERATORS: [&str; 10] = ["|", "||", "&", "&&", ";", "<", ">", ">>", "2>", "2>&1"];
        let words = words::split(template, cfg!(windows)).ok_or(CommandError::UnclosedQuote)?;
        let name = words.first().filter(|name| !name.is_empty()).ok_or(CommandError::Empty)?;
        let is_operator = |word: &&String| {
            (OPERATORS.contains(&word.as_str()) || word.starts_with(">{out}"))
                && template.split_whitespace().any(|unquoted| unquoted == *word)
        };
        if let Some(word) = words.iter().find(is_operator) {
            return Err(CommandError::ShellSyntax(word.clone()));
        }
        let parts = words.iter().map(|word| parts(word)).collect::<Result<_, _>>()?;
        let mut program = Self { name: name.clone(), words: parts, inputs: Vec::new() };
        program.read_inputs()?;
        if !program.parts().any(|part| *part == Part::Cells)
            && !program.inputs_have(|name| name == "n")
        {
            return Err(CommandError::NoSize);
        }
        Ok(program)
    }

    fn read_inputs(&mut self) -> Result<(), CommandError> {
        let mut paths = Vec::new();
        for part in self.words.iter().flatten() {
            if let Part::Input(path) = part
                && !paths.contains(&path)
            {
                self.inputs.push(Input::read(path)?);
                paths.push(path);
            }
        }
        let mut names = self.files(Path::new(""));
        names.extend([COMMAND.into(), MESSAGES.into()]);
        names.extend(self.exports().map(|(name, _)| name.into()));
        let is_shared =
            |input: &&Input| names.iter().filter(|&name| *name == input.name).count() > 1;
        self.inputs
            .iter()
            .find(is_shared)
            .map_or(Ok(()), |it| Err(CommandError::NameTaken(it.name.clone())))
    }

    fn inputs_have(&self, test: impl Fn(&str) -> bool) -> bool {
        self.inputs.iter().any(|input| input.has(&test))
    }

    fn parts(&self) -> impl Iterator<Item = &Part> {
        self.words.iter().flatten()
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    /// Whether the command has `{steps}` or `{dt}`.
    pub(crate) fn takes_steps(&self) -> bool {
        self.parts().any(|part| matches!(part, Part::Steps | Part::TimeStep))
            || self.inputs_have(|name| matches!(name, "steps" | "dt"))
    }

    /// Whether the command has `{problem.py}` or its kin.
    pub(crate) fn takes_problem(&self) -> bool {
        self.exports().next().is_some()
            || self.inputs_have(|name| !Template::OF_A_RUN.contains(&name))
    }

    /// The words that have no placeholder.
    pub(super) fn plain_words(&self) -> impl Iterator<Item = &str> {
        self.words.iter().filter_map(|word| match &word[..] {
            [Part::Text(text)] => Some(text.as_str()),
            _ => None,
        })
    }

    /// The exports that the command asks for, each with the name of its file.
    pub(crate) fn exports(&self) -> impl Iterator<Item = (String, Target)> {
        (0..EXPORTS.len())
            .filter(|&index| self.parts().any(|part| *part == Part::Export(index)))
            .map(|index| (export_name(index), EXPORTS[index].1))
    }

    /// If not, the rows come on standard output.
    pub(super) fn writes_file(&self) -> bool {
        self.suffixes().next().is_some()
    }

    fn suffixes(&self) -> impl Iterator<Item = &str> {
        let own = self.parts().filter_map(|part| match part {
            Part::Output(suffix) => Some(suffix.as_str()),
            _ => None,
        });
        own.chain(self.inputs.iter().flat_map(Input::suffixes))
    }

    /// The suffix of the `{out}` that holds the result. Any other names a scratch file.
    pub(super) fn suffix(&self) -> &str {
        const RESULTS: [&str; 6] = ["", ".npy", ".vtu", ".csv", ".dat", ".txt"];
        let known = (RESULTS.iter().chain(&outputs::SUFFIXES))
            .find_map(|known| self.suffixes().find(|suffix| suffix.eq_ignore_ascii_case(known)));
        known.or_else(|| self.suffixes().last()).unwrap_or_default()
    }

    /// Where the result will be.
    pub(super) fn output(&self, folder: &Path) -> PathBuf {
        folder.join([self.stem(), self.suffix()].concat())
    }

    /// The files that the placeholders `{out}` and `{input:…}` name.
    pub(super) fn files(&self, folder: &Path) -> Vec<PathBuf> {
        let (stem, suffixes) = (self.stem(), self.suffixes().chain([self.suffix()]));
        let outputs = suffixes.map(|suffix| folder.join([stem, suffix].concat()));
        outputs.chain(self.inputs.iter().map(|input| folder.join(&input.name))).collect()
    }

    /// The name of `{out}` itself.
    pub(super) fn stem(&self) -> &'static str {
        if self.suffix().is_empty() { "u.txt" } else { "u" }
    }

    /// The command for a run whose files are in `folder`.
    pub(super) fn command(&self, request: Request, folder: &Path) -> Command {
        let (steps, time_step) = request.steps.unwrap_or_default();
        let fill = |part: &Part| -> OsString {
            match part {
                Part::Text(text) => text.into(),
                Part::Cells => request.n.to_string().into(),
                Part::Steps => steps.to_string().into(),
                // The shortest form that reads back as the same number.
                Part::TimeStep => format!("{time_step:?}").into(),
                Part::Output(suffix) => folder.join([self.stem(), suffix].concat()).into(),
                Part::Export(index) => folder.join(export_name(*index)).into(),
                Part::Input(path) => folder.join(path.file_name().unwrap_or_default()).into(),
            }
        };
        let word = |parts: &Vec<Part>| parts.iter().map(fill).collect::<OsString>();
        let mut command = Command::new(word(&self.words[0]));
        command.args(self.words[1..].iter().map(word));
        command
    }
}

/// MATLAB needs the file to have its function's name, and the other exports follow it.
pub(super) fn export_name(index: usize) -> String {
    format!("mms.{}", EXPORTS[index].0)
}

fn parts(mut word: &str) -> Result<Vec<Part>, CommandError> {
    let mut parts = Vec::new();
    while !word.is_empty() {
        let (part, rest) = placeholder(word)?.unwrap_or_else(|| {
            let next = word.match_indices('{').find(|&(at, _)| at > 0);
            let (text, rest) = word.split_at(next.map_or(word.len(), |(at, _)| at));
            (Part::Text(text.into()), rest)
        });
        parts.push(part);
        word = rest;
    }
    Ok(parts)
}

/// The suffix, such as `.npy`, that `text` starts with.
pub(super) fn suffix_at(text: &[u8]) -> &str {
    let length =
        text.iter().take_while(|&&byte| byte == b'.' || byte.is_ascii_alphanumeric()).count();
    str::from_utf8(&text[..length])
        .ok()
        .filter(|suffix| suffix.starts_with('.'))
        .unwrap_or_default()
}

/// The placeholder that `text` starts with, and what follows it. Other braces are plain text.
fn placeholder(text: &str) -> Result<Option<(Part, &str)>, CommandError> {
    let Some((name, rest)) = text.strip_prefix('{').and_then(|text| text.split_once('}')) else {
        return Ok(None);
    };
    let part = match name {
        "n" => Part::Cells,
        "steps" => Part::Steps,
        "dt" => Part::TimeStep,
        "out" => {
            let (suffix, after) = rest.split_at(suffix_at(rest.as_bytes()).len());
            return Ok(Some((Part::Output(suffix.into()), after)));
        }
        _ if name.starts_with("input:") => Part::Input(name["input:".len()..].into()),
        _ => {
            let Some(extension) = name.strip_prefix("problem.") else { return Ok(None) };
            let index = EXPORTS.iter().position(|(known, _)| extension.eq_ignore_ascii_case(known));
            Part::Export(index.ok_or_else(|| CommandError::NoSuchExport(format!("{{{name}}}")))?)
        }
    };
    Ok(Some((part, rest)))
}
