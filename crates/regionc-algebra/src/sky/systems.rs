//! Systems of longitude and latitude, and the conversions between them, by way of FK5 at J2000.

use nalgebra::Matrix3;
use regionc_diagnostic::{Diagnostic, Result, parse_real};
use regionc_math::{Degrees, Vector};
use regionc_syntax::algebra::SkySystem;

use super::keywords::Keywords;

const ARCSECOND: f64 = 1.0 / 3600.0;
/// From FK4 at B1950 to FK5 at J2000, for positions of 1950 (Murray 1989), row by row.
const FK4_TO_FK5: [f64; 9] = [
    0.999_925_679_495_687_7,
    -0.011_181_483_220_466_2,
    -0.004_859_003_815_359_2,
    0.011_181_483_239_171_7,
    0.999_937_484_893_313_5,
    -0.000_027_162_594_714_2,
    0.004_859_003_772_314_3,
    -0.000_027_170_293_744,
    0.999_988_194_602_374_2,
];
/// The part of aberration that FK4 leaves in its positions, in radians.
const E_TERMS: Vector = Vector::new(-1.62557e-6, -0.31919e-6, -0.13843e-6);

/// A celestial reference frame, with all the parameters that fix it.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum ReferenceFrame {
    Icrs,
    /// Equatorial, with no word of which. FK5 and ICRS differ by less than such a header can mean,
    /// so it stands for both.
    Unstated,
    /// FK5 at this equinox, in Julian years.
    Fk5(f64),
    /// FK4 at B1950.
    Fk4 {
        has_e_terms: bool,
    },
    Galactic,
    /// The mean ecliptic of J2000.
    Ecliptic,
    /// One that positions can be given in, but not converted to.
    Other {
        name: String,
        is_equatorial: bool,
    },
}

impl ReferenceFrame {
    /// The frame of an image whose axis of longitude has this `CTYPE`.
    pub(super) fn of(axis_type: &str, keywords: &Keywords) -> Result<Self> {
        let year = |text: &str| {
            parse_real(text.trim_start_matches(['J', 'B'])).ok_or_else(|| {
                Diagnostic::error(format!("the header's equinox is `{text}`, not a year"))
            })
        };
        let equinox = keywords.text("EQUINOX").or(keywords.text("EPOCH")).map(year).transpose()?;
        let equinox = equinox.filter(|&year| year > 0.0);
        let usual = equinox.map_or("", |year| if year < 1984.0 { "FK4" } else { "FK5" });
        let name = keywords.text("RADESYS").or(keywords.text("RADECSYS")).unwrap_or(usual);
        let axis = axis_type.split('-').next().unwrap_or_default().to_ascii_uppercase();
        Ok(match (axis.as_str(), name.to_ascii_uppercase().as_str(), equinox) {
            ("GLON", ..) => Self::Galactic,
            ("ELON", "" | "ICRS" | "FK5", None | Some(2000.0)) => Self::Ecliptic,
            ("RA", "", _) => Self::Unstated,
            ("RA", "ICRS", _) => Self::Icrs,
            ("RA", "FK5" | "J2000", _) => Self::Fk5(equinox.unwrap_or(2000.0)),
            ("RA", "FK4", None | Some(1950.0)) => Self::Fk4 { has_e_terms: true },
            ("RA", "FK4-NO-E", None | Some(1950.0)) => Self::Fk4 { has_e_terms: false },
            _ => {
                let year = equinox.map(|year| format!(" at {year}")).unwrap_or_default();
                Self::Other {
                    name: format!("`{axis}` in `{name}`{year}"),
                    is_equatorial: axis == "RA",
                }
            }
        })
    }

