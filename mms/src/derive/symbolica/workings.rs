//! The steps of a derivation: formulas in, derivatives within a limit on size, and short formulas out.

use symbolica::atom::{Atom, AtomCore, AtomView, Symbol};

use super::algebra::{product, rational, reciprocal, sum};
use super::atoms::{Plane, Symbols};
use super::failure::{Failure, Outcome};
use super::tidy::{Tidy, has_decimals};
use crate::derive::folding::leaves;
use crate::formula::{Axis, Expr};

/// The largest atom that is worth evaluating, at some hundreds of thousands of operations.
const LARGEST_BYTES: usize = 2 << 20;
/// The largest atom that anyone will read, and so is worth shortening.
const READABLE_BYTES: usize = 1 << 10;

pub(super) struct Workings<'a> {
    pub symbols: &'a mut Symbols,
    dimensions: usize,
    /// Whether the formulas now in hand were typed with decimals.
    pub decimals: bool,
}

impl<'a> Workings<'a> {
    pub(super) fn new(symbols: &'a mut Symbols, dimensions: usize) -> Self {
        Self { symbols, dimensions, decimals: false }
    }

    /// Takes new formulas in hand.
    pub(super) fn start<const N: usize>(&mut self, exprs: [&Expr; N]) -> [Atom; N] {
        self.decimals = exprs.into_iter().any(has_decimals);
        exprs.map(|expr| self.atom(expr, None))
    }

    /// Takes one more in hand, on `plane` if there is one.
    pub(super) fn take(&mut self, expr: &Expr, plane: Plane) -> Atom {
        self.decimals |= has_decimals(expr);
        self.atom(expr, plane)
    }

    pub(super) fn atom(&mut self, expr: &Expr, plane: Plane) -> Atom {
        self.symbols.atom(expr, plane)
    }

    pub(super) fn derivative(&self, atom: &Atom, variable: Symbol) -> Outcome<Atom> {
        let derivative = atom.derivative(variable);
        check_size(&derivative)?;
        Ok(derivative)
    }

    pub(super) fn gradient(&self, atom: &Atom) -> Outcome<Vec<Atom>> {
        let axes = Axis::ALL[..self.dimensions].iter();
        axes.map(|&axis| self.derivative(atom, self.symbols.coordinate(axis))).collect()
    }

    /// The gradient, less a positive factor that all its components share: (x, y) for a circle.
    pub(super) fn direction_of_gradient(&self, atom: &Atom) -> Outcome<Vec<Atom>> {
        let gradient = self.gradient(atom)?;
        let parts: Vec<_> =
            gradient.iter().filter(|part| !part.is_zero()).map(positive_factors).collect();
        let is_shared = |factor: &&Atom| parts.iter().all(|part| part.contains(factor));
        let shared: Vec<_> = parts.iter().take(1).flatten().filter(is_shared).cloned().collect();
        let scale = reciprocal(&product(&shared));
        Ok(gradient.into_iter().map(|part| product(&[part, scale.clone()])).collect())
    }

    /// The shorter of the atom as it is and with its brackets multiplied out.
    pub(super) fn finish(&self, atom: &Atom) -> Outcome<Expr> {
        let bytes = check_size(atom)?;
        let tidy = Tidy { symbols: self.symbols, decimals: self.decimals };
        let plain = tidy.expr(atom.as_view())?;
        if bytes <= READABLE_BYTES {
            let opened = open_brackets(atom.as_view());
            if opened != *atom
                && let Ok(opened) = tidy.expr(opened.as_view())
                && leaves(&opened) < leaves(&plain)
            {
                return Ok(opened);
            }
        }
        Ok(plain)
    }
}

/// The size of a product's number, and its square roots.
fn positive_factors(atom: &Atom) -> Vec<Atom> {
    let AtomView::Mul(factors) = atom.as_view() else { return Vec::new() };
    let positive = |factor: AtomView| match factor {
        AtomView::Pow(power) => {
            let is_root = rational(power.get_base_exp().1)?.denominator().to_i64() == Some(2);
            is_root.then(|| factor.to_owned())
        }
        _ => rational(factor).map(|number| Atom::num(number.abs())),
    };
    factors.iter().filter_map(positive).collect()
}

fn check_size(atom: &Atom) -> Outcome<usize> {
    let bytes = atom.as_view().get_byte_size();
    if bytes > LARGEST_BYTES { Err(Failure::FormulaTooLarge) } else { Ok(bytes) }
}

/// Multiplies out each product with a single sum in it, so that like terms meet. A full expansion
/// would also open (x − 1000)^4, whose terms cancel in floating point.
fn open_brackets(view: AtomView) -> Atom {
    match view {
        AtomView::Add(terms) => sum(&terms.iter().map(open_brackets).collect::<Vec<_>>()),
        AtomView::Mul(factors) => {
            let (sums, rest): (Vec<_>, Vec<_>) =
                factors.iter().partition(|factor| matches!(factor, AtomView::Add(_)));
            let [AtomView::Add(terms)] = sums[..] else { return view.to_owned() };
            let rest = product(&rest.iter().map(AtomView::to_owned).collect::<Vec<_>>());
            let open =
                |term: AtomView| open_brackets(product(&[rest.clone(), term.to_owned()]).as_view());
            sum(&terms.iter().map(open).collect::<Vec<_>>())
        }
        _ => view.to_owned(),
    }
}
