//! VTK's cells, as linear ones. Those of other shapes are kept too, as the wholes of their pieces.

use std::ops::Range;

use regionc_mesh::{CellKind, Mesh, NodeIndex, Values, Whole, fill_polygon};

use super::{POLYHEDRON, PRISM_ORDER, TYPE_NUMBERS};
use crate::error::Parsed;
use crate::second_order::KINDS;

/// Pixels and voxels number their corners along the axes, rather than round the face.
const VOXEL_ORDER: [usize; 8] = [0, 1, 3, 2, 4, 5, 7, 6];

/// Gives the list of a polyhedron's faces: their count, and for each the count of its nodes and those.
pub(super) type FaceLists<'a> = &'a dyn Fn(usize) -> Option<Vec<f64>>;

/// Adds the cells whose nodes are `connectivity` over each of `ranges`. Without `faces`, that of a
/// polyhedron is the list of its faces.
pub(super) fn add_cells(
    mesh: &mut Mesh,
    types: &Values,
    connectivity: &Values,
    ranges: impl ExactSizeIterator<Item = Range<f64>>,
    faces: Option<FaceLists>,
) -> Parsed<()> {
    if ranges.len() != types.len() {
        return Err("the cells and their types differ in number".into());
    }
    let (mut listed, mut nodes) = (Vec::new(), Vec::new());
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
                return add_polyhedron(mesh, &list.ok_or("is a polyhedron without faces")?);
            }
            nodes.clear();
            listed.iter().try_for_each(|&own| node(mesh, own).map(|own| nodes.push(own)))?;
            add_cell(mesh, number, &nodes)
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

fn add_cell(mesh: &mut Mesh, number: i64, nodes: &[NodeIndex]) -> Result<(), String> {
    let wrong_count = |count: usize| format!("does not have the {count} nodes of its type");
    let (kind, order): (_, &[usize]) = match (number, nodes.len()) {
        (2, 1) => (CellKind::Point, &[]),
        (4, 2) => (CellKind::Line, &[]),
        (6 | 7, 3) => (CellKind::Triangle, &[]),
        (7, 4) => (CellKind::Quad, &[]),
        (2 | 4 | 6 | 7, _) => return add_run(mesh, number as u8, nodes),
        (8, _) => (CellKind::Quad, &VOXEL_ORDER),
        (11, _) => (CellKind::Hex, &VOXEL_ORDER),
        (13, _) => (CellKind::Prism, &PRISM_ORDER),
        _ if let Some(own) = KINDS.iter().find(|own| number == own.vtk.into()) => {
            let is_whole = nodes.len() == own.node_count();
            return is_whole
                .then(|| own.add(mesh, nodes.to_vec()))
                .ok_or_else(|| wrong_count(own.node_count()));
        }
        _ => {
            let known = TYPE_NUMBERS.iter().position(|&known| number == known.into());
            (CellKind::ALL[known.ok_or_else(|| unread(number))?], &[])
        }
    };
    if nodes.len() != kind.node_count() {
        return Err(wrong_count(kind.node_count()));
    }
    mesh.cells.push(kind, (0..nodes.len()).map(|k| nodes[order.get(k).copied().unwrap_or(k)]));
    // VTK has changed the way that it winds a wedge, and its files do not tell.
    let last = mesh.cells.len() - 1;
    if kind == CellKind::Prism && mesh.size_of(last) < 0.0 {
        mesh.cells.nodes_of_mut(last).copy_from_slice(nodes);
        let (pieces, nodes) = (last..last + 1, nodes.to_vec());
        mesh.extras.wholes.push(Whole { pieces, kind: number as u8, nodes, faces: Vec::new() });
    }
    Ok(())
}

fn unread(number: i64) -> String {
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

/// Several vertices, a chain of lines, a strip or a polygon.
fn add_run(mesh: &mut Mesh, kind: u8, nodes: &[NodeIndex]) -> Result<(), String> {
    let first = mesh.cells.len();
    match kind {
        2 => nodes.iter().for_each(|&node| mesh.cells.push(CellKind::Point, [node])),
        4 => nodes.windows(2).for_each(|own| mesh.cells.push(CellKind::Line, own.iter().copied())),
        6 => nodes.windows(3).enumerate().for_each(|(k, own)| {
            mesh.cells.push(CellKind::Triangle, [own[k % 2], own[1 - k % 2], own[2]]);
        }),
        _ => fill_polygon(&mesh.points, nodes)
            .into_iter()
            .for_each(|own| mesh.cells.push(CellKind::Triangle, own)),
    }
    keep_whole(
        mesh,
        Whole { pieces: first..mesh.cells.len(), kind, nodes: nodes.to_vec(), faces: Vec::new() },
    )
}

fn keep_whole(mesh: &mut Mesh, whole: Whole) -> Result<(), String> {
    if whole.pieces.is_empty() {
        return Err("has too few nodes".into());
    }
    mesh.extras.wholes.push(whole);
    Ok(())
}

/// Its pieces are tetrahedra from one corner, which fill it if it is convex.
fn add_polyhedron(mesh: &mut Mesh, list: &[f64]) -> Result<(), String> {
    let (mut faces, mut rest) = (Vec::new(), list.get(1..).unwrap_or_default());
    while let [count, tail @ ..] = rest {
        let (face, tail) = tail
            .split_at_checked(*count as usize)
            .filter(|own| own.0.len() > 2)
            .ok_or("has a broken face")?;
        faces.push(face.iter().map(|&own| node(mesh, own)).collect::<Result<Vec<_>, _>>()?);
        rest = tail;
    }
    let (first, mut nodes) = (mesh.cells.len(), faces.concat());
    nodes.sort_unstable();
    nodes.dedup();
    for face in faces.iter().filter(|face| !face.contains(&nodes[0])) {
        for pair in face[1..].windows(2) {
            mesh.cells.push(CellKind::Tet, [nodes[0], face[0], pair[0], pair[1]]);
            if mesh.size_of(mesh.cells.len() - 1) < 0.0 {
                mesh.cells.mirror(mesh.cells.len() - 1);
            }
        }
    }
    keep_whole(mesh, Whole { pieces: first..mesh.cells.len(), kind: POLYHEDRON, nodes, faces })
}
