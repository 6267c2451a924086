//! Finding atoms that are one surface under several names.
//!
//! Two atoms are merged only if a bound shows them to be within the tolerance of each other throughout
//! the scope. Each bound is worked out from the differences of their numbers, so that it is not lost in
//! the rounding of a large box.

use nalgebra::Matrix3;
use regionc_math::{Bounds, Plane, Point, Vector};

use crate::builder::Alias;
use crate::scope::Scope;
use crate::{Atom, AtomId, Polynomial, Quadric, Torus};

/// For each atom, the first that it coincides with, numbered among those that stay.
pub(crate) fn aliases(atoms: &[Atom], scope: &Scope) -> Vec<Alias> {
    let Scope { ref bounds, tolerance } = *scope;
    // Atoms that coincide are equally far from any one point, so only near ranks need comparing.
    let near_focus = bounds.intersection(&Bounds::at(scope.focus()).padded(scope.anchor_radius()));
    let probe = near_focus.lerp(Vector::new(0.327_419_53, 0.581_736_29, 0.409_263_71));
    let rank = |atom: &Atom| match atom {
        Atom::Sheet(sheet) => (sheet.bounds().min - probe).norm(),
        _ => atom.distance(&probe).abs(),
    };
    let mut kept = std::collections::BTreeMap::new();
    let mut aliases: Vec<Alias> = Vec::with_capacity(atoms.len());
    for (index, atom) in atoms.iter().enumerate() {
        let rank = rank(atom);
        let near =
            ((rank - tolerance).max(0.0).to_bits(), 0)..((rank + tolerance).to_bits(), usize::MAX);
        let twins = kept.range(near).filter_map(|(&(_, other), &id)| {
            let alias = |flipped| Alias {
                atom: id,
                flipped,
                gap: gap(atom, &atoms[other], flipped, scope),
            };
            [false, true].into_iter().map(alias).find(|alias| alias.gap <= tolerance)
        });
        let fresh = Alias { atom: AtomId(kept.len() as u32), flipped: false, gap: 0.0 };
        aliases.push(twins.min_by_key(|alias| alias.atom).unwrap_or_else(|| {
            kept.insert((rank.to_bits(), index), fresh.atom);
            fresh
        }));
    }
    aliases
}

/// An upper bound on how much the functions of two atoms differ within the scope. It is valid only if it comes
/// to no more than the tolerance. With `flipped`, the inside of one is matched with the outside of
/// the other.
fn gap(a: &Atom, b: &Atom, flipped: bool, &Scope { ref bounds, tolerance }: &Scope) -> f64 {
    let sign = if flipped { -1.0 } else { 1.0 };
    match (a, b) {
        (Atom::Plane(a), Atom::Plane(b)) => plane_gap(a, b, sign, bounds),
        (Atom::Polynomial(a), Atom::Polynomial(b)) => {
            // Within the tolerance, either function changes at least this fast along its gradient.
            let steepness = a.least_steepness(bounds).min(b.least_steepness(bounds)) - tolerance;
            value_gap(a, b, sign, bounds) / steepness.max(f64::MIN_POSITIVE)
        }
        _ if flipped => f64::INFINITY,
        (Atom::Quadric(a), Atom::Quadric(b)) => quadric_gap(a, b, bounds),
        (Atom::Torus(a), Atom::Torus(b)) => torus_gap(a, b),
        (Atom::Sheet(a), Atom::Sheet(b)) if a == b => 0.0,
        _ => f64::INFINITY,
    }
}

/// The greatest value in a box of a convex function, which is at a corner.
fn greatest(bounds: &Bounds, convex: impl Fn(&Point) -> f64) -> f64 {
    bounds.corners().iter().map(convex).fold(0.0, f64::max)
}

/// The most by which the distance from `a` differs from `sign` times that from `b`.
fn plane_gap(a: &Plane, b: &Plane, sign: f64, bounds: &Bounds) -> f64 {
    let tilt = a.normal - b.normal * sign;
    let shift = sign * b.distance(&a.origin);
    greatest(bounds, |corner| (tilt.dot(&(corner - a.origin)) - shift).abs())
}

/// The most by which the functions of two convex quadrics differ in a box.
///
/// Each radial length is `|S (p - centre)|` for one symmetric `S`, whichever axes the atom was
/// given. Two lengths differ by no more than the length of the difference of their vectors. That
/// bound is convex in `p`, and so greatest at a corner.
fn quadric_gap(a: &Quadric, b: &Quadric, bounds: &Bounds) -> f64 {
    let symmetric = |quadric: &Quadric| -> Matrix3<f64> {
        let rows = quadric.rows.iter().filter(|row| row.norm() > 0.0);
        rows.map(|row| row * (row / row.norm()).transpose()).sum()
    };
    let [first, second] = [a, b].map(symmetric);
    let shift = b.centre - a.centre;
    // Beyond the boxes of two ellipsoids, a point is outside both.
    let around = a.bounds().zip(b.bounds()).map(|(a, b)| a.union(&b).intersection(bounds));
    greatest(&around.filter(|around| !around.is_empty()).unwrap_or(*bounds), |corner| {
        let step = corner - a.centre;
        let linear = (a.slope - b.slope).dot(&step) + b.slope.dot(&shift) + (a.offset - b.offset);
        ((first - second) * step + second * shift).norm() + linear.abs()
    })
}

/// The most by which the value of `a` differs from `sign` times that of `b` in a box. The
/// difference is expanded about the origin of `a`, and each term is bounded by its size.
fn value_gap(a: &Polynomial, b: &Polynomial, sign: f64, bounds: &Bounds) -> f64 {
    let origin = a.placement.origin;
    let (value, rise) = b.at(&origin);
    let slope = a.placement.turned(&a.slopes) - b.placement.turned(&rise) * sign;
    let bend = (a.matrix() - b.matrix() * sign).abs();
    let reach = (bounds.centre() - origin).abs() + bounds.reach();
    (a.constant - sign * value).abs() + (slope.abs() + bend * reach).dot(&reach)
}

/// The most that a point moves, if one torus is shifted, tilted and stretched into the other.
fn torus_gap(a: &Torus, b: &Torus) -> f64 {
    let [first, second] = [a, b].map(|torus| {
        Vector::new(torus.major, torus.minor / torus.scales[0], torus.minor / torus.scales[1])
    });
    let [axis, other] = [a, b].map(|torus| torus.placement.axes[2]);
    let tilt = (axis - other).norm().min((axis + other).norm());
    (a.placement.origin - b.placement.origin).norm()
        + tilt * first.abs().sum()
        + (first - second).abs().sum()
}
