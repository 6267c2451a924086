//! Converts VTK's cells to linear ones. A cell of another shape is split into linear pieces, and is
//! also kept as a [`NonlinearCell`] for the writer.

use std::ops::Range;

use regionc_mesh::{CellKind, Mesh, NodeIndex, Values, fill_polygon};

use super::{POLYHEDRON, PRISM_ORDER, TYPE_NUMBERS};
use crate::error::Parsed;
use crate::extras::{FileMesh, NonlinearCell};
use crate::second_order::KINDS;

// VTK's numbers for the cell types that need special handling.
const POLY_VERTEX: i64 = 2;
const POLY_LINE: i64 = 4;
const TRIANGLE_STRIP: i64 = 6;
const POLYGON: i64 = 7;
const PIXEL: i64 = 8;
const VOXEL: i64 = 11;
const WEDGE: i64 = 13;

/// Pixels and voxels number their corners along the axes, rather than round the face.
const VOXEL_ORDER: [usize; 8] = [0, 1, 3, 2, 4, 5, 7, 6];

/// Returns the face stream of the polyhedron at an index: the number of faces, and then for each
/// face the number of its nodes followed by those nodes.
pub(super) type FaceLists<'a> = &'a dyn Fn(usize) -> Option<Vec<f64>>;

/// Adds a cell for each of `ranges`, whose nodes are that range of `connectivity`. Without `faces`,
/// the range of a polyhedron holds its face stream instead.
pub(super) fn add_cells(
    read: &mut FileMesh,
    types: &Values,
    connectivity: &Values,
    ranges: &mut dyn ExactSizeIterator<Item = Range<f64>>,
    faces: Option<FaceLists>,
) -> Parsed<()> {
    if ranges.len() != types.len() {
        return Err("the cells and their types differ in number".into());
    }
    let mut listed = Vec::new();
    let mut nodes = Vec::new();
    for (index, range) in ranges.enumerate() {
        let number = types.real(index) as i64;
        let mut add = || {
            if !(0.0 <= range.start
                && range.start <= range.end
                && range.end <= connectivity.len() as f64)
            {
                return Err("lies beyond the list of nodes".to_owned());
            }
            listed.clear();
            listed.extend((range.start as usize..range.end as usize).map(|k| connectivity.real(k)));
            if number == POLYHEDRON.into() {
                let list = faces.map_or_else(|| Some(listed.clone()), |faces| faces(index));
                return add_polyhedron(read, &list.ok_or("is a polyhedron without faces")?);
            }
            nodes.clear();
            listed
                .iter()
                .try_for_each(|&entry| node(&read.mesh, entry).map(|node| nodes.push(node)))?;
            add_cell(read, number, &nodes)
        };
        add().map_err(|cause| format!("cell {index} {cause}"))?;
    }
    Ok(())
}

fn node(mesh: &Mesh, number: f64) -> Result<NodeIndex, String> {
    let exists = (0.0..mesh.points.len() as f64).contains(&number);
    exists
        .then_some(number as NodeIndex)
        .ok_or_else(|| format!("has the node {number}, which does not exist"))
}

fn add_cell(read: &mut FileMesh, number: i64, nodes: &[NodeIndex]) -> Result<(), String> {
    let wrong_count = |count: usize| format!("does not have the {count} nodes of its type");
    let (kind, order): (_, &[usize]) = match (number, nodes.len()) {
        (POLY_VERTEX, 1) => (CellKind::Point, &[]),
        (POLY_LINE, 2) => (CellKind::Line, &[]),
        (TRIANGLE_STRIP | POLYGON, 3) => (CellKind::Triangle, &[]),
        (POLYGON, 4) => (CellKind::Quad, &[]),
        (POLY_VERTEX | POLY_LINE | TRIANGLE_STRIP | POLYGON, _) => {
            return add_composite(read, number, nodes);
        }
        (PIXEL, _) => (CellKind::Quad, &VOXEL_ORDER),
        (VOXEL, _) => (CellKind::Hex, &VOXEL_ORDER),
        (WEDGE, _) => (CellKind::Prism, &PRISM_ORDER),
        _ if let Some(curved) = KINDS.iter().find(|curved| number == curved.vtk.into()) => {
            let has_all_nodes = nodes.len() == curved.node_count();
            return has_all_nodes
                .then(|| curved.add(read, nodes.to_vec()))
                .ok_or_else(|| wrong_count(curved.node_count()));
        }
        _ => {
            let known = TYPE_NUMBERS.iter().position(|&known| number == known.into());
            (CellKind::ALL[known.ok_or_else(|| unsupported(number))?], &[])
        }
    };
    if nodes.len() != kind.node_count() {
        return Err(wrong_count(kind.node_count()));
    }
    read.mesh.cells.push(kind, (0..nodes.len()).map(|k| nodes[order.get(k).copied().unwrap_or(k)]));
    // VTK has changed the way that it winds a wedge, and its files do not tell.
    let last = read.mesh.cells.len() - 1;
    if kind == CellKind::Prism && read.mesh.size_of(last) < 0.0 {
        read.mesh.cells.nodes_of_mut(last).copy_from_slice(nodes);
        read.extras.nonlinear.push(NonlinearCell {
            pieces: last..last + 1,
            kind: number as u8,
            nodes: nodes.to_vec(),
            faces: Vec::new(),
        });
    }
    Ok(())
}

