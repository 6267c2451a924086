//! Reading `.vtu`.

use std::borrow::Cow;
use std::collections::BTreeMap;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use regionc_diagnostic::plain_text;
use regionc_mesh::{Field, Mesh, Values};

use super::payload::{Compressor, Layout, from_base64};
use crate::error::{Malformed, Parsed, check_room};
use crate::scan::{Scanner, points_from};
use crate::vtk::number::NumberType;
use crate::vtk::{add_cells, add_to_legend, check_lengths};

type Attributes = BTreeMap<String, String>;

/// A `DataArray` element, not yet decoded.
struct Array<'a> {
    parent: String,
    attributes: Attributes,
    text: Cow<'a, [u8]>,
    /// Where the text starts in the file.
    position: usize,
}

/// What follows the underscore in `AppendedData`.
#[derive(Clone, Copy)]
struct Appended<'a> {
    bytes: &'a [u8],
    raw: bool,
}

pub(crate) fn parse(bytes: Vec<u8>) -> Parsed<Mesh> {
    // Raw appended data is not text, so the bytes are first taken as they are.
    grid(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes))
        .or_else(|fault| grid(plain_text(bytes).map_err(|_| fault)?.as_bytes()))
}

fn grid(bytes: &[u8]) -> Parsed<Mesh> {
    let (file, arrays, appended) = outline(bytes)?;
    if file.get("type").is_none_or(|kind| kind != "UnstructuredGrid") {
        return Err("it is not a VTK unstructured grid".into());
    }
    let layout = layout(&file)?;
    let mut offsets: Vec<usize> =
        arrays.iter().filter_map(|array| number(&array.attributes, "offset")).collect();
    offsets.sort_unstable();

    let mut mesh = Mesh::default();
    let mut topology = BTreeMap::new();
    // Compressed arrays may be far larger than the file.
    let mut decoded = 0;
    for array in &arrays {
        let name = array.attributes.get("Name").cloned().unwrap_or_default();
        let here = |fault: Malformed| {
            fault.about(&format!("the array `{name}`"), line_at(bytes, array.position))
        };
        let values = match array.decode(layout, appended, &offsets) {
            // Field data may hold anything, and the mesh does not need it.
            Err(_) if array.parent == "FieldData" => continue,
            values => values.map_err(here)?,
        };
        decoded += values.bytes().len();
        check_room(decoded as f64, "arrays").map_err(|cause| here(cause.into()))?;
        let components = number(&array.attributes, "NumberOfComponents").unwrap_or(1);
        let field = Field { name: name.clone(), components, values };
        match array.parent.as_str() {
            "Points" if components == 3 => {
                mesh.points = points_from(&field.values).map_err(here)?
            }
            "Points" => return Err(here("the points do not have three coordinates".into())),
            "Cells" => drop(topology.insert(field.name, field.values)),
            "PointData" => mesh.node_fields.push(field),
            "CellData" => mesh.cell_fields.push(field),
            _ => add_to_legend(&mut mesh, &field),
        }
    }
    if let [Some(types), Some(connectivity), Some(ends)] =
        ["types", "connectivity", "offsets"].map(|name| topology.get(name))
    {
        let range = |cell: usize| {
            cell.checked_sub(1).map_or(0.0, |previous| ends.real(previous))..ends.real(cell)
        };
        add_cells(&mut mesh, types, connectivity, (0..ends.len()).map(range))?;
    }
    for (attribute, found) in
        [("NumberOfPoints", mesh.points.len()), ("NumberOfCells", mesh.cells.len())]
    {
        let claimed = file.get(attribute).map_or("0", |count| count.trim());
        if claimed.parse() != Ok(found) {
            return Err(
                format!("`{attribute}` is {claimed:.40}, but the file holds {found}").into()
            );
        }
    }
    check_lengths(&mesh).map(|()| mesh)
}

fn line_at(bytes: &[u8], position: usize) -> usize {
    1 + bytes.iter().take(position).filter(|&&byte| byte == b'\n').count()
}

