//! Tokens → expression, by recursive descent.
//!
//! ```text
//! formula  = either ("?" formula ":" formula)?
//! either   = both ("||" both)*
//! both     = compared ("&&" compared)*
//! compared = sum (("<" | "<=" | ">" | ">=") sum)*
//! sum      = product (("+" | "-") product)*
//! product  = signed (("*" | "/") signed | power)*      a bare power is an implicit product
//! signed   = ("+" | "-")* power
//! power    = primary ("^" signed)?                     so x^2^3 is x^(2^3), and -x^2 is -(x^2)
//! primary  = number | name | group | call | fraction | radical
//! group    = "(" formula ")"                           or [ ], { } or | |
//! call     = function ("^" "-"? primary)? "(" formula ("," formula)* ")"     or other brackets
//!          | "\" function ("^" "-"? primary)? (number | name | fraction)+
//! fraction = "\frac" primary primary
//! radical  = ("√" | "\sqrt") ("[" sum "]")? primary
//! ```
//!
//! Text that fits the grammar is still refused where people read it in two ways: see [`ambiguity`].

mod ambiguity;
mod call;
mod condition;

use super::builtins::Builtin;
use super::error::{Kind, Parsed, Span};
use super::lexer::{Symbol, Token};
use super::piece::Piece;
use super::scope::{MAX_DEPTH, Scope};
use super::words::Meaning;
use super::{Expr, Function};

struct Parser<'a> {
    text: &'a str,
    tokens: &'a [Token],
    scope: &'a Scope<'a>,
    position: usize,
    depth: usize,
    /// Whether the innermost open bracket is a `|`, so that the next one closes it.
    in_bars: bool,
}

pub(super) fn formula(text: &str, tokens: &[Token], scope: &Scope) -> Parsed<Expr> {
    let mut parser = Parser { text, tokens, scope, position: 0, depth: 0, in_bars: false };
    let piece = parser.choice()?;
    match parser.next().symbol {
        Symbol::End => Ok(piece.expr),
        Symbol::Close(_) => Kind::Unopened.at(parser.next().span),
        _ => parser.stray(),
    }
}

