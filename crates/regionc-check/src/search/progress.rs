//! Heuristics for whether a box is worth examining, or better split at once. They affect only
//! speed.
//!
//! Splitting pays as long as it *sheds* atoms, which is when the halves' tapes have fewer. Once it
//! stalls, a box is given more and more work instead.

use regionc_csg::{Atom, Tape};
use regionc_math::Bounds;

use crate::context::Context;

/// The sign assignments that are tried in a box before it is split instead.
const ASSIGNMENTS_PER_BOX: usize = 4000;
/// The units of work that a box may take for each assignment that it may try.
const WORK_PER_ASSIGNMENT: u64 = 6;
/// A crowded box is examined only if its work pays for this many evaluations of its tape.
const LEAST_EVALUATIONS: usize = 64;
/// A box that is thinner than this many tolerances has closed in on a point, and not on a cluster.
const POINT_SIZE: f64 = 4096.0;

/// How long splitting has failed to shed atoms.
#[derive(Clone, Copy, Debug)]
pub(super) struct Progress {
    /// The number of atoms when some were last shed.
    atoms: usize,
    /// The number of splits since then.
    pub stalled: u32,
    /// Whether the box has few enough atoms to be examined.
    pub is_simple: bool,
}

impl Progress {
    pub(super) const START: Self = Self { atoms: usize::MAX, stalled: 0, is_simple: false };

    /// Whether `tape` has shed more than an eighth of the atoms.
    fn is_shed_in(self, tape: &Tape) -> bool {
        tape.atoms().len() < self.atoms - self.atoms / 8
    }

    /// The progress of one half of the box, given that half and the tape of the other. While a
    /// crowd of atoms stays in one half, or is far smaller than the box, splitting is closing in on
    /// a cluster. That does not count as stalling.
    pub(super) fn after(
        self,
        context: &Context,
        few_atoms: usize,
        (bounds, tape): (&Bounds, &Tape),
        sibling: &Tape,
    ) -> Self {
        let atoms = tape.atoms().len();
        let is_simple = atoms <= few_atoms || context.complexity(tape.atoms()) <= few_atoms;
        let is_closing_in = !is_simple
            && (sibling.atoms().len() < atoms / 2 || is_mostly_small(context, tape, bounds))
            && bounds.size().min() > POINT_SIZE * context.tolerance;
        if self.is_shed_in(tape) {
            Self { atoms, stalled: 0, is_simple }
        } else {
            Self { stalled: self.stalled + u32::from(!is_closing_in), is_simple, ..self }
        }
    }

    /// The work that is worth doing in the box before it is split instead.
    pub(super) fn work(self) -> u64 {
        WORK_PER_ASSIGNMENT * self.allowance() as u64
    }

    /// Whether the box is simple, or its work pays for more than a few evaluations of its crowded
    /// tape.
    pub(super) fn affords(self, tape: &Tape) -> bool {
        self.is_simple || (LEAST_EVALUATIONS * tape.cost()) < self.work() as usize
    }

    /// How many assignments are worth trying in the box; 0 if it is better split at once.
    pub(super) fn allowance(self) -> usize {
        match (self.is_simple, self.stalled) {
            (true, _) => ASSIGNMENTS_PER_BOX << (self.stalled / 3).min(6),
            (false, 0..4) => 0,
            (false, stalled) => ASSIGNMENTS_PER_BOX << (stalled - 4).min(8),
        }
    }
}

/// Whether most atoms are balls, rods or closed sheets that are far narrower than the box.
fn is_mostly_small(context: &Context, tape: &Tape, bounds: &Bounds) -> bool {
    let is_small = |atom: &&Atom| {
        let width = match atom {
            Atom::Quadric(quadric) if quadric.tip().is_none() => quadric.offset.abs(),
            Atom::Sheet(sheet) => sheet.bounds().size().max(),
            _ => f64::INFINITY,
        };
        32.0 * width < atom.variation().component_mul(&bounds.size()).max()
    };
    let atoms = tape.atoms().iter().map(|&atom| &context.geometry[atom]);
    2 * atoms.filter(is_small).count() > tape.atoms().len()
}
