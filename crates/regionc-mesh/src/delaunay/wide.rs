//! Numbers of twice the usual precision, as unevaluated sums of two (Dekker, 1971).
//!
//! A sum is wrong by less than 2 ε² times the sizes of its terms, and a product by less than 2 ε²
//! times its own, as long as nothing underflows.

use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug)]
pub(super) struct Wide {
    /// The nearest ordinary number.
    pub high: f64,
    low: f64,
}

impl Wide {
    /// Exactly `a + b`.
    #[inline]
    pub(super) fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let from_b = high - a;
        Self { high, low: (a - (high - from_b)) + (b - from_b) }
    }

    /// Exactly `a * b`. Halves of 26 bits multiply without rounding.
    #[inline]
    fn product(a: f64, b: f64) -> Self {
        let halves = |value: f64| {
            let shifted = value * f64::from((1 << 27) + 1);
            let upper = shifted - (shifted - value);
            (upper, value - upper)
        };
        let ((a1, a2), (b1, b2)) = (halves(a), halves(b));
        let high = a * b;
        Self { high, low: ((a1 * b1 - high) + a1 * b2 + a2 * b1) + a2 * b2 }
    }
}

impl From<f64> for Wide {
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let main = Self::sum(self.high, other.high);
        Self::sum(main.high, main.low + (self.low + other.low))
    }
}

impl Sub for Wide {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self.add(Self { high: -other.high, low: -other.low })
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let main = Self::product(self.high, other.high);
        Self::sum(main.high, main.low + (self.high * other.low + self.low * other.high))
    }
}

#[cfg(test)]
mod tests {
    use dashu_ratio::RBig;

    use super::*;

    #[test]
    fn errors_stay_within_their_bounds() {
        let exact = |value: f64| RBig::try_from(value).unwrap();
        let value = |wide: Wide| exact(wide.high) + exact(wide.low);
        let mut random = fastrand::Rng::with_seed(1);
        let mut draw =
            || Wide::product(random.f64() - 0.5, random.f64() * 2f64.powi(random.i32(-9..9)));
        for _ in 0..2000 {
            let (a, b) = (draw(), draw());
            let cases = [
                (a - b, value(a) - value(b), a.high.abs() + b.high.abs()),
                (a * b, value(a) * value(b), (a.high * b.high).abs()),
            ];
            for (computed, truth, size) in cases {
                let error = (value(computed) - truth).to_f64().value();
                assert!(error.abs() <= 2.0 * f64::EPSILON.powi(2) * size);
            }
        }
    }
}
