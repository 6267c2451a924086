//! Putting line cells in order along the curves that they make.

use crate::{Cells, NodeIndex};

/// Line cells that are joined to each other.
#[derive(Clone, Debug, Default)]
pub struct Chain {
    /// In the order of a walk, which starts at an end if there is one.
    pub cells: Vec<u32>,
    /// Likewise.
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
    let (mut are_walked, mut are_met, mut all) =
        (vec![false; cells.len()], vec![false; count], Vec::new());
    let ends = cells.nodes().iter().filter(|&&node| degrees[node as usize] == 1);
    for &start in ends.chain(cells.nodes()) {
        let (mut chain, mut path) = (Chain::default(), vec![start]);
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
        all.extend((!chain.cells.is_empty()).then_some(chain));
    }
    all
}
