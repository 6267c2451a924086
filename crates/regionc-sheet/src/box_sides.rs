//! Which sides of a sheet the points of a box are on.
//!
//! A closed sheet's side changes only at its triangles. An open sheet's also changes beyond its
//! rim, and midway between two parts that face the same way, such as the turns of a scroll.

use regionc_math::{Bounds, Point, Sign, Signs, Vector};
use rustc_hash::FxHashSet;

use crate::outlook::Outlook;
use crate::triangle::distance_to_segment;
use crate::{Cones, Feature, Sheet, TriangleId};

/// With more triangles than this to look at one by one, a box is better split.
const MAX_SUSPECTS: usize = 512;
/// Likewise, for the triangles that must be shown to form one patch.
const MAX_PATCH: usize = 1024;

impl Sheet {
    /// Includes the sign of every point of the box, and perhaps others.
    pub fn signs_over(&self, bounds: &Bounds, tolerance: f64) -> Signs {
        if self.entering(bounds.padded(2.0 * tolerance)).next().is_some() {
            return Signs::ANY;
        }
        let side = self.sign(&bounds.centre(), tolerance);
        if self.enclosed.is_some() || self.is_under(bounds) || self.keeps_to(side, bounds) {
            side.into()
        } else {
            Signs::OFF
        }
    }

    /// Like [`near`](Self::near), without most of the long, slanting triangles that pass the box by.
    pub fn entering(&self, bounds: Bounds) -> impl Iterator<Item = TriangleId> {
        let (centre, reach) = (bounds.centre(), bounds.reach());
        let passes_by = move |triangle: TriangleId| {
            let away = self.step_to(triangle, &centre);
            self.corners(triangle).iter().all(|corner| {
                let terms = (centre - corner).abs() + reach;
                let least = away.dot(&(centre - corner)) - away.abs().dot(&reach);
                least > 8.0 * f64::EPSILON * away.abs().dot(&terms)
            })
        };
        self.near(bounds)
            .filter(move |&own| self.side_of_plane(own, &bounds).is_none() && !passes_by(own))
    }

    /// Whether the sheet is a terrain whose heights decide the side throughout the box.
    fn is_under(&self, bounds: &Bounds) -> bool {
        self.terrain.as_ref().is_some_and(|terrain| {
            terrain.covers(bounds) || self.walls_near(bounds).all(|wall| wall.holds(bounds))
        })
    }

    /// Whether each feature that may be the nearest puts the points of the box on `side`.
    fn keeps_to(&self, side: Sign, bounds: &Bounds) -> bool {
        let outlook = Outlook::new(self, bounds);
        // The noise is far more than the rounding here.
        let is_behind = |origin: &Point, toward: Vector| {
            let most = toward.dot(&(outlook.centre - origin)) + toward.abs().dot(&outlook.reach);
            most < -outlook.noise * toward.norm()
        };
        let is_harmless = |feature: Feature| {
            let (origin, normal) = self.pseudo_plane(feature);
            is_behind(&origin, normal * -side.factor())
                || self.cell(feature).iter().any(|(origin, inward)| is_behind(origin, *inward))
        };
        let suspects = self.cones.get_or_init(|| Cones::new(self)).suspects(outlook, -side);
        // What lies behind one point of the sheet, as seen from all of the box, is never the nearest.
        let nearest = outlook.centre - outlook.step;
        let is_hidden = |corner: &Point| {
            (corner - nearest).dot(&outlook.step) + (corner - nearest).abs().dot(&outlook.reach)
                < -outlook.noise * outlook.radius()
        };
        let suspects = suspects.filter(|&triangle| {
            outlook.admits(&self.step_from(triangle, &outlook.centre).0)
                && !self.corners(triangle).iter().all(is_hidden)
        });
        suspects
            .enumerate()
            .all(|(count, own)| count < MAX_SUSPECTS && own.features().all(is_harmless))
    }

    /// Whether, within the box, the side changes only by passing through a triangle.
    pub fn is_two_sided_in(&self, bounds: &Bounds) -> bool {
        self.enclosed.is_some()
            || self.is_under(bounds)
            || (self.is_one_patch(&Outlook::new(self, bounds)) && !self.is_tangled())
    }

    /// Whether the sheet is in one piece, with no rim, within the ball that holds the way from each
    /// point of the box to its nearest. Such a piece cuts the ball in two.
    fn is_one_patch(&self, outlook: &Outlook) -> bool {
        let (centre, radius) = (outlook.centre, outlook.radius());
        let near = self.passing(|part| (part.clamp(&centre) - centre).norm() <= radius);
        let near = near.filter(|&own| self.distance_to(own, &centre) <= radius);
        let mut unreached: FxHashSet<_> = near.take(MAX_PATCH).collect();
        if unreached.len() == MAX_PATCH {
            return false;
        }
        let mut stack = vec![self.nearest(&centre).0.triangle()];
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
