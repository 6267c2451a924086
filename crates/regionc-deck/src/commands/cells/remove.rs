//! `rmregion`, `rmsphere`, `rmmat` and `rmpoint`. Nodes and cells are first marked, and go at `rmpoint/compress`.

use regionc_csg::Kind;
use regionc_diagnostic::{Diagnostic, Result};
use regionc_mesh::Touch;

use crate::args::Args;
use crate::node_type::{DUD, PARENT};
use crate::object::{MeshObject, Place};
use crate::session::Session;

pub(crate) fn region(session: &mut Session, args: &mut Args) -> Result<()> {
    let id = session.scope().names(Kind::Region).get(args.name("a region")?)?;
    let geometry = session.geometry();
    guarded(session.active(), |object| {
        let all = (0..object.mesh.points.len() as u32).collect();
        let nodes = geometry.within(&[geometry.formula(id)], all, &object.mesh.points);
        object.mark(nodes);
        Ok(())
    })
}

pub(crate) fn sphere(session: &mut Session, args: &mut Args) -> Result<()> {
    let (inner, outer) = (args.real("the inner radius")?, args.real("the outer radius")?);
    let centre = args.triple_or("the centre", 0.0)?;
    guarded(session.active(), |object| {
        let (mut nodes, slack) = (object.everything(Place::Nodes), object.epsilon());
        let radius = |node: u32| (object.mesh.points[node as usize] - centre).norm();
        nodes.retain(|&node| (inner - slack..=outer + slack).contains(&radius(node)));
        object.mark(nodes);
        Ok(())
    })
}

pub(crate) fn material(session: &mut Session, args: &mut Args) -> Result<()> {
    let material = args.integer("the material")?;
    let scopes = [
        ("all", (true, true)),
        ("", (true, true)),
        ("node", (true, false)),
        ("element", (false, true)),
    ];
    let (nodes, cells) = args.try_keyword(&scopes).unwrap_or((true, true));
    let exclusive = args.keyword_or(&[("exclusive", true), ("inclusive", false)], false)?;
    let goes = |own: i32| (i64::from(own) == material) != exclusive;
    guarded(session.active(), |object| {
        let columns = object.columns();
        let marked = columns
            .types
            .iter_mut()
            .zip(&*columns.materials)
            .filter(|(node_type, own)| nodes && goes(**own) && **node_type != PARENT);
        for (node_type, _) in marked {
            *node_type = DUD;
        }
        for own in columns.colours.iter_mut().filter(|own| cells && goes(**own)) {
            *own = -own.saturating_abs().max(1);
        }
        Ok(())
    })
}

pub(crate) fn points(session: &mut Session, args: &mut Args) -> Result<()> {
    guarded(session.active(), |object| {
        if args.eat(&["compress"]) {
            object.compress();
        } else if args.eat(&["womesh"]) {
            object.mark_strays(&vec![true; object.mesh.points.len()]);
            object.compress();
        } else if args.eat(&["zero_volume"]) {
            let least = args.real_or("the volume", 0.0)?;
            object.remove_cells(|object, cell| object.mesh.size_of(cell) <= least);
        } else if args.eat(&["element"]) {
            let mut cells = if args.is_done() || args.next_is_number() {
                Vec::new()
            } else {
                object.select(Place::Cells, args)?
            };
            while !args.is_done() {
                cells.push(u32::try_from(args.count("a cell's number")? - 1).unwrap_or(u32::MAX));
            }
            cells.sort_unstable();
            object.remove_cells(|object, cell| {
                object.colours()[cell] < 0 || cells.binary_search(&(cell as u32)).is_ok()
            });
        } else {
            let chosen = object.mesh.marks(&object.select(Place::Nodes, args)?);
            let touches = args.keyword_or(
                &[("exclusive", Touch::AllNodes), ("inclusive", Touch::AnyNode)],
                Touch::AllNodes,
            )?;
            object.remove_cells(|object, cell| touches.holds(object.mesh.cells.get(cell), &chosen));
            object.mark_strays(&chosen);
        }
        Ok(())
    })
}

/// Runs a removal, and reports it if nothing is left.
fn guarded(
    object: &mut MeshObject,
    step: impl FnOnce(&mut MeshObject) -> Result<()>,
) -> Result<()> {
    let has_cells =
        |object: &MeshObject| (0..object.mesh.cells.len()).any(|cell| !object.is_marked(cell));
    let before = (object.live_nodes().next().is_some(), has_cells(object));
    step(object)?;
    match (before, object.live_nodes().next().is_some(), has_cells(object)) {
        ((true, _), false, _) => {
            Err(Diagnostic::error("this leaves the mesh empty: it removes every node"))
        }
        ((_, true), _, false) => {
            Err(Diagnostic::error("this leaves the mesh empty: it removes every cell"))
        }
        _ => Ok(()),
    }
}
