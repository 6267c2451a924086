//! Reads VTK's XML files.

use std::collections::BTreeMap;
use std::ops::Range;

use regionc_diagnostic::plain_text;
use regionc_math::{Point, Vector};
use regionc_mesh::{Field, Values};

use super::document::{Attributes, Document, Piece, number};
use crate::error::{Malformed, Parsed, check_room};
use crate::extras::{FileMesh, Owner, Role, Text};
use crate::scan::points_from;
use crate::vtk::cells::add_cells;
use crate::vtk::number::NumberType;
use crate::vtk::{POLYGON_TYPES, add_field, file_cell_count, finish, structured};

/// The elements of polygon data, as in [`POLYGON_TYPES`].
const POLYGON_SECTIONS: [&str; 4] = ["Verts", "Lines", "Polys", "Strips"];

/// The arrays that give a piece its shape, by their element and name.
type Topology<'a> = BTreeMap<(&'a str, String), Values>;

pub(crate) fn parse(bytes: Vec<u8>) -> Parsed<FileMesh> {
    // Raw appended data is not text, so the bytes are first taken as they are.
    grid(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes))
        .or_else(|fault| grid(plain_text(bytes).map_err(|_| fault)?.as_bytes()))
}

/// Lists the files that hold the pieces of a parallel file, such as a `.pvtu`.
pub(crate) fn sources(bytes: Vec<u8>) -> Parsed<Vec<String>> {
    let text = plain_text(bytes)?;
    let pieces = Document::parse(text.as_bytes())?.pieces;
    let sources: Option<Vec<_>> =
        pieces.iter().map(|piece| piece.attributes.get("Source").cloned()).collect();
    sources
        .filter(|all| !all.is_empty())
        .ok_or("it does not name a file for each of its pieces".into())
}

fn grid(bytes: &[u8]) -> Parsed<FileMesh> {
    let file = Document::parse(bytes)?;
    // Compressed arrays may be far larger than the file.
    let mut decoded = 0;
    let mut pieces = file.pieces.iter().map(|piece| read_piece(&file, piece, &mut decoded));
    let first = pieces.next().ok_or("it is not a VTK grid, as it has no piece")??;
    pieces.try_fold(first, |mut joined, piece| {
        joined.append(&piece?);
        Ok(joined)
    })
}

fn read_piece(file: &Document, piece: &Piece, decoded: &mut usize) -> Parsed<FileMesh> {
    let mut read = FileMesh::default();
    let mut topology = Topology::new();
    let mut axes = Vec::new();
    for array in &piece.arrays {
        let name = array.attributes.get("Name").cloned().unwrap_or_default();
        let in_array =
            |fault: Malformed| fault.about(&format!("the array `{name}`"), file.line_of(array));
        let kind = array.attributes.get("type").map_or("", String::as_str);
        let owner =
            [("FieldData", Owner::File), ("PointData", Owner::Nodes), ("CellData", Owner::Cells)];
        let owner =
            owner.into_iter().find(|&(element, _)| element == array.parent).map(|(_, owner)| owner);
        let Some(stored) = NumberType::named(if kind == "String" { "Int8" } else { kind }) else {
            owner.ok_or_else(|| in_array("it does not hold numbers".into()))?;
            read.extras.unread.push(format!("`{name}`"));
            continue;
        };
        let values = file.decode(array, stored).map_err(in_array)?;
        *decoded += values.bytes().len();
        check_room(*decoded as f64, "arrays").map_err(|cause| in_array(cause.into()))?;
        if owner.is_some() && array.attributes.contains_key("ComponentName0") {
            read.extras.unread.push(format!("the names of the components of `{name}`"));
        }
        let components = number(&array.attributes, "NumberOfComponents").unwrap_or(1);
        match (owner, array.parent.as_str()) {
            (Some(owner), _) if kind == "String" => {
                read.extras.texts.push(Text { name, owner, components, values: strings(&values) });
            }
            (Some(owner), _) => add_field(&mut read, owner, Field { name, components, values }),
            (_, "Points") if components == 3 => {
                read.mesh.points = points_from(&values).map_err(in_array)?
            }
            (_, "Points") => {
                return Err(in_array("the points do not have three coordinates".into()));
            }
            (_, "Coordinates") => axes.push(values),
            (_, parent) => _ = topology.insert((parent, name), values),
        }
    }
    for (owner, roles) in [Owner::Nodes, Owner::Cells].into_iter().zip(piece.roles.clone()) {
        read.extras.roles.extend(roles.into_iter().map(|(kind, field)| Role {
            owner,
            kind,
            field,
        }));
    }
    let kind = file.attributes.get("type").map_or("", String::as_str);
    match kind {
        "UnstructuredGrid" => unstructured(&mut read, &topology),
        "PolyData" => polygons(&mut read, &topology),
        "RectilinearGrid" => structured::fill_rectilinear(&mut read, &axes),
        "StructuredGrid" => {
            let (_, counts) = extent(&piece.attributes)?;
            structured::fill(&mut read, counts, None)
        }
        "ImageData" => image(&mut read, &file.attributes, &piece.attributes),
        _ => Err(format!("it is VTK's `{kind:.40}`, which is no grid").into()),
    }?;
    let counts =
        [("NumberOfPoints", read.mesh.points.len()), ("NumberOfCells", file_cell_count(&read))];
    for (attribute, actual) in counts {
        let claimed = piece.attributes.get(attribute).map(|count| count.trim());
        let claimed = claimed.or((kind == "UnstructuredGrid").then_some("0"));
        if let Some(claimed) = claimed.filter(|claimed| claimed.parse() != Ok(actual)) {
            return Err(
                format!("`{attribute}` is {claimed:.40}, but the file holds {actual}").into()
            );
        }
    }
    finish(read)
}

