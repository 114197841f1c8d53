//! The marks of comparisons and choices, and the heads of anonymous functions.

use super::{Lexer, Relation, Symbol};
use crate::formula::error::{Kind, Parsed};
use crate::formula::names::Word;
use crate::formula::point::is_point;

/// Each with whether it means less, and whether it is strict. A mark precedes those that start it.
const RELATIONS: [(&str, bool, bool); 10] = [
    ("<=", true, false),
    (">=", false, false),
    ("<", true, true),
    (">", false, true),
    ("≤", true, false),
    ("≥", false, false),
    (r"\leq", true, false),
    (r"\geq", false, false),
    (r"\le ", true, false),
    (r"\ge ", false, false),
];

/// What opens and closes the arguments of an anonymous function in MATLAB, Python and Julia.
const HEADS: [[&str; 2]; 4] = [["@(", ")"], ["lambda ", ":"], ["(", ") ->"], ["", "->"]];

pub(super) fn has_comparison(text: &str) -> bool {
    RELATIONS.iter().any(|(mark, ..)| text.contains(mark))
}

impl Lexer<'_> {
    /// Reads a mark that only a formula with a comparison has. In others, `&` and `|` mean other things.
    pub(super) fn conditional(&mut self) -> Option<Symbol> {
        if !self.compares {
            return None;
        }
        let joins =
            self.follows_value() || self.tokens.last().is_some_and(|it| it.symbol == Symbol::Bar);
        let characters = &mut self.characters;
        if let Some(&(_, is_less, is_strict)) = RELATIONS.iter().find(|it| characters.eat(it.0)) {
            return Some(Symbol::Compare(Relation { is_less, is_strict }));
        }
        let marks = [
            ("?", Symbol::Question),
            (":", Symbol::Colon),
            ("&&", Symbol::And),
            ("&", Symbol::And),
            ("and ", Symbol::And),
            ("||", Symbol::Or),
            ("or ", Symbol::Or),
        ];
        marks.into_iter().find(|(mark, _)| joins && characters.eat(mark)).map(|(_, symbol)| symbol)
    }

    /// Steps over `@(x, y)`, `lambda x, y:` or `(x, y) ->`. The names must be those of variables.
    pub(super) fn skip_head(&mut self) -> Parsed<()> {
        for [open, close] in HEADS {
            self.characters.position = 0;
            let Some(arguments) = self.head(open, close) else { continue };
            let is_variable = |name: &str| {
                self.vocabulary.parameter(name).is_none()
                    && (is_point(name)
                        || ["y", "z", "Y", "Z", "t", "u", "r", "theta"].contains(&name))
            };
            return match arguments.iter().find(|word| !is_variable(&word.spelling)) {
                Some(word) => Kind::Argument.at(word.span()),
                None => Ok(()),
            };
        }
        self.characters.position = 0;
        Ok(())
    }

    fn head(&mut self, open: &str, close: &str) -> Option<Vec<Word>> {
        let characters = &mut self.characters;
        let mut arguments = characters.eat(open).then(Vec::new)?;
        loop {
            characters.take_while(|c| c == ' ');
            arguments.push(Some(Word::read(characters)).filter(|word| !word.letters.is_empty())?);
            if !characters.eat_past_spaces(",") {
                break;
            }
        }
        let is_closed = close.split(' ').all(|mark| characters.eat_past_spaces(mark));
        // In `this->k` the arrow leads to a member.
        (is_closed && !(open.is_empty() && characters.peek(0) != ' ')).then_some(arguments)
    }
}
