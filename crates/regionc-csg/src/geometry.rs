//! A model whose formulas all hold in one frame.

use std::ops::Deref;

use regionc_math::{Bounds, Point, Vector};
use regionc_model::{Label, Model, SurfaceId, Winner};

use crate::{Classifier, Formula, Lowered, Settings, Tape, Zone};

/// A lowered model whose formulas all hold in one frame, so that any of them may be put to any point.
#[derive(Clone, Debug)]
pub struct Geometry(Lowered);

/// A part of a ray that crosses no atom.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    /// How far along the ray it starts.
    pub start: f64,
    /// How far along the ray it ends.
    pub end: f64,
    /// The point midway, whose signs stand for the whole.
    pub middle: Point,
}

impl Geometry {
    /// Lowers a model, chooses its tolerance, and merges the atoms that coincide within that.
    ///
    /// # Panics
    /// If the model has universes. [`Csg::new`](crate::Csg::new) takes any model.
    pub fn new(model: Model, settings: Settings) -> Self {
        assert!(model.universes.is_empty(), "a model with universes makes a `Hierarchy`");
        Self(Lowered::new(model, settings))
    }

    /// The same model over a far larger box, and to a tolerance that suits that. Its sheets stay as they are.
    pub fn widened(&self, bounds: Bounds, tolerance: f64) -> Self {
        Self(self.relowered(bounds, tolerance))
    }

    /// `zones`, given in order of definition, so arranged that a later one wins an overlap.
    pub fn by_rising_priority(&self, zones: &[Zone]) -> Vec<Zone> {
        match self.model().rules.winner {
            Winner::Last => zones.to_vec(),
            Winner::First => zones.iter().rev().copied().collect(),
        }
    }

    /// Labels each point with the one of `zones` that wins there.
    pub fn classifier(&self, zones: &[Zone]) -> Classifier<'_> {
        let zones = self.by_rising_priority(zones);
        self.classifier_for(zones.iter().map(|zone| (zone.formula, zone.label)))
    }

    /// Labels each point with the label of the last of these formulas that holds it.
    pub fn classifier_for(
        &self,
        entries: impl IntoIterator<Item = (Formula, Label)>,
    ) -> Classifier<'_> {
        Classifier::new(self, entries)
    }

    /// Keeps the `members` whose `points` lie in any of the formulas. There is one point for each
    /// member.
    pub fn within<T>(&self, formulas: &[Formula], members: Vec<T>, points: &[Point]) -> Vec<T> {
        let labels =
            self.classifier_for(formulas.iter().map(|&formula| (formula, 1))).labels(points);
        members
            .into_iter()
            .zip(labels)
            .filter_map(|(member, label)| (label > 0).then_some(member))
            .collect()
    }

    /// The inside of each exterior surface, with the surface.
    pub fn exterior_insides(&self) -> impl Iterator<Item = Formula> {
        let exterior =
            self.model().surfaces().filter(|(_, surface)| surface.boundary.is_exterior());
        exterior.map(|(id, _)| self.sides(id).le)
    }

    /// The distances at which a ray along the unit vector `direction` meets the atoms of `tape`, after a
    /// first entry of 0. They rise, and are more than twice the tolerance apart.
    pub fn crossings(&self, tape: &Tape, origin: &Point, direction: &Vector) -> Vec<f64> {
        let mut distances = vec![0.0];
        for &atom in tape.atoms() {
            self[atom].crossings(origin, direction, self.tolerance(), &mut distances)
        }
        distances.sort_unstable_by(f64::total_cmp);
        distances.dedup_by(|later, earlier| *later - *earlier <= 2.0 * self.tolerance());
        distances
    }

    /// The parts, in order, into which the atoms of `tape` cut a ray of some `length` along the unit vector
    /// `direction`.  An endless last part is left out.
    pub fn segments(
        &self,
        tape: &Tape,
        origin: Point,
        direction: Vector,
        length: f64,
    ) -> impl Iterator<Item = Segment> + use<> {
        let mut stops = self.crossings(tape, &origin, &direction);
        stops.retain(|&stop| stop < length);
        stops.extend(length.is_finite().then_some(length));
        (1..stops.len()).map(move |index| {
            let [start, end] = [stops[index - 1], stops[index]];
            Segment { start, end, middle: origin + direction * start.midpoint(end) }
        })
    }

    /// A box round the formulas, which is empty if they are shown to be, or `None` if they are
    /// not shown to be bounded.
    pub fn enclose(&self, formulas: impl IntoIterator<Item = Formula>) -> Option<Bounds> {
        if self.model().rules.is_planar {
            return None;
        }
        self.hull(&Vec::from_iter(formulas))
    }

    /// The surfaces that no atom holds to the tolerance: tori in a frame that is skewed.
    pub fn distorted_surfaces(&self) -> impl Iterator<Item = SurfaceId> {
        let surfaces = self.model().surfaces();
        surfaces.filter(|(_, surface)| self.is_distorted(&surface.shape)).map(|(id, _)| id)
    }
}

impl Deref for Geometry {
    type Target = Lowered;

    #[inline]
    fn deref(&self) -> &Lowered {
        &self.0
    }
}
