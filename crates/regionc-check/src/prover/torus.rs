//! Linear conditions and convex quadrics that follow from constraints on tori. `meridian` handles a
//! torus together with surfaces that share its axis.

use regionc_csg::{Linearised, Quadric, Torus};
use regionc_math::{Bounds, Placement, Plane, Point, Vector};
use regionc_simplex::LinearProgramme;

use super::Band;
use super::constraint::Slab;

/// Adds the rows that follow from each constraint alone. Within the box, a torus's function is
/// within a known range of its tangent plane.
pub(super) fn add_rows(programme: &mut LinearProgramme, bounds: &Bounds, tori: &[(&Torus, Band)]) {
    for &(torus, band) in tori {
        let Linearised { value, gradient, remainder } = torus.linearised(bounds);
        for (limit, inward) in band.limits() {
            programme.require(
                (gradient * inward).into(),
                (remainder + value - limit) * inward,
                band.weight,
            );
        }
    }
}

/// Constraints on convex quadrics that follow from those on tori. They settle contact along a
/// circle of the tube: with a ball that fits it, or with the straight pipe that goes on from a
/// bend.
pub(super) fn implied_quadrics(
    bounds: &Bounds,
    tori: &[(&Torus, Band)],
    planes: &[(&Plane, Band)],
    quadrics: &[(&Quadric, Band)],
) -> Vec<(Quadric, Band)> {
    let mut implied = Vec::new();
    for &(torus, band) in tori.iter().filter(|_| !quadrics.is_empty()) {
        let balls = quadrics
            .iter()
            .filter(|(quadric, band)| band.most.is_some() && quadric.axis().is_none());
        implied.extend(
            balls.filter_map(|(ball, _)| inscribed_ball(torus, band, bounds, &ball.centre)),
        );
        implied
            .extend(Slab::among(planes).filter_map(|slab| tangent_pipe(torus, band, bounds, slab)));
    }
    implied
}

/// The quadric that has the same section as the tube in the half-plane toward `outward`. Its third
/// row is perpendicular to that half-plane, and `length` times as long as its first: 0 gives a
/// cylinder, and 1 a ball.
fn section(torus: &Torus, outward: Vector, length: f64) -> Quadric {
    let axis = torus.placement.axes[2];
    let [flat, tall] = torus.scales;
    Quadric {
        centre: torus.placement.origin + outward * torus.major,
        rows: [outward * flat, axis * tall, axis.cross(&outward) * (flat * length)],
        slope: Vector::zeros(),
        offset: -torus.minor,
    }
}

/// The unit vector along the part of `direction` that is perpendicular to the axis.
fn level(torus: &Torus, direction: &Vector) -> Option<Vector> {
    let [first, second, _] = torus.placement.axes;
    (first * first.dot(direction) + second * second.dot(direction)).try_normalize(0.0)
}

/// A bound on how much rounding changes the function of a [`section`] within a box.
fn rounding(torus: &Torus, bounds: &Bounds) -> f64 {
    let far = (bounds.centre() - torus.placement.origin).norm()
        + bounds.reach().norm()
        + torus.major.abs();
    16.0 * f64::EPSILON * far
        + f64::EPSILON * (torus.placement.origin.coords.amax() + torus.major.abs())
}

/// The constraint to be outside the ball that fits the tube, about the point of its middle circle
/// that is nearest to `near`. It follows from being outside the torus, because a point is no
/// further from that circle than from any one point of it.
fn inscribed_ball(
    torus: &Torus,
    band: Band,
    bounds: &Bounds,
    near: &Point,
) -> Option<(Quadric, Band)> {
    let least = band.least.filter(|_| torus.major > 0.0)? - rounding(torus, bounds);
    let ball = section(torus, level(torus, &(near - torus.placement.origin))?, 1.0);
    Some((ball, Band { least: Some(least), most: None, weight: 0.0 }))
}

/// The constraint on the cylinder that touches the torus in a thin slab through its axis. At `y`
/// from a half-plane through the axis and `x` along it, the distance from the axis is within
/// `y² / 2x` of `x`, so the band need only be widened by that.
fn tangent_pipe(torus: &Torus, band: Band, bounds: &Bounds, slab: Slab) -> Option<(Quadric, Band)> {
    let Placement { origin, axes: [.., axis] } = torus.placement;
    let middle = bounds.centre() - origin;
    let across = level(torus, &slab.plane.normal)?;
    let outward = axis.cross(&across);
    let outward = outward * outward.dot(&middle).signum();
    let noise = rounding(torus, bounds);
    let nearest = outward.dot(&middle) - outward.abs().dot(&bounds.reach()) - noise;
    let tilt = (slab.plane.normal - across).norm() * (middle.norm() + bounds.reach().norm());
    let aside = (slab.distances - slab.plane.distance(&origin)).magnitude()
        + tilt
        + noise
        + 4.0 * f64::EPSILON * (origin - slab.plane.origin).norm();
    let stray = aside * aside / (2.0 * nearest) + noise;
    (nearest > 0.0).then(|| {
        (
            section(torus, outward, 0.0),
            Band { weight: 0.0, ..band.map_limits(|limit, inward| limit - inward * stray) },
        )
    })
}
