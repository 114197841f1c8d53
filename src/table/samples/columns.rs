//! Headed columns of any format → samples.

use super::error::OutputError;
use super::roles::Headings;
use crate::table::error::excerpt;

/// What the reader must know of the run.
#[derive(Clone, Copy)]
pub(crate) struct Wanted<'a> {
    pub dimensions: usize,
    /// The cells on each axis, which place an array of values that has no coordinates.
    pub n: Option<usize>,
    /// The heading of the computed u, or the number of its column.
    pub u_column: Option<&'a str>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Points {
    /// By axis, then by point.
    Listed(Vec<Vec<f64>>),
    /// The grid's nodes, with x varying fastest.
    Nodes,
    /// Likewise.
    CellCentres,
}

/// At least one point, in file order. The coordinates and values are finite.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Samples {
    pub points: Points,
    pub values: Vec<f64>,
    /// By axis, then by point.
    pub gradient: Option<Vec<Vec<f64>>>,
    pub weights: Option<Vec<f64>>,
    /// The most significant digits printed in any coordinate.
    pub coordinate_digits: u32,
    /// The most significant digits printed in any value.
    pub value_digits: u32,
    /// The headings of the values and of a column that is much like them, if nobody chose one.
    /// Then the values may be the exact u, and the other column the computed one.
    pub lookalikes: Option<[String; 2]>,
    /// The time of the values, if the file states one.
    pub time: Option<f64>,
}

/// The digits of a double that never went through text.
pub(super) const ALL_DIGITS: u32 = 17;
pub(super) const SINGLE_DIGITS: u32 = 7;

/// One column's numbers.
#[derive(Clone, Debug, Default)]
pub(super) struct Numbers {
    pub values: Vec<f64>,
    /// The most significant digits printed in any of them.
    pub digits: u32,
}

impl Numbers {
    pub(super) fn push(&mut self, value: f64, digits: u32) {
        self.values.push(value);
        self.digits = self.digits.max(digits);
    }

    pub(super) fn append(&mut self, other: Self) {
        self.digits = self.digits.max(other.digits);
        if self.values.is_empty() {
            self.values = other.values;
        } else {
            self.values.extend(other.values);
        }
    }

    /// The mean over each cell's points. `None` if a cell has none, or one that does not exist.
    pub(super) fn means<'a>(&self, cells: impl Iterator<Item = &'a [usize]>) -> Option<Self> {
        let mean = |cell: &[usize]| {
            let sum: Option<f64> = cell.iter().map(|&point| self.values.get(point)).sum();
            sum.filter(|_| !cell.is_empty()).map(|sum| sum / cell.len() as f64)
        };
        // The means would no longer show that the points are exact.
        let digits = if self.values.iter().all(is_short) { ALL_DIGITS } else { self.digits };
        Some(Self { values: cells.map(mean).collect::<Option<_>>()?, digits })
    }

    pub(super) fn finite(self, heading: &str) -> Result<Self, OutputError> {
        let Some(index) = self.values.iter().position(|value| !value.is_finite()) else {
            return Ok(self);
        };
        let (heading, value) = (excerpt(heading), self.values[index]);
        let column = if heading.is_empty() { "a number".into() } else { format!("`{heading}`") };
        Err(OutputError::NotFinite(format!("{column} is {value} at point {}", index + 1)))
    }

    /// Whether they differ from `other` by more than rounding, but by less than half its size.
    fn resemble(&self, other: &Self) -> bool {
        let size = other.values.iter().fold(0.0, |size, value| value.abs().max(size));
        let pairs = self.values.iter().zip(&other.values);
        let gap = pairs.fold(0.0, |gap, (one, other)| (one - other).abs().max(gap));
        gap > size * rounding(self.digits.min(other.digits)) && gap < size / 2.0
    }
}

/// How far apart two numbers with these digits may be and yet be the same, as a share of their size.
fn rounding(digits: u32) -> f64 {
    10f64.powi(1 - digits.min(13) as i32)
}

