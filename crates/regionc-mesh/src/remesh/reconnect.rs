//! Flips toward a Delaunay mesh.
//!
//! That mesh has the least sum, over its cells, of size times girth. Each flip lowers the sum, so
//! they come to an end.

use regionc_csg::Vector;
use smallvec::SmallVec;

use super::{Work, extent, girth};
use crate::{CellIndex, NodeIndex, Simplex};

/// Sums that differ by less than this part are the same. So ties, as on a lattice, stay as they are.
const ROUNDING: f64 = 1e-9;
/// A new cell must have this part of the size of all that are replaced.
const THINNEST: f64 = 1e-6;
/// The cosine of half the sharpest bend that triangles are flipped across, which is 30°.
const STRAIGHT: f64 = 0.966;

impl<const N: usize> Work<'_, N> {
    /// Looks at these cells, and at those that flips make.
    pub(super) fn reconnect(&mut self, mut cells: Vec<CellIndex>, damage: f64) {
        while let Some(cell) = cells.pop() {
            let (own, first_new) = (self.complex.cell(cell), self.complex.cells.len() as CellIndex);
            if !own.is_removed() && own.nodes.iter().any(|&apex| self.flip(cell, apex, damage)) {
                cells.extend(first_new..self.complex.cells.len() as CellIndex);
            }
        }
    }

    /// Does away with the side opposite to `apex`, if it is not Delaunay and a flip can.
    fn flip(&mut self, cell: CellIndex, apex: NodeIndex, damage: f64) -> bool {
        let (complex, own) = (&self.complex, self.complex.cell(cell));
        let side = own.without(apex);
        let Some(other) = complex.across(cell, &side) else { return false };
        let Some(far) = complex.cell(other).nodes.into_iter().find(|&node| !own.has(node)) else {
            return false;
        };
        let new: SmallVec<[_; 3]> = own.flipped(apex, far).collect();
        if !self.lowers_sum(&[cell, other], &new) {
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

    fn remove_edge(&mut self, edge: [NodeIndex; 2]) -> bool {
        let shell = self.complex.shell(edge);
        self.complex.ring(edge, &shell).into_iter().any(|apex| {
            let new: SmallVec<[_; 16]> = self.complex.fan(edge, &shell, apex).collect();
            self.lowers_sum(&shell, &new) && self.replace(&shell, &new)
        })
    }

    fn extent_of(&self, cell: &Simplex<N>) -> Vector {
        extent(&self.complex.corners(cell))
    }

    fn whole_extent(&self, cells: &[CellIndex]) -> Vector {
        cells.iter().map(|&cell| self.extent_of(&self.complex.cell(cell))).sum()
    }

    fn lowers_sum(&self, old: &[CellIndex], new: &[Simplex<N>]) -> bool {
        let up = self.whole_extent(old);
        let term =
            |cell: Simplex<N>| self.extent_of(&cell).dot(&up) * girth(&self.complex.corners(&cell));
        let before: f64 = old.iter().map(|&cell| term(self.complex.cell(cell))).sum();
        new.iter().copied().map(term).sum::<f64>() < before * (1.0 - ROUNDING)
    }

    /// Replaces cells, if the new ones are positive and each colour keeps its size. On a border, the
    /// change of size is that of the sliver between its old and new faces, so they are in one plane.
    fn replace(&mut self, old: &[CellIndex], new: &[Simplex<N>]) -> bool {
        let whole = self.whole_extent(old);
        let share = |cell: &Simplex<N>| self.extent_of(cell).dot(&whole) / whole.norm_squared();
        let is_level = |cell: &Simplex<N>| {
            N == 4 || share(cell) * whole.norm() >= STRAIGHT * self.extent_of(cell).norm()
        };
        let before: SmallVec<[_; 16]> = old.iter().map(|&cell| self.complex.cell(cell)).collect();
        let keeps_size = |own: &Simplex<N>| {
            let total = |cells: &[Simplex<N>]| -> f64 {
                cells.iter().filter(|cell| self.colour(cell) == self.colour(own)).map(share).sum()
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
