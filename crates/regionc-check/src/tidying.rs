//! Tidying a witness. Nothing here is part of a proof.

use regionc_csg::AtomId;
use regionc_math::{Point, Sign, Vector};

use crate::context::Context;
use crate::prover::{Prover, SignConstraint};

/// The signs and distances of all the atoms that bound something.
pub(crate) fn survey(context: &Context, point: &Point) -> Vec<(AtomId, Sign, f64)> {
    let atoms = context.geometry.atoms().filter(|(id, _)| !context.lies_in(*id));
    atoms
        .map(|(id, atom)| (id, atom.sign(point, context.tolerance), atom.distance(point).abs()))
        .collect()
}

/// The distance to the nearest atom that the point is not on.
pub(crate) fn room(context: &Context, survey: &[(AtomId, Sign, f64)]) -> f64 {
    survey
        .iter()
        .filter(|entry| entry.1 != Sign::On)
        .map(|entry| entry.2)
        .fold(context.domain.size().max(), f64::min)
}

/// A point nearby with the same sides of the atoms that `point` is off, and off the others too.
pub(crate) fn off_all_surfaces(context: &Context, point: Point) -> Point {
    let before = survey(context, &point);
    if before.iter().all(|entry| entry.1 != Sign::On) {
        return point;
    }
    let step = room(context, &before) / 2.0;
    let ways =
        [[0.53, 0.31, 0.71], [-0.67, 0.59, 0.23], [0.29, -0.73, -0.47], [-0.41, -0.37, 0.61]];
    let moved =
        ways.into_iter().map(|way| context.domain.clamp(&(point + Vector::from(way) * step)));
    moved
        .into_iter()
        .find(|moved| survey(context, moved).iter().all(|entry| entry.1 != Sign::On))
        .unwrap_or(point)
}

/// A point with the same signs that is well clear of other atoms and short to write.
pub(crate) fn tidy(context: &Context, mut point: Point) -> Point {
    let prover = Prover::new(context, u64::MAX);
    let mut before = survey(context, &point);
    let signs: Vec<_> = before.iter().map(|entry| entry.1).collect();
    let room_at = |point: &Point| {
        let after = survey(context, point);
        (context.domain.contains(point)
            && after.iter().map(|entry| entry.1).eq(signs.iter().copied()))
        .then(|| room(context, &after))
    };
    let mut clearance = room(context, &before);
    before.sort_by(|a, b| a.2.total_cmp(&b.2));
    let nearest: Vec<_> =
        before.iter().take(24).map(|&(atom, sign, _)| SignConstraint::new(atom, sign)).collect();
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
