//! Numbers as machines store them.

use super::columns::{ALL_DIGITS, Numbers};

/// The numbers that may be unpacked for one result.
pub(super) const MOST_NUMBERS: usize = 100_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Float,
    Signed,
    Unsigned,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct NumberType {
    pub kind: Kind,
    /// In bytes.
    pub size: usize,
    big_endian: bool,
}

impl NumberType {
    pub(super) fn new(kind: Kind, size: usize, big_endian: bool) -> Option<Self> {
        let exists = matches!(size, 4 | 8) || (kind != Kind::Float && matches!(size, 1 | 2));
        exists.then_some(Self { kind, size, big_endian })
    }

    /// The number at `offset` in each record of `width` bytes.
    pub(super) fn column(self, bytes: &[u8], offset: usize, width: usize) -> Numbers {
        let values = bytes.chunks(width).map(|record| self.decode(&record[offset..])).collect();
        Numbers { values, digits: ALL_DIGITS }
    }

    /// The number that `bytes` start with.
    pub(super) fn decode(self, bytes: &[u8]) -> f64 {
        if let (Kind::Float, 8, false, Some(&double)) =
            (self.kind, self.size, self.big_endian, bytes.first_chunk())
        {
            return f64::from_le_bytes(double);
        }
        let (bytes, append) =
            (bytes[..self.size].iter(), |bits, &byte| bits << 8 | u64::from(byte));
        let bits: u64 =
            if self.big_endian { bytes.fold(0, append) } else { bytes.rev().fold(0, append) };
        let unused = 64 - 8 * self.size;
        match (self.kind, self.size) {
            (Kind::Float, 4) => f32::from_bits(bits as u32).into(),
            (Kind::Float, _) => f64::from_bits(bits),
            (Kind::Signed, _) => (((bits << unused) as i64) >> unused) as f64,
            (Kind::Unsigned, _) => bits as f64,
        }
    }
}
