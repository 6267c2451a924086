//! `triangulate`: triangles within the outline that the nodes make, in their order and as seen along z.
//! The outline reaches a hole by a slit, along which it goes and comes back.

use regionc_diagnostic::Result;
use regionc_mesh::{CellKind, fill_outline};

use crate::args::Args;
use crate::object::Place;
use crate::session::Session;

pub(crate) fn triangulate(session: &mut Session, args: &mut Args) -> Result<()> {
    let is_reversed =
        args.keyword_or(&[("clockwise", false), ("counterclockwise", true)], false)?;
    let object = session.active();
    let mut outline = object.everything(Place::Nodes);
    // As in LaGriT, the triangles face down if the outline runs in the stated sense, and up if not.
    if is_reversed {
        outline.reverse();
    }
    let cells = fill_outline(&object.mesh.points, &outline)?;
    object.keep_cells(&[]);
    object.add_cells(cells, 0);
    object.kind = CellKind::Triangle;
    // No triangle uses the nodes that a slit repeats, so they are dropped.
    object.mark_strays(&vec![true; object.mesh.points.len()]);
    object.compress();
    object.type_nodes_by_cells();
    Ok(())
}