/// Splits character codes into strings, each of which ends with a zero.
fn strings(codes: &Values) -> Vec<String> {
    let bytes: Vec<_> = (0..codes.len()).map(|k| codes.real(k) as i64 as u8).collect();
    let each = bytes.split_inclusive(|&byte| byte == 0);
    each.map(|string| String::from_utf8_lossy(string.strip_suffix(&[0]).unwrap_or(string)).into())
        .collect()
}

fn range(ends: &Values, index: usize) -> Range<f64> {
    index.checked_sub(1).map_or(0.0, |previous| ends.real(previous))..ends.real(index)
}

fn ranges(ends: &Values) -> impl ExactSizeIterator<Item = Range<f64>> {
    (0..ends.len()).map(|index| range(ends, index))
}

fn slice(values: &Values, range: Range<f64>) -> Option<Vec<f64>> {
    let is_within = range.start >= 0.0 && range.end <= values.len() as f64;
    is_within.then(|| (range.start as usize..range.end as usize).map(|k| values.real(k)).collect())
}

fn unstructured(read: &mut FileMesh, topology: &Topology) -> Parsed<()> {
    let get = |name: &str| topology.get(&("Cells", name.into()));
    let [Some(types), Some(connectivity), Some(ends)] =
        ["types", "connectivity", "offsets"].map(get)
    else {
        return Ok(());
    };
    // Where the list of a cell's faces starts: at the last end before it that is not -1.
    let starts =
        get("faceoffsets").into_iter().flat_map(|ends| (0..ends.len()).map(|k| ends.real(k)));
    let starts: Vec<_> = starts
        .scan(0.0, |start, end| Some(std::mem::replace(start, end.max(*start))..end))
        .collect();
    let within = |ends: &Values, index: usize| (index < ends.len()).then(|| range(ends, index));
    let from_stream = |cell: usize| slice(get("faces")?, starts.get(cell)?.clone());
    // Since VTK 9.4, a polyhedron names its faces in a common list.
    let from_shared_faces = |cell: usize| {
        let faces = slice(get("polyhedron_to_faces")?, within(get("polyhedron_offsets")?, cell)?)?;
        faces.iter().try_fold(vec![faces.len() as f64], |mut list, &face| {
            let nodes =
                slice(get("face_connectivity")?, within(get("face_offsets")?, face as usize)?)?;
            list.extend([nodes.len() as f64].into_iter().chain(nodes));
            Some(list)
        })
    };
    add_cells(
        read,
        types,
        connectivity,
        &mut ranges(ends),
        Some(&|cell| from_stream(cell).or_else(|| from_shared_faces(cell))),
    )
}

fn polygons(read: &mut FileMesh, topology: &Topology) -> Parsed<()> {
    for (section, kind) in POLYGON_SECTIONS.into_iter().zip(POLYGON_TYPES) {
        if let [Some(connectivity), Some(ends)] =
            ["connectivity", "offsets"].map(|name| topology.get(&(section, name.into())))
        {
            add_cells(
                read,
                &Values::Int(vec![kind; ends.len()]),
                connectivity,
                &mut ranges(ends),
                None,
            )?;
        }
    }
    Ok(())
}

fn reals<const N: usize>(
    attributes: &Attributes,
    key: &str,
    default: Option<[f64; N]>,
) -> Parsed<[f64; N]> {
    let given = attributes.get(key).map(|text| {
        let numbers: Option<Vec<f64>> =
            text.split_whitespace().map(|word| word.parse().ok()).collect();
        numbers?.try_into().ok()
    });
    given.unwrap_or(default).ok_or_else(|| format!("`{key}` must be {N} numbers").into())
}

/// The first index along each axis, and the number of nodes.
fn extent(piece: &Attributes) -> Parsed<(Vector, [usize; 3])> {
    let ends: [f64; 6] = reals(piece, "Extent", None)?;
    let counts = structured::counts([0, 2, 4].map(|k| ends[k + 1] - ends[k] + 1.0))?;
    Ok((Vector::new(ends[0], ends[2], ends[4]), counts))
}

fn image(read: &mut FileMesh, file: &Attributes, piece: &Attributes) -> Parsed<()> {
    let (first, counts) = extent(piece)?;
    let origin = Point::from(reals(file, "Origin", Some([0.0; 3]))?);
    let spacing = Vector::from(reals(file, "Spacing", Some([1.0; 3]))?);
    let direction = reals(file, "Direction", Some([1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0]))?;
    let place = |at: [usize; 3]| {
        let offset = (first + Vector::from(at.map(|k| k as f64))).component_mul(&spacing);
        origin
            + Vector::from_fn(|axis, _| {
                Vector::from_row_slice(&direction[3 * axis..][..3]).dot(&offset)
            })
    };
    structured::fill(read, counts, Some(&place))
}
