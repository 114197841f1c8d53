//! Looks for a term one order below the expected one, long before it moves the slope out of the band.
//!
//! In a family, error / h^p is `c + a h + b / h`. A correct solver has b = 0, and three levels give
//! b. It counts only if it stands clear of all else that could bend them.

use std::collections::BTreeMap;

use super::point::Point;

/// A smaller share of a family's error is never called a term.
const LEAST_SHARE: f64 = 0.01;
/// How fast the largest error constant changes with the phase: its slope, and half its curvature.
const PHASE_SLOPE: f64 = 2.0;
const PHASE_CURVATURE: f64 = 10.0;
/// What rounding usually is, as a share of the round-off level.
const USUAL_ROUNDING: f64 = 0.2;
/// The term in h² is left out of the model. It is about the square of that in h, plus this share of it.
const NEXT_TERM: f64 = 0.05;
/// The term must show in this share of the families: one of the first few, but no lone one of many.
const QUORUM: f64 = 0.18;
/// Levels closer than this in log h would magnify every scatter.
const LEAST_STEP: f64 = 0.2;
/// The slope's distance from the expected order must have grown by this share in one level.
const LEAST_GROWTH: f64 = 0.15;
/// A growing term moved the slope by at least this share as much one level earlier.
const LEAST_EARLIER: f64 = 0.25;
/// One level up, the term may miss its expected size by this share, and must lie this much of the
/// way from what the term in h² would give.
const BORNE_OUT: f64 = 0.6;
/// A constant within this factor of the largest is far from 0.
const NEARLY_LARGEST: f64 = 1.1;

/// The largest share of a family's finest error that the term makes up, if it shows.
pub(super) fn share(points: &[Point], expected_order: f64) -> Option<f64> {
    let mut families = BTreeMap::<u32, Vec<Point>>::new();
    points.iter().for_each(|point| families.entry(point.family).or_default().push(*point));
    let families: Vec<Vec<Point>> =
        families.into_values().map(well_apart).filter(|levels| levels.len() >= 3).collect();
    let constant = |point: &Point| point.y - expected_order * point.x;
    let wholes = families.iter().map(|levels| levels[0].whole - expected_order * levels[0].x);
    let whole = wholes.reduce(f64::max)?;
    // A part of the domain feels the phase less than the whole does, yet more than its size suggests.
    let own = families.iter().map(|levels| constant(&levels[0])).reduce(f64::max)?;
    let largest = 0.5 * (whole + own);
    let term = |levels: &[Point], unit: f64| {
        let levels: [Point; 3] = levels.get(..3)?.try_into().ok()?;
        let constants = levels.map(|point| (constant(&point) - unit).exp());
        Some(Term::new(levels, constants, (largest - unit).exp()))
    };
    // Each family is its own measure: a defect may show only at a phase where the error is small.
    let shown = |levels: &Vec<Point>| {
        let unit = constant(&levels[0]);
        let (finest, next) = (term(levels, unit)?, term(&levels[1..], unit));
        // A real term shows one level up too, smaller by the step. One family alone must bear that out.
        let borne_out = next.map_or(families.len() > 1, |next| {
            let expected = finest.size * (levels[0].x - levels[1].x).exp();
            let leeway = if families.len() > 1 { next.doubt } else { 0.0 };
            // The term in h² would grow, by the span of the levels.
            let span = (levels[3].x - levels[0].x).exp();
            let from_next_term = (next.size - expected) / (span * finest.size - expected);
            (next.size - expected).abs() <= BORNE_OUT * expected.abs() + leeway
                && from_next_term < 1.0 - BORNE_OUT
        });
        (finest.size.abs() > finest.doubt && finest.grows && borne_out).then_some(finest.size.abs())
    };
    let shares: Vec<f64> = families.iter().filter_map(shown).collect();
    let enough = shares.len() as f64 >= QUORUM * families.len() as f64;
    shares.into_iter().reduce(f64::max).filter(|_| enough).map(|share| share.min(1.0))
}

/// A family's levels from the finest, less those that lie too close to the one before.
fn well_apart(mut levels: Vec<Point>) -> Vec<Point> {
    levels.sort_by(|one, other| one.x.total_cmp(&other.x));
    levels.dedup_by(|coarser, finer| coarser.x - finer.x < LEAST_STEP);
    levels
}

struct Term {
    /// b / h on the finest level.
    size: f64,
    /// How large that could come out for a correct solver.
    doubt: f64,
    /// Whether the slope moves away from the expected order. A plain power keeps its distance.
    grows: bool,
}

impl Term {
    /// `largest` is the largest constant at any phase.
    fn new(levels: [Point; 3], constants: [f64; 3], largest: f64) -> Self {
        // With t = h / h₀, `t (c + a t + b / t)` is a parabola through the three levels.
        let t = levels.map(|point| (point.x - levels[0].x).exp());
        let basis =
            |own: usize| t[own] / ((t[own] - t[(own + 1) % 3]) * (t[own] - t[(own + 2) % 3]));
        let for_b = [0, 1, 2].map(|own| basis(own) * t[(own + 1) % 3] * t[(own + 2) % 3]);
        let size: f64 = (0..3).map(|level| for_b[level] * constants[level]).sum();
        let fading: f64 = (0..3).map(|level| basis(level) * constants[level]).sum();

        let scatter = |level: usize| {
            let Point { mismatch, spread, rounding, .. } = levels[level];
            let phase = largest * (PHASE_SLOPE * mismatch.abs() + PHASE_CURVATURE * spread);
            for_b[level].abs() * (phase + constants[level] * USUAL_ROUNDING * rounding)
        };
        let next_term = t[1] * t[2] * (fading * fading + NEXT_TERM * fading.abs());
        let doubt = LEAST_SHARE + next_term + (0..3).map(scatter).sum::<f64>();

        let loss = |level: usize| {
            (constants[level] / constants[level + 1]).ln() / (t[level + 1] / t[level]).ln()
        };
        // A small constant also bends, and suddenly, where a fading term takes it through 0.
        let steady = loss(1) / loss(0) > LEAST_EARLIER || largest < NEARLY_LARGEST;
        let grows = (loss(0) - loss(1)) * size.signum() > LEAST_GROWTH * loss(0).abs()
            && loss(0) * size > 0.0
            && steady;
        Self { size, doubt, grows }
    }
}
