//! Follows a model out beyond the box that its tolerance serves.
//!
//! An endless model may change anywhere, and in a vast one doubles cannot hold a surface to the
//! tolerance of its small parts. So the rules about volumes are checked again in ever wider boxes.
//! Each has the last as a hole, and a tolerance that is a fixed fraction of its size.

use std::ops::ControlFlow;

use regionc_csg::{FURTHEST, TOLERANCE_REACH};
use regionc_math::Bounds;

/// Each box is this many times as wide as the last.
const GROWTH: f64 = 1e3;

/// How far a check went beyond the box in which its tolerance holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Outskirts {
    /// The box in which the tolerance holds.
    pub core: Bounds,
    /// The widest box.
    pub reach: Bounds,
}

/// The space between two of the boxes, and the tolerance that applies there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shell {
    pub bounds: Bounds,
    inner: Bounds,
    pub tolerance: f64,
}

impl Shell {
    /// The box that need not be searched again. It keeps clear of the inner box's walls, as the
    /// search of that box did.
    pub(crate) fn hole(&self) -> Bounds {
        self.inner.grown(self.inner.size() / -64.0)
    }
}

impl Outskirts {
    /// An upper bound on the tolerance at a point, divided by its distance from the middle of the
    /// core.
    pub const RELATIVE_TOLERANCE: f64 = GROWTH / TOLERANCE_REACH;

    /// The outskirts that reach to the walls of the domain or, if the model may change beyond it,
    /// as far as any check goes. Returns `None` if the core holds all that.
    pub(crate) fn new(core: Bounds, domain: &Bounds, changes_beyond: bool) -> Option<Self> {
        let horizon = core.padded(FURTHEST * core.size().max()).intersection(&Bounds::ALL);
        let reach = if changes_beyond { domain.union(&horizon) } else { *domain };
        (!core.holds(&reach)).then_some(Self { core, reach })
    }

    /// Gives each shell to `search`, from the innermost, until that breaks instead of searching
    /// one. Returns what was searched, if anything. No shell has a tolerance under `least`.
    pub(crate) fn follow(
        self,
        least: f64,
        mut search: impl FnMut(&Shell) -> ControlFlow<()>,
    ) -> Option<Self> {
        match self.shells(least).find(|shell| search(shell).is_break()) {
            Some(Shell { inner, .. }) => {
                (inner != self.core).then_some(Self { reach: inner, ..self })
            }
            None => Some(self),
        }
    }

    fn shells(self, least: f64) -> impl Iterator<Item = Shell> {
        let around = move |inner: Bounds| {
            let margin = (GROWTH - 1.0) / 2.0 * inner.size().max();
            let bounds = inner.padded(margin).intersection(&self.reach);
            let tolerance = (bounds.size().max() / 2.0 / TOLERANCE_REACH).max(least);
            (!inner.holds(&self.reach)).then_some(Shell { bounds, inner, tolerance })
        };
        std::iter::successors(around(self.core), move |last| around(last.bounds))
    }
}
