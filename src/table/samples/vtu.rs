//! VTK's unstructured grids. Point data stand at the points, and cell data at the cells' centres.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;

use super::binary::MOST_NUMBERS;
use super::columns::{self, Numbers, SINGLE_DIGITS, Samples, Wanted};
use super::error::OutputError;
use super::roles::Headings;
use super::source::Source;
use super::vtk_file::{Array, Attributes, File, malformed};
use super::vtk_series::Part;
use crate::table::error::excerpt;

const MOST_COLUMNS: usize = 1000;
/// While an array is decoded, a number exists as base64, packed, unpacked and as a double.
const BYTES_TO_DECODE: usize = 36;

#[derive(Clone, Copy)]
struct Piece<'a> {
    file: &'a File,
    attributes: &'a Attributes,
    arrays: &'a [Array],
}

/// Those that have points.
fn pieces(files: &[File]) -> impl Iterator<Item = Piece<'_>> {
    let all = files.iter().flat_map(|file| {
        let arrays = |range: &std::ops::Range<usize>| &file.arrays[range.clone()];
        (file.pieces.iter()).map(move |piece| Piece {
            file,
            attributes: &piece.attributes,
            arrays: arrays(&piece.arrays),
        })
    });
    all.filter(|piece| piece.attributes.text("NumberOfPoints") != "0")
}

impl<'a> Piece<'a> {
    fn find(self, section: &str, name: Option<&str>) -> Result<&'a Array, OutputError> {
        let fits =
            |array: &&Array| array.section == section && name.is_none_or(|n| n == array.name());
        self.arrays.iter().find(fits).ok_or_else(|| {
            malformed(format!("a piece lacks `{}`", excerpt(name.unwrap_or(section))))
        })
    }

    fn length(self, section: &str) -> Result<usize, OutputError> {
        self.attributes.count(if section == "CellData" {
            "NumberOfCells"
        } else {
            "NumberOfPoints"
        })
    }
}

/// The pieces of one result, and where its u stands.
struct Grid<'a> {
    pieces: Vec<Piece<'a>>,
    section: &'a str,
    source: &'a dyn Source,
    /// What is left of [`MOST_NUMBERS`]. A small file could unpack to any size.
    allowance: Cell<usize>,
}

