//! Writes `.vtu` files.

use std::borrow::Cow;
use std::io::{self, Write};

use base64::write::EncoderWriter;
use quick_xml::escape::escape;
use regionc_mesh::{Field, Mesh, Values};

use super::base64_engine;
use crate::extras::{Extras, Owner};
use crate::rows::write_rows;
use crate::vtk::grid::{NO_FACES, UnstructuredGrid};
use crate::vtk::{GHOSTS, global_fields};

pub(crate) fn write(out: &mut dyn Write, mesh: &Mesh, extras: &Extras) -> io::Result<()> {
    let grid = UnstructuredGrid::of(mesh, extras);
    let points = &*grid.points;
    let order = if cfg!(target_endian = "big") { "BigEndian" } else { "LittleEndian" };
    writeln!(out, r#"<?xml version="1.0"?>"#)?;
    writeln!(
        out,
        r#"<VTKFile type="UnstructuredGrid" version="1.0" byte_order="{order}" header_type="UInt64">"#
    )?;
    writeln!(out, "<UnstructuredGrid>")?;
    write_fields(out, Owner::File, &global_fields(mesh, extras), &grid)?;
    writeln!(
        out,
        r#"<Piece NumberOfPoints="{}" NumberOfCells="{}">"#,
        points.len(),
        grid.types.len()
    )?;

    writeln!(out, "<Points>")?;

    write_array(
        out,
        r#"type="Float64" Name="Points" NumberOfComponents="3""#,
        bytemuck::cast_slice(points),
    )?;
    writeln!(out, "</Points>\n<Cells>")?;
    let mut write_indices = |name: &str, indices: &[u32]| {
        let kind = if indices.last().is_none_or(|&last| i32::try_from(last).is_ok()) {
            "Int32"
        } else {
            "UInt32"
        };
        write_array(out, &format!(r#"type="{kind}" Name="{name}""#), bytemuck::cast_slice(indices))
    };
    write_indices("connectivity", &grid.nodes)?;
    write_indices("offsets", &grid.ends)?;
    if !grid.faces.is_empty() {
        write_indices("faces", &grid.faces)?;
        let mut ends = grid.face_ends.clone();
        ends.resize(grid.types.len(), NO_FACES);
        write_array(out, r#"type="Int64" Name="faceoffsets""#, bytemuck::cast_slice(&ends))?;
    }
    write_array(out, r#"type="UInt8" Name="types""#, &grid.types)?;
    writeln!(out, "</Cells>")?;

    write_fields(out, Owner::Nodes, &mesh.node_fields, &grid)?;
    write_fields(out, Owner::Cells, if grid.types.is_empty() { &[] } else { &grid.fields }, &grid)?;
    writeln!(out, "</Piece>\n</UnstructuredGrid>\n</VTKFile>")
}

fn write_fields(
    out: &mut dyn Write,
    owner: Owner,
    fields: &[Field],
    grid: &UnstructuredGrid,
) -> io::Result<()> {
    if fields.is_empty() && grid.texts(owner).next().is_none() {
        return Ok(());
    }
    let attributes = |kind: &str, name: &str, components: usize, length: usize| {
        let mut text =
            format!(r#"type="{kind}" Name="{}""#, escape(name.replace(char::is_control, "_")));
        if components > 1 {
            text += &format!(r#" NumberOfComponents="{components}""#);
        }
        if owner == Owner::File {
            text += &format!(r#" NumberOfTuples="{}""#, length / components.max(1));
        }
        text
    };
    let element = ["FieldData", "PointData", "CellData"][owner as usize];
    let roles = grid.roles(owner).map(|(role, name)| format!(r#" {role}="{}""#, escape(name)));
    writeln!(out, "<{element}{}>", roles.collect::<String>())?;
    for Field { name, components, values } in fields {
        let (kind, bytes): (_, Cow<[u8]>) = match values {
            Values::Int(list) if name == GHOSTS => {
                ("UInt8", list.iter().map(|&flags| flags as u8).collect())
            }
            Values::Int(_) => ("Int32", values.bytes().into()),
            Values::Long(_) => ("Int64", values.bytes().into()),
            Values::Real(_) => ("Float64", values.bytes().into()),
        };
        write_array(out, &attributes(kind, name, *components, values.len()), &bytes)?;
    }
    for text in grid.texts(owner) {
        writeln!(
            out,
            r#"<Array {} format="ascii">"#,
            attributes("String", &text.name, text.components, text.values.len())
        )?;
        // VTK reads each byte as a signed number, and a zero ends a string.
        write_rows(out, text.values.len(), |index, row| {
            text.values[index].bytes().chain([0]).fold(row, |row, byte| row.int(byte.cast_signed()))
        })?;
        writeln!(out, "</Array>")?;
    }
    writeln!(out, "</{element}>")
}

fn write_array(out: &mut dyn Write, attributes: &str, bytes: &[u8]) -> io::Result<()> {
    write!(out, r#"<DataArray {attributes} format="binary">"#)?;
    let engine = base64_engine();
    let mut encoder = EncoderWriter::new(out, &engine);
    encoder.write_all(&(bytes.len() as u64).to_ne_bytes())?;
    encoder.write_all(bytes)?;
    writeln!(encoder.finish()?, "</DataArray>")
}
