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
    /// The one that is 0 at `point`.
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

    /// The value, or 0 where that is within its own rounding.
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
pub(crate) enum Origin {
    Surface,
    Seam,
}

#[derive(Clone, Copy, Debug)]
struct Face {
    /// Where its corners end among those of all faces.
    end: usize,
    /// Positive outside.
    plane: Affine,
    origin: Origin,
}

/// Each face has its own copy of its corners, anticlockwise as seen from outside.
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
            for (start, ring, way) in
                [(0, [0, v, u + v, u], -1.0), (1 << axis, [0, u, u + v, v], 1.0)]
            {
                let plane = Affine::through(&corners[start], Vector::ith(axis, way));
                polytope.push(&ring.map(|step| corners[start + step]), plane, Origin::Surface);
            }
        }
        polytope
    }

    fn push(&mut self, ring: &[Point], plane: Affine, origin: Origin) {
        if ring.len() >= 3 {
            self.corners.extend_from_slice(ring);
            self.faces.push(Face { end: self.corners.len(), plane, origin });
        }
    }

    /// Each comes once for each face that has it.
    pub(crate) fn corners(&self) -> &[Point] {
        &self.corners
    }

    /// The corners of each face.
    pub(crate) fn rings(&self) -> impl Iterator<Item = &[Point]> {
        let starts = std::iter::once(0).chain(self.faces.iter().map(|face| face.end));
        starts.zip(&self.faces).map(|(start, face)| &self.corners[start..face.end])
    }

    /// Those of the faces. Each is positive outside.
    pub(crate) fn planes(&self) -> impl Iterator<Item = Affine> {
        self.faces.iter().map(|face| face.plane)
    }

    /// With each corner taken by an affine map. Only the corners and rings of the result may be used.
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

    pub(crate) fn volume(&self) -> f64 {
        let pyramid = |ring: &[Point]| doubled_area(ring).dot(&(ring[0] - self.corners[0]));
        (self.rings().map(pyramid).sum::<f64>() / 6.0).max(0.0)
    }

    /// That of the faces of one origin.
    pub(crate) fn area(&self, origin: Origin) -> f64 {
        let chosen = self.rings().zip(&self.faces).filter(|(_, face)| face.origin == origin);
        chosen.map(|(ring, _)| doubled_area(ring).norm() / 2.0).sum()
    }

    /// The values of a function at the corners. One that is within rounding of 0 is 0.
    pub(crate) fn range(&self, function: &Affine) -> Interval {
        let values = self.corners.iter().map(|corner| function.snapped(corner, &self.size));
        values.fold(Interval { low: f64::MAX, high: f64::MIN }, |range, value| Interval {
            low: range.low.min(value),
            high: range.high.max(value),
        })
    }

    /// The part where a function is negative, if that has a volume.
    pub(crate) fn below(&self, function: &Affine, origin: Origin) -> Option<Self> {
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
            part.push(&kept, face.plane, face.origin);
        }
        sort_round(&mut rim, &function.normal);
        part.push(&rim, *function, origin);
        (part.faces.len() >= 4).then_some(part)
    }

    /// What it holds of a convex polygon.
    pub(crate) fn part_of(&self, polygon: &[Point]) -> Polygon {
        let cut = |ring: Polygon, plane: Affine| {
            clipped(&ring, |corner| plane.snapped(corner, &self.size), drop)
        };
        self.planes().fold(polygon.into(), cut)
    }

    /// How far along a line it starts and ends. The first is the greater if the line misses it.
    pub(crate) fn stretch_of(&self, start: &Point, way: &Vector) -> [f64; 2] {
        self.planes().fold([f64::MIN, f64::MAX], |[entry, exit], plane| {
            match plane.normal.dot(way) {
                rate if rate > 0.0 => [entry, exit.min(-plane.at(start) / rate)],
                rate if rate < 0.0 => [entry.max(-plane.at(start) / rate), exit],
                _ if plane.at(start) > 0.0 => [f64::MAX, f64::MIN],
                _ => [entry, exit],
            }
        })
    }
}

/// Along the normal, from which the corners run anticlockwise.
pub(crate) fn doubled_area(ring: &[Point]) -> Vector {
    ring.windows(2).skip(1).map(|pair| (pair[0] - ring[0]).cross(&(pair[1] - ring[0]))).sum()
}

/// The part of a polygon where a function is not positive, by Sutherland and Hodgman. `on_plane` hears
/// of each corner at which it is 0. Both faces of an edge get the very same point.
fn clipped(
    ring: &[Point],
    function: impl Fn(&Point) -> f64,
    mut on_plane: impl FnMut(Point),
) -> Polygon {
    let mut kept = Polygon::new();
    let Some(last) = ring.last() else { return kept };
    let mut from = (last, function(last));
    for corner in ring {
        let to = (corner, function(corner));
        let ((inner, depth), (outer, height)) = if from.1 < to.1 { (from, to) } else { (to, from) };
        if depth < 0.0 && height > 0.0 {
            // From the nearer end, which keeps the digits of a small corner.
            let point = match -depth < height {
                true => inner + (outer - inner) * (depth / (depth - height)),
                false => outer + (inner - outer) * (height / (height - depth)),
            };
            kept.push(point);
            on_plane(point);
        }
        if to.1 <= 0.0 {
            kept.push(*corner);
        }
        if to.1 == 0.0 {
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
    // It rises with the angle, from -2 to 2.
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
            cube.below(&Affine { normal: normal.into(), offset }, Origin::Seam)
                .map_or(0.0, |part| part.volume())
        };
        assert!((below([1.0, 1.0, 1.0], -1.0) - 1.0 / 6.0).abs() < 1e-16);
        assert_eq!(below([1.0, 1.0, 1.0], -1.5), 0.5);
        assert_eq!(below([1.0, -1.0, 0.0], 0.0), 0.5);
        assert_eq!([below([0.0, 0.0, 1.0], 0.0), below([0.0, 0.0, 1.0], -1.0)], [0.0, 1.0]);
    }
}
