//! Convex polytopes, which planes cut without error beyond rounding.

use regionc_math::{Bounds, Interval, Point, Vector};
use smallvec::SmallVec;

/// The function `normal · p + offset`. The normal need not be a unit vector.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Affine {
    pub normal: Vector,
    pub offset: f64,
}

impl Affine {
    /// The function with the gradient `normal` that is 0 at `point`.
    pub(crate) fn through(point: &Point, normal: Vector) -> Self {
        Self { normal, offset: -normal.dot(&point.coords) }
    }

    #[inline]
    pub(crate) fn at(&self, point: &Point) -> f64 {
        self.normal.dot(&point.coords) + self.offset
    }

    pub(crate) fn plus(self, constant: f64) -> Self {
        Self { offset: self.offset + constant, ..self }
    }

    pub(crate) fn times(self, factor: f64) -> Self {
        Self { normal: self.normal * factor, offset: self.offset * factor }
    }

    /// The value at `point`, or 0 if that is within rounding of 0. `size` bounds the coordinates.
    #[inline]
    fn snapped(&self, point: &Point, size: &Vector) -> f64 {
        let value = self.at(point);
        if value.abs() <= 4.0 * f64::EPSILON * self.normal.abs().dot(size) { 0.0 } else { value }
    }
}

/// The corners of a convex polygon, in turn.
pub(crate) type Polygon = SmallVec<[Point; 12]>;

/// Whether a face is part of a surface, or only parts two cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FaceKind {
    Surface,
    Seam,
}

#[derive(Clone, Copy, Debug)]
struct Face {
    /// Where its corners end among those of all faces.
    end: usize,
    /// The face's plane, as a function that is positive outside.
    plane: Affine,
    kind: FaceKind,
}

/// A convex polytope, as a list of faces. Each face has a separate copy of its corners, at least
/// three, anticlockwise as seen from outside.
#[derive(Clone, Debug)]
pub(crate) struct Polytope {
    corners: Vec<Point>,
    faces: Vec<Face>,
    /// For each axis, at least the size of any coordinate.
    size: Vector,
}

impl Polytope {
    pub(crate) fn of_box(bounds: &Bounds) -> Self {
        let size = bounds.min.coords.abs().sup(&bounds.max.coords.abs());
        let mut polytope = Self { corners: Vec::new(), faces: Vec::new(), size };
        let corners = bounds.corners();
        for axis in 0..3 {
            let [u, v] = [1, 2].map(|step| 1 << ((axis + step) % 3));
            for (start, ring, sign) in
                [(0, [0, v, u + v, u], -1.0), (1 << axis, [0, u, u + v, v], 1.0)]
            {
                let plane = Affine::through(&corners[start], Vector::ith(axis, sign));
                polytope.push(&ring.map(|step| corners[start + step]), plane, FaceKind::Surface);
            }
        }
        polytope
    }

    fn push(&mut self, ring: &[Point], plane: Affine, kind: FaceKind) {
        if ring.len() >= 3 {
            self.corners.extend_from_slice(ring);
            self.faces.push(Face { end: self.corners.len(), plane, kind });
        }
    }

    /// The corners. Each comes once for each face that has it.
    pub(crate) fn corners(&self) -> &[Point] {
        &self.corners
    }

    /// The corners of each face.
    pub(crate) fn rings(&self) -> impl Iterator<Item = &[Point]> {
        let starts = std::iter::once(0).chain(self.faces.iter().map(|face| face.end));
        starts.zip(&self.faces).map(|(start, face)| &self.corners[start..face.end])
    }

    /// The plane of each face, as a function that is positive outside.
    pub(crate) fn planes(&self) -> impl Iterator<Item = Affine> {
        self.faces.iter().map(|face| face.plane)
    }

    /// The polytope with an affine map applied to each corner. The planes are not mapped, so only
    /// the corners and rings of the result may be used.
    pub(crate) fn mapped(&self, map: impl Fn(&Point) -> Point) -> Self {
        Self { corners: self.corners.iter().map(map).collect(), ..self.clone() }
    }

    pub(crate) fn bounds(&self) -> Bounds {
        Bounds::around(self.corners.iter().copied())
    }

    /// A point well inside.
    pub(crate) fn middle(&self) -> Point {
        let first = self.corners[0];
        first
            + self.corners.iter().map(|corner| corner - first).sum::<Vector>()
                / self.corners.len() as f64
    }

    /// The volume, as a sum of pyramids from one corner to each face.
    pub(crate) fn volume(&self) -> f64 {
        let pyramid = |ring: &[Point]| doubled_area(ring).dot(&(ring[0] - self.corners[0]));
        (self.rings().map(pyramid).sum::<f64>() / 6.0).max(0.0)
    }

    /// The total area of the faces of one kind.
    pub(crate) fn area(&self, kind: FaceKind) -> f64 {
        let chosen = self.rings().zip(&self.faces).filter(|(_, face)| face.kind == kind);
        chosen.map(|(ring, _)| doubled_area(ring).norm() / 2.0).sum()
    }

    /// The range of a function over the polytope, which it takes at the corners. A value that is
    /// within rounding of 0 counts as 0.
    pub(crate) fn range(&self, function: &Affine) -> Interval {
        let values = self.corners.iter().map(|corner| function.snapped(corner, &self.size));
        values.fold(Interval { low: f64::MAX, high: f64::MIN }, |range, value| Interval {
            low: range.low.min(value),
            high: range.high.max(value),
        })
    }

