//! `addmesh`: two mesh objects in one. No nodes are merged.

use regionc_diagnostic::Result;

use crate::args::Args;
use crate::object::MeshObject;
use crate::session::Session;

pub(crate) fn join(session: &mut Session, args: &mut Args) -> Result<()> {
    let renumbers = args.keyword(&[("merge", false), ("glue", false), ("append", true)])?;
    let name = session.name_for(args.optional());
    let first = session.named(args).ok().cloned();
    let mut more = session.named(args)?.clone();
    // Decks gather parts in a loop, onto a mesh object that is not there the first time.
    let mut joined = first.unwrap_or_else(|| MeshObject::new(more.kind, more.scope));
    joined.check_room(more.mesh.points.len() as f64, 200.0)?;

    let (first, columns) = (joined.mesh.points.len(), more.columns());
    columns.links.iter_mut().filter(|link| **link != 0).for_each(|link| *link += first as i32);
    if renumbers {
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
