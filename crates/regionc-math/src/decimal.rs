//! Arithmetic on numbers as their file has them.
//!
//! A double stands for the shortest decimal that reads back as it, which is the file's text up to
//! 15 digits. The two differ by a part in 10¹⁶. That matters only where a difference cancels the
//! leading digits, so only such differences are worked out exactly.

use dashu_ratio::Relaxed;

use crate::{Point, Vector};

/// A result that is less than this fraction of its terms has lost over three bits, and is redone
/// exactly.
const CANCELLED: f64 = 0.125;

/// The digits of a number, and the power of ten of the last.
fn digits(number: f64) -> (i64, i32) {
    let text = format!("{number:e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or(("0", "0"));
    let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
    (mantissa.replace('.', "").parse().unwrap_or(0), exponent.parse().unwrap_or(0) - places)
}

/// Finite numbers as whole multiples of one power of ten, and that power. Sums of whole numbers need
/// no common denominator, which keeps them short.
pub fn in_common_unit<const N: usize>(numbers: [f64; N]) -> ([Relaxed; N], Relaxed) {
    let parts = numbers.map(digits);
    let least = parts.iter().map(|&(_, exponent)| exponent).fold(0, i32::min);
    let power = |exponent: i32| Relaxed::from(10).pow(exponent as _);
    let multiples = parts.map(|(digits, exponent)| Relaxed::from(digits) * power(exponent - least));
    (multiples, Relaxed::ONE / power(-least))
}

/// The vector between two points as their file has them, right to a few units in its last place.
pub fn written_step(from: &Point, to: &Point) -> Vector {
    from.coords.zip_map(&to.coords, |from, to| {
        let step = to - from;
        if step == 0.0 || !step.is_finite() || step.abs() >= CANCELLED * from.abs() {
            return step;
        }
        let ([from, to], unit) = in_common_unit([from, to]);
        ((to - from) * unit).to_f64().value()
    })
}

/// `(b - a) × (c - a)`, right to a few units in the last place of its length.
pub fn written_normal([a, b, c]: &[Point; 3]) -> Vector {
    let first = written_step(a, b);
    let second = written_step(a, c);
    let normal = first.cross(&second);
    if !normal.norm().is_finite() || normal.norm() >= CANCELLED * first.norm() * second.norm() {
        return normal;
    }
    let (all, unit) = in_common_unit::<9>(std::array::from_fn(|k| [a, b, c][k / 3][k % 3]));
    let step = |point: usize, axis: usize| &all[3 * point + axis % 3] - &all[axis % 3];
    Vector::from_fn(|axis, _| {
        let area = step(1, axis + 1) * step(2, axis + 2) - step(1, axis + 2) * step(2, axis + 1);
        (area * &unit * &unit).to_f64().value()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_between_map_coordinates_keeps_its_digits() {
        let from = Point::new(500_000.1, 4_000_000.7, -3.0);
        let to = Point::new(500_000.4, 4_000_000.6, 5.0);
        assert_eq!(written_step(&from, &to), Vector::new(0.3, -0.1, 8.0));
    }

    #[test]
    fn the_normal_of_a_needle_keeps_its_digits() {
        let points = [[0.0; 3], [0.1, 0.2, 0.3], [0.3, 0.6, 0.900_000_001]].map(Point::from);
        assert_eq!(written_normal(&points), Vector::new(2e-10, -1e-10, 0.0));
    }
}
