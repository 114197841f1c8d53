//! One zone of a Tecplot file: its numbers at the points or in the cells.

use std::rc::Rc;

use super::columns::Numbers;
use super::error::OutputError;
use super::tecplot_header::{Header, cells, malformed};
use crate::table::error::excerpt;
use crate::table::number;

/// Counts numbers against the file's limit. It takes the zone's line first.
type Spend<'a> = &'a mut dyn FnMut(usize, usize) -> Result<(), OutputError>;

/// How often a cell stands, and its number: `12*0.5` is twelve of them.
pub(super) fn repeated(cell: &str) -> (usize, &str) {
    let counted = cell.split_once('*').and_then(|(count, rest)| Some((count.parse().ok()?, rest)));
    counted.filter(|(_, rest)| !rest.contains('^')).unwrap_or((1, cell))
}

pub(super) struct Zone {
    pub header: Header,
    points: usize,
    cells: usize,
    /// For each variable, its numbers and whether they stand in the cells. A passive one has none.
    variables: Vec<Option<(Rc<Numbers>, bool)>>,
    /// The points of the elements, counted from 1.
    corners: Rc<Vec<u32>>,
}

impl Zone {
    /// From the zone's lines of numbers, and the zones before it.
    pub(super) fn read(
        header: Header,
        data: &[(usize, &str)],
        count: usize,
        earlier: &[Self],
        spend: Spend,
    ) -> Result<Self, OutputError> {
        let flawed = |cause: &str| malformed(header.line, cause);
        let other = |number: Option<usize>| {
            let zone = earlier.get(number.unwrap_or(earlier.len()).wrapping_sub(1));
            zone.ok_or_else(|| flawed("it shares with a zone that does not come before it"))
        };
        let is_own = |&at: &usize| header.shared_with(at).is_none() && !header.is_passive(at);
        let own: Vec<usize> = (0..count).filter(is_own).collect();
        let runs = data
            .iter()
            .flat_map(|&(line, text)| cells(text).map(move |cell| (line, repeated(cell))));
        let found = runs.clone().fold(0_usize, |sum, (_, (times, _))| sum.saturating_add(times));
        let points = header.points.unwrap_or(found.div_ceil(own.len().max(1)));
        let between =
            header.sides.iter().map(|side| side.max(&2) - 1).fold(1, usize::saturating_mul);
        let cell_count = header.elements.unwrap_or(between);
        let lengths: Vec<usize> = own
            .iter()
            .map(|&at| if header.is_in_cells(at) { cell_count } else { points })
            .collect();
        let expected = lengths.iter().copied().fold(0, usize::saturating_add);
        if found < expected || (found > expected && header.elements.is_none()) {
            return Err(flawed(&format!(
                "the zone has {found} numbers, and {} variables on {points} points need {expected}",
                own.len()
            )));
        }
        spend(header.line, found.saturating_add(4 * count))?;
        // Tecplot's default has changed, so files that state no packing have either.
        let has_rows =
            || data.iter().take(points).all(|(_, text)| cells(text).count() == own.len());
        let in_blocks = own.iter().any(|&at| header.is_in_cells(at))
            || header.in_blocks.unwrap_or_else(|| header.points.is_some() && !has_rows());
        let mut all =
            runs.flat_map(|(line, (times, cell))| std::iter::repeat_n((line, cell), times));
        let (mut columns, mut block) = (vec![Numbers::default(); own.len()], 0);
        for (index, (line, cell)) in all.by_ref().take(expected).enumerate() {
            let number = number::parse(cell)
                .ok_or_else(|| malformed(line, &format!("`{}` is not a number", excerpt(cell))))?;
            while in_blocks && columns[block].values.len() == lengths[block] {
                block += 1;
            }
            columns[if in_blocks { block } else { index % own.len() }]
                .push(number.value, number.digits);
        }

        let mut variables = vec![None; count];
        for (&at, column) in own.iter().zip(columns) {
            variables[at] = Some((Rc::new(column), header.is_in_cells(at)));
        }
        for (at, variable) in variables.iter_mut().enumerate() {
            let Some(number) = header.shared_with(at) else { continue };
            variable.clone_from(&other(number)?.variables[at]);
            let misfits = |(shared, in_cells): &(Rc<Numbers>, bool)| {
                shared.values.len() != if *in_cells { cell_count } else { points }
            };
            if variable.as_ref().is_some_and(misfits) {
                return Err(flawed("it shares a variable with a zone of another size"));
            }
        }
        let corners = match header.corners_from {
            Some(number) => other(number)?.corners.clone(),
            None => Rc::new(all.map(|(_, corner)| corner.parse().unwrap_or(0)).collect()),
        };
        Ok(Self { header, points, cells: cell_count, variables, corners })
    }

    /// A column for each variable. They stand where the variable `u` does: at the points, or at the
    /// cells' centres.
    pub(super) fn placed(
        &self,
        u: impl FnOnce() -> Result<usize, OutputError>,
        spend: Spend,
    ) -> Result<Vec<Numbers>, OutputError> {
        let is_in_cells = |variable: &Option<_>| matches!(variable, Some((_, true)));
        let at_centres =
            self.variables.iter().any(is_in_cells) && is_in_cells(&self.variables[u()?]);
        let length = if at_centres { self.cells } else { self.points };
        // Numbers that were shared, or left out, are made here.
        let work = if at_centres { length.max(self.corners.len()) } else { length };
        spend(self.header.line, work.saturating_mul(self.variables.len()))?;
        let mismatch = || malformed(self.header.line, "the zone's cells do not match its points");
        let corners = if at_centres { self.corners().ok_or_else(mismatch)? } else { Vec::new() };
        let place = |variable: &Option<(Rc<Numbers>, bool)>| match variable {
            Some((numbers, in_cells)) if *in_cells == at_centres => Some(Numbers::clone(numbers)),
            Some((numbers, false)) => numbers.means(corners.iter().map(Vec::as_slice)),
            _ => Some(Numbers { values: vec![f64::NAN; length], digits: 0 }),
        };
        self.variables.iter().map(place).collect::<Option<_>>().ok_or_else(mismatch)
    }

    /// The points of each cell, from 0.
    fn corners(&self) -> Option<Vec<Vec<usize>>> {
        self.header.points.filter(|&points| points > 0)?;
        if self.header.elements.is_some() {
            let count = self.corners.len();
            let each = count
                .checked_div(self.cells)
                .filter(|&each| each > 0 && each * self.cells == count)?;
            // A triangle among quadrilaterals repeats a corner.
            let distinct = |cell: &[u32]| {
                let mut cell: Vec<usize> =
                    cell.iter().map(|&corner| (corner as usize).wrapping_sub(1)).collect();
                cell.sort_unstable();
                cell.dedup();
                cell
            };
            return Some(self.corners.chunks(each).map(distinct).collect());
        }
        let (mut all, mut stride) = (vec![vec![0]], 1);
        for &side in self.header.sides.iter().filter(|&&side| side > 1) {
            let widened = |index: usize, cell: &Vec<usize>| {
                cell.iter().flat_map(|at| [index, index + 1].map(|i| at + i * stride)).collect()
            };
            let each = (0..side - 1).flat_map(|index| all.iter().map(move |cell| (index, cell)));
            all = each.map(|(index, cell)| widened(index, cell)).collect();
            stride *= side;
        }
        Some(all)
    }
}
