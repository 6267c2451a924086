//! Which sides of a sheet the points of a box are on.
//!
//! A closed sheet's side changes only at its triangles. An open sheet's also changes beyond its
//! rim, and midway between two parts that face the same way, such as the turns of a scroll.

use regionc_math::{Bounds, Point, Sign, Signs, Vector};
use rustc_hash::FxHashSet;

use crate::nearest::NearestBound;
use crate::triangle::distance_to_segment;
use crate::{Cones, Feature, Sheet, TriangleId};

/// With more triangles than this to look at one by one, a box is better split.
const MAX_SUSPECTS: usize = 512;
/// A box is also better split if so many triangles would have to be shown to form one patch.
const MAX_PATCH: usize = 1024;

impl Sheet {
    /// A superset of the signs that the points of the box have.
    pub fn signs_over(&self, bounds: &Bounds, tolerance: f64) -> Signs {
        if self.entering(bounds.padded(2.0 * tolerance)).next().is_some() {
            return Signs::ANY;
        }
        let side = self.sign(&bounds.centre(), tolerance);
        if self.enclosed.is_some()
            || self.is_decided_by_height(bounds)
            || self.is_all_on(side, bounds)
        {
            side.into()
        } else {
            Signs::OFF
        }
    }

    /// Like [`near`](Self::near), without most of the long, slanting triangles that pass the box by.
    pub fn entering(&self, bounds: Bounds) -> impl Iterator<Item = TriangleId> {
        let centre = bounds.centre();
        let reach = bounds.reach();
        // The step from the triangle to the centre is tried as a separating axis: along it, all of
        // the box must lie beyond every corner by more than the rounding.
        let passes_by = move |triangle: TriangleId| {
            let away = self.step_to(triangle, &centre);
            self.corners(triangle).iter().all(|corner| {
                let terms = (centre - corner).abs() + reach;
                let least = away.dot(&(centre - corner)) - away.abs().dot(&reach);
                least > 8.0 * f64::EPSILON * away.abs().dot(&terms)
            })
        };
        self.near(bounds).filter(move |&triangle| {
            self.side_of_plane(triangle, &bounds).is_none() && !passes_by(triangle)
        })
    }

    /// Whether the sheet is a terrain whose heights decide the side throughout the box.
    fn is_decided_by_height(&self, bounds: &Bounds) -> bool {
        self.terrain.as_ref().is_some_and(|terrain| {
            terrain.covers(bounds) || self.walls_near(bounds).all(|wall| wall.holds(bounds))
        })
    }

    /// Whether each feature that may be the nearest puts the points of the box on `side`. A feature
    /// is harmless if the whole box is on that side of its pseudo-plane, or outside its Voronoi
    /// region.
    fn is_all_on(&self, side: Sign, bounds: &Bounds) -> bool {
        let bound = NearestBound::new(self, bounds);
        // Whether the whole box is behind a plane. `bound.noise` far exceeds the rounding here.
        let is_behind = |origin: &Point, toward: Vector| {
            let most = toward.dot(&(bound.centre - origin)) + toward.abs().dot(&bound.reach);
            most < -bound.noise * toward.norm()
        };
        let is_harmless = |feature: Feature| {
            let (origin, normal) = self.pseudo_plane(feature);
            is_behind(&origin, normal * -side.factor())
                || self
                    .voronoi_region(feature)
                    .iter()
                    .any(|(origin, inward)| is_behind(origin, *inward))
        };
        let suspects = self.cones.get_or_init(|| Cones::new(self)).suspects(bound, -side);
        // Let `q` be the point of the sheet that is nearest to the centre. A corner `c` is hidden
        // if `(c - q) · (p - q) < 0` for each `p` of the box. A triangle whose corners are all
        // hidden is further from each `p` than `q` is.
        let nearest = bound.centre - bound.step;
        let is_hidden = |corner: &Point| {
            (corner - nearest).dot(&bound.step) + (corner - nearest).abs().dot(&bound.reach)
                < -bound.noise * bound.radius()
        };
        let suspects = suspects.filter(|&triangle| {
            bound.admits(&self.step_to(triangle, &bound.centre))
                && !self.corners(triangle).iter().all(is_hidden)
        });
        suspects
            .enumerate()
            .all(|(count, triangle)| count < MAX_SUSPECTS && triangle.features().all(is_harmless))
    }

    /// Whether, within the box, the side changes only by passing through a triangle.
    pub fn is_two_sided_in(&self, bounds: &Bounds) -> bool {
        self.enclosed.is_some()
            || self.is_decided_by_height(bounds)
            || (self.is_one_patch(&NearestBound::new(self, bounds)) && !self.is_tangled())
    }

    /// Whether the sheet is in one piece, with no rim, within the ball that holds the way from each
    /// point of the box to its nearest. Such a piece cuts the ball in two.
    fn is_one_patch(&self, bound: &NearestBound) -> bool {
        let centre = bound.centre;
        let radius = bound.radius();
        let near = self.passing(|part| (part.clamp(&centre) - centre).norm() <= radius);
        let near = near.filter(|&triangle| self.distance_to(triangle, &centre) <= radius);
        let mut unreached: FxHashSet<_> = near.take(MAX_PATCH).collect();
        if unreached.len() == MAX_PATCH {
            return false;
        }
        let (feature, _) = self.nearest(&centre);
        let mut stack = vec![feature.triangle()];
        while let Some(triangle) = stack.pop() {
            if !unreached.remove(&triangle) {
                continue;
            }
            let corners = self.corners(triangle);
            for k in 0..3 {
                if distance_to_segment(&[corners[k], corners[(k + 1) % 3]], &centre) <= radius {
                    let Some(other) = self.neighbour(triangle, k) else { return false };
                    stack.push(other);
                }
            }
        }
        unreached.is_empty()
    }

    /// The side of a triangle's plane that the whole box is on, if there is one.
    pub fn side_of_plane(&self, triangle: TriangleId, bounds: &Bounds) -> Option<Sign> {
        let [a, b, c] = self.corners(triangle);
        let (u, v) = (b - a, c - a);
        let normal = u.cross(&v);
        let offset = bounds.centre() - a;
        let reach = bounds.reach();
        let rounding = 16.0 * f64::EPSILON * u.norm() * v.norm() * (offset.norm() + reach.norm());
        let sign = Sign::of(normal.dot(&offset), normal.abs().dot(&reach) + rounding);
        (sign != Sign::On).then_some(sign)
    }
}
