//! The points at which two formulas are compared.

use std::array::from_fn;
use std::f64::consts::SQRT_2;

use crate::JointKernel;
use crate::formula::{Expr, Node};
use crate::lower::{
    Need, Point, Region, admitted, centres, find_fault, inner_parts, least_along, names,
};

/// By the number of variables that vary: the even points, and the most features, on each of them.
const EVEN_POINTS: [usize; 5] = [1, 256, 24, 10, 4];
const MOST_FEATURES: [usize; 5] = [0, 256, 24, 6, 1];
/// The segments along which a level set's zeros are sought.
const SEGMENTS: usize = 1024;
/// Its multiples fall in step with no period.
const GOLDEN: f64 = 0.618_033_988_749_895;
/// Nor do those of √2, √3 and √7, with it or with each other.
const STEPS: Point = [GOLDEN, SQRT_2, 1.732_050_807_568_877_2, 2.645_751_311_064_590_7];

pub(super) fn values_at<const N: usize>(formulas: [&Expr; N], points: &[Point]) -> [Vec<f64>; N] {
    fill(&JointKernel::new(formulas), points)
}

fn fill<const N: usize>(kernel: &JointKernel<N>, points: &[Point]) -> [Vec<f64>; N] {
    let lists: [Vec<f64>; 4] = from_fn(|axis| points.iter().map(|point| point[axis]).collect());
    let mut values = from_fn(|_| vec![0.0; points.len()]);
    kernel.fill_over(lists.each_ref().map(Vec::as_slice), values.each_mut().map(Vec::as_mut_slice));
    values
}

/// Points of `region`. Those on its bounds are all that an interface has, and most of a thin layer.
pub(super) fn samples(formulas: [&Expr; 2], region: &Region) -> Vec<Point> {
    let mut points = in_box(formulas, region);
    for bound in &region.bounds {
        let [levels] = values_at([bound], &points);
        let mut levels = levels.into_iter();
        points.retain(|_| levels.next().is_some_and(|level| level <= 0.0));
    }
    for bound in &region.bounds {
        let zeros = crossings(bound, region).into_iter().map(|[inside, _]| inside).step_by(4);
        points.extend(admitted(region, zeros.collect()));
    }
    points
}

/// Points that fill the region's box evenly, and follow no grid.
pub(super) fn spread(region: &Region, count: usize) -> impl Iterator<Item = Point> {
    (1..=count).map(|index| {
        let share = |axis: usize| (index as f64 * STEPS[axis]).fract();
        from_fn(|axis| region.sides[axis][0] + share(axis) * region.width(axis))
    })
}

/// A few points of the region's box at each scale around each narrow feature of the formulas.
pub(super) fn around_features<'a>(
    formulas: impl IntoIterator<Item = &'a Expr>,
    region: &Region,
) -> Vec<Point> {
    let start = region.sides.map(|[low, high]| low + GOLDEN * (high - low));
    let around = |centre: Point| {
        (1..=12).map(move |scale| {
            let offset = |axis: usize| STEPS[axis] * region.width(axis) / (-8_f64).powi(scale);
            region.nearest(from_fn(|axis| centre[axis] + offset(axis)))
        })
    };
    centres(&inner_parts(formulas), region, start).into_iter().flat_map(around).collect()
}

/// Neighbouring points all over the zeros of `level` in the box of `region`: first one where it is
/// not positive, then one where it is.
pub(super) fn crossings(level: &Expr, region: &Region) -> Vec<[Point; 2]> {
    some_crossings(level, region, SEGMENTS)
}

/// As [`crossings`], along `count` segments.
pub(super) fn some_crossings(level: &Expr, region: &Region, count: usize) -> Vec<[Point; 2]> {
    let corner = |index: usize| from_fn(|axis| region.sides[axis][index >> axis & 1]);
    let mut points: Vec<Point> = spread(region, 4 * count).chain((0..16).map(corner)).collect();
    // These find a small inclusion, or a small hole.
    let sides = Region { sides: region.sides, bounds: Vec::new() };
    let signs = [level.clone(), Node::Negate(level.clone()).into()];
    points.extend(
        signs.iter().flat_map(|level| Some(find_fault(level, &sides, Need::NonNegative)?.point)),
    );

    let kernel = JointKernel::new([level]);
    let [levels] = fill(&kernel, &points);
    let (inside, outside): (Vec<_>, Vec<_>) =
        (0..points.len()).partition(|&index| levels[index] <= 0.0);
    if inside.is_empty() || outside.is_empty() {
        return Vec::new();
    }
    let pick = |side: &[usize], index: usize, step: f64| {
        points[side[((index as f64 * step).fract() * side.len() as f64) as usize]]
    };
    let segment = |index| [pick(&inside, index, STEPS[0]), pick(&outside, index, STEPS[1])];
    let mut segments: Vec<[Point; 2]> = (0..count).map(segment).collect();
    for _ in 0..f64::MANTISSA_DIGITS + 4 {
        let middles: Vec<Point> =
            segments.iter().map(|[a, b]| from_fn(|axis| a[axis].midpoint(b[axis]))).collect();
        let [levels] = fill(&kernel, &middles);
        for ((ends, middle), level) in segments.iter_mut().zip(&middles).zip(levels) {
            ends[usize::from(level > 0.0)] = *middle;
        }
    }
    segments
}

fn in_box(formulas: [&Expr; 2], region: &Region) -> Vec<Point> {
    let varies = |&axis: &usize| {
        let mut all = formulas.into_iter().chain(&region.bounds);
        region.width(axis) > 0.0 && all.any(|formula| names(formula, axis))
    };
    let axes: Vec<usize> = (0..4).filter(varies).collect();
    let region = region.sides;
    let parts = inner_parts(formulas);

    let inside = region.map(|[low, high]| low + GOLDEN * (high - low));
    let mut coarse = inside.map(|coordinate| vec![coordinate]);
    let mut close: [Vec<f64>; 4] = Default::default();
    for &axis in &axes {
        let [low, high] = region[axis];
        let mut features = vec![low, high];
        for part in parts.iter().filter(|part| names(part, axis)) {
            if features.len() >= 2 + MOST_FEATURES[axes.len()] {
                break;
            }
            let least = least_along(part, axis, inside, [low, high]);
            if features.iter().all(|known| (known - least).abs() > 1e-12 * (high - low)) {
                features.push(least);
            }
        }
        // A bump may vanish at its own centre, so close in on that from both sides.
        let offsets =
            (2..22).flat_map(|k| [-1.0, 1.0].map(|side| side * (high - low) / 4_f64.powi(k)));
        close[axis] = (offsets.flat_map(|offset| features.iter().map(move |at| at + offset)))
            .filter(|at| (low..=high).contains(at))
            .collect();
        let count = EVEN_POINTS[axes.len()];
        let even = (0..count).map(|i| (i as f64 + (i as f64 * GOLDEN).fract()) / count as f64);
        coarse[axis] = even.map(|part| low + part * (high - low)).chain(features).collect();
    }

    let mut points = Vec::new();
    push_grid(&mut points, coarse.each_ref());
    for axis in 0..4 {
        let mut grid = coarse.each_ref();
        grid[axis] = &close[axis];
        push_grid(&mut points, grid);
    }
    points
}

fn push_grid(points: &mut Vec<Point>, [xs, ys, zs, ts]: [&Vec<f64>; 4]) {
    for &x in xs {
        for &y in ys {
            for &z in zs {
                points.extend(ts.iter().map(|&t| [x, y, z, t]));
            }
        }
    }
}
