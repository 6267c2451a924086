//! Endless surfaces as particle transport codes have them: a form, and where it lies.

use nalgebra::{Matrix3, SymmetricEigen};
use regionc_diagnostic::{Diagnostic, Result};
use serde::{Deserialize, Serialize};

use crate::limits::{MIN_LENGTH, check_finite};
use crate::{Placement, Point, Vector};

/// What is smaller than this part of the terms that it comes from is their rounding, and counts as 0.
const NOISE: f64 = 1e-13;
/// A quadric's centre is not sought along an axis whose square has less than this factor. It would lie
/// so far off that the digits near the model were lost.
const WEAK: f64 = 1e-5;

/// A surface in a frame of its own.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs, reason = "each variant's comment covers its fields")]
pub enum Form {
    /// Inside is below z = 0.
    Plane,
    /// With these half-axes. If one is 0, nothing is inside.
    Ellipsoid([f64; 3]),
    /// Likewise, and endless along z.
    Cylinder([f64; 2]),
    /// Its radius at the height z is `radius + slope z`. A double one goes on beyond its tip.
    Cone { radius: f64, slope: f64, is_double: bool },
    /// About z. The tube has the half-axes `across` and `along` that.
    Torus { major: f64, across: f64, along: f64 },
    /// See [`Polynomial`](crate::Polynomial).
    Quadric { squares: [f64; 3], slopes: [f64; 3], constant: f64 },
}

/// A form in its place, with either side as the inside.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placed {
    /// In its own frame.
    pub form: Form,
    /// That frame.
    pub placement: Placement,
    /// Whether the form's outside is the inside.
    pub is_inverted: bool,
}

impl Form {
    /// In its place.
    pub fn at(self, placement: Placement) -> Placed {
        Placed { form: self, placement, is_inverted: false }
    }

    /// About how far it reaches from its origin, where it is not endless.
    pub(crate) fn reach(self) -> f64 {
        match self {
            Self::Plane => 0.0,
            Self::Ellipsoid([a, b, c]) => a.max(b).max(c),
            Self::Cylinder([a, b]) => a.max(b),
            Self::Cone { radius, .. } => radius.abs(),
            Self::Torus { major, across, along } => major.abs() + across.max(along),
            Self::Quadric { constant, .. } => constant.abs().sqrt(),
        }
    }
}

impl Placed {
    /// The plane through `point` whose outside is toward `normal`.
    pub fn plane(point: Point, normal: Vector) -> Self {
        Form::Plane.at(Placement::along(point, normal))
    }

    /// Inside is where `A x² + B y² + C z² + D xy + E yz + F zx + G x + H y + J z + K` is negative.
    /// It gets the simplest form that it has but for the rounding of double precision.
    pub fn quadric([a, b, c, d, e, f, g, h, j, k]: [f64; 10]) -> Self {
        let matrix = Matrix3::new(2.0 * a, d, f, d, 2.0 * b, e, f, e, 2.0 * c) / 2.0;
        let linear = Vector::new(g, h, j);
        if matrix.amax() == 0.0 {
            return Self::plane((linear * (-k / linear.norm_squared())).into(), linear);
        }
        let is_upright = d.abs().max(e.abs()).max(f.abs()) <= f64::EPSILON * matrix.amax();
        let eigen = SymmetricEigen::try_new(matrix, f64::EPSILON, 200).filter(|_| !is_upright);
        let (values, vectors) = eigen.map_or((matrix.diagonal(), Matrix3::identity()), |own| {
            (own.eigenvalues, own.eigenvectors)
        });
        // With the middle factor positive, the least comes last, and is that of any axis.
        let mut order = [0, 1, 2];
        let sign = if values.iter().filter(|own| **own < -NOISE * values.amax()).count() > 1 {
            -1.0
        } else {
            1.0
        };
        order.sort_by(|&p, &q| (sign * values[q]).total_cmp(&(sign * values[p])));
        let (scale, axes) =
            (sign / values.amax(), order.map(|own| Vector::from(vectors.column(own))));
        let squares = order
            .map(|own| values[own] * scale)
            .map(|own| if own.abs() > NOISE { own } else { 0.0 });
        let mut slopes = axes.map(|axis| axis.dot(&linear) * scale);
        let (mut centre, mut constant, mut terms) = (Vector::zeros(), k * scale, (k * scale).abs());
        for axis in 0..3 {
            if squares[axis].abs() > WEAK {
                let shift = -slopes[axis] / (2.0 * squares[axis]);
                centre += axes[axis] * shift;
                (constant, terms) =
                    (constant + shift * slopes[axis] / 2.0, terms + (shift * slopes[axis]).abs());
            }
            if squares[axis].abs() > WEAK || slopes[axis].abs() <= NOISE * (linear * scale).norm() {
                slopes[axis] = 0.0;
            }
        }
        let form =
            simplest(squares, slopes, if constant.abs() > NOISE * terms { constant } else { 0.0 });
        Self { form, placement: Placement { origin: centre.into(), axes }, is_inverted: sign < 0.0 }
    }

    /// In the frame that holds its own, as `outer` places that.
    pub fn within(&self, outer: &Placement) -> Self {
        Self { placement: self.placement.within(outer), ..*self }
    }

