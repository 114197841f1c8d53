//! Chooses extra grids on which the interfaces lie alike in their cells.
//!
//! The error is about `C(θ) h²`, and the phases θ jump from grid to grid. A family starts from one
//! fine grid and takes, at about a half, a quarter and so on of its size, the grid with the nearest
//! phases, or two whose phases average to them. Within a family C is then constant.

use std::collections::HashSet;

use crate::solver::Problem;
use crate::solver::mesh::Ticks;
use crate::study::row::Member;

/// More interfaces than this cannot be matched at once; the families average over the rest.
const MATCHED_INTERFACES: usize = 6;
/// Grids looked at for a level, and for the start of a family.
const CANDIDATES: usize = 1024;
const STARTS: usize = 256;
/// The nearest grids among which a pair is sought.
const NEIGHBOURS: usize = 10;
/// A mismatch this small is not worth a second grid.
const CLOSE_ENOUGH: f64 = 0.004;
/// A mismatch above this, for each interface, bends the fit more than the level helps it.
const POOR_MATCH: f64 = 0.05;
/// What it costs, as a mismatch, when rounding decides which side of an interface a point is on, or
/// when a grid's steps in time are odd and its family's even.
const UNLIKE: f64 = 0.05;
/// The squared mismatch that it costs to lie in the other half of the cell.
const OTHER_HALF: f64 = 0.002;
/// Neighbouring starts are kept in blocks of this many, so that no residue of N is missed.
const BLOCK: usize = 32;

/// The phases near the ends of a cell. Defects are largest there, and some show only there.
const ENDS: [f64; 2] = [0.03, 0.93];
/// A family stands for an end within the first distance, and repeats another within the second.
const NEAR: [f64; 2] = [0.12, 0.4];
/// With several interfaces, this keeps the later families' phases off the simple fractions.
const OFFSET: f64 = 0.11;
/// What decides between grids that match alike: how near a start is to the finest grid, and any
/// other to its ideal size.
const SIZE_COSTS: [f64; 2] = [0.1, 1e-5];

/// Under a ceiling, a grid may be this much finer than its ideal size.
const HEADROOM: f64 = 1.3;

/// Coarser grids are seldom in the asymptotic range, and pull a correct solver's order down.
const SETTLED_FROM: usize = 32;

type Phases = [f64; MATCHED_INTERFACES];

#[derive(Clone, Copy, Debug)]
struct Candidate {
    n: usize,
    phases: Phases,
    fragile: bool,
    /// Whether it takes an odd number of steps in time. Crank–Nicolson's ringing changes sign with
    /// each step, and C with it.
    odd_steps: bool,
}

/// Hands out families, each on grids of its own.
#[derive(Clone)]
pub(super) struct Design {
    /// The candidates of each level, finest first.
    levels: Vec<Vec<Candidate>>,
    /// Level l has the grids above `bounds[l + 1]`, up to `bounds[l]`.
    bounds: Vec<usize>,
    /// For each start, how badly its best family is matched.
    starts: Vec<(Candidate, f64)>,
    interfaces: usize,
    taken: HashSet<usize>,
    /// The first phase of each family so far.
    families: Vec<f64>,
    /// No family starts from a finer grid than this, and its other grids keep in proportion.
    pub ceiling: Option<usize>,
}

impl Candidate {
    fn new(problem: &Problem, positions: &[f64], n: usize) -> Self {
        let (domain, odd_steps) =
            (problem.domain[problem.normal], problem.time.is_some() && n % 2 == 1);
        let ticks = Ticks::new(domain, n);
        let mut candidate =
            Self { n, phases: [0.0; MATCHED_INTERFACES], fragile: false, odd_steps };
        for (phase, &at) in candidate.phases.iter_mut().zip(positions) {
            // On half cells, as a cell centre may meet the interface too.
            let (halves, rest) = Ticks::new(domain, 2 * n).locate(at);
            *phase = 0.5 * ((halves % 2) as f64 + rest);
            if rest == 0.0 {
                // The ways in which a solver may ask whether that point is left of the interface.
                let (index, length, offset) =
                    (0.5 * halves as f64, ticks.end - ticks.start, at - ticks.start);
                candidate.fragile |= offset / ticks.h < index
                    || offset / length * (n as f64) < index
                    || ticks.start + index * ticks.h > at
                    || ticks.start + index * length / n as f64 > at;
            }
        }
        candidate
    }

    /// The squared distance in phase. C jumps where a node or a cell centre crosses an interface, so
    /// phases do not wrap around, and the two halves of a cell are kept apart.
    fn distance(&self, other: &Self, interfaces: usize) -> f64 {
        let apart = |(&one, &other): (&f64, &f64)| {
            (one - other).powi(2) + if (one < 0.5) == (other < 0.5) { 0.0 } else { OTHER_HALF }
        };
        let unlike = f64::from(self.odd_steps != other.odd_steps) + f64::from(other.fragile);
        self.phases[..interfaces].iter().zip(&other.phases).map(apart).sum::<f64>()
            + unlike * UNLIKE * UNLIKE
    }
}

