//! Atoms: the few kinds of surface that every shape is lowered to.

use std::sync::Arc;

use regionc_math::{Bounds, Plane, Point, Sign, Signs, Vector};
use regionc_sheet::Sheet;

use crate::{Polynomial, Quadric, Torus};

/// The index of an atom in a [`Geometry`](crate::Geometry).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AtomId(pub(crate) u32);

impl AtomId {
    /// The atom's place among the geometry's atoms.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A surface that divides all space into below, on and above.
#[derive(Clone, Debug)]
pub enum Atom {
    /// A plane.
    Plane(Plane),
    /// A sphere, an ellipsoid, or an endless cylinder or cone.
    Quadric(Quadric),
    /// Any other quadric.
    Polynomial(Polynomial),
    /// A torus.
    Torus(Torus),
    /// A triangulated surface.
    Sheet(Arc<Sheet>),
}

impl Atom {
    /// The side that `point` is on.
    #[inline]
    pub fn sign(&self, point: &Point, tolerance: f64) -> Sign {
        match self {
            Self::Sheet(sheet) => sheet.sign(point, tolerance),
            _ => Sign::of(self.distance(point), tolerance),
        }
    }

    /// The signed distance; see [`Quadric::distance`] for where it is an underestimate.
    #[inline]
    pub fn distance(&self, point: &Point) -> f64 {
        match self {
            Self::Plane(plane) => plane.distance(point),
            Self::Quadric(quadric) => quadric.distance(point),
            Self::Polynomial(polynomial) => polynomial.distance(point),
            Self::Torus(torus) => torus.distance(point),
            Self::Sheet(sheet) => {
                let (distance, _) = sheet.measure(point);
                distance
            }
        }
    }

    /// The signed distance and its gradient.
    pub fn measure(&self, point: &Point) -> (f64, Vector) {
        match self {
            Self::Plane(plane) => (plane.distance(point), plane.normal),
            Self::Quadric(quadric) => (quadric.distance(point), quadric.gradient(point)),
            Self::Polynomial(polynomial) => {
                (polynomial.distance(point), polynomial.gradient(point))
            }
            Self::Torus(torus) => {
                (torus.distance(point), torus.linearised(&Bounds::at(*point)).gradient)
            }
            Self::Sheet(sheet) => sheet.measure(point),
        }
    }

    /// A superset of the signs that the points of the box have.
    pub fn signs_over(&self, bounds: &Bounds, tolerance: f64) -> Signs {
        let (least, most) = match self {
            Self::Plane(plane) => plane.range(bounds),
            Self::Quadric(quadric) => quadric.range(bounds, tolerance),
            Self::Polynomial(polynomial) => polynomial.range(bounds),
            Self::Torus(torus) => torus.range(bounds),
            Self::Sheet(sheet) => return sheet.signs_over(bounds, tolerance),
        };
        Signs::between(least, most, tolerance)
    }

    /// Whether it is curved, and has no creases.
    pub fn is_round(&self) -> bool {
        !matches!(self, Self::Plane(_) | Self::Sheet(_))
    }

    /// About the least radius of a curved atom near `point`: a sphere's or cylinder's least half-axis,
    /// or a torus's tube. It is infinite for a plane, and 0 for a sheet, which has creases.
    pub fn least_radius(&self, point: &Point) -> f64 {
        match self {
            Self::Plane(_) => f64::INFINITY,
            Self::Quadric(cone) if cone.tip().is_some() => cone.radial(point).norm(),
            Self::Quadric(quadric) => -quadric.offset,
            Self::Polynomial(polynomial) => polynomial.radius_near(point),
            Self::Torus(torus) => torus.minor,
            Self::Sheet(_) => 0.0,
        }
    }

    /// The size of the largest number whose rounding moves the atom.
    pub fn anchor_size(&self) -> f64 {
        let (anchor, length) = match self {
            Self::Plane(plane) => (plane.origin, 0.0),
            Self::Quadric(quadric) => (quadric.centre, quadric.offset.abs()),
            Self::Torus(torus) => (torus.placement.origin, torus.major.abs()),
            // A polynomial is anchored within its scope, and a sheet is given point by point.
            Self::Polynomial(_) | Self::Sheet(_) => return 0.0,
        };
        let moving = anchor
            .coords
            .zip_map(&self.variation(), |x, varies| if varies > 0.0 { x } else { 0.0 });
        moving.amax().max(length)
    }

