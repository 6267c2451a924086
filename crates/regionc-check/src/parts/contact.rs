//! The constraints under which two pieces are in contact.

use regionc_csg::Atom;
use regionc_math::{Bounds, OrthonormalBasis, Point, Sign, Signs, Vector};

use crate::context::DEEP;
use crate::prover::{Feasibility, Prover, SignConstraint};

/// A contact is a face if it reaches across this fraction of a triangle, in two directions.
const SPREAD: f64 = 0.01;
/// A width is measured by steps that grow by this factor.
const GROWTH: f64 = 1.4;

/// The constraints for a point in both pieces or on a face between them; `None` if they can share
/// no face.
pub(super) fn across_face(
    a: &[SignConstraint],
    b: &[SignConstraint],
) -> Option<Vec<SignConstraint>> {
    let constraints = merge_constraints(a, b, |signs| signs);
    (constraints.iter().filter(|constraint| constraint.is_on()).count() <= 1).then_some(constraints)
}

/// A point at which two pieces touch, if the contact spreads from there over a sheet's triangle, as
/// where one body stands on another. It is a search for a witness alone, so `Refuted` proves nothing
/// here.
pub(super) fn flush_faces(
    prover: &Prover,
    bounds: &Bounds,
    touching: &[SignConstraint],
) -> Feasibility {
    let sheets = touching.chunk_by(|a, b| a.atom == b.atom).filter_map(|same| {
        let Atom::Sheet(sheet) = &prover.context.geometry[same[0].atom] else { return None };
        Some(sheet)
    });
    if sheets.clone().next().is_none() {
        return Feasibility::Refuted;
    }
    let Feasibility::Found(point) = prover.decide_in_box(bounds, touching) else {
        return Feasibility::Refuted;
    };
    let spreads = |corners: [Point; 3]| {
        let middle = corners[0].lerp(&corners[1], 0.5).lerp(&corners[2], 1.0 / 3.0);
        let steps = corners.map(|corner| (corner.lerp(&middle, 0.25) - point) * SPREAD);
        let holds = steps.map(|step| prover.satisfies(&(point + step), touching));
        let least = DEEP * prover.context.tolerance;
        [(0, 1), (1, 2), (2, 0)].into_iter().any(|(a, b)| {
            holds[a] && holds[b] && steps[a].cross(&steps[b]).norm() > least * steps[a].norm()
        })
    };
    let near = Bounds::at(point).padded(2.0 * prover.context.tolerance);
    let mut triangles =
        sheets.flat_map(|sheet| sheet.near(near).map(|triangle| sheet.corners(triangle)));
    if triangles.any(spreads) { Feasibility::Found(point) } else { Feasibility::Refuted }
}

/// The constraints for a point in the closures of both pieces.
pub(super) fn touching(a: &[SignConstraint], b: &[SignConstraint]) -> Vec<SignConstraint> {
    let mut constraints = merge_constraints(a, b, |signs| signs | Sign::On);
    // Where the pieces have opposite sides, ask for both closed sides, and not for being on the
    // atom: a sheet's side may also jump beyond its rim.
    for index in 0..constraints.len() {
        if constraints[index].is_on() {
            constraints[index].signs = Signs::from(Sign::Below) | Sign::On;
            constraints.push(SignConstraint::new(
                constraints[index].atom,
                Signs::from(Sign::Above) | Sign::On,
            ));
        }
    }
    constraints
}

/// Combines the constraints of two pieces into one for each atom. Where they differ, the point must
/// be on the atom. Any other constraint has its signs changed by `widen`.
pub(super) fn merge_constraints(
    a: &[SignConstraint],
    b: &[SignConstraint],
    widen: fn(Signs) -> Signs,
) -> Vec<SignConstraint> {
    let mut all = [a, b].concat();
    all.sort_unstable();
    all.dedup();
    let combine = |same: &[SignConstraint]| {
        SignConstraint::new(
            same[0].atom,
            if same.len() > 1 { Sign::On.into() } else { widen(same[0].signs) },
        )
    };
    all.chunk_by(|a, b| a.atom == b.atom).map(combine).collect()
}

/// Estimates how wide a contact is at `point`: its shorter chord across the nearest atom's normal.
/// A contact such as the lens in which two balls overlap is far wider than it is deep.
pub(super) fn width(prover: &Prover, point: &Point, constraints: &[SignConstraint]) -> f64 {
    let context = prover.context;
    let atoms = constraints.iter().map(|constraint| &context.geometry[constraint.atom]);
    let mut nearest: Vec<_> = atoms.map(|atom| atom.measure(point)).collect();
    nearest.sort_by(|(a, _), (b, _)| a.abs().total_cmp(&b.abs()));
    let normals = nearest.iter().map(|&(_, normal)| normal);
    let mut frame = OrthonormalBasis::default();
    let directions = normals
        .chain([Vector::x(), Vector::y(), Vector::z()])
        .filter_map(|direction| frame.add(context.flattened(direction), 1e-3));
    // Steps grow until they leave the contact. On a face, each is bent back onto it.
    let reach = |direction: Vector| {
        let mut steps = std::iter::successors(Some(context.tolerance), |step| Some(step * GROWTH));
        let leaves = |&step: &f64| {
            step > context.domain.size().max()
                || !prover
                    .satisfies(&prover.project(point + direction * step, constraints), constraints)
        };
        steps.find(leaves).unwrap_or_default() / GROWTH.sqrt()
    };
    // A face that bends round a ball or a rod is no wider than that.
    let on = constraints.iter().filter(|constraint| constraint.is_on());
    let diameters =
        on.map(|constraint| 2.0 * context.geometry[constraint.atom].least_radius(point));
    let chords = directions.skip(1).map(|across| reach(across) + reach(-across));
    chords.chain(diameters.filter(|&diameter| diameter > 0.0)).fold(f64::INFINITY, f64::min)
}
