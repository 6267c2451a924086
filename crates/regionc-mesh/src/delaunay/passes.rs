//! Holds the growing triangulation, and schedules the insertion of each round of points.
//!
//! A round goes in by a few parallel passes over blocks of space. Each pass takes the points that
//! the last deferred near its cuts, and a serial pass takes what is left.

use std::ops::Range;

use rayon::prelude::*;
use regionc_diagnostic::Result;
use regionc_math::Point;

use super::blocks::{Block, Blocks};
use super::edge_map::Stamp;
use super::insert::Inserter;
use super::predicate::{Metric, orientation};
use super::search::Shared;
use super::tets::{FACES, Face, INFINITE, Store, TetIndex};
use crate::{NodeIndex, check_fits};

/// Scattered points add a little under this many tetrahedra each.
const TETS_PER_POINT: usize = 7;
/// The memory that a tetrahedron takes here, and afterwards as a cell of a mesh.
const BYTES_PER_TET: f64 = 85.0;
/// Smaller blocks would leave too many of their points near a cut.
const NODES_PER_BLOCK: usize = 1 << 16;
/// A block is worth starting for this many points.
const LEAST_SHARE: usize = 2048;
const MAX_BLOCKS: usize = 64;
const PARALLEL_PASSES: u32 = 3;
/// A block's walks start from where one of its first points lies.
const START_ATTEMPTS: usize = 16;

/// The Delaunay tetrahedra of those `points` that have been added.
pub(super) struct Triangulation {
    points: Vec<Point>,
    metric: Metric,
    store: Store,
    stamps: Vec<Stamp>,
    /// The places in the store that are not in use.
    free: Vec<TetIndex>,
    /// Any real tetrahedron.
    anchor: TetIndex,
}

impl Triangulation {
    /// A triangulation of one tetrahedron and its four ghosts, or `None` if the points lie in a
    /// plane.
    pub(super) fn start(points: Vec<Point>, metric: Metric) -> Result<Option<Self>> {
        let expected = points.len() * TETS_PER_POINT;
        check_fits(expected as f64, BYTES_PER_TET, "cells")?;
        let Some(nodes) = first_tetrahedron(&points) else { return Ok(None) };
        let mut store = Store::with_capacity(expected + expected / 8);
        store.grow(5);
        let tets = store.tets();
        tets.get(4).set_nodes(nodes);
        // Ghost `k` lies on the face opposite to corner `k`, and meets the ghost of each other corner.
        let ghosts = FACES.map(|[a, b, c]| [a, c, b]);
        for (opposite, corners) in ghosts.into_iter().enumerate() {
            let ghost = tets.get(opposite as TetIndex);
            ghost.set_nodes([nodes[corners[0]], nodes[corners[1]], nodes[corners[2]], INFINITE]);
            tets.join(Face::new(opposite as TetIndex, 3), Face::new(4, opposite));
            for (place, other) in corners.into_iter().enumerate() {
                let back = ghosts[other].iter().take_while(|&&corner| corner != opposite).count();
                ghost.set_across(place, Face::new(other as TetIndex, back));
            }
        }
        let stamps = points.iter().map(|_| Stamp::new(0)).collect();
        Ok(Some(Self { points, metric, store, stamps, free: Vec::new(), anchor: 4 }))
    }

    /// Adds a round of points, after all those before it.
    pub(super) fn add(&mut self, round: Range<NodeIndex>) -> Result<()> {
        let known = round.end as usize;
        let mut pending: Vec<_> = round.collect();
        for pass in 0..PARALLEL_PASSES {
            let wanted =
                (known / NODES_PER_BLOCK).clamp(2, MAX_BLOCKS).min(pending.len() / LEAST_SHARE);
            if wanted >= 2 {
                let blocks = Blocks::new(&self.points, &pending, 1 << wanted.ilog2(), pass);
                pending = self.pass(&blocks, &pending, 0)?;
            }
        }
        // Only a lack of room can put a point off now. Points on skew lines need far more.
        let mut spare = 0;
        while !pending.is_empty() {
            pending = self.pass(&Blocks::whole(), &pending, spare)?;
            spare = (2 * spare).max(self.store.len() / 4);
        }
        Ok(())
    }

    /// Lets each block insert its share of `nodes`, with `spare` more room than is usual. Returns
    /// the nodes that were put off.
    fn pass(
        &mut self,
        blocks: &Blocks,
        nodes: &[NodeIndex],
        spare: usize,
    ) -> Result<Vec<NodeIndex>> {
        let shares = blocks.share(nodes);
        let room = |share: &[NodeIndex]| TETS_PER_POINT * share.len() + 256 + spare;
        self.reserve(shares.iter().map(|share| room(share)).sum())?;
        self.stamps.fill_with(Stamp::default);
        let mut free = std::mem::take(&mut self.free);
        let mut jobs = Vec::new();
        let mut deferred = Vec::new();
        for (block, share) in (0..).zip(&shares) {
            match self.start_for(blocks, block, share) {
                Some(start) => {
                    let mut inserter = Inserter::new(self.shared(), blocks, block, start);
                    inserter.free = free.split_off(free.len() - room(share));
                    jobs.push((inserter, share));
                }
                None => deferred.extend(share),
            }
        }
        let work = |(inserter, share): &mut (Inserter, &Vec<NodeIndex>)| inserter.insert_all(share);
        deferred.extend(jobs.par_iter_mut().with_max_len(1).map(work).collect::<Vec<_>>().concat());
        let anchor = jobs.first().map_or(self.anchor, |(inserter, _)| inserter.latest);
        free.extend(jobs.into_iter().flat_map(|(inserter, _)| inserter.free));
        self.free = free;
        self.anchor = anchor;
        deferred.sort();
        Ok(deferred)
    }

