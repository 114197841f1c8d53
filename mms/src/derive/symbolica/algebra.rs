//! Arithmetic on Symbolica's atoms. Only `Symbols` takes roots, since Symbolica gets some wrong.

use symbolica::atom::{Atom, AtomCore, AtomView};
use symbolica::domains::integer::Integer;
use symbolica::domains::rational::Rational;

pub(super) fn sum(terms: &[Atom]) -> Atom {
    Atom::add_many(terms)
}

pub(super) fn product(factors: &[Atom]) -> Atom {
    if factors.is_empty() { Atom::num(1_i64) } else { Atom::mul_many(factors) }
}

pub(super) fn rational(view: AtomView) -> Option<Rational> {
    Rational::try_from(view).ok()
}

pub(super) fn power_of_ten(exponent: u64) -> Integer {
    Integer::from(10_i64).pow(exponent)
}

pub(super) fn fraction(numerator: i64, denominator: i64) -> Atom {
    Atom::num(Rational::from((Integer::from(numerator), Integer::from(denominator))))
}

pub(super) fn square(base: &Atom) -> Atom {
    base.pow(Atom::num(2_i64))
}

pub(super) fn reciprocal(base: &Atom) -> Atom {
    base.pow(Atom::num(-1_i64))
}

/// The scalar product of two vectors.
pub(super) fn dot(a: &[Atom], b: &[Atom]) -> Atom {
    sum(&a.iter().zip(b).map(|(a, b)| product(&[a.clone(), b.clone()])).collect::<Vec<_>>())
}
