//! Reads Gmsh's `.msh` versions 4.1 and 2.2, as text or binary, and writes 4.1 as text. Regions and
//! surfaces are physical groups.

mod entities;
mod read;
mod write;

pub(crate) use read::parse;
pub(crate) use write::write;

/// Gmsh's number for each [`CellKind`](regionc_mesh::CellKind).
const TYPE_NUMBERS: [i64; 8] = [15, 1, 2, 3, 4, 7, 6, 5];
