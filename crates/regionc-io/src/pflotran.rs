//! PFLOTRAN's implicit unstructured grid, `.ugi`.
//!
//! That format has no place for materials. They go beside it: `NAME.mat` has one id a cell, and
//! `NAME_1_granite.txt` lists a material's cells as a `REGION` file. `NAME_1_outer.ss` lists the
//! faces of a surface.

use std::collections::BTreeMap;
use std::path::Path;

use regionc_csg::Kind;
use regionc_diagnostic::{Diagnostic, Result};
use regionc_mesh::{CellKind, Mesh, SURFACE};

use crate::format::sibling;
use crate::rows::write_rows;
use crate::write_file;

pub(crate) fn write_all(mesh: &Mesh, path: &Path) -> Result<()> {
    if mesh.cells.is_empty() || mesh.cells.kinds().iter().any(|kind| kind.dimension() < 3) {
        return Err(Diagnostic::error("a PFLOTRAN grid needs a mesh of solid cells only"));
    }
    write_file(path, |out| {
        writeln!(out, "{} {}", mesh.cells.len(), mesh.points.len())?;
        write_rows(out, mesh.cells.len(), |index, row| {
            let cell = mesh.cells.get(index);
            row.word(["T", "P", "W", "H"][cell.kind as usize - CellKind::Tet as usize])
                .nodes(cell.nodes.iter().copied())
        })?;
        write_rows(out, mesh.points.len(), |node, row| row.point(&mesh.points[node]))
    })?;

    let grouping = mesh.grouping(Kind::Material);
    write_file(&sibling(path, ".mat"), |out| {
        write_rows(out, mesh.cells.len(), |cell, row| row.int(grouping.numbers[cell]))
    })?;
    let named = |field, number, extension| {
        let name =
            mesh.name_of(field, number).replace(|c: char| !c.is_alphanumeric() && c != '-', "_");
        sibling(path, &format!("_{number}_{name}.{extension}"))
    };
    let mut members = BTreeMap::<_, Vec<usize>>::new();
    for (cell, &number) in (1..).zip(&*grouping.numbers) {
        members.entry(number).or_default().push(cell);
    }
    for (number, cells) in members {
        write_file(&named(grouping.field, number, "txt"), |out| {
            write_rows(out, cells.len(), |k, row| row.int(cells[k]))
        })?;
    }
    for facets in mesh.facets.chunk_by(|a, b| a.surface == b.surface) {
        write_file(&named(SURFACE, facets[0].surface, "ss"), |out| {
            writeln!(out, "{}", facets.len())?;
            write_rows(out, facets.len(), |k, row| {
                let nodes = mesh.side_nodes(facets[k].side);
                row.word(if nodes.len() == 3 { "T" } else { "Q" }).nodes(nodes)
            })
        })?;
    }
    Ok(())
}
