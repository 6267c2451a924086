//! Oriented planes, and bounds on the distance from them.

use crate::{Bounds, Point, Vector};

/// An endless plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plane {
    /// A point on it.
    pub origin: Point,
    /// A unit vector toward the side that is above.
    pub normal: Vector,
}

impl Plane {
    /// A ray whose direction has less than this along the normal does not cross the plane.
    pub const GRAZING: f64 = 1e-14;

    /// The signed distance. The classifier's lanes repeat these operations in the same order.
    #[inline]
    pub fn distance(&self, point: &Point) -> f64 {
        ordered_dot(&self.normal, &(point - self.origin))
    }

    /// The axis that the normal lies exactly along, if any.
    #[inline]
    pub fn axis(&self) -> Option<usize> {
        match <[f64; 3]>::from(self.normal.abs()) {
            [1.0, 0.0, 0.0] => Some(0),
            [0.0, 1.0, 0.0] => Some(1),
            [0.0, 0.0, 1.0] => Some(2),
            _ => None,
        }
    }

    /// Bounds on the distance over a box, both the exact one and as it is computed.
    #[inline]
    pub fn range(&self, bounds: &Bounds) -> (f64, f64) {
        // The distance is linear, so it is within `slope · reach` of its value at the centre. One
        // evaluation rounds by at most `2ε · terms`; `8ε` covers that at the centre, that at any
        // point of the box, and the sums here.
        let slope = self.normal.abs();
        let reach = bounds.reach();
        let centre = bounds.centre();
        let terms = slope.dot(&((centre - self.origin).abs() + reach));
        let spread = slope.dot(&reach) + 8.0 * f64::EPSILON * terms;
        let middle = self.distance(&centre);
        (middle - spread, middle + spread)
    }
}

/// A scalar product whose order of operations is fixed.
#[inline]
pub fn ordered_dot(a: &Vector, b: &Vector) -> f64 {
    a.x * b.x + a.y * b.y + a.z * b.z
}
