//! PFLOTRAN's implicit unstructured grid, `.ugi`.
//!
//! That format has no place for materials. They go beside it: `NAME.mat` has one id a cell, and
//! `NAME_1_granite.txt` lists a material's cells as a `REGION` file. `NAME_1_outer.ss` lists the
//! faces of a surface.

use std::collections::BTreeMap;
use std::path::Path;

use regionc_csg::Kind;
use regionc_diagnostic::{Diagnostic, Result};
use regionc_mesh::{CellKind, Mesh};

use crate::output::Batch;
use crate::path::sibling;
use crate::rows::write_rows;

pub(crate) fn write_all(batch: &mut Batch, mesh: &Mesh, path: &Path) -> Result<()> {
    if mesh.cells.is_empty() || mesh.cells.kinds().iter().any(|kind| kind.dimension() < 3) {
        return Err(Diagnostic::error("a PFLOTRAN grid needs a mesh of solid cells only"));
    }
    batch.add(path, |out| {
        writeln!(out, "{} {}", mesh.cells.len(), mesh.points.len())?;
        write_rows(out, mesh.cells.len(), |index, row| {
            let cell = mesh.cells.get(index);
            row.word(["T", "P", "W", "H"][cell.kind as usize - CellKind::Tet as usize])
                .nodes(cell.nodes.iter().copied())
        })?;
        write_rows(out, mesh.points.len(), |node, row| row.point(&mesh.points[node]))
    })?;

    let grouping = mesh.grouping(Kind::Material);
    batch.add(&sibling(path, ".mat"), |out| {
        write_rows(out, mesh.cells.len(), |cell, row| row.int(grouping.numbers[cell]))
    })?;
    let named = |number: i32, name: &str, extension| {
        let name = name.replace(|c: char| !c.is_alphanumeric() && c != '-', "_");
        sibling(path, &format!("_{number}_{name}.{extension}"))
    };
    let mut members = BTreeMap::<_, Vec<usize>>::new();
    for (cell, &number) in (1..).zip(&*grouping.numbers) {
        members.entry(number).or_default().push(cell);
    }
    for (number, cells) in members {
        batch.add(&named(number, &mesh.name_of(grouping.field, number), "txt"), |out| {
            write_rows(out, cells.len(), |k, row| row.int(cells[k]))
        })?;
    }
    for (number, name, facets) in mesh.facet_sets() {
        batch.add(&named(number, &name, "ss"), |out| {
            writeln!(out, "{}", facets.len())?;
            write_rows(out, facets.len(), |k, row| {
                let nodes = mesh.side_nodes(facets[k].side);
                row.word(if nodes.len() == 3 { "T" } else { "Q" }).nodes(nodes)
            })
        })?;
    }
    Ok(())
}

/// Whether `write_all` may write a file whose name ends so after the grid's stem.
pub(crate) fn is_companion(suffix: &str) -> bool {
    let numbered = suffix.strip_prefix('_').and_then(|rest| rest.split_once('_'));
    numbered.is_some_and(|(number, name)| {
        number.parse::<i32>().is_ok() && (name.ends_with(".txt") || name.ends_with(".ss"))
    })
}
