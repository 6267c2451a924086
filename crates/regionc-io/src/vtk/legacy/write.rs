//! Writes legacy `.vtk` files.

use std::io::{self, Write};

use regionc_mesh::{Field, Mesh, Values};

use super::ROLES;
use crate::extras::{Extras, Owner};
use crate::rows::one_word;
use crate::vtk::grid::UnstructuredGrid;
use crate::vtk::{GHOSTS, global_fields};

pub(crate) fn write(out: &mut dyn Write, mesh: &Mesh, extras: &Extras) -> io::Result<()> {
    let grid = UnstructuredGrid::of(mesh, extras);
    let count = grid.types.len();
    writeln!(out, "# vtk DataFile Version 4.2\nregionc\nBINARY\nDATASET UNSTRUCTURED_GRID")?;
    write_fields(out, "", &global_fields(mesh, extras), &grid, Owner::File)?;
    writeln!(out, "POINTS {} double", mesh.points.len())?;
    write_block(out, mesh.points.iter().flat_map(|point| point.iter()).map(|x| x.to_be_bytes()))?;
    // A polyhedron has the list of its faces in the place of its nodes.
    let mut lists = Vec::new();
    let mut nodes_start = 0;
    let mut faces_start = 0;
    for (index, &end) in grid.ends.iter().enumerate() {
        let nodes = &grid.nodes[std::mem::replace(&mut nodes_start, end as usize)..end as usize];
        let end = grid.face_ends.get(index).and_then(|&end| usize::try_from(end).ok());
        let list =
            end.map_or(nodes, |end| &grid.faces[std::mem::replace(&mut faces_start, end)..end]);
        lists.extend([list.len() as u32].iter().chain(list));
    }
    writeln!(out, "CELLS {count} {}", lists.len())?;
    write_block(out, lists.into_iter().map(u32::to_be_bytes))?;
    writeln!(out, "CELL_TYPES {count}")?;
    write_block(out, grid.types.iter().map(|&number| u32::from(number).to_be_bytes()))?;
    write_fields(
        out,
        &format!("POINT_DATA {}\n", mesh.points.len()),
        &mesh.node_fields,
        &grid,
        Owner::Nodes,
    )?;
    write_fields(out, &format!("CELL_DATA {count}\n"), &grid.fields, &grid, Owner::Cells)
}

fn write_fields(
    out: &mut dyn Write,
    heading: &str,
    fields: &[Field],
    grid: &UnstructuredGrid,
    owner: Owner,
) -> io::Result<()> {
    let word = |name: &str| one_word(&name.replace('%', "%25").replace(' ', "%20"));
    let start = |name: &str, components: usize, length: usize| {
        format!("{} {components} {}", word(name), length / components.max(1))
    };
    let role = |field: &Field| {
        let fits = |role: &str| {
            ROLES
                .iter()
                .any(|(name, components)| *name == role && components.contains(&field.components))
        };
        grid.roles(owner)
            .find(|&(role, name)| name == field.name && fits(role))
            .map(|(role, _)| role)
    };
    let (marked, plain): (Vec<_>, Vec<_>) = fields.iter().partition(|field| role(field).is_some());
    let count = plain.len() + grid.texts(owner).count();
    if count + marked.len() > 0 {
        write!(out, "{heading}")?;
    }
    for field in marked {
        let role = role(field).unwrap_or_default().to_uppercase();
        write!(out, "{role} {} ", word(&field.name))?;
        let table =
            (role == "SCALARS").then(|| format!(" {}\nLOOKUP_TABLE default", field.components));
        write_values(out, field, &table.unwrap_or_default())?;
    }
    if count > 0 {
        writeln!(out, "FIELD FieldData {count}")?;
    }
    for field in plain {
        write!(out, "{} ", start(&field.name, field.components, field.values.len()))?;
        write_values(out, field, "")?;
    }
    for text in grid.texts(owner) {
        writeln!(out, "{} string", start(&text.name, text.components, text.values.len()))?;
        // The first two bits say that the length takes four bytes.
        let counted = |string: &String| {
            (string.len() as u32 | 1 << 30)
                .to_be_bytes()
                .into_iter()
                .chain(string.clone().into_bytes())
        };
        write_block(out, text.values.iter().flat_map(counted).map(|byte| [byte]))?;
    }
    Ok(())
}

/// Writes the type of a field's values, the `rest` of its heading, and then the values.
fn write_values(out: &mut dyn Write, field: &Field, rest: &str) -> io::Result<()> {
    match &field.values {
        Values::Int(list) if field.name == GHOSTS => writeln!(out, "unsigned_char{rest}")
            .and_then(|()| write_block(out, list.iter().map(|&x| [x as u8]))),
        Values::Int(list) => writeln!(out, "int{rest}")
            .and_then(|()| write_block(out, list.iter().map(|x| x.to_be_bytes()))),
        Values::Long(list) => writeln!(out, "vtktypeint64{rest}")
            .and_then(|()| write_block(out, list.iter().map(|x| x.to_be_bytes()))),
        Values::Real(list) => writeln!(out, "double{rest}")
            .and_then(|()| write_block(out, list.iter().map(|x| x.to_be_bytes()))),
    }
}

fn write_block<const N: usize>(
    out: &mut dyn Write,
    words: impl Iterator<Item = [u8; N]>,
) -> io::Result<()> {
    out.write_all(words.collect::<Vec<_>>().as_flattened())?;
    writeln!(out)
}
