//! Closing cracks in a sheet: nodes of the rim are welded to near nodes of the rim, and stitched
//! into near edges of it.

use regionc_math::{Bounds, BoxTree, Point};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Sheet;
use crate::topology::place_of;

/// An edge that is shorter than this fraction of another at its end is taken for rounding noise, as
/// at the pole of a sphere.
const NOISE: f64 = 1e-4;

/// `nodes`, with each end of the `loose` edges moved onto the first other end within `distance`.
/// `None` if none moves.
///
/// A coarse distance must not crumple fine triangles. So the ends of one edge stay apart unless it
/// is noise, and no node moves by more than a quarter of its longest edge.
pub(crate) fn closed(nodes: &[Point], loose: &[[Point; 2]], distance: f64) -> Option<Vec<Point>> {
    let mut numbers = FxHashMap::default();
    // Each distinct end, with the length of its longest loose edge.
    let mut ends: Vec<(Point, f64)> = Vec::new();
    let mut edges = FxHashSet::default();
    for edge in loose {
        let [from, to] = edge.map(|end| {
            let number = *numbers.entry(place_of(&end)).or_insert_with(|| {
                ends.push((end, 0.0));
                ends.len() - 1
            });
            let (_, longest) = &mut ends[number];
            *longest = longest.max((edge[1] - edge[0]).norm());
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
            let (end, longest) = ends[other];
            let gap = (end - place).norm();
            if other > leader
                && gap <= distance.min(longest / 4.0)
                && (gap <= NOISE * longest || !edges.contains(&[leader, other]))
            {
                leaders[other].get_or_insert(place);
            }
        }
    }
    let moved = |node: &Point| numbers.get(&place_of(node)).and_then(|&end| leaders[end]);
    let any_moves = leaders.iter().any(Option::is_some);
    any_moves.then(|| nodes.iter().map(|node| moved(node).unwrap_or(*node)).collect())
}

/// The triangles of a sheet, split where a node of the rim lies within `distance` of an edge of the
/// rim, as at a T-junction. `None` if there is no such place.
///
/// No edge bends by more than a quarter of its triangle's height, or of the way to its nearer end.
pub(crate) fn stitched(sheet: &Sheet, distance: f64) -> Option<Vec<[u32; 3]>> {
    let place = |node: u32| sheet.nodes[node as usize];
    let loose: Vec<_> =
        sheet.rim_sides().map(|(triangle, side)| sheet.triangles[triangle.index()][side]).collect();
    let tree = BoxTree::new(loose.iter().map(|&node| Bounds::at(place(node))));
    let mut stops = FxHashMap::default();
    for (triangle, side) in sheet.rim_sides() {
        let [from, to, far] = [0, 1, 2].map(|k| sheet.triangles[triangle.index()][(side + k) % 3]);
        let origin = place(from);
        let length = (place(to) - origin).norm();
        let direction = (place(to) - origin) / length;
        let offset = |node| direction.cross(&(place(node) - origin)).norm();
        let stop = |index: usize| {
            let along = direction.dot(&(place(loose[index]) - origin));
            let room = offset(far).min(along).min(length - along) / 4.0;
            let is_on =
                loose[index] != to && room > 0.0 && offset(loose[index]) <= distance.min(room);
            is_on.then_some((along.to_bits(), loose[index]))
        };
        let near = tree.meeting(Bounds::around([origin, place(to)]).padded(distance));
        let mut between: Vec<_> = near.filter_map(stop).collect();
        between.sort_unstable();
        between.dedup();
        stops.extend((!between.is_empty()).then_some(([from, to], between)));
    }
    if stops.is_empty() {
        return None;
    }

    let mut done = Vec::new();
    let mut pending = Vec::new();
    for &triangle in &sheet.triangles {
        pending.push(triangle);
        while let Some([a, b, c]) = pending.pop() {
            let mut turns = [[a, b, c], [b, c, a], [c, a, b]].into_iter();
            match turns.find_map(|turn| Some((turn, stops.remove(&[turn[0], turn[1]])?))) {
                Some(([from, to, far], between)) => {
                    let nodes = between.iter().map(|&(_, node)| node);
                    let sides = [from].into_iter().chain(nodes.clone()).zip(nodes.chain([to]));
                    pending.extend(sides.map(|(from, to)| [from, to, far]));
                }
                None => done.push([a, b, c]),
            }
        }
    }
    Some(done)
}
