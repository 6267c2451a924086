//! Whether an open sheet intersects or touches itself, by exact predicates.

use regionc_math::{Bounds, Point, Sign, UnionFind};

use crate::Sheet;
use crate::triangle::orientation_along;
use crate::winding::side;

impl Sheet {
    /// Whether the sheet crosses or touches itself, so that no patch of it need have two sides.
    pub fn is_tangled(&self) -> bool {
        *self.tangled.get_or_init(|| self.is_pinched() || self.meets_itself())
    }

    /// Whether some node is not manifold: it has two fans of triangles that share no edge there.
    fn is_pinched(&self) -> bool {
        let mut fans = UnionFind::new(3 * self.triangles.len());
        for (index, (nodes, across)) in self.triangles.iter().zip(&self.neighbours).enumerate() {
            for (corner, other) in (0..3).filter_map(|k| Some((k, across[k]?.index()))) {
                let same = self.triangles[other].iter().position(|&node| node == nodes[corner]);
                fans.join(3 * index + corner, 3 * other + same.unwrap_or(0));
            }
        }
        let corners = 0..3 * self.triangles.len();
        corners.filter(|&corner| fans.root(corner) == corner).count() > self.nodes.len()
    }

    fn meets_itself(&self) -> bool {
        self.triangle_ids().any(|triangle| {
            let corners = self.corners(triangle);
            let bounds = Bounds::around(corners);
            let axis = self.normal(triangle).iamax();
            self.near(bounds).any(|other| {
                // An edge with two triangles is tried for the later one only.
                let sides = (0..3).filter(|&k| self.neighbour(other, k) < Some(other));
                let ends = self.corners(other);
                sides.map(|k| [ends[k], ends[(k + 1) % 3]]).any(|edge| {
                    Bounds::around(edge).meets(&bounds) && touches(&edge, &corners, axis)
                })
            })
        })
    }
}

/// Whether an edge and a triangle share a point, other than along the triangle's nodes and sides.
/// The test is exact. The triangle must have an area when seen along `axis`.
fn touches([from, to]: &[Point; 2], triangle @ [a, b, c]: &[Point; 3], axis: usize) -> bool {
    let turn = |p: &Point, q: &Point, r: &Point| Sign::of(orientation_along(axis, [p, q, r]), 0.0);
    let sides = [(a, b), (b, c), (c, a)];
    let height = |point: &Point| side([a, b, c], point);
    let is_beyond = |(p, q): (&Point, &Point), point: &Point| turn(p, q, point) == -turn(a, b, c);
    // From a shared node, the edge can only run into the triangle within its plane.
    let runs_in = |corner: usize, end: &Point| {
        [corner, (corner + 2) % 3].iter().all(|&k| !is_beyond(sides[k], end))
            && height(end) == Sign::On
    };
    match [from, to].map(|end| triangle.iter().position(|corner| corner == end)) {
        [Some(_), Some(_)] => false,
        [Some(corner), None] => runs_in(corner, to),
        [None, Some(corner)] => runs_in(corner, from),
        [None, None] => match (height(from), height(to)) {
            (Sign::On, Sign::On) => {
                let turns = triangle.each_ref().map(|corner| turn(from, to, corner));
                turns != [Sign::Above; 3]
                    && turns != [Sign::Below; 3]
                    && !sides.iter().any(|&edge| is_beyond(edge, from) && is_beyond(edge, to))
            }
            (start, end) if start == end => false,
            _ => {
                let orientations = sides.map(|(p, q)| side([from, to, p], q));
                !(orientations.contains(&Sign::Above) && orientations.contains(&Sign::Below))
            }
        },
    }
}
