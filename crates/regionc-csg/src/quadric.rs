//! Spheres, ellipsoids, cylinders and cones, as one convex function.

use regionc_math::{Bounds, Interval, IntervalVector, Point, Vector, ordered_dot};

/// The surface where `|M (p - centre)| + slope · (p - centre) + offset` is zero.
///
/// Every bound on that function rests on two facts. It is convex, so it lies above each of its
/// tangent planes, and is greatest over a box at a corner. And it is 1-Lipschitz: it changes no
/// faster than the point moves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quadric {
    /// The centre, or a point on the axis.
    pub centre: Point,
    /// The rows of `M`, at right angles to each other. The last is zero if there is an axis.
    pub rows: [Vector; 3],
    /// A vector along the axis for a cone, and otherwise zero.
    pub slope: Vector,
    /// The function's value at the centre.
    pub offset: f64,
}

impl Quadric {
    /// An ellipsoid with the unit vectors `axes`. An infinite last radius makes it a cylinder.
    pub(crate) fn ellipsoid(centre: Point, axes: [Vector; 3], radii: [f64; 3]) -> Self {
        let least = Vector::from(radii).min();
        let rows = std::array::from_fn(|k| axes[k] * (least / radii[k]));
        Self { centre, rows, slope: Vector::zeros(), offset: -least }
    }

    /// The endless cone or cylinder swept about the unit vector `axis` by the line through two
    /// `[radius, height]` pairs, with heights from `origin`. The heights must differ.
    pub(crate) fn revolved(origin: Point, axis: Vector, from: [f64; 2], to: [f64; 2]) -> Self {
        let upward = (to[1] - from[1]).signum();
        let widening = (to[0] - from[0]) * upward;
        let rise = (to[1] - from[1]) * upward;
        let length = libm::hypot(widening, rise);
        let (sin, cos) = (widening / length, rise / length);
        let across = axis.cross(&Vector::ith(axis.iamin(), 1.0)).normalize();
        Self {
            centre: origin,
            rows: [across * cos, axis.cross(&across) * cos, Vector::zeros()],
            slope: axis * -sin,
            offset: sin * from[1] - cos * from[0],
        }
    }

    /// The signed distance to a sphere, cylinder or cone. It is an underestimate behind a cone's
    /// tip, and for an ellipsoid by up to the ratio of its radii. The classifier's lanes repeat
    /// these operations in the same order.
    #[inline]
    pub fn distance(&self, point: &Point) -> f64 {
        let relative = point - self.centre;
        let radial = self.radial(point);
        ordered_dot(&radial, &radial).sqrt() + ordered_dot(&self.slope, &relative) + self.offset
    }

    /// The gradient; on the axis or at the centre, that of one side.
    pub fn gradient(&self, point: &Point) -> Vector {
        let outward = self.radial(point).try_normalize(0.0).unwrap_or(Vector::x());
        (0..3).map(|k| self.rows[k] * outward[k]).sum::<Vector>() + self.slope
    }

    /// `M (point - centre)`.
    #[inline]
    pub fn radial(&self, point: &Point) -> Vector {
        let relative = point - self.centre;
        Vector::from(self.rows.map(|row| ordered_dot(&row, &relative)))
    }

    /// The unit vector along the axis of a cylinder or cone.
    pub fn axis(&self) -> Option<Vector> {
        (self.rows[2] == Vector::zeros()).then(|| self.rows[0].cross(&self.rows[1]).normalize())
    }

    /// The half-axes along the rows, of which a cylinder's last is infinite. A cone has none.
    pub fn radii(&self) -> Option<Vector> {
        let radius = |row: Vector| -self.offset / row.norm();
        (self.slope == Vector::zeros()).then(|| self.rows.map(radius).into())
    }

    /// The radius of a sphere or a round cylinder.
    pub fn radius(&self) -> Option<f64> {
        let is_least =
            |radius: &f64| radius.is_infinite() || *radius <= -self.offset * (1.0 + 1e-9);
        self.radii().filter(|radii| radii.iter().all(is_least)).map(|_| -self.offset)
    }

    /// The tip of a cone.
    pub fn tip(&self) -> Option<Point> {
        let steepness = self.slope.norm_squared();
        (steepness > 0.0).then(|| self.centre - self.slope * (self.offset / steepness))
    }

