//! Tells whether an interface fault is a face, a curve, a point or a contact.

use regionc_csg::{Atom, Formula};
use regionc_math::{OrthonormalBasis, Point, Sign};

use crate::context::Context;
use crate::tidying::{readings_at, room};

/// Names the kind of place that `point` is on the atoms of `formulas`, and gives a lower bound on
/// its width if one is known.
pub(super) fn interface(
    context: &Context,
    point: &Point,
    formulas: &[Formula],
) -> (&'static str, Option<f64>) {
    let tape = context.geometry.tape(formulas.iter().copied());
    let readings: Vec<_> = readings_at(context, point)
        .into_iter()
        .filter(|reading| tape.atoms().binary_search(&reading.atom).is_ok())
        .collect();
    let on: Vec<_> = readings
        .iter()
        .filter(|reading| reading.sign == Sign::On)
        .map(|reading| &context.geometry[reading.atom])
        .collect();
    let mut normals = OrthonormalBasis::default();
    let crossing = on
        .iter()
        .filter(|atom| {
            let (_, normal) = atom.measure(point);
            normals.add(normal, 1e-4).is_some()
        })
        .count();
    let touch = crossing < on.len() && on.iter().any(|atom| matches!(atom, Atom::Quadric(_)));
    // A face or curve is no wider than a closed atom that it is on. On a sheet and another atom, it
    // may end at any bend.
    let span = |atom: &&Atom| match atom {
        Atom::Plane(_) | Atom::Polynomial(_) | Atom::Torus(_) => f64::INFINITY,
        Atom::Quadric(quadric) => {
            quadric.bounds().map_or(f64::INFINITY, |extent| extent.size().min())
        }
        Atom::Sheet(_) if on.len() > 1 => 0.0,
        Atom::Sheet(sheet) => sheet.bounds().size().max(),
    };
    let across = on.iter().map(span).fold(2.0 * room(context, &readings), f64::min);
    match normals.rank() {
        3 => ("point", None),
        _ if touch => ("contact", None),
        rank => (if rank == 2 { "curve" } else { "face" }, (across > 0.0).then_some(across)),
    }
}
