//! Cutting solid cells into tetrahedra, and quads into triangles.

use regionc_diagnostic::{Diagnostic, Result};

use crate::lineage::Middles;
use crate::{Cell, CellKind, Cells, Lineage, Mesh, NodeIndex, check_fits};

/// The memory that a new cell takes, including the search for its neighbours that follows.
const BYTES_PER_PIECE: f64 = 120.0;

/// The six tetrahedra round a hexahedron's diagonal from corner 1 to 7 (the Kuhn triangulation).
/// Neighbours conform if their local axes agree.
pub const HEX_TO_SIX: [[usize; 4]; 6] =
    [[5, 6, 1, 7], [1, 6, 2, 7], [1, 3, 7, 2], [4, 5, 1, 7], [4, 1, 0, 7], [0, 3, 7, 1]];
/// The five tetrahedra of a hexahedron, four corners round a core, and the mirror image that its
/// neighbours need.
const HEX_TO_FIVE: [[[usize; 4]; 5]; 2] = [
    [[0, 1, 3, 4], [2, 1, 6, 3], [5, 1, 4, 6], [7, 3, 6, 4], [1, 3, 4, 6]],
    [[1, 0, 5, 2], [3, 0, 2, 7], [4, 0, 7, 5], [6, 2, 5, 7], [0, 2, 7, 5]],
];

/// A way to cut cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Split {
    /// Along a diagonal.
    QuadToTwo,
    /// About a new node in the middle.
    QuadToFour,
    /// With the diagonals alternating from cell to cell.
    HexToFive,
    /// Round a long diagonal.
    HexToSix,
    /// About new nodes in the middle of the cell and of each side.
    HexToTwentyFour,
    /// With each diagonal ending at the top of its side's lower-numbered edge.
    PrismToThree,
    /// About new nodes in the middle of the cell and of each quad.
    PrismToFourteen,
    /// About new nodes in the middle of the cell and of each side.
    PrismToEighteen,
    /// About a new node in the middle of the base.
    PyramidToFour,
}

impl Split {
    /// The kind of cell that it cuts, and into how many.
    pub fn shape(self) -> (CellKind, usize) {
        match self {
            Self::QuadToTwo => (CellKind::Quad, 2),
            Self::QuadToFour => (CellKind::Quad, 4),
            Self::HexToFive => (CellKind::Hex, 5),
            Self::HexToSix => (CellKind::Hex, 6),
            Self::HexToTwentyFour => (CellKind::Hex, 24),
            Self::PrismToThree => (CellKind::Prism, 3),
            Self::PrismToFourteen => (CellKind::Prism, 14),
            Self::PrismToEighteen => (CellKind::Prism, 18),
            Self::PyramidToFour => (CellKind::Pyramid, 4),
        }
    }
}

/// Cuts a prism, given as its bottom and top triangles, into tetrahedra. The bottom is raised to
/// the top one corner at a time, by rising `rank`, and each step sweeps out a tetrahedron.
/// Neighbours conform if they rank their common corners alike. A corner whose bottom and top are
/// one node gives none.
pub fn prism_to_tets<R: Ord>(
    [mut front, top]: [[NodeIndex; 3]; 2],
    rank: [R; 3],
) -> impl Iterator<Item = [NodeIndex; 4]> {
    let mut corners = [0, 1, 2];
    corners.sort_unstable_by_key(|&corner| &rank[corner]);
    corners.into_iter().filter_map(move |corner| {
        let [a, b, c] = front;
        (std::mem::replace(&mut front[corner], top[corner]) != top[corner]).then_some([
            a,
            b,
            c,
            top[corner],
        ])
    })
}

