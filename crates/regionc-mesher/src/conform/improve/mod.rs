//! Mending the poor cells that cutting leaves. A change is made only if the worst of the cells that
//! it touches gets better, and the interfaces stay where they are.

mod change;
mod faces;
mod reconnect;
mod smooth;

use rayon::prelude::*;

pub(super) use self::faces::Interfaces;
use super::guides::Patches;
use super::quality::Quality;
use super::tets::{CellIndex, Tets};
use regionc_mesh::NodeIndex;

/// For each round: the angle, in degrees, below which a cell is worked on.
const ROUNDS: [f64; 14] =
    [12.0, 20.0, 24.0, 24.0, 24.0, 22.0, 22.0, 20.0, 20.0, 20.0, 18.0, 18.0, 16.0, 16.0];
/// From this round on, a node may be added to mend a cell.
const FIRST_INSERTING_ROUND: usize = 3;
/// An edge this much shorter than the size is collapsed even if its cells are good.
const SHORT_EDGE: f64 = 0.3;

/// After so many failures at each of its nodes, a cell is taken to be as thin as the geometry.
const PATIENCE: u8 = 6;
/// The worst cells of a round, which are tried however often they have failed.
const ALWAYS_TRIED: usize = 400;

pub(super) fn improve(tets: &mut Tets, patches: &Patches) {
    let mut improver = Improver { changed: vec![0; tets.points.len()], tets, patches, round: 0 };
    let mut failures = Vec::<u8>::new();
    improver.collapse_short_edges();
    let mut candidates: Vec<_> = (0..improver.tets.cells.len() as CellIndex).collect();
    for (round, angle) in ROUNDS.into_iter().enumerate() {
        improver.round = round as u8;
        let (tets, limit) = (&*improver.tets, Quality::at(angle));
        let rate = |&cell: &CellIndex| {
            Some(tets.cell(cell))
                .filter(|tet| !tet.is_removed())
                .map(|tet| (tets.quality(&tet), cell))
        };
        let mut poor: Vec<_> = candidates
            .par_iter()
            .filter_map(rate)
            .filter(|entry| entry.0 < Quality::at(30.0))
            .collect();
        poor.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
        let first_new = tets.cells.len() as CellIndex;
        for (rank, &(_, cell)) in poor.iter().take_while(|entry| entry.0 < limit).enumerate() {
            failures.resize(improver.tets.points.len(), 0);
            let nodes = improver.tets.cell(cell).nodes.map(|node| node as usize);
            let has_hope = || nodes.iter().any(|&node| failures[node] < PATIENCE);
            if improver.is_poor(cell, limit) && (rank < ALWAYS_TRIED || has_hope()) {
                improver.mend(cell, limit);
                let failed = u8::from(improver.is_poor(cell, limit));
                for &node in &nodes {
                    failures[node] = failures[node].saturating_add(failed);
                }
            }
        }
        let changed = (0..).zip(&improver.changed).filter(|(_, when)| **when == improver.round + 1);
        let around_changed =
            changed.flat_map(|(node, _): (usize, _)| improver.tets.stars[node].iter().copied());
        candidates = poor
            .iter()
            .map(|entry| entry.1)
            .chain(first_new..improver.tets.cells.len() as CellIndex)
            .chain(around_changed)
            .collect();
        candidates.par_sort_unstable();
        candidates.dedup();
        improver.put_nodes_on_surfaces();
    }
}

struct Improver<'a> {
    tets: &'a mut Tets,
    patches: &'a Patches,
    round: u8,
    /// For each node, one more than the last round in which a cell at it changed.
    changed: Vec<u8>,
}

impl Improver<'_> {
    fn interfaces(&self) -> Interfaces<'_> {
        Interfaces { tets: self.tets, patches: self.patches }
    }

    fn mark(&mut self, nodes: impl IntoIterator<Item = NodeIndex>) {
        self.changed.resize(self.tets.points.len(), 0);
        for node in nodes {
            self.changed[node as usize] = self.round + 1;
        }
    }

    fn is_poor(&self, cell: CellIndex, limit: Quality) -> bool {
        let tet = self.tets.cell(cell);
        !tet.is_removed() && self.tets.quality(&tet) < limit
    }

    fn mend(&mut self, cell: CellIndex, limit: Quality) {
        let tet = self.tets.cell(cell);
        // What failed before will fail again, unless something near has changed.
        let is_worth_trying = usize::from(self.round) <= FIRST_INSERTING_ROUND
            || tet.nodes.iter().any(|&node| self.changed[node as usize] >= self.round);
        if !is_worth_trying || self.reconnect(cell) {
            return;
        }
        for node in tet.nodes {
            if self.is_poor(cell, limit) {
                self.smooth(node);
            }
        }
        if usize::from(self.round) >= FIRST_INSERTING_ROUND && self.is_poor(cell, limit.scaled(0.6))
        {
            self.insert_or_merge(cell);
        }
    }

    fn collapse_short_edges(&mut self) {
        let tets = &*self.tets;
        let is_short = |edge: &[NodeIndex; 2]| {
            tets.length(*edge) < SHORT_EDGE * tets.size(edge[0]).min(tets.size(edge[1]))
        };
        let live = tets.cells.par_iter().filter(|tet| !tet.is_removed());
        let mut edges: Vec<_> = live
            .flat_map_iter(|tet| tet.edges().into_iter().filter(is_short))
            .map(|[a, b]| [a.min(b), a.max(b)])
            .collect();
        edges.sort_unstable();
        edges.dedup();
        edges.sort_by(|&a, &b| tets.length(a).total_cmp(&tets.length(b)));
        for edge in edges {
            self.collapse_short(edge);
        }
    }
}
