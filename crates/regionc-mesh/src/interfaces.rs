//! Finds where materials meet: the points where edges cross an interface, and the nodes on one.

use std::collections::BTreeMap;

use rayon::prelude::*;
use regionc_csg::{Atom, Geometry, Zone};
use regionc_math::{Bounds, Point, Sign, Vector};

use crate::{Cells, NodeIndex};

/// An edge from a node on a curved surface to another point of it is a mere chord, unless it goes
/// deeper than this fraction of its length.
const DEEP: f64 = 0.2;

/// The places where `edges` pass from one of `zones` to another. Nodes there recover the interface.
pub fn edge_crossings(
    points: &[Point],
    edges: &[[NodeIndex; 2]],
    geometry: &Geometry,
    zones: &[Zone],
) -> Vec<Point> {
    let tape = geometry.tape(zones.iter().map(|zone| zone.formula));
    let tolerance = geometry.tolerance();
    // An edge that runs within an interface is in no zone, so it is also tried a little to each side.
    let aside = geometry.sidesteps();
    let on_edge = |edge: &[NodeIndex; 2]| {
        let ends @ [from, to] = edge.map(|node| points[node as usize]);
        let direction = (to - from).normalize();
        let length = (to - from).norm();
        let tape = geometry.prune(&tape, &Bounds::around(ends).padded(1e3 * tolerance));
        let mut distances = geometry.crossings(&tape, &from, &direction);
        distances.retain(|&distance| distance < length - 4.0 * tolerance);
        distances.push(length);
        let changes = |three: &&[f64]| {
            let middles = [0, 1].map(|k| from + direction * three[k].midpoint(three[k + 1]));
            let winners = |shift: &Vector| {
                middles.map(|middle| geometry.holding(&tape, &(middle + shift)).pop())
            };
            match winners(&Vector::zeros()) {
                [None, None] => {
                    aside.iter().any(|shift| matches!(winners(shift), [Some(a), Some(b)] if a != b))
                }
                [before, after] => before != after,
            }
        };
        let is_chord = |place: &Point| {
            tape.atoms().iter().map(|&atom| &geometry[atom]).any(|atom| {
                let is_on = |point: &Point| atom.sign(point, 4.0 * tolerance) == Sign::On;
                let is_shallow =
                    |end: &Point| atom.distance(&(end + (place - end) / 2.0)).abs() < DEEP * length;
                let is_curved = !matches!(atom, Atom::Plane(_));
                is_curved && is_on(place) && ends.iter().any(|end| is_on(end) && is_shallow(end))
            })
        };
        let places = distances.windows(3).filter(changes).map(|three| from + direction * three[1]);
        places.filter(|place| !is_chord(place)).collect::<Vec<_>>()
    };
    edges.par_iter().flat_map_iter(on_edge).collect()
}

/// For each node that `counts`, the colours of its cells in the order in which they come.
pub fn colours_at(
    cells: &Cells,
    colours: &[i32],
    counts: impl Fn(NodeIndex) -> bool,
) -> BTreeMap<NodeIndex, Vec<i32>> {
    let mut by_node = BTreeMap::<_, Vec<_>>::new();
    for (cell, colour) in cells.iter().zip(colours) {
        for &node in cell.nodes.iter().filter(|&&node| counts(node)) {
            let at_node = by_node.entry(node).or_default();
            if !at_node.contains(colour) {
                at_node.push(*colour);
            }
        }
    }
    by_node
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
