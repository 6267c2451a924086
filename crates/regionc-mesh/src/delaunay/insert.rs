//! Inserts the points of one block by the Bowyer-Watson algorithm (Bowyer, 1981; Watson, 1981).
//!
//! A tetrahedron *conflicts* with a point that is strictly inside its circumsphere. Those that
//! conflict form the point's *cavity*, which is removed and refilled by joining the point to each
//! face of its boundary.

use fearless_simd::{Level, Simd, dispatch};
use regionc_math::Point;
use rustc_hash::FxHashMap;

use super::blocks::{Block, Blocks};
use super::compaction::extend_with;
use super::edge_map::{EdgeMap, EdgeTable, Numbering};
use super::predicate::LANES;
use super::search::Shared;
use super::tets::{Face, Mark, TetIndex};
use crate::NodeIndex;

/// The state of one thread, which inserts the points of one block.
pub(super) struct Inserter<'a> {
    shared: Shared<'a>,
    blocks: &'a Blocks,
    block: Block,
    /// The places that it may put new tetrahedra in, to be used from the last.
    pub free: Vec<TetIndex>,
    /// A real tetrahedron near the last point, which no other block may replace.
    pub latest: TetIndex,
    /// The tetrahedra that conflict with the point being inserted.
    cavity: Vec<TetIndex>,
    /// The tetrahedra that have been marked: those of the cavity, and their neighbours.
    visited: Vec<TetIndex>,
    /// The faces of the cavity's boundary, as seen from inside.
    boundary: Vec<Face>,
    /// For each boundary face, the numbers that the [`Numbering`] gave its nodes.
    numbers: Vec<[u32; 3]>,
    next_stamp: usize,
}

impl<'a> Inserter<'a> {
    pub(super) fn new(
        shared: Shared<'a>,
        blocks: &'a Blocks,
        block: Block,
        start: TetIndex,
    ) -> Self {
        Self {
            shared,
            blocks,
            block,
            free: Vec::new(),
            latest: start,
            cavity: Vec::new(),
            visited: Vec::new(),
            boundary: Vec::new(),
            numbers: Vec::new(),
            next_stamp: 1,
        }
    }

    /// Inserts points of the block. Returns those that it had to defer, because their cavities
    /// leave the block or there was no room for the new tetrahedra.
    pub(super) fn insert_all(&mut self, nodes: &[NodeIndex]) -> Vec<NodeIndex> {
        let level = Level::new();
        let mut table = EdgeTable::new();
        let mut deferred = Vec::new();
        for (done, &node) in nodes.iter().enumerate() {
            regionc_diagnostic::checkpoint();
            if !self.find_cavity(level, &self.shared.points[node as usize]) {
                deferred.push(node);
            } else if self.boundary.len() > self.free.len() {
                return [&deferred, &nodes[done..]].concat();
            } else if self.boundary.len() <= EdgeTable::MAX_FACES {
                self.fill_cavity(node, &mut table);
            } else {
                self.fill_cavity(node, &mut FxHashMap::default());
            }
        }
        deferred
    }

    /// Finds the cavity and its boundary, which are empty if the point is a node already. Returns
    /// false if that takes tetrahedra which the block may not touch.
    fn find_cavity(&mut self, level: Level, point: &Point) -> bool {
        let Self { blocks, block, .. } = *self;
        let may_cross = |face: &[NodeIndex]| !blocks.is_foreign(block, face);
        // Any tetrahedron that conflicts will do as a start. The one that holds the point is sure to.
        let near = self.shared.approach(self.latest, point, may_cross);
        if !near.is_some_and(|start| self.find_cavity_from(level, start, point)) {
            return false;
        }
        if !self.cavity.is_empty() {
            return true;
        }
        let holder = self.shared.locate(self.latest, point, may_cross);
        holder.is_some_and(|start| self.find_cavity_from(level, start, point))
    }

