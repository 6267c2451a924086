//! `settets`: each cell's colour, and a child for each material at each interface node.

use std::collections::BTreeMap;

use regionc_csg::{Geometry, Point};
use regionc_diagnostic::{Diagnostic, Result};
use regionc_mesh::NodeIndex;

use super::resetpts::remove_children;
use super::setpts::materials;
use crate::args::Args;
use crate::node_type::{Contacts, PARENT, is_dud};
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
    let former = former_children(object);
    remove_children(object);
    add_children(object, &former)
}

fn colour(object: &mut MeshObject, geometry: &Geometry, mode: Mode) {
    let by_centroid = geometry.classifier(materials(geometry)).labels(&object.mesh.centroids());
    let columns = object.columns();
    for ((cell, colour), label) in columns.cells.iter().zip(columns.colours).zip(by_centroid) {
        let is_inner =
            |node_type: i32| !is_dud(node_type) && !Contacts::of(node_type).is_interface();
        let inner = cell.nodes.iter().find(|&&node| is_inner(columns.types[node as usize]));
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

/// The node that is a parent's child for a material.
type Children = BTreeMap<(NodeIndex, i32), NodeIndex>;

fn former_children(object: &MeshObject) -> Children {
    let children = (0..).zip(object.parents()).filter(|(child, parent)| child != parent);
    children.map(|(child, parent)| ((parent, object.materials()[child as usize]), child)).collect()
}

/// Makes each interface node between colours a parent, in a ring with one child for each colour.
/// A `former` child comes back as it was.
fn add_children(object: &mut MeshObject, former: &Children) -> Result<()> {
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
    let wanted = colours_at
        .iter()
        .flat_map(|(&parent, colours)| colours.iter().rev().map(move |&colour| (parent, colour)));
    let mut next = object.mesh.points.len() as NodeIndex;
    let missing = wanted.clone().filter(|key| !former.contains_key(key)).count();
    let newest = object.newest.clone();
    object.add_points(vec![Point::origin(); missing])?;
    object.newest = newest;
    let mut children = Children::new();
    for key @ (parent, _) in wanted.clone() {
        let child = former.get(&key).copied().unwrap_or_else(|| {
            object.copy_node(parent, next);
            next += 1;
            next - 1
        });
        let types = object.columns().types;
        types[child as usize] = types[parent as usize];
        children.insert(key, child);
    }
    let columns = object.columns();
    for key @ (parent, colour) in wanted {
        let (parent, child) = (parent as usize, children[&key] as usize);
        let has_ring = columns.types[parent] == PARENT;
        columns.materials[child] = colour;
        columns.links[child] = if has_ring { columns.links[parent] } else { parent as i32 + 1 };
        (columns.types[parent], columns.links[parent]) = (PARENT, child as i32 + 1);
    }
    for (cell, &colour) in columns.colours.iter().enumerate() {
        for node in columns.cells.nodes_of_mut(cell) {
            if columns.types[*node as usize] == PARENT {
                *node = children.get(&(*node, colour)).copied().unwrap_or(*node);
            }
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

    for (cell, colour) in columns.cells.iter().zip(columns.colours) {
        let at = |corner: usize| columns.points[cell.nodes[corner % cell.nodes.len()] as usize];
        let normal = (at(2) - at(0)).cross(&(at(3) - at(1)));
        // A face goes to the nearest axis, and to an edge or corner only where axes tie.
        let least = normal.amax() * (1.0 - 1e-9);
        let direction: [i8; 3] =
            normal.map(|x| if x.abs() >= least { x.signum() as i8 } else { 0 }).into();
        *colour =
            DIRECTIONS.iter().position(|&known| known == direction).map_or(0, |k| k as i32 + 1);
    }
    Ok(())
}
