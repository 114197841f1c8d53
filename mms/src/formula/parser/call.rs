//! Functions, roots and LaTeX fractions.

use super::Parser;
use crate::formula::Function;
use crate::formula::builtins::{Builtin, logarithm};
use crate::formula::error::{Kind, Parsed, Span};
use crate::formula::lexer::Symbol;
use crate::formula::piece::Piece;
use crate::formula::words::Meaning;

impl Parser<'_> {
    pub(super) fn apply(
        &self,
        function: Builtin,
        arguments: &[Piece],
        span: Span,
    ) -> Parsed<Piece> {
        let has_centre = matches!(function, Builtin::Distance | Builtin::Angle);
        if has_centre && arguments.len() > self.scope.dimensions {
            return Kind::NoSuchCoordinate.at(span);
        }
        function.apply(arguments, span)
    }

    /// Reads a call of `function`, which is a logarithm if it has a `base`.
    pub(super) fn call(&mut self, mut function: Builtin, base: Option<Piece>) -> Parsed<Piece> {
        let name = self.take().span;
        let mut exponent = None;
        if self.eat(Symbol::Caret) {
            let (start, negative) = (self.next().span, self.eat(Symbol::Minus));
            let power = self.nested(1, Self::primary)?.over(start);
            exponent = Some(if negative { power.negated() } else { power });
        }
        let (head, opener) = (self.since(name), &self.next().symbol);
        let (mut arguments, commas) = match opener {
            Symbol::Bar | Symbol::Open('|') => (vec![self.group()?], Vec::new()),
            Symbol::Open(_) => self.bracketed(Self::arguments)?,
            _ => (vec![self.bare_argument(head)?], Vec::new()),
        };
        let span = self.since(name);
        if *opener == Symbol::Open('}') {
            self.check_after_braces(head, &arguments[0])?;
        }

        if let Some(power) = exponent.take_if(|power| power.value.is_some_and(|n| n < 0.0)) {
            function = match function.inverse() {
                Some(inverse) if power.value == Some(-1.0) => inverse,
                _ => return self.refuse_negative_power(name, &power, &arguments[0]),
            };
        }
        let is_logarithm = function == Builtin::Plain(Function::Log) && base.is_none();
        if function == Builtin::Plain(Function::Atan) && arguments.len() == 2 {
            self.refuse_decimal_comma(commas[0])?;
            if self.x_comes_first(name, opener, &arguments)? {
                arguments.swap(0, 1);
            }
            function = Builtin::Atan2;
        }
        let value = match (function.arity(arguments.len()), base) {
            (_, None) if is_logarithm && arguments.len() == 2 => {
                self.refuse_decimal_comma(commas[0])?;
                if self.base_comes_first(name, opener, &arguments)? {
                    arguments.swap(0, 1);
                }
                logarithm(arguments[0].clone(), arguments[1].clone(), span)?
            }
            (arity, _) if arity != arguments.len() => {
                commas.iter().try_for_each(|&comma| self.refuse_decimal_comma(comma))?;
                return Kind::Arguments(arity).at(name);
            }
            (_, Some(base)) => logarithm(arguments[0].clone(), base, span)?,
            (_, None) => self.apply(function, &arguments, span)?,
        };
        match exponent {
            Some(exponent) => value.power(exponent, span),
            None => Ok(value),
        }
    }

    /// The arguments, and the positions of the commas between them.
    fn arguments(&mut self) -> Parsed<(Vec<Piece>, Vec<usize>)> {
        let (mut arguments, mut commas) = (vec![self.choice()?], Vec::new());
        while self.eat(Symbol::Comma) {
            commas.push(self.position - 1);
            arguments.push(self.choice()?);
        }
        Ok((arguments, commas))
    }

    /// The argument in `\sin 2\pi x`. Only LaTeX may omit the brackets, and only where the
    /// argument plainly ends: at a sign, at a closing bracket or at the next function.
    fn bare_argument(&mut self, head: Span) -> Parsed<Piece> {
        let start = self.next().span;
        let mut factors: Vec<Piece> = Vec::new();
        while matches!(self.next().symbol, Symbol::Name(Meaning::Value(_)) | Symbol::Fraction)
            || (factors.is_empty() && matches!(self.next().symbol, Symbol::Number(_)))
        {
            factors.last().map_or(Ok(()), |last| self.check_juxtaposition(last))?;
            factors.push(self.nested(1, Self::primary)?);
        }
        let ends_plainly = matches!(
            self.next().symbol,
            Symbol::End
                | Symbol::Plus
                | Symbol::Minus
                | Symbol::Close(_)
                | Symbol::Name(Meaning::Function(_) | Meaning::Logarithm(_))
        );
        let is_whole = ends_plainly && !factors.is_empty();
        if is_whole && self.typed(head).starts_with('\\') {
            return Piece::product(&factors, &[], self.since(start));
        }
        let argument = if is_whole { self.typed(self.since(start)) } else { "…" };
        Kind::NeedsBrackets { example: format!("{}({argument})", self.typed(head)) }.at(head)
    }

    pub(super) fn fraction(&mut self) -> Parsed<Piece> {
        let start = self.take().span;
        let mut part = || match self.next().symbol {
            Symbol::Open('}') => self.group(),
            Symbol::Name(Meaning::Value(_)) | Symbol::Number(0.0..=9.0) => self.primary(),
            _ => Kind::NeedsBrackets { example: r"\frac{1}{x}".into() }.at(start),
        };
        let (above, below) = (part()?, part()?);
        Piece::product(&[above], &[below], self.since(start))
    }

    pub(super) fn radical(&mut self, root: Builtin) -> Parsed<Piece> {
        let sign = self.take().span;
        let has_degree = self.next().symbol == Symbol::Open(']') && self.typed(sign) == r"\sqrt";
        let degree = if has_degree { Some(self.group()?) } else { None };
        let radicand = if matches!(self.next().symbol, Symbol::Open(_)) {
            self.group()?
        } else {
            let head = self.since(sign);
            let radicand = self.nested(1, Self::primary)?;
            self.check_after_radicand(head, radicand.span)?;
            radicand
        };
        match degree {
            Some(degree) => Builtin::NthRoot.apply(&[radicand, degree], self.since(sign)),
            None => root.apply(&[radicand], self.since(sign)),
        }
    }
}
