//! The part of the box that a solver must cover, and whether its points do.
//!
//! A mesh may be graded, so no one gap between points shows a hole. A gap that does not shrink with
//! the cells does, and so does one that the solver's other meshes fill.

use std::ops::Range;

use super::measured::Grid;
use super::points::{Points, slices, tensor};
use crate::solver::Problem;
use crate::solver::mesh::Ticks;

/// The cells a side of the raster on which gaps are measured, by dimension.
const RASTER: [usize; 3] = [4096, 256, 48];
/// No place within this many cells of a point is in a hole.
const WIDEST_GAP: f64 = 4.0;
/// A mesh whose cells are at most this share of another's is clearly finer.
pub(crate) const CLEARLY_FINER: f64 = 0.6;
/// Its gaps shrink as h does. They must shrink at least as this power of it.
const LEAST_SHRINKING: f64 = 0.25;
/// Any other mesh may have gaps this many times those of the best, counted in cells.
const UNEVEN: f64 = 3.0;
/// A gap of this share of the box, in every mesh, is a hole however alike the meshes are.
const GAPING: f64 = 0.25;
/// A layer with a place this many cells deep inside it must hold a point.
const DEEP: f64 = 1.5;

pub(super) struct Region<'a> {
    problem: &'a Problem,
    ticks: Vec<Ticks>,
    /// The layer at the middle of each cell of the raster, unless that is outside the domain.
    layers: Vec<Option<usize>>,
}

/// Where one run's points are.
pub(crate) struct Footprint {
    /// Which cells of the raster hold a point.
    occupied: Vec<bool>,
    /// Which layers hold a point that is off their interfaces.
    in_layers: Vec<bool>,
}

/// The widest gap of one run, with its cells, both as shares of the box.
struct Gap {
    width: f64,
    h: f64,
    middle: usize,
}

fn raster(problem: &Problem) -> Vec<Ticks> {
    problem.domain.iter().map(|&side| Ticks::new(side, RASTER[problem.dimensions() - 1])).collect()
}

/// The domain's length, area or volume.
pub(crate) fn volume(problem: &Problem) -> f64 {
    if problem.domain.is_box() {
        return problem.volume();
    }
    let layers = Region::new(problem).layers;
    problem.volume() * layers.iter().flatten().count().max(1) as f64 / layers.len() as f64
}

impl Footprint {
    pub(super) fn new(problem: &Problem, points: &Points, in_layers: Vec<bool>) -> Self {
        let ticks = raster(problem);
        let mut occupied = vec![false; ticks.iter().map(|ticks| ticks.cells).product()];
        for index in 0..points.len() {
            let axes = points.coordinates.iter().zip(&ticks).rev();
            let cell = axes.fold(0, |cell, (positions, ticks)| {
                let on_axis = ((positions[index] - ticks.start) / ticks.h) as usize;
                cell * ticks.cells + on_axis.min(ticks.cells - 1)
            });
            occupied[cell] = true;
        }
        Self { occupied, in_layers }
    }
}

