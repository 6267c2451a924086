//! `rmregion`, `rmsphere`, `rmmat` and `rmpoint`. Nodes and cells are first only marked for
//! removal, and `rmpoint/compress` removes them.

use regionc_diagnostic::{Diagnostic, Result};
use regionc_mesh::Touch;
use regionc_model::Kind;

use crate::args::Args;
use crate::node_type::{DUD, PARENT};
use crate::object::{MeshObject, Place};
use crate::session::Session;

pub(crate) fn region(session: &mut Session, args: &mut Args) -> Result<()> {
    let id = session.scope().names(Kind::Region).get(args.name("a region")?)?;
    let geometry = session.geometry();
    run_removal(session.active(), &mut |object| {
        let all = (0..object.mesh.points.len() as u32).collect();
        let nodes = geometry.within(&[geometry.formula(id)], all, &object.mesh.points);
        object.mark(nodes);
        Ok(())
    })
}

pub(crate) fn sphere(session: &mut Session, args: &mut Args) -> Result<()> {
    let (inner, outer) = (args.real("the inner radius")?, args.real("the outer radius")?);
    let centre = args.triple_or("the centre", 0.0)?;
    run_removal(session.active(), &mut |object| {
        let mut nodes = object.everything(Place::Nodes);
        let slack = object.epsilon();
        let radius = |node: u32| (object.mesh.points[node as usize] - centre).norm();
        nodes.retain(|&node| (inner - slack..=outer + slack).contains(&radius(node)));
        object.mark(nodes);
        Ok(())
    })
}

/// `rmmat`. With `exclusive`, it removes every material but the one given.
pub(crate) fn material(session: &mut Session, args: &mut Args) -> Result<()> {
    let material = args.integer("the material")?;
    // Without a place, both nodes and cells are removed.
    let places =
        [("all", None), ("", None), ("node", Some(Place::Nodes)), ("element", Some(Place::Cells))];
    let only = args.try_keyword(&places).flatten();
    let removes_nodes = only != Some(Place::Cells);
    let removes_cells = only != Some(Place::Nodes);
    let exclusive = args.keyword_or(&[("exclusive", true), ("inclusive", false)], false)?;
    let is_removed = |label: i32| (i64::from(label) == material) != exclusive;
    run_removal(session.active(), &mut |object| {
        let columns = object.columns();
        let marked =
            columns.types.iter_mut().zip(&*columns.materials).filter(|(node_type, label)| {
                removes_nodes && is_removed(**label) && **node_type != PARENT
            });
        for (node_type, _) in marked {
            *node_type = DUD;
        }
        for colour in
            columns.colours.iter_mut().filter(|colour| removes_cells && is_removed(**colour))
        {
            *colour = -colour.saturating_abs().max(1);
        }
        Ok(())
    })
}

pub(crate) fn points(session: &mut Session, args: &mut Args) -> Result<()> {
    run_removal(session.active(), &mut |object| {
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

/// Runs a removal, and fails if it has taken the last node or the last cell.
fn run_removal(
    object: &mut MeshObject,
    removal: &mut dyn FnMut(&mut MeshObject) -> Result<()>,
) -> Result<()> {
    let has_cells =
        |object: &MeshObject| (0..object.mesh.cells.len()).any(|cell| !object.is_marked(cell));
    let has_nodes = |object: &MeshObject| object.live_nodes().next().is_some();
    let had_nodes = has_nodes(object);
    let had_cells = has_cells(object);
    removal(object)?;
    if had_nodes && !has_nodes(object) {
        return Err(Diagnostic::error("this leaves the mesh empty: it removes every node"));
    }
    if had_cells && !has_cells(object) {
        return Err(Diagnostic::error("this leaves the mesh empty: it removes every cell"));
    }
    Ok(())
}
