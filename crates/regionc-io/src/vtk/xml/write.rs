//! Writing `.vtu`.

use std::io::{self, Write};

use base64::write::EncoderWriter;
use quick_xml::escape::escape;
use regionc_mesh::{Field, Mesh, Values};

use super::base64_engine;
use crate::vtk::{Listing, legend_fields};

pub(crate) fn write(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    let listing = Listing::of(mesh);
    let order = if cfg!(target_endian = "big") { "BigEndian" } else { "LittleEndian" };
    writeln!(out, r#"<?xml version="1.0"?>"#)?;
    writeln!(
        out,
        r#"<VTKFile type="UnstructuredGrid" version="1.0" byte_order="{order}" header_type="UInt64">"#
    )?;
    writeln!(out, "<UnstructuredGrid>")?;
    write_fields(out, "FieldData", &legend_fields(mesh))?;
    writeln!(
        out,
        r#"<Piece NumberOfPoints="{}" NumberOfCells="{}">"#,
        mesh.points.len(),
        listing.cells.len()
    )?;

    writeln!(out, "<Points>")?;

    write_array(
        out,
        r#"type="Float64" Name="Points" NumberOfComponents="3""#,
        bytemuck::cast_slice(&mesh.points),
    )?;
    writeln!(out, "</Points>\n<Cells>")?;
    write_array(
        out,
        r#"type="Int32" Name="connectivity""#,
        bytemuck::cast_slice(listing.cells.nodes()),
    )?;
    let offsets = listing.cells.kinds().iter().scan(0, |end: &mut u32, kind| {
        *end += kind.node_count() as u32;
        Some(*end)
    });
    let offset_type =
        if i32::try_from(listing.cells.nodes().len()).is_ok() { "Int32" } else { "UInt32" };
    write_array(
        out,
        &format!(r#"type="{offset_type}" Name="offsets""#),
        bytemuck::cast_slice(&offsets.collect::<Vec<_>>()),
    )?;
    write_array(out, r#"type="UInt8" Name="types""#, &listing.types().collect::<Vec<_>>())?;
    writeln!(out, "</Cells>")?;

    write_fields(out, "PointData", &mesh.node_fields)?;
    write_fields(out, "CellData", if listing.cells.is_empty() { &[] } else { &listing.fields })?;
    writeln!(out, "</Piece>\n</UnstructuredGrid>\n</VTKFile>")
}

fn write_fields(out: &mut dyn Write, element: &str, fields: &[Field]) -> io::Result<()> {
    if fields.is_empty() {
        return Ok(());
    }
    writeln!(out, "<{element}>")?;
    for field in fields {
        let kind = match field.values {
            Values::Int(_) => "Int32",
            Values::Long(_) => "Int64",
            Values::Real(_) => "Float64",
        };
        let mut attributes = format!(
            r#"type="{kind}" Name="{}""#,
            escape(field.name.replace(char::is_control, "_"))
        );
        if field.components > 1 {
            attributes += &format!(r#" NumberOfComponents="{}""#, field.components);
        }
        if element == "FieldData" {
            attributes += r#" NumberOfTuples="1""#;
        }
        write_array(out, &attributes, field.values.bytes())?;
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
