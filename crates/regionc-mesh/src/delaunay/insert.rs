//! Bowyer-Watson insertion within one block: the tetrahedra whose spheres hold a new point give
//! way to a star round it.

use fearless_simd::{Level, Simd, dispatch};
use regionc_csg::Point;
use rustc_hash::FxHashMap;

use super::blocks::{Block, Blocks};
use super::predicate::LANES;
use super::probe::Shared;
use super::seams::{Numbering, Seams, Table};
use super::sieve::extend_with;
use super::tets::{Face, Mark, TetIndex};
use crate::NodeIndex;

pub(super) struct Inserter<'a> {
    shared: Shared<'a>,
    blocks: &'a Blocks,
    block: Block,
    /// The places that it may put new tetrahedra in, to be used from the last.
    pub free: Vec<TetIndex>,
    /// A real tetrahedron near the last point, which no other block may replace.
    pub latest: TetIndex,
    cavity: Vec<TetIndex>,
    /// The tetrahedra that have been marked: those of the cavity, and their neighbours.
    seen: Vec<TetIndex>,
    /// The faces of the cavity, from inside.
    wall: Vec<Face>,
    /// What the [`Numbering`] makes of the nodes of each of those.
    numbers: Vec<[u32; 3]>,
    next_ticket: usize,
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
            seen: Vec::new(),
            wall: Vec::new(),
            numbers: Vec::new(),
            next_ticket: 1,
        }
    }

    /// Inserts points of the block, and returns those that it had to put off.
    pub(super) fn insert_all(&mut self, nodes: &[NodeIndex]) -> Vec<NodeIndex> {
        let (level, mut table) = (Level::new(), Table::new());
        let mut deferred = Vec::new();
        for (done, &node) in nodes.iter().enumerate() {
            regionc_diagnostic::checkpoint();
            if !self.find_cavity(level, &self.shared.points[node as usize]) {
                deferred.push(node);
            } else if self.wall.len() > self.free.len() {
                return [&deferred, &nodes[done..]].concat();
            } else if self.wall.len() <= Table::MAX_FACES {
                self.fill_cavity(node, &mut table);
            } else {
                self.fill_cavity(node, &mut FxHashMap::default());
            }
        }
        deferred
    }

    /// Finds the cavity and its wall, which are empty if the point is a node already. False if that
    /// takes tetrahedra which the block may not touch.
    fn find_cavity(&mut self, level: Level, point: &Point) -> bool {
        let (blocks, block) = (self.blocks, self.block);
        let may_cross = |face: &[NodeIndex]| !blocks.is_foreign(block, face);
        // Any tetrahedron that conflicts will do as a start. The one that holds the point is sure to.
        let near = self.shared.approach(self.latest, point, may_cross);
        if !near.is_some_and(|start| self.dig_from(level, start, point)) {
            return false;
        }
        if !self.cavity.is_empty() {
            return true;
        }
        let holder = self.shared.locate(self.latest, point, may_cross);
        holder.is_some_and(|start| self.dig_from(level, start, point))
    }

    /// Like [`find_cavity`](Self::find_cavity). The cavity is empty unless `start` conflicts.
    fn dig_from(&mut self, level: Level, start: TetIndex, point: &Point) -> bool {
        if !self.owns(start) {
            return false;
        }
        let is_owned = dispatch!(level, simd => self.dig(simd, start, point));
        let tets = self.shared.tets;
        self.wall.clear();
        if is_owned {
            extend_with(&mut self.wall, 4 * self.cavity.len(), |wall| {
                for &index in &self.cavity {
                    let tet = tets.get(index);
                    for corner in 0..4 {
                        let is_open = tets.mark(tet.across(corner).tet()) == Mark::IN_CAVITY;
                        wall.offer(Face::new(index, corner), !is_open);
                    }
                }
            });
        }
        for &tet in &self.seen {
            tets.set_mark(tet, Mark::NONE);
        }
        is_owned
    }

    #[inline]
    fn owns(&self, tet: TetIndex) -> bool {
        let nodes = self.shared.tets.get(tet).nodes();
        nodes.into_iter().all(|node| self.blocks.holds(self.block, node))
    }

    /// Collects the tetrahedra that conflict with `point`, in waves from `start`.
    /// False if one of them is not the block's own.
    #[inline(always)]
    fn dig<S: Simd>(&mut self, simd: S, start: TetIndex, point: &Point) -> bool {
        let (shared, tets) = (self.shared, self.shared.tets);
        self.cavity.clear();
        self.seen.clear();
        self.seen.push(start);
        let mut tested = 0;
        while tested < self.seen.len() {
            let explored = self.cavity.len();
            let wave = &self.seen[tested..];
            extend_with(
                &mut self.cavity,
                wave.len(),
                #[inline(always)]
                |cavity| {
                    for batch in wave.chunks(LANES) {
                        let answers = shared.conflicts_in_lanes(simd, batch, point);
                        for (lane, &tet) in batch.iter().enumerate() {
                            let conflicts =
                                answers.get(lane).unwrap_or_else(|| shared.conflicts(tet, point));
                            tets.set_mark(tet, Mark::tested(conflicts));
                            cavity.offer(tet, conflicts);
                        }
                    }
                },
            );
            tested = self.seen.len();
            let found = &self.cavity[explored..];
            if !found.iter().all(|&tet| self.owns(tet)) {
                return false;
            }
            extend_with(&mut self.seen, 4 * found.len(), |seen| {
                for &index in found {
                    let tet = tets.get(index);
                    for corner in 0..4 {
                        let other = tet.across(corner).tet();
                        seen.offer(other, tets.see(other));
                    }
                }
            });
        }
        true
    }

    /// Stores a new tetrahedron on each face of the wall, and joins them to the old ones and to
    /// each other.
    fn fill_cavity(&mut self, node: NodeIndex, seams: &mut impl Seams) {
        let tets = self.shared.tets;
        let unused = self.free.len() - self.wall.len();
        let places = &self.free[unused..];
        let mut numbering = Numbering::new(self.shared.tickets, self.next_ticket);
        self.numbers.clear();
        self.numbers.extend(self.wall.iter().zip(places).map(|(face, &place)| {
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
            seams.put([b, c], Face::new(place, i));
            seams.put([c, a], Face::new(place, j));
            seams.put([a, b], Face::new(place, k));
            [a, b, c]
        }));
        for ((face, &place), &[a, b, c]) in self.wall.iter().zip(places).zip(&self.numbers) {
            let (new, [i, j, k]) = (tets.get(place), face.corners());
            new.set_across(i, seams.get([c, b]));
            new.set_across(j, seams.get([a, c]));
            new.set_across(k, seams.get([b, a]));
        }
        if let Some(&real) = places.iter().rfind(|&&place| !tets.get(place).is_ghost()) {
            self.latest = real;
        }
        self.next_ticket = numbering.next_ticket();
        self.free.truncate(unused);
        self.free.extend_from_slice(&self.cavity);
    }
}
