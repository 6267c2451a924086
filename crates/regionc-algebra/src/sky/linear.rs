//! The affine map between pixels and the plane of projection (intermediate world coordinates).

use nalgebra::{Matrix2, Vector2};
use regionc_diagnostic::{Diagnostic, Result, Rounded};
use regionc_math::Degrees;

use super::keywords::Keywords;
use crate::figure::Xy;

/// A pixel may be this much longer one way than another, and still have one size.
const MAX_STRETCH: f64 = 1.01;

/// The linear part of an image's coordinates.
#[derive(Clone, Debug)]
pub(crate) struct Linear {
    /// The numbers, from 1, of the axes of longitude and of latitude.
    pub(super) axes: [usize; 2],
    /// The reference pixel.
    pub(super) origin: Vector2<f64>,
    /// The matrix from offsets in pixels to degrees along longitude and latitude.
    matrix: Matrix2<f64>,
    inverse: Matrix2<f64>,
}

impl Linear {
    pub(crate) fn new(keywords: &Keywords) -> Result<Self> {
        let axes = celestial_axes(keywords)?;
        let whole = matrix(keywords, axes)?;
        let row = |axis| Ok::<_, Diagnostic>(whole.row(axis - 1) * unit(keywords, axis)?);
        let matrix = Matrix2::from_rows(&[row(axes[0])?, row(axes[1])?]);
        let inverse =
            matrix.try_inverse().filter(|inverse| inverse.norm().is_normal()).ok_or_else(|| {
                Diagnostic::error("the header's `CD`, `PC` or `CDELT` give its pixels no area")
            })?;
        let origin = |keyword| keywords.number(keyword).map(Option::unwrap_or_default);
        Ok(Self {
            axes,
            origin: Vector2::new(origin("CRPIX1")?, origin("CRPIX2")?),
            matrix,
            inverse,
        })
    }

    pub(super) fn to_plane(&self, pixel: Xy) -> Vector2<f64> {
        self.matrix * (Vector2::from(pixel) - self.origin)
    }

    pub(super) fn to_pixel(&self, place: Vector2<f64>) -> Xy {
        (self.inverse * place + self.origin).into()
    }

    /// The area of a pixel at the reference point, in square degrees.
    pub(crate) fn pixel_area(&self) -> f64 {
        self.matrix.determinant().abs()
    }

    /// The side of a pixel, which must be square.
    pub(crate) fn pixel_size(&self) -> Result<Degrees> {
        // The ratio of the singular values is `stretch`, and this is its mean with its inverse.
        let mean = self.matrix.norm_squared() / (2.0 * self.pixel_area());
        let stretch = mean + (mean * mean - 1.0).max(0.0).sqrt();
        if stretch > MAX_STRETCH {
            let message = format!(
                "the image's pixels are {} times as long as wide, so an angle has no one size in them",
                Rounded(stretch, 3)
            );
            return Err(Diagnostic::error(message).hint("use polygons, or sizes in pixels"));
        }
        Ok(Degrees(self.pixel_area().sqrt()))
    }
}

fn celestial_axes(keywords: &Keywords) -> Result<[usize; 2]> {
    let names = ["CTYPE1", "CTYPE2"].map(|keyword| {
        let text = keywords.text(keyword).unwrap_or_default();
        text.split('-').next().unwrap_or_default().to_ascii_uppercase()
    });
    let is_pair = |longitude: &str, latitude: &str| {
        (longitude, latitude) == ("RA", "DEC")
            || (longitude.ends_with("LON") && latitude == longitude.replace("LON", "LAT"))
    };
    match &names {
        [first, second] if is_pair(first, second) => Ok([1, 2]),
        [first, second] if is_pair(second, first) => Ok([2, 1]),
        _ => Err(Diagnostic::error("the header has no sky coordinates")
            .note("an image's `CTYPE1` and `CTYPE2`, or a table's `TCTYPn`, would name them")
            .hint("save the regions in image or physical coordinates")),
    }
}

/// The header's matrix, from `PC` with `CDELT`, or else `CD`, or else `CROTA` with `CDELT`.
fn matrix(keywords: &Keywords, axes: [usize; 2]) -> Result<Matrix2<f64>> {
    let elements = |stem: &str, mut matrix: Matrix2<f64>| -> Result<Option<Matrix2<f64>>> {
        let mut is_given = false;
        for (i, j) in [(1, 1), (1, 2), (2, 1), (2, 2)] {
            let older = [format!("{stem}00{i}00{j}"), format!("{stem}0{i}_0{j}")];
            let old = keywords.number(&older[0])?.or(keywords.number(&older[1])?);
            if let Some(value) = keywords.number(&format!("{stem}{i}_{j}"))?.or(old) {
                matrix[(i - 1, j - 1)] = value;
                is_given = true;
            }
        }
        Ok(is_given.then_some(matrix))
    };
    let steps = [keywords.number("CDELT1")?, keywords.number("CDELT2")?];
    let scale = Matrix2::from_diagonal(&steps.map(|step| step.unwrap_or(1.0)).into());
    match (elements("PC", Matrix2::identity())?, elements("CD", Matrix2::zeros())?) {
        // A `PC` without its scale, beside a `CD`, is a leftover.
        (Some(turn), cd) if cd.is_none() || steps != [None; 2] => Ok(scale * turn),
        (_, Some(cd)) => Ok(cd),
        _ if steps.contains(&None) => {
            Err(Diagnostic::error("the header has no `CDELT` or `CD` to give its pixels a size"))
        }
        _ => {
            let angle = keywords.number(&format!("CROTA{}", axes[1]))?.unwrap_or(0.0);
            let (sin, cos) = Degrees(if axes[0] == 1 { angle } else { -angle }).sin_cos();
            Ok(Matrix2::new(cos, -sin, sin, cos) * scale)
        }
    }
}

/// The degrees in an axis's unit.
pub(super) fn unit(keywords: &Keywords, axis: usize) -> Result<f64> {
    let name = keywords.text(&format!("CUNIT{axis}")).unwrap_or("deg");
    match name.to_ascii_lowercase().trim_end_matches('s') {
        "deg" | "degree" => Ok(1.0),
        "arcmin" => Ok(1.0 / 60.0),
        "arcsec" => Ok(1.0 / 3600.0),
        "ma" => Ok(1.0 / 3.6e6),
        "rad" | "radian" => Ok(1f64.to_degrees()),
        _ => {
            Err(Diagnostic::error(format!("the header's `CUNIT{axis}` is `{name}`, not an angle")))
        }
    }
}
