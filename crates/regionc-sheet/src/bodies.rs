//! Dividing a closed sheet into bodies: connected pieces, each with its cavities. Every body
//! becomes a separate atom, and the sheet is their union.

use std::sync::Arc;

use regionc_diagnostic::Result;
use regionc_math::{Bounds, BoxTree, Sign, UnionFind};

use crate::triangle::{doubled_area, sides};
use crate::{Sheet, TriangleId};

/// So many points of a piece are tried to tell a cavity from a body that is wound the other way.
const PROBES: usize = 16;
/// A probe lies this fraction of the piece's thickness inside it, since a cavity may be flush with
/// its host.
const PROBE_DEPTH: f64 = 0.01;

/// A connected component of the triangles, which are joined at their edges.
struct Piece {
    triangles: Vec<TriangleId>,
    bounds: Bounds,
    /// The side that it encloses; `On` if it is two faces back to back.
    enclosed: Sign,
    /// Its volume over its area; negative if it faces in.
    thickness: f64,
}

/// The pieces of a closed sheet, and the number of the one that each triangle is in.
fn pieces(sheet: &Sheet) -> (Vec<Piece>, Vec<usize>) {
    let mut numbers = vec![usize::MAX; sheet.triangles.len()];
    let mut pieces = Vec::new();
    for seed in sheet.triangle_ids() {
        let mut stack = vec![seed];
        let mut triangles = Vec::new();
        while let Some(triangle) = stack.pop() {
            if numbers[triangle.index()] == usize::MAX {
                numbers[triangle.index()] = pieces.len();
                triangles.push(triangle);
                stack.extend(sheet.neighbours[triangle.index()].iter().flatten());
            }
        }
        if !triangles.is_empty() {
            pieces.push(Piece::new(sheet, triangles));
        }
    }
    (pieces, numbers)
}

impl Piece {
    fn new(sheet: &Sheet, triangles: Vec<TriangleId>) -> Self {
        let bounds = Bounds::around(triangles.iter().flat_map(|&triangle| sheet.corners(triangle)));
        let mut volume = 0.0;
        let mut area = 0.0;
        for corners in triangles.iter().map(|&triangle| sheet.corners(triangle)) {
            let doubled = doubled_area(&sides(&corners));
            volume += doubled.dot(&(corners[0] - bounds.centre())) / 6.0;
            area += doubled.norm() / 2.0;
        }
        let thickness = volume / area;
        Self {
            triangles,
            bounds,
            enclosed: -Sign::of(thickness, bounds.resolution() / 4.0),
            thickness,
        }
    }
}

/// The side that a closed sheet encloses, and its bodies unless it is just one.
///
/// It faces out if any of its outermost pieces does. A piece that faces the other way is a cavity
/// if the rest winds round it, and stays with the pieces near it. Otherwise it is a body too.
pub(crate) fn divide(sheet: &Sheet) -> Result<(Sign, Vec<Arc<Sheet>>)> {
    let (pieces, numbers) = pieces(sheet);
    let tree = BoxTree::new(pieces.iter().map(|piece| piece.bounds));
    // A piece's hosts are the pieces near it that face the other way, if those wind round it.
    let hosts = |piece: &Piece| {
        let faces_away = |other: usize| pieces[other].enclosed == -piece.enclosed;
        let mut probes = piece.triangles.iter().step_by(piece.triangles.len().div_ceil(PROBES));
        let is_within = probes.all(|&triangle| {
            let [a, b, c] = sheet.corners(triangle);
            let middle = a + ((b - a) + (c - a)) / 3.0;
            let probe = middle - sheet.normal(triangle) * (PROBE_DEPTH * piece.thickness);
            sheet.winding(&probe, |other| faces_away(numbers[other.index()])) != 0
        });
        let near = tree.meeting(piece.bounds).filter(|&other| faces_away(other));
        near.filter(|_| is_within).collect::<Vec<_>>()
    };

    let solids: Vec<_> = (0..pieces.len()).filter(|&k| pieces[k].enclosed != Sign::On).collect();
    let mut groups = UnionFind::new(pieces.len());
    let mut outermost = Vec::new();
    for &index in &solids {
        let hosts = if solids.len() > 1 { hosts(&pieces[index]) } else { Vec::new() };
        if hosts.is_empty() {
            outermost.push(pieces[index].enclosed);
        }
        for host in hosts {
            groups.join(index, host);
        }
    }

    let enclosed = outermost.into_iter().min().unwrap_or(Sign::Below);

    let mut bodies = std::collections::BTreeMap::<_, Vec<_>>::new();
    for &index in &solids {
        bodies.entry(groups.root(index)).or_default().extend(&pieces[index].triangles);
    }
    if bodies.len() <= 1 && solids.len() == pieces.len() {
        return Ok((enclosed, Vec::new()));
    }
    let body = |mut triangles: Vec<TriangleId>| {
        triangles.sort_unstable();
        let corners: Vec<_> =
            triangles.iter().flat_map(|&triangle| sheet.corners(triangle)).collect();
        let numbered = (0..triangles.len() as u32).map(|k| [3 * k, 3 * k + 1, 3 * k + 2]);
        Sheet::build(&corners, &numbered.collect::<Vec<_>>()).map(Arc::new)
    };
    Ok((enclosed, bodies.into_values().map(body).collect::<Result<_>>()?))
}
