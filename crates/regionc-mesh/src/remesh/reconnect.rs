//! Flips toward a Delaunay mesh: edge flips among triangles (Lawson, 1977), and 2-3 flips and edge
//! removal among tetrahedra.
//!
//! The *energy* of a cell is its size times the sum of its squared edge lengths. The Delaunay mesh
//! has the least total energy (Rajan, 1994). Each flip lowers the total, so the flips come to an
//! end, though among tetrahedra they may stop short of that mesh.

use regionc_math::Vector;
use smallvec::SmallVec;

use super::{Remesher, oriented_size, squared_edges};
use crate::{CellIndex, NodeIndex, Simplex};

/// Energies that differ by less than this fraction are equal. So ties, as on a lattice, are not
/// flipped.
const ROUNDING: f64 = 1e-9;
/// A new cell must have more than this fraction of the size of all the cells that are replaced.
const THINNEST: f64 = 1e-6;
/// The cosine of half the sharpest bend that triangles are flipped across, which is 30°.
const STRAIGHT: f64 = 0.966;

impl<const N: usize> Remesher<'_, N> {
    /// Flips at these cells, and at those that flips make, until none can be flipped.
    pub(super) fn reconnect(&mut self, mut cells: Vec<CellIndex>, damage: f64) {
        while let Some(cell) = cells.pop() {
            let simplex = self.complex.cell(cell);
            let first_new = self.complex.cells.len() as CellIndex;
            if !simplex.is_removed()
                && simplex.nodes.iter().any(|&apex| self.flip(cell, apex, damage))
            {
                cells.extend(first_new..self.complex.cells.len() as CellIndex);
            }
        }
    }

    /// Removes the side opposite to `apex`, if it is not locally Delaunay and a flip can. Returns
    /// whether it did.
    fn flip(&mut self, cell: CellIndex, apex: NodeIndex, damage: f64) -> bool {
        let complex = &self.complex;
        let simplex = complex.cell(cell);
        let side = simplex.without(apex);
        let Some(other) = complex.across(cell, &side) else { return false };
        let Some(far) = complex.cell(other).nodes.into_iter().find(|&node| !simplex.has(node))
        else {
            return false;
        };
        let new: SmallVec<[_; 3]> = simplex.flipped(apex, far).collect();
        if !self.lowers_energy(&[cell, other], &new) {
            return false;
        }
        if let [a, b] = side[..] {
            let way = |from, to| complex.point(to) - complex.point(from);
            let normal = way(a, b).cross(&way(apex, far));
            let gap = normal.dot(&way(a, apex)).abs() / normal.norm();
            let is_free = complex.shell([a, b]).len() == 2 && complex.shell([apex, far]).is_empty();
            return is_free
                && gap <= damage + ROUNDING * way(a, b).norm()
                && self.replace(&[cell, other], &new);
        }
        self.replace(&[cell, other], &new)
            || (0..3).any(|k| self.remove_edge([side[k], side[(k + 1) % 3]]))
    }

    /// Removes an edge by refilling its shell with a fan from one node of its ring, if that lowers
    /// the energy. Returns whether it did.
    fn remove_edge(&mut self, edge: [NodeIndex; 2]) -> bool {
        let shell = self.complex.shell(edge);
        self.complex.ring(edge, &shell).into_iter().any(|apex| {
            let new: SmallVec<[_; 16]> = self.complex.fan(edge, &shell, apex).collect();
            self.lowers_energy(&shell, &new) && self.replace(&shell, &new)
        })
    }

    fn size_of(&self, cell: &Simplex<N>) -> Vector {
        oriented_size(&self.complex.corners(cell))
    }

    fn total_size(&self, cells: &[CellIndex]) -> Vector {
        cells.iter().map(|&cell| self.size_of(&self.complex.cell(cell))).sum()
    }

    fn lowers_energy(&self, old: &[CellIndex], new: &[Simplex<N>]) -> bool {
        let up = self.total_size(old);
        let term = |cell: Simplex<N>| {
            self.size_of(&cell).dot(&up) * squared_edges(&self.complex.corners(&cell))
        };
        let before: f64 = old.iter().map(|&cell| term(self.complex.cell(cell))).sum();
        new.iter().copied().map(term).sum::<f64>() < before * (1.0 - ROUNDING)
    }

    /// Replaces cells, if the new ones are positive and each colour keeps its size. On a border, the
    /// change of size is that of the sliver between its old and new faces, so they are in one plane.
    fn replace(&mut self, old: &[CellIndex], new: &[Simplex<N>]) -> bool {
        let whole = self.total_size(old);
        let share = |cell: &Simplex<N>| self.size_of(cell).dot(&whole) / whole.norm_squared();
        let is_level = |cell: &Simplex<N>| {
            N == 4 || share(cell) * whole.norm() >= STRAIGHT * self.size_of(cell).norm()
        };
        let before: SmallVec<[_; 16]> = old.iter().map(|&cell| self.complex.cell(cell)).collect();
        let keeps_size = |member: &Simplex<N>| {
            let total = |cells: &[Simplex<N>]| -> f64 {
                cells
                    .iter()
                    .filter(|cell| self.colour(cell) == self.colour(member))
                    .map(share)
                    .sum()
            };
            (total(&before) - total(new)).abs() <= ROUNDING
        };
        let is_sound = new.iter().all(|cell| share(cell) > THINNEST && is_level(cell))
            && before.iter().all(|cell| is_level(cell) && keeps_size(cell));
        if is_sound {
            old.iter().for_each(|&cell| self.complex.remove_cell(cell));
            new.iter().for_each(|&cell| _ = self.complex.add_cell(cell));
        }
        is_sound
    }
}
