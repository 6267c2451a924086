//! Writing `.vtu`.

use std::io::{self, Write};

use base64::write::EncoderWriter;
use quick_xml::escape::escape;
use regionc_mesh::{Field, Mesh, Values};

use super::{base64_engine, polyhedra};
use crate::vtk::{Listing, legend_fields};

pub(crate) fn write(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    let listing = Listing::of(mesh);
    let points = mesh.polyhedra.as_ref().map_or(&mesh.points, |own| &own.corners);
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
        points.len(),
        listing.cells.len()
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
    let types: Vec<_> = if let Some(own) = &mesh.polyhedra {
        polyhedra::arrays(own)
            .iter()
            .try_for_each(|(name, indices)| write_indices(name, indices))?;
        vec![polyhedra::POLYHEDRON; mesh.cells.len()]
    } else {
        let offsets = listing.cells.kinds().iter().scan(0, |end: &mut u32, kind| {
            *end += kind.node_count() as u32;
            Some(*end)
        });
        write_indices("connectivity", listing.cells.nodes())?;
        write_indices("offsets", &offsets.collect::<Vec<_>>())?;
        listing.types().collect()
    };
    write_array(out, r#"type="UInt8" Name="types""#, &types)?;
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
