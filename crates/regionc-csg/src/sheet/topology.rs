//! Joining a sheet's triangles into a surface, and saying what is wrong if they do not form one.

use regionc_diagnostic::{Diagnostic, Exact, Result};
use rustc_hash::FxHashMap;

use super::TriangleId;
use crate::Point;
use crate::shape::check_finite;

pub(super) fn show(point: &Point) -> String {
    format!("({}, {}, {})", Exact(point.x), Exact(point.y), Exact(point.z))
}

pub(super) fn has_collapsed([a, b, c]: &[Point; 3]) -> bool {
    a == b || b == c || c == a
}

/// Numbers the distinct places in order of first use, and drops triangles with two corners at one.
pub(super) fn weld(nodes: &[Point], triangles: &[[u32; 3]]) -> Result<(Vec<Point>, Vec<[u32; 3]>)> {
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
                *by_place.entry(place.map(|x| (x + 0.0).to_bits())).or_insert_with(|| {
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
pub(super) fn neighbours(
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
    for sharing in sides.chunk_by(|a, b| a.0 == b.0) {
        let place = || {
            let (from, to) = ends(sharing[0].1);
            format!(
                "the edge from {} to {}",
                show(&nodes[from as usize]),
                show(&nodes[to as usize])
            )
        };
        match *sharing {
            [_] => {}
            [(_, a), (_, b)] if ends(a) != ends(b) => {
                neighbours[a as usize / 3][a as usize % 3] = Some(TriangleId(b / 3));
                neighbours[b as usize / 3][b as usize % 3] = Some(TriangleId(a / 3));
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