    /// The frame that a region file means by `system`, given that `self` is the image's.
    pub(super) fn resolve(&self, system: SkySystem) -> Self {
        match system {
            SkySystem::Fk5 | SkySystem::Icrs if *self == Self::Unstated => Self::Unstated,
            SkySystem::Fk4 => Self::Fk4 { has_e_terms: true },
            SkySystem::Fk5 => Self::Fk5(2000.0),
            SkySystem::Icrs => Self::Icrs,
            SkySystem::Galactic => Self::Galactic,
            SkySystem::Ecliptic => Self::Ecliptic,
            SkySystem::OfImage => self.clone(),
        }
    }

    pub(super) fn is_equatorial(&self) -> bool {
        !matches!(self, Self::Galactic | Self::Ecliptic | Self::Other { is_equatorial: false, .. })
    }

    /// Converts a unit vector from this frame to `other`.
    pub(super) fn convert(&self, unit: Vector, other: &Self) -> Result<Vector> {
        if self == other {
            return Ok(unit);
        }
        let aberrated = |system: &Self, way: f64, unit: Vector| match system {
            Self::Fk4 { has_e_terms: true } => {
                (unit + (E_TERMS - unit * unit.dot(&E_TERMS)) * way).normalize()
            }
            _ => unit,
        };
        let fk5 = self.rotation()?.transpose() * aberrated(self, -1.0, unit);
        Ok(aberrated(other, 1.0, other.rotation()? * fk5))
    }

    /// The rotation from FK5 at J2000 to this frame.
    fn rotation(&self) -> Result<Matrix3<f64>> {
        let [x, y, z] = [0, 1, 2].map(|axis| move |seconds: f64| about(axis, seconds * ARCSECOND));
        Ok(match self {
            Self::Icrs | Self::Unstated => (x(0.0199) * y(0.0091) * z(-0.0229)).transpose(),
            // The precession of the IAU, 1976.
            Self::Fk5(equinox) => {
                let t = (equinox - 2000.0) / 100.0;
                let series = |a: f64, b: f64, c: f64| t * (a + t * (b + t * c));
                z(-series(2306.2181, 1.09468, 0.018203))
                    * y(series(2004.3109, -0.42665, -0.041833))
                    * z(-series(2306.2181, 0.30188, 0.017998))
            }
            Self::Fk4 { .. } => Matrix3::from_row_slice(&FK4_TO_FK5).transpose(),
            Self::Galactic => pole_at(192.859_481_206_5, 27.128_251_180_9, 122.931_918_568),
            // The obliquity and the frame bias of the IAU, 2006.
            Self::Ecliptic => {
                x(84_381.406) * x(0.006_819) * y(-0.016_617) * z(-0.0146) * Self::Icrs.rotation()?
            }
            Self::Other { name, .. } => {
                let message = format!("positions cannot be converted to the header's {name}");
                return Err(Diagnostic::error(message)
                    .hint("give them in the image's own system, after a line `wcs`"));
            }
        })
    }
}

/// The unit vector at a longitude and a latitude.
pub(super) fn direction([longitude, latitude]: [Degrees; 2]) -> Vector {
    let (sin, cos) = latitude.sin_cos();
    longitude.cylindrical(cos, sin).coords
}

pub(super) fn longitude_of(direction: Vector) -> Degrees {
    Degrees::towards(direction.x, direction.y)
}

/// The rotation to a system with its pole at `longitude` and `latitude`, in which the old pole has
/// the longitude `old_pole`. All are in degrees.
pub(super) fn pole_at(longitude: f64, latitude: f64, old_pole: f64) -> Matrix3<f64> {
    about(2, 180.0 - old_pole) * about(1, 90.0 - latitude) * about(2, longitude)
}

/// The change of coordinates when the axes turn anticlockwise about one of them.
fn about(axis: usize, degrees: f64) -> Matrix3<f64> {
    let (sin, cos) = libm::sincos(degrees.to_radians());
    let (i, j) = ((axis + 1) % 3, (axis + 2) % 3);
    let mut matrix = Matrix3::identity();
    (matrix[(i, i)], matrix[(i, j)], matrix[(j, i)], matrix[(j, j)]) = (cos, sin, -sin, cos);
    matrix
}
