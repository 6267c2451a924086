//! Where a ray meets an atom.

use regionc_math::{Plane, Point, Vector};

use crate::{Atom, Quadric};

impl Atom {
    /// Adds to `distances` how far along the ray it meets the atom, in any order and perhaps more
    /// than once. `direction` is a unit vector. A ray that runs within the atom does not meet it.
    pub fn crossings(
        &self,
        origin: &Point,
        direction: &Vector,
        tolerance: f64,
        distances: &mut Vec<f64>,
    ) {
        let mut add = |distance: f64| {
            distances.extend((distance >= 0.0 && distance.is_finite()).then_some(distance))
        };
        match self {
            Self::Plane(plane) => {
                let approach = -plane.normal.dot(direction);
                if approach.abs() > Plane::GRAZING {
                    add(plane.distance(origin) / approach);
                }
            }
            Self::Quadric(quadric) => quadric.crossings(origin, direction, tolerance).for_each(add),
            Self::Polynomial(polynomial) => {
                polynomial.crossings(origin, direction).into_iter().for_each(add)
            }
            Self::Torus(torus) => torus.crossings(origin, direction).into_iter().for_each(add),
            Self::Sheet(sheet) => {
                sheet.crossings(origin, direction, f64::INFINITY, tolerance).for_each(add)
            }
        }
    }
}

impl Quadric {
    fn crossings(
        &self,
        origin: &Point,
        direction: &Vector,
        tolerance: f64,
    ) -> impl Iterator<Item = f64> {
        // Solving from the point nearest to the centre avoids cancellation.
        let shift = (self.centre - origin).dot(direction);
        let near = origin + direction * shift;
        let radial = self.radial(&near);
        let outward = Vector::from(self.rows.map(|row| row.dot(direction)));
        let radius = -self.slope.dot(&(near - self.centre)) - self.offset;
        let widening = -self.slope.dot(direction);
        let a = outward.norm_squared() - widening * widening;
        let half_b = radial.dot(&outward) - radius * widening;
        let c = radial.norm_squared() - radius * radius;
        let q = -(half_b + (half_b * half_b - a * c).max(0.0).sqrt().copysign(half_b));
        // Squaring brings in the nappe behind a cone's tip, and clamping the discriminant a near
        // miss. So each root is tried in the unsquared equation.
        let is_root = move |t: &f64| {
            let miss = (radial + outward * *t).norm() - (radius + widening * t);
            miss.abs() <= tolerance + 1e-9 * (radius + widening * t).abs()
        };
        [q / a, c / q].into_iter().filter(is_root).map(move |t| t + shift)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ray_meets_only_the_real_half_of_a_cone() {
        let cone =
            Atom::Quadric(Quadric::revolved(Point::origin(), Vector::z(), [0.0, 0.0], [1.0, 1.0]));
        let mut distances = Vec::new();
        cone.crossings(&Point::new(2.0, 0.0, -5.0), &Vector::z(), 1e-12, &mut distances);
        assert!(matches!(distances[..], [distance] if (distance - 7.0).abs() < 1e-14));
    }
}
