//! Closing cracks: nodes of the rim that lie within a distance of each other become one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::topology::place_of;
use crate::{Bounds, BoxTree, Point};

/// `nodes`, with each end of the `loose` edges moved onto the first other end within `distance`.
/// `None` if none moves.
///
/// A coarse distance must not crumple fine triangles. So the ends of one edge stay apart, and no
/// node moves by more than a quarter of its longest edge.
pub(super) fn closed(nodes: &[Point], loose: &[[Point; 2]], distance: f64) -> Option<Vec<Point>> {
    let mut numbers = FxHashMap::default();
    let mut ends: Vec<(Point, f64)> = Vec::new();
    let mut edges = FxHashSet::default();
    for edge in loose {
        let [from, to] = edge.map(|end| {
            let number = *numbers.entry(place_of(&end)).or_insert_with(|| {
                ends.push((end, 0.0));
                ends.len() - 1
            });
            ends[number].1 = ends[number].1.max(distance.min((edge[1] - edge[0]).norm() / 4.0));
            number
        });
        edges.insert([from.min(to), from.max(to)]);
    }

    let tree = BoxTree::new(ends.iter().map(|&(end, _)| Bounds::at(end)));
    let mut leaders = vec![None; ends.len()];
    for (leader, &(place, _)) in ends.iter().enumerate() {
        if leaders[leader].is_some() {
            continue;
        }
        for other in tree.meeting(Bounds::at(place).padded(distance)) {
            let (end, freedom) = ends[other];
            if other > leader
                && (end - place).norm() <= freedom
                && !edges.contains(&[leader, other])
            {
                leaders[other].get_or_insert(place);
            }
        }
    }
    let moved = |node: &Point| numbers.get(&place_of(node)).and_then(|&end| leaders[end]);
    let any_moves = leaders.iter().any(Option::is_some);
    any_moves.then(|| nodes.iter().map(|node| moved(node).unwrap_or(*node)).collect())
}
