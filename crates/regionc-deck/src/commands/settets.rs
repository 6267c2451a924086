//! `settets`: each cell's colour, and a child for each material at each interface node.

use std::collections::BTreeMap;

use regionc_csg::{Geometry, Vector};
use regionc_diagnostic::{Diagnostic, Result};
use regionc_mesh::NodeIndex;

use super::resetpts::remove_children;
use super::setpts::materials;
use crate::args::Args;
use crate::node_type::{Contacts, PARENT};
use crate::object::MeshObject;
use crate::session::Session;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    FromNodes,
    /// Keep the colours that are set.
    NewCells,
    /// Keep the colours of cells that have a node off the interfaces.
    Parents,
    Geometry,
    ColourNodes,
    Normal,
}

pub(crate) fn label_cells(session: &mut Session, args: &mut Args) -> Result<()> {
    let modes = [
        ("color_tets", Mode::FromNodes),
        ("parents", Mode::Parents),
        ("geometry", Mode::Geometry),
        ("color_points", Mode::ColourNodes),
        ("newtets", Mode::NewCells),
        ("new_tets", Mode::NewCells),
        ("normal", Mode::Normal),
    ];
    let mode = args.keyword_or(&modes, Mode::FromNodes)?;
    let geometry = session.geometry();
    let object = session.active();
    if object.mesh.cells.is_empty() {
        return Err(Diagnostic::error("this mesh object has no cells to label")
            .hint("`connect` its points first"));
    }
    match mode {
        Mode::Normal => return colour_by_normal(object),
        Mode::Geometry if materials(&geometry).is_empty() => {
            return Err(Diagnostic::error("there are no materials to give the cells")
                .hint("define one with `mregion`"));
        }
        Mode::ColourNodes => {
            let columns = object.columns();
            for (cell, &colour) in columns.cells.iter().zip(&*columns.colours) {
                for &node in cell.nodes {
                    columns.materials[node as usize] = colour;
                }
            }
        }
        _ => colour(object, &geometry, mode),
    }
    remove_children(object);
    add_children(object)
}

fn colour(object: &mut MeshObject, geometry: &Geometry, mode: Mode) {
    let by_centroid = geometry.classifier(materials(geometry)).labels(&object.mesh.centroids());
    let columns = object.columns();
    for ((cell, colour), label) in columns.cells.iter().zip(columns.colours).zip(by_centroid) {
        let inner = cell
            .nodes
            .iter()
            .find(|&&node| !Contacts::of(columns.types[node as usize]).is_interface());
        let from_node = inner.map(|&node| columns.materials[node as usize]);
        let from_centroid = (label > 0).then_some(label.cast_signed());
        let found = match mode {
            Mode::NewCells if *colour > 0 => None,
            Mode::Parents if inner.is_some() => None,
            Mode::Geometry => from_centroid.or(from_node),
            _ => from_node.or(from_centroid),
        };
        *colour = found.unwrap_or(*colour);
    }
}

/// Makes each interface node between colours a parent, in a ring with one child for each colour.
fn add_children(object: &mut MeshObject) -> Result<()> {
    let columns = object.columns();
    let mut colours_at = BTreeMap::<NodeIndex, Vec<i32>>::new();
    for (cell, &colour) in columns.cells.iter().zip(&*columns.colours) {
        for &node in cell
            .nodes
            .iter()
            .filter(|&&node| Contacts::of(columns.types[node as usize]).is_interface())
        {
            let colours = colours_at.entry(node).or_default();
            if !colours.contains(&colour) {
                colours.push(colour);
            }
        }
    }
    colours_at.retain(|&node, colours| {
        columns.materials[node as usize] = colours[0];
        if colours.len() == 1 {
            columns.types[node as usize] =
                Contacts::of(columns.types[node as usize]).without_interface().node_type();
        }
        colours.len() > 1
    });
    let children: Vec<_> = colours_at
        .iter()
        .flat_map(|(&parent, colours)| colours.iter().rev().map(move |&colour| (parent, colour)))
        .collect();
    let newest = object.newest.clone();
    object.copy_nodes(&children.iter().map(|child| child.0).collect::<Vec<_>>())?;
    let first = std::mem::replace(&mut object.newest, newest).start;

    let columns = object.columns();
    for (child, &(parent, colour)) in (first..).zip(&children) {
        let parent = parent as usize;
        columns.materials[child] = colour;
        columns.links[child] =
            if columns.types[parent] == PARENT { columns.links[parent] } else { parent as i32 + 1 };
        (columns.types[parent], columns.links[parent]) = (PARENT, child as i32 + 1);
    }
    for (cell, &colour) in columns.colours.iter().enumerate() {
        for node in columns
            .cells
            .nodes_of_mut(cell)
            .iter_mut()
            .filter(|node| columns.types[**node as usize] == PARENT)
        {
            let start = children.partition_point(|child| child.0 < *node);
            let own = children[start..]
                .iter()
                .take_while(|child| child.0 == *node)
                .position(|child| child.1 == colour);
            *node = own.map_or(*node, |offset| (first + start + offset) as NodeIndex);
        }
    }
    Ok(())
}

/// The directions to the faces, edges and corners of a cube, in LaGriT's order.
#[rustfmt::skip]
const DIRECTIONS: [[i8; 3]; 26] = [
    [0, 0, -1], [0, 0, 1], [1, 0, 0], [0, 1, 0], [-1, 0, 0], [0, -1, 0],
    [1, 0, -1], [0, -1, -1], [1, -1, 0], [0, 1, -1], [1, 1, 0], [-1, 0, -1],
    [-1, 1, 0], [-1, -1, 0], [1, 0, 1], [0, -1, 1], [0, 1, 1], [-1, 0, 1],
    [1, -1, -1], [1, 1, -1], [-1, 1, -1], [-1, -1, -1], [1, -1, 1], [1, 1, 1], [-1, 1, 1], [-1, -1, 1],
];

fn colour_by_normal(object: &mut MeshObject) -> Result<()> {
    let columns = object.columns();
    if columns.cells.kinds().iter().any(|kind| kind.dimension() != 2) {
        return Err(Diagnostic::error("only triangles and quads have normals"));
    }
    let directions = DIRECTIONS.map(|direction| Vector::from(direction.map(f64::from)).normalize());
    for (cell, colour) in columns.cells.iter().zip(columns.colours) {
        let at = |corner: usize| columns.points[cell.nodes[corner % cell.nodes.len()] as usize];
        let normal = (at(2) - at(0)).cross(&(at(3) - at(1)));
        let nearest =
            (1..).zip(directions).max_by(|a, b| normal.dot(&a.1).total_cmp(&normal.dot(&b.1)));
        *colour = nearest.map_or(0, |(number, _)| number);
    }
    Ok(())
}
