//! Measures the quality of cells: aspect ratios, and the ranges of edge lengths and angles.

use regionc_math::{Degrees, Vector};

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
                let area = cell
                    .kind
                    .sides()
                    .iter()
                    .map(|side| edge(side[0], side[1]).cross(&edge(side[0], side[2])).norm())
                    .sum::<f64>()
                    / 2.0;
                let radius = self.circumcentre(index) - self.points[cell.nodes[0] as usize];
                9.0 * size.abs() / (area * radius.norm())
            }
            CellKind::Quad => evenness(&[edge(0, 2), edge(1, 3)].map(|diagonal| diagonal.norm())),
            CellKind::Hex => evenness(&[0, 1, 2, 3].map(|k| edge(k, 4 + (k + 2) % 4).norm())),
            _ => evenness(&lengths().collect::<Vec<_>>()),
        };
        if ratio.is_finite() { ratio } else { 0.0 }
    }

    /// The length of a cell's shortest edge, and of its longest.
    pub fn edge_range(&self, index: usize) -> [f64; 2] {
        let corners = self.corners(index);
        range(self.cells.kinds()[index].edges().map(|[a, b]| (corners[a] - corners[b]).norm()))
    }

    /// The least and the greatest angle between a cell's sides, in degrees.
    pub fn angle_range(&self, index: usize) -> [f64; 2] {
        let corners = self.corners(index);
        let sides = self.cells.kinds()[index].sides();
        let facing = |side: &[usize]| {
            let at = |k: usize| corners[side[k % side.len()]];
            if side.len() == 2 { at(1) - at(0) } else { (at(2) - at(0)).cross(&(at(3) - at(1))) }
        };
        let pairs =
            (1..sides.len()).flat_map(|k| sides[..k].iter().map(move |side| (*side, sides[k])));
        let meeting = pairs.filter(|(a, b)| a.iter().any(|corner| b.contains(corner)));
        let meeting = meeting
            .filter(|(a, b)| a.len() == 2 || a.iter().filter(|k| b.contains(k)).count() == 2);
        range(
            meeting
                .map(|(a, b)| (facing(a), facing(b)))
                .map(|(a, b)| Degrees::towards(-a.dot(&b), a.cross(&b).norm()).0),
        )
    }

    /// The least and the greatest solid angle of a tetrahedron, in degrees of which a sphere has
    /// 720. The formula is that of Van Oosterom and Strackee (1983).
    pub fn solid_angle_range(&self, index: usize) -> [f64; 2] {
        let corners = self.corners(index);
        range((0..4).map(|apex| {
            let [a, b, c] =
                [1, 2, 3].map(|k| (corners[(apex + k) % 4] - corners[apex]).normalize());
            let cosine = 1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a);
            2.0 * Degrees::towards(cosine, a.cross(&b).dot(&c).abs()).0
        }))
    }
}

/// The least and the greatest of the values, or zeros if there are none.
fn range(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values
        .map(|value| [value; 2])
        .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
        .unwrap_or_default()
}

fn evenness(lengths: &[f64]) -> f64 {
    let [least, most] = range(lengths.iter().copied());
    least / most
}
