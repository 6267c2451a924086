//! Bounds the distortions in a FITS header (SIP and `PV` polynomials). They are not applied, so a
//! header is refused if they would move a shape.

use regionc_diagnostic::{Diagnostic, Result, Rounded, listed};

use super::keywords::{Keywords, has_polynomial};
use super::linear::Linear;
use super::projection::Projection;
use crate::figure::Xy;

/// Terms that together move no pixel by more than this many pixels do not matter.
const NEGLIGIBLE: f64 = 0.05;
/// Distortions that stand in tables or records, whose size the header does not tell.
const TABULATED: [&str; 4] = ["CPDIS", "CQDIS", "D2IMDIS", "D2IMFILE"];

/// A keyword, and a bound on the pixels by which it moves any point of the image.
type Shift<'a> = (&'a str, f64);

/// Fails if distortion matters between pixel (1, 1) and pixel `far`.
pub(super) fn check(
    keywords: &Keywords,
    linear: &Linear,
    projection: Projection,
    far: Xy,
) -> Result<()> {
    let refuse = |message: String| {
        Err(Diagnostic::error(message).hint("save the regions in image coordinates"))
    };
    let is_set = |keyword| keywords.text(keyword).is_some_and(|value| value != "N/A");
    let mut tables = TABULATED.iter().flat_map(|stem| keywords.with_stem(stem));
    if let Some((keyword, _)) = tables.find(|(keyword, _)| is_set(keyword)) {
        return refuse(format!("the header's distortion `{keyword}` is not supported"));
    }
    let corners = [[1.0, 1.0], [far[0], 1.0], [1.0, far[1]], far];
    let radius =
        corners.map(|corner| linear.to_plane(corner).norm()).into_iter().fold(0.0, f64::max);
    let reach =
        [0, 1].map(|k| (1.0 - linear.origin[k]).abs().max((far[k] - linear.origin[k]).abs()));
    let stems = linear.axes.map(|axis| format!("PV{axis}_"));
    let kinds = [
        ("SIP", sip(keywords, reach)?),
        ("PV", parameters(keywords, &stems, linear, projection, radius)?),
    ];
    for (kind, mut shifts) in kinds {
        shifts.retain(|&(_, pixels)| pixels > 0.0);
        let total: f64 = shifts.iter().map(|(_, pixels)| pixels).sum();
        if total > NEGLIGIBLE {
            shifts.sort_by(|(_, a), (_, b)| b.total_cmp(a));
            let names = listed(shifts.iter().take(3).map(|(keyword, _)| keyword), "and");
            let size = match total.is_finite() {
                true => format!("may move a shape by {} pixels", Rounded(total, 2)),
                false => "changes the projection".into(),
            };
            return refuse(format!(
                "the header's {kind} distortion is not supported, and {size}: see {names}"
            ));
        }
    }
    Ok(())
}

/// The shifts of the SIP terms `A_p_q` and `B_p_q`, within `reach` pixels of the reference pixel.
fn sip(keywords: &Keywords, reach: Xy) -> Result<Vec<Shift<'_>>> {
    let mut shifts = Vec::new();
    for (keyword, powers) in keywords.with_stem("A_").chain(keywords.with_stem("B_")) {
        let powers = powers.split_once('_').and_then(|(p, q)| p.parse().ok().zip(q.parse().ok()));
        if let Some((p, q)) = powers {
            let coefficient = keywords.number(keyword)?.unwrap_or(0.0).abs();
            shifts.push((keyword, coefficient * libm::pow(reach[0], p) * libm::pow(reach[1], q)));
        }
    }
    Ok(shifts)
}

/// The shifts of the `PV` terms of the two axes, within `radius` degrees of the reference point.
fn parameters<'a>(
    keywords: &'a Keywords,
    stems: &'a [String; 2],
    linear: &Linear,
    projection: Projection,
    radius: f64,
) -> Result<Vec<Shift<'a>>> {
    let is_polynomial = projection == Projection::Tan && has_polynomial(keywords, linear.axes);
    let mut shifts = Vec::new();
    for (stem, is_longitude) in stems.iter().zip([true, false]) {
        for (keyword, index) in keywords.with_stem(stem) {
            let Ok(index) = index.parse::<u32>() else { continue };
            let value = keywords.number(keyword)?.unwrap_or(0.0);
            let unless = |usual: f64| if value == usual { 0.0 } else { f64::INFINITY };
            let degrees = match (is_longitude, index) {
                _ if is_polynomial => {
                    (value - f64::from(index == 1)).abs() * libm::pow(radius, degree(index))
                }
                // The native coordinates of the reference point, and the poles.
                (true, 2) => unless(projection.reference_latitude()),
                (true, 0 | 3 | 4) => 0.0,
                // A slant moves a point by as much as the sphere has fallen away there.
                (false, 1 | 2) if projection == Projection::Sin => {
                    value.abs() * radius * radius.to_radians() / 2.0
                }
                _ => unless(0.0),
            };
            shifts.push((keyword, degrees / linear.pixel_area().sqrt()));
        }
    }
    Ok(shifts)
}

/// The degree of a term of the polynomial. Each odd degree has a radial term after the others.
fn degree(index: u32) -> f64 {
    [1, 4, 7, 12, 17, 24, 31].iter().filter(|&&first| index >= first).count() as f64
}
