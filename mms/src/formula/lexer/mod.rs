//! Characters → tokens. The dialects end here: `**`, `.^` and `^` are all one token.

mod code;
mod condition;
mod number;
mod unit;

use super::builtins::Builtin;
use super::characters::Characters;
use super::error::{Kind, Parsed, Span};
use super::names::{self, FONTS, Word, is_greek, is_letter};
use super::point::first_index;
use super::scope::{MAX_LENGTH, Scope};
use super::words::{self, Meaning, Vocabulary};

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
    Compare(Relation),
    And,
    Or,
    Question,
    Colon,
    /// `\frac`.
    Fraction,
    /// `√` or `\sqrt`, or another root sign.
    Radical(Builtin),
    End,
}

/// `<`, `≤`, `>` or `≥`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Relation {
    pub is_less: bool,
    pub is_strict: bool,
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
    compares: bool,
    first_index: Option<usize>,
}

/// The tokens of `text`. The last one is [`Symbol::End`].
pub(super) fn tokens(text: &str, scope: &Scope) -> Parsed<Vec<Token>> {
    if let Some((offset, excess)) = text.char_indices().nth(MAX_LENGTH) {
        return Kind::TooLong.at(Span::new(offset, offset + excess.len_utf8()));
    }
    if let Some(offset) = text.find("Expression(") {
        let help = "give only the text between its quotes, and its keywords as parameters";
        return Kind::Unsupported { help }.at(Span::new(offset, offset + "Expression".len()));
    }
    let compares = condition::has_comparison(text);
    // Say that `u = …` has a left-hand side, not that u has no value.
    if let Some(offset) = text.find('=').filter(|_| !compares) {
        return Kind::StrayCharacter('=').at(Span::new(offset, offset + 1));
    }
    let mut lexer = Lexer {
        text,
        characters: Characters::new(text),
        vocabulary: Vocabulary::new(text, scope),
        tokens: Vec::new(),
        spaced: false,
        looks_like_c: ["M_PI", "std::", "pow("].iter().any(|sign| text.contains(sign)),
        compares,
        first_index: scope.first_index.or_else(|| first_index([text], Some(scope.dimensions))),
    };
    lexer.skip_head()?;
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

    /// Whether the last token ends a value.
    fn follows_value(&self) -> bool {
        use Symbol::{Close, Name, Number};
        let last = self.tokens.last().map(|token| &token.symbol);
        matches!(last, Some(Number(_) | Name(Meaning::Value(_)) | Close(_)))
    }

    fn step(&mut self) -> Parsed<()> {
        let (start, next) = (self.characters.position, self.characters.peek(0));
        if let Some(symbol) = self.conditional() {
            return self.emit(symbol, start);
        }
        let characters = &mut self.characters;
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
            '[' => {
                self.refuse_unit(start)?;
                Symbol::Open(']')
            }
            // MOOSE's `${k}` and `${fparse 2*k}`.
            '$' if self.characters.eat("{fparse ") || self.characters.eat("{") => Symbol::Open('}'),
            '_' | '%' if let Some(constant) = self.marked_constant() => Symbol::Name(constant),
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

    fn names(&mut self, word: &Word) -> Parsed<()> {
        let called = matches!(self.characters.peek_past_spaces(), '(' | '[' | '{' | '\\');
        if let Some(function) = self.about_a_centre(&word.spelling) {
            return self.name(Meaning::Function(function), word.span());
        }
        for (meaning, span) in self.vocabulary.read(word, called)? {
            self.name(meaning, span)?;
        }
        Ok(())
    }

    /// What `name` does in `r(a, b)` and `theta(a, b)`. With no comma, the bracket is a factor.
    fn about_a_centre(&self, name: &str) -> Option<Builtin> {
        const LONGEST_COORDINATE: usize = 200;
        let function = match name {
            "r" => Builtin::Distance,
            "theta" => Builtin::Angle,
            _ => return None,
        };
        if self.characters.peek(0) != '(' || self.vocabulary.parameter(name).is_some() {
            return None;
        }
        let mut depth = 1;
        for ahead in 1..=LONGEST_COORDINATE {
            match self.characters.peek(ahead) {
                ',' if depth == 1 => return Some(function),
                '(' | '[' | '{' => depth += 1,
                ')' | ']' | '}' if depth == 1 => break,
                ')' | ']' | '}' => depth -= 1,
                _ => {}
            }
        }
        None
    }

    fn name(&mut self, meaning: Meaning, span: Span) -> Parsed<()> {
        match meaning {
            // These are refused before their arguments, which may not be formulas.
            Meaning::Function(Builtin::Branching) => return Kind::NotSmooth.at(span),
            Meaning::Function(Builtin::Unsupported(help)) => {
                return Kind::Unsupported { help }.at(span);
            }
            // A spreadsheet's `PI()`, and C++'s `p.x()`.
            Meaning::Value(_) if self.characters.eat("()") => {
                let span = span.to(self.characters.span_from(self.characters.position - 1));
                self.push(Symbol::Name(meaning), span);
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