impl Grid<'_> {
    fn spend(&self, numbers: usize) -> Result<(), OutputError> {
        let left = self.allowance.get().checked_sub(numbers);
        self.allowance.set(left.ok_or_else(|| malformed("it has more than 100 million numbers"))?);
        Ok(())
    }

    fn decode(
        &self,
        piece: Piece,
        array: &Array,
        length: usize,
    ) -> Result<Vec<Numbers>, OutputError> {
        let count = length.saturating_mul(array.components());
        self.source.require(count.min(MOST_NUMBERS) * BYTES_TO_DECODE)?;
        piece.file.components(array, length)
    }

    /// The points, or the mean of each cell's points.
    fn places(&self, piece: Piece) -> Result<Vec<Numbers>, OutputError> {
        let array = piece.find("Points", None)?;
        if array.components() != 3 {
            return Err(malformed("its points do not have 3 components"));
        }
        let mut points = self.decode(piece, array, piece.length("PointData")?)?;
        if self.section == "PointData" {
            return Ok(points);
        }
        if array.attributes.text("type") == "Float32" {
            // The centres are rounded like the points, but no longer show it.
            points.iter_mut().for_each(|axis| axis.digits = axis.digits.min(SINGLE_DIGITS));
        }
        let indices = |name: &str, length: usize| -> Result<Vec<usize>, OutputError> {
            let array = piece.find("Cells", Some(name))?;
            self.spend(length.saturating_mul(array.components()))?;
            let read = self.decode(piece, array, length)?.swap_remove(0);
            Ok(read.values.into_iter().map(|index| index as usize).collect())
        };
        let mismatch = || malformed("its cells do not match its points");
        let ends =
            Some(indices("offsets", piece.length("CellData")?)?).filter(|ends| ends.is_sorted());
        let ends = ends.ok_or_else(mismatch)?;
        let corners = indices("connectivity", ends.last().copied().unwrap_or(0))?;
        let cells = (std::iter::once(&0).chain(&ends).zip(&ends))
            .map(|(&start, &end)| &corners[start..end]);
        points
            .iter()
            .map(|axis| axis.means(cells.clone()))
            .collect::<Option<_>>()
            .ok_or_else(mismatch)
    }

    /// Which entries to leave out. A ghost's value may be stale, and a cell of a lower dimension,
    /// such as a boundary's edge, repeats its neighbour's.
    fn ghosts(&self, piece: Piece) -> Result<Vec<bool>, OutputError> {
        let (length, are_cells) = (piece.length(self.section)?, self.section == "CellData");
        let marks = |section: &str, name: &str| -> Result<Vec<u8>, OutputError> {
            let Ok(array) = piece.find(section, Some(name)) else { return Ok(Vec::new()) };
            self.spend(length.saturating_mul(array.components()))?;
            Ok(self.decode(piece, array, length)?[0]
                .values
                .iter()
                .map(|&mark| mark as u8)
                .collect())
        };
        let dimension = |cell_type: &u8| match cell_type {
            0..=2 => 0,
            3 | 4 | 21 | 35 | 68 | 75 => 1,
            5..=9 | 22 | 23 | 28 | 30 | 34 | 36 | 69 | 70 | 76 | 77 => 2,
            _ => 3,
        };
        let types = if are_cells { marks("Cells", "types")? } else { Vec::new() };
        let top = types.iter().map(dimension).max().unwrap_or(0);
        let mut ghosts: Vec<bool> = types.iter().map(|it| dimension(it) < top).collect();
        // VTK's bits for a duplicate, refined or hidden cell, and for a duplicate or hidden point.
        let bits = if are_cells { 1 | 8 | 32 } else { 1 | 2 };
        for (name, bits) in [("vtkGhostType", bits), ("vtkGhostLevels", u8::MAX)] {
            let marks = marks(self.section, name)?;
            ghosts.resize(ghosts.len().max(marks.len()), false);
            ghosts.iter_mut().zip(marks).for_each(|(ghost, mark)| *ghost |= mark & bits != 0);
        }
        Ok(ghosts)
    }

    /// The components of a field, or else of the places, through all the pieces.
    fn joined(
        &self,
        field: Option<&Array>,
        ghosts: &[Vec<bool>],
    ) -> Result<Vec<Numbers>, OutputError> {
        let mut all = vec![Numbers::default(); field.map_or(3, Array::components)];
        for (&piece, ghosts) in self.pieces.iter().zip(ghosts) {
            let more = match field {
                None => self.places(piece)?,
                Some(field) => {
                    let array = piece.find(self.section, Some(field.name()))?;
                    if array.components() != field.components() {
                        let name = excerpt(field.name());
                        return Err(malformed(format!("its pieces differ in `{name}`")));
                    }
                    self.decode(piece, array, piece.length(self.section)?)?
                }
            };
            for (column, mut more) in all.iter_mut().zip(more) {
                let mut ghosts = ghosts.iter();
                more.values.retain(|_| ghosts.next() != Some(&true));
                column.append(more);
            }
        }
        Ok(all)
    }
}

/// A heading for each component, as ParaView gives them. One that is taken gets `cell:` before it.
fn headings(array: &Array, all: &[&Array]) -> Vec<String> {
    let is_twin = |other: &&Array| other.section == "PointData" && other.name() == array.name();
    let prefix = if array.section == "CellData" && all.iter().any(is_twin) { "cell:" } else { "" };
    match array.components() {
        1 => vec![format!("{prefix}{}", array.name())],
        count => (0..count).map(|index| format!("{prefix}{}:{index}", array.name())).collect(),
    }
}

