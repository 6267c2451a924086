//! The measure of a tetrahedron's shape.

use regionc_math::{Degrees, Point};

/// The least squared sine of a dihedral angle: 0 for a flat cell, and 8/9 for a regular one. It is
/// not positive if the cell is inverted, or too flat for rounding to tell.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) struct Quality(pub f64);

impl Quality {
    pub(super) const BEST: Self = Self(1.0);
    pub(super) const FLAT: Self = Self(0.0);

    /// That of a cell whose worst angle is this far from 0° or 180°.
    pub(super) fn at(degrees: f64) -> Self {
        Self(Degrees(degrees).sin_cos().0.powi(2))
    }

    #[inline]
    pub(super) fn of([a, b, c, d]: &[Point; 4]) -> Self {
        let ab = b - a;
        let ac = c - a;
        let ad = d - a;
        let bc = c - b;
        let bd = d - b;
        let cd = d - c;
        let base = ab.cross(&ac);
        let volume = base.dot(&ad);
        let [no_a, no_b, no_c, no_d] =
            [bc.cross(&bd), ac.cross(&ad), ab.cross(&ad), base].map(|face| face.norm_squared());
        let squares = [ab, ac, ad, bc, bd, cd].map(|edge| edge.norm_squared());
        if volume <= 0.0 || volume * volume <= 1e-29 * squares[0] * squares[1] * squares[2] {
            return Self::FLAT;
        }
        // The sine at an edge is the volume times its length over the areas of its two faces.
        let faces = [no_c * no_d, no_b * no_d, no_b * no_c, no_a * no_d, no_a * no_c, no_a * no_b];
        let ratios = squares.into_iter().zip(faces).map(|(square, faces)| square / faces);
        Self(
            volume
                * volume
                * ratios
                    .fold(f64::INFINITY, |least, ratio| if ratio < least { ratio } else { least }),
        )
    }

    pub(super) fn min(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    pub(super) fn scaled(self, factor: f64) -> Self {
        Self(self.0 * factor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_the_squared_sine_of_the_worst_angle() {
        let corners =
            [[0.0, 0.0, 0.0], [1.0, 0.1, 0.0], [0.2, 1.0, 0.0], [0.9, 0.8, 0.15]].map(Point::from);
        let [least, most] = regionc_mesh::dihedral_angles(corners);
        assert!(
            (Quality::of(&corners).0 - Quality::at(least.0.min(180.0 - most.0)).0).abs() < 1e-12
        );
        assert_eq!(Quality::of(&[corners[1], corners[0], corners[2], corners[3]]), Quality::FLAT);
    }
}
