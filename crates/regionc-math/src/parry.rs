//! The bounding volume hierarchy and the distance between convex hulls, both from parry. All use of
//! parry is here, since it has different vector types.

use parry3d_f64::bounding_volume::{Aabb, BoundingVolume};
use parry3d_f64::math::{Pose, Vector};
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy, BvhNode};
use parry3d_f64::query::details::distance_support_map_support_map;
use parry3d_f64::shape::SupportMap;

use crate::{Bounds, Point};

/// A bounding volume hierarchy. Each box is known by its index in the list that it was built from.
#[derive(Clone, Debug)]
pub struct BoxTree(Bvh);

impl BoxTree {
    /// Builds the hierarchy.
    pub fn new(boxes: impl IntoIterator<Item = Bounds>) -> Self {
        let leaves: Vec<_> = boxes.into_iter().map(|bounds| aabb(&bounds)).collect();
        Self(Bvh::from_leaves(BvhBuildStrategy::Binned, &leaves))
    }

    /// The boxes that share a point with `bounds`.
    pub fn meeting(&self, bounds: Bounds) -> impl Iterator<Item = usize> {
        regionc_diagnostic::checkpoint();
        let is_empty = bounds.is_empty();
        let query = aabb(&bounds);
        let leaves = self.0.leaves(move |node| !is_empty && node.aabb().intersects(&query));
        leaves.map(|leaf| leaf as usize)
    }

    /// The boxes that pass `test`, which must also pass any box round one that does.
    pub fn passing(&self, test: impl Fn(&Bounds) -> bool) -> impl Iterator<Item = usize> {
        self.0.leaves(move |node| test(&bounds_of(node))).map(|leaf| leaf as usize)
    }

    /// The item nearest to `point` within `limit`, and its distance. `distance_squared` measures
    /// to an item, which must lie in its box.
    pub fn nearest(
        &self,
        point: &Point,
        limit: f64,
        distance_squared: impl Fn(usize) -> f64,
    ) -> Option<(usize, f64)> {
        let to_box = |node: &BvhNode, _| (bounds_of(node).clamp(point) - point).norm_squared();
        let best = self
            .0
            .find_best(limit * limit, to_box, |leaf, _| Some(distance_squared(leaf as usize)));
        best.map(|(leaf, squared)| (leaf as usize, squared.sqrt()))
    }
}

/// About the distance between the convex hulls of two sets of points, by the GJK algorithm. It is
/// no bound, so a proof must not rest on it.
pub fn hull_distance(first: &[Point], second: &[Point]) -> f64 {
    // parry's tolerances are absolute.
    let bounds = Bounds::around(first.iter().chain(second).copied());
    let origin = bounds.centre();
    let scale = bounds.size().max().max(f64::MIN_POSITIVE);
    let [first, second] = [first, second].map(|points| Hull { points, origin, scale });
    scale * distance_support_map_support_map(&Pose::IDENTITY, &first, &second)
}

/// The convex hull of `points`, moved by `-origin` and divided by `scale`.
struct Hull<'a> {
    points: &'a [Point],
    origin: Point,
    scale: f64,
}

impl SupportMap for Hull<'_> {
    fn local_support_point(&self, direction: Vector) -> Vector {
        let scaled =
            self.points.iter().map(|point| Vector::from((point - self.origin) / self.scale));
        scaled.max_by(|a, b| a.dot(direction).total_cmp(&b.dot(direction))).unwrap_or_default()
    }
}

#[inline]
fn aabb(bounds: &Bounds) -> Aabb {
    Aabb::new(bounds.min.coords.into(), bounds.max.coords.into())
}

#[inline]
fn bounds_of(node: &BvhNode) -> Bounds {
    Bounds { min: node.mins().to_array().into(), max: node.maxs().to_array().into() }
}
