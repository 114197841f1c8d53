//! A code's input file, with places such as `{{f_1}}` for the problem's formulas.

use std::collections::HashMap;
use std::ops::Range;

use super::code::{Dialect, OneLine, split_number, stems};
use crate::error::{Error, Place};
use crate::model::Model;

/// The most bytes of a filled copy.
const LARGEST_COPY: usize = 100_000_000;
/// The most bytes between a placeholder's braces.
const LONGEST_NAME: usize = 100;
const DIALECTS: [(&str, Dialect); 4] = [
    ("", Dialect::Common),
    ("moose", Dialect::Moose),
    ("c", Dialect::C),
    ("python", Dialect::Python),
];

/// A text in which `{{name}}` stands for an exported name's value, as one expression.
///
/// All its other bytes stay as they are, whatever their encoding.
#[derive(Clone, Debug)]
pub struct Template {
    origin: String,
    text: Vec<u8>,
    placeholders: Vec<Placeholder>,
}

#[derive(Clone, Debug)]
struct Placeholder {
    span: Range<usize>,
    name: String,
    dialect: Dialect,
}

/// The length, the name and the language of a placeholder that `text` starts with. Other braces,
/// such as those of `{{1, 2}}`, are plain text.
fn placeholder(text: &[u8]) -> Option<(usize, &str, &str)> {
    let rest = text.strip_prefix(b"{{")?;
    let length = rest.windows(2).take(LONGEST_NAME).position(|pair| pair == b"}}")?;
    let inside = str::from_utf8(&rest[..length]).ok()?.trim_matches(' ');
    let (name, language) = inside.split_once(':').unwrap_or((inside, ""));
    let is_word = |word: &str| word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    let is_name = name.starts_with(|c: char| c.is_ascii_alphabetic()) && is_word(name);
    (is_name && is_word(language)).then_some((length + 4, name, language))
}

impl Template {
    /// The most bytes of a template.
    pub const LARGEST: usize = 10_000_000;
    /// The names that belong to one run of a solver, not to the problem.
    pub const OF_A_RUN: [&str; 4] = ["n", "steps", "dt", "out"];

    /// Reads `text`, which came from the file `origin`. A name that no problem has is an error.
    pub fn parse(origin: &str, text: &[u8]) -> Result<Self, Error> {
        if text.len() > Self::LARGEST {
            return Err(Error::new(format!("{origin} is over 10 MB, the limit for a template")));
        }
        if text.contains(&0) {
            return Err(Error::new(format!("{origin} is binary or UTF-16; save it as UTF-8")));
        }
        let mut template =
            Self { origin: origin.into(), text: text.into(), placeholders: Vec::new() };
        let (stems, plain) = (stems(), OneLine::facts().chain(Self::OF_A_RUN.map(Into::into)));
        let plain: Vec<_> = plain.collect();
        for start in 0..text.len() {
            let Some((length, name, language)) = placeholder(&text[start..]) else { continue };
            let (span, (stem, number)) = (start..start + length, split_number(name));
            if !(stems.contains(&stem) || plain.iter().any(|known| known == name))
                || name.ends_with("_0")
            {
                let distance = |known: &&String| strsim::damerau_levenshtein(known, &stem);
                let nearest =
                    stems.iter().chain(&plain).min_by_key(distance).filter(|it| distance(it) <= 2);
                let help = match nearest {
                    Some(known) if *known == stem => {
                        "numbers count from 1, and only some names have one".into()
                    }
                    Some(known) if number > 0 => format!("did you mean `{known}_{number}`?"),
                    Some(known) => format!("did you mean `{known}`?"),
                    None => "for plain braces, put a space between the first two".into(),
                };
                return Err(template
                    .error(format!("`{name}` is no exported name"), span)
                    .with_help(help));
            }
            let Some(&(_, dialect)) =
                DIALECTS.iter().find(|it| language.eq_ignore_ascii_case(it.0))
            else {
                let error =
                    template.error(format!("`{language}` is no language of a template"), span);
                return Err(error.with_help("write :c, :python or :moose, or none"));
            };
            template.placeholders.push(Placeholder { span, name: name.into(), dialect });
        }
        Ok(template)
    }

    fn error(&self, message: String, span: Range<usize>) -> Error {
        let start = String::from_utf8_lossy(&self.text[..span.start]).len();
        let text = String::from_utf8_lossy(&self.text);
        Error::new(message).at(Place::new(&self.origin, text, start..start + span.len()))
    }

    /// Each placeholder's name, and the text that follows it.
    pub fn names(&self) -> impl Iterator<Item = (&str, &[u8])> {
        self.placeholders.iter().map(|it| (it.name.as_str(), &self.text[it.span.end..]))
    }

    /// A copy with the values filled in. `run` gives those of `n`, `steps`, `dt` and `out`, and one
    /// that it leaves out stays a placeholder. No value is searched for placeholders in turn.
    ///
    /// It fails for a name with no value in this problem, such as `beta` where β is a tensor.
    pub fn fill(&self, model: &Model, run: &[(&str, &str)]) -> Result<Vec<u8>, Error> {
        let formulas = OneLine::new(model);
        let (spell, mut spelled) = (formulas.speller(), HashMap::new());
        let (mut copy, mut done) = (Vec::new(), 0);
        for Placeholder { span, name, dialect } in &self.placeholders {
            copy.extend(&self.text[done..span.start]);
            done = span.end;
            if Self::OF_A_RUN.contains(&name.as_str()) {
                let given = run.iter().find(|(known, _)| known == name);
                copy.extend(given.map_or(&self.text[span.clone()], |(_, value)| value.as_bytes()));
            } else if let Some(value) =
                spelled.entry((name, *dialect as u8)).or_insert_with(|| spell(name, *dialect))
            {
                // A negative number is bare, as a field for a number needs, unless it is an operand.
                let mut before = copy.iter().rev().take(LONGEST_NAME).filter(|&&byte| byte != b' ');
                let after = self.text[done..].trim_ascii_start();
                let is_operand = before.next().is_some_and(|sign| b"+-*/^".contains(sign))
                    // The dash of a YAML list is no operator.
                    && before.next().is_some_and(|&byte| byte != b'\n')
                    || after.starts_with(b"^")
                    || after.starts_with(b"**");
                let [open, close] =
                    if value.starts_with('-') && is_operand { ["(", ")"] } else { [""; 2] };
                copy.extend([open, value, close].concat().bytes());
            } else {
                let message = format!("{} has `{name}`, which this problem lacks", self.origin);
                return Err(self.error(message, span.clone()));
            }
            if copy.len() > LARGEST_COPY {
                let message =
                    format!("{} grows past 100 MB, the limit for a filled template", self.origin);
                return Err(self.error(message, span.clone()));
            }
        }
        copy.extend(&self.text[done..]);
        Ok(copy)
    }
}
