//! Split interface nodes. LaGriT gives a node between materials one child for each colour round it,
//! at the same position. Cells use the children, and `isn1` links the parent and its children into
//! a circular list, the ring.

use std::collections::BTreeMap;

use regionc_diagnostic::Result;
use regionc_math::Point;
use regionc_mesh::{NodeIndex, colours_at, part_by_colour};

use super::MeshObject;
use crate::node_type::{Contacts, DUD, PARENT, is_dud};

/// The child of each parent for each material.
type Children = BTreeMap<(NodeIndex, i32), NodeIndex>;

/// Each child and its parent, given the result of [`MeshObject::parents`].
fn children_with_parents(parents: &[NodeIndex]) -> impl Iterator<Item = (usize, usize)> {
    parents
        .iter()
        .map(|&parent| parent as usize)
        .enumerate()
        .filter(|(child, parent)| child != parent)
}

impl MeshObject {
    /// Each node's parent, or itself if it has none.
    pub(crate) fn parents(&self) -> Vec<NodeIndex> {
        let links = self.mesh.node_fields[3].ints().unwrap_or_default();
        let mut parents: Vec<_> = (0..links.len() as NodeIndex).collect();
        for parent in (0..links.len()).filter(|&node| self.types()[node] == PARENT) {
            let next = |&node: &usize| {
                (links[node] as usize).checked_sub(1).filter(|&next| next < links.len())
            };
            for child in
                std::iter::successors(next(&parent), next).take_while(|&child| child != parent)
            {
                // A ring from a file may be broken, and must not be followed for ever.
                if std::mem::replace(&mut parents[child], parent as NodeIndex) != child as NodeIndex
                {
                    break;
                }
            }
        }
        parents
    }

    /// Puts each parent in its children's place, and marks them for removal.
    pub(crate) fn remove_children(&mut self) {
        let parents = self.parents();
        let columns = self.columns();
        for (child, parent) in children_with_parents(&parents) {
            columns.types[parent] = columns.types[child];
            columns.types[child] = DUD;
            (columns.links[parent], columns.links[child]) = (0, 0);
        }
        for node in columns.cells.nodes_mut().iter_mut() {
            *node = parents[*node as usize];
        }
    }

    /// Gives each interface node a child for each colour round it, in place of those that it had.
    pub(crate) fn renew_children(&mut self) -> Result<()> {
        let former = self.former_children();
        self.remove_children();
        self.add_children(&former)
    }

    /// Carries out a change while the cells have parents in the place of children.
    pub(super) fn with_children_aside(
        &mut self,
        change: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let former = self.former_children();
        self.remove_children();
        let outcome = change(self);
        for (&(parent, _), &child) in &former {
            self.mesh.points[child as usize] = self.mesh.points[parent as usize];
        }
        if former.is_empty() { outcome } else { self.add_children(&former).and(outcome) }
    }

    fn former_children(&self) -> Children {
        let children = (0..).zip(self.parents()).filter(|(child, parent)| child != parent);
        children
            .map(|(child, parent)| ((parent, self.materials()[child as usize]), child))
            .collect()
    }

    /// Makes each interface node between colours a parent, in a ring with one child for each colour.
    /// A `former` child comes back as it was.
    fn add_children(&mut self, former: &Children) -> Result<()> {
        // As in LaGriT, only a shared side separates two colours. A quad shares no side with the
        // two triangles that cover it.
        let is_mixed = self.mesh.cells.kinds().windows(2).any(|pair| pair[0] != pair[1]);
        let contacts = is_mixed.then(|| self.contacts_by_cells());
        let columns = self.columns();
        let is_interface =
            |node: NodeIndex| Contacts::of(columns.types[node as usize]).is_interface();
        let mut colours_at = colours_at(columns.cells, columns.colours, is_interface);
        colours_at.retain(|&node, colours| {
            if contacts.as_ref().is_some_and(|all| !all[node as usize].is_interface()) {
                colours.drain(..colours.len() - 1);
            }
            columns.materials[node as usize] = colours[0];
            if colours.len() == 1 {
                columns.types[node as usize] =
                    Contacts::of(columns.types[node as usize]).without_interface().node_type();
            }
            colours.len() > 1
        });
        let wanted = colours_at.iter().flat_map(|(&parent, colours)| {
            colours.iter().rev().map(move |&colour| (parent, colour))
        });
        let mut next = self.mesh.points.len() as NodeIndex;
        let missing = wanted.clone().filter(|key| !former.contains_key(key)).count();
        let newest = self.newest.clone();
        self.add_points(vec![Point::origin(); missing])?;
        self.newest = newest;
        let mut children = Children::new();
        for key @ (parent, _) in wanted.clone() {
            let child = former.get(&key).copied().unwrap_or_else(|| {
                self.copy_node(parent, next);
                next += 1;
                next - 1
            });
            let types = self.columns().types;
            types[child as usize] = types[parent as usize];
            children.insert(key, child);
        }
        let columns = self.columns();
        for key @ (parent, colour) in wanted {
            let parent = parent as usize;
            let child = children[&key] as usize;
            let has_ring = columns.types[parent] == PARENT;
            columns.materials[child] = colour;
            columns.links[child] = if has_ring { columns.links[parent] } else { parent as i32 + 1 };
            columns.types[parent] = PARENT;
            columns.links[parent] = child as i32 + 1;
        }
        part_by_colour(columns.cells, columns.colours, |node, colour| {
            (columns.types[node as usize] == PARENT)
                .then(|| children.get(&(node, colour)).copied())?
        });
        Ok(())
    }

    /// Relinks each ring without the children that are marked for removal. A parent that is left
    /// with one child is marked too.
    pub(super) fn repair_rings(&mut self) {
        let mut children = BTreeMap::<usize, Vec<usize>>::new();
        for (child, parent) in children_with_parents(&self.parents()) {
            if !is_dud(self.types()[child]) {
                children.entry(parent).or_default().push(child);
            }
        }
        let columns = self.columns();
        for (parent, children) in children {
            if children.len() < 2 {
                columns.types[parent] = DUD;
                for child in children {
                    columns.links[child] = 0;
                    columns.types[child] =
                        Contacts::of(columns.types[child]).without_interface().node_type();
                }
                continue;
            }
            let last = children.into_iter().fold(parent, |previous, child| {
                columns.links[child] = previous as i32 + 1;
                child
            });
            columns.links[parent] = last as i32 + 1;
        }
    }
}
