//! The part of the domain that each of some scattered points stands for.

use super::points::{Points, slices, tensor};
use super::region::inside;
use crate::solver::Problem;

/// Points closer than one part in this many of the box are copies of one.
const RESOLUTION: f64 = (1_u32 << 31) as f64;
/// The local spacing is taken among at most this many neighbours.
const NEIGHBOURS: usize = 24;
/// Where the domain may end, a point stands for nothing further off than this many spacings.
const REACH: f64 = 1.0;
/// A part that the rim cuts is sampled this many times along each axis.
const SAMPLES: usize = 4;

type Sides = [[f64; 2]; 3];

/// The distinct points.
pub(super) struct Sites {
    sites: Vec<Site>,
    /// For each point, its first copy.
    site_of: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Site {
    at: [f64; 3],
    /// Its first copy among the points.
    first: u32,
    copies: u32,
}

impl Sites {
    pub fn of(problem: &Problem, points: &Points) -> Self {
        let key = |index: usize| -> [u32; 3] {
            std::array::from_fn(|axis| {
                problem.domain.get(axis).map_or(0, |[start, end]| {
                    let share = (points.coordinates[axis][index] - start) / (end - start);
                    (share * RESOLUTION + 0.5) as u32
                })
            })
        };
        let mut keys: Vec<_> = (0..points.len()).map(|index| (key(index), index as u32)).collect();
        keys.sort_unstable();
        let mut site_of = vec![0; points.len()];
        let site = |copies: &[([u32; 3], u32)]| {
            let first = copies[0].1;
            copies.iter().for_each(|&(_, index)| site_of[index as usize] = first);
            Site { at: points.at(first as usize), first, copies: copies.len() as u32 }
        };
        let sites = keys.chunk_by(|one, other| one.0 == other.0).map(site).collect();
        Self { sites, site_of }
    }

    /// One point of each site.
    pub fn firsts(&self) -> impl ExactSizeIterator<Item = usize> {
        self.sites.iter().map(|site| site.first as usize)
    }

    /// The box is cut between the sites until each has its own part. Unless they fill the `whole`
    /// box, a part also ends at the rim, and soon after the points do.
    pub fn weights(mut self, problem: &Problem, whole: bool) -> Vec<f64> {
        let (domain, mut weights) = (&problem.domain, vec![0.0; self.site_of.len()]);
        let sides = std::array::from_fn(|axis| domain.get(axis).copied().unwrap_or([0.0, 1.0]));
        split(&mut self.sites, sides, NEIGHBOURS, &mut |group, sides| {
            let reach = if whole { f64::INFINITY } else { REACH * spacing(group, domain.len()) };
            let ends = |[start, end]: [f64; 2]| vec![start, 0.5 * (start + end), end];
            let is_cut = !domain.is_box() && share_inside(problem, sides, ends) < 1.0;
            split(group, sides, 1, &mut |site, mut sides| {
                let Site { at, first, copies } = site[0];
                for ([start, end], at) in sides.iter_mut().zip(at).take(domain.len()) {
                    (*start, *end) = (start.max(at - reach), end.min(at + reach));
                }
                let middles = |[start, end]: [f64; 2]| {
                    let step = (end - start) / SAMPLES as f64;
                    (0..SAMPLES).map(|index| start + step * (index as f64 + 0.5)).collect()
                };
                let share = if is_cut { share_inside(problem, sides, middles) } else { 1.0 };
                let volume: f64 = sides.iter().map(|[start, end]| end - start).product();
                weights[first as usize] = share * volume / f64::from(copies);
            });
        });
        self.site_of.iter().map(|&first| weights[first as usize]).collect()
    }
}

/// Halves a box across its sites' longest extent, until no part holds more than `most` of them.
fn split(sites: &mut [Site], sides: Sides, most: usize, visit: &mut dyn FnMut(&mut [Site], Sides)) {
    if sites.len() <= most {
        return visit(sites, sides);
    }
    let widen = |ranges: Sides, site: &Site| {
        std::array::from_fn(|axis| {
            [ranges[axis][0].min(site.at[axis]), ranges[axis][1].max(site.at[axis])]
        })
    };
    let extents = sites.iter().fold([[f64::MAX, f64::MIN]; 3], widen).map(|[low, high]| high - low);
    let axis = (0..3).max_by(|&one, &other| extents[one].total_cmp(&extents[other])).unwrap_or(0);
    // Sites in one row are ordered along it, so that each half keeps to itself.
    let key = |site: &Site| [0, 1, 2].map(|next| site.at[(axis + next) % 3]);
    let middle = sites.len() / 2;
    sites.select_nth_unstable_by(middle, |one, other| {
        key(one).partial_cmp(&key(other)).unwrap_or(std::cmp::Ordering::Equal)
    });
    let (lower, upper) = sites.split_at_mut(middle);
    let last = lower.iter().map(|site| site.at[axis]).fold(f64::MIN, f64::max);
    let cut = 0.5 * (last + upper[0].at[axis]);
    for (part, end) in [(lower, 1), (upper, 0)] {
        let mut sides = sides;
        sides[axis][end] = cut;
        split(part, sides, most, visit);
    }
}

/// The median distance to a site's neighbour on each axis. A few sites across a hole leave it alone.
fn spacing(group: &[Site], dimensions: usize) -> f64 {
    let ranked = |mut squares: Vec<f64>, rank: usize| {
        let rank = rank.min(squares.len() - 1);
        *squares.select_nth_unstable_by(rank, f64::total_cmp).1
    };
    let square = |one: &Site, other: &Site| -> f64 {
        one.at.iter().zip(other.at).map(|(one, other)| (one - other).powi(2)).sum()
    };
    let nearest = |one| ranked(group.iter().map(|other| square(one, other)).collect(), dimensions);
    ranked(group.iter().map(nearest).collect(), group.len() / 2).sqrt()
}

/// The share of some points of a box, at these `positions` on each side, that are in the domain.
fn share_inside(problem: &Problem, sides: Sides, positions: impl Fn([f64; 2]) -> Vec<f64>) -> f64 {
    let points = tensor(sides.into_iter().take(problem.dimensions()).map(positions).collect());
    let inside = inside(problem, slices(&points), points[0].len());
    inside.iter().filter(|&&is| is).count() as f64 / inside.len() as f64
}
