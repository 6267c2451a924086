//! Orients the cells of a surface consistently, by flood fill across their edges.

use crate::{Mesh, Side, neighbours};

/// The cells that are connected to `seed` in depth-first order, each with whether it must be turned
/// over for all to agree. `is_turned` says whether the seed itself is to be turned over.
pub fn orientation_flips(mesh: &Mesh, seed: usize, is_turned: bool) -> Vec<(usize, bool)> {
    // Neighbours that agree run along their shared edge in opposite ways.
    let mut links = vec![Vec::new(); mesh.cells.len()];
    for (side, other) in neighbours(&mesh.cells, |node| node) {
        let Some(other) = other else { continue };
        let start = |side: Side| mesh.side_nodes(side).next();
        links[side.cell()].push((other.cell(), start(side) == start(other)));
        links[other.cell()].push((side.cell(), start(side) == start(other)));
    }
    let mut flips = Vec::new();
    let mut are_visited = vec![false; links.len()];
    let mut stack = vec![(seed, is_turned)];
    while let Some((cell, flip)) = stack.pop() {
        if !std::mem::replace(&mut are_visited[cell], true) {
            flips.push((cell, flip));
            stack.extend(links[cell].iter().map(|&(other, disagrees)| (other, flip != disagrees)));
        }
    }
    flips
}
