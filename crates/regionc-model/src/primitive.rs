//! The surfaces of particle transport codes: a primitive in a local frame, and where that frame
//! lies.

use regionc_diagnostic::{Diagnostic, Result};
use regionc_math::{MIN_LENGTH, Placement, Point, Vector, check_finite};

/// A quadric whose second-order coefficients are under this fraction of its linear ones is a plane,
/// to within rounding, at any coordinate that a model may have.
const FLAT: f64 = 1e-60;

/// A surface in its local frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "each variant's comment covers its fields")]
pub enum Primitive {
    /// The plane z = 0. Inside is below it.
    Plane,
    /// An ellipsoid with these half-axes. If one is 0, nothing is inside.
    Ellipsoid([f64; 3]),
    /// An endless elliptic cylinder along z, with these half-axes. If one is 0, nothing is inside.
    Cylinder([f64; 2]),
    /// A cone whose radius at the height z is `radius + slope z`. A double one goes on beyond its
    /// tip.
    Cone { radius: f64, slope: f64, is_double: bool },
    /// A torus about the z axis. The tube has the half-axes `across` that axis and `along` it.
    Torus { major: f64, across: f64, along: f64 },
    /// Inside is where `Σ (square u + slope) u + constant` is negative, over the coordinates `u`.
    Quadric { squares: [f64; 3], slopes: [f64; 3], constant: f64 },
    /// A quadric as its file has it; see [`Placed::quadric`].
    Coefficients([f64; 10]),
}

/// A primitive in its place, with either side as the inside.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placed {
    /// The surface in its local frame.
    pub primitive: Primitive,
    /// Where the local frame lies.
    pub placement: Placement,
    /// Whether the primitive's outside counts as the inside.
    pub is_inverted: bool,
}

impl Primitive {
    /// Places the primitive.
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

    /// The ten coefficients that [`Placed::quadric`] takes, if this is a whole quadric with
    /// something inside.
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

    /// The quadric whose inside is where
    /// `A x² + B y² + C z² + D xy + E yz + F zx + G x + H y + J z + K` is negative.
    pub fn quadric(coefficients @ [.., g, h, j, k]: [f64; 10]) -> Self {
        let linear = Vector::new(g, h, j);
        if largest(&coefficients[..6]) <= FLAT * linear.amax() {
            return Self::plane((linear * (-k / linear.norm_squared())).into(), linear);
        }
        Primitive::Coefficients(coefficients).at(Placement::SAME)
    }

    /// Whether its frame is rigid and it is not given by coefficients. It then lowers to the same
    /// atom whatever the domain and the tolerance are.
    pub fn is_resolved(&self) -> bool {
        self.placement.is_rigid() && !matches!(self.primitive, Primitive::Coefficients(_))
    }

    /// The same surface one frame further out, where `outer` places the frame that it is now given
    /// in.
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
            Primitive::Ellipsoid(radii) => (
                radii.into(),
                radii.iter().all(|&radius| radius >= 0.0),
                "a radius cannot be negative",
            ),
            Primitive::Cylinder(radii) => (
                radii.into(),
                radii.iter().all(|&radius| radius >= 0.0),
                "a radius cannot be negative",
            ),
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