    /// The box round a sphere or ellipsoid.
    pub fn bounds(&self) -> Option<Bounds> {
        self.axis().is_none().then(|| {
            let semi_axes = self.rows.map(|row| row * (self.offset / row.norm_squared()));
            let reach = Vector::from_fn(|axis, _| Vector::from(semi_axes.map(|v| v[axis])).norm());
            Bounds::at(self.centre).grown(reach)
        })
    }

    /// The box round the ring of a cylinder that is level with `point`.
    pub fn ring(&self, point: &Point) -> Option<Bounds> {
        let axis = self.axis().filter(|_| self.tip().is_none())?;
        let centre = self.centre + axis * axis.dot(&(point - self.centre));
        let [a, b] = [0, 1].map(|k| self.rows[k] * (self.offset / self.rows[k].norm_squared()));
        Some(Bounds::at(centre).grown(a.zip_map(&b, libm::hypot)))
    }

    /// A box round an ellipsoid, or round the length of a cylinder that is level with `limit`.
    pub fn bounds_within(&self, limit: &Bounds) -> Option<Bounds> {
        let Some(axis) = self.axis() else { return self.bounds() };
        Some(self.ring(&limit.hindmost(&axis))?.union(&self.ring(&limit.hindmost(&-axis))?))
    }

    /// An interval that holds the exact value of the function at `centre + relative`.
    pub fn enclose(&self, relative: IntervalVector) -> Interval {
        let radial = IntervalVector(self.rows.map(|row| relative.dot(row)));
        radial.norm() + relative.dot(self.slope) + self.offset
    }

    /// The gradient `g` of the tangent plane where [`radial`](Self::radial) has the given
    /// direction: the function is at least `g · (p - centre) + offset` everywhere.
    pub fn tangent(&self, radial: IntervalVector) -> IntervalVector {
        let length = radial.norm();
        let outward = if length.low > 1e-50 {
            radial * (Interval::from(1.0) / length)
        } else {
            Vector::zeros().into()
        };
        let term = |k: usize| IntervalVector::from(self.rows[k]) * outward.0[k];
        term(0) + term(1) + term(2) + self.slope.into()
    }

    /// Bounds on the function over a box, both the exact one and as it is computed.
    ///
    /// The Lipschitz bound comes first, since it is cheap. Only if that leaves the sign open is
    /// convexity used: the tangent plane at the centre from below, and the corners from above.
    pub(crate) fn range(&self, bounds: &Bounds, tolerance: f64) -> (f64, f64) {
        let centre = bounds.centre();
        let reach = bounds.reach();
        let terms = (centre - self.centre).abs().sum() + reach.sum() + self.offset.abs();
        let rounding = 32.0 * f64::EPSILON * terms;
        let middle = self.distance(&centre);
        let spread = reach.norm() + rounding;
        if middle.abs() > spread + tolerance {
            return (middle - spread, middle + spread);
        }
        let least = middle - self.gradient(&centre).abs().dot(&reach);
        let most = if middle > tolerance {
            middle + spread
        } else {
            bounds.corners().iter().map(|corner| self.distance(corner)).fold(f64::MIN, f64::max)
        };
        (least - rounding, most + rounding)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cone_measures_the_distance_to_its_side() {
        let cone = Quadric::revolved(Point::origin(), Vector::z(), [0.0, 1.0], [3.0, 5.0]);
        assert!((cone.distance(&Point::new(0.0, 7.0, 2.0)) - 5.0).abs() < 1e-14);
        assert!((cone.tip().unwrap() - Point::new(0.0, 0.0, 1.0)).norm() < 1e-15);
    }

    #[test]
    fn the_range_over_a_box_holds_the_enclosed_value_at_its_points() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut vector = || Vector::from_fn(|_, _| random.f64());
        for round in 0..3000 {
            let radii = vector().add_scalar(0.01);
            let quadric = match round % 2 {
                0 => Quadric::ellipsoid(
                    vector().into(),
                    [Vector::x(), Vector::y(), Vector::z()],
                    radii.into(),
                ),
                _ => Quadric::revolved(
                    vector().into(),
                    vector().normalize(),
                    [radii.x, 0.0],
                    [radii.y, radii.z],
                ),
            };
            let bounds = Bounds::at(vector().into()).grown(vector() * 0.3);
            let (least, most) = quadric.range(&bounds, 0.0);
            for point in bounds.corners().into_iter().chain([bounds.lerp(vector())]) {
                let value = quadric.enclose(IntervalVector::between(&quadric.centre, &point));
                assert!(least <= value.low && value.high <= most);
            }
        }
    }
}
