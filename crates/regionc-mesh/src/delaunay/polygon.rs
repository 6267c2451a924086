//! Fills polygons by constrained Delaunay triangulation, by way of `spade`. The inside is found by
//! the even-odd rule.

use std::cmp::Reverse;

use regionc_diagnostic::{Diagnostic, Result};
use regionc_math::{Point, Vector};
use rustc_hash::FxHashSet;
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use crate::{CellKind, Cells, NodeIndex};

/// Up to this many nodes, the order in which they are inserted costs nothing.
const SHORT_OUTLINE: usize = 256;

/// The triangles within a closed `outline` as seen along z, which wind as the outline does. A hole
/// is reached by a slit, along which the outline goes out and comes back. Of nodes with the same x
/// and y, the last is used.
pub fn fill_outline(points: &[Point], outline: &[NodeIndex]) -> Result<Cells> {
    let mut mesh = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
    let mut handles = vec![FixedVertexHandle::from_index(0); outline.len()];
    let mut places = Vec::new();
    // Nodes go in from coarse to fine. In order round a circle, each would flip many edges.
    let mut order: Vec<_> = (0..outline.len()).collect();
    if outline.len() > SHORT_OUTLINE {
        order.sort_by_key(|place| Reverse(place.trailing_zeros()));
    }
    for place in order {
        let node = outline[place];
        let point = points[node as usize];
        let handle = mesh.insert(spade::mitigate_underflow(Point2::new(point.x, point.y)));
        handles[place] =
            handle.map_err(|error| Diagnostic::error(format!("node {}: {error}", node + 1)))?;
        places.resize(mesh.num_vertices(), place);
        places[handles[place].index()] = place.max(places[handles[place].index()]);
    }
    let nodes: Vec<_> = places.into_iter().map(|place| outline[place]).collect();

    // The edges that the outline runs along an odd number of times part its inside from its outside.
    let mut walls = FxHashSet::default();
    let mut area = 0.0;
    for (k, (&from, &to)) in handles.iter().zip(handles.iter().cycle().skip(1)).enumerate() {
        if from != to && !mesh.can_add_constraint(from, to) {
            let message = format!("the outline crosses itself after node {}", outline[k] + 1);
            return Err(Diagnostic::error(message).hint("the nodes must be in order round it"));
        }
        for edge in mesh.try_add_constraint(from, to).into_iter().map(|edge| edge.as_undirected()) {
            if !walls.insert(edge) {
                walls.remove(&edge);
            }
        }
        let offset = |at: usize| points[nodes[at] as usize] - points[outline[0] as usize];
        area += offset(from.index()).cross(&offset(to.index())).z;
    }

    let mut are_inside = vec![None; mesh.num_all_faces()];
    let mut stack: Vec<_> = mesh.convex_hull().map(|edge| (edge, false)).collect();
    while let Some((edge, is_inside)) = stack.pop() {
        let is_inside = is_inside != walls.contains(&edge.fix().as_undirected());
        if let Some(face) = edge.rev().face().as_inner()
            && are_inside[face.index()].replace(is_inside).is_none()
        {
            stack.extend(face.adjacent_edges().map(|edge| (edge, is_inside)));
        }
    }
    let mut cells = Cells::default();
    for face in mesh.inner_faces().filter(|face| are_inside[face.index()] == Some(true)) {
        let [a, b, c] = face.vertices().map(|vertex| nodes[vertex.index()]);
        cells.push(CellKind::Triangle, if area > 0.0 { [a, b, c] } else { [a, c, b] });
    }
    if cells.is_empty() {
        return Err(Diagnostic::error("the outline has no area, as seen along z"));
    }
    Ok(cells)
}

/// The triangles of a polygon in space, which face as it does. One that crosses itself gets a fan.
pub fn fill_polygon(points: &[Point], ring: &[NodeIndex]) -> Vec<[NodeIndex; 3]> {
    let offset = |k: usize| points[ring[k % ring.len()] as usize] - points[ring[0] as usize];
    let normal: Vector = (0..ring.len()).map(|k| offset(k).cross(&offset(k + 1))).sum();
    let axes = [1, 2].map(|step| (normal.iamax() + step) % 3);
    let flat: Vec<_> =
        (0..ring.len()).map(|k| Point::new(offset(k)[axes[0]], offset(k)[axes[1]], 0.0)).collect();
    match fill_outline(&flat, &(0..ring.len() as NodeIndex).collect::<Vec<_>>()) {
        Ok(cells) => {
            let (triangles, _) = cells.nodes().as_chunks();
            triangles.iter().map(|triangle| triangle.map(|k| ring[k as usize])).collect()
        }
        Err(_) => (2..ring.len()).map(|k| [ring[0], ring[k - 1], ring[k]]).collect(),
    }
}
