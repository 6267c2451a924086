//! Where a surface that is not convex meets the canvas, by the signs at the corners of small squares.

use std::collections::BTreeMap;

use regionc_csg::Atom;
use regionc_math::{Bounds, Point, Sign, Vector};

use super::Canvas;

/// So many squares span the part of the canvas that the atom is in.
const SQUARES: u32 = 2048;

type Corner = [u32; 2];
/// From a corner inside the atom to one outside.
type Crossing = [Corner; 2];

pub(super) fn contours(canvas: &Canvas, atom: &Atom) -> Vec<Vec<Point>> {
    let mut area = canvas.frame.grown(canvas.frame.size() * 0.01);
    if let Atom::Torus(torus) = atom {
        area = area.intersection(&torus.bounds().padded(0.01 * torus.minor));
    }
    let [first, second] = canvas.axes();
    let place = |[u, v]: Corner| {
        let parts = Vector::ith(first, f64::from(u)) + Vector::ith(second, f64::from(v));
        area.lerp(parts / f64::from(SQUARES))
    };
    let mut next = BTreeMap::<Crossing, Crossing>::new();
    let mut blocks = Vec::from_iter((!area.is_empty()).then_some(([0, 0], SQUARES)));
    while let Some(([u, v], side)) = blocks.pop() {
        let corners = [[u, v], [u + side, v], [u + side, v + side], [u, v + side]];
        if !atom.signs_over(&Bounds::around(corners.map(place)), 0.0).has(Sign::On) {
            continue;
        } else if side > 1 {
            blocks.extend(
                [[0, 0], [0, 1], [1, 0], [1, 1]]
                    .map(|[i, j]| ([u + i * side / 2, v + j * side / 2], side / 2)),
            );
            continue;
        }
        // A curve comes in where the way round the square leaves the atom, and cuts off the outside.
        let inside = corners.map(|corner| atom.distance(&place(corner)) < 0.0);
        for k in (0..4).filter(|&k| inside[k] && !inside[(k + 1) % 4]) {
            let back = (k + 2..).find(|own| inside[own % 4]).unwrap_or(k);
            next.insert(
                [corners[k], corners[(k + 1) % 4]],
                [corners[back % 4], corners[(back + 3) % 4]],
            );
        }
    }
    let root = |crossing: Crossing| {
        let [mut inside, mut outside] = crossing.map(place);
        for _ in 0..48 {
            let middle = inside.lerp(&outside, 0.5);
            *(if atom.distance(&middle) < 0.0 { &mut inside } else { &mut outside }) = middle;
        }
        canvas.flatten(inside)
    };
    let polyline = |chain: Vec<Crossing>| {
        canvas.polyline(chain.iter().copied().map(root), chain.first() == chain.last())
    };
    chains(next).into_iter().filter_map(polyline).collect()
}

/// The ways that lead from each place to the `next`. One that comes round ends where it starts.
pub(super) fn chains<T: Copy + Ord>(mut next: BTreeMap<T, T>) -> Vec<Vec<T>> {
    let mut followers: Vec<_> = next.values().copied().collect();
    followers.sort_unstable();
    let open = next.keys().filter(|own| followers.binary_search(own).is_err());
    let starts: Vec<_> = open.chain(next.keys()).copied().collect();
    starts
        .into_iter()
        .map(|start| std::iter::successors(Some(start), |own| next.remove(own)).collect())
        .collect()
}

impl Canvas<'_> {
    /// Without points that lie on the one before. `None` if only one is left.
    pub(super) fn polyline(
        &self,
        points: impl Iterator<Item = Point>,
        is_closed: bool,
    ) -> Option<Vec<Point>> {
        let mut points: Vec<_> = points.collect();
        points.dedup_by(|a, b| (*a - *b).norm() <= self.weld);
        let last = points.len().checked_sub(1).filter(|&last| last > 0)?;
        if is_closed {
            points[last] = points[0];
        }
        Some(points)
    }
}
