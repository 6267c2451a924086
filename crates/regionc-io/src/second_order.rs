//! The cells of second order, which have nodes on their edges and faces, and the order in which
//! VTK, Gmsh and Exodus list those nodes. A mesh keeps them in VTK's order.

use regionc_mesh::{CellKind, NodeIndex};

use crate::extras::{FileMesh, NonlinearCell};

pub(crate) struct SecondOrder {
    /// The linear cell of its corners, which all formats list first.
    pub kind: CellKind,
    /// VTK's number for the type.
    pub vtk: u8,
    /// Gmsh's number for the type.
    pub gmsh: i64,
    /// For each of VTK's nodes after the corners, its index in Gmsh's list.
    gmsh_order: &'static [usize],
    /// For each of VTK's nodes after the corners, its index in the list of Exodus.
    exodus_order: &'static [usize],
}

const fn row(
    kind: CellKind,
    vtk: u8,
    gmsh: i64,
    gmsh_order: &'static [usize],
    exodus_order: &'static [usize],
) -> SecondOrder {
    SecondOrder { kind, vtk, gmsh, gmsh_order, exodus_order }
}

#[rustfmt::skip]
pub(crate) const KINDS: [SecondOrder; 10] = [
    row(CellKind::Line, 21, 8, &[2], &[2]),
    row(CellKind::Triangle, 22, 9, &[3, 4, 5], &[3, 4, 5]),
    row(CellKind::Quad, 23, 16, &[4, 5, 6, 7], &[4, 5, 6, 7]),
    row(CellKind::Quad, 28, 10, &[4, 5, 6, 7, 8], &[4, 5, 6, 7, 8]),
    row(CellKind::Tet, 24, 11, &[4, 5, 6, 7, 9, 8], &[4, 5, 6, 7, 8, 9]),
    row(CellKind::Pyramid, 27, 19, &[5, 8, 10, 6, 7, 9, 11, 12], &[5, 6, 7, 8, 9, 10, 11, 12]),
    row(CellKind::Prism, 26, 18, &[6, 9, 7, 12, 14, 13, 8, 10, 11], &[6, 7, 8, 12, 13, 14, 9, 10, 11]),
    row(CellKind::Prism, 32, 13, &[6, 9, 7, 12, 14, 13, 8, 10, 11, 15, 17, 16],
        &[6, 7, 8, 12, 13, 14, 9, 10, 11, 15, 16, 17]),
    row(CellKind::Hex, 25, 17, &[8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15],
        &[8, 9, 10, 11, 16, 17, 18, 19, 12, 13, 14, 15]),
    row(CellKind::Hex, 29, 12, &[8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15, 22, 23, 21, 24, 20, 25, 26],
        &[8, 9, 10, 11, 16, 17, 18, 19, 12, 13, 14, 15, 23, 24, 25, 26, 21, 22, 20]),
];

impl SecondOrder {
    pub(crate) fn of(cell: &NonlinearCell) -> Option<&'static Self> {
        KINDS.iter().find(|kind| kind.vtk == cell.kind)
    }

    pub(crate) fn node_count(&self) -> usize {
        self.kind.node_count() + self.gmsh_order.len()
    }

    /// Adds a cell whose nodes are in VTK's order.
    pub(crate) fn add(&self, file: &mut FileMesh, nodes: Vec<NodeIndex>) {
        debug_assert_eq!(nodes.len(), self.node_count());
        let first = file.mesh.cells.len();
        file.mesh.cells.push(self.kind, nodes[..self.kind.node_count()].iter().copied());
        file.extras.nonlinear.push(NonlinearCell {
            pieces: first..first + 1,
            kind: self.vtk,
            nodes,
            faces: Vec::new(),
        });
    }

    fn in_vtk_order(&self, nodes: &[NodeIndex], order: &[usize]) -> Vec<NodeIndex> {
        (0..self.kind.node_count()).chain(order.iter().copied()).map(|k| nodes[k]).collect()
    }

    pub(crate) fn add_from_gmsh(&self, file: &mut FileMesh, nodes: &[NodeIndex]) {
        self.add(file, self.in_vtk_order(nodes, self.gmsh_order));
    }

    pub(crate) fn add_from_exodus(&self, file: &mut FileMesh, nodes: &[NodeIndex]) {
        self.add(file, self.in_vtk_order(nodes, self.exodus_order));
    }

    fn in_file_order(&self, nodes: &[NodeIndex], order: &[usize]) -> Vec<NodeIndex> {
        let mut listed = nodes.to_vec();
        order.iter().zip(&nodes[self.kind.node_count()..]).for_each(|(&k, &node)| listed[k] = node);
        listed
    }

    pub(crate) fn for_gmsh(&self, nodes: &[NodeIndex]) -> Vec<NodeIndex> {
        self.in_file_order(nodes, self.gmsh_order)
    }

    pub(crate) fn for_exodus(&self, nodes: &[NodeIndex]) -> Vec<NodeIndex> {
        self.in_file_order(nodes, self.exodus_order)
    }
}
