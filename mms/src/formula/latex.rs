//! Expression → LaTeX, for maths mode with amsmath.

use super::names::is_greek;
use super::shape::{is_one, tidy};
use super::text::{Binding, decimal, write_terms};
use super::{Expr, Function, Node};

impl Expr {
    /// The formula in LaTeX, without delimiters. It needs no package but amsmath.
    pub fn latex(&self) -> String {
        let mut out = String::new();
        write(&mut out, &tidy(self));
        out
    }
}

fn write(out: &mut String, expr: &Expr) {
    let magnitude = |out: &mut String, term: &Expr| {
        write_grouped(out, term, Binding::of(term) == Binding::Sum);
    };
    match expr.node() {
        Node::Number(value) => out.push_str(&number(*value)),
        Node::Pi => out.push_str(r"\pi"),
        Node::Coordinate(axis) => out.push_str(axis.name()),
        Node::Time => out.push('t'),
        Node::Unknown => out.push('u'),
        Node::Parameter { name, .. } => out.push_str(&symbol(name)),
        Node::Negate(_) => write_terms(out, std::slice::from_ref(expr), magnitude),
        Node::Sum(terms) => write_terms(out, terms, magnitude),
        Node::Product { numerator, denominator } if denominator.is_empty() => {
            write_factors(out, numerator);
        }
        Node::Product { numerator, denominator } => {
            out.push_str(r"\frac{");
            write_factors(out, numerator);
            out.push_str("}{");
            write_factors(out, denominator);
            out.push('}');
        }
        Node::Power { base, exponent } => write_power(out, base, exponent),
        Node::Call(Function::Sqrt, argument) => enclose(out, r"\sqrt{", argument, "}"),
        Node::Call(Function::Abs, argument) => enclose(out, r"\left|", argument, r"\right|"),
        Node::Call(Function::Exp, argument) if is_one(argument) => out.push_str(r"\mathrm{e}"),
        Node::Call(Function::Exp, argument) if is_flat(argument) => {
            enclose(out, r"\mathrm{e}^{", argument, "}");
        }
        Node::Call(function, argument) => {
            out.push_str(&operator(*function));
            write_grouped(out, argument, true);
        }
        Node::Pair(pair, a, b) => {
            enclose(out, &format!(r"\operatorname{{{}}}\left(", pair.printed()), a, ", ");
            enclose(out, "", b, r"\right)");
        }
        Node::Limit { formula, .. } => write(out, formula),
    }
}

fn enclose(out: &mut String, open: &str, expr: &Expr, close: &str) {
    out.push_str(open);
    write(out, expr);
    out.push_str(close);
}

fn write_grouped(out: &mut String, expr: &Expr, bracketed: bool) {
    if bracketed { enclose(out, r"\left(", expr, r"\right)") } else { write(out, expr) }
}

fn write_power(out: &mut String, base: &Expr, exponent: &Expr) {
    use Function::{Cos, Cosh, Sin, Sinh, Tan, Tanh};
    if let Node::Call(function @ (Sin | Cos | Tan | Sinh | Cosh | Tanh), argument) = base.node()
        && matches!(exponent.node(), Node::Number(n) if n.fract() == 0.0 && (2.0..100.0).contains(n))
    {
        out.push_str(&operator(*function));
        enclose(out, "^{", exponent, "}");
        return write_grouped(out, argument, true);
    }
    let is_call = matches!(base.node(), Node::Call(function, _) if *function != Function::Abs);
    write_grouped(out, base, is_call || Binding::of(base) < Binding::Atom);
    enclose(out, "^{", exponent, "}");
}

fn write_factors(out: &mut String, factors: &[Expr]) {
    match factors {
        [] => return out.push('1'),
        [only] => return write(out, only),
        _ => {}
    }
    for (index, factor) in factors.iter().enumerate() {
        let is_fraction =
            matches!(factor.node(), Node::Product { denominator, .. } if !denominator.is_empty());
        let mut written = String::new();
        write_grouped(&mut written, factor, Binding::of(factor) < Binding::Power && !is_fraction);
        if index > 0 {
            // Side by side, these would read as one number or as a mixed fraction.
            let needs_dot = is_fraction || written.starts_with(|c: char| c.is_ascii_digit());
            out.push_str(if needs_dot { r" \cdot " } else { r"\," });
        }
        out.push_str(&written);
    }
}

/// Whether a formula is legible as a superscript.
fn is_flat(expr: &Expr) -> bool {
    match expr.node() {
        Node::Call(..) | Node::Pair(..) => false,
        Node::Product { denominator, .. } if !denominator.is_empty() => false,
        _ => expr.children().all(is_flat),
    }
}

fn operator(function: Function) -> String {
    use Function::{Acosh, Asinh, Atanh, Erf, Erfc, Log, Sign};
    match function {
        Log => r"\ln".into(),
        Asinh | Acosh | Atanh | Erf | Erfc | Sign => {
            format!(r"\operatorname{{{}}}", function.printed())
        }
        _ => format!(r"\{}", function.printed()),
    }
}

fn number(value: f64) -> String {
    let digits = decimal(value);
    match digits.split_once('e') {
        Some(("1", exponent)) => format!("10^{{{exponent}}}"),
        Some((mantissa, exponent)) => format!(r"{mantissa} \times 10^{{{exponent}}}"),
        None => digits,
    }
}

/// A parameter's name: `beta_1` is `\beta_{1}`.
fn symbol(name: &str) -> String {
    let letters = |part: &str| {
        if is_greek(part) {
            format!(r"\{part}")
        } else if part.len() == 1 || part.bytes().all(|byte| byte.is_ascii_digit()) {
            part.to_owned()
        } else {
            format!(r"\mathit{{{}}}", part.replace('_', r"\_"))
        }
    };
    match name.split_once('_') {
        Some((stem, index)) if !index.is_empty() && !index.contains('_') => {
            format!("{}_{{{}}}", letters(stem), letters(index))
        }
        _ => letters(name),
    }
}