fn number(attributes: &Attributes, key: &str) -> Option<usize> {
    attributes.get(key)?.trim().parse().ok()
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

/// The attributes of the file and of its piece, its arrays, and its appended data.
fn outline(bytes: &[u8]) -> Parsed<(Attributes, Vec<Array<'_>>, Option<Appended<'_>>)> {
    let mut reader = Reader::from_reader(bytes);
    let mut file = Attributes::new();
    let mut arrays = Vec::<Array>::new();
    let mut open = Vec::<String>::new();
    loop {
        let position = reader.buffer_position() as usize;
        let fail = |cause: &dyn std::fmt::Display| {
            Malformed::at(line_at(bytes, position), format!("this is not valid XML: {cause}"))
        };
        let event = reader.read_event().map_err(|error| fail(&error))?;
        match &event {
            Event::Start(element) | Event::Empty(element) => {
                let name = element.name().as_ref().to_owned();
                let attributes = attributes(element).map_err(|error| fail(&error))?;
                match name.as_str() {
                    "Piece" if file.contains_key("NumberOfPoints") => {
                        return Err("it has several pieces; merge them first".into());
                    }
                    "VTKFile" | "Piece" => file.extend(attributes),
                    "DataArray" | "Array" => {
                        arrays.push(Array {
                            parent: open.last().cloned().unwrap_or_default(),
                            attributes,
                            text: Cow::default(),
                            position: reader.buffer_position() as usize,
                        });
                    }
                    "AppendedData" => {
                        let rest = bytes
                            .get(reader.buffer_position() as usize..)
                            .unwrap_or_default()
                            .trim_ascii_start();
                        let raw =
                            attributes.get("encoding").is_some_and(|encoding| encoding == "raw");
                        return Ok((
                            file,
                            arrays,
                            rest.strip_prefix(b"_").map(|bytes| Appended { bytes, raw }),
                        ));
                    }
                    _ => {}
                }
                if matches!(event, Event::Start(_)) {
                    open.push(name);
                }
            }
            Event::Text(_) if open.last().is_some_and(|name| name == "DataArray") => {
                let text =
                    bytes.get(position..reader.buffer_position() as usize).unwrap_or_default();
                match arrays.last_mut() {
                    Some(array) if array.text.is_empty() => array.text = text.into(),
                    Some(array) => array.text.to_mut().extend_from_slice(text),
                    None => {}
                }
            }
            Event::End(_) => drop(open.pop()),
            Event::Eof if open.is_empty() => return Ok((file, arrays, None)),
            Event::Eof => return Err(fail(&"the file ends too soon")),
            _ => {}
        }
    }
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

impl Array<'_> {
    fn decode(
        &self,
        layout: Layout,
        appended: Option<Appended>,
        offsets: &[usize],
    ) -> Parsed<Values> {
        let kind = self
            .attributes
            .get("type")
            .and_then(|name| NumberType::named(name))
            .ok_or("it does not hold numbers")?;
        let stored: Cow<[u8]> = match self.attributes.get("format").map_or("ascii", String::as_str)
        {
            "ascii" => return kind.parse(&mut Scanner::new(&self.text), None),
            "binary" => from_base64(&self.text)?.into(),
            _ => {
                let place = appended.zip(number(&self.attributes, "offset"));
                let (Appended { bytes, raw }, offset) =
                    place.ok_or("its appended data is missing")?;
                let next = offsets.get(offsets.partition_point(|&other| other <= offset)).copied();
                let stored = bytes
                    .get(offset..next.unwrap_or(bytes.len()))
                    .ok_or("its offset is past the end")?;
                let end = || memchr::memchr(b'<', stored).unwrap_or(stored.len());
                if raw { stored.into() } else { from_base64(&stored[..end()])?.into() }
            }
        };
        Ok(kind.decode(&layout.unpack(&stored)?, layout.big_endian))
    }
}