impl<'a> Parser<'a> {
    fn ahead(&self, count: usize) -> &'a Token {
        &self.tokens[(self.position + count).min(self.tokens.len() - 1)]
    }

    fn next(&self) -> &'a Token {
        self.ahead(0)
    }

    fn previous(&self) -> &'a Token {
        &self.tokens[self.position.saturating_sub(1)]
    }

    fn take(&mut self) -> &'a Token {
        let token = self.next();
        self.position += 1;
        token
    }

    fn eat(&mut self, symbol: Symbol) -> bool {
        let found = self.next().symbol == symbol;
        self.position += usize::from(found);
        found
    }

    /// From `start` to the end of the last token taken.
    fn since(&self, start: Span) -> Span {
        start.to(self.previous().span)
    }

    fn typed(&self, span: Span) -> &'a str {
        span.of(self.text)
    }

    /// Runs `parse` that many `levels` deeper. Every recursion passes through here.
    fn nested<T>(
        &mut self,
        levels: usize,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        if self.depth + levels > MAX_DEPTH {
            return Kind::TooDeep.at(self.previous().span);
        }
        self.depth += levels;
        let parsed = parse(self);
        self.depth -= levels;
        parsed
    }

    fn stray<T>(&self) -> Parsed<T> {
        self.refuse_decimal_comma(self.position)?;
        Kind::StrayToken.at(self.next().span)
    }

    /// Whether the next token would begin a factor of an implicit product.
    fn at_factor(&self) -> bool {
        use Symbol::{Bar, Fraction, Name, Number, Open, Radical};
        match self.next().symbol {
            Number(_) | Name(_) | Open(_) | Fraction | Radical(_) => true,
            Bar => !self.in_bars,
            _ => false,
        }
    }

    fn sum(&mut self) -> Parsed<Piece> {
        let start = self.next().span;
        let mut terms = vec![self.product()?];
        loop {
            if self.eat(Symbol::Plus) {
                terms.push(self.product()?);
            } else if self.eat(Symbol::Minus) {
                terms.push(self.product()?.negated());
            } else {
                return Piece::sum(&terms, self.since(start));
            }
        }
    }

    fn product(&mut self) -> Parsed<Piece> {
        let start = self.next().span;
        let (mut numerator, mut denominator) = (vec![self.signed()?], Vec::new());
        loop {
            if self.eat(Symbol::Times) {
                numerator.push(self.signed()?);
            } else if self.next().symbol == Symbol::Divide {
                let dividend = self.since(start);
                self.take();
                let divisor = self.signed()?;
                self.check_after_divisor(dividend, divisor.span)?;
                denominator.push(divisor);
            } else if self.at_factor() {
                self.check_juxtaposition(&numerator[numerator.len() - 1])?;
                numerator.push(self.power()?);
            } else {
                return Piece::product(&numerator, &denominator, self.since(start));
            }
        }
    }

    fn signed(&mut self) -> Parsed<Piece> {
        let start = self.next().span;
        let (mut signs, mut negative) = (0, false);
        while matches!(self.next().symbol, Symbol::Plus | Symbol::Minus) {
            negative ^= self.take().symbol == Symbol::Minus;
            signs += 1;
        }
        // A single sign belongs to its term and is no level of its own.
        let piece = self.nested(if signs > 1 { signs } else { 0 }, Self::power)?.over(start);
        Ok(if negative { piece.negated() } else { piece })
    }

    fn power(&mut self) -> Parsed<Piece> {
        let base = self.primary()?;
        if !self.eat(Symbol::Caret) {
            return Ok(base);
        }
        let first = self.position;
        // The bracket of `x^(…)` is the same level as its exponent, unless a chain goes on.
        let exponent = if matches!(self.next().symbol, Symbol::Open(_)) {
            let group = self.primary()?;
            if self.next().symbol == Symbol::Caret {
                self.take();
                let upper = self.nested(2, Self::signed)?;
                let span = self.since(group.span);
                self.check_chain(&base, first, group.span, upper.span)?;
                let tower = group.power(upper, span)?;
                self.check_after_exponent(&base, &tower)?;
                tower
            } else {
                group
            }
        } else {
            let exponent = self.nested(1, Self::signed)?;
            self.check_bare_exponent(&base, first, &exponent)?;
            exponent
        };
        let span = self.since(base.span);
        base.power(exponent, span)
    }

    fn primary(&mut self) -> Parsed<Piece> {
        let token = self.next();
        match &token.symbol {
            Symbol::Number(value) => Ok(Piece::number(*value, self.take().span)),
            Symbol::Name(Meaning::Value(value)) => Ok(Piece::leaf(value.clone(), self.take().span)),
            Symbol::Name(Meaning::Function(function)) => self.call(*function, None),
            Symbol::Name(Meaning::Logarithm(base)) => self
                .call(Builtin::Plain(Function::Log), Some(Piece::leaf(base.clone(), token.span))),
            Symbol::Open(_) | Symbol::Bar => self.group(),
            Symbol::Fraction => self.fraction(),
            Symbol::Radical(root) => self.radical(*root),
            Symbol::Close(_) if self.position == 0 => Kind::Unopened.at(token.span),
            Symbol::End | Symbol::Close(_) => Kind::MissingOperand.at(self.previous().span),
            _ => self.stray(),
        }
    }

    fn group(&mut self) -> Parsed<Piece> {
        let open = self.next();
        let inner = self.bracketed(Self::choice)?.over(self.since(open.span));
        if matches!(open.symbol, Symbol::Bar | Symbol::Open('|')) {
            let span = inner.span;
            return self.apply(Builtin::Plain(Function::Abs), &[inner], span);
        }
        Ok(inner)
    }

    /// Reads the bracket at the cursor, what `inside` takes, and the bracket that closes it.
    fn bracketed<T>(&mut self, inside: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let open = self.take();
        let closer = if let Symbol::Open(closer) = open.symbol { closer } else { '|' };
        let outer = std::mem::replace(&mut self.in_bars, open.symbol == Symbol::Bar);
        let inner = self.nested(1, inside)?;
        self.in_bars = outer;
        match self.next().symbol {
            Symbol::Close(found) if found != closer => {
                Kind::Mismatched(closer).at(self.next().span)
            }
            Symbol::Close(_) | Symbol::Bar => {
                self.take();
                Ok(inner)
            }
            Symbol::End => Kind::Unclosed(closer).at(open.span),
            _ => self.stray(),
        }
    }
}
