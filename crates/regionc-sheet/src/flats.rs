//! Taking out the triangles that are flat to within rounding, without opening the sheet.
//!
//! They fill T-junctions, and crowd round the poles of spheres. The normal of one is noise, which
//! would decide the side of all the points that its edges are nearest to, however far away.

use std::collections::BinaryHeap;

use regionc_diagnostic::{Diagnostic, Result};
use regionc_math::{Bounds, Point, UnionFind};
use rustc_hash::FxHashMap;

use crate::topology::{edges, show, weld};
use crate::triangle::{doubled_area, sides};

/// Edge flips rarely make further flat triangles. This many flips for each flat triangle show that
/// they are cycling.
const MAX_FLIPS_EACH: usize = 64;

/// The same surface, to within the tolerance, with no flat triangle. The nodes must be welded.
pub(crate) fn remove(
    nodes: Vec<Point>,
    triangles: Vec<[u32; 3]>,
) -> Result<(Vec<Point>, Vec<[u32; 3]>)> {
    let bounds = Bounds::around(nodes.iter().copied());
    let size = bounds.size().max();
    let mut least_width = 1e-13 * size + 2.0 * f64::EPSILON * bounds.magnitude();
    if triangles.iter().all(|triangle| flat_side(&nodes, triangle, least_width).is_none()) {
        return Ok((nodes, triangles));
    }
    let (nodes, triangles) = weld(&merged(&nodes, &triangles, 2.0 * least_width), &triangles)?;
    loop {
        // Among triangles that are only just wide enough, flips can undo each other. Then the
        // widest of the flat ones stay, as long as their normals have some digits.
        match flipped(&nodes, &triangles, least_width) {
            Err(_) if least_width > 32.0 * f64::EPSILON * size => least_width /= 4.0,
            outcome => return weld(&nodes, &outcome?),
        }
    }
}

/// The longest side of a triangle and its length, if the triangle is no wider than `least_width`.
fn flat_side(nodes: &[Point], triangle: &[u32; 3], least_width: f64) -> Option<(usize, f64)> {
    let sides = sides(&triangle.map(|node| nodes[node as usize]));
    let (side, squared) = nalgebra::Vector3::from(sides.map(|side| side.norm_squared())).argmax();
    let length = squared.sqrt();
    (doubled_area(&sides).norm() <= least_width * length).then_some((side, length))
}

/// The nodes, with the ends of each edge that is no longer than `least_length` in one place.
fn merged(nodes: &[Point], triangles: &[[u32; 3]], least_length: f64) -> Vec<Point> {
    let mut groups = UnionFind::new(nodes.len());
    for edge in triangles.iter().flat_map(edges) {
        let [from, to] = edge.map(|node| node as usize);
        if (nodes[to] - nodes[from]).norm() <= least_length {
            groups.join(from, to);
        }
    }
    // Each group goes to the place of its first node.
    let mut places = vec![None; nodes.len()];
    (0..nodes.len()).map(|node| *places[groups.root(node)].get_or_insert(nodes[node])).collect()
}

/// Splits the neighbour across the long side of each flat triangle at the node that lies on that
/// side. The two halves take the place of both. On the rim, the flat triangle just goes.
fn flipped(nodes: &[Point], triangles: &[[u32; 3]], least_width: f64) -> Result<Vec<[u32; 3]>> {
    // The longest go first, so that a row of them along one edge unravels from outside.
    let entry = |index: usize, triangle: [u32; 3]| {
        let (side, length) = flat_side(nodes, &triangle, least_width)?;
        Some((length.to_bits(), index, triangle, side))
    };
    let numbered = || triangles.iter().copied().enumerate();
    let mut queue: BinaryHeap<_> =
        numbered().filter_map(|(k, triangle)| entry(k, triangle)).collect();
    let mut owners: FxHashMap<_, _> = numbered()
        .flat_map(|(index, triangle)| edges(&triangle).map(|edge| (edge, index)))
        .collect();
    let mut triangles: Vec<_> = triangles.iter().copied().map(Some).collect();

    let mut flips_left = MAX_FLIPS_EACH * queue.len();
    while let Some((_, index, triangle, side)) = queue.pop() {
        if triangles[index] != Some(triangle) {
            continue;
        }
        let [from, to, middle] = [0, 1, 2].map(|k| triangle[(side + k) % 3]);
        owners.remove(&[from, to]);
        let across = owners.remove(&[to, from]).and_then(|other| {
            Some((other, triangles[other]?.into_iter().find(|&node| node != from && node != to)?))
        });
        let Some((other, far)) = across else {
            triangles[index] = None;
            continue;
        };
        if flips_left == 0 || far == middle {
            let place = show(&nodes[middle as usize]);
            return Err(Diagnostic::error(format!(
                "the sheet has a triangle of no area at {place}"
            )));
        }
        flips_left -= 1;
        for (index, half) in [(index, [middle, from, far]), (other, [to, middle, far])] {
            triangles[index] = Some(half);
            owners.extend(edges(&half).map(|edge| (edge, index)));
            queue.extend(entry(index, half));
        }
    }
    Ok(triangles.into_iter().flatten().collect())
}