    /// Makes sure that it is not degenerate.
    pub fn validate(&self) -> Result<()> {
        let Placement { origin, axes } = self.placement;
        let is_true = |own: Placement| (0..3).all(|k| (own.axes[k] - axes[k]).norm() < 1e-12);
        if !Placement::squared_up(origin, axes).is_some_and(is_true) {
            return Err(Diagnostic::error("these numbers give the surface no direction"));
        }
        let (numbers, is_sound, fault) = match self.form {
            Form::Plane => (Vec::new(), true, ""),
            Form::Ellipsoid(radii) => {
                (radii.into(), radii.iter().all(|&own| own >= 0.0), "a radius cannot be negative")
            }
            Form::Cylinder(radii) => {
                (radii.into(), radii.iter().all(|&own| own >= 0.0), "a radius cannot be negative")
            }
            Form::Cone { radius, slope, .. } => {
                (vec![radius, slope], slope.abs() > MIN_LENGTH, "a cone must have a slope")
            }
            Form::Torus { major, across, along } => (
                vec![major, across, along],
                across.min(along) > MIN_LENGTH,
                "the half-axes of a torus must be positive",
            ),
            Form::Quadric { squares, slopes, constant } => {
                let is_scaled = (Vector::from(squares).amax() - 1.0).abs() < 4.0 * f64::EPSILON;
                (
                    [&squares[..], &slopes, &[constant]].concat(),
                    is_scaled,
                    "a quadric's largest square must be 1",
                )
            }
        };
        is_sound.then_some(()).ok_or_else(|| Diagnostic::error(fault))?;
        check_finite(numbers.into_iter().chain(origin.iter().copied()))
    }
}

/// The squares fall, and at most the last is negative.
fn simplest(squares @ [a, b, c]: [f64; 3], slopes: [f64; 3], constant: f64) -> Form {
    let radius = |square: f64| (-constant / square).max(0.0).sqrt();
    let is_round = a - b <= NOISE;
    match c {
        _ if b <= WEAK || slopes != [0.0; 3] => Form::Quadric { squares, slopes, constant },
        0.0 => Form::Cylinder([a, if is_round { a } else { b }].map(radius)),
        _ if c > WEAK => Form::Ellipsoid(squares.map(radius)),
        _ if c < -WEAK && constant == 0.0 && is_round => {
            Form::Cone { radius: 0.0, slope: (-c / a).sqrt(), is_double: true }
        }
        _ => Form::Quadric { squares, slopes, constant },
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Atom, Bounds, Polynomial, Sign, Torus};

    #[test]
    fn quadrics_get_their_simplest_form() {
        let form = |coefficients| Placed::quadric(coefficients).form;
        let slanted = form([0.5, 1.0, 0.5, 0.0, 0.0, -1.0, 0.0, -2.0, 0.0, -3.0]);
        assert!(matches!(slanted, Form::Cylinder([a, b]) if a == b && (a - 2.0).abs() < 1e-14));
        assert_eq!(
            form([1.0, 4.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, -4.0]),
            Form::Ellipsoid([1.0, 2.0, 2.0])
        );
        let cone = Placed::quadric([-1.0, 4.0, -1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
        assert!(
            cone.is_inverted
                && cone.form == Form::Cone { radius: 0.0, slope: 2.0, is_double: true }
        );
        // Rounded digits make a surface of its own.
        assert!(matches!(
            form([0.5, 1.0, 0.5000001, 0.0, 0.0, -1.0, 0.0, 0.0, 0.0, -3.0]),
            Form::Quadric { .. }
        ));
    }

    fn random_atom(random: &mut fastrand::Rng) -> Atom {
        let mut vector = || Vector::from_fn(|_, _| 2.0 * random.f64() - 1.0);
        let (placement, [a, b, c]) = (Placement::along(vector().into(), vector()), vector().into());
        if a > 0.0 {
            return Atom::Torus(Torus::new(
                placement,
                2.0 * a - 0.2,
                b.abs() + 0.3,
                c.abs() + 0.05,
            ));
        }
        let (squares, slopes) = (vector(), vector());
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
            let (atom, size) = (random_atom(&mut random), 2f64.powi(random.i32(-6..2)));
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
            let Atom::Polynomial(own) = random_atom(&mut random) else { continue };
            let mut vector = || Vector::from_fn(|_, _| random.f64());
            let bounds = Bounds::at(vector().into()).grown(vector());
            for point in bounds.corners().into_iter().chain([bounds.lerp(vector())]) {
                let side = if own.distance(&point) < 0.0 { Sign::Below } else { Sign::Above };
                for (span, at) in
                    own.spans(&bounds, side).into_iter().zip(own.placement.inward(&point).iter())
                {
                    assert!(span.is_none_or(|span| (span.low..=span.high).contains(at)));
                }
            }
        }
    }

    #[test]
    fn a_ray_changes_sides_only_at_its_crossings() {
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..2000 {
            let (atom, mut distances) = (random_atom(&mut random), Vec::new());
            let way = Vector::from_fn(|_, _| random.f64() - 0.5).normalize();
            let origin = Point::from(Vector::from_fn(|_, _| random.f64()) - way * 4.0);
            atom.crossings(&origin, &way, 0.0, &mut distances);
            let at = |length: f64| atom.distance(&(origin + way * length));
            assert!(distances.iter().all(|&own| own > 20.0 || at(own).abs() < 1e-10));
            for length in (1..160).map(|step| f64::from(step) / 20.0) {
                let count = distances.iter().filter(|&&own| own < length).count();
                assert_eq!((at(length) > 0.0) != (at(0.0) > 0.0), count % 2 == 1);
            }
        }
    }
}
