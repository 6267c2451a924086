//! Where positions on the sky fall on an image, by the FITS World Coordinate System
//! (Greisen and Calabretta 2002, papers I and II).

mod distortion;
mod keywords;
mod linear;
mod projection;
mod systems;

use nalgebra::{Matrix3, Vector2};
use regionc_diagnostic::{Diagnostic, Result};
use regionc_math::{Degrees, Vector};
use regionc_syntax::algebra::SkySystem;

pub use self::keywords::Keywords;
pub(crate) use self::linear::Linear;
use self::projection::Projection;
use self::systems::{ReferenceFrame, direction, longitude_of};
use crate::figure::Xy;

/// How the angles of shapes lie on an image.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Compass {
    /// The angle from +x that 0° stands for.
    pub zero: f64,
    /// Whether angles run clockwise.
    pub is_mirrored: bool,
    /// Whether the image's centre is on a pole, so that north has no direction and `zero` is 0.
    pub is_at_pole: bool,
}

impl Compass {
    /// The angle from +x, in degrees, that a shape's `angle` stands for.
    pub(crate) fn bearing(self, angle: f64) -> f64 {
        if self.is_mirrored { self.zero - angle } else { self.zero + angle }
    }
}

/// The map from the sky to an image's pixels.
#[derive(Clone, Debug)]
pub(crate) struct Sky {
    linear: Linear,
    projection: Projection,
    reference: ReferenceFrame,
    /// The rotation from the image's celestial system to the projection's native one.
    to_native: Matrix3<f64>,
    /// The image's centre on the plane of projection, in degrees.
    centre: Vector2<f64>,
}

impl Sky {
    /// For an image with these `keywords` and this `size`, if that is known.
    pub(crate) fn new(keywords: &Keywords, size: Option<[usize; 2]>) -> Result<Self> {
        let linear = Linear::new(keywords)?;
        let [longitude, latitude] = linear.axes.map(|axis| keywords.text(&format!("CTYPE{axis}")));
        let longitude = longitude.unwrap_or_default();
        let projection = Projection::of(longitude)?;
        if Projection::of(latitude.unwrap_or_default())? != projection {
            return Err(Diagnostic::error("the header's two axes have different projections"));
        }
        // An unknown size is taken to end at twice the reference pixel.
        let far = size.map_or(linear.origin * 2.0, |size| size.map(|side| side as f64).into());
        distortion::check(keywords, &linear, projection, far.into())?;
        Ok(Self {
            to_native: projection.rotation(keywords, linear.axes)?,
            reference: ReferenceFrame::of(longitude, keywords)?,
            centre: linear.to_plane((far.add_scalar(1.0) / 2.0).into()),
            linear,
            projection,
        })
    }

    /// Whether a longitude that is written with colons is in hours.
    pub(crate) fn has_hours(&self, system: SkySystem) -> bool {
        self.reference.resolve(system).is_equatorial()
    }

    /// The pixel of a position, unless the projection does not show it.
    pub(crate) fn pixel(&self, system: SkySystem, position: [Degrees; 2]) -> Result<Option<Xy>> {
        let unit = self.reference.resolve(system).convert(direction(position), &self.reference)?;
        Ok(self.project(unit).map(|place| self.linear.to_pixel(place)))
    }

    /// The compass of `system`, whose angles run from west through north as those lie at the
    /// image's centre.
    pub(crate) fn compass(&self, system: SkySystem) -> Result<Compass> {
        /// The step of the central differences, in radians. It is small enough to be straight, and
        /// large enough to outweigh rounding.
        const STEP: f64 = 1e-6;
        let system = self.reference.resolve(system);
        let centre = self.reference.convert(self.at_centre(), &system)?;
        let (sin, cos) = longitude_of(centre).sin_cos();
        let east = Vector::new(-sin, cos, 0.0);
        let on_image = |way: Vector| -> Result<Vector2<f64>> {
            let end = |step: f64| -> Result<Vector2<f64>> {
                let unit = system.convert((centre + way * step).normalize(), &self.reference)?;
                let place = self.project(unit).ok_or_else(|| {
                    Diagnostic::error("the image's centre is at the rim of its projection")
                })?;
                Ok(self.linear.to_pixel(place).into())
            };
            Ok(end(STEP)? - end(-STEP)?)
        };
        let (north, east) = (on_image(centre.cross(&east))?, on_image(east)?);
        let is_mirrored = north.perp(&east) < 0.0;
        let zero = Degrees::towards(north.x, north.y).0 + if is_mirrored { 90.0 } else { -90.0 };
        // Rounding must not tilt an upright box, whose edges may run through pixels.
        let square = (zero / 90.0).round() * 90.0;
        let zero = if (zero - square).abs() < 1e-6 { square } else { zero };
        let is_at_pole = centre.xy().norm().to_degrees() < self.linear.pixel_area().sqrt();
        Ok(Compass { zero: if is_at_pole { 0.0 } else { zero }, is_mirrored, is_at_pole })
    }

    /// Whether a shape with these corners, or one that reaches so many pixels from its centre, lies
    /// across the line where a map of the whole sky is cut open.
    pub(crate) fn spans_seam(&self, places: &[Xy], reach: f64) -> bool {
        let longitude = |place: Vector2<f64>| match self.projection {
            Projection::Tan | Projection::Sin => Some(0.0),
            Projection::Car => {
                Some(place.x - self.centre.x).filter(|offset| offset.abs() <= 180.0 + 1e-9)
            }
            Projection::Ait => {
                self.projection.unproject(place).map(|native| longitude_of(native).0)
            }
        };
        let step = Vector2::new(reach * self.linear.pixel_area().sqrt(), 0.0);
        let places = places.iter().map(|&pixel| self.linear.to_plane(pixel));
        let all: Option<Vec<_>> =
            places.flat_map(|place| [place - step, place, place + step].map(longitude)).collect();
        all.is_none_or(|all| {
            all.iter()
                .zip(all.iter().cycle().skip(1))
                .any(|(a, b)| reach == 0.0 && (a - b).abs() > 180.0)
        })
    }

    /// Whether a position in the image's own system is within half a degree of its centre.
    pub(crate) fn is_near(&self, position: [Degrees; 2]) -> bool {
        let [Degrees(longitude), Degrees(latitude)] = position;
        latitude.abs() <= 90.0
            && (0.0..=360.0).contains(&longitude)
            && (direction(position) - self.at_centre()).norm().to_degrees() < 0.5
    }

    /// The position of a pixel in the image's own system, if it is on the sky.
    pub(crate) fn position(&self, pixel: Xy) -> Option<[Degrees; 2]> {
        let unit = self.unproject(self.linear.to_plane(pixel))?;
        Some([longitude_of(unit), Degrees::towards(unit.xy().norm(), unit.z)])
    }

    /// The direction of the image's centre. The reference point stands in for a centre that is off
    /// the sky.
    fn at_centre(&self) -> Vector {
        self.unproject(self.centre).or(self.unproject(Vector2::zeros())).unwrap_or(Vector::z())
    }

    fn project(&self, unit: Vector) -> Option<Vector2<f64>> {
        self.projection.project(self.to_native * unit, self.centre.x)
    }

    fn unproject(&self, place: Vector2<f64>) -> Option<Vector> {
        self.projection.unproject(place).map(|native| self.to_native.transpose() * native)
    }
}
