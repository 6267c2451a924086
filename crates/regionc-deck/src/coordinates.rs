//! LaGriT's three coordinate systems. Angles are in degrees.

use regionc_math::{Degrees, Point, Vector};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum System {
    /// x, y, z.
    Cartesian,
    /// Radius, angle from +x, z.
    Cylindrical,
    /// Radius, angle from +z, angle from +x.
    Spherical,
}

impl System {
    pub(crate) const KEYWORDS: [(&str, Self); 3] =
        [("xyz", Self::Cartesian), ("rtz", Self::Cylindrical), ("rtp", Self::Spherical)];

    /// The Cartesian point that has these coordinates.
    #[inline]
    pub(crate) fn to_space(self, coordinates: Point) -> Point {
        let [a, b, c] = coordinates.into();
        match self {
            Self::Cartesian => coordinates,
            Self::Cylindrical => Degrees(b).cylindrical(a, c),
            Self::Spherical => Degrees(c).spherical(a, Degrees(b)),
        }
    }

    /// The coordinates of an offset from the origin. The angle from +x is from 0 up to 360.
    pub(crate) fn coordinates(self, offset: Vector) -> Point {
        let across = offset.xy().norm();
        let Degrees(azimuth) = Degrees::towards(offset.x, offset.y);
        let around = azimuth.rem_euclid(360.0);
        match self {
            Self::Cartesian => offset.into(),
            Self::Cylindrical => Point::new(across, around, offset.z),
            Self::Spherical => {
                let Degrees(polar) = Degrees::towards(offset.z, across);
                Point::new(offset.norm(), polar, around)
            }
        }
    }
}