impl Samples {
    /// Whether the values are, but for rounding, one of those that `exact` gives at each point.
    pub(crate) fn repeat(&self, exact: impl Fn([f64; 3]) -> Vec<f64>) -> bool {
        let Points::Listed(axes) = &self.points else { return false };
        let size = self.values.iter().fold(0.0, |size, value| value.abs().max(size));
        // Rounded coordinates move u too, by its slope.
        let slack = size * (rounding(self.value_digits) + 10.0 * rounding(self.coordinate_digits));
        (0..self.values.len()).step_by(self.values.len().div_ceil(100)).all(|index| {
            let point = [0, 1, 2].map(|axis| axes.get(axis).map_or(0.0, |axis| axis[index]));
            exact(point).iter().any(|exact| (exact - self.values[index]).abs() <= slack)
        })
    }
}

/// `read` gives a column's finite numbers.
pub(super) fn gather(
    names: &[String],
    read: impl Fn(usize) -> Result<Numbers, OutputError>,
    wanted: Wanted,
) -> Result<Samples, OutputError> {
    let (headings, dimensions) = (Headings::new(names), wanted.dimensions);
    let miscounted = OutputError::ColumnCount {
        found: names.len(),
        expected: ["x and u", "x, y and u", "x, y, z and u"][dimensions - 1],
    };
    let is_constant = |column: usize| {
        read(column).is_ok_and(|column| column.values.iter().all(|&v| v == column.values[0]))
    };
    let u = match headings.computed(wanted.u_column, dimensions) {
        _ if names.len() <= dimensions => return Err(miscounted),
        Ok(column) => column,
        Err(error) if wanted.u_column.is_some() || !headings.are_missing() => return Err(error),
        // A 3D code writes x, y, z and u for any problem.
        _ if names.len() <= 4 && (dimensions..names.len() - 1).all(is_constant) => names.len() - 1,
        _ => return Err(miscounted),
    };
    let axes = headings.axes(dimensions, u)?;
    let coordinates: Vec<Numbers> =
        axes.iter().map(|&axis| read(axis)).collect::<Result<_, _>>()?;
    let solution = read(u)?;
    if solution.values.is_empty() {
        return Err(OutputError::NoPoints);
    }

    let is_lookalike = |&column: &usize| {
        wanted.u_column.is_none()
            && column != u
            && !axes.contains(&column)
            && read(column).is_ok_and(|other| other.resemble(&solution))
    };
    let lookalike = headings.unknown().into_iter().find(is_lookalike);
    // A study that does not need these must not fail for a gap in them.
    let optional = |column: usize| Some(read(column).ok()?.values);
    let gradient = headings.gradient(dimensions, u);
    Ok(Samples {
        gradient: gradient.and_then(|columns| columns.into_iter().map(optional).collect()),
        weights: headings.weight().filter(|&column| column != u).and_then(optional),
        coordinate_digits: coordinate_digits(&coordinates),
        value_digits: solution.digits.max(1),
        lookalikes: lookalike.map(|other| [u, other].map(|column| excerpt(&names[column]))),
        points: Points::Listed(coordinates.into_iter().map(|axis| axis.values).collect()),
        values: solution.values,
        time: None,
    })
}

/// Such as 3/64, which no precision rounds.
fn is_short(value: &f64) -> bool {
    value.to_bits().trailing_zeros() >= 33
}

/// The digits that are printed, but only seven of coordinates that were held in single precision.
fn coordinate_digits(axes: &[Numbers]) -> u32 {
    let printed = axes.iter().fold(1, |most, axis| axis.digits.max(most));
    let all = || axes.iter().flat_map(|axis| &axis.values);
    let is_single = all().all(|&value| f64::from(value as f32) == value);
    if is_single && !all().all(is_short) { printed.min(SINGLE_DIGITS) } else { printed }
}
