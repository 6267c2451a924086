//! Where, and how closely, atoms must agree with the surfaces that they stand for.

use regionc_math::{Bounds, Point};

/// A simpler atom may use up this part of the tolerance. The rest is left for merging.
const SHARE: f64 = 1.0 / 16.0;

/// A box that holds every point that is asked about, and the tolerance there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scope {
    pub bounds: Bounds,
    pub tolerance: f64,
}

impl Scope {
    /// The scope of a first lowering, from which the box is then found. No atom may be displaced at
    /// all.
    pub(crate) const DRAFT: Self = Self { bounds: Bounds::ALL, tolerance: 0.0 };

    pub(crate) fn is_draft(&self) -> bool {
        self.bounds == Bounds::ALL
    }

    /// Whether an atom may stand for a surface that is up to `displacement` from it.
    pub(crate) fn allows(&self, displacement: f64) -> bool {
        displacement <= self.allowance()
    }

    /// How far simplifying may displace an atom.
    pub(crate) fn allowance(&self) -> f64 {
        SHARE * self.tolerance
    }

    /// The point of the box at which coordinates have the most digits to spare.
    pub(crate) fn focus(&self) -> Point {
        self.bounds.clamp(&Point::origin())
    }

    /// How far from the focus an atom's origin may lie. Beyond that, rounding the step from it
    /// would cost more than the tolerance, and more than the coordinates of the box do.
    pub(crate) fn anchor_radius(&self) -> f64 {
        (self.tolerance / (32.0 * f64::EPSILON)).max(2.0 * self.bounds.size().norm().min(1e8))
    }
}
