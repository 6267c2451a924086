//! Finding atoms that are one surface under several names.

use crate::builder::Alias;
use crate::{Atom, AtomId, Bounds, Point, Vector};

/// For each atom, the first that it coincides with over `bounds`, numbered among those that stay.
pub(crate) fn aliases(atoms: &[Atom], bounds: &Bounds, tolerance: f64) -> Vec<Alias> {
    // Atoms that coincide are equally far from any one point, so only near ranks need comparing.
    let probe = bounds.lerp(Vector::new(0.327_419_53, 0.581_736_29, 0.409_263_71));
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
            Some(Alias { atom: id, flipped: coincide(atom, &atoms[other], bounds, tolerance)? })
        });
        let fresh = Alias { atom: AtomId(kept.len() as u32), flipped: false };
        aliases.push(twins.min_by_key(|alias| alias.atom).unwrap_or_else(|| {
            kept.insert((rank.to_bits(), index), fresh.atom);
            fresh
        }));
    }
    aliases
}

/// Whether the sides are swapped, if the atoms coincide.
fn coincide(a: &Atom, b: &Atom, bounds: &Bounds, tolerance: f64) -> Option<bool> {
    let agree = |points: &[Point], factor: f64| {
        points
            .iter()
            .all(|point| (a.distance(point) - factor * b.distance(point)).abs() <= tolerance)
    };
    // These functions have at most ten parameters, which a lattice of 27 points pins down.
    let lattice = |centres: [Point; 2]| -> Vec<_> {
        let node =
            |k: u32| bounds.lerp([k % 3, k / 3 % 3, k / 9].map(|i| f64::from(i) / 2.0).into());
        (0..27).map(node).chain(centres.map(|own| bounds.clamp(&own))).collect()
    };
    let either_way = |points: &[Point]| {
        [false, true].into_iter().find(|&flipped| agree(points, if flipped { -1.0 } else { 1.0 }))
    };
    match (a, b) {
        (Atom::Plane(_), Atom::Plane(_)) => either_way(&bounds.corners()),
        (Atom::Quadric(p), Atom::Quadric(q)) => {
            agree(&lattice([p.centre, q.centre]), 1.0).then_some(false)
        }
        (Atom::Polynomial(p), Atom::Polynomial(q)) => {
            either_way(&lattice([p.placement.origin, q.placement.origin]))
        }
        (Atom::Torus(p), Atom::Torus(q)) => {
            either_way(&lattice([p.placement.origin, q.placement.origin]))
        }
        (Atom::Sheet(p), Atom::Sheet(q)) => (p == q).then_some(false),
        _ => None,
    }
}
