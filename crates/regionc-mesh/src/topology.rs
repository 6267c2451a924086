//! Finds which cell lies across each side of another.

use rayon::prelude::*;

use crate::{Cell, CellKind, Cells, NodeIndex};

/// One run has the sides whose least nodes are among so many.
const RUN: usize = 1 << 12;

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
    let identities: Vec<_> = cells.nodes().iter().map(|&node| identity(node)).collect();
    neighbour_runs(cells, &identities).concat()
}

/// Like [`neighbours`], in runs that are made in parallel. `nodes` stands in for [`Cells::nodes`].
///
/// A counting sort files each cell under the least node of each of its sides. The few sides under
/// one node are then sorted by their next two nodes, which tell a side from any other in a valid mesh.
pub fn neighbour_runs(cells: &Cells, nodes: &[NodeIndex]) -> Vec<Vec<(Side, Option<Side>)>> {
    let cell_at =
        |index: usize| Cell { kind: cells.kinds()[index], nodes: &nodes[cells.places(index)] };
    let node_count = nodes.iter().max().map_or(0, |&last| last as usize + 1);
    let mut starts = vec![0u32; node_count + 2];
    for index in 0..cells.len() {
        for_least_nodes(cell_at(index), |node| starts[node as usize + 2] += 1);
    }
    for node in 1..starts.len() {
        starts[node] += starts[node - 1];
    }
    // Filling moves each count along, until it is where the next node's cells start.
    let mut filed = vec![0u32; starts[node_count + 1] as usize];
    for index in 0..cells.len() {
        for_least_nodes(cell_at(index), |node| {
            let next = &mut starts[node as usize + 1];
            filed[*next as usize] = index as u32;
            *next += 1;
        });
    }

    let run = |first: usize| {
        let last = node_count.min(first + RUN);
        let mut pairs = Vec::with_capacity((starts[last] - starts[first]) as usize * 9 / 8);
        let mut keyed = Vec::new();
        for node in first..last {
            keyed.clear();
            for &index in &filed[starts[node] as usize..starts[node + 1] as usize] {
                let cell = cell_at(index as usize);
                for side in 0..cell.kind.sides().len() {
                    let [least, second, third] = three_least(cell.side(side));
                    if least as usize == node {
                        keyed.push((
                            u64::from(second) << 32 | u64::from(third),
                            Side::new(index as usize, side),
                        ));
                    }
                }
            }
            // The sort is stable, so sides with the same nodes stay in order.
            keyed.sort_by_key(|&(key, _)| key);
            for same in keyed.chunk_by(|(a, _), (b, _)| a == b) {
                let (_, first) = same[0];
                match same {
                    [_] => pairs.push((first, None)),
                    _ => pairs.extend(same[1..].iter().map(|&(_, other)| (first, Some(other)))),
                }
            }
        }
        pairs
    };
    (0..node_count).into_par_iter().step_by(RUN).map(run).collect()
}

/// Visits each node of a cell that is the least of some side, once.
#[inline]
fn for_least_nodes(cell: Cell, mut visit: impl FnMut(NodeIndex)) {
    if cell.kind == CellKind::Tet {
        let [least, second, _] = three_least(cell.nodes.iter().copied());
        visit(least);
        return (second != least).then_some(second).into_iter().for_each(visit);
    }
    let least = |side: usize| cell.side(side).min();
    let is_first = |&side: &usize| (0..side).all(|earlier| least(earlier) != least(side));
    (0..cell.kind.sides().len()).filter(is_first).filter_map(least).for_each(visit);
}

/// The three least nodes in rising order, filled up with the greatest index.
#[inline]
fn three_least(nodes: impl Iterator<Item = NodeIndex>) -> [NodeIndex; 3] {
    nodes.fold([NodeIndex::MAX; 3], |[a, b, c], node| {
        [a.min(node), b.min(a.max(node)), c.min(b.max(node))]
    })
}
