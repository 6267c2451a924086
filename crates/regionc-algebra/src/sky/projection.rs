//! The map projections between the sphere and the plane, by their FITS codes.

use std::f64::consts::SQRT_2;

use nalgebra::{Matrix3, Vector2};
use regionc_diagnostic::{Diagnostic, Result};
use regionc_math::{Degrees, Vector};

use super::keywords::{Keywords, has_polynomial};
use super::linear::unit;
use super::systems::{direction, longitude_of, pole_at};

/// `TAN` sends what is nearer than this sine to its horizon too far off to be worked with.
const HORIZON: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Projection {
    /// The gnomonic projection.
    Tan,
    /// The orthographic projection.
    Sin,
    /// The plate carrée.
    Car,
    /// The Hammer-Aitoff projection.
    Ait,
}

impl Projection {
    /// The projection that a `CTYPE`, such as `RA---TAN`, names.
    pub(super) fn of(axis_type: &str) -> Result<Self> {
        let upper = axis_type.to_ascii_uppercase();
        let codes: Vec<_> = upper.split('-').filter(|code| !code.is_empty()).skip(1).collect();
        match codes[..] {
            ["TAN"] | ["TAN", "SIP"] => Ok(Self::Tan),
            ["SIN"] | ["SIN", "SIP"] => Ok(Self::Sin),
            ["CAR"] => Ok(Self::Car),
            ["AIT"] => Ok(Self::Ait),
            _ => Err(Diagnostic::error(match codes.join("-").as_str() {
                "" => format!("the header's axis `{axis_type}` names no projection"),
                name => format!("the header's projection `{name}` is not supported"),
            })
            .note("the projections are TAN, SIN, CAR and AIT")
            .hint("save the regions in image coordinates")),
        }
    }

    /// The native latitude of the reference point. Its native longitude is 0.
    pub(super) fn reference_latitude(self) -> f64 {
        if matches!(self, Self::Tan | Self::Sin) { 90.0 } else { 0.0 }
    }

    /// The place in degrees of a native direction. `CAR` repeats, and gives the one nearest to `x`.
    pub(super) fn project(self, native: Vector, x: f64) -> Option<Vector2<f64>> {
        let radians = match self {
            Self::Tan if native.z > HORIZON => Vector2::new(native.y, -native.x) / native.z,
            Self::Sin if native.z >= 0.0 => Vector2::new(native.y, -native.x),
            Self::Tan | Self::Sin => return None,
            Self::Car => {
                let longitude = longitude_of(native).0;
                let turns = ((x - longitude) / 360.0).round();
                let latitude = Degrees::towards(native.xy().norm(), native.z).0;
                return Some(Vector2::new(longitude + 360.0 * turns, latitude));
            }
            Self::Ait => {
                let (sin, cos) = Degrees(longitude_of(native).0 / 2.0).sin_cos();
                let width = native.xy().norm();
                Vector2::new(2.0 * width * sin, native.z) * SQRT_2 / (1.0 + width * cos).sqrt()
            }
        };
        Some(radians.map(f64::to_degrees))
    }

    /// The native direction of a place, if it is on the sky.
    pub(super) fn unproject(self, place: Vector2<f64>) -> Option<Vector> {
        let [x, y] = place.map(f64::to_radians).into();
        match self {
            Self::Tan => Some(Vector::new(-y, x, 1.0).normalize()),
            Self::Sin => {
                let rest = 1.0 - x * x - y * y;
                (rest > 0.0).then(|| Vector::new(-y, x, rest.sqrt()))
            }
            Self::Car => {
                (place.y.abs() <= 90.0).then(|| direction([place.x, place.y].map(Degrees)))
            }
            Self::Ait => {
                let square = 1.0 - x * x / 16.0 - y * y / 4.0;
                (square > 0.5).then(|| {
                    let z = square.sqrt();
                    let half = Degrees::towards(2.0 * square - 1.0, z * x / 2.0).0;
                    direction([2.0 * half, libm::asin(y * z).to_degrees()].map(Degrees))
                })
            }
        }
    }

    /// The rotation from an image's system to the native one. `axes` are of longitude and latitude.
    pub(super) fn rotation(self, keywords: &Keywords, axes: [usize; 2]) -> Result<Matrix3<f64>> {
        let value = |axis| {
            let given = keywords.number(&format!("CRVAL{axis}"))?;
            Ok::<_, Diagnostic>(given.unwrap_or(0.0) * unit(keywords, axis)?)
        };
        let (longitude, latitude) = (value(axes[0])?, value(axes[1])?);
        if latitude.abs() > 90.0 {
            return Err(Diagnostic::error(format!(
                "the header's `CRVAL{}` is past a pole",
                axes[1]
            )));
        }
        // Where `PV` terms are a polynomial, these two are its coefficients.
        let is_polynomial = has_polynomial(keywords, axes) && self == Self::Tan;
        let pole = |keyword, index| {
            let alias = keywords.number(&format!("PV{}_{index}", axes[0]))?;
            Ok::<_, Diagnostic>(alias.filter(|_| !is_polynomial).or(keywords.number(keyword)?))
        };
        let usual = if latitude >= self.reference_latitude() { 0.0 } else { 180.0 };
        let lonpole = pole("LONPOLE", 3)?.unwrap_or(usual);
        if self.reference_latitude() == 90.0 {
            return Ok(pole_at(longitude, latitude, lonpole));
        }
        let height = pole_latitude(latitude, lonpole, pole("LATPOLE", 4)?.unwrap_or(90.0))
            .ok_or_else(|| Diagnostic::error("the header's `LONPOLE` does not fit its `CRVAL`"))?;
        let unturned = pole_at(0.0, height, lonpole).transpose() * Vector::x();
        let turn = if latitude.abs() == 90.0 { 0.0 } else { longitude_of(unturned).0 };
        Ok(pole_at(longitude - turn, height, lonpole))
    }
}

/// The latitude of the native pole, where the reference point is on the native equator. Of two, it
/// is the one nearer to `latpole`.
fn pole_latitude(reference: f64, lonpole: f64, latpole: f64) -> Option<f64> {
    let (sin, _) = Degrees(reference).sin_cos();
    let (_, cos) = Degrees(lonpole).sin_cos();
    if cos == 0.0 {
        return (sin == 0.0).then_some(latpole);
    }
    let ratio = sin / cos;
    let size = Degrees::with_cosine(ratio).0;
    (-1e-12..=1.0 + 1e-12).contains(&ratio).then_some(if latpole < 0.0 { -size } else { size })
}
