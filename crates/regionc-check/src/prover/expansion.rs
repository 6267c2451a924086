//! Polynomials of the second degree about the middle of a box.

use regionc_csg::{Interval, IntervalVector, Point, Programme, Quadric, Vector};

/// A factor, and a linear function to be squared: its gradient, and its value in the middle.
pub(super) type Square = (f64, Vector, Interval);

/// Those that add up to `weight (radial² - limit²)`, where `limit` is what a quadric's radial length
/// is at the distance `bound`.
pub(super) fn squares(quadric: &Quadric, centre: &Point, bound: f64, weight: f64) -> [Square; 4] {
    let relative = IntervalVector::between(&quadric.centre, centre);
    let [a, b, c] = quadric.rows.map(|row| (weight, row, relative.dot(row)));
    [a, b, c, (-weight, quadric.slope, relative.dot(quadric.slope) + quadric.offset - bound)]
}

/// `height + slope · x + x · bend x`, for the step `x` from the middle.
#[derive(Clone, Copy)]
pub(super) struct Expansion {
    pub height: Interval,
    pub slope: IntervalVector,
    pub bend: [IntervalVector; 3],
}

impl Expansion {
    pub(super) fn of_squares(squares: &[Square]) -> Self {
        let zero = IntervalVector::from(Vector::zeros());
        let mut sum = Self { height: 0.0.into(), slope: zero, bend: [zero; 3] };
        for &(weight, gradient, value) in squares {
            let weighted = IntervalVector::from(gradient) * weight;
            sum.height = sum.height + value * value * weight;
            sum.slope = sum.slope + weighted * (value * 2.0);
            sum.bend = [0, 1, 2].map(|axis| sum.bend[axis] + weighted * gradient[axis]);
        }
        sum
    }

    /// Itself, and `factor` times another.
    pub(super) fn plus(&self, other: &Self, factor: f64) -> Self {
        let bend = [0, 1, 2].map(|axis| self.bend[axis] + other.bend[axis] * factor);
        Self {
            height: self.height + other.height * factor,
            slope: self.slope + other.slope * factor,
            bend,
        }
    }

    /// Requires that it is not negative. `most_bend` is any other bound on its last term.
    pub(super) fn require(&self, programme: &mut Programme, most_bend: f64, weight: f64) {
        let reach = programme.reach();
        let rows = Vector::from(self.bend.map(|row| row.most_within(&reach)));
        let remainder = IntervalVector::from(rows).most_within(&reach).min(most_bend);
        // Any scale will do; this one gives the row the size of a distance.
        let scale = self.slope.middle().norm().max(reach.norm()).recip();
        programme.require(self.slope * scale, (self.height + remainder) * scale, weight);
    }
}
