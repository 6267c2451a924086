//! How well shaped a cell is.

use regionc_csg::Vector;

use crate::{CellKind, Mesh};

impl Mesh {
    /// From 1 for a regular cell down to 0: for a simplex the inradius over the circumradius, scaled;
    /// for a quad or hexahedron the shortest diagonal over the longest; otherwise likewise for edges.
    pub fn aspect_ratio(&self, index: usize) -> f64 {
        let cell = self.cells.get(index);
        let edge = |from: usize, to: usize| -> Vector {
            self.points[cell.nodes[to] as usize] - self.points[cell.nodes[from] as usize]
        };
        let lengths = || cell.kind.edges().map(|[from, to]| edge(from, to).norm());
        let size = self.size_of(index);
        let ratio = match cell.kind {
            CellKind::Triangle => {
                16.0 * size * size / (lengths().sum::<f64>() * lengths().product::<f64>())
            }
            CellKind::Tet => {
                let (a, b, c) = (edge(0, 1), edge(0, 2), edge(0, 3));
                let area = cell
                    .kind
                    .sides()
                    .iter()
                    .map(|side| edge(side[0], side[1]).cross(&edge(side[0], side[2])).norm())
                    .sum::<f64>()
                    / 2.0;
                let to_centre = b.cross(&c) * a.norm_squared()
                    + c.cross(&a) * b.norm_squared()
                    + a.cross(&b) * c.norm_squared();
                108.0 * size * size / (area * to_centre.norm())
            }
            CellKind::Quad => evenness(&[edge(0, 2), edge(1, 3)].map(|diagonal| diagonal.norm())),
            CellKind::Hex => evenness(&[0, 1, 2, 3].map(|k| edge(k, 4 + (k + 2) % 4).norm())),
            _ => evenness(&lengths().collect::<Vec<_>>()),
        };
        if ratio.is_finite() { ratio } else { 0.0 }
    }
}

fn evenness(lengths: &[f64]) -> f64 {
    lengths.iter().copied().fold(f64::INFINITY, f64::min)
        / lengths.iter().copied().fold(0.0, f64::max)
}