impl Design {
    /// Levels halve from `finest` while they stay above `coarsest` and [`SETTLED_FROM`]. If that gives
    /// fewer than three, they lie closer together, but still span a factor of 4. The `taken` grids
    /// are not chosen.
    pub fn new(problem: &Problem, finest: usize, coarsest: usize, taken: HashSet<usize>) -> Self {
        let coarsest = coarsest.max(SETTLED_FROM);
        let stride = problem.interfaces.len().div_ceil(MATCHED_INTERFACES).max(1);
        let positions: Vec<f64> =
            problem.interfaces.iter().step_by(stride).map(|interface| interface.at).collect();
        let interfaces = positions.len();
        let most = if interfaces > 1 { 5 } else { 4 };
        let count = (3..most).take_while(|level| finest >> (level + 1) >= coarsest).count() + 3;
        let ratio = (finest as f64 / coarsest as f64).clamp(4.0, 8.0).cbrt();
        let bounds: Vec<usize> = (0..=count as i32)
            .map(|level| (finest as f64 / ratio.powi(level) + 1e-6) as usize)
            .collect();
        let band = |level: usize| {
            (bounds[level + 1] + 1).max(bounds[level].saturating_sub(CANDIDATES)).max(2)
                ..=bounds[level]
        };
        let level =
            |level| band(level).rev().map(|n| Candidate::new(problem, &positions, n)).collect();
        let levels: Vec<Vec<Candidate>> = (0..count).map(level).collect();

        let quality = |start: &Candidate| {
            let nearest = |level: &Vec<Candidate>| {
                level.iter().map(|other| start.distance(other, interfaces)).fold(1.0, f64::min)
            };
            (levels[1..].iter().map(nearest).sum::<f64>() + start.distance(start, interfaces))
                .sqrt()
        };
        // Spread over the level, as the phase of an interface near a simple fraction changes slowly.
        let kept =
            |index: &usize| (index / BLOCK).is_multiple_of(levels[0].len().div_ceil(STARTS).max(1));
        let starts = (0..levels[0].len())
            .filter(kept)
            .map(|index| (levels[0][index], quality(&levels[0][index])))
            .collect();
        Self { levels, starts, interfaces, taken, families: Vec::new(), bounds, ceiling: None }
    }

    /// The level that a grid belongs to, unless it is finer than them all.
    pub fn level_of(&self, n: usize) -> Option<u32> {
        let level = self.bounds.partition_point(|&bound| bound >= n).checked_sub(1)?;
        // The lowest bound is often a grid asked for. Coarser ones are left out.
        (level + 1 < self.bounds.len() || n == self.bounds[level])
            .then_some(level.min(self.levels.len() - 1) as u32)
    }

    /// How badly even the best family's phases are matched, for each interface.
    pub fn mismatch(&self) -> f64 {
        self.starts.iter().map(|&(_, quality)| quality).fold(1.0, f64::min)
            / self.interfaces.max(1) as f64
    }

    /// Up to `count` more families, as grids with their parts in the fit.
    pub fn extend(&mut self, count: usize) -> Vec<(usize, Member)> {
        (0..count)
            .rev()
            .map_while(|still_to_come| self.family_of(self.next_start()?, still_to_come))
            .flatten()
            .collect()
    }

    /// A family that starts from the finest grid, though that may have been run already.
    pub fn extend_finest(&mut self, still_to_come: usize) -> Vec<(usize, Member)> {
        let finest = self.levels[0].first().copied();
        finest.and_then(|start| self.family_of(start, still_to_come)).unwrap_or_default()
    }

    fn family_of(
        &mut self,
        start: Candidate,
        still_to_come: usize,
    ) -> Option<Vec<(usize, Member)>> {
        let family = self.families.len() as u32;
        let mut grids = vec![(start.n, Member { family, level: 0, weight: 1.0, mismatch: 0.0 })];
        let matches: Vec<_> = (1..self.levels.len())
            .map(|level| self.matches(&start, level, still_to_come))
            .collect();
        // Near a simple fraction, a level may lack these phases altogether. It is better left out.
        let best = matches.iter().map(|&(cost, _)| cost).fold(f64::INFINITY, f64::min);
        let worst_kept = (9.0 * best).max((POOR_MATCH * self.interfaces.max(1) as f64).powi(2));
        for (level, (_, members)) in (1..).zip(matches).filter(|(_, (cost, _))| *cost <= worst_kept)
        {
            for (grid, weight) in members {
                let mismatch =
                    grid.phases.iter().zip(start.phases).map(|(own, wanted)| own - wanted).sum();
                grids.push((grid.n, Member { family, level, weight, mismatch }));
            }
        }
        self.families.push(start.phases[0]);
        self.taken.extend(grids.iter().map(|&(n, _)| n));
        (grids.len() > 1).then_some(grids)
    }

