//! One VTK XML file, with its arrays still encoded.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::binary::{self, MOST_NUMBERS};
use super::columns::{ALL_DIGITS, Numbers, SINGLE_DIGITS};
use super::error::OutputError;
use super::vtk_array::{self, Content, Storage};
use crate::table::error::excerpt;

pub(super) fn malformed(cause: impl Into<String>) -> OutputError {
    OutputError::Malformed { format: ".vtu", cause: cause.into() }
}

#[derive(Default)]
pub(super) struct Attributes(HashMap<String, String>);

impl Attributes {
    fn of(tag: &BytesStart) -> Result<Self, quick_xml::Error> {
        let pairs = tag.attributes().map(|attribute| {
            let attribute = attribute?;
            let value = attribute.normalized_value(XmlVersion::Explicit1_0)?;
            Ok((attribute.key.0.to_owned(), value.trim().to_owned()))
        });
        pairs.collect::<Result<_, _>>().map(Self)
    }

    pub(super) fn text(&self, key: &str) -> &str {
        self.0.get(key).map_or("", String::as_str)
    }

    pub(super) fn count(&self, key: &str) -> Result<usize, OutputError> {
        self.text(key).parse().map_err(|_| malformed(format!("its {key} is missing, or no count")))
    }
}

pub(super) struct Array {
    /// `Points`, `Cells`, `PointData`, `CellData` or `FieldData`.
    pub section: String,
    pub attributes: Attributes,
    /// Where its text stands in the file. Comments may break it up.
    text: Vec<Range<usize>>,
}

impl Array {
    pub(super) fn name(&self) -> &str {
        self.attributes.text("Name")
    }

    pub(super) fn components(&self) -> usize {
        self.attributes.count("NumberOfComponents").unwrap_or(1).max(1)
    }
}

pub(super) struct Piece {
    pub attributes: Attributes,
    /// Its own among the file's arrays.
    pub arrays: Range<usize>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Kind {
    /// A `.vtu`.
    #[default]
    Grid,
    /// A `.pvtu`.
    Pieces,
    /// A `.pvd`.
    Collection,
}

#[derive(Default)]
pub(super) struct File {
    pub kind: Kind,
    pub pieces: Vec<Piece>,
    pub arrays: Vec<Array>,
    /// Each names another file.
    pub entries: Vec<Attributes>,
    root: Attributes,
    bytes: Vec<u8>,
    /// Where the appended data start.
    appended: usize,
    appended_is_raw: bool,
    /// Where each appended array starts, and so where the one before it ends.
    offsets: BTreeSet<usize>,
}

/// The place of the `_` in `AppendedData`, after which there need be no text.
fn end_of_xml(bytes: &[u8]) -> usize {
    let is_tag = |&at: &usize| bytes[at] == b'<' && bytes[at..].starts_with(b"<AppendedData");
    let start = (0..bytes.len()).find(is_tag).unwrap_or(bytes.len());
    bytes[start..].iter().position(|&byte| byte == b'_').map_or(bytes.len(), |mark| start + mark)
}

impl File {
    pub(super) fn open(mut bytes: Vec<u8>) -> Result<Self, OutputError> {
        let (mut file, mut end) = (Self::default(), end_of_xml(&bytes));
        let is_plain = |xml: &&str| !xml.starts_with('\u{feff}') && !xml.contains('\0');
        let parsed = match str::from_utf8(&bytes[..end]).ok().filter(is_plain) {
            Some(xml) => file.parse(xml),
            None => {
                let xml = jumpwise_mms::decode_text(&bytes[..end]);
                bytes.splice(..end, xml.bytes());
                end = xml.len();
                file.parse(&xml)
            }
        };
        parsed.map_err(|error| {
            malformed(format!("its XML is damaged: {}", excerpt(&error.to_string())))
        })?;
        file.kind = match file.root.text("type") {
            "UnstructuredGrid" => Kind::Grid,
            "PUnstructuredGrid" => Kind::Pieces,
            "Collection" => Kind::Collection,
            "" => return Err(malformed("it has no <VTKFile type=\"UnstructuredGrid\">")),
            other => {
                return Err(malformed(format!(
                    "it is a {}, not an UnstructuredGrid",
                    excerpt(other)
                )));
            }
        };
        let offsets = file.arrays.iter().filter_map(|array| array.attributes.count("offset").ok());
        file.offsets = offsets.collect();
        Ok(Self { appended: bytes.len().min(end + 1), bytes, ..file })
    }

