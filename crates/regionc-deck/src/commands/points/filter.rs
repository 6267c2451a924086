//! `filter`: of points that coincide, all but one are marked for removal.

use std::cmp::Reverse;

use regionc_diagnostic::{Diagnostic, Result};
use regionc_mesh::{WeldChaining, edges_where};

use crate::args::Args;
use crate::object::{MeshObject, Place, Storage};
use crate::session::Session;

const OPTIONS: [&str; 2] = ["nocheck", "zero_element"];

/// `filter`, which keeps the last of the nodes that coincide.
pub(crate) fn keep_newest(session: &mut Session, args: &mut Args) -> Result<()> {
    filter(session.active(), args, true)
}

/// `filterkd`, which keeps the first of the nodes that coincide.
pub(crate) fn keep_oldest(session: &mut Session, args: &mut Args) -> Result<()> {
    filter(session.active(), args, false)
}

fn filter(object: &mut MeshObject, args: &mut Args, newest_stays: bool) -> Result<()> {
    if args.eat(&["element"]) {
        return filter_cells(object, args);
    }
    let mut nodes = object.select(Place::Nodes, args)?;
    let has_option = args.next_is(&OPTIONS);
    let tolerance = if has_option {
        object.epsilon()
    } else {
        args.real_or("the tolerance", object.epsilon())?
    };
    if tolerance < 0.0 {
        return Err(Diagnostic::error("the tolerance must not be negative").at(args.last().span));
    }

    let mut chaining = WeldChaining::Broken;
    // Of coincident nodes, the first in `nodes` stays. Where an attribute decides, a tie goes to
    // the oldest.
    if let Some(factor) = args.try_keyword(&[("min", 1.0), ("max", -1.0)]) {
        let attribute = object.attribute_on(&args.name_or(""), Place::Nodes)?;
        nodes.sort_by(|&a, &b| {
            (factor * object.value(attribute, a)).total_cmp(&(factor * object.value(attribute, b)))
        });
    } else if newest_stays {
        // LaGriT removes a node that is near any later one, even a removed one.
        chaining = WeldChaining::Followed;
        nodes.reverse();
    }
    args.eat(&["nocheck"]);
    if !args.eat(&["zero_element"]) {
        object.merge(nodes, tolerance, chaining);
        return Ok(());
    }
    // Only the ends of short edges are merged, and the cells that collapse are removed.
    let points = &object.mesh.points;
    let short = edges_where(&object.mesh.cells, |[a, b]| {
        (points[a as usize] - points[b as usize]).norm() <= tolerance
    });
    let are_ends = object.mesh.marks(short.as_flattened());
    nodes.retain(|&node| are_ends[node as usize]);
    object.merge(nodes, tolerance, chaining);
    object.retain_cells(|object, cell| {
        let nodes = object.mesh.cells.get(cell).nodes;
        (1..nodes.len()).all(|k| !nodes[..k].contains(&nodes[k]))
    });
    Ok(())
}

/// Of cells with the same nodes, the one with the highest colour stays. `iclr1` has each cell's
/// colour, and `iclr2` its twin's. LaGriT looks only so far along the list; here all are compared.
fn filter_cells(object: &mut MeshObject, args: &mut Args) -> Result<()> {
    if !args.peek().is_some_and(|word| word.text.starts_with(char::is_alphabetic)) {
        args.integer_or("how far to search", 0)?;
    }
    let deletes = args.keyword_or(&[("delete", true), ("nodelete", false)], true)?;
    let colours = object.colours().to_vec();
    let key = |cell: usize| {
        let mut nodes = object.mesh.cells.get(cell).nodes.to_vec();
        nodes.sort_unstable();
        (nodes, Reverse(colours[cell]), cell)
    };
    let mut keys: Vec<_> = (0..colours.len()).map(key).collect();
    keys.sort_unstable();
    let mut twin_colours = colours.clone();
    let unused_colour = colours.iter().max().map_or(1, |most| most.saturating_add(1));
    for twins in keys.chunk_by(|(a, ..), (b, ..)| a == b) {
        let (_, _, kept) = twins[0];
        for &(_, _, cell) in &twins[1..] {
            (twin_colours[cell], twin_colours[kept]) = (colours[kept], colours[cell]);
            object.columns().colours[cell] = unused_colour;
        }
    }
    for (name, values) in [("iclr1", colours), ("iclr2", twin_colours)] {
        object.store(
            &args.implied(name),
            Place::Cells,
            Storage::Integer,
            values.into_iter().map(f64::from),
        )?;
    }
    object.retain_cells(|object, cell| !deletes || object.colours()[cell] != unused_colour);
    Ok(())
}
