//! Comparisons and choices. They are spelled with `sign`, so no later stage needs to know of them.

use super::Parser;
use crate::formula::error::{Kind, Parsed};
use crate::formula::lexer::{Relation, Symbol};
use crate::formula::piece::Piece;

/// A condition counts as this many levels of nesting, for the operations that it is spelled with.
const LEVELS: usize = 2;

impl Parser<'_> {
    /// A sum, a condition, or C's `condition ? a : b`.
    pub(super) fn choice(&mut self) -> Parsed<Piece> {
        let first = self.sum()?;
        match self.next().symbol {
            Symbol::Compare(_) | Symbol::And | Symbol::Or | Symbol::Question => {
                self.nested(LEVELS, |parser| parser.conditional(first))
            }
            _ => Ok(first),
        }
    }

    /// What follows the `first` sum.
    fn conditional(&mut self, first: Piece) -> Parsed<Piece> {
        let (mut any, mut all) = (Vec::new(), vec![self.comparison(first)?]);
        while let joint @ (Symbol::And | Symbol::Or) = &self.next().symbol {
            if *joint == Symbol::Or {
                any.push(self.join(std::mem::take(&mut all), true)?);
            }
            self.take();
            let next = self.sum()?;
            all.push(self.comparison(next)?);
        }
        any.push(self.join(all, true)?);
        let (condition, mark) = (self.join(any, false)?, self.next().span);
        if !self.eat(Symbol::Question) {
            return Ok(condition);
        }
        let then = self.choice()?;
        if !self.eat(Symbol::Colon) {
            return Kind::Unclosed(':').at(mark);
        }
        let otherwise = self.choice()?;
        let span = self.since(condition.span);
        condition.choose(then, otherwise, span)
    }

    fn join(&self, mut parts: Vec<Piece>, needs_all: bool) -> Parsed<Piece> {
        match parts.len() {
            1 => Ok(parts.remove(0)),
            _ => Piece::join(&parts, needs_all, self.since(parts[0].span)),
        }
    }

    /// A chain such as `0 < x < 1` is read as on paper.
    fn comparison(&mut self, mut left: Piece) -> Parsed<Piece> {
        let (mut links, mut direction) = (Vec::new(), None);
        while let Symbol::Compare(Relation { is_less, is_strict }) = self.next().symbol {
            if *direction.get_or_insert(is_less) != is_less {
                return self.stray();
            }
            self.take();
            let right = self.sum()?;
            let span = left.span.to(right.span);
            let [low, high] = if is_less { [&left, &right] } else { [&right, &left] };
            links.push(Piece::less(low, high, is_strict, span)?);
            left = right;
        }
        if links.is_empty() { Ok(left) } else { self.join(links, true) }
    }
}
