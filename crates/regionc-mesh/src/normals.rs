//! Computes the normals of a surface mesh's cells and nodes.

use regionc_math::{Degrees, Vector};

use crate::Mesh;

/// How much each cell counts at one of its nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weighting {
    /// By its angle at the node (Thürmer and Wüthrich, 1998).
    Angle,
    /// By its area.
    Area,
}

impl Mesh {
    /// The area of a triangle or a quad, as a vector along its normal.
    pub fn vector_area(&self, index: usize) -> Vector {
        let nodes = self.cells.get(index).nodes;
        let at = |corner: usize| self.points[nodes[corner % nodes.len()] as usize];
        (at(2) - at(0)).cross(&(at(3) - at(1))) / 2.0
    }

    /// The unit normal at each node of a mesh of triangles and quads, or zero where there is none.
    pub fn node_normals(&self, weighting: Weighting) -> Vec<Vector> {
        let mut sums = vec![Vector::zeros(); self.points.len()];
        for (index, cell) in self.cells.iter().enumerate() {
            let area = self.vector_area(index);
            let count = cell.nodes.len();
            let at = |corner: usize| self.points[cell.nodes[corner % count] as usize];
            let Some(normal) = area.try_normalize(0.0) else { continue };
            for (k, &node) in cell.nodes.iter().enumerate() {
                let (next, last) = (at(k + 1) - at(k), at(k + count - 1) - at(k));
                sums[node as usize] += match weighting {
                    Weighting::Area => area,
                    Weighting::Angle => {
                        normal * Degrees::towards(next.dot(&last), next.cross(&last).norm()).0
                    }
                };
            }
        }
        sums.iter().map(|sum| sum.try_normalize(0.0).unwrap_or_default()).collect()
    }
}
