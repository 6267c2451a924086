//! Axis-aligned bounding boxes.

use crate::{Point, Vector};

/// A closed box along the axes. It may be flat.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The corner with the least coordinates.
    pub min: Point,
    /// The corner with the greatest coordinates.
    pub max: Point,
}

impl Bounds {
    /// The box that holds no point, and so changes no union.
    pub const EMPTY: Self = Self {
        min: Point::new(f64::INFINITY, f64::INFINITY, f64::INFINITY),
        max: Point::new(f64::NEG_INFINITY, f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    /// A finite stand-in for all space. It reaches far beyond the greatest coordinate that a model
    /// may have.
    pub const ALL: Self =
        Self { min: Point::new(-1e32, -1e32, -1e32), max: Point::new(1e32, 1e32, 1e32) };

    /// Where a side is cut, as a fraction of its length. It is off centre, since models favour round
    /// numbers, and a cut that lies in a surface settles nothing.
    pub const CUT_FRACTION: f64 = 0.4871;

    /// The least box that holds `points`.
    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| bounds.union(&Self::at(point)))
    }

    /// The box that is just `point`.
    #[inline]
    pub fn at(point: Point) -> Self {
        Self { min: point, max: point }
    }

    /// Whether it holds no point.
    #[inline]
    pub fn is_empty(&self) -> bool {
        (0..3).any(|axis| self.min[axis] > self.max[axis])
    }

    /// The middle.
    #[inline]
    pub fn centre(&self) -> Point {
        self.min + self.size() / 2.0
    }

    /// The lengths of the sides.
    #[inline]
    pub fn size(&self) -> Vector {
        self.max - self.min
    }

    /// The half-sides, rounded up, so that the exact box within this of the computed
    /// [`centre`](Self::centre) holds the whole box.
    #[inline]
    pub fn reach(&self) -> Vector {
        let centre = self.centre();
        let reach = (self.max - centre).sup(&(centre - self.min));
        reach.map(|length| if length > 0.0 { length.next_up() } else { 0.0 })
    }

    /// The size of the largest coordinate.
    #[inline]
    pub fn magnitude(&self) -> f64 {
        self.min.coords.amax().max(self.max.coords.amax())
    }

    /// The first axis along which it has no thickness.
    pub fn flat_axis(&self) -> Option<usize> {
        self.size().iter().position(|&length| length == 0.0)
    }

    /// The volume or, if it has no thickness, the area.
    pub fn content(&self) -> f64 {
        self.size().iter().filter(|&&length| length != 0.0).product()
    }

    /// The usual tolerance for what lies in the box: 10⁻¹² of its longest side, plus the rounding
    /// of its coordinates.
    pub fn resolution(&self) -> f64 {
        1e-12 * self.size().max() + 4.0 * f64::EPSILON * self.magnitude()
    }

    /// The corners. Bit `k` of a corner's index says whether it is high on axis `k`.
    #[inline]
    pub fn corners(&self) -> [Point; 8] {
        std::array::from_fn(|index| {
            let pick = |axis: usize| [self.min, self.max][index >> axis & 1][axis];
            Point::new(pick(0), pick(1), pick(2))
        })
    }

    /// The point at `fractions` of the sides from the least corner.
    #[inline]
    pub fn lerp(&self, fractions: Vector) -> Point {
        self.min + self.size().component_mul(&fractions)
    }

    /// The corner whose scalar product with `direction` is least.
    #[inline]
    pub fn hindmost(&self, direction: &Vector) -> Point {
        let end = |axis: usize| if direction[axis] > 0.0 { self.min[axis] } else { self.max[axis] };
        Point::new(end(0), end(1), end(2))
    }

    /// Whether `point` is inside or on the box.
    #[inline]
    pub fn contains(&self, point: &Point) -> bool {
        (0..3).all(|axis| self.min[axis] <= point[axis] && point[axis] <= self.max[axis])
    }

    /// Whether all of another box is inside or on it.
    #[inline]
    pub fn holds(&self, other: &Self) -> bool {
        self.contains(&other.min) && self.contains(&other.max)
    }

    /// The point of the box nearest to `point`.
    #[inline]
    pub fn clamp(&self, point: &Point) -> Point {
        point.sup(&self.min).inf(&self.max)
    }

    /// The least box that holds both.
    #[inline]
    pub fn union(&self, other: &Self) -> Self {
        Self { min: self.min.inf(&other.min), max: self.max.sup(&other.max) }
    }

    /// The box of the points that both hold. It may be empty.
    #[inline]
    pub fn intersection(&self, other: &Self) -> Self {
        Self { min: self.min.sup(&other.min), max: self.max.inf(&other.max) }
    }

    /// Whether the boxes share a point.
    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        !self.intersection(other).is_empty()
    }

    /// The box grown by `margin` on every side.
    #[inline]
    pub fn padded(&self, margin: f64) -> Self {
        self.grown(Vector::repeat(margin))
    }

    /// The box grown at both ends of each axis by that axis's margin. A negative margin shrinks it.
    #[inline]
    pub fn grown(&self, margins: Vector) -> Self {
        Self { min: self.min - margins, max: self.max + margins }
    }

    /// The parts below and above `position` on `axis`.
    #[inline]
    pub fn split(&self, axis: usize, position: f64) -> [Self; 2] {
        let (mut low, mut high) = (*self, *self);
        low.max[axis] = position;
        high.min[axis] = position;
        [low, high]
    }
}
