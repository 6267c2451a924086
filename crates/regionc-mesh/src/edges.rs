//! Lists the edges of a mesh, in parallel.

use std::ops::Range;

use rayon::prelude::*;

use crate::{Cells, NodeIndex};

/// The nodes at the ends of an edge.
pub(crate) type Edge = [NodeIndex; 2];

/// A thread takes this many cells at a time.
const CELLS_PER_CHUNK: usize = 256;

/// The edges that pass `test`, sorted and distinct, each with its lower node first. The test must
/// not depend on an edge's direction.
pub fn edges_where(
    cells: &Cells,
    test: impl Fn([NodeIndex; 2]) -> bool + Sync,
) -> Vec<[NodeIndex; 2]> {
    distinct_edges(cells.len(), &|chunk| {
        let mut edges = Vec::new();
        for index in chunk {
            let cell = cells.get(index);
            let nodes = cell.nodes;
            // Trying all pairs of a cell's nodes is quicker than listing its edges.
            if (1..nodes.len()).any(|k| nodes[..k].iter().any(|&other| test([other, nodes[k]]))) {
                let all = cell.kind.edges().map(|[a, b]| [nodes[a], nodes[b]]);
                edges.extend(all.filter(|&edge| test(edge)));
            }
        }
        edges
    })
}

/// The edges that `list` gives for the chunks of `0..cell_count`, sorted and distinct, each with
/// its lower node first. It is not generic, so that rayon's machinery is compiled once.
pub(crate) fn distinct_edges(
    cell_count: usize,
    list: &(dyn Fn(Range<usize>) -> Vec<Edge> + Sync),
) -> Vec<Edge> {
    let of_chunk = |start: usize| list(start..cell_count.min(start + CELLS_PER_CHUNK));
    let edges = (0..cell_count).into_par_iter().step_by(CELLS_PER_CHUNK).flat_map_iter(of_chunk);
    let mut edges: Vec<_> = edges.map(|[a, b]| [a.min(b), a.max(b)]).collect();
    edges.par_sort_unstable();
    edges.dedup();
    edges
}

/// The `edges` that pass `test`, in the order given.
pub(crate) fn filter_edges(edges: Vec<Edge>, test: &(dyn Fn(Edge) -> bool + Sync)) -> Vec<Edge> {
    edges.into_par_iter().filter(|&edge| test(edge)).collect()
}
