//! The command line of `--solver`, with its placeholders.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

const SIZE: &str = "{n}";
const OUTPUT: &str = "{out}";

#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum TemplateError {
    #[error("the solver's command is empty; give one such as './solver {{n}} {{out}}'")]
    Empty,
    #[error("the solver's command has a quote that is never closed")]
    UnclosedQuote,
    #[error("the solver's command must contain {{n}}, which stands for the cells along each axis")]
    NoSize,
    #[error(
        "the solver's command runs without a shell, so `{0}` would be passed to the program as it \
         is; use a script or sh -c '…', or leave out {{out}} to have standard output read"
    )]
    ShellSyntax(String),
}

/// A program and its arguments. It is split into words once, so no value can add a word.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    words: Vec<String>,
}

impl Program {
    /// Splits a command as a POSIX shell would, with no expansion.
    pub(crate) fn parse(template: &str) -> Result<Self, TemplateError> {
        const OPERATORS: [&str; 11] =
            ["|", "||", "&", "&&", ";", "<", ">", ">>", "2>", "2>&1", ">{out}"];
        let words = shell_words::split(template).map_err(|_| TemplateError::UnclosedQuote)?;
        if words.first().is_none_or(String::is_empty) {
            return Err(TemplateError::Empty);
        }
        let is_bare = |word: &str| template.split_whitespace().any(|typed| typed == word);
        if let Some(word) = words.iter().find(|word| OPERATORS.contains(&&***word) && is_bare(word))
        {
            return Err(TemplateError::ShellSyntax(word.clone()));
        }
        if !words.iter().any(|word| word.contains(SIZE)) {
            return Err(TemplateError::NoSize);
        }
        Ok(Self { words })
    }

    pub(super) fn name(&self) -> &str {
        &self.words[0]
    }

    /// If not, the rows come on standard output.
    pub(super) fn writes_file(&self) -> bool {
        self.words.iter().any(|word| word.contains(OUTPUT))
    }

    pub(super) fn command(&self, n: usize, output: &Path) -> Command {
        let fill = |word: &String| {
            let sized = word.replace(SIZE, &n.to_string());
            let pieces: Vec<OsString> = sized.split(OUTPUT).map(OsString::from).collect();
            pieces.join(output.as_os_str())
        };
        let mut command = Command::new(fill(&self.words[0]));
        command.args(self.words[1..].iter().map(fill));
        command
    }
}
