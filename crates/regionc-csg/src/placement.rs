//! Rigid motions.

use crate::plane::ordered_dot;
use crate::{Bounds, Point, Vector};

/// Axes that are written with rounded digits may be this far from unit vectors at right angles.
const ROUNDED: f64 = 2e-3;

/// The same for equal placements, to look them up by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PlacementKey([[u64; 3]; 4]);

/// Where an inner frame lies in an outer one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    /// That of the inner frame.
    pub origin: Point,
    /// Unit vectors at right angles, of either hand.
    pub axes: [Vector; 3],
}

impl Placement {
    /// The frames are the same.
    pub const SAME: Self = Self::at(Point::new(0.0, 0.0, 0.0));

    /// Moved, but not turned.
    pub const fn at(origin: Point) -> Self {
        let axes =
            [Vector::new(1.0, 0.0, 0.0), Vector::new(0.0, 1.0, 0.0), Vector::new(0.0, 0.0, 1.0)];
        Self { origin, axes }
    }

    /// With its third axis along `way`. If that is x, the others are y and z, and so on in turn.
    pub fn along(origin: Point, way: Vector) -> Self {
        let (third, next) = (way.normalize(), Vector::ith((way.iamax() + 1) % 3, 1.0));
        let first = (next - third * third.dot(&next)).normalize();
        Self { origin, axes: [first, third.cross(&first), third] }
    }

    /// With the axes set right. `None` if more than rounded digits is wrong with them.
    pub fn squared_up(origin: Point, given: [Vector; 3]) -> Option<Self> {
        let first = given[0].normalize();
        let second = (given[1] - first * first.dot(&given[1])).normalize();
        let third = first.cross(&second);
        let axes = [first, second, third * third.dot(&given[2]).signum()];
        (0..3).all(|k| (axes[k] - given[k]).norm() < ROUNDED).then_some(Self { origin, axes })
    }

    /// A point of the outer frame, in the inner one.
    #[inline]
    pub fn inward(&self, point: &Point) -> Point {
        let (relative, [a, b, c]) = (point - self.origin, &self.axes);
        Point::new(ordered_dot(a, &relative), ordered_dot(b, &relative), ordered_dot(c, &relative))
    }

    /// A point of the inner frame, in the outer one.
    pub fn outward(&self, point: &Point) -> Point {
        self.origin + self.turned(&point.coords)
    }

    /// Likewise for a direction.
    pub fn turned(&self, way: &Vector) -> Vector {
        self.axes[0] * way.x + self.axes[1] * way.y + self.axes[2] * way.z
    }

    /// The box in the inner frame round one of the outer.
    pub fn box_inward(&self, bounds: &Bounds) -> Bounds {
        Bounds::around(bounds.corners().map(|corner| self.inward(&corner)))
    }

    /// The box in the outer frame round one of the inner.
    pub fn box_outward(&self, bounds: &Bounds) -> Bounds {
        Bounds::around(bounds.corners().map(|corner| self.outward(&corner)))
    }

    /// Where the inner frame lies, if the outer one is itself placed by `outer`.
    pub fn within(&self, outer: &Self) -> Self {
        Self { origin: outer.outward(&self.origin), axes: self.axes.map(|own| outer.turned(&own)) }
    }

    /// What stands for it in a map.
    pub fn key(&self) -> PlacementKey {
        let [a, b, c] = self.axes;
        PlacementKey(
            [self.origin.coords, a, b, c].map(|own| own.map(|x| (x + 0.0).to_bits()).into()),
        )
    }
}
