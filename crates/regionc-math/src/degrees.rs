//! Angles in degrees, and cylindrical and spherical coordinates.

use crate::Point;

/// An angle in degrees.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Degrees(pub f64);

impl Degrees {
    /// The angle from 0° to 180° that has a cosine, which rounding may have taken past ±1.
    pub fn with_cosine(cosine: f64) -> Self {
        Self(libm::acos(cosine.clamp(-1.0, 1.0)).to_degrees())
    }

    /// The anticlockwise angle from +x to `(x, y)`, from -180 to 180.
    pub fn towards(x: f64, y: f64) -> Self {
        Self(libm::atan2(y, x).to_degrees())
    }

    /// Sine and cosine: exact at multiples of 90°, equal in size at odd multiples of 45°, and the
    /// same on every platform.
    pub fn sin_cos(self) -> (f64, f64) {
        let angle = self.0.rem_euclid(360.0);
        let quarters = (angle / 90.0) as u8;
        let rest = angle % 90.0;
        let (sin, cos) = match rest {
            45.0 => (std::f64::consts::FRAC_1_SQRT_2, std::f64::consts::FRAC_1_SQRT_2),
            _ => libm::sincos(rest.to_radians()),
        };
        match quarters % 4 {
            0 => (sin, cos),
            1 => (cos, 0.0 - sin),
            2 => (0.0 - sin, -cos),
            _ => (-cos, sin),
        }
    }

    /// The point at this angle round the z axis, `radius` from it, at height `z`.
    pub fn cylindrical(self, radius: f64, z: f64) -> Point {
        let (sin, cos) = self.sin_cos();
        Point::new(radius * cos, radius * sin, z)
    }

    /// The point at this angle round the z axis, `radius` from the origin and `polar` from +z.
    pub fn spherical(self, radius: f64, polar: Self) -> Point {
        let (sin, cos) = polar.sin_cos();
        self.cylindrical(radius * sin, radius * cos)
    }
}
