//! Centroids, volumes and angles.

use std::collections::BTreeMap;

use rayon::prelude::*;
use regionc_csg::{Degrees, Point, Vector};

use crate::{CellKind, Mesh, NodeIndex};

/// Sums are made over runs of this many cells, so that they do not depend on the threads.
const RUN: usize = 1 << 14;

impl Mesh {
    /// The mean of some nodes.
    #[inline]
    pub fn mean(&self, nodes: impl ExactSizeIterator<Item = NodeIndex>) -> Point {
        let count = nodes.len() as f64;
        let mut points = nodes.map(|node| self.points[node as usize]);
        let first = points.next().unwrap_or_default();
        first + points.map(|point| point - first).sum::<Vector>() / count
    }

    /// The mean of each cell's nodes.
    pub fn centroids(&self) -> Vec<Point> {
        let centroid = |cell| self.mean(self.cells.get(cell).nodes.iter().copied());
        (0..self.cells.len()).into_par_iter().map(centroid).collect()
    }

    /// A cell's length, area or volume. The volume of an inverted cell is negative.
    pub fn size_of(&self, index: usize) -> f64 {
        let cell = self.cells.get(index);
        let at = |corner: usize| {
            self.points[cell.nodes[corner] as usize] - self.points[cell.nodes[0] as usize]
        };
        match cell.kind {
            CellKind::Point => 0.0,
            CellKind::Line => at(1).norm(),
            CellKind::Triangle => at(1).cross(&at(2)).norm() / 2.0,
            CellKind::Quad => at(2).cross(&(at(3) - at(1))).norm() / 2.0,
            CellKind::Tet => at(1).cross(&at(2)).dot(&at(3)) / 6.0,
            _ => {
                let flux = |side: &&[usize]| match **side {
                    [a, b, c, d] => {
                        (at(a) + at(b) + at(c) + at(d))
                            .dot(&(at(c) - at(a)).cross(&(at(d) - at(b))))
                            / 4.0
                    }
                    _ => at(side[0]).cross(&at(side[1])).dot(&at(side[2])),
                };
                cell.kind.sides().iter().map(flux).sum::<f64>() / 6.0
            }
        }
    }
}

/// How many cells a group has, and their size together.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tally {
    /// The count of cells.
    pub cells: usize,
    /// The sum of their volumes, or of areas or lengths if the mesh has no solid cells.
    pub size: f64,
}

/// The tally for each of the `numbers`, of which there is one a cell.
pub fn tally(mesh: &Mesh, numbers: &[i32]) -> BTreeMap<i32, Tally> {
    let dimension = mesh.cells.dimension();
    let add = |all: &mut BTreeMap<i32, Tally>, number, more: Tally| {
        let tally = all.entry(number).or_default();
        *tally = Tally { cells: tally.cells + more.cells, size: tally.size + more.size };
    };
    let runs = numbers.par_chunks(RUN).enumerate().map(|(run, numbers)| {
        let mut all = BTreeMap::new();
        for (cell, &number) in (run * RUN..).zip(numbers) {
            let counts = mesh.cells.get(cell).kind.dimension() == dimension;
            add(
                &mut all,
                number,
                Tally { cells: 1, size: if counts { mesh.size_of(cell).abs() } else { 0.0 } },
            );
        }
        all
    });
    let mut all = BTreeMap::new();
    runs.collect::<Vec<_>>()
        .into_iter()
        .flatten()
        .for_each(|(number, more)| add(&mut all, number, more));
    all
}

/// The least and greatest angle of a triangle.
pub fn corner_angles(corners: [Point; 3]) -> [Degrees; 2] {
    let mut angles = [0, 1, 2].map(|k| {
        let [a, b] = [1, 2].map(|step| corners[(k + step) % 3] - corners[k]);
        libm::atan2(a.cross(&b).norm(), a.dot(&b)).to_degrees()
    });
    angles.sort_by(f64::total_cmp);
    [Degrees(angles[0]), Degrees(angles[2])]
}

/// The least and greatest dihedral angle of a tetrahedron.
pub fn dihedral_angles([a, b, c, d]: [Point; 4]) -> [Degrees; 2] {
    let normals = [(a, c, b), (a, b, d), (b, c, d), (a, d, c)]
        .map(|(p, q, r)| (q - p).cross(&(r - p)).normalize());
    let pairs = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)];
    let cosines = pairs.map(|(i, j)| -normals[i].dot(&normals[j]));
    let extremes =
        [cosines.into_iter().fold(-1.0, f64::max), cosines.into_iter().fold(1.0, f64::min)];
    extremes.map(|cosine| Degrees(libm::acos(cosine.clamp(-1.0, 1.0)).to_degrees()))
}

#[cfg(test)]
mod tests {
    use regionc_csg::Bounds;

    use super::*;
    use crate::Cells;

    #[test]
    fn each_kind_of_cell_in_a_box_has_its_exact_size() {
        let corners =
            Bounds::around([Point::new(1.0, 1.0, 1.0), Point::new(3.0, 4.0, 5.0)]).corners();
        let cases: [(_, &[u32], _); 7] = [
            (CellKind::Line, &[0, 1], 2.0),
            (CellKind::Triangle, &[0, 1, 2], 3.0),
            (CellKind::Quad, &[0, 1, 3, 2], 6.0),
            (CellKind::Tet, &[0, 1, 2, 4], 4.0),
            (CellKind::Pyramid, &[0, 1, 3, 2, 7], 8.0),
            (CellKind::Prism, &[0, 1, 2, 4, 5, 6], 12.0),
            (CellKind::Hex, &[0, 1, 3, 2, 4, 5, 7, 6], 24.0),
        ];
        for (kind, nodes, size) in cases {
            assert_eq!(
                Mesh::new(corners.to_vec(), Cells::uniform(kind, nodes.to_vec())).size_of(0),
                size
            );
        }
    }
}
