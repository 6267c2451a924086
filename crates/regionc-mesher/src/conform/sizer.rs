//! The size of the tetrahedra at a place.

use regionc_csg::{Atom, AtomId, Tape};
use regionc_math::Point;
use rustc_hash::FxHashSet;

use crate::job::AtomIndex;
use crate::size::{SizeField, Spot, Spots};
use crate::states::States;

/// How much the size may grow over a unit of distance.
pub(super) const GRADING: f64 = 0.7;

pub(super) struct Sizer<'a> {
    pub field: &'a SizeField,
    spots: Spots,
    /// Cylinders that have cells of their own, and ask nothing of the others.
    sleeved: FxHashSet<AtomId>,
}

impl<'a> Sizer<'a> {
    pub(super) fn new(field: &'a SizeField, more: Vec<Spot>, sleeved: FxHashSet<AtomId>) -> Self {
        Self { field, spots: Spots::new([&field.spots[..], &more].concat(), GRADING), sleeved }
    }

    /// Whether nothing can lower the size where `tape` applies.
    pub(super) fn is_plain(&self, states: &States, tape: &Tape) -> bool {
        self.spots.is_empty()
            && self.field.named.is_empty()
            && tape.atoms().iter().all(|&atom| matches!(states.geometry[atom], Atom::Plane(_)))
    }

    /// The size for a cell about `centre` that reaches `radius` from it, and in which `tape` applies.
    pub(super) fn at(&self, states: &States, tape: &Tape, centre: &Point, radius: f64) -> f64 {
        let curved = tape.atoms().iter().map(|&atom| match &states.geometry[atom] {
            Atom::Quadric(quadric) if !self.sleeved.contains(&atom) => {
                let most = self.field.most_on(atom.index() as AtomIndex);
                self.field.by_curvature(quadric, centre).min(most)
                    + GRADING * (quadric.distance(centre).abs() - radius).max(0.0)
            }
            own @ (Atom::Polynomial(_) | Atom::Torus(_)) => {
                self.field.by_bend(own, centre).min(self.field.most_on(atom.index() as AtomIndex))
                    + GRADING * (own.distance(centre).abs() - radius).max(0.0)
            }
            // A small closed sheet must not slip between the nodes.
            Atom::Sheet(sheet) if sheet.rim().is_empty() => sheet.bounds().size().max() / 6.0,
            _ => f64::INFINITY,
        });
        let named = states.sizes(tape).map(|index| self.field.named[index].size);
        self.spots.at(centre, radius, curved.chain(named).fold(self.field.overall, f64::min))
    }
}
