//! Interval arithmetic. Each result is widened by one unit in the last place, which covers the
//! rounding of the operation, so the exact value always lies inside.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::{Point, Vector};

/// A closed range known to hold an exact value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    /// A lower bound on the exact value.
    pub low: f64,
    /// An upper bound on the exact value.
    pub high: f64,
}

impl Interval {
    /// The range from `-size` to `size`.
    #[inline]
    pub fn symmetric(size: f64) -> Self {
        Self { low: -size, high: size }
    }

    /// A value near the middle.
    #[inline]
    pub fn middle(self) -> f64 {
        0.5 * (self.low + self.high)
    }

    /// The largest size of a value inside.
    #[inline]
    pub fn magnitude(self) -> f64 {
        self.high.max(-self.low)
    }

    #[inline]
    fn square(self) -> Self {
        let least = self.low.max(-self.high).max(0.0);
        let most = self.magnitude();
        Self::outward(least * least, most * most)
    }

    /// The square root of the part that is not negative.
    #[inline]
    pub fn sqrt(self) -> Self {
        Self::outward(self.low.max(0.0).sqrt(), self.high.max(0.0).sqrt())
    }

    /// Moves each end out by at least one unit in the last place. The floor is for underflow; it
    /// is far above the subnormal numbers, which are slow.
    #[inline]
    fn outward(low: f64, high: f64) -> Self {
        let step = |value: f64| value.abs() * f64::EPSILON + 1e-120;
        Self { low: low - step(low), high: high + step(high) }
    }

    /// The range from the least of four rounded values to the greatest, widened for their rounding.
    #[inline]
    fn spanning([a, b, c, d]: [f64; 4]) -> Self {
        Self::outward(a.min(b).min(c.min(d)), a.max(b).max(c.max(d)))
    }
}

impl From<f64> for Interval {
    #[inline]
    fn from(value: f64) -> Self {
        Self { low: value, high: value }
    }
}

impl Neg for Interval {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

impl<T: Into<Self>> Add<T> for Interval {
    type Output = Self;

    #[inline]
    fn add(self, other: T) -> Self {
        let other = other.into();
        Self::outward(self.low + other.low, self.high + other.high)
    }
}

impl<T: Into<Self>> Sub<T> for Interval {
    type Output = Self;

    #[inline]
    fn sub(self, other: T) -> Self {
        let other = other.into();
        Self::outward(self.low - other.high, self.high - other.low)
    }
}

impl<T: Into<Self>> Mul<T> for Interval {
    type Output = Self;

    #[inline]
    fn mul(self, other: T) -> Self {
        let Self { low, high } = other.into();
        Self::spanning([self.low * low, self.low * high, self.high * low, self.high * high])
    }
}

impl<T: Into<Self>> Div<T> for Interval {
    type Output = Self;

    fn div(self, other: T) -> Self {
        let Self { low, high } = other.into();
        if low <= 0.0 && high >= 0.0 {
            return Self::symmetric(f64::MAX);
        }
        Self::spanning([self.low / low, self.low / high, self.high / low, self.high / high])
    }
}

/// A vector whose components are intervals.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct IntervalVector(pub [Interval; 3]);

impl IntervalVector {
    /// The exact difference `to - from`.
    #[inline]
    pub fn between(from: &Point, to: &Point) -> Self {
        Self::from(to.coords) - Self::from(from.coords)
    }

    /// The scalar product.
    #[inline]
    pub fn dot(self, other: impl Into<Self>) -> Interval {
        let ([a, b, c], [x, y, z]) = (self.0, other.into().0);
        a * x + b * y + c * z
    }

    /// The vector product.
    #[inline]
    pub fn cross(self, other: impl Into<Self>) -> Self {
        let ([a, b, c], [x, y, z]) = (self.0, other.into().0);
        Self([b * z - c * y, c * x - a * z, a * y - b * x])
    }

    /// The length.
    #[inline]
    pub fn norm(self) -> Interval {
        let [a, b, c] = self.0;
        (a.square() + b.square() + c.square()).sqrt()
    }

    /// A vector near the middle.
    #[inline]
    pub fn middle(self) -> Vector {
        self.0.map(Interval::middle).into()
    }

    /// An upper bound on the scalar product with any vector no larger than `reach` on each axis.
    #[inline]
    pub fn most_within(self, reach: &Vector) -> f64 {
        Self::from(Vector::from(self.0.map(Interval::magnitude))).dot(*reach).high
    }
}

impl From<Vector> for IntervalVector {
    #[inline]
    fn from(vector: Vector) -> Self {
        Self([vector.x.into(), vector.y.into(), vector.z.into()])
    }
}

impl Add for IntervalVector {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let ([a, b, c], [x, y, z]) = (self.0, other.0);
        Self([a + x, b + y, c + z])
    }
}

impl Sub for IntervalVector {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        let ([a, b, c], [x, y, z]) = (self.0, other.0);
        Self([a - x, b - y, c - z])
    }
}

impl<T: Into<Interval>> Mul<T> for IntervalVector {
    type Output = Self;

    #[inline]
    fn mul(self, factor: T) -> Self {
        let [a, b, c] = self.0;
        let factor = factor.into();
        Self([a * factor, b * factor, c * factor])
    }
}

#[cfg(test)]
mod tests {
    use dashu_ratio::RBig;

    use super::*;

    fn exact(value: f64) -> RBig {
        RBig::try_from(value).unwrap()
    }

    fn holds(interval: Interval, value: &RBig) -> bool {
        exact(interval.low) <= *value && *value <= exact(interval.high)
    }

    #[test]
    fn chains_of_operations_hold_the_exact_rational() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut draw = || match random.u8(..3) {
            0 => f64::from(random.i8(1..9)),
            _ => (random.f64() - 0.5) * 2f64.powi(random.i32(-60..60)),
        };
        for _ in 0..3000 {
            let [a, b, c, d] = std::array::from_fn(|_| draw());
            let interval = (Interval::from(a) * b - c) / d + a;
            assert!(holds(interval, &((exact(a) * exact(b) - exact(c)) / exact(d) + exact(a))));
            let difference = (Interval::from(a) - b).square();
            assert!(holds(difference, &(exact(a) - exact(b)).sqr()));
            let root = Interval::from(a.abs()).sqrt();
            assert!(
                exact(root.low).sqr() <= exact(a.abs()) && exact(a.abs()) <= exact(root.high).sqr()
            );
        }
    }

    #[test]
    fn underflow_is_covered() {
        assert!(holds(Interval::from(1e-200) * 1e-200, &exact(1e-200).sqr()));
    }
}
