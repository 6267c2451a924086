//! Selects cells by how many of their nodes are in a set.

use crate::{Cell, Mesh, NodeIndex};

/// How much of a cell must be among some nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Touch {
    /// At least one node.
    AnyNode,
    /// All the nodes of some side.
    WholeSide,
    /// Every node.
    AllNodes,
}

impl Touch {
    /// Whether a cell counts, given whether each node of the mesh is chosen.
    pub fn holds(self, cell: Cell, chosen: &[bool]) -> bool {
        let is_chosen = |node: NodeIndex| chosen[node as usize];
        match self {
            Self::AnyNode => cell.nodes.iter().copied().any(is_chosen),
            Self::WholeSide => {
                (0..cell.kind.sides().len()).any(|side| cell.side(side).all(is_chosen))
            }
            Self::AllNodes => cell.nodes.iter().copied().all(is_chosen),
        }
    }
}

impl Mesh {
    /// Whether each node is among `nodes`.
    pub fn marks(&self, nodes: &[NodeIndex]) -> Vec<bool> {
        let mut chosen = vec![false; self.points.len()];
        for &node in nodes {
            chosen[node as usize] = true;
        }
        chosen
    }
}
