//! Finds which cell lies across each side of another.

use rayon::prelude::*;

use crate::{Cells, NodeIndex};

/// A hexahedron has this many nodes, and no cell has more.
const MAX_CELL_NODES: usize = 8;

/// A side of a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Side(u32);

impl Side {
    /// The side `index`, in the order of [`CellKind::sides`](crate::CellKind::sides), of `cell`.
    pub fn new(cell: usize, index: usize) -> Self {
        Self((cell * 8 + index) as u32)
    }

    /// The cell's place in the mesh.
    pub fn cell(self) -> usize {
        self.0 as usize / 8
    }

    /// Which of its sides.
    pub fn index(self) -> usize {
        self.0 as usize % 8
    }
}

/// The sides that lie on the outside or between different `numbers`, of which there is one a cell.
/// An interface is listed from both of its cells.
pub fn skin(cells: &Cells, numbers: &[i32]) -> Vec<Side> {
    let bounds = |(side, other): &(Side, Option<Side>)| {
        other.is_none_or(|other| numbers[other.cell()] != numbers[side.cell()])
    };
    neighbours(cells, |node| node)
        .into_iter()
        .filter(bounds)
        .flat_map(|(side, other)| [side].into_iter().chain(other))
        .collect()
}

/// For each side of each cell, the neighbour's side that lies across it. `identity` is as for
/// [`neighbours`].
pub fn opposites(
    cells: &Cells,
    identity: impl Fn(NodeIndex) -> NodeIndex + Sync,
) -> Vec<[Option<Side>; 6]> {
    let mut opposites = vec![[None; 6]; cells.len()];
    for (side, other) in neighbours(cells, identity) {
        let Some(other) = other else { continue };
        opposites[side.cell()][side.index()] = Some(other);
        opposites[other.cell()][other.index()] = Some(side);
    }
    opposites
}

/// Lists each side once, with the side of another cell that has the same nodes, if there is one.
/// Where more than two cells share a side, the first is paired with each other. Nodes count as the
/// same if `identity` maps them to the same index.
pub fn neighbours(
    cells: &Cells,
    identity: impl Fn(NodeIndex) -> NodeIndex + Sync,
) -> Vec<(Side, Option<Side>)> {
    pair_sides(cells, &|nodes| {
        let mut identities = [0; MAX_CELL_NODES];
        for (slot, &node) in identities.iter_mut().zip(nodes) {
            *slot = identity(node);
        }
        identities
    })
}

/// Does the work of [`neighbours`], by sorting the sides by their nodes. It is not generic, so that
/// it is compiled once; `identities` maps all the nodes of one cell in a call.
fn pair_sides(
    cells: &Cells,
    identities: &(dyn Fn(&[NodeIndex]) -> [NodeIndex; MAX_CELL_NODES] + Sync),
) -> Vec<(Side, Option<Side>)> {
    // The three least nodes of a side tell it from any other in a valid mesh.
    let keyed = (0..cells.len()).into_par_iter().flat_map_iter(|index| {
        let cell = cells.get(index);
        let identities = identities(cell.nodes);
        cell.kind.sides().iter().enumerate().map(move |(side, &corners)| {
            let mut nodes = [NodeIndex::MAX; 4];
            for (slot, &corner) in nodes.iter_mut().zip(corners) {
                *slot = identities[corner];
            }
            nodes.sort_unstable();
            let key = nodes[..3].iter().fold(0, |key, &node| key << 32 | u128::from(node));
            key << 32 | u128::from(Side::new(index, side).0)
        })
    });
    let mut keyed: Vec<u128> = keyed.collect();
    keyed.par_sort_unstable();
    let pairs = |same: &[u128]| {
        let first = Side(same[0] as u32);
        let others: smallvec::SmallVec<[_; 2]> = match same {
            [_] => [None].into_iter().collect(),
            _ => same[1..].iter().map(|&other| Some(Side(other as u32))).collect(),
        };
        others.into_iter().map(move |other| (first, other))
    };
    keyed.chunk_by(|a, b| a >> 32 == b >> 32).flat_map(pairs).collect()
}
