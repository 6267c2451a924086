//! Where materials meet: the edges that cross an interface, and the nodes that lie on one.

use std::collections::BTreeMap;

use rayon::prelude::*;
use regionc_csg::{Bounds, Geometry, Point, Zone};

use crate::{Cells, NodeIndex};

/// The edges that pass `test`, each once with its lower node first, in order.
pub fn edges_where(
    cells: &Cells,
    test: impl Fn([NodeIndex; 2]) -> bool + Sync,
) -> Vec<[NodeIndex; 2]> {
    let edges = (0..cells.len()).into_par_iter().flat_map_iter(|index| {
        let cell = cells.get(index);
        cell.kind.edges().map(move |[a, b]| [cell.nodes[a], cell.nodes[b]]).filter(|&own| test(own))
    });
    let mut edges: Vec<_> = edges.map(|[a, b]| [a.min(b), a.max(b)]).collect();
    edges.par_sort_unstable();
    edges.dedup();
    edges
}

/// The places where `edges` pass from one of `zones` to another. Nodes there recover the interface.
pub fn edge_crossings(
    points: &[Point],
    edges: &[[NodeIndex; 2]],
    geometry: &Geometry,
    zones: &[Zone],
) -> Vec<Point> {
    let tape = geometry.tape(zones.iter().map(|zone| zone.formula));
    let on_edge = |edge: &[NodeIndex; 2]| {
        let [from, to] = edge.map(|node| points[node as usize]);
        let direction = (to - from).normalize();
        let length = (to - from).norm();
        let around = Bounds::around([from, to]);
        let tape = geometry.prune(&tape, &around);
        let mut distances = geometry.crossings(&tape, &from, &direction);
        distances.retain(|&distance| distance < length - 4.0 * geometry.tolerance());
        distances.push(length);
        let winner =
            |a: f64, b: f64| geometry.holding(&tape, &(from + direction * a.midpoint(b))).pop();
        let changes = distances
            .windows(3)
            .filter(|three| winner(three[0], three[1]) != winner(three[1], three[2]));
        changes.map(|three| from + direction * three[1]).collect::<Vec<_>>()
    };
    edges.par_iter().flat_map_iter(on_edge).collect()
}

/// For each node that `counts`, the colours of its cells in the order in which they come.
pub fn colours_at(
    cells: &Cells,
    colours: &[i32],
    counts: impl Fn(NodeIndex) -> bool,
) -> BTreeMap<NodeIndex, Vec<i32>> {
    let mut found = BTreeMap::<_, Vec<_>>::new();
    for (cell, colour) in cells.iter().zip(colours) {
        for &node in cell.nodes.iter().filter(|&&node| counts(node)) {
            let own = found.entry(node).or_default();
            if !own.contains(colour) {
                own.push(*colour);
            }
        }
    }
    found
}

/// Splits nodes between colours: each cell takes the copy of a node for its colour, if there is one.
pub fn part_by_colour(
    cells: &mut Cells,
    colours: &[i32],
    copy: impl Fn(NodeIndex, i32) -> Option<NodeIndex>,
) {
    for (cell, &colour) in colours.iter().enumerate() {
        for node in cells.nodes_of_mut(cell) {
            *node = copy(*node, colour).unwrap_or(*node);
        }
    }
}
