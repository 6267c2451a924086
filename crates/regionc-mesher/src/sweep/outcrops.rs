//! Making the plan follow the lines in which horizons cross, or in which a bed pinches out.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use regionc_csg::Atom;
use regionc_math::{Degrees, Point, Sign};
use regionc_mesh::NodeIndex;

use super::horizons::Horizons;
use crate::place::{between, threshold};
use crate::plan::{Canvas, Plan, Triangle, least_angle, sorted};

/// A node is moved onto a line that crosses one of its edges within this fraction of its length, if
/// that leaves its triangles this angle.
const SNAP_FRACTION: f64 = 0.45;
const SNAP_ANGLE: Degrees = Degrees(12.0);
/// A line is at a node if it is within this fraction of an edge from it.
const AT_NODE: f64 = 1e-9;
/// The same where the horizons already touch at the node, and part slowly.
const AT_TOUCHING_NODE: f64 = 0.02;

/// At a new node, curved horizons can be in an order that neither end of its edge has.
const PASSES: usize = 3;

/// Returns the heights of the horizons at each node.
pub(super) fn draw(plan: &mut Plan, canvas: &Canvas, horizons: &Horizons) -> Vec<Vec<f64>> {
    let heights = plan.points.par_iter().map(|point| horizons.heights(point)).collect();
    let mut freedom = vec![Freedom::Free; plan.points.len()];
    for (edge, &atom) in &plan.curves {
        let is_line = matches!(canvas.atoms[atom as usize], Atom::Plane(_));
        for own in edge.map(|node| node as usize) {
            let slides = is_line && [Freedom::Free, Freedom::Along(atom)].contains(&freedom[own]);
            freedom[own] = if slides { Freedom::Along(atom) } else { Freedom::None };
        }
    }
    for tip in canvas.tips() {
        plan.points
            .iter()
            .zip(&mut freedom)
            .filter(|own| *own.0 == tip)
            .for_each(|own| *own.1 = Freedom::None);
    }
    let mut drawer = Drawer { plan, horizons, heights, freedom };
    // Pairs with an end of the range go first, as other lines are drawn within the range only.
    for _ in 0..PASSES {
        let (mut pairs, nodes) = (Vec::from_iter(drawer.meeting_pairs()), drawer.heights.len());
        pairs.sort_by_key(|&[a, b]| a.max(b) < horizons.list.len());
        pairs.into_iter().for_each(|pair| drawer.draw(pair));
        if drawer.heights.len() == nodes {
            break;
        }
    }
    drawer.heights
}

/// How a node may move.
#[derive(Clone, Copy, PartialEq)]
enum Freedom {
    Free,
    Along(crate::job::AtomIndex),
    None,
}

struct Drawer<'a> {
    plan: &'a mut Plan,
    horizons: &'a Horizons<'a>,
    heights: Vec<Vec<f64>>,
    freedom: Vec<Freedom>,
}

