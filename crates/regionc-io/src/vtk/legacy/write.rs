//! Writing legacy `.vtk`.

use std::io::{self, Write};

use regionc_mesh::{Field, Mesh, Owner, Values};

use super::ROLES;
use crate::rows::one_word;
use crate::vtk::listing::Listing;
use crate::vtk::{GHOSTS, global_fields};

pub(crate) fn write(out: &mut dyn Write, mesh: &Mesh) -> io::Result<()> {
    let listing = Listing::of(mesh);
    let count = listing.types.len();
    writeln!(out, "# vtk DataFile Version 4.2\nregionc\nBINARY\nDATASET UNSTRUCTURED_GRID")?;
    write_fields(out, "", &global_fields(mesh), &listing, Owner::File)?;
    writeln!(out, "POINTS {} double", mesh.points.len())?;
    write_block(out, mesh.points.iter().flat_map(|point| point.iter()).map(|x| x.to_be_bytes()))?;
    // A polyhedron has the list of its faces in the place of its nodes.
    let (mut lists, mut starts) = (Vec::new(), [0; 2]);
    for (index, &end) in listing.ends.iter().enumerate() {
        let nodes = &listing.nodes[std::mem::replace(&mut starts[0], end as usize)..end as usize];
        let end = listing.face_ends.get(index).and_then(|&end| usize::try_from(end).ok());
        let list =
            end.map_or(nodes, |end| &listing.faces[std::mem::replace(&mut starts[1], end)..end]);
        lists.extend([list.len() as u32].iter().chain(list));
    }
    writeln!(out, "CELLS {count} {}", lists.len())?;
    write_block(out, lists.into_iter().map(u32::to_be_bytes))?;
    writeln!(out, "CELL_TYPES {count}")?;
    write_block(out, listing.types.iter().map(|&number| u32::from(number).to_be_bytes()))?;
    write_fields(
        out,
        &format!("POINT_DATA {}\n", mesh.points.len()),
        &mesh.node_fields,
        &listing,
        Owner::Nodes,
    )?;
    write_fields(out, &format!("CELL_DATA {count}\n"), &listing.fields, &listing, Owner::Cells)
}

fn write_fields(
    out: &mut dyn Write,
    heading: &str,
    fields: &[Field],
    listing: &Listing,
    owner: Owner,
) -> io::Result<()> {
    let word = |name: &str| one_word(&name.replace('%', "%25").replace(' ', "%20"));
    let start = |name: &str, components: usize, length: usize| {
        format!("{} {components} {}", word(name), length / components.max(1))
    };
    let role = |field: &Field| {
        let fits =
            |role: &str| ROLES.iter().any(|own| own.0 == role && own.1.contains(&field.components));
        listing.roles(owner).find(|own| own.1 == field.name && fits(own.0)).map(|own| own.0)
    };
    let (marked, plain): (Vec<_>, Vec<_>) = fields.iter().partition(|field| role(field).is_some());
    let count = plain.len() + listing.texts(owner).count();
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
    for text in listing.texts(owner) {
        writeln!(out, "{} string", start(&text.name, text.components, text.values.len()))?;
        // The first two bits say that the length takes four bytes.
        let counted = |own: &String| {
            (own.len() as u32 | 1 << 30).to_be_bytes().into_iter().chain(own.clone().into_bytes())
        };
        write_block(out, text.values.iter().flat_map(counted).map(|byte| [byte]))?;
    }
    Ok(())
}

/// Their type, the `rest` of the heading, and the numbers.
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