fn unsupported(number: i64) -> String {
    let name = match number {
        0 => "an empty cell",
        15 => "a pentagonal prism",
        16 => "a hexagonal prism",
        41 => "a convex set of points",
        21..=37 => "a curved cell",
        68..=74 => "a Lagrange cell",
        75..=81 => "a Bézier cell",
        _ => "unknown",
    };
    format!("has VTK type {number} ({name}), which cannot be read")
}

/// Adds the pieces of a set of vertices, a chain of lines, a strip or a polygon.
fn add_composite(read: &mut FileMesh, kind: i64, nodes: &[NodeIndex]) -> Result<(), String> {
    let first = read.mesh.cells.len();
    match kind {
        POLY_VERTEX => nodes.iter().for_each(|&node| read.mesh.cells.push(CellKind::Point, [node])),
        POLY_LINE => nodes
            .windows(2)
            .for_each(|ends| read.mesh.cells.push(CellKind::Line, ends.iter().copied())),
        TRIANGLE_STRIP => nodes.windows(3).enumerate().for_each(|(k, corners)| {
            read.mesh
                .cells
                .push(CellKind::Triangle, [corners[k % 2], corners[1 - k % 2], corners[2]]);
        }),
        _ => fill_polygon(&read.mesh.points, nodes)
            .into_iter()
            .for_each(|triangle| read.mesh.cells.push(CellKind::Triangle, triangle)),
    }
    keep_nonlinear(
        read,
        NonlinearCell {
            pieces: first..read.mesh.cells.len(),
            kind: kind as u8,
            nodes: nodes.to_vec(),
            faces: Vec::new(),
        },
    )
}

fn keep_nonlinear(read: &mut FileMesh, cell: NonlinearCell) -> Result<(), String> {
    if cell.pieces.is_empty() {
        return Err("has too few nodes".into());
    }
    read.extras.nonlinear.push(cell);
    Ok(())
}

/// Splits a polyhedron into a fan of tetrahedra from one corner. They fill it if it is convex.
fn add_polyhedron(read: &mut FileMesh, list: &[f64]) -> Result<(), String> {
    let mut faces = Vec::new();
    let mut rest = list.get(1..).unwrap_or_default();
    while let [count, tail @ ..] = rest {
        let (face, tail) = tail
            .split_at_checked(*count as usize)
            .filter(|(face, _)| face.len() > 2)
            .ok_or("has a broken face")?;
        faces.push(
            face.iter().map(|&number| node(&read.mesh, number)).collect::<Result<Vec<_>, _>>()?,
        );
        rest = tail;
    }
    let first = read.mesh.cells.len();
    let mut nodes = faces.concat();
    nodes.sort_unstable();
    nodes.dedup();
    for face in faces.iter().filter(|face| !face.contains(&nodes[0])) {
        for pair in face[1..].windows(2) {
            read.mesh.cells.push(CellKind::Tet, [nodes[0], face[0], pair[0], pair[1]]);
            if read.mesh.size_of(read.mesh.cells.len() - 1) < 0.0 {
                read.mesh.cells.mirror(read.mesh.cells.len() - 1);
            }
        }
    }
    keep_nonlinear(
        read,
        NonlinearCell { pieces: first..read.mesh.cells.len(), kind: POLYHEDRON, nodes, faces },
    )
}
