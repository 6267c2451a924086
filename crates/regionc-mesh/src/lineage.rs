//! Carrying a mesh's data over to the nodes and cells that an operation has made.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::{Cells, Mesh, NodeIndex, Values};

/// The nodes that a new one is interpolated from.
pub type ParentNodes = SmallVec<[NodeIndex; 8]>;

/// Where a changed mesh's nodes and cells come from.
#[derive(Clone, Debug, Default)]
pub struct Lineage {
    /// For each new node, the earlier nodes that it lies among. New nodes follow the old ones.
    pub new_nodes: Vec<ParentNodes>,
    /// For each new node that splits an edge unevenly, by its index in `new_nodes`, the fraction of
    /// the way along the edge at which it lies.
    pub fractions: FxHashMap<usize, f64>,
    /// For each cell, the old one whose data it has.
    pub parents: Vec<u32>,
}

impl Lineage {
    /// The parents of the node at this index in `new_nodes`, each with its interpolation weight.
    pub fn shares(&self, new_node: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let around = &self.new_nodes[new_node];
        let fraction = self.fractions.get(&new_node).copied();
        let share = move |k: usize| {
            fraction.map_or(1.0 / around.len() as f64, |along| [1.0 - along, along][k])
        };
        around.iter().enumerate().map(move |(k, &node)| (node as usize, share(k)))
    }
}

impl Mesh {
    /// Adds the new nodes, and replaces the cells. A new node takes the greatest of the whole numbers
    /// round it, and the mean of the real ones.
    pub(crate) fn revise(&mut self, cells: Cells, lineage: &Lineage) {
        let first = self.points.len();
        debug_assert_eq!(lineage.parents.len(), cells.len());
        debug_assert!(lineage.parents.iter().all(|&parent| (parent as usize) < self.cells.len()));
        debug_assert!(
            cells.nodes().iter().all(|&node| (node as usize) < first + lineage.new_nodes.len())
        );
        for around in &lineage.new_nodes {
            self.points.push(self.mean(around.iter().copied()));
        }
        for field in &mut self.node_fields {
            field.resize(self.points.len());
            let width = field.components;
            for (new_node, k) in (0..lineage.new_nodes.len())
                .flat_map(|new_node| (0..width).map(move |k| (new_node, k)))
            {
                let parts = lineage.shares(new_node).map(|(node, share)| (node * width + k, share));
                let at = (first + new_node) * width + k;
                match &mut field.values {
                    Values::Int(list) => {
                        list[at] = parts.map(|(from, _)| list[from]).max().unwrap_or(0)
                    }
                    Values::Long(list) => {
                        list[at] = parts.map(|(from, _)| list[from]).max().unwrap_or(0)
                    }
                    Values::Real(list) => {
                        list[at] = parts.map(|(from, share)| list[from] * share).sum()
                    }
                }
            }
        }
        self.cells = cells;
        for field in &mut self.cell_fields {
            *field = field.pick(&lineage.parents);
        }
        self.facets.clear();
    }
}

/// New nodes, of which each is made once however many cells ask for it.
pub(crate) struct Middles {
    first: NodeIndex,
    pub around: Vec<ParentNodes>,
    known: FxHashMap<ParentNodes, NodeIndex>,
}

impl Middles {
    pub(crate) fn after(mesh: &Mesh) -> Self {
        Self {
            first: mesh.points.len() as NodeIndex,
            around: Vec::new(),
            known: Default::default(),
        }
    }

    pub(crate) fn of(&mut self, nodes: impl Iterator<Item = NodeIndex>) -> NodeIndex {
        let mut nodes: ParentNodes = nodes.collect();
        nodes.sort_unstable();
        *self.known.entry(nodes).or_insert_with_key(|nodes| {
            self.around.push(nodes.clone());
            self.first + self.around.len() as NodeIndex - 1
        })
    }
}

#[cfg(test)]
mod tests {
    use regionc_math::Point;

    use super::*;
    use crate::Field;

    #[test]
    fn a_new_node_takes_every_digit_of_a_whole_number() {
        let odd = (1 << 53) + 1;
        let mut mesh = Mesh::new(vec![Point::origin(); 2], Cells::default());
        mesh.node_fields.push(Field::scalar("key", Values::Long(vec![odd - 1, odd])));
        let new_nodes = vec![ParentNodes::from_slice(&[0, 1])];
        mesh.revise(Cells::default(), &Lineage { new_nodes, ..Lineage::default() });
        assert_eq!(mesh.node_fields[0].values, Values::Long(vec![odd - 1, odd, odd]));
    }
}
