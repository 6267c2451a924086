//! Cutting hexahedra into tetrahedra, and quads into triangles.

use regionc_diagnostic::{Diagnostic, Result};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::{Cell, CellKind, Cells, Mesh, NodeIndex, check_fits};

/// With the search for its neighbours, which follows.
const BYTES_PER_PIECE: f64 = 120.0;

/// Round the diagonal from corner 1 to 7. Neighbours match if they are turned the same way.
pub const HEX_TO_SIX: [[usize; 4]; 6] =
    [[5, 6, 1, 7], [1, 6, 2, 7], [1, 3, 7, 2], [4, 5, 1, 7], [4, 1, 0, 7], [0, 3, 7, 1]];
/// Four corners cut off round a core, and the mirror image that its neighbours need.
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
}

impl Split {
    fn pieces(self) -> usize {
        match self {
            Self::QuadToTwo => 2,
            Self::QuadToFour => 4,
            Self::HexToFive => 5,
            Self::HexToSix => 6,
            Self::HexToTwentyFour => 24,
        }
    }
}

/// Cuts every cell. Each piece keeps its cell's data. A new node takes the whole-number data of a
/// node round it, and the mean of the real data.
pub fn split(mesh: &Mesh, how: Split) -> Result<Mesh> {
    let (from, to) = match how {
        Split::QuadToTwo | Split::QuadToFour => (CellKind::Quad, CellKind::Triangle),
        _ => (CellKind::Hex, CellKind::Tet),
    };
    if mesh.cells.is_empty() || mesh.cells.kinds().iter().any(|&kind| kind != from) {
        let cells = if from == CellKind::Hex { "hexahedra" } else { "quads" };
        return Err(Diagnostic::error(format!("this needs a mesh of {cells} only")));
    }
    let pieces = how.pieces();
    if mesh.cells.len() > 10_000 {
        check_fits((mesh.cells.len() * pieces) as f64, BYTES_PER_PIECE, "cells")?;
    }
    let parities = if how == Split::HexToFive { two_colouring(mesh)? } else { Vec::new() };
    let mut middles = Middles { first: mesh.points.len() as NodeIndex, ..Middles::default() };
    let mut nodes = Vec::new();
    for cell @ Cell { nodes: corners, .. } in mesh.cells.iter() {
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
            Split::HexToTwentyFour => {
                let core = middles.of(corners.iter().copied());
                for side in [4, 5, 0, 1, 2, 3] {
                    let ring = from.sides()[side];
                    let middle = middles.of(cell.side(side));
                    nodes.extend((0..4).flat_map(|k| {
                        [core, corners[ring[k]], corners[ring[(k + 1) % 4]], middle]
                    }));
                }
            }
        }
    }

    let mut result = Mesh {
        legend: mesh.legend.clone(),
        ..Mesh::new(mesh.points.clone(), Cells::uniform(to, nodes))
    };

    let parents: Vec<_> = (0..result.cells.len()).map(|cell| (cell / pieces) as u32).collect();
    result.cell_fields = mesh.cell_fields.iter().map(|field| field.pick(&parents)).collect();
    result.points.extend(middles.around.iter().map(|around| mesh.mean(around.iter().copied())));
    let donors: Vec<_> =
        (0..middles.first).chain(middles.around.iter().map(|around| around[0])).collect();
    for field in &mesh.node_fields {
        let mut picked = field.pick(&donors);
        if let crate::Values::Real(values) = &mut picked.values {
            let new =
                values.chunks_mut(field.components).skip(mesh.points.len()).zip(&middles.around);
            for (k, value, around) in
                new.flat_map(|(row, around)| (0..).zip(row).map(move |(k, v)| (k, v, around)))
            {
                let sum: f64 = around
                    .iter()
                    .map(|&node| field.values.real(node as usize * field.components + k))
                    .sum();
                *value = sum / around.len() as f64;
            }
        }
        result.node_fields.push(picked);
    }
    Ok(result)
}

/// New nodes, each in the middle of some old ones.
#[derive(Default)]
struct Middles {
    first: NodeIndex,
    around: Vec<SmallVec<[NodeIndex; 8]>>,
    known: FxHashMap<SmallVec<[NodeIndex; 8]>, NodeIndex>,
}

impl Middles {
    fn of(&mut self, nodes: impl Iterator<Item = NodeIndex>) -> NodeIndex {
        let mut nodes: SmallVec<_> = nodes.collect();
        nodes.sort_unstable();
        *self.known.entry(nodes).or_insert_with_key(|nodes| {
            self.around.push(nodes.clone());
            self.first + self.around.len() as NodeIndex - 1
        })
    }
}

/// A colour for each node such that every edge joins two colours.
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
                    let from_node = edges[edges.partition_point(|edge| edge.0 < node)..].iter();
                    stack.extend(
                        from_node.take_while(|edge| edge.0 == node).map(|edge| (edge.1, !colour)),
                    );
                }
            }
        }
    }
    Ok(colours.into_iter().map(Option::unwrap_or_default).collect())
}

#[cfg(test)]
mod tests {
    use regionc_csg::Point;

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
            let mesh = split(&block, how).unwrap();
            let sizes: Vec<_> = (0..mesh.cells.len()).map(|cell| mesh.size_of(cell)).collect();
            assert!(sizes.iter().all(|&size| size > 0.0), "{how:?}");
            assert!((sizes.iter().sum::<f64>() - 8.0).abs() < 1e-12);
            assert_eq!(
                neighbours(&mesh.cells, |node| node).iter().filter(|pair| pair.1.is_none()).count(),
                skin
            );
        }
    }
}
