//! Polynomials of the second degree, expanded about the centre of a box with interval coefficients.
//!
//! That such a polynomial is not negative implies a linear condition, once its quadratic part is
//! bounded over the box. The smaller that part, the tighter the condition.

use regionc_csg::Quadric;
use regionc_math::{Interval, IntervalVector, Plane, Point, Vector};
use regionc_simplex::LinearProgramme;

use super::constraint::Slab;

/// The term `factor (gradient · x + value)²`, for the step `x` from the centre.
#[derive(Clone, Copy)]
pub(super) struct Square {
    pub factor: f64,
    pub gradient: Vector,
    pub value: Interval,
}

/// The squares that add up to `weight (radial² - limit²)`. Here `radial` is the length of the
/// quadric's radial vector, and `limit` is the linear function that this length equals at the
/// distance `bound`. The last square is that of `-limit`.
pub(super) fn squares(quadric: &Quadric, centre: &Point, bound: f64, weight: f64) -> [Square; 4] {
    let relative = IntervalVector::between(&quadric.centre, centre);
    let [a, b, c] =
        quadric.rows.map(|row| Square { factor: weight, gradient: row, value: relative.dot(row) });
    let value = relative.dot(quadric.slope) + quadric.offset - bound;
    [a, b, c, Square { factor: -weight, gradient: quadric.slope, value }]
}

/// Whether being at least `least` outside a quadric, which is `radial ≥ limit`, implies
/// `radial² ≥ limit²` throughout the box. It does not behind a cone's tip, where the limit is
/// negative.
pub(super) fn may_square(programme: &LinearProgramme, quadric: &Quadric, least: f64) -> bool {
    let [.., Square { gradient, value: minus_limit, .. }] =
        squares(quadric, &programme.centre(), least, 1.0);
    (minus_limit + IntervalVector::from(gradient).most_within(&programme.reach())).high <= 0.0
}

/// The polynomial `height + slope · x + x · quadratic x`, for the step `x` from the centre.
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
        for &Square { factor, gradient, value } in squares {
            let weighted = IntervalVector::from(gradient) * factor;
            sum.height = sum.height + value * value * factor;
            sum.slope = sum.slope + weighted * (value * 2.0);
            sum.quadratic = [0, 1, 2].map(|axis| sum.quadratic[axis] + weighted * gradient[axis]);
        }
        sum
    }

    /// This polynomial plus `factor` times another.
    pub(super) fn plus(&self, other: &Self, factor: f64) -> Self {
        let quadratic = [0, 1, 2].map(|axis| self.quadratic[axis] + other.quadratic[axis] * factor);
        Self {
            height: self.height + other.height * factor,
            slope: self.slope + other.slope * factor,
            quadratic,
        }
    }

    /// The rows of the quadratic part, approximately: the midpoints of its intervals.
    pub(super) fn matrix(&self) -> [Vector; 3] {
        self.quadratic.map(IntervalVector::middle)
    }

    /// A polynomial that is at least this one within a slab, and has a smaller quadratic part. With
    /// `n` the slab's normal, `n · x` is nearly constant there. So for any vector `v`, the part
    /// `(n · x)(v · x)` is nearly linear, and can be moved to the slope.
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

    /// A polynomial that is at least this one everywhere: the most negative square is completed,
    /// and taken out. Returns `None` if no square is negative.
    pub(super) fn without_square(&self) -> Option<Self> {
        let matrix = self.matrix();
        let (axis, pivot) = Vector::from_fn(|k, _| matrix[k][k]).argmin();
        let middle = self.slope.middle()[axis] / (2.0 * pivot);
        (pivot < 0.0 && middle.is_finite()).then(|| {
            let square =
                Square { factor: -pivot, gradient: matrix[axis] / pivot, value: middle.into() };
            self.plus(&Self::of_squares(&[square]), 1.0)
        })
    }

    /// Adds the row that follows from the polynomial not being negative. `quadratic_bound` is any
    /// other upper bound on its quadratic part in the box, or infinity.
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
