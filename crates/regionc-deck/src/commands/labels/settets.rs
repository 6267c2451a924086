//! `settets`: gives each cell its colour, and splits each interface node into one child for each
//! colour round it.

use regionc_csg::Geometry;
use regionc_diagnostic::{Diagnostic, Result};

use crate::args::Args;
use crate::node_type::{Contacts, is_dud};
use crate::object::{MeshObject, materials};
use crate::session::Session;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// A cell takes the material of a node that is on no interface, or else the material at its
    /// centroid.
    FromNodes,
    /// Cells that have a colour keep it.
    NewCells,
    /// Cells keep their colour if they have a node that is on no interface.
    Parents,
    /// A cell takes the material at its centroid, or else that of a node.
    Geometry,
    /// The nodes take their materials from the cells.
    ColourNodes,
    /// A cell of a surface is coloured by the direction that it faces.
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
        Mode::ColourNodes => object.colour_nodes_by_cells(),
        _ => colour(object, &geometry, mode),
    }
    object.renew_children()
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
        let new_colour = match mode {
            Mode::NewCells if *colour > 0 => None,
            Mode::Parents if inner.is_some() => None,
            Mode::Geometry => from_centroid.or(from_node),
            _ => from_node.or(from_centroid),
        };
        *colour = new_colour.unwrap_or(*colour);
    }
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
    object.require_surface()?;
    let normals: Vec<_> =
        (0..object.mesh.cells.len()).map(|cell| object.mesh.vector_area(cell)).collect();
    for (normal, colour) in normals.into_iter().zip(object.columns().colours) {
        // A face goes to the nearest axis, and to an edge or corner only where axes tie.
        let least = normal.amax() * (1.0 - 1e-9);
        let direction: [i8; 3] =
            normal.map(|x| if x.abs() >= least { x.signum() as i8 } else { 0 }).into();
        *colour =
            DIRECTIONS.iter().position(|&known| known == direction).map_or(0, |k| k as i32 + 1);
    }
    Ok(())
}
