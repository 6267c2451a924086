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

/// The triangle across each side of each triangle.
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
    let by_edge = || sides.chunk_by(|a, b| a.0 == b.0);
    let is_closed = by_edge().all(|sharing| sharing.len() > 1);
    for sharing in by_edge() {
        let (from, to) = ends(sharing[0].1);
        let place = || {
            let [from, to] = [from, to].map(|node| show(&nodes[node as usize]));
            format!("the edge from {from} to {to}")
        };
        let forward = || sharing.iter().filter(|own| ends(own.1).0 == from);
        match *sharing {
            [_] => {}
            [(_, a), (_, b)] if ends(a) != ends(b) => join(a, b),
            _ if is_closed && 2 * forward().count() == sharing.len() => {
                let (origin, axis) =
                    (nodes[from as usize], nodes[to as usize] - nodes[from as usize]);
                let wing = |&(_, side): &(u64, u32)| {
                    let far = triangles[side as usize / 3][(side as usize + 2) % 3];
                    (side, axis.cross(&(nodes[far as usize] - origin)).normalize())
                };
                let wings = sharing.iter().map(wing).partition(|own| ends(own.0).0 == from);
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
    Ok(neighbours)
}

/// A side of a triangle, and a unit vector that turns with the triangle about that side.
type Wing = (u32, Vector);

/// Pairs the sides that run along `axis` with those that run against it, where bodies share an
/// edge. Faces that lie back to back pair with each other, which leaves the outline of the union.
/// Any other is joined to the next one round the edge, by way of its inside.
fn pair_up((mut forward, mut backward): (Vec<Wing>, Vec<Wing>), axis: Vector) -> Vec<[u32; 2]> {
    let angle = |a: &Wing, b: &Wing| libm::atan2(b.1.cross(&a.1).dot(&axis), a.1.dot(&b.1));
    let mut pairs = Vec::new();
    forward.retain(|own| {
        let twin = backward.iter().position(|other| angle(own, other).abs() < LEAST_OPENING);
        pairs.extend(twin.map(|twin| [own.0, backward.remove(twin).0]));
        twin.is_none()
    });
    for own in forward {
        let way = |&other: &usize| angle(&own, &backward[other]).rem_euclid(std::f64::consts::TAU);
        let next = (0..backward.len()).min_by(|a, b| way(a).total_cmp(&way(b)));
        pairs.extend(next.map(|next| [own.0, backward.remove(next).0]));
    }
    pairs
}
