//! Remeshing a mesh object, and bringing its attributes and sets up to date once nodes have been
//! added and cells replaced.

use regionc_diagnostic::Result;
use regionc_mesh::{Edit, Lineage, NodeIndex, Values, remesh};

use super::{MeshObject, NamedSet};
use crate::node_type::Contacts;

impl MeshObject {
    /// Updates the attributes and sets after a change to a mesh that had `old_cells` cells. A new
    /// node takes the least type and constraint of the nodes that it lies between, and joins the
    /// sets that hold all of them.
    pub(crate) fn follow_lineage(&mut self, lineage: &Lineage, old_cells: usize) {
        debug_assert_eq!(lineage.parents.len(), self.mesh.cells.len());
        self.newest = self.mesh.points.len() - lineage.new_nodes.len()..self.mesh.points.len();
        let new_nodes = self.newest.clone().zip(&lineage.new_nodes);
        let columns = self.columns();
        for (node, around) in new_nodes.clone() {
            for column in [&mut *columns.types, &mut *columns.constraints] {
                column[node] =
                    around.iter().map(|&source| column[source as usize]).min().unwrap_or(0);
            }
            columns.links[node] = 0;
        }
        for field in self.mesh.node_fields.iter_mut().filter(|field| field.components == 1) {
            if let (Some(scale), Values::Real(values)) =
                (self.scales.get(&*field.name), &mut field.values)
            {
                for (new_node, node) in self.newest.clone().enumerate() {
                    values[node] = scale.mix(
                        lineage.shares(new_node).map(|(source, share)| (values[source], share)),
                    );
                }
            }
        }
        for NamedSet { members, .. } in &mut self.node_sets.entries {
            for (node, around) in new_nodes.clone() {
                if around.iter().all(|source| members.binary_search(source).is_ok()) {
                    members.push(node as NodeIndex);
                }
            }
        }
        self.cell_sets.inherit(&lineage.parents, old_cells);
    }

    /// Changes a mesh of triangles or tetrahedra. The edit names parents, not their children.
    pub(crate) fn remesh(&mut self, edit: Edit) -> Result<()> {
        self.require_simplices()?;
        self.with_children_aside(|object| {
            let colours = object.colours().to_vec();
            let lineage = remesh(&mut object.mesh, &colours, edit)?;
            object.follow_lineage(&lineage, colours.len());
            if !lineage.new_nodes.is_empty() {
                object.label_newest(&lineage);
            }
            Ok(())
        })
    }

    /// Sets the types of the new nodes from the cells. The nodes that they lie between cannot tell,
    /// since an interior edge may join two nodes on borders.
    fn label_newest(&mut self, lineage: &Lineage) {
        let contacts = self.contacts_by_cells();
        let first = self.newest.start;
        let columns = self.columns();
        let mut colours = vec![0; contacts.len()];
        for (cell, &colour) in columns.cells.iter().zip(&*columns.colours) {
            cell.nodes.iter().for_each(|&node| colours[node as usize] = colour);
        }
        for (node, around) in (first..).zip(&lineage.new_nodes) {
            let source_contacts =
                || around.iter().map(|&source| Contacts::of(columns.types[source as usize]));
            if !contacts[node].is_interface() && source_contacts().any(Contacts::is_interface) {
                columns.materials[node] = colours[node];
            }
            let shared = source_contacts().reduce(|a, b| a & b).unwrap_or_default();
            columns.types[node] = contacts[node].with_exterior_of(shared).node_type();
            if contacts[node] == Contacts::default() {
                columns.constraints[node] = 0;
            }
        }
    }
}
