//! Reads and writes VTK's files. This module has what the legacy and XML encodings share.
//!
//! Facets are written as further cells, with their number in the cell field `surface`. A name is
//! written as field data: an array called `region:granite` that holds the number.

mod cells;
mod grid;
pub(crate) mod legacy;
mod number;
mod structured;
pub(crate) mod xml;

use regionc_mesh::{Field, Mesh, Values};

use crate::error::Parsed;
use crate::extras::{Extras, FileMesh, Owner};

/// VTK's number for each [`CellKind`](regionc_mesh::CellKind).
const TYPE_NUMBERS: [u8; 8] = [1, 3, 5, 9, 10, 14, 13, 12];
const POLYHEDRON: u8 = 42;
/// VTK's wedge has its base the other way round.
const PRISM_ORDER: [usize; 6] = [0, 2, 1, 3, 5, 4];
/// The types of the cells of polygon data, in the order in which those count: vertices, lines,
/// polygons and strips.
const POLYGON_TYPES: [i32; 4] = [2, 4, 7, 6];
/// The name of the array of ghost flags, which VTK recognises only if it holds bytes.
const GHOSTS: &str = "vtkGhostType";

/// Returns the field data to write: the legend's names, and the global fields that were read.
fn global_fields(mesh: &Mesh, extras: &Extras) -> Vec<Field> {
    let entries =
        mesh.legend.iter().flat_map(|(field, names)| names.iter().map(move |entry| (field, entry)));
    let names = entries.map(|(field, (&number, name))| {
        Field::scalar(format!("{field}:{name}"), Values::Int(vec![number]))
    });
    names.chain(extras.globals.iter().cloned()).collect()
}

/// Adds an array that was read. A global one such as `region:granite` goes into the legend.
fn add_field(read: &mut FileMesh, owner: Owner, field: Field) {
    match (owner, field.name.split_once(':'), field.ints()) {
        (Owner::Nodes, ..) => read.mesh.node_fields.push(field),
        (Owner::Cells, ..) => read.mesh.cell_fields.push(field),
        (_, Some((key, name)), Some(&[number])) => {
            _ = read.mesh.legend.entry(key.into()).or_default().insert(number, name.into())
        }
        _ if field.components > 0 => read.extras.globals.push(field),
        _ => {}
    }
}

/// For each cell of the mesh, returns the index of the file's cell that it is, or is a piece of.
fn file_rows(mesh: &Mesh, extras: &Extras) -> Vec<u32> {
    let mut steps = vec![1; mesh.cells.len()];
    extras.nonlinear.iter().for_each(|cell| steps[cell.pieces.start..cell.pieces.end - 1].fill(0));
    steps.into_iter().scan(0, |row, step| Some(std::mem::replace(row, *row + step))).collect()
}

/// Counts the cells as the file does, before any was split into pieces.
fn file_cell_count(FileMesh { mesh, extras }: &FileMesh) -> usize {
    mesh.cells.len() - extras.nonlinear.iter().map(|cell| cell.pieces.len() - 1).sum::<usize>()
}

/// Fails unless each field has one tuple for each node or cell of the file. Then copies the tuple
/// of each split cell to all its pieces.
fn finish(mut read: FileMesh) -> Parsed<FileMesh> {
    let counts = [
        (Owner::Nodes, &read.mesh.node_fields, read.mesh.points.len()),
        (Owner::Cells, &read.mesh.cell_fields, file_cell_count(&read)),
    ];
    for (owner, fields, rows) in counts {
        let texts = read.extras.texts.iter().filter(|text| text.owner == owner);
        let shapes = fields.iter().map(|field| (&field.name, field.components, field.values.len()));
        for (name, components, length) in
            shapes.chain(texts.map(|text| (&text.name, text.components, text.values.len())))
        {
            if components == 0 || rows.checked_mul(components) != Some(length) {
                return Err(format!(
                    "`{name}` has {length} values, which do not make {rows} tuples"
                )
                .into());
            }
        }
    }
    if file_cell_count(&read) < read.mesh.cells.len() {
        let rows = file_rows(&read.mesh, &read.extras);
        read.mesh.cell_fields.iter_mut().for_each(|field| *field = field.pick(&rows));
    }
    Ok(read)
}
