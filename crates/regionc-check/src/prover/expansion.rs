//! Polynomials of the second degree about the middle of a box.

use regionc_csg::Quadric;
use regionc_math::{Interval, IntervalVector, Plane, Point, Vector};
use regionc_simplex::LinearProgramme;

use super::constraint::Slab;

/// A factor, and a linear function to be squared: its gradient, and its value in the middle.
pub(super) type Square = (f64, Vector, Interval);

/// Those that add up to `weight (radial² - limit²)`, where `limit` is what a quadric's radial length
/// is at the distance `bound`.
pub(super) fn squares(quadric: &Quadric, centre: &Point, bound: f64, weight: f64) -> [Square; 4] {
    let relative = IntervalVector::between(&quadric.centre, centre);
    let [a, b, c] = quadric.rows.map(|row| (weight, row, relative.dot(row)));
    [a, b, c, (-weight, quadric.slope, relative.dot(quadric.slope) + quadric.offset - bound)]
}

/// Whether being at least `least` outside a quadric still holds when both sides are squared. Behind a
/// cone's tip the limit is negative, and it does not.
pub(super) fn may_square(programme: &LinearProgramme, quadric: &Quadric, least: f64) -> bool {
    let [.., (_, tilt, minus_limit)] = squares(quadric, &programme.centre(), least, 1.0);
    (minus_limit + IntervalVector::from(tilt).most_within(&programme.reach())).high <= 0.0
}

/// `height + slope · x + x · bend x`, for the step `x` from the middle.
#[derive(Clone, Copy)]
pub(super) struct Expansion {
    pub height: Interval,
    pub slope: IntervalVector,
    pub quadratic: [IntervalVector; 3],
}

impl Expansion {
    pub(super) fn of_squares(squares: &[Square]) -> Self {
        let zero = IntervalVector::from(Vector::zeros());
        let mut sum = Self { height: 0.0.into(), slope: zero, quadratic: [zero; 3] };
        for &(weight, gradient, value) in squares {
            let weighted = IntervalVector::from(gradient) * weight;
            sum.height = sum.height + value * value * weight;
            sum.slope = sum.slope + weighted * (value * 2.0);
            sum.quadratic = [0, 1, 2].map(|axis| sum.quadratic[axis] + weighted * gradient[axis]);
        }
        sum
    }

    /// Itself, and `factor` times another.
    pub(super) fn plus(&self, other: &Self, factor: f64) -> Self {
        let quadratic = [0, 1, 2].map(|axis| self.quadratic[axis] + other.quadratic[axis] * factor);
        Self {
            height: self.height + other.height * factor,
            slope: self.slope + other.slope * factor,
            quadratic,
        }
    }

    /// About its matrix, by rows.
    pub(super) fn matrix(&self) -> [Vector; 3] {
        self.quadratic.map(IntervalVector::middle)
    }

    /// One that is no less within a slab. For any vector `v`, the part `(n · x)(v · x)` of the bend is nearly
    /// linear there.
    pub(super) fn within(&self, programme: &LinearProgramme, slab: Slab) -> Self {
        let Slab { plane: Plane { origin, normal }, distances } = slab;
        let along = Vector::from(self.matrix().map(|row| row.dot(&normal)));
        let v = IntervalVector::from(along * 2.0 - normal * along.dot(&normal));
        let n = IntervalVector::from(normal);
        let across = distances - n.dot(IntervalVector::between(&origin, &programme.centre()));
        let stray = (across - across.middle()) * v.most_within(&programme.reach());
        Self {
            height: self.height + stray.magnitude(),
            slope: self.slope + v * across.middle(),
            quadratic: [0, 1, 2]
                .map(|axis| self.quadratic[axis] - (n * v.0[axis] + v * n.0[axis]) * 0.5),
        }
    }

    /// One that is no less anywhere: its most negative square is completed, and taken out. `None` if it has none.
    pub(super) fn without_square(&self) -> Option<Self> {
        let matrix = self.matrix();
        let (axis, pivot) = Vector::from_fn(|k, _| matrix[k][k]).argmin();
        let middle = self.slope.middle()[axis] / (2.0 * pivot);
        (pivot < 0.0 && middle.is_finite()).then(|| {
            self.plus(&Self::of_squares(&[(-pivot, matrix[axis] / pivot, middle.into())]), 1.0)
        })
    }

    /// Requires that it is not negative. `most_bend` is any other bound on its last term.
    pub(super) fn require(
        &self,
        programme: &mut LinearProgramme,
        quadratic_bound: f64,
        weight: f64,
    ) {
        let reach = programme.reach();
        let rows = Vector::from(self.quadratic.map(|row| row.most_within(&reach)));
        let remainder = IntervalVector::from(rows).most_within(&reach).min(quadratic_bound);
        // Any scale will do; this one gives the row the size of a distance.
        let scale = self.slope.middle().norm().max(reach.norm()).recip();
        programme.require(self.slope * scale, (self.height + remainder) * scale, weight);
    }
}