    /// A fine grid that can be matched well, with phases that the families so far have not had.
    fn next_start(&self) -> Option<Candidate> {
        let count = self.families.len();
        // Bit reversal spreads any number of families over the cell; the first is near a node.
        let spread = f64::from((count as u32).reverse_bits()) / 2f64.powi(32);
        let wanted = if count == 0 { ENDS[0] } else { (spread + OFFSET).fract() };
        let finest = self.ceiling.unwrap_or(self.levels[0].first()?.n);
        let cost = |(start, quality): &(Candidate, f64)| {
            let off_target = match self.interfaces {
                0 => 0.0,
                1 => self.repetition(start.phases[0]),
                several => (start.phases[count % several] - wanted).abs(),
            };
            2.0 * quality + off_target + SIZE_COSTS[0] * (1.0 - start.n as f64 / finest as f64)
        };
        let free = self
            .starts
            .iter()
            .filter(|(start, _)| start.n <= finest && !self.taken.contains(&start.n));
        free.min_by(|one, other| cost(one).total_cmp(&cost(other))).map(|&(start, _)| start)
    }

    /// How little this phase of a lone interface would add to those tried. The ends come first.
    fn repetition(&self, phase: f64) -> f64 {
        let distances = |from: f64| self.families.iter().map(move |tried| (tried - from).abs());
        let is_open =
            |&end: &f64| self.families.len() < 3 && distances(end).all(|far| far > NEAR[0]);
        match ENDS.into_iter().find(is_open) {
            Some(end) => (phase - end).abs(),
            None => distances(phase).map(|far| 2.0 * (NEAR[1] - far).max(0.0).powi(2)).sum(),
        }
    }

    /// One or two grids of a level, with weights, whose mean phases are nearest the start's, after
    /// their squared mismatch.
    fn matches(
        &self,
        start: &Candidate,
        level: usize,
        still_to_come: usize,
    ) -> (f64, Vec<(Candidate, f64)>) {
        let ideal = start.n as f64 * self.bounds[level] as f64 / self.bounds[0] as f64;
        // Of equal matches, the one nearest the ideal size.
        let cost = |grid: &Candidate| {
            start.distance(grid, self.interfaces)
                + SIZE_COSTS[1] * (grid.n as f64 / ideal - 1.0).powi(2)
        };
        let affordable =
            |grid: &&Candidate| self.ceiling.is_none() || grid.n as f64 <= HEADROOM * ideal;
        let mut free: Vec<(f64, &Candidate)> =
            self.levels[level].iter().filter(affordable).map(|grid| (cost(grid), grid)).collect();
        let shortlist = free.len().min(NEIGHBOURS + self.taken.len());
        if shortlist < free.len() {
            free.select_nth_unstable_by(shortlist, |one, other| one.0.total_cmp(&other.0));
            free.truncate(shortlist);
        }
        free.retain(|(_, grid)| !self.taken.contains(&grid.n));
        free.sort_by(|one, other| one.0.total_cmp(&other.0).then(one.1.n.cmp(&other.1.n)));
        let Some(&(single, nearest)) = free.first() else { return (f64::INFINITY, Vec::new()) };
        let mut best = (single, vec![(*nearest, 1.0)]);
        if single > CLOSE_ENOUGH * CLOSE_ENOUGH && free.len() > still_to_come + 1 {
            let near = &free[..free.len().min(NEIGHBOURS)];
            for (index, &(_, one)) in near.iter().enumerate() {
                for &(_, other) in &near[index + 1..] {
                    let (cost, weight) = self.blend(start, one, other);
                    if cost < best.0.min(0.5 * single) && weight > 0.0 && weight < 1.0 {
                        best = (cost, vec![(*one, weight), (*other, 1.0 - weight)]);
                    }
                }
            }
        }
        best
    }

    /// The weight of `one` that brings the mean phases nearest the start's, and the squared mismatch
    /// that is left, counting the curvature of C between the two.
    fn blend(&self, start: &Candidate, one: &Candidate, other: &Candidate) -> (f64, f64) {
        let offset = |grid: &Candidate| -> Phases {
            std::array::from_fn(|index| grid.phases[index] - start.phases[index])
        };
        let dot =
            |one: Phases, other: Phases| one.iter().zip(other).map(|(a, b)| a * b).sum::<f64>();
        let (a, b) = (offset(one), offset(other));
        let (aa, ab, bb) = (dot(a, a), dot(a, b), dot(b, b));
        let weight = (bb - ab) / (aa - 2.0 * ab + bb);
        let mean = |one: f64, other: f64| weight * one + (1.0 - weight) * other;
        let left_over = mean(mean(aa, ab), mean(ab, bb));
        let penalties = mean(
            start.distance(one, self.interfaces) - aa,
            start.distance(other, self.interfaces) - bb,
        );
        (left_over + (2.0 * mean(aa, bb)).powi(2) + penalties, weight)
    }
}
