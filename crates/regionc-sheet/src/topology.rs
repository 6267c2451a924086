//! Joining a sheet's triangles into a surface, and saying what is wrong if they do not form one.

use regionc_diagnostic::{Diagnostic, Exact, Result};
use regionc_math::{Point, Vector, check_finite};
use rustc_hash::FxHashMap;

use crate::TriangleId;

/// Triangles at an edge that part by a smaller angle than this, in radians, lie on each other.
const LEAST_OPENING: f64 = 1e-4;

pub(crate) fn show(point: &Point) -> String {
    format!("({}, {}, {})", Exact(point.x), Exact(point.y), Exact(point.z))
}

/// A key that is the same for equal points.
pub(crate) fn place_of(point: &Point) -> [u64; 3] {
    point.map(|x| (x + 0.0).to_bits()).into()
}

pub(crate) fn edges(&[a, b, c]: &[u32; 3]) -> [[u32; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

pub(crate) fn has_collapsed([a, b, c]: &[Point; 3]) -> bool {
    a == b || b == c || c == a
}

/// Numbers the distinct places in order of first use, and drops triangles with two corners at one.
pub(crate) fn weld(nodes: &[Point], triangles: &[[u32; 3]]) -> Result<(Vec<Point>, Vec<[u32; 3]>)> {
    let mut welded = Vec::new();
    let mut by_place = FxHashMap::with_capacity_and_hasher(nodes.len(), Default::default());
    let mut renumbered = vec![None; nodes.len()];
    let mut kept = Vec::with_capacity(triangles.len());
    for triangle in triangles {
        if let Some(node) = triangle.iter().find(|&&node| node as usize >= nodes.len()) {
            return Err(Diagnostic::error(format!("the sheet has no node {node}")));
        }
        if has_collapsed(&triangle.map(|node| nodes[node as usize])) {
            continue;
        }
        kept.push(triangle.map(|node| {
            *renumbered[node as usize].get_or_insert_with(|| {
                let place = nodes[node as usize];
                *by_place.entry(place_of(&place)).or_insert_with(|| {
                    welded.push(place);
                    welded.len() as u32 - 1
                })
            })
        }));
    }
    check_finite(welded.iter().flat_map(|node| node.iter().copied()))?;
    if kept.is_empty() {
        return Err(Diagnostic::error("the sheet has no triangles with any area"));
    }
    Ok((welded, kept))
}

/// The triangle across each side of each triangle. It fails if the sheet has mixed winding, or
/// branches other than where closed bodies share an edge. Within, side `k` of triangle `t` has the
/// number `3t + k`.
pub(crate) fn neighbours(
    nodes: &[Point],
    triangles: &[[u32; 3]],
) -> Result<Vec<[Option<TriangleId>; 3]>> {
    let ends = |side: u32| {
        let triangle = triangles[side as usize / 3];
        let k = side as usize % 3;
        (triangle[k], triangle[(k + 1) % 3])
    };
    let edge = |side| {
        let (from, to) = ends(side);
        u64::from(from.min(to)) << 32 | u64::from(from.max(to))
    };
    let mut sides: Vec<_> =
        (0..3 * triangles.len() as u32).map(|side| (edge(side), side)).collect();
    sides.sort_unstable();

    let mut neighbours = vec![[None; 3]; triangles.len()];
    let mut join = |a: u32, b: u32| {
        neighbours[a as usize / 3][a as usize % 3] = Some(TriangleId(b / 3));
        neighbours[b as usize / 3][b as usize % 3] = Some(TriangleId(a / 3));
    };
    let by_edge = || sides.chunk_by(|(a, _), (b, _)| a == b);
    let is_closed = by_edge().all(|sharing| sharing.len() > 1);
    for sharing in by_edge() {
        let (_, first) = sharing[0];
        let (from, to) = ends(first);
        let is_forward = |side: u32| ends(side) == (from, to);
        let place = || {
            let [from, to] = [from, to].map(|node| show(&nodes[node as usize]));
            format!("the edge from {from} to {to}")
        };
        let forward = || sharing.iter().filter(|&&(_, side)| is_forward(side));
        match *sharing {
            [_] => {}
            [(_, a), (_, b)] if ends(a) != ends(b) => join(a, b),
            _ if is_closed && 2 * forward().count() == sharing.len() => {
                let origin = nodes[from as usize];
                let axis = nodes[to as usize] - origin;
                let wing = |&(_, side): &(u64, u32)| {
                    let far = triangles[side as usize / 3][(side as usize + 2) % 3];
                    Wing { side, normal: axis.cross(&(nodes[far as usize] - origin)).normalize() }
                };
                let wings = sharing.iter().map(wing).partition(|wing| is_forward(wing.side));
                pair_up(wings, axis.normalize()).into_iter().for_each(|[a, b]| join(a, b));
            }
            [_, _] => {
                return Err(Diagnostic::error("the sheet has mixed winding")
                    .note(format!("the triangles at {} face opposite ways", place()))
                    .hint("list the nodes of every cell the same way round"));
            }
            _ => {
                return Err(Diagnostic::error("the sheet branches, so it has no two sides")
                    .note(format!("{} triangles share {}", sharing.len(), place()))
                    .hint("make a surface of each branch"));
            }
        }
    }
    debug_assert!(are_mutual(&neighbours), "a triangle is its neighbour's neighbour");
    Ok(neighbours)
}

fn are_mutual(neighbours: &[[Option<TriangleId>; 3]]) -> bool {
    (0..).map(TriangleId).zip(neighbours).all(|(triangle, across)| {
        across.iter().flatten().all(|other| neighbours[other.index()].contains(&Some(triangle)))
    })
}

/// A triangle at an edge that several share.
struct Wing {
    /// The number of its side along the edge.
    side: u32,
    /// The unit vector along the edge's direction crossed with the step to the far corner. It turns
    /// with the triangle about the edge, however that is wound.
    normal: Vector,
}

/// Pairs the sides that run along `axis` with those that run against it, where bodies share an
/// edge. Faces that lie back to back pair with each other, which leaves the outline of the union.
/// Any other is joined to the next one round the edge, by way of its inside.
fn pair_up((mut forward, mut backward): (Vec<Wing>, Vec<Wing>), axis: Vector) -> Vec<[u32; 2]> {
    let angle = |a: &Wing, b: &Wing| {
        libm::atan2(b.normal.cross(&a.normal).dot(&axis), a.normal.dot(&b.normal))
    };
    let mut pairs = Vec::new();
    forward.retain(|wing| {
        let twin = backward.iter().position(|other| angle(wing, other).abs() < LEAST_OPENING);
        pairs.extend(twin.map(|twin| [wing.side, backward.remove(twin).side]));
        twin.is_none()
    });
    for wing in forward {
        let turn_to =
            |&other: &usize| angle(&wing, &backward[other]).rem_euclid(std::f64::consts::TAU);
        let next = (0..backward.len()).min_by(|a, b| turn_to(a).total_cmp(&turn_to(b)));
        pairs.extend(next.map(|next| [wing.side, backward.remove(next).side]));
    }
    pairs
}
