//! The numbers of one `DataArray` in a VTK XML file.

use std::borrow::Cow;
use std::io::Read;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use flate2::bufread::ZlibDecoder;
use lzma_rust2::XzReader;

use super::binary::{Kind, NumberType};
use super::columns::Numbers;
use crate::table::error::excerpt;
use crate::table::number;

/// Enough for the dictionary of LZMA's highest level, in KiB.
const LZMA_MEMORY: u32 = 70_000;
const CUT_SHORT: &str = "is cut short";

/// Where an array's numbers are. Text may come in stretches.
pub(super) enum Content<'a> {
    Ascii(Vec<&'a [u8]>),
    Base64(Vec<&'a [u8]>),
    Raw(&'a [u8]),
}

/// How the file stores all its binary arrays.
pub(super) struct Storage<'a> {
    /// The type of the sizes that come before an array's bytes.
    pub header: NumberType,
    pub compressor: &'a str,
}

/// A type such as `Float64`.
pub(super) fn number_type(name: &str, big_endian: bool) -> Option<NumberType> {
    let kinds = [("Float", Kind::Float), ("Int", Kind::Signed), ("UInt", Kind::Unsigned)];
    let (bits, kind) =
        kinds.iter().find_map(|&(start, kind)| Some((name.strip_prefix(start)?, kind)))?;
    NumberType::new(kind, bits.parse::<usize>().ok()? / 8, big_endian)
}

fn miscounted(count: usize) -> String {
    format!("does not have the {count} numbers that it should")
}

impl Storage<'_> {
    /// Exactly `length` numbers for each component, or what is wrong with the array.
    pub(super) fn read(
        &self,
        content: Content,
        number: NumberType,
        length: usize,
        components: usize,
    ) -> Result<Vec<Numbers>, String> {
        let stored = match content {
            Content::Ascii(texts) => return from_text(&texts, length, components),
            Content::Base64(texts) => Cow::Owned(from_base64(&texts)?),
            Content::Raw(bytes) => bytes.into(),
        };
        let width = components * number.size;
        let bytes = self.unpack(&stored, length * width)?;
        if bytes.len() != length * width {
            return Err(miscounted(length * components));
        }
        Ok((0..components).map(|index| number.column(&bytes, index * number.size, width)).collect())
    }

    /// The bytes after the header. It stops unpacking just past `length`.
    fn unpack<'a>(&self, stored: &'a [u8], length: usize) -> Result<Cow<'a, [u8]>, String> {
        let take = |rest: &mut &'a [u8], size: usize| rest.split_off(..size).ok_or(CUT_SHORT);
        let size = |bytes: &[u8]| self.header.decode(bytes) as usize;
        let (mut rest, width) = (stored, self.header.size);
        let first = size(take(&mut rest, width)?);
        if self.compressor.is_empty() {
            return Ok(take(&mut rest, first)?.into());
        }
        // The number of blocks is followed by two unpacked sizes, and by each block's packed size.
        take(&mut rest, 2 * width)?;
        let (mut bytes, mut filled) = (vec![0; length + 1], 0);
        for packed in take(&mut rest, first.saturating_mul(width))?.chunks(width).map(size) {
            let (block, room) = (take(&mut rest, packed)?, &mut bytes[filled..]);
            let unpacked = match self.compressor {
                "vtkZLibDataCompressor" => fill(ZlibDecoder::new(block), room),
                "vtkLZ4DataCompressor" => lz4_flex::block::decompress_into(block, room).ok(),
                "vtkLZMADataCompressor" => {
                    fill(XzReader::new_mem_limit(block, false, LZMA_MEMORY), room)
                }
                other => return Err(format!("uses {}; choose zlib, LZ4 or LZMA", excerpt(other))),
            };
            filled += unpacked.ok_or("cannot be unpacked to its size")?;
        }
        bytes.truncate(filled);
        Ok(bytes.into())
    }
}

/// Reads until `room` is full or `reader` ends, and gives the bytes read.
fn fill(mut reader: impl Read, room: &mut [u8]) -> Option<usize> {
    let mut filled = 0;
    while filled < room.len() {
        match reader.read(&mut room[filled..]).ok()? {
            0 => break,
            more => filled += more,
        }
    }
    Some(filled)
}

fn from_text(texts: &[&[u8]], length: usize, components: usize) -> Result<Vec<Numbers>, String> {
    let texts = texts.iter().map(|text| str::from_utf8(text).unwrap_or_default());
    let mut cells = texts.flat_map(str::split_ascii_whitespace);
    let (mut all, count) = (vec![Numbers::default(); components], length * components);
    for component in (0..components).cycle().take(count) {
        let cell = cells.next().ok_or_else(|| miscounted(count))?;
        let number = number::parse(cell).ok_or_else(|| format!("holds `{}`", excerpt(cell)))?;
        all[component].push(number.value, number.digits);
    }
    if cells.next().is_some() { Err(miscounted(count)) } else { Ok(all) }
}

/// Some writers encode the header and the data apart, so padding may stand in the middle.
fn from_base64(texts: &[&[u8]]) -> Result<Vec<u8>, &'static str> {
    let mut text = texts.concat();
    text.retain(|byte| !byte.is_ascii_whitespace());
    let mut bytes = Vec::with_capacity(text.len() / 4 * 3 + 3);
    for part in text.split(|&byte| byte == b'=') {
        STANDARD_NO_PAD.decode_vec(part, &mut bytes).map_err(|_| "is not base64")?;
    }
    Ok(bytes)
}