    /// The part where a function is negative, if that has a volume. The new face is of the given
    /// `kind`.
    pub(crate) fn below(&self, function: &Affine, kind: FaceKind) -> Option<Self> {
        match self.range(function) {
            range if range.low >= 0.0 => return None,
            range if range.high <= 0.0 => return Some(self.clone()),
            _ => {}
        }
        let mut part = Self {
            corners: Vec::with_capacity(self.corners.len() + 8),
            faces: Vec::with_capacity(self.faces.len() + 1),
            size: self.size,
        };
        let mut rim = Polygon::new();
        for (ring, face) in self.rings().zip(&self.faces) {
            let kept = clipped(
                ring,
                |corner| function.snapped(corner, &self.size),
                |point| {
                    if !rim.contains(&point) {
                        rim.push(point);
                    }
                },
            );
            part.push(&kept, face.plane, face.kind);
        }
        sort_round(&mut rim, &function.normal);
        part.push(&rim, *function, kind);
        debug_assert!(part.rings().all(|ring| ring.len() >= 3), "each face is a polygon");
        debug_assert_eq!(part.rings().map(<[_]>::len).sum::<usize>(), part.corners.len());
        (part.faces.len() >= 4).then_some(part)
    }

    /// The part of a convex polygon that lies in the polytope.
    pub(crate) fn part_of(&self, polygon: &[Point]) -> Polygon {
        let cut = |ring: Polygon, plane: Affine| {
            clipped(&ring, |corner| plane.snapped(corner, &self.size), drop)
        };
        self.planes().fold(polygon.into(), cut)
    }

    /// How far along a line it enters and leaves the polytope. The first is the greater if the line
    /// misses.
    pub(crate) fn stretch_of(&self, start: &Point, direction: &Vector) -> [f64; 2] {
        self.planes().fold([f64::MIN, f64::MAX], |[entry, exit], plane| {
            match plane.normal.dot(direction) {
                rate if rate > 0.0 => [entry, exit.min(-plane.at(start) / rate)],
                rate if rate < 0.0 => [entry.max(-plane.at(start) / rate), exit],
                _ if plane.at(start) > 0.0 => [f64::MAX, f64::MIN],
                _ => [entry, exit],
            }
        })
    }
}

/// The normal of a plane polygon whose length is twice the area. Seen from its tip, the corners run
/// anticlockwise.
pub(crate) fn doubled_area(ring: &[Point]) -> Vector {
    ring.windows(2).skip(1).map(|pair| (pair[0] - ring[0]).cross(&(pair[1] - ring[0]))).sum()
}

/// The part of a polygon where a function is not positive, by Sutherland-Hodgman clipping (1974).
/// `on_plane` is called with each corner at which it is 0. The ends of an edge are ordered by
/// value, so both faces of that edge get the very same point.
fn clipped(
    ring: &[Point],
    function: impl Fn(&Point) -> f64,
    mut on_plane: impl FnMut(Point),
) -> Polygon {
    let mut kept = Polygon::new();
    let Some(last) = ring.last() else { return kept };
    let mut from = (last, function(last));
    for corner in ring {
        let to @ (_, value) = (corner, function(corner));
        let (_, previous) = from;
        let ((inner, depth), (outer, height)) =
            if previous < value { (from, to) } else { (to, from) };
        if depth < 0.0 && height > 0.0 {
            // From the nearer end, which keeps the digits of a small corner.
            let point = match -depth < height {
                true => inner + (outer - inner) * (depth / (depth - height)),
                false => outer + (inner - outer) * (height / (height - depth)),
            };
            kept.push(point);
            on_plane(point);
        }
        if value <= 0.0 {
            kept.push(*corner);
        }
        if value == 0.0 {
            on_plane(*corner);
        }
        from = to;
    }
    kept
}

/// Puts the corners of a convex polygon anticlockwise about its normal.
fn sort_round(ring: &mut [Point], normal: &Vector) {
    let Some(&first) = ring.first() else { return };
    let axis = normal.iamax();
    let [u, v] = [1, 2].map(|step| (axis + step) % 3);
    let middle = ring.iter().map(|corner| corner - first).sum::<Vector>() / ring.len() as f64;
    let extent = Bounds::around(ring.iter().copied()).size().add_scalar(f64::MIN_POSITIVE);
    // A pseudo-angle, which rises with the angle from -2 to 2 and needs no trigonometry.
    let turn = |corner: &Point| {
        let step = (corner - first - middle).component_div(&extent);
        let cosine = step[u] / (step[u].abs() + step[v].abs() + f64::MIN_POSITIVE);
        (1.0 - cosine).copysign(step[v] * normal[axis])
    };
    ring.sort_unstable_by(|a, b| turn(a).total_cmp(&turn(b)));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plane_through_corners_or_along_a_face_cuts_exactly() {
        let cube =
            Polytope::of_box(&Bounds { min: Point::origin(), max: Point::new(1.0, 1.0, 1.0) });
        let below = |normal: [f64; 3], offset: f64| {
            cube.below(&Affine { normal: normal.into(), offset }, FaceKind::Seam)
                .map_or(0.0, |part| part.volume())
        };
        assert!((below([1.0, 1.0, 1.0], -1.0) - 1.0 / 6.0).abs() < 1e-16);
        assert_eq!(below([1.0, 1.0, 1.0], -1.5), 0.5);
        assert_eq!(below([1.0, -1.0, 0.0], 0.0), 0.5);
        assert_eq!([below([0.0, 0.0, 1.0], 0.0), below([0.0, 0.0, 1.0], -1.0)], [0.0, 1.0]);
    }
}
