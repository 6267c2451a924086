//! General quadrics, which need not be convex.

use regionc_math::{
    Bounds, Interval, IntervalVector, Placement, Point, Sign, Vector, quadratic_roots,
};

/// The surface where `f = Σ (square u + slope) u + constant` is zero, for the coordinates `u` of its
/// own frame. The largest square is 1 in size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Polynomial {
    /// Its frame.
    pub placement: Placement,
    /// The factor of each coordinate's square.
    pub squares: Vector,
    /// That of each coordinate.
    pub slopes: Vector,
    /// The value at the origin.
    pub constant: f64,
}

/// A step of length `d` changes `f` by at most `|∇f| d + d²`. So the surface is no nearer than the `d`
/// at which that reaches `|f|`.
#[inline]
fn least_distance(value: f64, steepness: f64) -> f64 {
    let root = (steepness * steepness + value.abs() * 4.0).sqrt();
    value * 2.0 / (steepness + root + f64::MIN_POSITIVE)
}

impl Polynomial {
    /// The value, and the gradient in its own frame.
    #[inline]
    pub fn at(&self, point: &Point) -> (f64, Vector) {
        let own = self.placement.inward(point).coords;
        let halves = self.squares.component_mul(&own);
        let terms = (halves + self.slopes).component_mul(&own);
        (terms.x + terms.y + terms.z + self.constant, halves * 2.0 + self.slopes)
    }

    /// The signed distance, which is an underestimate that grows exact toward the surface. The
    /// classifier's lanes repeat these operations in the same order.
    #[inline]
    pub fn distance(&self, point: &Point) -> f64 {
        let (value, rise) = self.at(point);
        least_distance(value, (rise.x * rise.x + rise.y * rise.y + rise.z * rise.z).sqrt())
    }

    /// The symmetric matrix of its squares, in the outer frame.
    pub fn matrix(&self) -> nalgebra::Matrix3<f64> {
        (0..3)
            .map(|k| self.placement.axes[k] * self.placement.axes[k].transpose() * self.squares[k])
            .sum()
    }

    /// The unit vector along which `f` rises fastest.
    pub fn gradient(&self, point: &Point) -> Vector {
        self.placement.turned(&self.at(point).1.try_normalize(0.0).unwrap_or(Vector::x()))
    }

    /// At most the least radius of curvature of the level surface through `point`.
    pub fn radius_near(&self, point: &Point) -> f64 {
        self.at(point).1.norm() / 2.0
    }

    /// Bounds on `f` and on `|∇f|` over a box, both the exact ones and as they are computed.
    fn ranges(&self, bounds: &Bounds) -> [Interval; 2] {
        let (centre, reach) = (bounds.centre(), bounds.reach());
        let (value, rise) = self.at(&centre);
        let spans = Vector::from(self.placement.axes.map(|axis| axis.abs().dot(&reach)));
        let far = (centre - self.placement.origin).abs().sum() + reach.sum();
        let noise = 32.0 * f64::EPSILON * (far + self.slopes.abs().sum());
        let spread = self.placement.turned(&rise).abs().dot(&reach)
            + noise * 2.0 * far
            + 32.0 * f64::EPSILON * self.constant.abs();
        let bends = self.squares.component_mul(&spans).component_mul(&spans);
        let (down, up) = (bends.map(|own| own.min(0.0)).sum(), bends.map(|own| own.max(0.0)).sum());
        let changes = self.squares.abs().component_mul(&spans) * 2.0;
        let least = (rise.abs() - changes).map(|own| own.max(0.0)).norm() - 2.0 * noise;
        [
            Interval { low: value - spread + down, high: value + spread + up },
            Interval { low: least.max(0.0), high: (rise.abs() + changes).norm() + 2.0 * noise },
        ]
    }

    /// Bounds on the distance over a box. It rises with `f`, and shrinks as `|∇f|` grows.
    pub(crate) fn range(&self, bounds: &Bounds) -> (f64, f64) {
        let [values, Interval { low: gentle, high: steep }] = self.ranges(bounds);
        (
            least_distance(values.low, if values.low > 0.0 { steep } else { gentle }),
            least_distance(values.high, if values.high > 0.0 { gentle } else { steep }),
        )
    }

