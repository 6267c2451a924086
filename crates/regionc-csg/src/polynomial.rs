//! General quadrics, which need not be convex.

use regionc_math::{
    Bounds, Interval, IntervalVector, Placement, Point, Sign, Vector, quadratic_roots,
};

/// The surface where `f = Σ (square u + slope) u + constant` is zero, for the coordinates `u` of
/// its local frame. The largest square is 1 in size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Polynomial {
    /// The local frame, which is rigid.
    pub placement: Placement,
    /// The factor of each coordinate's square.
    pub squares: Vector,
    /// The factor of each coordinate.
    pub slopes: Vector,
    /// The value at the origin.
    pub constant: f64,
}

/// A signed lower bound on the distance to the surface, from `f` and `|∇f|` at a point.
///
/// No square exceeds 1, so a step of length `d` changes `f` by at most `|∇f| d + d²`. The surface
/// is therefore no nearer than the `d` at which that reaches `|f|`.
#[inline]
fn least_distance(value: f64, steepness: f64) -> f64 {
    let root = (steepness * steepness + value.abs() * 4.0).sqrt();
    value * 2.0 / (steepness + root + f64::MIN_POSITIVE)
}

impl Polynomial {
    /// The value of `f`, and its gradient in the local frame.
    #[inline]
    pub fn at(&self, point: &Point) -> (f64, Vector) {
        let local = self.placement.inward(point).coords;
        let halves = self.squares.component_mul(&local);
        let terms = (halves + self.slopes).component_mul(&local);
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
        let (_, gradient) = self.at(point);
        self.placement.turned(&gradient.try_normalize(0.0).unwrap_or(Vector::x()))
    }

    /// A lower bound on the radii of curvature of the level surface through `point`. It holds
    /// because no second derivative of `f` exceeds 2.
    pub fn radius_near(&self, point: &Point) -> f64 {
        let (_, gradient) = self.at(point);
        gradient.norm() / 2.0
    }

    /// Bounds on `f` and on `|∇f|` over a box, both the exact ones and as they are computed.
    ///
    /// For a step `s` from the centre, `f` changes by exactly `∇f · s + Σ square s²`, and each
    /// component of `∇f` by `2 square s`. `spans` bounds `s` along the local axes, and `noise` the
    /// rounding of `∇f`.
    fn ranges(&self, bounds: &Bounds) -> [Interval; 2] {
        let centre = bounds.centre();
        let reach = bounds.reach();
        let (value, rise) = self.at(&centre);
        let spans = Vector::from(self.placement.axes.map(|axis| axis.abs().dot(&reach)));
        let far = (centre - self.placement.origin).abs().sum() + reach.sum();
        let noise = 32.0 * f64::EPSILON * (far + self.slopes.abs().sum());
        let spread = self.placement.turned(&rise).abs().dot(&reach)
            + noise * 2.0 * far
            + 32.0 * f64::EPSILON * self.constant.abs();
        let bends = self.squares.component_mul(&spans).component_mul(&spans);
        let (down, up) =
            (bends.map(|bend| bend.min(0.0)).sum(), bends.map(|bend| bend.max(0.0)).sum());
        let changes = self.squares.abs().component_mul(&spans) * 2.0;
        let least = (rise.abs() - changes).map(|slope| slope.max(0.0)).norm() - 2.0 * noise;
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

    /// A range for `f` at the points of a box that have the given [`distance`](Self::distance),
    /// from `f = (|∇f| + |d|) d`.
    pub fn value_at_distance(&self, bounds: &Bounds, distance: f64) -> Interval {
        (self.ranges(bounds)[1] + distance.abs()) * distance
    }

    /// The value of local coordinate `k` at which its term has no slope.
    pub fn vertex(&self, k: usize) -> f64 {
        -self.slopes[k] / (2.0 * self.squares[k])
    }

    /// The range of each local coordinate over a box.
    pub(crate) fn coordinates(&self, bounds: &Bounds) -> [Interval; 3] {
        let side = |k: usize| {
            Interval { low: bounds.min[k], high: bounds.max[k] } - self.placement.origin[k]
        };
        let relative = IntervalVector([0, 1, 2].map(side));
        self.placement.axes.map(|axis| relative.dot(axis))
    }

    /// A lower bound on `sign` times the term of coordinate `k`, throughout a range of that. A
    /// convex term is least nearest to its vertex, and any other at an end.
    fn least_term(&self, k: usize, sign: f64, range: Interval) -> f64 {
        let square = sign * self.squares[k];
        let slope = sign * self.slopes[k];
        let term = |at: f64| ((Interval::from(at) * square + slope) * at).low;
        if square > 0.0 {
            term(self.vertex(k).max(range.low).min(range.high))
        } else {
            term(range.low).min(term(range.high))
        }
    }

    /// A range for each local coordinate, which holds all that one side has of a box. Returns
    /// `None` if that is nothing.
    ///
    /// This is interval constraint propagation: each term can be no more than what the others leave
    /// at their least.
    pub fn spans(&self, bounds: &Bounds, side: Sign) -> Option<[Interval; 3]> {
        let sign = -side.factor();
        let mut ranges = self.coordinates(bounds);
        let least = [0, 1, 2].map(|k| self.least_term(k, sign, ranges[k]));
        for (k, range) in ranges.iter_mut().enumerate() {
            let room =
                (Interval::from(-sign * self.constant) - least[(k + 1) % 3] - least[(k + 2) % 3])
                    .high;
            let is_excluded = |low: f64, high: f64| {
                low <= high && self.least_term(k, sign, Interval { low, high }) > room
            };
            if is_excluded(range.low, range.high) {
                return None;
            }
            // The roots are only proposals. What is cut off is shown to be excluded.
            let roots = quadratic_roots(sign * self.squares[k], sign * self.slopes[k] / 2.0, -room);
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

    /// A lower bound on `|∇f|` at each point of the surface within a box.
    ///
    /// Take the coordinates that have no slope, and a square of at least `weakest` in size. On the
    /// surface their terms cancel the rest of `f`, so `Σ |square| u² ≥ |rest|`. Hence
    /// `|∇f|² ≥ 4 Σ square² u² ≥ 4 weakest |rest|`. Each square is tried as the weakest.
    pub(crate) fn least_steepness(&self, bounds: &Bounds) -> f64 {
        let ranges = self.coordinates(bounds);
        let bound = |weakest: f64| {
            let others =
                || (0..3).filter(|&k| self.slopes[k] != 0.0 || self.squares[k].abs() < weakest);
            let least_rest = |sign: f64| {
                others()
                    .fold(Interval::from(sign * self.constant), |sum, k| {
                        sum + self.least_term(k, sign, ranges[k])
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
        let heading = Vector::from(self.placement.axes.map(|axis| axis.dot(direction)));
        let a = self.squares.dot(&heading.component_mul(&heading));
        let half_b = rise.dot(&heading) / 2.0;
        quadratic_roots(a, half_b, c).map(|root| root + shift)
    }
}
