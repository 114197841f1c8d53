//! TOML as people write it: keys in any letter case, and errors that point into the file.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::typed::Typed;
use crate::{Error, Place};

pub(super) const TOP_KEYS: [&str; 13] = [
    "format",
    "description",
    "reference",
    "domain",
    "normal",
    "geometry",
    "time",
    "no_jumps",
    "parameters",
    "layer",
    "interface",
    "boundary",
    "study",
];

/// Names from the equations and from other tools, which no spelling check would match.
const SYNONYMS: [(&str, &str); 25] = [
    ("alpha", "at"),
    ("position", "at"),
    ("x", "at"),
    ("k", "partition"),
    ("r", "resistance"),
    ("j", "jump"),
    ("v", "flux_jump"),
    ("w", "dipole"),
    ("β", "beta"),
    ("k", "beta"),
    ("σ", "sigma"),
    ("phi", "level_set"),
    ("φ", "level_set"),
    ("c", "capacity"),
    ("w", "velocity"),
    ("v", "velocity"),
    ("level_set", "within"),
    ("q", "source"),
    ("u0", "initial"),
    ("t_end", "end"),
    ("t_inf", "ambient"),
    ("type", "kind"),
    ("order", "expect_order"),
    ("params", "parameters"),
    ("title", "description"),
];

/// Parses the text of `file` as TOML.
pub(super) fn parse(file: &Place) -> Result<Spanned<DeValue<'_>>, Error> {
    match DeTable::parse(&file.text) {
        Ok(table) => Ok(Spanned::new(0..0, DeValue::Table(table.into_inner()))),
        Err(error) => Err(syntax_error(file, error.message(), error.span().unwrap_or(0..0))),
    }
}

fn syntax_error(file: &Place, message: &str, span: Range<usize>) -> Error {
    let text = &*file.text;
    let span = text.floor_char_boundary(span.start)..text.ceil_char_boundary(span.end);
    let start = text[..span.start].rfind('\n').map_or(0, |end| end + 1);
    let line = text[start..].lines().next().unwrap_or("");
    let code = line.split('#').next().unwrap_or("");
    let value = code.split_once('=').map_or("", |(_, value)| value.trim());
    let error = Error::new(format!("not valid TOML: {message}")).at(Place { span, ..file.clone() });
    let help = if code.contains(['\u{fffd}', '\0']) {
        "save the file as UTF-8 text".to_owned()
    } else if code.contains(['“', '”', '„', '‘', '’']) {
        "use straight quotes, not curly ones".to_owned()
    } else if code.contains(|c: char| c.is_whitespace() && !c.is_ascii()) {
        "this line holds a no-break space; use a plain one".to_owned()
    } else if code.trim_start().starts_with("```") {
        "remove the ``` lines, which belong to Markdown".to_owned()
    } else if message.contains("duplicate") {
        "a key may stand once in a table; each layer starts with its own [[layer]]".to_owned()
    } else if value.contains('\\') {
        BACKSLASH_HELP.to_owned()
    } else if value.contains(',') && value.replacen(',', ".", 1).parse::<f64>().is_ok() {
        format!("write a decimal point: {}", value.replacen(',', ".", 1))
    } else if value.is_empty() || value.contains(['"', '\'']) || value.len() > 60 {
        return error;
    } else if value.starts_with(['[', '{']) {
        "a formula or a word goes in quotes, as in [0, \"2 pi\"]".to_owned()
    } else {
        format!("a formula or a word goes in quotes: \"{value}\"")
    };
    error.with_help(help)
}

/// What double quotes make of \beta, \frac, \exp, \right, \nu, \tan and their like.
const MANGLED_LATEX: [&str; 10] =
    ["\u{8}", "\u{c}", "\u{1b}", "\r", "\nu", "\tan", "\tau", "\text", "\theta", "\times"];

const BACKSLASH_HELP: &str = r"put text with backslashes in single quotes, as in '\frac{x}{2}'";

