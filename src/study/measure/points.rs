//! A solver's points: where they are, and how far they may be from where it meant them.

use super::computed::Layout;
use super::region::centres;
use crate::solver::Problem;
use crate::solver::mesh::Ticks;

/// Straight edges stray from a curve by about this many h², in a domain of size 1.
const CHORD_SAG: f64 = 2.0;
/// The step of a level set's difference, in cells.
const STEP: f64 = 1e-3;
/// Rounding is undone only where it is at most this share of half a cell.
const SLIGHT: f64 = 0.2;
/// Points that fill only a part of the box may be on a grid this many times finer than their count.
const SPARSEST: f64 = 8.0;

pub(super) struct Points {
    /// By axis, then by point.
    pub coordinates: Vec<Vec<f64>>,
    /// The relative rounding of the coordinates, unless it could be undone.
    pub rounding: f64,
    /// About how wide the solver's cells are across the layers.
    pub h: f64,
}

impl Layout {
    /// The coordinates of `count` values on a grid of these cells, by axis.
    pub(super) fn coordinates(
        self,
        problem: &Problem,
        cells: &[usize],
        count: usize,
    ) -> Result<Vec<Vec<f64>>, String> {
        let miscount = |points: f64| format!("it gave {count} values for {points} points");
        let on_grid = |more: usize, positions: fn(&Ticks) -> Vec<f64>| {
            let points = cells.iter().map(|cells| (cells + more) as f64).product();
            match points == count as f64 {
                true => Ok(tensor(ticks(problem, cells).iter().map(positions).collect())),
                false => Err(miscount(points)),
            }
        };
        match self {
            Self::Failed(message) => Err(message),
            Self::Nodes => on_grid(1, Ticks::all),
            Self::CellCentres => on_grid(0, centres),
            Self::Points(axes) if axes.len() != cells.len() => {
                Err(format!("it gave {} coordinates for a {}D problem", axes.len(), cells.len()))
            }
            Self::Points(axes) => match axes.iter().find(|axis| axis.len() != count) {
                Some(axis) => Err(miscount(axis.len() as f64)),
                None => Ok(axes),
            },
        }
    }
}

impl Points {
    /// Points in the box, whose coordinates were rounded by the relative `rounding`.
    pub fn new(
        problem: &Problem,
        cells: &[usize],
        mut coordinates: Vec<Vec<f64>>,
        rounding: f64,
    ) -> Result<Self, String> {
        let (ticks, mut left_over) = (ticks(problem, cells), 0.0_f64);
        for (axis, (positions, ticks)) in coordinates.iter_mut().zip(&ticks).enumerate() {
            let most = SPARSEST * (positions.len() as f64).powf(1.0 / cells.len() as f64);
            let rounding =
                settle(positions, ticks, most as usize, rounding).map_err(|position| {
                    let (name, Ticks { start, end, .. }) = (["x", "y", "z"][axis], ticks);
                    format!("it gave the point {name} = {position}, outside [{start}, {end}]")
                })?;
            left_over = left_over.max(rounding);
        }
        Ok(Self { coordinates, rounding: left_over, h: ticks[problem.normal].h })
    }

    pub fn len(&self) -> usize {
        self.coordinates[0].len()
    }

    pub fn at(&self, index: usize) -> [f64; 3] {
        std::array::from_fn(|axis| self.coordinates.get(axis).map_or(0.0, |all| all[index]))
    }

    pub fn slices(&self) -> [&[f64]; 3] {
        slices(&self.coordinates)
    }

    /// How far rounding may have moved a coordinate on this axis.
    pub fn slack(&self, problem: &Problem, axis: usize) -> f64 {
        let [start, end] = problem.domain[axis];
        tolerance(&Ticks::new([start, end], ((end - start) / self.h) as usize + 1), self.rounding)
    }

    /// How far from a curve a point may be, and yet be meant to lie on it.
    pub fn slack_on_curves(&self, problem: &Problem) -> f64 {
        let [start, end] = problem.domain[problem.normal];
        let slacks = (0..problem.dimensions()).map(|axis| self.slack(problem, axis));
        slacks.fold(0.0, f64::max) + CHORD_SAG * self.h.powi(2) / (end - start)
    }

