//! A picture's plane as tiles, cut along the rim, and along the interfaces so that a jump stays sharp.

use std::collections::{BTreeMap, BTreeSet};

use super::picture::{MAP_POINTS, Picture, Sample};

/// Halvings that put a cut within a thousandth of a tile's side.
const BISECTIONS: usize = 10;

type Point = [f64; 2];

/// A tile, or the part of one that lies in one layer.
pub(super) struct Piece {
    /// A whole tile has its lower left corner first, and its upper right one third.
    pub corners: Vec<Point>,
    pub whole: bool,
    /// The nearest sample in the same layer. A thin layer may have none.
    pub sample: Option<Sample>,
}

pub(super) struct Tiling {
    /// Row by row.
    pub pieces: Vec<Piece>,
    /// The interfaces, as a segment in each tile that they cross.
    pub cuts: Vec<[Point; 2]>,
    /// Likewise the rim.
    pub rim: Vec<[Point; 2]>,
}

impl Tiling {
    pub fn new(picture: &Picture) -> Self {
        let edges = [0, 1].map(|axis| edges(picture, axis));
        let samples = Samples::new(picture, &edges);
        let knows_shape = picture.knows_shape();
        let mut tiling = Self { pieces: Vec::new(), cuts: Vec::new(), rim: Vec::new() };
        for (j, up) in edges[1].windows(2).enumerate() {
            for (i, across) in edges[0].windows(2).enumerate() {
                let tile = [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[a, b]| [across[a], up[b]]);
                // Each corner that is made lies inside, where the formulas have values.
                let [outside, inside] = split(&tile, |at| !picture.contains(at), &mut tiling.rim);
                let parts = tiling.divide(picture, inside);
                let whole = parts.len() == 1 && outside.is_empty();
                for (layer, corners) in parts {
                    let centre = [0, 1].map(|axis| {
                        corners.iter().map(|corner| corner[axis]).sum::<f64>()
                            / corners.len() as f64
                    });
                    let sample = samples.nearest(layer, [i, j], centre);
                    let reaches = |it: &Sample| {
                        (it.at[0] - centre[0]).hypot(it.at[1] - centre[1]) <= it.reach
                    };
                    if sample.as_ref().map_or(knows_shape, reaches) {
                        tiling.pieces.push(Piece { corners, whole, sample });
                    }
                }
            }
        }
        tiling
    }

    /// The parts of a tile, each after its layer.
    fn divide(&mut self, picture: &Picture, mut rest: Vec<Point>) -> Vec<(usize, Vec<Point>)> {
        let layers: Vec<usize> = rest.iter().map(|&corner| picture.layer_at(corner)).collect();
        let [first, last] = [layers.iter().min(), layers.iter().max()].map(|it| *it.unwrap_or(&0));
        let mut parts = Vec::new();
        for interface in first..last {
            let is_before = |point: Point| picture.layer_at(point) <= interface;
            let [before, after] = split(&rest, is_before, &mut self.cuts);
            parts.push((interface, before));
            rest = after;
        }
        parts.push((last, rest));
        parts.retain(|(_, corners)| corners.len() > 2);
        parts
    }
}

/// The parts of a polygon before and after a curve, whose segments are added to `cuts`.
fn split(
    corners: &[Point],
    is_before: impl Fn(Point) -> bool,
    cuts: &mut Vec<[Point; 2]>,
) -> [Vec<Point>; 2] {
    let (mut sides, mut crossings) = ([Vec::new(), Vec::new()], Vec::new());
    for (index, &corner) in corners.iter().enumerate() {
        let next = corners[(index + 1) % corners.len()];
        sides[usize::from(!is_before(corner))].push(corner);
        if is_before(corner) != is_before(next) {
            let crossing = crossing(corner, next, &is_before);
            sides.iter_mut().chain([&mut crossings]).for_each(|all| all.push(crossing));
        }
    }
    cuts.extend(crossings.as_chunks::<2>().0);
    sides
}

/// Where `is_before` changes between two points. It gives the point on the later side.
fn crossing(one: Point, other: Point, is_before: impl Fn(Point) -> bool) -> Point {
    let [mut before, mut after] = if is_before(one) { [one, other] } else { [other, one] };
    for _ in 0..BISECTIONS {
        let middle = [0, 1].map(|axis| 0.5 * (before[axis] + after[axis]));
        *(if is_before(middle) { &mut before } else { &mut after }) = middle;
    }
    after
}

/// The tiles' edges on an axis: halfway between the samples, or between every few if they are many.
/// On a coarse grid a curve needs more tiles than there are samples.
fn edges(picture: &Picture, axis: usize) -> Vec<f64> {
    let [start, end] = picture.axes[axis].1;
    let mut positions: Vec<f64> = picture.samples.iter().map(|sample| sample.at[axis]).collect();
    positions.sort_by(f64::total_cmp);
    positions.dedup();
    let step = positions.len().div_ceil(MAP_POINTS).max(1);
    let between =
        positions.windows(2).skip(step - 1).step_by(step).map(|pair| 0.5 * (pair[0] + pair[1]));
    let coarse: Vec<f64> = [start].into_iter().chain(between).chain([end]).collect();
    let has_curves =
        picture.problem.is_curved() || !picture.problem.domain.is_box() || !picture.knows_shape();
    let divided = coarse.windows(2).flat_map(|pair| {
        let share = if has_curves { (pair[1] - pair[0]) / (end - start) } else { 0.0 };
        let parts = ((share * (MAP_POINTS + 4) as f64) as usize).max(1);
        (0..parts).map(move |part| pair[0] + (pair[1] - pair[0]) * part as f64 / parts as f64)
    });
    divided.chain([end]).collect()
}

/// The samples, by layer and tile.
struct Samples {
    by_tile: BTreeMap<(usize, [usize; 2]), Vec<Sample>>,
    layers: BTreeSet<usize>,
    sides: Point,
    most_tiles: usize,
}

impl Samples {
    fn new(picture: &Picture, edges: &[Vec<f64>; 2]) -> Self {
        let mut by_tile = BTreeMap::<_, Vec<Sample>>::new();
        for sample in &picture.samples {
            let tile = [0, 1].map(|axis| {
                edges[axis][1..edges[axis].len() - 1]
                    .partition_point(|&edge| edge < sample.at[axis])
            });
            by_tile.entry((sample.layer, tile)).or_default().push(*sample);
        }
        Self {
            layers: by_tile.keys().map(|key| key.0).collect(),
            by_tile,
            sides: [0, 1].map(|axis| picture.axes[axis].1[1] - picture.axes[axis].1[0]),
            most_tiles: edges[0].len().max(edges[1].len()),
        }
    }

    fn nearest(&self, layer: usize, [i, j]: [usize; 2], to: Point) -> Option<Sample> {
        let distance = |sample: &&Sample| {
            let [x, y] = [0, 1].map(|axis| (sample.at[axis] - to[axis]) / self.sides[axis]);
            x * x + y * y
        };
        let within = |reach: usize| {
            let column = |i: usize| {
                self.by_tile.range((layer, [i, j.saturating_sub(reach)])..=(layer, [i, j + reach]))
            };
            let near = (i.saturating_sub(reach)..=i + reach).flat_map(column).flat_map(|it| it.1);
            near.min_by(|one, other| distance(one).total_cmp(&distance(other))).copied()
        };
        self.layers.get(&layer)?;
        let reaches = std::iter::successors(Some(0), |reach| Some(2 * reach + 1));
        reaches.take_while(|&reach| reach < 2 * self.most_tiles).find_map(within)
    }
}
