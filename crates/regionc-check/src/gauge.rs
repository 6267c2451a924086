//! Estimates how large a fault is. Nothing here is part of a proof.

use regionc_csg::{Atom, Tape};
use regionc_math::{OrthonormalBasis, Point, Vector};

use crate::context::Context;

/// How thick a fault is at its witness.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FaultSize {
    pub thickness: f64,
    /// The least radius of the curved surfaces that bound it there.
    pub radius: f64,
}

impl FaultSize {
    /// Measures a volume at `point`. `inside` tells from the keys of `tape` that hold a point
    /// whether that is within the volume.
    pub(crate) fn of_volume(
        context: &Context,
        tape: &Tape,
        point: &Point,
        inside: impl Fn(&[u32]) -> bool,
    ) -> Self {
        Self::new(context, tape, point, extent(context, tape, point, inside)[0])
    }

    /// The size of a fault whose thickness at `point` is known.
    pub(crate) fn new(context: &Context, tape: &Tape, point: &Point, thickness: f64) -> Self {
        let radius = |atom: &Atom| match atom {
            Atom::Quadric(quadric) if quadric.distance(point).abs() <= 2.0 * thickness => {
                quadric.radial(point).norm() - quadric.distance(point)
            }
            _ => f64::INFINITY,
        };
        let radii = tape.atoms().iter().map(|&atom| radius(&context.geometry[atom]));
        Self { thickness, radius: radii.fold(f64::INFINITY, f64::min) }
    }
}

/// The shortest and the longest chord of a volume through `point`, among the normals of the nearest
/// atoms and the directions across them. `inside` tells from the keys of `tape` that hold a point
/// whether that is within the volume.
pub(crate) fn extent(
    context: &Context,
    tape: &Tape,
    point: &Point,
    inside: impl Fn(&[u32]) -> bool,
) -> [f64; 2] {
    let geometry = context.geometry;
    let mut nearest: Vec<_> =
        tape.atoms().iter().map(|&atom| geometry[atom].measure(point)).collect();
    nearest.sort_by(|(a, _), (b, _)| a.abs().total_cmp(&b.abs()));
    let mut frame = OrthonormalBasis::default();
    let across: Vec<_> = nearest
        .iter()
        .take(1)
        .map(|&(_, normal)| normal)
        .chain([Vector::x(), Vector::y(), Vector::z()])
        .filter_map(|direction| frame.add(context.flattened(direction), 1e-3))
        .collect();
    let directions = nearest
        .iter()
        .take(6)
        .filter_map(|&(_, normal)| context.flattened(normal).try_normalize(1e-3))
        .chain(across);
    let chords = directions.map(|direction| {
        reach(context, tape, point, &direction, &inside)
            + reach(context, tape, point, &-direction, &inside)
    });
    chords.fold([f64::INFINITY, 0.0], |[least, most], chord| [least.min(chord), most.max(chord)])
}

/// How far a ray from `point` runs before it leaves the volume or the domain.
fn reach(
    context: &Context,
    tape: &Tape,
    point: &Point,
    direction: &Vector,
    inside: &impl Fn(&[u32]) -> bool,
) -> f64 {
    let to_wall = |axis: usize| {
        (if direction[axis] > 0.0 { context.stated.max } else { context.stated.min }[axis]
            - point[axis])
            / direction[axis]
    };
    let limit =
        (0..3).filter(|&axis| direction[axis] != 0.0).map(to_wall).fold(f64::INFINITY, f64::min);
    let mut segments = context.geometry.segments(tape, *point, *direction, limit);
    let exit = segments.find(|segment| !inside(&context.geometry.holding(tape, &segment.middle)));
    exit.map_or(limit, |segment| segment.start)
}
