//! Text that people read in two ways. It is refused with both readings, never guessed at.

use super::Parser;
use crate::formula::error::{Kind, Parsed, Span};
use crate::formula::lexer::Symbol;
use crate::formula::piece::Piece;
use crate::formula::words::Meaning;
use crate::formula::{Expr, Node, shape};

impl<'a> Parser<'a> {
    /// Refuses the text from `start` to the last token taken.
    fn ambiguous<T>(&self, start: Span, first: String, second: String) -> Parsed<T> {
        Kind::Ambiguous([first, second]).at(self.since(start))
    }

    /// Takes the factor that the doubt is about, to quote it.
    fn quote_factor(&mut self) -> Parsed<&'a str> {
        let factor = self.nested(1, Self::primary)?;
        Ok(self.typed(factor.span))
    }

    /// `1,5`, if the token at `position` is such a comma.
    pub(super) fn refuse_decimal_comma(&self, position: usize) -> Parsed<()> {
        if let Some([whole, comma, part, ..]) = self.tokens.get(position.wrapping_sub(1)..)
            && let (Symbol::Number(_), Symbol::Comma, Symbol::Number(_)) =
                (&whole.symbol, &comma.symbol, &part.symbol)
            && !(comma.spaced || part.spaced)
        {
            return Kind::DecimalComma.at(whole.span.to(part.span));
        }
        Ok(())
    }

    /// `1/2x`.
    pub(super) fn check_after_divisor(&mut self, dividend: Span, divisor: Span) -> Parsed<()> {
        if !self.at_factor() {
            return Ok(());
        }
        let (a, b, c) = (self.typed(dividend), self.typed(divisor), self.quote_factor()?);
        self.ambiguous(dividend, format!("({a}/{b})*{c}"), format!("{a}/({b}*{c})"))
    }

    /// `2 3`, `x 2`, `2 e-3`, `2½`, `k[0]` and `k(x)`: `left` stands directly before the next factor.
    pub(super) fn check_juxtaposition(&mut self, left: &Piece) -> Parsed<()> {
        use Symbol::{Caret, Close, Fraction, Minus, Name, Number, Open, Plus};
        let (last, a) = (self.previous(), self.typed(left.span));
        let after_number = matches!(last.symbol, Number(_));
        let coming: [&Symbol; 7] = std::array::from_fn(|count| &self.ahead(count).symbol);
        let is_touching_name = matches!(last.symbol, Name(_)) && !self.next().spaced;
        match coming {
            [Name(Meaning::Value(e)), Plus | Minus, Number(_), ..]
                if left.literal().is_some()
                    && shape::is_euler(e)
                    && self.typed(self.next().span).len() == 1 =>
            {
                let [e, sign, b] = [(); 3].map(|()| self.take().span.of(self.text));
                self.ambiguous(left.span, format!("{a}e{sign}{b}"), format!("{a}*{e} {sign} {b}"))
            }
            [Number(_), Caret, ..] if !after_number => Ok(()),
            [Number(_), ..] => {
                let b = self.quote_factor()?;
                let joined = if after_number { format!("{a}{b}") } else { format!("{a}^{b}") };
                self.ambiguous(left.span, format!("{a}*{b}"), joined)
            }
            [Fraction, Open(_), Number(b), Close(_), Open(_), Number(c), Close(_)]
                if after_number && left.value.is_some_and(|whole| whole.fract() == 0.0) =>
            {
                self.quote_factor()?;
                self.ambiguous(left.span, format!("{a}*{b}/{c}"), format!("({a} + {b}/{c})"))
            }
            [Open(')' | ']'), Number(index), Close(_), ..]
                if is_touching_name && index.fract() == 0.0 && *left.expr.node() != Node::Pi =>
            {
                Kind::Indexed.at(last.span.to(self.ahead(2).span))
            }
            [Open(')' | ']'), Name(Meaning::Value(argument)), Close(_), ..]
                if is_touching_name
                    && self.could_be_a_function(&left.expr)
                    && argument.constant().is_none() =>
            {
                let b = self.typed(self.ahead(1).span);
                self.quote_factor()?;
                self.ambiguous(left.span, format!("{a}*{b}"), a.into())
            }
            _ => Ok(()),
        }
    }

    /// Whether it is u or a parameter, whose name people write with its argument.
    fn could_be_a_function(&self, name: &Expr) -> bool {
        matches!(name.node(), Node::Parameter { .. } | Node::Unknown)
            || self.scope.formulas.iter().any(|(_, formula)| formula == name)
    }

    /// `x^{2}^3`, `x²^3` and `x.^2.^3`. The token `first` begins the `middle` of the three.
    pub(super) fn check_chain(
        &self,
        base: &Piece,
        first: usize,
        middle: Span,
        upper: Span,
    ) -> Parsed<()> {
        let is_matlab = self.typed(self.tokens[first - 1].span) == ".^";
        if !is_matlab && self.tokens[first].symbol != Symbol::Open('}') {
            return Ok(());
        }
        let [a, b, c] = [base.span, middle, upper].map(|span| self.typed(span));
        let lower = if b.starts_with(|c: char| c.is_ascii()) { "^" } else { "" };
        let inner = if lower.is_empty() { self.digits_of(first) } else { b.into() };
        self.ambiguous(base.span, format!("({a}{lower}{b})^{c}"), format!("{a}^({inner}^{c})"))
    }

    /// The superscript that opens at the token `open`, in plain digits if it is a number.
    fn digits_of(&self, open: usize) -> String {
        match self.tokens[open + 1].symbol {
            Symbol::Number(value) => value.to_string(),
            _ => "…".into(),
        }
    }

    /// What may follow an exponent without brackets, which began at the token `first`.
    pub(super) fn check_bare_exponent(
        &mut self,
        base: &Piece,
        first: usize,
        exponent: &Piece,
    ) -> Parsed<()> {
        let start = first + usize::from(self.tokens[first].symbol == Symbol::Minus);
        if start + 2 < self.position && self.tokens[start + 1].symbol == Symbol::Caret {
            let middle = self.tokens[first].span.to(self.tokens[start].span);
            self.check_chain(base, first, middle, self.since(self.tokens[start + 2].span))?;
        }
        // Nobody raises to the power 1 on purpose, so `x^1/2` may be a square root.
        if self.previous().symbol == Symbol::Number(1.0)
            && start + 1 == self.position
            && self.next().symbol == Symbol::Divide
            && matches!(self.ahead(1).symbol, Symbol::Number(_))
        {
            self.take();
            let (a, b, c) =
                (self.typed(base.span), self.typed(exponent.span), self.quote_factor()?);
            return self.ambiguous(base.span, format!("({a}^{b})/{c}"), format!("{a}^({b}/{c})"));
        }
        self.check_after_exponent(base, exponent)
    }

    /// `e^2x` and `x^2k`, but not `x^2 k`, `x^2y`, `x^2(1 - x)` or `pi^2sin(x)`.
    pub(super) fn check_after_exponent(&mut self, base: &Piece, exponent: &Piece) -> Parsed<()> {
        if !self.at_factor() {
            return Ok(());
        }
        let next = self.next();
        let is_euler = shape::is_euler(&base.expr);
        let is_monomial = exponent.literal().is_some() && !is_euler && base.literal().is_none();
        let is_clear = match &next.symbol {
            _ if next.spaced => !(is_euler && exponent.value.is_some()),
            Symbol::Name(Meaning::Value(value)) => {
                let is_variable = |expr: &Expr| {
                    matches!(expr.node(), Node::Coordinate(_) | Node::Time | Node::Unknown)
                };
                is_monomial && is_variable(&base.expr) && is_variable(value) && base.expr != *value
            }
            Symbol::Name(_) => is_monomial || self.typed(next.span).starts_with('\\'),
            _ => is_monomial,
        };
        if is_clear {
            return Ok(());
        }
        let (a, b, c) = (self.typed(base.span), self.typed(exponent.span), self.quote_factor()?);
        self.ambiguous(base.span, format!("{a}^{b}*{c}"), format!("{a}^({b}*{c})"))
    }

    /// `√2x` and `√x^2`.
    pub(super) fn check_after_radicand(&mut self, sign: Span, radicand: Span) -> Parsed<()> {
        let (root, a) = (self.typed(sign), self.typed(radicand));
        let is_root = matches!(self.next().symbol, Symbol::Radical(_));
        if self.at_factor() && !self.next().spaced && !is_root {
            let b = self.quote_factor()?;
            self.ambiguous(sign, format!("{root}({a})*{b}"), format!("{root}({a}*{b})"))
        } else if self.eat(Symbol::Caret) {
            let exponent = self.nested(1, Self::signed)?;
            let power = self.typed(Span::new(radicand.end, exponent.span.end));
            self.ambiguous(sign, format!("({root}({a})){power}"), format!("{root}({a}{power})"))
        } else {
            Ok(())
        }
    }

    /// `\sin{2}x` and `\sin{x}^2`, whose braces vanish when they are typeset.
    pub(super) fn check_after_braces(&mut self, head: Span, argument: &Piece) -> Parsed<()> {
        if matches!(self.tokens[self.position - 2].symbol, Symbol::Close(')' | ']')) {
            return Ok(());
        }
        let (f, a) = (self.typed(head), self.typed(argument.span));
        if argument.value.is_some() && matches!(self.next().symbol, Symbol::Name(Meaning::Value(_)))
        {
            let b = self.quote_factor()?;
            self.ambiguous(head, format!("{f}({a})*{b}"), format!("{f}({a}*{b})"))
        } else if self.eat(Symbol::Caret) {
            let b = self.quote_factor()?;
            self.ambiguous(head, format!("{f}({a})^{b}"), format!("{f}({a}^{b})"))
        } else {
            Ok(())
        }
    }

    /// `sin^-2(x)` and `log^-1(x)`: only `^-1` on a function with a named inverse is settled.
    pub(super) fn refuse_negative_power<T>(
        &self,
        name: Span,
        exponent: &Piece,
        argument: &Piece,
    ) -> Parsed<T> {
        let (f, a) = (self.typed(name), self.typed(argument.span));
        let power = format!("{f}({a})^({})", exponent.expr);
        self.ambiguous(name, power, format!("the inverse of {f}"))
    }

    /// Mathematica writes `ArcTan[x, y]`, and Julia and Fortran `atan(y, x)`.
    pub(super) fn x_comes_first(
        &self,
        name: Span,
        opener: &Symbol,
        arguments: &[Piece],
    ) -> Parsed<bool> {
        match (self.typed(name) == "ArcTan", opener) {
            (true, Symbol::Open(']')) => Ok(true),
            (false, Symbol::Open(')')) => Ok(false),
            _ => {
                let (a, b) = (self.typed(arguments[0].span), self.typed(arguments[1].span));
                self.ambiguous(name, format!("atan2({a}, {b})"), format!("atan2({b}, {a})"))
            }
        }
    }

    /// Mathematica writes `Log[b, x]` and Python `log(x, b)`. A blend of the two could be either.
    pub(super) fn base_comes_first(
        &self,
        name: Span,
        opener: &Symbol,
        arguments: &[Piece],
    ) -> Parsed<bool> {
        let looks_reversed = arguments[0].value.is_some() && arguments[1].value.is_none();
        match (self.typed(name), opener) {
            ("Log", Symbol::Open(']')) => Ok(true),
            (typed, Symbol::Open(')')) if typed.ends_with("log") && !looks_reversed => Ok(false),
            _ => {
                let (a, b) = (self.typed(arguments[0].span), self.typed(arguments[1].span));
                self.ambiguous(name, format!("log({a})/log({b})"), format!("log({b})/log({a})"))
            }
        }
    }
}
