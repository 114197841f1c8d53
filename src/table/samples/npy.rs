//! NumPy's `.npy`: rows or columns of coordinates and u, named fields, or u alone on the grid.

use npyz::{DType, Endianness, NpyHeader, Order, TypeChar};

use super::binary::{Kind, NumberType};
use super::columns::{self, ALL_DIGITS, Numbers, Points, Samples, Wanted};
use super::error::OutputError;
use super::source::Source;
use crate::table::error::excerpt;

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

/// NumPy's own limit, in bytes.
const LONGEST_HEADER: usize = 10_000;
const MOST_COLUMNS: usize = 100;

fn malformed(cause: impl Into<String>) -> OutputError {
    OutputError::Malformed { format: ".npy", cause: cause.into() }
}

pub(super) fn read(
    bytes: &[u8],
    source: &dyn Source,
    wanted: Wanted,
) -> Result<Samples, OutputError> {
    check_header(bytes)?;
    let mut data = bytes;
    let header = NpyHeader::from_reader(&mut data).map_err(|error| {
        malformed(format!("its header is damaged: {}", excerpt(&error.to_string())))
    })?;
    let (dtype, mut fields) = (header.dtype(), Vec::new());
    let mut width = 0_usize;
    if let DType::Record(all) = &dtype {
        // Padding, flags and labels take room, and are no columns.
        for field in all {
            let size = field.dtype.num_bytes().filter(|_| !field.dtype.uses_pickled_array());
            let size = size.ok_or_else(|| malformed("it holds objects; save float64"))?;
            fields.extend(
                number_type(&field.dtype).map(|number| (field.name.clone(), number, width)),
            );
            width = width.saturating_add(size);
        }
    } else {
        width = number_type(&dtype)?.size;
    }
    let expected = header.len().saturating_mul(width as u64);
    if expected == 0 {
        return Err(OutputError::NoPoints);
    }
    if data.len() as u64 != expected {
        return Err(malformed(format!("it has {} bytes of data, not {expected}", data.len())));
    }
    if !matches!(dtype, DType::Record(_)) {
        return from_array(&header, data, source, wanted);
    }
    let names: Vec<String> = fields.iter().map(|(name, ..)| name.clone()).collect();
    let column = |index: usize| {
        let (name, number, offset) = &fields[index];
        source.require(8 * (data.len() / width))?;
        number.column(data, *offset, width).finite(name)
    };
    columns::gather(&names, column, wanted)
}

/// Refuses a header on which the parser would overflow, or work for long.
fn check_header(bytes: &[u8]) -> Result<(), OutputError> {
    let (length, rest) = match bytes.strip_prefix(MAGIC) {
        Some(&[1, _, a, b, ref rest @ ..]) => (u16::from_le_bytes([a, b]).into(), rest),
        Some(&[_, _, a, b, c, d, ref rest @ ..]) => {
            (u32::from_le_bytes([a, b, c, d]) as usize, rest)
        }
        _ => return Err(malformed("it does not start as `numpy.save` starts a file")),
    };
    let text = rest.get(..length).filter(|_| length <= LONGEST_HEADER);
    let text = text.ok_or_else(|| malformed("its header is cut short, or over 10,000 bytes"))?;
    let text = String::from_utf8_lossy(text);
    let (mut depth, mut deepest) = (0, 0);
    for c in text.chars() {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        deepest = deepest.max(depth);
    }
    let shape = text.rsplit_once("'shape':").and_then(|(_, rest)| rest.split_once(')'));
    let size = shape.and_then(|(shape, _)| {
        let mut sides = shape.split(['(', ',', ' ']).filter(|side| !side.is_empty());
        sides.try_fold(1_u32, |size, side| size.checked_mul(side.parse::<u32>().ok()?.max(1)))
    });
    match size {
        Some(_) if deepest <= 4 => Ok(()),
        _ => Err(malformed("its header is damaged, or its shape has 2³² numbers or more")),
    }
}

fn number_type(dtype: &DType) -> Result<NumberType, OutputError> {
    let known = |plain: &npyz::TypeStr| {
        let kind = match plain.type_char() {
            TypeChar::Float => Kind::Float,
            TypeChar::Int => Kind::Signed,
            TypeChar::Uint => Kind::Unsigned,
            _ => return None,
        };
        NumberType::new(kind, plain.size_field() as usize, plain.endianness() == Endianness::Big)
    };
    let (number, name) = match dtype {
        DType::Plain(plain) => (known(plain), plain.to_string()),
        _ => (None, "nested".into()),
    };
    number.ok_or_else(|| malformed(format!("it has the type `{name}`; save float64")))
}

/// An array with no names. Its shape tells what it holds.
fn from_array(
    header: &NpyHeader,
    data: &[u8],
    source: &dyn Source,
    wanted: Wanted,
) -> Result<Samples, OutputError> {
    let Wanted { dimensions, n, .. } = wanted;
    let number = number_type(&header.dtype())?;
    let total = data.len() / number.size;
    let sides = header.shape().iter().map(|&side| side as usize);
    let shape: Vec<usize> = sides.filter(|&side| side != 1).collect();
    let first_is_fastest = header.order() == Order::Fortran;
    for (side, points) in
        n.into_iter().flat_map(|n| [(n + 1, Points::Nodes), (n, Points::CellCentres)])
    {
        if shape == vec![side; dimensions] {
            let reversed = |index: usize| {
                (0..dimensions as u32)
                    .fold(0, |place, axis| place * side + index / side.pow(axis) % side)
            };
            let place = |index| if first_is_fastest { index } else { reversed(index) };
            let at = |index| number.decode(&data[place(index) * number.size..]);
            source.require(8 * total)?;
            let values = Numbers { values: (0..total).map(at).collect(), digits: ALL_DIGITS };
            return Ok(Samples {
                points,
                values: values.finite("u")?.values,
                gradient: None,
                weights: None,
                coordinate_digits: ALL_DIGITS,
                value_digits: ALL_DIGITS,
                lookalikes: None,
                time: None,
            });
        }
    }
    let (count, are_interleaved) = match shape[..] {
        [rows, columns] if columns <= rows.min(MOST_COLUMNS) => (columns, !first_is_fastest),
        [rows, _] if rows <= MOST_COLUMNS => (rows, first_is_fastest),
        _ => {
            let alone = n.map_or(String::new(), |n| {
    let [nodes, cells] = [n + 1, n].map(|side| vec![side; dimensions]);
    format!(", or u alone with the shape {nodes:?} at the nodes or {cells:?} at the cell centres")
});
            return Err(malformed(format!(
                "its shape is {:?}; save a row of coordinates and u for each point{alone}",
                header.shape()
            )));
        }
    };
    let (size, length) = (number.size, data.len() / count);
    let column = |index: usize| {
        source.require(8 * (total / count))?;
        let numbers = match are_interleaved {
            true => number.column(data, index * size, count * size),
            false => number.column(&data[index * length..][..length], 0, size),
        };
        numbers.finite("")
    };
    columns::gather(&vec![String::new(); count], column, wanted)
}
