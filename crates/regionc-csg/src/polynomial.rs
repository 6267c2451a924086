//! General quadrics, which need not be convex.

use crate::{Bounds, Interval, Placement, Point, Sign, Vector};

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
    fn at(&self, point: &Point) -> (f64, Vector) {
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

    /// For each of its own coordinates whose square keeps it in check, a range that holds it on one side
    /// within a box. Its term can be no more than what the other terms leave at their least.
    pub(crate) fn spans(&self, bounds: &Bounds, side: Sign) -> [Option<Interval>; 3] {
        let (squares, slopes) = (self.squares * -side.factor(), self.slopes * -side.factor());
        let middle = self.placement.inward(&bounds.centre());
        let far = (bounds.centre() - self.placement.origin).abs().sum() + bounds.reach().sum();
        let rounding = 32.0 * f64::EPSILON * (far + self.placement.origin.coords.abs().sum());
        let vertex = |k: usize| -slopes[k] / (2.0 * squares[k]);
        let least = [0, 1, 2].map(|k| {
            let reach = self.placement.axes[k].abs().dot(&bounds.reach()) + rounding;
            let term = |own: f64| ((Interval::from(own) * squares[k] + slopes[k]) * own).low;
            if squares[k] > 0.0 {
                term(vertex(k).max(middle[k] - reach).min(middle[k] + reach))
            } else {
                term(middle[k] - reach).min(term(middle[k] + reach))
            }
        });
        [0, 1, 2].map(|k| {
            let rest = Interval::from(self.constant * side.factor())
                - least[(k + 1) % 3]
                - least[(k + 2) % 3];
            let half = (squares[k] > 1e-5).then(|| {
                let centre = Interval::from(vertex(k));
                (rest / squares[k] + centre * centre).high.max(0.0).sqrt() * (1.0 + 1e-9)
                    + rounding
                    + 1e-7 * vertex(k).abs()
            })?;
            Some(Interval { low: vertex(k) - half, high: vertex(k) + half })
        })
    }

    /// How far along a line, either way, it meets the surface.
    pub(crate) fn crossings(&self, origin: &Point, direction: &Vector) -> [f64; 2] {
        // Solving from the point nearest to its origin avoids cancellation.
        let shift = (self.placement.origin - origin).dot(direction);
        let (c, rise) = self.at(&(origin + direction * shift));
        let way = Vector::from(self.placement.axes.map(|axis| axis.dot(direction)));
        let (a, half_b) = (self.squares.dot(&way.component_mul(&way)), rise.dot(&way) / 2.0);
        let q = -(half_b + (half_b * half_b - a * c).sqrt().copysign(half_b));
        [q / a + shift, c / q + shift]
    }
}
