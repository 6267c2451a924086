//! `rmregion`, `rmmat` and `rmpoint`. Nodes and cells are first marked, and go at `rmpoint/compress`.

use regionc_csg::Kind;
use regionc_diagnostic::{Diagnostic, Result};

use super::eltset::{ALL_NODES, ANY_NODE, marks};
use super::sets::within;
use crate::args::Args;
use crate::node_type::{Contacts, DUD, PARENT, is_dud};
use crate::object::MeshObject;
use crate::selection::Place;
use crate::session::Session;

pub(crate) fn region(session: &mut Session, args: &mut Args) -> Result<()> {
    let id = session.scope().names(Kind::Region).get(args.name("a region")?)?;
    let geometry = session.geometry();
    guarded(session.active(), |object| {
        let all = (0..object.mesh.points.len() as u32).collect();
        let nodes = within(&geometry, &[geometry.formula(id)], all, &object.mesh.points);
        mark(object, nodes);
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
            compress(object);
        } else if args.eat(&["womesh"]) {
            mark_strays(object, &vec![true; object.mesh.points.len()]);
            compress(object);
        } else if args.eat(&["zero_volume"]) {
            let least = args.real_or("the volume", 0.0)?;
            remove_cells(object, |object, cell| object.mesh.size_of(cell) <= least);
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
            remove_cells(object, |object, cell| {
                object.colours()[cell] < 0 || cells.binary_search(&(cell as u32)).is_ok()
            });
        } else {
            let chosen = marks(object, &object.select(Place::Nodes, args)?);
            let touches =
                args.keyword_or(&[("exclusive", ALL_NODES), ("inclusive", ANY_NODE)], ALL_NODES)?;
            remove_cells(object, |object, cell| touches(object.mesh.cells.get(cell), &chosen));
            mark_strays(object, &chosen);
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
        |object: &MeshObject| (0..object.mesh.cells.len()).any(|cell| !is_marked(object, cell));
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

fn is_marked(object: &MeshObject, cell: usize) -> bool {
    object.colours()[cell] < 0
        || object
            .mesh
            .cells
            .get(cell)
            .nodes
            .iter()
            .any(|&node| is_dud(object.types()[node as usize]))
}

fn mark(object: &mut MeshObject, nodes: Vec<u32>) {
    let types = object.columns().types;
    for node in nodes {
        types[node as usize] = DUD;
    }
}

/// Marks those of the `candidates` that are in no cell, and have no child in one.
fn mark_strays(object: &mut MeshObject, candidates: &[bool]) {
    let mut used = object.mesh.used_nodes();
    for (child, parent) in object.parents().into_iter().enumerate() {
        used[parent as usize] |= used[child];
    }
    let strays = object
        .live_nodes()
        .filter(|&node| candidates[node as usize] && !used[node as usize])
        .collect();
    mark(object, strays);
}

/// Removes cells, and marks the nodes that only they used.
fn remove_cells(object: &mut MeshObject, goes: impl Fn(&MeshObject, usize) -> bool) {
    let used = object.mesh.used_nodes();
    object.retain_cells(|object, cell| !goes(object, cell));
    mark_strays(object, &used);
}

pub(super) fn compress(object: &mut MeshObject) {
    remove_cells(object, is_marked);
    mend_rings(object);
    let kept: Vec<_> = object.live_nodes().collect();
    let renumbered = object.mesh.keep_nodes(&kept);
    let new_index = |node: usize| renumbered.get(node).copied().flatten();
    object.node_sets.renumber(|node| new_index(node as usize));
    for link in object.columns().links.iter_mut().filter(|link| **link != 0) {
        *link = new_index((*link as usize).wrapping_sub(1)).map_or(0, |node| node as i32 + 1);
    }
    let renumber = |old: usize| kept.partition_point(|&node| (node as usize) < old);
    object.newest = renumber(object.newest.start)..renumber(object.newest.end);
}

/// Closes each ring round the children that stay. A parent with one child or none goes.
fn mend_rings(object: &mut MeshObject) {
    let mut children = std::collections::BTreeMap::<usize, Vec<usize>>::new();
    for (child, parent) in object
        .parents()
        .into_iter()
        .map(|parent| parent as usize)
        .enumerate()
        .filter(|(child, parent)| child != parent)
    {
        if !is_dud(object.types()[child]) {
            children.entry(parent).or_default().push(child);
        }
    }
    let columns = object.columns();
    for (parent, children) in children {
        if children.len() < 2 {
            columns.types[parent] = DUD;
            for child in children {
                columns.links[child] = 0;
                columns.types[child] =
                    Contacts::of(columns.types[child]).without_interface().node_type();
            }
            continue;
        }
        let last = children.into_iter().fold(parent, |previous, child| {
            columns.links[child] = previous as i32 + 1;
            child
        });
        columns.links[parent] = last as i32 + 1;
    }
}
