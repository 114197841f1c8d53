//! Where a problem lives: a box or a part of one, its axes, its faces and its geometry.

use std::ops::{Deref, DerefMut};

use super::Field;

/// A box, or the part of it where a formula is not positive. It derefs to the box's intervals.
#[derive(Clone, Debug)]
pub struct Domain {
    sides: Vec<[f64; 2]>,
    pub(crate) within: Option<Field>,
}

impl Domain {
    /// Whether it is the whole box.
    pub fn is_box(&self) -> bool {
        self.within.is_none()
    }

    /// Whether a point is inside it or on its edge, with no allowance for rounding.
    pub fn contains(&self, point: [f64; 3]) -> bool {
        self.iter().zip(point).all(|(&[start, end], at)| (start..=end).contains(&at))
            && self.within.as_ref().is_none_or(|level| level.at(point) <= 0.0)
    }
}

impl From<&[[f64; 2]]> for Domain {
    fn from(sides: &[[f64; 2]]) -> Self {
        Self { sides: sides.to_vec(), within: None }
    }
}

impl Deref for Domain {
    type Target = [[f64; 2]];

    fn deref(&self) -> &Self::Target {
        &self.sides
    }
}

impl DerefMut for Domain {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.sides
    }
}

impl<'a> IntoIterator for &'a Domain {
    type Item = &'a [f64; 2];
    type IntoIter = std::slice::Iter<'a, [f64; 2]>;

    fn into_iter(self) -> Self::IntoIter {
        self.sides.iter()
    }
}

/// A coordinate axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    /// The first coordinate, or the radius.
    X,
    /// The second coordinate.
    Y,
    /// The third coordinate.
    Z,
}

/// A face of the box.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Face {
    /// Lowest x.
    Left,
    /// Highest x.
    Right,
    /// Lowest y.
    Bottom,
    /// Highest y.
    Top,
    /// Lowest z.
    Back,
    /// Highest z.
    Front,
}

impl Face {
    pub(crate) const ALL: [Self; 6] =
        [Self::Left, Self::Right, Self::Bottom, Self::Top, Self::Back, Self::Front];

    pub(crate) fn name(self) -> &'static str {
        ["left", "right", "bottom", "top", "back", "front"][self as usize]
    }
}

/// The coordinate system. Only 1D problems may be cylindrical or spherical.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Geometry {
    /// Slabs.
    #[default]
    Cartesian,
    /// x is the distance from an axis. An end at 0 takes no boundary condition.
    Cylindrical,
    /// x is the distance from a point. An end at 0 takes no boundary condition.
    Spherical,
}

impl Geometry {
    /// The factor 1, r or r² that a flux carries.
    pub(crate) fn area(self, r: f64) -> f64 {
        match self {
            Self::Cartesian => 1.0,
            Self::Cylindrical => r,
            Self::Spherical => r * r,
        }
    }

    /// The integral of the area over `width` from `r`, in a form that does not cancel.
    pub(crate) fn volume(self, r: f64, width: f64) -> f64 {
        match self {
            Self::Cartesian => width,
            Self::Cylindrical => width * (r + 0.5 * width),
            Self::Spherical => width * (r * (r + width) + width * width / 3.0),
        }
    }
}