/// Cuts every cell, and returns where the new nodes and cells come from. All cells must be of the
/// kind that `how` cuts. The pieces of a cell follow each other, in the order of the old cells.
pub fn split(mesh: &mut Mesh, how: Split) -> Result<Lineage> {
    let (from, pieces) = how.shape();
    if mesh.cells.is_empty() || mesh.cells.kinds().iter().any(|&kind| kind != from) {
        return Err(Diagnostic::error(format!("this needs a mesh of {} only", from.plural())));
    }
    if mesh.cells.len() > 10_000 {
        check_fits((mesh.cells.len() * pieces) as f64, BYTES_PER_PIECE, "cells")?;
    }
    let to = if from == CellKind::Quad { CellKind::Triangle } else { CellKind::Tet };
    let parities = if how == Split::HexToFive { two_colouring(mesh)? } else { Vec::new() };
    let mut middles = Middles::after(mesh);
    let mut nodes = Vec::new();
    let mut parents = Vec::new();
    for (index, cell @ Cell { nodes: corners, .. }) in (0..).zip(mesh.cells.iter()) {
        let mut take =
            |pattern: &[usize]| nodes.extend(pattern.iter().map(|&corner| corners[corner]));
        match how {
            Split::QuadToTwo => take(&[0, 1, 2, 0, 2, 3]),
            Split::HexToSix => take(HEX_TO_SIX.as_flattened()),
            Split::HexToFive => {
                take(HEX_TO_FIVE[usize::from(parities[corners[0] as usize])].as_flattened())
            }
            Split::QuadToFour => {
                let middle = middles.of(corners.iter().copied());
                nodes.extend((0..4).flat_map(|k| [corners[k], corners[(k + 1) % 4], middle]));
            }
            Split::PrismToThree => {
                let ends = [0, 3].map(|first| [0, 1, 2].map(|k| corners[first + k]));
                nodes.extend(prism_to_tets(ends, ends[0]).flatten());
            }
            Split::PyramidToFour => add_cone(&mut nodes, corners[4], cell.side(4), &mut middles),
            Split::HexToTwentyFour | Split::PrismToFourteen | Split::PrismToEighteen => {
                let core = middles.of(corners.iter().copied());
                for side in from.sides_from_base().map(|side| cell.side(side)) {
                    if how == Split::PrismToFourteen && side.len() == 3 {
                        nodes.extend([core].into_iter().chain(side));
                    } else {
                        add_cone(&mut nodes, core, side, &mut middles);
                    }
                }
            }
        }
        parents.resize(nodes.len() / to.node_count(), index);
    }
    debug_assert_eq!(nodes.len(), parents.len() * to.node_count());
    // Only a prism with a corner pinched out has fewer pieces than were promised.
    debug_assert!(how == Split::PrismToThree || parents.len() == mesh.cells.len() * pieces);
    let lineage = Lineage { new_nodes: middles.around, parents, ..Lineage::default() };
    mesh.revise(Cells::uniform(to, nodes), &lineage);
    Ok(lineage)
}

/// Adds the tetrahedra between `apex` and a side, about a new node in that.
fn add_cone(
    nodes: &mut Vec<NodeIndex>,
    apex: NodeIndex,
    side: impl Iterator<Item = NodeIndex> + Clone,
    middles: &mut Middles,
) {
    let middle = middles.of(side.clone());
    let next = side.clone().cycle().skip(1);
    nodes.extend(side.zip(next).flat_map(|(from, to)| [apex, from, to, middle]));
}

/// Two-colours the nodes so that every edge joins both colours. Fails if the edges have an odd
/// cycle.
fn two_colouring(mesh: &Mesh) -> Result<Vec<bool>> {
    let ends = |cell: Cell<'_>| {
        cell.kind.edges().map(|edge| edge.map(|corner| cell.nodes[corner])).collect::<Vec<_>>()
    };
    let mut edges: Vec<_> =
        mesh.cells.iter().flat_map(ends).flat_map(|[a, b]| [(a, b), (b, a)]).collect();
    edges.sort_unstable();
    edges.dedup();
    let mut colours = vec![None; mesh.points.len()];
    for seed in mesh.cells.iter().map(|cell| cell.nodes[0]) {
        let mut stack = vec![(seed, colours[seed as usize].unwrap_or(false))];
        while let Some((node, colour)) = stack.pop() {
            match colours[node as usize].replace(colour) {
                Some(earlier) if earlier == colour => {}
                Some(_) => {
                    return Err(Diagnostic::error(
                        "five tetrahedra to a cell cannot match across all sides of this mesh",
                    )
                    .hint("cut each cell into 24"));
                }
                None => {
                    let first = edges.partition_point(|&(from, _)| from < node);
                    let leaving = edges[first..].iter().take_while(|&&(from, _)| from == node);
                    stack.extend(leaving.map(|&(_, to)| (to, !colour)));
                }
            }
        }
    }
    Ok(colours.into_iter().map(Option::unwrap_or_default).collect())
}

#[cfg(test)]
mod tests {
    use regionc_math::Point;

    use super::*;
    use crate::{lattice_cells, neighbours};

    #[test]
    fn pieces_are_positive_and_match_their_neighbours() {
        let points =
            (0..27).map(|k| Point::from([k % 3, k / 3 % 3, k / 9].map(f64::from))).collect();
        let block = Mesh::new(points, lattice_cells([3; 3], 0));
        for (how, skin) in
            [(Split::HexToFive, 48), (Split::HexToSix, 48), (Split::HexToTwentyFour, 96)]
        {
            let mut mesh = block.clone();
            split(&mut mesh, how).unwrap();
            let sizes: Vec<_> = (0..mesh.cells.len()).map(|cell| mesh.size_of(cell)).collect();
            assert!(sizes.iter().all(|&size| size > 0.0), "{how:?}");
            assert!((sizes.iter().sum::<f64>() - 8.0).abs() < 1e-12);
            assert_eq!(
                neighbours(&mesh.cells, |node| node)
                    .iter()
                    .filter(|(_, other)| other.is_none())
                    .count(),
                skin
            );
        }
    }
}
