//! Characters → tokens. The dialects end here: `**`, `.^` and `^` are all one token.

mod number;

use super::builtins::Builtin;
use super::characters::Characters;
use super::names::{self, FONTS, Word, is_greek, is_letter};
use super::problem::{Kind, Parsed, Span};
use super::words::{self, Meaning, Vocabulary};
use super::{MAX_LENGTH, Scope};

/// The prefixes that Python, C++, Java and Rust put before a function or a constant.
const MODULES: [&str; 19] = [
    "np", "numpy", "math", "Math", "sp", "sym", "sympy", "scipy", "special", "mp", "mpmath", "jnp",
    "torch", "ufl", "std", "numbers", "f64", "consts", "libm",
];

/// LaTeX commands that only size a bracket or set a style.
const SIZES: [&str; 16] = [
    "left",
    "right",
    "big",
    "Big",
    "bigg",
    "Bigg",
    "bigl",
    "bigr",
    "Bigl",
    "Bigr",
    "biggl",
    "biggr",
    "Biggl",
    "Biggr",
    "displaystyle",
    "textstyle",
];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Symbol {
    Number(f64),
    Name(Meaning),
    Plus,
    Minus,
    Times,
    Divide,
    Caret,
    /// An opening bracket, with the character that closes it.
    Open(char),
    Close(char),
    /// `|`, which may open or close.
    Bar,
    Comma,
    /// `\frac`.
    Fraction,
    /// `√` or `\sqrt`, or another root sign.
    Radical(Builtin),
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub symbol: Symbol,
    pub span: Span,
    /// Whether space stands before it.
    pub spaced: bool,
}

struct Lexer<'a> {
    text: &'a str,
    characters: Characters,
    vocabulary: Vocabulary<'a>,
    tokens: Vec<Token>,
    spaced: bool,
    looks_like_c: bool,
}

/// The tokens of `text`. The last one is [`Symbol::End`].
pub(super) fn tokens(text: &str, scope: &Scope) -> Parsed<Vec<Token>> {
    if let Some((offset, excess)) = text.char_indices().nth(MAX_LENGTH) {
        return Kind::TooLong.at(Span::new(offset, offset + excess.len_utf8()));
    }
    // Say that `u = …` has a left-hand side, not that u has no value.
    if let Some(offset) = text.find('=').filter(|_| !text.contains(['<', '>'])) {
        return Kind::StrayCharacter('=').at(Span::new(offset, offset + 1));
    }
    let looks_like_c = ["M_PI", "std::", "pow("].iter().any(|sign| text.contains(sign));
    let (characters, vocabulary) = (Characters::new(text), Vocabulary::new(text, scope));
    let mut lexer =
        Lexer { text, characters, vocabulary, tokens: Vec::new(), spaced: false, looks_like_c };
    while !lexer.characters.is_empty() {
        lexer.step()?;
    }
    if lexer.tokens.is_empty() {
        return Kind::Empty.at(Span::new(0, text.len()));
    }
    lexer.push(Symbol::End, Span::new(text.len(), text.len()));
    Ok(lexer.tokens)
}

