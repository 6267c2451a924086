//! The volume that a polytope has below one sheet, to within rounding.
//!
//! Seen from a point within, each triangle casts a shadow. A point's side is that of the eye, changed
//! once for each shadow that it is in. So the volume below is a sum of shadows with signs, and no triangle
//! needs to know of another.

use regionc_math::{Point, Vector};
use regionc_sheet::{Sheet, TriangleId};

use crate::Estimate;
use crate::chart::Chart;
use crate::polytope::{Affine, FaceKind, Polytope, doubled_area};

/// The eye is whichever is furthest from the sheet, of the cell's middle and of points toward so
/// many of its corners.
const TRIES: usize = 6;

/// The volume of `shape` that is below the sheet. `triangles` must include all that enter it, and
/// within it the side must change only at them.
pub(crate) fn volume_below(
    chart: &Chart,
    sheet: &Sheet,
    triangles: &[TriangleId],
    shape: &Polytope,
) -> Estimate {
    let middle = shape.middle();
    let corners = shape.corners().iter().step_by(shape.corners().len().div_ceil(TRIES));
    let eyes = corners.map(|corner| middle.lerp(corner, 0.37)).chain([middle]);
    let eyes = eyes.map(|eye| {
        let (distance, _) = sheet.measure(&chart.in_model(&eye));
        (eye, distance)
    });
    let (eye, distance) =
        eyes.max_by(|(_, a), (_, b)| a.abs().total_cmp(&b.abs())).unwrap_or((middle, 0.0));

    let whole = shape.volume();
    // Each wall is scaled so that `wall · (p - eye) = 1` on it. A ray from the eye then leaves by
    // the wall with the greatest `wall · ray`, at `ray / (wall · ray)`.
    let walls: Vec<_> = shape.planes().map(|plane| plane.normal / -plane.at(&eye)).collect();
    let mut total = if distance < 0.0 { whole } else { 0.0 };
    let mut area = 0.0;
    let mut terms = whole;
    for &triangle in triangles {
        let corners = sheet.corners(triangle).map(|corner| chart.local(&corner));
        let rays = corners.map(|corner| corner - eye);
        let cone = doubled_area(&corners).dot(&rays[0]) / 6.0;
        let shadow = match enlargement(&walls, &rays) {
            Some(enlargement) => {
                area += doubled_area(&corners).norm() / 2.0;
                terms += cone.abs() * enlargement;
                cone.abs() * (enlargement - 1.0)
            }
            None => {
                area += doubled_area(&shape.part_of(&corners)).norm() / 2.0;
                terms += whole;
                clipped_shadow(shape, &eye, &corners, cone.signum())
            }
        };
        // Behind a triangle that faces away from the eye is above.
        total -= shadow * cone.signum();
    }
    let rounding = 8.0 * f64::EPSILON * (terms + whole * (triangles.len() as f64).sqrt());
    Estimate::within(total, rounding + chart.position_error * area)
}

/// If a triangle lies within the cell, and its shadow ends on one wall: by what factor the cone from the
/// eye to that wall is larger than the cone to the triangle.
fn enlargement(walls: &[Vector], rays: &[Vector; 3]) -> Option<f64> {
    let wall = walls.iter().max_by(|a, b| a.dot(&rays[0]).total_cmp(&b.dot(&rays[0])))?;
    let parts = rays.map(|ray| wall.dot(&ray));
    let is_exit = |(ray, part): (&Vector, f64)| {
        part > 0.0 && part <= 1.0 && walls.iter().all(|other| other.dot(ray) <= part)
    };
    rays.iter().zip(parts).all(is_exit).then(|| parts.iter().product::<f64>().recip())
}

/// The volume of a triangle's shadow, by clipping the polytope to it. `facing` is 1 if the triangle
/// faces away from the eye, and otherwise -1.
fn clipped_shadow(shape: &Polytope, eye: &Point, corners: &[Point; 3], facing: f64) -> f64 {
    let behind = Affine::through(&corners[0], doubled_area(corners) * -facing);
    let flank = |k: usize| {
        Affine::through(
            eye,
            (corners[(k + 1) % 3] - corners[k]).cross(&(corners[k] - eye)) * facing,
        )
    };
    let start = shape.below(&behind, FaceKind::Seam);
    let shadow = (0..3).fold(start, |part, k| part?.below(&flank(k), FaceKind::Seam));
    shadow.map_or(0.0, |shadow| shadow.volume())
}
