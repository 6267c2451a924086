//! Leaving out points that lie on others. Joining them would make cells of no size.

use rayon::prelude::*;
use regionc_csg::{Point, Vector};

use crate::NodeIndex;

/// Unit vectors along which no lattice has its points in rows or layers.
const DIRECTIONS: [Vector; 3] = [
    Vector::new(0.491_327_605_7, 0.577_908_313_9, 0.651_624_838_3),
    Vector::new(-0.737_162_448_1, 0.663_904_127_3, 0.125_789_042_9),
    Vector::new(0.359_018_773_1, 0.542_276_390_7, -0.759_626_513_7),
];

/// The `chosen` nodes, less each that is within `tolerance` of an earlier one which is kept.
pub(super) fn distinct(points: &[Point], chosen: &[NodeIndex], tolerance: f64) -> Vec<NodeIndex> {
    let mut sifter = Sifter { points, tolerance, is_twin: vec![false; points.len()] };
    sifter.sift(&mut chosen.iter().map(|&node| (0.0, node)).collect::<Vec<_>>(), &DIRECTIONS);
    chosen.iter().copied().filter(|&node| !sifter.is_twin[node as usize]).collect()
}

struct Sifter<'a> {
    points: &'a [Point],
    tolerance: f64,
    is_twin: Vec<bool>,
}

impl Sifter<'_> {
    /// Twins are close along every direction, so they stay together when a group is parted at the
    /// gaps along one. Each entry has room for its height along that.
    fn sift(&mut self, group: &mut [(f64, NodeIndex)], directions: &[Vector]) {
        let (points, tolerance) = (self.points, self.tolerance);
        let point = |node: NodeIndex| points[node as usize];
        if group.len() < 2 {
            return;
        }
        let Some((direction, later)) = directions.split_first() else {
            group.sort_unstable_by_key(|&(_, node)| node);
            let mut kept = Vec::new();
            for &mut (_, node) in group {
                if kept.iter().any(|&other| (point(other) - point(node)).norm() <= tolerance) {
                    self.is_twin[node as usize] = true;
                } else {
                    kept.push(node);
                }
            }
            return;
        };
        let origin = point(group[0].1);
        for (height, node) in &mut *group {
            *height = direction.dot(&(point(*node) - origin));
        }
        group.par_sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        for close in group.chunk_by_mut(|a, b| b.0 - a.0 <= 2.0 * tolerance) {
            self.sift(close, later);
        }
    }
}
