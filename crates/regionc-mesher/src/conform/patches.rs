//! The parts of sheets between which edges must stay sharp.

use regionc_csg::Atom;
use regionc_math::Point;
use rustc_hash::FxHashMap;

use super::tets::Tets;
use crate::creases::Part;
use crate::job::AtomIndex;

/// For each sheet with creases, the part that each triangle is in.
#[derive(Default)]
pub(super) struct Patches(pub FxHashMap<AtomIndex, Vec<Part>>);

impl Patches {
    /// The part of an atom that is nearest to `point`.
    pub(super) fn at(&self, tets: &Tets, atom: AtomIndex, point: &Point) -> Part {
        match (&tets.atoms[atom as usize], self.0.get(&atom)) {
            (Atom::Sheet(sheet), Some(parts)) => parts[sheet.nearest(point).0.triangle().index()],
            _ => Part::default(),
        }
    }
}
