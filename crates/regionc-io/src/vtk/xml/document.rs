//! Finds the elements of a VTK XML file, and decodes its arrays on demand.

use std::borrow::Cow;
use std::collections::BTreeMap;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use regionc_mesh::Values;

use super::payload::{Compressor, Layout, from_base64};
use crate::error::{Malformed, Parsed};
use crate::scan::Scanner;
use crate::vtk::number::NumberType;

pub(super) type Attributes = BTreeMap<String, String>;

/// A `DataArray` element, not yet decoded.
pub(super) struct Array<'a> {
    pub parent: String,
    pub attributes: Attributes,
    text: Cow<'a, [u8]>,
    /// Where the text starts in the file.
    position: usize,
}

#[derive(Default)]
pub(super) struct Piece<'a> {
    pub attributes: Attributes,
    pub arrays: Vec<Array<'a>>,
    /// The attributes of its data on points, and on cells.
    pub roles: [Attributes; 2],
}

#[derive(Default)]
pub(super) struct Document<'a> {
    /// The attributes of the elements `VTKFile` and `ImageData`.
    pub attributes: Attributes,
    /// The pieces. The first also has the arrays that come before it.
    pub pieces: Vec<Piece<'a>>,
    bytes: &'a [u8],
    appended: Option<Appended<'a>>,
    /// Where the arrays start in the appended data, in rising order.
    offsets: Vec<usize>,
}

/// What follows the underscore in the element `AppendedData`.
#[derive(Clone, Copy)]
struct Appended<'a> {
    bytes: &'a [u8],
    /// Whether the bytes are raw, rather than base64.
    is_raw: bool,
}

pub(super) fn number(attributes: &Attributes, key: &str) -> Option<usize> {
    attributes.get(key)?.trim().parse().ok()
}

impl<'a> Document<'a> {
    pub(super) fn parse(bytes: &'a [u8]) -> Parsed<Self> {
        let mut reader = Reader::from_reader(bytes);
        let mut file = Self { bytes, ..Self::default() };
        let mut arrays = Vec::<Array>::new();
        let mut open_elements = Vec::<String>::new();
        loop {
            let position = reader.buffer_position() as usize;
            let fail = |cause: &dyn std::fmt::Display| {
                Malformed::at(line_at(bytes, position), format!("this is not valid XML: {cause}"))
            };
            let event = reader.read_event().map_err(|error| fail(&error))?;
            let after = reader.buffer_position() as usize;
            match &event {
                Event::Start(element) | Event::Empty(element) => {
                    let name = element.name().as_ref().to_owned();
                    let attributes = attributes(element).map_err(|error| fail(&error))?;
                    match name.as_str() {
                        "VTKFile" | "ImageData" => file.attributes.extend(attributes),
                        "Piece" => {
                            file.move_to_last_piece(&mut arrays);
                            file.pieces.push(Piece { attributes, ..Piece::default() });
                        }
                        "PointData" | "CellData" => {
                            if let Some(piece) = file.pieces.last_mut() {
                                piece.roles[usize::from(name == "CellData")] = attributes;
                            }
                        }
                        "DataArray" | "Array" => {
                            file.offsets.extend(number(&attributes, "offset"));
                            let parent = open_elements.last().cloned().unwrap_or_default();
                            arrays.push(Array {
                                parent,
                                attributes,
                                text: Cow::default(),
                                position: after,
                            });
                        }
                        "AppendedData" => {
                            let rest = bytes.get(after..).unwrap_or_default().trim_ascii_start();
                            let is_raw = attributes
                                .get("encoding")
                                .is_some_and(|encoding| encoding == "raw");
                            file.appended =
                                rest.strip_prefix(b"_").map(|bytes| Appended { bytes, is_raw });
                            break;
                        }
                        _ => {}
                    }
                    if matches!(event, Event::Start(_)) {
                        open_elements.push(name);
                    }
                }
                Event::Text(_)
                    if open_elements.last().is_some_and(|name| name.ends_with("Array")) =>
                {
                    let text = bytes.get(position..after).unwrap_or_default();
                    match arrays.last_mut() {
                        Some(array) if array.text.is_empty() => array.text = text.into(),
                        Some(array) => array.text.to_mut().extend_from_slice(text),
                        None => {}
                    }
                }
                Event::End(_) => drop(open_elements.pop()),
                Event::Eof if open_elements.is_empty() => break,
                Event::Eof => return Err(fail(&"the file ends too soon")),
                _ => {}
            }
        }
        file.move_to_last_piece(&mut arrays);
        file.offsets.sort_unstable();
        Ok(file)
    }

    fn move_to_last_piece(&mut self, arrays: &mut Vec<Array<'a>>) {
        if let Some(piece) = self.pieces.last_mut() {
            piece.arrays.append(arrays);
        }
    }

    pub(super) fn line_of(&self, array: &Array) -> usize {
        line_at(self.bytes, array.position)
    }

    /// Decodes an array's numbers, which are taken to be of the given type.
    pub(super) fn decode(&self, array: &Array, kind: NumberType) -> Parsed<Values> {
        let layout = layout(&self.attributes)?;
        let stored: Cow<[u8]> = match array.attributes.get("format").map_or("ascii", String::as_str)
        {
            "ascii" => return kind.parse(&mut Scanner::new(&array.text), None),
            "binary" => from_base64(&array.text)?.into(),
            _ => {
                let place = self.appended.zip(number(&array.attributes, "offset"));
                let (Appended { bytes, is_raw }, offset) =
                    place.ok_or("its appended data is missing")?;
                let next = self
                    .offsets
                    .get(self.offsets.partition_point(|&other| other <= offset))
                    .copied();
                let stored = bytes
                    .get(offset..next.unwrap_or(bytes.len()))
                    .ok_or("its offset is past the end")?;
                let end = || memchr::memchr(b'<', stored).unwrap_or(stored.len());
                if is_raw { stored.into() } else { from_base64(&stored[..end()])?.into() }
            }
        };
        kind.decode(&layout.unpack(&stored)?, layout.big_endian)
    }
}

fn line_at(bytes: &[u8], position: usize) -> usize {
    1 + bytes.iter().take(position).filter(|&&byte| byte == b'\n').count()
}

fn layout(file: &Attributes) -> Parsed<Layout> {
    let compressor = match file.get("compressor").map(String::as_str) {
        None | Some("") => None,
        Some("vtkZLibDataCompressor") => Some(Compressor::Zlib),
        Some("vtkLZ4DataCompressor") => Some(Compressor::Lz4),
        Some("vtkLZMADataCompressor") => Some(Compressor::Lzma),
        Some(other) => return Err(format!("the compressor `{other}` is unknown").into()),
    };
    let header = match file.get("header_type").map(String::as_str) {
        None | Some("UInt32" | "Int32") => NumberType::Unsigned(4),
        Some("UInt64" | "Int64") => NumberType::Unsigned(8),
        Some(other) => return Err(format!("the header type `{other}` is unknown").into()),
    };
    Ok(Layout {
        header,
        big_endian: file.get("byte_order").is_some_and(|order| order == "BigEndian"),
        compressor,
    })
}

fn attributes(element: &BytesStart) -> quick_xml::Result<Attributes> {
    let pair = |attribute: Result<quick_xml::events::attributes::Attribute, _>| {
        let attribute = attribute?;
        Ok((
            attribute.key.as_ref().to_owned(),
            quick_xml::escape::unescape(&attribute.value)?.into_owned(),
        ))
    };
    element.attributes().map(pair).collect()
}
