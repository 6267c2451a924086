//! Decides whether the points in question are over terrains, or so nearly that heights decide their
//! sides.
//!
//! A horizon's rim often lies in the model's wall, to within the digits of the file. A box across
//! that wall reaches beyond the rim, but the points that meet the constraints do so by less than
//! the tolerance. Each then has the side of a point over the terrain, a small *shift* away. "In
//! plan" means as seen along the terrain's axis.

use regionc_math::{Bounds, Plane, Vector};
use regionc_sheet::{Sheet, Wall};

use super::{Band, Prover};

/// The least cosine between the shift and the inward normal of any wall that it may cross.
const LEAST_APPROACH: f64 = 0.25;

impl Prover<'_> {
    /// How far the points of the box that meet the bands of `planes` must be shifted in plan, all
    /// in one direction, to be within the walls of all `sheets`. Returns `None` if a sheet is no
    /// terrain, or if the shift may change a point's side. The terrains must share their axis.
    pub(super) fn shift_onto<'a>(
        &self,
        sheets: impl Iterator<Item = &'a Sheet> + Clone,
        bounds: &Bounds,
        planes: &[(&Plane, Band)],
    ) -> Option<f64> {
        let terrains = sheets.clone().map(Sheet::terrain).collect::<Option<Vec<_>>>()?;
        if terrains.iter().all(|terrain| terrain.covers(bounds)) {
            return Some(0.0);
        }
        let centre = bounds.centre();
        let tolerance = self.context.tolerance;
        let plan = plan(bounds, terrains[0].axis, planes);
        let noise = 8.0 * f64::EPSILON * bounds.size().max();
        let mut overhang = 0.0f64;
        let mut leeway = 1.0f64;
        // These are the normals of the walls that a shift of less than the tolerance could cross.
        let mut close = Vec::new();
        for Wall { plane, leeway: wall_leeway } in sheets.flat_map(|sheet| sheet.walls_near(bounds))
        {
            self.spend(1);
            let least = plan.iter().map(|corner| plane.normal.dot(corner)).fold(f64::MAX, f64::min);
            let depth = plane.distance(&centre) + least - noise;
            overhang = overhang.max(-depth);
            leeway = leeway.min(wall_leeway);
            if overhang > tolerance {
                return None;
            }
            close.extend((depth < tolerance).then_some(plane.normal));
        }
        if overhang == 0.0 {
            return Some(0.0);
        }
        // The shift bisects two normals that are far apart.
        let furthest_from =
            |inward: &Vector| close.iter().min_by(|a, b| a.dot(inward).total_cmp(&b.dot(inward)));
        let first = furthest_from(&close[0])?;
        let inward = (first + furthest_from(first)?).try_normalize(0.0)?;
        let approach = furthest_from(&inward)?.dot(&inward);
        let shift = 1.01 * overhang / approach;
        (approach >= LEAST_APPROACH && shift <= leeway * tolerance).then_some(shift)
    }
}

/// A convex polygon that holds, in plan, all points of the box that meet the bands of `planes`. Its
/// corners are relative to the centre of the box.
fn plan(bounds: &Bounds, axis: usize, planes: &[(&Plane, Band)]) -> Vec<Vector> {
    let centre = bounds.centre();
    let reach = bounds.reach();
    let [u, v] = [1, 2].map(|step| Vector::ith((axis + step) % 3, reach[(axis + step) % 3]));
    let mut corners = vec![u + v, v - u, -u - v, u - v];
    for (plane, band) in planes {
        for (limit, inward) in band.limits() {
            let rounding = 8.0 * f64::EPSILON * ((centre - plane.origin).amax() + reach.max());
            let height = inward * (plane.distance(&centre) - limit)
                + plane.normal[axis].abs() * reach[axis]
                + rounding;
            corners = clipped(&corners, |corner| inward * plane.normal.dot(corner) + height);
        }
    }
    corners
}

/// The part of a convex polygon where a linear function is not negative: one step of
/// Sutherland–Hodgman clipping.
fn clipped(corners: &[Vector], function: impl Fn(&Vector) -> f64) -> Vec<Vector> {
    let mut kept = Vec::with_capacity(corners.len() + 1);
    for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        let (start, end) = (function(from), function(to));
        kept.extend((start >= 0.0).then_some(*from));
        if (start >= 0.0) != (end >= 0.0) {
            kept.push(from + (to - from) * (start / (start - end)));
        }
    }
    kept
}