/// A key and its value.
#[derive(Clone, Copy)]
pub(super) struct Item<'a> {
    file: &'a Place,
    pub key: &'a str,
    key_span: (usize, usize),
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Item<'a> {
    pub(super) fn root(file: &'a Place, value: &'a Spanned<DeValue<'a>>) -> Self {
        Self { file, key: "", key_span: (0, 0), value }
    }

    pub(super) fn place(&self) -> Place {
        Place { span: self.value.span(), ..self.file.clone() }
    }

    pub(super) fn key_place(&self) -> Place {
        Place { span: self.key_span.0..self.key_span.1, ..self.file.clone() }
    }

    pub(super) fn error(&self, message: impl Into<String>) -> Error {
        Error::new(message).at(self.place())
    }

    fn mismatch(&self, wanted: &str) -> Error {
        let found = match self.value.get_ref() {
            DeValue::String(_) => "text",
            DeValue::Integer(_) | DeValue::Float(_) => "a number",
            DeValue::Boolean(_) => "true or false",
            DeValue::Datetime(_) => "a date or time",
            DeValue::Array(_) => "a list",
            DeValue::Table(_) => "a table",
        };
        self.error(format!("`{}` must be {wanted}, not {found}", self.key))
    }

    pub(super) fn text(&self) -> Result<&'a str, Error> {
        let DeValue::String(text) = self.value.get_ref() else {
            return Err(self.mismatch("text in quotes"));
        };
        if text.contains('\u{fffd}') {
            let message = format!("`{}` holds a character from a legacy code page", self.key);
            return Err(self.error(message).with_help("save the file as UTF-8"));
        }
        Ok(text)
    }

    pub(super) fn switch(&self) -> Result<bool, Error> {
        match self.value.get_ref() {
            DeValue::Boolean(is_on) => Ok(*is_on),
            _ => Err(self.mismatch("true or false")),
        }
    }

    /// One of the named `choices`, in any letter case.
    pub(super) fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T, Error> {
        let word = self.text()?.trim();
        let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
        found.map(|&(_, choice)| choice).ok_or_else(|| {
            let names: Vec<_> = choices.iter().map(|&(name, _)| name).collect();
            let message = format!("unknown {} `{word}`", self.key.to_lowercase());
            self.error(message).with_help(suggestion(&word.to_lowercase(), &names))
        })
    }

    /// A number, bare or quoted, or a formula.
    pub(super) fn typed(&self) -> Result<Typed, Error> {
        let mut place = self.place();
        let raw = &self.file.text[place.span.clone()];
        let text = match self.value.get_ref() {
            DeValue::String(_) => self.text()?.to_owned(),
            DeValue::Integer(integer) if integer.radix() == 10 => integer.as_str().to_owned(),
            DeValue::Float(float) if !raw.contains(['n', 'N']) => float.as_str().to_owned(),
            DeValue::Integer(_) | DeValue::Float(_) => {
                return Err(self.error(format!("`{}` must be a finite decimal number", self.key)));
            }
            _ => return Err(self.mismatch("a number or a formula")),
        };
        match raw.find(&text) {
            Some(offset) => {
                let start = place.span.start + offset;
                place.span = start..start + text.len();
            }
            None if MANGLED_LATEX.iter().any(|command| text.contains(command)) => {
                let message = "a backslash in double quotes starts an escape";
                return Err(self.error(message).with_help(BACKSLASH_HELP));
            }
            None => {}
        }
        Ok(Typed { text, place })
    }

    pub(super) fn is_list(&self) -> bool {
        matches!(self.value.get_ref(), DeValue::Array(_))
    }

    /// The elements of a list. Any other value is a list of one.
    pub(super) fn elements(&self) -> Vec<Self> {
        match self.value.get_ref() {
            DeValue::Array(values) => values.iter().map(|value| Self { value, ..*self }).collect(),
            _ => vec![*self],
        }
    }

    /// `read` of each element of a list that must not be empty.
    pub(super) fn each<T>(&self, read: impl Fn(Self) -> Result<T, Error>) -> Result<Vec<T>, Error> {
        match self.elements() {
            none if none.is_empty() => Err(self.error(format!("`{}` is an empty list", self.key))),
            elements => elements.into_iter().map(read).collect(),
        }
    }

    /// The entries of a table, in the order of the file.
    pub(super) fn entries(&self, example: &str) -> Result<Vec<Self>, Error> {
        let DeValue::Table(table) = self.value.get_ref() else {
            return Err(self.mismatch("a table").with_help(format!("write it as {example}")));
        };
        let mut entries: Vec<_> = (table.iter())
            .map(|(key, value)| {
                let Range { start, end } = key.span();
                Self { file: self.file, key: key.get_ref(), key_span: (start, end), value }
            })
            .collect();
        entries.sort_by_key(|entry| entry.key_span);
        Ok(entries)
    }

    fn plain_key(&self) -> String {
        self.key.trim().to_lowercase().replace(['-', ' '], "_")
    }

    /// Whether this is a table with that key, however it is spelled.
    pub(super) fn has_key(&self, key: &str) -> bool {
        self.entries("").is_ok_and(|entries| entries.iter().any(|entry| entry.plain_key() == key))
    }

    /// Every text in the value, at any depth.
    pub(super) fn texts(&self) -> Vec<&'a str> {
        match self.value.get_ref() {
            DeValue::String(text) => vec![text],
            DeValue::Array(_) => self.elements().iter().flat_map(Self::texts).collect(),
            DeValue::Table(_) => self.entries("").iter().flatten().flat_map(Self::texts).collect(),
            _ => Vec::new(),
        }
    }

    /// A table that may hold only the `known` keys.
    pub(super) fn table(&self, known: &[&'static str], example: &str) -> Result<Table<'a>, Error> {
        let identify = |entry: Self| {
            let key = entry.plain_key();
            match known.iter().find(|&&name| name == key) {
                Some(&name) => Ok((name, entry)),
                None => Err(Error::new(format!("unknown key `{}`", entry.key))
                    .at(entry.key_place())
                    .with_help(match TOP_KEYS.contains(&&*key) {
                        true => {
                            "it belongs to the whole case: move it above the first [table]".into()
                        }
                        false => suggestion(&key, known),
                    })),
            }
        };
        self.entries(example)?.into_iter().map(identify).collect::<Result<_, _>>().map(Table)
    }
}

/// Entries under their canonical keys.
pub(super) struct Table<'a>(Vec<(&'static str, Item<'a>)>);

impl<'a> Table<'a> {
    fn all(&self, key: &str) -> impl Iterator<Item = Item<'a>> {
        self.0.iter().filter(move |(name, _)| *name == key).map(|&(_, item)| item)
    }

    pub(super) fn get(&self, key: &str) -> Result<Option<Item<'a>>, Error> {
        let mut items = self.all(key);
        let first = items.next();
        match items.next() {
            Some(second) => {
                Err(Error::new(format!("`{key}` is given twice")).at(second.key_place()))
            }
            None => Ok(first),
        }
    }

    /// `read` of the key's value, if it has one.
    pub(super) fn read<T>(
        &self,
        key: &str,
        read: impl FnOnce(Item<'a>) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        self.get(key)?.map(read).transpose()
    }

    /// The `[[key]]` tables in the order of the file, however each header is spelled.
    pub(super) fn list(&self, key: &str) -> Vec<Item<'a>> {
        let mut items: Vec<_> = self.all(key).flat_map(|item| item.elements()).collect();
        items.sort_by_key(|item| item.value.span().start);
        items
    }
}

fn suggestion(word: &str, known: &[&str]) -> String {
    let synonym = SYNONYMS.iter().find(|(from, to)| *from == word && known.contains(to));
    let nearest = || {
        let likeness = |name: &str| {
            strsim::normalized_damerau_levenshtein(word, name) + strsim::jaro_winkler(word, name)
        };
        let scored = known.iter().map(|&name| (likeness(name), name));
        scored
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .filter(|&(score, _)| score > 1.2)
            .map(|best| best.1)
    };
    match synonym.map(|&(_, to)| to).or_else(nearest) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("expected one of: {}", known.join(", ")),
    }
}
