mod linear;
mod operator;
mod scheme;
mod waves;

use quickcheck::{Gen, QuickCheck, Testable};

fn check(count: u64, property: impl Testable) {
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 5)).tests(count).quickcheck(property);
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    crate::solver::largest(&a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<_>>())
}