/// The arrays that could be u, each name once.
fn fields(parts: &[Part]) -> Result<Vec<&Array>, OutputError> {
    let mut firsts = parts.iter().flatten().filter_map(|files| pieces(files).next()).peekable();
    firsts.peek().ok_or(OutputError::NoPoints)?;
    let mut seen = HashSet::new();
    // Whole numbers are materials, ids and the like.
    let fields: Vec<&Array> = (firsts.flat_map(|piece| piece.arrays))
        .filter(|array| ["PointData", "CellData"].contains(&array.section.as_str()))
        .filter(|array| array.attributes.text("type").starts_with("Float"))
        .filter(|&array| seen.insert((&array.section, array.name())))
        .collect();
    match fields.iter().fold(0, |sum: usize, field| sum.saturating_add(field.components())) {
        0 => Err(malformed("it has no point data or cell data of a Float type")),
        1..=MOST_COLUMNS => Ok(fields),
        _ => Err(malformed("its fields have more than 1,000 components")),
    }
}

/// Of each part, the pieces of the one write that has `u`.
fn pieces_with<'a>(parts: &'a [Part], u: &Array) -> Result<Vec<Piece<'a>>, OutputError> {
    let (mut all, name) = (Vec::new(), excerpt(u.name()));
    let count = |piece: &Piece| {
        piece.arrays.iter().filter(|a| a.section == u.section && a.name() == u.name()).count()
    };
    for part in parts {
        let counts: Vec<usize> = part
            .iter()
            .map(|files| pieces(files).next().map_or(0, |first| count(&first)))
            .collect();
        if counts.iter().sum::<usize>() > 1 {
            return Err(malformed(format!(
                "it has several fields `{name}` at its last time; name them apart"
            )));
        }
        let chosen = counts.iter().position(|&count| count == 1).unwrap_or(0);
        all.extend(pieces(&part[chosen]));
    }
    Ok(all)
}

pub(super) fn read(
    parts: &[Part],
    source: &dyn Source,
    wanted: Wanted,
) -> Result<Samples, OutputError> {
    // The place of u decides which fields go with it.
    let fields = fields(parts)?;
    let (names, owners): (Vec<String>, Vec<&Array>) = (fields.iter())
        .flat_map(|&field| headings(field, &fields).into_iter().map(move |name| (name, field)))
        .unzip();
    let all = Headings::new(&names);
    let u = wanted.u_column.map_or_else(|| all.solution(), |name| all.select(name))?;
    let (section, pieces) = (owners[u].section.as_str(), pieces_with(parts, owners[u])?);
    let grid = Grid { pieces, section, source, allowance: Cell::new(MOST_NUMBERS) };

    // Each column is a component of an array. The first array is that of the places.
    let mut arrays = vec![None];
    let mut kept: Vec<String> = (0..3).map(|axis| format!("Points:{axis}")).collect();
    let mut places = vec![(0, 0), (0, 1), (0, 2)];
    for &field in fields.iter().filter(|field| field.section == section) {
        kept.extend(headings(field, &fields));
        places.extend((0..field.components()).map(|component| (arrays.len(), component)));
        arrays.push(Some(field));
    }
    let mut rows = 0;
    for piece in &grid.pieces {
        grid.spend(piece.length("PointData")?.saturating_mul(3))?;
        grid.spend(piece.length(section)?.saturating_mul(kept.len() - 3))?;
        rows += piece.length(section)?;
    }
    let ghosts: Vec<_> =
        grid.pieces.iter().map(|&piece| grid.ghosts(piece)).collect::<Result<_, _>>()?;
    // Only the arrays that are asked for are decoded, and one is kept at a time.
    let last = RefCell::new(None);
    let column = |index: usize| {
        let ((array, component), mut last) = (places[index], last.borrow_mut());
        let known = last.take().filter(|&(known, _)| known == array);
        let (_, components) = last.insert(known.unwrap_or_else(|| {
            let width = arrays[array].map_or(3, Array::components);
            let room = source.require(24 * rows * width);
            (array, room.and_then(|()| grid.joined(arrays[array], &ghosts)))
        }));
        match components {
            Ok(components) => components[component].clone().finite(&kept[index]),
            Err(error) => Err(error.clone()),
        }
    };
    columns::gather(
        &kept,
        column,
        Wanted { u_column: wanted.u_column.map(|_| &*names[u]), ..wanted },
    )
}
