//! Measures of one triangle, in forms that keep their precision however thin it is.

use regionc_math::{Point, Vector};

/// A part of a triangle. Side `k` runs from corner `k` to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Corner(usize),
    Side(usize),
    Inside,
}

/// The vector along each side.
#[inline]
pub(crate) fn sides([a, b, c]: &[Point; 3]) -> [Vector; 3] {
    [b - a, c - b, a - c]
}

/// The normal whose length is twice the area. The plain cross product of two sides that are nearly
/// parallel loses its digits, and would tilt a thin triangle along its length. So each component is
/// Kahan's difference of products, in which a fused multiply-add recovers the rounding.
pub(crate) fn doubled_area([u, v, _]: &[Vector; 3]) -> Vector {
    Vector::from_fn(|axis, _| {
        let (i, j) = ((axis + 1) % 3, (axis + 2) % 3);
        let product = u[j] * v[i];
        libm::fma(u[i], v[j], -product) - libm::fma(u[j], v[i], -product)
    })
}

/// The step to `point` from the nearest point of a triangle, and the part of the triangle whose
/// Voronoi region holds `point`.
///
/// Barycentric coordinates would be wrong by the triangle's length over its width, in units of
/// rounding. Lengths along and across the sides are wrong by a few units.
#[inline]
pub(crate) fn step_from(corners: &[Point; 3], normal: &Vector, point: &Point) -> (Vector, Part) {
    let sides = sides(corners);
    let steps = [point - corners[0], point - corners[1], point - corners[2]];
    let past_start = [0, 1, 2].map(|k| sides[k].dot(&steps[k]));
    let past_end = [0, 1, 2].map(|k| sides[k].dot(&steps[(k + 1) % 3]));
    if let Some(k) = (0..3).find(|&k| past_start[k] <= 0.0 && past_end[(k + 2) % 3] >= 0.0) {
        return (steps[k], Part::Corner(k));
    }
    let is_beside = |&k: &usize| {
        past_start[k] > 0.0 && past_end[k] < 0.0 && normal.cross(&sides[k]).dot(&steps[k]) < 0.0
    };
    match (0..3).find(is_beside) {
        Some(k) => (steps[k] - sides[k] * (past_start[k] / sides[k].norm_squared()), Part::Side(k)),
        None => (normal * normal.dot(&steps[0]), Part::Inside),
    }
}

/// A number that is positive if three points run anticlockwise as seen from far along `axis`, and 0
/// if they are in line. Its sign is exact (Shewchuk, 1997).
#[inline]
pub(crate) fn orientation_along(axis: usize, [a, b, c]: [&Point; 3]) -> f64 {
    let plan = |p: &Point| robust::Coord { x: p[(axis + 1) % 3], y: p[(axis + 2) % 3] };
    robust::orient2d(plan(a), plan(b), plan(c))
}

/// The distance from `point` to the nearest point between two ends.
pub(crate) fn distance_to_segment([from, to]: &[Point; 2], point: &Point) -> f64 {
    let step = point - from;
    let along = to - from;
    (step - along * (step.dot(&along) / along.norm_squared()).clamp(0.0, 1.0)).norm()
}