    /// About how much moving along each axis can change the distance, from 0 to 1. At 0 the sign cannot
    /// change.
    pub fn variation(&self) -> Vector {
        match self {
            Self::Plane(plane) => plane.normal.abs(),
            Self::Quadric(quadric) if quadric.rows[2] == Vector::zeros() => {
                let [a, b, _] = quadric.rows.map(|row| row.component_mul(&row));
                (a + b).map(f64::sqrt) + quadric.slope.abs()
            }
            Self::Polynomial(polynomial) => {
                let weight = |k: usize| {
                    polynomial.squares[k]
                        .abs()
                        .max(polynomial.slopes[k] * polynomial.slopes[k])
                        .min(1.0)
                };
                let parts = (0..3).map(|k| polynomial.placement.axes[k].map(|x| x * x) * weight(k));
                parts.sum::<Vector>().map(f64::sqrt)
            }
            Self::Quadric(_) | Self::Torus(_) | Self::Sheet(_) => Vector::repeat(1.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use regionc_math::Placement;

    use super::*;

    #[test]
    fn a_box_that_just_reaches_the_band_of_a_plane_may_be_on_it() {
        let normal = Vector::new(1.0, 2.0, 2.0) / 3.0;
        let plane = Atom::Plane(Plane { origin: Point::new(5e5, 4e6, 0.0), normal });
        let signs = |gap: f64| {
            let corner = Point::new(5e5, 4e6, 1.5 * gap);
            plane.signs_over(&Bounds::around([corner, corner + Vector::repeat(100.0)]), 1e-6)
        };
        assert_eq!(signs(1e-6), Signs::from(Sign::On) | Sign::Above);
        assert_eq!(signs(1.01e-6), Sign::Above.into());
    }

    fn random_atom(random: &mut fastrand::Rng) -> Atom {
        let mut vector = || Vector::from_fn(|_, _| 2.0 * random.f64() - 1.0);
        let placement = Placement::along(vector().into(), vector());
        let [a, b, c] = vector().into();
        if a > 0.0 {
            return Atom::Torus(Torus::new(
                placement,
                2.0 * a - 0.2,
                b.abs() + 0.3,
                c.abs() + 0.05,
            ));
        }
        let squares = vector();
        let slopes = vector();
        Atom::Polynomial(Polynomial {
            placement,
            squares: squares / squares.amax(),
            slopes,
            constant: b,
        })
    }

    #[test]
    fn the_signs_over_a_box_include_those_of_its_points() {
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..20_000 {
            let atom = random_atom(&mut random);
            let size = 2f64.powi(random.i32(-6..2));
            let mut vector = || Vector::from_fn(|_, _| random.f64());
            let bounds = Bounds::at((vector() * 2.0).into()).grown(vector() * size);
            for point in bounds.corners().into_iter().chain([(); 4].map(|()| bounds.lerp(vector())))
            {
                // At this tolerance, the point is just off the atom.
                let tolerance = atom.distance(&point).abs() * (1.0 - 1e-15);
                assert!(atom.signs_over(&bounds, tolerance).has(atom.sign(&point, tolerance)));
                assert!(atom.signs_over(&bounds, atom.distance(&point).abs()).has(Sign::On));
            }
        }
    }

    #[test]
    fn the_spans_of_a_side_of_a_general_quadric_hold_its_points() {
        let mut random = fastrand::Rng::with_seed(6);
        for _ in 0..20_000 {
            let Atom::Polynomial(polynomial) = random_atom(&mut random) else { continue };
            let mut vector = || Vector::from_fn(|_, _| random.f64());
            let bounds = Bounds::at(vector().into()).grown(vector());
            for point in bounds.corners().into_iter().chain([bounds.lerp(vector())]) {
                let side =
                    if polynomial.distance(&point) < 0.0 { Sign::Below } else { Sign::Above };
                let spans = polynomial.spans(&bounds, side).unwrap();
                for (span, at) in spans.into_iter().zip(polynomial.placement.inward(&point).iter())
                {
                    assert!((span.low..=span.high).contains(at));
                }
            }
        }
    }

    #[test]
    fn a_ray_changes_sides_only_at_its_crossings() {
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..2000 {
            let atom = random_atom(&mut random);
            let mut distances = Vec::new();
            let direction = Vector::from_fn(|_, _| random.f64() - 0.5).normalize();
            let origin = Point::from(Vector::from_fn(|_, _| random.f64()) - direction * 4.0);
            atom.crossings(&origin, &direction, 0.0, &mut distances);
            let at = |length: f64| atom.distance(&(origin + direction * length));
            assert!(
                distances.iter().all(|&distance| distance > 20.0 || at(distance).abs() < 1e-10)
            );
            for length in (1..160).map(|step| f64::from(step) / 20.0) {
                let count = distances.iter().filter(|&&distance| distance < length).count();
                assert_eq!((at(length) > 0.0) != (at(0.0) > 0.0), count % 2 == 1);
            }
        }
    }
}