    /// How far each point is from the zeros of a level set, to first order and with its sign.
    pub fn distances(&self, fill_levels: impl Fn([&[f64]; 3], &mut [f64])) -> Vec<f64> {
        let levels_at = |slices: [&[f64]; 3]| {
            let mut levels = vec![0.0; self.len()];
            fill_levels(slices, &mut levels);
            levels
        };
        let (levels, step) = (levels_at(self.slices()), STEP * self.h);
        let mut squares = vec![f64::MIN_POSITIVE; levels.len()];
        for (axis, positions) in self.coordinates.iter().enumerate() {
            let moved: Vec<f64> = positions.iter().map(|position| position + step).collect();
            let mut slices = self.slices();
            slices[axis] = &moved;
            for ((square, moved), level) in squares.iter_mut().zip(levels_at(slices)).zip(&levels) {
                *square += ((moved - level) / step).powi(2);
            }
        }
        // At a corner of `max` or `min`, a step along each axis may change nothing.
        let distance = |(level, square): (&f64, f64)| match square > f64::MIN_POSITIVE {
            false if level.abs() < f64::EPSILON.sqrt() * step => 0.0,
            _ => level / square.sqrt(),
        };
        levels.iter().zip(squares).map(distance).collect()
    }
}

/// Coordinates in the form that a field takes.
pub(super) fn slices(coordinates: &[Vec<f64>]) -> [&[f64]; 3] {
    std::array::from_fn(|axis| coordinates.get(axis).map_or(&[0.0][..], Vec::as_slice))
}

fn ticks(problem: &Problem, cells: &[usize]) -> Vec<Ticks> {
    problem.domain.iter().zip(cells).map(|(&side, &cells)| Ticks::new(side, cells)).collect()
}

/// Every combination of the positions, with the first axis varying fastest.
pub(super) fn tensor(axes: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    let count: usize = axes.iter().map(Vec::len).product();
    let mut stride = 1;
    let spread = |positions: &Vec<f64>| {
        let all = (0..count).map(|index| positions[index / stride % positions.len()]).collect();
        stride *= positions.len();
        all
    };
    axes.iter().map(spread).collect()
}

/// How far a coordinate may be off. A solver that adds h again and again drifts by up to N ε.
fn tolerance(ticks: &Ticks, rounding: f64) -> f64 {
    ticks.start.abs().max(ticks.end.abs()) * (rounding + (8 + ticks.cells) as f64 * f64::EPSILON)
}

/// Undoes the rounding of coordinates that are all nodes or cell centres of an even grid, and gives
/// the rounding that is left. That grid is `ticks`, or has up to `most` cells. The error is a
/// position outside the domain.
fn settle(positions: &mut [f64], ticks: &Ticks, most: usize, rounding: f64) -> Result<f64, f64> {
    let (side, tolerance) = ([ticks.start, ticks.end], tolerance(ticks, rounding));
    let nearest = |halves: &Ticks, position: f64| {
        halves.at((((position - halves.start) / halves.h).round() as usize).min(halves.cells))
    };
    // Numbers such as 0.25 are short because they are exact. Other rounding is undone only where it
    // is too slight to have carried a point to the next place.
    let holds_all = |halves: &Ticks| {
        let reach =
            if tolerance < SLIGHT * halves.h { tolerance } else { self::tolerance(ticks, 0.0) };
        positions.iter().all(|&position| (position - nearest(halves, position)).abs() <= reach)
    };
    // All rounded numbers lie on the grid of their last digit, so the search stops short of it.
    let decade = 10f64.powf(ticks.start.abs().max(ticks.end.abs()).log10().ceil() - 1.0);
    let halves = |cells: usize| Ticks::new(side, 2 * cells);
    let others = (1..=most).map(halves).take_while(|halves| halves.h > 3.0 * rounding * decade);
    let grid = [halves(ticks.cells)]
        .into_iter()
        .chain(others)
        .take_while(|_| rounding > 0.0)
        .find(holds_all);
    for position in positions {
        if !(ticks.start - tolerance..=ticks.end + tolerance).contains(position) {
            return Err(*position);
        }
        *position =
            grid.map_or(position.clamp(ticks.start, ticks.end), |grid| nearest(&grid, *position));
    }
    Ok(if grid.is_some() { 0.0 } else { rounding })
}
