//! Revolved profiles, as cones and planes.
//!
//! A point is inside if the ray from it straight away from the axis crosses the profile an odd
//! number of times. An open profile is thus closed by flat ends which, like a cylinder's, count as
//! inside and are no part of the surface.

use regionc_math::{Point, Vector};

use crate::builder::Builder;
use crate::{Atom, Formula, Quadric, Sides};

/// The sides of the surface that `profile`, pairs of radius and height, sweeps about `axis`.
pub(crate) fn revolve(
    builder: &mut Builder,
    origin: Point,
    axis: Vector,
    profile: &[[f64; 2]],
) -> Sides {
    let levels: Vec<_> =
        profile.iter().map(|[_, z]| builder.plane(origin + axis * *z, axis)).collect();
    let cone = |builder: &mut Builder, from: [f64; 2], to: [f64; 2]| {
        if from[0] + to[0] > 0.0 {
            builder.atom(Atom::Quadric(Quadric::revolved(origin, axis, from, to)))
        } else {
            Sides { lt: Formula::NOWHERE, le: Formula::NOWHERE }
        }
    };
    // A level belongs to the segment above it in one count, and to the one below in the other.
    let mut upward = Vec::new();
    let mut downward = Vec::new();
    let mut surface = Vec::new();
    let mut within = Vec::new();
    let mut within_or_on = Vec::new();
    for (pair, ends) in profile.windows(2).zip(levels.windows(2)) {
        let (from, to) = (pair[0], pair[1]);
        if from[1] == to[1] {
            let [inner, outer] = [from[0].min(to[0]), from[0].max(to[0])]
                .map(|radius| cone(builder, [radius, 0.0], [radius, 1.0]));
            surface.push(builder.formulas().all([ends[0].le, !ends[0].lt, !inner.lt, outer.le]));
            continue;
        }
        let (floor, roof) = if from[1] < to[1] { (ends[0], ends[1]) } else { (ends[1], ends[0]) };
        let side = cone(builder, from, to);
        let formulas = builder.formulas();
        upward.push(formulas.all([side.lt, !floor.lt, roof.lt]));
        downward.push(formulas.all([side.lt, !floor.le, roof.le]));
        surface.push(formulas.all([side.le, !side.lt, !floor.lt, roof.le]));
        within.push(formulas.all([side.lt, !floor.lt, roof.le]));
        within_or_on.push(formulas.all([side.le, !floor.lt, roof.le]));
    }

    let formulas = builder.formulas();
    let surface = formulas.any(surface);
    let heights = || profile.iter().map(|[_, z]| z);
    if heights().is_sorted() || heights().rev().is_sorted() {
        // The ray meets one segment at most, and a union is simpler to reason about.
        let within = formulas.any(within);
        let within_or_on = formulas.any(within_or_on);
        let stepped = profile.windows(2).any(|pair| pair[0][1] == pair[1][1]);
        let lt = if stepped { formulas.all([within, !surface]) } else { within };
        return Sides { lt, le: within_or_on };
    }
    let counts = [formulas.odd(&upward), formulas.odd(&downward)];
    let inside = formulas.any(counts);
    // The union of all segments' insides changes nothing, but shows that the shape is bounded.
    let hull = formulas.any(within_or_on);
    let inside = formulas.all([inside, hull]);
    Sides { lt: formulas.all([inside, !surface]), le: formulas.any([inside, surface]) }
}
