//! `addmesh`, which joins two mesh objects without merging any nodes, and `intersect_elements`,
//! which counts where their cells meet.

use std::borrow::Cow;

use rayon::prelude::*;
use regionc_diagnostic::{Diagnostic, Result, Rule};
use regionc_mesh::{CellFinder, CellKind, Cells, Edit, Mesh};

use crate::args::Args;
use crate::node_type::{Contacts, PARENT, is_dud};
use crate::object::{FIRST_CHILD, MeshObject, Place, Storage, all_edges};
use crate::session::Session;

/// How the second mesh object is added to the first.
#[derive(Clone, Copy, PartialEq, Eq)]
enum JoinMode {
    /// Both keep their cells and their labels.
    Merge,
    /// The second's materials, constraints and colours are numbered on from the first's.
    Append,
    /// The first loses the cells that meet the second, and the second takes their place.
    Add,
    /// The first loses the cells that meet the second, and the hole stays.
    Delete,
}

const JOIN_MODES: [(&str, JoinMode); 5] = [
    ("merge", JoinMode::Merge),
    ("glue", JoinMode::Merge),
    ("append", JoinMode::Append),
    ("add", JoinMode::Add),
    ("delete", JoinMode::Delete),
];

/// For each cell of `mesh`, how many cells of `other` it meets. If `other` has no cells, its nodes
/// are counted instead.
fn intersection_counts(mesh: &Mesh, other: &MeshObject) -> Vec<usize> {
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

/// `intersect_elements`. In an octree, a cell that is not a leaf gets 0.
pub(crate) fn intersect(session: &mut Session, args: &mut Args) -> Result<()> {
    let sink = session.resolve(args.optional())?;
    let other = session.resolve(args.optional())?;
    let mesh = &session.objects[&sink].mesh;
    let mut counts = intersection_counts(mesh, &session.objects[&other]);
    for (count, &child) in counts.iter_mut().zip(mesh.cell_ints(FIRST_CHILD).unwrap_or_default()) {
        *count *= usize::from(child == 0);
    }
    let name = args.name_or(&format!("in_{other}"));
    session.object(&sink).store(
        &name,
        Place::Cells,
        Storage::Integer,
        counts.into_iter().map(|count| count as f64),
    )
}

/// Removes the cells of `object` that meet `second`. Their edges may first be bisected, to make the
/// hole tighter.
fn carve(object: &mut MeshObject, second: &MeshObject, args: &mut Args) -> Result<()> {
    let levels = args.integer_or("the number of levels", 1)?;
    args.eat(&["edge", "tet"]);
    for _ in 1..levels {
        let counts = intersection_counts(&object.mesh, second);
        let mut met = Cells::default();
        let parents = object.parents();
        met.extend(
            object
                .mesh
                .cells
                .iter()
                .zip(counts)
                .filter(|&(_, count)| count > 0)
                .map(|(cell, _)| cell),
        );
        met.nodes_mut().iter_mut().for_each(|node| *node = parents[*node as usize]);
        object.remesh(Edit::Bisect(&all_edges(&met)))?;
    }
    let counts = intersection_counts(&object.mesh, second);
    object.remove_cells(|_, cell| counts[cell] > 0);
    Ok(())
}

pub(crate) fn join(session: &mut Session, args: &mut Args) -> Result<()> {
    let mode = args.keyword(&JOIN_MODES)?;
    let name = session.name_for(args.optional());
    let first_name = args.optional();
    let first = session.resolve(first_name).map(|first| session.objects[&first].clone());
    let mut second = session.named(args)?.clone();
    let mut joined = first.unwrap_or_else(|absence| {
        // LaGriT takes a missing first source for an empty one. Decks rely on that to gather parts
        // in a loop, onto a sink that is not there the first time. Any other name may be a slip.
        if first_name.is_some_and(|first| first.text != name) {
            let warning = Diagnostic { rule: Some(Rule::Nonstandard), ..absence };
            session.warn(warning.note("it is taken to be empty, as in LaGriT"));
        }
        MeshObject::new(second.kind, second.scope)
    });
    if matches!(mode, JoinMode::Add | JoinMode::Delete) {
        carve(&mut joined, &second, args)?;
    }
    if mode == JoinMode::Delete {
        second = MeshObject::new(second.kind, second.scope);
    }
    joined.check_room(second.mesh.points.len() as f64, 200.0)?;

    let first = joined.mesh.points.len();
    let columns = second.columns();
    columns.links.iter_mut().filter(|link| **link != 0).for_each(|link| *link += first as i32);
    // LaGriT gives the interface type to every node that it puts into the hole.
    if mode == JoinMode::Add {
        columns
            .types
            .iter_mut()
            .filter(|node_type| !is_dud(**node_type) && **node_type != PARENT)
            .for_each(|node_type| *node_type = Contacts::INTERFACE.node_type());
    }
    if mode == JoinMode::Append {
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
    joined.mesh.append_truncating(&second.mesh);
    joined.kind = joined.mesh.cells.kinds().iter().max().copied().unwrap_or(joined.kind);
    joined.newest = first..joined.mesh.points.len();
    joined.remoteness = joined.remoteness.max(second.remoteness);
    joined.failed |= second.failed;
    session.install(name, joined);
    Ok(())
}
