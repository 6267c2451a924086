//! Changes of coordinates between an inner frame and an outer one.

use nalgebra::Matrix3;

use crate::plane::ordered_dot;
use crate::{Bounds, Point, Vector};

/// The greatest [skew](Placement::skew) of orthonormal axes that were worked out in double
/// precision.
const RIGID: f64 = 64.0 * f64::EPSILON;
/// The greatest skew that is put down to a file's rounded digits.
const MAX_SKEW: f64 = 0.1;

/// A hashable key that is the same for equal placements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PlacementKey([[u64; 3]; 4]);

/// Where an inner frame lies in an outer one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    /// The origin of the inner frame, in outer coordinates.
    pub origin: Point,
    /// A point's inner coordinates are the scalar products of these with its offset from `origin`.
    /// They are orthonormal, of either hand, unless a solver takes rounded ones as they are
    /// written: see [`skew`](Self::skew).
    pub axes: [Vector; 3],
}

impl Placement {
    /// The identity.
    pub const SAME: Self = Self::at(Point::new(0.0, 0.0, 0.0));

    /// The translation that puts the inner origin at `origin`.
    pub const fn at(origin: Point) -> Self {
        let axes =
            [Vector::new(1.0, 0.0, 0.0), Vector::new(0.0, 1.0, 0.0), Vector::new(0.0, 0.0, 1.0)];
        Self { origin, axes }
    }

    /// A rigid frame whose third axis is along `direction`. If that is x, the others are y and z,
    /// and so on cyclically.
    pub fn along(origin: Point, direction: Vector) -> Self {
        let third = direction.normalize();
        let next = Vector::ith((direction.iamax() + 1) % 3, 1.0);
        let first = (next - third * third.dot(&next)).normalize();
        Self { origin, axes: [first, third.cross(&first), third] }
    }

    /// The placement with its axes made orthonormal by the Gram-Schmidt process. The first axis
    /// keeps its direction, and the frame its hand.
    pub fn squared_up(&self) -> Self {
        let given = self.axes;
        let first = given[0].normalize();
        let second = (given[1] - first * first.dot(&given[1])).normalize();
        let third = first.cross(&second);
        Self { axes: [first, second, third * third.dot(&given[2]).signum()], ..*self }
    }

    /// The Frobenius norm of `AᵀA - I`, where the columns of `A` are the axes. It bounds the
    /// relative change in any length. It is NaN if an axis is.
    pub fn skew(&self) -> f64 {
        let columns = Matrix3::from_columns(&self.axes);
        (columns.tr_mul(&columns) - Matrix3::identity()).norm()
    }

    /// Whether it keeps lengths, but for the rounding of double precision.
    pub fn is_rigid(&self) -> bool {
        self.skew() <= RIGID
    }

    /// Whether no more is wrong with its axes than rounded digits may cause.
    pub fn is_nearly_rigid(&self) -> bool {
        self.skew() < MAX_SKEW
    }

    /// Where the outer frame lies in the inner one, if it is rigid.
    pub fn inverse(&self) -> Self {
        Self { origin: self.inward(&Point::origin()), axes: self.columns() }
    }

    /// What the outer frame's unit vectors are in the inner one.
    pub fn columns(&self) -> [Vector; 3] {
        [0, 1, 2].map(|k| Vector::from(self.axes.map(|row| row[k])))
    }

    /// A point of the outer frame, in the inner one.
    #[inline]
    pub fn inward(&self, point: &Point) -> Point {
        let relative = point - self.origin;
        let [a, b, c] = &self.axes;
        Point::new(ordered_dot(a, &relative), ordered_dot(b, &relative), ordered_dot(c, &relative))
    }

    /// A point of the inner frame, in the outer one.
    pub fn outward(&self, point: &Point) -> Point {
        let inverse = || Matrix3::from_columns(&self.axes).transpose().try_inverse();
        match (!self.is_rigid()).then(inverse).flatten() {
            Some(inverse) => self.origin + inverse * point.coords,
            None => self.origin + self.turned(&point.coords),
        }
    }

    /// A normal of the inner frame, in the outer one. If the placement is rigid, any direction turns so.
    #[inline]
    pub fn turned(&self, normal: &Vector) -> Vector {
        self.axes[0] * normal.x + self.axes[1] * normal.y + self.axes[2] * normal.z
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
        Self {
            origin: outer.outward(&self.origin),
            axes: self.axes.map(|axis| outer.turned(&axis)),
        }
    }

    /// The key under which to keep the placement in a map. Zeros of either sign are the same.
    pub fn key(&self) -> PlacementKey {
        let [a, b, c] = self.axes;
        PlacementKey(
            [self.origin.coords, a, b, c].map(|row| row.map(|x| (x + 0.0).to_bits()).into()),
        )
    }
}
