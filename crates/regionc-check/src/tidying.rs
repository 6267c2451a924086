//! Moves a witness to a point that is clear of other surfaces and short to write. Nothing here is
//! part of a proof.

use regionc_csg::AtomId;
use regionc_math::{Point, Sign, Vector};

use crate::context::Context;
use crate::prover::{Prover, SignConstraint};

/// Where a point lies relative to one atom.
#[derive(Clone, Copy)]
pub(crate) struct Reading {
    pub atom: AtomId,
    pub sign: Sign,
    /// The distance without its sign.
    pub distance: f64,
}

/// The readings at `point` of all the atoms that bound something.
pub(crate) fn readings_at(context: &Context, point: &Point) -> Vec<Reading> {
    let atoms = context.geometry.atoms().filter(|(id, _)| !context.lies_in(*id));
    atoms
        .map(|(id, atom)| Reading {
            atom: id,
            sign: atom.sign(point, context.tolerance),
            distance: atom.distance(point).abs(),
        })
        .collect()
}

/// The distance to the nearest atom that the point is not on.
pub(crate) fn room(context: &Context, readings: &[Reading]) -> f64 {
    readings
        .iter()
        .filter(|reading| reading.sign != Sign::On)
        .map(|reading| reading.distance)
        .fold(context.domain.size().max(), f64::min)
}

/// A point nearby with the same sides of the atoms that `point` is off, and off the others too.
pub(crate) fn off_all_surfaces(context: &Context, point: Point) -> Point {
    let before = readings_at(context, &point);
    if before.iter().all(|reading| reading.sign != Sign::On) {
        return point;
    }
    let step = room(context, &before) / 2.0;
    let directions =
        [[0.53, 0.31, 0.71], [-0.67, 0.59, 0.23], [0.29, -0.73, -0.47], [-0.41, -0.37, 0.61]];
    let moved = directions
        .into_iter()
        .map(|direction| context.domain.clamp(&(point + Vector::from(direction) * step)));
    moved
        .into_iter()
        .find(|moved| readings_at(context, moved).iter().all(|reading| reading.sign != Sign::On))
        .unwrap_or(point)
}

/// A point with the same signs that is well clear of other atoms and short to write.
pub(crate) fn tidy(context: &Context, mut point: Point) -> Point {
    let prover = Prover::new(context, u64::MAX);
    let mut before = readings_at(context, &point);
    let signs: Vec<_> = before.iter().map(|reading| reading.sign).collect();
    let room_at = |point: &Point| {
        let after = readings_at(context, point);
        (context.domain.contains(point)
            && after.iter().map(|reading| reading.sign).eq(signs.iter().copied()))
        .then(|| room(context, &after))
    };
    let mut clearance = room(context, &before);
    before.sort_by(|a, b| a.distance.total_cmp(&b.distance));
    let nearest: Vec<_> = before
        .iter()
        .take(24)
        .map(|&Reading { atom, sign, .. }| SignConstraint::new(atom, sign))
        .collect();
    if let Some((deeper, room)) = prover
        .find_witness(&context.domain, &nearest, point)
        .and_then(|deeper| Some((deeper, room_at(&deeper)?)))
        && room > clearance
    {
        (point, clearance) = (deeper, room);
    }

    let coarsest = -(libm::log10(context.domain.size().max()).floor() as i32) + 1;
    let rounded = |point: Point, places: i32| {
        point.map(|x| match usize::try_from(places) {
            Ok(places) => format!("{x:.places$}").parse().unwrap_or(x),
            Err(_) => (x / 10f64.powi(-places)).round() * 10f64.powi(-places),
        })
    };
    let is_exact = |point: &Point| {
        nearest.iter().filter(|constraint| constraint.is_on()).all(|constraint| {
            context.geometry[constraint.atom].distance(point).abs() <= context.rounding
        })
    };
    let candidates = (coarsest..coarsest + 12).flat_map(|places| {
        [rounded(point, places), prover.project(rounded(point, places), &nearest)]
    });
    candidates
        .filter(is_exact)
        .find(|point| room_at(point).is_some_and(|room| room >= clearance / 2.0))
        .unwrap_or(point)
}
