//! Endless surfaces as particle transport codes have them: a form, and where it lies.

use regionc_diagnostic::{Diagnostic, Result};
use regionc_math::{MIN_LENGTH, Placement, Point, Vector, check_finite};

/// Squares under this part of the slopes bend a plane by less than its rounding, at any coordinate.
const FLAT: f64 = 1e-60;

/// A surface in a frame of its own.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "each variant's comment covers its fields")]
pub enum Primitive {
    /// Inside is below z = 0.
    Plane,
    /// With these half-axes. If one is 0, nothing is inside.
    Ellipsoid([f64; 3]),
    /// With these half-axes, and endless along z. If one is 0, nothing is inside.
    Cylinder([f64; 2]),
    /// Its radius at the height z is `radius + slope z`. A double one goes on beyond its tip.
    Cone { radius: f64, slope: f64, is_double: bool },
    /// About z. The tube has the half-axes `across` and `along` that.
    Torus { major: f64, across: f64, along: f64 },
    /// Inside is where `Σ (square u + slope) u + constant` is negative, over the coordinates `u`.
    Quadric { squares: [f64; 3], slopes: [f64; 3], constant: f64 },
    /// A quadric as its file has it; see [`Placed::quadric`].
    Coefficients([f64; 10]),
}

/// A form in its place, with either side as the inside.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placed {
    /// In its own frame.
    pub primitive: Primitive,
    /// That frame.
    pub placement: Placement,
    /// Whether the form's outside is the inside.
    pub is_inverted: bool,
}

impl Primitive {
    /// In its place.
    pub fn at(self, placement: Placement) -> Placed {
        Placed { primitive: self, placement, is_inverted: false }
    }

    /// About how far it reaches from its origin, where it is not endless.
    pub fn reach(self) -> f64 {
        match self {
            Self::Plane => 0.0,
            Self::Ellipsoid([a, b, c]) => a.max(b).max(c),
            Self::Cylinder([a, b]) => a.max(b),
            Self::Cone { radius, .. } => radius.abs(),
            Self::Torus { major, across, along } => major.abs() + across.max(along),
            Self::Quadric { slopes, constant, .. } => {
                constant.abs().sqrt().min(constant.abs() / Vector::from(slopes).norm())
            }
            Self::Coefficients(_) => 0.0,
        }
    }

    /// Those of [`Placed::quadric`], if it is a whole quadric with something inside.
    pub fn coefficients(self) -> Option<[f64; 10]> {
        let upright = |[a, b, c]: [f64; 3], [g, h, j]: [f64; 3], k: f64| {
            Some([a, b, c, 0.0, 0.0, 0.0, g, h, j, k])
                .filter(|all| all.iter().all(|x| x.is_finite()))
        };
        let oval = |radii: [f64; 3]| upright(radii.map(|r| (r * r).recip()), [0.0; 3], -1.0);
        match self {
            Self::Ellipsoid(radii) => oval(radii),
            Self::Cylinder([a, b]) => oval([a, b, f64::INFINITY]),
            Self::Cone { radius: 0.0, slope, is_double: true } => {
                upright([1.0, 1.0, -slope * slope], [0.0; 3], 0.0)
            }
            Self::Quadric { squares, slopes, constant } => upright(squares, slopes, constant),
            Self::Coefficients(all) => Some(all),
            Self::Plane | Self::Cone { .. } | Self::Torus { .. } => None,
        }
    }
}

impl Placed {
    /// The plane through `point` whose outside is toward `normal`.
    pub fn plane(point: Point, normal: Vector) -> Self {
        Primitive::Plane.at(Placement::along(point, normal))
    }

    /// Inside is where `A x² + B y² + C z² + D xy + E yz + F zx + G x + H y + J z + K` is negative.
    pub fn quadric(coefficients @ [.., g, h, j, k]: [f64; 10]) -> Self {
        let linear = Vector::new(g, h, j);
        if largest(&coefficients[..6]) <= FLAT * linear.amax() {
            return Self::plane((linear * (-k / linear.norm_squared())).into(), linear);
        }
        Primitive::Coefficients(coefficients).at(Placement::SAME)
    }

    /// Whether it is a simple form in a rigid frame, and so lowers to the same atom in any scope.
    pub fn is_resolved(&self) -> bool {
        self.placement.is_rigid() && !matches!(self.primitive, Primitive::Coefficients(_))
    }

    /// In the frame that holds its own, as `outer` places that.
    pub fn within(&self, outer: &Placement) -> Self {
        Self { placement: self.placement.within(outer), ..*self }
    }

    /// Makes sure that it is not degenerate.
    pub fn validate(&self) -> Result<()> {
        let origin = self.placement.origin;
        if !self.placement.is_nearly_rigid() {
            return Err(Diagnostic::error("these numbers give the surface no direction"));
        }
        let (numbers, is_sound, fault) = match self.primitive {
            Primitive::Plane => (Vec::new(), true, ""),
            Primitive::Ellipsoid(radii) => {
                (radii.into(), radii.iter().all(|&own| own >= 0.0), "a radius cannot be negative")
            }
            Primitive::Cylinder(radii) => {
                (radii.into(), radii.iter().all(|&own| own >= 0.0), "a radius cannot be negative")
            }
            Primitive::Cone { radius, slope, .. } => {
                (vec![radius, slope], slope.abs() > MIN_LENGTH, "a cone must have a slope")
            }
            Primitive::Torus { major, across, along } => (
                vec![major, across, along],
                across.min(along) > MIN_LENGTH,
                "the half-axes of a torus must be positive",
            ),
            Primitive::Quadric { squares, slopes, constant } => {
                let is_scaled = (Vector::from(squares).amax() - 1.0).abs() < 4.0 * f64::EPSILON;
                (
                    [&squares[..], &slopes, &[constant]].concat(),
                    is_scaled,
                    "a quadric's largest square must be 1",
                )
            }
            Primitive::Coefficients(all) => {
                let [square, slope] = [&all[..6], &all[6..9]].map(largest);
                let distance = (all[9].abs() / square).sqrt().min(all[9].abs() / slope);
                let is_sound = square > FLAT * slope && all.iter().all(|x| x.is_finite());
                (vec![distance], is_sound, "a quadric needs finite coefficients, and a square")
            }
        };
        is_sound.then_some(()).ok_or_else(|| Diagnostic::error(fault))?;
        check_finite(numbers.into_iter().chain(origin.iter().copied()))
    }
}

fn largest(numbers: &[f64]) -> f64 {
    numbers.iter().fold(0.0, |most, x| x.abs().max(most))
}
