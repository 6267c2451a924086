//! Drops points that coincide but for rounding, which would make cells of no size.
//!
//! The points are sorted along three generic directions in turn, and split at each wide gap. Only
//! the small groups that remain are compared pair by pair. Unlike `coincident`, this runs in
//! parallel.

use rayon::prelude::*;
use regionc_math::{Point, Vector};

use crate::NodeIndex;

/// Unit vectors along which no lattice has its points in rows or layers.
const DIRECTIONS: [Vector; 3] = [
    Vector::new(0.491_327_605_7, 0.577_908_313_9, 0.651_624_838_3),
    Vector::new(-0.737_162_448_1, 0.663_904_127_3, 0.125_789_042_9),
    Vector::new(0.359_018_773_1, 0.542_276_390_7, -0.759_626_513_7),
];

/// The `chosen` nodes in their order, less each that is within `tolerance` of a kept node with a
/// lower index.
pub(super) fn distinct(points: &[Point], chosen: &[NodeIndex], tolerance: f64) -> Vec<NodeIndex> {
    let mut finder = DuplicateFinder { points, tolerance, is_duplicate: vec![false; points.len()] };
    finder.sift(&mut chosen.iter().map(|&node| (0.0, node)).collect::<Vec<_>>(), &DIRECTIONS);
    chosen.iter().copied().filter(|&node| !finder.is_duplicate[node as usize]).collect()
}

struct DuplicateFinder<'a> {
    points: &'a [Point],
    tolerance: f64,
    is_duplicate: Vec<bool>,
}

impl DuplicateFinder<'_> {
    /// Marks the duplicates in `group`. They are close along every direction, so they stay together
    /// when the group is split at the gaps along one. The float of each entry is scratch space for
    /// its height along that direction.
    fn sift(&mut self, group: &mut [(f64, NodeIndex)], directions: &[Vector]) {
        let Self { points, tolerance, .. } = *self;
        let point = |node: NodeIndex| points[node as usize];
        if group.len() < 2 {
            return;
        }
        let Some((direction, later)) = directions.split_first() else {
            group.sort_unstable_by_key(|&(_, node)| node);
            let mut kept = Vec::new();
            for &mut (_, node) in group {
                if kept.iter().any(|&other| (point(other) - point(node)).norm() <= tolerance) {
                    self.is_duplicate[node as usize] = true;
                } else {
                    kept.push(node);
                }
            }
            return;
        };
        let (_, first) = group[0];
        let origin = point(first);
        for (height, node) in &mut *group {
            *height = direction.dot(&(point(*node) - origin));
        }
        group.par_sort_unstable_by(|(a, i), (b, j)| a.total_cmp(b).then(i.cmp(j)));
        for close in group.chunk_by_mut(|(low, _), (high, _)| high - low <= 2.0 * tolerance) {
            self.sift(close, later);
        }
    }
}
