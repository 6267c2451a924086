//! Double-double arithmetic: numbers of twice the usual precision, as unevaluated sums of two
//! floats (Dekker, 1971).
//!
//! A sum is wrong by less than 2 ε² times the sizes of its terms, and a product by less than 2 ε²
//! times its size, as long as nothing underflows.

use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug)]
pub(super) struct DoubleDouble {
    /// The float nearest to the number.
    pub high: f64,
    low: f64,
}

impl DoubleDouble {
    /// The exact sum `a + b`, by Knuth's two-sum.
    #[inline]
    pub(super) fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let from_b = high - a;
        Self { high, low: (a - (high - from_b)) + (b - from_b) }
    }

    /// The exact product `a * b`. Veltkamp's splitting gives halves of 26 bits, which multiply
    /// without rounding.
    #[inline]
    fn product(a: f64, b: f64) -> Self {
        let halves = |value: f64| {
            let shifted = value * f64::from((1 << 27) + 1);
            let upper = shifted - (shifted - value);
            (upper, value - upper)
        };
        let (a1, a2) = halves(a);
        let (b1, b2) = halves(b);
        let high = a * b;
        Self { high, low: ((a1 * b1 - high) + a1 * b2 + a2 * b1) + a2 * b2 }
    }
}

impl From<f64> for DoubleDouble {
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

impl Add for DoubleDouble {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let main = Self::sum(self.high, other.high);
        Self::sum(main.high, main.low + (self.low + other.low))
    }
}

impl Sub for DoubleDouble {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self.add(Self { high: -other.high, low: -other.low })
    }
}

impl Mul for DoubleDouble {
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
        let value = |number: DoubleDouble| exact(number.high) + exact(number.low);
        let mut random = fastrand::Rng::with_seed(1);
        let mut draw = || {
            DoubleDouble::product(random.f64() - 0.5, random.f64() * 2f64.powi(random.i32(-9..9)))
        };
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
