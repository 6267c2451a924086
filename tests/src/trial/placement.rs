//! Moves, turns and scales a deck, none of which may change its verdict.

use nalgebra::Rotation3;

use super::{Point, Vector};

/// Where the unit cube is put.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    /// As it is.
    Unit,
    /// A kilometre wide, in map coordinates.
    Map,
    /// A micrometre wide.
    Micro,
    /// At an odd angle.
    Turned,
    /// On the map, and turned about the vertical.
    Skew,
}

impl Placement {
    /// Every placement.
    pub const ALL: [Self; 5] = [Self::Unit, Self::Map, Self::Micro, Self::Turned, Self::Skew];

    /// The length of the cube's side.
    pub fn scale(self) -> f64 {
        [1.0, 1000.0, 1e-6, 1.0, 1000.0][self as usize]
    }

    /// Where a point of the unit cube goes.
    pub fn apply(self, point: Point) -> Point {
        match self {
            Self::Map => point * self.scale() + Vector::new(552_250.0, 4_121_975.0, 1275.0),
            Self::Turned => Rotation3::new(Vector::new(0.4, -0.7, 0.3)) * point,
            Self::Skew => Self::Map.apply(Rotation3::new(Vector::z() * 0.68) * point),
            _ => point * self.scale(),
        }
    }
}