    /// Does as [`find_cavity`](Self::find_cavity), searching from `start`. The cavity is empty
    /// unless `start` conflicts with the point.
    fn find_cavity_from(&mut self, level: Level, start: TetIndex, point: &Point) -> bool {
        if !self.owns(start) {
            return false;
        }
        let is_owned = dispatch!(level, simd => self.grow_cavity(simd, start, point));
        let tets = self.shared.tets;
        self.boundary.clear();
        if is_owned {
            extend_with(&mut self.boundary, 4 * self.cavity.len(), |boundary| {
                for &index in &self.cavity {
                    let tet = tets.get(index);
                    for corner in 0..4 {
                        let is_inner = tets.mark(tet.across(corner).tet()) == Mark::IN_CAVITY;
                        boundary.offer(Face::new(index, corner), !is_inner);
                    }
                }
            });
        }
        for &tet in &self.visited {
            tets.set_mark(tet, Mark::NONE);
        }
        is_owned
    }

    #[inline]
    fn owns(&self, tet: TetIndex) -> bool {
        let nodes = self.shared.tets.get(tet).nodes();
        nodes.into_iter().all(|node| self.blocks.holds(self.block, node))
    }

    /// Collects the tetrahedra that conflict with `point`, breadth first from `start`, so that each
    /// wave can be tested in SIMD lanes. Returns false if one of them lies outside the block.
    #[inline(always)]
    fn grow_cavity<S: Simd>(&mut self, simd: S, start: TetIndex, point: &Point) -> bool {
        let shared = self.shared;
        let tets = shared.tets;
        self.cavity.clear();
        self.visited.clear();
        self.visited.push(start);
        let mut tested = 0;
        while tested < self.visited.len() {
            let explored = self.cavity.len();
            let wave = &self.visited[tested..];
            extend_with(
                &mut self.cavity,
                wave.len(),
                #[inline(always)]
                |cavity| {
                    for batch in wave.chunks(LANES) {
                        let results = shared.conflicts_in_lanes(simd, batch, point);
                        for (lane, &tet) in batch.iter().enumerate() {
                            let conflicts =
                                results.get(lane).unwrap_or_else(|| shared.conflicts(tet, point));
                            tets.set_mark(tet, Mark::tested(conflicts));
                            cavity.offer(tet, conflicts);
                        }
                    }
                },
            );
            tested = self.visited.len();
            let newest = &self.cavity[explored..];
            if !newest.iter().all(|&tet| self.owns(tet)) {
                return false;
            }
            extend_with(&mut self.visited, 4 * newest.len(), |visited| {
                for &index in newest {
                    let tet = tets.get(index);
                    for corner in 0..4 {
                        let other = tet.across(corner).tet();
                        visited.offer(other, tets.visit(other));
                    }
                }
            });
        }
        true
    }

    /// Stores a new tetrahedron on each face of the boundary, and joins them to the old ones and to
    /// each other.
    fn fill_cavity(&mut self, node: NodeIndex, edge_map: &mut impl EdgeMap) {
        let tets = self.shared.tets;
        let unused = self.free.len() - self.boundary.len();
        let places = &self.free[unused..];
        let mut numbering = Numbering::new(self.shared.stamps, self.next_stamp);
        self.numbers.clear();
        self.numbers.extend(self.boundary.iter().zip(places).map(|(face, &place)| {
            let old = tets.get(face.tet());
            let new = tets.get(place);
            let apex = face.corner();
            new.set_nodes(old.nodes());
            new.set_node(apex, node);
            tets.join(Face::new(place, apex), old.across(apex));
            let [i, j, k] = face.corners();
            let a = numbering.number(old.node(i));
            let b = numbering.number(old.node(j));
            let c = numbering.number(old.node(k));
            edge_map.put([b, c], Face::new(place, i));
            edge_map.put([c, a], Face::new(place, j));
            edge_map.put([a, b], Face::new(place, k));
            [a, b, c]
        }));
        for ((face, &place), &[a, b, c]) in self.boundary.iter().zip(places).zip(&self.numbers) {
            let new = tets.get(place);
            let [i, j, k] = face.corners();
            new.set_across(i, edge_map.get([c, b]));
            new.set_across(j, edge_map.get([a, c]));
            new.set_across(k, edge_map.get([b, a]));
        }
        if let Some(&real) = places.iter().rfind(|&&place| !tets.get(place).is_ghost()) {
            self.latest = real;
        }
        self.next_stamp = numbering.next_stamp();
        self.free.truncate(unused);
        self.free.extend_from_slice(&self.cavity);
    }
}
