//! Reads sheets from Stanford PLY files. Only vertices and faces are read.

use ply_rs_bw::parser::Parser;
use ply_rs_bw::ply::{Property, PropertyAccess, PropertyAccessResult};
use regionc_diagnostic::plain_text;
use regionc_math::Point;
use regionc_mesh::{Mesh, NodeIndex};

use crate::error::Parsed;
use crate::extras::{Extras, FileMesh};
use crate::obj::add_face;

/// A vertex or a face.
struct Element {
    coordinates: [f64; 3],
    corners: Vec<f64>,
}

impl PropertyAccess for Element {
    fn new() -> Self {
        Self { coordinates: [f64::NAN; 3], corners: Vec::new() }
    }

    fn set_property(&mut self, name: &str, property: Property) -> PropertyAccessResult {
        macro_rules! widened {
            ($($one:ident $list:ident),*) => {
                match property {
                    $(Property::$one(number) => vec![f64::from(number)],
                    Property::$list(numbers) => numbers.into_iter().map(f64::from).collect(),)*
                }
            };
        }
        let numbers: Vec<f64> = widened!(
            Char ListChar, UChar ListUChar, Short ListShort, UShort ListUShort,
            Int ListInt, UInt ListUInt, Float ListFloat, Double ListDouble
        );
        match (["x", "y", "z"].iter().position(|axis| *axis == name), &numbers[..]) {
            (Some(axis), &[coordinate]) => self.coordinates[axis] = coordinate,
            _ if name.starts_with("vertex_ind") => self.corners = numbers,
            _ => {}
        }
        PropertyAccessResult::Set
    }
}

pub(crate) fn parse(bytes: Vec<u8>) -> Parsed<FileMesh> {
    let bytes = if bytes.starts_with(b"ply") { bytes } else { plain_text(bytes)?.into_bytes() };
    let file = Parser::<Element>::new().read_ply(&mut &bytes[..]);
    let file = file.map_err(|cause| {
        format!("it cannot be read as PLY: {}", cause.to_string().replace('\n', " "))
    })?;
    let elements = |name: &str| file.payload.get(name).map_or(&[][..], Vec::as_slice);
    let mut mesh = Mesh {
        points: elements("vertex").iter().map(|vertex| Point::from(vertex.coordinates)).collect(),
        ..Mesh::default()
    };
    if mesh.points.is_empty()
        || !mesh.points.iter().all(|point| point.iter().all(|x| x.is_finite()))
    {
        return Err("it needs vertices, each with a finite `x`, `y` and `z`".into());
    }
    for (index, Element { corners, .. }) in elements("face").iter().enumerate() {
        if corners.len() < 3
            || !corners.iter().all(|corner| (0.0..mesh.points.len() as f64).contains(corner))
        {
            return Err(
                format!("face {index} does not have three or more of the file's vertices").into()
            );
        }
        add_face(&mut mesh, &corners.iter().map(|&corner| corner as NodeIndex).collect::<Vec<_>>());
    }
    let properties = file.header.elements.values().flat_map(|element| element.properties.keys());
    let others = properties.filter(|name| {
        !["x", "y", "z"].contains(&name.as_str()) && !name.starts_with("vertex_ind")
    });
    let unread = others.map(|name| format!("`{name}`")).collect();
    Ok(FileMesh { mesh, extras: Extras { unread, ..Extras::default() } })
}