    /// Makes sure that `count` places are free.
    fn reserve(&mut self, count: usize) -> Result<()> {
        let first = self.store.len();
        let more = count.saturating_sub(self.free.len());
        if first + more > 2 * TETS_PER_POINT * self.points.len() {
            check_fits((first + more) as f64, BYTES_PER_TET, "cells")?;
        }
        self.store.grow(more);
        self.free.splice(..0, (first as TetIndex..self.store.len() as TetIndex).rev());
        Ok(())
    }

    fn shared(&self) -> Shared<'_> {
        Shared {
            points: &self.points,
            metric: &self.metric,
            tets: self.store.tets(),
            stamps: &self.stamps,
        }
    }

    /// A real tetrahedron near a block's first points, which no other block may replace.
    fn start_for(&self, blocks: &Blocks, block: Block, share: &[NodeIndex]) -> Option<TetIndex> {
        let shared = self.shared();
        share.iter().take(START_ATTEMPTS).find_map(|&node| {
            let holder = shared.locate(self.anchor, &self.points[node as usize], |_| true)?;
            let tet = shared.tets.get(holder);
            let real = if tet.is_ghost() { tet.across(3).tet() } else { holder };
            (!blocks.is_foreign(block, &shared.tets.get(real).nodes())).then_some(real)
        })
    }

    /// Whether each place of the store holds a tetrahedron.
    fn places_in_use(&self) -> Vec<bool> {
        let mut is_used = vec![true; self.store.len()];
        for &place in &self.free {
            is_used[place as usize] = false;
        }
        is_used
    }

    /// Whether this is a Delaunay triangulation of all the points: each point is a node, neighbours
    /// refer to each other, no tetrahedron is inverted, and each face is locally Delaunay.
    pub(super) fn is_delaunay(&self) -> bool {
        let shared = self.shared();
        let is_used = self.places_in_use();
        let mut is_node = vec![false; self.points.len()];
        for index in (0..self.store.len() as TetIndex).filter(|&index| is_used[index as usize]) {
            let tet = shared.tets.get(index);
            for corner in 0..4 {
                let face = tet.across(corner);
                let neighbour = shared.tets.get(face.tet());
                let is_mutual = is_used[face.tet() as usize]
                    && neighbour.across(face.corner()) == Face::new(index, corner);
                // The node at infinity has no point, and each face is tested from one side only.
                let far = self.points.get(neighbour.node(face.corner()) as usize);
                let far = far.filter(|_| !tet.is_ghost() && index < face.tet());
                if !is_mutual || far.is_some_and(|far| shared.conflicts(index, far)) {
                    return false;
                }
            }
            if !tet.is_ghost() {
                tet.nodes().into_iter().for_each(|node| is_node[node as usize] = true);
                if orientation(tet.nodes().map(|node| &self.points[node as usize])) < 0.0 {
                    return false;
                }
            }
        }
        !is_node.contains(&false)
    }

    /// The real tetrahedra, after those no higher than `flat` have been peeled off from the hull
    /// inward.
    pub(super) fn finish(self, flat: f64) -> Vec<[NodeIndex; 4]> {
        let tets = self.store.tets();
        let mut is_kept = self.places_in_use();
        let places = || (0..self.store.len() as TetIndex).into_par_iter();
        let ghosts: Vec<_> = places()
            .filter(|&place| is_kept[place as usize] && tets.get(place).is_ghost())
            .collect();
        let mut exposed = Vec::new();
        for ghost in ghosts {
            is_kept[ghost as usize] = false;
            exposed.push(tets.get(ghost).across(3).tet());
        }
        while let Some(index) = exposed.pop() {
            let tet = tets.get(index);
            if is_kept[index as usize]
                && is_flat(tet.nodes().map(|node| &self.points[node as usize]), flat)
            {
                is_kept[index as usize] = false;
                exposed.extend((0..4).map(|corner| tet.across(corner).tet()));
            }
        }
        let kept: Vec<_> = places().filter(|&place| is_kept[place as usize]).collect();
        kept.into_par_iter().map(|place| tets.get(place).nodes()).collect()
    }
}

/// Four points that are far from lying in a plane, in positive order.
fn first_tetrahedron(points: &[Point]) -> Option<[NodeIndex; 4]> {
    let a = points.first()?;
    let farthest = |measure: &(dyn Fn(&Point) -> f64 + Sync)| {
        let sizes = points.par_iter().map(measure).enumerate();
        let (node, size) = sizes.max_by(|(i, p), (j, q)| p.total_cmp(q).then(i.cmp(j)))?;
        (size > 0.0).then(|| (node as NodeIndex, &points[node]))
    };
    let (second, b) = farthest(&|p| (p - a).norm_squared())?;
    let (third, c) = farthest(&|p| (b - a).cross(&(p - a)).norm_squared())?;
    let (fourth, d) = farthest(&|p| orientation([a, b, c, p]).abs())?;
    Some(if orientation([a, b, c, d]) > 0.0 {
        [0, second, third, fourth]
    } else {
        [0, third, second, fourth]
    })
}

/// Whether a tetrahedron's least height, or the width of its widest face, is at most `flat`.
fn is_flat(corners: [&Point; 4], flat: f64) -> bool {
    let area =
        |[a, b, c]: [usize; 3]| (corners[b] - corners[a]).cross(&(corners[c] - corners[a])).norm();
    let longest = corners.iter().map(|&corner| (corner - corners[0]).norm()).fold(0.0, f64::max);
    let widest = FACES.map(area).into_iter().fold(0.0, f64::max);
    orientation(corners) <= flat * widest || widest <= flat * longest
}
