//! `addmesh` and `intersect_elements`: two mesh objects together. No nodes are merged.

use std::borrow::Cow;

use rayon::prelude::*;
use regionc_diagnostic::Result;
use regionc_mesh::{CellFinder, CellKind, Cells, Edit, Mesh, edges_where};

use crate::args::Args;
use crate::node_type::{Contacts, PARENT, is_dud};
use crate::object::{FIRST_CHILD, MeshObject, Place};
use crate::session::Session;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Joint {
    Merge,
    /// The second's materials count on from the first's.
    Append,
    /// The first loses the cells that meet the second, which takes their place.
    Add,
    /// Likewise, but the hole stays.
    Delete,
}

const JOINTS: [(&str, Joint); 5] = [
    ("merge", Joint::Merge),
    ("glue", Joint::Merge),
    ("append", Joint::Append),
    ("add", Joint::Add),
    ("delete", Joint::Delete),
];

/// For each cell of `mesh`, how many of the `other`'s it meets. Where that has none, its nodes count.
fn meetings(mesh: &Mesh, other: &MeshObject) -> Vec<usize> {
    let mut shapes = Cow::Borrowed(&other.mesh);
    if shapes.cells.is_empty() {
        shapes.to_mut().cells = Cells::uniform(CellKind::Point, other.everything(Place::Nodes));
    }
    let finder = CellFinder::new(&shapes);
    (0..mesh.cells.len())
        .into_par_iter()
        .map(|cell| finder.meeting(&mesh.corners(cell)).count())
        .collect()
}

/// In an octree, only the leaves count.
pub(crate) fn intersect(session: &mut Session, args: &mut Args) -> Result<()> {
    let (sink, other) = (session.resolve(args.optional())?, session.resolve(args.optional())?);
    let mesh = &session.objects[&sink].mesh;
    let mut counts = meetings(mesh, &session.objects[&other]);
    for (count, &child) in counts.iter_mut().zip(mesh.cell_ints(FIRST_CHILD).unwrap_or_default()) {
        *count *= usize::from(child == 0);
    }
    let name = args.name_or(&format!("in_{other}"));
    session.object(&sink).store(
        &name,
        Place::Cells,
        true,
        counts.into_iter().map(|count| count as f64),
    )
}

/// Makes room in `object` for `more`. The cells that are in the way may first be halved.
fn carve(object: &mut MeshObject, more: &MeshObject, args: &mut Args) -> Result<()> {
    let levels = args.integer_or("the number of levels", 1)?;
    args.eat(&["edge", "tet"]);
    for _ in 1..levels {
        let counts = meetings(&object.mesh, more);
        let (mut met, parents) = (Cells::default(), object.parents());
        met.extend(object.mesh.cells.iter().zip(counts).filter(|own| own.1 > 0).map(|own| own.0));
        met.nodes_mut().iter_mut().for_each(|node| *node = parents[*node as usize]);
        object.remesh(Edit::Bisect(&edges_where(&met, |_| true)))?;
    }
    let counts = meetings(&object.mesh, more);
    object.remove_cells(|_, cell| counts[cell] > 0);
    Ok(())
}

pub(crate) fn join(session: &mut Session, args: &mut Args) -> Result<()> {
    let joint = args.keyword(&JOINTS)?;
    let name = session.name_for(args.optional());
    let first = session.named(args).ok().cloned();
    let mut more = session.named(args)?.clone();
    // Decks gather parts in a loop, onto a mesh object that is not there the first time.
    let mut joined = first.unwrap_or_else(|| MeshObject::new(more.kind, more.scope));
    if matches!(joint, Joint::Add | Joint::Delete) {
        carve(&mut joined, &more, args)?;
    }
    if joint == Joint::Delete {
        more = MeshObject::new(more.kind, more.scope);
    }
    joined.check_room(more.mesh.points.len() as f64, 200.0)?;

    let (first, columns) = (joined.mesh.points.len(), more.columns());
    columns.links.iter_mut().filter(|link| **link != 0).for_each(|link| *link += first as i32);
    // LaGriT takes all that it has set into the hole for an interface.
    if joint == Joint::Add {
        columns
            .types
            .iter_mut()
            .filter(|own| !is_dud(**own) && **own != PARENT)
            .for_each(|own| *own = Contacts::INTERFACE.node_type());
    }
    if joint == Joint::Append {
        let known = joined.columns();
        for (values, taken) in [
            (columns.materials, known.materials),
            (columns.constraints, known.constraints),
            (columns.colours, known.colours),
        ] {
            let step = taken.iter().copied().max().unwrap_or(0);
            values.iter_mut().for_each(|value| *value = value.saturating_add(step));
        }
    }
    joined.mesh.append(&more.mesh);
    joined.kind = joined.mesh.cells.kinds().iter().max().copied().unwrap_or(joined.kind);
    joined.newest = first..joined.mesh.points.len();
    joined.remoteness = joined.remoteness.max(more.remoteness);
    joined.failed |= more.failed;
    session.install(name, joined);
    Ok(())
}