    fn parse(&mut self, xml: &str) -> Result<(), quick_xml::Error> {
        let mut reader = Reader::from_str(xml);
        reader.config_mut().expand_empty_elements = true;
        let mut open: Vec<String> = Vec::new();
        loop {
            let at = reader.buffer_position() as usize;
            match reader.read_event()? {
                Event::Start(tag) => {
                    let (name, attributes) = (tag.name().0, Attributes::of(&tag)?);
                    let (section, count) = (open.last().cloned(), self.arrays.len());
                    match (name, section.unwrap_or_default()) {
                        ("VTKFile", _) => self.root = attributes,
                        ("Piece" | "DataSet", section) if section != "UnstructuredGrid" => {
                            self.entries.push(attributes);
                        }
                        ("Piece", _) => {
                            self.pieces.push(Piece { attributes, arrays: count..count })
                        }
                        ("DataArray", section) => {
                            self.arrays.push(Array { section, attributes, text: Vec::new() });
                            self.pieces
                                .last_mut()
                                .into_iter()
                                .for_each(|last| last.arrays.end += 1);
                        }
                        ("AppendedData", _) => {
                            self.appended_is_raw = attributes.text("encoding") == "raw";
                        }
                        _ => {}
                    }
                    open.push(name.into());
                }
                Event::End(_) => drop(open.pop()),
                Event::Text(text) if open.last().is_some_and(|name| name == "DataArray") => {
                    if let Some(array) = self.arrays.last_mut().filter(|_| !text.trim().is_empty())
                    {
                        array.text.push(at..at + text.len());
                    }
                }
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }

    /// The time that a `.vtu` states for itself.
    pub(super) fn time(&self) -> Option<f64> {
        let is_time = |array: &&Array| {
            array.section == "FieldData" && ["TimeValue", "TIME"].contains(&array.name())
        };
        let time = self.components(self.arrays.iter().find(is_time)?, 1).ok()?;
        Some(time[0].values[0]).filter(|time| time.is_finite())
    }

    /// Each component of an array of `length` entries.
    pub(super) fn components(
        &self,
        array: &Array,
        length: usize,
    ) -> Result<Vec<Numbers>, OutputError> {
        let name = Some(array.name()).filter(|name| !name.is_empty()).unwrap_or(&array.section);
        let flawed = |cause: &str| malformed(format!("the array `{}` {cause}", excerpt(name)));
        let big_endian = self.root.text("byte_order") == "BigEndian";
        let header = Some(self.root.text("header_type")).filter(|name| !name.is_empty());
        let header = vtk_array::number_type(header.unwrap_or("UInt32"), big_endian)
            .ok_or_else(|| malformed("its header_type is no type"))?;
        let number = vtk_array::number_type(array.attributes.text("type"), big_endian)
            .ok_or_else(|| flawed("does not hold numbers"))?;
        let count = array.components();
        if count > 1000 || length.saturating_mul(count) > MOST_NUMBERS {
            return Err(flawed("has more than 1,000 components, or 100 million numbers"));
        }
        let texts = array.text.iter().filter_map(|range| self.bytes.get(range.clone()));
        let content = match array.attributes.text("format") {
            "binary" => Content::Base64(texts.collect()),
            "appended" => {
                let all = &self.bytes[self.appended..];
                let start = array.attributes.count("offset")?.min(all.len());
                let next = self.offsets.range(start + 1..).next();
                let bytes = &all[start..next.map_or(all.len(), |&next| next.min(all.len()))];
                match self.appended_is_raw {
                    true => Content::Raw(bytes),
                    false => Content::Base64(bytes.split(|&byte| byte == b'<').take(1).collect()),
                }
            }
            _ => Content::Ascii(texts.collect()),
        };
        let storage = Storage { header, compressor: self.root.text("compressor") };
        let mut all =
            storage.read(content, number, length, count).map_err(|cause| flawed(&cause))?;
        let printed = all.iter().map(|numbers| numbers.digits).max().unwrap_or(0);
        let is_single = (number.kind, number.size) == (binary::Kind::Float, 4);
        let most = if is_single && printed < ALL_DIGITS { SINGLE_DIGITS } else { u32::MAX };
        all.iter_mut().for_each(|numbers| numbers.digits = printed.min(most));
        Ok(all)
    }
}
