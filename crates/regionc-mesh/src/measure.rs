//! Measures the centroids, sizes and angles of cells.

use rayon::prelude::*;
use regionc_math::{Degrees, Point, Vector};

use crate::{CellKind, Mesh, NodeIndex};

impl Mesh {
    /// The mean of some nodes.
    #[inline]
    pub fn mean(&self, nodes: impl ExactSizeIterator<Item = NodeIndex>) -> Point {
        let count = nodes.len() as f64;
        let mut points = nodes.map(|node| self.points[node as usize]);
        let first = points.next().unwrap_or_default();
        first + points.map(|point| point - first).sum::<Vector>() / count
    }

    /// The mean of a cell's nodes. That of a polyhedron is its centre.
    #[inline]
    pub fn centroid(&self, cell: usize) -> Point {
        self.mean(self.cells.get(cell).nodes.iter().copied())
    }

    /// The mean of each cell's nodes.
    pub fn centroids(&self) -> Vec<Point> {
        (0..self.cells.len()).into_par_iter().map(|cell| self.centroid(cell)).collect()
    }

    /// A cell's length, area or volume. The volume of an inverted cell is negative.
    pub fn size_of(&self, index: usize) -> f64 {
        let cell = self.cells.get(index);
        let at = |corner: usize| {
            self.points[cell.nodes[corner] as usize] - self.points[cell.nodes[0] as usize]
        };
        match cell.kind {
            CellKind::Point => {
                self.polyhedra.as_ref().map_or(0.0, |polyhedra| polyhedra.volumes[index])
            }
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

/// The cosines of the least and the greatest angle of a triangle.
pub fn corner_cosines([a, b, c]: [Point; 3]) -> [f64; 2] {
    let (ab, bc, ca) = ((b - a).normalize(), (c - b).normalize(), (a - c).normalize());
    extremes([-ab.dot(&bc), -bc.dot(&ca), -ca.dot(&ab)])
}

/// The cosines of the least and the greatest dihedral angle of a tetrahedron.
#[inline]
pub fn dihedral_cosines([a, b, c, d]: [Point; 4]) -> [f64; 2] {
    let normal = |p: Point, q: Point, r: Point| {
        let area = (q - p).cross(&(r - p));
        area * area.norm().recip()
    };
    let (k, l, m, n) = (normal(a, c, b), normal(a, b, d), normal(b, c, d), normal(a, d, c));
    extremes([-k.dot(&l), -k.dot(&m), -k.dot(&n), -l.dot(&m), -l.dot(&n), -m.dot(&n)])
}

#[inline]
fn extremes<const N: usize>(cosines: [f64; N]) -> [f64; 2] {
    [cosines.into_iter().fold(-1.0, f64::max), cosines.into_iter().fold(1.0, f64::min)]
}

/// The least and greatest dihedral angle of a tetrahedron.
pub fn dihedral_angles(corners: [Point; 4]) -> [Degrees; 2] {
    dihedral_cosines(corners).map(Degrees::with_cosine)
}

#[cfg(test)]
mod tests {
    use regionc_math::Bounds;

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
