//! Which parts of a sheet can be the nearest to some point of a box.

use regionc_math::{Bounds, Point, Vector};
use smallvec::SmallVec;

use crate::{Feature, Sheet, TriangleId};

/// Computed distances can rank two triangles wrongly only if they differ by far less than this part.
pub(crate) const NEAR_TIE: f64 = 1e-6;

/// A sheet as it is seen from a box.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outlook {
    pub centre: Point,
    pub reach: Vector,
    /// From the nearest point of the sheet to the centre.
    pub step: Vector,
    /// Covers the rounding in any distance from the box to the sheet.
    pub noise: f64,
}

impl Outlook {
    pub(crate) fn new(sheet: &Sheet, bounds: &Bounds) -> Self {
        let (centre, reach) = (bounds.centre(), bounds.reach());
        let step = sheet.nearest(&centre).1;
        let noise = NEAR_TIE * (step.norm() + reach.norm())
            + 64.0 * f64::EPSILON * sheet.bounds.size().max();
        Self { centre, reach, step, noise }
    }

    /// The nearest point of the sheet, for any point of the box, is this near to the centre.
    pub(crate) fn radius(&self) -> f64 {
        self.step.norm() + 2.0 * self.reach.norm() + self.noise
    }

    /// Whether a convex set, from which `step` leads to the centre, may hold a nearest point.
    ///
    /// The distance to that set is convex, so at least its tangent plane at the centre. The distance
    /// to the sheet is at most that to one point, which rises above its own tangent plane by at
    /// most `r² / 2d`.
    pub(crate) fn admits(&self, step: &Vector) -> bool {
        let (own, other, radius) = (self.step.norm(), step.norm(), self.reach.norm());
        if own <= radius || other <= own {
            return other <= self.radius();
        }
        let drift = (step / other - self.step / own).abs().dot(&self.reach);
        other <= self.radius().min(own + drift + radius * radius / (2.0 * own) + 2.0 * self.noise)
    }

    pub(crate) fn admits_box(&self, part: &Bounds) -> bool {
        self.admits(&(self.centre - part.clamp(&self.centre)))
    }
}

impl Sheet {
    /// Includes every triangle that is nearest to some point of the box.
    pub fn candidates(&self, bounds: &Bounds) -> impl Iterator<Item = TriangleId> {
        let outlook = Outlook::new(self, bounds);
        self.passing(move |part| outlook.admits_box(part))
            .filter(move |&own| outlook.admits(&self.step_from(own, &outlook.centre).0))
    }

    /// Half-spaces, each as a point and a vector into it, that hold wherever `feature` is nearest.
    /// The vectors are right to a few units in the last place, however thin the triangles are.
    pub fn cell(&self, feature: Feature) -> SmallVec<[(Point, Vector); 8]> {
        let way = |from: &Point, to: &Point| to - from;
        let inward = |triangle: TriangleId, from: &Point, to: &Point| {
            (*from, self.normal(triangle).cross(&(to - from)))
        };
        let corners = self.corners(feature.triangle());
        match feature {
            Feature::Face(triangle) => {
                (0..3).map(|k| inward(triangle, &corners[k], &corners[(k + 1) % 3])).collect()
            }
            Feature::Edge(triangle, side) => {
                let (from, to) = (&corners[side], &corners[(side + 1) % 3]);
                let own =
                    [(*from, way(from, to)), (*to, way(to, from)), inward(triangle, to, from)];
                let across = self.neighbour(triangle, side).map(|other| inward(other, from, to));
                own.into_iter().chain(across).collect()
            }
            Feature::Node(triangle, corner) => {
                let node = corners[corner];
                // Each edge at the node once: the one that leaves it, and any that arrives on the rim.
                let ends = self.fan(triangle, corner).flat_map(|(other, k)| {
                    let arrives_on_rim = self.neighbour(other, (k + 2) % 3).is_none();
                    let steps = [1, 2].into_iter().take(1 + usize::from(arrives_on_rim));
                    steps.map(move |step| self.corners(other)[(k + step) % 3])
                });
                ends.map(|end| (node, way(&end, &node))).collect()
            }
        }
    }
}
