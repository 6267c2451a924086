//! Finds the sides and nodes on a mesh's outside, and on the borders between its colours. A colour
//! is a cell's material number, as in LaGriT.
//!
//! `places` maps each node to the representative of its position, so that the copies of a node that
//! was split between materials count as one.

use std::collections::{BTreeMap, BTreeSet};

use regionc_math::Vector;

use crate::{CellKind, Cells, Mesh, NodeIndex, Side, neighbours};

/// The one of six ways that a side mostly faces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Facing {
    /// 0 for x, 1 for y and 2 for z.
    pub axis: usize,
    /// Whether it faces toward higher coordinates.
    pub is_positive: bool,
}

/// The sides that have no cell across them.
pub fn outer_sides(mesh: &Mesh, places: &[NodeIndex]) -> impl Iterator<Item = Side> + use<> {
    let sides = neighbours(&mesh.cells, |node| places[node as usize]);
    sides.into_iter().filter(|(_, other)| other.is_none()).map(|(side, _)| side)
}

impl Mesh {
    /// A mesh of some sides, whose nodes are in order of first use and keep their data. Also gives
    /// the old index of each.
    pub fn of_sides(&self, sides: &[Side], places: &[NodeIndex]) -> (Self, Vec<NodeIndex>) {
        let mut cells = Cells::default();
        let mut kept = Vec::new();
        let mut renumbered = vec![None; places.len()];
        for nodes in sides.iter().map(|&side| self.side_nodes(side)) {
            let kind = CellKind::of_side(nodes.len());
            cells.push(
                kind,
                nodes.map(|node| places[node as usize]).map(|node| {
                    *renumbered[node as usize].get_or_insert_with(|| {
                        kept.push(node);
                        kept.len() as NodeIndex - 1
                    })
                }),
            );
        }
        (Self { cells, ..self.pick_nodes(&kept) }, kept)
    }

    /// The area of a tetrahedron's side or the length of a triangle's, as a vector out of the cell.
    pub fn outward(&self, side: Side) -> Vector {
        let corners: Vec<_> =
            self.side_nodes(side).map(|node| self.points[node as usize]).collect();
        let along = corners[1] - corners[0];
        let inward = || self.mean(self.cells.get(side.cell()).nodes.iter().copied()) - corners[0];
        match corners.get(2) {
            Some(third) => along.cross(&(third - corners[0])) / 2.0,
            None => along.cross(&inward()).try_normalize(0.0).unwrap_or_default().cross(&-along),
        }
    }
}

/// The nodes of the outer sides, grouped by the axis direction nearest to each side's normal. The
/// cells must be triangles or tetrahedra.
pub fn outer_nodes_by_facing(
    mesh: &Mesh,
    places: &[NodeIndex],
) -> BTreeMap<Facing, BTreeSet<NodeIndex>> {
    let mut members = BTreeMap::<_, BTreeSet<_>>::new();
    for side in outer_sides(mesh, places) {
        let normal = mesh.outward(side);
        let axis = normal.iamax();
        if normal[axis].abs() > 0.0 {
            let facing = Facing { axis, is_positive: normal[axis] > 0.0 };
            members.entry(facing).or_default().extend(mesh.side_nodes(side));
        }
    }
    members
}

/// For each colour, the nodes on its sides toward other colours.
pub fn border_nodes(
    mesh: &Mesh,
    colours: &[i32],
    places: &[NodeIndex],
) -> BTreeMap<i32, BTreeSet<NodeIndex>> {
    let mut members = BTreeMap::<_, BTreeSet<_>>::new();
    for (side, other) in neighbours(&mesh.cells, |node| places[node as usize]) {
        let Some(other) = other.filter(|other| colours[other.cell()] != colours[side.cell()])
        else {
            continue;
        };
        for side in [side, other] {
            members.entry(colours[side.cell()]).or_default().extend(mesh.side_nodes(side));
        }
    }
    members
}