impl<'a> Region<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let ticks = raster(problem);
        let middles = tensor(ticks.iter().map(centres).collect());
        let (points, count) = (slices(&middles), middles[0].len());
        let layers = problem.layers_of(points, count).into_iter();
        let layers = layers.zip(inside(problem, points, count));
        Self { problem, ticks, layers: layers.map(|(layer, is)| is.then_some(layer)).collect() }
    }

    /// A run that leaves out a part of the domain, and which part. Each run comes with the cells
    /// a side that it is taken to have. With `any_shape`, the domain is all that any of them covers.
    pub fn hole(
        &self,
        runs: &[(Grid, f64, &Footprint)],
        any_shape: bool,
    ) -> Option<(Grid, String)> {
        let &(grid, cells, finest) = runs.iter().max_by(|one, other| one.1.total_cmp(&other.1))?;
        if let Some(layer) = self.missing_layer(finest, cells) {
            let cause = format!(
                "it gave no point in layer {}, so its output does not cover the domain.",
                layer + 1
            );
            return Some((grid, cause));
        }
        let is_covered = |cell: usize| runs.iter().any(|run| run.2.occupied[cell]);
        let wanted =
            |&cell: &usize| self.layers[cell].is_some() && (!any_shape || is_covered(cell));
        let wanted: Vec<usize> = self.cells().filter(wanted).collect();
        let widest = |&(_, cells, footprint): &(Grid, f64, &Footprint)| {
            let distances = self.distances(|cell| footprint.occupied[cell]);
            let middle = wanted.iter().copied().max_by_key(|&cell| distances[cell])?;
            let h = cells.min(self.side()).recip();
            Some(Gap { width: f64::from(distances[middle]) / self.side(), h, middle })
        };
        let gaps: Vec<Gap> = runs.iter().map(widest).collect::<Option<_>>()?;
        let gapes = gaps.iter().all(|gap| gap.width > GAPING);
        let is_hole = |gap: &Gap| {
            gap.width > WIDEST_GAP * gap.h
                && (gapes || gaps.iter().any(|other| gap.width > other.allows(gap.h)))
        };
        let (run, gap) = runs.iter().zip(&gaps).rfind(|(_, gap)| is_hole(gap))?;
        let in_every_run = !any_shape && gaps.iter().all(|other| 2.0 * other.width > gap.width);
        let rest = match (in_every_run, self.problem.domain.is_box()) {
            (true, true) => {
                "the domain. If its mesh is not meant to fill the box, give the shape with `within`, or use --any-shape"
            }
            (true, false) => "the domain. Check that `within` is the shape of its mesh",
            (false, _) => "the domain as its other meshes do",
        };
        let place = self.problem.locate(self.middle(gap.middle));
        Some((run.0, format!("it gave no point {place}, so its output does not cover {rest}.")))
    }

    fn missing_layer(&self, footprint: &Footprint, cells: f64) -> Option<usize> {
        let mut empty = (0..footprint.in_layers.len()).filter(|&layer| !footprint.in_layers[layer]);
        empty.find(|&layer| {
            let depths = self.distances(|cell| self.layers[cell] != Some(layer));
            depths.into_iter().any(|depth| (f64::from(depth) - 1.0) * cells > DEEP * self.side())
        })
    }

    fn cells(&self) -> Range<usize> {
        0..self.layers.len()
    }

    fn side(&self) -> f64 {
        self.ticks[0].cells as f64
    }

    fn middle(&self, cell: usize) -> [f64; 3] {
        std::array::from_fn(|axis| {
            self.ticks.get(axis).map_or(0.0, |ticks| {
                ticks.at(cell / ticks.cells.pow(axis as u32) % ticks.cells) + 0.5 * ticks.h
            })
        })
    }

    /// The steps along the axes from each cell to the nearest that `is_source`.
    fn distances(&self, is_source: impl Fn(usize) -> bool) -> Vec<u16> {
        let start = |cell| if is_source(cell) { 0 } else { u16::MAX };
        let mut distances: Vec<u16> = self.cells().map(start).collect();
        for (axis, ticks) in self.ticks.iter().enumerate() {
            let stride = ticks.cells.pow(axis as u32);
            for block in distances.chunks_mut(stride * ticks.cells) {
                for cell in stride..block.len() {
                    block[cell] = block[cell].min(block[cell - stride].saturating_add(1));
                }
                for cell in (stride..block.len()).rev() {
                    block[cell - stride] = block[cell - stride].min(block[cell].saturating_add(1));
                }
            }
        }
        distances
    }
}

impl Gap {
    /// The widest gap that this one explains in a mesh with cells of the width `h`.
    fn allows(&self, h: f64) -> f64 {
        let (width, ratio) = (self.width.max(self.h), h / self.h);
        width
            * if ratio <= CLEARLY_FINER {
                ratio.powf(LEAST_SHRINKING)
            } else {
                UNEVEN * ratio.max(1.0)
            }
    }
}

pub(super) fn centres(ticks: &Ticks) -> Vec<f64> {
    (0..ticks.cells).map(|cell| ticks.at(cell) + 0.5 * ticks.h).collect()
}

/// Which of `count` points of the box are in the domain.
pub(crate) fn inside(problem: &Problem, points: [&[f64]; 3], count: usize) -> Vec<bool> {
    let mut levels = vec![0.0; count];
    problem.domain.within.iter().for_each(|level| level.fill(points, &mut levels));
    levels.into_iter().map(|level| level <= 0.0).collect()
}