impl Lexer<'_> {
    fn push(&mut self, symbol: Symbol, span: Span) {
        self.tokens.push(Token { symbol, span, spaced: std::mem::take(&mut self.spaced) });
    }

    /// Adds a token for the characters from `start` up to the cursor.
    fn emit(&mut self, symbol: Symbol, start: usize) -> Parsed<()> {
        self.push(symbol, self.characters.span_from(start));
        Ok(())
    }

    fn space(&mut self) -> Parsed<()> {
        self.spaced = true;
        Ok(())
    }

    fn step(&mut self) -> Parsed<()> {
        let characters = &mut self.characters;
        let (start, next) = (characters.position, characters.peek(0));
        if next.is_ascii_digit() || (next == '.' && characters.peek(1).is_ascii_digit()) {
            let value = self.number()?;
            return self.emit(Symbol::Number(value), start);
        }
        if is_letter(next) {
            return self.word();
        }
        let symbol = match characters.take() {
            // Fortran's and MATLAB's marks for a continued line count as space.
            ' ' => return self.space(),
            '&' if self.ends_line(start) => return self.space(),
            '.' if self.characters.eat("..") => return self.space(),
            '\\' => return self.command(start),
            '+' => Symbol::Plus,
            '-' => Symbol::Minus,
            '*' if self.characters.eat("*") => Symbol::Caret,
            '.' if self.characters.eat("^") => Symbol::Caret,
            '^' => Symbol::Caret,
            '.' if self.characters.eat("*") => Symbol::Times,
            '*' => Symbol::Times,
            '.' if self.characters.eat("/") => Symbol::Divide,
            '/' => Symbol::Divide,
            '(' => Symbol::Open(')'),
            '[' => Symbol::Open(']'),
            '{' => Symbol::Open('}'),
            closer @ (')' | ']' | '}') => Symbol::Close(closer),
            '|' => Symbol::Bar,
            ',' => Symbol::Comma,
            '√' => Symbol::Radical(Builtin::Plain(super::Function::Sqrt)),
            '∛' => Symbol::Radical(Builtin::Root(3.0)),
            '∜' => Symbol::Radical(Builtin::Root(4.0)),
            other => return Kind::StrayCharacter(other).at(self.characters.span_from(start)),
        };
        self.emit(symbol, start)
    }

    /// Whether a line break touches the character just read, but for blanks.
    fn ends_line(&self, start: usize) -> bool {
        let span = self.characters.span_from(start);
        self.text[span.end..].trim_start_matches([' ', '\t', '\r']).starts_with('\n')
            || self.text[..span.start].trim_end_matches([' ', '\t']).ends_with('\n')
    }

    fn word(&mut self) -> Parsed<()> {
        let start = self.characters.position;
        let mut word = Word::read(&mut self.characters);
        let mut is_qualified = false;
        while MODULES.contains(&word.spelling.as_str()) && self.eat_module_separator() {
            word = Word::read(&mut self.characters);
            is_qualified = true;
        }
        if is_qualified {
            return match words::qualified(&word.spelling) {
                Some(meaning) => self.name(meaning, self.characters.span_from(start)),
                None => Kind::UnknownFunction { nearest: words::nearest_function(&word.spelling) }
                    .at(self.characters.span_from(start)),
            };
        }
        self.names(&word)
    }

    fn eat_module_separator(&mut self) -> bool {
        [".", "::"].into_iter().any(|mark| {
            self.characters.peek(mark.len()).is_ascii_alphabetic() && self.characters.eat(mark)
        })
    }

    fn names(&mut self, word: &Word) -> Parsed<()> {
        let called = matches!(self.characters.peek_past_spaces(), '(' | '[' | '{' | '\\');
        for (meaning, span) in self.vocabulary.read(word, called)? {
            self.name(meaning, span)?;
        }
        Ok(())
    }

    fn name(&mut self, meaning: Meaning, span: Span) -> Parsed<()> {
        match meaning {
            // These are refused before their arguments, which may hold comparisons.
            Meaning::Function(Builtin::Branching) => return Kind::NotSmooth.at(span),
            Meaning::Function(Builtin::Unsupported(help)) => {
                return Kind::Unsupported { help }.at(span);
            }
            _ => self.push(Symbol::Name(meaning), span),
        }
        Ok(())
    }

    /// Reads what follows a backslash.
    fn command(&mut self, start: usize) -> Parsed<()> {
        let name = self.characters.take_while(|c| c.is_ascii_alphabetic());
        let symbol = match name.as_str() {
            "" => match self.characters.take() {
                ',' | ';' | ':' | '!' | ' ' => return self.space(),
                '{' => Symbol::Open('}'),
                '}' => Symbol::Close('}'),
                '[' => return self.named_character(start),
                _ => return Kind::UnknownCommand.at(self.characters.span_from(start)),
            },
            "quad" | "qquad" => return self.space(),
            "left" if self.characters.eat("|") => Symbol::Open('|'),
            "right" if self.characters.eat("|") => Symbol::Close('|'),
            size if SIZES.contains(&size) => return Ok(()),
            "lvert" => Symbol::Open('|'),
            "rvert" => Symbol::Close('|'),
            "vert" => Symbol::Bar,
            "cdot" | "times" | "ast" => Symbol::Times,
            "div" => Symbol::Divide,
            "sqrt" => Symbol::Radical(Builtin::Plain(super::Function::Sqrt)),
            "frac" | "dfrac" | "tfrac" | "cfrac" => return self.fraction(start),
            font if FONTS.contains(&font) => match names::group(&mut self.characters) {
                Some(name) if name == "e" => Symbol::Name(Meaning::Value(words::euler())),
                Some(name) => return self.named(&name, start),
                None => return Kind::UnknownCommand.at(self.characters.span_from(start)),
            },
            _ => {
                let letter = name.strip_prefix("var").unwrap_or(&name);
                if is_greek(letter) || super::builtins::find(letter).is_some() {
                    return self.named(letter, start);
                }
                return Kind::UnknownCommand.at(self.characters.span_from(start));
            }
        };
        self.emit(symbol, start)
    }

    /// Adds the name that a command stands for, with its subscript.
    fn named(&mut self, name: &str, start: usize) -> Parsed<()> {
        let mut word = Word::default();
        word.push(name, self.characters.span_from(start));
        word.read_subscript(&mut self.characters);
        self.names(&word)
    }

    /// Mathematica's `\[Beta]` and `\[CapitalDelta]`.
    fn named_character(&mut self, start: usize) -> Parsed<()> {
        let typed = self.characters.take_while(|c| c.is_ascii_alphabetic());
        let name = typed.strip_prefix("Capital").map_or(typed.to_lowercase(), str::to_owned);
        if self.characters.eat("]") && is_greek(&name) {
            self.named(&name, start)
        } else {
            Kind::UnknownCommand.at(self.characters.span_from(start))
        }
    }

    /// `\frac`, whose arguments are single digits in `\frac12`.
    fn fraction(&mut self, start: usize) -> Parsed<()> {
        self.emit(Symbol::Fraction, start)?;
        self.characters.take_while(|c| c == ' ');
        for _ in 0..2 {
            let start = self.characters.position;
            let Some(digit) = self.characters.peek(0).to_digit(10) else { break };
            self.characters.take();
            for symbol in [Symbol::Open('}'), Symbol::Number(digit.into()), Symbol::Close('}')] {
                self.emit(symbol, start)?;
            }
        }
        Ok(())
    }
}
