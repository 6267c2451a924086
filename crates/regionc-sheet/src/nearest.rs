//! Which parts of a sheet can be the nearest to some point of a box, and the Voronoi regions of its
//! features.

use regionc_math::{Bounds, Point, Vector};
use smallvec::SmallVec;

use crate::{Feature, Sheet, TriangleId};

/// Rounding can rank the distances to two triangles wrongly only if they differ by far less than
/// this fraction.
pub(crate) const NEAR_TIE: f64 = 1e-6;

/// A box and one point of a sheet, which together bound where the nearest point of the sheet can be
/// for any point of the box.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NearestBound {
    /// The centre of the box.
    pub centre: Point,
    /// The half-sides of the box.
    pub reach: Vector,
    /// The vector from the nearest point of the sheet to the centre.
    pub step: Vector,
    /// An upper bound on the rounding in any distance from the box to the sheet.
    pub noise: f64,
}

impl NearestBound {
    pub(crate) fn new(sheet: &Sheet, bounds: &Bounds) -> Self {
        let centre = bounds.centre();
        let reach = bounds.reach();
        let (_, step) = sheet.nearest(&centre);
        let noise = NEAR_TIE * (step.norm() + reach.norm())
            + 64.0 * f64::EPSILON * sheet.bounds.size().max();
        Self { centre, reach, step, noise }
    }

    /// The nearest point of the sheet, for any point of the box, is within this of the centre.
    ///
    /// Distance is 1-Lipschitz. So a point that is `r` from the centre is within `|step| + r` of
    /// the sheet, and its nearest point is within `|step| + 2r` of the centre.
    pub(crate) fn radius(&self) -> f64 {
        self.step.norm() + 2.0 * self.reach.norm() + self.noise
    }

    /// Whether a convex set may hold the nearest point of the sheet for some point of the box.
    /// `step` leads from the set's nearest point to the centre.
    ///
    /// The distance to that set is convex, and so at least its tangent plane at the centre. The
    /// distance to the sheet is at most that to one point, `d` from the centre, which exceeds its
    /// tangent plane by at most `r² / 2d` within the radius `r` of the box. The slopes of the two
    /// planes make up at most `drift` of the difference between them.
    pub(crate) fn admits(&self, step: &Vector) -> bool {
        let to_sheet = self.step.norm();
        let to_set = step.norm();
        let radius = self.reach.norm();
        if to_sheet <= radius || to_set <= to_sheet {
            return to_set <= self.radius();
        }
        let drift = (step / to_set - self.step / to_sheet).abs().dot(&self.reach);
        let by_tangents = to_sheet + drift + radius * radius / (2.0 * to_sheet) + 2.0 * self.noise;
        to_set <= self.radius().min(by_tangents)
    }

    /// Whether the box `part` may hold such a nearest point.
    pub(crate) fn admits_box(&self, part: &Bounds) -> bool {
        self.admits(&(self.centre - part.clamp(&self.centre)))
    }
}

impl Sheet {
    /// A superset of the triangles that are nearest to some point of the box.
    pub fn candidates(&self, bounds: &Bounds) -> impl Iterator<Item = TriangleId> {
        let bound = NearestBound::new(self, bounds);
        self.passing(move |part| bound.admits_box(part))
            .filter(move |&triangle| bound.admits(&self.step_to(triangle, &bound.centre)))
    }

    /// Half-spaces whose intersection holds the Voronoi region of `feature`: the points to which it
    /// is nearest. Each is a point and a vector into it. The vectors are right to a few units in
    /// the last place, however thin the triangles are.
    pub fn voronoi_region(&self, feature: Feature) -> SmallVec<[(Point, Vector); 8]> {
        let between = |from: &Point, to: &Point| to - from;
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
                let bounding = [
                    (*from, between(from, to)),
                    (*to, between(to, from)),
                    inward(triangle, to, from),
                ];
                let across = self.neighbour(triangle, side).map(|other| inward(other, from, to));
                bounding.into_iter().chain(across).collect()
            }
            Feature::Node(triangle, corner) => {
                let node = corners[corner];
                // Each edge at the node once: the one that leaves it, and any that arrives on the rim.
                let ends = self.fan(triangle, corner).flat_map(|(other, k)| {
                    let arrives_on_rim = self.neighbour(other, (k + 2) % 3).is_none();
                    let steps = [1, 2].into_iter().take(1 + usize::from(arrives_on_rim));
                    steps.map(move |step| self.corners(other)[(k + step) % 3])
                });
                ends.map(|end| (node, between(&end, &node))).collect()
            }
        }
    }
}
