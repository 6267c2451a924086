//! Whether a sheet divides the space near it into two sides.

use rayon::prelude::*;

use super::{Sheet, TriangleId};
use crate::{Bounds, Point, Sign};

impl Sheet {
    /// Whether the sheet passes through itself, or has pieces that disagree on which side is
    /// which. Its side can then change far from any triangle, and shortcuts do not hold.
    pub(crate) fn is_tangled(&self) -> bool {
        if let Some(&known) = self.tangled.get() {
            return known;
        }
        // Not inside `get_or_init`: a thread that waits there may be needed for the work.
        let tangled = self.crosses_itself() || self.has_contrary_pieces();
        *self.tangled.get_or_init(|| tangled)
    }

    fn crosses_itself(&self) -> bool {
        let crosses = |index: u32| {
            let corners = self.corners(TriangleId(index));
            self.near(Bounds::around(corners)).any(|other| {
                let other = self.corners(other);
                (0..3).any(|k| pierces(&other[k], &other[(k + 1) % 3], &corners))
            })
        };
        // On a worker, splitting would let it pick up another caller's task, and start over.
        let mut indices = 0..self.triangles.len() as u32;
        match rayon::current_thread_index() {
            Some(_) => indices.any(crosses),
            None => indices.into_par_iter().any(crosses),
        }
    }

    /// Whether some piece faces into a space that the rest of the sheet takes for the other side.
    fn has_contrary_pieces(&self) -> bool {
        let mut piece_of = vec![None; self.triangles.len()];
        let mut seeds = Vec::new();
        for seed in (0..self.triangles.len() as u32).map(TriangleId) {
            if piece_of[seed.index()].is_some() {
                continue;
            }
            let mut stack = vec![seed];
            while let Some(triangle) = stack.pop() {
                if piece_of[triangle.index()].replace(seed).is_none() {
                    stack.extend(self.neighbours[triangle.index()].iter().flatten());
                }
            }
            seeds.push(seed);
        }
        if seeds.len() == 1 {
            return false;
        }
        // Open pieces cast shadows on each other. Closed ones agree if the winding number just
        // above each of them is the same.
        let windings: Vec<_> =
            seeds.iter().take(1000).map(|&seed| self.winding_above(seed)).collect();
        !self.rim.is_empty()
            || windings.len() < seeds.len()
            || windings.iter().any(|&w| w != windings[0])
    }

    /// How many times a closed sheet winds round the points just above a triangle.
    fn winding_above(&self, seed: TriangleId) -> i64 {
        let [a, b, c] = self.corners(seed);
        let eye = a + ((b - a) + (c - a)) / 3.0;
        let others =
            (0..self.triangles.len() as u32).map(TriangleId).filter(|&other| other != seed);
        let half_angles = others.map(|other| {
            let [u, v, w] = self.corners(other).map(|corner| (corner - eye).normalize());
            libm::atan2(u.dot(&v.cross(&w)), 1.0 + u.dot(&v) + v.dot(&w) + w.dot(&u))
        });
        (half_angles.sum::<f64>() / std::f64::consts::TAU - 0.5).round() as i64
    }
}

/// Exactly: whether a segment passes from one side of a triangle to the other, through it.
fn pierces(from: &Point, to: &Point, triangle: &[Point; 3]) -> bool {
    let orient = |a: &Point, b: &Point, c: &Point, d: &Point| {
        let [a, b, c, d] = [a, b, c, d].map(|p| robust::Coord3D { x: p.x, y: p.y, z: p.z });
        Sign::of(robust::orient3d(a, b, c, d), 0.0)
    };
    let [a, b, c] = triangle;
    if triangle.contains(from) || triangle.contains(to) {
        return false;
    }
    let start = orient(a, b, c, from);
    start != Sign::On
        && orient(a, b, c, to) == -start
        && [(a, b), (b, c), (c, a)].iter().all(|(p, q)| orient(from, to, p, q) != start)
}