    /// Holds the value of `f` at each point of a box that has the given distance.
    pub fn value_at_distance(&self, bounds: &Bounds, distance: f64) -> Interval {
        (self.ranges(bounds)[1] + distance.abs()) * distance
    }

    /// Where the term of one of its own coordinates has no slope.
    pub fn vertex(&self, k: usize) -> f64 {
        -self.slopes[k] / (2.0 * self.squares[k])
    }

    /// The range of each of its own coordinates over a box.
    pub(crate) fn coordinates(&self, bounds: &Bounds) -> [Interval; 3] {
        let side = |k: usize| {
            Interval { low: bounds.min[k], high: bounds.max[k] } - self.placement.origin[k]
        };
        let relative = IntervalVector([0, 1, 2].map(side));
        self.placement.axes.map(|axis| relative.dot(axis))
    }

    /// At most `way` times the term of a coordinate, throughout a range of that.
    fn least_term(&self, k: usize, way: f64, range: Interval) -> f64 {
        let square = way * self.squares[k];
        let slope = way * self.slopes[k];
        let term = |at: f64| ((Interval::from(at) * square + slope) * at).low;
        if square > 0.0 {
            term(self.vertex(k).max(range.low).min(range.high))
        } else {
            term(range.low).min(term(range.high))
        }
    }

    /// A range for each of its own coordinates, that holds all that one side has of a box. `None` if
    /// that is nothing. Each term can be no more than what the others leave at their least.
    pub fn spans(&self, bounds: &Bounds, side: Sign) -> Option<[Interval; 3]> {
        let way = -side.factor();
        let mut ranges = self.coordinates(bounds);
        let least = [0, 1, 2].map(|k| self.least_term(k, way, ranges[k]));
        for (k, range) in ranges.iter_mut().enumerate() {
            let room =
                (Interval::from(-way * self.constant) - least[(k + 1) % 3] - least[(k + 2) % 3])
                    .high;
            let is_excluded = |low: f64, high: f64| {
                low <= high && self.least_term(k, way, Interval { low, high }) > room
            };
            if is_excluded(range.low, range.high) {
                return None;
            }
            // The roots are only proposals. What is cut off is shown to be excluded.
            let roots = quadratic_roots(way * self.squares[k], way * self.slopes[k] / 2.0, -room);
            for root in roots.into_iter().filter(|root| root.is_finite()) {
                let margin = 1e-9 * root.abs() + 1e-30;
                if is_excluded(range.low, root - margin) {
                    range.low = root - margin;
                }
                if is_excluded(root + margin, range.high) {
                    range.high = root + margin;
                }
            }
        }
        Some(ranges)
    }

    /// At most `|∇f|` at each point of the surface within a box. There the squares that have no slope
    /// make up for the other terms, and so cannot all be small.
    pub(crate) fn least_steepness(&self, bounds: &Bounds) -> f64 {
        let ranges = self.coordinates(bounds);
        let bound = |weakest: f64| {
            let others =
                || (0..3).filter(|&k| self.slopes[k] != 0.0 || self.squares[k].abs() < weakest);
            let least_rest = |way: f64| {
                others()
                    .fold(Interval::from(way * self.constant), |sum, k| {
                        sum + self.least_term(k, way, ranges[k])
                    })
                    .low
            };
            2.0 * (weakest * least_rest(1.0).max(least_rest(-1.0)).max(0.0)).sqrt()
        };
        self.squares.abs().map(bound).max().max(self.ranges(bounds)[1].low)
    }

    /// How far along a line, either way, it meets the surface.
    pub(crate) fn crossings(&self, origin: &Point, direction: &Vector) -> [f64; 2] {
        // Solving from the point nearest to its origin avoids cancellation.
        let shift = (self.placement.origin - origin).dot(direction);
        let (c, rise) = self.at(&(origin + direction * shift));
        let way = Vector::from(self.placement.axes.map(|axis| axis.dot(direction)));
        let (a, half_b) = (self.squares.dot(&way.component_mul(&way)), rise.dot(&way) / 2.0);
        quadratic_roots(a, half_b, c).map(|root| root + shift)
    }
}
