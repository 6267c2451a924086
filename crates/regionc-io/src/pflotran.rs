//! Writes PFLOTRAN's unstructured grids: implicit `.ugi`, and explicit `.uge` for Voronoi cells.
//!
//! Neither has a place for materials. They go beside it: `NAME.mat` has a row for each cell, and
//! `NAME_1_granite.txt` lists a material's cells as a `REGION` file. `NAME_1_outer.ss` or
//! `NAME_1_outer.ex` lists a surface's faces on the outside, as PFLOTRAN takes no others.

use std::collections::BTreeMap;
use std::path::Path;

use regionc_diagnostic::{Diagnostic, Result};
use regionc_mesh::{CellKind, Mesh, Polyhedra, outer_sides};
use regionc_model::Kind;

use crate::output::Batch;
use crate::path::{for_set, is_for_set, sibling};
use crate::rows::write_rows;
use crate::stor::{Connection, write_explicit};

/// PFLOTRAN must be told if a node has more cells than this.
const USUAL_CELLS_AT_NODE: usize = 24;

/// Writes a `.ugi` file and its companions. Returns the setting that PFLOTRAN's input needs for
/// this grid, if any.
pub(crate) fn write_implicit(
    batch: &mut Batch,
    mesh: &Mesh,
    path: &Path,
) -> Result<Option<String>> {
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
    write_materials(batch, mesh, path)?;

    let mut outer = Vec::new();
    if !mesh.facets.is_empty() {
        outer.extend(outer_sides(mesh, &(0..mesh.points.len() as u32).collect::<Vec<_>>()));
        outer.sort_unstable();
    }
    for (number, name, mut facets) in mesh.facet_sets() {
        facets.retain(|facet| outer.binary_search(&facet.side).is_ok());
        if facets.is_empty() {
            continue;
        }
        batch.add(&for_set(path, number, &name, "ss"), |out| {
            writeln!(out, "{}", facets.len())?;
            write_rows(out, facets.len(), |k, row| {
                let nodes = mesh.side_nodes(facets[k].side);
                row.word(if nodes.len() == 3 { "T" } else { "Q" }).nodes(nodes)
            })
        })?;
    }
    let mut counts = vec![0; mesh.points.len()];
    mesh.cells.nodes().iter().for_each(|&node| counts[node as usize] += 1);
    let most = counts.into_iter().max().filter(|&most| most > USUAL_CELLS_AT_NODE);
    Ok(most
        .map(|most| format!("in PFLOTRAN's `GRID` block, set `MAX_CELLS_SHARING_A_VERTEX {most}`")))
}

/// Writes a `.uge` file and its companions.
pub(crate) fn write_voronoi(
    batch: &mut Batch,
    mesh: &Mesh,
    polyhedra: &Polyhedra,
    path: &Path,
) -> Result<()> {
    let inner = polyhedra.faces.iter().filter_map(|face| {
        Some(Connection { cells: [face.cell, face.other?], place: face.place, area: face.area })
    });
    batch.add(path, |out| write_explicit(out, &mesh.points, &polyhedra.volumes, inner))?;
    write_materials(batch, mesh, path)?;
    mesh.outer_face_sets().try_for_each(|(number, name, faces)| {
        batch.add(&for_set(path, number, &name, "ex"), |out| {
            writeln!(out, "CONNECTIONS {}", faces.len())?;
            write_rows(out, faces.len(), |k, row| {
                row.int(faces[k].cell + 1).point(&faces[k].place).real(faces[k].area)
            })
        })
    })
}

fn write_materials(batch: &mut Batch, mesh: &Mesh, path: &Path) -> Result<()> {
    let grouping = mesh.grouping(Kind::Material);
    batch.add(&sibling(path, ".mat"), |out| {
        write_rows(out, mesh.cells.len(), |cell, row| row.int(cell + 1).int(grouping.numbers[cell]))
    })?;
    let mut members = BTreeMap::<_, Vec<usize>>::new();
    for (cell, &number) in (1..).zip(&*grouping.numbers) {
        members.entry(number).or_default().push(cell);
    }
    members.into_iter().try_for_each(|(number, cells)| {
        batch.add(&for_set(path, number, &mesh.name_of(grouping.field, number), "txt"), |out| {
            write_rows(out, cells.len(), |k, row| row.int(cells[k]))
        })
    })
}

/// Whether a file whose name is the grid's stem followed by `suffix` may be written with the grid.
pub(crate) fn is_companion(suffix: &str) -> bool {
    is_for_set(suffix, &["txt", "ss", "ex"])
}
