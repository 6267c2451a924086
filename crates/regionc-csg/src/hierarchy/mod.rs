//! Models whose cells are filled by universes. Each universe's formulas hold in its local frame.
//!
//! `descent` takes batches of points down through the universes, and `levels` one point. For all other
//! work, the `copier` puts cells into one frame, as a [`Geometry`](crate::Geometry): those of one universe
//! (`excerpt`), all of them (`unroll`), or their faces on some planes (`overlay`).

mod copier;
mod descent;
mod excerpt;
mod levels;
mod overlay;
mod unroll;

use std::ops::Deref;

use regionc_diagnostic::Result;
use regionc_math::{Bounds, Point};
use regionc_model::{Cell, Label, Model, Site, Universe};

pub use self::descent::{Descent, Workspace};
pub use self::excerpt::Excerpt;
pub use self::levels::Level;
pub use self::overlay::{Face, Footprint, Overlay};
pub use self::unroll::Unrolling;
use crate::{Geometry, Lowered, PlainEvaluator, Settings};

/// A lowered model with universes. Its regions are their cells, and its materials have only names and numbers.
#[derive(Clone, Debug)]
pub struct Hierarchy(Lowered);

impl Hierarchy {
    /// Lowers a model, chooses its tolerance, and merges the atoms that coincide within that.
    ///
    /// # Panics
    /// If the model has no universe. [`Csg::new`](crate::Csg::new) takes any model.
    pub fn new(model: Model, settings: Settings) -> Self {
        assert!(!model.universes.is_empty(), "a model without universes makes a `Geometry`");
        debug_assert!(
            regionc_model::check_order(&model.universes).is_ok(),
            "each universe comes before its fills"
        );
        Self(Lowered::new(model, settings))
    }

    /// The same model over a far larger box, and to a tolerance that suits that.
    pub fn widened(&self, bounds: Bounds, tolerance: f64) -> Self {
        Self(self.relowered(bounds, tolerance))
    }

    /// The universes: the root first, and each before all that fill it.
    pub fn universes(&self) -> &[Universe] {
        &self.model().universes
    }

    /// The part of a domain in which doubles hold the surfaces to the tolerance. That is all of it, unless
    /// it is a vast one round a small model.
    pub fn core(&self, domain: &Bounds) -> Bounds {
        crate::sketch::core(self.model(), domain, self.tolerance())
    }

    /// Gives each point the `label` of the innermost cell that holds it, or 0.
    pub fn descent(&self, label: &dyn Fn(&Cell) -> Label) -> Descent<'_> {
        Descent::new(self, label)
    }

    /// The universes that a point of the root lies in, from the root on.
    pub fn levels(&self, point: &Point) -> Vec<Level<'_>> {
        levels::levels(self, point)
    }

    /// The state of the surfaces and cells of a level's universe, at its point.
    pub fn evaluate_at(&self, level: &Level) -> PlainEvaluator<'_> {
        PlainEvaluator::in_any_frame(self, &level.point)
    }

    /// The cells of a universe, cut to the `sites` that it lies in. These go from the outermost, in
    /// whose frame the result is, and whose domain is `bounds`.
    pub fn excerpt(&self, sites: &[Site], cells: &[Cell], bounds: &Bounds) -> Excerpt {
        Excerpt::new(self, sites, cells, bounds)
    }

    /// Lays faces of the root over each other. The domain holds what each has of `bounds`.
    pub fn overlay(&self, faces: &[Face], bounds: &Bounds) -> Overlay {
        Overlay::new(self, faces, bounds)
    }

    /// The model in one frame, with a region for each innermost cell, which has all its copies, and with
    /// their materials.
    pub fn unrolled(&self, choices: Unrolling) -> Result<Geometry> {
        unroll::unroll(self, choices)
    }
}

impl Deref for Hierarchy {
    type Target = Lowered;

    #[inline]
    fn deref(&self) -> &Lowered {
        &self.0
    }
}
