//! Removing nodes and cells. They are first only marked, and are removed when the mesh is
//! compressed.

use regionc_mesh::{NodeIndex, WeldChaining, weld_map};

use super::MeshObject;
use crate::node_type::{DUD, PARENT, is_dud};

impl MeshObject {
    /// Whether a cell is marked for removal: its colour is negative, or one of its nodes is marked.
    pub(crate) fn is_marked(&self, cell: usize) -> bool {
        self.colours()[cell] < 0
            || self
                .mesh
                .cells
                .get(cell)
                .nodes
                .iter()
                .any(|&node| is_dud(self.types()[node as usize]))
    }

    /// Marks nodes for removal.
    pub(crate) fn mark(&mut self, nodes: Vec<u32>) {
        let types = self.columns().types;
        for node in nodes {
            types[node as usize] = DUD;
        }
    }

    /// Marks those of the `candidates` that are in no cell, and have no child in one.
    pub(crate) fn mark_strays(&mut self, candidates: &[bool]) {
        debug_assert_eq!(candidates.len(), self.mesh.points.len());
        let mut used = self.mesh.used_nodes();
        for (child, parent) in self.parents().into_iter().enumerate() {
            used[parent as usize] |= used[child];
        }
        let strays = self
            .live_nodes()
            .filter(|&node| candidates[node as usize] && !used[node as usize])
            .collect();
        self.mark(strays);
    }

    /// Removes cells, and marks the nodes that only they used.
    pub(crate) fn remove_cells(&mut self, is_removed: impl Fn(&Self, usize) -> bool) {
        let used = self.mesh.used_nodes();
        self.retain_cells(|object, cell| !is_removed(object, cell));
        self.mark_strays(&used);
    }

    /// Removes the marked cells and nodes, and renumbers the rest in their order.
    pub(crate) fn compress(&mut self) {
        self.remove_cells(Self::is_marked);
        self.repair_rings();
        let kept: Vec<_> = self.live_nodes().collect();
        self.keep_nodes(&kept);
        let renumber = |old: usize| kept.partition_point(|&node| (node as usize) < old);
        self.newest = renumber(self.newest.start)..renumber(self.newest.end);
    }

    /// Welds those of `nodes` that lie within `tolerance` of each other. The one that comes first
    /// in `nodes` takes the others' place in the cells, and they are marked for removal.
    pub(crate) fn merge(
        &mut self,
        mut nodes: Vec<NodeIndex>,
        tolerance: f64,
        chaining: WeldChaining,
    ) {
        // A parent and its children coincide on purpose.
        let parents = self.parents();
        nodes.retain(|&node| {
            parents[node as usize] == node && self.types()[node as usize] != PARENT
        });
        let welded_to = weld_map(&self.mesh.points, &nodes, tolerance, chaining);
        let columns = self.columns();
        for (node, _) in (0..).zip(&welded_to).filter(|(node, keeper)| node != *keeper) {
            columns.types[node as usize] = DUD;
        }
        for node in columns.cells.nodes_mut().iter_mut() {
            *node = welded_to[*node as usize];
        }
    }
}
