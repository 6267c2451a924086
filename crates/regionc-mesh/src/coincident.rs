//! Welds nodes that lie within a tolerance of each other, by spatial hashing.
//!
//! The caller's order decides which node is kept. `delaunay::duplicates` applies the same test in
//! parallel, but keeps the lowest index and does not say what a dropped node was merged into.

use regionc_math::{Bounds, Point};
use rustc_hash::FxHashMap;

use crate::NodeIndex;

/// What becomes of a node that is near only to nodes which were themselves merged away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WeldChaining {
    /// It is kept, so no node moves by more than the tolerance.
    Broken,
    /// It is merged into the node that they were merged into, however far off that is.
    Followed,
}

/// For each point, the node that it is merged into, or itself. Of `nodes` that are within
/// `tolerance` of each other, the one that comes first in `nodes` is kept. Other points are left
/// alone.
pub fn weld_map(
    points: &[Point],
    nodes: &[NodeIndex],
    tolerance: f64,
    chaining: WeldChaining,
) -> Vec<NodeIndex> {
    let bounds = Bounds::around(nodes.iter().map(|&node| points[node as usize]));
    // Buckets are so much wider than the tolerance that a search seldom needs more than one.
    let width = (7.3 * tolerance).max(1.37e-9 * bounds.size().max()).max(f64::MIN_POSITIVE);
    let bucket = |point: &Point, shift: f64| {
        (point - bounds.min).map(|x| ((x + shift) / width + 0.5).floor() as i64)
    };
    let mut welded_to: Vec<_> = (0..points.len() as NodeIndex).collect();
    let mut first_in_bucket =
        FxHashMap::<[i64; 3], NodeIndex>::with_capacity_and_hasher(nodes.len(), Default::default());
    let mut next_in_bucket: Vec<Option<NodeIndex>> = vec![None; points.len()];
    for &node in nodes {
        let point = &points[node as usize];
        let low = bucket(point, -tolerance);
        let high = bucket(point, tolerance);
        let keys = (low.x..=high.x).flat_map(|x| {
            (low.y..=high.y).flat_map(move |y| (low.z..=high.z).map(move |z| [x, y, z]))
        });
        let members = |key| {
            std::iter::successors(first_in_bucket.get(&key).copied(), |&member: &NodeIndex| {
                next_in_bucket[member as usize]
            })
        };
        let twin = keys
            .flat_map(members)
            .find(|&other| (points[other as usize] - point).norm() <= tolerance);
        if let Some(twin) = twin {
            welded_to[node as usize] = welded_to[twin as usize];
        }
        if twin.is_none_or(|twin| {
            chaining == WeldChaining::Followed && points[twin as usize] != *point
        }) {
            next_in_bucket[node as usize] = first_in_bucket.insert(bucket(point, 0.0).into(), node);
        }
    }
    welded_to
}
