//! Holds the maps from a region file's coordinates, physical or on the sky, to an image's pixels.

use regionc_diagnostic::{Diagnostic, Result};
use regionc_math::Degrees;
use regionc_syntax::algebra::{Dialect, SkySystem};

use crate::figure::Xy;
use crate::sky::{Keywords, Linear, Sky};

/// The axis that the angles of pies count from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PieZero {
    /// As DS9 and today's funtools do.
    X,
    /// As the pictures in the manual do.
    Y,
}

/// The map from physical to image coordinates: `scale * physical + origin`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PhysicalMap {
    /// The number of image pixels for each physical pixel.
    pub scale: f64,
    /// The image coordinates of the physical origin.
    pub origin: Xy,
}

impl PhysicalMap {
    /// The map of an image whose pixels are the physical ones.
    pub const IDENTITY: Self = Self { scale: 1.0, origin: [0.0; 2] };
}

/// How a region file's numbers map to the image. What a header lacks is an error only for the
/// shapes that need it.
#[derive(Clone, Debug)]
pub struct Frame {
    /// The axis that the angles of pies count from. If it is `None`, the region file's header
    /// decides.
    pub pie_zero: Option<PieZero>,
    /// The program whose conventions to follow. If it is `None`, the region file's header decides.
    pub dialect: Option<Dialect>,
    physical: Result<PhysicalMap>,
    pixel_size: Result<Degrees>,
    pixel_area: Option<f64>,
    sky: Result<Sky>,
}

impl Default for Frame {
    fn default() -> Self {
        let lack = Diagnostic::error("sky coordinates need the header of a FITS file").hint(
            "give the image or the event table with `--like FILE`, or save the regions in Image or Physical coordinates",
        );
        Self {
            pie_zero: None,
            dialect: None,
            physical: Ok(PhysicalMap::IDENTITY),
            pixel_size: Err(lack.clone()),
            pixel_area: None,
            sky: Err(lack),
        }
    }
}

impl Frame {
    /// The frame of an image with these `keywords`, and this `size` if that is known. `physical`
    /// is `None` if its physical pixels are stretched, turned or flipped.
    pub fn new(
        keywords: &Keywords,
        size: Option<[usize; 2]>,
        physical: Option<PhysicalMap>,
    ) -> Self {
        let linear = Linear::new(keywords);

        Self {
            pie_zero: None,
            dialect: None,
            physical: physical.ok_or_else(|| {
                Diagnostic::error("the image's physical pixels are stretched, turned or flipped")
                    .hint("save the regions in image coordinates")
            }),
            pixel_area: linear.as_ref().ok().map(Linear::pixel_area),
            pixel_size: linear.and_then(|linear| linear.pixel_size()),
            sky: Sky::new(keywords, size),
        }
    }

    /// The map from physical to image coordinates.
    pub fn physical(&self) -> Result<PhysicalMap> {
        self.physical.clone()
    }

    /// The square degrees of a pixel at the reference point, if the image is of the sky.
    pub fn pixel_area(&self) -> Option<f64> {
        self.pixel_area
    }

    /// How far apart the two images put a place on the sky near `pixel` of this one, in physical
    /// pixels. It is 0 if that is not known.
    pub fn offset_from(&self, other: &Self, pixel: Xy) -> f64 {
        let offset = |pixel: Xy| {
            let PhysicalMap { scale, origin } = self.physical().ok()?;
            let PhysicalMap { scale: other_scale, origin: other_origin } = other.physical().ok()?;
            let position = self.sky().ok()?.position(pixel)?;
            let Some(there) = other.sky().ok()?.pixel(SkySystem::OfImage, position).ok()? else {
                return Some(f64::INFINITY);
            };
            let gap = |k: usize| {
                (pixel[k] - origin[k]) / scale - (there[k] - other_origin[k]) / other_scale
            };
            Some(libm::hypot(gap(0), gap(1)))
        };
        [pixel, pixel.map(|x| x / 2.0)].into_iter().filter_map(offset).fold(0.0, f64::max)
    }

    pub(crate) fn pixel_size(&self) -> Result<Degrees> {
        self.pixel_size.clone()
    }

    pub(crate) fn sky(&self) -> Result<&Sky> {
        self.sky.as_ref().map_err(Clone::clone)
    }

    /// Whether `error` is about the header, so that each further shape would repeat it.
    pub(crate) fn is_cause_of(&self, error: &Diagnostic) -> bool {
        let lacks =
            [self.physical.as_ref().err(), self.pixel_size.as_ref().err(), self.sky.as_ref().err()];
        lacks.into_iter().flatten().any(|lack| lack.message == error.message)
    }
}
