//! Orders line cells along the polylines that they form, by depth-first search.

use crate::{Cells, NodeIndex};

/// A connected component of line cells.
#[derive(Clone, Debug, Default)]
pub struct Chain {
    /// Its cells in the order of the search, which starts at a free end if there is one.
    pub cells: Vec<u32>,
    /// Its nodes, in the order in which the search first meets them.
    pub nodes: Vec<NodeIndex>,
    /// Whether some node has more than two cells.
    pub branches: bool,
}

/// The chains of `cells`, which are lines among `count` nodes.
pub fn chains(cells: &Cells, count: usize) -> Vec<Chain> {
    let mut at_node = vec![Vec::new(); count];
    for (index, &node) in cells.nodes().iter().enumerate().rev() {
        at_node[node as usize].push(index);
    }
    let degrees: Vec<_> = at_node.iter().map(Vec::len).collect();
    let mut are_walked = vec![false; cells.len()];
    let mut are_met = vec![false; count];
    let mut chains = Vec::new();
    let ends = cells.nodes().iter().filter(|&&node| degrees[node as usize] == 1);
    for &start in ends.chain(cells.nodes()) {
        let mut chain = Chain::default();
        let mut path = vec![start];
        while let Some(&node) = path.last() {
            if !std::mem::replace(&mut are_met[node as usize], true) {
                chain.nodes.push(node);
                chain.branches |= degrees[node as usize] > 2;
            }
            match at_node[node as usize].pop() {
                Some(index) if !std::mem::replace(&mut are_walked[index / 2], true) => {
                    chain.cells.push(index as u32 / 2);
                    path.push(cells.nodes()[index ^ 1]);
                }
                Some(_) => {}
                None => _ = path.pop(),
            }
        }
        chains.extend((!chain.cells.is_empty()).then_some(chain));
    }
    chains
}