impl Drawer<'_> {
    /// Whether the first horizon is above the second at a node.
    fn order(&self, [upper, lower]: [usize; 2], node: NodeIndex) -> Sign {
        let heights = &self.heights[node as usize];
        Sign::of(heights[upper] - heights[lower], self.horizons.touching)
    }

    fn edges(&self) -> impl ParallelIterator<Item = [NodeIndex; 2]> {
        self.plan
            .triangles
            .par_iter()
            .flat_map_iter(|triangle| (0..3).map(|side| triangle.edge(side)))
    }

    /// The pairs whose first is above the second at one end of some edge, and not at the other.
    fn meeting_pairs(&self) -> BTreeSet<[usize; 2]> {
        let count = self.horizons.list.len() + 2;
        let ranked = |heights: &Vec<f64>| {
            let mut ranked: Vec<_> = (0..count).collect();
            ranked.sort_by(|&a, &b| heights[a].total_cmp(&heights[b]));
            ranked
        };
        let ranked: Vec<_> = self.heights.par_iter().map(ranked).collect();
        let own = |[a, b]: [NodeIndex; 2]| {
            let differs = move |pair: [usize; 2]| self.order(pair, a) != self.order(pair, b);
            // If neighbours in height keep their order, all do.
            let changes = ranked[a as usize].windows(2).any(|pair| differs([pair[0], pair[1]]));
            let pairs =
                (0..if changes { count * count } else { 0 }).map(move |k| [k / count, k % count]);
            pairs.filter(move |&pair| {
                differs(pair) && [a, b].iter().any(|&node| self.order(pair, node) == Sign::Above)
            })
        };
        self.edges().flat_map_iter(own).collect()
    }

    /// Horizons that touch at both ends of an edge are one along it, although it is only a chord of the
    /// line in which they meet. This is the one whose height they take: a flat one, if there is any.
    fn leader(&self, horizon: usize, edge: [NodeIndex; 2]) -> usize {
        let touches = |&other: &usize| {
            edge.iter().all(|&node| self.order([horizon, other], node) == Sign::On)
        };
        let all = (0..self.horizons.list.len() + 2).filter(touches);
        all.max_by_key(|&other| (self.horizons.is_flat(other), other)).unwrap_or(horizon)
    }

    /// The height of each horizon at a place on an edge.
    fn heights_on(&self, edge: [NodeIndex; 2], place: &Point) -> Vec<f64> {
        let own = self.horizons.heights(place);
        (0..own.len()).map(|horizon| own[self.leader(horizon, edge)]).collect()
    }

    /// How far along an edge the first horizon stops being above the second, if that is between its
    /// nodes and within the model.
    fn meeting(&self, pair: [usize; 2], edge: [NodeIndex; 2]) -> Option<f64> {
        let [near, far] = edge.map(|node| self.order(pair, node));
        if near != Sign::Above || far == Sign::Above {
            return None;
        }
        let ends = edge.map(|node| self.plan.points[node as usize]);
        let pair = pair.map(|horizon| self.leader(horizon, edge));
        let heights = |fraction: f64| {
            pair.map(|horizon| self.horizons.height(horizon, &between(ends, fraction)))
        };
        let (gap, margin) = if far == Sign::On {
            (self.horizons.touching / 2.0, AT_TOUCHING_NODE)
        } else {
            (0.0, AT_NODE)
        };
        let is_past =
            |fraction| matches!(heights(fraction), [upper, lower] if upper - lower <= gap);
        let fraction = is_past(1.0 - margin).then(|| threshold(is_past))?;
        let [low, high] = self.horizons.range;
        let is_within = (low - self.horizons.touching..=high + self.horizons.touching)
            .contains(&heights(fraction)[0]);
        (is_within && fraction > AT_NODE).then_some(fraction)
    }

    fn meetings(&self, pair: [usize; 2]) -> BTreeMap<[NodeIndex; 2], f64> {
        let both_ways = self.edges().flat_map_iter(|[a, b]| [[a, b], [b, a]]);
        both_ways.filter_map(|edge| Some((edge, self.meeting(pair, edge)?))).collect()
    }

    fn draw(&mut self, pair: [usize; 2]) {
        let mut meetings: Vec<_> = self.meetings(pair).into_iter().collect();
        let mut stars = BTreeMap::from_iter(
            meetings.iter().flat_map(|own| own.0).map(|node| (node, Vec::new())),
        );
        for triangle in &self.plan.triangles {
            for node in &triangle.nodes {
                stars.entry(*node).and_modify(|star| star.push(triangle.nodes));
            }
        }
        // Nodes that are already on the line must stay there.
        for &node in stars.keys() {
            if self.order(pair, node) == Sign::On && self.is_on_line(pair, node, &stars[&node]) {
                self.freedom[node as usize] = Freedom::None;
            }
        }
        meetings.sort_by(|a, b| (b.1 - 0.5).abs().total_cmp(&(a.1 - 0.5).abs()));
        let mut moved = BTreeSet::new();
        for (edge, fraction) in meetings {
            let node = edge[usize::from(fraction > 0.5)];
            let is_near = fraction.min(1.0 - fraction) < SNAP_FRACTION;
            if is_near
                && !edge.iter().any(|end| moved.contains(end))
                && self.snap(node, edge, fraction, &stars[&node])
            {
                moved.insert(node);
            }
        }
        let middles = self
            .meetings(pair)
            .into_iter()
            .map(|(edge, fraction)| (sorted(edge), self.add_node(edge, fraction)));
        let middles = middles.collect();
        self.split(&middles);
    }

    fn is_on_line(&self, pair: [usize; 2], node: NodeIndex, star: &[[NodeIndex; 3]]) -> bool {
        let mut above =
            star.iter().flatten().filter(|&&other| self.order(pair, other) == Sign::Above);
        above.any(|&other| self.meeting(pair, [other, node]).is_none())
    }

    fn place(&self, edge: [NodeIndex; 2], fraction: f64) -> Point {
        between(edge.map(|node| self.plan.points[node as usize]), fraction)
    }

    fn snap(
        &mut self,
        node: NodeIndex,
        edge: [NodeIndex; 2],
        fraction: f64,
        star: &[[NodeIndex; 3]],
    ) -> bool {
        let may_move = match self.freedom[node as usize] {
            Freedom::Along(atom) => self.plan.curve(edge) == Some(atom),
            own => own == Freedom::Free,
        };
        let worst = |place: Point| {
            let corners = |nodes: &[NodeIndex; 3]| {
                nodes.map(|own| if own == node { place } else { self.plan.points[own as usize] })
            };
            star.iter()
                .map(|nodes| least_angle(corners(nodes), self.horizons.axis))
                .fold(f64::MAX, f64::min)
        };
        let (own, place) = (node as usize, self.place(edge, fraction));
        let moves = may_move
            && worst(place) > (0.8 * worst(self.plan.points[own])).min(SNAP_ANGLE.0.to_radians());
        if moves {
            self.plan.points[own] = place;
            self.heights[own] = self.heights_on(edge, &place);
            self.freedom[own] = Freedom::None;
        }
        moves
    }

    fn add_node(&mut self, edge: [NodeIndex; 2], fraction: f64) -> NodeIndex {
        let (node, place) = (self.plan.points.len() as NodeIndex, self.place(edge, fraction));
        self.plan.points.push(place);
        self.heights.push(self.heights_on(edge, &place));
        self.freedom.push(Freedom::None);
        if let Some(atom) = self.plan.curves.remove(&sorted(edge)) {
            self.plan.curves.extend(edge.map(|end| ([end, node], atom)));
        }
        node
    }

    /// Divides the triangles at the new nodes in their edges, longest edge first.
    fn split(&mut self, middles: &BTreeMap<[NodeIndex; 2], NodeIndex>) {
        let Plan { points, triangles, .. } = &mut *self.plan;
        let mut index = 0;
        while let Some(&triangle) = triangles.get(index) {
            let length =
                |[a, b]: &[NodeIndex; 2]| (points[*a as usize] - points[*b as usize]).norm();
            let marked = (0..3)
                .map(|side| sorted(triangle.edge(side)))
                .filter(|edge| middles.contains_key(edge));
            let Some(edge) = marked.max_by(|a, b| length(a).total_cmp(&length(b))) else {
                index += 1;
                continue;
            };
            let half = |end| Triangle {
                nodes: triangle.nodes.map(|own| if own == end { middles[&edge] } else { own }),
                ..triangle
            };
            triangles[index] = half(edge[0]);
            triangles.push(half(edge[1]));
        }
    }
}
