//! Writing legacy `.vtk`.

use std::io::{self, Write};

use regionc_mesh::{Field, Mesh, Values};

use crate::rows::one_word;
use crate::vtk::{Listing, legend_fields};

pub(crate) fn write(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    let listing = Listing::of(mesh);
    let count = listing.cells.len();
    writeln!(out, "# vtk DataFile Version 4.2\nregionc\nBINARY\nDATASET UNSTRUCTURED_GRID")?;
    write_fields(out, "", &legend_fields(mesh))?;
    writeln!(out, "POINTS {} double", mesh.points.len())?;
    write_block(out, mesh.points.iter().flat_map(|point| point.iter()).map(|x| x.to_be_bytes()))?;
    writeln!(out, "CELLS {count} {}", count + listing.cells.nodes().len())?;
    let lists = listing
        .cells
        .iter()
        .flat_map(|cell| [cell.nodes.len() as u32].into_iter().chain(cell.nodes.iter().copied()));
    write_block(out, lists.map(u32::to_be_bytes))?;
    writeln!(out, "CELL_TYPES {count}")?;
    write_block(out, listing.types().map(|number| u32::from(number).to_be_bytes()))?;
    write_fields(out, &format!("POINT_DATA {}\n", mesh.points.len()), &mesh.node_fields)?;
    write_fields(out, &format!("CELL_DATA {count}\n"), &listing.fields)
}

fn write_fields(out: &mut dyn Write, heading: &str, fields: &[Field]) -> io::Result<()> {
    if !fields.is_empty() {
        writeln!(out, "{heading}FIELD FieldData {}", fields.len())?;
    }
    for field in fields {
        write!(
            out,
            "{} {} {} ",
            one_word(&field.name).replace('%', "%25"),
            field.components,
            field.values.len() / field.components
        )?;
        match &field.values {
            Values::Int(list) => writeln!(out, "int")
                .and_then(|()| write_block(out, list.iter().map(|x| x.to_be_bytes()))),
            Values::Long(list) => writeln!(out, "vtktypeint64")
                .and_then(|()| write_block(out, list.iter().map(|x| x.to_be_bytes()))),
            Values::Real(list) => writeln!(out, "double")
                .and_then(|()| write_block(out, list.iter().map(|x| x.to_be_bytes()))),
        }?;
    }
    Ok(())
}

fn write_block<const N: usize>(
    out: &mut dyn Write,
    words: impl Iterator<Item = [u8; N]>,
) -> io::Result<()> {
    out.write_all(words.collect::<Vec<_>>().as_flattened())?;
    writeln!(out)
}
