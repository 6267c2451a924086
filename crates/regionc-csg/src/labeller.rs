//! Labelling points and pixels, with or without universes.

use std::ops::Deref;

use regionc_math::Point;
use regionc_model::{Kind, Label};

use crate::{Classifier, Descent, Geometry, Hierarchy, Lowered, Raster, Zone};

/// A lowered model that can tell the regions and materials of points in its outermost frame.
pub trait Labelling: Deref<Target = Lowered> + Sync {
    /// Gives each point the label of the one of `zones` that wins it, or 0. The zones are all of one
    /// `kind`, and in order of definition.
    fn labeller(&self, kind: Kind, zones: &[Zone]) -> Labeller<'_>;
}

/// Gives points their labels. It is prepared once, for any number of them.
pub enum Labeller<'a> {
    /// In one frame.
    Flat(Classifier<'a>),
    /// Down through universes.
    Nested(Descent<'a>),
}

impl Labelling for Geometry {
    fn labeller(&self, _: Kind, zones: &[Zone]) -> Labeller<'_> {
        Labeller::Flat(self.classifier(zones))
    }
}

impl Labelling for Hierarchy {
    /// The label is that of the innermost cell, or of its material.
    fn labeller(&self, kind: Kind, zones: &[Zone]) -> Labeller<'_> {
        debug_assert!(zones.is_sorted_by_key(|zone| zone.id));
        Labeller::Nested(self.descent(&|cell| {
            match kind {
                Kind::Region => zones
                    .binary_search_by_key(&cell.region, |zone| zone.id)
                    .map_or(0, |place| zones[place].label),
                Kind::Material => cell.material,
            }
        }))
    }
}

impl Labeller<'_> {
    /// The label of each point. Coordinates must be finite.
    pub fn labels(&self, points: &[Point]) -> Vec<Label> {
        match self {
            Self::Flat(classifier) => classifier.labels(points),
            Self::Nested(descent) => descent.labels(points),
        }
    }

    /// Fills whole rows of `pixels` with what `encode` makes of their labels.
    pub fn paint<T: Copy + Send>(
        &self,
        raster: &Raster,
        pixels: &mut [T],
        encode: impl Fn(Label) -> T + Sync,
    ) {
        match self {
            Self::Flat(classifier) => classifier.paint(raster, pixels, encode),
            Self::Nested(descent) => {
                let centre =
                    |index: usize| raster.point(index % raster.width, index / raster.width);
                let labels = descent.labels(&Vec::from_iter((0..pixels.len()).map(centre)));
                pixels.iter_mut().zip(labels).for_each(|(pixel, label)| *pixel = encode(label));
            }
        }
    }
}
