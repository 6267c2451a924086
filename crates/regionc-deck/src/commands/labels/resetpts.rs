//! `resetpts`: undoes the splitting of interface nodes, or sets the nodes' types or materials from
//! the cells.

use regionc_diagnostic::{Diagnostic, Result, Rule};

use crate::args::Args;
use crate::object::MeshObject;
use crate::session::Session;

pub(crate) fn reset(session: &mut Session, args: &mut Args) -> Result<()> {
    type Step = fn(&mut MeshObject, &mut Args) -> Result<()>;
    let parents: Step = |object, _| {
        object.remove_children();
        Ok(())
    };
    let steps = [
        ("parent", parents),
        ("parents", parents),
        ("itp", types_from_cells),
        ("cell_color", materials_from_cells),
    ];
    args.keyword_or(&steps, parents)?(session.active(), args)
}

fn types_from_cells(object: &mut MeshObject, _: &mut Args) -> Result<()> {
    if object.mesh.cells.is_empty() {
        return Err(Diagnostic::finding(
            Rule::NoEffect,
            "this mesh object has no cells to tell node types from",
        ));
    }
    object.type_nodes_by_cells();
    Ok(())
}

fn materials_from_cells(object: &mut MeshObject, args: &mut Args) -> Result<()> {
    let columns = object.columns();
    let mut cells: Vec<_> = columns.cells.iter().zip(columns.colours.iter().copied()).collect();
    let mut only = None;
    if args.rest().len() == 1 {
        // A node of this material takes the colour of the first cell that uses it, or of the last
        // if the number is negative.
        let material = args.integer("a material")?;
        only = Some(material.abs());
        if material < 0 {
            cells.reverse();
        }
    } else {
        // Of the colours round a node, it takes the one that comes last in the range.
        let first = args.integer_or("the first colour", 1)?;
        let last = args.integer_or("the last colour", 0)?;
        let stride =
            Some(args.integer_or("the stride", 0)?).filter(|&stride| stride != 0).unwrap_or(1);
        let turn = |colour: i32| (i64::from(colour) - first) / stride;
        let in_range = |colour: i64| {
            (colour - first) % stride == 0 && (last == 0 || (last - colour) * stride.signum() >= 0)
        };
        cells.retain(|&(_, colour)| turn(colour) >= 0 && in_range(colour.into()));
        cells.sort_by_key(|&(_, colour)| turn(colour));
    }
    for (node, colour) in cells
        .into_iter()
        .flat_map(|(cell, colour)| cell.nodes.iter().map(move |&node| (node as usize, colour)))
    {
        if only.is_none_or(|only| only == columns.materials[node].into()) {
            columns.materials[node] = colour;
        }
    }
    Ok(())
}
