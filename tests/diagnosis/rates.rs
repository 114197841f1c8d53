//! How often the place of a planted defect is named, over many random problems.

use fastrand::Rng;
use jumpwise::study::{Outcome, Study, Verdict};

use super::family::{Case, Datum, Slip};
use crate::support::arch::Arch;
use crate::support::plain_solver::Defect;
use crate::support::problems;

/// The thresholds were chosen on other seeds. Each size of a sample adds to it, and so is fresh.
const SEED: u64 = 60_613;

const IN_THE_SCHEME: [[(Defect, &str); 3]; 4] = [
    [
        (Defect::WidthsLeftAtH, "interface 1"),
        (Defect::EndValueHalfCellIn, "right"),
        (Defect::BetaAtNodes, "layer 2"),
    ],
    [
        (Defect::ArithmeticMean, "interface 1"),
        (Defect::SourceFromWrongSide, "interface 1"),
        (Defect::SourceShifted, "layer 1"),
    ],
    [
        (Defect::BetasSwapped, "interface 1"),
        (Defect::FluxJumpFlipped, "interface 1"),
        (Defect::SigmaLeftOut, "interface 1"),
    ],
    [
        (Defect::JumpAtNode, "interface 1"),
        (Defect::WidthsAtEarlyPhases, "interface 1"),
        (Defect::SnappedAtLatePhases, "interface 1"),
    ],
];

/// A study, the place of its defect, and a few words on that.
type Trial = (Outcome, String, String);

/// An interface, a layer or a face, each as often, has one datum wrong.
fn wrong_datum(rng: &mut Rng, dimensions: usize, curved: bool) -> Trial {
    let case = Case::random(rng, dimensions, curved);
    let data = case.data()[rng.usize(..3)].clone();
    let datum = data[rng.usize(..data.len())];
    let slip = if rng.bool() { Slip::Shifted } else { Slip::Scaled(0.9) };
    (case.run_with(&case.study(), datum, slip), datum.place(), format!("{datum:?} {slip:?}"))
}

/// One β is 10% off, on grids so coarse that most of a layer lies beside its edges.
fn wrong_beta(rng: &mut Rng) -> Trial {
    let (case, datum) = (Case::random(rng, 2, true), Datum::Beta(rng.usize(..2)));
    let study = Study::new().grids([16, 32, 64]).without_probes();
    (case.run_with(&study, datum, Slip::Scaled(0.9)), datum.place(), format!("{datum:?}"))
}

fn wrong_scheme(rng: &mut Rng, dimensions: usize) -> Trial {
    let (arch, defects) = (Arch::random(rng, dimensions), IN_THE_SCHEME.concat());
    let (defect, place) = defects[rng.usize(..defects.len())];
    let outcome = Study::new().run_solver(&arch.manufactured(), |n| arch.solve(n, defect));
    (outcome.unwrap(), place.into(), format!("{defect:?}"))
}

/// Checks the percentages of the studies that fail: the right place first, and wrong places alone.
fn check(name: &str, count: usize, [first, wrong]: [f64; 2], trial: impl Fn(&mut Rng) -> Trial) {
    let (mut rng, mut counts) = (Rng::with_seed(SEED + count as u64), [0; 5]);
    // A defect that passes is too slight to see, and so may be one that is inconclusive.
    let failing = std::iter::repeat_with(|| trial(&mut rng));
    for (outcome, place, words) in failing.filter(|it| it.0.verdict() == Verdict::Fail).take(count)
    {
        let named = outcome.diagnosis().map_or(&[][..], |diagnosis| &diagnosis.sources);
        let rank = named.iter().position(|source| source.place == place);
        let kinds = [rank == Some(0), rank.is_some(), rank.is_some() && named.len() == 1];
        let others = [named.is_empty(), rank.is_none() && !named.is_empty()];
        for (count, holds) in counts.iter_mut().zip(kinds.into_iter().chain(others)) {
            *count += usize::from(holds);
        }
        if rank != Some(0) {
            let said = outcome.diagnosis().map_or(outcome.reason(), |it| &it.summary);
            println!("  {words}: {said}");
        }
    }
    let [right, among, alone, none, only_wrong] = counts.map(|it| 100.0 * it as f64 / count as f64);
    println!(
        "{name}, {count} failures: the right place first {right:.1}%, named {among:.1}%, alone {alone:.1}%; \
         none {none:.1}%; only wrong ones {only_wrong:.1}%"
    );
    assert!(right >= first && only_wrong <= wrong);
}

#[test]
fn in_1d_the_right_place_is_named_first() {
    check("1D, data", 60, [90.0, 2.0], |rng| wrong_datum(rng, 1, false));
    check("1D, scheme", 60, [90.0, 2.0], |rng| wrong_scheme(rng, 1));
}

#[test]
fn in_1d_a_wrong_jump_is_told_from_a_wrong_flux_jump() {
    let (mut rng, mut told) = (Rng::with_seed(SEED), 0);
    for (datum, condition) in
        [(Datum::Jump(0), "jump"), (Datum::FluxJump(0), "flux_jump")].repeat(20)
    {
        let case = Case::random(&mut rng, 1, false);
        let outcome = case.run_with(&case.study(), datum, Slip::Scaled(0.9));
        let sources = outcome.diagnosis().map_or(&[][..], |diagnosis| &diagnosis.sources);
        if let Some(said) = sources.first().and_then(|source| source.condition.as_ref()) {
            assert_eq!(said, condition, "{case:?}");
            told += 1;
        }
    }
    assert!(told >= 38, "{told} of 40");
}

#[test]
#[ignore = "the full size, for the figures in the manual"]
fn full_size_1d() {
    check("1D, data", problems(100), [90.0, 2.0], |rng| wrong_datum(rng, 1, false));
    check("1D, scheme", problems(100), [90.0, 2.0], |rng| wrong_scheme(rng, 1));
}

#[test]
#[ignore = "the full size, for the figures in the manual"]
fn full_size_2d() {
    check("2D, data", problems(50), [80.0, 2.0], |rng| wrong_datum(rng, 2, false));
    check("2D, scheme", problems(50), [80.0, 2.0], |rng| wrong_scheme(rng, 2));
}

#[test]
#[ignore = "the full size, for the figures in the manual"]
fn full_size_curved() {
    check("circles", problems(50), [80.0, 2.0], |rng| wrong_datum(rng, 2, true));
    check("circles, β", problems(20), [80.0, 5.0], wrong_beta);
}

#[test]
#[ignore = "the full size, for the figures in the manual"]
fn full_size_3d() {
    check("3D", problems(10), [80.0, 2.0], |rng| wrong_datum(rng, 3, false));
}
