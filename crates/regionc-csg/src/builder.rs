//! Gathering the atoms and formulas of a model.

use regionc_math::{Plane, Point, Vector};
use regionc_model::Relation;

use crate::{Atom, AtomId, Formula, Formulas};

/// The inside of a surface, without and with the surface.
#[derive(Clone, Copy, Debug)]
pub struct Sides {
    /// The points strictly inside.
    pub lt: Formula,
    /// The points inside or on.
    pub le: Formula,
}

/// The atom that stands for another, and whether their sides are swapped.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Alias {
    pub atom: AtomId,
    pub flipped: bool,
    /// An upper bound on the distance between the two, within the scope.
    pub gap: f64,
}

/// The atoms of a model, and the formula of each of its surfaces and definitions.
#[derive(Clone, Debug, Default)]
pub(crate) struct Arena {
    pub atoms: Vec<Atom>,
    pub formulas: Formulas,
    pub surfaces: Vec<Sides>,
    pub definitions: Vec<Formula>,
}

impl Sides {
    /// The sides of the same surface, with its inside and its outside swapped.
    pub(crate) fn inverted(self) -> Self {
        Self { lt: !self.le, le: !self.lt }
    }

    /// The points in `relation` to the surface.
    pub fn get(self, relation: Relation) -> Formula {
        match relation {
            Relation::Lt => self.lt,
            Relation::Le => self.le,
            Relation::Gt => !self.le,
            Relation::Ge => !self.lt,
        }
    }
}

/// An arena in the making, and the aliases of the atoms that are still to be added.
pub(crate) struct Builder<'a> {
    pub arena: Arena,
    pub aliases: std::slice::Iter<'a, Alias>,
}

impl Builder<'_> {
    pub(crate) fn formulas(&mut self) -> &mut Formulas {
        &mut self.arena.formulas
    }

    /// Adds an atom, unless its alias is an earlier one, and returns its sides.
    pub(crate) fn atom(&mut self, atom: Atom) -> Sides {
        let fresh = AtomId(self.arena.atoms.len() as u32);
        let alias =
            self.aliases.next().copied().unwrap_or(Alias { atom: fresh, flipped: false, gap: 0.0 });
        debug_assert!(alias.atom <= fresh, "an atom is merged only with an earlier one");
        if alias.atom == fresh {
            self.arena.atoms.push(atom);
        }
        let below = self.formulas().below(alias.atom);
        let above = self.formulas().above(alias.atom);
        if alias.flipped {
            Sides { lt: above, le: !below }
        } else {
            Sides { lt: below, le: !above }
        }
    }

    pub(crate) fn plane(&mut self, origin: Point, normal: Vector) -> Sides {
        self.atom(Atom::Plane(Plane { origin, normal: normal.normalize() }))
    }
}
