//! The standard attributes and the sets, after an operation has added nodes and replaced cells.

use regionc_diagnostic::Result;
use regionc_mesh::{Edit, Lineage, NodeIndex, Values, remesh};

use super::MeshObject;
use crate::node_type::Contacts;

impl MeshObject {
    /// To be called once the mesh has changed, with the number of cells that it had. A new node takes
    /// the least type and constraint round it, and joins the sets that all those are in.
    pub(crate) fn adopt(&mut self, lineage: &Lineage, old_cells: usize) {
        self.newest = self.mesh.points.len() - lineage.middles.len()..self.mesh.points.len();
        let middles = self.newest.clone().zip(&lineage.middles);
        let columns = self.columns();
        for (node, around) in middles.clone() {
            for column in [&mut *columns.types, &mut *columns.constraints] {
                column[node] = around.iter().map(|&own| column[own as usize]).min().unwrap_or(0);
            }
            columns.links[node] = 0;
        }
        for field in self.mesh.node_fields.iter_mut().filter(|field| field.components == 1) {
            if let (Some(scale), Values::Real(values)) =
                (self.scales.get(&*field.name), &mut field.values)
            {
                for (middle, node) in self.newest.clone().enumerate() {
                    values[node] =
                        scale.mix(lineage.shares(middle).map(|(own, share)| (values[own], share)));
                }
            }
        }
        for (_, members) in &mut self.node_sets.entries {
            for (node, around) in middles.clone() {
                if around.iter().all(|own| members.binary_search(own).is_ok()) {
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
            object.adopt(&lineage, colours.len());
            if !lineage.middles.is_empty() {
                object.label_newest(&lineage);
            }
            Ok(())
        })
    }

    /// Two nodes on borders may have an inner edge between them, so the cells must tell.
    fn label_newest(&mut self, lineage: &Lineage) {
        let (contacts, first) = (self.contacts_by_cells(), self.newest.start);
        let columns = self.columns();
        let mut colours = vec![0; contacts.len()];
        for (cell, &colour) in columns.cells.iter().zip(&*columns.colours) {
            cell.nodes.iter().for_each(|&node| colours[node as usize] = colour);
        }
        for (node, around) in (first..).zip(&lineage.middles) {
            let theirs = || around.iter().map(|&own| Contacts::of(columns.types[own as usize]));
            if !contacts[node].is_interface() && theirs().any(Contacts::is_interface) {
                columns.materials[node] = colours[node];
            }
            let shared = theirs().reduce(|a, b| a & b).unwrap_or_default();
            columns.types[node] = contacts[node].with_exterior_of(shared).node_type();
            if contacts[node] == Contacts::default() {
                columns.constraints[node] = 0;
            }
        }
    }
}
